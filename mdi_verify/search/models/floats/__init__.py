"""Terms evaluated on a batch of models at once. These values guide a search and decide nothing.

Every value has the same leading axes: the outcome, one axis for each index, and the batch. The
axes of a vector or a matrix follow. The same code runs on fractions, to rebuild one model exactly.
"""

"""The nodes for indices, vectors, matrices and random variables.

Typed lines, LaTeX and Python all build these. They say what is claimed and compute nothing.
"""

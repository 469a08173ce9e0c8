"""Counterexamples to elementary claims that random cases miss.

Floats scan widely, and Arb polishes minima and follows paths to the extremes. All of that only
proposes exact cases: `Search.examine` judges them.
"""

from mdi_verify.search.hunt.plan import hunt, unsolved_equations

__all__ = ["hunt", "unsolved_equations"]

"""Equality in distribution."""

from typing import Any

from mdi_verify.claims.expressions import Operand, expression
from mdi_verify.claims.propositions import Comparison
from mdi_verify.claims.terms import quantity
from mdi_verify.numbers import Enclosure
from mdi_verify.probability.summaries.kolmogorov import kolmogorov_distance
from mdi_verify.vocabulary.laws import P, as_law

__all__ = ["same_law"]


@quantity("sup_{s}|P(#1 ≤ s) − P(#2 ≤ s)|", cost=20)
def _largest_gap(first: Any, second: Any) -> Enclosure:
    return kolmogorov_distance(as_law(first), as_law(second))


def same_law(X: Operand, Y: Operand, *, at: Operand = None) -> Comparison:
    """X and Y are equal in distribution: their Kolmogorov distance is 0.

    That distance is exact for finite laws and has a confidence interval for simulated ones. For
    other exact laws, give a real variable as `at`: the two distribution functions are then
    compared at every value that the search picks for it, to full precision.
    """
    if at is None:
        return _largest_gap(X, Y) == 0
    return P(expression(X) <= at) == P(expression(Y) <= at)

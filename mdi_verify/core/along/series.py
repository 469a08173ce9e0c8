"""Bounds on a sum of positive terms that grows without end, by the theorem of Stolz and Cesàro."""

from fractions import Fraction

from mdi_verify.claims.claim import k
from mdi_verify.claims.expressions import Expression, substitute
from mdi_verify.claims.terms import log
from mdi_verify.core.along.bounds import Bounds, shown
from mdi_verify.core.eventually import is_whole

_FACTORS = (1, 4, 64)
_SLOWLY = log(k) ** Fraction(1, 8)


def partial_sum(term: Expression, last: Bounds) -> Bounds:
    """The sum of `term`, whose index is written k, from a fixed start up to `last`.

    If F tends to ∞ and its steps are at most c times the terms, then from some point on the sum is
    at least F/2c, whatever its first terms are. The same holds the other way round.
    """
    low = high = None
    is_count = last.low is not None and last.is_exact and is_whole(last.low)
    if is_count and last.is_above(_SLOWLY) and Bounds.of(term).is_above(0):
        for guess in term, k * term, k * log(k) * term:
            if shown(_SLOWLY, "<", guess):
                step, there = (
                    guess - substitute(guess, {k: k - 1}),
                    substitute(guess, {k: last.low}),
                )
                for c in reversed(_FACTORS):
                    if shown(step, "<=", c * term):
                        low = there / (2 * c)
                    if high is None and shown(term, "<=", c * step):
                        high = 2 * c * there
    return Bounds(low, high)

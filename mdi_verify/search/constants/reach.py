"""Whether the ranges and hypotheses let a number go all the way to an extreme.

Growth toward an extreme that cannot be approached is no sign that a constant fails.
"""

import contextlib
from collections.abc import Sequence

from mdi_verify.claims.claim import k
from mdi_verify.claims.domains.scalars import Direction
from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.claims.expressions import substitute
from mdi_verify.claims.propositions import Proposition
from mdi_verify.claims.statement import Part
from mdi_verify.claims.variables import Scalar
from mdi_verify.core.cases import Leaf, stated_ranges
from mdi_verify.core.eventually import eventually
from mdi_verify.errors import InvalidInput, NoValue
from mdi_verify.numbers import INFINITY, Enclosure, between, enclose
from mdi_verify.numbers.enclosure import ANY_POSITIVE
from mdi_verify.numbers.functions import exp
from mdi_verify.search.state import Search

# Logarithms of ever more distant bounds, since a bound on one variable may give one on another.
_DISTANCES = (10**10, 10**20, 10**30)


def is_cut_off(search: Search, leaf: Leaf, direction: Direction) -> bool:
    """True only if no case lies beyond some point in this direction, whatever the other values."""
    if not isinstance(variable := leaf.variable, Scalar):
        return False  # the ends of a family of laws or sets are not part of the statement
    conditions = [*stated_ranges(search.part.variables), *search.judge.hypotheses]
    if any(eventually(substitute(c, {variable: direction.at(k)})) is False for c in conditions):
        return True
    if not direction.outward:
        return False
    hull = _hulls(search, [c for c in conditions if Part(c).is_elementary])[variable]
    return (hull.upper if direction.step > 0 else hull.lower).is_finite


def _hulls(search: Search, conditions: Sequence[Proposition]) -> dict[Scalar, Enclosure]:
    """For each variable, an interval that holds all its values. It may be far too wide."""
    hulls = {
        v: between(-INFINITY, INFINITY) for v in search.part.variables if isinstance(v, Scalar)
    }
    for end in enclose(0), *map(exp, _DISTANCES):
        for variable in hulls:
            low, high = hulls[variable].lower, hulls[variable].upper
            ray = ANY_POSITIVE + end
            if low.is_infinite and _breaks(conditions, {**hulls, variable: -ray}):
                low = -ray.lower
            if high.is_infinite and _breaks(conditions, {**hulls, variable: ray}):
                high = ray.lower
            hulls[variable] = between(low, high)
    return hulls


def _breaks(conditions: Sequence[Proposition], hulls: dict[Scalar, Enclosure]) -> bool:
    for condition in conditions:
        with contextlib.suppress(NoValue, InvalidInput):
            if Evaluation(hulls).truth(condition) is False:
                return True
    return False

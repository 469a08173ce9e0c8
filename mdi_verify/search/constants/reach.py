"""Whether the ranges and hypotheses let a number go all the way to an extreme.

Growth toward an extreme that cannot be approached is no sign that a constant fails.
"""

import contextlib
from collections.abc import Sequence
from fractions import Fraction

from mdi_verify.claims.claim import k
from mdi_verify.claims.domains.scalars import Direction
from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.claims.expressions import find, substitute
from mdi_verify.claims.language.arrays import RandomVariable
from mdi_verify.claims.propositions import Proposition
from mdi_verify.claims.statement import Part
from mdi_verify.claims.variables import Scalar, Variable
from mdi_verify.core.cases import Case, Leaf, NoSuchCase, stated_ranges
from mdi_verify.core.eventually import eventually
from mdi_verify.errors import InvalidInput, NoValue
from mdi_verify.numbers import INFINITY, Enclosure, between, enclose
from mdi_verify.numbers.enclosure import ANY_POSITIVE
from mdi_verify.numbers.functions import exp
from mdi_verify.probability.sampling import NoSampling, using
from mdi_verify.search.state import Search

# Logarithms of ever more distant bounds, since a bound on one variable may give one on another.
_DISTANCES = (10**10, 10**20, 10**30)
_FAR = [Fraction(10**digits) for digits in (300, 60, 20, 9, 5, 3)]
_PLAIN_DECADES = 0.5


def is_cut_off(search: Search, leaf: Leaf, direction: Direction) -> bool:
    """Whether no case lies beyond some point in this direction, whatever the other values."""
    if not isinstance(variable := leaf.variable, Scalar):
        return False  # the ends of a family of laws or sets are not part of the statement
    conditions = [*stated_ranges(search.part.variables), *search.judge.hypotheses]
    if any(eventually(substitute(c, {variable: direction.at(k)})) is False for c in conditions):
        return True
    if _fails_far_out(search, variable, direction):
        return True
    if not direction.outward:
        return False
    hull = _hulls(search, [c for c in conditions if Part(c).is_elementary])[variable]
    return (hull.upper if direction.step > 0 else hull.lower).is_finite


def is_confined(search: Search, case: Case) -> bool:
    """Whether each large or small number of `case` is cut off, and there is such a number."""
    far = [leaf for leaf in case.leaves if leaf.decades > _PLAIN_DECADES]
    return bool(far) and all(
        is_cut_off(search, leaf, max(ways, key=lambda way: way.progress(leaf.value)))
        for leaf in far
        if (ways := leaf.range.directions(leaf.value))
    )


def _fails_far_out(search: Search, variable: Scalar, direction: Direction) -> bool:
    """Whether a hypothesis on this number alone fails at the farthest values that can be judged.

    It is for hypotheses that are not elementary, whose limit cannot be taken.
    """
    if not search.valid():
        return False
    case = min(search.valid(), key=search.safety).case
    hypotheses = [h for h in search.judge.hypotheses if not Part(h).is_elementary]
    for hypothesis in hypotheses:
        if _numbers_behind(hypothesis, search, case) != {variable}:
            continue
        for far in _FAR:
            # Two neighbours, or a hypothesis that asks for odd numbers would seem to end.
            answers = {_truth(hypothesis, case, variable, direction.at(far + j)) for j in (0, 1)}
            if answers == {False}:
                return True
            if True in answers:
                break
    return False


def _numbers_behind(hypothesis: Proposition, search: Search, case: Case) -> set[Variable]:
    """The variables that bear on it, also through the laws of its random variables."""
    found = set(find(Variable, hypothesis))
    if find(RandomVariable, hypothesis):
        of_laws = [h for h in search.part.stated.given if find(RandomVariable, h)]
        found = {*find(Variable, *of_laws), *(leaf.variable for leaf in case.leaves if leaf.path)}
    return found


def _truth(hypothesis: Proposition, case: Case, variable: Scalar, value: Fraction) -> bool | None:
    try:
        moved = case.changed({variable: value})
        with using(NoSampling()):
            return moved.evaluation().truth(hypothesis)
    except (NoSuchCase, NoValue, InvalidInput, OverflowError):
        return None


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

"""Rules from calculus. Each holds the other variables fixed and moves one along an interval."""

from dataclasses import dataclass
from typing import Any

from mdi_verify.core.proofs.analysis.calculus import (
    Bound,
    derivative,
    extent,
    is_defined,
    is_smooth,
    smoothness,
    without,
)
from mdi_verify.core.proofs.analysis.expansion import Approach, Expansion
from mdi_verify.core.proofs.analysis.limits import limit
from mdi_verify.core.proofs.analysis.series import Series
from mdi_verify.core.proofs.budget import Inapplicable
from mdi_verify.core.proofs.goals import Goal, Reduction
from mdi_verify.core.proofs.goals import goal as new_goal
from mdi_verify.core.proofs.rules.logic import defined_term
from mdi_verify.core.proofs.storage import checked, one_of, read_term
from mdi_verify.core.proofs.symbolic import algebra
from mdi_verify.core.proofs.symbolic import signs as sg
from mdi_verify.core.proofs.symbolic.regions import Region
from mdi_verify.core.proofs.symbolic.signs import AT_LEAST_NIL, NIL, NOT_NIL, POSITIVE, Signs
from mdi_verify.core.proofs.symbolic.terms import ONE, variable
from mdi_verify.core.proofs.wording import power_written, written


@dataclass(frozen=True)
class Sweep:
    """An open interval of one variable on which a goal's term is smooth, if `duties` hold.

    Each point of the goal's region lies on such an interval or at one of its ends. `ends` has the
    lower bound under 1 and the upper under −1, which are the directions into the interval.
    """

    goal: Goal
    name: str
    ends: dict[int, Bound | None]
    others: Region
    inside: Region
    duties: list[Goal]

    def approach(self, side: int) -> Approach:
        end = self.ends[side]
        return Approach(self.name, end.value, side) if end else Approach(self.name, None, -side)

    def end_text(self, side: int) -> str:
        end = self.ends[side]
        return written(end.value) if end else "−∞" if side > 0 else "∞"

    def at_end(self, side: int, allowed: Signs) -> list[Goal]:
        """Goals that give the limit at an end one of the signs `allowed`."""
        value = limit(self.goal.term, self.approach(side), self.others)
        if not isinstance(value, float):
            return [new_goal(value, allowed, self.others)]
        if value < 0 or not allowed & POSITIVE:
            raise Inapplicable("the limit has the wrong sign")
        return []

    def leftovers(self, sides: tuple[int, ...]) -> list[Goal]:
        """The goal at the ends `sides`, and where the interval is a single point.

        A term is continuous wherever it is defined, so its value at any other end that belongs to
        the region is the limit there.
        """
        x, where = variable(self.name), self.goal.region
        closed = {side: end for side, end in self.ends.items() if end and not end.strict}
        regions = [where.assuming(x - closed[side].value, NIL) for side in sides if side in closed]
        if len(closed) == 2 and not regions:
            collapsed = where.assuming(closed[-1].value - closed[1].value, NIL)
            regions = [collapsed.assuming(x - closed[1].value, NIL)]
        return [self.goal.within(region) for region in regions if not region.is_empty]


def sweep(goal: Goal, name: str) -> Sweep:
    low, high = extent(name, goal.region)
    others = without(name, goal.region)
    if low and high:
        others = others.assuming(high.value - low.value, POSITIVE)
    ends, inside = {1: low, -1: high}, others
    for side, end in ends.items():
        inside = inside.assuming((variable(name) - end.value) * side, POSITIVE) if end else inside
    duties = []
    for term, signs in smoothness(goal.term, name):
        if not inside.shows(term, signs):
            duties.append(new_goal(term, signs, inside))
            inside = inside.assuming(term, signs)
    if goal.allowed == NOT_NIL or (duties and inside.is_empty):
        raise Inapplicable("the term is not smooth")
    return Sweep(goal, name, ends, others, inside, duties)


def monotone(goal: Goal, name: Any, side: Any, strictly: Any) -> Reduction:
    """The term does not fall on the way in from one end, and is not negative at that end."""
    line, side = sweep(goal, one_of(name, goal.variables)), one_of(side, (1, -1))
    strictly = checked(strictly, bool) and goal.allowed == POSITIVE
    slope = derivative(goal.term, line.name, line.inside) * side
    slope_signs = NIL if goal.allowed == NIL else POSITIVE if strictly else AT_LEAST_NIL
    goals = [
        new_goal(slope, slope_signs, line.inside),
        *line.at_end(side, AT_LEAST_NIL if strictly else goal.allowed),
        *line.leftovers((side,) if strictly else ()),
        *line.duties,
    ]
    trend = "is constant" if goal.allowed == NIL else "rises" if side > 0 else "falls"
    return Reduction(
        lambda: (
            f"the difference of the sides {trend} in {line.name}; check its derivative, and "
            f"its limit as {line.name} → {line.end_text(side)}"
        ),
        goals,
    )


def unimodal(goal: Goal, name: Any, weight: Any, strictly: Any) -> Reduction:
    """The derivative over a positive weight falls. So the term is least at an end."""
    line = sweep(goal, one_of(name, goal.variables))
    divisor = read_term(weight, line.inside)
    if goal.allowed == NIL or not (
        is_defined(divisor, line.inside, [goal.term])
        and is_smooth(divisor, line.name, line.inside)
        and line.inside.shows(divisor, POSITIVE)
        and divisor.variables <= set(goal.variables)
    ):
        raise Inapplicable("the weight is not evidently positive and smooth")
    strictly = checked(strictly, bool) and goal.allowed == POSITIVE
    slope = derivative(goal.term, line.name, line.inside) * algebra.inverse(divisor, line.inside)
    if not is_smooth(slope, line.name, line.inside):
        raise Inapplicable("the derivative is not evidently smooth")
    bend = -derivative(slope, line.name, line.inside)
    goals = [new_goal(bend, POSITIVE if strictly else AT_LEAST_NIL, line.inside)]
    for side in 1, -1:
        goals += line.at_end(side, AT_LEAST_NIL if strictly else goal.allowed)

    def reason() -> str:
        shape = (
            f"is concave in {line.name}"
            if divisor == ONE
            else f"has a derivative in {line.name} whose ratio to {written(divisor)} falls"
        )
        return (
            f"the difference of the sides {shape}, so it is least at an end; check that, and its "
            f"limits as {line.name} → {line.end_text(1)} and → {line.end_text(-1)}"
        )

    return Reduction(reason, goals + line.leftovers((1, -1) if strictly else ()) + line.duties)


def series(goal: Goal, name: Any, anchor: Any, side: Any, order: Any) -> Reduction:
    """Near a point, or far out if `anchor` is None, the first term of a series sets the sign."""
    name, side = one_of(name, goal.variables), one_of(side, (1, -1))
    x, where, goals = variable(name), goal.region, []
    if anchor is None:
        approach, start = Approach(name, None, side), where.ranges.of(x * side).low
    else:
        approach = Approach(name, centre := defined_term(goal, anchor), side)
        gap = (x - centre) * side
        if name in centre.variables or not where.shows(gap, AT_LEAST_NIL):
            raise Inapplicable("the region is not on one side of the point")
        start = (1 / where.ranges.of(gap).high).lower()
        goals = [goal.within(where.assuming(gap, NIL))] if where.signs(gap) & NIL else []
    if not start.is_finite():
        raise Inapplicable("the region is not near the point")
    expansion = Expansion(approach, without(name, where), start, one_of(order, range(1, 25)))
    expanded = expansion.of(goal.term)
    envelope = expansion.envelope(expanded)
    if not sg.within(sg.of_interval(envelope[1]) if envelope else NIL, goal.allowed):
        raise Inapplicable("the first term does not outweigh the rest")
    return Reduction(lambda: _series_in_words(approach, expanded), goals)


def _series_in_words(approach: Approach, expanded: Series) -> str:
    distance = variable(approach.name) * approach.side
    if approach.anchor is None:
        place, direction = "∞" if approach.side > 0 else "−∞", 1
    else:
        place, direction = written(approach.anchor), -1
        distance -= approach.anchor * approach.side
    first = ""
    for scale, coefficient in expanded.exact[:1]:
        if not (scale.logs or scale.exponentials):
            first = f", {power_written(coefficient, distance, scale.power * direction)},"
    return (
        f"in the series of the difference as {approach.name} → {place}, the first term{first} "
        "outweighs the others and the remainder"
    )

"""One variable: series at the ends and at the points of equality, and boxes in between."""

import contextlib
import math
from collections.abc import Iterator
from fractions import Fraction

from flint import arb

from mdi_verify.core.proofs.analysis.calculus import extent, without
from mdi_verify.core.proofs.analysis.expansion import Approach, Expansion
from mdi_verify.core.proofs.budget import Inapplicable, remembered
from mdi_verify.core.proofs.goals import Goal, Reduction
from mdi_verify.core.proofs.solvers.boxes import Stuck
from mdi_verify.core.proofs.steps import Step
from mdi_verify.core.proofs.symbolic import algebra
from mdi_verify.core.proofs.symbolic import signs as sg
from mdi_verify.core.proofs.symbolic.intervals import EVERYTHING, Interval, exact
from mdi_verify.core.proofs.symbolic.ranges import Ranges, Values
from mdi_verify.core.proofs.symbolic.terms import PI, Term, as_term, variable
from mdi_verify.prover.tactics.common import WEAK_HALVES, by_boxes, split_on

_ORDERS = (2, 4, 7, 11, 16)
_REACHES = (2, 4, 7, 12, 24, 64, 160, 600, 2400)  # a series is tried from X = 2 to these powers
_BOXES = 2500


def along_the_line(goal: Goal, work: float) -> Iterator[Step]:
    if len(goal.variables) != 1 or not goal.term.variables or goal.allowed == sg.NIL:
        return
    (name,) = goal.variables
    x, span = variable(name), goal.region.ranges.box.get(name, EVERYTHING)
    for value in as_term(0), as_term(1), as_term(Fraction(1, 2)):
        if goal.region.signs(x - value) == sg.ANY and not _is_clear_near(goal, value):
            yield _cut_at(goal, value)
            return
    for side, end in zip((1, -1), extent(name, goal.region), strict=True):
        if end and name in goal.region.integers:
            continue
        if end and not _is_clear_near(goal, end.value):
            yield from _by_series(goal, Approach(name, end.value, side))
            return
        if not end and not _is_clear(goal, Interval(arb(2) ** 30, EVERYTHING.high), -side):
            yield from _by_series(goal, Approach(name, None, -side))
            return
    step = by_boxes(_BOXES * max(work, 1))
    yield step
    if isinstance(stuck := step.outcome(goal), Stuck) and not stuck.fails:
        for value in closed_forms(stuck.point[name], goal):
            if span.low <= Values({}).of(value) <= span.high and not _is_clear_near(goal, value):
                yield from split_on(x - value, goal)[:1]
                return


def _cut_at(goal: Goal, value: Term) -> Step:
    gap = variable(goal.variables[0]) - value
    return Step("cases", {"term": gap, "signs": [sg.POSITIVE, sg.NIL, sg.NEGATIVE]})


def _is_clear(goal: Goal, values: Interval, side: int = 1) -> bool:
    ranges = Ranges({goal.variables[0]: values if side > 0 else -values})
    return sg.within(sg.of_interval(ranges.of(goal.term)), goal.allowed & sg.NOT_NIL)


def _is_clear_near(goal: Goal, value: Term) -> bool:
    centre, radius = Values({}).of(value), arb(2) ** -90
    return _is_clear(goal, Interval(centre - radius, centre + radius))


def _by_series(goal: Goal, approach: Approach) -> Iterator[Step]:
    """Cut off as much, next to an end, as a series can prove."""
    order = remembered(
        ("order", goal.term, goal.allowed, approach), lambda: _order_needed(goal, approach)
    )
    if order is None:
        return
    arguments = {"name": approach.name, "anchor": approach.anchor, "side": approach.side}
    # A few terms to spare let the series reach much further, and so save many boxes.
    series = Step("series", {**arguments, "order": order + 2})
    x, side = variable(approach.name), approach.side
    if goal.region.shows(
        x * side - 4 if approach.anchor is None else Fraction(1, 4) - (x - approach.anchor) * side,
        sg.AT_LEAST_NIL,
    ):
        yield series
    for reach in _REACHES:
        if approach.anchor is None:
            beyond = x * side - 2**reach
        else:
            beyond = Fraction(1, 2**reach) - (x - approach.anchor) * side
        if goal.region.signs(beyond) & sg.NOT_NIL != sg.NOT_NIL:
            continue
        step = Step("cases", {"term": beyond, "signs": WEAK_HALVES}, final=True, then=[series])
        cut = step.outcome(goal)
        if isinstance(cut, Reduction) and isinstance(series.outcome(cut.goals[0]), Reduction):
            yield step
            return


def _order_needed(goal: Goal, approach: Approach) -> int | None:
    for order in _ORDERS:
        expansion = Expansion(approach, without(approach.name, goal.region), arb(2) ** 2400, order)
        with contextlib.suppress(Inapplicable):
            series = expansion.of(goal.term)
            envelope = expansion.envelope(series)
            if not envelope or sg.within(sg.of_interval(envelope[1]), goal.allowed):
                return order
            if series.exact or envelope[1].high < 0:
                break
    return None


def closed_forms(place: arb, goal: Goal) -> Iterator[Term]:
    """Simple numbers that are very near `place`."""

    def simple(value: arb) -> Fraction | None:
        if (rational := exact(value.mid())) is None:
            return None
        number = Fraction(int(rational.p), int(rational.q))
        near = number.limit_denominator(1000)
        return near if abs(near - number) < 1e-9 else None

    if (value := simple(place)) is not None:
        yield as_term(value)
    if (value := simple(place / arb.pi())) is not None:
        yield PI * value
    if (value := simple(place * place)) is not None:
        yield algebra.power(as_term(value), algebra.HALF, goal.region) * int(
            math.copysign(1, float(place))
        )
    if (value := simple(place.log())) is not None:
        yield algebra.exp(as_term(value))
    if abs(place) < 8 and (value := simple(place.exp())):
        yield algebra.log(as_term(value), goal.region)

"""Branch and bound in Arb: the sign of a term on each of a finite set of boxes."""

import contextlib
from collections.abc import Iterator

from flint import arb, ctx

from mdi_verify.core.proofs.analysis.calculus import derivative
from mdi_verify.core.proofs.budget import Inapplicable, spend
from mdi_verify.core.proofs.goals import Goal
from mdi_verify.core.proofs.symbolic import signs as sg
from mdi_verify.core.proofs.symbolic.intervals import EVERYTHING, Interval, point
from mdi_verify.core.proofs.symbolic.ranges import Box, Jets, Ranges
from mdi_verify.core.proofs.symbolic.regions import region
from mdi_verify.core.proofs.symbolic.terms import Term

_TAYLOR_ORDER = 6


class Stuck(Inapplicable):
    """No box around `point` could be decided. If `fails`, the goal is false on one."""

    def __init__(self, point: dict[str, arb], fails: bool) -> None:
        super().__init__("branch and bound did not finish")
        self.point, self.fails = point, fails


def cover(goal: Goal, most: int) -> int:
    """The number of boxes that prove `goal`."""
    bounds, integers = _Bounds(goal), goal.region.integers
    start = {name: goal.region.ranges.box.get(name, EVERYTHING) for name in goal.variables}
    start |= {name: _whole(start[name]) for name in start if name in integers}
    deepest = ctx.prec * (1 + len(start)) // 4
    waiting, count = [(start, 0)], 0
    while waiting:
        box, depth = waiting.pop()
        ranges, count = Ranges(box), count + 1
        spend(40)
        if any(not s & sg.of_interval(ranges.of(fact)) for fact, s in goal.region.facts.items()):
            continue
        signs = sg.ANY
        for values in bounds.on(ranges):
            if sg.within(signs := signs & sg.of_interval(values), goal.allowed):
                break
        else:
            cuts = {name: _cut(box[name]) for name in box}
            wide = [n for n in box if box[n].low < box[n].high]
            fails = not signs & goal.allowed
            if fails and len(box) > 1:
                # The box may stick out of the region.
                middle = Ranges({name: point(cut) for name, cut in cuts.items()})
                facts = goal.region.facts.items()
                fails = all(sg.within(sg.of_interval(middle.of(f)), s) for f, s in facts)
            if fails or not wide or depth >= deepest or count >= most:
                raise Stuck(cuts, fails)
            name = max(wide, key=lambda n: bounds.urgency(n, box[n]))
            low = high = cuts[name]
            if name in integers:
                low = cuts[name].floor().upper()
                high = (low + 1).lower()
            halves = Interval(high, box[name].high), Interval(box[name].low, low)
            waiting += [({**box, name: half}, depth + 1) for half in halves]
    return (count + 1) // 2


def _whole(values: Interval) -> Interval:
    return Interval(values.low.ceil(), values.high.floor())


def _cut(values: Interval) -> arb:
    """A point inside, chosen so that both tiny and huge numbers are reached in few steps."""
    low, high = values.low, values.high
    if low < 0 < high and not (values.is_bounded and high - low < 64):
        return arb(0)
    if high <= 0 and low < 0:
        return -_cut(-values)
    if not high.is_finite():
        return (low * (low / 8).max(arb(2)).min(arb(2) ** 64) + 1).mid()
    if low > 0 and high > 8 * low:
        return (low * high).sqrt().mid()
    return high.sqrt().mid() if high > 64 and low == 0 else ((low + high) / 2).mid()


class _Bounds:
    """Ever costlier enclosures of a goal's term on a box."""

    def __init__(self, goal: Goal) -> None:
        self._term, self._names = goal.term, sorted(goal.term.variables)
        self._gradient: dict[str, Term] = {}
        self._slopes: dict[str, Interval] = {}
        if len(self._names) > 1:
            # A box may stick out of the goal's region, so nothing may be assumed from that.
            with contextlib.suppress(Inapplicable):
                self._gradient = {n: derivative(self._term, n, region({})) for n in self._names}

    def on(self, ranges: Ranges) -> Iterator[Interval]:
        self._slopes = {}
        yield ranges.of(self._term)
        if not ranges.is_smooth(self._term):
            return
        if self._gradient:
            self._slopes = {name: ranges.of(slope) for name, slope in self._gradient.items()}
            yield Interval(self._least(ranges.box), EVERYTHING.high)
        elif len(self._names) == 1 and ranges.box[self._names[0]].is_bounded:
            yield from self._taylor(self._names[0], ranges.box[self._names[0]])

    def _least(self, box: Box) -> arb:
        """The mean value theorem, about the corner or face where the term is least."""
        centre = {}
        for name, slope in self._slopes.items():
            end = box[name].low if slope.low >= 0 else box[name].high if slope.high <= 0 else None
            centre[name] = point(end if end is not None and end.is_finite() else _cut(box[name]))
            if not box[name].low <= centre[name].low <= centre[name].high <= box[name].high:
                return EVERYTHING.low
        values = Ranges(centre).of(self._term)
        for name, slope in self._slopes.items():
            values += slope * (box[name] - centre[name])
        return values.low

    def _taylor(self, name: str, side: Interval) -> Iterator[Interval]:
        centre = side.ball.mid()
        across = Jets(name, side.ball, _TAYLOR_ORDER + 1).coefficients(self._term)
        at_centre = Jets(name, centre, _TAYLOR_ORDER).coefficients(self._term)
        if across is None or at_centre is None or not side.low <= centre <= side.high:
            return
        step, partial = side - point(centre), point(0)
        for k, coefficient in enumerate(at_centre):
            partial += point(coefficient) * step**k
            yield partial + point(across[k + 1]) * step ** (k + 1)
        if across[1] > 0 or across[1] < 0:
            low, high = (Ranges({name: point(end)}).of(self._term) for end in (side.low, side.high))
            yield low | high

    def urgency(self, name: str, side: Interval) -> float:
        """How much is gained by halving a side. This only guides the search."""
        if not side.is_bounded:
            return 2 / (1 + float((1 + abs(_cut(side))).log()) / 4)
        width = side.high - side.low
        relative = float(width / (1 + abs(side.ball.mid())))
        steepness = {n: abs(slope).high for n, slope in self._slopes.items()}
        if name in steepness and all(slope.is_finite() for slope in steepness.values()):
            share = steepness[name] / sum(steepness.values(), arb(2) ** -500)
            return relative * (0.2 + float(share))
        return relative

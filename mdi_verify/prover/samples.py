"""Values of terms at a few fixed points of a region. They steer the search and prove nothing."""

import random
from collections.abc import Sequence

from flint import arb

from mdi_verify.core.proofs.analysis.calculus import bounds, without
from mdi_verify.core.proofs.budget import remembered, spend
from mdi_verify.core.proofs.goals import Goal
from mdi_verify.core.proofs.symbolic import signs as sg
from mdi_verify.core.proofs.symbolic.ranges import Values
from mdi_verify.core.proofs.symbolic.regions import Region
from mdi_verify.core.proofs.symbolic.signs import Signs
from mdi_verify.core.proofs.symbolic.terms import Term

Point = dict[str, arb]
_TRIES_PER_POINT = 4


def _sign(value: arb) -> Signs:
    """The sign if it is certain, and otherwise none."""
    return sg.POSITIVE if value > 0 else sg.NEGATIVE if value < 0 else sg.NIL * value.is_zero()


def points(region: Region, names: Sequence[str]) -> list[tuple[Point, Values]]:
    return remembered(("points", region, tuple(names)), lambda: _points(region, names))


def _points(region: Region, names: Sequence[str]) -> list[tuple[Point, Values]]:
    chain, rest = [], region
    for name in reversed(names):
        chain.append((name, bounds(name, rest)))
        rest = without(name, rest)
    generator, found = random.Random(0), []
    wanted = min(4 + 8 * len(names), 24) if names else 1
    for _ in range(wanted * _TRIES_PER_POINT):
        spend(15 * len(names))
        point: Point = {}
        values = Values(point)
        for name, (lower, upper) in reversed(chain):
            low = max((values.of(b.value).mid() for b in lower), default=None)
            high = min((values.of(b.value).mid() for b in upper), default=None)
            value = _drawn(generator, low, high)
            point[name] = ((value + 0.5).floor() if name in region.integers else value).mid()
        if all(_sign(values.of(fact)) & signs for fact, signs in region.facts.items()):
            found.append((point, values))
        if len(found) == wanted:
            break
    return found


def _drawn(generator: random.Random, low: arb | None, high: arb | None) -> arb:
    spread, side = generator.choice((0.5, 1, 1.5, 3, 8)), generator.choice((1, -1))
    size = arb(2.0 ** (spread * generator.uniform(-2, 2)))
    if low is None or high is None:
        return low + size if low is not None else high - size if high is not None else side * size
    return low + (high - low) * size / (1 + size)


def observed(term: Term, region: Region) -> Signs:
    """Signs that `term` certainly takes on `region`."""

    def compute() -> Signs:
        signs = 0
        for _, values in points(region, sorted(term.variables | region.variables)):
            signs |= _sign(values.of(term))
            if signs & sg.NOT_NIL == sg.NOT_NIL:
                break
        return signs

    return remembered(("observed", term, region), compute)


def counterexample(goal: Goal) -> Point | None:
    if sg.within(observed(goal.term, goal.region), goal.allowed):
        return None
    found = points(goal.region, goal.variables)
    return next(p for p, values in found if _sign(values.of(goal.term)) & ~goal.allowed)

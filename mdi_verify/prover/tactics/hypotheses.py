"""Reading a range out of conditions such as s² ≤ 1/2 or x·exp(x) ≤ 3."""

import itertools
from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from flint import arb

from mdi_verify.core.proofs.budget import remembered
from mdi_verify.core.proofs.goals import Goal
from mdi_verify.core.proofs.steps import Step
from mdi_verify.core.proofs.symbolic import signs as sg
from mdi_verify.core.proofs.symbolic.intervals import exact
from mdi_verify.core.proofs.symbolic.ranges import Values
from mdi_verify.core.proofs.symbolic.signs import Signs
from mdi_verify.core.proofs.symbolic.terms import Term, as_term, variable
from mdi_verify.prover.tactics.common import WEAK_HALVES
from mdi_verify.prover.tactics.line import closed_forms

_GRID = sorted(side * 1.003 * 2 ** (k / 3) for side in (1, -1) for k in range(-30, 46))
_HALVINGS, _SLACK_BITS = 56, 30


def as_a_range(goal: Goal) -> Iterator[Step]:
    for name in sorted(goal.term.variables):
        facts = {t: s for t, s in goal.region.facts.items() if t.variables == {name}}
        curved = [
            t for t in facts if any(a.variables and (e != 1 or a.arguments) for a, e in t.powers)
        ]
        if not curved or any(facts[t] in (sg.NIL, sg.NOT_NIL) for t in curved):
            continue
        edges = remembered(("edges", name, goal.region), partial(_edges, name, facts, curved))
        if gaps := [pair for pair in itertools.pairwise(edges) if pair[0][1] < 0]:
            # The conditions leave a gap: cut in it.
            (left, _), (right, _) = gaps[0]
            cut = variable(name) - Fraction(float(left + right) / 2).limit_denominator(10**4)
            yield Step("cases", {"term": cut, "signs": WEAK_HALVES}, depth=1)
        elif edges:
            ends = {side: _end(place, side, goal) for place, side in edges}
            yield Step("enclose", {"name": name, "low": ends.get(1), "high": ends.get(-1)}, depth=1)


def _edges(name: str, facts: dict[Term, Signs], curved: list[Term]) -> list[tuple[arb, int]]:
    """Where a curved condition begins (1) or ceases (−1) to hold, from left to right."""

    def failing(place: arb) -> list[Term]:
        values = Values({name: place})
        return [
            t for t, s in facts.items() if not values.of(t) * (1 if s & sg.POSITIVE else -1) > 0
        ]

    found, grid = [], [(place, failing(place)) for place in map(arb, _GRID)]
    for (left, before), (right, after) in itertools.pairwise(grid):
        if bool(before) != bool(after):
            inside, outside = (right, left) if before else (left, right)
            for _ in range(_HALVINGS):
                middle = ((inside + outside) / 2).mid()
                inside, outside = (inside, middle) if failing(middle) else (middle, outside)
            if set(failing(outside)) <= set(curved):
                found.append((outside, 1 if before else -1))
    return found


def _end(place: arb, side: int, goal: Goal) -> Term:
    """The closed form of an end, or else a rational just outside it."""
    for value in closed_forms(place, goal):
        return value
    rounded = (place * 2**_SLACK_BITS).floor() - 2 * side
    return as_term(exact(rounded) or 0) * as_term(2) ** -_SLACK_BITS

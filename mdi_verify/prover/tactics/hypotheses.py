"""Reading a range out of conditions such as s² ≤ 1/2, and isolating the roots of equations."""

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
        curved = [t for t, signs in facts.items() if _is_curved(t) and signs != sg.NOT_NIL]
        if not curved:
            continue
        if goal.term.variables == {name} and not _is_curved(goal.term):
            for fact in curved:
                yield Step("contrapositive", {"index": list(goal.region.facts).index(fact)})
            continue
        edges = remembered(("edges", name, goal.region), partial(_edges, name, facts))
        if gaps := [pair for pair in itertools.pairwise(edges) if pair[0][1] < 0]:
            (left, _), (right, _) = gaps[0]
            cut = variable(name) - Fraction(float(left + right) / 2).limit_denominator(10**4)
            yield Step("cases", {"term": cut, "signs": WEAK_HALVES})
        elif edges:
            ends = {side: _end(place, side, goal) for place, side in edges}
            yield Step("enclose", {"name": name, "low": ends.get(1), "high": ends.get(-1)})


def _is_curved(term: Term) -> bool:
    return any(atom.variables and (e != 1 or atom.arguments) for atom, e in term.powers)


def _edges(name: str, facts: dict[Term, Signs]) -> list[tuple[arb, int]]:
    """Where the conditions begin (1) or cease (−1) to hold because of a curved one, in order."""

    def sign(term: Term, place: arb) -> Signs:
        value = Values({name: place}).of(term)
        return sg.POSITIVE if value > 0 else sg.NEGATIVE if value < 0 else sg.NIL

    found = []
    for fact in (t for t, signs in facts.items() if _is_curved(t) and signs != sg.NOT_NIL):
        grid = [(place, sign(fact, place)) for place in map(arb, _GRID)]
        for (left, before), (right, after) in itertools.pairwise(grid):
            if before | after != sg.NOT_NIL:
                continue
            for _ in range(_HALVINGS):
                middle = ((left + right) / 2).mid()
                left, right = (middle, right) if sign(fact, middle) == before else (left, middle)
            if all(sign(t, left) & s or sign(t, right) & s for t, s in facts.items() if t != fact):
                found += [] if before & facts[fact] else [(left, 1)]
                found += [] if after & facts[fact] else [(right, -1)]
    return sorted(found, key=lambda edge: (float(edge[0]), -edge[1]))


def _end(place: arb, side: int, goal: Goal) -> Term:
    """The closed form of an end, or else a rational just outside it."""
    for value in closed_forms(place, goal):
        return value
    rounded = (place * 2**_SLACK_BITS).floor() - 2 * side
    return as_term(exact(rounded) or 0) * as_term(2) ** -_SLACK_BITS

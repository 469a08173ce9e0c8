"""When to call on z3, branch and bound, and successive differences, and with how much work."""

import math
from collections.abc import Iterator

from mdi_verify.core.proofs.budget import remaining
from mdi_verify.core.proofs.goals import Goal
from mdi_verify.core.proofs.rules.deciding import PRECISIONS
from mdi_verify.core.proofs.solvers.norms import is_radical
from mdi_verify.core.proofs.solvers.orthant import is_polynomial
from mdi_verify.core.proofs.solvers.smt import ALGEBRAIC
from mdi_verify.core.proofs.steps import Step
from mdi_verify.core.proofs.symbolic import signs as sg
from mdi_verify.core.proofs.symbolic.terms import size
from mdi_verify.prover.tactics.common import by_boxes, by_z3, is_algebraic, is_invariant, split_on

_BRIEF_Z3, _FAIR_Z3, _LONG_Z3 = 40_000, 250_000, 600_000
_BOXES = 1500
_CELLS = (60_000, 500_000, 2**22)  # the ration at each depth


def for_constants(goal: Goal) -> Iterator[Step]:
    if not goal.term.variables and goal.allowed != sg.NIL:
        yield from (by_boxes(1, bits) for bits in PRECISIONS)


def for_algebra(goal: Goal, depth: int, work: float) -> Iterator[Step]:
    if is_polynomial(goal.term):
        yield Step("differences", {"depth": 1})
    yield from by_cells(goal, depth)
    if is_algebraic(goal):
        yield by_z3(goal, _BRIEF_Z3)
    if is_polynomial(goal.term) and depth:
        yield Step("differences", {"depth": 4})
    if is_algebraic(goal) and depth:
        yield from _quadratic(goal)
        if not _is_for_cells(goal):
            yield by_z3(goal, _FAIR_Z3 * min(2 * work, 1))


def _is_for_cells(goal: Goal) -> bool:
    """Whether it is a goal on which z3 would only overrun, if the cells are too costly."""
    equations = sum(signs == sg.NIL for signs in goal.region.facts.values())
    is_small = len(goal.variables) <= 3 and equations <= 1 and not goal.region.integers
    return (
        is_small
        and goal.allowed == sg.AT_LEAST_NIL
        and all(map(is_radical, [goal.term, *goal.region.facts]))
    )


def by_cells(goal: Goal, depth: int) -> Iterator[Step]:
    names = goal.variables
    if goal.allowed != sg.AT_LEAST_NIL or not is_radical(goal.term) or not 0 < len(names) <= 5:
        return
    equations = [fact for fact, signs in goal.region.facts.items() if signs == sg.NIL]
    terms = goal.term, *goal.region.facts
    # The variable of the lowest degree is the cheapest to project away.
    names = sorted(
        names,
        key=lambda name: (
            any(name in fact.variables for fact in equations),
            -max(size(e) for t in terms for atom, e in t.powers if atom.name == name),
        ),
    )
    choices = [False] if len(names) < 5 else []
    if len(names) > 2 and is_invariant(goal.term, [*names[1:], names[0]], names):
        is_symmetric = is_invariant(goal.term, [names[1], names[0], *names[2:]], names)
        choices = [True, *choices] if is_symmetric else [*choices, *[True] * (len(names) == 3)]
    ration = _CELLS[min(depth, len(_CELLS) - 1)]
    for symmetric in choices:
        most = min(ration, 2 ** int(math.log2(1 + remaining() * 0.8)))
        yield Step("cells", {"names": names, "symmetric": symmetric}, most=most)


def _quadratic(goal: Goal) -> Iterator[Step]:
    for name in sorted(goal.term.variables - goal.region.variables):
        exponents = {e for atom, e in goal.term.powers if name in atom.variables}
        if 2 in exponents and exponents <= {1, 2}:
            yield Step("discriminant", {"name": name})
            return


def with_facts(goal: Goal) -> Iterator[Step]:
    """Conditions that are more than bounds are beyond the rules of calculus."""
    facts = goal.region.facts
    known = {atom for fact in facts for atom in fact.atoms}
    unknown = [a for a in goal.term.atoms if a.kind not in ALGEBRAIC and a.variables]
    if not is_algebraic(goal) and (sg.NIL in facts.values() or known.issuperset(unknown)):
        yield by_z3(goal, _BRIEF_Z3)


def last_resorts(goal: Goal, depth: int, work: float) -> Iterator[Step]:
    if depth < 1:
        return
    if not is_algebraic(goal):
        if any(atom.kind in ("sin", "cos") for atom in goal.atoms) or depth > 1:
            yield by_z3(goal, _BRIEF_Z3)
        if depth > 1:
            yield by_z3(goal, _BRIEF_Z3, tangents=True)
    if goal.region.integers & goal.term.variables and is_algebraic(goal):
        yield by_z3(goal, _BRIEF_Z3, integers=True)
    yield from (Step("period", {"name": name}, depth=1) for name in sorted(goal.term.variables))
    if goal.allowed == sg.NIL:
        yield Step("stronger", {"signs": [sg.AT_LEAST_NIL, sg.AT_MOST_NIL]}, depth=2)
        return
    if len(goal.variables) > 1 and depth > 1:
        yield by_boxes(_BOXES * work * (1 if depth > 2 else 0.1))
    if is_algebraic(goal) and depth > 2 and work >= 1 and not _is_for_cells(goal):
        yield by_z3(goal, _LONG_Z3)
    # A root or a logarithm often needs a variable to be off its bound.
    for fact, signs in goal.region.facts.items():
        if signs & sg.NIL and fact.atom and fact.variables <= goal.term.variables:
            yield from split_on(fact, goal, depth=2)[:1]
            return

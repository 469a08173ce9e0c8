"""Changes of variable after which one variable drops out."""

import itertools
from collections.abc import Iterator

from mdi_verify.core.proofs.budget import Inapplicable
from mdi_verify.core.proofs.goals import Goal
from mdi_verify.core.proofs.solvers.orthant import is_polynomial
from mdi_verify.core.proofs.steps import Step
from mdi_verify.core.proofs.symbolic import algebra
from mdi_verify.core.proofs.symbolic import signs as sg
from mdi_verify.core.proofs.symbolic.polynomials import factorise
from mdi_verify.core.proofs.symbolic.signs import POSITIVE
from mdi_verify.core.proofs.symbolic.terms import Term, variable


def fewer_variables(goal: Goal) -> Iterator[Step]:
    """Name a ratio, or an argument that recurs, if a variable then drops out."""
    names = sorted(goal.term.variables - goal.region.integers)
    if len(goal.term.variables) < 2:
        return
    fresh = [
        n
        for n in ("t", "u", "v", "w", "y", "z", *(f"t{i}" for i in range(9)))
        if n not in goal.variables
    ]
    exponents = {
        name
        for atom in goal.term.atoms
        if atom.kind == "exp"
        for monomial in atom.argument.parts
        for factor, _ in monomial
        if factor.kind != "log"
        for name in factor.variables
    }
    scaling = [name for name in names if name not in exponents]
    plans: list[list[tuple[str, Term]]] = []
    for unit in [n for n in scaling if goal.region.shows(variable(n), POSITIVE)][:1]:
        per_unit = algebra.inverse(variable(unit), goal.region)
        plans.append([(name, variable(name) * per_unit) for name in scaling if name != unit])
    arguments = (a.argument for a in goal.term.atoms if a.arguments)
    for argument in itertools.islice(
        (u for u in arguments if len(u.variables) > 1 and is_polynomial(u)), 3
    ):
        core = argument - argument.parts.get((), 0)
        plans += [[(name, core)] for name in names if name in core.variables][:2]
    for plan in plans:
        chain = [
            Step("define", {"name": new, "term": meaning, "old": old})
            for new, (old, meaning) in zip(fresh, plan, strict=False)
        ]
        if chain and _leaves_fewer(goal, chain):
            for earlier, later in itertools.pairwise(chain):
                earlier.then = [later]
            yield chain[0]
            return


def _leaves_fewer(goal: Goal, chain: list[Step]) -> bool:
    changed = goal
    for step in chain:
        outcome = step.outcome(changed)
        if isinstance(outcome, Inapplicable):
            return False
        changed = outcome.goals[0]
    unclear = [
        a for a in factorise(changed.term)[1] if changed.region.signs(a.term) not in sg.SINGLE
    ]
    return len(frozenset().union(*(a.variables for a in unclear))) < len(goal.term.variables)

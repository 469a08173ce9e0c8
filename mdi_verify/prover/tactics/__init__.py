"""Which steps to try on a goal, and in what order. A poor choice wastes work and nothing else."""

import contextlib
from collections.abc import Iterator

from mdi_verify.core.proofs.budget import Inapplicable
from mdi_verify.core.proofs.goals import Goal
from mdi_verify.core.proofs.steps import Step
from mdi_verify.prover.tactics import (
    calculus,
    constraints,
    equations,
    hypotheses,
    line,
    radicals,
    simplifying,
    solvers,
    variables,
)


def steps(goal: Goal, depth: int, work: float) -> Iterator[Step]:
    for tactic in (
        solvers.for_constants(goal),
        simplifying.spare_variables(goal),
        constraints.by_symmetry(goal),
        constraints.on_a_surface(goal, depth),
        radicals.by_jensen(goal, depth),
        simplifying.equations(goal),
        equations.without_roots(goal),
        equations.by_combination(goal, depth),
        equations.pinned_integers(goal, depth),
        solvers.for_algebra(goal, depth, work),
        simplifying.reflections(goal),
        simplifying.branches(goal),
        simplifying.unequal(goal),
        simplifying.factors(goal),
        simplifying.identities(goal),
        simplifying.monotone_maps(goal),
        hypotheses.as_a_range(goal),
        line.along_the_line(goal, work),
        simplifying.first_integers(goal),
        variables.fewer_variables(goal),
        solvers.with_facts(goal),
        calculus.derivatives(goal, depth),
        solvers.last_resorts(goal, depth, work),
    ):
        with contextlib.suppress(Inapplicable):
            yield from tactic

"""Symmetric inequalities under one equation, such as a + b + c = 1."""

import itertools
from collections.abc import Iterator

from flint import fmpq

from mdi_verify.core.proofs.analysis.calculus import derivative, solved, without
from mdi_verify.core.proofs.goals import Goal, Reduction
from mdi_verify.core.proofs.solvers.norms import is_radical
from mdi_verify.core.proofs.solvers.orthant import is_polynomial
from mdi_verify.core.proofs.steps import Step
from mdi_verify.core.proofs.symbolic import algebra
from mdi_verify.core.proofs.symbolic import signs as sg
from mdi_verify.core.proofs.symbolic.polynomials import factorise
from mdi_verify.core.proofs.symbolic.regions import Region, region
from mdi_verify.core.proofs.symbolic.terms import Atom, Term, total, variable
from mdi_verify.prover import samples
from mdi_verify.prover.tactics.common import roots_in
from mdi_verify.prover.tactics.solvers import by_cells


def on_a_surface(goal: Goal, depth: int) -> Iterator[Step]:
    """Use one equation as it stands, or to make the goal homogeneous."""
    equations = [fact for fact, signs in goal.region.facts.items() if signs == sg.NIL]
    if len(equations) != 1 or len(equations[0].variables) < 3 or not is_radical(goal.term):
        return
    yield from by_cells(goal, depth)
    degrees = {sum(e for _, e in m) for m in equations[0].parts}
    if len(degrees) == 2 and max(degrees) - min(degrees) > 1:
        step = Step("homogenise", {"equation": 0}, depth=1)
        outcome = step.outcome(goal) if depth else None
        if isinstance(outcome, Reduction) and roots_in(outcome.goals[0].term) <= roots_in(
            goal.term
        ):
            yield step


def by_symmetry(goal: Goal) -> Iterator[Step]:
    """Use the equation before it is solved for a variable, which would spoil the symmetry."""
    equations = [fact for fact, signs in goal.region.facts.items() if signs == sg.NIL]
    if len(equations) != 1 or len(equations[0].variables) < 3 or goal.allowed != sg.AT_LEAST_NIL:
        return
    differences = Step("differences", {"depth": 3})
    if is_polynomial(goal.term):
        yield differences
    else:
        signs = [goal.region.signs(atom.term) for atom in factorise(goal.term)[1]]
        for side in (
            (sg.AT_LEAST_NIL, sg.AT_MOST_NIL) if signs.count(sg.POSITIVE) + 1 == len(signs) else ()
        ):
            claimed = [s if s == sg.POSITIVE else side for s in signs]
            yield Step("factors", {"signs": claimed}, then=[differences])
    if equations[0].variables == goal.term.variables:
        yield from _by_tangents(goal, equations[0])


def _by_tangents(goal: Goal, equation: Term) -> Iterator[Step]:
    """Bound each summand of f(a) + f(b) + … by its tangent at the point where all are equal."""
    names, where = sorted(goal.term.variables), goal.region
    first = variable(names[0])
    diagonal = _at(equation, names, first, where)
    centre = solved(diagonal, names[0], region({first: sg.POSITIVE}))
    term, separate = goal.term, equation
    if len(equation) == 2 and () in equation.parts:  # a fixed product
        (monomial,) = (m for m in equation.parts if m)
        separate = algebra.log(Term({monomial: fmpq(1)}), where)
    # On a plane, a·b + b·c + c·a is a sum of squares in disguise.
    if crossed := [m for m in term.parts if len(Term({m: term.parts[m]}).variables) > 1]:
        line = equation - equation.parts.get((), 0)
        square = line * line - (line - equation) * (line - equation)
        if crossed[0] not in square.parts:
            return
        term -= square * (term.parts[crossed[0]] / square.parts[crossed[0]])
    if any(len(summand.variables) > 1 for t in (term, separate) for summand in t.summands()):
        return
    chain = []
    for name in names:
        own, weight = (
            total(s for s in t.summands() if name in s.variables) for t in (term, separate)
        )
        slopes = [_at(derivative(t, name, where), names, centre, where) for t in (own, weight)]
        tilted = own - weight * slopes[0] * algebra.inverse(slopes[1], where)
        gap = tilted - _at(tilted, names, centre, where)
        alone = where
        forgetting = [Step("forget", {"name": other}) for other in names if other != name]
        for step in forgetting:
            alone = without(step.arguments["name"], alone)
        if samples.observed(gap, alone) & sg.NEGATIVE:
            return
        for earlier, later in itertools.pairwise(forgetting):
            earlier.then = [later]
        chain.append(Step("add", {"term": gap}, then=[forgetting[0]]))
    for earlier, later in itertools.pairwise(chain):
        earlier.then = [*earlier.then, later]
    yield chain[0]


def _at(term: Term, names: list[str], value: Term, where: Region) -> Term:
    return algebra.rebuilt(term, where, {Atom("variable", name=name): value for name in names})

"""An algebraic inequality, from its sign at one point of each open cell.

Suppose that a term is negative at a point where each condition is strict. It is continuous, so it
is negative nearby too, and so inside a cell on which no term, divisor or radicand vanishes. There
every sign is constant, and the cell's test point shows the fault.

The points at which a condition is not strict are the *edges*, and are left as goals. A polyhedron
with an interior has none, since each of its points is a limit of inner ones. One equation is
allowed: where its derivative in the last variable is not zero, its solutions are a graph over
the other variables. No polynomial that is prime to the equation vanishes on a piece of that graph,
so the same argument holds on it.
"""

import contextlib
from collections.abc import Sequence

from flint import arb, ctx

from mdi_verify.core.proofs.analysis.calculus import derivative
from mdi_verify.core.proofs.budget import Inapplicable
from mdi_verify.core.proofs.goals import Goal
from mdi_verify.core.proofs.solvers.boxes import Stuck
from mdi_verify.core.proofs.solvers.cylinders import Place
from mdi_verify.core.proofs.solvers.norms import Norms, is_radical
from mdi_verify.core.proofs.solvers.orthant import is_linear, is_polynomial
from mdi_verify.core.proofs.solvers.spaces import Space, SymmetricSpace, Unclear
from mdi_verify.core.proofs.symbolic import signs as sg
from mdi_verify.core.proofs.symbolic.ranges import Values
from mdi_verify.core.proofs.symbolic.regions import Region, region
from mdi_verify.core.proofs.symbolic.terms import variable

_PRECISIONS = (256, 2048)


def by_cells(goal: Goal, names: Sequence[str], symmetric: bool) -> tuple[int, list[Region]]:
    """The number of points tested, and the regions on which `goal` is still to be proved."""
    if goal.allowed != sg.AT_LEAST_NIL or not is_radical(goal.term) or not names:
        raise Inapplicable("not a weak algebraic inequality")
    problem = _Problem(goal, names, symmetric)
    tested = problem.test()
    weak = [term for term, signs in problem.conditions.items() if signs & sg.NIL]
    if tested and problem.equation is None:
        weak = [term for term in weak if not problem.polyhedron.shows(term, sg.AT_LEAST_NIL)]
    edges, rest = [], goal.region
    if problem.equation is not None:
        weak.append(derivative(problem.equation, names[-1], region({})))
    for term in weak:
        edges.append(rest.assuming(term, sg.NIL))
        if term in problem.conditions:
            rest = rest.assuming(term, sg.POSITIVE)
    return tested, [edge for edge in edges if not edge.is_empty]


class _Problem:
    """`conditions` are terms that are positive, or not negative, wherever the goal speaks."""

    def __init__(self, goal: Goal, names: Sequence[str], symmetric: bool) -> None:
        self._goal, self._names, self._symmetric = goal, names, symmetric
        facts = {term: signs for term, signs in goal.region.facts.items() if is_radical(term)}
        equations = [term for term, signs in facts.items() if signs == sg.NIL]
        if len(equations) > 1 or not all(map(is_polynomial, equations)):
            raise Inapplicable("only one equation is allowed, and that a polynomial")
        self.equation = next(iter(equations), None)
        self.conditions = {
            -term if signs & sg.NEGATIVE else term: sg.POSITIVE | signs & sg.NIL
            for term, signs in facts.items()
            if signs not in (sg.NIL, sg.NOT_NIL)
        }
        terms = [goal.term, *self.conditions]
        powers = dict.fromkeys(p for term in terms for p in term.powers if p[0].variables)
        for atom in (atom for atom, e in powers if e.denominator != 1):
            self.conditions.setdefault(atom.term, sg.AT_LEAST_NIL)
        linear = [condition for condition in self.conditions.items() if is_linear(condition[0])]
        self.polyhedron = region({}).assuming_all(linear)
        self._positive = [self.polyhedron.shows(variable(n), sg.AT_LEAST_NIL) for n in names]
        self._vanishing = [
            goal.term,
            *self.conditions,
            *dict.fromkeys(atom.term for atom, e in powers if e < 0),
            *(variable(n) for n, known in zip(names, self._positive, strict=True) if known),
        ]
        self._norms = Norms([*self._vanishing, *equations], names)

    def test(self) -> int:
        """How many test points meet the conditions. The term is positive at each of them."""
        found = {str(p): p for term in self._vanishing for p in self._norms.of(term)}
        surfaces = self._norms.of(self.equation) if self.equation is not None else [None]
        if len(surfaces) != 1:
            raise Inapplicable("the equation factors")
        space = (
            SymmetricSpace([*found.values()], surfaces[0], self._positive)
            if self._symmetric
            else Space([*found.values()], surfaces[0], self._positive, self._is_wanted)
        )
        count = 0
        for place in space.places():
            for bits in _PRECISIONS:
                with ctx.workprec(bits), contextlib.suppress(Unclear):
                    count += sum(self._is_inside(self._point(p)) for p in space.points(place))
                    break
            else:
                raise Inapplicable("a sign at a test point is unclear")
        return count

    def _point(self, roots: Sequence[arb]) -> dict[str, arb]:
        return {n: r**k for n, r, k in zip(self._names, roots, self._norms.degrees, strict=False)}

    def _is_wanted(self, place: Place) -> bool:
        point = self._point([arb(value) for value in place])
        values = Values(point)
        return not any(values.of(c) < 0 for c in self.conditions if c.variables <= set(point))

    def _is_inside(self, point: dict[str, arb]) -> bool:
        values = Values(point)
        if any(values.of(condition) < 0 for condition in self.conditions):
            return False
        if not all(values.of(condition) > 0 for condition in self.conditions):
            raise Unclear
        if values.of(self._goal.term) > 0:
            return True
        if not values.of(self._goal.term) < 0:
            raise Unclear
        where = self._goal.region
        raise Stuck(
            {name: value.mid() for name, value in point.items()},
            fails=not where.integers and all(map(is_radical, where.facts)),
        )

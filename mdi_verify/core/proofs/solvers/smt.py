"""Real algebra by z3. Every other function becomes an unknown that obeys some true axioms."""

import contextlib
import math
from fractions import Fraction
from typing import Any

import z3
from flint import ctx, fmpq

from mdi_verify.core.proofs.budget import GaveUp, Inapplicable, spend
from mdi_verify.core.proofs.goals import Goal
from mdi_verify.core.proofs.solvers import axioms
from mdi_verify.core.proofs.symbolic import signs as sg
from mdi_verify.core.proofs.symbolic.intervals import exact
from mdi_verify.core.proofs.symbolic.polynomials import factorise
from mdi_verify.core.proofs.symbolic.signs import Signs
from mdi_verify.core.proofs.symbolic.terms import Atom, Exponent, Term, size

ALGEBRAIC = ("variable", "group", "abs")
# Between two checks of its resource limit z3 may compute a whole resultant, so size is capped too.
_MOST_DEGREE, _MOST_ROOT, _MOST_UNKNOWNS, _LONGEST_TEXT = 24, 8, 16, 12_000
_START_UP_TICKS = 8000
# A last defence against a hang. It is never reached by a problem that would be solved.
_BACKSTOP_MILLISECONDS = 20_000


class Satisfiable(Inapplicable):
    """z3 has a model. If the goal has only algebraic terms, it is a counterexample."""

    def __init__(self, point: dict[str, Fraction]) -> None:
        super().__init__("z3 found a model")
        self.point = point


def ticks_per_unit(goal: Goal) -> int:
    """The cost of a unit of z3's resources, which grows with the algebraic numbers it meets."""
    terms = goal.term, *goal.region.facts
    roots = {atom for term in terms for atom, e in term.powers if e.denominator != 1}
    degree = max((size(e) for term in terms for _, e in term.powers), default=0)
    return 1 + len(roots) + min(int(degree * (len(goal.variables) - 1)) ** 2 // 50, 20)


def decide(goal: Goal, with_tangents: bool, with_integers: bool, limit: int) -> None:
    """Return only if `goal` holds."""
    problem = _Problem(goal, with_tangents)
    text = problem.text(goal.region.integers if with_integers else frozenset())
    spend(_START_UP_TICKS + len(text))
    context = z3.Context()
    solver = z3.Tactic("smt" if with_integers else "qfnra-nlsat", context).solver()
    solver.set("rlimit", limit)
    solver.set("timeout", _BACKSTOP_MILLISECONDS)
    try:
        solver.from_string(text)
        answer = solver.check()
    except z3.Z3Exception as error:
        raise GaveUp(f"z3 {z3.get_version_string()} failed: {error}") from None
    statistics = solver.statistics()
    used = dict(statistics[i] for i in range(len(statistics))).get("rlimit count", limit)
    spend(ticks_per_unit(goal) * (limit if answer == z3.unknown else min(used, limit)))
    if answer == z3.sat:
        raise Satisfiable(problem.point(solver.model()))
    if answer != z3.unsat:
        raise GaveUp(f"z3 {z3.get_version_string()} gave no answer within the recorded effort")


class _Problem:
    """A goal's conditions and its negation, in SMT-LIB. Only terms that are defined occur."""

    def __init__(self, goal: Goal, with_tangents: bool) -> None:
        self._region = goal.region
        clauses: list[axioms.Clause] = [[(goal.term, sg.ANY & ~goal.allowed)]]
        clauses += [[fact] for fact in goal.region.facts.items()]
        for atom in goal.atoms:
            clauses += axioms.definitions(atom)
            clauses += axioms.tangents(atom) if with_tangents else ()
        clauses += axioms.monotonicity(goal.atoms) if with_tangents else ()
        powers = list(dict.fromkeys(p for clause in clauses for t, _ in clause for p in t.powers))
        # An atom with fractional powers is a power of the unknown that stands for its root.
        self._roots: dict[Atom, int] = {}
        for atom, exponent in powers:
            self._roots[atom] = math.lcm(self._roots.get(atom, 1), exponent.denominator)
        unknowns = [a for a, root in self._roots.items() if a.kind != "group" or root > 1]
        if len(unknowns) > _MOST_UNKNOWNS or max(self._roots.values(), default=1) > _MOST_ROOT:
            raise Inapplicable("too many unknowns for z3")
        self._names = {atom: f"v{index}" for index, atom in enumerate(unknowns)}
        self._assertions = [
            f"(or false {' '.join(self._condition(*condition) for condition in clause)})"
            for clause in clauses
        ]
        divisors = dict.fromkeys(atom for atom, exponent in powers if exponent < 0)
        self._assertions += [f"(not (= {self._power(atom, 1)} 0.0))" for atom in divisors]
        for atom in unknowns:
            self._assertions += self._about(atom)

    def _about(self, atom: Atom) -> list[str]:
        found = [f"(>= {self._names[atom]} 0.0)"] if self._roots[atom] > 1 else []
        value = self._power(atom, 1)
        if atom.kind == "group":
            return [*found, f"(= {self._unknown(atom, self._roots[atom])} {self._sum(atom.term)})"]
        if atom.kind not in ALGEBRAIC:
            found.append(_compared(value, self._region.signs(atom.term)))
            values = self._region.ranges.of_power(atom)
            with ctx.workprec(24 if atom.variables else 160):
                ends = ((">=", (+values.low).lower()), ("<=", (+values.high).upper()))
            for relation, end in ends:
                if (bound := exact(end)) is not None and bound.height_bits() < 200:
                    found.append(f"({relation} {value} {_number(bound)})")
        return found

    def _condition(self, term: Term, signs: Signs) -> str:
        """In factored form and free of denominators, which z3 does far better with."""
        coefficient, powers = factorise(term)
        if any(a not in self._roots and a.kind != "group" for a in powers) or any(
            (e * self._roots.get(a, 1)).denominator != 1
            for t in (*(a.term for a in powers),)
            for a, e in (*t.powers, *powers.items())
        ):
            return _compared(self._sum(term), signs)
        factors = [
            self._power(atom, size(e) if e.denominator != 1 else 2 - e % 2)
            for atom, e in powers.items()
        ]
        return _compared(f"(* {_number(coefficient)} 1.0 {' '.join(factors)})", signs)

    def _sum(self, term: Term) -> str:
        products = []
        for monomial, coefficient in term.parts.items():
            if sum(size(e) for _, e in monomial) > _MOST_DEGREE or coefficient.height_bits() > 2000:
                raise Inapplicable("the degree is too high for z3")
            factors = " ".join(self._power(*power) for power in monomial)
            products.append(f"(* {_number(coefficient)} 1.0 {factors})")
        text = f"(+ 0.0 0.0 {' '.join(products)})"
        spend(len(text) / 4)
        if len(text) > 4 * _LONGEST_TEXT:
            raise Inapplicable("the problem is too large for z3")
        return text

    def _power(self, atom: Atom, exponent: Exponent) -> str:
        if exponent < 0:
            return f"(/ 1.0 {self._power(atom, -exponent)})"
        if atom.kind == "group" and exponent.denominator == 1:
            return f"(* 1.0 {' '.join([self._sum(atom.term)] * int(exponent))})"
        return self._unknown(atom, int(exponent * self._roots[atom]))

    def _unknown(self, atom: Atom, count: int) -> str:
        if count > 2 * _MOST_DEGREE:
            raise Inapplicable("the degree is too high for z3")
        return f"(* 1.0 {' '.join([self._names[atom]] * count)})"

    def text(self, integers: frozenset[str]) -> str:
        lines = [f"(declare-const {name} Real)" for name in self._names.values()]
        whole = (a for a in self._names if a.kind == "variable" and a.name in integers)
        lines += [f"(assert (is_int {self._power(atom, 1)}))" for atom in whole]
        lines += [f"(assert {assertion})" for assertion in self._assertions]
        if sum(map(len, lines)) > _LONGEST_TEXT:
            raise Inapplicable("the problem is too large for z3")
        return "\n".join(lines)

    def point(self, model: Any) -> dict[str, Fraction]:
        values = {declared.name(): model[declared] for declared in model.decls()}
        found = {}
        for atom, name in self._names.items():
            if atom.kind == "variable" and name in values:
                value = values[name]
                with contextlib.suppress(ValueError):  # more digits than Python will read
                    rational = value.approx(60) if z3.is_algebraic_value(value) else value
                    found[atom.name] = rational.as_fraction() ** self._roots[atom]
        return found


def _number(value: fmpq) -> str:
    digits = f"(/ {abs(value.p)}.0 {value.q}.0)" if value.q != 1 else f"{abs(value.p)}.0"
    return f"(- {digits})" if value < 0 else digits


def _compared(value: str, signs: Signs) -> str:
    if signs not in sg.RELATION:
        return "true" if signs else "false"
    relation = {"==": "=", "!=": "distinct"}.get(sg.RELATION[signs], sg.RELATION[signs])
    return f"({relation} {value} 0.0)"

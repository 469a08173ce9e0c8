"""Polynomial inequalities by successive differences.

Order variables that are not negative, and write each as a sum of the gaps below it. If no
coefficient is then negative, the polynomial is not either; if some are, do it again.
"""

import itertools
from typing import Any

from flint import fmpq

from mdi_verify.core.proofs.analysis.calculus import bounds
from mdi_verify.core.proofs.budget import Inapplicable, spend
from mdi_verify.core.proofs.goals import Goal
from mdi_verify.core.proofs.symbolic import signs as sg
from mdi_verify.core.proofs.symbolic.polynomials import ring
from mdi_verify.core.proofs.symbolic.terms import Term

_MOST_VARIABLES, _MOST_ORDERED, _MOST_DEGREE = 8, 5, 24


def is_polynomial(term: Term) -> bool:
    return all(a.kind == "variable" and type(e) is int and e > 0 for a, e in term.powers)


def is_linear(term: Term) -> bool:
    return is_polynomial(term) and all(sum(e for _, e in m) <= 1 for m in term.parts)


def by_differences(goal: Goal, depth: int) -> int:
    """The number of cones on which no coefficient is negative."""
    names = sorted(goal.term.variables)
    if not (is_polynomial(goal.term) and 0 < len(names) <= _MOST_VARIABLES) or goal.allowed not in (
        sg.AT_LEAST_NIL,
        sg.POSITIVE,
    ):
        raise Inapplicable("not a polynomial inequality")
    degree = max(sum(e for _, e in m) for m in goal.term.parts)
    if degree > _MOST_DEGREE or (degree + 1) ** len(names) > 10**6:
        raise Inapplicable("the polynomial is too large")
    polynomial = _polynomial(goal.term, names)
    unit = _constant_sum(goal, names)
    if unit is None:
        polynomial, positive = _shifted(polynomial, goal, names)
        if _has_no_negative(polynomial) and (
            goal.allowed == sg.AT_LEAST_NIL
            or any(
                all(p for n, p in zip(row, positive, strict=False) if n)
                for row in polynomial.monoms()
            )
        ):
            return 1
    if goal.allowed != sg.AT_LEAST_NIL:
        raise Inapplicable("the inequality is strict")
    form = _homogeneous(polynomial, unit)
    used = [i for i, n in enumerate(form.degrees()) if n > 0]
    return _cones(form, used, depth)


def _polynomial(term: Term, names: list[str]) -> Any:
    """`term` in a ring that has one spare variable, the last."""
    rows = {
        (*({a.name: e for a, e in m}.get(name, 0) for name in names), 0): c
        for m, c in term.parts.items()
    }
    return ring(len(names) + 1).from_dict(rows)


def _constant_sum(goal: Goal, names: list[str]) -> Any:
    """A linear form that is 1 on the region, if all variables are ≥ 0 and there is one."""
    if not all(goal.region.shows(a.term, sg.AT_LEAST_NIL) for a in goal.term.atoms):
        return None
    for fact, signs in goal.region.facts.items():
        if signs == sg.NIL and is_polynomial(fact) and fact.variables <= set(names):
            offset = fact.parts.get((), fmpq())
            if offset and _polynomial(fact, names).total_degree() == 1:
                return _polynomial((fact - offset) * (-1 / offset), names)
    return None


def _shifted(polynomial: Any, goal: Goal, names: list[str]) -> tuple[Any, list[bool]]:
    """The polynomial in each variable's distance from a bound, and whether that is positive."""
    generators = list(polynomial.context().gens())
    waiting, positive = list(names), {}
    while waiting:
        options = [
            (name, side, bound)
            for name in waiting
            for side, candidates in zip((1, -1), bounds(name, goal.region), strict=True)
            for bound in candidates
            if is_polynomial(bound.value)
            and bound.value.variables <= set(waiting)
            and _polynomial(bound.value, names).total_degree() <= 1
        ]
        if not options:
            polynomial = _at_worst_signs(polynomial, [names.index(name) for name in waiting])
            break
        name, side, bound = max(options, key=lambda o: (o[1], len(o[2].value.variables)))
        images, index = list(generators), names.index(name)
        images[index] = _polynomial(bound.value, names) + side * generators[index]
        polynomial = _composed(polynomial, images)
        positive[name] = bound.strict
        waiting.remove(name)
    return polynomial, [positive.get(name, False) for name in names]


def _at_worst_signs(polynomial: Any, free: list[int]) -> Any:
    """A lower bound in the absolute values of the variables that may have either sign."""
    rows = {
        row: -abs(c) if any(row[index] % 2 for index in free) else c
        for row, c in polynomial.terms()
    }
    return polynomial.context().from_dict(rows)


def _homogeneous(polynomial: Any, unit: Any) -> Any:
    context = polynomial.context()
    unit = context.gens()[-1] if unit is None else unit
    degree, form = polynomial.total_degree(), context.from_dict({})
    for row, coefficient in polynomial.terms():
        spend(20 + len(form) / 4)
        form += context.from_dict({row: coefficient}) * unit ** (degree - sum(row))
    return form


def _composed(polynomial: Any, images: list[Any]) -> Any:
    spend(30 + len(polynomial) * (3 + int(polynomial.total_degree()) ** 2 / 6))
    return polynomial.compose(*images)


def _has_no_negative(polynomial: Any) -> bool:
    spend(len(polynomial))
    return all(coefficient >= 0 for coefficient in polynomial.coeffs())


def _cones(form: Any, used: list[int], depth: int) -> int:
    if _has_no_negative(form):
        return 1
    if not depth or len(used) > _MOST_ORDERED or sum(form.coeffs()) < 0:
        raise Inapplicable("a coefficient stays negative")
    generators, seen = form.context().gens(), {}
    for order in itertools.permutations(used):
        images = list(generators)
        for place, index in enumerate(order):
            images[index] = sum(generators[used[k]] / (k + 1) for k in range(place, len(used)))
        piece = _composed(form, images)
        # By symmetry, many orders give one polynomial.
        if (key := str(piece)) not in seen:
            seen[key] = _cones(piece, used, depth - 1)
    return sum(seen.values())

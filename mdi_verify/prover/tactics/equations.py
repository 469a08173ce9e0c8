"""Equations that cannot be solved for a variable: systems, and ones with roots or floors."""

import itertools
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from flint import fmpq, fmpq_mat

from mdi_verify.core.proofs.budget import pay_first
from mdi_verify.core.proofs.goals import Goal
from mdi_verify.core.proofs.solvers.orthant import is_polynomial
from mdi_verify.core.proofs.steps import Step
from mdi_verify.core.proofs.storage import write_term
from mdi_verify.core.proofs.symbolic import algebra
from mdi_verify.core.proofs.symbolic import signs as sg
from mdi_verify.core.proofs.symbolic.intervals import exact
from mdi_verify.core.proofs.symbolic.regions import region
from mdi_verify.core.proofs.symbolic.terms import ONE, ZERO, Term, variable
from mdi_verify.prover import samples

_MOST_UNKNOWNS, _MOST_VARIABLES = 600, 3


def _equations(goal: Goal) -> list[Term]:
    return [fact for fact, signs in goal.region.facts.items() if signs == sg.NIL]


def by_combination(goal: Goal, depth: int) -> Iterator[Step]:
    """Write the term as Σ qᵢ·(equation i), by linear algebra on the coefficients of the qᵢ."""
    equations = _equations(goal)
    usable = list(filter(is_polynomial, equations))
    if goal.allowed != sg.NIL or not depth or len(usable) < 2 or not is_polynomial(goal.term):
        return
    letters = list(map(variable, sorted(frozenset().union(*(e.variables for e in usable)))))
    for degree in itertools.count(1):
        if math.comb(len(letters) + degree, degree) * len(usable) > _MOST_UNKNOWNS:
            return
        monomials = [
            math.prod(factors, start=ONE)
            for factors in itertools.combinations_with_replacement([ONE, *letters], degree)
        ]
        pairs = list(itertools.product(usable, monomials))
        if weights := _weights([equation * m for equation, m in pairs], goal.term):
            multipliers = dict.fromkeys(equations, ZERO)
            for column, weight in weights.items():
                multipliers[pairs[column][0]] += pairs[column][1] * weight
            yield Step("combination", {"multipliers": list(map(write_term, multipliers.values()))})
            return


def _weights(columns: Sequence[Term], target: Term) -> dict[int, fmpq] | None:
    """The weights that are not 0 in one way of writing `target` as a sum of `columns`."""
    terms = [*columns, target]
    rows = {m: row for row, m in enumerate(dict.fromkeys(m for t in terms for m in t.parts))}
    pay_first(len(rows) * len(terms))
    matrix = fmpq_mat(len(rows), len(terms))
    for column, term in enumerate(terms):
        for monomial, coefficient in term.parts.items():
            matrix[rows[monomial], column] = coefficient
    reduced, rank = matrix.rref()
    weights, pivot = {}, 0
    for row in range(rank):
        while not reduced[row, pivot]:
            pivot += 1
        if pivot == len(columns):
            return None
        weights[pivot] = reduced[row, len(columns)]
    return {column: weight for column, weight in weights.items() if weight}


def without_roots(goal: Goal) -> Iterator[Step]:
    """Name the root of a variable that an equation has, which brings it closer to a polynomial."""
    if len(goal.variables) > _MOST_VARIABLES:
        return  # the higher degrees cost more than they save
    for atom, exponent in (power for fact in _equations(goal) for power in fact.powers):
        if atom.name and exponent.denominator > 1 and atom.name not in goal.region.integers:
            fresh = next(n for i in itertools.count(1) if (n := f"r{i}") not in goal.variables)
            root = algebra.power(atom.term, Fraction(1, exponent.denominator), goal.region)
            yield Step("define", {"name": fresh, "term": root, "old": atom.name}, depth=1)
            return


def pinned_integers(goal: Goal, depth: int) -> Iterator[Step]:
    """An integer of an equation, such as a floor, to which the other conditions leave one value."""
    names = goal.region.integers & frozenset().union(*(e.variables for e in _equations(goal)))
    if not names or not depth:
        return
    others = {fact: signs for fact, signs in goal.region.facts.items() if signs != sg.NIL}
    points = samples.points(region(others, goal.region.integers), goal.variables)
    for name in sorted(names):
        values = {exact(point[name]) for point, _ in points}
        if len(values) == 1 and (value := values.pop()) is not None:
            yield Step("lemma", {"term": variable(name) - value, "signs": sg.NIL})

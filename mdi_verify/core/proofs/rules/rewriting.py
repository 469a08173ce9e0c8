"""Rules that replace a term by others that settle its sign."""

import contextlib
import itertools
import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from flint import fmpq

from mdi_verify.core.proofs.budget import Inapplicable
from mdi_verify.core.proofs.goals import Goal, Reduction
from mdi_verify.core.proofs.goals import goal as new_goal
from mdi_verify.core.proofs.rules.logic import defined_term
from mdi_verify.core.proofs.storage import checked, one_of
from mdi_verify.core.proofs.symbolic import algebra
from mdi_verify.core.proofs.symbolic import signs as sg
from mdi_verify.core.proofs.symbolic.algebra import HALF
from mdi_verify.core.proofs.symbolic.polynomials import by_transcendental_part, cancelled, factorise
from mdi_verify.core.proofs.symbolic.regions import Region
from mdi_verify.core.proofs.symbolic.signs import AT_LEAST_NIL, AT_MOST_NIL, POSITIVE
from mdi_verify.core.proofs.symbolic.terms import ONE, PI, ZERO, Atom, Term, product, total
from mdi_verify.core.proofs.wording import factored, written

_MOST_MULTIPLE = 12


def factors(goal: Goal, signs: Any) -> Reduction:
    """`signs` has the signs of each factor."""
    coefficient, powers = factorise(goal.term)
    if len(checked(signs, list)) != len(powers):
        raise Inapplicable("the factors are not these")
    result, goals = sg.scaled(POSITIVE, coefficient), []
    for (atom, exponent), claimed in zip(powers.items(), signs, strict=True):
        claimed = one_of(claimed, range(1, 8))
        result = sg.of_product(result, sg.of_power(claimed, exponent))
        if not goal.region.shows(atom.term, claimed):
            goals.append(new_goal(atom.term, claimed, goal.region))
    if not sg.within(result, goal.allowed):
        raise Inapplicable("the signs of the factors do not settle it")
    return Reduction(
        lambda: f"the sides differ by {factored(goal.term)}; any factor not below has a clear sign",
        goals,
    )


def divide(goal: Goal, term: Any) -> Reduction:
    divisor = defined_term(goal, term)
    if not goal.region.shows(divisor, POSITIVE):
        raise Inapplicable("the divisor is not evidently positive")
    quotient = goal.term * algebra.inverse(divisor, goal.region)
    return Reduction(lambda: f"divide by {written(divisor)}", [goal.about(quotient)])


def sides(term: Term, region: Region, signs: int) -> tuple[Term, Term]:
    """A and B, both evidently with `signs`, such that `term` is A − B."""
    groups = by_transcendental_part(term, ("exp",))
    for summands in groups, list(term.summands()):
        right = -total(s for s in summands if region.shows(s, AT_MOST_NIL))
        if right and term + right and all(region.shows(s, signs) for s in (term + right, right)):
            return term + right, right
    raise Inapplicable("the sides are not evidently positive")


def logarithms(goal: Goal) -> Reduction:
    def in_logs(term: Term) -> Term:
        left, right = sides(term, goal.region, POSITIVE)
        return algebra.log(left, goal.region) - algebra.log(right, goal.region)

    where = goal.region
    for fact, signs in goal.region.facts.items():
        if len(fact) == 2 and any(atom.kind == "exp" for atom in fact.atoms):
            with contextlib.suppress(Inapplicable):
                where = where.assuming(in_logs(fact), signs)
    return Reduction(lambda: "take logarithms", [new_goal(in_logs(goal.term), goal.allowed, where)])


def exponentials(goal: Goal) -> Reduction:
    left = Term({m: c for m, c in goal.term.parts.items() if c > 0})
    difference = algebra.exp(left) - algebra.exp(left - goal.term)
    return Reduction(lambda: "take exponentials", [goal.about(difference)])


def squares(goal: Goal) -> Reduction:
    left = Term(
        {m: c for m, c in goal.term.parts.items() if any(e % 1 for a, e in m if a.variables)}
    )
    right = left - goal.term
    if goal.region.shows(left, AT_MOST_NIL):
        left, right = -right, -left
    if not (right and all(goal.region.shows(side, AT_LEAST_NIL) for side in (left, right))):
        left, right = sides(goal.term, goal.region, AT_LEAST_NIL)
    return Reduction(lambda: "square both sides", [goal.about(left * left - right * right)])


def _rewritten(goal: Goal, kinds: tuple[str, ...], rewrite: Callable[[Atom], Term]) -> Term:
    values = {atom: rewrite(atom) for atom in goal.term.atoms if atom.kind in kinds}
    return algebra.rebuilt(goal.term, goal.region, values)


def angles(goal: Goal) -> Reduction:
    """The addition formulas, down to one angle for each monomial, and cos² = 1 − sin²."""
    units: dict[Any, fmpq] = {}
    for atom in goal.term.atoms:
        for monomial, c in atom.argument.parts.items() if atom.kind in ("sin", "cos") else ():
            units[monomial] = units.get(monomial, fmpq()).gcd(c)

    def expanded(atom: Atom) -> Term:
        sine, cosine = ZERO, ONE
        for monomial, c in atom.argument.parts.items():
            unit = c if not any(a.variables for a, _ in monomial) else units[monomial]
            if abs(c / unit) > _MOST_MULTIPLE:
                raise Inapplicable("a multiple angle is too large")
            step = Term({monomial: unit if c * unit > 0 else -unit})
            s, k = algebra.sin(step, goal.region), algebra.cos(step, goal.region)
            for _ in range(int(abs(c / unit).p)):
                sine, cosine = sine * k + cosine * s, cosine * k - sine * s
        return sine if atom.kind == "sin" else cosine

    def without_squares(monomial: Any, coefficient: fmpq) -> Term:
        pairs = {a: e // 2 for a, e in monomial if a.kind == "cos" and 2 <= e <= 32}
        rest = product(coefficient, {a: e - 2 * pairs.get(a, 0) for a, e in monomial})
        squares = ((1 - Atom("sin", a.argument).term ** 2) ** n for a, n in pairs.items())
        return math.prod(squares, start=rest)

    term = cancelled(_rewritten(goal, ("sin", "cos"), expanded))
    return Reduction(
        lambda: "use the addition formulas and sin² + cos² = 1",
        [goal.about(total(without_squares(m, c) for m, c in term.parts.items()))],
    )


def duplication(goal: Goal, multiple: Any) -> Reduction:
    """Gauss: Γ(k·z) = (2π)^((1−k)/2) · k^(k·z − 1/2) · Π Γ(z + j/k), for j from 0 to k − 1."""
    k, region = one_of(multiple, range(2, 7)), goal.region

    def split(atom: Atom) -> Term:
        u = atom.argument
        if not u.variables or any((c / k).q != 1 for m, c in u.parts.items() if m):
            return atom.term
        pieces = (algebra.applied("lgamma", ((u + j) * fmpq(1, k),), region) for j in range(k))
        return (
            algebra.log(PI * 2, region) * fmpq(1 - k, 2)
            + algebra.log(ONE * k, region) * (u - HALF)
            + total(pieces)
        )

    return Reduction(
        lambda: f"use the multiplication formula for Γ({k}z)",
        [goal.about(_rewritten(goal, ("lgamma",), split))],
    )


def reflection(goal: Goal) -> Reduction:
    """Γ(z)·Γ(1 − z) = π/sin(πz), for 0 < z < 1."""
    region = goal.region
    for atom, other in itertools.permutations(
        [a for a in goal.term.atoms if a.kind == "lgamma"], 2
    ):
        z = atom.argument - 1
        if (atom.argument + other.argument).rational is not None and all(
            region.shows(side, POSITIVE) for side in (z, 1 - z)
        ):
            value = (
                algebra.log(PI * z, region)
                - algebra.log(algebra.sin(PI * z, region), region)
                - algebra.applied("lgamma", (1 - z,), region)
            )
            term = algebra.rebuilt(goal.term, region, {atom: value})
            return Reduction(lambda: "use the reflection formula for Γ", [goal.about(term)])
    raise Inapplicable("no two arguments of Γ add up to an integer")


def add(goal: Goal, term: Any) -> Reduction:
    part = defined_term(goal, term)
    if goal.allowed not in (POSITIVE, AT_LEAST_NIL):
        raise Inapplicable("not an inequality")
    return Reduction(
        lambda: "add the two inequalities below",
        [new_goal(part, AT_LEAST_NIL, goal.region), goal.about(goal.term - part)],
    )


def jensen(goal: Goal, weights: Any, bases: Any, exponent: Any) -> Reduction:
    """With W = Σ w, compare Σ w·u^r with W·(Σ w·u/W)^r: more for r < 0, and less for 0 < r < 1."""
    where, r = goal.region, Fraction(1, one_of(exponent, (-4, -3, -2, -1, 2, 3, 4)))
    ws, us = ([defined_term(goal, t) for t in checked(terms, list)] for terms in (weights, bases))
    if goal.allowed not in (POSITIVE, AT_LEAST_NIL) or len(ws) != len(us):
        raise Inapplicable("not an inequality, or not a weight for each base")
    if not (
        all(where.shows(w, AT_LEAST_NIL) for w in ws)
        and all(where.shows(u, AT_LEAST_NIL if r > 0 else POSITIVE) for u in us)
        and where.shows(total(ws), POSITIVE)
    ):
        raise Inapplicable("the weights and bases are not evidently positive")
    pairs = list(zip(ws, us, strict=True))
    mean = total(w * u for w, u in pairs) * algebra.inverse(total(ws), where)
    gap = total(w * algebra.power(u, r, where) for w, u in pairs)
    gap -= total(ws) * algebra.power(mean, r, where)
    return Reduction(
        lambda: (
            f"use Jensen's inequality for the power {r} of {', '.join(map(written, us))}, "
            f"with the weights {', '.join(map(written, ws))}"
        ),
        [goal.about(goal.term + gap if r > 0 else goal.term - gap)],
    )


def discriminant(goal: Goal, name: Any) -> Reduction:
    """A·x² + B·x + C ≥ 0 if A ≥ 0, C ≥ 0 and B² ≤ 4·A·C; and > 0 if also B² < 4·A·C."""
    x = Atom("variable", name=one_of(name, goal.variables))
    powers = [power for power in goal.term.powers if x.name in power[0].variables]
    if goal.allowed not in (POSITIVE, AT_LEAST_NIL) or not set(powers) <= {(x, 1), (x, 2)}:
        raise Inapplicable("not a quadratic inequality")
    c, b, a = (
        Term(
            {
                tuple(p for p in m if p[0] != x): c
                for m, c in goal.term.parts.items()
                if dict(m).get(x, 0) == k
            }
        )
        for k in range(3)
    )
    return Reduction(
        lambda: f"it is quadratic in {x.name}; check the outer coefficients and the discriminant",
        [
            *(new_goal(outer, AT_LEAST_NIL, goal.region) for outer in (a, c)),
            goal.about(a * c * 4 - b * b),
        ],
    )

"""Factoring and cancelling, by treating a term as a rational function of its atoms."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mpoly_ctx

from mdi_verify.core.proofs.budget import Inapplicable, remembered, spend
from mdi_verify.core.proofs.symbolic.terms import (
    Atom,
    Exponent,
    Monomial,
    Term,
    as_base,
    product,
    total,
)

Factors: TypeAlias = tuple[fmpq, Mapping[Atom, Exponent]]

# FLINT cannot be interrupted, so it sees only polynomials that it factors at once.
_MOST_DEGREE, _MOST_MONOMIALS, _MOST_ATOMS, _MOST_BITS = 48, 400, 14, 4000


def primitive(term: Term) -> tuple[fmpq, Term]:
    """`term` as a rational times a term with coprime integer coefficients, the last positive."""
    content = fmpq()
    for coefficient in term.parts.values():
        content = content.gcd(coefficient)
    if term and next(reversed(term.parts.values())) < 0:
        content = -content
    return (content, term) if content in (0, 1) else (content, term * (1 / content))


def factorise(term: Term) -> Factors:
    """A rational and powers of atoms whose product is `term`, wherever that is defined."""
    if len(term) <= 1:
        return next(((c, dict(m)) for m, c in term.parts.items()), (fmpq(), {}))
    return remembered(("factors", term), lambda: _factorise(term))


def _factorise(term: Term) -> Factors:
    powers: dict[Atom, Exponent] = {}
    # To multiply out a denominator may uncover others.
    for _ in range(8):
        common = _common_powers(term)
        if not common:
            break
        for atom, exponent in common.items():
            powers[atom] = powers.get(atom, 0) + exponent
        term = total(
            product(c, {**dict(m), **{a: dict(m).get(a, 0) - e for a, e in common.items()}})
            for m, c in term.parts.items()
        )
    if not term:
        return fmpq(), {}
    coefficient, irreducible = _irreducible(term)
    for factor, count in irreducible:
        content, factor = primitive(factor)
        if (opposite := Atom("group", -factor)) in powers:
            atom, content = opposite, -content
        else:
            atom = as_base(factor)
        coefficient *= content**count
        if factor.rational is None:
            powers[atom] = powers.get(atom, 0) + count
    whole = {a: int(e) if e.denominator == 1 else e for a, e in sorted(powers.items()) if e}
    return coefficient, whole


def _common_powers(term: Term) -> dict[Atom, Exponent]:
    monomials = [dict(m) for m in term.parts]
    atoms = dict.fromkeys(atom for m in monomials for atom in m)
    spend(len(atoms) * len(monomials))
    least = {atom: min(m.get(atom, 0) for m in monomials) for atom in atoms}
    return {atom: exponent for atom, exponent in least.items() if exponent}


def _irreducible(term: Term) -> tuple[fmpq, list[tuple[Term, int]]]:
    roots: dict[Atom, int] = {}
    for m in term.parts:
        for atom, exponent in m:
            roots[atom] = math.lcm(roots.get(atom, 1), exponent.denominator)
    atoms = sorted(roots)
    rows = {
        tuple(int(dict(m).get(a, 0) * roots[a]) for a in atoms): c for m, c in term.parts.items()
    }
    degree = max(map(sum, rows))
    if (
        not 1 < degree <= _MOST_DEGREE
        or len(rows) > _MOST_MONOMIALS
        or len(atoms) > _MOST_ATOMS
        or min(map(min, rows)) < 0
        or max(c.height_bits() for c in rows.values()) > _MOST_BITS
    ):
        return fmpq(1), [(term, 1)]
    spend(60 + len(rows) * (10 + degree * len(atoms)))
    coefficient, factors = ring(len(atoms)).from_dict(rows).factor()
    if len(factors) == 1 and factors[0][1] == 1:
        return fmpq(1), [(term, 1)]

    def restored(polynomial: Any) -> Term:
        return total(
            product(
                c, {a: Fraction(int(n), roots[a]) for a, n in zip(atoms, row, strict=True) if n}
            )
            for row, c in polynomial.terms()
        )

    return coefficient, [(restored(factor), int(count)) for factor, count in factors]


def ring(size: int) -> Any:
    return fmpq_mpoly_ctx.get(("x", size), "lex")


def is_zero(term: Term) -> bool:
    return not factorise(term)[0]


def _has_denominator(term: Term) -> bool:
    return any(atom.kind == "group" and e < 0 for m in term.parts for atom, e in m)


def cancelled(term: Term) -> Term:
    """`term` over a common denominator, in lowest terms."""
    return product(*factorise(term)) if _has_denominator(term) else term


def by_transcendental_part(term: Term, kinds: tuple[str, ...] | None = None) -> list[Term]:
    """`term` as a sum of rational functions times distinct products of other atoms.

    If `kinds` is given, only roots and atoms of those kinds count as other atoms.
    """
    groups: dict[Monomial, dict[Monomial, fmpq]] = {}
    for m, c in term.parts.items():
        special = tuple(
            (atom, e % 1 if atom.kind in ("variable", "group") else e)
            for atom, e in m
            if atom.variables
            and (
                e.denominator != 1
                or (atom.kind in kinds if kinds else atom.kind not in ("variable", "group"))
            )
        )
        groups.setdefault(special, {})[m] = c
    return [Term(parts) for parts in groups.values()]


def collected(term: Term) -> Term:
    """`term` with whatever cancels in each rational coefficient cancelled."""
    if not _has_denominator(term):
        return term
    try:
        return total(min(cancelled(g), g, key=len) for g in by_transcendental_part(term))
    except Inapplicable:
        return term


def partial_fractions(term: Term) -> Term:
    """`term` split over linear denominators, so that r/(r−1) and 1 + 1/(r−1) are one term."""
    if not _has_denominator(term):
        return term
    done, waiting = [], [s for g in by_transcendental_part(term) for s in cancelled(g).summands()]
    while waiting:
        summand = waiting.pop()
        if (simpler := _split_fraction(summand)) is None:
            done.append(summand)
        else:
            waiting += simpler.summands()
    return total(done)


def _split_fraction(summand: Term) -> Term | None:
    ((monomial, coefficient),) = summand.parts.items()
    lines = [(atom, e, line) for atom, e in monomial if type(e) is int and (line := _line(atom))]
    for first, exponent, (x, slope, offset) in lines:
        for second, other_exponent, (y, other_slope, other_offset) in lines:
            if x != y or first == second or first.kind != "group" or exponent > 0:
                continue
            # second = ratio·first + gap
            ratio = other_slope / slope
            gap = other_offset - ratio * offset
            powers = dict(monomial)
            raised = {**powers, first: exponent + 1}
            if other_exponent > 0:
                lower = {second: other_exponent - 1}
                return product(coefficient * ratio, raised | lower) + product(
                    coefficient * gap, powers | lower
                )
            if gap:
                higher = product(coefficient / gap, powers | {second: other_exponent + 1})
                return higher - product(coefficient * ratio / gap, raised)
    return None


def _line(atom: Atom) -> tuple[Atom, fmpq, fmpq] | None:
    """(x, a, b) if the atom is a·x + b for a variable x."""
    parts = atom.term.parts
    match [m for m in parts if m]:
        case [((x, 1),)] if x.kind == "variable":
            return x, parts[((x, 1),)], parts.get((), fmpq())
    return None

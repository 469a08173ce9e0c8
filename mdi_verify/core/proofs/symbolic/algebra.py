"""Functions of terms, simplified by what is evident on a region.

Each result is defined and correct at every point of the region at which the function that it
stands for has a value. None of this shows that the function does have a value.
"""

import functools
import math
from collections.abc import Mapping
from fractions import Fraction

from flint import fmpq

from mdi_verify.core.proofs.budget import Inapplicable, remembered
from mdi_verify.core.proofs.symbolic import signs as sg
from mdi_verify.core.proofs.symbolic.polynomials import (
    collected,
    factorise,
    partial_fractions,
    primitive,
)
from mdi_verify.core.proofs.symbolic.regions import Region
from mdi_verify.core.proofs.symbolic.signs import AT_LEAST_NIL, AT_MOST_NIL, NEGATIVE, NIL, POSITIVE
from mdi_verify.core.proofs.symbolic.terms import (
    ONE,
    PI,
    ZERO,
    Atom,
    Exponent,
    Term,
    as_base,
    as_exponent,
    as_rational,
    as_term,
    atom_log,
    product,
    rational_log,
    rational_power,
    total,
)

HALF = Fraction(1, 2)
_LONGEST_RECURRENCE, _LONGEST_NUMERIC_RECURRENCE = 12, 300
_PI_MONOMIAL = next(iter(PI.parts))


def _oriented(
    term: Term, region: Region, sums_only: bool = False
) -> tuple[fmpq, dict[Atom, Exponent]]:
    """The factors of `term`, each turned to be positive if its sign is evident."""
    coefficient, powers = factorise(term)
    turned: dict[Atom, Exponent] = {}
    for atom, exponent in powers.items():
        may_turn = type(exponent) is int and (atom.kind == "group" or not sums_only)
        if may_turn and region.shows(atom.term, AT_MOST_NIL):
            atom, coefficient = as_base(-atom.term), -coefficient if exponent % 2 else coefficient
        turned[atom] = turned.get(atom, 0) + exponent
    return coefficient, turned


def inverse(term: Term, region: Region) -> Term:
    return power(term, -1, region)


def power(base: Term, exponent: Exponent, region: Region) -> Term:
    if exponent.denominator == 1 and (exponent >= 0 or len(base) == 1):
        return base ** int(exponent)
    coefficient, powers = _oriented(base, region, sums_only=exponent.denominator == 1)
    if not coefficient and exponent > 0:
        return ZERO
    if exponent.denominator == 1 or not coefficient:
        raised = product(fmpq(1), {atom: e * exponent for atom, e in powers.items()})
        return raised * rational_power(coefficient, exponent)
    # √(x·y) is √x·√y only if neither can be negative, even where the other is zero.
    split = _not_negative(powers, region)
    if len(split) < len(powers) or coefficient < 0:
        split = {atom: size for atom, size in split.items() if region.shows(size.term, POSITIVE)}
    rest = product(
        fmpq(1 if coefficient > 0 else -1), {a: e for a, e in powers.items() if a not in split}
    )
    result = rational_power(abs(coefficient), exponent)
    for atom, size in split.items():
        result *= product(fmpq(1), {size: powers[atom] * exponent})
    if (value := rest.rational) is not None:
        return result * rational_power(value, exponent)
    return result * product(fmpq(1), {as_base(rest): exponent})


def _not_negative(powers: Mapping[Atom, Exponent], region: Region) -> dict[Atom, Atom]:
    """For each factor that cannot be negative, the absolute value of its base."""
    sizes = {}
    for atom, exponent in powers.items():
        if exponent.denominator != 1 or region.shows(atom.term, AT_LEAST_NIL):
            sizes[atom] = atom
        elif exponent % 2 == 0:
            sizes[atom] = Atom("abs", atom.term)
    return sizes


def log(term: Term, region: Region) -> Term:
    coefficient, powers = _oriented(term, region)
    split = _not_negative(powers, region)
    rest = product(
        fmpq(1 if coefficient > 0 else -1), {a: e for a, e in powers.items() if a not in split}
    )
    if not coefficient or rest == -ONE:
        raise Inapplicable("the logarithm of a number that is not positive")
    logs = [atom_log(size) * as_rational(powers[atom]) for atom, size in split.items()]
    return total(
        [rational_log(coefficient), *logs, ZERO if rest == ONE else Atom("log", rest).term]
    )


def exp(term: Term) -> Term:
    result = ONE
    for monomial, coefficient in partial_fractions(term).parts.items():
        unit = Term({monomial: fmpq(1)})
        is_log = unit.atom is not None and unit.atom.kind == "log"
        base = as_base(unit.atom.argument) if unit.atom and is_log else Atom("exp", unit)
        if coefficient.height_bits() > 256:
            result *= Atom("exp", unit * coefficient).term
        else:
            result *= product(fmpq(1), {base: as_exponent(coefficient)})
    return result


def general_power(base: Term, exponent: Term, region: Region) -> Term:
    """0⁰ is 1, and a negative base has only integer powers."""
    if (value := exponent.rational) is not None:
        return power(base, as_exponent(value), region)
    signs = region.signs(base)
    if signs == POSITIVE:
        return exp(exponent * log(base, region))
    if signs == NEGATIVE:
        return Atom("pow", -ONE, exponent).term * exp(exponent * log(-base, region))
    if region.signs(exponent) == NIL:
        return ONE
    if signs == NIL and not region.signs(exponent) & NIL:
        return ZERO
    return Atom("pow", ZERO if signs == NIL else base, exponent).term


def absolute(term: Term, region: Region) -> Term:
    signs = region.signs(term)
    if sg.within(signs, AT_LEAST_NIL) or sg.within(signs, AT_MOST_NIL):
        return term if signs & POSITIVE else -term if signs & NEGATIVE else ZERO
    coefficient, powers = _oriented(term, region)
    sizes = _not_negative(powers, region)
    result = as_term(abs(coefficient))
    for atom, exponent in powers.items():
        size = atom if atom in sizes else Atom("abs", primitive(atom.term)[1])
        scale = ONE if atom in sizes else rational_power(abs(primitive(atom.term)[0]), exponent)
        result *= product(fmpq(1), {size: exponent}) * scale
    return result


def _leads_negative(term: Term, region: Region) -> bool:
    """Which of u and −u to put into an odd or even function."""
    signs = region.signs(term)
    if sg.within(signs, AT_LEAST_NIL) or sg.within(signs, AT_MOST_NIL):
        return bool(signs & NEGATIVE)
    return bool(primitive(term)[0] < 0)


def sin(angle: Term, region: Region) -> Term:
    turns = angle.parts.get(_PI_MONOMIAL, fmpq())
    rest = angle - PI * turns
    if rest and _leads_negative(rest, region):
        return -sin(-angle, region)
    quarters = int((2 * turns).floor())
    turns -= fmpq(quarters, 2)
    sign, is_cosine = (-1 if quarters % 4 >= 2 else 1), quarters % 2 == 1
    squares = {
        fmpq(0): fmpq(0),
        fmpq(1, 6): fmpq(1, 4),
        fmpq(1, 4): fmpq(1, 2),
        fmpq(1, 3): fmpq(3, 4),
    }
    if not rest and turns in squares:
        return (
            power(as_term(1 - squares[turns] if is_cosine else squares[turns]), HALF, region) * sign
        )
    return Atom("cos" if is_cosine else "sin", rest + PI * turns).term * sign


def cos(angle: Term, region: Region) -> Term:
    return sin(angle + PI * HALF, region)


def _odd(kind: str, term: Term, region: Region) -> Term:
    """atan or asin."""
    if _leads_negative(term, region):
        return -_odd(kind, -term, region)
    square = (term * term).rational if len(term) <= 1 and not term.variables else None
    if square is not None and region.shows(term, AT_LEAST_NIL):
        square = square / (1 + square) if kind == "atan" else square
        if 4 * square in (0, 1, 2, 3, 4):
            return PI * fmpq([0, 2, 3, 4, 6][int(4 * square)], 12)
    return Atom(kind, term).term


def erfc(term: Term, region: Region) -> Term:
    if _leads_negative(term, region):
        return 2 - Atom("erfc", -term).term
    return Atom("erfc", term).term if term else ONE


def _gamma_like(kind: str, arguments: tuple[Term, ...], region: Region) -> Term:
    """ln Γ, ψ or ζ(s, ·) at a positive argument, whose constant is moved into [1, 2)."""
    *order, term = arguments
    shift = int(term.parts.get((), fmpq()).floor()) - 1
    longest = _LONGEST_RECURRENCE if term.rational is None else _LONGEST_NUMERIC_RECURRENCE
    if abs(shift) > longest:
        shift = 0
    while shift > 0 and not region.shows(term - shift, POSITIVE):
        shift -= 1
    start = term - shift

    def step(at: Term) -> Term:
        if kind == "zeta":
            return -general_power(at, -order[0], region)
        return log(at, region) if kind == "lgamma" else inverse(at, region)

    steps = total(step(start + k) for k in range(min(shift, 0), max(shift, 0)))
    value = Atom(kind, *order, start).term
    if kind == "lgamma" and start.rational in (1, fmpq(3, 2)):
        value = ZERO if start == ONE else log(PI * fmpq(1, 4), region) * HALF
    elif kind == "zeta" and start == ONE and order[0].rational == 2:
        value = PI * PI * fmpq(1, 6)
    return value + steps * (1 if shift > 0 else -1)


def applied(kind: str, arguments: tuple[Term, ...], region: Region) -> Term:
    """The function that an atom of `kind` stands for."""

    def compute() -> Term:
        if kind in ("lgamma", "digamma", "zeta"):
            return _gamma_like(kind, arguments, region)
        if kind in ("atan", "asin"):
            return _odd(kind, arguments[0], region)
        if kind == "pow":
            return general_power(arguments[0], arguments[1], region)
        if kind in ("exp", "group", "pi"):
            return PI if kind == "pi" else exp(arguments[0]) if kind == "exp" else arguments[0]
        functions = {"log": log, "abs": absolute, "sin": sin, "cos": cos, "erfc": erfc}
        return functions[kind](arguments[0], region)

    return remembered((kind, arguments, region), compute)


def rebuilt(term: Term, region: Region, values: Mapping[Atom, Term] | None = None) -> Term:
    """`term`, simplified on `region`, with atoms replaced by terms that equal them there."""

    @functools.cache
    def of_power(atom: Atom, exponent: Exponent) -> Term:
        if values and atom in values:
            return power(values[atom], exponent, region)
        if atom.kind == "variable" or not atom.variables:
            return product(fmpq(1), {atom: exponent})
        arguments = tuple(map(of_term, atom.arguments))
        if atom.kind == "exp":
            return exp(arguments[0] * exponent)
        return power(applied(atom.kind, arguments, region), exponent, region)

    def of_monomial(powers: tuple[tuple[Atom, Exponent], ...], coefficient: fmpq) -> Term:
        return math.prod((of_power(*p) for p in powers), start=as_term(coefficient))

    def of_term(inner: Term) -> Term:
        if all(not atom.arguments and not (values and atom in values) for atom in inner.atoms):
            return inner
        return collected(total(of_monomial(m, c) for m, c in inner.parts.items()))

    return of_term(term)


def substituted(term: Term, name: str, value: Term, region: Region) -> Term:
    return rebuilt(term, region, {Atom("variable", name=name): value})

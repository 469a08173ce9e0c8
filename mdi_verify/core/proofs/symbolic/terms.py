"""The prover's normal form: a sum of rational multiples of products of powers of atoms.

A term is *defined* at a point if each atom is, the base of each negative power is not zero, and
the base of each fractional power is not negative. Arithmetic here gives a term that is defined,
and has the right value, wherever its operands are defined.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import TypeAlias

from flint import fmpq, fmpz

from mdi_verify.core.proofs.budget import Inapplicable, spend

Exponent: TypeAlias = int | Fraction
Monomial: TypeAlias = "tuple[tuple[Atom, Exponent], ...]"
Operand: TypeAlias = "Term | int | Fraction | fmpq"

_LONGEST_ATOM = 20_000
_MOST_MONOMIALS = 3000
_MOST_EXPANDED = 500
_MOST_BITS = 1 << 14
_SMALL_PRIME_BITS = 10


class Atom(str):
    """A variable, π, or a function of terms. Its text identifies it and fixes its order.

    The kind "group" is its one argument, bracketed so that it can be raised to a power. "pow" is a
    power whose base may be zero or negative, and "zeta" is Hurwitz's ζ(s, u) for an integer s ≥ 2.
    """

    kind: str
    arguments: tuple[Term, ...]
    name: str
    variables: frozenset[str]

    def __new__(cls, kind: str, *arguments: Term, name: str = "") -> Atom:
        inside = ",".join(argument.text for argument in arguments)
        atom = super().__new__(cls, f"!{name!r}" if kind == "variable" else f"{kind}({inside})")
        if len(atom) > _LONGEST_ATOM:
            raise Inapplicable("a term is too large")
        spend(10 + len(atom) / 20)
        atom.kind, atom.arguments, atom.name = kind, arguments, name
        own = [name] if kind == "variable" else []
        atom.variables = frozenset(own).union(*(a.variables for a in arguments))
        return atom

    @property
    def argument(self) -> Term:
        return self.arguments[-1]

    @functools.cached_property
    def term(self) -> Term:
        return self.argument if self.kind == "group" else Term({((self, 1),): fmpq(1)})


class Term:
    def __init__(self, parts: Mapping[Monomial, fmpq]) -> None:
        spend(3 + 2 * len(parts))
        if len(parts) > _MOST_MONOMIALS:
            raise Inapplicable("a term is too large")
        self.parts = {m: c for m, c in sorted(parts.items()) if c}
        self._hash: int | None = None

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash((*self.parts, self.parts.get((), fmpq()).p))
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Term) and self.parts == other.parts

    def __bool__(self) -> bool:
        return bool(self.parts)

    def __len__(self) -> int:
        return len(self.parts)

    def __repr__(self) -> str:
        return self.text

    @functools.cached_property
    def text(self) -> str:
        return "+".join(
            str(c) + "".join(f"*{atom}^{e}" for atom, e in m) for m, c in self.parts.items()
        )

    @functools.cached_property
    def variables(self) -> frozenset[str]:
        return frozenset().union(*(atom.variables for m in self.parts for atom, _ in m))

    @functools.cached_property
    def powers(self) -> list[tuple[Atom, Exponent]]:
        """Each power of an atom that occurs at any depth, inner ones first."""
        outer = dict.fromkeys(power for m in self.parts for power in m)
        inner = (p for atom, _ in outer for argument in atom.arguments for p in argument.powers)
        return list(dict.fromkeys([*inner, *outer]))

    @functools.cached_property
    def atoms(self) -> list[Atom]:
        return list(dict.fromkeys(atom for atom, _ in self.powers))

    @property
    def rational(self) -> fmpq | None:
        """The value, if it is a rational number."""
        return None if any(self.parts) else self.parts.get((), fmpq())

    @property
    def atom(self) -> Atom | None:
        """The atom that this term is, if it is one."""
        match list(self.parts.items()):
            case [(((atom, 1),), coefficient)] if coefficient == 1:
                return atom
        return None

    def summands(self) -> Iterator[Term]:
        return (Term({m: c}) for m, c in self.parts.items())

    def __add__(self, other: Operand) -> Term:
        return total((self, as_term(other)))

    def __neg__(self) -> Term:
        return self * -1

    def __sub__(self, other: Operand) -> Term:
        return self + -as_term(other)

    def __rsub__(self, other: Operand) -> Term:
        return -self + other

    def __mul__(self, other: Operand) -> Term:
        if not isinstance(other, Term):
            factor = as_rational(other)
            return Term({m: c * factor for m, c in self.parts.items()})
        spend(6 * len(self) * len(other))
        parts: dict[Monomial, fmpq] = {}
        for left, a in self.parts.items():
            for right, b in other.parts.items():
                if (c := a * b).height_bits() > 2 * _MOST_BITS:
                    raise Inapplicable("a number is too large")
                if not (left and right):
                    parts[left or right] = parts.get(left or right, 0) + c
                    continue
                powers = dict(left)
                for atom, exponent in right:
                    powers[atom] = powers[atom] + exponent if atom in powers else exponent
                for m, d in _settled(c, powers):
                    parts[m] = parts.get(m, 0) + d
        return Term(parts)

    __radd__ = __add__
    __rmul__ = __mul__

    def __pow__(self, exponent: int) -> Term:
        """An integer power; a negative one only of a single monomial."""
        if len(self) == 1:
            ((m, c),) = self.parts.items()
            scaled = product(fmpq(1), {atom: e * exponent for atom, e in m})
            return scaled * rational_power(c, exponent)
        if exponent < 0:
            raise Inapplicable("a divisor is zero")
        return product(fmpq(1), {Atom("group", self): exponent}) if self or not exponent else self


def as_rational(value: int | Fraction | fmpq) -> fmpq:
    return fmpq(value.numerator, value.denominator) if isinstance(value, Fraction) else fmpq(value)


def as_exponent(value: fmpq) -> Exponent:
    return int(value.p) if value.q == 1 else Fraction(int(value.p), int(value.q))


def size(exponent: Exponent) -> Exponent:
    return -exponent if exponent < 0 else exponent


def as_term(value: Operand) -> Term:
    return value if isinstance(value, Term) else Term({(): as_rational(value)})


def variable(name: str) -> Term:
    return Atom("variable", name=name).term


def total(terms: Iterable[Term]) -> Term:
    parts: dict[Monomial, fmpq] = {}
    for term in terms:
        for m, c in term.parts.items():
            parts[m] = parts[m] + c if m in parts else c
    return Term(parts)


def product(coefficient: fmpq, powers: Mapping[Atom, Exponent]) -> Term:
    return Term(dict(_settled(coefficient, powers)))


def as_base(term: Term) -> Atom:
    """An atom with the value of `term`."""
    return term.atom or Atom("group", term)


def _settled(coefficient: fmpq, powers: Mapping[Atom, Exponent]) -> Iterable[tuple[Monomial, fmpq]]:
    """A product, with whole powers of groups multiplied out unless they are too large."""
    spend(2 * len(powers))
    kept, expanded = [], []
    for atom, exponent in powers.items():
        if atom.kind == "group" and _expands(atom.argument, whole := math.floor(exponent)):
            exponent -= whole
            if (value := atom.argument.rational) is not None:
                coefficient = coefficient * value**whole
            else:
                expanded += [atom.argument] * whole
        elif atom.kind == "abs" and exponent >= 2:
            expanded.append(atom.argument ** (2 * (exponent // 2)))
            exponent %= 2
        if type(exponent) is not int:
            spend(6)
            if exponent.denominator.bit_length() > 256:
                raise Inapplicable("an exponent is too large")
            exponent = exponent.numerator if exponent.denominator == 1 else exponent
        if exponent:
            kept.append((atom, exponent))
    if not expanded:
        return [(tuple(sorted(kept)), coefficient)]
    start = Term({tuple(sorted(kept)): coefficient})
    return functools.reduce(Term.__mul__, expanded, start).parts.items()


def _expands(base: Term, exponent: int) -> bool:
    if (value := base.rational) is not None:
        return bool(exponent and value and abs(exponent) * value.height_bits() <= _MOST_BITS)
    return exponent == 1 or (
        1 < exponent <= 32 and math.comb(len(base) + exponent - 1, exponent) <= _MOST_EXPANDED
    )


def _prime_powers(value: fmpq) -> dict[Atom, int]:
    """|value| as a product of small primes and at most two other integers."""
    spend(30 + value.height_bits())
    return {
        Atom("group", as_term(fmpq(prime))): sign * int(count)
        for whole, sign in ((abs(value.p), 1), (value.q, -1))
        for prime, count in _factors(whole)
    }


def _factors(whole: fmpz) -> list[tuple[fmpz, int]]:
    found = []
    for prime in _PRIMES:
        if whole == 1:
            break
        count = 0
        while whole % prime == 0:
            whole, count = whole // prime, count + 1
        if count:
            found.append((fmpz(prime), count))
    if whole != 1:
        found.append((whole.isqrt(), 2) if whole.is_square() else (whole, 1))
    return found


def rational_power(value: fmpq, exponent: Exponent) -> Term:
    """A power of a rational that is not zero, and is positive if the exponent is fractional."""
    if not value or (value < 0 and exponent.denominator != 1):
        raise Inapplicable("a power is undefined")
    if abs(exponent.numerator).bit_length() > _MOST_BITS:
        raise Inapplicable("an exponent is too large")
    if exponent.denominator == 1 and abs(exponent) * value.height_bits() <= _MOST_BITS:
        return as_term(value ** int(exponent))
    sign = fmpq(-1 if value < 0 and exponent % 2 else 1)
    return product(sign, {prime: n * exponent for prime, n in _prime_powers(value).items()})


def rational_log(value: fmpq) -> Term:
    """ln |value|, as a sum over primes so that ln 4 and 2·ln 2 are one term."""
    return total(Atom("log", prime.term).term * n for prime, n in _prime_powers(value).items())


def atom_log(atom: Atom) -> Term:
    """The logarithm of an atom that is positive."""
    if atom.kind == "exp":
        return atom.argument
    value = atom.term.rational
    return Atom("log", atom.term).term if value is None else rational_log(value)


_PRIMES = [n for n in range(2, 1 << _SMALL_PRIME_BITS) if fmpz(n).is_prime()]
ZERO, ONE = as_term(0), as_term(1)
PI = Atom("pi").term

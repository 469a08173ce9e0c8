"""Laws on 0, 1, 2, …, among them the sum of copies of a lattice law."""

from __future__ import annotations

import functools
import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import Any

import mpmath
import numpy as np
from flint import arb, arb_poly, fmpq, fmpq_poly

from mdi_verify.numbers import INFINITY, Enclosure, between, enclose, precision
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.enclosure import from_ball, tight
from mdi_verify.numbers.working import cached, working
from mdi_verify.probability.discrete.finite import FiniteLaw
from mdi_verify.probability.law import Floats, Law, Size
from mdi_verify.probability.numerics.balls import Ball

Factor = tuple[tuple[Enclosure, ...], int]

MOST_ATOMS = 3000
_EXACT_BITS = 2000
_MOST_MPMATH_ATOMS = 400


class IntegerLaw(Law):
    largest: Any  # an int, or None if there is no largest value

    @abstractmethod
    def mass(self, k: int) -> Enclosure:
        """P(X = k), for 0 ≤ k ≤ largest."""

    @abstractmethod
    def at_least(self, k: int) -> Enclosure:
        """P(X ≥ k), for 0 < k ≤ largest."""

    @abstractmethod
    def at_most(self, k: int) -> Enclosure:
        """P(X ≤ k), for 0 ≤ k < largest."""

    def support(self) -> tuple[Enclosure, Enclosure]:
        return enclose(0), INFINITY if self.largest is None else enclose(self.largest)

    def _probability(self, relation: str, t: Enclosure) -> Enclosure:
        top = self.support()[1]
        t = fn.clamp(t, -1, top + 1)
        if relation == "!=":
            return 1 - self._probability("==", t)
        if relation == "==":
            first, last = (
                max(int(fn.ceiling(t).lower), 0),
                int(fn.minimum(fn.floor(t).upper, top)),
            )
            if first != last:
                return between(0, int(first < last))
            return self.mass(first) if t.is_exact else between(0, self.mass(first))
        nearest = fn.ceiling(t) if relation in (">=", "<") else fn.floor(t)
        k = nearest + {">": 1, "<": -1}.get(relation, 0)
        upper = ">" in relation
        if k.is_exact:
            return self._tail(int(k), upper)
        least, most = (k.upper, k.lower) if upper else (k.lower, k.upper)
        return between(self._tail(int(least), upper), self._tail(int(most), upper))

    def _tail(self, k: int, upper: bool) -> Enclosure:
        top = math.inf if self.largest is None else self.largest
        if upper:
            return self.at_least(k) if 0 < k <= top else enclose(int(k <= 0))
        return self.at_most(k) if 0 <= k < top else enclose(int(k >= 0))

    def _moment(self, p: Enclosure) -> Enclosure:
        return self.as_finite().moment(p)

    def _psi(self, alpha: Enclosure) -> Enclosure:
        return self.as_finite().psi(alpha)


@dataclass(frozen=True)
class LatticeSum(IntegerLaw):
    """The sum, for each (masses, n), of n copies of what is k with probability masses[k]."""

    factors: tuple[Factor, ...]
    largest: int

    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        return self.as_finite().sample(generator, size)

    def as_finite(self) -> FiniteLaw:
        return FiniteLaw(range(self.largest + 1), map(_enclosed, _masses(self.factors)))

    def _between(self, first: int, last: int) -> Enclosure:
        terms = _masses(self.factors)[first : last + 1]
        return _enclosed(sum(terms[1:], terms[0]))

    def mass(self, k: int) -> Enclosure:
        return self._between(k, k)

    def at_least(self, k: int) -> Enclosure:
        return self._between(k, self.largest)

    def at_most(self, k: int) -> Enclosure:
        return self._between(0, k)


def _enclosed(mass: Ball) -> Enclosure:
    if isinstance(mass, fmpq):
        return tight(mass)
    return enclose(0) if mass == 0 else from_ball(mass)


@cached
def _masses(factors: tuple[Factor, ...]) -> list[Ball]:
    """The coefficients of Π(Σ masses[k]·z^k)^n: rationals while they are short, else balls."""
    if all(mass.is_exact for masses, _ in factors for mass in masses):
        exact = [(fmpq_poly([mass._low for mass in masses]), n) for masses, n in factors]
        if sum(n * factor.denom().bit_length() for factor, n in exact) <= _EXACT_BITS:
            return _expanded(exact)
    rounded = [([mass.as_ball() for mass in masses], n) for masses, n in factors]
    if working.engine == "arb":
        return _expanded([(arb_poly(factor), n) for factor, n in rounded])
    if sum(n * len(factor) for factor, n in rounded) > _MOST_MPMATH_ATOMS:
        # mpmath has no fast product of polynomials, so this one step borrows Arb's.
        with precision(working.bits, "arb"):
            found = _expanded([(arb_poly(list(map(_as_arb, factor))), n) for factor, n in rounded])
        return [mpmath.mpf(tuple(map(int, mass.mid().man_exp()))) for mass in found]
    return functools.reduce(_product, (_power(factor, n) for factor, n in rounded))


def _expanded(factors: list[tuple[Any, int]]) -> list[Ball]:
    """Multiplying in pairs keeps the two sides of each product equally long."""
    powers = [factor**n for factor, n in factors]
    while len(powers) > 1:
        powers = [math.prod(powers[i : i + 2]) for i in range(0, len(powers), 2)]
    return list(powers[0].coeffs())


def _power(factor: list[Ball], n: int) -> list[Ball]:
    result = factor
    for bit in f"{n:b}"[1:]:
        result = _product(result, result)
        result = _product(result, factor) if bit == "1" else result
    return result


def _as_arb(value: mpmath.mpf) -> arb:
    return arb(tuple(map(int, value.man_exp)))


def _product(long: list[Ball], short: list[Ball]) -> list[Ball]:
    return [
        mpmath.fdot(
            (short[j], long[k - j])
            for j in range(max(k - len(long) + 1, 0), min(k + 1, len(short)))
        )
        for k in range(len(long) + len(short) - 1)
    ]

"""The sum of very many copies of a variable on the integers.

Its masses are convolved in fixed point, always rounding down, and those that round to 0 are
dropped. What is then missing from a total of 1 bounds every error at once.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np
from flint import fmpz_poly

from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics.work import spend
from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import Enclosure, between, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.working import cached, working
from mdi_verify.probability import FiniteLaw, Law
from mdi_verify.probability.discrete.integer_laws import MOST_ATOMS, IntegerLaw
from mdi_verify.probability.law import Floats, Size

_LONGEST_WINDOW = 60_000


def sum_of_copies(values: Sequence[Enclosure], weights: Sequence[Enclosure], copies: int) -> Law:
    """The library's law where it can list the atoms, or has a binomial count."""
    library = FiniteLaw(values, weights).sum_of(copies)
    if not all(value.is_exact for value in values) or len(distinct := set(values)) < 3:
        return library
    least = min(distinct)
    gaps = [(value - least).as_fraction() for value in values]
    step = Fraction(
        math.gcd(*(gap.numerator for gap in gaps)), math.lcm(*(gap.denominator for gap in gaps))
    )
    places = tuple(int(gap / step) for gap in gaps)
    ways = math.comb(min(copies, MOST_ATOMS) + len(distinct) - 1, len(distinct) - 1)
    if min(ways, copies * max(places)) < MOST_ATOMS:
        return library
    return WindowedSum(places, tuple(weights), copies) * step + copies * least


class WindowedSum(IntegerLaw):
    def __init__(
        self, places: tuple[int, ...], weights: tuple[Enclosure, ...], copies: int
    ) -> None:
        self._terms = places, weights, copies
        self.largest = max(places) * copies
        self._moments = FiniteLaw(places, weights).sum_of(copies)

    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        return self._moments.sample(generator, size)

    def mean(self) -> Enclosure:
        return self._moments.mean()

    def variance(self) -> Enclosure:
        return self._moments.variance()

    def _raw_moment(self, k: int) -> Enclosure:
        return self._moments.raw_moment(k)

    def _mgf(self, s: Enclosure) -> Enclosure:
        return self._moments.mgf(s)

    def _between(self, first: int, last: int) -> Enclosure:
        start, masses, unit = _window(*self._terms)
        least = sum(masses[max(first - start, 0) : max(last + 1 - start, 0)])
        return between(Fraction(least, unit), Fraction(least + unit - sum(masses), unit))

    def mass(self, k: int) -> Enclosure:
        return self._between(k, k)

    def at_least(self, k: int) -> Enclosure:
        return self._between(k, self.largest)

    def at_most(self, k: int) -> Enclosure:
        return self._between(0, k)

    def mean_of(self, function: Callable[[Enclosure], Enclosure], bounds: Enclosure) -> Enclosure:
        """`bounds` holds every value of the function."""
        start, masses, unit = _window(*self._terms)
        kept = [(start + k, mass) for k, mass in enumerate(masses) if mass << 72 > unit]
        spend(6 * len(kept))
        missing = enclose(unit - sum(mass for _, mass in kept))
        return (fm.total(function(enclose(k)) * mass for k, mass in kept) + missing * bounds) / unit


@cached
def _window(
    places: tuple[int, ...], weights: tuple[Enclosure, ...], copies: int
) -> tuple[int, list[int], int]:
    """The first value kept, the masses from there on, and the number that stands for 1."""
    bits = min(working.bits // 2, 256) + copies.bit_length() + 16
    spread = float(FiniteLaw(places, weights).variance() * copies)
    if not max(places) + 2 * math.sqrt(1.4 * bits * spread) < _LONGEST_WINDOW:
        raise OutOfReach("a sum has too many likely values")
    single = [0] * (max(places) + 1)
    for place, weight in zip(places, weights, strict=True):
        single[place] += max(int(fn.floor(weight * 2**bits).lower), 0)
    start, masses = 0, single
    for bit in f"{copies:b}"[1:]:
        start, power, shift = 2 * start, fmpz_poly(masses) ** 2, bits
        if bit == "1":
            power, shift = power * fmpz_poly(single), 2 * bits
        masses = [int(mass) >> shift for mass in power.coeffs()]
        used = [place for place, mass in enumerate(masses) if mass]
        if (length := used[-1] - used[0]) > _LONGEST_WINDOW:
            raise OutOfReach("a sum has too many likely values")
        spend(length // 2)
        start, masses = start + used[0], masses[used[0] : used[-1] + 1]
    return start, masses, 1 << bits

"""The Poisson, negative binomial and hypergeometric laws."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from mdi_verify.errors import Imprecise, OutOfReach
from mdi_verify.numbers import INFINITY, Enclosure, compare, enclose, precision
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.working import cached, working
from mdi_verify.probability.discrete.finite import FiniteLaw
from mdi_verify.probability.discrete.integer_laws import MOST_ATOMS
from mdi_verify.probability.discrete.log_concave import LogConcaveLaw, Summand
from mdi_verify.probability.law import Floats, Law, Size
from mdi_verify.probability.numerics import incomplete

_EXACT_TERMS = 64
# NumPy draws counts as 64-bit integers, and from an urn of fewer than 10⁹ of each kind.
_LARGEST_DRAWN_COUNT, _LARGEST_DRAWN_URN = 1e17, 10**9


@dataclass(frozen=True, repr=False)
class Poisson(LogConcaveLaw):
    rate: Enclosure
    largest = None

    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        return _poisson_draws(generator, np.full(size, float(self.rate)))

    def mean(self) -> Enclosure:
        return self.rate

    def variance(self) -> Enclosure:
        return self.rate

    def falling_moment(self, j: int) -> Enclosure:
        return self.rate**j

    def ratio(self, k: int) -> Enclosure:
        return self.rate / (k + 1)

    def mass(self, k: int) -> Enclosure:
        with self.extra_bits(k):
            return fn.exp(k * fn.log(self.rate) - self.rate - fn.log_gamma(k + 1))

    def _far_side(self, k: int, direction: int) -> Enclosure:
        # The k-th point of a Poisson process comes at a time with the gamma law.
        try:
            return incomplete.gamma_tail(enclose(k + (direction < 0)), self.rate, direction < 0)
        except (OutOfReach, Imprecise):
            return super()._far_side(k, direction)

    def _mgf(self, s: Enclosure) -> Enclosure:
        return fn.exp(self.rate * fn.expm1(s))

    def _sum_of(self, n: int) -> Law:
        return Poisson(n * self.rate)

    def __repr__(self) -> str:
        return f"poisson({self.rate})"


@dataclass(frozen=True, repr=False)
class NegativeBinomial(LogConcaveLaw):
    """The failures that come before this many `successes`, when each trial has this `chance`."""

    successes: int
    chance: Enclosure
    largest = None

    @property
    def odds(self) -> Enclosure:
        return (1 - self.chance) / self.chance

    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        shape = float(enclose(self.successes))
        return _poisson_draws(generator, generator.gamma(shape, float(self.odds), size))

    def mean(self) -> Enclosure:
        return self.successes * self.odds

    def variance(self) -> Enclosure:
        return self.mean() / self.chance

    def falling_moment(self, j: int) -> Enclosure:
        return math.perm(self.successes + j - 1, j) * self.odds**j

    def ratio(self, k: int) -> Enclosure:
        return (1 - self.chance) * (k + self.successes) / (k + 1)

    def mass(self, k: int) -> Enclosure:
        r = self.successes
        with self.extra_bits(k + r):
            return _ways(k + r - 1, k) * self.chance**r * self._run(k)

    def _run(self, k: int) -> Enclosure:
        """The chance of k failures in a row."""
        return (1 - self.chance) ** k if k <= _EXACT_TERMS else fn.exp(k * fn.log1p(-self.chance))

    def _far_side(self, k: int, direction: int) -> Enclosure:
        if self.successes > 1:
            return super()._far_side(k, direction)
        with self.extra_bits(k):
            return self._run(k) if direction > 0 else 1 - self._run(k + 1)

    def _mgf(self, s: Enclosure) -> Enclosure:
        excess = self.odds * fn.expm1(s)
        return INFINITY if excess >= 1 else fn.exp(-self.successes * fn.log1p(-excess))

    def _sum_of(self, n: int) -> Law:
        return NegativeBinomial(n * self.successes, self.chance)

    def __repr__(self) -> str:
        failures = f"(geometric({self.chance}) - 1)"
        return failures if self.successes == 1 else f"{failures}.sum_of({self.successes})"


@dataclass(frozen=True, repr=False)
class Hypergeometric(LogConcaveLaw):
    """The marked items among `largest` drawn ones; largest ≤ marked ≤ population − largest."""

    population: int
    marked: int
    largest: int

    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        others = self.population - self.marked
        if max(self.marked, others) >= _LARGEST_DRAWN_URN:
            return self.as_finite().sample(generator, size)
        return np.asarray(generator.hypergeometric(self.marked, others, self.largest, size), float)

    def mean(self) -> Enclosure:
        return self.falling_moment(1)

    def variance(self) -> Enclosure:
        N = self.population
        return self.mean() * (N - self.marked) * (N - self.largest) / (N * (N - 1))

    def falling_moment(self, j: int) -> Enclosure:
        ways = math.perm(self.marked, j) * math.perm(self.largest, j)
        return enclose(ways) / math.perm(self.population, j) if ways else enclose(0)

    def ratio(self, k: int) -> Enclosure:
        spare = self.population - self.marked - self.largest
        return enclose((self.marked - k) * (self.largest - k)) / ((k + 1) * (spare + k + 1))

    def mass(self, k: int) -> Enclosure:
        N, K, n = self.population, self.marked, self.largest
        with self.extra_bits(N):
            return _ways(K, k) * _ways(N - K, n - k) / _ways(N, n)

    @cached
    def as_finite(self) -> FiniteLaw:
        if self.largest >= MOST_ATOMS:
            return super().as_finite()
        masses = [self.mass(0)]
        for k in range(self.largest):
            masses.append(masses[-1] * self.ratio(k))
        return FiniteLaw(range(self.largest + 1), masses)

    def _mgf(self, s: Enclosure) -> Enclosure:
        if self.largest < MOST_ATOMS:
            return self.as_finite().mgf(s)
        if not compare(abs(s) * self.variance(), "<", 50 * fn.sqrt(self.variance())):
            raise OutOfReach(f"E exp(sX) rests on too far a tail of {self!r}")
        mean = self.mean()
        summand = Summand(lambda k: fn.exp(s * (k - mean)), lambda d: fn.exp(abs(s) * d), mean)
        return fn.exp(s * mean) * self._summed(summand, self._stride(), working.bits // 2)

    def __repr__(self) -> str:
        return f"hypergeometric({self.population}, {self.marked}, {self.largest})"


def urn(population: int, marked: int, draws: int) -> Law:
    """The hypergeometric law, for any sizes that are possible."""
    if (forced := marked + draws - population) > 0:
        # What is not forced is the number of items that are neither marked nor drawn.
        return urn(population, population - marked, population - draws) + forced
    fewer, more = sorted((marked, draws))
    if fewer == 0:
        return FiniteLaw([0])
    law = Hypergeometric(population, more, fewer)
    return law.as_finite() if fewer <= _EXACT_TERMS else law


def _ways(n: int, k: int) -> Enclosure:
    if min(k, n - k) <= _EXACT_TERMS:
        return enclose(math.comb(n, k))
    with precision(working.bits + n.bit_length()):
        return fn.exp(fn.log_gamma(n + 1) - fn.log_gamma(k + 1) - fn.log_gamma(n - k + 1))


def _poisson_draws(generator: np.random.Generator, rates: Floats) -> Floats:
    if not compare(float(np.max(rates, initial=0)), "<", _LARGEST_DRAWN_COUNT):
        raise OutOfReach("the counts of a law are too large to sample")
    return np.asarray(generator.poisson(rates), np.float64)

"""Exact laws of weighted sums on the two cubes, and of counts on the symmetric group."""

from __future__ import annotations

import contextlib
import functools
import itertools
import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import fmpq, fmpz

from mdi_verify.errors import OutOfReach
from mdi_verify.geometry.spaces.moment_laws import ORDER, MomentLaw
from mdi_verify.numbers import Enclosure, between, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability import (
    FiniteLaw,
    Law,
    hypergeometric,
    independent_sum,
    rademacher,
    uniform,
)
from mdi_verify.probability.derived.fourier import uniform_sum_tail
from mdi_verify.probability.discrete.finite import total
from mdi_verify.probability.law import Floats, Size
from mdi_verify.probability.numerics import balls
from mdi_verify.probability.numerics.balls import Ball

_MOST_CORNERS = 300
_MOST_ATOMS = 2000
_MOST_SAMPLED_TERMS = 10**4


@dataclass(frozen=True)
class WeightedSum(MomentLaw):
    """Σ w·U over independent terms U: fair signs, or else uniform on [−1, 1].

    Each of `runs` is a positive weight and the number of terms that have it.
    """

    runs: tuple[tuple[Enclosure, int], ...]
    signs: bool
    below_gaussian = True

    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        if sum(length for _, length in self.runs) > _MOST_SAMPLED_TERMS:
            raise OutOfReach("a sum has too many terms to be sampled")
        draws = np.zeros(size)
        for weight, length in self.runs:
            for _ in range(length):
                terms = generator.uniform(-1, 1, size)
                draws += float(weight) * (np.sign(terms) if self.signs else terms)
        return draws

    def support(self) -> tuple[Enclosure, Enclosure]:
        reach = sum((weight * length for weight, length in self.runs), enclose(0))
        return -reach, reach

    def mean(self) -> Enclosure:
        return enclose(0)

    def power_means(self) -> list[Ball]:
        # Cumulants add. Then exponentiate their series in s², by the recurrence for E' = K'·E.
        weights = [(weight.as_ball() ** 2, length) for weight, length in self.runs]
        slopes = [
            k * enclose(own).as_ball() * sum(square**k * length for square, length in weights)
            for k, own in enumerate(_log_mgf_series(self.signs), 1)
        ]
        series = [balls.ball(1)]
        for k in range(1, len(slopes) + 1):
            series.append(sum(slopes[j] * series[k - 1 - j] for j in range(k)) / k)
        return [series[j // 2] * (math.factorial(j) * (1 - j % 2)) for j in range(ORDER + 1)]

    def classical(self) -> Law:
        term = rademacher() if self.signs else uniform(-1, 1)
        return independent_sum((term * weight).sum_of(length) for weight, length in self.runs)

    def as_finite(self) -> FiniteLaw:
        if not self.signs or math.prod(length + 1 for _, length in self.runs) > _MOST_ATOMS:
            return super().as_finite()
        sums = (rademacher().sum_of(length) * weight for weight, length in self.runs)
        return independent_sum(sums).as_finite()

    def _probability(self, relation: str, t: Enclosure) -> Enclosure:
        if self.signs:
            return self._chance_of_signs(relation, t)
        if relation in ("==", "!="):
            return enclose(int(relation == "!="))
        t = -t if ">" in relation else t
        return 1 - self._volume_below(-t) if float(t) > 0 else self._volume_below(t)

    def _chance_of_signs(self, relation: str, t: Enclosure) -> Enclosure:
        with contextlib.suppress(OutOfReach):
            return self.as_finite().probability(relation, t)
        with contextlib.suppress(OutOfReach):
            return self.classical().probability(relation, t)
        if relation in ("==", "!="):
            return between(0, 1)
        # The Berry–Esseen bound, with Shevtsova's constant, and Hoeffding's.
        deviation = fn.sqrt(total(weight**2 * length for weight, length in self.runs))
        doubt = total(weight**3 * length for weight, length in self.runs) * "0.56" / deviation**3
        z = (t if ">" in relation else -t) / deviation
        normal, far = fn.normal_cdf(-z), fn.exp(-(z**2) / 2)
        low = fn.maximum(normal - doubt, 1 - far if compare(z, "<", 0) else 0)
        high = fn.minimum(normal + doubt, far if compare(z, ">", 0) else 1)
        return between(low, high, estimate=fn.clamp(normal, low, high))

    def _volume_below(self, t: Enclosure) -> Enclosure:
        """The share of a box that a plane cuts off, by inclusion and exclusion over its corners."""
        if math.prod(length + 1 for _, length in self.runs) > _MOST_CORNERS:
            return enclose("1/2") if t == 0 else uniform_sum_tail(self.runs, -t)
        terms, height = sum(length for _, length in self.runs), (t + self.support()[1]) / 2
        volume = enclose(0)
        for corner in itertools.product(*(range(length + 1) for _, length in self.runs)):
            excess, ways = height, (-1) ** sum(corner)
            for chosen, (weight, length) in zip(corner, self.runs, strict=True):
                excess, ways = excess - chosen * weight, ways * math.comb(length, chosen)
            volume += ways * fn.maximum(excess, 0) ** terms
        for weight, length in self.runs:
            volume /= weight**length
        return volume / math.factorial(terms)


@functools.cache
def _log_mgf_series(signs: bool) -> list[Fraction]:
    """The coefficients of s², s⁴, … in ln cosh s, or else in ln(sinh s/s)."""
    coefficients = []
    for j in range(2, ORDER + 1, 2):
        own = fmpq.bernoulli(j) * 2**j * (2**j - 1 if signs else 1) / (j * math.factorial(j))
        coefficients.append(Fraction(int(own.p), int(own.q)))
    return coefficients


@dataclass(frozen=True)
class Hypergeometric(MomentLaw):
    """How many of the first k items a random permutation of n > k leaves among the first k."""

    k: int
    n: int

    @property
    def size(self) -> int:
        return 2 * self.n * (self.k // (self.n - self.k) + 1) ** 2

    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        return self.classical().sample(generator, size)

    def support(self) -> tuple[Enclosure, Enclosure]:
        return enclose(max(0, 2 * self.k - self.n)), enclose(self.k)

    def mean(self) -> Enclosure:
        return enclose(self.k**2) / self.n

    def power_means(self) -> list[Ball]:
        # E X(X − 1)…(X − j + 1) has a product form, and Stirling's numbers turn these into powers.
        falling = [balls.ball(1)]
        for j in range(min(ORDER, self.k)):
            falling.append(falling[-1] * (self.k - j) ** 2 / (self.n - j))
        return [sum(f * s for f, s in zip(falling, row, strict=False)) for row in _stirling()]

    def classical(self) -> Law:
        return hypergeometric(self.n, self.k, self.k)

    def as_finite(self) -> FiniteLaw:
        return self.classical().as_finite()

    def _probability(self, relation: str, t: Enclosure) -> Enclosure:
        return self.classical().probability(relation, t)


@functools.cache
def _stirling() -> list[list[int]]:
    return [[int(fmpz.stirling_s2(j, i)) for i in range(j + 1)] for j in range(ORDER + 1)]

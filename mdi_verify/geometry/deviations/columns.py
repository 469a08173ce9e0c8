"""The deviation on the coordinate vectors: the largest of N independent ones, one a column.

Where the law of a column's norm is known, N may be astronomically large.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from scipy import special

from mdi_verify.geometry.arrays import Floats
from mdi_verify.geometry.matrices.shortcuts import MOST_ROWS
from mdi_verify.numbers import Enclosure, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability import FiniteLaw, Law
from mdi_verify.probability.numerics.balls import from_float

MOST_COLUMNS = 10**300
"""A float sampler takes no more: the chance of the largest would underflow."""
_LARGEST_VARIANCE = 10**4  # of a count whose law is tabulated
_LARGEST_GAMMA_SHAPE = 10**5  # SciPy's inverse is accurate in the far tails up to here
_WINDOW = 40  # standard deviations; the chance beyond is under 1/MOST_COLUMNS
_MOST_DRAWN_COLUMNS = 16
_NEARLY_CERTAIN = 1 - Fraction(1, 2**100)


class TwoSizes:
    """|X| is `rare` with probability `chance` ≤ 1/2, and otherwise `usual`."""

    def __init__(self, usual: Enclosure, rare: Enclosure, chance: Enclosure) -> None:
        self.usual, self.rare, self.chance = usual, rare, chance

    @staticmethod
    def of(law: Law) -> "TwoSizes | None":
        if not isinstance(law, FiniteLaw):
            return None
        values, weights = law.values, law.weights
        if len(values) == 3 and values[1] == 0 and weights[0] == weights[2]:
            # Having mean 0, such a law has outer atoms of one size.
            values, weights = values[1:], (weights[1], 2 * weights[2])
        if len(values) != 2:
            return None
        usual, rare = (0, 1) if float(weights[0]) >= float(weights[1]) else (1, 0)
        return TwoSizes(abs(values[usual]), abs(values[rare]), weights[rare])

    def column_norm(self, m: int, p: Enclosure) -> FiniteLaw:
        """The exact law of the ℓp norm of m entries."""
        usual, rare, chance = self.usual**p, self.rare**p, self.chance
        if compare(usual, "==", rare):
            return FiniteLaw([(m * usual) ** (1 / p)])
        return FiniteLaw(
            [((m - j) * usual + j * rare) ** (1 / p) for j in range(m + 1)],
            [math.comb(m, j) * chance**j * (1 - chance) ** (m - j) for j in range(m + 1)],
        )

    def _norms(self, counts: Floats, m: int, p: float) -> Floats:
        with np.errstate(divide="ignore"):
            usual, rare = np.log([float(self.usual), min(float(self.rare), 1e300)])
            return np.exp(
                np.logaddexp(np.log(m - counts) + p * usual, np.log(counts) + p * rare) / p
            )

    def table(self, m: int, p: float) -> tuple[Floats, Floats] | None:
        """The norms and chances, in floats, of all but the negligible counts."""
        chance = float(self.chance)
        if m > MOST_ROWS or not 0 < m * chance <= _LARGEST_VARIANCE:
            return None
        reach = _WINDOW * (math.sqrt(m * chance) + 5)
        counts = np.arange(max(int(m * chance - reach), 0), min(int(m * chance + reach), m) + 1.0)
        # Successive ratios of the binomial chances stay accurate at any m.
        steps = np.log((m - counts[:-1]) / counts[1:]) + math.log(chance) - math.log1p(-chance)
        logs = np.concatenate([[0], np.cumsum(steps)])
        chances = np.exp(logs - logs.max())
        return self._norms(counts, m, p), chances / chances.sum()

    def draw_norms(
        self, m: int, p: float, count: int, trials: int, generator: np.random.Generator
    ) -> Floats:
        """The norms of up to `count` columns, as a row of trials for each."""
        shape = min(count, _MOST_DRAWN_COLUMNS), trials
        return self._norms(generator.binomial(m, float(self.chance), shape).astype(float), m, p)


def least_uniform(count: int, trials: int, generator: np.random.Generator) -> Floats:
    """The least of `count` uniform variables."""
    return -np.expm1(-generator.standard_exponential(trials) / float(count))


def sample_largest(
    values: Floats, chances: Floats, count: int, trials: int, generator: np.random.Generator
) -> Floats:
    """The largest of `count` draws from a table."""
    order = np.argsort(-values)
    ranks = np.searchsorted(np.cumsum(chances[order]), least_uniform(count, trials, generator))
    return values[order[np.minimum(ranks, len(values) - 1)]]


def chi_extremes(m: int, count: int, trials: int, generator: np.random.Generator) -> Floats | None:
    """The least and largest of `count` Euclidean lengths of Gaussian columns, as two rows."""
    if m > 2 * _LARGEST_GAMMA_SHAPE:
        return None
    above = least_uniform(count, trials, generator)
    largest = special.gammainccinv(m / 2, np.maximum(above, 1e-307))
    if count == 1:
        return np.sqrt(2 * np.stack([largest, largest]))
    below = (1 - above) * least_uniform(count - 1, trials, generator)
    return np.sqrt(2 * np.stack([special.gammaincinv(m / 2, np.maximum(below, 1e-307)), largest]))


def largest_of(values: Sequence[Enclosure], weights: Sequence[Enclosure], count: int) -> FiniteLaw:
    """A law that lies certainly, and only by rounding, below that of the largest of `count` draws.

    The values must not be negative. Floats order them; a wrong order only lowers the result.
    """
    atoms, masses, tail, reached = [], [], enclose(0), enclose(0)
    for value, weight in sorted(zip(values, weights, strict=True), key=lambda a: -float(a[0])):
        tail = tail + weight
        chance = fn.minimum(tail.lower, _NEARLY_CERTAIN).lower
        hit = -fn.expm1(fn.maximum(count * fn.log1p(-chance), -69).upper)
        if compare(mass := (hit - reached).lower, ">", 0):
            atoms.append(value.lower)
            masses.append(mass)
            reached = reached + mass
    return FiniteLaw([*atoms, from_float(0.0)], [*masses, 1 - reached])

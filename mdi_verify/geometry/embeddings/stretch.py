"""Laws of ‖Φz‖₂²/‖z‖₂², the squared stretch of one vector under a random map Φ."""

from __future__ import annotations

from abc import abstractmethod
from fractions import Fraction

import numpy as np
from scipy.special import ndtri

from mdi_verify.errors import Imprecise, OutOfReach
from mdi_verify.geometry.arrays import Floats
from mdi_verify.geometry.vectors import Vector
from mdi_verify.numbers import INFINITY, Enclosure, between, compare, enclose, precision
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.working import working
from mdi_verify.probability import Law
from mdi_verify.probability.law import Size
from mdi_verify.probability.numerics import incomplete

LARGEST_EXACT = 20_000
"""Past this many dimensions a tail is enclosed, to within a few percent, and not exact."""
_LARGEST = 10**310
_CELLS = 9
_CELL_WIDTH = Fraction(3, 5)  # in units over which the log-density changes by about 1


class Stretch(Law):
    """A law of mean 1 with a log-concave density in some increasing coordinate y.

    The mode in that coordinate is at the value 1.
    """

    dimension: int

    @abstractmethod
    def _exact_tail(self, t: Enclosure, upper: bool) -> Enclosure: ...

    @abstractmethod
    def _coordinate(self, t: Enclosure) -> Enclosure: ...

    @abstractmethod
    def _shape(self, y: Enclosure) -> tuple[Enclosure, Enclosure, Enclosure]:
        """The log-density at y up to a constant, its derivative, and minus its second."""

    @abstractmethod
    def _log_mass(self) -> Enclosure:
        """That constant."""

    def _probability(self, relation: str, t: Enclosure) -> Enclosure:
        if relation in ("==", "!="):
            return enclose(int(relation == "!="))
        upper = ">" in relation
        if t <= 0 or t >= self.support()[1]:
            return enclose(int(upper == (t <= 0)))
        if self.dimension <= LARGEST_EXACT:
            try:
                return self._exact_tail(t, upper)
            except Imprecise:
                pass
        if self.dimension > _LARGEST:
            raise OutOfReach("the dimension is too large")
        # The log-density is a small difference of terms as large as the dimension.
        with precision(working.bits + self.dimension.bit_length()):
            outward = t > 1
            tail = fn.clamp(self._outer_tail(t, 1 if outward else -1), 0, 1)
        return tail if upper == outward else 1 - tail

    def _outer_tail(self, t: Enclosure, side: int) -> Enclosure:
        """A concave function lies above its chords and below its tangents, cell by cell."""
        y = self._coordinate(t)
        start, slope, bend = self._shape(y)
        height, low, high = enclose(0), enclose(0), enclose(0)
        for _ in range(_CELLS):
            fall = fn.maximum(-side * slope, 0).lower
            width = (_CELL_WIDTH / fn.sqrt(fall**2 + bend)).estimate
            y = y + side * width
            level, slope, bend = self._shape(y)
            low += width * fn.exp((height + level - start) / 2)
            high += width * fn.exp(height) / (1 + fall * width / 2)
            height = level - start
        high += fn.exp(height) / (-side * slope)
        scale = fn.exp(start - self._log_mass())
        return between(scale * low, scale * high, estimate=scale * low)


class GaussianStretch(Stretch):
    """χ²_m/m, for Φ = A/√m with Gaussian A. The coordinate is the logarithm."""

    def __init__(self, m: int) -> None:
        self.dimension, self._half = m, enclose(m) / 2

    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        return generator.chisquare(float(self.dimension), size) / float(self.dimension)

    def support(self) -> tuple[Enclosure, Enclosure]:
        return enclose(0), INFINITY

    def _moment(self, p: Enclosure) -> Enclosure:
        return _rising(self._half, p) / self._half**p

    def _exact_tail(self, t: Enclosure, upper: bool) -> Enclosure:
        return incomplete.gamma_tail(self._half, self._half * t, upper)

    def _coordinate(self, t: Enclosure) -> Enclosure:
        return fn.log(t)

    def _shape(self, y: Enclosure) -> tuple[Enclosure, Enclosure, Enclosure]:
        x = self._half * fn.exp(y)
        return self._half * y - x, self._half - x, x

    def _log_mass(self) -> Enclosure:
        return fn.log_gamma(self._half) - self._half * fn.log(self._half)


class SubspaceStretch(Stretch):
    """(n/m)·Beta(m/2, (n − m)/2), for Φ = √(n/m)·P_E and m < n. The coordinate is the log-odds."""

    def __init__(self, n: int, m: int) -> None:
        self.dimension, self._a, self._b = n, enclose(m) / 2, enclose(n - m) / 2
        self._top = enclose(n) / m

    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        return float(self._top) * generator.beta(float(self._a), float(self._b), size)

    def support(self) -> tuple[Enclosure, Enclosure]:
        return enclose(0), self._top

    def _moment(self, p: Enclosure) -> Enclosure:
        return self._top**p * _rising(self._a, p) / _rising(self._a + self._b, p)

    def _exact_tail(self, t: Enclosure, upper: bool) -> Enclosure:
        if upper:
            return incomplete.beta_below(self._b, self._a, 1 - t / self._top)
        return incomplete.beta_below(self._a, self._b, t / self._top)

    def _coordinate(self, t: Enclosure) -> Enclosure:
        return fn.log(t / (self._top - t))

    def _shape(self, y: Enclosure) -> tuple[Enclosure, Enclosure, Enclosure]:
        a, both, odds = self._a, self._a + self._b, fn.exp(y)
        share = odds / (1 + odds)
        return a * y - both * fn.log1p(odds), a - both * share, both * share / (1 + odds)

    def _log_mass(self) -> Enclosure:
        return fn.log_gamma(self._a) + fn.log_gamma(self._b) - fn.log_gamma(self._a + self._b)


def _rising(a: Enclosure, p: Enclosure) -> Enclosure:
    """Γ(a + p)/Γ(a)."""
    with precision(working.bits + int(2 * a).bit_length()):
        return fn.exp(fn.log_gamma(a + p) - fn.log_gamma(a))


class ProgressionStretch(Law):
    """‖Xu‖₂²/(m‖u‖₂²), where the entries of X are N(0, 1) but only pairwise independent.

    Entry i of a column is Φ⁻¹ of a + i·b modulo 1, for a and b uniform and new in each column.
    """

    def __init__(self, m: int, u: Vector) -> None:
        self.m, self.u = m, u

    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        u = (self.u / self.u.norm()).as_array()
        a, b = generator.random((2, int(np.prod(size)), 1, len(u)))
        entries = ndtri((a + np.arange(self.m)[:, None] * b) % 1)
        return ((entries @ u) ** 2).mean(axis=1).reshape(size)

    def support(self) -> tuple[Enclosure, Enclosure]:
        return enclose(0), INFINITY

    def _probability(self, relation: str, t: Enclosure) -> Enclosure:
        if relation in ("==", "!=") or compare(t, "!=", 1) is not True:
            return between(0, 1)
        # The rows are pairwise independent Gaussian vectors, which is enough for Chebyshev.
        most = fn.minimum(2 / (self.m * (t - 1) ** 2), 1)
        least = self._all_small(fn.sqrt(t)) if 0 < t < 1 else enclose(0)
        outer = between(least, most, estimate=least)
        return outer if (">" in relation) == (t > 1) else 1 - outer

    def _all_small(self, bound: Enclosure) -> Enclosure:
        """A lower bound on the chance that every |⟨row, u⟩| is under `bound`·‖u‖₂.

        A whole progression stays in an interval of length λ if its two ends do without wrapping
        round, and those (a, b) fill an area of λ²/(m − 1).
        """
        length = fn.erf(bound * self.u.norm() / self.u.norm(1) / fn.sqrt(2))
        used = sum(count for value, count in self.u.runs if value != 0)
        return (length if self.m == 1 else length**2 / (self.m - 1)) ** used

"""Random linear maps into ℓp^m, and how much they distort a cloud."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from mdi_verify.errors import InvalidInput, OutOfReach
from mdi_verify.geometry.arrays import (
    Floats,
    Seed,
    lp_norms,
    point_array,
    seeded,
)
from mdi_verify.geometry.embeddings.pairs import Pairs
from mdi_verify.geometry.embeddings.stretch import GaussianStretch, SubspaceStretch
from mdi_verify.geometry.matrices import shortcuts
from mdi_verify.geometry.matrices.engine import Norms
from mdi_verify.geometry.matrices.entries import checked_ensemble, entries_of, is_gaussian
from mdi_verify.geometry.sets.clouds import FiniteSet, checked_cloud
from mdi_verify.geometry.vectors import exponent
from mdi_verify.numbers import Enclosure, Number, between, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.working import cached
from mdi_verify.probability import FiniteLaw, Law, arguments, gaussian
from mdi_verify.probability.progress import tracked

_BATCH = 1 << 18


@dataclass(frozen=True)
class Distortion:
    """The least and greatest ‖Φx − Φy‖_p/‖x − y‖₂, and the least ε with both in scale·(1 ± ε)."""

    lowest: float
    highest: float
    epsilon: float


@dataclass(frozen=True, eq=False)
class Embedding:
    """The map x ↦ `matrix` @ x into ℓp, which is meant to multiply distances by `scale`."""

    matrix: Floats
    p: float
    scale: float

    def __call__(self, points: Any) -> Floats:
        """The image of each row, or of one point."""
        given = points.matrix() if isinstance(points, FiniteSet) else points
        rows = arguments.real_array(given, "points", keep_sparse=True)
        images = np.asarray(self._checked(point_array(rows, keep_sparse=True)) @ self.matrix.T)
        return images[0] if rows.ndim == 1 else images

    def _checked(self, rows: Floats) -> Floats:
        if rows.shape[1] != (n := self.matrix.shape[1]):
            raise InvalidInput(f"points must have {n} coordinates, got {rows.shape[1]}")
        return rows

    def distortion(self, points: Any) -> Distortion:
        """Over every pair of different rows. With no such pair, nothing is distorted."""
        rows = self._checked(checked_cloud(points).matrix())
        lowest, highest = Pairs(rows, self.p).extremes(self.matrix)
        if math.isnan(lowest):
            return Distortion(self.scale, self.scale, 0.0)
        return Distortion(lowest, highest, max(highest / self.scale - 1, 1 - lowest / self.scale))


class RandomEmbedding(ABC):
    """A way to draw a linear map from ℓ2^n to ℓp^m."""

    p = enclose(2)

    @property
    def scale(self) -> Enclosure:
        """The factor by which distances are meant to be multiplied: ‖g‖_Lp, so 1 at p = 2."""
        return gaussian().lp_norm(self.p)

    def draw(self, n: Number, m: Number, seed: Seed = 0) -> Embedding:
        n, m = self.checked_shape(n, m)
        return Embedding(self._matrices(n, m, 1, seeded(seed))[0], float(self.p), float(self.scale))

    def checked_shape(self, n: Number, m: Number) -> tuple[int, int]:
        return arguments.count(n, "n"), arguments.count(m, "m")

    @abstractmethod
    def stretch(self, n: Number, m: Number) -> Law:
        """The law of ‖Φz‖_p²/‖z‖₂²; `OutOfReach` unless it is known and the same for every z."""

    @abstractmethod
    def _matrices(self, n: int, m: int, count: int, generator: np.random.Generator) -> Floats: ...

    def pair_failure(self, n: int, m: int, low: Enclosure, high: Enclosure) -> Enclosure:
        """Certain bounds on the chance that one ratio of distances is outside [low, high]."""
        ratio = self.stretch(n, m).sqrt()
        return ratio.probability("<", low) + ratio.probability(">", high)

    def work(self, n: int, used: int, count: int, m: int) -> float:
        """The cost of a trial on `count` vectors with `used` coordinates, in entries drawn."""
        return m * (n * (6 + min(m, 10**6)) + count) + 200 if n < 10**9 else math.inf

    def ratio_batches(
        self, units: Floats, n: int, m: int, trials: int, generator: np.random.Generator
    ) -> Iterator[Norms]:
        """‖Φz‖_p for each row z, as one cell of `Norms`. Missing last coordinates are 0."""
        size = max(_BATCH // (m * max(n, len(units))), 1)
        for start in tracked(range(0, trials, size)):
            matrices = self._matrices(n, m, min(size, trials - start), generator)
            ratios = lp_norms(units @ matrices[..., : units.shape[1]].swapaxes(1, 2), float(self.p))
            yield Norms(ratios.T[None, None], np.full((1, 1), 1e-13 * n))


class LpEmbedding(RandomEmbedding):
    """x ↦ Ax/m^(1/p), where A has i.i.d. entries from `ensemble`, by default Gaussian.

    >>> embedding = LpEmbedding(p=1).draw(n=3, m=5000)
    >>> round(embedding.scale, 3), embedding.distortion(np.eye(3)).epsilon < 0.05
    (0.798, True)
    """

    def __init__(self, p: Number = 2, ensemble: Law | None = None) -> None:
        self.p, self.ensemble = exponent(arguments.number(p, "p")), checked_ensemble(ensemble)

    def _matrices(self, n: int, m: int, count: int, generator: np.random.Generator) -> Floats:
        return entries_of(self.ensemble).draw(generator, count, m, n) / m ** (1 / float(self.p))

    def stretch(self, n: Number, m: Number) -> Law:
        n, m = self.checked_shape(n, m)
        if not (is_gaussian(self.ensemble) and (self.p == 2 or m == 1)):
            raise OutOfReach("the stretch has a formula only for Gaussian entries at p = 2")
        return GaussianStretch(m)

    def pair_failure(self, n: int, m: int, low: Enclosure, high: Enclosure) -> Enclosure:
        if not is_gaussian(self.ensemble):
            return between(0, 1, estimate=0)
        if self.p == 2 or m == 1:
            return super().pair_failure(n, m, low, high)
        one_large_coordinate = 2 * self.ensemble.probability(">", high * m ** (1 / self.p))
        off_centre = mean_outside(_gaussian_power(self.p), self.p, m, low, high)
        least = fn.maximum(one_large_coordinate.lower, off_centre).lower
        return between(least, 1, estimate=least)

    def work(self, n: int, used: int, count: int, m: int) -> float:
        return shortcuts.work(self.ensemble, used, count, m, float(self.p))

    def ratio_batches(
        self, units: Floats, n: int, m: int, trials: int, generator: np.random.Generator
    ) -> Iterator[Norms]:
        p = float(self.p)
        for norms in shortcuts.norm_batches(self.ensemble, units, [m], [p], trials, generator):
            yield Norms(norms.values / m ** (1 / p), norms.error / m ** (1 / p))


def mean_outside(
    moments: tuple[Enclosure, ...], p: Enclosure, m: int, low: Enclosure, high: Enclosure
) -> Enclosure:
    """Where the limits miss ‖X‖_Lp, Cantelli's inequality bounds the chance to leave them.

    That is for the p-mean of m copies. `moments` are ‖X‖_Lp, and the mean and variance of |X|^p.
    """
    scale, mean, variance = moments
    if compare(high, "<", scale) and compare(high, ">", 0):
        limit = high.upper
    elif compare(low, ">", scale) and low.is_finite:
        limit = low.lower
    else:
        return enclose(0)
    shift = m * abs(limit**p - mean).lower ** 2
    return (shift / (variance.upper + shift)).lower


@cached
def _gaussian_power(p: Enclosure) -> tuple[Enclosure, Enclosure, Enclosure]:
    """‖g‖_Lp, and the mean and variance of |g|^p."""
    mean = gaussian().moment(p)
    return mean ** (1 / p), mean, gaussian().moment(2 * p) - mean**2


class GaussianProjection(LpEmbedding):
    """x ↦ Ax/√m with Gaussian A. A squared distance is multiplied by χ²_m/m.

    >>> GaussianProjection().stretch(n=100, m=2).probability(">", 3)
    ≈ 0.0497870683679
    """

    def __init__(self) -> None:
        super().__init__()


class SubspaceProjection(RandomEmbedding):
    """√(n/m) times the projection on a uniformly random m-dimensional subspace of ℝ^n.

    Images are given in an orthonormal basis of the subspace.

    >>> SubspaceProjection().stretch(n=4, m=2).probability("<", 0.5)
    ≈ 0.25
    """

    def checked_shape(self, n: Number, m: Number) -> tuple[int, int]:
        n, m = super().checked_shape(n, m)
        if m > n:
            raise InvalidInput(f"m must not exceed the dimension {n} of the points, got {m}")
        return n, m

    def _matrices(self, n: int, m: int, count: int, generator: np.random.Generator) -> Floats:
        bases = np.linalg.qr(generator.standard_normal((count, n, m))).Q
        return math.sqrt(n / m) * bases.swapaxes(1, 2)

    def stretch(self, n: Number, m: Number) -> Law:
        n, m = self.checked_shape(n, m)
        return FiniteLaw([1]) if m == n else SubspaceStretch(n, m)

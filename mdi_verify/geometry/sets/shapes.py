"""Bounded sets T in ℝ^n, with their radius and Gaussian complexity."""

from __future__ import annotations

import functools
import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from mdi_verify.errors import InvalidInput, OutOfReach
from mdi_verify.geometry.arrays import Floats, point_array, unit_vectors
from mdi_verify.geometry.sets.gaussian_maxima import expected_maximum
from mdi_verify.geometry.vectors import Vector, ball_radius
from mdi_verify.numbers import Enclosure, Number, between, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability import arguments
from mdi_verify.probability.numerics.balls import from_float
from mdi_verify.probability.progress import tracked, with_progress
from mdi_verify.probability.sampling import current_sampling

_BATCH = 1 << 20
_LARGEST_SAMPLED_DIMENSION = 10**6
_OVERSAMPLING = 4  # one Gaussian vector costs far less than a trial of anything else


class PointSet(ABC):
    """A bounded set that is not empty. `size` is None if it is infinite."""

    dimension: int
    size: int | None = None
    is_symmetric = True

    def radius(self) -> Enclosure:
        """rad(T), the largest Euclidean length."""
        return enclose(1)

    @abstractmethod
    def maximiser(self, directions: Floats) -> Floats:
        """For each v along the last axis, a point x of the set with the largest ⟨v, x⟩."""

    @abstractmethod
    def vectors(self) -> Iterator[Vector]:
        """Every point of a finite set, or some extreme points of an infinite one."""

    def array(self, most: int) -> Floats:
        """Up to `most` of `vectors` as rows, less any trailing coordinates that all have at 0."""
        rows = [vector.as_array() for vector in itertools.islice(self.vectors(), most)]
        array = np.zeros((len(rows), max(map(len, rows))))
        for target, row in zip(array, rows, strict=True):
            target[: len(row)] = row
        return array

    def support(self, directions: Floats) -> Floats:
        """The support function, sup ⟨v, x⟩ over x in the set, along the last axis."""
        directions = arguments.real_array(directions, "directions")
        if directions.shape[-1:] != (self.dimension,):
            raise InvalidInput(
                f"directions must have {self.dimension} coordinates, got {directions.shape}"
            )
        return self._support(directions)

    def _support(self, directions: Floats) -> Floats:
        return np.einsum("...i,...i->...", directions, self.maximiser(directions))

    def reach(self, directions: Floats) -> Floats:
        """sup |⟨v, x⟩| over x in the set, along the last axis."""
        forward = self.support(directions)
        return forward if self.is_symmetric else np.maximum(forward, self.support(-directions))

    @with_progress
    def complexity(self) -> Enclosure:
        """γ(T) = E sup |⟨g, x⟩|: certain where there is a formula, else a confidence interval."""
        return fn.clamp(gaussian_mean(self.reach, self.dimension, self.radius()), 0)

    @with_progress
    def width(self) -> Enclosure:
        """E sup ⟨g, x⟩, the Gaussian width."""
        if self.is_symmetric:
            return self.complexity()
        return gaussian_mean(self.support, self.dimension, self.radius())


def gaussian_values(
    function: Callable[[Floats], Floats], n: int, trials: int, generator: np.random.Generator
) -> Floats:
    if n > _LARGEST_SAMPLED_DIMENSION:
        raise OutOfReach(f"Gaussian vectors of {n} coordinates are too long to sample")
    size = max(_BATCH // n, 1)
    counts = (min(size, trials - start) for start in range(0, trials, size))
    return np.concatenate(
        [function(generator.standard_normal((count, n))) for count in tracked(list(counts))]
    )


def gaussian_mean(function: Callable[[Floats], Floats], n: int, lipschitz: Enclosure) -> Enclosure:
    """A confidence interval for E function(g), by Gaussian concentration of the sample mean."""
    if lipschitz == 0:
        return enclose(0)
    sampling = current_sampling()
    trials = _OVERSAMPLING * sampling.trials
    mean = from_float(float(gaussian_values(function, n, trials, sampling.new_generator()).mean()))
    # The small addition covers rounding.
    share = math.sqrt(2 * math.log(2 / sampling.next_level()) / trials) + 1e-12 * n
    error = lipschitz * from_float(share)
    return between(mean - error, mean + error, estimate=mean, statistical=True)


def chi_mean(n: int) -> Enclosure:
    """E‖g‖₂ in ℝ^n."""
    if n > 10**20:  # the variance is at most 1, and the gamma functions would cancel
        return between(fn.sqrt(n - 1), fn.sqrt(n))
    half = enclose(n) / 2
    return fn.sqrt(2) * fn.exp(fn.log_gamma(half + "1/2") - fn.log_gamma(half))


def _flat_units(n: int, longest: int, q: Number = 2) -> Iterator[Vector]:
    """Unit vectors of ℓq^n with equal entries: the first axis, longer ones, then other axes."""
    yield Vector.coordinate(1)
    for count in sorted({min(length, longest) for length in (2, 4, 16)} - {1}):
        yield (flat := Vector.flat(count)) / flat.norm(q)
    yield from map(Vector.coordinate, range(2, n + 1))


def _or_first_axis(directions: Floats) -> Floats:
    """Every point is as good in the direction 0, so it may be replaced by any other."""
    directions = np.array(directions, dtype=np.float64)
    directions[..., 0] += ~directions.any(axis=-1)
    return directions


class UnitSphere(PointSet):
    """The Euclidean unit sphere of ℝ^n.

    >>> UnitSphere(3).complexity()
    ≈ 1.59576912161
    """

    def __init__(self, n: Number) -> None:
        self.dimension = self.rank = arguments.count(n, "n")

    @property
    def basis(self) -> Floats | None:
        """Orthonormal rows that span the set, unless it spans all of ℝ^n."""
        return None

    def maximiser(self, directions: Floats) -> Floats:
        return unit_vectors(_or_first_axis(directions))

    def vectors(self) -> Iterator[Vector]:
        return _flat_units(self.dimension, self.dimension)

    def complexity(self) -> Enclosure:
        return chi_mean(self.rank)


class Subspace(UnitSphere):
    """The unit vectors in the span of the rows of `spanning`, whose rank is taken numerically."""

    def __init__(self, spanning: Any) -> None:
        rows = point_array(spanning, "spanning")
        self._spanning = rows[rows.any(axis=1)]
        if not len(self._spanning):
            raise InvalidInput("spanning must have a vector other than 0")
        self.dimension, self.rank = rows.shape[1], int(np.linalg.matrix_rank(unit_vectors(rows)))

    @functools.cached_property
    def basis(self) -> Floats:
        return np.linalg.svd(unit_vectors(self._spanning), full_matrices=False)[2][: self.rank]

    def maximiser(self, directions: Floats) -> Floats:
        return super().maximiser(directions @ self.basis.T) @ self.basis

    def vectors(self) -> Iterator[Vector]:
        return (x / x.norm() for x in map(Vector, self._spanning))


class SparseVectors(PointSet):
    """The unit vectors of ℝ^n with at most `s` entries other than 0."""

    def __init__(self, n: Number, s: Number) -> None:
        self.dimension, self.s = arguments.count(n, "n"), arguments.count(s, "s")
        if self.s > self.dimension:
            raise InvalidInput(f"s must not exceed n, got {s} and {n}")

    def maximiser(self, directions: Floats) -> Floats:
        kept = _or_first_axis(directions)
        dropped = np.argpartition(np.abs(kept), -self.s, axis=-1)[..., : -self.s]
        np.put_along_axis(kept, dropped, 0, axis=-1)
        return unit_vectors(kept)

    def vectors(self) -> Iterator[Vector]:
        return _flat_units(self.dimension, self.s)

    def complexity(self) -> Enclosure:
        if self.s == 1:
            return expected_maximum(self.dimension, True)
        return chi_mean(self.s) if self.s == self.dimension else super().complexity()


class LpBall(PointSet):
    """The unit ball of ℓq^n, for 1 ≤ q ≤ ∞. Its support function is the dual norm.

    >>> LpBall(4, float("inf")).radius(), round(float(LpBall(10**100, 1).complexity()), 1)
    (2, 21.3)
    """

    def __init__(self, n: Number, q: Number = 1) -> None:
        self.dimension, self.q = arguments.count(n, "n"), arguments.number(q, "q", finite=False)
        if self.q < 1:
            raise InvalidInput(f"q must be at least 1, got {q!r}")

    def radius(self) -> Enclosure:
        return ball_radius(self.q, self.dimension)

    def maximiser(self, directions: Floats) -> Floats:
        directions, q = _or_first_axis(directions), float(self.q)
        sizes = np.abs(directions)
        if q == math.inf:
            return np.sign(directions)
        if q == 1:
            return np.sign(directions) * (np.arange(self.dimension) == sizes.argmax(-1)[..., None])
        sizes = (sizes / sizes.max(axis=-1, keepdims=True)) ** (1 / (q - 1))
        return np.sign(directions) * sizes / (sizes**q).sum(axis=-1, keepdims=True) ** (1 / q)

    def vectors(self) -> Iterator[Vector]:
        return _flat_units(self.dimension, self.dimension, self.q)

    def complexity(self) -> Enclosure:
        if self.q == 1 or self.dimension == 1:
            return expected_maximum(self.dimension, True)
        if self.q.is_infinite:
            return self.dimension * chi_mean(1)
        return chi_mean(self.dimension) if self.q == 2 else super().complexity()

"""Samples of sup_T |f(Ax) − E f(Ax)|, for positive-homogeneous subadditive f."""

import contextlib
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from mdi_verify.errors import InvalidInput, OutOfReach
from mdi_verify.geometry.arrays import Floats, Seed, euclidean_lengths, seeded
from mdi_verify.geometry.deviations.samples import CANDIDATES, ROUNDING, Deviation, doubt
from mdi_verify.geometry.deviations.search import Function, searched_deviations
from mdi_verify.geometry.matrices.entries import Entries, checked_ensemble, entries_of, is_gaussian
from mdi_verify.geometry.sets.clouds import checked_set
from mdi_verify.geometry.sets.shapes import PointSet, gaussian_mean
from mdi_verify.geometry.vectors import Vector
from mdi_verify.numbers import Enclosure, Number
from mdi_verify.probability import Law, Sampling, arguments, using
from mdi_verify.probability.numerics.balls import from_float
from mdi_verify.probability.progress import tracked, with_progress

_BATCH = 1 << 18
_MOST_NUMBERS = 3 * 10**7
_NUDGE = 1e-6
_SPOT_CHECKS = 16


@with_progress
def function_deviation(
    points: Any,
    m: Number,
    f: Function | PointSet,
    *,
    ensemble: Law | None = None,
    trials: int = 1000,
    seed: Seed = 0,
) -> Deviation:
    """Samples of sup |f(Ax) − E f(Ax)| over a set, or over the rows of an array.

    `f` acts along the last axis of an array, or is a set S in ℝ^m, which stands for its support
    function; every positive-homogeneous subadditive function is one of those. Only for Gaussian
    entries has the estimated centre an error bound. For others, `error` is infinite.

    >>> found = function_deviation([[1, 0], [0, 1]], 50, lambda v: v.max(axis=-1))
    >>> round(float(found.samples.mean()), 1), found.is_lower_bound
    (0.5, False)
    """
    m, generator = arguments.count(m, "m"), seeded(seed)
    if isinstance(f, PointSet) and f.dimension != m:
        raise InvalidInput(f"f must be a set in {m} dimensions, got one in {f.dimension}")
    with using(Sampling(int(generator.integers(2**62)))):
        return sample_function_deviation(
            checked_ensemble(ensemble),
            checked_set(points, "points"),
            f if isinstance(f, PointSet) else _Subdifferential(f, m, generator),
            arguments.count(trials, "trials"),
            generator,
        )


def _along_last_axis(f: Function, vectors: Floats) -> Function:
    """`f` for arrays of vectors. It may itself take only one at a time, or alter its argument."""

    def singly(points: Floats) -> Floats:
        return np.apply_along_axis(lambda vector: f(vector.copy()), -1, points)

    try:
        expected = singly(vectors).astype(float, casting="same_kind")
    except (TypeError, ValueError):
        expected = np.array(math.nan)
    if expected.shape != (len(vectors),) or not np.isfinite(expected).all():
        raise InvalidInput("f must give one finite number for each vector on the last axis")
    # A function that was written for one vector may fail on several in any way.
    with contextlib.suppress(Exception):
        found = f(vectors.reshape(2, -1, vectors.shape[1]).copy())
        if np.allclose(found.reshape(-1), expected, 1e-6, 0) and found.ndim == 2:
            return lambda points: f(points.copy())
    return singly


class _Subdifferential(PointSet):
    """The convex set whose support function is f."""

    def __init__(self, f: Function, m: int, generator: np.random.Generator) -> None:
        u, v = generator.standard_normal((2, _SPOT_CHECKS, m))
        f = _along_last_axis(f, u)
        self.f, self.dimension = f, m
        slack = 1e-6 * (np.abs(f(u)) + np.abs(f(v))).max()
        if (np.abs(f(2 * u) - 2 * f(u)) > slack).any():
            raise InvalidInput("f must be positive-homogeneous, but f(2v) is not 2f(v)")
        if (f(u + v) > f(u) + f(v) + slack).any():
            raise InvalidInput("f must be subadditive, but f(u + v) exceeds f(u) + f(v)")

    def _support(self, directions: Floats) -> Floats:
        return np.asarray(self.f(directions))

    def _nudged(self, points: Floats, sizes: Any) -> Floats:
        """f at each point with one coordinate after another moved by its size."""
        moved, values = points.copy(), np.empty(points.shape)
        for axis in range(self.dimension):
            moved[..., axis] += sizes
            values[..., axis] = self.f(moved)
            moved[..., axis] = points[..., axis]
        return values

    def maximiser(self, directions: Floats) -> Floats:
        """The gradient of f, by differences."""
        steps = _NUDGE * euclidean_lengths(directions) + 1e-300
        return (self._nudged(directions, steps) - self.f(directions)[..., None]) / steps[..., None]

    def vectors(self) -> Iterator[Vector]:
        raise OutOfReach("the points of this set are known only through f")

    def radius(self) -> Enclosure:
        """An upper bound: f(v) ≤ Σ|v_i|·f(±e_i) by subadditivity."""
        sizes = np.abs(self._nudged(np.zeros((2, self.dimension)), np.array([1.0, -1.0])))
        return from_float(float(euclidean_lengths(sizes.max(axis=0))) * (1 + 1e-9))

    def width(self) -> Enclosure:
        return gaussian_mean(self.support, self.dimension, self.radius())


def sample_function_deviation(
    law: Law, points: PointSet, dual: PointSet, trials: int, generator: np.random.Generator
) -> Deviation:
    """As `function_deviation`, for the support function of `dual`."""
    entries, m, n = entries_of(law), dual.dimension, points.dimension
    if max(m, points.size or 1) * n > _MOST_NUMBERS:
        raise OutOfReach("the matrix or the set is too large to hold")
    rows = points.array(points.size or CANDIDATES)
    if not is_gaussian(law):
        pilot = sum(
            values.sum(axis=0) for values in _values(entries, rows, dual, trials, generator)
        )
        centres, error = pilot / trials, math.inf
    else:
        # Ax is ‖x‖₂ times a standard Gaussian vector.
        width, radius = dual.width(), float(points.radius())
        centres = float(width) * euclidean_lengths(rows)
        error = radius * (doubt(width) + ROUNDING * (m + n) * float(dual.radius()))
        if points.size is None:
            found = searched_deviations(
                entries, points, dual.support, dual.maximiser, float(width), m, trials, generator
            )
            return Deviation(found, error, True)
    gaps = [abs(v - centres).max(axis=1) for v in _values(entries, rows, dual, trials, generator)]
    return Deviation(np.concatenate(gaps), error, points.size is None)


def _values(
    entries: Entries, rows: Floats, dual: PointSet, trials: int, generator: np.random.Generator
) -> Iterator[Floats]:
    """f(Ax) by trial and point, in batches."""
    m, (count, n) = dual.dimension, rows.shape
    size, step = max(_BATCH // (m * max(count, n)), 1), max(_BATCH // m, 1)
    for start in tracked(range(0, trials, size)):
        transposed = entries.draw(generator, min(size, trials - start), n, m)
        parts = [dual.support(rows[top : top + step] @ transposed) for top in range(0, count, step)]
        yield np.concatenate(parts, axis=1)

"""Finite sets: clouds of points, and their normalised differences."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from mdi_verify.errors import InvalidInput, OutOfReach
from mdi_verify.geometry.arrays import Floats, dense, euclidean_lengths, point_array, unit_vectors
from mdi_verify.geometry.sets.gaussian_maxima import expected_maximum
from mdi_verify.geometry.sets.shapes import PointSet, chi_mean
from mdi_verify.geometry.vectors import Vector
from mdi_verify.numbers import Enclosure, Number, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability import arguments

_BLOCK = 256
_MOST_DENSE = 10**6  # entries of a sparse cloud that is written out
_LONGEST_WRITTEN = 4096
_MOST_EXACT_POINTS = 8  # in a cloud whose differences are taken before rounding


class FiniteSet(PointSet):
    size: int

    def matrix(self) -> Any:
        """All the points as rows, which may be sparse."""
        return self.array(self.size)

    def blocks(self) -> Iterator[Floats]:
        """All the points, a few rows at a time."""
        rows = self.array(self.size)
        rows = np.pad(rows, [(0, 0), (0, self.dimension - rows.shape[1])])
        return (rows[start : start + _BLOCK] for start in range(0, len(rows), _BLOCK))

    def _support(self, directions: Floats) -> Floats:
        tops = ((directions @ block.T).max(axis=-1) for block in self.blocks())
        return functools.reduce(np.maximum, tops)

    def maximiser(self, directions: Floats) -> Floats:
        best, top = np.zeros(directions.shape), np.full(directions.shape[:-1], -np.inf)
        for block in self.blocks():
            products = directions @ block.T
            better = products.max(axis=-1) > top
            best[better] = block[products.argmax(axis=-1)[better]]
            top = np.maximum(top, products.max(axis=-1))
        return best


class Cloud(FiniteSet):
    """The rows of `points`. Duplicates count once.

    >>> T = Cloud([[3, 4], [0, 1], [3, 4]])
    >>> T.size, T.radius()
    (2, 5)
    """

    is_symmetric = False

    def __init__(self, points: Any, *, name: str = "points") -> None:
        if isinstance(points, Iterator):
            points = list(points)
        array = point_array(points, name, keep_sparse=True)
        self._exact: list[Any] | None = None
        keys: Iterable[Hashable]
        if not isinstance(array, np.ndarray) and math.prod(array.shape) > _MOST_DENSE:
            spans = itertools.starmap(slice, itertools.pairwise(array.indptr))
            keys = ((array.indices[s].tobytes(), array.data[s].tobytes()) for s in spans)
        elif hasattr(points, "shape") or not isinstance(points, Sequence):
            array = dense(array) + 0.0  # so that −0 is 0
            keys = (row.tobytes() for row in array)
        else:
            # Numbers that were given exactly are kept so.
            self._exact = list(points) if np.ndim(points[0]) else [points]
            keys = (row.runs if isinstance(row, Vector) else tuple(row) for row in self._exact)
        kept = sorted({key: index for index, key in reversed(list(enumerate(keys)))}.values())
        self._exact = self._exact and [self._exact[index] for index in kept]
        self._array = array[kept]
        self.size, self.dimension = self._array.shape

    def _vector(self, index: int) -> Vector:
        return Vector(self._exact[index] if self._exact else self._array[index : index + 1])

    def vectors(self) -> Iterator[Vector]:
        return map(self._vector, range(self.size))

    def array(self, most: int) -> Floats:
        return point_array(self._array[:most])

    def matrix(self) -> Any:
        return self._array

    def blocks(self) -> Iterator[Floats]:
        return (dense(self._array[top : top + _BLOCK]) for top in range(0, self.size, _BLOCK))

    def radius(self) -> Enclosure:
        lengths = np.concatenate([euclidean_lengths(block) for block in self.blocks()])
        longest = np.flatnonzero(lengths >= lengths.max() * (1 - 1e-9) - 1e-300)
        return fn.maximum(*(self._vector(int(index)).norm() for index in longest))

    def complexity(self) -> Enclosure:
        if self.size == 1 or self.dimension == 1:
            return self.radius() * chi_mean(1)
        return super().complexity()

    def width(self) -> Enclosure:
        return enclose(0) if self.size == 1 else super().width()


class OnePoint(FiniteSet):
    """A single vector, which may be too long to write out."""

    is_symmetric, size = False, 1

    def __init__(self, point: Vector) -> None:
        self.point, self.dimension = point, point.dimension

    def vectors(self) -> Iterator[Vector]:
        yield self.point

    def array(self, most: int) -> Floats:
        if self.dimension > _LONGEST_WRITTEN:
            raise OutOfReach("the point is too long to be written out")
        return super().array(most)

    def radius(self) -> Enclosure:
        return self.point.norm()

    def complexity(self) -> Enclosure:
        return self.radius() * chi_mean(1)

    def width(self) -> Enclosure:
        return enclose(0)


class OrthonormalCloud(FiniteSet):
    """The n coordinate vectors of ℝ^n. Formulas let n be astronomically large."""

    is_symmetric = False

    def __init__(self, n: Number) -> None:
        self.size = self.dimension = arguments.count(n, "n")

    def vectors(self) -> Iterator[Vector]:
        return map(Vector.coordinate, range(1, self.size + 1))

    def array(self, most: int) -> Floats:
        return np.eye(min(most, self.size))

    def _support(self, directions: Floats) -> Floats:
        return directions.max(axis=-1)

    def complexity(self) -> Enclosure:
        return expected_maximum(self.size, True)

    def width(self) -> Enclosure:
        return expected_maximum(self.size, False)


class NormalisedDifferences(FiniteSet):
    """(x − y)/norm(x − y) for all x ≠ y in a cloud. `size` counts the ordered pairs.

    `norm` takes a `Vector`, and must not depend on the order of coordinates. By default it is
    the Euclidean norm.
    """

    def __init__(self, points: Any, norm: Callable[[Vector], Enclosure] | None = None) -> None:
        if norm is not None and not callable(norm):
            raise InvalidInput(f"norm must be a function of a Vector, got {norm!r}")
        self.cloud, self._norm = checked_cloud(points), norm
        if self.cloud.size < 2:
            raise InvalidInput("points must have two different points, or there is no difference")
        self.dimension, self.size = self.cloud.dimension, self.cloud.size * (self.cloud.size - 1)

    def vectors(self) -> Iterator[Vector]:
        for difference in differences(self.cloud):
            yield (unit := difference / (self._norm or Vector.norm)(difference))
            yield -unit

    @property
    def _in_floats(self) -> bool:
        return self._norm is None and self.cloud.size > _MOST_EXACT_POINTS

    def _float_blocks(self, most: int) -> Iterator[Floats]:
        # Nearly equal floats subtract exactly, so no digits are lost here.
        rows = self.cloud.array(math.isqrt(most) + 2)
        for index in range(1, len(rows)):
            units = unit_vectors(rows[index] - rows[:index])
            yield np.stack([units, -units], axis=1).reshape(2 * index, -1)

    def array(self, most: int) -> Floats:
        if not self._in_floats:
            return super().array(most)
        return np.concatenate(list(self._float_blocks(most)))[:most]

    def blocks(self) -> Iterator[Floats]:
        return self._float_blocks(self.size) if self._in_floats else super().blocks()

    def radius(self) -> Enclosure:
        if self._norm is None:
            return enclose(1)
        alike = isinstance(self.cloud, OrthonormalCloud)
        vectors = itertools.islice(self.vectors(), 1 if alike else None)
        return fn.maximum(*(vector.norm() for vector in vectors))

    def complexity(self) -> Enclosure:
        if self.cloud.size == 2 or self.dimension == 1:
            return self.radius() * chi_mean(1)
        if isinstance(self.cloud, OrthonormalCloud):
            # The supremum is (max g_i − min g_i) times the size of a point's two entries.
            return self.radius() * fn.sqrt(2) * self.cloud.width()
        return super().complexity()


def differences(cloud: FiniteSet) -> Iterator[Vector]:
    """x − y for each unordered pair, those of the earliest points first."""
    earlier: list[Vector] = []
    for x in cloud.vectors():
        yield from (x - y for y in earlier)
        earlier.append(x)


def checked_set(points: Any, name: str) -> PointSet:
    """`points` if it is a set, else the cloud of its rows."""
    return points if isinstance(points, PointSet) else Cloud(points, name=name)


def checked_cloud(points: Any) -> FiniteSet:
    cloud = checked_set(points, "points")
    if not isinstance(cloud, FiniteSet):
        raise InvalidInput(f"points must be a finite cloud, got a {type(points).__name__}")
    return cloud

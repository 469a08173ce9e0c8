"""Lipschitz functions that need only a metric, and so exist on every space."""

from __future__ import annotations

import functools
import itertools
import numbers
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mdi_verify.errors import InvalidInput
from mdi_verify.geometry.lipschitz.base import LipschitzFunction
from mdi_verify.geometry.spaces import Space
from mdi_verify.numbers import Enclosure, Number, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability.arguments import listed, number, table
from mdi_verify.probability.law import Floats


def points_in(points: Any, name: str) -> list[Any]:
    """Several points, or a single one as a flat list of numbers."""
    found = table(points, name)
    return [found] if all(isinstance(x, numbers.Real | np.bool_) for x in found) else found


def numbers_for(owners: Sequence[Any], owners_name: str, items: Any, name: str) -> list[Enclosure]:
    found = [number(item, f"each of {name}") for item in listed(items, name)]
    if len(found) != len(owners):
        raise InvalidInput(
            f"{name} must have {len(owners)} items, as {owners_name} has, got {len(found)}"
        )
    return found


class DistanceToSet(LipschitzFunction):
    """The distance to the nearest of some points, which may repeat.

    The constant is 1. That is the least, unless the points are the whole of a finite space.
    """

    is_nonnegative = True

    def __init__(self, space: Space, points: Iterable[Any]) -> None:
        super().__init__(space)
        self.points = [
            space.point(point, "each of points") for point in points_in(points, "points")
        ]

    @property
    def constant(self) -> Enclosure:
        return enclose(int(not self.space.has_at_most(1)))

    def _at(self, point: Any) -> Enclosure:
        return fn.minimum(*(self.space.distance(point, other) for other in self.points))

    def _on_sample(self, sample: NDArray[Any]) -> Floats:
        return np.asarray(np.min([self.space.distances(sample, p) for p in self.points], axis=0))


class Extension(LipschitzFunction):
    """The largest function with given values at some points and no larger a constant (McShane).

    On a finite space, every function is one of these. A point may repeat, with the same value.

    >>> from mdi_verify.geometry.spaces import GaussianSpace
    >>> f = Extension(GaussianSpace(1), [[0], [1], [3]], [0, 2, 1])
    >>> f.constant, f([1]), f([2])
    (2, 2, 3)
    """

    def __init__(self, space: Space, points: Iterable[Any], values: Sequence[Number]) -> None:
        super().__init__(space)
        points = [space.point(point, "each of points") for point in points_in(points, "points")]
        self.data = list(zip(points, numbers_for(points, "points", values, "values"), strict=True))
        self._slopes = []
        for (x, a), (y, b) in itertools.combinations(self.data, 2):
            if not compare(a, "==", b):
                if (distance := space.distance(x, y)) == 0:
                    raise InvalidInput(f"values must agree where points repeat, got {a} and {b}")
                self._slopes.append(abs(a - b) / distance)

    @functools.cached_property
    def constant(self) -> Enclosure:
        return fn.maximum(0, *self._slopes)

    def _at(self, point: Any) -> Enclosure:
        return fn.minimum(
            *(a + self.constant * self.space.distance(point, x) for x, a in self.data)
        )

    def _on_sample(self, sample: NDArray[Any]) -> Floats:
        slope = float(self.constant)
        cones = [float(a) + slope * self.space.distances(sample, x) for x, a in self.data]
        return np.asarray(np.min(cones, axis=0))

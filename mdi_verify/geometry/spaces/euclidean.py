"""Measures on Euclidean space: Gaussian, and uniform on a sphere, a cube or a ball."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from mdi_verify.errors import InvalidInput
from mdi_verify.geometry.spaces.base import Space
from mdi_verify.geometry.spaces.coordinates import as_array, sample_in, vector_in
from mdi_verify.geometry.spaces.push_forward import BallMap, CubeMap
from mdi_verify.geometry.vectors import Vector
from mdi_verify.numbers import INFINITY, Enclosure, Number, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability.arguments import listed, number, positive, rounding_of
from mdi_verify.probability.law import Floats


class EuclideanSpace(Space):
    """A part of ℝⁿ with the Euclidean distance. A short vector is padded with zeros."""

    def point(self, data: Any, name: str = "point") -> Vector:
        x = vector_in(self.n, data, name)
        if self._excludes(x):
            raise InvalidInput(f"{name} must lie in {self!r}, got {x!r}")
        return x

    def _excludes(self, x: Vector) -> bool:
        return False

    def origin(self) -> Vector:
        return Vector([0])

    def distance(self, x: Any, y: Any) -> Enclosure:
        return (self.point(x, "x") - self.point(y, "y")).norm()

    def distances(self, sample: Floats, point: Any) -> Floats:
        return np.asarray(
            np.linalg.norm(sample_in(self.n, sample) - as_array(self.point(point), self.n), axis=1)
        )


class GaussianSpace(EuclideanSpace):
    """ℝⁿ with the standard Gaussian measure."""

    def _sample(self, generator: np.random.Generator, size: int) -> Floats:
        return generator.standard_normal((size, self.n))

    def diameter(self) -> Enclosure:
        return INFINITY


class Cube(EuclideanSpace):
    """[0, 1]ⁿ with the uniform measure, sampled through `CubeMap`."""

    def _sample(self, generator: np.random.Generator, size: int) -> Floats:
        return CubeMap(self.n).on_sample(generator.standard_normal((size, self.n)))

    def _excludes(self, x: Vector) -> bool:
        return any(compare(entry, "<", 0) or compare(entry, ">", 1) for entry, _ in x.runs)

    def diameter(self) -> Enclosure:
        return fn.sqrt(self.n)


class Round(EuclideanSpace):
    """A sphere or a ball around 0."""

    def __init__(self, n: Number, radius: Number, least: int) -> None:
        super().__init__(n, least)
        self.radius = positive(radius, "radius")

    def point(self, data: Any, name: str = "point") -> Vector:
        """A point in floats that misses the space only by rounding is moved onto its boundary."""
        if isinstance(data, Vector):
            return super().point(data, name)
        entries = listed(data, name)
        x = vector_in(self.n, entries, name)
        if self._excludes(x) and compare(
            abs(x.norm() / self.radius - 1), "<", rounding_of(entries)
        ):
            return x * (self.radius / x.norm())
        return super().point(x, name)

    def diameter(self) -> Enclosure:
        return 2 * self.radius

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.n}, radius={self.radius})"


class Ball(Round):
    """The ball of ℝⁿ with the uniform measure, sampled through `BallMap`."""

    def __init__(self, n: Number, radius: Number = 1) -> None:
        super().__init__(n, radius, least=1)

    def _sample(self, generator: np.random.Generator, size: int) -> Floats:
        points = BallMap(self.n).on_sample(generator.standard_normal((size, self.n)))
        return points * float(self.radius / fn.sqrt(self.n))

    def _excludes(self, x: Vector) -> bool:
        return bool(compare(x.norm(), ">", self.radius))


class Sphere(Round):
    """The sphere in ℝⁿ, n ≥ 2, with the uniform measure. Distances are along chords.

    >>> Sphere(3, radius=5).distance([3, 4], [-3, 4])
    6
    """

    def __init__(self, n: Number, radius: Number = 1) -> None:
        super().__init__(n, radius, least=2)

    def _sample(self, generator: np.random.Generator, size: int) -> Floats:
        points = generator.standard_normal((size, self.n))
        return np.asarray(points * (float(self.radius) / np.linalg.norm(points, axis=1)[:, None]))

    def _excludes(self, x: Vector) -> bool:
        return bool(compare(x.norm(), "!=", self.radius))

    def origin(self) -> Vector:
        return Vector([self.radius])

    def towards(self, direction: Vector | Iterable[Number]) -> Vector:
        """The point in this direction from the centre."""
        x = vector_in(self.n, direction, "direction")
        if x.is_zero:
            raise InvalidInput("direction must not be the zero vector")
        return x * (self.radius / x.norm())

    def at_height(self, height: Number, direction: Vector | Iterable[Number] = (1,)) -> Vector:
        """The point whose first coordinate is `height`, and whose others follow `direction`."""
        first, others = number(height, "height"), vector_in(self.n - 1, direction, "direction")
        if compare(abs(first), ">", self.radius):
            raise InvalidInput(f"height must lie within ±{self.radius}, got {height!r}")
        if others.is_zero:
            raise InvalidInput("direction must not be the zero vector")
        rest = fn.sqrt(fn.clamp(self.radius**2 - first**2, 0))
        return Vector.from_runs([(first, 1), *(others * (rest / others.norm())).runs])

    def onto_equator(self, x: Any) -> Vector:
        """The point with first coordinate 0 that is nearest to `x`, which is not a pole."""
        x = self.point(x, "x")
        first, length = x.runs[0]
        if Vector.from_runs(others := [(first, length - 1), *x.runs[1:]]).is_zero:
            raise InvalidInput(f"x must not be a pole, got {x!r}")
        stretch = self.radius / fn.sqrt(self.radius**2 - first**2)
        return Vector.from_runs([(enclose(0), 1), *others]) * stretch

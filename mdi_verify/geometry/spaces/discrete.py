"""Finite spaces with the uniform measure. Distance is the share of places that differ."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mdi_verify.errors import InvalidInput
from mdi_verify.geometry.spaces.base import Space
from mdi_verify.geometry.spaces.coordinates import as_array, sample_in, vector_in
from mdi_verify.geometry.vectors import Vector, aligned
from mdi_verify.numbers import Enclosure, enclose
from mdi_verify.probability.arguments import count, listed
from mdi_verify.probability.law import Floats


class HammingCube(Space):
    """{0, 1}ⁿ. A short vector is padded with zeros.

    >>> HammingCube(4).distance([1, 0, 1, 1], [1, 1])
    3/4
    """

    def _sample(self, generator: np.random.Generator, size: int) -> NDArray[np.int8]:
        return generator.integers(2, size=(size, self.n), dtype=np.int8)

    def point(self, data: Any, name: str = "point") -> Vector:
        x = vector_in(self.n, data, name)
        if any(entry != 0 and entry != 1 for entry, _ in x.runs):
            raise InvalidInput(f"each entry of {name} must be 0 or 1, got {x!r}")
        return x

    def origin(self) -> Vector:
        return Vector([0])

    def distance(self, x: Any, y: Any) -> Enclosure:
        stretches = aligned(self.point(x, "x"), self.point(y, "y"))
        return enclose(sum(length for (a, b), length in stretches if a != b)) / self.n

    def distances(self, sample: NDArray[Any], point: Any) -> Floats:
        return np.asarray(
            (sample_in(self.n, sample) != as_array(self.point(point), self.n)).mean(axis=1)
        )

    def diameter(self) -> Enclosure:
        return enclose(1)

    def has_at_most(self, points: int) -> bool:
        return self.n < points.bit_length()

    def _points(self) -> Iterator[Vector]:
        return map(Vector, itertools.product((0, 1), repeat=self.n))


class SymmetricGroup(Space):
    """The permutations of 0, …, n − 1, as tuples of images. A short one fixes the rest.

    >>> SymmetricGroup(5).distance([1, 0], [0, 1, 2, 4, 3])
    4/5
    """

    def _sample(self, generator: np.random.Generator, size: int) -> NDArray[np.int64]:
        return generator.permuted(np.tile(np.arange(self.n), (size, 1)), axis=1)

    def point(self, data: Any, name: str = "point") -> tuple[int, ...]:
        data = listed(data, name, "images", least=0)
        images = tuple(i if type(i) is int else count(i, f"each entry of {name}", 0) for i in data)
        if len(images) > self.n or sorted(images) != list(range(len(images))):
            raise InvalidInput(
                f"{name} must hold each of 0, …, k − 1 once, with k ≤ {self.n}, got {data!r}"
            )
        return images

    def origin(self) -> tuple[int, ...]:
        return ()

    def distance(self, x: Any, y: Any) -> Enclosure:
        x, y = self.point(x, "x"), self.point(y, "y")
        length = max(len(x), len(y))
        pairs = zip(_extended(x, length), _extended(y, length), strict=True)
        return enclose(sum(a != b for a, b in pairs)) / self.n

    def distances(self, sample: NDArray[Any], point: Any) -> Floats:
        return np.asarray(
            (sample_in(self.n, sample) != np.array(_extended(self.point(point), self.n))).mean(
                axis=1
            )
        )

    def diameter(self) -> Enclosure:
        return enclose(int(self.n > 1))

    def has_at_most(self, points: int) -> bool:
        return self.n <= points.bit_length() + 1 and math.factorial(self.n) <= points

    def _points(self) -> Iterator[tuple[int, ...]]:
        return itertools.permutations(range(self.n))


def _extended(images: tuple[int, ...], length: int) -> tuple[int, ...]:
    return (*images, *range(len(images), length))

"""What every metric measure space offers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import Enclosure, Number
from mdi_verify.probability.arguments import checked_generator, count
from mdi_verify.probability.law import Floats

MOST_ENUMERATED = 50_000
_MOST_SAMPLED_NUMBERS = 10**8


class Space(ABC):
    """A set with a metric and a probability measure.

    `point` and `distance` are exact. `sample` and `distances` work on arrays of floats, whose
    first axis runs over the points.
    """

    def __init__(self, n: Number, least: int = 1) -> None:
        self.n = count(n, "n", least)

    @property
    def numbers_per_point(self) -> int:
        return self.n

    def sample(self, generator: np.random.Generator, size: int) -> NDArray[Any]:
        """`size` independent points."""
        generator, size = checked_generator(generator), count(size, "size", 0)
        if size * self.numbers_per_point > _MOST_SAMPLED_NUMBERS:
            raise OutOfReach(f"{size} points of {self!r} are too many to hold")
        return self._sample(generator, size)

    @abstractmethod
    def _sample(self, generator: np.random.Generator, size: int) -> NDArray[Any]: ...

    @abstractmethod
    def point(self, data: Any, name: str = "point") -> Any:
        """The exact point that `data` describes; `InvalidInput` if it is not in the space."""

    @abstractmethod
    def origin(self) -> Any:
        """A simple point of the space."""

    @abstractmethod
    def distance(self, x: Any, y: Any) -> Enclosure: ...

    @abstractmethod
    def distances(self, sample: NDArray[Any], point: Any) -> Floats:
        """The distance from each point of a sample to one exact point."""

    @abstractmethod
    def diameter(self) -> Enclosure: ...

    def has_at_most(self, points: int) -> bool:
        """Whether the space is finite, with at most this many points."""
        return False

    def points(self) -> Iterator[Any]:
        """Every point of a small finite space. They have equal measure."""
        if not self.has_at_most(MOST_ENUMERATED):
            raise OutOfReach(f"{self!r} has too many points to list")
        return self._points()

    def _points(self) -> Iterator[Any]:
        return iter([self.origin()])

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.n})"

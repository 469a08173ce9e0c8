"""Sets in ℝⁿ with exact volumes, surface areas and volumes of their extensions."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable

from mdi_verify.errors import InvalidInput, OutOfReach
from mdi_verify.geometry.isoperimetry.regions import nonnegative
from mdi_verify.geometry.vectors import Vector
from mdi_verify.numbers import Enclosure, Number, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.working import cached
from mdi_verify.probability.arguments import count, listed, positive

_MOST_SIDES = 1000


@cached
def unit_ball_volume(n: int) -> Enclosure:
    if n < 2:
        return enclose(n + 1)
    half = enclose(n) / 2
    return fn.pi() ** half / fn.gamma(half + 1)


class Body(ABC):
    """A compact set of positive volume in ℝⁿ. In the plane, read area and length."""

    n: int

    @abstractmethod
    def volume(self) -> Enclosure: ...

    @abstractmethod
    def surface(self) -> Enclosure: ...

    def extension_volume(self, epsilon: Number) -> Enclosure:
        """The volume of the points within ε of the set."""
        epsilon = nonnegative(epsilon, "epsilon")
        return self.volume() if epsilon == 0 else self._extension_volume(epsilon)

    @abstractmethod
    def _extension_volume(self, epsilon: Enclosure) -> Enclosure: ...

    def rearranged(self) -> Body:
        """The ball of the same volume."""
        ratio = self.volume() / unit_ball_volume(self.n)
        return SolidBall(self.n, ratio ** (1 / enclose(self.n)))


class SolidBall(Body):
    """A ball in ℝⁿ, less a concentric open ball of radius `hole`."""

    def __init__(self, n: Number, radius: Number = 1, hole: Number = 0) -> None:
        self.n, self.radius = count(n, "n"), positive(radius, "radius")
        self.hole = nonnegative(hole, "hole")
        if compare(self.hole, ">=", self.radius):
            raise InvalidInput(f"hole must be less than radius, got {hole!r} and {radius!r}")

    def volume(self) -> Enclosure:
        return self._extension_volume(enclose(0))

    def surface(self) -> Enclosure:
        radii = [self.radius] if self.hole == 0 else [self.radius, self.hole]
        return self.n * unit_ball_volume(self.n) * sum(r ** (self.n - 1) for r in radii)

    def _extension_volume(self, epsilon: Enclosure) -> Enclosure:
        outer, inner = self.radius + epsilon, fn.maximum(self.hole - epsilon, 0)
        return unit_ball_volume(self.n) * (outer**self.n - inner**self.n)


class Box(Body):
    """A product of intervals with these lengths.

    >>> Box([1, 2]).extension_volume(1)  # 2 + 6 + π
    ≈ 11.1415926536
    """

    def __init__(self, sides: Vector | Iterable[Number]) -> None:
        runs = (
            sides.runs
            if isinstance(sides, Vector)
            else [(side, 1) for side in listed(sides, "sides")]
        )
        self._runs = [(positive(side, "each of sides"), length) for side, length in runs]
        self.n = sum(length for _, length in self._runs)
        if not self.n:
            raise InvalidInput("sides must not be empty")

    def volume(self) -> Enclosure:
        return math.prod((side**length for side, length in self._runs), start=enclose(1))

    def surface(self) -> Enclosure:
        return 2 * self.volume() * sum(length / side for side, length in self._runs)

    def _extension_volume(self, epsilon: Enclosure) -> Enclosure:
        if self.n > _MOST_SIDES:
            raise OutOfReach(f"the extension of a box needs at most {_MOST_SIDES} dimensions")
        # Steiner's formula: the coefficient of z^j in Π(side + εz) goes with a j-dimensional ball.
        (side, length), *others = sorted(self._runs, key=lambda run: -run[1])
        terms = [
            math.comb(length, j) * side ** (length - j) * epsilon**j for j in range(length + 1)
        ]
        zero = enclose(0)
        for side, length in others:
            for _ in range(length):
                pairs = zip([*terms, zero], [zero, *terms], strict=True)
                terms = [side * same + epsilon * lower for same, lower in pairs]
        return sum((term * unit_ball_volume(j) for j, term in enumerate(terms)), zero)


class RegularPolygon(Body):
    """The regular polygon whose corners are at the distance `radius` from its centre."""

    n = 2

    def __init__(self, corners: Number, radius: Number = 1) -> None:
        self.corners, self.radius = count(corners, "corners", 3), positive(radius, "radius")

    def volume(self) -> Enclosure:
        return self.corners * self.radius**2 * fn.sin(2 * fn.pi() / self.corners) / 2

    def surface(self) -> Enclosure:
        return 2 * self.corners * self.radius * fn.sin(fn.pi() / self.corners)

    def _extension_volume(self, epsilon: Enclosure) -> Enclosure:
        return convex_extension_area(self, epsilon)


def convex_extension_area(body: Body, epsilon: Enclosure) -> Enclosure:
    """Steiner's formula in the plane."""
    return body.volume() + body.surface() * epsilon + fn.pi() * epsilon**2

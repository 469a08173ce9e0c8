"""Lipschitz functions of coordinates: linear ones, norms, and maxima of affine ones."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from mdi_verify.errors import InvalidInput
from mdi_verify.geometry.lipschitz.base import LipschitzFunction
from mdi_verify.geometry.lipschitz.metric import numbers_for, points_in
from mdi_verify.geometry.spaces import Ball, Cube, GaussianSpace, HammingCube, Space, Sphere
from mdi_verify.geometry.spaces.coordinates import as_array, leading, vector_in
from mdi_verify.geometry.spaces.marginals import Coordinate, Length
from mdi_verify.geometry.spaces.sums import WeightedSum
from mdi_verify.geometry.vectors import Vector, exponent, norm_lipschitz
from mdi_verify.numbers import Enclosure, Number, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability import FiniteLaw, Law, gaussian
from mdi_verify.probability.arguments import count, number
from mdi_verify.probability.law import Floats

_EUCLIDEAN = GaussianSpace, Sphere, Ball, Cube


def _sphere_dimension(space: Sphere | Ball) -> int:
    # Dropping two coordinates of a uniform point of a sphere leaves a uniform point of a ball.
    return space.n + 2 * isinstance(space, Ball)


class Linear(LipschitzFunction):
    """x ↦ ⟨θ, x⟩, with an exact law. It makes concentration tight on each of its spaces.

    >>> f = Linear(Sphere(3), [3, 4])
    >>> f.constant, f.law().probability(">", 4)
    (5, ≈ 0.1)
    """

    def __init__(self, space: Space, theta: Vector | Iterable[Number]) -> None:
        super().__init__(space, *_EUCLIDEAN, HammingCube)
        self.theta = vector_in(space.n, theta, "theta")

    @property
    def constant(self) -> Enclosure:
        if isinstance(self.space, HammingCube):
            return self.space.n * self.theta.norm(float("inf"))
        return self.theta.norm()

    def _at(self, point: Vector) -> Enclosure:
        return self.theta.dot(point)

    def _on_sample(self, sample: Floats) -> Floats:
        return sample @ as_array(self.theta, self.space.n)

    def _exact_law(self) -> Law | None:
        space, theta = self.space, self.theta
        if theta.is_zero:
            return FiniteLaw([0])
        if isinstance(space, GaussianSpace):
            return gaussian() * theta.norm()
        if isinstance(space, Sphere | Ball):
            return Coordinate(_sphere_dimension(space)) * (space.radius * theta.norm())
        if not all(weight.is_exact for weight, _ in theta.runs):
            return None
        largest = theta.norm(float("inf"))
        runs = tuple(
            (abs(weight) / largest, length) for weight, length in theta.runs if weight != 0
        )
        middle = theta.dot(Vector.flat(theta.dimension, "1/2"))
        return WeightedSum(runs, isinstance(space, HammingCube)) * (largest / 2) + middle


class Norm(LipschitzFunction):
    """The ℓp norm of the first m coordinates, by default of all.

    For p = 2 its law is exact, except on the cube. On a sphere with p ≠ 2, the constant is that
    in ℝⁿ, and may not be the least.
    """

    is_nonnegative = True

    def __init__(self, space: Space, p: Number = 2, m: Number | None = None) -> None:
        super().__init__(space, *_EUCLIDEAN)
        self.p = exponent(number(p, "p", finite=False), infinite=True)
        self.m = space.n if m is None else count(m, "m")
        if self.m > space.n:
            raise InvalidInput(f"m must not exceed n = {space.n}, got {m!r}")

    @property
    def _is_radius(self) -> bool:
        return isinstance(self.space, Sphere) and self.m == self.space.n and self.p == 2

    @property
    def constant(self) -> Enclosure:
        return enclose(0) if self._is_radius else norm_lipschitz(self.p, self.m)

    def _at(self, point: Vector) -> Enclosure:
        return leading(point, self.m).norm(self.p)

    def _on_sample(self, sample: Floats) -> Floats:
        # Dividing by the largest entry keeps a high power from overflowing.
        sizes = np.abs(sample[:, : self.m])
        largest = np.maximum(sizes.max(axis=1), np.finfo(float).tiny)
        return np.asarray(largest * np.linalg.norm(sizes / largest[:, None], float(self.p), axis=1))

    def _exact_mean(self) -> Enclosure | None:
        if self.p != 1:
            return None
        return (
            self.m * Linear(self.space, [1]).law().moment(1)
            if not isinstance(self.space, Cube)
            else enclose(self.m) / 2
        )

    def _exact_law(self) -> Law | None:
        if self.p != 2 or isinstance(self.space, Cube) or self._is_radius:
            return None
        if isinstance(self.space, GaussianSpace):
            return Length(self.m)
        return Length(self.m, _sphere_dimension(self.space)) * self.space.radius


class MaxAffine(LipschitzFunction):
    """x ↦ the largest ⟨slopes[i], x⟩ + offsets[i].

    The constant is that of the steepest piece. On a bounded space, that piece may never be the
    largest, and then a smaller constant serves.
    """

    def __init__(
        self, space: Space, slopes: Iterable[Vector | Iterable[Number]], offsets: Sequence[Number]
    ) -> None:
        super().__init__(space, *_EUCLIDEAN, HammingCube)
        self.pieces = [
            Linear(space, vector_in(space.n, slope, "each of slopes"))
            for slope in points_in(slopes, "slopes")
        ]
        self.offsets = numbers_for(self.pieces, "slopes", offsets, "offsets")

    @property
    def constant(self) -> Enclosure:
        return fn.maximum(*(piece.constant for piece in self.pieces))

    def _at(self, point: Vector) -> Enclosure:
        pairs = zip(self.pieces, self.offsets, strict=True)
        return fn.maximum(*(piece._at(point) + offset for piece, offset in pairs))

    def _on_sample(self, sample: Floats) -> Floats:
        pairs = zip(self.pieces, self.offsets, strict=True)
        return np.asarray(np.max([f._on_sample(sample) + float(b) for f, b in pairs], axis=0))

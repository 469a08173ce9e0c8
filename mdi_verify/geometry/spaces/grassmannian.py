"""The subspaces of one dimension, with the measure that rotations preserve."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import numpy as np
from flint import fmpq, fmpq_mat

from mdi_verify.errors import InvalidInput, OutOfReach
from mdi_verify.geometry.spaces.base import Space
from mdi_verify.numbers import Enclosure, Number, enclose
from mdi_verify.probability.arguments import count, real_array
from mdi_verify.probability.exact_matrix import ExactMatrix
from mdi_verify.probability.law import Floats

_LARGEST_EXACT = 1000


class Grassmannian(Space):
    """The m-dimensional subspaces of ℝⁿ. Distance is ‖P_E − P_F‖, in the operator norm.

    An exact point is a basis: m rows of n rationals. A sample has the shape (size, m, n), and
    its bases are orthonormal.

    >>> Grassmannian(2, 1).distance([[1, 0]], [[4, 3]])
    3/5
    """

    def __init__(self, n: Number, m: Number) -> None:
        super().__init__(n)
        self.m = count(m, "m")
        if self.m > self.n:
            raise InvalidInput(f"m must not exceed n = {self.n}, got {m!r}")

    @property
    def numbers_per_point(self) -> int:
        return self.n * self.m

    def _sample(self, generator: np.random.Generator, size: int) -> Floats:
        # The span of independent Gaussian vectors is invariant under rotation.
        bases = np.linalg.qr(generator.standard_normal((size, self.n, self.m))).Q
        return np.asarray(bases.transpose(0, 2, 1))

    def point(self, data: Any, name: str = "point") -> ExactMatrix:
        basis = ExactMatrix(data, name)
        if basis.shape != (self.m, self.n):
            raise InvalidInput(f"{name} must have the shape {self.m, self.n}, got {basis.shape}")
        if _to_flint(basis).rank() < self.m:
            raise InvalidInput(f"the rows of {name} must be independent, got {basis!r}")
        return basis

    def origin(self) -> ExactMatrix:
        if self.n > _LARGEST_EXACT:
            raise OutOfReach(f"a basis in {self.n} dimensions is too large to be written out")
        return ExactMatrix([int(i == j) for j in range(self.n)] for i in range(self.m))

    def projection(self, point: Any) -> ExactMatrix:
        """The orthogonal projection onto a subspace."""
        return _from_flint(_projection(self.point(point)))

    def distance(self, x: Any, y: Any) -> Enclosure:
        difference = _projection(self.point(x, "x")) - _projection(self.point(y, "y"))
        return _from_flint(difference).operator_norm()

    def checked_sample(self, sample: Any) -> Floats:
        bases, shape = real_array(sample, "sample"), (self.m, self.n)
        if bases.shape[1:] != shape:
            raise InvalidInput(f"sample must hold bases of the shape {shape}, got {bases.shape}")
        return bases

    def distances(self, sample: Floats, point: Any) -> Floats:
        sample = self.checked_sample(sample)
        # For equal dimensions, ‖P_E − P_F‖ = ‖P_E(I − P_F)‖.
        residues = sample - sample @ np.asarray(self.projection(point))
        squares = np.linalg.eigvalsh(residues @ residues.transpose(0, 2, 1))[:, -1]
        return np.asarray(np.sqrt(np.maximum(squares, 0)))

    def diameter(self) -> Enclosure:
        return enclose(int(self.m < self.n))

    def has_at_most(self, points: int) -> bool:
        return self.m == self.n and points >= 1

    def __repr__(self) -> str:
        return f"Grassmannian({self.n}, {self.m})"


def _projection(basis: ExactMatrix) -> fmpq_mat:
    rows = _to_flint(basis)
    return rows.transpose() * (rows * rows.transpose()).solve(rows)


def _to_flint(matrix: ExactMatrix) -> fmpq_mat:
    return fmpq_mat([[fmpq(x.numerator, x.denominator) for x in row] for row in matrix.rows])


def _from_flint(matrix: fmpq_mat) -> ExactMatrix:
    return ExactMatrix([Fraction(int(x.p), int(x.q)) for x in row] for row in matrix.tolist())

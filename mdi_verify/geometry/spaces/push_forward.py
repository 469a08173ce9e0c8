"""Lipschitz maps of ℝⁿ, among them two that carry the Gaussian measure to a uniform one."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any

import mpmath
import numpy as np
from flint import arb_series

from mdi_verify.errors import Imprecise, OutOfReach
from mdi_verify.geometry.spaces.coordinates import leading, sample_in, vector_in
from mdi_verify.geometry.spaces.marginals import chi_square_tail
from mdi_verify.geometry.vectors import Vector
from mdi_verify.numbers import Enclosure, Number, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.printing import log_size
from mdi_verify.probability.arguments import count, positive
from mdi_verify.probability.exact_matrix import ExactMatrix
from mdi_verify.probability.law import Floats

_LARGEST_DIFFERENTIATED = 1000


class LipschitzMap(ABC):
    """A map from ℝⁿ to ℝ^`outputs`. Calling it on a vector is exact."""

    def __init__(self, n: Number) -> None:
        self.n = self.outputs = count(n, "n")

    @property
    @abstractmethod
    def constant(self) -> Enclosure:
        """The least Lipschitz constant."""

    def __call__(self, x: Vector | Iterable[Number]) -> Vector:
        return self._at(vector_in(self.n, x, "x"))

    def on_sample(self, sample: Any) -> Floats:
        """The image of each row, in floats."""
        return self._on_sample(sample_in(self.n, sample))

    @abstractmethod
    def _at(self, x: Vector) -> Vector: ...

    @abstractmethod
    def _on_sample(self, sample: Floats) -> Floats: ...

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.n})"


class LinearMap(LipschitzMap):
    """x ↦ Ax, for a matrix of rationals."""

    def __init__(self, matrix: ExactMatrix | Iterable[Iterable[Number]]) -> None:
        self.matrix = ExactMatrix(matrix, "matrix")
        self.outputs, self.n = self.matrix.shape

    @property
    def constant(self) -> Enclosure:
        return self.matrix.operator_norm()

    def steepest_direction(self) -> Vector:
        """An enclosure of a top eigenvector of G = AᵀA, other than 0.

        The product of G − λ over the other eigenvalues λ leaves nothing else of any vector.
        """
        gram = self.matrix.gram()
        values = [value for value, _ in gram.eigenvalues()]
        top = fn.maximum(*values)
        others = [value for value in values if compare(value, "<", top)]
        if len(others) < len(values) - 1:
            raise Imprecise("the largest singular values are not told apart")
        images = [Vector.coordinate(index + 1) for index in range(gram.size)]
        for value in others:
            images = [LinearMap(gram)(x) - x * value for x in images]
        longest = max(images, key=lambda x: log_size(x.norm().lower))
        if not compare(longest.norm(), ">", 0):
            raise Imprecise("the top singular vector is not told from 0")
        return longest

    def _at(self, x: Vector) -> Vector:
        return Vector(Vector(row).dot(x) for row in self.matrix.rows)

    def _on_sample(self, sample: Floats) -> Floats:
        return np.asarray(sample @ np.asarray(self.matrix).T)

    def __repr__(self) -> str:
        return f"LinearMap({self.matrix!r})"


class CubeMap(LipschitzMap):
    """x ↦ (Φ(x₁), …, Φ(xₙ)), which carries the Gaussian measure to the uniform one on [0, 1]ⁿ."""

    @property
    def constant(self) -> Enclosure:
        return self.gradient_norm([0])

    def gradient_norm(self, x: Vector | Iterable[Number]) -> Enclosure:
        """The operator norm of the Jacobian at `x`, a diagonal matrix of Gaussian densities."""
        runs = leading(vector_in(self.n, x, "x"), self.n).runs
        return fn.maximum(*(fn.exp(-(value**2) / 2) for value, _ in runs)) / fn.sqrt(2 * fn.pi())

    def _at(self, x: Vector) -> Vector:
        runs = leading(x, self.n).runs
        return Vector.from_runs((fn.normal_cdf(value), length) for value, length in runs)

    def _on_sample(self, sample: Floats) -> Floats:
        from scipy import special  # slow to import

        return np.asarray(special.ndtr(sample))


class BallMap(LipschitzMap):
    """x ↦ √n·G(‖x‖)·x, which carries the Gaussian measure to the uniform one on √n·B.

    G(r) = F(r²)^(1/n)/r, where F is the χ² distribution function with n degrees of freedom.

    >>> BallMap(10**6).constant  # below √e in every dimension
    ≈ 1.64870893811
    """

    @property
    def constant(self) -> Enclosure:
        # Gⁿ is a multiple of the mean Gaussian density over a ball, so G decreases. The map
        # stretches by √n·G across rays and by less along them, and so most of all at 0.
        n = self.n
        return fn.sqrt(n) / fn.sqrt(2) * fn.exp(-fn.log_gamma(1 + enclose(n) / 2) / n)

    def profile(self, r: Number) -> Enclosure:
        """G(r), for r > 0."""
        r = positive(r, "r")
        return chi_square_tail(self.n, r**2, upper=False) ** (1 / enclose(self.n)) / r

    def profile_slope(self, r: Number) -> Enclosure:
        """G′(r), by Arb's power series or mpmath's differences; no derived formula is used."""
        n = self.n
        if n > _LARGEST_DIFFERENTIATED:
            raise OutOfReach(f"G is differentiated only for n up to {_LARGEST_DIFFERENTIATED}")

        def by_series(at: Any, shape: Any) -> Any:
            s = arb_series([at, 1], prec=2)
            below = arb_series.gamma_lower(shape, s * s / 2, regularized=1)
            return ((below.log() / n).exp() / s)[1]

        def by_differences(at: Any, shape: Any) -> Any:
            def profile(s: Any) -> Any:
                return mpmath.root(mpmath.gammainc(shape, 0, s * s / 2, regularized=True), n) / s

            return mpmath.diff(lambda share: profile(at * share), 1) / at

        return fn.special(by_series, by_differences, positive(r, "r"), enclose(n) / 2)

    def _at(self, x: Vector) -> Vector:
        return x if x.is_zero else x * (fn.sqrt(self.n) * self.profile(x.norm()))

    def _on_sample(self, sample: Floats) -> Floats:
        from scipy import special  # slow to import

        shape, halves = self.n / 2, np.square(sample).sum(axis=1) / 2
        below, stretch = special.gammainc(shape, halves), np.empty(len(sample))
        near, far = below < 1e-200, below >= 1e-200
        stretch[far] = below[far] ** (1 / self.n) * np.sqrt(shape / halves[far])
        # Where F underflows, use F(2h) = h^a·exp(−h)·₁F₁(1; a + 1; h)/Γ(a + 1), with a = n/2.
        logs = np.log(special.hyp1f1(1, shape + 1, halves[near])) - halves[near]
        stretch[near] = float(self.constant) * np.exp(logs / self.n)
        return np.asarray(sample * stretch[:, None])

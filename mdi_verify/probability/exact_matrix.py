"""Matrices of rationals, with exact traces and certified spectra."""

from __future__ import annotations

import functools
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import mpmath
import numpy as np
from flint import fmpq, fmpq_mat, fmpq_poly
from numpy.typing import NDArray

from mdi_verify.errors import Imprecise, InvalidInput, OutOfReach
from mdi_verify.numbers import Enclosure, Number, enclose
from mdi_verify.numbers.enclosure import from_ball
from mdi_verify.numbers.functions import maximum, sqrt
from mdi_verify.numbers.rationals import write_rational
from mdi_verify.numbers.working import cached, working
from mdi_verify.probability.arguments import exact, listed, table
from mdi_verify.probability.numerics.jacobi import jacobi_eigenvalues

__all__ = ["ExactMatrix"]

LARGEST_SPECTRUM = 64
_LARGEST_LONG_SPECTRUM = 24  # with entries of many digits, a larger one takes seconds


class ExactMatrix:
    """A matrix of rationals. A float is read as the decimal that was typed.

    >>> A = ExactMatrix([[2, 1], [1, 2]])
    >>> A.trace(), A.operator_norm(), A.frobenius_norm()
    (4, 3, ≈ 3.16227766017)
    """

    def __init__(self, rows: Iterable[Iterable[Number]] | ExactMatrix, name: str = "rows") -> None:
        given = rows.rows if isinstance(rows, ExactMatrix) else table(rows, name)
        lines = [listed(row, f"each row of {name}", least=0) for row in given]
        lengths = sorted({len(row) for row in lines})
        if len(lengths) != 1 or not lengths[0]:
            raise InvalidInput(f"{name} needs rows of one positive length, got lengths {lengths}")
        self.rows: tuple[tuple[Fraction, ...], ...] = tuple(
            tuple(_entry(entry, name) for entry in row) for row in lines
        )
        self.shape = len(lines), lengths[0]
        self._name = name

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ExactMatrix) and self.rows == other.rows

    def __hash__(self) -> int:
        return hash(self.rows)

    def __repr__(self) -> str:
        rows = (f"[{', '.join(map(write_rational, row))}]" for row in self.rows)
        return f"ExactMatrix([{', '.join(rows)}])"

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.rows, dtype=dtype or float)

    def __mul__(self, factor: Number) -> ExactMatrix:
        scale = _entry(factor, "factor")
        return ExactMatrix([scale * entry for entry in row] for row in self.rows)

    __rmul__ = __mul__

    @property
    def size(self) -> int:
        """The number of rows of a square matrix."""
        if self.shape[0] != self.shape[1]:
            raise InvalidInput(f"{self._name} must be square, got the shape {self.shape}")
        return self.shape[0]

    @property
    def is_symmetric(self) -> bool:
        return self.rows == tuple(zip(*self.rows, strict=True))

    def symmetric_part(self) -> ExactMatrix:
        """(A + Aᵀ)/2, which has the same quadratic form as A."""
        indices, rows = range(self.size), self.rows
        if self.is_symmetric:
            return self
        return ExactMatrix([(rows[i][j] + rows[j][i]) / 2 for j in indices] for i in indices)

    def gram(self) -> ExactMatrix:
        """AᵀA."""
        product = self._flint.transpose() * self._flint
        return ExactMatrix([Fraction(int(x.p), int(x.q)) for x in row] for row in product.tolist())

    def trace(self) -> Enclosure:
        return enclose(sum(self.rows[i][i] for i in range(self.size)))

    def frobenius_norm_squared(self) -> Enclosure:
        return enclose(sum(entry * entry for row in self.rows for entry in row))

    def frobenius_norm(self) -> Enclosure:
        return sqrt(self.frobenius_norm_squared())

    def in_floats(self) -> tuple[NDArray[np.float64], Fraction]:
        """The entries in a unit that keeps them within the range of floats, and that unit."""
        unit = max(abs(entry) for row in self.rows for entry in row) or Fraction(1)
        return np.array([[float(entry / unit) for entry in row] for row in self.rows]), unit

    def operator_norm(self) -> Enclosure:
        """The largest singular value. That of a large matrix is enclosed to about nine digits."""
        is_long = any(entry.denominator > 10**9 for row in self.rows for entry in row)
        if self.shape[1] > (_LARGEST_LONG_SPECTRUM if is_long else LARGEST_SPECTRUM):
            # SciPy's linear algebra is slow to import.
            from mdi_verify.probability.numerics.operators import matrix_norms

            entries, unit = self.in_floats()
            return matrix_norms(entries)[1] * unit
        if self.is_symmetric:
            return maximum(*(abs(value) for value, _ in self.eigenvalues()))
        return sqrt(self.gram().operator_norm())

    def eigenvalues(self) -> tuple[tuple[Enclosure, int], ...]:
        """Pairs of an eigenvalue of a symmetric matrix and a number of times that it occurs.

        If all are rational they are exact. The error of the others is small against ‖A‖₂.
        """
        if not self.is_symmetric:
            raise InvalidInput(f"{self._name} must be symmetric, got {self!r}")
        if self.size > LARGEST_SPECTRUM:
            raise OutOfReach(f"an exact spectrum needs at most {LARGEST_SPECTRUM} rows")
        return _spectrum(self)

    @functools.cached_property
    def _flint(self) -> fmpq_mat:
        return fmpq_mat([[fmpq(x.numerator, x.denominator) for x in row] for row in self.rows])


def _entry(value: object, name: str) -> Fraction:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return Fraction(int(value))  # the usual entry of a large matrix, and far quicker
    return exact(value, f"each entry of {name}")


@cached
def _spectrum(matrix: ExactMatrix) -> tuple[tuple[Enclosure, int], ...]:
    # Root finders are much faster at ordinary sizes.
    unit = max(abs(entry) for entry in matrix._flint.entries()) or fmpq(1)
    _, factors = (matrix._flint / unit).charpoly().factor()
    if any(f.degree() > 1 and f.numer().height_bits() > 64 * f.degree() for f, _ in factors):
        # Long coefficients allow roots so close, or so unlike, that isolating them takes seconds.
        return tuple((value, 1) for value in jacobi_eigenvalues(matrix.rows))
    return tuple(
        (root * enclose(unit), multiplicity)
        for factor, multiplicity in factors
        for root in _real_roots(factor)
    )


def _real_roots(irreducible: fmpq_poly) -> list[Enclosure]:
    """The roots of a factor of a symmetric matrix's characteristic polynomial, all real."""
    if irreducible.degree() == 1:
        return [enclose(-irreducible[0] / irreducible[1])]
    integral = irreducible.numer()
    balls = [root.real for root, _ in integral.complex_roots()]
    if working.engine == "arb":
        return [from_ball(ball) for ball in balls]
    starts = [mpmath.mpf(tuple(map(int, ball.mid().man_exp()))) for ball in balls]
    coefficients = [int(coefficient) for coefficient in reversed(integral.coeffs())]
    spare_bits = working.bits + 4 * integral.height_bits()
    try:
        roots = mpmath.polyroots(
            coefficients, maxsteps=200, cleanup=False, extraprec=spare_bits, roots_init=starts
        )
    except mpmath.libmp.NoConvergence:
        raise Imprecise("mpmath could not separate the eigenvalues") from None
    return [from_ball(mpmath.re(root)) for root in roots]

"""Eigenvalues and functions of matrices of enclosures."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

import mpmath
import numpy as np
from flint import arb_mat, fmpq

from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics.linear_algebra import matrices as mx
from mdi_verify.claims.semantics.linear_algebra.matrices import Matrix
from mdi_verify.claims.semantics.work import spend
from mdi_verify.errors import Imprecise, OutOfReach, Undefined
from mdi_verify.numbers import Enclosure, between, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.enclosure import from_ball
from mdi_verify.numbers.printing import log_size
from mdi_verify.numbers.working import working
from mdi_verify.probability.exact_matrix import ExactMatrix

_LARGEST_LOG_ENTRY = 10_000
_LARGEST_LOG_EXPONENT = 40


def _is_diagonal(matrix: Matrix) -> bool:
    return all(entry == 0 for (i, j), entry in np.ndenumerate(matrix) if i != j)


def _frobenius(matrix: Matrix) -> Enclosure:
    return fn.sqrt(fm.total(abs(entry) ** 2 for entry in matrix.flat))


def _minus(first: Matrix, second: Matrix) -> Matrix:
    return mx.entrywise(lambda a, b: a - b, [first, second])


def _widened(value: Enclosure, error: Enclosure) -> Enclosure:
    """mpmath carries no error bounds, and would take a rational for an exact result."""
    if working.engine == "mpmath":
        return from_ball(value.as_ball())
    return from_ball(between(value - error.upper, value + error.upper).as_ball())


def _midpoint(entry: Enclosure) -> Fraction:
    if (
        not entry.is_finite
        or entry.interior
        or (entry.estimate != 0 and abs(log_size(entry.estimate)) > _LARGEST_LOG_ENTRY)
    ):
        raise OutOfReach("an entry of a matrix is too large or too small")
    if (guess := entry.estimate).is_exact:
        return guess.as_fraction()
    return _dyadic(guess.as_ball())


def _dyadic(point: mpmath.mpf) -> Fraction:
    mantissa, exponent = point.man_exp if isinstance(point, mpmath.mpf) else point.mid().man_exp()
    size = abs(int(mantissa)) * Fraction(2) ** int(exponent)
    return -size if point < 0 else size


def _checked(matrix: Matrix) -> Matrix:
    if any(entry.statistical for entry in matrix.flat):
        raise OutOfReach("the entries of a matrix are known only from a sample")
    return matrix


def eigenvalues(matrix: Matrix) -> list[Enclosure]:
    """Those of a matrix that is certainly symmetric, in no order; a repeated one may come once."""
    if _is_diagonal(_checked(matrix)):
        return list(matrix.diagonal())
    if (rational := mx.as_rational(matrix)) is not None and rational.numer_denom()[1] < 1 << 64:
        spend(40 * len(matrix) ** 2)
        exact = ExactMatrix(matrix.tolist())
        return [value for value, _ in exact.eigenvalues()]
    _, values, distance, _ = _decomposed(matrix)
    return [_widened(value, distance) for value in values]  # Weyl's inequality


def _decomposed(matrix: Matrix) -> tuple[Matrix, list[Enclosure], Enclosure, Enclosure]:
    """Q, the diagonal of D, and bounds on ‖A − UDUᵀ‖_F and ‖UXUᵀ − QXQᵀ‖_F/‖X‖_F.

    U is the orthogonal polar factor of Q, so that ‖Q − U‖ ≤ ‖QᵀQ − I‖.
    """
    size = len(matrix)
    spend(40 * size**3)
    with mpmath.workprec(working.bits):
        rows = [
            [mpmath.mpf(x.numerator) / x.denominator for x in map(_midpoint, row)] for row in matrix
        ]
        try:
            found, vectors = mpmath.eigsy(mpmath.matrix(rows))
        except RuntimeError:
            raise Imprecise("the eigenvectors did not converge") from None
    values = [enclose(_dyadic(value)) for value in found]
    basis = mx.array_of(
        [enclose(_dyadic(x)) for row in vectors.tolist() for x in row], matrix.shape
    )
    skew = _frobenius(_minus(mx.product([basis.T, basis]), mx.identity(size))).upper
    skew *= 2 + skew
    middle = mx.diagonal(values)
    residual = _frobenius(_minus(matrix, mx.product([basis, middle, basis.T])))
    return basis, values, residual + skew * _frobenius(middle), skew


def extreme_eigenvalue(matrix: Matrix, largest: bool) -> Enclosure:
    """For a rational matrix, one that is 0 is exactly 0."""
    if not mx.is_symmetric(matrix):
        return (fn.maximum if largest else fn.minimum)(*_real_eigenvalues(matrix))
    if largest:
        return -extreme_eigenvalue(mx.entrywise(lambda x: -x, [matrix]), False)
    if (rational := mx.as_rational(matrix)) is not None:
        spend(len(matrix) ** 3 // 4)
        # The roots are real, so none is negative exactly when det(A + xI) has no negative term.
        terms = (-rational).charpoly().coeffs()
        if all(term >= 0 for term in terms) and not terms[0]:
            return fm.ZERO
    return fn.minimum(*eigenvalues(matrix))


def _real_eigenvalues(matrix: Matrix) -> list[Enclosure]:
    if (rational := mx.as_rational(matrix)) is None:
        raise OutOfReach("an inexact matrix may not be symmetric")
    spend(40 * len(matrix) ** 3)
    found = []
    for factor, _ in rational.charpoly().factor()[1]:
        if factor.degree() == 1:
            found.append(enclose(fmpq(-factor[0] / factor[1])))
            continue
        for root, _ in factor.numer().complex_roots():
            if not root.imag.is_zero():
                raise Undefined("a matrix has eigenvalues that are not real")
            is_arb = working.engine == "arb"
            found.append(
                from_ball(root.real if is_arb else enclose(_dyadic(root.real.mid())).as_ball())
            )
    return found


def operator_norm(matrix: Matrix) -> Enclosure:
    if mx.is_symmetric(matrix):
        return fn.maximum(*map(abs, eigenvalues(matrix)))
    wide = matrix if len(matrix) <= matrix.shape[1] else matrix.T
    return fn.sqrt(fn.maximum(0, *eigenvalues(mx.product([wide, wide.T]))))


def asymmetry(matrix: Matrix) -> Enclosure:
    """The largest |A_ij − A_ji|."""
    pairs = zip(matrix.flat, matrix.T.flat, strict=True)
    return fn.maximum(0, *(abs(a - b) for a, b in pairs if not mx.are_same(a, b)))


def definiteness(matrix: Matrix) -> Enclosure:
    """The least eigenvalue of a symmetric matrix; for any other, a negative number."""
    if mx.is_symmetric(matrix):
        return extreme_eigenvalue(matrix, False)
    halved = mx.entrywise(lambda a, b: (a + b) / 2, [matrix, matrix.T], commutes=True)
    least, skew = extreme_eigenvalue(halved, False), asymmetry(matrix)
    if compare(least, "<", 0):
        return least
    return (
        -skew if compare(skew, ">", 0) else between(fn.minimum(-skew, least), fn.maximum(least, 0))
    )


def exponential(matrix: Matrix) -> Matrix:
    if _is_diagonal(_checked(matrix)):
        return mx.diagonal([fn.exp(entry) for entry in matrix.diagonal()])
    if not (size := log_size(_frobenius(matrix).upper)) < _LARGEST_LOG_EXPONENT:
        raise OutOfReach("a matrix is too large to exponentiate")
    spend(len(matrix) ** 3 * (8 + int(max(size, 0))))
    rows = [[entry.as_ball() for entry in row] for row in matrix]
    result = arb_mat(rows).exp() if working.engine == "arb" else mpmath.expm(mpmath.matrix(rows))
    entries = [
        from_ball(x if working.engine == "arb" else mpmath.mpf(x))
        for row in result.tolist()
        for x in row
    ]
    array = mx.array_of(entries, matrix.shape)
    return mx.mirrored(array) if mx.is_symmetric(matrix) else array


def logarithm(matrix: Matrix) -> Matrix:
    return _of_semidefinite(matrix, fn.log, True, lambda low, _, distance: distance / low)


def power(matrix: Matrix, exponent: Enclosure) -> Matrix:
    if (whole := fm.whole(exponent)) is not None:
        if abs(whole) > 1 << 64:
            raise OutOfReach("a power of a matrix is too high")
        return mx.whole_power(matrix if whole >= 0 else mx.inverse(matrix), abs(whole))

    def change(low: Enclosure, high: Enclosure, distance: Enclosure) -> Enclosure:
        if compare(low, ">", 0) or exponent >= 1:
            low = fn.maximum(low, 0)
            return (
                abs(exponent) * fn.maximum(low ** (exponent - 1), high ** (exponent - 1)) * distance
            )
        return distance**exponent  # Ando's inequality

    return _of_semidefinite(matrix, lambda x: x**exponent, exponent < 0, change)


def _of_semidefinite(
    matrix: Matrix,
    function: Callable[[Enclosure], Enclosure],
    must_be_definite: bool,
    change: Callable[[Enclosure, Enclosure, Enclosure], Enclosure],
) -> Matrix:
    """`change(low, high, d)` bounds f(A) − f(B), for spectra in [low, high] and ‖A − B‖_F ≤ d."""
    if _is_diagonal(_checked(matrix)):
        return mx.diagonal([function(entry) for entry in matrix.diagonal()])
    if not mx.is_symmetric(matrix):
        raise OutOfReach("roots and logarithms are taken only of symmetric matrices")
    basis, values, distance, skew = _decomposed(matrix)
    low = (fn.minimum(*values) - distance).lower
    if not compare(low, ">", 0):
        least = extreme_eigenvalue(matrix, False)
        if least < 0 or (must_be_definite and least == 0):
            raise Undefined("a root or logarithm of a matrix that is not positive")
        if must_be_definite:
            raise Imprecise("a matrix may be singular")
        # Each value moves by no more than its distance from an eigenvalue of A.
        values, distance = [fn.maximum(value, 0) for value in values], 2 * distance
    images = mx.diagonal([function(value) for value in values])
    high = (fn.maximum(*values) + distance).upper
    error = fm.ZERO
    if working.engine == "arb":
        error = change(low, high, distance.upper) + skew * _frobenius(images)
    return mx.entrywise(
        lambda entry: _widened(entry, error), [mx.product([basis, images, basis.T])]
    )

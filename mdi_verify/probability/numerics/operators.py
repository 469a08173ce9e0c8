"""Large real matrices, dense, sparse or known only by their products, and their norms."""

import math
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator

from mdi_verify.errors import InvalidInput
from mdi_verify.numbers import Enclosure, between, enclose
from mdi_verify.probability.arguments import real_array
from mdi_verify.probability.law import Floats
from mdi_verify.probability.numerics.balls import from_float
from mdi_verify.probability.progress import tracked

Operator: TypeAlias = Any
"""A real square array, sparse matrix or `scipy.sparse.linalg.LinearOperator`."""

_BATCH_ENTRIES = 1 << 20  # 8 MB
_MOST_LANCZOS_STEPS = 5120
_LARGEST_FACTORED = 3000
_ROUNDOFF = 2.0**-52


def checked_operator(A: Operator) -> Operator:
    """`A` as a float array, a CSR array or an operator, once it is known to be real and square."""
    if isinstance(A, LinearOperator):
        if A.dtype is not None and np.dtype(A.dtype).kind not in "biuf":
            raise InvalidInput(f"A must have real entries, got the type {A.dtype}")
    else:
        A = real_array(A, "A", keep_sparse=True)
    if len(A.shape) != 2 or A.shape[0] != A.shape[1] or not A.shape[0]:
        raise InvalidInput(f"A must be square and not empty, got the shape {A.shape}")
    return _Guarded(A) if isinstance(A, LinearOperator) and not isinstance(A, _Guarded) else A


class _Guarded(LinearOperator):
    """The user's operator, whose `matvec` may need a flat vector, alter it, or reuse its output."""

    def __init__(self, inner: LinearOperator) -> None:
        super().__init__(float, inner.shape)
        self.inner = inner
        vectors = np.random.default_rng(0).standard_normal((inner.shape[0], 2))
        singly = self._by_columns(vectors)
        try:
            gap = np.abs(inner.matmat(vectors.copy()) - singly).max()
        except Exception:  # SciPy's own matmat hands `matvec` columns, which it need not take
            gap = math.inf
        self.takes_batches = bool(gap <= 1e-6 * np.abs(singly).max())

    def _by_columns(self, vectors: Floats) -> Floats:
        try:
            products = [np.array(self.inner.matvec(vector.copy())) for vector in vectors.T]
        except ValueError as error:
            raise InvalidInput(f"A must map a vector to one of the same size: {error}") from error
        return np.stack(products, axis=1)

    def _matmat(self, vectors: Floats) -> Floats:
        if self.takes_batches and vectors.shape[1] > 1:
            return np.array(self.inner.matmat(vectors.copy()))
        return self._by_columns(vectors)


def finite(values: Floats) -> Floats:
    if not np.isfinite(values).all():
        raise InvalidInput("A must have finite entries and products, got NaN or ∞")
    return values


def applied(A: Operator, vectors: Floats) -> Floats:
    with np.errstate(over="ignore", invalid="ignore"):
        product = np.asarray(A @ vectors)
    if product.shape != vectors.shape or np.iscomplexobj(product):
        raise InvalidInput(
            f"A must map real vectors to real vectors of the same size, got {product.dtype} "
            f"values of the shape {product.shape} from the shape {vectors.shape}"
        )
    return finite(product.astype(float, copy=False))


def batch_size_for(size: int) -> int:
    return max(1, _BATCH_ENTRIES // size)


def columns(A: Operator) -> Iterator[tuple[int, Floats]]:
    """Blocks of columns, each with the index of its first."""
    size = A.shape[0]
    for first in tracked(range(0, size, batch := batch_size_for(size))):
        yield first, applied(A, np.eye(size, min(batch, size - first), -first))


def entries_of(A: Operator) -> Any:
    """`A` as a checked array, dense or sparse."""
    if not isinstance(A := checked_operator(A), LinearOperator):
        return A
    return sparse.hstack([sparse.csr_array(block) for _, block in columns(A)], format="csr")


def compact(A: Operator) -> Operator:
    """A dense matrix that is mostly 0 as a sparse one, whose products are faster."""
    is_mostly_zero = isinstance(A, np.ndarray) and 20 * np.count_nonzero(A) < A.size
    return sparse.csr_array(A) if is_mostly_zero else A


def extreme_eigenvalues(product: Callable[[Floats], Floats], size: int) -> tuple[float, float]:
    """Of a symmetric matrix, from inside, by Lanczos's recurrence. The larger has 7 digits or so.

    Without restarts, k steps leave a relative error near 1/k² however close the eigenvalues are,
    so the number of steps does not grow with the size.
    """
    vector, previous = np.random.default_rng(0).standard_normal(size), np.zeros(size)
    vector /= np.linalg.norm(vector)
    diagonal, beside, ends, check = [], [0.0], (math.nan, math.nan), 20
    for step in tracked(range(1, _MOST_LANCZOS_STEPS + 1)):
        following = product(vector) - beside[-1] * previous
        diagonal.append(float(following @ vector))
        following -= diagonal[-1] * vector
        length = float(np.linalg.norm(following))
        is_exhausted = length <= 1e-14 * (abs(diagonal[-1]) + beside[-1])
        if is_exhausted or step == check:
            earlier, check = ends[1], 2 * check
            low, high = (
                linalg.eigvalsh_tridiagonal(diagonal, beside[1:], "i", (index, index))[0]
                for index in (0, step - 1)
            )
            ends = float(low), float(high)
            if is_exhausted or high - earlier <= 1e-11 * max(high, -low):
                break
        beside.append(length)
        previous, vector = vector, following / length
    return ends


def matrix_norms(A: Any) -> tuple[Enclosure, Enclosure]:
    """Certain bounds on ‖A‖_F² and ‖A‖₂, which allow for a rounding of each entry."""
    A = compact(A)
    if not (unit := float(abs(A).max())):
        return enclose(0), enclose(0)
    A = (A.T if A.shape[0] < A.shape[1] else A).copy()
    entries = A.data if sparse.issparse(A) else A
    entries /= unit  # a sparse matrix would multiply by 1/unit, which may overflow
    # A sum of k products is wrong by at most k roundings of the sum of their sizes.
    slack = 4 * (sum(A.shape) + 8) * _ROUNDOFF
    squares = float((A * A).sum(axis=0).sum())
    low, high = _largest_square(A, slack * squares)
    high = min(high, squares * (1 + slack), _schur_bound(abs(A)) * (1 + slack))
    frobenius = between(from_float(squares * (1 - slack)), from_float(squares * (1 + slack)))
    square = between(from_float(min(low, high)), from_float(high), estimate=from_float(low))
    return frobenius * from_float(unit) ** 2, square ** "1/2" * from_float(unit)


def _largest_square(A: Any, rounding: float) -> tuple[float, float]:
    """Bounds on ‖A‖₂², where `rounding` bounds the error of AᵀA in floats."""
    size = A.shape[1]
    if size > _LARGEST_FACTORED:
        transposed = A.T
        vector = _leading_vector(lambda x: transposed @ (A @ x), size)
        return max(float(np.square(A @ vector).sum()) - rounding, 1 - 1e-9), math.inf
    gram = A.T @ A
    gram = gram.toarray() if sparse.issparse(gram) else gram
    vector = linalg.eigh(gram, subset_by_index=(size - 1, size - 1))[1][:, 0]
    found = float(vector @ gram @ vector / (vector @ vector))
    # If Cholesky's method runs to its end, no eigenvalue is below minus its backward error.
    backward = 2 * (size + 2) * size * _ROUNDOFF * found
    ceiling = found + backward + rounding
    try:
        linalg.cholesky(ceiling * np.eye(size) - gram)
    except linalg.LinAlgError:
        ceiling = math.inf
    return found - 2 * rounding, ceiling + 2 * backward + rounding


def _leading_vector(product: Callable[[Floats], Floats], size: int) -> Floats:
    """A unit vector that a semidefinite matrix stretches nearly as much as any."""
    top = extreme_eigenvalues(product, size)[1] * (1 - 1e-3)
    # Chebyshev's polynomials stay small on [0, top] and grow fastest beyond it.
    vector = np.random.default_rng(0).standard_normal(size)
    previous = np.zeros(size)
    for _ in range(400):
        previous, vector = vector, 4 / top * product(vector) - 2 * vector - previous
    return np.asarray(vector / np.linalg.norm(vector))


def _schur_bound(sizes: Any) -> float:
    """For M = sizesᵀ·sizes and any positive x, no eigenvalue exceeds the largest (Mx)ᵢ/xᵢ."""
    vector, bound = np.ones(sizes.shape[1]), math.inf
    for _ in range(20):
        image = sizes.T @ (sizes @ vector)
        bound = min(bound, float((image / vector).max()))
        vector = image / image.max() + 1e-12
    return bound

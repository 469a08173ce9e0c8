"""Exact matrices in claims: their norms, and the ranges of matrix variables."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from math import isqrt

from mdi_verify.claims.domains import Built, Integers, Lists, OneOf, Reals
from mdi_verify.claims.terms import quantity
from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import Enclosure
from mdi_verify.probability.exact_matrix import ExactMatrix

__all__ = [
    "frobenius",
    "off_diagonal_sum",
    "operator_norm",
    "positive_definite_matrices",
    "square_matrices",
    "square_matrices_of_size",
    "symmetric_matrices",
    "tr",
]

_LARGEST_PATTERN = 16


@quantity("tr(#1)", cost=0.02)
def tr(matrix: ExactMatrix) -> Enclosure:
    return matrix.trace()


@quantity("‖#1‖_F", cost=0.05)
def frobenius(matrix: ExactMatrix) -> Enclosure:
    return matrix.frobenius_norm()


@quantity("‖#1‖_2", cost=0.5)
def operator_norm(matrix: ExactMatrix) -> Enclosure:
    return matrix.operator_norm()


def _entries(matrix: ExactMatrix) -> Iterator[tuple[int, int, Fraction]]:
    return ((i, j, entry) for i, row in enumerate(matrix.rows) for j, entry in enumerate(row))


@quantity("Σ_{i≠j}|#1_{ij}|", cost=0.05)
def off_diagonal_sum(matrix: ExactMatrix) -> Fraction:
    return sum((abs(entry) for i, j, entry in _entries(matrix) if i != j), Fraction(0))


def _scale() -> Reals:
    return Reals(above=0, landmarks=[1], push=True, scales=True)


def _of_size(size: int, entry: Callable[[int, int], Enclosure | int]) -> ExactMatrix:
    return ExactMatrix([entry(i, j) for j in range(size)] for i in range(size))


def _diagonal(entries: Sequence[Enclosure]) -> ExactMatrix:
    return _of_size(len(entries), lambda i, j: entries[i] if i == j else 0)


def _two_valued(n: Enclosure, diagonal: Enclosure, elsewhere: Enclosure) -> ExactMatrix:
    if n > _LARGEST_PATTERN:
        raise OutOfReach(f"a patterned matrix has at most {_LARGEST_PATTERN} rows")
    return _of_size(int(n), lambda i, j: diagonal if i == j else elsewhere)


def _pattern_sizes() -> Integers:
    return Integers(at_least=2, search=(None, _LARGEST_PATTERN), landmarks=[2, 3, 4])


def _by_rows(entries: Sequence[Enclosure], scale: Enclosure) -> ExactMatrix:
    """The smallest square that holds `entries` row by row, filled up with zeros."""
    size = isqrt(len(entries) - 1) + 1
    padded = [*entries, *[scale * 0] * size**2]
    return _of_size(size, lambda i, j: scale * padded[i * size + j])


def _by_lower_triangle(entries: Sequence[Enclosure], scale: Enclosure) -> ExactMatrix:
    """The smallest symmetric matrix whose lower triangle starts with `entries`."""
    size = (isqrt(8 * len(entries) - 7) + 1) // 2
    padded = [*entries, *[scale * 0] * size]
    return _of_size(size, lambda i, j: scale * padded[max(i, j) * (max(i, j) + 1) // 2 + min(i, j)])


def _ridged_gram(B: Sequence[Enclosure], ridge: Enclosure, scale: Enclosure) -> ExactMatrix:
    rows = _by_rows(B, scale / scale).gram().rows
    return _of_size(len(rows), lambda i, j: scale * (rows[i][j] + ridge * int(i == j)))


def _equicorrelated(n: Enclosure, correlation: Enclosure, scale: Enclosure) -> ExactMatrix:
    return _two_valued(n, scale, scale * correlation)


def symmetric_matrices() -> OneOf:
    """Symmetric matrices at every scale: any of up to 4 rows, and patterned larger ones."""
    triangles = [[0, 1, 0], [1, 2, -1, 3, 5, 2]]
    return OneOf(
        Built(
            "lower triangle",
            _by_lower_triangle,
            entries=Lists(Reals(), 1, 10, landmarks=triangles),
            scale=_scale(),
        ),
        Built("diagonal", _diagonal, entries=Lists(Reals(), 1, 6, landmarks=[[1], [1, -2]])),
        Built(
            "two-valued",
            _two_valued,
            n=_pattern_sizes(),
            diagonal=Reals(landmarks=[1, 0]),
            elsewhere=Reals(landmarks=[1, -1]),
        ),
    )


def square_matrices() -> OneOf:
    """Square matrices at every scale, symmetric or not."""
    entries = Lists(Reals(), 1, 16, landmarks=[[0, 1], [1, 2, -1, 3]])
    return OneOf(Built("by rows", _by_rows, entries=entries, scale=_scale()), symmetric_matrices())


def square_matrices_of_size(size: Enclosure | int) -> Built:
    """Every `size`×`size` matrix, written row by row."""
    count = int(size) ** 2
    return Built("by rows", _by_rows, entries=Lists(Reals(), count, count), scale=_scale())


def positive_definite_matrices() -> OneOf:
    """Symmetric positive definite matrices at every scale and of every condition number."""
    return OneOf(
        Built(
            "equicorrelated",
            _equicorrelated,
            n=_pattern_sizes(),
            correlation=Reals(above=0, below=1, landmarks=["1/2", "0.999"]),
            scale=_scale(),
        ),
        Built("diagonal", _diagonal, entries=Lists(Reals(above=0), 1, 6)),
        Built(
            "BᵀB + ridge·I",
            _ridged_gram,
            B=Lists(Reals(), 1, 16, landmarks=[[1, -1], [1, 2, 0, -1, 1]]),
            ridge=Reals(above=0),
            scale=_scale(),
        ),
    )

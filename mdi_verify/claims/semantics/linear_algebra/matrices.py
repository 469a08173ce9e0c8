"""Arithmetic on arrays of values.

Two inexact entries are known to be equal only if they are one object. So each operation that
keeps a matrix symmetric gives mirrored entries the same object.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from flint import fmpq_mat

from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics.formulas import Formula, Value
from mdi_verify.claims.semantics.work import spend
from mdi_verify.errors import Imprecise, Undefined
from mdi_verify.numbers import Enclosure, compare, enclose

Matrix: TypeAlias = Any
"""A NumPy array of values."""


def array_of(entries: Sequence[Value], shape: Sequence[int]) -> Matrix:
    array = np.empty(len(entries), dtype=object)
    for place, entry in enumerate(entries):
        array[place] = entry
    return array.reshape(shape)


def filled(shape: Sequence[int], value: Value) -> Matrix:
    spend(size := int(np.prod(shape, dtype=object)))
    return array_of([value] * size, shape)


def diagonal(entries: Sequence[Value]) -> Matrix:
    matrix = filled([len(entries)] * 2, fm.ZERO)
    for place, entry in enumerate(entries):
        matrix[place, place] = entry
    return matrix


def identity(size: int) -> Matrix:
    spend(size * size)
    return diagonal([fm.ONE] * size)


def entrywise(
    function: Callable[..., Value], operands: Sequence[Any], commutes: bool = False
) -> Any:
    """`function` of corresponding entries. A number stands for every entry."""
    array = next((operand for operand in operands if isinstance(operand, np.ndarray)), None)
    if array is None:
        return function(*operands)
    spend(2 * array.size)
    done: dict[Any, Value] = {}
    entries = []
    for row in zip(*(getattr(x, "flat", [x] * array.size) for x in operands), strict=True):
        if (key := (frozenset if commutes else tuple)(map(fm.key_of, row))) not in done:
            done[key] = function(*row)
        entries.append(done[key])
    return array_of(entries, array.shape)


def as_rational(matrix: Matrix) -> fmpq_mat | None:
    if not all(type(entry) is Enclosure and entry.is_exact for entry in matrix.flat):
        return None
    return fmpq_mat(*matrix.shape, [entry._low for entry in matrix.flat])


def from_rational(matrix: fmpq_mat) -> Matrix:
    # Multiplying turns a rational that has grown too long into a ball.
    entries = [enclose(entry) * fm.ONE for entry in matrix.entries()]
    return array_of(entries, (matrix.nrows(), matrix.ncols()))


def are_same(first: Value, second: Value) -> bool:
    """Whether two values are certainly equal."""
    if type(first) is type(second) is fm.Table and first.source is second.source:
        return all(map(are_same, first.values, second.values))
    return first is second or (type(first) is Enclosure and first.is_exact and first == second)


def is_transpose(first: Matrix, second: Matrix) -> bool:
    return first.shape == second.T.shape and all(map(are_same, first.flat, second.T.flat))


def is_symmetric(matrix: Matrix) -> bool:
    """Whether that is certain."""
    return is_transpose(matrix, matrix)


def mirrored(matrix: Matrix) -> Matrix:
    """A matrix whose true value is symmetric, made visibly so."""
    matrix, below = matrix.copy(), np.tril_indices(len(matrix), -1)
    matrix[below] = matrix.T[below]
    return matrix


def product(factors: Sequence[Matrix]) -> Matrix:
    result = functools.reduce(_times, factors)
    is_palindrome = all(map(is_transpose, factors, reversed(factors)))
    return mirrored(result) if is_palindrome else result


def _times(left: Matrix, right: Matrix) -> Matrix:
    work = left.size * right.shape[1]
    if (first := as_rational(left)) is not None and (second := as_rational(right)) is not None:
        spend(work // 16 + left.size + right.size + len(left) * right.shape[1])
        return from_rational(first * second)
    spend(2 * work)
    entries = [
        fm.total(
            a * b
            for a, b in zip(row, column, strict=True)
            if not fm.is_number(a, 0) and not fm.is_number(b, 0)
        )
        for row in left
        for column in right.T
    ]
    return array_of(entries, (len(left), right.shape[1]))


def whole_power(matrix: Matrix, exponent: int) -> Matrix:
    if exponent <= 1:
        return identity(len(matrix)) if exponent == 0 else matrix
    half = whole_power(matrix, exponent // 2)
    return product([half, matrix, half] if exponent % 2 else [half, half])


def determinant(matrix: Matrix) -> Enclosure:
    spend(len(matrix) ** 3 // 8)
    if (rational := as_rational(matrix)) is not None:
        return enclose(rational.det())
    return polynomial_determinant(matrix) if len(matrix) <= 3 else _eliminated(matrix)[0]


def inverse(matrix: Matrix) -> Matrix:
    spend(len(matrix) ** 3 // 8)
    if (rational := as_rational(matrix)) is None:
        result = _eliminated(matrix)[1]
    else:
        result = from_rational(rational.inv()) if rational.det() else None
    if result is None:
        raise Undefined("the inverse of a singular matrix")
    return mirrored(result) if is_symmetric(matrix) else result


def polynomial_determinant(matrix: Matrix) -> Value:
    """By the recurrence of Faddeev and LeVerrier, which needs no pivot."""
    size, partial, coefficient = len(matrix), identity(len(matrix)), fm.ONE
    for step in range(1, size + 1):
        partial = _times(matrix, partial)
        coefficient = -fm.total(partial.diagonal()) / step
        for place in range(size):
            partial[place, place] = partial[place, place] + coefficient
    return coefficient * (-1) ** size


def _eliminated(matrix: Matrix) -> tuple[Enclosure, Matrix | None]:
    """The determinant and the inverse."""
    size, volume = len(matrix), fm.ONE
    spend(4 * size**3)
    rows = [[*row, *unit] for row, unit in zip(matrix, identity(size), strict=True)]
    for j in range(size):
        if all(row[j] == 0 for row in rows[j:]):
            return fm.ZERO, None
        usable = [i for i in range(j, size) if compare(rows[i][j], "!=", 0)]
        if not usable:
            raise Imprecise("a matrix may be singular")
        best = max(usable, key=lambda i: abs(float(rows[i][j])))
        rows[j], rows[best] = rows[best], rows[j]
        pivot = rows[j][j]
        volume *= pivot if best == j else -pivot
        rows[j] = [entry / pivot for entry in rows[j]]
        for i in (i for i in range(size) if i != j):
            rows[i] = [a - rows[i][j] * b for a, b in zip(rows[i], rows[j], strict=True)]
    return volume, array_of([entry for row in rows for entry in row[size:]], matrix.shape)


def at_each_outcome(
    name: str, function: Callable[[Matrix], Any], matrix: Matrix, gives_matrix: bool
) -> Any:
    """A function of matrices of enclosures, as one of matrices of values."""
    if not any(isinstance(entry, Formula) for entry in matrix.flat):
        return function(matrix)
    shape, symmetric = matrix.shape, is_symmetric(matrix)

    def compute(*entries: Enclosure) -> Any:
        at_outcome = array_of(entries, shape)
        result = function(mirrored(at_outcome) if symmetric else at_outcome)
        return tuple(result.flat) if gives_matrix else result

    compute.__dict__.update(shape=shape, is_symmetric=symmetric)
    value = fm.lift(name, compute, *matrix.flat)
    if not gives_matrix:
        return value
    entries = [fm.lift("entry", lambda items, i=i: items[i], value) for i in range(matrix.size)]
    return mirrored(array_of(entries, shape)) if symmetric else array_of(entries, shape)

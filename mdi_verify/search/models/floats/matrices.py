"""Operators on vectors and matrices, whose own axes come last."""

from collections.abc import Callable

import numpy as np

from mdi_verify.search.models.floats.functions import (
    Values,
    divide,
    floats,
    in_floats,
    is_exact,
    power,
    sqrt,
)

_SINGULAR = 1e-14  # relative to the largest eigenvalue


def transposed(a: Values) -> Values:
    return np.swapaxes(a, -1, -2)


def _finite_only(function: Callable[[Values], Values]) -> Callable[[Values], Values]:
    """LAPACK refuses a whole batch for one bad matrix, so those are set aside."""

    def guarded(a: Values) -> Values:
        good = np.isfinite(a).all(axis=(-1, -2))
        if good.all():
            return function(a)
        result = function(np.where(good[..., None, None], a, np.eye(*a.shape[-2:])))
        return np.where(good.reshape(good.shape + (1,) * (result.ndim - good.ndim)), result, np.nan)

    return lambda a: in_floats(guarded, a)


def orthonormal_rows(mirrors: Values) -> Values:
    """Any k × n matrix with orthonormal rows, from k × (n + 1) numbers; rational if they are.

    Each row of `mirrors` gives a sign, by its last number, and a reflection.
    """
    count, length = mirrors.shape[-2], mirrors.shape[-1] - 1
    rows = np.where(mirrors[..., -1:] < 0, -1, 1) * np.eye(count, length, dtype=int)
    for place in range(count):
        normal = mirrors[..., place : place + 1, :-1]
        square = (normal * normal).sum(-1, keepdims=True)
        along = (rows * normal).sum(-1, keepdims=True)
        rows = rows - 2 * divide(along, np.where(square == 0, 1, square)) * normal
    return rows


def is_symmetric(a: Values) -> Values:
    a = floats(a)
    return abs(a - transposed(a)).max(axis=(-1, -2)) <= 1e-9 * abs(a).max(axis=(-1, -2))


def _cleaned(spectrum: Values) -> Values:
    return np.where(abs(spectrum) < _SINGULAR * abs(spectrum).max(-1, keepdims=True), 0, spectrum)


@_finite_only
def eigenvalues(a: Values) -> Values:
    """In rising order, and not numbers unless all are real."""
    if is_symmetric(a).all():
        return _cleaned(np.linalg.eigvalsh(a))
    found = np.linalg.eigvals(a)
    real = abs(found.imag).max(-1, keepdims=True) <= 1e-9 * abs(found).max(-1, keepdims=True)
    return np.where(real, _cleaned(np.sort(found.real)), np.nan)


def spectral(a: Values, function: Callable[[Values], Values]) -> Values:
    """A function of a symmetric matrix."""

    def of(a: Values) -> Values:
        spectrum, basis = np.linalg.eigh(a)
        result = (basis * function(_cleaned(spectrum))[..., None, :]) @ transposed(basis)
        return np.where(is_symmetric(a)[..., None, None], result, np.nan)

    return _finite_only(of)(a)


@_finite_only
def _expm(a: Values) -> Values:
    if is_symmetric(a).all():
        return spectral(a, np.exp)
    halvings = np.clip(np.ceil(np.log2(abs(a).sum((-1, -2), keepdims=True) + 1e-9)) + 2, 0, 14)
    small, result = a / 2**halvings, np.eye(a.shape[-1])
    for order in range(12, 0, -1):
        result = np.eye(a.shape[-1]) + small @ result / order
    for done in range(int(halvings.max())):
        result = np.where(halvings > done, result @ result, result)
    return np.where(halvings < 14, result, np.nan)


@_finite_only
def _inverse(a: Values) -> Values:
    size = abs(a).max(axis=(-1, -2), keepdims=True)
    regular = (abs(np.linalg.det(a / (size + 1e-300))) > 1e-200)[..., None, None]
    result = np.linalg.inv(np.where(regular, a / (size + 1e-300), np.eye(a.shape[-1]))) / size
    regular &= abs(result).max(axis=(-1, -2), keepdims=True) * size < 1 / _SINGULAR
    return np.where(regular, result, np.nan)


def _matrix_power(a: Values, exponent: Values) -> Values:
    orders = floats(exponent)
    if (orders == np.rint(orders)).all() and 0 <= orders.min() <= orders.max() <= 16:
        result = np.eye(a.shape[-1], dtype=int).astype(a.dtype)
        for done in range(int(orders.max())):
            result = np.where(orders[..., None, None] > done, result @ a, result)
        return result + 0 * a
    return spectral(a, lambda spectrum: spectrum ** orders[..., None])


def _norm(a: Values, order: Values) -> Values:
    sizes = abs(a)
    if order.size == 1 and order.item() in (1, 2, np.inf):
        if order.item() == 2:
            return sqrt((a * a).sum(-1))
        return sizes.sum(-1) if order.item() == 1 else sizes.max(-1)
    top = sizes.max(-1, keepdims=True)
    total = power(divide(sizes, np.where(top > 0, top, 1)), order[..., None]).sum(-1)
    return np.where(order > 0, top[..., 0] * power(total, divide(1, order)), np.nan)


def _x_log(x: Values, ratio: Values) -> Values:
    return np.where(x == 0, 0, x * np.log(ratio)).sum(-1)


def _chi2(p: Values, q: Values) -> Values:
    return np.where(p == q, 0, divide((p - q) ** 2, q)).sum(-1)


@_finite_only
def _opnorm(a: Values) -> Values:
    gram = transposed(a) @ a if a.shape[-1] <= a.shape[-2] else a @ transposed(a)
    return np.sqrt(eigenvalues(gram)[..., -1])


def _det(a: Values) -> Values:
    return a[..., 0, 0] if is_exact(a) and a.shape[-1] == 1 else _finite_only(np.linalg.det)(a)


OPERATORS: dict[str, Callable[..., Values]] = {
    "norm": _norm,
    "matrix_power": _matrix_power,
    "tr": lambda a: np.trace(a, axis1=-2, axis2=-1),
    "det": _det,
    "inv": _inverse,
    "expm": _expm,
    "logm": lambda a: spectral(a, np.log),
    "sqrtm": lambda a: spectral(a, np.sqrt),
    "opnorm": _opnorm,
    "fro": lambda a: sqrt((a * a).sum((-1, -2))),
    "lambda_max": lambda a: eigenvalues(a)[..., -1],
    "lambda_min": lambda a: eigenvalues(a)[..., 0],
    "KL": lambda p, q: in_floats(lambda p, q: _x_log(p, p / q), p, q),
    "TV": lambda p, q: abs(p - q).sum(-1) / 2,
    "chi2": _chi2,
    "entropy": lambda p: in_floats(lambda p: -_x_log(p, p), p),
}

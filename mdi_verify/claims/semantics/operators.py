"""The named operations on vectors and matrices."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.language.operators import SIGNATURES, Operator
from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics.algebra import root
from mdi_verify.claims.semantics.averages import average_value, positive_order
from mdi_verify.claims.semantics.formulas import Formula, Value
from mdi_verify.claims.semantics.linear_algebra import matrices as mx
from mdi_verify.claims.semantics.linear_algebra import spectra
from mdi_verify.claims.semantics.reductions import integers, reduced
from mdi_verify.errors import OutOfReach, Undefined
from mdi_verify.numbers import INFINITY, Enclosure
from mdi_verify.numbers import functions as fn

if TYPE_CHECKING:
    from mdi_verify.claims.semantics.scope import Scope

_TWO = fm.ONE * 2
_OF_A_MATRIX: dict[str, Callable[[Any], Any]] = {
    "det": mx.determinant,
    "inv": mx.inverse,
    "expm": spectra.exponential,
    "logm": spectra.logarithm,
    "sqrtm": lambda matrix: spectra.power(matrix, 1 / _TWO),
    "opnorm": spectra.operator_norm,
    "lambda_max": functools.partial(spectra.extreme_eigenvalue, largest=True),
    "lambda_min": functools.partial(spectra.extreme_eigenvalue, largest=False),
}


def _information(p: Enclosure, q: Enclosure) -> Enclosure:
    if p < 0 or q < 0:
        raise Undefined("a probability is negative")
    return p if p == 0 else INFINITY if q == 0 else p * fn.log(p / q)


def _chi_square(p: Enclosure, q: Enclosure) -> Enclosure:
    if p < 0 or q < 0:
        raise Undefined("a probability is negative")
    return (p - q) ** 2 / q if q != 0 else fm.ZERO if p == 0 else INFINITY


_SUMMED: dict[str, Callable[..., Value]] = {
    "inner": lambda a, b: a * b,
    "TV": lambda p, q: abs(p - q) / 2,
    "KL": lambda p, q: fm.lift("information", _information, p, q),
    "chi2": lambda p, q: fm.lift("chi_square", _chi_square, p, q),
    "entropy": lambda p: -fm.lift("information", _information, p, fm.ONE),
}


def operator_value(scope: Scope, term: Operator) -> Any:
    name, first = term.name, term.operands[0]
    if SIGNATURES[name].averages or name == "E_given":
        return average_value(scope, term)
    if name == "indicator":
        return scope[first]
    if name in _SUMMED:
        return _over_entries(scope, "sum", _SUMMED[name], *term.operands)
    if name in ("norm", "fro"):
        return root(*_under_the_root(scope, term))
    if name == "identity":
        return mx.identity(scope.lengths(term)[0])
    if name in ("matmul", "transpose"):
        result = mx.product(_factors(scope, term))
        return result.reshape(scope.lengths(term)) if term.shape else result[0, 0]
    matrix = scope[first]
    if name == "tr":
        return fm.total(matrix.diagonal())
    if name == "opnorm" and 1 in matrix.shape:
        return root(fm.total(abs(entry) ** 2 for entry in matrix.flat), _TWO)
    if name in ("lambda_max", "lambda_min") and matrix.size == 1:
        return matrix[0, 0]
    if name == "matrix_power":
        if isinstance(exponent := scope[term.operands[1]], Formula):
            raise OutOfReach("a power of a matrix depends on an index that has no value")
        if (fm.whole(exponent) or -1) > 0:
            return spectra.power(matrix, exponent)
        return mx.at_each_outcome(name, lambda a: spectra.power(a, exponent), matrix, True)
    if name == "det" and first.is_random and len(matrix) <= 4:
        return mx.polynomial_determinant(matrix)
    return mx.at_each_outcome(name, _OF_A_MATRIX[name], matrix, bool(term.shape))


def _factors(scope: Scope, term: ex.Expression) -> list[Any]:
    """The matrices of a product. Seeing them all at once shows when it is symmetric."""
    name = term.name if isinstance(term, Operator) else ""
    if name == "matmul":
        return [factor for operand in term.operands for factor in _factors(scope, operand)]
    if name == "transpose":
        return [factor.T for factor in reversed(_factors(scope, term.operands[0]))]
    array = scope[term]
    return [array.reshape(len(array), -1)]


def _over_entries(
    scope: Scope, kind: str, function: Callable[..., Value], *arrays: ex.Expression
) -> Value:
    def over(before: tuple[Value, ...]) -> Value:
        if len(before) == len(arrays[0].shape):
            return function(*(scope.at(array, before) for array in arrays))
        first, last = integers(fm.ONE, scope[arrays[0].shape[len(before)]])
        return reduced(scope, kind, lambda position: over((*before, position)), first, last)

    return over(())


def _under_the_root(scope: Scope, norm: Operator) -> tuple[Value, Enclosure]:
    """A norm is the root of this value, of this order."""
    array, order = norm.operands[0], scope[norm.operands[1]] if norm.name == "norm" else _TWO

    def compute() -> tuple[Value, Enclosure]:
        if positive_order(order) == INFINITY:
            return _over_entries(scope, "max", abs, array), fm.ONE
        return _over_entries(scope, "sum", lambda x: fm.power(abs(x), order), array), order

    return scope.remembered("under the root", norm, compute)


def power_of_a_norm(scope: Scope, term: ex.Call) -> Value:
    """‖a‖₂² is rational, although the norm is not. None for any other power."""
    base, exponent = term.operands
    if not isinstance(base, Operator) or base.name not in ("norm", "fro") or exponent.is_random:
        return None
    powers, order = _under_the_root(scope, base)
    return fm.power(powers, scope[exponent] / order)

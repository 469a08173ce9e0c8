"""Elementary terms to and from SymPy, which suggests answers but never judges alone."""

import functools
import math
import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

import sympy

from mdi_verify.claims import terms
from mdi_verify.claims.expressions import (
    ABS,
    Call,
    Constant,
    Definition,
    Expression,
    Literal,
    expression,
)
from mdi_verify.claims.variables import Scalar
from mdi_verify.errors import OutOfReach

_SAME_NAME = "exp log sin cos tan asin acos atan sinh cosh tanh erf erfc gamma factorial binomial"
_FUNCTIONS: dict[str, Any] = {name: getattr(sympy, name) for name in _SAME_NAME.split()}
_FUNCTIONS |= {"min": sympy.Min, "max": sympy.Max, "lambertw": sympy.LambertW}
_FUNCTIONS |= {"asinh": sympy.asinh, "acosh": sympy.acosh, "atanh": sympy.atanh}
_LARGEST_EVALUATED_POWER_BITS = 1 << 16


def _power(base: Any, exponent: Any) -> Any:
    # SymPy would expand 9**9**9 on sight.
    if base.is_number and exponent.is_Rational and abs(exponent) > _LARGEST_EVALUATED_POWER_BITS:
        raise OutOfReach("a power is too large for exact algebra")
    return base**exponent


_TO_SYMPY: dict[str, Callable[..., Any]] = {
    **_FUNCTIONS,
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "negate": operator.neg,
    "power": _power,
    "abs": sympy.Abs,
    "sqrt": sympy.sqrt,
    "Phi": lambda x: sympy.erfc(-x / sympy.sqrt(2)) / 2,
    "pi": lambda: sympy.pi,
    "e": lambda: sympy.E,
}


def to_sympy(term: Expression, symbols: Mapping[Any, Any] | None = None) -> Any:
    """`symbols` maps variables and constants to SymPy objects; the default is a real symbol."""
    if symbols and term in symbols:
        return symbols[term]
    if isinstance(term, Literal) and isinstance(term.value, Fraction):
        return sympy.Rational(term.value.numerator, term.value.denominator)
    if isinstance(term, Literal) and isinstance(term.value, float):
        return sympy.oo if term.value > 0 else -sympy.oo
    if isinstance(term, Scalar | Constant):
        return sympy.Symbol(term.name, real=True)
    if isinstance(term, Definition):
        return to_sympy(term.operands[0], symbols)
    # Not floor and ceiling, which SymPy would round by floats.
    if isinstance(term, Call) and term.quantity.elementary and term.quantity.name in _TO_SYMPY:
        return _TO_SYMPY[term.quantity.name](*(to_sympy(o, symbols) for o in term.operands))
    raise OutOfReach(f"`{term}` is not an elementary term")


def from_sympy(value: Any, variables: Mapping[Any, Expression] | None = None) -> Expression:
    """The inverse of `to_sympy`; `variables` maps SymPy symbols to terms."""

    def convert(part: Any) -> Expression:
        return from_sympy(part, variables)

    known = {sympy.pi: terms.pi, sympy.E: terms.e, sympy.oo: terms.oo, **(variables or {})}
    if value in known:
        return known[value]
    if value == -sympy.oo:
        return expression(-math.inf)
    if value.is_Rational:
        return expression(Fraction(int(value.p), int(value.q)))
    if value.is_Add:
        first, *others = value.as_ordered_terms()
        total = convert(first)
        for other in others:
            negative = other.could_extract_minus_sign()
            total = total - convert(-other) if negative else total + convert(other)
        return total
    if value.is_Mul and value.could_extract_minus_sign():
        return -convert(-value)
    if value.is_Mul or value.is_Pow:
        top, bottom = sympy.fraction(value)
        if bottom != 1:
            return convert(top) / convert(bottom)
        if value.is_Mul:
            return functools.reduce(operator.mul, map(convert, value.as_ordered_factors()))
        base, exponent = value.args
        return (
            terms.sqrt(convert(base))
            if exponent == sympy.S.Half
            else convert(base) ** convert(exponent)
        )
    if value.func is sympy.Abs:
        return ABS(convert(value.args[0]))
    for name, function in _FUNCTIONS.items():
        if value.func is function and (name != "lambertw" or len(value.args) == 1):
            return terms.ELEMENTARY[name](*map(convert, value.args))
    raise OutOfReach(f"{value} is not an elementary real term")

"""Elementary functions on arrays of floats or of fractions."""

import functools
import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

Values: TypeAlias = Any
"""An array of floats, or of objects: fractions, with floats for whatever is inexact."""

TIE = 1e-11
"""Floats that differ by less than this share of their size count as equal."""
_LARGEST_EXACT_POWER = 64


class Unsupported(Exception):
    """Floats cannot evaluate this term in this layout."""


FAILURES = (Unsupported, ValueError, IndexError)
"""NumPy raises the last two for a mixture of shapes that floats do not provide for. The search
then goes on without that layout, and does not list it as covered."""


def special(name: str) -> Callable[..., Any]:
    def function(*arguments: Any) -> Any:
        import scipy.special  # slow to import

        return getattr(scipy.special, name)(*arguments)

    return function


def floats(values: Values) -> Values:
    return np.asarray(values, dtype=float)


def is_exact(values: Values) -> bool:
    return bool(values.dtype == object)


def in_floats(function: Callable[..., Any], *operands: Values) -> Values:
    if any(map(is_exact, operands)):
        return np.asarray(function(*map(floats, operands))).astype(object)
    return function(*operands)


def is_close(a: Values, b: Values) -> Values:
    a, b = floats(a), floats(b)
    return (a == b) | (abs(a - b) < TIE * np.minimum(abs(a), abs(b)))


def compared(a: Values, relation: str, b: Values) -> Values:
    a, b = floats(a), floats(b)
    if relation in ("==", "!="):
        return is_close(a, b) == (relation == "==")
    if "<" in relation:
        a, b = b, a
    nudge = -TIE if "=" in relation else TIE
    edge = b * (1 + nudge * np.sign(b))
    return a >= edge if "=" in relation else a > edge


def _exact_power(base: Any, exponent: Any) -> Any:
    if not isinstance(base, float) and not isinstance(exponent, float):
        base, exponent = Fraction(base), Fraction(exponent)
        if max(abs(exponent.numerator), exponent.denominator) <= _LARGEST_EXACT_POWER:
            root = base if exponent.denominator == 1 else _root(base, exponent.denominator)
            if root is not None and (root or exponent >= 0):
                return root**exponent.numerator
    return float(np.float64(base) ** np.float64(exponent))


def _root(value: Fraction, order: int) -> Fraction | None:
    from flint import fmpz

    if value < 0:
        return None
    root = Fraction(*(int(fmpz(part).root(order)) for part in value.as_integer_ratio()))
    return root if root**order == value else None


def power(base: Values, exponent: Values) -> Values:
    if is_exact(base):
        return np.frompyfunc(_exact_power, 2, 1)(base, exponent)
    if np.size(exponent) == 1:
        return base ** float(np.ravel(exponent)[0])
    whole = np.rint(exponent)
    return base ** np.where(is_close(exponent, whole), whole, exponent)


def sqrt(values: Values) -> Values:
    return power(values, Fraction(1, 2)) if is_exact(values) else np.sqrt(values)


def _exact_quotient(a: Any, b: Any) -> Any:
    if not b:
        return math.nan if not a else math.copysign(math.inf, a)
    return Fraction(a, b) if isinstance(a, int) and isinstance(b, int) else a / b


def divide(a: Values, b: Values) -> Values:
    """As floats divide, so that a fraction over zero raises nothing."""
    if is_exact(np.asarray(a)) or is_exact(np.asarray(b)):
        return np.frompyfunc(_exact_quotient, 2, 1)(a, b)
    return a / b


def log_binomial(n: Values, k: Values) -> Values:
    inside = -np.log1p(n) - special("betaln")(k + 1, n - k + 1)
    return np.where((k < 0) | (k > n), -np.inf, inside)


def _floor(x: Values) -> Values:
    return np.floor(x + TIE * np.minimum(abs(x), 1e6))


EXACT: dict[str, Callable[..., Values]] = {
    "add": np.add,
    "subtract": np.subtract,
    "multiply": np.multiply,
    "divide": lambda a, b: divide(a, b if is_exact(b) or b.all() else np.where(b, b, np.nan)),
    "power": power,
    "sqrt": sqrt,
    "negate": np.negative,
    "abs": np.abs,
    "min": lambda *values: functools.reduce(np.minimum, values),
    "max": lambda *values: functools.reduce(np.maximum, values),
}
INEXACT: dict[str, Callable[..., Values]] = {
    **{name: getattr(np, name) for name in ("exp", "log", "sin", "cos", "tan", "sign")},
    **{name: getattr(np, name) for name in ("sinh", "cosh", "tanh")},
    **{f"a{name}": getattr(np, f"arc{name}") for name in ("sin", "cos", "tan")},
    **{f"a{name}": getattr(np, f"arc{name}") for name in ("sinh", "cosh", "tanh")},
    **{name: special(name) for name in ("erf", "erfc", "gamma")},
    "Phi": special("ndtr"),
    "factorial": lambda x: special("gamma")(x + 1),
    "binomial": special("binom"),
    "lambertw": lambda x: np.where(x >= -1 / math.e, special("lambertw")(x).real, np.nan),
    "floor": _floor,
    "ceiling": lambda x: -_floor(-x),
}
NUMBERS = {"pi": math.pi, "e": math.e}

"""Elementary and special functions of enclosures.

Each is exact where its value is an obvious rational, raises `Undefined` where it certainly has
no value, and raises `Imprecise` where the enclosure cannot tell.
"""

import functools
from collections.abc import Callable
from typing import Any

import mpmath
from flint import arb, fmpq, fmpz

from mdi_verify.errors import Imprecise, Undefined
from mdi_verify.numbers import points
from mdi_verify.numbers.enclosure import (
    INFINITY,
    Enclosure,
    Number,
    between,
    compare,
    enclose,
    exponential,
    from_ball,
    guessed,
    increasing,
    tight,
)
from mdi_verify.numbers.points import INF, ONE, ZERO, Point
from mdi_verify.numbers.working import working

_HALF = tight(fmpq(1, 2))
# mpmath reduces arguments exactly, so a huge one never returns.
_LARGEST_MPMATH_ARGUMENT_BITS = 1 << 16


def special(
    with_arb: Callable[..., Any], with_mpmath: Callable[..., Any], *args: Number
) -> Enclosure:
    """A function that both libraries have, of finite arguments, by the working engine.

    >>> special(arb.zeta, mpmath.zeta, 2)
    ≈ 1.64493406685
    """
    values = [enclose(argument) for argument in args]
    balls = [value.as_ball() for value in values]
    if working.engine == "arb":
        result = from_ball(with_arb(*balls))
    elif any(points.log2_size(ball) > _LARGEST_MPMATH_ARGUMENT_BITS for ball in balls):
        raise Imprecise("an argument is too large for mpmath")
    else:
        result = from_ball(mpmath.mpmathify(with_mpmath(*balls)))
    if any(value.statistical for value in values):
        return between(result, result, statistical=True)
    return result


def _rising(
    name: str, x: Number, bottom: Callable[[], Enclosure], top: Callable[[], Enclosure]
) -> Enclosure:
    """A strictly increasing function with value 0 at 0, and its limits at ∓∞."""

    def at(point: Point) -> Point:
        if type(point) is float:
            return (top() if point > 0 else bottom())._low
        if points.is_zero(point):
            return ZERO
        return special(getattr(arb, name), getattr(mpmath, name), tight(point))._low

    return increasing(at, enclose(x))


def _with_value_at_zero(name: str, x: Number, at_zero: int) -> Enclosure:
    x = enclose(x)
    return enclose(at_zero) if x == 0 else special(getattr(arb, name), getattr(mpmath, name), x)


def pi() -> Enclosure:
    return from_ball(arb.pi() if working.engine == "arb" else +mpmath.pi)


def exp(x: Number) -> Enclosure:
    return exponential(enclose(x))


def expm1(x: Number) -> Enclosure:
    """exp(x) − 1, without cancellation near 0."""
    if not compare(abs(enclose(x)), "<", 1):
        return exp(x) - 1
    return _rising("expm1", x, lambda: enclose(-1), lambda: INFINITY)


def extended_log(x: Number) -> Enclosure:
    """The logarithm with log 0 = −∞, as suits a probability."""
    x = enclose(x)
    if not x.is_tight and not compare(x, ">=", 0) and not compare(x, "<", 0):
        raise Imprecise("the argument of a logarithm may be negative")
    return increasing(points.log, x)


def log(x: Number) -> Enclosure:
    positive = compare(x, ">", 0)
    if positive is None:
        raise Imprecise("the argument of a logarithm may not be positive")
    if not positive:
        raise Undefined("the logarithm of a number that is not positive")
    return extended_log(x)


def log1p(x: Number) -> Enclosure:
    """log(1 + x), without cancellation near 0."""
    if not compare(abs(enclose(x)), "<", _HALF):
        return log(1 + enclose(x))
    return _rising("log1p", x, lambda: -INFINITY, lambda: INFINITY)


def sqrt(x: Number) -> Enclosure:
    if compare(x, "<", 0):
        raise Undefined("the square root of a negative number")
    return enclose(x) ** _HALF


def sin(x: Number) -> Enclosure:
    return _with_value_at_zero("sin", x, 0)


def cos(x: Number) -> Enclosure:
    return _with_value_at_zero("cos", x, 1)


def tan(x: Number) -> Enclosure:
    return _with_value_at_zero("tan", x, 0)


def atan(x: Number) -> Enclosure:
    return _rising("atan", x, lambda: -pi() / 2, lambda: pi() / 2)


def asin(x: Number) -> Enclosure:
    if abs(enclose(x)) > 1:
        raise Undefined("the inverse sine or cosine of a number outside [−1, 1]")
    return _rising("asin", x, lambda: -INFINITY, lambda: INFINITY)


def acos(x: Number) -> Enclosure:
    # This form keeps its relative accuracy as x approaches 1.
    if abs(enclose(x)) > 1:
        raise Undefined("the inverse sine or cosine of a number outside [−1, 1]")
    return 2 * asin(clamp(sqrt(clamp((1 - enclose(x)) / 2, 0, 1)), 0, 1))


def sinh(x: Number) -> Enclosure:
    x = enclose(x)
    return (expm1(x) - expm1(-x)) / 2


def cosh(x: Number) -> Enclosure:
    size = abs(enclose(x))
    return (exp(size) + exp(-size)) / 2


def tanh(x: Number) -> Enclosure:
    return _rising("tanh", x, lambda: enclose(-1), lambda: enclose(1))


def asinh(x: Number) -> Enclosure:
    return _rising("asinh", x, lambda: -INFINITY, lambda: INFINITY)


def acosh(x: Number) -> Enclosure:
    # This form keeps its relative accuracy as x approaches 1.
    _require(compare(x, ">=", 1), "the inverse hyperbolic cosine of a number below 1")
    return 2 * asinh(sqrt(clamp((enclose(x) - 1) / 2, 0)))


def atanh(x: Number) -> Enclosure:
    x = enclose(x)
    _require(compare(abs(x), "<", 1), "the inverse hyperbolic tangent of a number outside (−1, 1)")
    return (log1p(x) - log1p(-x)) / 2


def lambertw(x: Number) -> Enclosure:
    """The w ≥ −1 with w·e^w = x."""
    _require(compare(x, ">=", -exp(-1)), "Lambert's W of a number below −1/e")
    return _rising("lambertw", x, lambda: -INFINITY, lambda: INFINITY)


def _require(is_inside: bool | None, outside: str) -> None:
    if is_inside is None:
        raise Imprecise(f"this may be {outside}")
    if not is_inside:
        raise Undefined(outside)


def erf(x: Number) -> Enclosure:
    return _rising("erf", x, lambda: enclose(-1), lambda: enclose(1))


def erfc(x: Number) -> Enclosure:
    def of_negated(point: Point) -> Point:
        if type(point) is float:
            return fmpq(2) if point > 0 else ZERO
        if points.is_zero(point):
            return ONE
        return special(arb.erfc, _mpmath_erfc, tight(-point))._low

    x = enclose(x)
    if x.is_tight and compare(x, ">", 100) and x.is_finite and working.engine == "arb":
        # Far out, Arb's bound for an inexact argument swamps the value; exact ends do not.
        x = between(ball := from_ball(x.as_ball()), ball)
    return clamp(increasing(of_negated, -x), 0, 2)


def _mpmath_erfc(x: Any) -> Any:
    # mpmath.erfc converts its argument to a float on the way, and overflows.
    if abs(x) < 1e100:
        return mpmath.erfc(x)
    tail = mpmath.exp(-x * x) * mpmath.hyperu(0.5, 0.5, x * x) / mpmath.sqrt(mpmath.pi)
    return tail if x > 0 else 2 - tail


def normal_cdf(x: Number) -> Enclosure:
    """Φ(x), accurate in the far left tail."""
    return erfc(-enclose(x) / sqrt(2)) / 2


def _is_integer(x: Enclosure) -> bool:
    return x.is_exact and points.is_integer(x._low)


def gamma(x: Number) -> Enclosure:
    x = enclose(x)
    if _is_integer(x):
        if x <= 0:
            raise Undefined("the gamma function has a pole at each integer up to 0")
        if x * points.log2_size(x._low) <= points.EXACT_BITS_FACTOR * working.bits:
            return enclose(fmpz.fac_ui(int(x) - 1))
    if compare(x, ">", 1 << 32):
        return exp(log_gamma(x))
    return special(arb.gamma, mpmath.gamma, x)


def log_gamma(x: Number) -> Enclosure:
    """ln Γ(x) for x > 0."""
    if enclose(x) <= 0:
        raise Undefined("the log-gamma function of a number that is not positive")
    return special(arb.lgamma, mpmath.loggamma, x)


def factorial(x: Number) -> Enclosure:
    return gamma(enclose(x) + 1)


def binomial(n: Number, k: Number) -> Enclosure:
    """n(n−1)…(n−k+1)/k! for an integer k (0 if k < 0), and the ratio of gammas otherwise."""
    n, k = enclose(n), enclose(k)
    if _is_integer(k):
        if k < 0 or (_is_integer(n) and 0 <= n < k):
            return enclose(0)
        if _is_integer(n) and n < 0:
            return (-1) ** k * binomial(k - n - 1, k)
        if _is_integer(n) and n - k < k:
            k = n - k
        if _is_integer(n) and n < 1 << 62 and k * points.log2_size(n._low) <= 1 << 16:
            return enclose(fmpz.bin_uiui(int(n), int(k)))
        if k <= 64:
            return functools.reduce(lambda c, i: c * (n - i) / (i + 1), range(int(k)), enclose(1))
    numerator = factorial(n)
    if _is_integer(n - k) and n < k:
        return enclose(0)
    return numerator / (factorial(k) * factorial(n - k))


def floor(x: Number) -> Enclosure:
    def at(point: Point) -> Enclosure:
        if type(point) is float:
            return tight(point)
        if type(point) is fmpq:
            return enclose(point.floor())
        if points.log2_size(point) > points.EXACT_BITS_FACTOR * working.bits:
            raise Imprecise("a number is too large to round")
        return enclose(
            point.floor().unique_fmpz() if type(point) is arb else int(mpmath.floor(point))
        )

    x = enclose(x)
    return between(at(x.lower._low), at(x.upper._low), statistical=x.statistical)


def ceiling(x: Number) -> Enclosure:
    return -floor(-enclose(x))


def _lesser(a: Enclosure, b: Enclosure) -> Enclosure:
    statistical = a.statistical or b.statistical
    if not statistical:
        if compare(a, "<=", b):
            return a
        if compare(b, "<=", a):
            return b
    # Sharp ends, so that max(x, 0) is known to be at least 0.
    low = points.smaller(a.lower._low, b.lower._low)
    high = points.smaller(a.upper._low, b.upper._low)
    guess = guessed(points.smaller, a, b)
    return Enclosure(low, high, guess, statistical, a.interior and b.interior)


def minimum(*values: Number) -> Enclosure:
    return functools.reduce(_lesser, map(enclose, values))


def maximum(*values: Number) -> Enclosure:
    return -minimum(*(-enclose(value) for value in values))


def clamp(x: Number, low: Number = -INF, high: Number = INF) -> Enclosure:
    """Narrow `x` to a range that its true value is known to lie in."""
    return minimum(maximum(x, low), high)

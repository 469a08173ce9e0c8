"""Arithmetic on points, the ends of an enclosure.

A point is an exact `fmpq`, an `arb` ball (an `mpf` under the mpmath engine), or the float ±inf.
No other float occurs. The two libraries silently drop radii when mixed, so `lift` is the only
way from one type to another.
"""

import math
from typing import Any

import mpmath
from flint import arb, fmpq

from mdi_verify.errors import Imprecise, Undefined
from mdi_verify.numbers.working import working

Point = Any
ZERO, ONE = fmpq(0), fmpq(1)
INF = math.inf
_RIGOROUS = frozenset((arb, fmpq))

# Rationals stay exact up to this multiple of the working precision; then they become balls.
EXACT_BITS_FACTOR = 32
# mpmath carries no error bound, so it must leave this many bits of doubt in a comparison.
_MPMATH_DOUBT_BITS = 24
# exp(x) needs about log2(x) bits of its argument; mpmath would try, without end.
_LARGEST_EXPONENT_BITS = 1 << 16
_LARGEST_EXACT_ROOT = 64


def lift(point: Point) -> Point:
    """The finite `point` as the working engine's inexact type."""
    if working.engine == "arb":
        if type(point) is arb:
            return point
        if type(point) is fmpq:
            return arb(point)
    elif type(point) is fmpq:
        return mpmath.mpf(int(point.p)) / int(point.q)
    elif isinstance(point, mpmath.mpf):
        return point
    raise TypeError(f"{point!r} was not computed by the {working.engine} engine")


def checked(value: Point) -> Point:
    """A library's result, once it is known to be a finite real number."""
    if type(value) is arb:
        if value.is_finite():
            return ZERO if value.is_zero() else value
    elif isinstance(value, mpmath.mpf) and mpmath.isfinite(value):
        return value
    raise Imprecise("a value could not be bounded at this precision")


def _bounded_in_size(value: fmpq) -> Point:
    return value if value.height_bits() <= EXACT_BITS_FACTOR * working.bits else lift(value)


def is_zero(point: Point) -> bool:
    return type(point) is fmpq and not point


def is_integer(point: Point) -> bool:
    return type(point) is fmpq and point.q == 1


def below(a: Point, b: Point) -> bool:
    """Whether a < b is certain."""
    if type(a) in _RIGOROUS and type(b) in _RIGOROUS:
        if a is ZERO and type(b) is fmpq:  # FLINT is slow to compare two rationals
            return bool(b.p > 0)
        return bool(b > a if type(b) is arb else a < b)
    if type(a) is float or type(b) is float:
        return bool((a if type(a) is float else 0) < (b if type(b) is float else 0))
    a, b = lift(a), lift(b)
    return bool(b - a > mpmath.ldexp(max(abs(a), abs(b)), _MPMATH_DOUBT_BITS - working.bits))


def at_most(a: Point, b: Point) -> bool:
    """Whether a ≤ b is certain."""
    if type(a) in _RIGOROUS and type(b) in _RIGOROUS:
        if a is ZERO and type(b) is fmpq:
            return bool(b.p >= 0)
        return bool(b >= a if type(b) is arb else a <= b)
    return bool(a <= b) if type(a) is type(b) is float else below(a, b)


def sign(point: Point) -> int:
    if below(ZERO, point):
        return 1
    if below(point, ZERO):
        return -1
    if is_zero(point):
        return 0
    raise Imprecise("a sign could not be decided")


def add(a: Point, b: Point) -> Point:
    if type(a) is fmpq and type(b) is fmpq:
        return _bounded_in_size(a + b)
    if type(a) in _RIGOROUS and type(b) in _RIGOROUS and working.engine == "arb":
        total = a + b if type(a) is arb else b + a
        return ZERO if total.is_zero() else total
    if type(a) is float or type(b) is float:
        if type(a) is type(b) and a != b:
            raise Undefined("∞ − ∞ is undefined")
        return a if type(a) is float else b
    return checked(lift(a) + lift(b))


def multiply(a: Point, b: Point) -> Point:
    """The product, with 0·∞ = 0 as in measure theory."""
    if type(a) is fmpq and type(b) is fmpq:
        return _bounded_in_size(a * b)
    if type(a) in _RIGOROUS and type(b) in _RIGOROUS and working.engine == "arb":
        product = a * b if type(a) is arb else b * a
        return ZERO if product.is_zero() else product
    if is_zero(a) or is_zero(b):
        return ZERO
    if type(a) is float or type(b) is float:
        return INF * sign(a) * sign(b)
    return checked(lift(a) * lift(b))


def reciprocal(point: Point) -> Point:
    if type(point) is float:
        return ZERO
    if not point if type(point) is fmpq else sign(point) == 0:
        raise Undefined("division by zero")
    return ONE / point if type(point) is fmpq else 1 / point


def smaller(a: Point, b: Point) -> Point:
    if at_most(a, b):
        return a
    if at_most(b, a):
        return b
    a, b = lift(a), lift(b)
    return a.min(b) if type(a) is arb else min(a, b)


def larger(a: Point, b: Point) -> Point:
    return a if at_most(b, a) else b if at_most(a, b) else -smaller(-a, -b)


def ends(point: Point) -> tuple[Point, Point]:
    """Two points of zero radius around `point`."""
    if type(point) is arb and not point.is_exact():
        return checked(point.lower()), checked(point.upper())
    return point, point


def log2_size(point: Point) -> int:
    """About log2|point|, for a finite point of any size; 0 at zero."""
    if type(point) is fmpq:
        return int(point.p.bit_length() - point.q.bit_length()) if point else 0
    if type(point) is arb:
        mantissa, exponent = point.abs_upper().man_exp()
        return int(exponent + mantissa.bit_length())
    return int(mpmath.mag(point)) if point else 0


def exp(point: Point) -> Point:
    if type(point) is float:
        return INF if point > 0 else ZERO
    if is_zero(point):
        return ONE
    if type(point) is arb or working.engine == "arb":
        return checked(lift(point).exp())
    if log2_size(point) > _LARGEST_EXPONENT_BITS:
        raise Imprecise("an exponent is too large for mpmath")
    return mpmath.exp(lift(point))


def log(point: Point) -> Point:
    """The logarithm, with log 0 = −∞."""
    side = sign(point)
    if side < 0:
        raise Undefined("the logarithm of a negative number")
    if side == 0 or type(point) is float:
        return INF if side else -INF
    if type(point) is fmpq and abs(point - 1) < fmpq(1, 2):
        # Rounding 1 + tiny first would lose every digit of the result.
        if point == 1:
            return ZERO
        excess = lift(point - 1)
        return checked(excess.log1p() if type(excess) is arb else mpmath.log1p(excess))
    point = lift(point)
    return checked(point.log() if type(point) is arb else mpmath.log(point))


def _exact_power(base: fmpq, exponent: fmpq) -> Point | None:
    times, degree = int(exponent.p), int(exponent.q)
    if degree > _LARGEST_EXACT_ROOT:
        return None
    if abs(times) * base.height_bits() > EXACT_BITS_FACTOR * working.bits * degree:
        return None
    if degree != 1:
        roots = []
        for part in base.q, base.p:
            roots.append(part.root(degree))
            if roots[-1] ** degree != part:
                return None
        base = fmpq(roots[1], roots[0])
    return base**times


def power(base: Point, exponent: Point) -> Point:
    """base**exponent for base ≥ 0, with 0**0 = 1."""
    if is_zero(exponent) or (type(base) is fmpq and base == 1):
        return ONE
    if is_zero(base):
        if sign(exponent) < 0:
            raise Undefined("division by zero")
        return ZERO
    if type(exponent) is fmpq and type(base) is not float:
        if type(base) is fmpq and (exact := _exact_power(base, exponent)) is not None:
            return exact
        if exponent.height_bits() <= 16:
            base = lift(base)
            return checked(base ** (exponent if type(base) is arb else lift(exponent)))
    return exp(multiply(exponent, log(base)))

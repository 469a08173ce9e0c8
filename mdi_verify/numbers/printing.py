"""Enclosures for human eyes, at magnitudes far beyond a float's."""

import math
import re
from decimal import Decimal

import mpmath
from flint import arb, fmpq

from mdi_verify.numbers import points
from mdi_verify.numbers.enclosure import Enclosure
from mdi_verify.numbers.points import Point
from mdi_verify.numbers.rationals import write_rational

_SHORT_EXACT_BITS = 4096
_SHORT_EXACT_LENGTH = 24
# Beyond this many bits in the exponent itself, only the logarithm is readable.
_READABLE_EXPONENT_BITS = 40
_MOST_DOUBLINGS = 10**300


def describe(value: Enclosure, digits: int = 12) -> str:
    """A short exact rational, `digits` leading digits, or a range."""
    if value.is_exact and value._low.height_bits() <= _SHORT_EXACT_BITS:
        exact = write_rational(value.as_fraction())
        if len(exact) <= max(_SHORT_EXACT_LENGTH, digits):
            return exact
    low, high = (_decimal(end._low, digits) for end in (value.lower, value.upper))
    if value.is_infinite:
        return low
    if low == high and not value.statistical:
        return f"≈ {low}"
    return f"({low}, {high})" if value.interior else f"[{low}, {high}]"


def formatted(value: Enclosure, specification: str) -> str:
    """Its estimate as a float is formatted, at any size; or its repr, given only a width."""
    if re.fullmatch(r"(.?[<>^])?\d*", specification):
        return format(describe(value), specification)
    if specification.endswith("d"):
        return format(int(value), specification)
    if not 700 < abs(log_size(value)) < 1e6:
        return format(float(value), specification)
    return format(Decimal(_decimal(value.estimate._low, 30)), specification)


def _decimal(point: Point, digits: int) -> str:
    if type(point) is float:
        return "∞" if point > 0 else "-∞"
    with mpmath.workdps(digits + 10):
        if type(point) is fmpq:
            point = mpmath.mpf(int(point.p)) / int(point.q)
        elif type(point) is arb:
            point = mpmath.mpf(tuple(map(int, point.mid().man_exp())))
        size = points.log2_size(point)
        if size.bit_length() > _READABLE_EXPONENT_BITS:
            power = mpmath.nstr(mpmath.mpf(size) * mpmath.log10(2), digits)
            return f"{'-' if point < 0 else ''}10^({power})"
        return str(mpmath.nstr(point, digits, min_fixed=-5, max_fixed=max(digits, 7)))


def log_size(value: Enclosure) -> float:
    """ln|estimate| as a float, for guiding searches and for plots: −inf at zero."""
    point = value._central()
    if type(point) is float:
        return math.inf
    if type(point) is fmpq:
        top, bottom, exponent = int(point.p), int(point.q), 0
    else:
        parts = point.mid().man_exp() if type(point) is arb else point.man_exp
        top, bottom, exponent = int(parts[0]), 1, int(parts[1])
    if not top:
        return -math.inf
    shift = top.bit_length() - bottom.bit_length()
    leading = abs(top) / (bottom << shift) if shift > 0 else (abs(top) << -shift) / bottom
    doublings = max(min(exponent + shift, _MOST_DOUBLINGS), -_MOST_DOUBLINGS)
    return math.log(leading) + doublings * math.log(2)


def relative_width(value: Enclosure) -> float:
    """The enclosure's width as a share of its size: 0 if exact, inf if unbounded."""
    if value.is_exact or value.is_infinite:
        return 0.0
    if value.lower.is_infinite or value.upper.is_infinite:
        return math.inf
    size = abs(value).upper
    return 0.0 if size == 0 else float((value.upper - value.lower) / size)

"""Closed intervals of reals whose ends are exact Arb numbers or infinite.

A ball cannot hold [1, ∞), and spills below zero on [0, 1]; proofs need both. A function of an
interval holds its values at those points of the interval at which it is defined.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

from flint import arb, fmpq

ABOVE_ALL, BELOW_ALL = arb.pos_inf(), arb.neg_inf()
_ZERO = arb(0)
_HUGE = arb(2) ** 40
_LARGEST_EXACT_BITS = 1 << 14


class Interval:
    """From the bottom of the ball `low` to the top of the ball `high`.

    An end that is not a finite ball, whatever the reason, becomes unbounded.
    """

    __slots__ = ("high", "low")

    def __init__(self, low: arb, high: arb) -> None:
        self.low = low.lower() if low.is_finite() else BELOW_ALL
        self.high = high.upper() if high.is_finite() else ABOVE_ALL

    def __repr__(self) -> str:
        return f"Interval({self.low}, {self.high})"

    @property
    def is_bounded(self) -> bool:
        return bool(self.low.is_finite() and self.high.is_finite())

    @property
    def ball(self) -> arb:
        return self.low.union(self.high)

    def __and__(self, other: Interval) -> Interval:
        return Interval(_greater(self.low, other.low), _lesser(self.high, other.high))

    def __or__(self, other: Interval) -> Interval:
        return Interval(_lesser(self.low, other.low), _greater(self.high, other.high))

    def __neg__(self) -> Interval:
        return Interval(-self.high, -self.low)

    def __abs__(self) -> Interval:
        return (self | -self) & NOT_NEGATIVE if self.low < 0 < self.high else self._unsigned()

    def _unsigned(self) -> Interval:
        return self if self.low >= 0 else -self

    def __add__(self, other: Interval) -> Interval:
        return Interval(self.low + other.low, self.high + other.high)

    def __sub__(self, other: Interval) -> Interval:
        return Interval(self.low - other.high, self.high - other.low)

    def __mul__(self, other: Interval) -> Interval:
        a, b, c, d = self.low, self.high, other.low, other.high
        if a >= 0:
            return Interval(_times(a if c >= 0 else b, c), _times(b if d >= 0 else a, d))
        if b <= 0:
            return Interval(_times(a if d >= 0 else b, d), _times(b if c >= 0 else a, c))
        if c >= 0 or d <= 0:
            return other * self
        return Interval(a * d, a * c) | Interval(b * c, b * d)

    def inverse(self) -> Interval:
        if self.low < 0:
            return -(-self).inverse() if self.high <= 0 else EVERYTHING
        return Interval(1 / self.high if self.high.is_finite() else _ZERO, 1 / self.low)

    def __pow__(self, exponent: int | Fraction) -> Interval:
        if exponent == 1:
            return self
        if exponent < 0:
            return (self**-exponent).inverse()
        if not exponent:
            return point(1)
        if exponent.denominator != 1 or self.low >= 0:
            return _power(self & NOT_NEGATIVE, exponent)
        if exponent % 2 == 0:
            return _power(abs(self), exponent)
        below = -_power(-self & NOT_NEGATIVE, exponent)
        return below | _power(self & NOT_NEGATIVE, exponent) if self.high > 0 else below


def _lesser(a: arb, b: arb) -> arb:
    return a if a < b else b


def _greater(a: arb, b: arb) -> arb:
    return a if a > b else b


def _times(a: arb, b: arb) -> arb:
    return _ZERO if a.is_zero() or b.is_zero() else a * b


def point(value: arb | fmpq | int) -> Interval:
    ball = arb(value)
    return Interval(ball, ball)


def exact(end: arb) -> fmpq | None:
    """The rational value of an end, unless it is infinite or would be too long."""
    if not end.is_finite() or abs(end.mid().man_exp()[1]) > _LARGEST_EXACT_BITS:
        return None
    return end.mid().fmpq()


EVERYTHING = Interval(BELOW_ALL, ABOVE_ALL)
NOT_NEGATIVE = Interval(_ZERO, ABOVE_ALL)
UNIT = Interval(_ZERO, arb(1))
SWING = Interval(arb(-1), arb(1))


def _rising(function: Callable[[arb], arb], x: Interval, values: Interval) -> Interval:
    """The image of `x` under an increasing function all of whose values lie in `values`."""
    low, high = (function(end) if end.is_finite() else end for end in (x.low, x.high))
    return Interval(low, high) & values


def _power(x: Interval, exponent: int | Fraction) -> Interval:
    if max(exponent.numerator, exponent.denominator) >> 32:
        return exp(log(x) * point(fmpq(exponent.numerator, exponent.denominator)))

    def at(end: arb) -> arb:
        if end.is_zero():
            return end
        root = end if exponent.denominator == 1 else end.root(exponent.denominator)
        return root**exponent.numerator

    return _rising(at, x, NOT_NEGATIVE)


def exp(x: Interval) -> Interval:
    # Arb gives up on huge arguments, but a smaller one still bounds the value from one side.
    widened = Interval(_lesser(x.low, _HUGE), _greater(x.high, -_HUGE))
    return _rising(arb.exp, widened, NOT_NEGATIVE)


def log(x: Interval) -> Interval:
    return _rising(arb.log, x, EVERYTHING)


def _wave(x: Interval, value: Callable[[arb], arb], slope: Callable[[arb], arb]) -> Interval:
    if not (x.is_bounded and abs(x.ball) < _HUGE and x.high - x.low < 3):
        return SWING
    ends = point(value(x.low)) | point(value(x.high))
    # Over less than half a period the slope changes sign at most once.
    first, last = slope(x.low), slope(x.high)
    if not (first <= 0 or last >= 0):
        ends |= point(1)
    if not (first >= 0 or last <= 0):
        ends |= point(-1)
    return ends & SWING


def sin(x: Interval) -> Interval:
    return _wave(x, arb.sin, arb.cos)


def cos(x: Interval) -> Interval:
    return _wave(x, arb.cos, lambda end: -end.sin())


def _quarter_turns() -> Interval:
    return Interval(-arb.pi() / 2, arb.pi() / 2)


def atan(x: Interval) -> Interval:
    return _rising(arb.atan, x, _quarter_turns())


def asin(x: Interval) -> Interval:
    return _rising(arb.asin, x, _quarter_turns())


def erfc(x: Interval) -> Interval:
    widened = Interval(_greater(x.low, -_HUGE), _lesser(x.high, _HUGE))
    low = _ZERO if x.high > _HUGE else _greater(widened.high, -_HUGE).erfc()
    high = arb(2) if x.low < -_HUGE else _lesser(widened.low, _HUGE).erfc()
    return Interval(low, high) & Interval(_ZERO, arb(2))


def lgamma(x: Interval) -> Interval:
    """ln Γ on the positive axis, where it is convex with least value −0.12148… at 1.46163…."""
    ends = [point(e.lgamma()) if e.is_finite() and e > 0 else None for e in (x.low, x.high)]
    high = _greater(ends[0].high, ends[1].high) if ends[0] and ends[1] else ABOVE_ALL
    if x.low > arb(fmpq(1462, 1000)) and ends[0]:
        return Interval(ends[0].low, high)
    if x.high < arb(fmpq(1461, 1000)) and ends[1]:
        return Interval(ends[1].low, high)
    near = point(x.ball.lgamma()) if x.is_bounded and x.low > 1 and x.high < 2 else EVERYTHING
    return Interval(arb(fmpq(-1215, 10000)), high) & near


def digamma(x: Interval) -> Interval:
    return _rising(lambda end: end.digamma() if end > 0 else arb.nan(), x, EVERYTHING)


def zeta(order: Interval, x: Interval) -> Interval:
    """Hurwitz's ζ(s, u) = Σ (u + k)^−s, which falls as u > 0 grows."""
    s = order.low

    def at(end: arb) -> Interval:
        if not (end.is_finite() and end > 0):
            return NOT_NEGATIVE
        if end < _HUGE:
            return point(s.zeta(end))
        integral = end ** (1 - s) / (s - 1)
        return Interval(integral, integral + end**-s)

    return Interval(at(x.high).low, at(x.low).high) & NOT_NEGATIVE


def power(base: Interval, exponent: Interval) -> Interval:
    """Any power that has a value. That of a negative base is ± the power of its size."""
    size = exp(exponent * log(abs(base)))
    if base.low <= 0 <= base.high:
        size |= point(0)
    return size if base.low >= 0 else size | -size


FUNCTIONS: dict[str, Callable[..., Interval]] = {
    "group": lambda x: x,
    "abs": abs,
    "pi": lambda: point(arb.pi()),
    "pow": power,
    **{f.__name__: f for f in (exp, log, sin, cos, atan, asin, erfc, lgamma, digamma, zeta)},
}

"""The one number type: an interval that holds the true value."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Hashable
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from flint import arb, fmpq, fmpz

from mdi_verify.errors import Imprecise, InvalidInput, Undefined
from mdi_verify.numbers import points
from mdi_verify.numbers.points import INF, ONE, ZERO, Point
from mdi_verify.numbers.rationals import rational
from mdi_verify.numbers.working import working

Number: TypeAlias = "Enclosure | int | Fraction | Decimal | float | str"


class Enclosure:
    """A real number or ±∞, known to lie between two ends.

    It is *tight* (a rational, a ball or ±∞) or *wide* (made by `between`). A *statistical* one
    holds except with the error probability that was spent on it. `<`, `<=`, `>` and `>=` answer
    only when the answer is certain and raise `Imprecise` otherwise; `compare` returns None
    instead. `==` asks whether two enclosures are identical, which for exact ones is equality.
    """

    __slots__ = ("_guess", "_hash", "_high", "_low", "interior", "is_tight", "statistical")

    def __init__(
        self,
        low: Point,
        high: Point,
        guess: Point | None = None,
        statistical: bool = False,
        interior: bool = False,
    ) -> None:
        self._low, self._high, self._guess = low, high, guess
        self.statistical = statistical
        # The value is known to be neither end. This is how "any constant in (0, ∞)" is carried.
        self.interior = interior
        self.is_tight = low is high and not statistical

    @property
    def is_exact(self) -> bool:
        """Whether this is certainly one known rational."""
        return self.is_tight and type(self._low) is fmpq

    @property
    def is_infinite(self) -> bool:
        """Whether this is certainly +∞ or −∞."""
        return type(self._low) is float and self._low == self._high

    @property
    def is_finite(self) -> bool:
        """Whether this is certainly finite."""
        return self.interior or (type(self._low) is not float and type(self._high) is not float)

    @property
    def lower(self) -> Enclosure:
        """The lower end, as a number of zero radius."""
        return self if self.is_exact else tight(points.ends(self._low)[0])

    @property
    def upper(self) -> Enclosure:
        """The upper end, as a number of zero radius."""
        return self if self.is_exact else tight(points.ends(self._high)[1])

    @property
    def estimate(self) -> Enclosure:
        """The best single value, of zero radius. It may guide a search but decides nothing."""
        return tight(self._best())

    def _best(self) -> Point:
        guess = self._low if self.is_tight else self._central()
        return points.checked(guess.mid()) if type(guess) is arb else guess

    def _central(self) -> Point:
        if self._guess is not None:
            return self._guess
        low, high = self._low, self._high
        if low is high or type(high) is float:
            return ZERO if type(low) is float and low != high else low
        return high if type(low) is float else points.multiply(points.add(low, high), fmpq(1, 2))

    def as_fraction(self) -> Fraction:
        if not self.is_exact:
            raise Imprecise(f"{self} is not an exact rational")
        return Fraction(int(self._low.p), int(self._low.q))

    def as_ball(self) -> Point:
        """An `arb` that holds this finite value (an `mpf` under the mpmath engine)."""
        if type(self._low) is float or type(self._high) is float:
            raise Imprecise(f"{self} is not bounded")
        low, high = points.lift(self._low), points.lift(self._high)
        if self._low is self._high:
            return low
        return low.union(high) if type(low) is arb else (low + high) / 2

    def __index__(self) -> int:
        if not (self.is_exact and points.is_integer(self._low)):
            raise InvalidInput(f"expected an exact integer, got {self}")
        return int(self._low.p)

    def __float__(self) -> float:
        guess = self._central()
        return (
            guess
            if type(guess) is float
            else float(points.lift(guess) if type(guess) is fmpq else guess)
        )

    def __round__(self, digits: int | None = None) -> Any:
        if digits is None and self.is_exact:
            return round(self.as_fraction())
        return round(float(self), digits)

    def rint(self) -> Any:
        """The nearest integer. `numpy.round` calls this on an array of enclosures."""
        return round(self)

    def __format__(self, specification: str) -> str:
        from mdi_verify.numbers.printing import formatted

        return formatted(self, specification)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        from mdi_verify.numbers.ufuncs import applied

        is_plain = all(isinstance(x, (*_NUMBER_TYPES, np.ndarray, list)) for x in inputs)
        if method != "__call__" or options or not is_plain:
            return NotImplemented
        return applied(ufunc.__name__, inputs)

    def __pos__(self) -> Enclosure:
        return self

    def __bool__(self) -> bool:
        raise TypeError("an enclosure has no truth value; compare it with a number")

    def _key(self) -> Hashable:
        if self.is_exact:
            return self.as_fraction()
        return _point_key(self._low), _point_key(self._high), self.statistical, self.interior

    def __hash__(self) -> int:
        try:
            return self._hash
        except AttributeError:
            self._hash: int = hash(self._key())
            return self._hash

    def __eq__(self, other: object) -> bool:
        if type(other) is int:
            return self.is_exact and self._low == other
        if isinstance(other, Enclosure) and self.is_tight and other.is_tight:
            a, b = self._low, other._low
            return type(a) is type(b) and bool(
                a == b if type(a) is not arb else _point_key(a) == _point_key(b)
            )
        if isinstance(other, Enclosure | numbers.Real):
            return self._key() == enclose(other)._key()  # type: ignore[arg-type]
        return NotImplemented

    def __repr__(self) -> str:
        from mdi_verify.numbers.printing import describe

        return describe(self)

    def _decided(self, relation: str, other: Number) -> bool:
        if not isinstance(other, _NUMBER_TYPES):
            return NotImplemented
        answer = compare(self, relation, other)
        if answer is None:
            raise Imprecise(f"cannot decide whether {self} {relation} {other}")
        return answer

    def __lt__(self, other: Number) -> bool:
        return self._decided("<", other)

    def __le__(self, other: Number) -> bool:
        return self._decided("<=", other)

    def __gt__(self, other: Number) -> bool:
        return self._decided(">", other)

    def __ge__(self, other: Number) -> bool:
        return self._decided(">=", other)

    def __neg__(self) -> Enclosure:
        if self.is_tight:
            return tight(-self._low)
        return Enclosure(-self._high, -self._low, -self._central(), self.statistical, self.interior)

    def __abs__(self) -> Enclosure:
        if points.at_most(ZERO, self._low):
            return self
        if points.at_most(self._high, ZERO):
            return -self
        high = points.ends(points.larger(-self._low, self._high))[1]
        return Enclosure(ZERO, high, abs(self.estimate._low), self.statistical)

    # Sums and products of tight numbers are most of a run, so they take the shortest way.
    def __add__(self, other: Number) -> Enclosure:
        if type(other) is Enclosure and self.is_tight and other.is_tight:
            point = points.add(self._low, other._low)
            return Enclosure(point, point)
        return _add(self, enclose(other)) if isinstance(other, _NUMBER_TYPES) else NotImplemented

    def __sub__(self, other: Number) -> Enclosure:
        if type(other) is Enclosure and self.is_tight and other.is_tight:
            point = points.add(self._low, -other._low)
            return Enclosure(point, point)
        return _add(self, -enclose(other)) if isinstance(other, _NUMBER_TYPES) else NotImplemented

    def __mul__(self, other: Number) -> Enclosure:
        if type(other) is Enclosure and self.is_tight and other.is_tight:
            point = points.multiply(self._low, other._low)
            return Enclosure(point, point)
        if not isinstance(other, _NUMBER_TYPES):
            return NotImplemented
        return _multiply(self, enclose(other))

    def __truediv__(self, other: Number) -> Enclosure:
        if type(other) is Enclosure and self.is_tight and other.is_tight:
            point = points.multiply(self._low, points.reciprocal(other._low))
            return Enclosure(point, point)
        if not isinstance(other, _NUMBER_TYPES):
            return NotImplemented
        return _multiply(self, _reciprocal(enclose(other)))

    def __pow__(self, other: Number) -> Enclosure:
        return _power(self, enclose(other)) if isinstance(other, _NUMBER_TYPES) else NotImplemented

    __radd__ = __add__
    __rmul__ = __mul__

    def __rsub__(self, other: Number) -> Enclosure:
        return enclose(other) - self

    def __rtruediv__(self, other: Number) -> Enclosure:
        return enclose(other) / self

    def __rpow__(self, other: Number) -> Enclosure:
        return enclose(other) ** self


_NUMBER_TYPES = (Enclosure, int, Fraction, float, Decimal, str, numbers.Real, np.bool_)


def tight(point: Point) -> Enclosure:
    return Enclosure(point, point)


INFINITY = tight(INF)
_SMALL = {n: tight(fmpq(n) if n else ZERO) for n in range(-1, 17)}
ANY_POSITIVE = Enclosure(ZERO, INF, ONE, interior=True)


def _point_key(point: Point) -> Hashable:
    if type(point) is arb:
        return point.mid().man_exp(), point.rad().man_exp()
    return type(point).__name__, point


def enclose(value: Number) -> Enclosure:
    """`value` as an enclosure. Floats and strings are read as `rational` reads them."""
    if type(value) is Enclosure:
        return value
    if type(value) is int:
        return _SMALL[value] if value in _SMALL else tight(fmpq(value))
    if type(value) is not Fraction:
        if isinstance(value, (fmpq, fmpz)):
            return tight(fmpq(value))
        if isinstance(value, (float, np.floating)) and math.isinf(value):
            return tight(float(value))
        value = rational(value)
    return tight(fmpq(value.numerator, value.denominator))


def from_ball(ball: Point) -> Enclosure:
    """Wrap an `arb` (an `mpf` under the mpmath engine) that holds the true value."""
    return tight(points.lift(ball) if (point := points.checked(ball)) is ball else point)


def between(
    low: Number, high: Number, *, estimate: Number | None = None, statistical: bool = False
) -> Enclosure:
    """A value that is at least `low` and at most `high`; either may be infinite."""
    low, high = enclose(low), enclose(high)
    if points.below(high._high, low._low):
        raise InvalidInput(f"low must not exceed high, got {low} and {high}")
    statistical = statistical or low.statistical or high.statistical
    if not statistical and (low.is_exact or low.is_infinite) and low == high:
        return low
    guess = None if estimate is None else enclose(estimate)._central()
    return Enclosure(points.ends(low._low)[0], points.ends(high._high)[1], guess, statistical)


def compare(left: Number, relation: str, right: Number) -> bool | None:
    """Whether `left relation right` holds, or None when the enclosures leave it open."""
    a = left if type(left) is Enclosure else enclose(left)
    b = right if type(right) is Enclosure else enclose(right)
    match relation:
        case "<":
            return True if _below(a, b) else False if _at_most(b, a) else None
        case ">":
            return True if _below(b, a) else False if _at_most(a, b) else None
        case "<=":
            return True if _at_most(a, b) else False if _below(b, a) else None
        case ">=":
            return True if _at_most(b, a) else False if _below(a, b) else None
        case "==":
            if _below(a, b) or _below(b, a):
                return False
            return True if _at_most(a, b) and _at_most(b, a) else None
        case "!=":
            equal = compare(a, "==", b)
            return None if equal is None else not equal
    raise InvalidInput(f"relation must be one of < <= == != >= >, got {relation!r}")


def _at_most(a: Enclosure, b: Enclosure) -> bool:
    return points.at_most(a._high, b._low)


def _below(a: Enclosure, b: Enclosure) -> bool:
    return _at_most(a, b) if a.interior or b.interior else points.below(a._high, b._low)


def guessed(operation: Callable[..., Point], *operands: Enclosure) -> Point | None:
    """`operation` at the operands' best guesses, where that has a value."""
    try:
        return operation(*[operand._best() for operand in operands])
    except (Undefined, Imprecise):
        return None


def _add(a: Enclosure, b: Enclosure) -> Enclosure:
    if a.is_tight and b.is_tight:
        return tight(points.add(a._low, b._low))
    for infinite, other in (a, b), (b, a):
        if infinite.is_infinite and other.is_finite:
            return infinite
    try:
        low, high = points.add(a._low, b._low), points.add(a._high, b._high)
    except Undefined:
        raise Imprecise("a sum may be ∞ − ∞") from None
    interior = (a.interior or b.interior) and a.is_finite and b.is_finite
    return Enclosure(low, high, guessed(points.add, a, b), a.statistical or b.statistical, interior)


def _outer_ends(value: Enclosure) -> tuple[Point, Point]:
    """The ends, with a ball around zero replaced by a point of known sign."""
    low, high = value._low, value._high
    if type(low) is arb and low.contains(0):
        low = points.ends(low)[0]
    if type(high) is arb and high.contains(0):
        high = points.ends(high)[1]
    return low, high


def _multiply(a: Enclosure, b: Enclosure) -> Enclosure:
    if a.is_tight and b.is_tight:
        return tight(points.multiply(a._low, b._low))
    if any(factor.is_tight and points.is_zero(factor._low) for factor in (a, b)):
        return tight(ZERO)
    if points.at_most(ZERO, a._low) and points.at_most(ZERO, b._low):
        low, high = points.multiply(a._low, b._low), points.multiply(a._high, b._high)
    else:
        low, *others = (points.multiply(x, y) for x in _outer_ends(a) for y in _outer_ends(b))
        high = low
        for product in others:
            low, high = points.smaller(low, product), points.larger(high, product)
    interior = (a.interior or b.interior) and all(
        factor.interior or (factor.is_finite and compare(factor, "!=", 0)) for factor in (a, b)
    )
    statistical = a.statistical or b.statistical
    return Enclosure(low, high, guessed(points.multiply, a, b), statistical, interior)


def _reciprocal(value: Enclosure) -> Enclosure:
    if value.is_tight:
        return tight(points.reciprocal(value._low))
    if compare(value, "<", 0):
        return -_reciprocal(-value)
    if not compare(value, ">", 0):
        raise Imprecise("a divisor may be zero")
    high = INF if points.is_zero(value._low) else points.reciprocal(value._low)
    guess = guessed(points.reciprocal, value)
    return Enclosure(points.reciprocal(value._high), high, guess, value.statistical, value.interior)


def increasing(function: Callable[[Point], Point], value: Enclosure) -> Enclosure:
    """The image of `value` under a strictly increasing function of points."""
    if value.is_tight:
        return tight(function(value._low))
    low, high = _outer_ends(value)
    guess = guessed(function, value)
    return Enclosure(function(low), function(high), guess, value.statistical, value.interior)


def exponential(value: Enclosure) -> Enclosure:
    """exp, which stays positive and usable where a ball would swallow zero or overflow."""
    if value.is_tight:
        try:
            result = points.exp(value._low)
            if type(result) is not arb or result > 0:
                return tight(result)
        except Imprecise:
            pass
    # Past this, exp needs more bits of its argument than the ends have.
    limit = fmpq(2) ** max(working.bits - 40, 16)
    low, high = points.ends(value._low)[0], points.ends(value._high)[1]
    low = ZERO if points.below(low, -limit) else points.exp(points.smaller(low, limit))
    high = INF if points.below(limit, high) else points.exp(points.larger(high, -limit))
    guess = guessed(lambda x: points.exp(points.larger(points.smaller(x, limit), -limit)), value)
    unbounded = type(high) is float or points.is_zero(low)
    interior = value.interior or (value.is_finite and unbounded)
    if interior and not value.interior:
        # Move the computed end outward, so that the value is strictly inside both.
        low, high = points.multiply(low, fmpq(1, 2)), points.multiply(high, fmpq(2))
    return Enclosure(low, high, guess, value.statistical, interior)


def _power(base: Enclosure, exponent: Enclosure) -> Enclosure:
    may_be_negative = not points.at_most(ZERO, base._low)
    if exponent.is_exact and points.is_zero(exponent._low):
        return tight(ONE)
    if may_be_negative:
        if exponent.is_exact and points.is_integer(exponent._low):
            magnitude = _power(abs(base), exponent)
            if exponent._low.p % 2 == 0:
                return magnitude
            if points.at_most(base._high, ZERO):
                return -magnitude
            return _multiply(base, _power(base, exponent - 1))
        if compare(base, "<", 0) and not _may_be_integer(exponent):
            raise Undefined("a fractional power of a negative number")
        raise Imprecise("the base of a power may be negative")
    if base.is_tight and exponent.is_tight:
        try:
            result = points.power(base._low, exponent._low)
            if type(result) is not arb or result > 0:
                return tight(result)
        except Imprecise:
            pass
    elif exponent.is_tight and exponent.is_finite and compare(exponent, "!=", 0):
        if exponent < 0:
            return _reciprocal(_power(base, -exponent))
        return increasing(lambda end: points.power(end, exponent._low), base)
    if not (compare(base, ">", 0) or compare(exponent, ">=", 0)):
        raise Imprecise("a power may divide by zero")
    return exponential(exponent * increasing(points.log, base))


def _may_be_integer(value: Any) -> bool:
    if value.is_exact:
        return points.is_integer(value._low)
    ball = value.as_ball()
    return type(ball) is not arb or bool(ball.contains_integer())

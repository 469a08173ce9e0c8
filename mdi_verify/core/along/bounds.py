"""Interval arithmetic whose ends are terms in k, and hold for all large k."""

from __future__ import annotations

import contextlib
import functools
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims import terms
from mdi_verify.claims.claim import k
from mdi_verify.claims.evaluation import value_of
from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.propositions import Comparison
from mdi_verify.core.eventually import eventually_within
from mdi_verify.core.proofs.budget import spend
from mdi_verify.errors import NoValue, OutOfReach
from mdi_verify.numbers import Enclosure, functions
from mdi_verify.numbers.printing import log_size
from mdi_verify.numbers.working import precision

_DIGITS = 8
_TICKS = 150_000  # for one comparison
_LARGEST_SIZE = 300  # in natural logarithms
_LARGEST_FOLDED_POWER = 16
_FAR, _FAR_BITS = 10**60, 1024
_NIL, _UNIT = ex.expression(0), ex.expression(1)

End = Expression | None
"""None where nothing is known."""


def rational_of(end: End) -> Fraction | None:
    value = end.value if isinstance(end, ex.Literal) else None
    return value if isinstance(value, Fraction) else None


@functools.lru_cache(maxsize=4096)
def _decided(comparison: Comparison) -> tuple[bool | None, float]:
    return eventually_within(comparison, _TICKS)


def shown(left: End, relation: str, right: End) -> bool:
    """Whether the comparison is known to hold for all large k. The relation is < or <=."""
    if left is None or right is None:
        return False
    if left is right:
        return relation == "<="
    a, b = rational_of(left), rational_of(right)
    if a is not None and b is not None:
        return a < b or (a == b and relation == "<=")
    truth, ticks = _decided(Comparison(left, relation, right).interned())
    spend(ticks)  # even if it was remembered, so that earlier claims change no search's budget
    return truth is True


def far_value(end: End) -> Fraction | None:
    """A guess at a finite limit. It shows nothing."""
    if end is not None:
        with contextlib.suppress(NoValue), precision(_FAR_BITS):
            if log_size(far := value_of(ex.substitute(end, {k: ex.expression(_FAR)}))) < 20:
                return Fraction(float(far))
    return None


def _sum(a: End, b: End) -> End:
    if a is None or b is None:
        return None
    x, y = rational_of(a), rational_of(b)
    if x is not None and y is not None:
        return ex.expression(x + y)
    return b if a is _NIL else a if b is _NIL else a + b


def _product(a: End, b: End) -> End:
    if a is None or b is None:
        return None
    x, y = rational_of(a), rational_of(b)
    if x is not None and y is not None:
        return ex.expression(x * y)
    return _NIL if 0 in (x, y) else b if a is _UNIT else a if b is _UNIT else a * b


def _opposite(a: End) -> End:
    return _product(ex.expression(-1), a)


def _inverse(a: Expression) -> Expression:
    return 1 / a if (x := rational_of(a)) is None else ex.expression(1 / x)


def _raised(base: Expression, exponent: Expression) -> Expression:
    """Of a positive base."""
    x, y = rational_of(base), rational_of(exponent)
    if x is not None and y is not None and y.denominator == 1 and y <= _LARGEST_FOLDED_POWER:
        return ex.expression(x**y)
    return base if base is _UNIT or exponent is _UNIT else base**exponent


def _rational_end(end: Enclosure, upward: bool) -> End:
    if end == 0:
        return _NIL
    if end.is_infinite or (size := log_size(end)) > _LARGEST_SIZE:
        return None
    unit = Fraction(10) ** (math.floor(max(size, -_LARGEST_SIZE) / math.log(10)) - _DIGITS)
    steps = functions.floor(end / unit)
    return ex.expression(unit * (int(steps.upper) + 1 if upward else int(steps.lower)))


@dataclass(frozen=True, eq=False)
class Bounds:
    """A number that lies between `low` and `high`. With no `high`, it may be +∞."""

    low: End
    high: End

    @staticmethod
    def of(value: Any) -> Bounds:
        """From a term in k, a rational or a certain enclosure."""
        if isinstance(value, Bounds):
            return value
        if not isinstance(value, Enclosure):
            return Bounds(term := ex.expression(value), term)
        if value.statistical:
            raise OutOfReach("a sampled number has no certain bounds")
        if value.is_exact:
            return Bounds.of(value.as_fraction())
        return Bounds(_rational_end(value.lower, False), _rational_end(value.upper, True))

    @property
    def is_exact(self) -> bool:
        return self.low is self.high is not None

    @property
    def fixed(self) -> Fraction | None:
        """The value, if it is one rational for every k."""
        return rational_of(self.low) if self.is_exact else None

    def is_below(self, other: Any, strictly: bool = True) -> bool:
        return shown(self.high, "<" if strictly else "<=", Bounds.of(other).low)

    def is_above(self, other: Any, strictly: bool = True) -> bool:
        return Bounds.of(other).is_below(self, strictly)

    def truth(self, relation: str, other: Bounds) -> bool | None:
        """That of `self relation other`, if the bounds settle it."""
        if relation in (">", ">="):
            return other.truth(relation.replace(">", "<"), self)
        if relation in ("<", "<="):
            if self.is_above(other, strictly=relation == "<="):
                return False
            return self.is_below(other, strictly=relation == "<") or None
        if self.is_below(other) or self.is_above(other):
            return relation == "!="
        is_tie = self.is_below(other, strictly=False) and self.is_above(other, strictly=False)
        return relation == "==" if is_tie else None

    def meet(self, other: Bounds) -> Bounds:
        """Both bound one number. Each end is this one's, unless the other is shown better."""
        keeps_low = self.low is not None and not shown(self.low, "<", other.low)
        keeps_high = self.high is not None and not shown(other.high, "<", self.high)
        return Bounds(self.low if keeps_low else other.low, self.high if keeps_high else other.high)

    def __neg__(self) -> Bounds:
        return Bounds(_opposite(self.high), _opposite(self.low))

    def __add__(self, other: Any) -> Bounds:
        other = Bounds.of(other)
        return Bounds(_sum(self.low, other.low), _sum(self.high, other.high))

    def __sub__(self, other: Any) -> Bounds:
        return self + -Bounds.of(other)

    def __rsub__(self, other: Any) -> Bounds:
        return -self + other

    def __mul__(self, other: Any) -> Bounds:
        other = Bounds.of(other)
        if self.is_exact and other.is_exact:
            return Bounds.of(_product(self.low, other.low))
        for a, b in (self, other), (other, self):
            if a.is_exact and a.is_above(0, strictly=False):
                return Bounds(_product(a.low, b.low), _product(a.low, b.high))
            if a.is_exact and a.is_below(0, strictly=False):
                return Bounds(_product(a.low, b.high), _product(a.low, b.low))
        for a, b in (self, other), (other, self):
            if a.is_above(0, strictly=False):
                least = a.low if shown(_NIL, "<=", b.low) else _with_sign(a.high, b.low, "low")
                most = a.low if shown(b.high, "<=", _NIL) else _with_sign(a.high, b.high, "high")
                return Bounds(_product(least, b.low), _product(most, b.high))
            if a.is_below(0, strictly=False):
                return -(-a * b)
        size = _product(abs(self).high, abs(other).high)
        return Bounds(_opposite(size), size)

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: Any) -> Bounds:
        return self * (1 / Bounds.of(other))

    def __rtruediv__(self, other: Any) -> Bounds:
        if self.low is not None and self.is_above(0):
            least = _NIL if self.high is None else _inverse(self.high)
            return Bounds(least, _inverse(self.low)) * other
        if self.is_below(0):
            return -(other / -self)
        raise OutOfReach("a divisor may be zero")

    def __abs__(self) -> Bounds:
        if self.is_above(0, strictly=False):
            return self
        if self.is_below(0, strictly=False):
            return -self
        if self.low is None or self.high is None:
            return NOT_NEGATIVE
        return Bounds(_NIL, largest([Bounds.of(-self.low), Bounds.of(self.high)]).high)

    def __pow__(self, other: Any) -> Bounds:
        exponent = Bounds.of(other)
        order = exponent.fixed
        if order == 1:
            return self
        if order is not None and order > 0 and order.denominator == 1:
            if order % 2 and not self.is_above(0, strictly=False):
                return self * self ** (order - 1)
            return abs(self)._rising(lambda end: _raised(end, ex.expression(order)))
        if exponent.is_above(0) and self.is_above(0, strictly=False):
            if (power := exponent.low) is exponent.high and power is not None:
                return self._rising(lambda end: _raised(end, power))
            if not self.is_above(0):
                return self if self.fixed == 0 else NOT_NEGATIVE
        return (exponent * self.log()).exp()

    def _rising(self, function: Callable[[Expression], Expression]) -> Bounds:
        """A rising function with f(0) = 0, of a number that is not negative."""
        low = function(self.low) if self.low is not None and self.is_above(0) else _NIL
        high = self.high if self.high is None or self.high is _NIL else function(self.high)
        return Bounds(low, high)

    def exp(self) -> Bounds:
        low, high = (end if end is None else terms.exp(end) for end in (self.low, self.high))
        return Bounds.of(1) if self.fixed == 0 else Bounds(_NIL if low is None else low, high)

    def log(self) -> Bounds:
        if not self.is_above(0):
            raise OutOfReach("the argument of a logarithm may not be positive")
        low, high = (end if end is None else terms.log(end) for end in (self.low, self.high))
        return Bounds.of(0) if self.fixed == 1 else Bounds(low, high)

    def sqrt(self) -> Bounds:
        return self ** Fraction(1, 2)


def _with_sign(factor: End, end: End, side: str) -> End:
    """The largest factor gives the extreme product only if `end` points outward from 0."""
    is_outward = shown(end, "<=", _NIL) if side == "low" else shown(_NIL, "<=", end)
    return factor if is_outward else None


def largest(numbers: Iterable[Bounds]) -> Bounds:
    def larger(a: Bounds, b: Bounds) -> Bounds:
        high = (
            b.high
            if shown(a.high, "<=", b.high)
            else a.high
            if shown(b.high, "<=", a.high)
            else None
        )
        return Bounds(Bounds(a.low, None).meet(Bounds(b.low, None)).low, high)

    return functools.reduce(larger, numbers)


def smallest(numbers: Iterable[Bounds]) -> Bounds:
    return -largest(-number for number in numbers)


def total(numbers: Iterable[Bounds]) -> Bounds:
    return sum(numbers, Bounds.of(0))


ANYTHING = Bounds(None, None)
NOT_NEGATIVE = Bounds(_NIL, None)
ANY_CHANCE = Bounds(_NIL, _UNIT)

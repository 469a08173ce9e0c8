"""A sample in interval arithmetic, so that rounding and estimated shifts are accounted for."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from mdi_verify.errors import InvalidInput
from mdi_verify.numbers import Enclosure, compare, enclose
from mdi_verify.probability.law import MIRRORED, Floats
from mdi_verify.probability.numerics.balls import from_float

# NumPy's exp and power are good to a few units in the last place.
_LIBRARY_ERROR = 1e-14
_quietly = np.errstate(all="ignore")


@dataclass(frozen=True)
class Draws:
    """Draw i lies between unit·low[i] and unit·high[i], and is about unit·centre[i].

    `unit` is a tight positive number; it carries scales that floats cannot.
    """

    low: Floats
    centre: Floats
    high: Floats
    unit: Enclosure

    @staticmethod
    def around(values: Floats, errors: Floats, common_error: Enclosure) -> Draws:
        if common_error == 0 and not errors.any():
            return Draws(values, values, values, enclose(1))
        radius = _up(errors + float_ends(common_error)[1])
        return Draws(_down(values - radius), values, _up(values + radius), enclose(1))

    def within(self, low: Enclosure, high: Enclosure) -> Draws:
        """The same draws, which the sampler has promised to keep in this range."""
        least, most = float_ends(low)[0], float_ends(high)[1]
        # A sampler that rounds may step just outside.
        slack = 1e-6 * max((abs(end) for end in (least, most) if math.isfinite(end)), default=0)
        outside = (self.high < least - slack) | (self.low > most + slack)
        if outside.any():
            raise InvalidInput(
                f"draw gave {self.centre[outside][0]}, outside low = {low} and high = {high}"
            )
        a, b, c = (np.clip(values, least, most) for values in (self.low, self.centre, self.high))
        return Draws(a, b, c, self.unit)

    @_quietly
    def with_errors(self) -> tuple[Floats, Floats]:
        plain = self._in_units_of(enclose(1))
        return plain.centre, _up(np.maximum(plain.high - plain.centre, plain.centre - plain.low))

    def scaled(self, factor: Enclosure) -> Draws:
        if factor.is_tight and compare(factor, ">", 0):
            return Draws(self.low, self.centre, self.high, self.unit * factor)
        if factor.is_tight and compare(factor, "<", 0):
            return Draws(-self.high, -self.centre, -self.low, self.unit * -factor)
        return self.times(_constant(factor))

    def shifted(self, shift: Enclosure) -> Draws:
        return self if shift == 0 else self.plus(_constant(shift))

    @_quietly
    def plus(self, other: Draws) -> Draws:
        unit = other.unit if compare(other.unit, ">", self.unit) else self.unit
        a, b = self._in_units_of(unit), other._in_units_of(unit)
        return Draws(
            _sum_down(a.low, b.low), a.centre + b.centre, -_sum_down(-a.high, -b.high), unit
        )

    @_quietly
    def times(self, other: Draws) -> Draws:
        products = np.array([x * y for x in (self.low, self.high) for y in (other.low, other.high)])
        products[np.isnan(products)] = 0  # 0·∞, where the infinity is only a bound
        low, high = _down(products.min(axis=0)), _up(products.max(axis=0))
        return Draws(low, self.centre * other.centre, high, self.unit * other.unit)

    def _in_units_of(self, unit: Enclosure) -> Draws:
        if unit is self.unit or (unit.is_exact and unit == self.unit):
            return self
        moved = self.times(_plain(self.unit / unit))
        return Draws(moved.low, moved.centre, moved.high, unit)

    @_quietly
    def absolute_power(self, beta: Enclosure) -> Draws:
        low, high = (
            np.maximum(np.maximum(self.low, -self.high), 0),
            np.maximum(-self.low, self.high),
        )
        centre = np.abs(self.centre)
        if beta == 1:
            return Draws(low, centre, high, self.unit)
        # Dividing by a power of 2 near the largest draw keeps high powers in range.
        size = 2.0 ** min(max(math.frexp(float(centre.max()))[1], -1000), 1000)
        low, high, (least, most) = (
            np.maximum(_down(low / size), 0),
            _up(high / size),
            float_ends(beta),
        )
        return Draws(
            np.maximum(_down(np.minimum(low**least, low**most) * (1 - _LIBRARY_ERROR)), 0),
            (centre / size) ** float(beta),
            _up(np.maximum(high**least, high**most) * (1 + _LIBRARY_ERROR)),
            (self.unit * from_float(size)) ** beta,
        )

    @_quietly
    def exp(self) -> Draws:
        plain = self._in_units_of(enclose(1))
        low = np.maximum(_down(np.exp(plain.low) * (1 - _LIBRARY_ERROR)), 0)
        high = _up(np.exp(plain.high) * (1 + _LIBRARY_ERROR))
        return Draws(low, np.exp(np.minimum(plain.centre, 690)), high, plain.unit)

    def paired_differences(self) -> Draws:
        """The first half of the sample less the second."""
        half = len(self.centre) // 2
        first, second = (
            Draws(self.low[part], self.centre[part], self.high[part], self.unit)
            for part in (slice(half), slice(half, 2 * half))
        )
        return first.plus(second.scaled(enclose(-1)))

    def counts(self, relation: str, t: Enclosure) -> tuple[int, int, int]:
        """How many draws stand in `relation` to t: surely, by their centres, and possibly."""
        if "<" in relation:
            return self.scaled(enclose(-1)).counts(MIRRORED[relation], -t)
        if relation == "!=":
            surely, likely, possibly = (len(self.centre) - n for n in self.counts("==", t))
            return possibly, likely, surely
        (least, most), guess = float_ends(t / self.unit), float(t / self.unit)
        if relation == "==":
            events = (
                (self.low >= most) & (self.high <= least),
                self.centre == guess,
                (self.low <= most) & (self.high >= least),
            )
        else:
            beyond = np.greater if relation == ">" else np.greater_equal
            events = beyond(self.low, most), beyond(self.centre, guess), beyond(self.high, least)
        surely, likely, possibly = (int(np.count_nonzero(event)) for event in events)
        return surely, likely, possibly


def float_ends(value: Enclosure) -> tuple[float, float]:
    """Floats on either side of `value`."""
    low, high = float(value.lower), float(value.upper)
    if value.is_exact and math.isfinite(low) and Fraction(low) == value.as_fraction():
        return low, high
    return (
        0.0 if value.lower == 0 else math.nextafter(low, -math.inf),
        0.0 if value.upper == 0 else math.nextafter(high, math.inf),
    )


def _plain(value: Enclosure) -> Draws:
    low, high = float_ends(value)
    return Draws(np.array([low]), np.array([float(value)]), np.array([high]), enclose(1))


def _constant(value: Enclosure) -> Draws:
    """`value` for every draw."""
    if 1e-100 < abs(float(value)) < 1e100 or value.estimate == 0 or not value.estimate.is_finite:
        return _plain(value)
    unit = abs(value.estimate)
    return _plain(value / unit).scaled(unit)


def _sum_down(a: Floats, b: Floats) -> Floats:
    """a + b rounded down. Exact sums stay exact, so that a tie with a threshold is decided."""
    total = a + b
    share = total - a
    lost = (a - (total - share)) + (b - share)  # Knuth's two-sum
    return np.where(lost >= 0, total, _down(total))


def _down(values: Floats) -> Floats:
    return np.nextafter(values, -math.inf)


def _up(values: Floats) -> Floats:
    return np.nextafter(values, math.inf)

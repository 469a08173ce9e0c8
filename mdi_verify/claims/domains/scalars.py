"""Intervals of reals and of integers."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from mdi_verify.claims.domains.base import Domain, Draw, Path, Raw, write
from mdi_verify.claims.evaluation import value_of
from mdi_verify.claims.expressions import Expression
from mdi_verify.errors import InvalidInput, OutOfReach
from mdi_verify.numbers import Enclosure, compare, enclose
from mdi_verify.numbers.rationals import rational, rounded

DECADES = 300
_ZERO = Fraction(0)
_FAR = Fraction(10) ** DECADES
_PLAIN = [Fraction(text) for text in ("1", "0", "2", "-1", "1/2", "3", "3/2", "10", "-2", "1/10")]
_MOST_MEMBERS = 5000


@dataclass(frozen=True)
class Direction:
    """A way to an extreme: the values origin + step·k if `outward`, else origin + step/k."""

    origin: Fraction
    step: Fraction
    outward: bool

    def at(self, k: Any) -> Any:
        return self.origin + (self.step * k if self.outward else self.step / k)

    def progress(self, value: Fraction) -> Fraction:
        """The k at which this direction reaches `value`; not positive if it never does."""
        ratio = (value - self.origin) / self.step
        return ratio if self.outward or not ratio else 1 / ratio


_DOWN_TO_ZERO, _UP_TO_ZERO = (Direction(_ZERO, Fraction(side), False) for side in (1, -1))


class Reals(Domain):
    """An interval.

    `search=(low, high)` keeps the search inside a part of it, where quantities are computable;
    either may be None. `landmarks` are tried first. With `push`, a claim with an unspecified
    constant always drives this number to its extremes, whatever the budget. `scales` declares
    that the value which this positive number helps to build is proportional to it. `exact_to`
    lifts the upper end of `search` for cases that need no simulation.
    """

    def __init__(
        self,
        *,
        at_least: Any = None,
        above: Any = None,
        at_most: Any = None,
        below: Any = None,
        search: tuple[Any, Any] = (None, None),
        landmarks: Sequence[Any] = (),
        push: bool = False,
        scales: bool = False,
        exact_to: Any = None,
    ) -> None:
        if None not in (at_least, above) or None not in (at_most, below):
            raise InvalidInput("give one of at_least and above, and one of at_most and below")
        self.low = _optional(above if at_least is None else at_least, "the lower bound")
        self.high = _optional(below if at_most is None else at_most, "the upper bound")
        self.low_open, self.high_open = above is not None, below is not None
        self.search_low, self.search_high = (_optional(end, "search") for end in search)
        self.push, self.scales = push, scales
        self.exact_to = _optional(exact_to, "exact_to")
        self._given_landmarks = [rational(value, "a landmark") for value in landmarks]

    def contains(self, value: Fraction) -> bool:
        low, high = self.low, self.high
        return (low is None or value > low or (value == low and not self.low_open)) and (
            high is None or value < high or (value == high and not self.high_open)
        )

    def is_rounded_end(self, value: Fraction) -> bool:
        """Whether `value` is an end with so many digits that it must stand for an irrational."""
        return (
            value in (self.low, self.high) and min(abs(value.numerator), value.denominator) > 10**25
        )

    def searches(self, value: Fraction) -> bool:
        low, high = self.search_low, self.search_high
        within = (low is None or value >= low) and (high is None or value <= high)
        return within and self.contains(value)

    def searches_exactly(self, value: Fraction) -> bool:
        """Whether `value` may be tried in a case that needs no simulation."""
        high, lifted = self.search_high, self.exact_to
        beyond = high is not None and lifted is not None and high < value <= lifted
        return self.contains(value) if beyond else self.searches(value)

    @functools.cached_property
    def span(self) -> tuple[Fraction, Fraction]:
        """The least and greatest values that random draws and the optimiser reach."""
        low, high = self.low, self.high
        gap = (high - low if low is not None and high is not None else 1) / _FAR
        least = (
            low + gap * self.low_open if low is not None else min(high or _ZERO, _ZERO) * 2 - _FAR
        )
        most = (
            high - gap * self.high_open if high is not None else max(low or _ZERO, _ZERO) * 2 + _FAR
        )
        if self.search_low is not None:
            least = max(least, self.search_low)
        return least, most if self.search_high is None else min(most, self.search_high)

    @functools.cached_property
    def is_empty(self) -> bool:
        return self.span[0] > self.span[1] or not self.contains(self.span[0])

    def fit(self, value: Fraction) -> Fraction:
        """The nearest value within the span."""
        return min(max(value, self.span[0]), self.span[1])

    @functools.cached_property
    def _ends(self) -> list[Fraction]:
        ends = self.low, self.high, self.search_low, self.search_high
        return [end for end in ends if end is not None]

    @functools.cached_property
    def _window(self) -> tuple[Fraction, Fraction]:
        """A stretch of ordinary values, with the domain's own ends where it has them."""
        low = max((end for end in (self.low, self.search_low) if end is not None), default=None)
        high = min((end for end in (self.high, self.search_high) if end is not None), default=None)
        if low is not None and high is not None and high - low <= 16:
            return low, high
        centre = Fraction(0) if low is None or low < 0 else low
        centre = centre if high is None or high > centre else high
        return (
            centre - 8 if low is None else max(low, centre - 8),
            centre + 8 if high is None else min(high, centre + 8),
        )

    def ordinary(self, share: Fraction) -> Fraction:
        """The value that lies `share` of the way through the ordinary ones."""
        low, high = self._window
        return self.fit(low + (high - low) * share)

    def landmarks(self) -> list[Raw]:
        return list(self._landmarks)

    @functools.cached_property
    def _landmarks(self) -> list[Raw]:
        stated = [end for end in (self.low, self.high) if end is not None]
        plain = [value for value in _PLAIN if self.searches(value)][:3]
        candidates = self._given_landmarks + plain[:1] + stated + plain[1:]
        if len(self._given_landmarks) < 2:
            candidates.append(self.ordinary(Fraction(1, 2)))
        return list(dict.fromkeys(filter(self.searches, candidates)))

    def directions(self, near: Fraction = Fraction(1)) -> list[Direction]:
        """The ways to each end, and to zero from the side of `near`."""
        if near < 0 and _DOWN_TO_ZERO in self._directions[2:]:
            return [_UP_TO_ZERO if way == _DOWN_TO_ZERO else way for way in self._directions]
        return self._directions

    @functools.cached_property
    def _directions(self) -> list[Direction]:
        low, high = self.low, self.high
        width = Fraction(1) if low is None or high is None else min(high - low, Fraction(1))
        if not width:
            return []
        found = [
            Direction(low if low is not None and low > 1 else Fraction(0), Fraction(1), True)
            if high is None or high > 1000 + 2 * abs(low or _ZERO)
            else Direction(high, -width, False),
            Direction(high if high is not None and high < -1 else Fraction(0), Fraction(-1), True)
            if low is None
            else Direction(low, width, False),
        ]
        if (low is None or low < 0) and (high is None or high > 0):
            found.append(_DOWN_TO_ZERO)
        # A distant end is approached twice: over the orders of magnitude, and then closely.
        if high is not None and found[0].outward:
            found.append(Direction(high, -width, False))
        return found

    def drawn(self, draw: Draw) -> Raw:
        if self.is_empty:
            raise OutOfReach("the range is empty")
        choices = draw()
        kind, digits, scale = choices[0] % 10, int.from_bytes(choices[1:3]) % 1000, choices[3]
        if kind < 2:
            return (landmarks := self.landmarks())[digits % len(landmarks)]
        directions = self.directions(Fraction(1 if digits % 2 else -1))
        if kind < 6 or not directions:
            steps = 16 if kind == 2 else 1000
            return self.ordinary(Fraction(1 + digits % (steps - 1), steps))
        direction = directions[scale % len(directions)]
        end = max(direction.progress(end) for end in self.span)
        if not direction.outward and self.searches(direction.origin):
            end = _FAR
        reach = math.log10(max(end.numerator, 1)) - math.log10(end.denominator)
        decades = min(reach, DECADES, (2, 4, 20, DECADES)[kind - 6]) * (scale // 3 * 3) / 255
        mantissa = (
            Fraction(100 + digits * 9 // 10, 100) if decades >= 1 else 1 + Fraction(digits, 200)
        )
        k = mantissa * 10 ** max(int(decades), 0)
        return self.fit(direction.at(k if direction.outward else 1 / rounded(1 / k, 3)))

    def moved(self, value: Fraction, step: float) -> Fraction:
        """`value` after an optimiser's step, which multiplies its distance from an end."""
        stretch = math.sinh(max(min(step, 7.2), -7.2))
        factor = 1 + Fraction(math.expm1(stretch)) if stretch > -1 else Fraction(math.exp(stretch))
        low, high = self.low, self.high
        if value in (low, high) or (low is None and high is None):
            size = abs(value) if value not in (0, low, high) else Fraction(1, 8)
            return self.fit(
                rounded(value + size * (factor - 1 / factor) / 2, 24) if step else value
            )
        if low is not None and high is not None:
            odds = (value - low) / (high - value) * factor
            if odds > 1:
                return self.fit(high - rounded((high - low) / (1 + odds), 24))
            return self.fit(low + rounded((high - low) * odds / (1 + odds), 24))
        end = low if low is not None else high
        assert end is not None
        return self.fit(end + rounded((value - end) * factor, 24))

    def simpler(self, raw: Raw) -> Iterator[Raw]:
        if not isinstance(raw, Fraction):
            return
        candidates = self.landmarks() + [raw.limit_denominator(n) for n in (1, 2, 4, 10, 30)]
        for origin in dict.fromkeys([Fraction(0), *self._ends]):
            if offset := raw - origin:
                decades = round(math.log10(abs(offset.numerator)) - math.log10(offset.denominator))
                powers = [Fraction(10) ** round(decades * share) for share in (0.1, 0.5, 0.8, 1)]
                candidates += [origin + (power if offset > 0 else -power) for power in powers]
                candidates += [origin + rounded(offset, n) for n in (1, 2, 3, 4, 6, 9, 13, 18, 30)]
        yield from filter(self.contains, dict.fromkeys(candidates))

    def leaves(self, raw: Raw) -> Iterator[tuple[Path, Reals]]:
        if isinstance(raw, Fraction):
            yield (), self

    def build(self, raw: Raw) -> Enclosure:
        return value_of(raw) if isinstance(raw, Expression) else enclose(raw)

    def read(self, data: Any) -> Raw:
        if not isinstance(data, Expression):
            raw: Any = rational(data, "a value")
        elif (value := value_of(data)).is_exact:
            raw = value.as_fraction()
        else:
            raw = data
        if not (self.contains(raw) if isinstance(raw, Fraction) else self._holds_strictly(raw)):
            raise InvalidInput(f"{write(raw)} is outside the variable's range")
        return raw

    def _holds_strictly(self, closed_form: Expression) -> bool:
        value = value_of(closed_form)
        low, high = (
            (-math.inf if self.low is None else self.low),
            (math.inf if self.high is None else self.high),
        )
        return bool(compare(low, "<", value) and compare(value, "<", high))


class Integers(Reals):
    """The integers of an interval; the arguments are those of `Reals`."""

    def __init__(self, **arguments: Any) -> None:
        super().__init__(**arguments)
        if self.low is not None:
            self.low = Fraction(math.floor(self.low) + 1 if self.low_open else math.ceil(self.low))
        if self.high is not None:
            self.high = Fraction(
                math.ceil(self.high) - 1 if self.high_open else math.floor(self.high)
            )
        self.low_open = self.high_open = False
        if self.search_low is not None:
            self.search_low = Fraction(math.ceil(self.search_low))
        if self.search_high is not None:
            self.search_high = Fraction(math.floor(self.search_high))

    def contains(self, value: Fraction) -> bool:
        return value.denominator == 1 and super().contains(value)

    def fit(self, value: Fraction) -> Fraction:
        return super().fit(Fraction(round(value)))

    @functools.cached_property
    def _directions(self) -> list[Direction]:
        start = (
            Fraction(0)
            if self.contains(Fraction(1)) or self.contains(Fraction(2))
            else self.fit(Fraction(0))
        )
        ways = Direction(start, Fraction(1), True), Direction(start, Fraction(-1), True)
        return [way for way in ways if self.contains(way.at(4))]

    def moved(self, value: Fraction, step: float) -> Fraction:
        stretch = math.sinh(max(min(step, 7.2), -7.2))
        return self.fit(value + max(abs(value), Fraction(3)) * Fraction(math.expm1(stretch)))

    def simpler(self, raw: Raw) -> Iterator[Raw]:
        yield from super().simpler(raw)
        yield from filter(self.contains, (Fraction(10**n) for n in range(2, 7)))
        yield from filter(self.contains, (raw - round(raw / n) for n in (2, 4, 16, 256)))
        yield from filter(self.contains, [raw - 1 if raw > 0 else raw + 1])

    def members(self) -> list[Raw] | None:
        if self.low is None or self.high is None or self.high - self.low >= _MOST_MEMBERS:
            return None
        return [Fraction(n) for n in range(int(self.low), int(self.high) + 1)]

    def _holds_strictly(self, closed_form: Expression) -> bool:
        return False


def _optional(value: Any, name: str) -> Fraction | None:
    return None if value is None else rational(value, name)

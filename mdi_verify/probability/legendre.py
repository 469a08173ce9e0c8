"""The Legendre–Fenchel transform, f*(t) = sup over s of (st − f(s))."""

from __future__ import annotations

import bisect
import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from mdi_verify.errors import InvalidInput, OutOfReach, Undefined
from mdi_verify.numbers import INFINITY, Enclosure, Number, between, compare, enclose, precision
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.printing import log_size
from mdi_verify.numbers.working import working
from mdi_verify.probability.arguments import brief, elementwise, exact, listed, number, table
from mdi_verify.probability.numerics.convex_minimum import convex_infimum, short_rational

__all__ = ["PiecewiseLinear", "legendre_transform"]

Knot = tuple[Fraction, Fraction]
_FLOAT_ERROR = Fraction(1, 2**48)
_MOST_NARROWINGS = 40


class PiecewiseLinear:
    """The broken line through `knots`, continued at the two given slopes. It need not be convex.

    The slopes −∞ on the left and +∞ on the right, the defaults, make it +∞ beyond the knots.
    """

    def __init__(
        self,
        knots: Iterable[tuple[Number, Number]],
        left_slope: Number = -math.inf,
        right_slope: Number = math.inf,
    ) -> None:
        rows = table(knots.items() if isinstance(knots, Mapping) else knots, "knots")
        pairs = [listed(row, "each of knots", "two numbers") for row in rows]
        if any(len(pair) != 2 for pair in pairs):
            raise InvalidInput(f"each of knots must be two numbers, got {brief(pairs)}")
        self.knots = sorted({(exact(x, "knots"), exact(y, "knots")) for x, y in pairs})
        if len(dict(self.knots)) < len(self.knots):
            raise InvalidInput(f"knots must be points with distinct abscissae, got {brief(pairs)}")
        self._left = _end_slope(left_slope, "left_slope", -INFINITY)
        self._right = _end_slope(right_slope, "right_slope", INFINITY)

    @elementwise("x")
    def __call__(self, x: Number) -> Enclosure:
        x, first, last = number(x, "x", finite=False), self.knots[0], self.knots[-1]
        index = bisect.bisect(self.knots, x, key=lambda knot: enclose(knot[0]))
        if index == 0:
            return INFINITY if self._left is None else (x - first[0]) * self._left + first[1]
        if index < len(self.knots):
            start = self.knots[index - 1]
            return (x - start[0]) * _slope(start, self.knots[index]) + start[1]
        if self._right is None:
            return INFINITY if x > last[0] else enclose(last[1])
        return (x - last[0]) * self._right + last[1]

    def _conjugate(self) -> PiecewiseLinear:
        # Between the end slopes the supremum is at a corner of the lower hull of the knots.
        left, right, hull = self._left, self._right, list[Knot]()
        for knot in self.knots:
            while len(hull) > 1 and _slope(hull[-2], hull[-1]) >= _slope(hull[-1], knot):
                hull.pop()
            hull.append(knot)
        turns = list(itertools.starmap(_slope, itertools.pairwise(hull)))
        corners = {
            t: hull[bisect.bisect(turns, t)]
            for t in (*turns, left, right, Fraction(0))
            if t is not None and (left is None or t >= left) and (right is None or t <= right)
        }
        if not corners:
            raise OutOfReach("f lies above no line, so its transform is +∞ everywhere")
        return PiecewiseLinear(
            [(t, t * x - y) for t, (x, y) in corners.items()],
            hull[0][0] if left is None else -math.inf,
            hull[-1][0] if right is None else math.inf,
        )


def _slope(first: Knot, second: Knot) -> Fraction:
    return (second[1] - first[1]) / (second[0] - first[0])


def _end_slope(slope: Number, name: str, wall: Enclosure) -> Fraction | None:
    return None if number(slope, name, finite=False) == wall else exact(slope, name)


@dataclass(frozen=True)
class _Conjugate:
    f: Callable[[Enclosure], Number]
    start: Enclosure

    def original(self, s: Enclosure) -> Enclosure:
        """f(s), which is +∞ where f has no value."""
        try:
            value = self.f(s)
        except Undefined:
            return INFINITY
        except OverflowError:
            raise OutOfReach(f"f overflows at {s}") from None
        except InvalidInput:
            raise
        except (TypeError, AttributeError) as error:
            raise InvalidInput(f"f must take one enclosure, but: {error}") from error
        except ValueError as error:
            raise InvalidInput(f"f must give inf where it has no value, as at {s}") from error
        result = number(value, "each value of f", finite=False)
        if isinstance(value, float) and value != float(f"{value:.6g}"):
            # Rounding would otherwise pass for a dent in a convex function.
            return result * between(1 - _FLOAT_ERROR, 1 + _FLOAT_ERROR)
        return result

    def near(self, t: Enclosure, start: Enclosure, step: Number = 1) -> Enclosure:
        """f*(t), by a search that begins at `start`."""
        return -convex_infimum(lambda s: self.original(s) - s * t, start, step)

    @elementwise("t")
    def __call__(self, t: Number) -> Enclosure:
        return self.near(number(t, "t"), self.start)


@dataclass(frozen=True)
class _SecondConjugate:
    """f**(x) = sup over t of (tx − f*(t)), with t chosen from the slope of f near x.

    A search over t would not do: f* may be finite at one point alone, as it is for a line.
    """

    first: _Conjugate

    @elementwise("t")
    def __call__(self, t: Number) -> Enclosure:
        x, f = number(t, "t"), self.first.original
        if abs(size := log_size(x) if x != 0 else 0) > 1e4:
            raise OutOfReach(f"a second transform is not available as far out as {x}")
        unit = enclose(2) ** round(min(size, 0) / math.log(2))
        bits = working.bits // 3
        with precision(working.bits + round(abs(size) / math.log(2))):
            here = f(x)  # if it is wide, a very short chord has no usable slope
            if here.interior:
                raise OutOfReach(f"f is too large or too small to be computed at {x}")
            step, left, right = self._beside(x, unit / 2 ** (bits if here.is_tight else 20), here)
            chord = (right - left) / (2 * step) if left.is_finite and right.is_finite else None
            # Each point s gives f*(t) ≥ ts − f(s), whatever t is, and so does the mean of two.
            # That is used wherever f is finite around x, so that f(x) is not its own answer.
            most = here if chord is None else (left + right) / 2
        if not most.is_finite:
            steep = enclose(2) ** working.bits * (1 if x > self.first.start else -1)
            return between((steep * x - self.first(steep)).lower, most)
        if chord is not None:
            slope = chord
        elif left.is_finite or right.is_finite:
            slope = (here - left if left.is_finite else right - here) / step
        else:
            slope = enclose(0)
        slope = slope if slope.is_exact else slope.estimate
        least = slope * x - self.first.near(slope, enclose(short_rational(x)), step)
        if chord is not None and not least.is_finite:
            # At the chord's exact slope, the inner supremum is attained between its two ends.
            least = here - fn.maximum(most - here, 0)
        return most if compare(least, ">=", most) else between(least.lower, most, estimate=most)

    def _beside(self, x: Enclosure, step: Enclosure, here: Enclosure) -> tuple[Enclosure, ...]:
        """A step over which f hardly bends, and f at that distance on either side of x."""
        for extra in range(0, 32 * _MOST_NARROWINGS, 32):
            with precision(working.bits + extra):
                short = step / 2**extra
                left, right = self.first.original(x - short), self.first.original(x + short)
            if not (left.is_finite and right.is_finite and compare(here, "!=", 0)):
                break
            if not (here.is_tight and compare(left + right - 2 * here, ">", abs(here) / 2**48)):
                break
        return short, left, right


def legendre_transform(f: Callable[[Enclosure], Number], start: Number = 0) -> Callable[..., Any]:
    """The convex conjugate f*, as a function whose values are certified enclosures.

    It is exact for a `PiecewiseLinear`. Any other `f` must be convex, with values in (−∞, +∞],
    and finite at `start`; where its supremum is not attained, the enclosure's upper end is +∞.

    >>> legendre_transform(lambda s: s**2)(3)
    ≈ 2.25
    >>> conjugate_of_abs = legendre_transform(PiecewiseLinear([(0, 0)], -1, 1))
    >>> conjugate_of_abs(0.5), conjugate_of_abs(2)
    (0, ∞)
    """
    if isinstance(f, PiecewiseLinear):
        return f._conjugate()
    if isinstance(f, _Conjugate):
        return _SecondConjugate(f)
    if isinstance(f, _SecondConjugate):
        return f.first  # f*** = f* for every f
    if not callable(f):
        raise InvalidInput(f"f must be a function of one number, got {brief(f)}")
    return _Conjugate(f, number(start, "start"))

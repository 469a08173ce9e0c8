"""The infimum of a convex function, enclosed from its values alone.

Brent's method chooses where to look. The answer does not depend on those choices: every value is
an upper bound, and a convex function lies above each of its chords outside the chord's own span.
"""

import bisect
import contextlib
import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from mdi_verify.errors import Imprecise, InvalidInput, OutOfReach, Undefined
from mdi_verify.numbers import INFINITY, Enclosure, Number, between, compare, enclose
from mdi_verify.numbers.functions import maximum, minimum, sqrt
from mdi_verify.numbers.printing import log_size
from mdi_verify.numbers.rationals import rational
from mdi_verify.numbers.working import working

__all__ = ["convex_infimum"]

_STRIDES = (3, 3, 4, 4, 8, 16, *(2**2**n for n in range(3, 11)))
_MOST_STEPS, _MOST_STEPS_AT_ZERO = 250, 24
_MOST_BITS = 56
_GOLDEN = Fraction(3, 8)


@dataclass(frozen=True)
class _Sample:
    x: Fraction
    value: Enclosure


def convex_infimum(
    f: Callable[[Enclosure], Number], start: Number = 0, step: Number = 1
) -> Enclosure:
    """The infimum over all reals of a convex `f`, which may be +∞ but is finite at `start`.

    `step` is a guess at the distance to the minimiser. The result is about 14 digits wide at the
    default precision. If `f` is still falling 600 decades away, its lower end is −∞.

    >>> convex_infimum(lambda s: (s - 3) ** 2 + 2)
    ≈ 2.0
    """
    origin, stride = _exact(start, "start"), abs(short_rational(enclose(step))) or Fraction(1)
    samples = _Samples(f, origin)
    if samples.best.value.is_infinite:
        raise InvalidInput(f"f must be finite at start = {start}, got {samples.best.value}")
    if not samples.best.value.is_finite:
        raise OutOfReach(f"f could not be bounded at start = {start}")
    for side in 1, -1:
        distance = stride
        for factor in _STRIDES:
            if samples.walls(side):
                break
            samples.add(origin + side * distance)
            distance *= factor
    return _refined(samples)


def short_rational(value: Enclosure) -> Fraction:
    """A rational of about 60 bits near the finite `value`, to serve as a trial point."""
    if value.is_exact and (exact := value.as_fraction()).denominator.bit_length() < 128:
        return exact
    size = log_size(value)
    if not abs(size) < 1e5:
        return Fraction(0)
    unit = Fraction(2) ** round(size / math.log(2))
    return Fraction(float(value / unit)) * unit


def _exact(value: Number, name: str) -> Fraction:
    return short_rational(value) if isinstance(value, Enclosure) else rational(value, name)


class _Samples:
    """The values seen so far, from left to right."""

    def __init__(self, f: Callable[[Enclosure], Number], start: Fraction) -> None:
        self._f = f
        self.best = _Sample(start, enclose(f(enclose(start))))
        self.seen = [self.best]
        self.lowest = [self.best]  # the three least finite values

    def add(self, x: Fraction) -> bool:
        """Evaluate at `x`; False if that was done before."""
        index = bisect.bisect_left(self.seen, x, key=lambda sample: sample.x)
        if index < len(self.seen) and self.seen[index].x == x:
            return False
        new = _Sample(x, enclose(self._f(enclose(x))))
        self.seen.insert(index, new)
        if compare(new.value.upper, "<", INFINITY):
            rank = sum(not compare(new.value, "<", other.value) for other in self.lowest)
            self.lowest = [*self.lowest[:rank], new, *self.lowest[rank:]][:3]
            self.best = self.lowest[0]
        return True

    def walls(self, side: int) -> list[_Sample]:
        """On `side`, the nearest sample that is certainly no lower than the best, and the next."""
        index = bisect.bisect_left(self.seen, self.best.x, key=lambda sample: sample.x)
        beyond = self.seen[index + 1 :] if side > 0 else self.seen[:index][::-1]
        for position, sample in enumerate(beyond):
            if compare(sample.value, ">=", self.best.value):
                return beyond[position : position + 2]
        return []


def _refined(samples: _Samples) -> Enclosure:
    accuracy = enclose(Fraction(1, 1 << min(working.bits // 4, _MOST_BITS)))
    floor, moves, at_zero = -INFINITY, list[Fraction](), 0
    for _ in range(_MOST_STEPS):
        best, left, right = samples.best, samples.walls(-1), samples.walls(1)
        if not (left and right):
            break
        floor = maximum(floor, minimum(_floor(best, left, right), _floor(best, right, left))).lower
        noise = best.value.upper - best.value.lower
        tolerance = (accuracy * abs(best.value) + 16 * noise).upper
        if compare(best.value.upper - floor, "<=", tolerance):
            break
        gaps = left[0].x - best.x, right[0].x - best.x
        move = _parabolic_move(samples.lowest, max(gaps, key=abs), tolerance, accuracy)
        slow = move is not None and len(moves) > 1 and abs(move) > abs(moves[-2]) / 2
        if move is None or not gaps[0] < move < gaps[1] or (slow and not _lopsided(gaps, move)):
            move = _safe_move(gaps)
        moves.append(move)
        # No relative accuracy can be had around a minimum of exactly 0.
        at_zero = at_zero + 1 if tolerance == 0 else 0
        if at_zero > _MOST_STEPS_AT_ZERO or not samples.add(best.x + move):
            break
    if compare(floor, ">", samples.best.value.upper):
        if working.engine == "arb":
            raise InvalidInput("f must be convex, but it lies above one of its chords")
        raise Imprecise("rounding has hidden the convexity of a function")
    return between(floor, samples.best.value.upper)


def _lopsided(gaps: tuple[Fraction, Fraction], move: Fraction) -> bool:
    """Whether `move` would cut the wider gap down a long way."""
    wider = max(gaps, key=abs)
    return 0 < move / wider < Fraction(1, 16)


def _floor(best: _Sample, near: list[_Sample], far: list[_Sample]) -> Enclosure:
    """A lower bound between `best` and the first of `near`; `far` are on the other side."""
    bound = _chord_floor(far[0], best, near[0].x)
    return maximum(bound, _chord_floor(near[1], near[0], best.x)) if len(near) > 1 else bound


def _chord_floor(outer: _Sample, inner: _Sample, x: Fraction) -> Enclosure:
    """The least value, between `inner` and `x`, of the chord that comes from `outer`."""
    high, low = outer.value.upper, inner.value.lower
    if not (high.is_finite and low.is_finite):
        return -INFINITY
    return (low - maximum(high - low, 0) * ((x - inner.x) / (inner.x - outer.x))).lower


def _parabolic_move(
    lowest: list[_Sample], wider_gap: Fraction, tolerance: Enclosure, accuracy: Enclosure
) -> Fraction | None:
    """To the vertex of the parabola through `lowest` or, once there, just beside it."""
    if len(lowest) == 3:
        best, *others = lowest
        u, v = (other.x - best.x for other in others)
        with contextlib.suppress(Imprecise, Undefined):
            first, second = ((o.value - best.value).estimate / (o.x - best.x) for o in others)
            curvature = (first - second) / (u - v)
            if curvature > 0:
                move = short_rational((u - first / curvature) / 2)
                beside = short_rational(sqrt(tolerance / curvature) / 2)
                if abs(move) > beside:
                    return move
                beside = beside or abs(wider_gap) * accuracy.as_fraction()
                return beside if wider_gap > 0 else -beside
    return None


def _safe_move(gaps: tuple[Fraction, Fraction]) -> Fraction:
    """Into the wider gap: a golden section, or the geometric mean where the gaps are unalike."""
    narrower, wider = sorted(gaps, key=abs)
    ratio = abs(wider / narrower)
    halvings = (ratio.numerator.bit_length() - ratio.denominator.bit_length()) // 2
    return short_rational(enclose(wider / 2**halvings if halvings > 1 else wider * _GOLDEN))

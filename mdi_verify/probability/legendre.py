"""The Legendre–Fenchel transform, f*(t) = sup over s of (st − f(s))."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable
from fractions import Fraction

from mdi_verify.errors import InvalidInput, OutOfReach
from mdi_verify.numbers import INFINITY, Enclosure, Number, enclose
from mdi_verify.numbers.rationals import rational
from mdi_verify.probability.numerics.convex_minimum import convex_infimum

__all__ = ["PiecewiseLinear", "legendre_transform"]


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
        self.knots = sorted({(_exact(x, "knots"), _exact(y, "knots")) for x, y in knots})
        if not self.knots or len(dict(self.knots)) < len(self.knots):
            raise InvalidInput(f"knots must be points with distinct abscissae, got {self.knots}")
        self._left = None if left_slope == -math.inf else _exact(left_slope, "left_slope")
        self._right = None if right_slope == math.inf else _exact(right_slope, "right_slope")

    def __call__(self, x: Number) -> Enclosure:
        x, first, last = enclose(x), self.knots[0], self.knots[-1]
        if x < first[0]:
            return INFINITY if self._left is None else (x - first[0]) * self._left + first[1]
        for (x0, y0), (x1, y1) in itertools.pairwise(self.knots):
            if x < x1:
                return (x - x0) * ((y1 - y0) / (x1 - x0)) + y0
        if self._right is None:
            return INFINITY if x > last[0] else enclose(last[1])
        return (x - last[0]) * self._right + last[1]

    def _conjugate(self) -> PiecewiseLinear:
        # Between the end slopes the supremum is at a knot, and it changes knot at a chord's slope.
        left, right, knots = self._left, self._right, self.knots
        chords = {(y1 - y0) / (x1 - x0) for (x0, y0), (x1, y1) in itertools.combinations(knots, 2)}
        slopes = [
            t
            for t in {*chords, left, right, Fraction(0)}
            if t is not None and (left is None or t >= left) and (right is None or t <= right)
        ]
        if not slopes:
            raise OutOfReach("f lies above no line, so its transform is +∞ everywhere")
        return PiecewiseLinear(
            [(t, max(t * x - y for x, y in knots)) for t in slopes],
            knots[0][0] if left is None else -math.inf,
            knots[-1][0] if right is None else math.inf,
        )


def _exact(value: Number, name: str) -> Fraction:
    exact = isinstance(value, Enclosure) and value.is_exact
    return enclose(value).as_fraction() if exact else rational(value, name)


def legendre_transform(
    f: Callable[[Enclosure], Number], start: Number = 0
) -> Callable[[Number], Enclosure]:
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
    if not callable(f):
        raise InvalidInput(f"f must be a function of one number, got {f!r}")

    def conjugate(t: Number) -> Enclosure:
        slope = t if isinstance(t, Enclosure) else enclose(rational(t, "t"))
        return -convex_infimum(lambda s: f(s) - s * slope, start)

    return conjugate

"""The best sub-Gaussian and sub-exponential parameters of a law.

Both are suprema of 2K(λ)/λ², where K is the cumulant generating function of X − EX.
"""

import heapq
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from mdi_verify.errors import InvalidInput, OutOfReach, Undefined
from mdi_verify.numbers import INFINITY, Enclosure, Number, between, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.printing import log_size
from mdi_verify.probability.arguments import positive
from mdi_verify.probability.continuous.families import GAUSSIAN
from mdi_verify.probability.derived.transformed import Affine
from mdi_verify.probability.discrete.finite import FiniteLaw
from mdi_verify.probability.large_deviations import cgf, cgf_domain, checked_law
from mdi_verify.probability.law import Law
from mdi_verify.probability.numerics.convex_minimum import short_rational

__all__ = ["bernstein_parameter", "subexponential_parameter", "variance_proxy"]

_ACCURACY = Fraction(1, 1000)
_MOMENTS = 12


def variance_proxy(X: Law, accuracy: Number = _ACCURACY) -> Enclosure:
    """The least σ² with E exp(λ(X − EX)) ≤ exp(σ²λ²/2) for every real λ, or +∞.

    Gaussian and two-point laws have closed forms. For other bounded laws the enclosure aims at
    the relative width `accuracy`; for the rest its upper end may be +∞.

    >>> from mdi_verify.probability import bernoulli, laplace
    >>> variance_proxy(bernoulli("1/4")), variance_proxy(laplace())
    (≈ 0.227559806657, ∞)
    """
    X, width = checked_law(X), positive(accuracy, "accuracy")
    if isinstance(X, FiniteLaw) and len(X.values) == 2:
        # Kearns and Saul's bound is attained.
        (a, b), (p, q) = X.values, X.weights
        if compare(p, "==", q):
            return (b - a) ** 2 / 4
        if compare(p, "!=", q):
            return (b - a) ** 2 * (p - q) / (2 * fn.log(p / q))
    try:
        if any(end.is_finite for end in cgf_domain(X)):
            return INFINITY
    except OutOfReach:
        pass  # the search below still gives a lower bound
    return _supremum(X, INFINITY, width)


def subexponential_parameter(X: Law, alpha: Number, accuracy: Number = _ACCURACY) -> Enclosure:
    """The least ν with E exp(λ(X − EX)) ≤ exp(ν²λ²/2) for all |λ| < 1/α, or +∞.

    >>> from mdi_verify.probability import chi_square
    >>> round(float(subexponential_parameter(chi_square(1), alpha=4)), 2)
    1.76
    """
    X, reach = checked_law(X), 1 / positive(alpha, "alpha")
    if any(X.mgf(side * reach).is_infinite for side in (1, -1)):
        return INFINITY
    return fn.sqrt(_supremum(X, reach, positive(accuracy, "accuracy")))


@dataclass(frozen=True)
class _Stretch:
    """The λ from `start` to `end` for a centred law, with upper bounds on K at both."""

    law: Law
    start: Enclosure
    end: Enclosure
    at_start: Enclosure
    at_end: Enclosure

    def ceiling(self) -> Enclosure:
        """A bound on 2K(λ)/λ² here."""
        if self.start == 0:
            # (exp K(λ) − 1)/λ² exceeds K(λ)/λ², and is convex with the value Var/2 at 0.
            return fn.maximum(self.law.variance(), 2 * fn.expm1(self.at_end) / self.end**2)
        if self.end.is_infinite:
            slope = self.law.support()[1].upper
        else:
            slope = ((self.at_end - self.at_start) / (self.end - self.start)).upper
        if not (slope.is_finite and self.at_start.is_finite and compare(slope, ">", 0)):
            return INFINITY
        # K lies under this line, and the line divided by λ² has one peak.
        peak = fn.clamp(2 * (self.start - self.at_start / slope), self.start, self.end)
        return 2 * (self.at_start + slope * (peak - self.start)) / peak**2

    def middle(self) -> Enclosure:
        if self.start == 0 or self.end.is_infinite:
            return self.end / 4 if self.start == 0 else self.start * 4
        return enclose(short_rational(fn.sqrt(self.start * self.end)))


def _supremum(X: Law, reach: Enclosure, accuracy: Enclosure) -> Enclosure:
    """The supremum of 2K(λ)/λ² over 0 < |λ| ≤ reach, by branch and bound."""
    best = variance = X.variance()  # the limit at λ = 0
    if variance == 0 or variance.is_infinite or _unscaled(X) == GAUSSIAN:
        return variance
    low, high = X.support()
    unit = enclose(short_rational(2 / (high - low if (high - low).is_finite else variance**0.5)))
    queue: list[tuple[float, int, Enclosure, _Stretch]] = []
    serials = itertools.count()

    def measured(law: Law, point: Enclosure) -> Enclosure:
        nonlocal best
        if point == 0 or point.is_infinite:
            return point
        value = cgf(law, point)
        best = fn.maximum(best.lower, (2 * value / point**2).lower)
        return value.upper

    def enqueue(law: Law, points: list[Enclosure], values: list[Enclosure]) -> None:
        for ends, heights in zip(*map(itertools.pairwise, (points, values)), strict=True):
            stretch = _Stretch(law, *ends, *heights)
            ceiling = stretch.ceiling().upper
            heapq.heappush(queue, (-log_size(ceiling), next(serials), ceiling, stretch))

    for side in X - X.mean(), X.mean() - X:
        points = [enclose(0), *([unit] if compare(2 * unit, "<", reach) else []), reach]
        enqueue(side, points, [measured(side, point) for point in points])
    for _ in range(40 + math.ceil(4 / math.sqrt(max(float(accuracy), 1e-8)))):
        *_, ceiling, stretch = queue[0]
        if compare(ceiling, "<=", best * (1 + accuracy)):
            break
        heapq.heappop(queue)
        law, middle = stretch.law, stretch.middle()
        values = [stretch.at_start, measured(law, middle), stretch.at_end]
        enqueue(law, [stretch.start, middle, stretch.end], values)
    # The queue is ordered by floats, so its first ceiling need not be the largest.
    return between(best, fn.maximum(best, *(ceiling for _, _, ceiling, _ in queue)))


def _unscaled(X: Law) -> Law:
    return X.inner if isinstance(X, Affine) else X


def bernstein_parameter(X: Law) -> Enclosure:
    """The least b with |E(X − EX)^k| ≤ k!·Var(X)·b^(k−2)/2 for every integer k ≥ 3.

    The first moments are computed and the rest bounded, which can leave the enclosure wide.

    >>> from mdi_verify.probability import gaussian
    >>> bernstein_parameter(gaussian())
    1/2
    """
    variance = checked_law(X).variance()
    if variance == 0:
        return variance
    if variance.is_infinite:
        raise InvalidInput(f"X must have a finite variance, got {X!r}")
    least = fn.maximum(
        *(
            (2 * abs(moment) / (fn.factorial(k) * variance)) ** Fraction(1, k - 2)
            for k, moment in _central_moments(X)
        )
    )
    centred, k = X - X.mean(), _MOMENTS + 1
    size = abs(between(*centred.support())).upper
    if size.is_finite:
        # |E Y^k| ≤ size^(k−2)·Var Y, and what this asks of b falls with k.
        rest = size * (2 / fn.factorial(k)) ** Fraction(1, k - 2)
    else:
        low, high = cgf_domain(X)
        s = fn.minimum(3 / fn.sqrt(variance), fn.minimum(-low, high) * Fraction(7, 8))
        if s == 0:
            return INFINITY
        # |E Y^k| ≤ k!·E exp(s|Y|)/s^k, and what this asks of b moves steadily toward 1/s.
        excess = 2 * (centred.mgf(s) + centred.mgf(-s)) / (variance * s**2)
        rest = fn.maximum(excess, 1) ** Fraction(1, k - 2) / s
    return least if compare(rest, "<=", least) else between(least, fn.maximum(least, rest))


def _central_moments(X: Law) -> Iterator[tuple[int, Enclosure]]:
    centred = X - X.mean()
    for k in range(3, _MOMENTS + 1):
        try:
            yield k, centred.raw_moment(k)
        except Undefined:
            yield k, INFINITY

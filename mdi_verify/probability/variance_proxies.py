"""The best sub-Gaussian and sub-exponential parameters of a law.

Both are suprema of 2K(λ)/λ², where K is the cumulant generating function of X − EX.
"""

import contextlib
import heapq
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from mdi_verify.errors import InvalidInput, OutOfReach, Undefined
from mdi_verify.numbers import INFINITY, Enclosure, Number, between, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.printing import log_size
from mdi_verify.probability.arguments import positive
from mdi_verify.probability.continuous.families import GAUSSIAN, GammaPower
from mdi_verify.probability.conversion import as_law
from mdi_verify.probability.derived.sums import Sum
from mdi_verify.probability.derived.transformed import Affine
from mdi_verify.probability.discrete.finite import FiniteLaw, total
from mdi_verify.probability.large_deviations import cgf, cgf_domain
from mdi_verify.probability.law import Law
from mdi_verify.probability.numerics.convex_minimum import short_rational

__all__ = ["bernstein_parameter", "subexponential_parameter", "variance_proxy"]

_ACCURACY = Fraction(1, 1000)
_MOMENTS = 12
_FARTHEST = 64  # the largest λ tried on an unbounded law, in units of 2/deviation


def variance_proxy(X: Law, accuracy: Number = _ACCURACY) -> Enclosure:
    """The least σ² with E exp(λ(X − EX)) ≤ exp(σ²λ²/2) for every real λ, or +∞.

    Gaussian and two-point laws have closed forms. For other bounded laws the enclosure aims at
    the relative width `accuracy`; so it does for |g| and other laws of a Gaussian length. For
    the rest it may be wider, with an upper end from the ψ2 norm.

    >>> from mdi_verify.probability import bernoulli, laplace
    >>> variance_proxy(bernoulli("1/4")), variance_proxy(laplace())
    (≈ 0.227559806657, ∞)
    """
    X, width = as_law(X, "X"), positive(accuracy, "accuracy")
    if isinstance(X, FiniteLaw) and len(X.values) == 2:
        # Kearns and Saul's bound is attained.
        (a, b), (p, q) = X.values, X.weights
        if compare(p, "==", q):
            return (b - a) ** 2 / 4
        if compare(p, "!=", q):
            return (b - a) ** 2 * (p - q) / (2 * fn.log(p / q))
    low, high = X.support()
    if X._is_sampled():
        most = ((high - low) ** 2 / 4).upper  # by Hoeffding's lemma
        return between(fn.minimum(X.variance().lower, most), most, estimate=most, statistical=True)
    if (high - low).is_finite or _unscaled(X) == GAUSSIAN:
        return _supremum(X, INFINITY, width)
    if isinstance(X, Affine):
        return X.scale**2 * variance_proxy(X.inner, width)
    if isinstance(X, Sum):
        most = total(n * variance_proxy(law, width) for law, n in X.terms)
        if len(X.terms) == 1 or most.is_infinite:
            return most
        return fn.minimum(_supremum(X, INFINITY, width), most.upper)
    with contextlib.suppress(OutOfReach):
        if any(end.is_finite for end in cgf_domain(X)):
            return INFINITY
    try:
        if (norm := X.psi(2)).is_infinite:
            return INFINITY
    except OutOfReach:
        norm = INFINITY
    return _supremum(X, INFINITY, width, *_gaussian_envelope(X, norm, width))


def _gaussian_envelope(
    X: Law, norm: Enclosure, accuracy: Enclosure
) -> tuple[Enclosure, tuple[Enclosure, Enclosure] | None]:
    """A lower bound on the proxy, and a u > 0 with a bound on ln E exp(uX²)."""
    if isinstance(X, GammaPower) and X.power == enclose("1/2"):
        # A proxy σ² makes E exp(uX²) finite for every u < 1/(2σ²).
        u = 1 / (X.unit * (1 + accuracy / 2))
        return enclose(X.unit) / 2, (u, cgf(X**2, u))
    if isinstance(X, GammaPower):
        # Its tails fall faster than any Gaussian's, so every u serves.
        with contextlib.suppress(OutOfReach):
            u = enclose(short_rational(1 / (2 * X.variance())))
            return enclose(0), (u, cgf(X**2, u).upper)
    return enclose(0), ((norm.upper**-2, fn.log(2)) if norm.is_finite else None)


def subexponential_parameter(X: Law, alpha: Number, accuracy: Number = _ACCURACY) -> Enclosure:
    """The least ν with E exp(λ(X − EX)) ≤ exp(ν²λ²/2) for all |λ| < 1/α, or +∞.

    >>> from mdi_verify.probability import chi_square
    >>> round(float(subexponential_parameter(chi_square(1), alpha=4)), 2)
    1.76
    """
    X, reach = as_law(X, "X"), 1 / positive(alpha, "alpha")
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
    # (a, b, c), where K(λ) ≤ aλ²/2 + bλ + c for every λ > 0.
    parabola: tuple[Enclosure, Enclosure, Enclosure] | None = None

    def ceiling(self) -> Enclosure:
        """A bound on 2K(λ)/λ² here."""
        if self.parabola is None or self.start == 0:
            return self._by_convexity()
        a, b, c = self.parabola
        far = a + 2 * fn.maximum(b * self.start + c, 0) / self.start**2
        return fn.minimum(far, self._by_convexity())

    def _by_convexity(self) -> Enclosure:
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


def _supremum(
    X: Law,
    reach: Enclosure,
    accuracy: Enclosure,
    least: Number = 0,
    envelope: tuple[Enclosure, Enclosure] | None = None,
) -> Enclosure:
    """The supremum of 2K(λ)/λ² over 0 < |λ| ≤ reach, by branch and bound.

    It is known to be at least `least`, and `envelope` is a u with a bound on ln E exp(uX²).
    """
    best = variance = X.variance()  # the limit at λ = 0
    if variance == 0 or variance.is_infinite or _unscaled(X) == GAUSSIAN:
        return variance
    best, (low, high) = fn.maximum(best, least), X.support()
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

    def enqueue(law: Law, points: list[Enclosure], values: list[Enclosure], parabola: Any) -> None:
        for ends, heights in zip(*map(itertools.pairwise, (points, values)), strict=True):
            stretch = _Stretch(law, ends[0], ends[1], heights[0], heights[1], parabola)
            ceiling = stretch.ceiling().upper
            heapq.heappush(queue, (-log_size(ceiling), next(serials), ceiling, stretch))

    for sign in 1, -1:
        # λx ≤ λ²/(4u) + ux².
        parabola = envelope and (1 / (2 * envelope[0]), -sign * X.mean(), envelope[1])
        side = (X - X.mean()) * sign
        points = [enclose(0), *([unit] if compare(2 * unit, "<", reach) else []), reach]
        enqueue(side, points, [measured(side, point) for point in points], parabola)
    for _ in range(40 + math.ceil(4 / math.sqrt(max(float(accuracy), 1e-8)))):
        *_, ceiling, stretch = queue[0]
        if compare(ceiling, "<=", best * (1 + accuracy)):
            break
        law, middle = stretch.law, stretch.middle()
        if (
            not (high - low).is_finite
            and reach.is_infinite
            and compare(middle, ">", _FARTHEST * unit)
        ):
            break
        try:
            values = [stretch.at_start, measured(law, middle), stretch.at_end]
        except OutOfReach:
            break
        heapq.heappop(queue)
        enqueue(law, [stretch.start, middle, stretch.end], values, stretch.parabola)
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
    X = as_law(X, "X")
    variance = X.variance()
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

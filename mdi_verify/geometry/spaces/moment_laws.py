"""Laws whose whole-number moments have closed forms, in any dimension.

The first terms of E exp(uZ²) = Σ u^k·E Z^(2k)/k! bound ‖Z‖ψ2 from below, for a Gaussian to within
0.01%. The bound from above is as close where the other terms can be bounded, and loose otherwise.
"""

from __future__ import annotations

import math
from abc import abstractmethod

import numpy as np

from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import INFINITY, Enclosure, between, compare, enclose, precision
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.enclosure import from_ball
from mdi_verify.numbers.working import cached, working
from mdi_verify.probability.derived.transformed import Affine
from mdi_verify.probability.law import Law
from mdi_verify.probability.numerics import balls, orlicz
from mdi_verify.probability.numerics.balls import Ball

_TERMS = 24
ORDER = 2 * _TERMS
_LARGEST_SHIFTED_SIZE = 10**16


class MomentLaw(Law):
    """A subclass is hashable, holds only exact data, and is not constant."""

    # Whether the law is symmetric, with no even moment above that of a Gaussian of its variance.
    below_gaussian = False

    @abstractmethod
    def power_means(self) -> list[Ball]:
        """E X^j for j = 0, …, ORDER, at the working precision."""

    @abstractmethod
    def classical(self) -> Law:
        """The same law, made from named ones, for what the moments do not give."""

    def _mgf(self, s: Enclosure) -> Enclosure:
        return self.classical().mgf(s)

    @property
    def size(self) -> int:
        """At least about (E X)²/Var X, which says how many digits centring cancels."""
        return 1

    def _psi(self, alpha: Enclosure) -> Enclosure:
        return Shifted(self, enclose(1), enclose(0)).psi(alpha)

    def _moment(self, p: Enclosure) -> Enclosure:
        return _moment_about(self, enclose(0), p)

    def _affine(self, scale: Enclosure, shift: Enclosure) -> Law:
        return super()._affine(scale, shift) if scale == 0 else Shifted(self, scale, shift)


class Shifted(Affine):
    """scale·X + shift, for a `MomentLaw`."""

    inner: MomentLaw

    def _affine(self, scale: Enclosure, shift: Enclosure) -> Law:
        return self.inner._affine(scale * self.scale, scale * self.shift + shift)

    def _moment(self, p: Enclosure) -> Enclosure:
        if self.shift == 0:
            return super()._moment(p)
        return abs(self.scale) ** p * _moment_about(self.inner, -self.shift / self.scale, p)

    def _psi(self, alpha: Enclosure) -> Enclosure:
        if alpha != 2:
            return (self.inner.classical() * self.scale + self.shift).psi(alpha)
        centre, doubt = _split(-self.shift / self.scale)
        norm, margin = _psi_about(self.inner, centre), doubt / fn.sqrt(orlicz.log_two())
        return abs(self.scale) * _widened(norm, margin)


def _split(centre: Enclosure) -> tuple[Enclosure, Enclosure]:
    """A point of zero radius, since sums that cancel would magnify a radius, and its error."""
    if centre.is_exact:
        return centre, enclose(0)
    if not centre.is_finite:
        raise OutOfReach("a shift is not bounded")
    # Fewer bits, so that laws which differ only in scale meet in the cache.
    with precision(working.bits // 2):
        point = from_ball(+centre.estimate.as_ball()).estimate
    return point, abs(centre - point)


def _widened(norm: Enclosure, margin: Enclosure) -> Enclosure:
    return norm if margin == 0 else fn.clamp(norm + between(-margin, margin), 0)


@cached
def _even_moments(law: MomentLaw, centre: Enclosure) -> list[Enclosure]:
    """E(X − centre)^(2k) for k = 0, …, _TERMS."""
    if centre != 0 and law.size > _LARGEST_SHIFTED_SIZE:
        raise OutOfReach(f"the central moments of {law!r} need too many digits")
    with precision(working.bits + ORDER * (4 + (centre != 0) * law.size.bit_length() // 2)):
        means = law.power_means()
        if centre == 0:
            return [from_ball(mean) for mean in means[::2]]
        shift, powers = -centre.as_ball(), [balls.ball(1)]
        for j in range(1, ORDER + 1):
            powers.append(powers[-1] * shift / j)
        means = [mean / math.factorial(j) for j, mean in enumerate(means)]
        return [
            from_ball(sum(means[j] * powers[n - j] for j in range(n + 1)) * math.factorial(n))
            for n in range(0, ORDER + 1, 2)
        ]


def _reach(law: Law, centre: Enclosure) -> Enclosure:
    low, high = law.support()
    return fn.maximum(centre - low, high - centre)


def _moment_about(law: MomentLaw, centre: Enclosure, p: Enclosure) -> Enclosure:
    """E|X − centre|^p, from the Lp norms of the even orders on either side."""
    centre, doubt = _split(centre)
    moments = _even_moments(law, centre)

    def norm(k: int) -> Enclosure:
        if k > _TERMS:
            return _reach(law, centre)
        return moments[k] ** (1 / enclose(2 * k)) if k else abs(law.mean() - centre)

    below, above = int(fn.floor(p / 2).lower), int(fn.ceiling(p / 2).upper)
    low = norm(min(below, _TERMS)) if compare(p, ">=", 1) else enclose(0)
    if below == 0 and compare(p, "<", 2):
        # Hölder's inequality, between the orders p, 2 and 4.
        held = moments[1] ** ((4 - p) / (2 * p)) / moments[2] ** ((2 - p) / (2 * p))
        low = fn.maximum(low, held)
    return _widened(low if below == above <= _TERMS else between(low, norm(above)), doubt) ** p


@cached
def _psi_about(law: MomentLaw, centre: Enclosure) -> Enclosure:
    moments = _even_moments(law, centre)
    unit, coefficients, divisor = moments[1].as_ball(), [], balls.ball(1)
    for k, moment in enumerate(moments):
        coefficients.append(moment.as_ball() / divisor)
        divisor *= unit * (k + 1)
    rate = balls.ball(_root([float(balls.log(c)) for c in coefficients[1:]]))
    partial = balls.ball(0)
    for coefficient in reversed(coefficients):
        partial = partial * rate + coefficient
    u, reach = from_ball(rate) / moments[1], _reach(law, centre)

    # Each bound on the rest is a last term, and a ratio that no later pair of terms exceeds.
    series = [(from_ball(coefficients[-1] * rate**_TERMS), u * reach**2 / (_TERMS + 1))]
    most = reach / fn.sqrt(orlicz.log_two())
    if law.below_gaussian and centre == 0:
        last = math.comb(ORDER, _TERMS) * from_ball(rate / 2) ** _TERMS
        series.append((last, 2 * from_ball(rate)))
        most = fn.minimum(most, fn.sqrt(8 * moments[1] / 3))
    rests = [last * ratio / (1 - ratio) for last, ratio in series if compare(ratio, "<", 1)]
    total = from_ball(partial)
    least = (u * fn.maximum(1, orlicz.log_two() / fn.log(total))) ** "-1/2"
    if rests:
        largest = total + fn.minimum(INFINITY, *rests)
        most = fn.minimum(most, (u * fn.minimum(1, orlicz.log_two() / fn.log(largest))) ** "-1/2")
    return between(least, most, estimate=least)


def _root(logs: list[float]) -> float:
    """The u with Σ exp(logs[k − 1])·u^k = 1. Newton's method in ln u descends to it."""
    orders = np.arange(1, len(logs) + 1)
    x = float(np.min(-np.array(logs) / orders))
    for _ in range(8):
        terms = np.exp(logs + orders * x)
        x -= math.log(terms.sum()) * terms.sum() / (terms @ orders)
    return math.exp(x)

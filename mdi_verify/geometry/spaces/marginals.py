"""Exact laws of coordinates and lengths, under Gaussian and spherical measures."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mdi_verify.geometry.spaces.moment_laws import ORDER, MomentLaw
from mdi_verify.numbers import INFINITY, Enclosure, between, compare, enclose, precision
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.enclosure import from_ball
from mdi_verify.numbers.working import cached, working
from mdi_verify.probability import Law, beta_law, chi_square
from mdi_verify.probability.law import Floats, Size
from mdi_verify.probability.numerics import balls, incomplete
from mdi_verify.probability.numerics.balls import Ball

_HALF = enclose("1/2")
_LARGEST_EXACT_DIMENSION = 10**7
_FAR_TERMS = 100


def chi_square_tail(n: int, t: Enclosure, upper: bool) -> Enclosure:
    """P(χ²ₙ > t) or P(χ²ₙ ≤ t), for t > 0."""
    return incomplete.gamma_tail(enclose(n) / 2, t / 2, upper)


def _beta_tail_by_gamma(a: Enclosure, b: Enclosure, x: Enclosure, upper: bool) -> Enclosure:
    """P(B > x) or P(B ≤ x) for B of the beta law, to a relative width of about a²/b.

    Y = −ln(1 − B) has a density in proportion to (1 − exp(−y))^(a−1)·exp(−by), and 1 − exp(−y)
    lies between y·exp(−y/2) and y. So that density lies between two multiples of gamma densities.
    """
    y, factor = -fn.log1p(-x), _gamma_ratio(int(2 * b), 2 * a)
    ends = [
        factor / rate**a * chi_square_tail(int(2 * a), 2 * rate * y, upper)
        for rate in (b, b + (a - 1) / 2)
    ]
    return between(fn.minimum(*ends), fn.maximum(*ends))


def _far_beta_tail(a: Enclosure, b: Enclosure, x: Enclosure) -> Enclosure:
    """P(B > x) where bx > 2(a + _FAR_TERMS), at which Arb's own function can take seconds.

    Integration by parts gives terms that at least halve, and a rest within twice the next term.
    """
    odds, p, q = ((1 - x) / x).as_ball(), a.as_ball(), b.as_ball()
    total, term, small = balls.ball(0), balls.ball(1), balls.ball(2) ** -working.bits
    for k in range(1, _FAR_TERMS + 1):
        total, term = total + term, term * odds * (p - k) / (q + k)
        if abs(term) < small:
            break
    logs = (a - 1) * fn.log(x) + b * fn.log1p(-x) - fn.log_gamma(a)
    first = fn.exp(logs) * _gamma_ratio(int(2 * b), 2 * a) / b
    return first * (from_ball(total) + between(0, 2) * from_ball(term))


@cached
def _gamma_ratio(n: int, p: Enclosure) -> Enclosure:
    """Γ((n + p)/2)/Γ(n/2)."""
    with precision(working.bits + n.bit_length()):
        return fn.exp(fn.log_gamma((n + p) / 2) - fn.log_gamma(enclose(n) / 2))


@dataclass(frozen=True)
class Length(MomentLaw):
    """The length of the first m coordinates of a point that is uniform on the unit sphere of ℝⁿ.

    Here m < n. If n is None, the point is standard Gaussian.
    """

    m: int
    n: int | None = None

    @property
    def size(self) -> int:
        return 4 * self.m * (1 if self.n is None else self.n // (self.n - self.m))

    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        if self.n is None:
            return np.sqrt(generator.chisquare(float(self.m), size))
        return np.sqrt(generator.beta(self.m / 2, (self.n - self.m) / 2, size))

    def support(self) -> tuple[Enclosure, Enclosure]:
        return enclose(0), INFINITY if self.n is None else enclose(1)

    def _moment(self, p: Enclosure) -> Enclosure:
        if p == 2:
            return enclose(self.m) / (self.n or 1)
        return _gamma_ratio(self.m, p) / (
            2 ** (-p / 2) if self.n is None else _gamma_ratio(self.n, p)
        )

    def classical(self) -> Law:
        if self.n is None:
            return chi_square(self.m).sqrt()
        return beta_law(enclose(self.m) / 2, enclose(self.n - self.m) / 2).sqrt()

    def power_means(self) -> list[Ball]:
        means = [enclose(1).as_ball(), self.mean().as_ball()]
        for j in range(ORDER - 1):
            means.append(means[j] * (self.m + j) / (1 if self.n is None else self.n + j))
        return means

    def _probability(self, relation: str, t: Enclosure) -> Enclosure:
        if relation in ("==", "!="):
            return enclose(int(relation == "!="))
        upper, top = ">" in relation, self.support()[1]
        if compare(t, "<=", 0) or compare(t, ">=", top):
            return enclose(int(upper == bool(compare(t, "<=", 0))))
        if not (compare(t, ">", 0) and compare(t, "<", top)) and t.lower != t.upper:
            return self.probability(relation, between(t, t))
        if self.n is None:
            return chi_square_tail(self.m, t**2, upper)
        a, b, square = enclose(self.m) / 2, enclose(self.n - self.m) / 2, t**2
        if float(square) < 0.99 and compare(b * square, ">", 2 * (a + _FAR_TERMS)):
            tail = _far_beta_tail(a, b, square)
            return tail if upper else 1 - tail
        if self.n > _LARGEST_EXACT_DIMENSION and self.m**2 < self.n:
            return _beta_tail_by_gamma(a, b, square, upper)
        # Compute the smaller tail, so that neither is lost in 1 − 1.
        beyond = float(square) > self.m / self.n
        a, b, x = (b, a, 1 - square) if beyond else (a, b, square)
        tiny = enclose(2) ** -(working.bits // 2)
        if beyond and not (x.is_exact or compare(x, ">", tiny)):
            tail = between(0, incomplete.beta_below(a, b, 2 * tiny))  # x has lost its digits
        else:
            tail = incomplete.beta_below(a, b, x)
        return tail if beyond == upper else 1 - tail


@dataclass(frozen=True)
class Coordinate(MomentLaw):
    """One coordinate of a point that is uniform on the unit sphere of ℝⁿ, n ≥ 2."""

    n: int
    below_gaussian = True

    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        return Length(1, self.n).sample(generator, size) * generator.choice([-1.0, 1.0], size)

    def support(self) -> tuple[Enclosure, Enclosure]:
        return enclose(-1), enclose(1)

    def mean(self) -> Enclosure:
        return enclose(0)

    def _moment(self, p: Enclosure) -> Enclosure:
        return Length(1, self.n).moment(p)

    def classical(self) -> Law:
        shape = enclose(self.n - 1) / 2
        return 2 * beta_law(shape, shape) - 1

    def power_means(self) -> list[Ball]:
        means = Length(1, self.n).power_means()
        return [mean * (1 - j % 2) for j, mean in enumerate(means)]

    def _probability(self, relation: str, t: Enclosure) -> Enclosure:
        if relation in ("==", "!="):
            return enclose(int(relation == "!="))
        if t == 0:
            return _HALF
        if compare(t, "!=", 0) is None and t.lower != t.upper:
            return self.probability(relation, between(t, t))
        outer = Length(1, self.n).probability(">", abs(t)) / 2
        return outer if (t > 0) == (">" in relation) else 1 - outer

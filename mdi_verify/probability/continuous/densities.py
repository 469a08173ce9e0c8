"""Each continuous law as a function of a variable x whose logarithm w has a log-concave density."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import INFINITY, Enclosure, compare, enclose
from mdi_verify.numbers import functions as fn


@dataclass(frozen=True)
class Arithmetic:
    """Lets one formula serve for floats, complex balls, mpmath's numbers and enclosures."""

    number: Callable[[Enclosure], Any]
    exp: Callable[[Any], Any]
    log: Callable[[Any], Any]
    absolute_power: Callable[[Any, Any], Any]
    bend: Callable[[Any], Any]  # exp(z) − 1 − z


ENCLOSURES = Arithmetic(
    lambda x: x, fn.exp, fn.log, lambda x, beta: abs(x) ** beta, lambda z: fn.expm1(z) - z
)


class Density(ABC):
    """The law of w = ln x, most of which lies a few `spread` from `centre`."""

    is_power = True  # the magnitude is coefficient·x^power
    coefficient = power = enclose(1)
    centre, spread = 0.0, 1.0
    is_bounded = False  # by x ≤ 1
    is_heavy = False  # no exp(x^ε) has a mean
    lost_bits = 0  # to terms that cancel in `log_density`

    def magnitude(self, using: Arithmetic) -> Callable[[Any], Any]:
        """As a function of w."""
        coefficient, power = using.number(self.coefficient), using.number(self.power)
        return lambda w: coefficient * using.exp(power * w)

    def position(self, magnitude: Enclosure) -> float:
        """About the w at which the magnitude is this positive number."""
        return float(fn.log(magnitude / self.coefficient) / self.power)

    @abstractmethod
    def log_density(self, using: Arithmetic) -> Callable[[Any], Any]:
        """Of w."""

    @abstractmethod
    def slope(self, x: Enclosure) -> Enclosure:
        """The derivative of `log_density` at ln x."""

    def has_moment(self, order: Enclosure) -> bool:
        return True

    def head(self, w: Enclosure) -> Enclosure:
        """A bound on P(ln x < w), since a concave function lies below its tangent."""
        slope = self.slope(fn.exp(w))
        return fn.exp(self.log_density(ENCLOSURES)(w)) / slope if slope > 0 else enclose(1)

    def tail(self, w: Enclosure, order: Enclosure, rate: Enclosure) -> Enclosure:
        """A bound, in the same way, on E[x^order·exp(rate·x); ln x > w]. Here 0 ≤ rate."""
        if self.is_bounded:
            return enclose(0)
        x = fn.exp(w)
        slope = self.slope(x) + order + rate * x
        # With a gamma density, (rate − 1)·e^w keeps the integrand log-concave if rate < 1.
        concave = rate == 0 or (not self.is_heavy and compare(rate, "<", 1))
        if not (concave and compare(slope, "<", 0)):
            return INFINITY
        return fn.exp(self.log_density(ENCLOSURES)(w) + order * w + rate * x) / -slope


class GammaDensity(Density):
    def __init__(self, shape: Enclosure, power: Enclosure, unit: int) -> None:
        self.shape, self.power, self.coefficient = shape, power, unit**power
        if not 1e-9 < float(shape) < 1e15:
            raise OutOfReach(f"a gamma law of shape {shape} is too wide or too narrow to integrate")
        self.log_mass = fn.log_gamma(shape)
        peak = max(float(shape), 1)
        self.centre, self.spread = math.log(peak), peak**-0.5

    def log_density(self, using: Arithmetic) -> Callable[[Any], Any]:
        shape, log_mass = using.number(self.shape), using.number(self.log_mass)
        return lambda w: shape * w - using.exp(w) - log_mass

    def slope(self, x: Enclosure) -> Enclosure:
        return self.shape - x


class UniformDensity(Density):
    is_bounded = True

    def __init__(self, half_width: Enclosure) -> None:
        self.coefficient = half_width

    def log_density(self, using: Arithmetic) -> Callable[[Any], Any]:
        return lambda w: w

    def slope(self, x: Enclosure) -> Enclosure:
        return enclose(1)


class StudentDensity(Density):
    is_heavy = True

    def __init__(self, nu: Enclosure) -> None:
        self.nu = nu
        log_beta = fn.log_gamma(nu / 2) + fn.log(fn.pi()) / 2 - fn.log_gamma((nu + 1) / 2)
        self.log_mass = log_beta + fn.log(nu / 4) / 2

    def log_density(self, using: Arithmetic) -> Callable[[Any], Any]:
        nu, log_mass = using.number(self.nu), using.number(self.log_mass)
        return lambda w: w - (nu + 1) / 2 * using.log(1 + using.exp(2 * w) / nu) - log_mass

    def slope(self, x: Enclosure) -> Enclosure:
        return 1 - (self.nu + 1) * x**2 / (self.nu + x**2)

    def has_moment(self, order: Enclosure) -> bool:
        return order < self.nu


def coin_cumulant(using: Arithmetic, heads: Enclosure, tails: Enclosure) -> Callable[[Any], Any]:
    """ln E exp(h(B − EB)) for a Bernoulli variable B, in a form in which nothing cancels."""
    p, q = using.number(heads), using.number(tails)
    return lambda h: using.log(1 + q * using.bend(-p * h) + p * using.bend(q * h))


class BetaDensity(Density):
    """Here x is the odds, so that the magnitude is x/(1 + x)."""

    is_power = False

    def __init__(self, a: Enclosure, b: Enclosure) -> None:
        if not all(1e-6 < float(shape) < 1e12 for shape in (a, b)):
            raise OutOfReach("a beta law is too wide or too narrow to integrate")
        self.a, self.size = a, a + b
        self.shares, self.peak = (a / self.size, b / self.size), fn.log(a / b)
        log_beta = fn.log_gamma(a) + fn.log_gamma(b) - fn.log_gamma(a + b)
        self.log_height = a * fn.log(self.shares[0]) + b * fn.log(self.shares[1]) - log_beta
        left, right = max(float(a), 1), max(float(b), 1)
        self.centre, self.spread = math.log(left / right), (1 / left + 1 / right) ** 0.5
        self.lost_bits = int(math.log2(left + right))

    def magnitude(self, using: Arithmetic) -> Callable[[Any], Any]:
        return lambda w: 1 / (1 + using.exp(-w))

    def position(self, magnitude: Enclosure) -> float:
        inside = compare(magnitude, "<", 1)
        return float(fn.log(magnitude / (1 - magnitude))) if inside else math.inf

    def log_density(self, using: Arithmetic) -> Callable[[Any], Any]:
        size, peak, log_height = map(using.number, (self.size, self.peak, self.log_height))
        cumulant = coin_cumulant(using, *self.shares)
        return lambda w: log_height - size * cumulant(w - peak)

    def slope(self, x: Enclosure) -> Enclosure:
        return self.a - self.size * x / (1 + x)

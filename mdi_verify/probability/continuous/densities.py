"""Each continuous law as a power of a variable x whose logarithm w has a log-concave density."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import INFINITY, Enclosure, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability.continuous.families import ContinuousLaw, GammaPower, Student, Uniform


@dataclass(frozen=True)
class Arithmetic:
    """Lets one formula serve for floats, complex balls, mpmath's numbers and enclosures."""

    number: Callable[[Enclosure], Any]
    exp: Callable[[Any], Any]
    log: Callable[[Any], Any]
    absolute_power: Callable[[Any, Any], Any]


ENCLOSURES = Arithmetic(lambda x: x, fn.exp, fn.log, lambda x, beta: abs(x) ** beta)


class Density(ABC):
    """The magnitude is coefficient·x^power. Most of w = ln x lies a few `spread` from `centre`."""

    coefficient = power = enclose(1)
    centre, spread = 0.0, 1.0
    is_bounded = False  # by x ≤ 1
    is_heavy = False  # no exp(x^ε) has a mean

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


class _Gamma(Density):
    def __init__(self, law: GammaPower) -> None:
        self.shape, self.power, self.coefficient = law.shape, law.power, law.unit**law.power
        if not 1e-9 < float(law.shape) < 1e15:
            raise OutOfReach(f"{law!r} is too wide or too narrow to integrate")
        self.log_mass = fn.log_gamma(law.shape)
        shape = max(float(law.shape), 1)
        self.centre, self.spread = math.log(shape), shape**-0.5

    def log_density(self, using: Arithmetic) -> Callable[[Any], Any]:
        shape, log_mass = using.number(self.shape), using.number(self.log_mass)
        return lambda w: shape * w - using.exp(w) - log_mass

    def slope(self, x: Enclosure) -> Enclosure:
        return self.shape - x


class _Uniform(Density):
    is_bounded = True

    def __init__(self, law: Uniform) -> None:
        self.coefficient = law.half_width

    def log_density(self, using: Arithmetic) -> Callable[[Any], Any]:
        return lambda w: w

    def slope(self, x: Enclosure) -> Enclosure:
        return enclose(1)


class _Student(Density):
    is_heavy = True

    def __init__(self, law: Student) -> None:
        self.nu = nu = law.degrees
        log_beta = fn.log_gamma(nu / 2) + fn.log(fn.pi()) / 2 - fn.log_gamma((nu + 1) / 2)
        self.log_mass = log_beta + fn.log(nu / 4) / 2

    def log_density(self, using: Arithmetic) -> Callable[[Any], Any]:
        nu, log_mass = using.number(self.nu), using.number(self.log_mass)
        return lambda w: w - (nu + 1) / 2 * using.log(1 + using.exp(2 * w) / nu) - log_mass

    def slope(self, x: Enclosure) -> Enclosure:
        return 1 - (self.nu + 1) * x**2 / (self.nu + x**2)

    def has_moment(self, order: Enclosure) -> bool:
        return order < self.nu


def density_of(law: ContinuousLaw) -> Density:
    kinds: dict[type, Callable[[Any], Density]] = {
        GammaPower: _Gamma,
        Uniform: _Uniform,
        Student: _Student,
    }
    return kinds[type(law)](law)

"""Powers of gamma variables, and the uniform and Student laws, at their standard scale."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mdi_verify.errors import Undefined
from mdi_verify.numbers import INFINITY, Enclosure, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability.continuous.base import ContinuousLaw
from mdi_verify.probability.continuous.densities import (
    Density,
    GammaDensity,
    StudentDensity,
    UniformDensity,
)
from mdi_verify.probability.continuous.integration import Image
from mdi_verify.probability.law import MOST_ORDER, Floats, Law, Size
from mdi_verify.probability.numerics import incomplete, series

_HALF = enclose("1/2")


@dataclass(frozen=True, repr=False)
class GammaPower(ContinuousLaw):
    """M = (unit·G)^power, where G has the gamma law of this shape.

    These are the Gaussian, Laplace, exponential, Weibull, gamma and chi-square laws.
    """

    shape: Enclosure
    power: Enclosure
    unit: int = 1
    symmetric: bool = False

    @property
    def is_gamma(self) -> bool:
        return self.power == 1 and not self.symmetric

    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        if self == GAUSSIAN:
            return generator.standard_normal(size)
        sizes = generator.gamma(float(self.shape), self.unit, size) ** float(self.power)
        return sizes * generator.choice([-1.0, 1.0], size) if self.symmetric else sizes

    def magnitude_tail(self, t: Enclosure, upper: bool) -> Enclosure:
        x = t ** (1 / self.power) / self.unit
        if self.shape == 1:
            return fn.exp(-x) if upper else -fn.expm1(-x)
        if self.shape == _HALF:
            return (fn.erfc if upper else fn.erf)(fn.sqrt(x))
        return incomplete.gamma_tail(self.shape, x, upper)

    def magnitude_density(self, t: Enclosure) -> Enclosure:
        rise = self.power_near_zero(t, self.shape / self.power - 1) / self.unit**self.shape
        fall = fn.exp(-(t ** (1 / self.power)) / self.unit)
        return rise * fall / (self.power * fn.gamma(self.shape))

    def integrable(self) -> Density:
        return GammaDensity(self.shape, self.power, self.unit)

    def _moment(self, p: Enclosure) -> Enclosure:
        order = p * self.power
        if order.is_exact and order.as_fraction().denominator == 1 and order <= MOST_ORDER:
            return (
                self.unit**order * fn.binomial(self.shape + order - 1, order) * fn.factorial(order)
            )
        ratio = fn.exp(fn.log_gamma(self.shape + order) - fn.log_gamma(self.shape))
        return self.unit**order * ratio

    def _mgf(self, s: Enclosure) -> Enclosure:
        if self == GAUSSIAN:
            return fn.exp(s**2 / 2)
        if self.power != 1:
            return Image(self, ()).mgf(s)
        rates = [s * self.unit, -s * self.unit] if self.symmetric else [s * self.unit]
        terms = [INFINITY if rate >= 1 else (1 - rate) ** -self.shape for rate in rates]
        return sum(terms, enclose(0)) / len(terms)

    def _psi(self, alpha: Enclosure) -> Enclosure:
        order = alpha * self.power
        if order > 1:
            return INFINITY
        return self.unit**self.power * series.gamma_rate(self.shape, order) ** (-1 / alpha)

    def _absolute_power(self, beta: Enclosure) -> Law:
        return GammaPower(self.shape, self.power * beta, self.unit)

    def _sum_of(self, n: int) -> Law:
        if self == GAUSSIAN:
            return self * fn.sqrt(n)
        if self.is_gamma:
            return GammaPower(n * self.shape, self.power, self.unit)
        return super()._sum_of(n)

    def __repr__(self) -> str:
        if self.symmetric:
            return "gaussian()" if self == GAUSSIAN else "laplace()"
        base = f"gamma_law({self.shape}" + (")" if self.unit == 1 else f", {self.unit})")
        return base if self.power == 1 else f"{base}**({self.power})"


GAUSSIAN = GammaPower(_HALF, _HALF, 2, symmetric=True)
LAPLACE = GammaPower(enclose(1), enclose(1), symmetric=True)


@dataclass(frozen=True, repr=False)
class Uniform(ContinuousLaw):
    """Uniform on [−h, h]. Holding h² keeps the law of unit variance exact."""

    half_width_squared: int

    @property
    def half_width(self) -> Enclosure:
        return fn.sqrt(self.half_width_squared)

    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        return generator.uniform(-1, 1, size) * self.half_width_squared**0.5

    def support(self) -> tuple[Enclosure, Enclosure]:
        return -self.half_width, self.half_width

    def magnitude_tail(self, t: Enclosure, upper: bool) -> Enclosure:
        within = fn.minimum(t / self.half_width, 1)
        return 1 - within if upper else within

    def magnitude_density(self, t: Enclosure) -> Enclosure:
        return enclose(0) if t > self.half_width else 1 / self.half_width

    def integrable(self) -> Density:
        return UniformDensity(self.half_width)

    def _moment(self, p: Enclosure) -> Enclosure:
        return self.half_width_squared ** (p / 2) / (p + 1)

    def _mgf(self, s: Enclosure) -> Enclosure:
        return fn.sinh(s * self.half_width) / (s * self.half_width)

    def _psi(self, alpha: Enclosure) -> Enclosure:
        return self.half_width * series.uniform_rate(alpha) ** (-1 / alpha)

    def __repr__(self) -> str:
        return "uniform()" if self.half_width_squared == 3 else "uniform(-1, 1)"


@dataclass(frozen=True, repr=False)
class Student(ContinuousLaw):
    """Student's t. Its tails fall like t^−degrees."""

    degrees: Enclosure

    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        return generator.standard_t(float(self.degrees), size)

    def magnitude_tail(self, t: Enclosure, upper: bool) -> Enclosure:
        nu, square = self.degrees, t**2
        if float(square) > 1:
            beyond = incomplete.beta_below(nu / 2, _HALF, nu / (nu + square))
            return beyond if upper else 1 - beyond
        within = incomplete.beta_below(_HALF, nu / 2, square / (nu + square))
        return 1 - within if upper else within

    def magnitude_density(self, t: Enclosure) -> Enclosure:
        nu = self.degrees
        return fn.exp(-(nu + 1) / 2 * fn.log1p(t**2 / nu) - StudentDensity(nu).log_mass)

    def integrable(self) -> Density:
        return StudentDensity(self.degrees)

    def mean(self) -> Enclosure:
        if self.degrees <= 1:
            raise Undefined(f"{self!r} has no mean")
        return enclose(0)

    def _moment(self, p: Enclosure) -> Enclosure:
        nu = self.degrees
        if p >= nu:
            return INFINITY
        if p == 2:
            return nu / (nu - 2)
        logs = fn.log_gamma((p + 1) / 2) + fn.log_gamma((nu - p) / 2) - fn.log_gamma(nu / 2)
        return nu ** (p / 2) * fn.exp(logs) / fn.sqrt(fn.pi())

    def _mgf(self, s: Enclosure) -> Enclosure:
        return INFINITY if abs(s) > 0 else enclose(1)

    def _psi(self, alpha: Enclosure) -> Enclosure:
        return INFINITY

    def __repr__(self) -> str:
        return f"student_t({self.degrees})"

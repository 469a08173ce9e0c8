"""The beta law."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import mpmath
import numpy as np

from mdi_verify.errors import Imprecise, OutOfReach
from mdi_verify.numbers import Enclosure, between, compare, enclose, precision
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.working import working
from mdi_verify.probability.continuous import quadrature
from mdi_verify.probability.continuous.base import ContinuousLaw
from mdi_verify.probability.continuous.densities import (
    ENCLOSURES,
    Arithmetic,
    BetaDensity,
    Density,
    coin_cumulant,
)
from mdi_verify.probability.continuous.integration import Image
from mdi_verify.probability.discrete.binomial import Binomial
from mdi_verify.probability.law import MOST_ORDER, Floats, Size
from mdi_verify.probability.numerics import incomplete

# Beyond these, the libraries' own functions are slow or fail.
_LARGE_PARAMETERS, _LARGE_ARGUMENT = 200, 2000
_MOST_EXTRA_BITS = 2048


@dataclass(frozen=True, repr=False)
class Beta(ContinuousLaw):
    """Density in proportion to x^(a−1)·(1 − x)^(b−1) on [0, 1]."""

    a: Enclosure
    b: Enclosure
    symmetric = False

    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        if not all(0 < float(shape) < math.inf for shape in (self.a, self.b)):
            raise OutOfReach(f"the parameters of {self!r} are beyond the range of floats")
        return generator.beta(float(self.a), float(self.b), size)

    def support(self) -> tuple[Enclosure, Enclosure]:
        return enclose(0), enclose(1)

    def variance(self) -> Enclosure:
        size = self.a + self.b
        return self.a * self.b / (size**2 * (size + 1))

    def integrable(self) -> Density:
        return BetaDensity(self.a, self.b)

    @property
    def _extra_bits(self) -> int:
        """What is lost when the logarithms of gamma functions cancel."""
        size = float(fn.log(2 + self.a + self.b)) * 3
        if size > _MOST_EXTRA_BITS:
            raise OutOfReach(f"the parameters of {self!r} are too large")
        return int(size)

    def magnitude_density(self, t: Enclosure) -> Enclosure:
        if t > 1:
            return enclose(0)
        a, b = self.a, self.b
        with precision(working.bits + self._extra_bits):
            shape = self.power_near_zero(t, a - 1) * self.power_near_zero(1 - t, b - 1)
            return shape * fn.gamma(a + b) / (fn.gamma(a) * fn.gamma(b))

    def magnitude_tail(self, t: Enclosure, upper: bool) -> Enclosure:
        if t >= 1:
            return enclose(int(not upper))
        with precision(working.bits + self._extra_bits):
            # Compute the outer tail, so that neither is lost in 1 − 1.
            is_right = bool(compare(t.estimate, ">", self.mean().estimate))
            outer = Beta(self.b, self.a)._below(1 - t, t) if is_right else self._below(t, 1 - t)
            return outer if upper == is_right else 1 - outer

    def _below(self, x: Enclosure, complement: Enclosure) -> Enclosure:
        """P(X ≤ x), for an x that is not much above the mean."""
        a, b = self.a, self.b
        if compare(a + b, "<=", _LARGE_PARAMETERS):
            if all(shape.is_exact and shape.as_fraction().denominator == 1 for shape in (a, b)):
                # X is the a-th least of a + b − 1 uniform variables.
                return Binomial(int(a + b - 1), x, complement).at_least(int(a))
            with contextlib.suppress(Imprecise):
                return incomplete.beta_below(a, b, x)
        return self._integrated_below(x, complement)

    def _integrated_below(self, x: Enclosure, complement: Enclosure) -> Enclosure:
        a, size = self.a, self.a + self.b
        # The log odds are scale·v more than those of x, and their log density is concave.
        scale = (1 / (abs(a * complement - self.b * x) + fn.sqrt(size * x * complement))).estimate

        def relative(using: Arithmetic) -> Callable[[Any], Any]:
            tilt, both, step = map(using.number, (a * complement - self.b * x, size, scale))
            cumulant = coin_cumulant(using, x, complement)
            return lambda v: using.exp(tilt * step * v - both * cumulant(step * v))

        cuts = [-1.0, 0.0]
        while len(cuts) < 60:
            odds = x * fn.exp(scale * int(cuts[0]))
            slope = (a - size * odds / (complement + odds)) * scale
            if compare(slope, ">", 0):
                rest = (relative(ENCLOSURES)(enclose(int(cuts[0]))) / slope).upper
                if compare(rest, "<", enclose(2) ** -quadrature.goal_bits()):
                    area = quadrature.integral(relative, cuts, enclose(1), self._extra_bits)
                    height = self.magnitude_density(x) * x * complement
                    return height * scale * (area + between(0, rest))
            cuts.insert(0, 2 * cuts[0])
        raise OutOfReach(f"{self!r} is spread too widely to integrate")

    def _moment(self, p: Enclosure) -> Enclosure:
        a, size = self.a, self.a + self.b
        if p.is_exact and p.as_fraction().denominator == 1 and p <= MOST_ORDER:
            return math.prod(((a + j) / (size + j) for j in range(int(p))), start=enclose(1))
        with precision(working.bits + self._extra_bits):
            logs = fn.log_gamma(a + p) - fn.log_gamma(a)
            return fn.exp(logs - fn.log_gamma(size + p) + fn.log_gamma(size))

    def _mgf(self, s: Enclosure) -> Enclosure:
        if compare(s, "<", 0):
            return fn.exp(s) * Beta(self.b, self.a).mgf(-s)
        if compare(s, "<", _LARGE_ARGUMENT):
            with contextlib.suppress(Imprecise):
                arguments = self.a, self.a + self.b, s
                return incomplete.accurate(
                    lambda a, c, z: z.hypgeom_1f1(a, c), mpmath.hyp1f1, *arguments
                )
        return Image(self, ()).mgf(s)

    def _psi(self, alpha: Enclosure) -> Enclosure:
        return Image(self, ()).psi(alpha)

    def __repr__(self) -> str:
        return f"beta_law({self.a}, {self.b})"

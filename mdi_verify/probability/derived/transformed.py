"""What the functions of one variable have in common, and the law of aX + b."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from mdi_verify.errors import Imprecise, OutOfReach
from mdi_verify.numbers import INFINITY, Enclosure, Number, compare, enclose, precision
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.printing import log_size
from mdi_verify.numbers.working import cached, working
from mdi_verify.probability.continuous.base import ContinuousLaw
from mdi_verify.probability.continuous.integration import Image, Step
from mdi_verify.probability.discrete.finite import FiniteLaw, total
from mdi_verify.probability.discrete.log_concave import About, LogConcaveLaw
from mdi_verify.probability.law import MIRRORED, Floats, Growth, Law, Size


class Transformed(Law):
    """A function of `inner`. What has no closed form is summed over atoms or integrated."""

    inner: Law

    @abstractmethod
    def _steps(self) -> tuple[Step, ...]:
        """This function in the terms of `Image`."""

    @abstractmethod
    def _at(self, x: Enclosure) -> Enclosure:
        """This function's value."""

    @abstractmethod
    def _inner_growth(self, c: Enclosure, p: Enclosure, s: Enclosure) -> Growth:
        """The growth of f∘this, if that of f is (c, p, s)."""

    def _expectation(self, function: Callable[[Enclosure], Number], growth: Any) -> Enclosure:
        if growth is None or not _is_unbounded_count(self):
            return super()._expectation(function, growth)
        inner = self._inner_growth(*growth)
        return self.inner.expectation(lambda x: function(self._at(x)), inner)

    def _is_sampled(self) -> bool:
        return self.inner._is_sampled()

    def _explicit(self) -> Law | Image | About:
        return _as_image(self) or self.as_finite()

    def _moment(self, p: Enclosure) -> Enclosure:
        if _is_unbounded_count(self):
            return self.expectation(lambda x: abs(x) ** p, (1, p, 0))
        return self._explicit().moment(p)

    def _mgf(self, s: Enclosure) -> Enclosure:
        if _is_unbounded_count(self):
            falls = compare(s, "<", 0) and compare(self.support()[0], ">=", 0)
            return self.expectation(lambda x: fn.exp(s * x), (1, 0, 0 if falls else abs(s)))
        return self._explicit().mgf(s)

    def _psi(self, alpha: Enclosure) -> Enclosure:
        return self._explicit().psi(alpha)


def unwrapped(law: Law) -> tuple[Law, tuple[Step, ...]]:
    steps: tuple[Step, ...] = ()
    while isinstance(law, Transformed):
        steps, law = law._steps() + steps, law.inner
    return law, steps


def _as_image(law: Law) -> Image | None:
    base, steps = unwrapped(law)
    return Image(base, steps) if isinstance(base, ContinuousLaw) else None


def _is_unbounded_count(law: Law) -> bool:
    base = unwrapped(law)[0]
    return isinstance(base, LogConcaveLaw) and base.largest is None


@cached
def _shifted_psi(law: Law, shift: Enclosure, alpha: Enclosure) -> Enclosure:
    return Affine(law, enclose(1), shift)._explicit().psi(alpha)


def affine(inner: Law, scale: Enclosure, shift: Enclosure) -> Law:
    if scale == 0:
        return FiniteLaw([shift])
    return inner if scale == 1 and shift == 0 else Affine(inner, scale, shift)


@dataclass(frozen=True, repr=False)
class Affine(Transformed):
    inner: Law
    scale: Enclosure
    shift: Enclosure

    def __post_init__(self) -> None:
        if not compare(self.scale, "!=", 0):
            raise Imprecise("a factor of a random variable may be zero")

    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        return float(self.scale) * self.inner.sample(generator, size) + float(self.shift)

    def support(self) -> tuple[Enclosure, Enclosure]:
        low, high = (self.scale * end + self.shift for end in self.inner.support())
        return (low, high) if self.scale > 0 else (high, low)

    def as_finite(self) -> FiniteLaw:
        return self.inner.as_finite()._affine(self.scale, self.shift)

    def mean(self) -> Enclosure:
        return self.scale * self.inner.mean() + self.shift

    def variance(self) -> Enclosure:
        return self.scale**2 * self.inner.variance()

    def _raw_moment(self, k: int) -> Enclosure:
        unshifted = self.scale**k * self.inner.raw_moment(k)
        if self.shift == 0 or unshifted.is_infinite:
            return unshifted
        # Where the shift centres the law, the terms cancel down to the size of its deviation.
        ratio = log_size(self.shift / self.scale) - log_size(self.inner.variance()) / 2
        with precision(working.bits + int(k * min(max(1.5 * ratio, 0) + 2, 256))):
            moments = (self.scale**j * self.inner.raw_moment(j) for j in range(k + 1))
            return total(math.comb(k, j) * m * self.shift ** (k - j) for j, m in enumerate(moments))

    def _at(self, x: Enclosure) -> Enclosure:
        return self.scale * x + self.shift

    def _inner_growth(self, c: Enclosure, p: Enclosure, s: Enclosure) -> Growth:
        scale, shift = abs(self.scale), abs(self.shift)
        return c * fn.maximum(scale, 1 + shift) ** p * fn.exp(s * shift), p, s * scale

    def _explicit(self) -> Law | Image | About:
        if isinstance(self.inner, LogConcaveLaw) and self.scale == 1:
            return About(self.inner, -self.shift)
        return super()._explicit()

    def _density(self, x: Enclosure) -> Enclosure:
        return self.inner.density((x - self.shift) / self.scale) / abs(self.scale)

    def _probability(self, relation: str, t: Enclosure) -> Enclosure:
        relation = relation if self.scale > 0 else MIRRORED[relation]
        return self.inner.probability(relation, (t - self.shift) / self.scale)

    def _moment(self, p: Enclosure) -> Enclosure:
        if self.shift == 0:
            return abs(self.scale) ** p * self.inner.moment(p)
        if p == 2:
            variance = self.variance()
            return variance if variance.is_infinite else variance + self.mean() ** 2
        # Laws that differ only in scale share one integral.
        unscaled = Affine(self.inner, enclose(1), self.shift / self.scale)
        if isinstance(self.inner, Transformed) and _is_unbounded_count(self):
            return super()._moment(p)
        try:
            return abs(self.scale) ** p * unscaled._explicit().moment(p)
        except OutOfReach:
            if not self._is_raw_order(p):
                raise
            return self.raw_moment(p)

    def _mgf(self, s: Enclosure) -> Enclosure:
        return fn.exp(s * self.shift) * self.inner.mgf(s * self.scale)

    def _psi(self, alpha: Enclosure) -> Enclosure:
        if self.shift == 0:
            return abs(self.scale) * self.inner.psi(alpha)
        try:
            return abs(self.scale) * _shifted_psi(self.inner, self.shift / self.scale, alpha)
        except OutOfReach:
            if self.inner.psi(alpha).is_infinite:
                return INFINITY
            raise

    def _steps(self) -> tuple[Step, ...]:
        scaling = [] if self.scale == 1 else [("scale", self.scale)]
        shifting = [] if self.shift == 0 else [("shift", self.shift)]
        return *scaling, *shifting

    def _affine(self, scale: Enclosure, shift: Enclosure) -> Law:
        return affine(self.inner, scale * self.scale, scale * self.shift + shift)

    def _absolute_power(self, beta: Enclosure) -> Law:
        if self.shift == 0:
            return abs(self.inner) ** beta * abs(self.scale) ** beta
        return super()._absolute_power(beta)

    def _sum_of(self, n: int) -> Law:
        return self.inner.sum_of(n)._affine(self.scale, n * self.shift)

    def __repr__(self) -> str:
        scaled = repr(self.inner) if self.scale == 1 else f"{self.scale} * {self.inner!r}"
        return scaled if self.shift == 0 else f"({scaled} + {self.shift})"

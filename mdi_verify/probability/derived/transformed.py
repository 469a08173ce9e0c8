"""Functions of one variable: aX + b, |X|^β and exp X."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from mdi_verify.errors import Imprecise, OutOfReach
from mdi_verify.numbers import INFINITY, Enclosure, Number, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.working import cached
from mdi_verify.probability.continuous.families import ContinuousLaw
from mdi_verify.probability.continuous.integration import Image, Step
from mdi_verify.probability.discrete.finite import FiniteLaw
from mdi_verify.probability.law import MIRRORED, Floats, Law, Size


class Transformed(Law):
    """A function of `inner`. What has no closed form is summed over atoms or integrated."""

    inner: Law

    @abstractmethod
    def _steps(self) -> tuple[Step, ...] | None:
        """This function in the terms of `Image`, if it has them."""

    def _is_sampled(self) -> bool:
        return self.inner._is_sampled()

    def _explicit(self) -> Law | Image:
        return _as_image(self) or self.as_finite()

    def _moment(self, p: Enclosure) -> Enclosure:
        return self._explicit().moment(p)

    def _mgf(self, s: Enclosure) -> Enclosure:
        return self._explicit().mgf(s)

    def _psi(self, alpha: Enclosure) -> Enclosure:
        return self._explicit().psi(alpha)


def _as_image(law: Law) -> Image | None:
    steps: tuple[Step, ...] = ()
    while isinstance(law, Transformed) and (own := law._steps()) is not None:
        law, steps = law.inner, own + steps
    return Image(law, steps) if isinstance(law, ContinuousLaw) else None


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
        return abs(self.scale) ** p * unscaled._explicit().moment(p)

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
        return AbsolutePower(self, beta)

    def _sum_of(self, n: int) -> Law:
        return self.inner.sum_of(n)._affine(self.scale, n * self.shift)

    def __repr__(self) -> str:
        scaled = repr(self.inner) if self.scale == 1 else f"{self.scale} * {self.inner!r}"
        return scaled if self.shift == 0 else f"({scaled} + {self.shift})"


@dataclass(frozen=True, repr=False)
class AbsolutePower(Transformed):
    inner: Law
    beta: Enclosure

    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        return np.abs(self.inner.sample(generator, size)) ** float(self.beta)

    def support(self) -> tuple[Enclosure, Enclosure]:
        low, high = self.inner.support()
        return fn.maximum(low, -high, 0) ** self.beta, fn.maximum(-low, high, 0) ** self.beta

    def as_finite(self) -> FiniteLaw:
        return abs(self.inner.as_finite()) ** self.beta

    def _probability(self, relation: str, t: Enclosure) -> Enclosure:
        if t < 0 or (t == 0 and relation in ("<", ">=")):
            return enclose(int(relation in (">", ">=", "!=")))
        chance = self.inner.probability
        if t == 0:
            return chance("==" if relation in ("<=", "==") else "!=", 0)
        root = t ** (1 / self.beta)
        if relation == "!=":
            return 1 - self._probability("==", t)
        if relation in (">", ">=", "=="):
            return chance(relation, root) + chance(MIRRORED[relation], -root)
        # Subtract the two smaller tails, so that a small answer is not lost in 1 − 1.
        below, excluded = chance(relation, root), "<" if relation == "<=" else "<="
        if compare(below, "<", "3/4"):
            return below - chance(excluded, -root)
        return chance(MIRRORED[relation], -root) - chance(MIRRORED[excluded], root)

    def _moment(self, p: Enclosure) -> Enclosure:
        return self.inner.moment(p * self.beta)

    def _psi(self, alpha: Enclosure) -> Enclosure:
        return self.inner.psi(alpha * self.beta) ** self.beta

    def _steps(self) -> tuple[Step, ...]:
        return (("power", self.beta),)

    def _absolute_power(self, beta: Enclosure) -> Law:
        return self.inner._absolute_power(self.beta * beta)

    def __repr__(self) -> str:
        return f"abs({self.inner!r})" + ("" if self.beta == 1 else f"**({self.beta})")


@dataclass(frozen=True, repr=False)
class Exponentiated(Transformed):
    inner: Law

    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        return np.exp(self.inner.sample(generator, size))

    def support(self) -> tuple[Enclosure, Enclosure]:
        low, high = self.inner.support()
        return fn.exp(low), fn.exp(high)

    def as_finite(self) -> FiniteLaw:
        return self.inner.as_finite().exp()

    def _probability(self, relation: str, t: Enclosure) -> Enclosure:
        return self.inner.probability(relation, fn.extended_log(fn.maximum(t, 0)))

    def _moment(self, p: Enclosure) -> Enclosure:
        return self.inner.mgf(p)

    def _psi(self, alpha: Enclosure) -> Enclosure:
        # No continuous law here has a tail that falls doubly exponentially.
        if _as_image(self.inner) and self.support()[1].is_infinite:
            return INFINITY
        return self.as_finite().psi(alpha)

    def _steps(self) -> None:
        return None

    def __pow__(self, beta: Number) -> Law:
        return (self.inner * beta).exp()

    def log(self) -> Law:
        return self.inner

    def __repr__(self) -> str:
        return f"{self.inner!r}.exp()"

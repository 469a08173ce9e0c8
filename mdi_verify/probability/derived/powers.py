"""The laws of |X|^β and exp X."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import INFINITY, Enclosure, Number, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability.continuous.base import ContinuousLaw
from mdi_verify.probability.continuous.integration import Step
from mdi_verify.probability.derived.transformed import Transformed, unwrapped
from mdi_verify.probability.discrete.finite import FiniteLaw
from mdi_verify.probability.discrete.log_concave import LogConcaveLaw
from mdi_verify.probability.law import MIRRORED, Floats, Growth, Law, Size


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

    def _at(self, x: Enclosure) -> Enclosure:
        return abs(x) ** self.beta

    def _inner_growth(self, c: Enclosure, p: Enclosure, s: Enclosure) -> Growth:
        if s != 0 and not compare(self.beta, "<=", 1):
            raise OutOfReach(f"a function of {self!r} grows too fast to be summed")
        if s == 0 or self.beta == 1:
            return c * 2**p, p * self.beta, s
        # By concavity x^β ≤ m^β + x·m^(β−1) for any m > 0. A large m leaves a small rate.
        m = ((1 + s) * (1 + self.inner.moment(2))) ** (1 / (1 - self.beta))
        m = fn.minimum(m, 1000 * (1 + self.inner.lp_norm(2))).upper
        return c * 2**p * fn.exp(s * m**self.beta), p * self.beta, s * m ** (self.beta - 1)

    def _density(self, x: Enclosure) -> Enclosure:
        if x < 0:
            return enclose(0)
        if x == 0 and self.beta != 1:
            raise self._unknown("density at 0")
        root = x ** (1 / self.beta)
        both = self.inner.density(root) + self.inner.density(-root)
        if x == 0:
            return both / (1 + any(end == 0 for end in self.inner.support()))
        return both * root / (self.beta * x)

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

    def _mgf(self, s: Enclosure) -> Enclosure:
        if self._is_heavy() and compare(s, ">", 0):
            return INFINITY
        return super()._mgf(s)

    def _psi(self, alpha: Enclosure) -> Enclosure:
        return INFINITY if self._is_heavy() else super()._psi(alpha)

    def _is_heavy(self) -> bool:
        # No named law has a tail that falls doubly exponentially.
        base, steps = unwrapped(self.inner)
        grows_like_a_power = all(kind != "exp" for kind, _ in steps)
        is_known = isinstance(base, ContinuousLaw | LogConcaveLaw) and grows_like_a_power
        return is_known and self.support()[1].is_infinite

    def _steps(self) -> tuple[Step, ...]:
        return (("exp", enclose(1)),)

    def _at(self, x: Enclosure) -> Enclosure:
        return fn.exp(x)

    def _inner_growth(self, c: Enclosure, p: Enclosure, s: Enclosure) -> Growth:
        if (top := self.support()[1]).is_finite:
            return c * (1 + top) ** p * fn.exp(s * top), 0, 0
        if s != 0:
            raise OutOfReach(f"a function of {self!r} grows too fast to be summed")
        return c * 2**p, 0, p

    def _density(self, x: Enclosure) -> Enclosure:
        if x == 0:
            raise self._unknown("density at 0")
        return enclose(0) if x < 0 else self.inner.density(fn.log(x)) / x

    def __pow__(self, beta: Number) -> Law:
        return (self.inner * beta).exp()

    def log(self) -> Law:
        return self.inner

    def __repr__(self) -> str:
        return f"{self.inner!r}.exp()"

"""Closed forms for finite laws and for the gamma family, and a law that stays as it is."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from mdi_verify.claims.expressions import expression
from mdi_verify.core.along.bounds import (
    ANYTHING,
    Bounds,
    End,
    far_value,
    largest,
    shown,
    smallest,
    total,
)
from mdi_verify.core.along.laws import (
    OPPOSITE,
    MovingLaw,
    Power,
    affine,
    at_least,
    at_most,
    best,
)
from mdi_verify.errors import NoValue, OutOfReach
from mdi_verify.numbers import Enclosure, enclose, functions
from mdi_verify.probability import Law
from mdi_verify.probability.continuous.families import GAUSSIAN, LAPLACE, GammaPower
from mdi_verify.probability.derived import powers, transformed
from mdi_verify.probability.law import MIRRORED

_MOST_ATOMS = 16
# For a ≥ 1, Γ(a)/(a^(a − 1/2)·exp(−a)) lies between √(2π) and e.
_STIRLING = Bounds(expression(Fraction(5, 2)), expression(3))


@dataclass(frozen=True, eq=False)
class Atoms(MovingLaw):
    """Values with their probabilities."""

    atoms: Sequence[tuple[Bounds, Bounds]]

    def _expected(self, function: Callable[[Bounds], Bounds]) -> Bounds:
        return total(weight * function(value) for value, weight in self.atoms)

    def mean(self) -> Bounds:
        return self._expected(lambda value: value)

    def variance(self) -> Bounds:
        mean = self.mean()
        return self._expected(lambda value: (value - mean) ** 2)

    def _moment(self, p: Bounds) -> Bounds:
        return self._expected(lambda value: abs(value) ** p)

    def _mgf(self, s: Bounds) -> Bounds:
        return self._expected(lambda value: (s * value).exp())

    def _psi(self, alpha: Bounds) -> Bounds:
        """|X| lies above and below variables with one value beside 0, whose norm is known."""

        def norm(size: Bounds, weight: Bounds) -> Bounds:
            return size / (1 + 1 / weight).log() ** (1 / alpha)

        atoms = [(abs(value), weight) for value, weight in self.atoms if value.fixed != 0]
        if not atoms:
            return Bounds.of(0)
        sizes, mass = [size for size, _ in atoms], total(weight for _, weight in atoms)
        return best(
            lambda: at_most(norm(largest(sizes), mass)),
            lambda: at_least(norm(smallest(sizes), mass)),
            lambda: at_least(largest(norm(*atom) for atom in atoms)),
        )

    def _chance(self, relation: str, t: Bounds) -> Bounds:
        truths = [(value.truth(relation, t), weight) for value, weight in self.atoms]
        inside = total(weight for truth, weight in truths if truth)
        possible = total(weight for truth, weight in truths if truth is not False)
        return Bounds(inside.low, possible.high)


def _log_gamma(a: Bounds) -> Bounds:
    if a.fixed is not None:
        return Bounds.of(functions.gamma(a.fixed)).log()
    if not a.is_above(1, strictly=False):
        raise OutOfReach("Stirling's bounds need an argument of at least 1")
    return (a - Fraction(1, 2)) * a.log() - a + _STIRLING.log()


@dataclass(frozen=True, eq=False)
class Gamma(MovingLaw):
    """Density x^(shape − 1)·exp(−x)/Γ(shape) for x > 0."""

    shape: Bounds

    def mean(self) -> Bounds:
        return self.shape

    def variance(self) -> Bounds:
        return self.shape

    def _moment(self, p: Bounds) -> Bounds:
        if p.fixed in (1, 2):
            return self.shape if p.fixed == 1 else self.shape * (self.shape + 1)
        return (_log_gamma(self.shape + p) - _log_gamma(self.shape)).exp()

    def _mgf(self, s: Bounds) -> Bounds:
        return 1 / (1 - s) ** self.shape if s.is_below(1) else ANYTHING

    def _chance(self, relation: str, t: Bounds) -> Bounds:
        """Beyond shape − 1, the tail is the density times a factor between 1 and `ratio`."""
        if "<" in relation:
            return 1 - self.chance(OPPOSITE[relation], t)
        if t.is_below(0, strictly=False):
            return Bounds.of(1)
        if not (t.is_above(0) and t.is_above(self.shape - 1)):
            return ANYTHING
        density = ((self.shape - 1) * t.log() - t - _log_gamma(self.shape)).exp()
        factors = [Bounds.of(1), t / (t + 1 - self.shape)]
        return density * Bounds(smallest(factors).low, largest(factors).high)

    def rate(self, t: Bounds) -> Bounds:
        return t - self.shape - self.shape * (t / self.shape).log()


@dataclass(frozen=True, eq=False)
class Symmetric(MovingLaw):
    """A fair sign times `size`, which has a density on the positive numbers."""

    size: MovingLaw

    def _moment(self, p: Bounds) -> Bounds:
        return self.size.moment(p)

    def _chance(self, relation: str, t: Bounds) -> Bounds:
        if "<" in relation:
            return self._chance(MIRRORED[relation], -t)
        if t.is_above(0):
            return self.size.chance(">", t) / 2
        return 1 - self.size.chance(">", -t) / 2 if t.is_below(0) else ANYTHING


class _Gaussian(Symmetric):
    def _mgf(self, s: Bounds) -> Bounds:
        return (s**2 / 2).exp()

    def rate(self, t: Bounds) -> Bounds:
        return t**2 / 2


class _Laplace(Symmetric):
    def _mgf(self, s: Bounds) -> Bounds:
        return 1 / (1 - s**2) if abs(s).is_below(1) else ANYTHING

    def rate(self, t: Bounds) -> Bounds:
        s = t / (1 + (1 + t**2).sqrt())
        return s * t + (1 - s**2).log()


@dataclass(frozen=True, eq=False)
class Fixed(MovingLaw):
    """The same law for every k. The library answers each question that does not move either."""

    law: Law

    @functools.cached_property
    def _formulas(self) -> MovingLaw:
        law = self.law
        if isinstance(law, transformed.Affine):
            return affine(Fixed(law.inner), Bounds.of(law.scale), Bounds.of(law.shift))
        if isinstance(law, powers.AbsolutePower):
            return Power(Fixed(law.inner), Bounds.of(law.beta))
        if isinstance(law, GammaPower):
            size: MovingLaw = affine(Gamma(Bounds.of(law.shape)), law.unit)
            size = size if law.power == 1 else Power(size, Bounds.of(law.power))
            signed = _Gaussian if law == GAUSSIAN else _Laplace if law == LAPLACE else Symmetric
            return signed(size) if law.symmetric else size
        try:
            finite = law.as_finite()
        except NoValue:
            return MovingLaw()
        pairs = zip(map(Bounds.of, finite.values), map(Bounds.of, finite.weights), strict=True)
        return Atoms(list(pairs)) if len(finite.values) <= _MOST_ATOMS else MovingLaw()

    def _asked(self, ask: Callable[[Fraction], Enclosure], at: Bounds, rule: str) -> Bounds:
        if (value := at.fixed) is None:
            return getattr(self._formulas, rule)(at)
        return Bounds.of(ask(value))

    def mean(self) -> Bounds:
        return best(lambda: Bounds.of(self.law.mean()))

    def variance(self) -> Bounds:
        return best(lambda: Bounds.of(self.law.variance()), super().variance)

    def _moment(self, p: Bounds) -> Bounds:
        return self._asked(self.law.moment, p, "moment")

    def _psi(self, alpha: Bounds) -> Bounds:
        return self._asked(self.law.psi, alpha, "psi")

    def _mgf(self, s: Bounds) -> Bounds:
        return self._asked(self.law.mgf, s, "mgf")

    def rate(self, t: Bounds) -> Bounds:
        return best(lambda: self._formulas.rate(t), lambda: MovingLaw().rate(t))

    def _chance(self, relation: str, t: Bounds) -> Bounds:
        """A distribution function is monotone, so a rational beyond the level may stand for it."""

        def beyond(end: End, side: int) -> Bounds:
            chance = Bounds.of(self.law.probability(relation, _rational_beyond(end, side)))
            return at_least(chance) if (side > 0) == (">" in relation) else at_most(chance)

        return best(
            lambda: self._formulas.chance(relation, t),
            lambda: beyond(t.high, 1),
            lambda: beyond(t.low, -1),
        )


def _rational_beyond(end: End, side: int) -> Enclosure:
    """A rational that stays above `end` (below it, for side −1), guessed from one far value."""
    if (far := far_value(end)) is not None:
        near = far.limit_denominator(10**6)
        for guess in near, near + side * (1 + abs(near)) / 1000:
            pair = (end, expression(guess))[::side]
            if shown(pair[0], "<=", pair[1]):
                return enclose(guess)
    raise OutOfReach("the level does not settle")

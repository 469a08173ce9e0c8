"""Laws that change with k: what holds for any law, and for functions and sums of one."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from dataclasses import dataclass

from mdi_verify.claims import terms
from mdi_verify.core.along.bounds import ANY_CHANCE, ANYTHING, NOT_NEGATIVE, Bounds
from mdi_verify.errors import NoValue
from mdi_verify.probability.law import MIRRORED

LOG_TWO = Bounds.of(terms.log(2))
OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}


def best(*rules: Callable[[], Bounds]) -> Bounds:
    """The tightest ends that any of the rules gives. One that does not apply raises `NoValue`."""
    found = ANYTHING
    for rule in rules:
        with contextlib.suppress(NoValue):
            found = found.meet(rule())
        if found.is_exact:
            break
    return found


def at_least(bounds: Bounds) -> Bounds:
    return Bounds(bounds.low, None)


def at_most(bounds: Bounds) -> Bounds:
    return Bounds(None, bounds.high)


class MovingLaw:
    """A subclass gives the closed forms that it has; the public methods add what any law obeys."""

    def mean(self) -> Bounds:
        return ANYTHING

    def variance(self) -> Bounds:
        return NOT_NEGATIVE

    def _moment(self, p: Bounds) -> Bounds:
        return ANYTHING

    def _psi(self, alpha: Bounds) -> Bounds:
        return ANYTHING

    def _mgf(self, s: Bounds) -> Bounds:
        return ANYTHING

    def _chance(self, relation: str, t: Bounds) -> Bounds:
        return ANYTHING

    def rate(self, t: Bounds) -> Bounds:
        """sup of st − ln E exp(sX) over s, which is 0 at s = 0."""
        return NOT_NEGATIVE

    def moment(self, p: Bounds) -> Bounds:
        """E|X|^p, for p > 0."""
        return best(lambda: self._moment(p), lambda: self._by_jensen(p), lambda: NOT_NEGATIVE)

    def _by_jensen(self, p: Bounds) -> Bounds:
        if p.is_above(2, strictly=False):
            square = self.variance() + self.mean() ** 2
            return square if p.fixed == 2 else at_least(square ** (p / 2))
        return at_least(abs(self.mean()) ** p) if p.is_above(1, strictly=False) else ANYTHING

    def lp_norm(self, p: Bounds) -> Bounds:
        return self.moment(p) ** (1 / p)

    def psi(self, alpha: Bounds) -> Bounds:
        """By Jensen's inequality, 2 ≥ exp E|X/t|^α at the norm t."""
        return best(
            lambda: self._psi(alpha),
            lambda: at_least((self.moment(alpha) / LOG_TWO) ** (1 / alpha)),
            lambda: NOT_NEGATIVE,
        )

    def mgf(self, s: Bounds) -> Bounds:
        return best(lambda: self._mgf(s), lambda: at_least((s * self.mean()).exp()))

    def chance(self, relation: str, t: Bounds) -> Bounds:
        """P(X relation t), for one of < <= > >=."""
        return best(
            lambda: self._chance(relation, t),
            lambda: self._by_chebyshev(relation, t),
            lambda: ANY_CHANCE,
        )

    def _by_chebyshev(self, relation: str, t: Bounds) -> Bounds:
        gap = t - self.mean() if ">" in relation else self.mean() - t
        far_side = at_most(self.variance() / gap**2)
        return far_side if gap.is_above(0) else 1 - far_side if gap.is_below(0) else ANYTHING


@dataclass(frozen=True, eq=False)
class Affine(MovingLaw):
    """scale·inner + shift. Make it with `affine`."""

    inner: MovingLaw
    scale: Bounds
    shift: Bounds

    def mean(self) -> Bounds:
        return self.scale * self.inner.mean() + self.shift

    def variance(self) -> Bounds:
        return self.scale**2 * self.inner.variance()

    def _moment(self, p: Bounds) -> Bounds:
        if self.shift.fixed == 0:
            return abs(self.scale) ** p * self.inner.moment(p)
        return self._by_triangle(p, self.inner.lp_norm(p), abs(self.shift)) ** p

    def _psi(self, alpha: Bounds) -> Bounds:
        if self.shift.fixed == 0:
            return abs(self.scale) * self.inner.psi(alpha)
        of_shift = abs(self.shift) / LOG_TWO ** (1 / alpha)
        return self._by_triangle(alpha, self.inner.psi(alpha), of_shift)

    def _by_triangle(self, order: Bounds, of_inner: Bounds, of_shift: Bounds) -> Bounds:
        if not order.is_above(1, strictly=False):  # below 1 it is no norm
            return NOT_NEGATIVE
        scaled = abs(self.scale) * of_inner
        return Bounds(abs(scaled - of_shift).low, (scaled + of_shift).high)

    def _mgf(self, s: Bounds) -> Bounds:
        return (s * self.shift).exp() * self.inner.mgf(s * self.scale)

    def _chance(self, relation: str, t: Bounds) -> Bounds:
        level = (t - self.shift) / self.scale  # which shows that the scale has a sign
        return self.inner.chance(relation if self.scale.is_above(0) else MIRRORED[relation], level)

    def rate(self, t: Bounds) -> Bounds:
        return self.inner.rate((t - self.shift) / self.scale)


def affine(law: MovingLaw, scale: Bounds | int, shift: Bounds | int = 0) -> Affine:
    if isinstance(law, Affine):
        return Affine(law.inner, law.scale * scale, law.shift * scale + shift)
    return Affine(law, Bounds.of(scale), Bounds.of(shift))


@dataclass(frozen=True, eq=False)
class Power(MovingLaw):
    """|inner|^beta, for beta > 0."""

    inner: MovingLaw
    beta: Bounds

    def mean(self) -> Bounds:
        return self.inner.moment(self.beta)

    def variance(self) -> Bounds:
        return NOT_NEGATIVE.meet(self.inner.moment(2 * self.beta) - self.mean() ** 2)

    def _moment(self, p: Bounds) -> Bounds:
        return self.inner.moment(p * self.beta)

    def _psi(self, alpha: Bounds) -> Bounds:
        return self.inner.psi(alpha * self.beta) ** self.beta

    def _chance(self, relation: str, t: Bounds) -> Bounds:
        if "<" in relation:
            return 1 - self.chance(OPPOSITE[relation], t)
        if not t.is_above(0):
            return Bounds.of(1) if t.is_below(0) else ANYTHING
        root = t ** (1 / self.beta)
        return self.inner.chance(relation, root) + self.inner.chance(MIRRORED[relation], -root)


@dataclass(frozen=True, eq=False)
class Exponentiated(MovingLaw):
    """exp(inner)."""

    inner: MovingLaw

    def mean(self) -> Bounds:
        return self.inner.mgf(Bounds.of(1))

    def _moment(self, p: Bounds) -> Bounds:
        return self.inner.mgf(p)

    def _chance(self, relation: str, t: Bounds) -> Bounds:
        return self.inner.chance(relation, t.log())


@dataclass(frozen=True, eq=False)
class Copies(MovingLaw):
    """The sum of `count` independent copies of `one`."""

    one: MovingLaw
    count: Bounds

    def mean(self) -> Bounds:
        return self.count * self.one.mean()

    def variance(self) -> Bounds:
        return self.count * self.one.variance()

    def _mgf(self, s: Bounds) -> Bounds:
        return self.one.mgf(s) ** self.count

    def _chance(self, relation: str, t: Bounds) -> Bounds:
        """The sum passes t if every term passes its share."""
        each = self.one.chance(relation, t / self.count)
        return self.one.chance(relation, t) if self.count.fixed == 1 else at_least(each**self.count)

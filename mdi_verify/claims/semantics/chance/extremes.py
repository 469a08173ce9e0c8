"""The laws of maxima and of products of independent variables."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics.analysis.integrals import definite
from mdi_verify.claims.semantics.chance.densities import distribution_function
from mdi_verify.claims.semantics.chance.enumeration import ascending
from mdi_verify.claims.semantics.formulas import Free
from mdi_verify.claims.semantics.work import spend
from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import INFINITY, Enclosure, between, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.working import cached
from mdi_verify.probability import FiniteLaw, Law
from mdi_verify.probability.continuous.base import ContinuousLaw
from mdi_verify.probability.derived.powers import AbsolutePower
from mdi_verify.probability.derived.transformed import Affine
from mdi_verify.probability.discrete.integer_laws import IntegerLaw
from mdi_verify.probability.law import Floats, Size

Parts = Sequence[tuple[Law, int]]
"""Laws, each with a number of independent copies."""

_MOST_SAMPLED = 10**7
_TAIL_BITS = 50
_HIGHEST_TRIED = 400


def extreme(parts: Parts, largest: bool) -> Law:
    """The law of the maximum or of the minimum."""
    if not largest:
        return -extreme([(-law, copies) for law, copies in parts], True)
    if all(isinstance(law, FiniteLaw) for law, _ in parts):
        values = ascending([value for law, _ in parts for value in law.as_finite().values])
        below = [fm.product(_at_most(law, x) ** copies for law, copies in parts) for x in values]
        steps = zip([fm.ZERO, *below], below, strict=False)
        return FiniteLaw(values, [fn.maximum(after - before, 0) for before, after in steps])
    first = parts[0][0]
    if all(law == first for law, _ in parts):
        parts = [(first, sum(copies for _, copies in parts))]
        # Laws that differ only in place and scale share their integrals.
        if isinstance(first, Affine) and (
            first.scale > 0 or getattr(first.inner, "symmetric", False)
        ):
            return Maximum(((first.inner, parts[0][1]),)) * abs(first.scale) + first.shift
    return Maximum(tuple(parts))


def _at_most(law: Law, x: Enclosure) -> Enclosure:
    return law.expectation(lambda value: int(value is x or value <= x))


def _draws(law: Law, copies: int, generator: np.random.Generator, size: Size) -> Floats:
    if copies * np.prod(size) > _MOST_SAMPLED:
        raise OutOfReach(f"{copies} copies are too costly to sample")
    return law.sample(generator, (copies, *np.atleast_1d(size)))


class Maximum(Law):
    def __init__(self, parts: tuple[tuple[Law, int], ...]) -> None:
        self.parts = parts

    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        each = [_draws(law, copies, generator, size).max(axis=0) for law, copies in self.parts]
        return np.asarray(np.max(each, axis=0))

    def support(self) -> tuple[Enclosure, Enclosure]:
        lows, highs = zip(*(law.support() for law, _ in self.parts), strict=True)
        return fn.maximum(*lows), fn.maximum(*highs)

    def _probability(self, relation: str, t: Enclosure) -> Enclosure:
        if relation in ("==", "!="):
            if all(law.probability("==", t) == 0 for law, _ in self.parts):
                return enclose(int(relation == "!="))
            equal = self._probability("<=", t) - self._probability("<", t)
            return equal if relation == "==" else 1 - equal
        if "<" in relation:
            return fm.product(law.probability(relation, t) ** n for law, n in self.parts)
        tails = [(law.probability(relation, t), copies) for law, copies in self.parts]
        if all(p.is_exact for p, _ in tails) or not all(compare(p, "<", "1/2") for p, _ in tails):
            return 1 - fm.product((1 - tail) ** copies for tail, copies in tails)
        return -fn.expm1(fm.total(copies * fn.log1p(-tail) for tail, copies in tails))

    def mean(self) -> Enclosure:
        return self.raw_moment(1)

    def _raw_moment(self, k: int) -> Enclosure:
        if k == 0:
            return fm.ONE
        above, below = (_side_moment(self.parts, enclose(k), sign) for sign in (1, -1))
        return above + (-1) ** k * below

    def _moment(self, p: Enclosure) -> Enclosure:
        return _side_moment(self.parts, p, 1) + _side_moment(self.parts, p, -1)

    def _mgf(self, s: Enclosure) -> Enclosure:
        images = [((law * s).exp(), copies) for law, copies in self.parts]
        if not s > 0:
            raise self._unknown("moment generating function")
        return _side_moment(tuple(images), fm.ONE, 1)

    def __repr__(self) -> str:
        return "a maximum of independent variables"


@cached
def _side_moment(parts: tuple[tuple[Law, int], ...], p: Enclosure, sign: int) -> Enclosure:
    """E max(±M, 0)^p = ∫ p·t^(p−1)·P(±M > t) dt."""
    law = Maximum(parts)
    end = law.support()[1] if sign > 0 else -law.support()[0]
    if compare(end, "<=", 0):
        return fm.ZERO
    if sign > 0 and any(_is_one_sided(part) and part.moment(p).is_infinite for part, _ in parts):
        return INFINITY
    rest = fm.ZERO
    if not end.is_finite:
        end, rest = _cut_off(law, p, sign)
    if all(_is_on_the_integers(part) for part, _ in parts):
        spend(200 * (last := int(fn.ceiling(end).upper)))
        steps = ((enclose(k + 1) ** p - enclose(k) ** p, sign * k) for k in range(last))
        tails = (step * law.probability(">" if sign > 0 else "<", k) for step, k in steps)
        return fm.total(tails) + between(0, rest)
    t = Free(low=fm.ZERO, high=end)
    below = fm.product(distribution_function(part, t.atom * sign) ** n for part, n in parts)
    weight = p * t.atom ** (p - 1) if p != 1 else fm.ONE
    return definite(weight * (1 - below if sign > 0 else below), t) + between(0, rest)


def _is_on_the_integers(law: Law) -> bool:
    if isinstance(law, Affine):
        return None not in map(fm.whole, (law.scale, law.shift)) and _is_on_the_integers(law.inner)
    return isinstance(law, IntegerLaw)


def _is_one_sided(law: Law) -> bool:
    """Whether a moment can be infinite only through the right tail, or through both."""
    symmetric = isinstance(law, ContinuousLaw) and law.symmetric
    return symmetric or isinstance(law, AbsolutePower) or law.support()[0].is_finite


def _cut_off(law: Maximum, p: Enclosure, sign: int) -> tuple[Enclosure, Enclosure]:
    """A T, and a bound on E[|M|^p; ±M > T] from Hölder's inequality and a higher moment."""
    for order in (enclose(2), enclose("9/8")):
        moment = fm.total(copies * part.moment(order * p) for part, copies in law.parts)
        if moment.is_finite:
            break
    else:
        raise OutOfReach("the tail of a maximum is too heavy")
    size = fn.maximum(*(part.moment(p) for part, _ in law.parts))
    end = (size ** (1 / p)).upper
    for _ in range(_HIGHEST_TRIED):
        end = (2 * end).upper
        beyond = law.probability(">" if sign > 0 else "<", sign * end)
        rest = moment ** (1 / order) * beyond.upper ** (1 - 1 / order)
        if compare(rest, "<", size / 2**_TAIL_BITS):
            return end, rest
    raise OutOfReach("the tail of a maximum is too heavy")


class Product(Law):
    """Of independent copies. Only its moments are known."""

    def __init__(self, factor: Law, copies: int) -> None:
        self.factor, self.copies = factor, copies

    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        return np.asarray(_draws(self.factor, self.copies, generator, size).prod(axis=0))

    def support(self) -> tuple[Enclosure, Enclosure]:
        low, high = self.factor.support()
        top = fn.maximum(-low, high) ** self.copies
        return low**self.copies if compare(low, ">=", 0) else -top, top

    def mean(self) -> Enclosure:
        return self.raw_moment(1)

    def _raw_moment(self, k: int) -> Enclosure:
        moment = self.factor.raw_moment(k)
        if not moment.is_finite and k % 2 and not compare(self.support()[0], ">=", 0):
            raise self._unknown("moments")
        return moment**self.copies

    def _moment(self, p: Enclosure) -> Enclosure:
        return self.factor.moment(p) ** self.copies

    def __repr__(self) -> str:
        return "a product of independent variables"

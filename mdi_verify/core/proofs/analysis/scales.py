"""Rates of growth as X → ∞: products of powers of X and of ln X, and exponentials of such."""

from __future__ import annotations

from typing import NamedTuple

from flint import arb

from mdi_verify.core.proofs.budget import Inapplicable, Undecided, spend
from mdi_verify.core.proofs.symbolic import intervals
from mdi_verify.core.proofs.symbolic.intervals import NOT_NEGATIVE, UNIT, Interval, point
from mdi_verify.core.proofs.symbolic.regions import Region
from mdi_verify.core.proofs.symbolic.signs import NEGATIVE, NIL, POSITIVE
from mdi_verify.core.proofs.symbolic.terms import ONE, ZERO, Operand, Term


class Scale(NamedTuple):
    """X^power · (ln X)^logs · Π exp(c·s), for pairs (s, c) whose s outgrows ln X."""

    power: Term = ZERO
    logs: Term = ZERO
    exponentials: tuple[tuple[Scale, Term], ...] = ()

    def times(self, other: Scale) -> Scale:
        spend(3)
        weights = dict(self.exponentials)
        for scale, weight in other.exponentials:
            weights[scale] = _sum(weights.get(scale, ZERO), weight)
        pairs = sorted(((s, w) for s, w in weights.items() if w), key=repr) if weights else ()
        return Scale(_sum(self.power, other.power), _sum(self.logs, other.logs), tuple(pairs))

    def raised(self, exponent: Operand) -> Scale:
        pairs = tuple((scale, weight * exponent) for scale, weight in self.exponentials)
        return Scale().times(Scale(self.power * exponent, self.logs * exponent, pairs))

    def over(self, other: Scale) -> Scale:
        return self.times(other.raised(-1))


def _sum(left: Term, right: Term) -> Term:
    return left + right if left and right else left or right


CONSTANT, LINEAR, LOGARITHMIC = Scale(), Scale(power=ONE), Scale(logs=ONE)


class Growth:
    """Compares scales for parameters in `region`, and bounds them for X ≥ `start` ≥ e."""

    def __init__(self, region: Region, start: arb) -> None:
        if not start > arb.const_e():
            raise Inapplicable("the neighbourhood is too wide")
        self._region, self._log_start = region, start.log().lower()
        self._sizes: dict[Scale, Interval] = {CONSTANT: point(1)}
        self._orders: dict[tuple[Scale, Scale], int] = {}

    def compare(self, left: Scale, right: Scale) -> int:
        """1 if left/right → ∞, −1 if it tends to 0, and 0 if they are the same scale."""
        spend(3)
        if (left, right) not in self._orders:
            self._orders[left, right] = 0 if left == right else self._trend(left.over(right))
        return self._orders[left, right]

    def _trend(self, scale: Scale) -> int:
        weight = self._fastest(scale)[1] if scale.exponentials else scale.power or scale.logs
        signs = self._region.signs(weight)
        if signs not in (NEGATIVE, POSITIVE):
            raise Inapplicable("two scales coincide") if signs == NIL else Undecided(weight)
        return 1 if signs == POSITIVE else -1

    def _fastest(self, scale: Scale) -> tuple[Scale, Term]:
        fastest, *others = scale.exponentials
        for other in others:
            fastest = other if self.compare(other[0], fastest[0]) > 0 else fastest
        return fastest

    def size(self, scale: Scale) -> Interval:
        """Holds the values of `scale`."""
        if scale not in self._sizes:
            spend(30)
            self._sizes[scale] = Interval(arb(0), intervals.exp(self._logarithm(scale)).high)
        return self._sizes[scale]

    def _logarithm(self, scale: Scale) -> Interval:
        """An interval whose top is at least the logarithm of `scale`."""
        of = self._region.ranges.of
        if not scale.exponentials:
            # With L = ln X ≥ 1, a·L + b·ln L falls once L is past b/|a|.
            a, b, start = of(scale.power).high, of(scale.logs).high, self._log_start
            if a <= 0 and a * start + b <= 0:
                return point(a * start + b * start.log())
            return point(b * (b / -a).log() - b) if a < 0 < b else NOT_NEGATIVE
        fastest, weight = self._fastest(scale)
        share = of(weight)
        for other, weight in scale.exponentials:
            if other != fastest:
                share += of(weight) * self.size(other.over(fastest))
        # 0 ≤ ln L ≤ L
        share += (of(scale.power) + of(scale.logs) * UNIT) * self.size(LOGARITHMIC.over(fastest))
        return share * self.size(fastest.raised(-1)).inverse()

"""Arithmetic on asymptotic series that have exact coefficients and a rigorous remainder."""

import functools
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from mdi_verify.core.proofs.analysis.scales import CONSTANT, Growth, Scale
from mdi_verify.core.proofs.symbolic.intervals import Interval, point
from mdi_verify.core.proofs.symbolic.polynomials import cancelled
from mdi_verify.core.proofs.symbolic.regions import Region
from mdi_verify.core.proofs.symbolic.terms import Operand, Term, as_term

Remainder: TypeAlias = tuple[Scale, Interval]


class Series(NamedTuple):
    """Σ coefficient·scale, the largest scale first, plus R·scale for a still smaller scale.

    R is a function of X that stays bounded as X → ∞, whatever the parameters; and it lies in the
    remainder's interval, which may be unbounded, from the start onward.
    """

    exact: tuple[tuple[Scale, Term], ...] = ()
    remainder: Remainder | None = None

    @property
    def leading_scale(self) -> Scale | None:
        return self.exact[0][0] if self.exact else self.remainder[0] if self.remainder else None


def constant(value: Operand, scale: Scale = CONSTANT) -> Series:
    return Series(((scale, as_term(value)),) if value else ())


class Arithmetic:
    """Keeps at most `order` exact terms."""

    def __init__(self, region: Region, growth: Growth, order: int) -> None:
        self.region, self.growth, self.order = region, growth, order
        self._rank = functools.cmp_to_key(growth.compare)

    def gathered(
        self, exact: Iterable[tuple[Scale, Term]], remainders: Iterable[Remainder | None] = ()
    ) -> Series:
        sums: dict[Scale, Term] = {}
        for scale, coefficient in exact:
            sums[scale] = sums[scale] + coefficient if scale in sums else coefficient
        terms = [(scale, value) for scale, c in sums.items() if (value := cancelled(c))]
        terms.sort(key=lambda term: self._rank(term[0]), reverse=True)
        loose = [remainder for remainder in remainders if remainder]
        kept = [
            term
            for term in terms[: self.order]
            if all(self.growth.compare(term[0], scale) > 0 for scale, _ in loose)
        ]
        loose += [(scale, self.region.ranges.of(c)) for scale, c in terms[len(kept) :]]
        return Series(tuple(kept), self._merged(loose))

    def _merged(self, remainders: Sequence[Remainder]) -> Remainder | None:
        if len(remainders) <= 1:
            return remainders[0] if remainders else None
        largest = max((scale for scale, _ in remainders), key=self._rank)
        per_largest = largest.raised(-1)
        shares = (values * self.growth.size(s.times(per_largest)) for s, values in remainders)
        return largest, sum(shares, point(0))

    def envelope(self, series: Series) -> Remainder | None:
        """The whole series as one remainder; None if it is zero."""
        loose = [(scale, self.region.ranges.of(c)) for scale, c in series.exact]
        return self._merged(loose + ([series.remainder] if series.remainder else []))

    def values(self, series: Series) -> Interval:
        envelope = self.envelope(series)
        return envelope[1] * self.growth.size(envelope[0]) if envelope else point(0)

    def add(self, *summands: Series) -> Series:
        return self.gathered(
            (term for series in summands for term in series.exact), (s.remainder for s in summands)
        )

    def multiply(self, left: Series, right: Series) -> Series:
        remainders = [
            (first[0].times(second[0]), first[1] * second[1])
            for first, other in ((left.remainder, right), (right.remainder, Series(left.exact)))
            if first and (second := self.envelope(other))
        ]
        exact = ((s.times(t), c * d) for s, c in left.exact for t, d in right.exact)
        return self.gathered(exact, remainders)

    def scaled(self, series: Series, factor: Operand, scale: Scale = CONSTANT) -> Series:
        return self.multiply(constant(factor, scale), series)

    def polynomial(self, coefficients: Sequence[Operand], last: Interval, at: Series) -> Series:
        """Σ cₖ·atᵏ, with one more coefficient that is only known to lie in `last`."""
        result = Series((), (CONSTANT, last))
        for coefficient in reversed(coefficients):
            result = self.add(constant(coefficient), self.multiply(result, at))
        return result

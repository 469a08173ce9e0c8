"""The mean of a function of one named variable, by quadrature or summation."""

from __future__ import annotations

from mdi_verify.claims.semantics import structure as st
from mdi_verify.claims.semantics.analysis.integrals import NoLimit, definite
from mdi_verify.claims.semantics.analysis.tails import growth_bound
from mdi_verify.claims.semantics.chance.densities import density, is_continuous
from mdi_verify.claims.semantics.chance.lattice import WindowedSum
from mdi_verify.claims.semantics.chance.means import (
    NoMean,
)
from mdi_verify.claims.semantics.chance.ranges import hull
from mdi_verify.claims.semantics.formulas import Free, Value
from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import Enclosure
from mdi_verify.probability import Law
from mdi_verify.probability.discrete.binomial import Binomial

_WIDEST_COUNT = 300


def mean_over(value: Value, x: Free, law: Law) -> Enclosure:
    """`x` stands for the variable."""
    if not is_continuous(law):
        return _summed(value, x, law)
    try:
        return definite(value * density(law, x.atom), x)
    except NoLimit as reason:
        raise NoMean(str(reason)) from None


def _summed(value: Value, x: Free, law: Law) -> Enclosure:
    def at(point: Enclosure) -> Enclosure:
        return st.substituted(value, {x: point})

    if isinstance(law, Binomial):
        law = WindowedSum((0, 1), (law.failure, law.success), law.largest)
    if isinstance(law, WindowedSum):
        if not (bounds := hull(value)).is_finite:
            raise OutOfReach("a function of a count is not shown to be bounded")
        return law.mean_of(at, bounds)
    if law.variance() > _WIDEST_COUNT**2:
        raise OutOfReach("a count has too many likely values")
    return law.expectation(at, None if x.high.is_finite else growth_bound(value, x))

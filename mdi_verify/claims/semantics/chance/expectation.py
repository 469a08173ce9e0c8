"""The expectation of a formula, by the first of several exact methods that applies.

Free indices are not averaged over, so the expectation of a formula in them is such a formula.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics import structure as st
from mdi_verify.claims.semantics.algebra import (
    factors_of,
    independent_terms,
    linear,
    plain_power,
    polynomial,
)
from mdi_verify.claims.semantics.chance import events
from mdi_verify.claims.semantics.chance.densities import is_continuous
from mdi_verify.claims.semantics.chance.enumeration import listed_mean, outcomes_of, size_of
from mdi_verify.claims.semantics.chance.laws import chained, explicit_law
from mdi_verify.claims.semantics.chance.means import (
    NoMean,
    is_finite_mean,
    mean_of_product,
    mean_of_sum,
    sum_of_means,
)
from mdi_verify.claims.semantics.chance.named import realised
from mdi_verify.claims.semantics.chance.one_variable import mean_over
from mdi_verify.claims.semantics.chance.ranges import hull
from mdi_verify.claims.semantics.chance.simulation import draws_of
from mdi_verify.claims.semantics.formulas import Drawn, Formula, Free, Table, Value
from mdi_verify.claims.semantics.work import first_within_reach, spend
from mdi_verify.errors import OutOfReach, Undefined
from mdi_verify.numbers import INFINITY, Enclosure
from mdi_verify.numbers import functions as fn
from mdi_verify.probability import FiniteLaw, Law
from mdi_verify.probability.continuous.families import GAUSSIAN
from mdi_verify.probability.discrete.integer_laws import IntegerLaw
from mdi_verify.probability.law import Floats, Size

_ALWAYS_LISTED = 64
_MOST_CONDITIONS = 3000
_HIGHEST_DEGREE = 64


def expectation(value: Value, multiply_out: bool = True) -> Value:
    found = [source for source in st.sources(value) if type(source) is not Free]
    if not found:
        return value
    if type(value) is Table:
        return listed_mean(value)
    spend(10)
    is_small = len(found) <= 6 and math.prod(map(size_of, found)) <= _ALWAYS_LISTED
    return first_within_reach(
        lambda: listed_mean(value) if is_small else None,
        lambda: _by_linearity(value),
        lambda: _by_independence(value),
        lambda: _of_an_event(value) if events.is_event(value) else None,
        lambda: _of_a_power_of_a_sum(value),
        lambda: _multiplied_out(value) if multiply_out else None,
        lambda: _from_the_law(value),
        lambda: None if is_small else listed_mean(value),
        lambda: _through_a_sum(value),
        lambda: _by_conditioning(value),
        lambda: _of_a_distance(value),
        lambda: _by_integration(value),
    )


def variance(value: Value) -> Value:
    return fm.total(map(_variance, independent_terms(value)[1] if _is_plain(value) else [value]))


def _is_plain(value: Value) -> bool:
    """Whether it is finite, and its sources are independent and all random."""
    found = st.sources(value)
    plain = st.are_separate(found) and not any(type(source) is Free for source in found)
    return plain and linear(value)[0].is_finite


def _variance(value: Value) -> Value:
    mean = expectation(value)
    if not isinstance(mean, Formula) and not mean.is_finite:
        if mean.is_infinite:
            raise NoMean("a variance needs a finite mean")
        raise OutOfReach("a mean may be infinite")
    leaves = linear(value)[1]
    if (
        leaves
        and all(leaf.name == "count" or type(leaf) is fm.Atom for leaf in leaves)
        and _is_plain(value)
    ):
        return explicit_law(value).variance()
    spread = expectation(fm.power(value - mean, 2))
    return spread if isinstance(spread, Formula) else fn.maximum(spread, 0)


def law_of(value: Value) -> Law:
    """Its explicit law or, failing that, one that answers each question by an expectation."""
    st.random_sources(value)
    if any(type(source) is Free for source in st.sources(value)):
        raise OutOfReach("a law depends on an index that has no value")
    return first_within_reach(lambda: explicit_law(value, _stand_in), lambda: _stand_in(value))


def _stand_in(value: Value) -> Law:
    constant, factors = linear(value)
    if len(factors) == 1 and events.is_event(event := next(iter(factors))):
        chance = fn.clamp(expectation(event), 0, 1)
        return FiniteLaw([constant, constant + factors[event]], [1 - chance, chance])
    return Implicit(value)


class Implicit(Law):
    def __init__(self, value: Value) -> None:
        self.value = value

    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        return draws_of(self.value, generator, int(np.prod(size))).reshape(size)

    def support(self) -> tuple[Enclosure, Enclosure]:
        bounds = hull(self.value)
        return bounds.lower, bounds.upper

    def mean(self) -> Enclosure:
        return expectation(self.value)

    def _raw_moment(self, k: int) -> Enclosure:
        return expectation(self.value**k) if k else fm.ONE

    def _moment(self, p: Enclosure) -> Enclosure:
        return expectation(abs(self.value) ** p)

    def _mgf(self, s: Enclosure) -> Enclosure:
        return expectation(fm.call("exp", s * self.value))

    def _probability(self, relation: str, t: Enclosure) -> Enclosure:
        return expectation(fm.comparison(self.value, relation, t))

    def __repr__(self) -> str:
        return "a function of random variables"


def _by_linearity(value: Formula) -> Value:
    constant, factors = linear(value)
    if value in factors:
        return None
    terms = [lambda x=leaf, c=factor: c * expectation(x) for leaf, factor in factors.items()]
    return mean_of_sum([lambda: constant, *terms])


def _by_independence(value: Formula) -> Value:
    st.random_sources(value)
    if value.name not in ("multiply", "divide", "exp", "power", "abs"):
        return None
    factors = [factor for factor in factors_of(value) if not fm.is_number(factor, 1)]
    groups = [fm.product(factors[i] for i in group) for group in st.components(factors)]
    if len(groups) == 1:
        is_rewritten = value.name == "power" and groups[0].name == "exp"
        return expectation(groups[0]) if is_rewritten else None
    try:
        return mean_of_product([expectation(group) for group in groups], groups)
    except NoMean:
        raise OutOfReach("a product has a factor with no mean") from None


def _of_an_event(event: Formula) -> Value:
    st.random_sources(event)
    if (split := events.distributed(event)) is not event:
        return expectation(split)
    if event.name in ("and", "or"):
        parts = chained(event)
        if any(isinstance(part, Undefined) for part in parts):
            return None
        groups = [[parts[i] for i in group] for group in st.components(parts)]
        if len(groups) > 1:
            chance = fm.ONE if event.name == "and" else fm.ZERO
            for group in groups:
                other = expectation(fm.connected(event.name, group))
                chance = chance * other if event.name == "and" else chance + other * (1 - chance)
            return chance
    if all(isinstance(source, fm.Finite) for source in st.sources(event)):
        return None
    return first_within_reach(
        lambda: events.of_a_comparison(event, _stand_in), lambda: events.through_one_variable(event)
    )


def _from_the_law(value: Formula) -> Value:
    name, args = value.name, value.args
    if name == "count":
        source = args[0].source
        return source.weights[source.counts.index(value)] * source.trials
    if name == "exp" and (found := _gaussian_exponent(args[0])) is not None:
        return fm.call("exp", found**2 / 2)
    if all(isinstance(source, fm.Finite) for source in st.sources(value)):
        return None
    base, degree = _as_a_power(value)
    law = explicit_law(base, _stand_in)
    try:
        return law.mean() if degree == 1 else law.raw_moment(degree)
    except Undefined as reason:
        if type(base) is fm.Atom:
            raise NoMean(str(reason)) from None
        raise OutOfReach(str(reason)) from None


def _as_a_power(value: Formula) -> tuple[Value, int]:
    if value.name == "power" and isinstance(value.args[1], Enclosure):
        base, exponent = plain_power(value)
        if (degree := fm.whole(exponent)) is not None and 0 < degree <= _HIGHEST_DEGREE:
            return base, degree
    return value, 1


def _gaussian_exponent(exponent: Value) -> Value:
    """s, if this is s·Z for a standard normal Z and a formula s that is not random."""
    factors = factors_of(exponent)
    random = [factor for factor in factors if st.random_sources(factor)]
    source = getattr(random[0], "source", None) if len(random) == 1 else None
    if isinstance(source, Drawn) and source.law == GAUSSIAN:
        return fm.product(factor for factor in factors if factor is not random[0])
    return None


def _of_a_power_of_a_sum(value: Formula) -> Value:
    """It needs only the moments of the terms, if they are independent."""
    base, degree = _as_a_power(value)
    constant, parts = independent_terms(base) if degree > 1 else (fm.ZERO, [])
    if len(parts) < 2:
        return None
    spend(len(parts) * degree**2)
    moments: list[Value] = [constant**k for k in range(degree + 1)]
    for part in parts:
        try:
            own = [fm.ONE, *(expectation(part**k) for k in range(1, degree + 1))]
        except NoMean:
            raise OutOfReach("a term of a sum lacks a moment") from None
        if not all(map(is_finite_mean, own[:-1])):
            raise OutOfReach("a term of a sum lacks a moment")
        # Only the last can be infinite, so that no two infinite ones meet in a product.
        moments = [
            sum_of_means([math.comb(k, j) * moments[j] * own[k - j] for j in range(k + 1)])
            for k in range(degree + 1)
        ]
    return moments[-1]


def _multiplied_out(value: Formula) -> Value:
    if value.name not in ("multiply", "power"):
        return None
    st.random_sources(value)
    order = {node: place for place, node in enumerate(st.nodes([value]))}
    known: dict[Any, tuple[Value, Value]] = {}

    def mean(monomial: Any) -> Value:
        spend(4 * len(monomial))
        powers = sorted(monomial, key=lambda pair: order.get(pair[0], 0))
        keys = [tuple(powers[i] for i in group) for group in st.components([x for x, _ in powers])]
        for key in (key for key in keys if key not in known):
            part = fm.product(leaf**degree for leaf, degree in key)
            try:
                known[key] = expectation(part, multiply_out=False), part
            except NoMean:
                if len(keys) == 1:
                    raise
                raise OutOfReach("a product has a factor with no mean") from None
        if len(keys) == 1:
            return known[keys[0]][0]
        return mean_of_product([known[key][0] for key in keys], [known[key][1] for key in keys])

    terms = polynomial(value).items()
    return mean_of_sum([lambda m=monomial, c=number: c * mean(m) for monomial, number in terms])


def _through_a_sum(value: Formula) -> Value:
    """A function of a sum whose law is one of the named ones is a function of one variable."""
    for pivot in events.bottlenecks(value):
        if len(linear(pivot)[1]) > 1:
            law = explicit_law(pivot)
            if is_continuous(law) or isinstance(getattr(law, "inner", law), IntegerLaw):
                return expectation(st.substituted(value, {pivot: realised(law, (), ())}))
    return None


def _by_conditioning(value: Formula) -> Value:
    found = st.random_sources(value)
    listable = [source for source in found if size_of(source) < math.inf]
    if not listable or len(listable) == len(st.sources(value)):
        return None
    source = min(listable, key=size_of)
    if math.prod(size_of(s) for s in listable) > _MOST_CONDITIONS:
        return None
    means = [
        weight * expectation(st.substituted(value, {source: outcome}))
        for outcome, weight in outcomes_of(source)
    ]
    if any(m == INFINITY for m in means) and any(m == -INFINITY for m in means):
        raise NoMean("a mean is ∞ − ∞")
    return fm.total(means)


def _of_a_distance(value: Formula) -> Value:
    """|a + b| = 2·max(a, −b) − a + b, and a maximum of independent variables has a known law."""
    if value.name != "abs":
        return None
    constant, parts = independent_terms(value.args[0])
    if len(parts) != 2:
        return None
    a, b = parts[0] + constant, parts[1]
    return expectation(2 * fm.call("max", a, -b) - a + b)


def _by_integration(value: Formula) -> Value:
    found = st.random_sources(value)
    if len(found) < len(st.sources(value)) or len(found) > 2:
        return None
    laws = {source: source.law for source in found if isinstance(source, Drawn)}
    if len(laws) < len(found):
        return None
    source, law = max(laws.items(), key=lambda pair: is_continuous(pair[1]))
    low, high = law.support()
    x = Free(low=low, high=high)
    inner = expectation(st.substituted(value, {source: x.atom}))
    if len(found) == 2:
        return expectation(st.substituted(inner, {x: source.atom}))
    return mean_over(inner, x, law)

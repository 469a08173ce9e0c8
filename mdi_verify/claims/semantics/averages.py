"""The operators that average over outcomes: E, P, Var and their kin."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from mdi_verify.claims.language.operators import Operator
from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics import structure as st
from mdi_verify.claims.semantics.algebra import linear, root
from mdi_verify.claims.semantics.cases.space import flattened
from mdi_verify.claims.semantics.chance.conditioning import conditional_expectation
from mdi_verify.claims.semantics.chance.densities import is_continuous
from mdi_verify.claims.semantics.chance.enumeration import masses
from mdi_verify.claims.semantics.chance.expectation import expectation, law_of, variance
from mdi_verify.claims.semantics.chance.extremes import Maximum
from mdi_verify.claims.semantics.chance.means import NoMean
from mdi_verify.claims.semantics.chance.simulation import simulated_mean
from mdi_verify.claims.semantics.formulas import Formula, Value
from mdi_verify.claims.semantics.linear_algebra.matrices import entrywise
from mdi_verify.claims.semantics.work import allowance, first_within_reach
from mdi_verify.errors import OutOfReach, Undefined
from mdi_verify.numbers import INFINITY, Enclosure, between, compare
from mdi_verify.numbers import functions as fn
from mdi_verify.probability.derived.transformed import Affine
from mdi_verify.probability.summaries.median import median

if TYPE_CHECKING:
    from mdi_verify.claims.semantics.scope import Scope


def average_value(scope: Scope, term: Operator) -> Any:
    def exactly(inner: Scope) -> Any:
        operands = [inner[operand] for operand in term.operands]
        if term.name == "E_given":
            given = flattened(operands[1:])
            return entrywise(lambda value: conditional_expectation(value, given), operands[:1])
        return entrywise(_AVERAGES[term.name], operands)

    try:
        return scope.either_way(exactly)
    except OutOfReach:
        if term.name not in ("E", "P", "Var") or term.shape or term.free_indices:
            raise

    def by_simulation(inner: Scope) -> Enclosure:
        value, memo = inner[term.operands[0]], scope.values.memo
        if term.name != "Var":
            return simulated_mean(value, memo)
        mean = first_within_reach(lambda: expectation(value), lambda: simulated_mean(value, memo))
        if not mean.is_finite:
            raise OutOfReach("a sample does not locate a mean")
        return simulated_mean(fm.power(value - mean, 2), memo)

    with allowance():
        return scope.either_way(by_simulation)


def probability(event: Value) -> Value:
    chance = expectation(event)
    return chance if isinstance(chance, Formula) else fn.clamp(chance, 0, 1)


def _on_an_event(value: Value, event: Value) -> Value:
    if fm.is_number(chance := probability(event), 0):
        raise Undefined("conditioning on an event of probability 0")
    is_event = getattr(value, "name", "") in (*fm.RELATIONS, "and", "or")
    part = fm.connected("and", [event, value]) if is_event else fm.select(event, value, fm.ZERO)
    return expectation(part) / chance


def _covariance(first: Value, second: Value) -> Value:
    if first is second:
        return variance(first)
    means = expectation(first), expectation(second)
    if not all(isinstance(mean, Formula) or mean.is_finite for mean in means):
        raise NoMean("a covariance needs finite means")

    def by_polarising() -> Value:
        whole, *parts = map(variance, (first + second, first, second))
        is_finite = all(isinstance(v, Formula) or v.is_finite for v in (whole, *parts))
        return (whole - parts[0] - parts[1]) / 2 if is_finite else None

    return first_within_reach(
        lambda: expectation((first - means[0]) * (second - means[1])), by_polarising
    )


def _correlation(first: Value, second: Value) -> Value:
    spreads = variance(first), variance(second)
    if any(spread == INFINITY for spread in spreads):
        raise NoMean("a correlation needs finite variances")
    if any(fm.is_number(spread, 0) for spread in spreads):
        raise Undefined("the correlation with a constant")
    return _covariance(first, second) / fm.call("sqrt", spreads[0] * spreads[1])


def positive_order(order: Value) -> Enclosure:
    if isinstance(order, Formula):
        raise OutOfReach("the order of a norm depends on an index that has no value")
    if order <= 0:
        raise Undefined("a norm whose order is not positive")
    return order


def _lp_norm(value: Value, order: Value) -> Value:
    if positive_order(order) != INFINITY:
        return root(expectation(fm.power(abs(value), order)), order)

    def from_the_support() -> Value:
        constant, factors = linear(value)
        if not all(type(leaf) is fm.Atom and is_continuous(law_of(leaf)) for leaf in factors):
            return None
        ends = [
            [factor * end for end in law_of(leaf).support()] for leaf, factor in factors.items()
        ]
        low, high = (
            constant + fm.total(pick(*pair) for pair in ends) for pick in (fn.minimum, fn.maximum)
        )
        return fn.maximum(-low, high)

    st.random_sources(value)
    return first_within_reach(lambda: masses(abs(value))[-1][0], from_the_support)


def _psi(value: Value, order: Value) -> Value:
    return law_of(value).psi(positive_order(order))


def median_ends(value: Value) -> tuple[Enclosure, Enclosure]:
    """The least and the greatest median."""

    def of_atoms(atoms: Sequence[tuple[Enclosure, Enclosure]]) -> tuple[Enclosure, Enclosure]:
        below = fm.ZERO
        for place, (x, weight) in enumerate(atoms):
            if (below := below + weight) * 2 >= 1:
                return x, x if below * 2 > 1 else atoms[place + 1][0]
        raise AssertionError("probabilities sum to 1")

    def of_a_law() -> tuple[Enclosure, Enclosure]:
        law = law_of(value)
        centre = median(law)
        atom = fn.floor(centre.estimate + fm.ONE / 2)
        if atom.is_exact and all(compare(law.probability(side, atom), "<", "1/2") for side in "<>"):
            return atom, atom
        inner = law.inner if isinstance(law, Affine) else law
        parts = [part for part, _ in inner.parts] if isinstance(inner, Maximum) else [law]
        if not all(map(is_continuous, parts)):  # these have no gap, and so one median
            raise OutOfReach("a median may not be the only one")
        return centre, centre

    return first_within_reach(lambda: of_atoms(masses(value)), of_a_law)


def _median(value: Value) -> Value:
    """An enclosure of every median."""
    least, greatest = median_ends(value)
    return least if least is greatest else between(least, greatest)


_AVERAGES: dict[str, Callable[..., Value]] = {
    "E": expectation,
    "E_on": _on_an_event,
    "P": probability,
    "P_on": _on_an_event,
    "Var": variance,
    "Cov": _covariance,
    "Corr": _correlation,
    "median": _median,
    "psi": _psi,
    "Lp": _lp_norm,
}

"""Means by simulation, with finite-sample bounds, where nothing exact is known.

Each draw is an interval of floats, so that rounding decides no event.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np

from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics import structure as st
from mdi_verify.claims.semantics.chance.ranges import hull, lipschitz_constant
from mdi_verify.claims.semantics.formulas import Counts, Drawn, Finite, Formula, Op, Source, Value
from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import Enclosure, between
from mdi_verify.numbers import functions as fn
from mdi_verify.probability import FiniteLaw, Law
from mdi_verify.probability.derived.sums import Sum
from mdi_verify.probability.derived.transformed import Transformed
from mdi_verify.probability.law import Floats
from mdi_verify.probability.numerics.balls import from_float
from mdi_verify.probability.sampling import current_sampling
from mdi_verify.probability.simulation import confidence

Range: TypeAlias = tuple[Any, Any]
"""The least and the greatest value that each draw may have."""

_ROUNDING = 1e-12
_TINY = 1e-300
_MOST_DRAWS = 1_500_000
_FEWEST_TRIALS = 100


def _rounded(low: Any, high: Any) -> Range:
    return low - abs(low) * _ROUNDING - _TINY, high + abs(high) * _ROUNDING + _TINY


def _of_number(value: Enclosure) -> Range:
    # A confidence interval serves too: the bounds then hold wherever it does.
    if not isinstance(value, Enclosure):
        raise OutOfReach("a term cannot be simulated")
    if (whole := fm.whole(value)) is not None and abs(whole) < 2**50:
        return float(whole), float(whole)
    return _rounded(float(value.lower), float(value.upper))


def _span(*values: Any) -> Range:
    return functools.reduce(np.minimum, values), functools.reduce(np.maximum, values)


def _absolute(u: Range) -> Range:
    return np.maximum(np.maximum(u[0], -u[1]), 0), np.maximum(-u[0], u[1])


def _quotient(u: Range, v: Range) -> Range:
    low, high = _span(*(a / b for a in u for b in v))
    apart = (v[0] > 0) | (v[1] < 0)
    return np.where(apart, low, np.nan), np.where(apart, high, np.nan)


def _power(u: Range, p: Range) -> Range:
    is_whole = np.ndim(p[0]) == 0 and p[0] == p[1] >= 0
    base = _absolute(u) if is_whole and p[0] % 2 == 0 else u if is_whole else _not_negative(u)
    return _span(*(np.power(a, b) for a in base for b in p))


def _not_negative(u: Range) -> Range:
    return np.where(u[1] < 0, np.nan, np.maximum(u[0], 0)), u[1]


def _rising(function: Callable[..., Any]) -> Callable[..., Range]:
    def on_ranges(*ranges: Range) -> Range:
        low, high = (
            function(ends[0]) if len(ends) == 1 else functools.reduce(function, ends)
            for ends in zip(*ranges, strict=True)
        )
        return low, high

    return on_ranges


def _wave(function: Callable[..., Any]) -> Callable[..., Range]:
    return lambda u: (function(u[0]) - (u[1] - u[0]), function(u[0]) + (u[1] - u[0]))


def _compared(relation: str, u: Range, v: Range) -> Range:
    below, above = u[1] < v[0], u[0] > v[1]
    apart, sure = below | above, above if ">" in relation else below
    sure = apart if relation == "!=" else sure & (relation != "==")
    unknown = functools.reduce(np.logical_or, map(np.isnan, (*u, *v)))
    return np.where(unknown, np.nan, sure), np.where(unknown, np.nan, sure | ~apart)


def _spectral(node: Op, entries: Sequence[Range], trials: int) -> Range:
    """Each of these moves by no more than the Frobenius norm of a change of the matrix."""
    shape = node.compute.shape  # type: ignore[attr-defined]
    low, high = (
        np.stack([np.broadcast_to(entry[side], trials) for entry in entries], axis=1)
        for side in (0, 1)
    )
    middle = (low + high) / 2
    if not np.isfinite(middle).all():
        raise OutOfReach("a matrix cannot be simulated")
    error = np.linalg.norm(high - low, axis=1) + np.linalg.norm(middle, axis=1) * 1e-10
    matrices = middle.reshape(trials, *shape)
    if node.name == "opnorm":
        value = np.linalg.norm(matrices, 2, axis=(1, 2))
    else:
        value = np.linalg.eigvalsh(matrices)[:, -1 if node.name == "lambda_max" else 0]
    return value - error, value + error


_ROUNDED: dict[str, Callable[..., Range]] = {
    "add": _rising(np.add),
    "subtract": lambda u, v: (u[0] - v[1], u[1] - v[0]),
    "multiply": lambda u, v: _span(*(a * b for a in u for b in v)),
    "divide": _quotient,
    "power": _power,
    "root": lambda u, p: _power(u, _rounded(1 / p[1], 1 / p[0])),
    "sqrt": lambda u: _rising(np.sqrt)(_not_negative(u)),
    "sin": _wave(np.sin),
    "cos": _wave(np.cos),
    "cosh": lambda u: _rising(np.cosh)(_absolute(u)),
    **{name: _rising(getattr(np, name)) for name in ("exp", "log", "tanh", "sinh", "atan")},
}
_EXACT: dict[str, Callable[..., Range]] = {
    "negate": lambda u: (-u[1], -u[0]),
    "abs": _absolute,
    "floor": _rising(np.floor),
    "ceiling": _rising(np.ceil),
    **dict.fromkeys(("max", "or"), _rising(np.maximum)),
    **dict.fromkeys(("min", "and"), _rising(np.minimum)),
    **{relation: functools.partial(_compared, relation) for relation in fm.RELATIONS},
}


def _draws_needed(law: Law) -> int:
    if isinstance(law, Sum):
        return sum(
            1 if isinstance(term, FiniteLaw) else n * _draws_needed(term) for term, n in law.terms
        )
    return _draws_needed(law.inner) if isinstance(law, Transformed) else 1


class Sample:
    """Joint draws of any formulas."""

    def __init__(self, generator: np.random.Generator, trials: int) -> None:
        self.generator, self.trials = generator, trials
        self._done: dict[Any, Any] = {}

    def of(self, value: Value) -> Range:
        with np.errstate(all="ignore"):
            for node in st.nodes([value], lambda node: node not in self._done):
                if node not in self._done:
                    self._done[node] = self._computed(node)
        low, high = (np.broadcast_to(side, self.trials).astype(float) for side in self._at(value))
        if not (np.isfinite(low).all() and np.isfinite(high).all()):
            raise OutOfReach("a simulated value is not finite")
        return low, high

    def _at(self, value: Value) -> Any:
        return self._done[value] if isinstance(value, Formula) else _of_number(value)

    def _outcomes(self, source: Source) -> Any:
        if source not in self._done:
            if isinstance(source, Drawn):
                if _draws_needed(source.law) * self.trials > 4 * _MOST_DRAWS:
                    raise OutOfReach("a term is too large to simulate")
                draws = source.law.sample(self.generator, self.trials)
                # The terms of a sum may cancel, and leave the rounding of the largest.
                error = np.abs(draws).max() * _ROUNDING * isinstance(source.law, Sum)
                self._done[source] = _rounded(draws - error, draws + error)
            elif isinstance(source, Finite) or (
                isinstance(source, Counts) and source.trials < 2**50
            ):
                weights = np.array([float(weight) for weight in source.weights])
                size = getattr(source, "trials", 1)
                counts = self.generator.multinomial(size, weights / weights.sum(), self.trials)
                self._done[source] = (
                    counts.T if isinstance(source, Counts) else counts.argmax(axis=1)
                )
            else:
                raise OutOfReach("a term cannot be simulated")
        return self._done[source]

    def _computed(self, node: Any) -> Any:
        if type(node) is fm.Table:
            return tuple(
                np.array(list(map(_of_number, node.values)))[self._outcomes(node.source)].T
            )
        if type(node) is fm.Atom:
            return self._outcomes(node.source)
        arguments = [self._at(arg) for arg in node.args]
        if node.name == "count":
            return (node.compute(arguments[0]).astype(float),) * 2
        if node.name == "opnorm" or (node.name.startswith("lambda_") and node.compute.is_symmetric):
            return _spectral(node, arguments, self.trials)
        if node.name in _ROUNDED:
            return _rounded(*_ROUNDED[node.name](*arguments))
        if node.name not in _EXACT:
            raise OutOfReach("a term cannot be simulated")
        return _EXACT[node.name](*arguments)


def draws_of(value: Value, generator: np.random.Generator, trials: int) -> Floats:
    st.random_sources(value)
    low, high = Sample(generator, trials).of(value)
    if (high - low > _ROUNDING * 1000 * np.abs(high).max() + 1e10 * _TINY).any():
        raise OutOfReach("rounding leaves a simulated value in doubt")
    return (low + high) / 2


def simulated_mean(value: Value, memo: dict[Any, Any]) -> Enclosure:
    """`memo` keeps the sample, so that a case is drawn once for all values of a constant."""
    sampling, found = current_sampling(), st.random_sources(value)
    affordable = _MOST_DRAWS // (len(found) + len(st.nodes([value])) // 2 + 1)
    if affordable < _FEWEST_TRIALS:
        raise OutOfReach("a term is too large to simulate")
    is_event = getattr(value, "name", "") in (*fm.RELATIONS, "and", "or")
    bounds, steepness = between(0, 1) if is_event else hull(value), lipschitz_constant(value)
    if not (bounds.lower.is_finite or bounds.upper.is_finite or steepness.is_finite):
        raise OutOfReach("a sample says nothing of a mean that is unbounded on both sides")
    trials = min(sampling.trials, 1 << affordable.bit_length() - 1)
    if ("sample", trials) not in memo:
        memo["sample", trials] = Sample(sampling.new_generator(), trials)
    low, high = memo["sample", trials].of(value)
    level = sampling.next_level()
    least, most = bounds.lower, bounds.upper
    if is_event:
        least = from_float(confidence.clopper_pearson(int(low.sum()), trials, level)[0])
        most = from_float(confidence.clopper_pearson(int(high.sum()), trials, level)[1])
    elif steepness.is_finite:
        # The average is a Lipschitz function of all the normal draws, and so concentrates.
        radius = steepness * from_float(math.sqrt(2 * math.log(2 / level) / trials) * (1 + 1e-9))
        slack = float(np.abs([low, high]).max()) * 1e-9
        least = fn.maximum(least, from_float(float(low.mean()) - slack) - radius)
        most = fn.minimum(most, from_float(float(high.mean()) + slack) + radius)
    else:
        least, most = _at_least(low, least, level / 2), -_at_least(-high, -most, level / 2)
    least, most = fn.minimum(least, most).lower, fn.maximum(least, most).upper
    guess = fn.clamp(from_float(float((low + high).mean() / 2)), least, most)
    return between(least, most, estimate=guess, statistical=True)


def _at_least(draws: Floats, floor: Enclosure, level: float) -> Enclosure:
    if not floor.is_finite or not math.isfinite(highest_floor := _of_number(floor)[1]):
        return floor
    excess = np.maximum((draws - highest_floor) * (1 - _ROUNDING), 0)
    return floor + from_float(confidence.mean_lower_bound(excess, level))

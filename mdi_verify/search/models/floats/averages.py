"""Expectations, probabilities and the other summaries of a law."""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from mdi_verify.claims import propositions as pr
from mdi_verify.claims.expressions import Expression, walk
from mdi_verify.claims.language.indices import ForEach, Reduction
from mdi_verify.search.models.floats import reductions
from mdi_verify.search.models.floats.functions import (
    Values,
    divide,
    floats,
    in_floats,
    is_close,
    is_exact,
    power,
    sqrt,
)
from mdi_verify.search.models.floats.laws import SIDE
from mdi_verify.search.models.floats.scope import OUTCOME, Scope, padded
from mdi_verify.search.models.floats.spaces import OnLine, space, weighted

_MOST_CROSSINGS = 4


class VarianceProxy(Expression):
    """The least variance proxy of its operand, so that a hypothesis on it is a comparison."""

    is_random = False

    def __init__(self, term: Expression) -> None:
        self.operands = (term,)


def mean(values: Values, weights: Values) -> Values:
    weights = padded(weights, values.ndim)
    terms = values * weights
    if is_exact(terms):
        return terms.sum(OUTCOME, keepdims=True)
    total = terms.sum(OUTCOME, keepdims=True)
    if not np.isfinite(total).all():  # an outcome of weight zero does not count
        terms = np.where(weights == 0, 0, terms)
        total = terms.sum(OUTCOME, keepdims=True)
    noise = (
        1e-9 * abs(terms).max(OUTCOME, keepdims=True)
        if len(terms) == 2 * SIDE + 1
        else 4e-15 * terms[:1]
    )
    total[abs(total) < abs(noise)] = 0
    return total


def centred(values: Values, weights: Values) -> Values:
    centre = mean(values, weights)
    gaps = values - centre
    if not is_exact(gaps):
        gaps[abs(gaps) < 1e-15 * abs(centre)] = 0  # a constant has no spread
    return gaps


def _covariance(a: Values, b: Values, weights: Values) -> Values:
    first = centred(a, weights)
    return mean(first * (first if b is a else centred(b, weights)), weights)


def _correlation(a: Values, b: Values, weights: Values) -> Values:
    spread = sqrt(_covariance(a, a, weights) * _covariance(b, b, weights))
    return divide(_covariance(a, b, weights), spread)


def _on_event(values: Values, event: Values, weights: Values) -> Values:
    return divide(mean(values, weights * event), padded(mean(event, weights), values.ndim))


def _lp(values: Values, order: Values, weights: Values) -> Values:
    sizes = np.where(weights > 0, abs(values), 0)
    top = sizes.max(OUTCOME, keepdims=True)
    moment = mean(power(divide(sizes, np.where(top > 0, top, 1)), order), weights)
    return np.where(order > 0, top * power(moment, divide(1, order)), math.nan)


def log_mean_exp(exponents: Values, weights: Values) -> Values:
    logs = exponents + np.log(weights)
    top = np.nan_to_num(logs.max(OUTCOME, keepdims=True))
    return top + np.log(np.exp(logs - top).sum(OUTCOME, keepdims=True))


def _psi(values: Values, order: Values, weights: Values) -> Values:
    """Newton's method on ln E exp(s·|X|^order) = ln 2, which is convex in s, from above."""
    top = np.where(weights > 0, abs(values), 0).max(OUTCOME, keepdims=True)
    sizes = (abs(values) / top) ** order
    rate = (np.log(2 / weights) / sizes).min(OUTCOME, keepdims=True)
    for _ in range(7):
        tilted = np.exp(rate * sizes + np.log(weights))
        total = tilted.sum(OUTCOME, keepdims=True)
        rate = rate - np.log(total / 2) * total / (tilted * sizes).sum(OUTCOME, keepdims=True)
    return np.where(top == 0, 0, top * rate ** (-1 / order))


def _proxy(values: Values, weights: Values) -> Values:
    values = centred(values, weights)
    top, variance = abs(values).max(OUTCOME, keepdims=True), mean(values * values, weights)
    x, w, unit = floats(values), floats(weights), floats(top)
    rates = np.geomspace(0.1, 300, 12)
    rates = np.concatenate([rates, -rates]) / unit[..., None]
    for width in 2.1, 1.2, 1:
        found = 2 * log_mean_exp(x[..., None] * rates, w[..., None]) / rates**2
        best = np.take_along_axis(rates + 0 * found, found.argmax(-1)[..., None], -1)
        rates = best * np.geomspace(1 / width, width, 9)
    # The margin covers what lies between the rates tried.
    return np.where(found.max(-1) > floats(variance) * (1 + 1e-6), found.max(-1) * 1.003, variance)


def _median(scope: Scope, node: Any) -> Values:
    found = space(scope, *node.operands)
    inner = weighted(scope, *node.operands)
    values, weights = np.broadcast_arrays(inner[node.operands[0]], floats(inner.weights))
    order = np.argsort(floats(values), OUTCOME)
    values, weights = (np.take_along_axis(v, order, OUTCOME) for v in (values, weights))
    running = np.cumsum(weights, OUTCOME)
    if isinstance(found, OnLine) and not found.line.is_discrete:
        middle = running - weights / 2
        place = np.clip((middle < 0.5).sum(OUTCOME, keepdims=True), 1, len(values) - 1)
        x0, x1, f0, f1 = (
            np.take_along_axis(v, place + k, OUTCOME) for v in (values, middle) for k in (-1, 0)
        )
        return x0 + (x1 - x0) * (0.5 - f0) / (f1 - f0)
    level = 0.5 + (1e-13 if scope.world.upper_median else -1e-13)
    place = np.minimum((running < level).sum(OUTCOME, keepdims=True), len(values) - 1)
    return np.take_along_axis(values, place, OUTCOME)


def _given(scope: Scope, node: Any) -> Values:
    """E[X | Y] is random, so it is computed on the outcomes of the scope itself."""
    values, lead = scope[node.operands[0]], scope.world.lead
    same = np.array(True)
    for condition in node.operands[1:]:
        seen = scope[condition]
        equal = is_close(seen[:, None], seen[None])
        same = same & equal.all(tuple(range(lead + 1, equal.ndim)))
    weights = padded(same * scope.weights[:, None], values.ndim + 1)
    scope.world.work += 8 * weights.size
    return divide((weights * values[:, None]).sum(0), weights.sum(0))


def _margin(scope: Scope, event: Any) -> Values:
    """A number that changes sign, often linearly, where the event starts or stops."""
    if isinstance(event, pr.Comparison):
        gap = floats(scope[event.left]) - floats(scope[event.right])
        return gap if ">" in event.relation else -gap
    if isinstance(event, pr.All | pr.AnyOf):
        combine = np.minimum if isinstance(event, pr.All) else np.maximum
        return functools.reduce(combine, (_margin(scope, part) for part in event.operands))
    return scope[event] - 0.5


def _on_line(scope: Scope, on: OnLine, event: Any) -> Values:
    """The chance of an event, from the law's tails at the places where it starts and stops."""
    tails, is_discrete = on.line.tails, on.line.is_discrete
    assert tails is not None
    points = on.line.nodes(scope.world.along(OUTCOME, np.arange(-64.0, 65, 8)))[0]
    if is_discrete:
        far = points[-1:] + (points[-1:] - points[:1]) * scope.world.along(OUTCOME, [1, 8])
        points = np.concatenate([0 * points[:1], points, far])
    inner = on.at(points)
    truth, margin, points = np.broadcast_arrays(inner[event], _margin(inner, event), points)
    changes = truth[1:] != truth[:-1]
    count = int(np.clip(changes.sum(OUTCOME).max(), 1, _MOST_CROSSINGS))
    places = np.argsort(~changes, OUTCOME, kind="stable")[:count]
    real, starts = (np.take_along_axis(v, places, OUTCOME) for v in (changes, truth[1:]))
    low, high, at_low, at_high = (
        np.take_along_axis(v, places + k, OUTCOME) for v in (points, margin) for k in (0, 1)
    )

    def secant() -> Values:
        return np.clip(np.nan_to_num(at_low / (at_low - at_high), nan=0.5), 0, 1)

    for turn in range(60 if is_discrete else 4):
        if is_discrete:
            if not (real & (high - low > 1)).any():
                break
            middle = np.floor(low + (high - low) * (0.5 if turn % 3 == 2 else secant()))
            middle = np.maximum(np.minimum(middle, high - 1), np.minimum(low + 1, high))
        else:
            middle = low + (high - low) * np.clip(secant(), 0.03, 0.97)
        inner = on.at(middle)
        past, here = inner[event] == starts, _margin(inner, event)
        low, at_low = np.where(past, low, middle), np.where(past, at_low, here)
        high, at_high = np.where(past, middle, high), np.where(past, here, at_high)
        scope.world.work += 40_000 + 20 * middle.size
    below, above = tails(low if is_discrete else low + (high - low) * secant())
    scope.world.work += 100_000 + 250 * below.size + 10 * truth.size
    # Each crossing adds its smaller tail, so that a small chance keeps its digits.
    sign, is_left = np.where(real, np.where(starts, 1, -1), 0), below < above
    whole = truth[:1] + (sign * is_left).sum(OUTCOME, keepdims=True)
    small = np.where(real, sign * np.where(is_left, -below, above), 0)
    return whole + small.sum(OUTCOME, keepdims=True)


@functools.lru_cache(maxsize=256)
def _has_equation(event: Any) -> bool:
    return any(getattr(node, "relation", "") in ("==", "!=") for node in walk(event))


def _chance(scope: Scope, event: Any) -> Values:
    found = space(scope, event)
    if isinstance(found, OnLine):
        if found.line.tails and not _has_equation(event):
            return _on_line(scope, found, event)
        points, weights = found.nodes(scope)
        chance = mean(found.at(points)[event], weights)
        is_coarse = found.line.is_discrete & (np.diff(points, axis=OUTCOME) > 1)
        skipped = (is_coarse * weights[1:]).sum(OUTCOME, keepdims=True)
        return np.where(skipped > 1e-9, math.nan, chance)
    truth = found[event]
    chance = (truth * found.weights).sum(OUTCOME, keepdims=True)
    return np.where(truth.all(OUTCOME, keepdims=True), 1, chance)


def _conditional_chance(scope: Scope, node: Any) -> Values:
    event, condition = node.operands
    return divide(_chance(scope, event & condition), _chance(scope, condition))


def _averaging(function: Callable[..., Values], cost: int = 3) -> Callable[[Scope, Any], Values]:
    def rule(scope: Scope, node: Any) -> Values:
        inner = weighted(scope, *node.operands)
        operands = [inner[operand] for operand in node.operands]
        scope.world.work += cost * (4000 + max(operands[0].size, inner.weights.size))
        return function(*operands, inner.weights)

    return rule


RULES: dict[Any, Callable[[Scope, Any], Values]] = {
    Reduction: reductions.reduced,
    ForEach: reductions.for_each,
    VarianceProxy: _averaging(_proxy, 600),
    "E": _averaging(mean),
    "E_on": _averaging(_on_event, 6),
    "E_given": _given,
    "P": lambda scope, node: _chance(scope, node.operands[0]),
    "P_on": _conditional_chance,
    "Var": _averaging(lambda a, weights: _covariance(a, a, weights), 7),
    "Cov": _averaging(_covariance, 10),
    "Corr": _averaging(_correlation, 24),
    "median": _median,
    "psi": _averaging(lambda *operands: in_floats(_psi, *operands), 90),
    "Lp": _averaging(_lp, 20),
}

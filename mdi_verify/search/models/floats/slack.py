"""How far a batch of models is from breaking a proposition. It is negative where it seems false."""

import functools
from typing import Any

import numpy as np

from mdi_verify.claims import expressions as ex
from mdi_verify.claims import propositions as pr
from mdi_verify.claims.language.assumptions import Assumption
from mdi_verify.claims.language.indices import ForEach
from mdi_verify.search.models.floats import matrices
from mdi_verify.search.models.floats.functions import Unsupported, Values, floats
from mdi_verify.search.models.floats.logarithms import LARGEST_LOG, logged
from mdi_verify.search.models.floats.reductions import entered
from mdi_verify.search.models.floats.scope import OUTCOME, Scope, name_of
from mdi_verify.search.models.floats.spaces import weighted

APART = 1000.0
"""The slack where no ratio compares the sides: they differ in sign, or the bound is vacuous."""
_ZERO = ex.expression(0)
_TINY, _HUGE = 1e-280, 1e280


def slack(scope: Scope, node: Any, guiding: bool = False) -> Values:
    """With `guiding`, trivial ties such as 1 ≤ 1 do not draw an optimiser toward them."""
    if isinstance(node, ForEach):
        inner, inside = entered(scope, node)
        found = np.where(inside, slack(inner, node.body, guiding), np.inf)
        return _least(found, scope.world.index_axes[node.index], guiding)
    if node.is_random and scope.weights is None and not isinstance(node, pr.All):
        inner = weighted(scope, node)
        found = np.where(floats(inner.weights) > 0, slack(inner, node, guiding), np.inf)
        return _least(found, OUTCOME, guiding)
    if isinstance(node, pr.All | pr.AnyOf):
        combine = np.minimum if isinstance(node, pr.All) else np.fmax
        return functools.reduce(combine, (slack(scope, part, guiding) for part in node.operands))
    if isinstance(node, Assumption):
        return _of_assumption(scope, node)
    if not isinstance(node, pr.Comparison):
        raise Unsupported(type(node).__name__)
    small, large = node.operands[:: -1 if ">" in node.relation else 1]
    if node.left.shape or node.right.shape:
        a, b = (floats(scope[side]) for side in (small, large))
        own = tuple(range(scope.world.lead, max(a.ndim, b.ndim)))
        a, b = (
            v if v.ndim > scope.world.lead else v.reshape(v.shape + (1,) * len(own)) for v in (a, b)
        )
        gap = abs(a - b).max(own) / ((abs(a) + abs(b)).max(own) + _TINY)
    else:
        gap = _gap(scope, small, large, guiding and node.relation not in ("==", "!="))
    if node.relation in ("==", "!="):
        gap = abs(gap) if node.relation == "!=" else -abs(gap)
    # An exact tie breaks a strict comparison, which exact arithmetic has to confirm.
    return gap if "=" in node.relation and node.relation != "!=" else np.where(gap == 0, -1e-6, gap)


def _least(found: Values, axis: int, guiding: bool) -> Values:
    least = found.min(axis, keepdims=True)
    if not guiding:
        return least
    # One index at which the sides are always equal must not hide the others.
    untied = np.where(abs(found) < 1e-12, np.inf, found).min(axis, keepdims=True)
    return np.where(np.isinf(untied), least, untied)


def _gap(scope: Scope, small: Any, large: Any, guiding: bool) -> Values:
    if small is _ZERO and name_of(large) == "subtract":
        large, small = large.operands
    elif large is _ZERO and name_of(small) == "subtract":
        small, large = small.operands
    a, b = floats(scope[small]), floats(scope[large])
    scope.world.work += 30_000 + 20 * max(a.size, b.size)
    if small is _ZERO or large is _ZERO:
        return np.arcsinh(b - a)
    gap = _log_ratio(a, b)
    if any(((abs(v) < _TINY) | ~(abs(v) < _HUGE)).any() for v in (a, b)):
        log_a, log_b = logged(scope, small), logged(scope, large)
        is_extreme = ~((abs(log_a) < LARGEST_LOG) & (abs(log_b) < LARGEST_LOG))
        gap = np.where(is_extreme & np.isfinite(log_b - log_a), _damped(log_b - log_a), gap)
        # A zero may have underflowed, so it says nothing beside a number that nearly did.
        unknown = (np.maximum(abs(a), abs(b)) < _TINY) & ~np.isfinite(log_b - log_a)
        unknown &= (log_a != -np.inf) | (log_b != -np.inf)
        overflown = (np.isinf(a) | np.isinf(b)) & ~np.isfinite(log_b - log_a) & (a > b)
        overflown &= np.minimum(abs(a), abs(b)) > 1e100
        gap = np.where(unknown | overflown, APART, gap)
    if guiding and {name_of(small), name_of(large)} & {"P", "P_on", "exp"}:
        near_one = np.minimum(abs(_log_ratio(a - 1, b - 1)), 30)
        gap = gap + np.where(gap > 1e-13, near_one, 0)
    if guiding and scope.world.by_exponents:
        depth = np.nan_to_num(-np.log(np.minimum(a, b)), posinf=0)
        gap = np.where(gap < APART / 2, gap / np.clip(depth, 1, 300), gap)
    if guiding and name_of(small) in ("P", "P_on"):
        gap = np.where((b >= 1) & (gap >= 0), 40 + np.log(b), gap)
    if guiding and name_of(large) in ("P", "P_on"):
        gap = np.where((a <= 0) & (gap >= 0), 40 + np.log1p(-a), gap)
    return gap


def _damped(gap: Values) -> Values:
    return np.where(abs(gap) < 500, gap, np.sign(gap) * (500 + np.log(abs(gap) / 500)))


def _log_ratio(a: Values, b: Values) -> Values:
    nearer = np.minimum(abs(a), abs(b))
    ratio = np.minimum(np.log1p(abs(b - a) / nearer), APART)
    apart = APART + np.minimum(abs(b - a) / np.maximum(abs(a), abs(b)), 2)
    gap = np.sign(b - a) * np.where(((a > 0) == (b > 0)) | np.isinf(b - a), ratio, apart)
    return np.where(a == b, 0, gap)


def _of_assumption(scope: Scope, node: Assumption) -> Values:
    name, values = node.name, [floats(scope[operand]) for operand in node.operands]
    if name == "probability_vector":
        return np.minimum(values[0].min(-1), -abs(values[0].sum(-1) - 1))
    if name == "symmetric":
        return np.where(matrices.is_symmetric(values[0]), 0.0, -1.0)
    if name not in ("psd", "positive_definite", "loewner", "strict_loewner"):
        raise Unsupported(name)
    if name_of(node.operands[0]) == "subtract" and len(values) == 1:
        values = [floats(scope[operand]) for operand in node.operands[0].operands[::-1]]
    difference = values[-1] - values[0] if values[1:] else values[0]
    size = sum(abs(value).max((-1, -2)) for value in values) + _TINY
    scope.world.work += 60_000 + 120 * difference.size
    mirrored = matrices.transposed(difference)
    least = matrices.eigenvalues(difference + mirrored)[..., 0] / (2 * size)
    least = np.where(abs(difference - mirrored).max((-1, -2)) > 1e-9 * size, -1, least)
    return least if name in ("psd", "loewner") else np.where(least == 0, -1e-6, least)


def needed(scope: Scope, assertion: Any) -> Values:
    """The ln of the looseness at which `assertion` starts to hold."""

    def at(need: Values) -> Values:
        return slack(scope.loosened(np.exp(need)), assertion)

    zero = 0 * floats(scope.world.number(1))
    at_zero = at(zero)
    guess = np.clip(np.nan_to_num(at_zero / (at_zero - at(zero + 1))), -200, 200)
    settled = abs(at(guess)) < 1e-7
    if (settled | ~(abs(at_zero) < APART)).all() and settled.any():
        return np.where(settled, guess, np.where(at_zero > 0, -200, at_zero * -0.2))
    low, high = zero - 6, zero + 6  # in asinh of the need
    for _ in range(16):
        middle = (low + high) / 2
        holds = at(np.sinh(middle)) >= 0
        low, high = np.where(holds, low, middle), np.where(holds, middle, high)
    return np.where(np.isnan(at_zero), np.nan, np.where(settled, guess, np.sinh(low)))

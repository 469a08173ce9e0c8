"""Sums, products, extremes and integrals over a bound index."""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from mdi_verify.claims.expressions import find
from mdi_verify.claims.language.arrays import ONE, Entry, axes_of
from mdi_verify.claims.language.indices import Binder, ForEach, Reduction
from mdi_verify.search.models.floats.functions import Unsupported, Values, floats, in_floats, power
from mdi_verify.search.models.floats.scope import Scope, padded

_COMBINE = {"sum": np.add, "prod": np.multiply, "max": np.maximum, "min": np.minimum}
_NEUTRAL = {"sum": 0, "prod": 1, "max": -math.inf, "min": math.inf}
_LONGEST_DIRECT, _HEAD = 160, 48
_MOST_NUMBERS = 6_000_000
_NODES = 56  # of a quadrature, on each side of its middle


@functools.lru_cache(maxsize=1024)
def _subscripted_ends(node: Binder) -> tuple[Any, ...]:
    """The last index of each axis that the bound index runs along."""
    return tuple(
        last
        for entry in find(Entry, node.body)
        for subscript, (_, last) in zip(entry.subscripts, axes_of(entry.base), strict=False)
        if node.index in subscript.free_indices
    )


def is_collapsed(scope: Scope, node: Binder) -> bool:
    size = scope.world.collapsed
    if size is None or not any(last is size for last in _subscripted_ends(node)):
        return False
    if node.low is not ONE or node.high is not size:
        raise Unsupported("a part of a collapsed range")
    return True


def _started(scope: Scope, node: Binder, most: int, beside: Any) -> tuple[Scope, Values]:
    """The scope with the index at each of its values, and how many of them each range has.

    The work is refused if it is too much for all values of the indices `beside`.
    """
    world = scope.world
    low, high = np.ceil(floats(scope[node.low]) - 1e-9), np.floor(floats(scope[node.high]) + 1e-9)
    lengths = np.fmax(high - low + 1, 0)
    if _subscripted_ends(node):
        most = max([most, *(n for v in world.values.values() for n in v.shape[world.lead :])])
    count = int(max(min(lengths.max(), most), 1))
    held = math.prod(
        v.shape[world.index_axes[i]]
        for i, v in scope.indices.items()
        if v is not None and i in beside
    )
    if count * held * lengths.shape[-1] > _MOST_NUMBERS:
        raise Unsupported("too many terms")
    values = low + world.along(world.index_axes[node.index], np.arange(count))
    if world.exact:
        values = values.astype(int).astype(object)
    return scope.at_index(node.index, values), np.minimum(lengths, count).astype(int)


def entered(scope: Scope, node: Binder) -> tuple[Scope, Values]:
    """The scope with the index at each of its values, and which of them are in range."""
    world = scope.world
    if is_collapsed(scope, node):
        return scope.at_index(node.index, None), np.array(True, ndmin=world.lead)
    inner, lengths = _started(scope, node, _LONGEST_DIRECT, scope.indices)
    return inner, world.along(world.index_axes[node.index], np.arange(lengths.max() or 1)) < lengths


def running(
    scope: Scope,
    node: Reduction,
    term: Callable[[Scope], Values],
    combine: np.ufunc,
    neutral: float,
    most: int = _LONGEST_DIRECT,
) -> tuple[Values, int]:
    """The first terms of each range, combined, and how many were taken at most.

    Ranges with one start share a running total, so n partial sums cost n steps.
    """
    inner, lengths = _started(scope, node, most, node.body.free_indices | node.low.free_indices)
    axis, count, terms = scope.world.index_axes[node.index], int(lengths.max() or 1), term(inner)
    scope.world.work += 2 * max(count, lengths.size)
    if terms.shape[axis] != count:
        terms = np.repeat(terms, count, axis)
    if lengths.min() == count:
        return combine.reduce(terms, axis, keepdims=True), count
    last = padded(lengths, terms.ndim) - 1
    totals = np.take_along_axis(combine.accumulate(terms, axis), np.maximum(last, 0), axis)
    return np.where(last < 0, neutral, totals), count


def for_each(scope: Scope, node: ForEach) -> Values:
    inner, inside = entered(scope, node)
    return (inner[node.body] | ~inside).all(scope.world.index_axes[node.index], keepdims=True)


def reduced(scope: Scope, node: Reduction) -> Values:
    if node.kind == "integral":
        ends = floats(scope[node.low]), floats(scope[node.high])
        return _integral(scope, node, *ends)
    if is_collapsed(scope, node):
        return _of_copies(scope, node)
    low, high = floats(scope[node.low]), floats(scope[node.high])
    if np.isneginf(low).any():
        raise Unsupported("a sum from −∞")
    is_long = (high - low >= _LONGEST_DIRECT).any()
    most = _HEAD + int(16 * scope.world.shake()) if is_long else _LONGEST_DIRECT
    head, count = running(
        scope, node, lambda inner: inner[node.body], _COMBINE[node.kind], _NEUTRAL[node.kind], most
    )
    start = np.ceil(low) + count
    if not (start <= high).any():
        return head
    return _with_tail(scope, node, head, start, np.floor(high))


def _with_tail(scope: Scope, node: Reduction, head: Values, start: Values, end: Values) -> Values:
    """Beyond the first terms, a sum is close to an integral and an extreme to that on a grid."""
    world, axis = scope.world, scope.world.index_axes[node.index]
    has_tail = padded(start <= end, head.ndim)
    end = np.maximum(end, start)

    def term(at: Values) -> Values:
        value = floats(scope.at_index(node.index, at)[node.body])
        return np.log(value) if node.kind == "prod" else value

    if node.kind in ("max", "min"):
        steps = world.along(axis, np.linspace(0, 1, 2 * _NODES))
        points = np.rint(start - 1 + (np.minimum(end, 1e15) - start + 1) ** steps)
        combine = _COMBINE[node.kind]
        return np.where(
            has_tail, combine(head, combine.reduce(term(points), axis, keepdims=True)), head
        )
    first, before = term(start), term(start - 1)
    finite_end: Values = np.where(np.isfinite(end), end, start)
    slope = np.where(
        padded(np.isfinite(end), head.ndim), term(finite_end) - term(finite_end - 1), 0
    )
    tail = _integral(scope, node, start - 0.5, end + 0.5) + (first - before - slope) / 24
    # Terms that alternate have no integral; half of the first one stands for the rest.
    alternating = (first * before < 0) & padded(np.isinf(end), head.ndim)
    tail = np.where(alternating, first / 2, np.where((first == 0) & np.isnan(tail), 0, tail))
    return np.where(has_tail, head * np.exp(tail) if node.kind == "prod" else head + tail, head)


def _integral(scope: Scope, node: Reduction, low: Values, high: Values) -> Values:
    """By the trapezoid rule, after a substitution that makes the ends decay doubly fast."""
    world, axis = scope.world, scope.world.index_axes[node.index]
    step = (4.0 - 0.5 * world.shake()) / _NODES
    grid = world.along(axis, (np.arange(-_NODES, _NODES + 1) + world.shake() / 2) * step)
    rising, pace = np.exp(1.4 * np.sinh(grid)), 1.4 * step * np.cosh(grid)
    if np.isinf(low).all() and np.isinf(high).all():
        points, widths = rising - 1 / rising, (rising + 1 / rising) * pace
    elif np.isinf(low).all():
        points, widths = high - rising, rising * pace
    elif node.kind != "integral":  # the terms of a sum change on the scale of their index
        share, span = rising / (1 + rising), np.log1p((high - low) / (abs(low) + 1))
        reach = np.where(np.isinf(high), rising, np.expm1(span * share))
        points = low + (abs(low) + 1) * reach
        slope = np.where(np.isinf(high), rising, (reach + 1) * span * share / (1 + rising))
        widths = (abs(low) + 1) * slope * pace
    else:
        span = high - low
        points = np.where(np.isinf(high), low + rising, low + span * rising / (1 + rising))
        widths = np.where(np.isinf(high), rising, span * rising / (1 + rising) ** 2) * pace
    terms = floats(scope.at_index(node.index, points)[node.body])
    terms = (np.log(terms) if node.kind == "prod" else terms) * padded(widths, terms.ndim)
    # Far out, a term overflows or meets an end by rounding.
    is_far = abs(grid) > (1.5 if world.jitter is None else 2.5)
    terms = np.where(padded(is_far, terms.ndim) & ~np.isfinite(terms), 0, terms)
    world.work += 6 * terms.size
    total = terms.sum(axis, keepdims=True)
    return total.astype(object) if world.exact else total


def _of_copies(scope: Scope, node: Reduction) -> Values:
    """Along the collapsed size, terms differ only by the atom that each copy takes."""
    if node.body.is_random and scope.counts is None:
        raise Unsupported("copies without their counts")
    kinds = scope.counts if node.body.is_random else [({}, scope[node.high])]
    parts = []
    for atoms, count in kinds:
        if node.body.is_random and any(
            isinstance(inner, Reduction) and inner.is_random and node.index in inner.free_indices
            for inner in find(Reduction, node.body)
        ):
            raise Unsupported("a sum over pairs of copies")
        term = scope.at_index(node.index, None, atoms)[node.body]
        count = padded(count, term.ndim)
        if node.kind == "sum":
            parts.append(np.where(count > 0, term * count, 0))
        elif node.kind == "prod":
            parts.append(power(term, count) if term.size > 1 else in_floats(np.power, term, count))
        else:
            parts.append(np.where(count > 0, term, _NEUTRAL[node.kind]))
    return functools.reduce(_COMBINE[node.kind], parts)

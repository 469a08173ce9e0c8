"""Solving a comparison for one term, on a batch."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mdi_verify.claims.language.arrays import Entry, axes_of, offset_of
from mdi_verify.search.models.building.conditions import Condition, Rule, contains
from mdi_verify.search.models.floats.functions import Values, divide, floats, in_floats, power
from mdi_verify.search.models.floats.reductions import entered
from mdi_verify.search.models.floats.scope import OUTCOME, Scope, World, name_of, padded
from mdi_verify.search.models.floats.spaces import uses, weighted


@dataclass(frozen=True)
class Span:
    """The values between two ends, where `None` is no end."""

    low: Values = None
    high: Values = None
    open_low: bool = False
    open_high: bool = False
    is_derived: bool = False  # an end comes from other letters, and so is often the best value
    is_point: bool = False

    def __and__(self, other: Span) -> Span:
        def tighter(a: Values, b: Values, choose: Any) -> Values:
            return b if a is None else a if b is None else choose(a, b)

        if self.is_point or other.is_point:
            return self if self.is_point else other
        return Span(
            tighter(self.low, other.low, np.maximum),
            tighter(self.high, other.high, np.minimum),
            _is_open(self.low, self.open_low, other.low, other.open_low, np.greater_equal),
            _is_open(self.high, self.open_high, other.high, other.open_high, np.less_equal),
            self.is_derived or other.is_derived,
        )

    def mapped(self, function: Any, rising: Any = True) -> Span:
        """Its image under a monotone function; `rising` may differ within the batch."""
        if np.all(rising) or not np.any(rising):
            low, high = (None if end is None else function(end) for end in (self.low, self.high))
            if np.all(rising):
                return replace(self, low=low, high=high)
            return replace(
                self, low=high, high=low, open_low=self.open_high, open_high=self.open_low
            )
        up, down = self.mapped(function), self.mapped(function, False)
        low, high = (
            np.where(rising, far if a is None else a, far if b is None else b)
            for a, b, far in ((up.low, down.low, -math.inf), (up.high, down.high, math.inf))
        )
        is_open = self.open_low or self.open_high
        return replace(self, low=low, high=high, open_low=is_open, open_high=is_open)

    def clipped(self, values: Values) -> Values:
        values = values if self.low is None else np.maximum(values, self.low)
        return values if self.high is None else np.minimum(values, self.high)


def _is_open(a: Values, a_open: bool, b: Values, b_open: bool, wins: Any) -> bool:
    """Of two ends of which one is closed, that one may be met; the check finds if it may not."""
    if a is None or b is None:
        return b_open if a is None else a_open
    if a_open != b_open and a.size == b.size == 1:
        closed, opened = (b, a) if a_open else (a, b)
        return bool(wins(opened, closed).all())
    return a_open and b_open


def inside(world: World, condition: Condition) -> tuple[Scope, Values]:
    """A fresh scope with the condition's indices running, and which of them are in range."""
    scope, mask = Scope(world), np.array(True, ndmin=world.lead)
    for loop in condition.loops:
        scope, own = entered(scope, loop)
        mask = mask & own
    return scope, mask


def solved(scope: Scope, comparison: Any, target: Any) -> Span:
    """The values of `target` that meet `comparison`; for an even function, the positive ones."""
    node, other = comparison.operands
    relation = comparison.relation
    if not contains(node, target):
        node, other, relation = other, node, relation.translate(str.maketrans("<>", "><"))
    value, is_strict = scope[other], "=" not in relation
    span = Span(
        None if "<" in relation else value,
        None if ">" in relation else value,
        is_strict,
        is_strict,
        is_point=relation == "==",
    )
    while node is not target:
        place = next(k for k, operand in enumerate(node.operands) if contains(operand, target))
        others = [scope[operand] for k, operand in enumerate(node.operands) if k != place]
        span, node = _undone(name_of(node), place, others, span), node.operands[place]
    scope.world.work += 20_000
    return span


def _undone(name: str, place: int, others: list[Values], span: Span) -> Span:
    other: Values = others[0] if others else None
    if name == "add":
        return span.mapped(lambda y: y - other)
    if name == "subtract":
        return (
            span.mapped(lambda y: other - y, False) if place else span.mapped(lambda y: y + other)
        )
    if name == "negate":
        return span.mapped(np.negative, False)
    if name == "multiply":
        return span.mapped(lambda y: divide(y, other), other >= 0)
    if name == "divide" and not place:
        return span.mapped(lambda y: y * other, other >= 0)
    if name == "log":
        return _positive(span.mapped(lambda y: in_floats(np.exp, y)))
    if name in ("max", "min"):
        span = replace(span, is_point=False)
        return replace(span, low=None) if name == "max" else replace(span, high=None)
    if name == "divide":
        return _positive(_from_zero(span.mapped(lambda y: divide(y, other), other >= 0)).mapped(
            lambda y: divide(1, y), False
        ))  # fmt: skip
    if name == "exp":
        return _from_zero(span).mapped(lambda y: in_floats(np.log, y))
    if name == "power" and place:
        logs = _from_zero(span).mapped(lambda y: in_floats(np.log, y))
        return logs.mapped(lambda y: divide(y, in_floats(np.log, other)), other >= 1)
    is_even = name == "abs" or (name == "power" and bool((floats(other) % 2 == 0).all()))
    if name == "sqrt":
        span = _from_zero(span).mapped(lambda y: y * y)
    elif name == "power":
        span = _from_zero(span).mapped(lambda y: power(y, divide(1, other)), other > 0)
    if is_even and span.low is None and span.high is not None:
        return replace(span, low=-span.high, open_low=span.open_high)
    return span if span.low is not None else replace(span, low=0 * floats(span.high > 0))


def _from_zero(span: Span) -> Span:
    return span.mapped(lambda y: np.maximum(y, 0))


def _positive(span: Span) -> Span:
    if span.low is None:
        return replace(span, low=np.zeros((1,) * span.high.ndim, span.high.dtype), open_low=True)
    return span


def folded(
    scope: Scope, place: Any, values: Values, shape: tuple[int, ...], choose: Any, fill: Any
) -> Values:
    """`values`, given for each index, as one for each entry of the letter in `place`.

    `choose` picks among those that fall on one entry, and `fill` stands where none does.
    """
    world, seen = scope.world, set()
    subscripts = place.subscripts if isinstance(place, Entry) else ()
    for subscript, (first, _), length in zip(
        subscripts, axes_of(place.base) if subscripts else (), shape, strict=False
    ):
        base, offset = offset_of(subscript)
        values = values[..., None]
        if base in seen:
            values = np.where(np.eye(length, dtype=bool), values, fill)
            continue
        if subscript.free_indices:
            if (running := scope.indices[base]) is None:
                continue
            axis = world.index_axes[base]
            seen.add(base)
            values, count = values.swapaxes(axis, -1), running.shape[axis]
            start = int(running.flat[0] + offset) - scope.whole(first)
        else:
            start, count = scope.whole(subscript) - scope.whole(first), 1
        if start or count != length:
            whole = np.full((*values.shape[:-1], max(start + count, length)), fill, values.dtype)
            whole[..., max(start, 0) : start + count] = values
            values = whole[..., :length]
    if spare := tuple(axis for axis in world.index_axes.values() if values.shape[axis] > 1):
        values = choose.reduce(values, spare, keepdims=True)
    return padded(values, world.lead + len(shape))


def span_of(world: World, rules: list[Rule], shape: tuple[int, ...], group: Any = None) -> Span:
    """What `rules` allow each entry of a letter; for a random one, on each atom of its `group`."""
    result = Span()
    for rule in rules:
        scope, mask = inside(world, rule.condition)
        body = rule.condition.body
        random = [use for use in uses(body) if use[0] in world.groups]
        is_own = group is not None and all(world.groups[use[0]] is group for use in random)
        if is_own:
            scope = scope.on(dict(group.values))
        elif random:
            scope = weighted(scope, *(use[1] for use in random))
            mask = mask & (scope.weights > 0)
        span, ends = solved(scope, body, rule.target), []
        for end, choose, fill in (
            (span.low, np.maximum, -math.inf),
            (span.high, np.minimum, math.inf),
        ):
            if end is not None:
                if end.ndim > world.lead:
                    end = end[(..., *[0] * (end.ndim - world.lead))]
                end = end if mask.all() else np.where(mask, end, fill)
                if not is_own and len(end) > 1:
                    end = choose.reduce(end, OUTCOME, keepdims=True)
                end = folded(scope, rule.place, end, shape, choose, fill)
                end = np.where(end == end, end, fill).astype(world.number(0).dtype)
            ends.append(end)
        is_point = span.is_point and all(np.isfinite(floats(end)).all() for end in ends)
        is_derived = len(rule.condition.letters) > 1
        result &= replace(span, low=ends[0], high=ends[1], is_point=is_point, is_derived=is_derived)
    return result

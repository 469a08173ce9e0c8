"""Bound indices: sums, products, extremes and integrals, and conditions on every index."""

from __future__ import annotations

import functools
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from mdi_verify.claims import terms
from mdi_verify.claims.expressions import Dummy, Expression, Node, Operand, expression, find
from mdi_verify.claims.language.arrays import Axis, Entry, axes_of, offset_of, shifted
from mdi_verify.claims.propositions import Proposition, proposition
from mdi_verify.errors import InvalidInput

REDUCTIONS = ("sum", "prod", "max", "min", "integral")


class Index(Dummy):
    """A bound letter. The name alone tells two apart, and an inner binding hides an outer one."""

    def label(self) -> Hashable:
        return self.name

    @functools.cached_property
    def free_indices(self) -> frozenset[Any]:
        return frozenset([self])


def index(name: str) -> Index:
    if not isinstance(name, str) or not name.strip():
        raise InvalidInput(f"an index needs a name, got {name!r}")
    return Index(name).interned()


class Binder(Node):
    """Operands: the index, its first and last value, and the body."""

    def __init__(self, bound: Index, low: Operand, high: Operand, body: Node) -> None:
        if not isinstance(bound, Index):
            raise InvalidInput(f"expected an index, got `{bound}`")
        self.operands = bound, expression(low), expression(high), body
        for end in self.operands[1:3]:
            if end.shape or end.is_random or bound in end.free_indices:
                raise InvalidInput(f"the range of {bound} must end at fixed numbers, got `{end}`")

    @property
    def index(self) -> Index:
        return self.operands[0]

    @property
    def low(self) -> Expression:
        return self.operands[1]

    @property
    def high(self) -> Expression:
        return self.operands[2]

    @property
    def body(self) -> Any:
        return self.operands[3]

    @functools.cached_property
    def free_indices(self) -> frozenset[Any]:
        inside = self.body.free_indices - {self.index}
        return inside | self.low.free_indices | self.high.free_indices


class Reduction(Binder, Expression):
    """One of `REDUCTIONS`. An end may be infinite; an empty sum is 0 and an empty product 1."""

    def __init__(self, kind: str, body: Operand, bound: Index, low: Operand, high: Operand) -> None:
        super().__init__(bound, low, high, expression(body))
        self.kind = kind
        if self.body.shape and kind != "sum":
            raise InvalidInput(f"{kind} takes numbers, but `{self.body}` is a vector or a matrix")

    def label(self) -> Hashable:
        return self.kind

    @functools.cached_property
    def shape(self) -> tuple[Expression, ...]:
        return self.body.shape


def reduction(kind: str, body: Operand, bound: Index, low: Operand, high: Operand) -> Expression:
    return Reduction(kind, body, bound, low, high).interned()


class ForEach(Binder, Proposition):
    """The body holds at every integer of the range."""

    def __invert__(self) -> Proposition:
        raise InvalidInput(f"`{self}` cannot be negated; state it with max or min instead")


def for_each(body: Proposition, bound: Index, low: Operand, high: Operand) -> Proposition:
    return ForEach(bound, low, high, proposition(body)).interned()


def unnested(condition: Node) -> tuple[list[ForEach], Any]:
    """The quantifiers around a condition, from the outside in, and what they quantify."""
    binders = []
    while isinstance(condition, ForEach):
        binders.append(condition)
        condition = condition.body
    return binders, condition


def closed(condition: Proposition) -> Proposition:
    """`condition` for every value of its free indices at which its subscripts exist."""
    for free in sorted(condition.free_indices, key=lambda i: i.name, reverse=True):
        condition = for_each(condition, free, *range_of(free, condition))
    return condition


def range_of(free: Index, node: Node) -> Axis:
    """The values of `free` at which every subscript in `node` that shifts it exists."""
    ranges = list(_ranges(free, node))
    if not ranges:
        raise InvalidInput(
            f"the index {free} is not bound in `{node}`. Give its range, as in sum(…, {free}=1..n)."
        )
    high = innermost([high for (_, high), _ in ranges], upward=False)
    if lows := [low for (low, _), may_be_empty in ranges if not may_be_empty]:
        return innermost(lows, upward=True), high
    return innermost([low for (low, _), _ in ranges], upward=False), high


def _ranges(free: Index, node: Node) -> Iterator[tuple[Axis, bool]]:
    """Each with whether `free` may be lower still, and only leave a sum empty."""
    for found in find(Entry, node):
        for subscript, (low, high) in zip(found.subscripts, axes_of(found.base), strict=False):
            base, offset = offset_of(subscript)
            if base is free:
                yield (shifted(low, -offset), shifted(high, -offset)), False
    for partial in find(Reduction, node):  # the k of sum(a_i, i=1..k) runs as far as i can
        base, offset = offset_of(partial.high)
        if base is free and partial.kind != "integral":
            for (low, high), _ in _ranges(partial.index, partial.body):
                axis = shifted(low, -offset), shifted(high, -offset)
                yield axis, partial.kind in ("sum", "prod")


def innermost(ends: Sequence[Expression], upward: bool) -> Expression:
    by_base: dict[Any, list[Expression]] = {}
    for end in ends:
        by_base.setdefault(offset_of(end)[0], []).append(end)
    choose = max if upward else min
    first, *others = (choose(group, key=lambda e: offset_of(e)[1]) for group in by_base.values())
    return (terms.maximum if upward else terms.minimum)(first, *others) if others else first

"""The value of a general term in one case, with its indices bound."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeVar

import numpy as np

from mdi_verify.claims import expressions as ex
from mdi_verify.claims import propositions as pr
from mdi_verify.claims.evaluation import Evaluation, as_value
from mdi_verify.claims.language.arrays import Array, Entry, Indexed, axes_of
from mdi_verify.claims.language.indices import ForEach, Index, Reduction
from mdi_verify.claims.language.operators import Operator
from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics.algebra import linear
from mdi_verify.claims.semantics.assumptions import assumption_event
from mdi_verify.claims.semantics.cases.arrays import Span
from mdi_verify.claims.semantics.cases.space import Space
from mdi_verify.claims.semantics.formulas import Formula, Free, Value, key_of
from mdi_verify.claims.semantics.linear_algebra.matrices import entrywise
from mdi_verify.claims.semantics.operators import operator_value, power_of_a_norm
from mdi_verify.claims.semantics.reductions import integers, reduction_value
from mdi_verify.claims.semantics.work import allowance, spend
from mdi_verify.claims.variables import Scalar
from mdi_verify.errors import InvalidInput, OutOfReach, Undefined
from mdi_verify.numbers import Enclosure, compare, enclose

Result = TypeVar("Result")


class Scope:
    """`scope[term]` is a value, or a NumPy array of values. That of a proposition is an event."""

    def __init__(self, values: Evaluation) -> None:
        self.values = values
        self.bound: dict[Index, Value] = {}
        # Whether every family is written out, copy by copy, instead of being summarised.
        self.written_out = False

    def _twin(self, **changes: Any) -> Scope:
        twin = Scope.__new__(Scope)
        twin.__dict__ = self.__dict__ | changes
        return twin

    def bind(self, index: Index, value: Value) -> Scope:
        return self._twin(bound={**self.bound, index: value})

    def may_summarise(self) -> bool:
        self.values.memo["summarised"] = True
        return not self.written_out

    def either_way(self, question: Callable[[Scope], Result]) -> Result:
        """Summaries reach any n, but only single copies show how two summaries depend."""
        try:
            return question(self)
        except OutOfReach:
            if self.written_out or "summarised" not in self.values.memo:
                raise
        with allowance():
            return question(self._twin(written_out=True))

    @property
    def space(self) -> Space:
        if "space" not in self.values.memo:
            found = [value for value in self.values.known.values() if isinstance(value, Space)]
            if not found:
                raise InvalidInput("a random variable has no value without its law")
            self.values.memo["space"] = found[0]
        return self.values.memo["space"]

    def _scalar(self, name: str) -> Enclosure:
        for variable, value in self.values.known.items():
            if isinstance(variable, Scalar) and variable.name == name:
                return value
        raise OutOfReach(f"a formula speaks of {name}, which is not a number of the claim")

    def remembered(
        self, what: Hashable, term: ex.Node, make: Callable[[], Result], but: Any = None
    ) -> Result:
        """What `make` gave the first time that the indices of `term`, `but` one, were as now."""
        indices = [self.bound[index] for index in term.free_indices if index is not but]
        memo = self.values.memo_with_constants if term.has_constants else self.values.memo
        key = what, id(term), self.written_out and term.is_random, *map(key_of, indices)
        if key not in memo:
            memo[key] = make(), term, indices  # which keeps the ids in the key from being reused
        return memo[key][0]

    def __getitem__(self, term: Any) -> Any:
        if type(term) is Index:
            return self.bound[term]
        if isinstance(term, ex.Expression) and not (
            term.is_random or term.free_indices or term.shape
        ):
            return self.values[term]
        return self.remembered("value", term, lambda: self.computed(term))

    def computed(self, term: Any) -> Any:
        spend(4)
        if isinstance(term, ex.Call):
            if term.quantity is ex.POWER and (undone := power_of_a_norm(self, term)) is not None:
                return undone
            operands = [self[operand] for operand in term.operands]
            if term.shape:
                return entrywise(
                    lambda *entries: _called(term, entries), operands, term.quantity is ex.ADD
                )
            return _called(term, operands)
        if isinstance(term, Indexed | Entry):
            return self._dense(term) if term.shape else self.at(term, ())
        if isinstance(term, Reduction):
            return reduction_value(self, term)
        if isinstance(term, Operator):
            return operator_value(self, term)
        if isinstance(term, ex.Definition):
            return self[term.operands[0]]
        if isinstance(term, ex.Piecewise):
            return self._piecewise(term.operands)
        if isinstance(term, pr.Proposition):
            return self._event(term)
        raise InvalidInput(f"`{term}` has no value here")

    def guarded(self, term: ex.Node) -> Value:
        """Its value, or the reason that it has none, for where it may not be needed."""
        try:
            return self[term]
        except Undefined as reason:
            return reason.with_traceback(None)

    def _piecewise(self, operands: Sequence[Any]) -> Value:
        if len(operands) == 1:
            return self.guarded(operands[0])
        condition = self[operands[0]]
        chosen = fm.ZERO if fm.is_number(condition, 0) else self.guarded(operands[1])
        otherwise = fm.ZERO if fm.is_number(condition, 1) else self._piecewise(operands[2:])
        return fm.select(condition, chosen, otherwise)

    def _event(self, event: pr.Proposition) -> Value:
        if isinstance(event, pr.Comparison):
            pairs = self.paired_entries(event)
            each = (fm.comparison(left, event.relation, right) for left, right in pairs)
            return fm.connected("or" if event.relation == "!=" else "and", each)
        if isinstance(event, pr.All | pr.AnyOf):
            name = "and" if isinstance(event, pr.All) else "or"
            return fm.connected(name, map(self.guarded, event.operands))
        if isinstance(event, ForEach):
            first, last = integers(self[event.low], self[event.high])
            spend(int(min(max(last - first, 0), 10**9)))
            inner = (self.bind(event.index, enclose(i)) for i in range(first, last + 1))
            return fm.connected("and", (scope.guarded(event.body) for scope in inner))
        return assumption_event(self, event)

    def paired_entries(self, comparison: pr.Comparison) -> list[tuple[Value, Value]]:
        left, right = (self[side] for side in comparison.operands)
        size = max(getattr(side, "size", 1) for side in (left, right))
        return list(zip(*(getattr(x, "flat", [x] * size) for x in (left, right)), strict=True))

    def lengths(self, term: ex.Expression) -> list[int]:
        found = [fm.whole(self[size]) for size in term.shape]
        if None in found:
            raise OutOfReach(f"`{term}` has no finite size")
        return found  # type: ignore[return-value]

    def _dense(self, term: ex.Expression) -> Any:
        lengths = self.lengths(term)
        spend(4 * math.prod(lengths))
        array = np.empty(lengths, dtype=object)
        for place in itertools.product(*map(range, lengths)):
            array[place] = self.at(term, tuple(enclose(i + 1) for i in place))
        return array

    def at(self, term: ex.Expression, positions: tuple[Value, ...]) -> Value:
        """One entry, by its position from 1 on each axis. The others are not computed."""
        if isinstance(term, Entry):
            firsts = (self[first] for first, _ in axes_of(term.base))
            leading = (
                self[i] + (1 - first) for i, first in zip(term.subscripts, firsts, strict=False)
            )
            return self.at(term.base, (*leading, *positions))
        if isinstance(term, Array):
            array = self.values.known[term]
            return array.entry(_place(term, positions, array.spans), self._scalar)
        if isinstance(term, Indexed):
            place = _place(term, positions, self.space.spans[term.name])
            return self.space.entry(term.name, place, self)
        if not positions:
            return self[term]
        if isinstance(term, ex.Definition):
            return self.at(term.operands[0], positions)
        if isinstance(term, ex.Call):
            return _called(term, [self.at(o, positions if o.shape else ()) for o in term.operands])
        place = _place(term, positions, [(1, length) for length in self.lengths(term)])
        if not all(isinstance(item, int) for item in place):
            raise OutOfReach(f"`{term}` has no formula for its entries")
        if isinstance(term, Operator) and term.name == "identity":
            return enclose(int(place[0] == place[1]))
        return self[term][tuple(item - 1 for item in place)]


def _called(term: ex.Call, operands: Sequence[Value]) -> Value:
    quantity = term.quantity
    if quantity.elementary or quantity.name in ("floor", "ceiling"):
        return fm.lift(quantity.name, quantity.compute, *operands)
    return fm.lift("", lambda *values: as_value(quantity.compute(*values), term), *operands)


def _place(
    term: ex.Expression, positions: Sequence[Value], spans: Sequence[Span]
) -> tuple[Any, ...]:
    place: list[Any] = []
    for position, (first, last) in zip(positions, spans, strict=True):
        if not isinstance(position, Formula):
            index = fm.whole(position)
            if index is None or not 1 <= index <= last - first + 1:
                raise Undefined(f"`{term}` has no entry {position + (first - 1)}")
            place.append(index + first - 1)
            continue
        offset, factors = linear(position + (first - 1))
        free = getattr(next(iter(factors), None), "source", None)
        if not (
            list(factors.values()) == [1]
            and isinstance(free, Free)
            and free.is_index
            and fm.whole(offset) is not None
            and compare(free.low + offset, ">=", first)
            and compare(free.high + offset, "<=", last)
        ):
            raise OutOfReach(f"`{term}` has no formula for these entries")
        place.append((free, int(offset)))
    return tuple(place)

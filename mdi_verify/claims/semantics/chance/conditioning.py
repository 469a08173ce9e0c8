"""Conditional expectations, as formulas in what is given."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence

from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics import structure as st
from mdi_verify.claims.semantics.algebra import linear
from mdi_verify.claims.semantics.chance.enumeration import ascending, joint
from mdi_verify.claims.semantics.chance.expectation import expectation, variance
from mdi_verify.claims.semantics.formulas import Atom, Drawn, Formula, Free, Value, key_of
from mdi_verify.claims.semantics.work import first_within_reach
from mdi_verify.errors import Imprecise
from mdi_verify.numbers import Enclosure, compare
from mdi_verify.probability.continuous.families import GAUSSIAN


def conditional_expectation(value: Value, given: Sequence[Value]) -> Value:
    st.random_sources(value, *given)
    # What shares no source with the value, even through others, says nothing about it.
    group = next(group for group in st.components([value, *given]) if 0 in group)
    if not (given := [given[place - 1] for place in group[1:]]):
        return expectation(value)
    return first_within_reach(
        lambda: _by_listing(value, given),
        lambda: _given_sources(value, given),
        lambda: _by_regression(value, given),
        lambda: _given_finite(value, given),
    )


def _distinct(rows: Sequence[Sequence[Enclosure]]) -> None:
    """Raises `Imprecise` unless equal values in a column are known to be equal."""
    for column in zip(*rows, strict=True):
        if not all(fm.defined(value).is_exact for value in column):
            ascending(column)


def _looked_up(
    table: Mapping[Hashable, tuple[Sequence[Enclosure], Value]], given: Sequence[Value]
) -> Value:
    def look_up(*seen: Enclosure) -> Value:
        if key_of(seen) in table:
            return table[key_of(seen)][1]
        near = [
            mean
            for row, mean in table.values()
            if not any(compare(a, "!=", b) for a, b in zip(row, seen, strict=True))
        ]
        if len(near) != 1:
            raise Imprecise("two values of a condition may be equal")
        return near[0]

    return fm.lift("", look_up, *given)


def _by_listing(value: Value, given: Sequence[Value]) -> Value:
    outcomes = joint([value, *given])
    _distinct([row[1:] for row, _ in outcomes])
    cells: dict[Hashable, list[tuple[tuple[Value, ...], Enclosure]]] = {}
    for row, weight in outcomes:
        cells.setdefault(key_of(row[1:]), []).append((row, weight))
    table = {}
    for key, cell in cells.items():
        mean = fm.defined(cell[0][0][0])
        if len(cell) > 1:
            mass = fm.total(weight for _, weight in cell)
            mean = fm.total(weight * fm.defined(row[0]) for row, weight in cell) / mass
        table[key] = cell[0][0][1:], mean
    return _looked_up(table, given)


def _given_finite(value: Value, given: Sequence[Value]) -> Value:
    outcomes = joint(given)
    if not all(fm.defined(x).is_exact for row, _ in outcomes for x in row):
        return None
    table = {}
    for row, weight in outcomes:
        each = (fm.comparison(y, "==", x) for y, x in zip(given, row, strict=True))
        mean = expectation(fm.select(fm.connected("and", each), value, fm.ZERO))
        if isinstance(mean, Formula):
            return None
        table[key_of(row)] = row, mean / weight
    return _looked_up(table, given)


def _given_sources(value: Value, given: Sequence[Value]) -> Value:
    """Where each condition reveals one source entirely, the other sources are averaged out."""
    fixed: dict[Drawn, Free] = {}
    for condition in given:
        match list(linear(condition)[1].items()):
            case [(Atom(source=Drawn() as source), factor)] if compare(factor, "!=", 0):
                low, high = source.law.support()
                fixed[source] = Free(low=low, high=high)
            case _:
                return None
    mean = expectation(st.substituted(value, {source: free.atom for source, free in fixed.items()}))
    return st.substituted(mean, {free: source.atom for source, free in fixed.items()})


def _by_regression(value: Value, given: Sequence[Value]) -> Value:
    """Among jointly normal variables, the conditional mean is the orthogonal projection."""
    leaves = [leaf for form in (value, *given) for leaf in linear(form)[1]]
    if not all(type(x) is Atom and getattr(x.source, "law", None) == GAUSSIAN for x in leaves):
        return None

    def projected(form: Value, directions: Sequence[Value]) -> Value:
        return fm.total(expectation(form * axis) / variance(axis) * axis for axis in directions)

    axes: list[Value] = []
    for condition in given:
        rest = condition - expectation(condition) - projected(condition, axes)
        axes += [rest] if variance(rest) > 0 else []
    return expectation(value) + projected(value, axes)

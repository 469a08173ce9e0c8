"""The joint law of formulas in finite sources, exactly.

The sources are revealed one at a time, and histories that leave the same partial results are
merged. So a sum, a running maximum or a walk takes polynomial work.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Hashable, Sequence
from typing import Any, TypeAlias

from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics import structure as st
from mdi_verify.claims.semantics.formulas import (
    ONE,
    ZERO,
    Counts,
    Drawn,
    Finite,
    Formula,
    Op,
    Source,
    Table,
    Value,
    key_of,
)
from mdi_verify.claims.semantics.work import spend
from mdi_verify.errors import Imprecise, OutOfReach
from mdi_verify.numbers import Enclosure, compare, enclose
from mdi_verify.probability import FiniteLaw
from mdi_verify.probability.discrete.integer_laws import MOST_ATOMS
from mdi_verify.probability.discrete.multinomial import shares

Outcome: TypeAlias = tuple[tuple[Value, ...], Enclosure]
_MOST_STEPS = 120_000


def size_of(source: Source) -> float:
    """The number of outcomes, or ∞ if they cannot be listed."""
    if isinstance(source, Finite):
        return len(source.weights)
    size: float = math.inf
    if isinstance(source, Counts):
        bars = len(source.weights) - 1
        size = math.comb(min(source.trials, MOST_ATOMS) + bars, bars)
    elif isinstance(source, Drawn) and getattr(source.law, "largest", None) is not None:
        size = source.law.largest + 1  # type: ignore[attr-defined]
    return size if size <= MOST_ATOMS else math.inf


def outcomes_of(source: Source) -> list[tuple[Any, Enclosure]]:
    """What `substituted` takes for each outcome, with its probability."""
    if isinstance(source, Finite):
        return list(enumerate(source.weights))
    if (size := size_of(source)) == math.inf:
        raise OutOfReach("a variable has too many values to list")
    spend(4 * int(size))
    if isinstance(source, Counts):
        return [(tuple(map(enclose, n)), p) for n, p in shares(source.trials, source.weights)]
    assert isinstance(source, Drawn)
    law = source.law.as_finite()
    return list(zip(law.values, law.weights, strict=True))


def joint(values: Sequence[Value]) -> list[Outcome]:
    """The values that occur together, with their probabilities. Some may be `Undefined`."""
    order = st.random_sources(*values)
    if len(order) < len(st.sources(*values)) or any(size_of(s) == math.inf for s in order):
        raise OutOfReach("a variable has too many values to list")
    stages: list[list[Any]] = [[] for _ in order]
    position = {source: place for place, source in enumerate(order)}
    known_at: dict[Formula, int] = {}
    needed_until: dict[Formula, int] = {}
    for node in st.nodes(values):
        operands = [arg for arg in node.args if isinstance(arg, Formula)]
        stage = max(known_at[arg] for arg in operands) if operands else position[node.source]
        stages[stage].append(node)
        known_at[node] = stage
        needed_until.update({arg: max(stage, needed_until.get(arg, 0)) for arg in operands})
    needed_until.update({value: len(order) for value in values if isinstance(value, Formula)})

    live: list[Formula] = []
    states: list[Outcome] = [((), ONE)]
    steps = 0
    for stage, (source, computed) in enumerate(zip(order, stages, strict=True)):
        work = len(states) * int(size_of(source)) * (len(computed) + 1 + len(live) // 4)
        if (steps := steps + work) > _MOST_STEPS:
            raise OutOfReach("the variables have too many outcomes to list")
        spend(work)
        kept = [node for node in (*live, *computed) if needed_until[node] > stage]
        states, live = _revealed(states, live, source, computed, kept), kept
    places = {node: place for place, node in enumerate(live)}
    return [
        (tuple(state[places[v]] if isinstance(v, Formula) else v for v in values), weight)
        for state, weight in states
    ]


def _revealed(
    states: list[Outcome], live: list[Formula], source: Source, new: list[Any], kept: list[Formula]
) -> list[Outcome]:
    merged: dict[Hashable, Outcome] = {}
    outcomes = outcomes_of(source)
    for state, weight in states:
        at = dict(zip(live, state, strict=True))
        for outcome, chance in outcomes:
            for node in new:
                if type(node) is Op:
                    args = [at[arg] if isinstance(arg, Formula) else arg for arg in node.args]
                    at[node] = fm.applied(node.name, node.compute, args)
                else:
                    at[node] = node.values[outcome] if type(node) is Table else outcome
            key = key_of(after := tuple([at[node] for node in kept]))
            after, so_far = merged.get(key, (after, ZERO))
            merged[key] = after, so_far + weight * chance
    return list(merged.values())


def listed_mean(value: Value) -> Enclosure:
    if type(value) is Table:
        outcomes = list(zip(value.values, value.source.weights, strict=True))
    else:
        outcomes = [(x, weight) for (x,), weight in joint([value])]
    if all(key_of(x) == key_of(outcomes[0][0]) for x, _ in outcomes):
        return fm.defined(outcomes[0][0])  # exact, although the weights may not be
    return fm.total(weight * fm.defined(x) for x, weight in outcomes)


def listed_law(value: Value) -> FiniteLaw:
    values, weights = zip(*joint([value]), strict=True)
    if not all(fm.defined(x).is_finite for (x,) in values):
        raise OutOfReach("a random variable may be infinite")
    return FiniteLaw([x for (x,) in values], weights)


def ascending(values: Sequence[Enclosure]) -> list[Enclosure]:
    """The distinct values in order; `Imprecise` if two cannot be told apart."""

    def order(a: Enclosure, b: Enclosure) -> int:
        if not compare(a, "!=", b):
            raise Imprecise("two values of a random variable may be equal")
        return -1 if a < b else 1

    distinct = {key_of(fm.defined(value)): value for value in values}
    return sorted(distinct.values(), key=functools.cmp_to_key(order))


def masses(value: Value) -> list[tuple[Enclosure, Enclosure]]:
    """The distinct values of a formula in order, each with its probability."""
    outcomes = {key_of(x): (x, weight) for (x,), weight in joint([value])}
    return [outcomes[key_of(x)] for x in ascending([x for x, _ in outcomes.values()])]

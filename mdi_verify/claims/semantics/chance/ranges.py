"""What can be said of a formula at every outcome: its range, and how steep it is."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics import structure as st
from mdi_verify.claims.semantics.algebra import linear
from mdi_verify.claims.semantics.formulas import (
    ZERO,
    Counts,
    Drawn,
    Finite,
    Formula,
    Free,
    Source,
    Value,
)
from mdi_verify.claims.semantics.work import spend
from mdi_verify.errors import NoValue, OutOfReach
from mdi_verify.numbers import INFINITY, Enclosure, between, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability.continuous.families import GAUSSIAN

_CONTRACTIONS = ("abs", "max", "min", "sin", "cos", "tanh", "atan")
_STEPS = (1, 2, 0, "1/2", 10, "1/1000", 1000, "1e-12", "1e12", "1e-100", "1e100")


def hull(value: Value) -> Enclosure:
    """An interval that holds every value: the whole line, if some outcome may give none."""
    found: dict[Formula, Any] = {}
    spend(2 * len(inside := st.nodes([value])))
    try:
        for node in inside:
            args = [found[arg] if isinstance(arg, Formula) else arg for arg in node.args]
            if node.name == "opnorm" or node.name.startswith("lambda_"):
                found[node] = between(0 if node.name == "opnorm" else -INFINITY, INFINITY)
            elif node.name in ("sin", "cos") and not args[0].is_finite:
                found[node] = between(-1, 1)
            elif node.name == "integral" or hasattr(getattr(node, "compute", None), "shape"):
                raise OutOfReach("a function is too costly to bound")
            else:
                found[node] = (
                    fm.defined(fm.applied(node.name, node.compute, args)) if args else _range(node)
                )
    except NoValue:
        return between(-INFINITY, INFINITY)
    return found[value] if inside else value


def _range(leaf: Any) -> Any:
    source = leaf.source
    if isinstance(source, Finite):
        if not all(isinstance(x, Enclosure) for x in leaf.values):
            raise OutOfReach("an outcome gives no number")
        return between(fn.minimum(*leaf.values), fn.maximum(*leaf.values))
    if isinstance(source, Counts):
        return tuple(between(0, source.trials) for _ in source.weights)
    if isinstance(source, Free):
        ends = hull(source.low), hull(source.high)
        return between(fn.minimum(*ends), fn.maximum(*ends))
    return (
        between(*source.law.support())
        if isinstance(source, Drawn)
        else between(-INFINITY, INFINITY)
    )


def some_outcomes(values: Sequence[Value]) -> Iterator[list[Enclosure]]:
    """The values at a few points of the sources' ranges. They illustrate, and decide nothing."""
    found = st.sources(*values, None)
    for turn in range(4 * len(_STEPS)):
        given = {
            s: _point(s, turn // 4, (turn + place * (turn // 2)) % 2)
            for place, s in enumerate(found)
        }
        try:
            yield [st.substituted(value, given) for value in values]
        except OutOfReach:
            raise
        except NoValue:
            continue


def _point(source: Source, turn: int, side: int) -> Any:
    if isinstance(source, Finite):
        return (turn + side) % len(source.weights)
    if isinstance(source, Counts):
        kinds = range(len(source.weights))
        return tuple(enclose(source.trials * (kind == turn % len(kinds))) for kind in kinds)
    if not isinstance(source, Drawn):
        raise OutOfReach("a variable has no known law")
    step, (low, high) = enclose(_STEPS[turn]), source.law.support()
    start = (low, high)[side]
    point = start + step * (1 - 2 * side) if start.is_finite else step * (2 * side - 1)
    return fn.clamp(point, low, high)


def lipschitz_constant(value: Value) -> Enclosure:
    """In the Euclidean norm of the sources, if all are standard normal; otherwise ∞."""
    if not all(isinstance(s, Drawn) and s.law == GAUSSIAN for s in st.sources(value)):
        return INFINITY
    return _steepness(value)


def _steepness(value: Value) -> Enclosure:
    if not isinstance(value, Formula) or type(value) is fm.Atom:
        return enclose(int(isinstance(value, Formula)))
    factors = linear(value)[1]
    if value not in factors:
        leaves = list(factors)
        each = [abs(factors[leaf]) * _steepness(leaf) for leaf in leaves]
        return fn.sqrt(
            fm.total(fm.total(each[i] for i in group) ** 2 for group in st.components(leaves))
        )
    if value.name in _CONTRACTIONS:
        inner = st.nodes([value], lambda node: node.name in _CONTRACTIONS)
        return fn.maximum(*(_steepness(node) for node in inner if node.name not in _CONTRACTIONS))
    if value.name in ("opnorm", "lambda_max", "lambda_min"):
        return _stretch(value.args)
    if value.name in ("root", "sqrt"):
        return _of_a_norm(value.args[0], value.args[1] if value.name == "root" else enclose(2))
    return INFINITY


def _of_a_norm(powers: Value, order: Enclosure) -> Enclosure:
    """For (c + Σ w·|u|^p)^(1/p), which is a norm of the vector of the u if p ≥ 1."""
    constant, weights = linear(powers)
    entries = []
    for leaf, weight in weights.items():
        is_power = (
            leaf.name == "power"
            and isinstance(leaf.args[1], Enclosure)
            and compare(leaf.args[1], "==", order)
        )
        if not (is_power and compare(weight, ">", 0)):
            return INFINITY
        base = leaf.args[0]
        if base.name != "abs" and fm.whole(order / 2) is None:
            return INFINITY
        entries.append(weight ** (1 / order) * (base.args[0] if base.name == "abs" else base))
    if not (compare(order, ">=", 1) and compare(constant, ">=", 0)):
        return INFINITY
    return _stretch(entries) * enclose(max(len(entries), 1)) ** fn.maximum(
        1 / order - fm.ONE / 2, 0
    )


def _stretch(entries: Sequence[Value]) -> Enclosure:
    """The Lipschitz constant of the map from the sources to this vector."""
    rows = [linear(entry)[1] for entry in entries]
    if not all(type(leaf) is fm.Atom for row in rows for leaf in row):
        each = [_steepness(entry) ** 2 for entry in entries]
        return fn.sqrt(
            fn.maximum(*(fm.total(each[i] for i in group) for group in st.components(entries)))
        )
    columns: dict[Formula, Enclosure] = {}
    for row in rows:
        spend(4 * len(row))
        size = fm.total(map(abs, row.values()))
        for leaf, factor in row.items():
            columns[leaf] = columns.get(leaf, ZERO) + abs(factor) * size
    return fn.sqrt(fn.maximum(0, *columns.values()))  # the row sums of |A|ᵀ|A| bound ‖A‖²

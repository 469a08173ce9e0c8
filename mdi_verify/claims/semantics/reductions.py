"""Sums, products and extremes over an index, and integrals.

A long range is not walked. Its term is evaluated once, with the index left free.
"""

from __future__ import annotations

import functools
import itertools
import math
import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from mdi_verify.claims.language.indices import Reduction
from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics import structure as st
from mdi_verify.claims.semantics.algebra import linear
from mdi_verify.claims.semantics.analysis.integrals import integral
from mdi_verify.claims.semantics.analysis.series import largest_term, series
from mdi_verify.claims.semantics.cases.space import FEW
from mdi_verify.claims.semantics.chance.expectation import law_of
from mdi_verify.claims.semantics.chance.extremes import Product, extreme
from mdi_verify.claims.semantics.chance.named import realised
from mdi_verify.claims.semantics.formulas import Finite, Formula, Free, Source, Value
from mdi_verify.claims.semantics.linear_algebra.matrices import entrywise, filled
from mdi_verify.claims.semantics.work import first_within_reach, spend
from mdi_verify.errors import Imprecise, NoValue, OutOfReach, Undefined
from mdi_verify.numbers import INFINITY, enclose
from mdi_verify.numbers import functions as fn

if TYPE_CHECKING:
    from mdi_verify.claims.semantics.scope import Scope

Body = Callable[[Value], Any]

_MOST_ALWAYS_WALKED = 1000
_MOST_WALKED = 10_000
_HEAD = 256
_MOST_KINDS = 64
_STEPS: dict[str, Callable[[Value, Value], Value]] = {
    "sum": operator.add,
    "prod": operator.mul,
    "max": functools.partial(fm.call, "max"),
    "min": functools.partial(fm.call, "min"),
}


def reduction_value(scope: Scope, term: Reduction) -> Any:
    def body(index: Value) -> Any:
        return scope.bind(term.index, index)[term.body]

    low, high = scope[term.low], scope[term.high]
    if term.kind == "integral":
        variable = Free(low=low, high=high)
        return integral(body(variable.atom), variable)
    first, last = integers(low, high)
    if term.shape and last < first:
        return filled(scope.lengths(term), fm.ZERO)
    # Sums with one start share their partial results, which is how a running maximum stays cheap.
    partial: list[Any] = scope.remembered(
        (term.kind, id(term.index), first), term.body, list, term.index
    )
    return reduced(scope, term.kind, body, first, last, partial)


def integers(low: Value, high: Value) -> tuple[Any, Any]:
    """The first and the last integer of a range. Either may be infinite."""
    if isinstance(low, Formula) or isinstance(high, Formula):
        raise OutOfReach("a range depends on an index that has no value")
    ends = fn.ceiling(low), fn.floor(high)
    if not all(end.is_exact or end.is_infinite for end in ends):
        raise Imprecise("an end of a range may be an integer")
    first, last = (int(end) if end.is_exact else float(end) for end in ends)
    return first, last


def with_free_index(body: Body, first: Any, last: Any) -> tuple[Any, Free]:
    """The term for any index of the range, or None if it has no one formula."""
    free = Free(low=enclose(first), high=enclose(last), is_index=True)
    try:
        return body(free.atom), free
    except NoValue:
        return None, free


def depends_on(value: Value, free: Free) -> bool:
    return any(source is free or free in source.indices for source in st.sources(value))


def reduced(
    scope: Scope, kind: str, body: Body, first: Any, last: Any, partial: list[Any] | None = None
) -> Any:
    step, partial = _STEPS[kind], [] if partial is None else partial
    if first > last or first == math.inf or last == -math.inf:
        if kind in ("max", "min"):
            raise Undefined(f"the {kind} of no terms")
        return enclose(int(kind == "prod"))
    if first == -math.inf:
        split = min(last, 0)
        below = reduced(scope, kind, lambda index: body(-index), -split, math.inf)
        return below if last <= 0 else step(below, reduced(scope, kind, body, 1, last))
    count = last - first + 1 if last != math.inf else last

    def walked(size: Any) -> Any:
        if size > _MOST_WALKED:
            raise OutOfReach(f"a {kind} has too many terms")
        spend(2 * max(size - len(partial), 0))
        for index in range(first + len(partial), first + size):
            term = body(enclose(index))
            if partial:
                pair = [partial[-1], term]
                term = entrywise(step, pair, True) if isinstance(term, np.ndarray) else step(*pair)
            partial.append(term)
        return partial[size - 1]

    def summarised() -> Value:
        term, free = with_free_index(body, first, last)
        if term is None or isinstance(term, np.ndarray):
            return None
        if not depends_on(term, free):
            return _repeated(kind, term, count)
        if count < math.inf and free not in st.sources(term) and scope.may_summarise():
            return _of_copies(scope, kind, term, free, count)
        return None

    def by_analysis() -> Value:
        if count <= _MOST_ALWAYS_WALKED:
            return None
        term, free = with_free_index(body, first + _HEAD, last)
        if term is None or isinstance(term, np.ndarray) or set(st.sources(term)) - {free}:
            return None
        return step(walked(_HEAD), _analysed(kind, term, free))

    if count <= len(partial) + FEW and (
        count <= FEW or not isinstance(partial[-1], Formula) or scope.written_out
    ):
        return walked(count)
    return first_within_reach(summarised, by_analysis, lambda: walked(count))


def _repeated(kind: str, term: Value, count: Any) -> Value:
    if count == math.inf and kind in ("sum", "prod") and not isinstance(term, Formula):
        return term * INFINITY if kind == "sum" else term if term == 1 else None
    if count == math.inf and kind in ("sum", "prod"):
        return None
    return term * count if kind == "sum" else fm.power(term, count) if kind == "prod" else term


def _analysed(kind: str, term: Value, free: Free) -> Value:
    if kind == "sum":
        return series(term, free)
    if kind != "prod":
        return largest_term(term, free) if kind == "max" else -largest_term(-term, free)
    try:
        return fn.exp(series(fm.call("log", term), free))
    except Undefined:
        raise OutOfReach("a long product has factors that are not positive") from None


def _of_copies(scope: Scope, kind: str, term: Value, free: Free, count: int) -> Value:
    """The reduction of a term that is the same function of each of `count` independent copies."""
    found = st.sources(term)
    own = sorted((s for s in found if free in s.indices), key=lambda source: repr(source.families))
    if len({source.place for source in own}) > 1 or len(own[0].place or ()) > 1:
        return None
    if any(type(source) is Source for source in own) or not st.are_separate(own):
        return None
    families = tuple(family for source in own for family in source.families)
    tables = [source for source in own if isinstance(source, Finite)]
    if kind == "sum" and tables == own and math.prod(len(s.weights) for s in tables) <= _MOST_KINDS:
        kinds = list(itertools.product(*(range(len(source.weights)) for source in tables)))
        weights = [
            fm.product(s.weights[i] for s, i in zip(tables, row, strict=True)) for row in kinds
        ]
        values = [st.substituted(term, dict(zip(own, row, strict=True))) for row in kinds]
        if not all(isinstance(value, Formula) or value.is_finite for value in values):
            return None
        start = int(free.low) + own[0].place[0][1]  # type: ignore[index]
        counts = scope.space.counts(weights, families, start, count)
        return fm.total(value * n for value, n in zip(values, counts, strict=True))
    common: Value = fm.ZERO
    if kind != "prod":
        common, factors = linear(term)
        parts = {leaf: factor * leaf for leaf, factor in factors.items()}
        common += fm.total(part for leaf, part in parts.items() if not depends_on(leaf, free))
        term = fm.total(part for leaf, part in parts.items() if depends_on(leaf, free))
    if not set(st.sources(term)) <= set(own):
        return None
    law = law_of(term)
    if kind == "sum":
        return realised(law.sum_of(count), families, None) + common * count
    law = Product(law, count) if kind == "prod" else extreme([(law, count)], kind == "max")
    return realised(law, families, None) + common

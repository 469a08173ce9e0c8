"""A condition on every index, entry and outcome, as its two sides where it is nearest to failing.

Those two numbers stand in the condition's relation exactly when the whole condition holds.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from mdi_verify.claims import propositions as pr
from mdi_verify.claims.language.assumptions import Assumption
from mdi_verify.claims.language.indices import ForEach
from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics import structure as st
from mdi_verify.claims.semantics.assumptions import MEASURES, assumption_sides
from mdi_verify.claims.semantics.averages import probability
from mdi_verify.claims.semantics.cases.space import FEW
from mdi_verify.claims.semantics.chance.enumeration import joint
from mdi_verify.claims.semantics.chance.ranges import hull, some_outcomes
from mdi_verify.claims.semantics.formulas import ZERO, Formula, Free, Value
from mdi_verify.claims.semantics.reductions import integers, with_free_index
from mdi_verify.claims.semantics.work import first_within_reach, spend
from mdi_verify.errors import Imprecise, OutOfReach
from mdi_verify.numbers import Enclosure, compare, enclose
from mdi_verify.numbers.printing import log_size

if TYPE_CHECKING:
    from mdi_verify.claims.semantics.scope import Scope

Sides = tuple[Enclosure, Enclosure]
_MOST_WALKED = 10_000
_MOST_BLOCKS = 200


def relation_of(condition: pr.Proposition) -> str:
    """A disjunction has no two sides of its own: the chance that it fails must be 0."""
    if isinstance(condition, ForEach):
        return relation_of(condition.body)
    if isinstance(condition, Assumption):
        return MEASURES[condition.name][1]
    return condition.relation if isinstance(condition, pr.Comparison) else "=="


def worst(candidates: Iterable[Sides], relation: str) -> Sides:
    """Sides that break the relation if any do; else undecided ones, if any; else the closest."""
    best: tuple[Any, Sides] | None = None
    for left, right in candidates:
        if left is right and not left.is_exact and not left.statistical:
            left = right = ZERO  # one number, however inexact, equals itself
        truth = compare(left, relation, right)
        gap = -math.inf
        if left.is_finite and right.is_finite:
            gap = log_size((left - right).estimate) if (left - right).estimate != 0 else gap
        elif left != right:
            gap = math.inf
        rank = (0, -gap) if truth is False else (1, -gap) if truth is None else (2, gap)
        if best is None or rank < best[0]:
            best = rank, (left, right)
    if best is None:
        return enclose(int(relation == ">")), enclose(int(relation in ("<", "!=")))
    return best[1]


def sides_of(scope: Scope, condition: Any) -> Sides:
    spend(10)
    relation = relation_of(condition)
    if isinstance(condition, ForEach):
        return _at_the_worst_index(scope, condition, relation)

    def almost_surely(inner: Scope) -> Sides:
        if isinstance(condition, Assumption):
            pairs = [assumption_sides(inner, condition)]
        elif not isinstance(condition, pr.Comparison):
            pairs = [(probability(fm.comparison(inner[condition], "==", 0)), ZERO)]
        elif len(pairs := inner.paired_entries(condition)) > 1 and relation == "!=":
            pairs = [(fm.call("max", *(abs(left - right) for left, right in pairs)), ZERO)]
        return worst((sides for pair in pairs for sides in _at_outcomes(*pair, relation)), relation)

    return scope.either_way(almost_surely)


def _at_the_worst_index(scope: Scope, condition: ForEach, relation: str) -> Sides:
    first, last = integers(scope[condition.low], scope[condition.high])

    def at(index: Value) -> Sides:
        return sides_of(scope.bind(condition.index, index), condition.body)

    def by_blocks(low: int, high: Any, blocks: Iterator[int]) -> Iterator[Sides]:
        """A long range at once if that settles it, else in halves."""
        if high - low < FEW or (high - low < _MOST_WALKED and next(blocks) > 0):
            spend(5 * max(high - low, 0))
            yield from (at(enclose(index)) for index in range(low, high + 1))
            return
        if next(blocks) > _MOST_BLOCKS:
            raise OutOfReach("a condition has too many indices")
        found = with_free_index(at, low, high)[0]
        if found is not None:
            yield found
            return
        middle = (
            low + _MOST_WALKED // 32
            if low == first
            else 2 * low
            if high == math.inf
            else (low + high) // 2
        )
        middle = min(max(middle, low), high - 1)
        yield from by_blocks(low, middle, blocks)
        yield from by_blocks(middle + 1, high, blocks)

    def until_broken(candidates: Iterable[Sides]) -> Iterator[Sides]:
        for sides in candidates:
            yield sides
            if (
                last - first >= FEW
                and compare(sides[0], relation, sides[1]) is False
                and sides[0] is not sides[1]
            ):
                return

    if first == -math.inf:
        raise OutOfReach("a condition has too many indices")
    return worst(until_broken(by_blocks(first, last, itertools.count())), relation)


def _at_outcomes(left: Value, right: Value, relation: str) -> list[Sides]:
    """The sides at some outcomes, of which one breaks the relation unless it is almost sure."""
    if not isinstance(left, Formula) and not isinstance(right, Formula):
        return [(left, right)]

    def listed() -> list[Sides]:
        return [(fm.defined(a), fm.defined(b)) for (a, b), _ in joint([left, right])]

    def by_ranges() -> list[Sides] | None:
        ranges = hull(left), hull(right)
        if compare(ranges[0], relation, ranges[1]):
            return [ranges]
        if compare(gap := hull(left - right), relation, 0):
            return [(gap, ZERO)]
        return None

    def by_probability() -> list[Sides] | None:
        if any(type(source) is Free for source in st.sources(left, right)):
            return None
        failure = probability(fm.comparison(left, pr.OPPOSITE[relation], right))
        holds = compare(failure, "==", 0)
        if holds is None:
            raise Imprecise("a condition may fail with positive probability")
        found = [s for s in some_outcomes([left, right]) if compare(s[0], relation, s[1]) is holds]
        return found or None  # type: ignore[return-value]

    return first_within_reach(listed, by_ranges, by_probability)

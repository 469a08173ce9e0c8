"""The probability of an event that depends on the outcome through one variable with a known law."""

from __future__ import annotations

import heapq
import itertools
import math
import struct
from fractions import Fraction
from typing import Any

from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics import structure as st
from mdi_verify.claims.semantics.algebra import linear
from mdi_verify.claims.semantics.analysis.cuts import as_one_number, crossings, inside, ordered
from mdi_verify.claims.semantics.chance.densities import tail
from mdi_verify.claims.semantics.chance.laws import Fallback, chained, explicit_law
from mdi_verify.claims.semantics.formulas import RELATIONS, Formula, Free, Value
from mdi_verify.claims.semantics.work import first_within_reach, spend
from mdi_verify.errors import NoValue, OutOfReach, Undefined
from mdi_verify.numbers import INFINITY, Enclosure, between, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.printing import log_size
from mdi_verify.probability import Law
from mdi_verify.probability.discrete.integer_laws import IntegerLaw
from mdi_verify.probability.law import MIRRORED

Stretch = tuple[Enclosure, bool, Enclosure, bool]
"""The low end and whether it belongs, and the same for the high end."""

_MOST_BISECTIONS = 400
_NEGLIGIBLE = 200
_MOST_STRETCHES = 60


def is_event(value: Formula) -> bool:
    return value.name in (*RELATIONS, "and", "or")


def distributed(event: Formula) -> Value:
    """max(a, b) > t as "a > t or b > t", which leaves less to remember of each history."""
    if event.name not in ("<", "<=", ">=", ">"):
        return event
    constant, factors = linear(event.args[0] - event.args[1])
    if len(factors) != 1:
        return event
    [(leaf, factor)] = factors.items()
    if leaf.name not in ("max", "min") or not compare(factor, "!=", 0):
        return event
    relation, level = event.name if factor > 0 else MIRRORED[event.name], -constant / factor
    any_will_do = (">" in relation) == (leaf.name == "max")
    each = (fm.comparison(operand, relation, level) for operand in chained(leaf))
    return fm.connected("or" if any_will_do else "and", each)


def of_a_comparison(event: Formula, of_a_part: Fallback) -> Value:
    """From the law of the difference of the sides. It is a formula if the level is one."""
    if event.name not in RELATIONS:
        return None
    level, factors = linear(event.args[1] - event.args[0])
    random = [leaf for leaf in factors if st.random_sources(leaf)]
    level += fm.total(factors[leaf] * leaf for leaf in factors if not st.random_sources(leaf))
    relation = event.name
    if len(random) == 1 and compare(factor := -factors[random[0]], "!=", 0):
        variable, level = random[0], level / factor
        relation = relation if factor > 0 else MIRRORED[relation]
    else:
        variable = fm.total(-factors[leaf] * leaf for leaf in random)
    law = explicit_law(variable, of_a_part)
    if not isinstance(level, Formula):
        return law.probability(relation, level)
    return None if relation in ("==", "!=") else tail(law, relation, level)


def through_one_variable(event: Formula) -> Enclosure | None:
    if any(type(source) is Free for source in st.sources(event)):
        return None
    methods = (_by_cuts, _by_bisection)
    candidates = list(itertools.product(methods, bottlenecks(event)[:4]))

    def attempt(method: Any, pivot: Formula) -> Any:
        def run() -> Enclosure:
            law, x = explicit_law(pivot), Free(low=-INFINITY, high=INFINITY).atom
            return fn.clamp(_mass(law, method(st.substituted(event, {pivot: x}), x, law)), 0, 1)

        return run

    return first_within_reach(*itertools.starmap(attempt, candidates))


def bottlenecks(event: Formula) -> list[Formula]:
    """The formulas through which all of the randomness passes, innermost first."""
    found, frontier = [], {event}
    for node in reversed(st.nodes([event])):
        if len(frontier) == 1 and not is_event(node):
            found.append(node)
        if not node.args:
            break
        frontier.remove(node)
        frontier.update(arg for arg in node.args if isinstance(arg, Formula))
    return found[::-1]


def _truth(event: Value, x: Formula, point: Enclosure) -> Any:
    """True, False, None if it is open, or the `Undefined`."""
    try:
        value = st.substituted(event, {x: point})
    except Undefined as reason:
        return reason
    except OutOfReach:
        raise
    except NoValue:
        return None
    return True if value == 1 else False if value == 0 else None


def _by_cuts(event: Value, x: Formula, _: Law) -> list[tuple[Stretch, Any]]:
    ends = [-INFINITY, *ordered(crossings(event, fm.ONE / 2, x)), INFINITY]
    cells: list[tuple[Stretch, Any]] = []
    for low, high in itertools.pairwise(ends):
        start, end = as_one_number(low), as_one_number(high)
        cells.append(((start, False, end, False), _truth(event, x, inside(low, high))))
        if high.is_finite:
            cells.append(((end, True, end, True), _truth(event, x, high)))
    return cells


def _rank(x: float) -> int:
    """The place of a float among all floats, so that halving finds the exponent first."""
    size: int = struct.unpack("q", struct.pack("d", abs(x)))[0]
    return size if x > 0 else -size


def _float_at(rank: int) -> Enclosure:
    size = struct.unpack("d", struct.pack("q", abs(rank)))[0]
    return enclose(size if math.isinf(size) else Fraction(size)) * (1 if rank > 0 else -1)


def _by_bisection(event: Value, x: Formula, law: Law) -> list[tuple[Stretch, Any]]:
    """Cells are split until interval arithmetic decides them, the likeliest first."""
    mean, deviation = _centre_and_spread(law)

    def cell(low: int, high: int) -> tuple[float, int, int, Any]:
        start, end = _float_at(low), _float_at(high)
        values: Any = between(start, end)
        if isinstance(law, IntegerLaw):
            first, last = (
                fn.maximum(fn.floor(start) + 1, 0),
                fn.minimum(fn.floor(end), law.support()[1]),
            )
            values = between(first, last) if first <= last else None
        truth = False if values is None else _truth(event, x, values)
        if truth is not None or high - low == 1 or values.is_exact:
            return math.inf, low, high, truth
        away = max(float(start - mean), float(mean - end), 0) / deviation
        return (
            8 * math.log1p(min(away, 1e300)) - min(log_size((end - start) / deviation), 0),
            low,
            high,
            truth,
        )

    bottom, top = (_rank(float(end)) for end in law.support())
    cells = [cell(max(bottom - 2, -_rank(math.inf)), min(top + 2, _rank(math.inf)))]
    for _ in range(_MOST_BISECTIONS):
        if cells[0][0] > _NEGLIGIBLE:
            break
        _, low, high, _ = heapq.heappop(cells)
        heapq.heappush(cells, cell(low, (low + high) // 2))
        heapq.heappush(cells, cell((low + high) // 2, high))
    cells.sort(key=lambda found: found[1])
    return [
        ((_float_at(low), False, _float_at(high), True), truth) for _, low, high, truth in cells
    ]


def _centre_and_spread(law: Law) -> tuple[Enclosure, float]:
    """They guide the work, and bound nothing."""
    try:
        mean, spread = law.mean(), float(fn.sqrt(law.variance()))
    except NoValue:
        return fm.ZERO, 1.0
    return (mean, spread) if 0 < spread < math.inf else (fm.ZERO, 1.0)


def _mass(law: Law, cells: list[tuple[Stretch, Any]]) -> Enclosure:
    """The probability of the cells in which the event holds. The cells are adjacent, in order."""
    runs = [
        (kind, list(run))
        for kind, run in itertools.groupby(
            cells, key=lambda c: "none" if isinstance(c[1], Undefined) else c[1]
        )
    ]
    if len(runs) > _MOST_STRETCHES:
        raise OutOfReach("an event has too many pieces")
    sure, doubt = fm.ZERO, fm.ZERO
    for kind, run in (pair for pair in runs if pair[0] is not False):
        mass = _probability(law, (*run[0][0][:2], *run[-1][0][2:]))
        if kind == "none" and compare(mass, ">", 0):
            raise run[0][1]
        sure, doubt = (sure + mass, doubt) if kind is True else (sure, doubt + mass)
    return sure if doubt == 0 else between(sure, sure + fn.maximum(doubt, 0))


def _probability(law: Law, stretch: Stretch) -> Enclosure:
    spend(200)
    low, with_low, high, with_high = stretch
    if low is high:
        return law.probability("==", low)
    if (
        isinstance(law, IntegerLaw)
        and not (with_low or with_high)
        and compare(fn.floor(low) + 1, ">=", high)
    ):
        return fm.ZERO
    above = law.probability(">=" if with_low else ">", low)
    # Subtract the two smaller tails, so that a small answer is not lost in 1 − 1.
    if high.is_infinite or compare(above, "<", "1/2"):
        return above - law.probability(">" if with_high else ">=", high)
    below = law.probability("<=" if with_high else "<", high)
    return below - law.probability("<" if with_low else "<=", low)

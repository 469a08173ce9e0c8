"""Sums and maxima of a formula over a long or infinite range of integers."""

from __future__ import annotations

import heapq
import itertools
import math
from fractions import Fraction
from typing import Any

from flint import acb, arb

from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics import structure as st
from mdi_verify.claims.semantics.algebra import coefficients
from mdi_verify.claims.semantics.analysis.complex_balls import on_balls
from mdi_verify.claims.semantics.analysis.integrals import definite
from mdi_verify.claims.semantics.analysis.tails import eventual_range, remainder, vanishes
from mdi_verify.claims.semantics.formulas import ZERO, Free, Value
from mdi_verify.claims.semantics.work import first_within_reach, spend
from mdi_verify.errors import NoValue, OutOfReach
from mdi_verify.numbers import INFINITY, Enclosure, between, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.printing import relative_width

_ORDER = 14
_LEAST_START = 64
_DOUBLINGS = (0, 3, 16, 64)
_MOST_ADDED = 4000
_ACCURACY = 1e-13
_ROUGHEST = 1e-6
_MOST_SPLITS = 300


def _gregory_coefficients() -> list[Fraction]:
    """Those of z/ln(1 + z). Each after the first is at most 1/2 in size."""
    found = [Fraction(1)]
    for n in range(1, _ORDER + 1):
        terms = (c * Fraction((-1) ** (n - k), n - k + 1) for k, c in enumerate(found))
        found.append(-sum(terms, Fraction(0)))
    return found


_GREGORY = _gregory_coefficients()


def series(value: Value, k: Free) -> Enclosure:
    """The sum over the range of `k`."""
    if not isinstance(value, fm.Formula):
        return value * (k.high - k.low + 1)
    if (paired := _in_pairs(value, k)) is not None:
        return paired
    first = int(k.low)
    if k.high.is_finite:
        last = int(k.high)
        return first_within_reach(
            lambda: _of_a_polynomial(value, k, first, last + 1),
            lambda: _accurate(
                _by_gregory(value, k, first, last + 1 - _ORDER)
                + fm.total(_values(value, k, last + 1 - _ORDER, _ORDER))
            ),
            lambda: _negligible(value, k, first),
        )
    if first < _LEAST_START:
        raise OutOfReach("a series starts too far below 0")
    return _infinite(value, k, first)


def _accurate(value: Enclosure, width: float = _ROUGHEST) -> Enclosure | None:
    return value if relative_width(value) < width else None


def _negligible(value: Value, k: Free, first: int) -> Enclosure | None:
    """Terms that have all but died out."""
    if first < _LEAST_START:
        return None
    most = remainder(abs(value), k, enclose(first), summed=True).upper
    return between(-most, most) if compare(most, "<", enclose(2) ** -100) else None


def _infinite(value: Value, k: Free, first: int) -> Enclosure:
    best: Enclosure | None = None
    reached, so_far = first, ZERO
    for stop in (first << doublings for doublings in _DOUBLINGS):
        try:
            so_far += _stretch(value, k, reached, stop)
        except OutOfReach:
            break
        reached = stop
        try:
            found = so_far + remainder(value, k, enclose(reached), summed=True)
        except OutOfReach:
            continue
        if found.is_infinite or found.is_exact or relative_width(found) < _ACCURACY:
            return found
        if best is None or compare(found.upper - found.lower, "<", best.upper - best.lower):
            best = found
    if best is None:
        raise OutOfReach("a series is not shown to converge or to diverge")
    return best


def _stretch(value: Value, k: Free, start: int, stop: int) -> Enclosure:
    if stop - start > _MOST_ADDED:
        return _by_gregory(value, k, start, stop)
    return first_within_reach(
        lambda: _accurate(_by_gregory(value, k, start, stop), _ACCURACY * 10),
        lambda: fm.total(_values(value, k, start, stop - start)),
    )


def _in_pairs(value: Value, k: Free) -> Enclosure | None:
    """A sum with a sign such as (−1)^k, two terms at a time."""
    signs = [n for n in st.nodes([value]) if n.name == "power" and fm.is_number(n.args[0], -1)]
    exponents = [coefficients(sign.args[1], k.atom) or [None] for sign in signs]
    if not signs or any(fm.whole(c) is None for terms in exponents for c in terms):
        return None
    first, count = int(k.low), k.high - k.low + 1
    # Unless the terms vanish, the sum of the pairs is not the limit of the partial sums.
    if count.is_infinite and not vanishes(value, k, signs):
        return None
    pairs = fn.floor(count / 2)
    j = Free(low=k.low, high=k.low + pairs - 1, is_index=True)

    def term(start: int) -> Value:
        fixed: dict[Any, Value] = {sign: _values(sign, k, start, 1)[0] for sign in signs}
        return st.substituted(value, fixed | {k: 2 * j.atom + (start - 2 * first)})

    left_over = _values(value, k, int(k.high), int(count) % 2) if count.is_finite else []
    return series(term(first) + term(first + 1), j) + fm.total(left_over)


def _values(value: Value, k: Free, start: int, count: int) -> list[Enclosure]:
    return [st.substituted(value, {k: enclose(start + step)}) for step in range(count)]


def _differences(values: list[Enclosure]) -> list[Enclosure]:
    """The first value, its forward difference, and so on."""
    found = []
    while values:
        found.append(values[0])
        values = [after - before for before, after in itertools.pairwise(values)]
    return found


def _of_a_polynomial(value: Value, k: Free, start: int, stop: int) -> Enclosure | None:
    if (terms := coefficients(value, k.atom)) is None:
        return None
    steps = _differences(_values(value, k, start, len(terms)))
    return fm.total(math.comb(stop - start, j + 1) * step for j, step in enumerate(steps))


def _by_gregory(value: Value, k: Free, start: int, stop: int) -> Enclosure:
    """The sum from `start` to `stop` − 1, as an integral with corrections at its ends.

    On each unit step the term is replaced by its interpolating polynomial of degree m, which
    changes the integral by at most max |f^(m+1)|/2. Cauchy's estimate bounds that derivative.
    """
    if start == stop:
        return ZERO
    if start < _LEAST_START:
        raise OutOfReach("a sum starts too far below 0")
    error = _derivative_bound(value, k, start, stop)
    x = Free(low=enclose(start), high=enclose(stop))
    area = definite(st.substituted(value, {k: x.atom}), x)
    before, after = (_differences(_values(value, k, end, _ORDER)) for end in (start, stop))
    corrections = (c * (b - a) for c, a, b in zip(_GREGORY[1:], before, after, strict=True))
    return area - fm.total(corrections) + between(-error, error)


def _derivative_bound(value: Value, k: Free, start: int, stop: int) -> Enclosure:
    """The sum over the unit steps of max |f^(m+1)|."""
    function, cost = on_balls(value, [k.atom])
    bound = arb(0)
    while start < stop:
        for share in 4, 16:
            radius, end = start // share, min(start + start // share, stop)
            spend(cost + 4)
            reals = arb(start - radius).union(arb(end + _ORDER + radius))
            size = function(True, acb(reals, arb(0, 1) * radius)).abs_upper()
            if size.is_finite():
                break
        else:
            raise OutOfReach("the terms of a sum are not smooth")
        bound += (end - start) * math.factorial(_ORDER + 1) * size / arb(radius) ** (_ORDER + 1)
        start = end
    mantissa, exponent = map(int, bound.upper().man_exp())
    return mantissa * enclose(2) ** exponent


def largest_term(value: Value, k: Free) -> Enclosure:
    """The supremum over the range of `k`, by branch and bound."""

    def bound(low: int, high: float) -> Enclosure:
        try:
            if high == math.inf and low >= _LEAST_START:
                return eventual_range(value, k, enclose(low)).upper
            return st.substituted(value, {k: between(low, high)}).upper
        except NoValue:
            return INFINITY

    first, last = int(k.low), int(k.high) if k.high.is_finite else math.inf
    best = fn.maximum(
        *(_values(value, k, end, 1)[0] for end in (first, last) if isinstance(end, int))
    )
    queue = [(0.0, first, last, bound(first, last))]
    for _ in range(_MOST_SPLITS):
        if not queue:
            break
        _, low, high, most = heapq.heappop(queue)
        if compare(most, "<=", best):
            continue
        middle = 2 * abs(low) + 1 if high == math.inf else (low + int(high)) // 2
        best = fn.maximum(best, _values(value, k, middle, 1)[0])
        for start, end in (low, middle - 1), (middle + 1, high):
            if start == end:
                best = fn.maximum(best, _values(value, k, start, 1)[0])
            elif start < end:
                heapq.heappush(queue, (-float(most := bound(start, end)), start, end, most))
    most = fn.maximum(best, *(entry[3] for entry in queue))
    return best if compare(most, "<=", best) or not queue else between(best, most)

"""Definite integrals, proper and improper."""

from __future__ import annotations

import itertools
import math
from typing import Any

from flint import acb, arb

from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics import structure as st
from mdi_verify.claims.semantics.algebra import coefficients
from mdi_verify.claims.semantics.analysis.complex_balls import ball_of, on_balls
from mdi_verify.claims.semantics.analysis.cuts import as_one_number, crossings, inside, ordered
from mdi_verify.claims.semantics.analysis.quadrature import inner_integral, quadrature
from mdi_verify.claims.semantics.analysis.tails import remainder
from mdi_verify.claims.semantics.formulas import ONE, RELATIONS, ZERO, Formula, Free, Value
from mdi_verify.errors import NoValue, OutOfReach, Undefined
from mdi_verify.numbers import INFINITY, Enclosure, between, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.printing import log_size
from mdi_verify.probability.continuous.quadrature import goal_bits

_DOUBLINGS = (2, 3, 4, 6, 8, 12, 16, 32, 64)
_WIDE = 64


class NoLimit(Undefined):
    """One part of an integral is +∞ and another is −∞."""


def integral(value: Value, x: Free) -> Value:
    """Over the range of `x`. It is a formula if the integrand or an end has other sources."""
    outer = [
        node
        for node in st.nodes([value], lambda n: x in st.sources(n))
        if x not in st.sources(node)
    ]
    if not outer and not isinstance(x.low, Formula) and not isinstance(x.high, Formula):
        return definite(value, x)
    is_bounded = all(isinstance(end, Formula) or end.is_finite for end in (x.low, x.high))
    if is_bounded and (exact := _of_a_polynomial(value, x, x.low, x.high)) is not None:
        return exact

    def compute(low: Enclosure, high: Enclosure, *others: Enclosure) -> Enclosure:
        inner = Free(low=low, high=high)
        given: dict[Any, Value] = dict(zip(outer, others, strict=True))
        return definite(st.substituted(value, given | {x: inner.atom}), inner)

    if is_bounded and not st.random_sources(value, x.low, x.high):
        function, cost = on_balls(value, [x.atom, *outer])
        compute.__dict__.update(
            on_balls=lambda *args: inner_integral(function, *args), cost=24 * cost
        )
    return fm.lift("integral", compute, x.low, x.high, *outer)


def _of_a_polynomial(value: Value, x: Free, low: Value, high: Value) -> Value:
    try:
        terms = coefficients(value, x.atom)
    except OutOfReach:
        return None
    if terms is None:
        return None
    return fm.total(c * (high**k - low**k) / k for k, c in enumerate(terms, start=1))


def definite(value: Value, x: Free) -> Enclosure:
    low, high = x.low, x.high
    if low is high or compare(low, "==", high):
        return ZERO
    if not (low.is_tight and high.is_tight):
        raise OutOfReach("an end of an integral is known only roughly")
    sign = 1 if low < high else -1
    low, high = (low, high)[::sign]
    kinks = _kinks(value, x)
    points = [
        p
        for found in kinks.values()
        for p in found
        if not (compare(p, "<=", low) or compare(p, ">=", high))
    ]
    ends = ordered([low, *points, high])
    parts = [_sliver(value, x, end) for end in ends if not end.is_tight]
    for start, end in itertools.pairwise(ends):
        smooth = _resolved(value, list(kinks), x, inside(start, end))
        parts.append(_piece(smooth, x, as_one_number(start), as_one_number(end)))
    return sign * _added(parts)


def _added(parts: list[Enclosure]) -> Enclosure:
    if INFINITY in parts and -INFINITY in parts:
        raise NoLimit("an integral is ∞ − ∞")
    return fm.total(parts)


def _sliver(value: Value, x: Free, points: Enclosure) -> Enclosure:
    """What lies between kinks that could not be told apart."""
    size = on_balls(value, [x.atom])[0](False, ball_of(points)).abs_upper()
    if not size.is_finite():
        raise OutOfReach("an integrand is not bounded at a kink")
    mantissa, exponent = map(int, size.man_exp())
    return between(-1, 1) * mantissa * enclose(2) ** exponent * (points.upper - points.lower)


def _switch(node: Formula) -> Value:
    """A formula that changes its sign wherever `node` has a kink, a jump or a pole."""
    if node.name in ("abs", "log", "divide"):
        return node.args[-1]
    if node.name == "power" and isinstance(node.args[1], Enclosure):
        return node.args[0] if compare(node.args[1], "<", 0) else None
    return (
        node.args[0] - node.args[1]
        if node.name in (*RELATIONS, "max", "min") and len(node.args) == 2
        else None
    )


def _kinks(value: Value, x: Free) -> dict[Formula, list[Enclosure]]:
    """Those that can be located. Arb finds any others by bisection."""
    found = {}
    for node in st.nodes([value]):
        if (switch := _switch(node)) is not None:
            try:
                found[node] = crossings(switch, ZERO, x.atom)
            except OutOfReach:
                continue
    return found


def _resolved(value: Value, kinks: list[Formula], x: Free, point: Enclosure) -> Value:
    """`value` with each of the `kinks` replaced by the branch that it takes around `point`."""
    branches: dict[Formula, Value] = {}
    for node in kinks:
        try:
            side = st.substituted(_switch(node), {x: point})
            if node.name in RELATIONS:
                branches[node] = ONE if side._decided(node.name, 0) else ZERO
            elif node.name == "abs":
                branches[node] = st.substituted(node.args[0], branches) * (1 if side >= 0 else -1)
            elif node.name in ("max", "min"):
                branches[node] = st.substituted(
                    node.args[(side >= 0) != (node.name == "max")], branches
                )
        except OutOfReach:
            raise
        except NoValue:
            continue
    return st.substituted(value, branches)


def _piece(value: Value, x: Free, low: Enclosure, high: Enclosure) -> Enclosure:
    if low.is_finite and high.is_finite:
        exact = _of_a_polynomial(value, x, low, high)
    else:
        exact = ZERO if fm.is_number(_of_a_polynomial(value * value, x, ZERO, ONE), 0) else None
    if exact is not None:
        return exact
    function = on_balls(value, [x.atom])[0]

    def is_proper(end: Enclosure) -> bool:
        return end.is_finite and bool(
            function(
                False, (z := ball_of(end)) + acb(arb(0, 2.0**-90)) * (abs(z) + 2.0**-90)
            ).is_finite()
        )

    proper = is_proper(low), is_proper(high)
    if all(proper):
        return _proper(value, x, low, high)
    middle = low if proper[0] else high if proper[1] else inside(low, high)
    below = ZERO if proper[0] else -_improper(value, x, middle, low)
    return _added([below, ZERO if proper[1] else _improper(value, x, middle, high)])


def _proper(value: Value, x: Free, low: Enclosure, high: Enclosure) -> Enclosure:
    """A range of many orders of magnitude is taken on a logarithmic scale."""
    if compare(low, ">", 0) and compare(high, ">", _WIDE * low):
        y = fm.call("exp", x.atom)
        return quadrature(st.substituted(value, {x: y}) * y, x, fn.log(low), fn.log(high))
    if compare(low, "<", -(_WIDE**2)) and compare(high, "<", -low):
        return _proper(st.substituted(value, {x: -x.atom}), x, -high, -low)
    if compare(high, ">", _WIDE**2) and compare(low, "<=", 0):
        return _proper(value, x, low, ONE) + _proper(value, x, ONE, high)
    return quadrature(value, x, low, high)


def _improper(value: Value, x: Free, start: Enclosure, end: Enclosure) -> Enclosure:
    """From `start` to `end`, as an integral over y ≥ 1 with a bounded remainder."""
    y = x.atom
    if end.is_infinite:
        step = fn.maximum(abs(start), 1).estimate * (1 if end > 0 else -1)
        mapped = st.substituted(value, {x: step * y + (start - step)}) * step
    else:
        mapped = st.substituted(value, {x: (start - end) / y + end}) * (end - start) / y**2
    rests: list[tuple[int, Enclosure]] = []
    size = -math.inf
    for doublings in _DOUBLINGS:
        for point in enclose(2) ** (doublings - 2) * "17/16", enclose(2) ** (doublings - 1):
            size = max(size, _log_size_at(mapped * y, x, point))
        try:
            rests.append((doublings, rest := remainder(mapped, x, enclose(2) ** doublings)))
        except OutOfReach:
            continue
        if rest.is_infinite or _log_width(rest) < size - 0.7 * (goal_bits() + 8):
            break
    if not rests:
        raise OutOfReach("an improper integral is not shown to converge or to diverge")
    doublings, rest = rests[-1]
    return _proper(mapped, x, ONE, enclose(2) ** doublings) + rest


def _log_width(value: Enclosure) -> float:
    return -math.inf if value.is_exact else log_size(value.upper - value.lower)


def _log_size_at(value: Value, x: Free, point: Enclosure) -> float:
    try:
        return log_size(st.substituted(value, {x: point}).estimate)
    except NoValue:
        return -math.inf

"""Where a formula in one variable may pass a level, and so where an event begins and ends."""

from __future__ import annotations

from collections.abc import Iterable

from mdi_verify.claims.semantics.algebra import coefficients, linear
from mdi_verify.claims.semantics.formulas import RELATIONS, ZERO, Formula, Value
from mdi_verify.errors import Imprecise, OutOfReach
from mdi_verify.numbers import Enclosure, between, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.enclosure import from_ball


def crossings(value: Value, level: Enclosure, x: Formula) -> list[Enclosure]:
    """Points between which `value` − `level` keeps its sign, or stays without a value."""
    try:
        found = _crossings(value, level, x)
    except Imprecise as reason:
        raise OutOfReach(str(reason)) from None
    if not all(point.is_tight for point in found):
        raise OutOfReach("a level is known only roughly")
    return [point for point in found if point.is_finite]


def _crossings(value: Value, level: Enclosure, x: Formula) -> list[Enclosure]:
    def of(inner: Value, *levels: Enclosure) -> list[Enclosure]:
        return [point for each in levels for point in _crossings(inner, each, x)]

    if not isinstance(value, Formula):
        return []
    if value is x:
        return [level]
    constant, factors = linear(value)
    if len(factors) == 1 and value not in factors:
        [(leaf, factor)] = factors.items()
        return of(leaf, (level - constant) / factor)
    name, args = value.name, value.args
    if name in RELATIONS:
        return of(args[0] - args[1], ZERO)
    if name in ("and", "or", "max", "min", "select"):
        return [point for arg in args for point in of(arg, level)]
    if name == "abs":
        return of(args[0], level, -level)
    if name == "exp":
        return of(args[0], fn.log(level) if level > 0 else ZERO)
    if name == "log":
        return of(args[0], fn.exp(level), ZERO)
    if name == "divide" and not isinstance(args[0], Formula):
        return of(args[1], ZERO, *([args[0] / level] if level != 0 else []))
    if name in ("sqrt", "root"):
        return of(args[0], ZERO, abs(level) ** (args[1] if name == "root" else enclose(2)))
    if name == "power" and not isinstance(args[1], Formula):
        size = abs(level) ** (1 / args[1]) if level != 0 and args[1] != 0 else ZERO
        return of(args[0], ZERO, size, -size)
    if name == "power" and not isinstance(args[0], Formula) and args[0] > 0:
        return of(args[1], fn.log(level) / fn.log(args[0]) if level > 0 and args[0] != 1 else ZERO)
    return _roots(value - level, x)


def _roots(value: Value, x: Formula) -> list[Enclosure]:
    terms = coefficients(value, x)
    if terms is None or len(terms) > 3 or any(isinstance(term, Formula) for term in terms):
        raise OutOfReach("no method solves this equation")
    if len(terms) < 3:
        return [-terms[0] / terms[1]] if terms[1:] else []
    c, b, a = terms
    if (discriminant := b * b - 4 * a * c) < 0:
        return []
    return [(sign * fn.sqrt(discriminant) - b) / (2 * a) for sign in (-1, 1)]


def ordered(points: Iterable[Enclosure]) -> list[Enclosure]:
    """In increasing order. Points that cannot be told apart become one wide enclosure."""
    found: list[Enclosure] = []
    for point in points:
        same = [other for other in found if not compare(other, "!=", point)]
        if len(same) == 1 and point.is_exact and same[0] == point:
            continue
        if same:
            point = between(fn.minimum(point, *same), fn.maximum(point, *same))
        below = [other for other in found if compare(other, "<", point)]
        found = [*below, point, *(other for other in found if compare(other, ">", point))]
    return found


def as_one_number(point: Enclosure) -> Enclosure:
    """A ball around a wide point."""
    return point if point.is_tight else from_ball(point.as_ball())


def inside(low: Enclosure, high: Enclosure) -> Enclosure:
    """A number strictly between two points, of which either may be infinite."""
    if low.is_infinite and high.is_infinite:
        return ZERO
    if low.is_infinite or high.is_infinite:
        return as_one_number(high - abs(high) - 1 if low.is_infinite else low + abs(low) + 1)
    return (low.upper + high.lower) / 2

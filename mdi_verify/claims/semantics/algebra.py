"""A formula seen as a linear form, as a product and as a polynomial."""

from __future__ import annotations

from collections import Counter
from typing import Any, TypeAlias

from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics import structure as st
from mdi_verify.claims.semantics.formulas import ONE, ZERO, Formula, Value
from mdi_verify.claims.semantics.work import spend
from mdi_verify.numbers import Enclosure, compare
from mdi_verify.numbers import functions as fn

Monomial: TypeAlias = frozenset[tuple[Formula, int]]
Polynomial: TypeAlias = dict[Monomial, Enclosure]
_HIGHEST_DEGREE = 64


def _is_finite(value: Value) -> bool:
    return type(value) is Enclosure and value.is_finite


def _linear_parts(node: Formula) -> list[tuple[Value, Enclosure]] | None:
    """The operands of which `node` is a linear form, each with its factor."""
    match node.name, node.args:
        case "add", (a, b):
            return [(a, ONE), (b, ONE)]
        case "subtract", (a, b):
            return [(a, ONE), (b, -ONE)]
        case "negate", (a,):
            return [(a, -ONE)]
        case "multiply", (a, b) if _is_finite(a) or _is_finite(b):
            return [(b, a)] if _is_finite(a) else [(a, b)]
        case "divide", (a, b) if _is_finite(b) and compare(b, "!=", 0):
            return [(a, 1 / b)]
    return None


def linear(value: Value) -> tuple[Enclosure, dict[Any, Enclosure]]:
    """A number, and the factor of each formula that is not itself a linear form."""
    if not isinstance(value, Formula):
        return value, {}
    constant, factors, leaves = ZERO, {value: ONE}, []
    for node in reversed(st.nodes([value], lambda node: _linear_parts(node) is not None)):
        if (parts := _linear_parts(node)) is None:
            leaves.append(node)
        for part, factor in parts or ():
            share = factors[node] if factor is ONE else factors[node] * factor
            if isinstance(part, Formula):
                factors[part] = factors[part] + share if part in factors else share
            else:
                constant += share * part
    return constant, {leaf: factors[leaf] for leaf in reversed(leaves) if factors[leaf] != 0}


def independent_terms(value: Value) -> tuple[Enclosure, list[Value]]:
    """`value` as a number plus a sum of independent formulas."""
    constant, factors = linear(value)
    leaves = list(factors)
    groups = st.components(leaves)
    return constant, [fm.total(factors[leaves[i]] * leaves[i] for i in group) for group in groups]


def factors_of(value: Value) -> list[Value]:
    """Values whose product is `value`. The exponential of a sum counts as a product."""
    found, stack = [], [value]
    while stack:
        spend(1)
        node = stack.pop()
        match getattr(node, "name", ""), getattr(node, "args", ()):
            case "multiply", args:
                stack += reversed(args)
            case "divide", (a, b) if not fm.is_number(a, 1):
                stack += [1 / b, a]
            case "abs", (inner,) if inner.name in ("multiply", "divide"):
                stack.append(fm.lift(inner.name, inner.compute, *map(abs, inner.args)))
            case "exp", (exponent,):
                constant, parts = independent_terms(exponent)
                found += [fm.call("exp", part) for part in (constant, *parts)]
            case "power", (base, exponent) if _is_finite(base) and compare(base, ">", 0):
                stack.append(fm.call("exp", exponent * fm.call("log", base)))
            case _:
                found.append(node)
    return found


def plain_power(node: Formula) -> tuple[Value, Enclosure]:
    """The base and exponent of a fixed power, once roots are undone and |u|² is u²."""
    base, exponent = node.args
    while isinstance(base, Formula):
        if base.name == "abs" and fm.whole(exponent / 2) is not None:
            base = base.args[0]
        elif base.name == "root":
            base, exponent = base.args[0], exponent / base.args[1]
        else:
            break
    return base, exponent


def polynomial(value: Value) -> Polynomial:
    """`value` multiplied out, in the formulas that are neither sums nor products."""
    done: dict[Formula, Polynomial] = {}

    def expanded(part: Value) -> Polynomial:
        constant, factors = linear(part)
        result: Polynomial = {frozenset(): constant}
        for leaf, factor in factors.items():
            if leaf not in done:
                done[leaf] = of_leaf(leaf)
            spend(len(done[leaf]))
            for monomial, number in done[leaf].items():
                result[monomial] = result.get(monomial, ZERO) + factor * number
        return {monomial: number for monomial, number in result.items() if number != 0}

    def of_leaf(leaf: Formula) -> Polynomial:
        parts = [leaf]
        if leaf.name == "multiply" and all(isinstance(arg, Formula) for arg in leaf.args):
            parts = list(leaf.args)
        elif leaf.name == "power" and type(leaf.args[1]) is Enclosure:
            base, exponent = plain_power(leaf)
            if (degree := fm.whole(exponent)) is not None and 0 <= degree <= _HIGHEST_DEGREE:
                parts = [base] * degree
        if len(parts) == 1 and parts[0] is leaf:
            return {frozenset([(leaf, 1)]): ONE}
        result: Polynomial = {frozenset(): ONE}
        for part, times in Counter(parts).items():
            factor = expanded(part)
            for _ in range(times):
                result = _times(result, factor)
        return result

    return expanded(value)


def _times(first: Polynomial, second: Polynomial) -> Polynomial:
    spend(2 * len(first) * len(second))
    result: Polynomial = {}
    for monomial, number in first.items():
        for other, factor in second.items():
            powers = dict(monomial)
            for leaf, degree in other:
                powers[leaf] = powers.get(leaf, 0) + degree
            key = frozenset(powers.items())
            result[key] = result[key] + number * factor if key in result else number * factor
    return result


def coefficients(value: Value, leaf: Formula) -> list[Value] | None:
    """Those of 1, leaf, leaf², …, if `value` is a polynomial in `leaf`. They may be formulas."""
    found: dict[int, Value] = {}
    inner = set(st.sources(leaf))
    order = {node: place for place, node in enumerate(st.nodes([value]))}
    for monomial, number in polynomial(value).items():
        powers = dict(sorted(monomial, key=lambda pair: order.get(pair[0], 0)))
        degree = powers.pop(leaf, 0)
        if any(inner & set(st.sources(other)) for other in powers):
            return None
        rest = fm.product(other**times for other, times in powers.items())
        found[degree] = found.get(degree, ZERO) + number * rest
    return [found.get(degree, ZERO) for degree in range(max(found, default=0) + 1)]


def root(value: Value, order: Enclosure) -> Value:
    """The root of a value that is known not to be negative, so that a power may undo it."""
    if order == 1:
        return value
    return fm.lift("root", lambda x, p: fn.maximum(x, 0) ** (1 / p), value, order)

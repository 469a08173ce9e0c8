"""The law of a formula, where it can be built from the laws of the library."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction

from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics import structure as st
from mdi_verify.claims.semantics.algebra import independent_terms, linear, plain_power, polynomial
from mdi_verify.claims.semantics.chance.enumeration import listed_law, size_of
from mdi_verify.claims.semantics.chance.extremes import extreme
from mdi_verify.claims.semantics.chance.lattice import sum_of_copies
from mdi_verify.claims.semantics.formulas import Atom, Drawn, Finite, Formula, Free, Value
from mdi_verify.claims.semantics.work import first_within_reach, spend
from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import Enclosure, compare
from mdi_verify.probability import FiniteLaw, Law, independent_sum
from mdi_verify.probability.continuous.families import GAUSSIAN
from mdi_verify.probability.exact_matrix import ExactMatrix
from mdi_verify.probability.quadratic_forms import quadratic_form

Fallback = Callable[[Value], Law] | None
_LARGEST_FORM = 32


def explicit_law(value: Value, of_a_part: Fallback = None) -> Law:
    """`of_a_part` stands in for the law of a term of a sum, or of a maximum, that has none."""
    if not isinstance(value, Formula):
        if not value.is_finite:
            raise OutOfReach("a random variable may be infinite")
        return FiniteLaw([value])
    found = st.random_sources(value)
    if any(type(source) is Free for source in st.sources(value)):
        raise OutOfReach("a law depends on an index that has no value")
    if type(value) is Atom and isinstance(value.source, Drawn):
        return value.source.law
    are_tables = all(isinstance(source, Finite) for source in found)
    return first_within_reach(
        lambda: listed_law(value) if are_tables else None,
        lambda: _of_a_sum(value, of_a_part),
        lambda: _of_a_function(value, of_a_part),
        lambda: _of_a_gaussian_form(value),
        lambda: None if are_tables or math.inf in map(size_of, found) else listed_law(value),
    )


def _part_law(value: Value, fallback: Fallback) -> Law:
    try:
        return explicit_law(value, fallback)
    except OutOfReach:
        if fallback is None:
            raise
        return fallback(value)


def _of_a_sum(value: Formula, fallback: Fallback) -> Law | None:
    constant, factors = linear(value)
    if (
        not constant.is_tight
        or not constant.is_finite
        or not all(f.is_tight for f in factors.values())
    ):
        return None
    if not factors:
        return FiniteLaw([constant])
    leaves = list(factors)
    if all(leaf.name == "count" and leaf.args[0] is leaves[0].args[0] for leaf in leaves):
        source = leaves[0].args[0].source
        steps = [factors.get(count, fm.ZERO) for count in source.counts]
        return sum_of_copies(steps, source.weights, source.trials) + constant
    if len(leaves) == 1:
        if leaves[0] is value:
            return None
        return explicit_law(leaves[0], fallback) * factors[leaves[0]] + constant
    constant, parts = independent_terms(value)
    if len(parts) == 1:
        return None
    spend(20 * len(parts))
    laws = [_part_law(part, fallback) for part in parts]
    # The library knows the sums of copies of some laws whose sums in general it does not.
    if all(law == laws[0] for law in laws):
        return laws[0].sum_of(len(laws)) + constant
    return independent_sum(laws) + constant


def _of_a_function(value: Formula, fallback: Fallback) -> Law | None:
    name, args = value.name, value.args
    if name in ("abs", "exp"):
        inner = explicit_law(args[0], fallback)
        return abs(inner) if name == "abs" else inner.exp()
    if name == "root":
        return abs(explicit_law(args[0], fallback)) ** (1 / args[1])
    if name == "sqrt" or (name == "power" and isinstance(args[1], Enclosure)):
        base, exponent = plain_power(value) if name == "power" else (args[0], fm.ONE / 2)
        inner = explicit_law(base, fallback)
        allowed = (
            exponent == 1
            or fm.whole(exponent / 2) is not None
            or compare(inner.support()[0], ">=", 0)
        )
        return (
            inner**exponent if allowed and exponent.is_tight and compare(exponent, ">", 0) else None
        )
    if name in ("max", "min"):
        operands = chained(value)
        groups = [[operands[i] for i in group] for group in st.components(operands)]
        if len(groups) > 1:
            parts = [fm.call(name, *group) if len(group) > 1 else group[0] for group in groups]
            return extreme([(_part_law(part, fallback), 1) for part in parts], name == "max")
    return None


def chained(value: Formula) -> list[Value]:
    """The operands of an associative operation, however it is bracketed."""
    found, stack = [], [value]
    while stack:
        spend(1)
        if getattr(node := stack.pop(), "name", None) == value.name:
            stack += reversed(node.args)
        else:
            found.append(node)
    return found


def _of_a_gaussian_form(value: Formula) -> Law | None:
    found = st.sources(value)
    if len(found) > _LARGEST_FORM or not all(
        isinstance(s, Drawn) and s.law == GAUSSIAN for s in found
    ):
        return None
    places: dict[Formula, int] = {source.atom: place for place, source in enumerate(found)}
    rows, constant = [[Fraction(0)] * len(found) for _ in found], fm.ZERO
    for monomial, number in polynomial(value).items():
        atoms = [places.get(leaf, -1) for leaf, degree in monomial for _ in range(degree)]
        if not atoms:
            constant = number
        elif len(atoms) != 2 or -1 in atoms or not number.is_exact:
            return None
        else:
            rows[min(atoms)][max(atoms)] = number.as_fraction()
    spend(40 * len(found) ** 2)
    return quadratic_form(ExactMatrix(rows), GAUSSIAN) + constant

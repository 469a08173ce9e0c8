"""Which terms are finite, and what a comparison says where one is not."""

import math
from collections.abc import Iterator
from typing import Any

from mdi_verify.claims.expressions import Call, Expression, expression, rebuilt
from mdi_verify.claims.language.indices import Reduction
from mdi_verify.claims.propositions import Comparison, Proposition
from mdi_verify.claims.terms import log
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.rules.definitions import least_property
from mdi_verify.core.lemmas.rules.measures import Measure, range_of
from mdi_verify.core.lemmas.scopes import Scope
from mdi_verify.core.lemmas.summaries import LEAST
from mdi_verify.core.lemmas.terms import Extended, kind, require
from mdi_verify.core.proofs.budget import Inapplicable

INFINITIES = {1: expression(math.inf), -1: expression(-math.inf)}


def well_defined(scope: Scope, atom: Expression) -> Proposition:
    """its terms being finite"""
    if kind(atom) == "P":
        scope.real(tm.integrand_of(atom))
    elif kind(atom) in ("floor", "ceiling"):
        scope.real(*atom.operands)
    else:
        require(kind(atom) in ("sum", "prod", "max", "min"), "the term may be infinite")
        assert isinstance(atom, Reduction)
        inner = range_of(scope, atom, finite=True, inhabited=kind(atom) in ("max", "min"))
        inner.real(tm.opened(atom, inner.letter))
    return atom == atom


def infinite_values(scope: Scope, atom: Expression) -> set[int]:
    """The signs of the infinities that `atom` may be. Raises unless it has some value.

    A mean that the claim itself takes has one, or the law is outside the claim's domain.
    """
    require(not atom.is_random, "the term is random")
    if kind(atom) in LEAST:
        least_property(scope, atom)
        return {1}
    if kind(atom) in ("Var", "psi"):
        scope.real(*atom.operands)
        if kind(atom) == "psi":
            scope.show(atom.operands[1] > 0)
        return {1}
    measure = Measure(scope, atom)
    if measure.is_finite_sum and tm.is_atom(measure.integrand):
        require(infinite_values(measure.inner, measure.integrand) == {1}, "it may be ∞ − ∞")
        return {1}
    if measure.inner.shows(measure.integrand >= 0):
        return {1}
    if measure.is_finite_sum and _is_square_of_a_norm(measure.integrand):
        return infinite_values(measure.inner, measure.integrand.operands[0])
    measure.inner.real(measure.integrand)
    stated = [scope.session.reading.conclusion, *scope.hypotheses(atom)]
    is_stated = any(tm.same(atom, other) for other in _stated_means(stated))
    require(kind(atom) == "E" and is_stated, "the term may have no value")
    return {1, -1}


def _is_square_of_a_norm(term: Expression) -> bool:
    is_square = kind(term) == "power" and tm.number(term.operands[1]) == 2
    return is_square and kind(term.operands[0]) in ("psi", *LEAST)


def _stated_means(stated: list[Any]) -> Iterator[Expression]:
    """The means that are evaluated in every case: not those in an alternative or a branch."""
    for statement in stated:
        if isinstance(statement, Comparison):
            found = tm.parts(
                statement,
                lambda p: isinstance(p, Comparison | Call) or kind(p) in ("E", "P", "Var"),
            )
            yield from (p for p in found if kind(p) == "E")


def given_finite(scope: Scope, atom: Expression) -> Proposition:
    """hypothesis"""
    require(not possible_infinities(scope, atom, tm.ZERO), "no hypothesis makes the term finite")
    return atom == atom


def ruled_out(scope: Scope, hypothesis: Any, atom: Expression) -> set[int]:
    """The signs of infinity that `atom` cannot take if `hypothesis` holds."""
    if not isinstance(hypothesis, Comparison) or hypothesis.relation == "!=":
        return set()
    found: set[int] = set()
    left, relation, right = hypothesis.left, hypothesis.relation, hypothesis.right
    for side, to, other in (left, relation, right), (right, tm.FLIPPED[relation], left):
        is_number = not any(
            tm.infinite_sign(p) or (tm.is_atom(p) and not _is_finite(scope, p))
            for p in tm.surface(other)
        )
        signs = {"<": {1}, ">": {-1}, "<=": {1}, ">=": {-1}, "==": {1, -1}}[to]
        if is_number or to in ("<", ">"):
            found |= _passed_down(scope, side, signs, atom)
    return found


def _is_finite(scope: Scope, atom: Expression) -> bool:
    return kind(atom) == "P" or scope.is_real_atom(atom)


def _passed_down(scope: Scope, term: Any, signs: set[int], atom: Expression) -> set[int]:
    """As `ruled_out`, where `term` has a value and it is no infinity with one of `signs`."""

    def down(inner: Expression, inner_signs: set[int] = signs) -> set[int]:
        return _passed_down(scope, inner, inner_signs, atom)

    if tm.is_atom(term) and tm.same(term, atom):
        return signs
    opposite, above = {-sign for sign in signs}, signs & {1}
    match kind(term), term.operands:
        case "add", [u, v]:
            return down(u) | down(v)
        case "subtract", [u, v]:
            return down(u) | down(v, opposite)
        case "negate", [u]:
            return down(u, opposite)
        case "multiply", [c, u] if scope.is_evident(c > 0):
            return down(u)
        case "multiply" | "divide", [u, c] if scope.is_evident(c > 0):
            return down(u)
        case "power", [u, c] if scope.is_evident(c > 0):
            return down(u, {1, -1} if above and tm.number(c) in (2, 4) else above)
        case "abs", [u] if above:
            return down(u, {1, -1})
        case "sqrt" | "exp" | "log", [u]:
            return down(u, above)
        case "sum", _:
            points = [
                p.letter for p in scope.points if scope.is_index(p.letter, term.low, term.high)
            ]
            return set().union(*(down(tm.opened(term, letter)) for letter in points))
    return set()


def finite_case(scope: Scope, atom: Expression) -> Scope:
    return scope.assuming(atom < INFINITIES[1]).assuming(atom > INFINITIES[-1])


def possible_infinities(scope: Scope, atom: Expression, envelope: Expression) -> set[int]:
    possible = infinite_values(scope, atom)
    for hypothesis in scope.hypotheses(atom):
        possible -= ruled_out(scope, hypothesis, atom)
    if possible and envelope is not tm.ZERO:
        measure = Measure(scope, atom)
        measure.linear(envelope)
        possible = {
            s for s in possible if not measure.inner.shows(s * measure.integrand <= envelope)
        }
    return possible


def at_infinity(statement: Extended, atom: Expression, sign: int) -> Any:
    """`statement` with ±∞ for `atom`, inside other terms too."""
    return tm.rewritten(
        statement, lambda p: INFINITIES[sign] if tm.is_atom(p) and tm.same(p, atom) else None
    )


def finite_or_not(
    scope: Scope, statement: Extended, atom: Expression, envelope: Expression
) -> Proposition:
    """taking in turn the cases that a term is finite and that it is not

    An integrable `envelope` on one side of the integrand rules out the infinity on that side.
    """
    require(finite_case(scope, atom).knows(statement), "the finite case is not proved")
    for sign in possible_infinities(scope, atom, envelope):
        require(scope.knows(at_infinity(statement, atom, sign)), "an infinite case is not proved")
    return statement


def both_ways(scope: Scope, statement: Extended) -> Proposition:
    """the two inequalities"""
    equation = statement.operands[0]
    require(equation.relation == "==", "the statement is no equation")
    for small, large in equation.operands, equation.operands[::-1]:
        require(scope.knows(Extended(small <= large).interned()), "an inequality is not proved")
    return statement


def with_infinities(scope: Scope, statement: Extended) -> Proposition:
    """the arithmetic of ±∞"""
    rest = finite_form(scope, statement.operands[0])
    if rest is not None:
        scope.show(rest)
    return statement


def finite_form(scope: Scope, comparison: Comparison) -> Comparison | None:
    """What is left of a comparison once ±∞ is worked out; None if it then holds."""
    left, right = (_value(scope, side) for side in comparison.operands)
    if not (tm.infinite_sign(left) or tm.infinite_sign(right)):
        return tm.compared(left, comparison.relation, right)
    require(_holds_at_infinity(scope, left, comparison.relation, right), "it fails at ±∞")
    return None


def _holds_at_infinity(scope: Scope, left: Expression, relation: str, right: Expression) -> bool:
    first, second = tm.infinite_sign(left), tm.infinite_sign(right)
    require(first or second, "neither side is infinite")
    scope.real(*(side for side in (left, right) if not tm.infinite_sign(side)))
    order = "<" if first < second else ">" if first > second else "="
    return order in relation.replace("!=", "<>")


def holds_infinity(term: Expression) -> bool:
    """Whether ±∞ is among its operands at some depth, other than as the end of a range."""
    return any(map(tm.infinite_sign, tm.parts(term, lambda p: not isinstance(p, Reduction))))


def _value(scope: Scope, term: Expression) -> Expression:
    """±∞, or a term with no ∞ in it that has the value of `term` if it is real."""
    if sign := tm.infinite_sign(term):
        return INFINITIES[sign]
    if (
        kind(term) == "P"
        and isinstance(event := term.operands[0], Comparison)
        and holds_infinity(term)
    ):
        left, right = (_value(scope, side) for side in event.operands)
        return expression(int(_holds_at_infinity(scope, left, event.relation, right)))
    if kind(term) == "log_chance":
        [chance] = term.operands
        return INFINITIES[-1] if scope.shows(chance == 0) else log(chance)
    if kind(term) == "E" and holds_infinity(term):
        require(sign := tm.infinite_sign(_value(scope, term.operands[0])), "the mean is unclear")
        return INFINITIES[sign]
    if tm.is_atom(term) or not isinstance(term, Call):
        return term
    values = tuple(_value(scope, operand) for operand in term.operands)
    signs = [tm.infinite_sign(value) for value in values]
    if not any(signs):
        return rebuilt(term, values)
    finite = [value for value in values if not tm.infinite_sign(value)]
    scope.real(*finite)

    def sign_of(value: Expression) -> int:
        if known := tm.infinite_sign(value) or int(scope.shows(value > 0)):
            return known
        scope.show(value < 0)
        return -1

    match kind(term), signs:
        case "add", [u, v] if u + v:
            return INFINITIES[u or v]
        case "subtract", [u, v] if u - v:
            return INFINITIES[u or -v]
        case "negate", [u]:
            return INFINITIES[-u]
        case "multiply", _ if finite and scope.shows(finite[0] == 0):
            return tm.ZERO  # as in measure theory
        case ("multiply", _) | ("divide", [_, 0]):
            return INFINITIES[sign_of(values[0]) * sign_of(values[1])]
        case ("divide", [0, _]) | ("exp", [-1]):
            return tm.ZERO
        case "power", [1, 0]:
            return INFINITIES[1] if sign_of(values[1]) > 0 else tm.ZERO
        case "power", [-1, 0] if tm.number(values[1]) in (1, 2, 3, 4):
            return INFINITIES[-1 if tm.number(values[1]) in (1, 3) else 1]
        case ("abs", _) | ("exp" | "log" | "sqrt", [1]):
            return INFINITIES[1]
        case "max" | "min", [_, _]:
            winning = 1 if kind(term) == "max" else -1
            return INFINITIES[winning] if winning in signs else (*finite, values[0])[0]
    raise Inapplicable("the term has no value at ±∞")


RULES = well_defined, given_finite, finite_or_not, both_ways, with_infinities

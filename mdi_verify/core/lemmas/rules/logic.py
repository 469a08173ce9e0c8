"""Scalar consequences, cases, instances and induction."""

import functools
import itertools

from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.propositions import Comparison, Proposition
from mdi_verify.claims.terms import oo
from mdi_verify.claims.variables import Scalar
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.scopes import Fact, Scope
from mdi_verify.core.lemmas.terms import require

_UPWARD = ("<", "<=", "==")


def follows(scope: Scope, statement: Proposition, by: list[Fact], hides: bool) -> Proposition:
    """an inequality between numbers

    With `hides`, it is proved for any values of its named terms that meet the facts `by`.
    """
    scope.show(statement, by, hides)
    return statement


def chain(scope: Scope, first: Fact, second: Fact) -> Proposition:
    """transitivity"""
    (left, to, middle), (between, on, right) = (_upward(scope, f) for f in (first, second))
    require(tm.same(middle, between), "the facts do not meet")
    return tm.compared(left, min(to, on, key=_UPWARD.index), right)


def _upward(scope: Scope, fact: Fact) -> tuple[Expression, str, Expression]:
    statement = scope.cite(fact)
    require(isinstance(statement, Comparison) and statement.relation != "!=", "it gives no order")
    if statement.relation in _UPWARD:
        return statement.left, statement.relation, statement.right
    return statement.right, tm.FLIPPED[statement.relation], statement.left


def substitution(
    scope: Scope, term: Expression, equations: list[Fact], reverse: bool
) -> Proposition:
    """substitution"""
    new = term
    for equation in equations:
        atom, relation, value = _upward(scope, equation)
        require(relation == "==" and tm.is_atom(atom), "the fact gives no value")
        new = tm.replaced(new, atom, value)
    scope.real(new)
    return new == term if reverse else term == new


def cases(scope: Scope, statement: Proposition, condition: Comparison) -> Proposition:
    """taking the cases in turn"""
    scope.real(condition.left, condition.right)
    for case in condition, ~condition:
        require(scope.assuming(case).knows(statement), "a case is not proved")
    return statement


def instance(scope: Scope, general: Fact, value: Expression) -> Proposition:
    """a choice of the free variable"""
    require(general.scope.points, "the fact has no free variable")
    point = general.scope.points[-1]
    assumed = tuple(
        itertools.takewhile(lambda local: local is not point, general.scope.locals[::-1])
    )[::-1]
    inner = scope.inside(point.low, point.high, point.letter.is_integer)
    require(inner.letter is point.letter, "the fact does not apply")
    statement = functools.reduce(Scope.assuming, assumed, inner).cite(general)
    require(not value.is_random, "the value is random")
    require(tm.is_integer(value) or not point.letter.is_integer, "the value is no integer")
    scope.check_letters(value)
    scope.real(value)
    for condition in *point.conditions(point.letter), *assumed:
        scope.show(tm.plugged(condition, point.letter, value))
    return tm.plugged(statement, point.letter, value)


def from_above(scope: Scope, term: Expression, limit: Expression) -> Proposition:
    """being below every larger number"""
    require(not (term.is_random or limit.is_random), "a term is random")
    scope.real(limit)
    inner = scope.inside(limit, oo, integer=False)
    inner.show(term <= inner.letter)
    return term <= limit


def equal_index(scope: Scope, term: Expression, letter: Scalar, value: Expression) -> Proposition:
    """the two indices being equal"""
    require(any(point.letter is letter for point in scope.points), "the letter is no index")
    require(tm.is_integer(value) and not value.is_random, "the value is no integer")
    scope.show(letter == value)
    other = tm.plugged(term, letter, value)
    scope.real(other)
    return term == other


def induction(
    scope: Scope, statement: Comparison, first: Expression, last: Expression
) -> Proposition:
    """induction

    `statement` is in the letter of `scope.inside`, and is concluded at `last`.
    """
    require(tm.is_integer(first) and tm.is_integer(last), "an end is no integer")
    step = scope.inside(first + 1, last)

    def at(value: Expression) -> Proposition:
        return tm.plugged(statement, step.letter, value)

    scope.show(first <= last)
    scope.show(at(first))
    step.assuming(at(step.letter - 1)).show(statement)
    return at(last)


RULES = follows, chain, substitution, cases, instance, from_above, equal_index, induction

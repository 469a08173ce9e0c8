"""Which means are finite, from the bounds and the moments of a term's parts."""

import math
from fractions import Fraction
from typing import Any

from mdi_verify.claims.expressions import Definition, Expression
from mdi_verify.claims.propositions import Comparison, Proposition
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.rules.measures import range_of
from mdi_verify.core.lemmas.scopes import Scope
from mdi_verify.core.lemmas.terms import kind, mean, require

ORDERS = (8, 6, 4, 3, 2, 1)
_BOUNDED = ("indicator", "sin", "cos", "atan", "tanh", "erf", "erfc", "Phi")


def integrable(scope: Scope, atom: Expression) -> Proposition:
    """bounds and moments of their parts, with Hölder's and Minkowski's inequalities"""
    require(kind(atom) == "E", "the term is not a mean")
    scope.real(atom.operands[0])
    require(_weight(scope, atom.operands[0]) <= 1, "the term may not be integrable")
    return atom == atom


def _weight(scope: Scope, term: Any) -> Fraction | float:
    """A number w such that the real `term` is in L^(1/w). It is 0 only for a bounded term."""
    if not term.is_random or kind(term) in _BOUNDED:
        return 0
    if _has_bound(scope, term, "<") and _has_bound(scope, term, ">"):
        return 0
    by_parts = _weight_by_parts(scope, term)
    for order in ORDERS:
        moments = (abs(term) ** order, term**order) if order > 1 else (abs(term), term)
        if Fraction(1, order) < by_parts and any(scope.is_real_atom(mean(f)) for f in moments):
            return Fraction(1, order)
    return by_parts


def _weight_by_parts(scope: Scope, term: Any) -> Fraction | float:
    def of(operand: Expression) -> Fraction | float:
        return _weight(scope, operand)

    match "abs" if isinstance(term, Definition) else kind(term), term.operands:
        case "sum" | "max" | "min", _ if tm.is_atom(term):
            inner = range_of(scope, term, finite=True)
            return _weight(inner, tm.opened(term, inner.letter))
        case "add" | "subtract" | "negate" | "abs" | "max" | "min", operands:
            return max(map(of, operands))
        case "multiply", [u, v]:
            return of(u) + of(v)
        case "divide", [u, v] if not v.is_random:
            return of(u)
        case "sqrt", [u]:
            return of(u) * Fraction(1, 2)
        case "power", [u, v] if (exponent := tm.number(v) or 0) > 0:
            return of(u) * exponent
        case "power", [u, v] if not v.is_random and of(u) == 0 and scope.shows(v >= 0):
            return 0
        case "exp" | "cosh" | "sinh", [u] if of(u) == 0:
            return 0
    return math.inf


def _has_bound(scope: Scope, term: Expression, side: str) -> bool:
    """Whether something known puts `term` below a real number, for "<", or above one, for ">"."""
    facts = [fact.statement for fact in scope.session.offered if scope.sees(fact)]
    for known in *scope.hypotheses(term), *facts:
        if not isinstance(known, Comparison):
            continue
        left, relation, right = known.left, known.relation, known.right
        for subject, to, bound in (left, relation, right), (right, tm.FLIPPED[relation], left):
            if bound.is_random or not subject.is_random or subject.shape:
                continue
            is_direct = to[0] in (side, "=") and tm.same(subject, term)
            is_of_size = to[0] in "<=" and tm.same(subject, abs(term))
            if (is_direct or is_of_size) and scope.shows(known):
                return True
    return False


RULES = (integrable,)

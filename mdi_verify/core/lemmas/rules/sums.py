"""Finite sums, products, maxima and minima, a term at a time."""

from collections.abc import Callable

from mdi_verify.claims import terms as fn
from mdi_verify.claims.expressions import Expression, rebuilt
from mdi_verify.claims.language.indices import Reduction
from mdi_verify.claims.propositions import Comparison, Proposition
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.rules.measures import range_of
from mdi_verify.core.lemmas.scopes import Scope
from mdi_verify.core.lemmas.terms import require

_JOINED: dict[str, Callable[..., Expression]] = {
    "sum": lambda u, v: u + v,
    "prod": lambda u, v: u * v,
    "max": fn.maximum,
    "min": fn.minimum,
}


def _terms(scope: Scope, atom: Reduction, *kinds: str) -> tuple[Scope, Expression]:
    require(atom.kind in kinds and scope.is_real_atom(atom), "the rule is not for this term")
    inner = range_of(scope, atom, finite=True)
    return inner, tm.opened(atom, inner.letter)


def last_term(scope: Scope, atom: Reduction) -> Proposition:
    """taking out the last term"""
    _terms(scope, atom, *_JOINED)
    last = tm.opened(atom, atom.high)
    if scope.is_evident(atom.low == atom.high):
        return atom == last
    scope.show(atom.low < atom.high if atom.kind in ("max", "min") else atom.low <= atom.high)
    rest = rebuilt(atom, (atom.index, atom.low, atom.high - 1, atom.body))
    return atom == _JOINED[atom.kind](rest, last)


def empty(scope: Scope, atom: Reduction) -> Proposition:
    """the range being empty"""
    _terms(scope, atom, "sum", "prod")
    scope.show(atom.high < atom.low)
    return atom == (1 if atom.kind == "prod" else 0)


def one_term(scope: Scope, atom: Reduction, at: Expression) -> Proposition:
    """comparison with one of the terms"""
    inner, term = _terms(scope, atom, "sum", "max", "min")
    require(scope.is_index(at, atom.low, atom.high), "the index is out of range")
    if atom.kind == "sum":
        inner.show(term >= 0)
    return tm.compared(tm.opened(atom, at), ">=" if atom.kind == "min" else "<=", atom)


def only_term(scope: Scope, atom: Reduction, at: Expression) -> Proposition:
    """the other terms being zero"""
    inner, term = _terms(scope, atom, "sum")
    require(scope.is_index(at, atom.low, atom.high), "the index is out of range")
    inner.assuming(inner.letter != at).show(term == 0)
    scope.check_letters(at)
    return atom == tm.opened(atom, at)


def attained(scope: Scope, statement: Comparison, atom: Reduction) -> Proposition:
    """the extreme being one of the terms"""
    inner, term = _terms(scope, atom, "max", "min")
    scope.check_letters(statement)
    inner.show(tm.replaced(statement, atom, term))
    return statement


def logarithms(scope: Scope, atom: Reduction) -> Proposition:
    """taking logarithms of the factors"""
    inner, factor = _terms(scope, atom, "prod")
    inner.show(factor > 0)
    return atom == fn.exp(tm.bound("sum", fn.log(factor), inner.letter, atom.low, atom.high))


RULES = last_term, empty, one_term, only_term, attained, logarithms

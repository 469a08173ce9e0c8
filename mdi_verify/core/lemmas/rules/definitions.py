"""Variances, ψ norms, variance proxies, least constants and rounding, by their definitions."""

import functools

from mdi_verify.claims import terms as fn
from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.propositions import Proposition
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.scopes import Scope
from mdi_verify.core.lemmas.summaries import LEAST, Property
from mdi_verify.core.lemmas.terms import kind, mean, require


def centred_product(atom: Expression) -> Expression:
    """The mean that a variance or a covariance is."""
    require(kind(atom) in ("Var", "Cov"), "the term is not a variance")
    x, *others = (operand - mean(operand) for operand in atom.operands)
    return mean(x * others[0] if others else x**2)


def variance(scope: Scope, atom: Expression) -> Proposition:
    """the definition of variance and covariance"""
    meaning = centred_product(atom)
    if kind(atom) == "Cov" or not scope.is_real_atom(atom):
        scope.real(meaning)
    return atom == meaning


def has_mean(scope: Scope, atom: Expression) -> Proposition:
    """a finite variance implying a mean"""
    require(kind(atom) == "Var" and scope.is_real_atom(atom), "the variance may be infinite")
    return mean(atom.operands[0]) == mean(atom.operands[0])


def orlicz_mean(norm: Expression, scale: Expression) -> Expression:
    x, order = norm.operands
    return mean(fn.exp((abs(x) / scale) ** order))


def _orlicz(scope: Scope, norm: Expression, scale: Expression) -> None:
    require(kind(norm) == "psi" and not scale.is_random, "the term is not a ψ norm")
    scope.real(norm.operands[0])
    scope.show(norm.operands[1] > 0)
    scope.show(scale > 0)


def orlicz_from_mean(scope: Scope, norm: Expression, scale: Expression) -> Proposition:
    """the definition of the ψ norm"""
    _orlicz(scope, norm, scale)
    scope.show(orlicz_mean(norm, scale) <= 2)
    return norm <= scale


def orlicz_to_mean(scope: Scope, norm: Expression, scale: Expression) -> Proposition:
    """the definition of the ψ norm, and monotone convergence"""
    _orlicz(scope, norm, scale)
    scope.show(norm <= scale)
    return orlicz_mean(norm, scale) <= 2


def orlicz_zero(scope: Scope, norm: Expression) -> Proposition:
    """the ψ norm being zero just for the zero variable"""
    _orlicz(scope, norm, tm.ZERO + 1)
    if scope.shows(norm <= 0):
        return norm.operands[0] == 0
    scope.show(norm.operands[0] == 0)
    return norm == 0


def variance_proxy(scope: Scope, x: Expression, rate: Expression) -> Proposition:
    """the definition of a variance proxy

    At the rate 0 it only says that there is a mean.
    """
    given = [h for h in scope.assumptions("variance_proxy", about=x) if tm.same(h.operands[0], x)]
    require(given and not rate.is_random, "no variance proxy is assumed")
    if rate is tm.ZERO:
        scope.real(x)
        return mean(x) == mean(x)
    proxy = given[0].operands[1]
    scope.real(x, rate, proxy)
    return mean(fn.exp(rate * (x - mean(x)))) <= fn.exp(rate**2 * proxy / 2)


def least_property(scope: Scope, atom: Expression) -> Property:
    require(kind(atom) in LEAST, "the term is no least constant")
    scope.real(*atom.operands)
    defining = LEAST[kind(atom)](*atom.operands)
    for condition in defining.proper:
        scope.show(condition)
    return defining


def each_argument(scope: Scope, defining: Property) -> Scope:
    """The scope of any one argument at which the property says something."""
    inner = scope.inside(defining.low, fn.oo, integer=False)
    return functools.reduce(Scope.assuming, defining.where(inner.letter), inner)


def least_holds(scope: Scope, atom: Expression, value: Expression, at: Expression) -> Proposition:
    """the definition of the least constant"""
    defining = least_property(scope, atom)
    require(not (value.is_random or at.is_random), "an argument is random")
    scope.real(at)
    scope.show(atom <= value)
    for condition in at > defining.low, *defining.where(at):
        if tm.infinite_sign(condition.right):
            scope.real(condition.left)
        else:
            scope.show(condition)
    return defining.holds(value, at)


def least_below(scope: Scope, atom: Expression, value: Expression) -> Proposition:
    """the definition of the least constant"""
    defining = least_property(scope, atom)
    require(not value.is_random, "the bound is random")
    scope.show(value >= 0)
    inner = each_argument(scope, defining)
    inner.show(defining.holds(value, inner.letter))
    return atom <= value


def rounding(scope: Scope, atom: Expression) -> Proposition:
    """the definition of rounding"""
    require(kind(atom) in ("floor", "ceiling"), "the term is not rounded")
    [x] = atom.operands
    scope.real(x)
    return (x - 1 < atom) & (atom <= x) if kind(atom) == "floor" else (x <= atom) & (atom < x + 1)


RULES = (
    variance,
    has_mean,
    orlicz_from_mean,
    orlicz_to_mean,
    orlicz_zero,
    variance_proxy,
    least_holds,
    least_below,
    rounding,
)

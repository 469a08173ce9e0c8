"""Means of integrals and series, by exchanging the two."""

from mdi_verify.claims.expressions import Expression, expression
from mdi_verify.claims.language.operators import apply
from mdi_verify.claims.propositions import Proposition
from mdi_verify.claims.terms import exp, factorial, oo, pi, sqrt
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.scopes import Scope
from mdi_verify.core.lemmas.terms import mean, require


def layers(scope: Scope) -> Scope:
    return scope.inside(tm.ZERO, oo, integer=False)


def layered(scope: Scope, order: Expression, bound: Expression) -> Expression:
    t = layers(scope).letter
    return tm.bound("integral", order * t ** (order - 1) * bound, t, 0, oo)


def layer_cake(
    scope: Scope, y: Expression, order: Expression, unit: Expression, bound: Expression
) -> Proposition:
    """writing the moment as an integral of tails, by Tonelli's theorem

    `bound` is on P(y > unit·t), in the letter t of `layers`.
    """
    require(not (order.is_random or unit.is_random or bound.is_random), "a bound is random")
    for condition in y >= 0, order > 0, unit >= 0:
        scope.show(condition)
    inner = layers(scope)
    inner.show(apply("P", y > unit * inner.letter) <= bound)
    scope.real(integral := layered(scope, order, bound))
    return mean(y**order) <= unit**order * integral


def rates(scope: Scope) -> Scope:
    return scope.inside(expression(-float("inf")), oo, integer=False)


def mixed(scope: Scope, bound: Expression) -> Expression:
    s = rates(scope).letter
    return tm.bound("integral", bound * exp(-(s**2) / 2) / sqrt(2 * pi), s, -float("inf"), oo)


def gaussian_mixture(scope: Scope, y: Expression, bound: Expression) -> Proposition:
    """averaging the generating function over a Gaussian rate, by Tonelli's theorem

    `bound` is on E exp(s·y), in the letter s of `rates`.
    """
    require(not bound.is_random, "the bound is random")
    scope.real(y)
    inner = rates(scope)
    inner.show(mean(exp(inner.letter * y)) <= bound)
    scope.real(integral := mixed(scope, bound))
    return mean(exp(y**2 / 2)) <= integral


def orders(scope: Scope) -> Scope:
    return scope.inside(expression(2), oo)


def exponential_series(scope: Scope, y: Expression, bound: Expression) -> Proposition:
    """the exponential series, which the even moments dominate

    `bound` is on |E y^k|/k!, in the letter k of `orders`.
    """
    require(not bound.is_random, "the bound is random")
    scope.real(y, mean(y))
    inner = orders(scope)
    inner.show(abs(mean(y**inner.letter)) <= factorial(inner.letter) * bound)
    scope.real(series := tm.bound("sum", bound, inner.letter, 2, oo))
    return mean(exp(y)) <= 1 + mean(y) + series


RULES = layer_cake, gaussian_mixture, exponential_series

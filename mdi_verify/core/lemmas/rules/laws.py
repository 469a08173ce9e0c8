"""The closed forms of the named laws: supports, moments, generating functions and tails."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from mdi_verify.claims.expressions import Expression, expression
from mdi_verify.claims.language.operators import apply
from mdi_verify.claims.propositions import Proposition
from mdi_verify.claims.terms import Phi, exp, gamma, oo, pi, sqrt
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.scopes import Scope
from mdi_verify.core.lemmas.terms import mean, require

MOST_MOMENTS = 8
ONE = expression(1)


@dataclass(frozen=True)
class Law:
    """`proper` makes the formulas valid. `mgf` and `tail` give conditions, and a value under them.

    `tail(t)` is P(X > t), and is there only for a law with no atoms.
    """

    proper: Sequence[Proposition]
    support: Callable[[Expression], Sequence[Proposition]]
    moment: Callable[[int], Any]
    mgf: Callable[[Expression], tuple[Sequence[Proposition], Expression]] | None = None
    tail: Callable[[Expression], tuple[Sequence[Proposition], Expression]] | None = None
    density: tuple[Any, Any, Callable[[Expression], Expression]] | None = None  # between two ends


def _product(factors: Any) -> Expression:
    first, *others = [*factors] or [ONE]
    return math.prod(others, start=expression(first))


def _total(terms: Any) -> Expression:
    first, *others = terms
    return sum(others, start=expression(first))


def _from_falling(k: int, falling: Callable[[int], Expression]) -> Expression:
    """E X^k from the means of X(X − 1)…(X − j + 1), by Stirling's numbers of the second kind."""

    def stirling(j: int) -> int:
        signed = sum((-1) ** (j - i) * math.comb(j, i) * i**k for i in range(j + 1))
        return int(signed // math.factorial(j))

    return _total(stirling(j) * falling(j) for j in range(1, k + 1))


def _normal(mu: Expression, v: Expression) -> Law:
    def moment(k: int) -> Expression:
        return _total(
            math.comb(k, j) * math.prod(range(1, j, 2)) * _product([mu] * (k - j) + [v] * (j // 2))
            for j in range(0, k + 1, 2)
        )

    return Law(
        [v >= 0],
        lambda x: [],
        moment,
        lambda s: ([], exp(mu * s + v * s**2 / 2)),
        lambda t: ([v > 0], Phi((mu - t) / sqrt(v))),
        (-oo, oo, lambda x: exp(-((x - mu) ** 2) / (2 * v)) / sqrt(2 * pi * v)),
    )


def _gamma(shape: Expression, scale: Expression) -> Law:
    return Law(
        [shape > 0, scale > 0],
        lambda x: [x > 0],
        lambda k: _product((shape + j) * scale for j in range(k)),
        lambda s: ([s * scale < 1], (1 - s * scale) ** -shape),
        (lambda t: ([t >= 0], exp(-t / scale))) if shape is ONE else None,
        (0, oo, lambda x: (x / scale) ** (shape - 1) * exp(-x / scale) / (gamma(shape) * scale)),
    )


def _binomial(n: Expression, p: Expression) -> Law:
    return Law(
        [n >= 0, p >= 0, p <= 1],
        lambda x: [x >= 0, x <= n, *([(x == 0) | (x == 1)] if n is ONE else [])],
        lambda k: _from_falling(k, lambda j: _product((n - i) * p for i in range(j))),
        lambda s: ([], (1 - p + p * exp(s)) ** n),
    )


LAWS: dict[str, Callable[..., Law]] = {
    "Normal": _normal,
    "Gamma": _gamma,
    "Exponential": lambda rate: _gamma(ONE, 1 / rate),
    "ChiSquare": lambda degrees: _gamma(degrees / 2, expression(2)),
    "Binomial": _binomial,
    "Bernoulli": lambda p: _binomial(ONE, p),
    "Rademacher": lambda: Law(
        [],
        lambda x: [x >= -1, x <= 1, (x == -1) | (x == 1)],
        lambda k: 1 - k % 2,
        lambda s: ([], (exp(s) + exp(-s)) / 2),
    ),
    "Poisson": lambda rate: Law(
        [rate >= 0],
        lambda x: [x >= 0],
        lambda k: _from_falling(k, lambda j: rate**j),
        lambda s: ([], exp(rate * (exp(s) - 1))),
    ),
    "Geometric": lambda p: Law(
        [p > 0, p <= 1],
        lambda x: [x >= 1],
        lambda k: _from_falling(
            k, lambda j: math.factorial(j) * _product([1 - p] * (j - 1)) / p**j
        ),
        lambda s: ([(1 - p) * exp(s) < 1], p * exp(s) / (1 - (1 - p) * exp(s))),
    ),
    "Uniform": lambda a, b: Law(
        [a < b],
        lambda x: [x >= a, x <= b],
        lambda k: _total(_product([a] * j + [b] * (k - j)) for j in range(k + 1)) / (k + 1),
        lambda s: ([s != 0], (exp(s * b) - exp(s * a)) / (s * (b - a))),
        lambda t: ([t >= a, t <= b], (b - t) / (b - a)),
        (a, b, lambda x: 1 / (b - a)),
    ),
    "Laplace": lambda b: Law(
        [b > 0],
        lambda x: [],
        lambda k: 0 if k % 2 else math.factorial(k) * b**k,
        lambda s: ([(s * b) ** 2 < 1], 1 / (1 - (s * b) ** 2)),
        lambda t: ([t >= 0], exp(-t / b) / 2),
        (-oo, oo, lambda x: exp(-abs(x) / b) / (2 * b)),
    ),
    "Beta": lambda a, b: Law(
        [a > 0, b > 0],
        lambda x: [x > 0, x < 1],
        lambda k: _product((a + j) / (a + b + j) for j in range(k)),
    ),
}


def stated_law(scope: Scope, x: Expression) -> Law | None:
    for hypothesis in scope.assumptions("distributed", about=x):
        subject, law = hypothesis.operands
        if law.name not in LAWS or any(term.shape for term in (subject, *law.operands)):
            continue
        if tm.same(subject, x):
            return LAWS[law.name](*law.operands)
        if law.name == "Normal" and law.operands[0] is tm.ZERO and tm.same(subject**2, x):
            return _gamma(ONE / 2, 2 * law.operands[1])
    return None


def _proper_law(scope: Scope, x: Expression) -> Law:
    law = stated_law(scope, x)
    require(law, "the variable has no named law")
    assert law
    scope.real(x)
    for condition in law.proper:
        scope.show(condition)
    return law


def _closed_form(scope: Scope, formula: Any, argument: Expression) -> Expression:
    require(formula and not argument.is_random, "there is no closed form")
    conditions, value = formula(argument)
    for condition in conditions:
        scope.show(condition)
    scope.real(argument, value)
    return value


def parameters(scope: Scope, x: Expression, which: int) -> Proposition:
    """the law having to exist"""
    law = stated_law(scope, x)
    require(law and 0 <= which < len(law.proper), "the law has no such condition")
    condition: Any = law and law.proper[which]
    scope.real(*condition.operands)
    # A law that is all at one point may be allowed, so only the weak inequality is certain.
    return tm.compared(condition.left, condition.relation[0] + "=", condition.right)


def support(scope: Scope, x: Expression, which: int) -> Proposition:
    """the support of the law"""
    conditions = _proper_law(scope, x).support(x)
    require(0 <= which < len(conditions), "the law has no such bound")
    return conditions[which]


def moment(scope: Scope, x: Expression, order: int) -> Proposition:
    """the moments of the law"""
    require(1 <= order <= MOST_MOMENTS, "the order is out of range")
    value = expression(_proper_law(scope, x).moment(order))
    scope.real(value)
    return mean(x**order if order > 1 else x) == value


def generating_function(scope: Scope, x: Expression, rate: Expression) -> Proposition:
    """the generating function of the law"""
    return mean(exp(rate * x)) == _closed_form(scope, _proper_law(scope, x).mgf, rate)


def tail(scope: Scope, x: Expression, level: Expression, strict: bool) -> Proposition:
    """the distribution function of the law"""
    value = _closed_form(scope, _proper_law(scope, x).tail, level)
    return apply("P", x > level if strict else x >= level) == value


def as_integral(scope: Scope, atom: Expression) -> Expression:
    """The integral against the density that a mean of a function of one variable is."""
    f = tm.integrand_of(atom)
    random = [part for part in tm.atoms(f) if part.is_random]
    require(tm.kind(atom) == "E" and len(random) == 1, "it is no mean of one variable")
    law = _proper_law(scope, random[0])
    require(law.density, "the law has no density")
    assert law.density is not None
    low, high, weight = law.density
    x = scope.inside(expression(low), expression(high), integer=False).letter
    return tm.bound("integral", tm.replaced(f, random[0], x) * weight(x), x, low, high)


def density(scope: Scope, atom: Expression) -> Proposition:
    """the density of the law"""
    integral = as_integral(scope, atom)
    scope.real(integral)
    return atom == integral


RULES = density, parameters, support, moment, generating_function, tail

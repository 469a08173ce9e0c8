"""Chernoff's method: a bound for every rate, and then a choice of the rate."""

import functools
from collections.abc import Callable, Iterator
from typing import Any

from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.language.indices import Reduction
from mdi_verify.claims.language.operators import apply
from mdi_verify.claims.propositions import Comparison
from mdi_verify.claims.terms import exp, let, log, oo, sqrt
from mdi_verify.claims.variables import Scalar
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.rules import tonelli
from mdi_verify.core.lemmas.rules.measures import range_of
from mdi_verify.core.lemmas.scopes import Fact
from mdi_verify.core.lemmas.terms import ZERO, kind, mean, require
from mdi_verify.core.proofs.analysis.calculus import solved
from mdi_verify.core.proofs.budget import Inapplicable
from mdi_verify.core.proofs.symbolic.polynomials import factorise
from mdi_verify.prover.lemmas import expansion, forms, generating
from mdi_verify.prover.lemmas.context import Context, Needs, attempt, first, found, guarded
from mdi_verify.prover.lemmas.forms import whole
from mdi_verify.prover.lemmas.light_tails import KINDS

Tactic = Callable[[], Fact]


def indicator(event: Any) -> Expression:
    return apply("indicator", event)


def trivially(context: Context, atom: Expression, limit: Expression) -> Fact:
    return context.chain(context.follows(atom <= 1), context.prove(1 <= limit, 0))


def below_sum(context: Context, f: Expression, largest: Reduction) -> Fact:
    """f(largest) ≤ Σ f(term), for a function that is not negative."""
    inner = context.at(range_of(context.ready(), largest))
    i = inner.scope.letter
    term = tm.replaced(f, largest, tm.opened(largest, i))
    total = tm.bound("sum", term, i, largest.low, largest.high)
    context.real(total, largest)
    inner.real(total)
    return context.step("attained", f <= total, largest, using=[inner.step("one_term", total, i)])


def _generic(
    context: Context, build: Callable[[Context, Expression], Fact]
) -> tuple[Context, Expression, Fact]:
    """A fact for every positive rate, or for all those that meet the conditions that it needs."""
    case = context.at(context.scope.inside(ZERO, oo, integer=False))
    rate = case.scope.letter
    for _ in range(3):
        try:
            return case, rate, build(case, rate)
        except Needs as need:
            case = case.assuming(need.condition)
    raise Inapplicable("the rate is not free")


def _worked_out(context: Context, fact: Fact) -> Fact:
    """E exp(u) ≤ exp(ψ), with ψ worked out."""
    equation = expansion.worked_out(context, generating.exponent_of(fact))
    equation = context.then(equation, context.tidy(equation.statement.right), "==")
    a, b = (let(name, side) for name, side in zip("ab", equation.statement.operands, strict=True))
    return context.chain(fact, context.lemma(exp(a) <= exp(b), a == b, by=[equation]))


def at_rate(
    context: Context,
    atom: Expression,
    u: Expression,
    level: Expression,
    rate: Expression,
    method: str,
    markov: Any = None,
) -> Fact:
    """`atom`, which is at most P(u ≥ level), is at most exp(ψ − rate·level)."""
    bound = generating.bound(context, rate * u, method)
    if markov:
        start = markov(context, rate)
    else:
        z, t = let("z", u), let("t", level)
        same = context.follows(tm.integrand_of(atom) <= indicator(u >= level))
        each = context.chain(
            same, context.lemma(indicator(z >= t) <= exp(-rate * t) * exp(rate * z))
        )
        start = context.integrated(atom, "<=", exp(-rate * level) * whole(exp(rate * u)), each)
    m, b, c = (
        let("m", bound.statement.left),
        let("b", generating.exponent_of(bound)),
        let("c", rate * level),
    )
    last = context.lemma(exp(-c) * m <= exp(b - c), m <= exp(b), by=[bound])
    return _worked_out(context, context.chain(start, last))


def tail_bound(
    context: Context,
    atom: Expression,
    u: Expression,
    level: Expression,
    limit: Expression,
    method: str,
    markov: Any = None,
) -> Fact:
    def build(case: Context, rate: Expression) -> Fact:
        return at_rate(case, atom, u, level, rate, method, markov)

    case, rate, general = _generic(context, build)
    exponent = generating.exponent_of(general)
    equal = expansion.worked_out(context, limit, reverse=True)
    plain, goal = equal.statement.left, atom <= limit
    conditions = case.scope.locals[len(context.scope.locals) + 1 :]

    def at(value: Expression, inner: Context) -> Fact:
        last = _exponent_below(inner, tm.plugged(exponent, rate, value), plain)
        return inner.chain(inner.step("instance", general, value), last, equal)

    def positive(value: Expression, inner: Context) -> Fact:
        needed = [tm.plugged(condition, rate, value) for condition in conditions]
        decide = inner.glance if method in KINDS else functools.partial(attempt, inner.follows)
        if not needed or decide(needed[0]) is not None:
            return at(value, inner)
        # With no variance, the best rate is the largest that is allowed, and half of it will do.
        other = _largest_rate(case, rate, conditions[0]) if method in KINDS else value / 2
        tactics = (functools.partial(at, value), functools.partial(at, other))
        return inner.by_cases(goal, needed[0], *tactics)

    def choose(value: Expression) -> Fact:
        tactics = functools.partial(positive, value), lambda other: trivially(other, atom, limit)
        return context.by_cases(goal, value > 0, *tactics)

    rates = _rates(case, rate, exponent, expansion.value(context, level), plain)
    return first(functools.partial(choose, value) for value in rates)


def _largest_rate(context: Context, rate: Expression, condition: Comparison) -> Expression:
    return context.tidy(condition.right / forms.slope(context.tidy(condition.left), rate))


def _exponent_below(context: Context, exponent: Expression, limit: Expression) -> Fact:
    normal = context.normal(limit)
    logarithm = attempt(lambda: normal.back(normal.of(log(limit))))
    if logarithm is not None and (below := attempt(context.follows, exponent <= logarithm)):
        a, b = let("a", exponent), let("b", logarithm)
        return context.then(context.lemma(exp(a) <= exp(b), a <= b, by=[below]), limit)
    require(logarithm is None or kind(limit) in ("add", "subtract"), "the bound is too weak")
    return context.follows(exp(exponent) <= limit)


def _rates(
    context: Context, rate: Expression, exponent: Expression, level: Expression, limit: Expression
) -> Iterator[Expression]:
    """Where the exponent is least, and where it would be if it were a parabola with that depth."""
    normal, gradient = context.normal(exponent, rate), forms.slope(exponent, rate)

    def candidates() -> Iterator[Any]:
        for factor in factorise(normal.of(gradient))[1]:
            if normal.name_of(rate) in factor.variables:
                root = attempt(solved, factor.term, normal.name_of(rate), normal.region)
                yield normal.back(root) if root else None
        start = context.tidy(tm.plugged(gradient, rate, ZERO))
        depth = context.tidy(log(limit))
        yield context.tidy(2 * depth / start)
        cumulant = context.tidy(exponent + rate * level)
        for letter in tm.surface(level):
            # If the bound is the best of its kind, its slope in the level is the rate.
            if (
                isinstance(letter, Scalar)
                and not forms.contains(cumulant, letter)
                and forms.contains(depth, letter)
            ):
                yield context.tidy(-forms.slope(depth, letter) / forms.slope(level, letter))
        for condition in context.scope.locals[-1:]:
            if isinstance(condition, Comparison) and forms.contains(condition, rate):
                # v·λ²/(2·(1 − c·λ)) − t·λ is small at λ = t/(v + c·t).
                bend = context.tidy(tm.plugged(forms.slope(gradient, rate), rate, ZERO))
                reach = context.tidy(forms.slope(condition.left, rate) / condition.right)
                yield context.tidy(-start / (bend - reach * start))

    found = {tm.key(value): value for value in guarded(candidates()) if value is not None}
    return iter(found.values())


def mean_of_square(context: Context, atom: Expression, limit: Expression, method: str) -> Fact:
    """E exp(y²/2) ≤ 1/√(1 − v) if E exp(s·y) ≤ exp(v·s²/2) for every s."""
    exponent = atom.operands[0].operands[0]
    square = found(
        next((p for p in tm.surface(exponent) if kind(p) == "power" and p.is_random), None)
    )
    require(tm.number(square.operands[1]) == 2, "the exponent is no square")
    factor = tm.rewritten(exponent, lambda p: forms.ONE if p is square else None)
    require(not factor.is_random and (tm.number(limit) or 0) > 1, "the bound is of another kind")
    signed = tm.rewritten(
        square.operands[0], lambda p: p.operands[0] if kind(p) == "abs" and p.is_random else None
    )
    y, inner = sqrt(2 * factor) * signed, context.at(tonelli.rates(context.scope))
    s = inner.scope.letter
    each = _worked_out(inner, generating.bound(inner, s * y, method))
    a, b = let("a", generating.exponent_of(each)), let("b", (1 - 1 / limit**2) * s**2 / 2)
    each = inner.chain(each, inner.lemma(exp(a) <= exp(b), a <= b))
    bound = forms.unnamed(exp(b))
    value = expansion.worked_out(context, tonelli.mixed(context.scope, bound))
    fact = context.step("gaussian_mixture", y, bound, using=[each])
    same = context.step("dominated", atom, ZERO, whole(exp(y**2 / 2)))
    return context.then(context.chain(same, fact, value), limit)


def largest_mean(
    context: Context, atom: Expression, limit: Expression, depth: int
) -> Iterator[Tactic]:
    """Ways to show that the mean of a maximum is at most `limit`."""
    largest = atom.operands[0]
    if kind(largest) != "max" or not isinstance(largest, Reduction):
        return
    goal = atom <= limit
    for method in "stated", "range":
        several = functools.partial(_soft_maximum, atom=atom, limit=limit, method=method)
        if kind(largest.body) == "abs":
            yield functools.partial(several, context)
        else:
            yield functools.partial(
                context.by_cases,
                goal,
                largest.high > largest.low,
                several,
                lambda one: one.prove(goal, 0),
            )


def _soft_maximum(context: Context, atom: Expression, limit: Expression, method: str) -> Fact:
    """Jensen's inequality for exp(λ·max), which is at most the sum of the exponentials."""
    largest: Any = atom.operands[0]
    context.real(atom)
    count = context.tidy(largest.high - largest.low + 1) * (2 if kind(largest.body) == "abs" else 1)

    def build(case: Context, rate: Expression) -> Fact:
        each = below_sum(case, exp(rate * largest), largest)
        measure, inner = case.measure(each.statement.right)
        term = tm.opened(largest, inner.scope.letter)
        sides = [term.operands[0], -term.operands[0]] if kind(term) == "abs" else [term]
        bounds = [
            _worked_out(inner, generating.bound(inner, rate * side, method)) for side in sides
        ]
        exponent = generating.exponent_of(bounds[0])
        line = forms.plus(*(whole(exp(rate * side)) for side in sides))
        one = inner.integrated(mean(measure.integrand), "<=", line)
        one = inner.chain(
            one, inner.follows(one.statement.right <= len(sides) * exp(exponent), *bounds)
        )
        total = expansion.interchanged(case, mean(each.statement.right))
        summed = case.integrated(total.statement.right, "<=", len(sides) * exp(exponent), one)
        a = let("a", log(count) + exponent)
        mass = case.then(case.chain(total, summed), forms.unnamed(exp(a)))
        z, s, m = let("z", largest), let("s", each.statement.right), let("m", total.statement.left)
        tangent = case.lemma(z <= (a - 1 + s / exp(a)) / rate, exp(rate * z) <= s, by=[each])
        line = (forms.unnamed(a) - 1 + whole(each.statement.right) / forms.unnamed(exp(a))) / rate
        fact = case.integrated(atom, "<=", line, tangent)
        return case.chain(
            fact, case.lemma((a - 1 + m / exp(a)) / rate <= a / rate, m <= exp(a), by=[mass])
        )

    _, _, general = _generic(context, build)
    centre = context.tidy(
        tm.plugged(
            forms.slope(forms.unnamed(general.statement.right).operands[0], general.scope.letter),
            general.scope.letter,
            ZERO,
        )
    )
    fact = context.step("instance", general, 2 * log(count) / forms.minus(limit, centre))
    return context.chain(fact, context.follows(forms.unnamed(fact.statement.right) <= limit))

"""Bounds on probabilities and on expected maxima: Chernoff's method, unions and second moments."""

import functools
from collections.abc import Callable, Iterator
from typing import Any

from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.language.indices import Reduction
from mdi_verify.claims.language.operators import apply
from mdi_verify.claims.propositions import AnyOf, Comparison
from mdi_verify.claims.terms import exp, let, log, oo
from mdi_verify.claims.variables import Scalar
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.rules.measures import range_of
from mdi_verify.core.lemmas.scopes import Fact
from mdi_verify.core.lemmas.terms import ZERO, kind, mean, require
from mdi_verify.core.proofs.analysis.calculus import solved
from mdi_verify.core.proofs.budget import Inapplicable
from mdi_verify.prover.lemmas import expansion, forms, generating
from mdi_verify.prover.lemmas.context import Context, attempt, first, guarded
from mdi_verify.prover.lemmas.forms import ONE, whole

Tactic = Callable[[], Fact]


def indicator(event: Any) -> Expression:
    return apply("indicator", event)


def complement(context: Context, atom: Expression) -> Fact:
    return context.integrated(atom, "==", 1 - whole(indicator(~atom.operands[0])))


def at_most(context: Context, atom: Expression, limit: Expression, depth: int) -> Iterator[Tactic]:
    """Ways to show that the probability `atom` is at most `limit`."""
    event = atom.operands[0]
    if isinstance(event, AnyOf):
        yield lambda: _union(context, atom, event.operands, limit, depth)
    if not isinstance(event, Comparison) or event.relation[0] not in "<>":
        return
    small, large = forms.upward(event).operands
    relation = forms.upward(event).relation
    if kind(large) == "max" and isinstance(large, Reduction) and not small.is_random:
        yield lambda: _by_doob(context, atom, large, small, limit, depth)
        yield lambda: _union_over(context, atom, large, limit, depth)
    elif kind(large) == "abs" and not small.is_random:
        [u] = large.operands
        if not _is_exponential(limit):
            yield lambda: _by_moment(context, atom, u, small, limit, depth)
        sides = [tm.compared(small, relation, side) for side in (u, -u)]
        yield lambda: _union(context, atom, sides, limit, depth)
    else:
        parts = context.normal(large, small).split(large - small, forms.is_random)
        u = forms.plus(*(forms.times(c, g) for c, g in parts if g is not ONE))
        level = context.tidy(-forms.plus(*(c for c, g in parts if g is ONE)))
        chernoff = [
            functools.partial(_chernoff, context, atom, u, level, limit, method)
            for method in generating.METHODS
        ]
        second = [functools.partial(_one_sided, context, atom, u, level, limit, depth)]
        yield from chernoff + second if _is_exponential(limit, level) else second + chernoff


def _is_exponential(*terms: Expression) -> bool:
    return any(kind(part) in ("exp", "log", "e") for term in terms for part in tm.surface(term))


def _then_proved(context: Context, fact: Fact, limit: Expression, depth: int) -> Fact:
    return context.chain(fact, context.prove(fact.statement.right <= limit, depth - 1))


def _union(context: Context, atom: Expression, events: Any, limit: Expression, depth: int) -> Fact:
    fact = context.integrated(atom, "<=", forms.plus(*(whole(indicator(e)) for e in events)))
    if tm.atoms(limit) and (direct := context.glance(fact.statement.right <= limit)):
        return context.chain(fact, direct)
    share = let("u", limit / len(events))
    shares = [context.prove(apply("P", event) <= limit / len(events), depth) for event in events]
    conditions = [apply("P", event) <= share for event in events]
    total = context.lemma(fact.statement.right <= len(events) * share, *conditions, by=shares)
    return context.chain(fact, total)


def below_sum(context: Context, f: Expression, largest: Reduction) -> Fact:
    """f(largest) ≤ Σ f(term), for a function that is not negative."""
    inner = context.at(range_of(context.ready(), largest))
    i = inner.scope.letter
    term = tm.replaced(f, largest, tm.opened(largest, i))
    total = tm.bound("sum", term, i, largest.low, largest.high)
    context.real(total, largest)
    inner.real(total)
    return context.step("attained", f <= total, largest, using=[inner.step("one_term", total, i)])


def _union_over(
    context: Context, atom: Expression, largest: Reduction, limit: Expression, depth: int
) -> Fact:
    each = below_sum(context, tm.integrand_of(atom), largest)
    fact = context.integrated(atom, "<=", whole(each.statement.right), each)
    fact = context.chain(fact, expansion.interchanged(context, fact.statement.right))
    return context.chain(fact, context.prove(fact.statement.right <= limit, depth))


def _by_doob(
    context: Context,
    atom: Expression,
    largest: Reduction,
    level: Expression,
    limit: Expression,
    depth: int,
) -> Fact:
    inner = context.at(range_of(context.ready(), largest))
    term = tm.opened(largest, inner.scope.letter)
    path: Any = term.operands[0] if kind(term) == "abs" else term
    using = []
    if kind(path) == "sum":
        measure, each = inner.measure(
            path.with_operands((path.index, path.low, largest.high, path.body))
        )
        using = [expansion.centred(each, measure.integrand)]
    end = tm.opened(largest, largest.high)

    def doob(case: Context, order: Expression) -> Fact:
        fact = case.step("maximal", largest, level, order, using=using)
        return (
            fact
            if tm.same(fact.statement.left, atom)
            else case.chain(
                case.integrated(atom, "<=", whole(tm.integrand_of(fact.statement.left))), fact
            )
        )

    if kind(term) == "abs":
        orders = [
            p.operands[1]
            for p in tm.surface(limit)
            if kind(p) == "power" and p.operands[0] is level
        ]
        order = orders[0] if orders else ONE + 1
        context.real(mean(end**order))
        return _then_proved(context, doob(context, order), limit, depth)

    def markov(case: Context, rate: Expression) -> Fact:
        return case.then(doob(case, rate), exp(-rate * level) * mean(exp(rate * end)))

    return first(
        functools.partial(_chernoff, context, atom, end, level, limit, method, markov)
        for method in generating.METHODS
    )


def _by_moment(
    context: Context,
    atom: Expression,
    u: Expression,
    level: Expression,
    limit: Expression,
    depth: int,
) -> Fact:
    """Markov's inequality for a power of |u|."""
    powers = [tm.number(p.operands[1]) for p in tm.surface(limit) if kind(p) == "power"]
    order = 4 if 4 in powers and context.can_be_real(mean(u**4)) else 2
    context.real(mean(u**order))
    z, t = let("z", u), let("t", level)
    each = context.lemma(
        indicator(tm.compared(t, forms.upward(atom.operands[0]).relation, abs(z)))
        <= z**order / t**order,
        t > 0,
    )
    return _then_proved(
        context, context.integrated(atom, "<=", whole(u**order) / level**order, each), limit, depth
    )


def _one_sided(
    context: Context,
    atom: Expression,
    u: Expression,
    level: Expression,
    limit: Expression,
    depth: int,
) -> Fact:
    """A parabola above the indicator, which touches it at the level and at one point below."""
    centre, is_mean = expansion.mean_of(context, u)
    spread, gap = mean((u - centre) ** 2), context.tidy(level - centre)
    context.real(spread)

    def beyond(case: Context) -> Fact:
        z, d, v = let("z", u - centre), let("d", gap), let("v", spread)
        same = case.follows(tm.integrand_of(atom) <= forms.unnamed(indicator(z >= d)))
        scale = (d**2 + v) ** 2
        parabola = case.lemma(
            indicator(z >= d) <= (d**2 * z**2 + 2 * d * v * z + v**2) / scale, d > 0, v >= 0
        )
        line = (
            gap**2 * whole((u - centre) ** 2) + 2 * gap * spread * (whole(u) - centre) + spread**2
        ) / forms.unnamed(scale)
        fact = case.integrated(atom, "<=", line, case.chain(same, parabola))
        m = let("m", mean(u) - centre)
        value = case.lemma(
            (d**2 * v + 2 * d * v * m + v**2) / scale <= v / (d**2 + v),
            d > 0,
            v >= 0,
            m == 0,
            by=[case.follows(forms.unnamed(m == 0), is_mean)],
        )
        fact = case.chain(fact, value)
        return case.chain(fact, case.prove(forms.unnamed(fact.statement.right) <= limit, depth - 1))

    return context.by_cases(
        atom <= limit, gap > 0, beyond, lambda case: _trivially(case, atom, limit)
    )


def _trivially(context: Context, atom: Expression, limit: Expression) -> Fact:
    return context.chain(context.follows(atom <= 1), context.prove(1 <= limit, 0))


def _generic(
    context: Context, build: Callable[[Context, Expression], Fact]
) -> tuple[Context, Expression, Fact]:
    """A fact for every positive rate, or for all those that meet the conditions that it needs."""
    case = context.at(context.scope.inside(ZERO, oo, integer=False))
    rate = case.scope.letter
    for _ in range(3):
        try:
            return case, rate, build(case, rate)
        except generating.Needs as need:
            case = case.assuming(need.condition)
    raise Inapplicable("the rate is not free")


def _worked_out(context: Context, fact: Fact) -> Fact:
    """E exp(u) ≤ exp(ψ), with ψ worked out."""
    equation = expansion.worked_out(context, generating.exponent_of(fact))
    equation = context.then(equation, context.tidy(equation.statement.right), "==")
    a, b = (let(name, side) for name, side in zip("ab", equation.statement.operands, strict=True))
    return context.chain(fact, context.lemma(exp(a) <= exp(b), a == b, by=[equation]))


def _chernoff(
    context: Context,
    atom: Expression,
    u: Expression,
    level: Expression,
    limit: Expression,
    method: str,
    markov: Any = None,
) -> Fact:
    def build(case: Context, rate: Expression) -> Fact:
        bound = _worked_out(case, generating.bound(case, rate * u, method))
        if markov:
            start = markov(case, rate)
        else:
            z, t = let("z", u), let("t", level)
            same = case.follows(tm.integrand_of(atom) <= indicator(u >= level))
            each = case.chain(same, case.lemma(indicator(z >= t) <= exp(-rate * t) * exp(rate * z)))
            start = case.integrated(atom, "<=", exp(-rate * level) * whole(exp(rate * u)), each)
        m, b, c = (
            let("m", bound.statement.left),
            let("b", generating.exponent_of(bound)),
            let("c", rate * level),
        )
        return case.chain(start, case.lemma(exp(-c) * m <= exp(b - c), m <= exp(b), by=[bound]))

    case, rate, general = _generic(context, build)
    exponent = generating.exponent_of(general)
    goal = atom <= limit

    def at(value: Expression) -> Fact:
        def chosen(inner: Context) -> Fact:
            small = tm.plugged(exponent, rate, value)
            if not inner.glance(value > 0):
                inner.learn(inner.follows(value > 0))
            last = _exponent_below(inner, small, limit)
            return inner.chain(inner.step("instance", general, value), last)

        return context.by_cases(
            goal, value > 0, chosen, lambda other: _trivially(other, atom, limit)
        )

    return first(
        functools.partial(at, value) for value in _rates(case, rate, exponent, level, limit)
    )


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
        yield attempt(
            lambda: normal.back(solved(normal.of(gradient), normal.name_of(rate), normal.region))
        )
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

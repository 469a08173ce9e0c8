"""Bounds on a probability, by the shape of its event: unions, maxima, moments and tails."""

import functools
from collections.abc import Iterator
from typing import Any

from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.language.indices import Reduction
from mdi_verify.claims.language.operators import apply
from mdi_verify.claims.propositions import AnyOf, Comparison
from mdi_verify.claims.terms import exp, let
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.rules.measures import range_of
from mdi_verify.core.lemmas.scopes import Fact
from mdi_verify.core.lemmas.terms import kind, mean
from mdi_verify.prover.lemmas import expansion, forms, generating
from mdi_verify.prover.lemmas.chernoff import Tactic, below_sum, indicator, tail_bound, trivially
from mdi_verify.prover.lemmas.context import Context, first
from mdi_verify.prover.lemmas.forms import ONE, whole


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
            functools.partial(tail_bound, context, atom, u, level, limit, method)
            for method in generating.METHODS
        ]
        second = [
            functools.partial(tactic, context, atom, u, level, limit, depth)
            for tactic in (_by_mean, _one_sided)
        ]
        yield from chernoff if _is_exponential(limit, level) else second + chernoff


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
        functools.partial(tail_bound, context, atom, end, level, limit, method, markov)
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


def _by_mean(
    context: Context,
    atom: Expression,
    u: Expression,
    level: Expression,
    limit: Expression,
    depth: int,
) -> Fact:
    """The line through the origin lies above the indicator of a term that is not negative."""
    tm.require(context.glance(u >= 0) and context.glance(level > 0), "the term may be negative")
    context.real(mean(u))
    return _then_proved(
        context, context.integrated(atom, "<=", whole(u) / level), limit, min(depth, 1)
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
        atom <= limit, gap > 0, beyond, lambda case: trivially(case, atom, limit)
    )

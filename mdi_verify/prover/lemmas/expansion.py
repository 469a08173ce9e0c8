"""Working a term out: linearity, independence, closed forms and the values that are assumed."""

import functools
from collections.abc import Callable, Iterator
from typing import Any

from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.language.arrays import Entry, axes_of
from mdi_verify.claims.language.indices import Reduction
from mdi_verify.claims.language.operators import apply
from mdi_verify.claims.propositions import AnyOf, Comparison
from mdi_verify.claims.terms import exp, let, log
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.rules.definitions import centred_product
from mdi_verify.core.lemmas.rules.independence import families
from mdi_verify.core.lemmas.rules.laws import as_integral, stated_law
from mdi_verify.core.lemmas.rules.measures import range_of
from mdi_verify.core.lemmas.scopes import Fact
from mdi_verify.core.lemmas.terms import kind, mean, require
from mdi_verify.prover.lemmas import forms, primitives, subscripts
from mdi_verify.prover.lemmas.context import Context, first, found
from mdi_verify.prover.lemmas.forms import ONE, whole

_MOST_STEPS, _MOST_TERMS, _SHORT = 40, 16, 4


def equations(context: Context, *nodes: Any) -> list[Fact]:
    """Values for atoms that, put in one after another, leave none that can be worked out."""
    values: list[Fact] = []
    while len(values) < _MOST_STEPS:
        steps = (one_step(context, atom) for atom in tm.atoms(*nodes) if not tm.is_letter(atom))
        if (equation := next(filter(None, steps), None)) is None:
            break
        values.append(equation)
        nodes = tuple(tm.replaced(node, *equation.statement.operands) for node in nodes)
    return values


def worked_out(context: Context, term: Expression, reverse: bool = False) -> Fact:
    """That `term` equals what it works out to."""
    steps = equations(context, term)
    context.real(functools.reduce(lambda t, e: tm.replaced(t, *e.statement.operands), steps, term))
    return context.step("substitution", term, steps, reverse)


def value(context: Context, term: Expression) -> Expression:
    return context.tidy(worked_out(context, term).statement.right)


def one_step(context: Context, atom: Expression) -> Fact | None:
    return context.once("expand", atom, lambda: first(_ways(context, atom)))


def _ways(context: Context, atom: Any) -> Iterator[Callable[[], Fact | None]]:
    yield lambda: _assumed(context, atom)
    if kind(atom) in ("E", "Var", "P", "psi"):
        yield lambda: like_the_first(context, atom)
    if kind(atom) in ("Var", "Cov") and not _is_spoken_of(context, atom):
        yield lambda: definition(context, atom)
    if isinstance(atom, Reduction) and atom.kind != "integral":
        yield lambda: _short(context, atom)
    if kind(atom) == "prod":
        yield lambda: as_exponential(context, atom)
    if kind(atom) in ("E", "P"):
        yield lambda: _two_values(context, atom)
    if kind(atom) == "P":
        yield lambda: _tail(context, atom)
    if kind(atom) in ("E", "sum", "integral"):
        yield lambda: _linear(context, atom)
    if kind(atom) == "E":
        yield from _of_a_product(context, atom)
    if kind(atom) == "sum":
        yield lambda: subscripts.one_index(context, atom)
    if kind(atom) in ("sum", "integral"):
        yield lambda: primitives.closed_form(context, atom)
    if kind(atom) == "sum" and kind(atom.body) == "sum":
        yield lambda: _in_order(context, atom)


def _assumed(context: Context, atom: Expression) -> Fact | None:
    for h in context.comparisons(atom):
        for side, other in h.operands, h.operands[::-1]:
            if (
                h.relation == "=="
                and tm.same(side, atom)
                and all(map(tm.is_letter, tm.atoms(other)))
            ):
                equation = context.follows(atom == other)
                if not context.glance(other >= 0):
                    context.learn(context.glance(other >= 0, equation))
                return equation
    return None


def _is_spoken_of(context: Context, atom: Expression) -> bool:
    """Whether a hypothesis is about this variance of one variable, which is then left as it is."""
    stated = [h for h in context.comparisons(atom) if h.relation == "=="]
    return tm.is_letter(atom.operands[0]) and any(forms.contains(h, atom) for h in stated)


def definition(context: Context, atom: Expression) -> Fact:
    if kind(atom) == "Var" and context.can_be_real(atom):
        context.step("has_mean", atom)
    else:
        context.real(centred_product(atom))
    return context.step("variance", atom)


def like_the_first(context: Context, atom: Any) -> Fact | None:
    """A mean of one of several identically distributed variables, as that of the first."""
    leaves: list[Any] = tm.random_leaves(atom.operands[0])
    if len(leaves) != 1 or leaves[0].free_indices or stated_law(context.scope, x := leaves[0]):
        return None
    groups = [h.operands for h in context.scope.assumptions("identically_distributed")]
    twins = [group[0] for group in groups if any(member is x for member in group)]
    for family in families(context.scope, "identically_distributed"):
        if isinstance(x, Entry) and x.base is family and len(family.shape) == 1:
            twins.append(family[axes_of(family)[0][0]])
    if not twins or tm.same(twins[0], x):
        return None
    changed = tm.rewritten(
        atom.operands[0], lambda p: twins[0] if p is x else None if p.is_random else p
    )
    other = atom.with_operands((changed, *atom.operands[1:]))
    if not context.can_be_real(other):
        return None
    back = context.step("same_law", other, x)
    return context.follows(atom == other, back)


def _short(context: Context, atom: Reduction) -> Fact | None:
    scope = context.scope
    if tm.infinite_sign(atom.high) or not scope.is_evident(atom.high - atom.low < _SHORT):
        return None
    context.real(atom)
    rule = "empty" if scope.is_evident(atom.high < atom.low) else "last_term"
    return context.step(rule, atom)


def as_exponential(context: Context, product: Reduction) -> Fact:
    context.real(product)
    with context.shared.side_goals.briefly():
        fact = context.step("logarithms", product)
    inner = context.at(range_of(context.ready(), product))
    inner.real(log(tm.opened(product, inner.scope.letter)))
    return fact


def _linear(context: Context, atom: Expression) -> Fact | None:
    measure, inner = context.measure(atom)
    f = measure.integrand
    if (
        not any(a.is_random and not tm.is_letter(a) for a in tm.atoms(f))
        or kind(atom) != "E"
        or inner.can_be_real(f)
    ):
        pointwise = worked_out(inner, f)
    else:
        return None
    parts = inner.normal(pointwise.statement.right).split(pointwise.statement.right, measure.varies)
    if len(parts) > _MOST_TERMS or (
        len(parts) == 1
        and parts[0][0] is ONE
        and parts[0][1] is not ONE
        and tm.same(parts[0][1], f)
    ):
        return None
    if (
        not measure.is_finite_sum
        and kind(atom) != "E"
        and not context.can_be_real(*(measure.of(g) for _, g in parts))
    ):
        return None
    combination = forms.combination(parts)
    equal = inner.then(pointwise, combination, "==")
    sides = [] if context.is_real(atom) else both_ways(inner, equal)
    return context.integrated(atom, "==", combination, equal, *sides)


def both_ways(context: Context, equation: Fact) -> list[Fact]:
    left, right = (
        let(name, side) for name, side in zip("uv", equation.statement.operands, strict=True)
    )
    return [context.lemma(c, left == right, by=[equation]) for c in (left <= right, right <= left)]


def _two_values(context: Context, atom: Expression) -> Fact | None:
    """A function of a variable with two values is affine."""
    f = tm.integrand_of(atom)
    random = [a for a in tm.atoms(f) if a.is_random]
    if len(random) != 1 or not tm.is_letter(x := random[0]) or f is x:
        return None
    context.real(x)
    for fact in context.known:
        options = fact.statement.operands
        if isinstance(fact.statement, AnyOf) and tm.same(options[0].left, x):
            low, high = (option.right for option in options)
            at_low, at_high = (tm.replaced(f, x, end) for end in (low, high))
            gain = context.tidy((at_high - at_low) / (high - low))
            line = forms.combination([(context.tidy(at_low - gain * low), ONE), (gain, x)])
            return context.integrated(atom, "==", line)
    return None


def _tail(context: Context, atom: Expression) -> Fact | None:
    """P(a·X + b > 0) for a law with a known distribution function."""
    event = atom.operands[0]
    leaves = tm.random_leaves(event)
    law = stated_law(context.scope, leaves[0]) if len(leaves) == 1 else None
    if not (law and law.tail and isinstance(event, Comparison) and event.relation[0] in "<>"):
        return None
    [x], (small, large) = leaves, forms.upward(event).operands
    context.real(atom)
    if kind(large) == "abs" and not small.is_random:
        relation, [u] = forms.upward(event).relation, large.operands
        sides = (apply("indicator", tm.compared(small, relation, side)) for side in (u, -u))
        return context.integrated(atom, "==", forms.plus(*map(whole, sides)))
    scale, rest = context.affine(large - small, x)
    level, is_strict = context.tidy(-rest / scale), len(event.relation) == 1
    is_upper = context.glance(scale > 0) is not None
    tail = context.step("tail", x, level, is_strict == is_upper)
    above = whole(tm.integrand_of(tail.statement.left))
    if is_upper and tm.same(tail.statement.left, atom):
        return tail
    same = context.integrated(atom, "==", above if is_upper else 1 - above)
    return context.chain(same, context.step("substitution", same.statement.right, [tail], False))


def _of_a_product(context: Context, atom: Expression) -> Iterator[Callable[[], Fact | None]]:
    """The mean of one product of random factors."""
    [f] = atom.operands
    base, order = f.operands if kind(f) == "power" else (f, ONE)
    times = tm.number(order)
    base = base.operands[0] if kind(base) == "abs" and times in (2, 4) else base
    if tm.is_letter(base) and times and times.denominator == 1:
        yield lambda: context.real(base).step("moment", base, int(times))
        if times == 2 and _is_spoken_of(context, apply("Var", base)):
            yield lambda: _second_moment(context, base)
        if times % 2 and context.scope.assumptions("symmetric_law", about=base):
            yield lambda: _odd(context, atom, base)
    if kind(f) == "exp" and len(leaves := tm.random_leaves(f)) == 1:
        yield lambda: _generating(context, f.operands[0], leaves[0])
        yield lambda: _generating(context, f.operands[0], leaves[0] ** 2)
    if kind(f) == "E_given":
        yield lambda: context.real(f).step("tower", f)
    if kind(f) == "sum":
        yield lambda: interchanged(context, atom)
    if kind(base) == "sum" and times == 2:
        yield lambda: _square_of_sum(context, base)
    if context.scope.assumptions("independent", "pairwise_independent"):
        yield lambda: _factored(context, atom)
        yield lambda: subscripts.by_coincidence(context, atom, worked_out)
    yield lambda: _by_density(context, atom)
    if kind(f) == "multiply":
        yield lambda: _distributed(context, atom)


def _in_order(context: Context, atom: Reduction) -> Fact | None:
    """Of the two orders of a double sum, always the same one."""
    fact = in_other_order(context, atom)
    return fact if tm.key(fact.statement.right) < tm.key(atom) else None


def in_other_order(context: Context, atom: Reduction) -> Fact:
    outer = context.at(range_of(context.ready(), atom.body))
    measure, _ = outer.measure(atom)
    outer.real(measure.of(tm.opened(measure.integrand, outer.scope.letter)))
    return context.step("interchange", atom)


def _distributed(context: Context, atom: Expression) -> Fact | None:
    """The mean of a multiple of a sum, with the factor taken inside."""
    [f] = atom.operands
    total = found(next((a for a in tm.atoms(f) if kind(a) == "sum" and a.is_random), None))
    factor = context.tidy(tm.replaced(f, total, ONE))
    require(tm.same(f, factor * total), "the sum is no factor")
    measure, _ = context.measure(total)
    inside = measure.of(factor * measure.integrand)
    context.real(inside, atom)
    equal = context.integrated(inside, "==", factor * whole(measure.integrand))
    moved = context.integrated(atom, "==", whole(inside), context.follows(f == inside, equal))
    return context.chain(moved, interchanged(context, mean(inside)))


def _by_density(context: Context, atom: Expression) -> Fact:
    context.real(*atom.operands)
    context.real(as_integral(context.ready(), atom))
    return context.step("density", atom)


def _generating(context: Context, exponent: Expression, x: Expression) -> Fact | None:
    rate, _ = context.affine(exponent, x)
    context.real(x)
    fact = context.step("generating_function", x, rate)
    return fact if tm.same(fact.statement.left.operands[0].operands[0], exponent) else None


def _second_moment(context: Context, x: Expression) -> Fact:
    spread, m = definition(context, apply("Var", x)), mean(x)
    parts = whole((x - m) ** 2) + 2 * m * whole(x) - m**2
    fact = context.integrated(mean(x**2), "==", parts)
    return context.follows(mean(x**2) == apply("Var", x) + m**2, fact, spread)


def _odd(context: Context, atom: Expression, x: Expression) -> Fact:
    context.real(atom)
    mirrored = context.step("same_law", atom, -x)
    opposite = context.integrated(mirrored.statement.right, "==", -whole(atom.operands[0]))
    return context.follows(atom == 0, mirrored, opposite)


def interchanged(context: Context, atom: Expression) -> Fact:
    total: Any = atom.operands[0]
    inner = context.at(range_of(context.ready(), total))
    inner.real(mean(tm.opened(total, inner.scope.letter)))
    return context.step("interchange", atom)


def centred(context: Context, term: Expression) -> Fact:
    """That the mean of `term` is 0."""
    return context.then(worked_out(context, mean(term)), tm.ZERO, "==")


def _square_of_sum(context: Context, total: Reduction) -> Fact:
    measure, inner = context.measure(total)
    term = measure.integrand
    deviation = term - mean(term)
    inner.real(mean(deviation**2))
    spread, drift = measure.of(deviation), measure.of(mean(term))
    orthogonal = context.step("orthogonal_sum", spread, using=[centred(inner, deviation)])
    split = context.integrated(total, "==", whole(deviation) + whole(mean(term)))
    parts = whole(spread**2) + 2 * drift * whole(total) - drift**2
    context.real(mean(total))
    equal = context.follows(total**2 == parts, split)
    sides = both_ways(context, equal)
    fact = context.integrated(mean(total**2), "==", parts, equal, *sides)
    return context.chain(
        fact, context.step("substitution", fact.statement.right, [orthogonal], False)
    )


def _factored(context: Context, atom: Expression) -> Fact | None:
    [f] = atom.operands
    leaves = tm.random_leaves(f)
    if len(leaves) < 2:
        return None
    normal = context.normal(f)
    match normal.split(f, lambda term: any(leaf is leaves[0] for leaf in tm.random_leaves(term))):
        case [(rest, own)] if rest.is_random and len(tm.random_leaves(own)) < len(leaves):
            context.real(mean(own), mean(rest))
            product = context.step("independent_product", own, rest)
            if tm.same(product.statement.left, atom):
                return product
            return context.chain(context.integrated(atom, "==", whole(own * rest)), product)
    return None


def mean_of(context: Context, x: Expression) -> tuple[Expression, Fact]:
    """The mean of `x` in its simplest form, and that it is so."""
    context.real(mean(x))
    fact = worked_out(context, mean(x))
    simplest = context.tidy(fact.statement.right)
    return simplest, context.then(fact, simplest, "==")


def tangent_at_log_two(context: Context, y: Expression) -> Fact:
    """y ≤ ln 2 − 1 + exp(y)/2, for a named term. It is far cheaper by way of 1 + w ≤ exp w."""
    w, u, c = let("w", y - log(2)), let("u", exp(y - log(2))), let("c", log(2))
    plain = context.lemma(1 + w <= exp(w))
    moved = context.lemma(y <= c - 1 + u, 1 + y - c <= u, by=[plain])
    return context.chain(
        moved, context.lemma(log(2) - 1 + exp(y - log(2)) <= log(2) - 1 + exp(y) / 2)
    )


def size_of_mean(context: Context, x: Expression, scale: Expression, given: Fact) -> list[Fact]:
    """|E x|^α ≤ ln 2·scale^α for α = 1 or 2, `given` that E exp(|x/scale|^α) ≤ 2."""
    [growth], m = given.statement.left.operands, mean(x)
    order, y = growth.operands[0].operands[1], let("y", growth.operands[0])
    tangent = tangent_at_log_two(context, y)
    above = scale**order * (log(2) - 1 + whole(growth) / 2)
    context.real(m)
    facts = []
    for below in (whole(x), -whole(x)) if order is ONE else (2 * m * whole(x) - m**2,):
        z, c, r = let("z", below), let("c", scale**order), let("r", tangent.statement.right)
        each = context.lemma(z <= c * r, z <= c * y, y <= r, c > 0, by=[tangent])
        fact = context.step("integrate", m, below <= above, using=[each])
        bound = context.tidy(fact.statement.left) <= context.tidy(scale**order) * log(2)
        facts.append(context.follows(bound, fact, given))
    return facts

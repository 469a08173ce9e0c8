"""Bounds on a generating function from a ψ norm or a least constant, as E exp(u) ≤ exp(ψ)."""

import functools
from collections.abc import Iterator
from typing import Any

from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.terms import e, exp, factorial, let, log, oo
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.rules import tonelli
from mdi_verify.core.lemmas.scopes import Fact
from mdi_verify.core.lemmas.terms import ZERO, kind, mean, require
from mdi_verify.prover.lemmas import expansion, forms
from mdi_verify.prover.lemmas.context import Context, attempt
from mdi_verify.prover.lemmas.forms import ONE, whole


def _about(context: Context, u: Expression, *kinds: str) -> Iterator[Any]:
    """The finite terms of the claim that are of these kinds, and about the variable of `u`."""
    leaves = set(map(tm.key, tm.random_leaves(u)))
    for atom in context.mentioned(*kinds):
        is_about = leaves == set(map(tm.key, tm.random_leaves(atom.operands[0])))
        if is_about and context.can_be_real(atom):
            yield atom


KINDS = {"least": ("sigma_opt", "nu_opt", "moment_constant"), "norm": ("psi",)}


def bounds(context: Context, u: Expression, method: str) -> Iterator[tuple[Fact, Expression]]:
    """Each is for u less a term that is not random, and comes with that term."""
    for atom in _about(context, u, *KINDS[method]):
        y = atom.operands[0]
        if kind(atom) == "moment_constant":
            yield _from_moments(context, u, atom), ZERO
        elif kind(atom) != "psi":
            rate, rest = context.affine(u, y - mean(y))
            if kind(atom) == "nu_opt":
                context.needing(abs(rate) * atom.operands[1] <= 1)
            yield context.step("least_holds", atom, atom, rate), rest
        elif line := attempt(context.affine, u, y):
            yield _from_norm(context, line[0], atom), line[1]


def _from_norm(context: Context, rate: Expression, norm: Expression) -> Fact:
    y, order = norm.operands
    known = [forms.upward(h) for h in context.comparisons(norm)]
    scale = next((h.right for h in known if tm.same(h.left, norm) and h.right is not ZERO), norm)
    context.real(scale)
    theta = rate * scale
    if tm.number(order) in (1, 2):
        centre, is_mean = expansion.mean_of(context, y)
        is_plain = order is ONE or centre is ZERO
        exponent = forms.plus(forms.times(rate, centre), forms.times(2 - is_plain, theta**2))
        if order is ONE:
            context.needing(abs(rate) * scale <= 1)
    else:
        require(context.glance(order > 1), "the tails may be too heavy")
        conjugate = order / (order - 1)
        exponent = log(2) + abs(theta) ** conjugate / conjugate
    goal = mean(exp(rate * y)) <= exp(exponent)

    def zero(case: Context) -> Fact:
        below = case.follows(norm <= scale)
        vanishes = case.step("orlicz_zero", norm, using=[case.follows(norm <= 0, below)])
        each = case.follows(exp(rate * y) <= 1, vanishes)
        case.learn(attempt(case.integrated, mean(y), "==", ZERO, vanishes))
        fact = case.step("dominated", goal.left, ZERO, ONE, using=[each])
        return case.then(fact, goal.right)

    def positive(case: Context) -> Fact:
        given = case.step("orlicz_to_mean", norm, scale)
        if tm.number(order) not in (1, 2):
            return _by_young(case, goal, theta, given)
        small = functools.partial(_small_rate, goal=goal, theta=theta, given=given, mean_is=is_mean)
        large = functools.partial(_large_rate, goal=goal, theta=theta, given=given, mean_is=is_mean)
        return small(case) if order is ONE else case.by_cases(goal, theta**2 <= 1, small, large)

    return context.by_cases(goal, scale > 0, positive, zero)


def _names(theta: Expression, given: Fact) -> tuple[Any, ...]:
    """θ, the variable w in units of its norm, |w|^α, and the mean of the exponential of that."""
    size, order = given.statement.left.operands[0].operands[0].operands
    w = let("w", size.operands[0].operands[0] / size.operands[1])
    return let("θ", theta), w, let("v", size**order), let("m", given.statement.left)


def _small_rate(context: Context, goal: Any, theta: Expression, given: Fact, mean_is: Fact) -> Fact:
    """exp(θw) ≤ 1 + θw + θ²·(exp|w|^α − 1) for |θ| ≤ 1."""
    a, w, v, m = _names(theta, given)
    rate, y = goal.left.operands[0].operands[0].operands
    if v.operands[0].operands[1] is ONE:
        each = context.lemma(exp(a * w) <= 1 + a * w + a**2 * (exp(abs(w)) - 1), abs(a) <= 1)
    else:
        z, s = let("z", a * w), let("s", theta**2)
        each = context.lemma(exp(z) <= z + exp(z**2))
        chord = context.lemma(z + exp(s * v) <= z + 1 + s * (exp(v) - 1), s >= 0, s <= 1)
        each = context.chain(context.then(each, z + exp(s * v)), chord)
    line = 1 + rate * whole(y) + theta**2 * (whole(exp(v.operands[0])) - 1)
    each = context.then(context.chain(context.follows(exp(rate * y) <= exp(a * w)), each), line)
    fact = context.step("dominated", goal.left, ZERO, line, using=[each])
    d, r = let("d", rate * mean(y)), let("r", goal.right.operands[0])
    below = context.follows(forms.unnamed(d + a**2 <= r), mean_is)
    linear = context.lemma(
        1 + d + a**2 * (m - 1) <= 1 + r, m <= 2, d + a**2 <= r, by=[given, below]
    )
    return context.chain(fact, linear, context.lemma(1 + r <= exp(r)))


def _large_rate(context: Context, goal: Any, theta: Expression, given: Fact, mean_is: Fact) -> Fact:
    """θw ≤ θ²/4 + w², and the mean of w is at most 1 in size."""
    a, w, _, _ = _names(theta, given)
    fact = _by_splitting(
        context, goal, context.lemma(a * w <= a**2 / 4 + w**2), theta**2 / 4, given
    )
    c, r = let("c", theta**2 / 4), let("r", goal.right.operands[0])
    facts = [mean_is]
    if mean_is.statement.right is not ZERO:
        y, scale = w.operands[0].operands
        facts += expansion.size_of_mean(context, y, scale, given)
    below = context.follows(forms.unnamed(c + a**2 * 3 / 4 <= r), *facts)
    last = context.lemma(2 * exp(c) <= exp(r), c + a**2 * 3 / 4 <= r, a**2 >= 1, by=[below])
    return context.chain(fact, last)


def _by_young(context: Context, goal: Any, theta: Expression, given: Fact) -> Fact:
    _, w, v, _ = _names(theta, given)
    a, b, p = let("a", abs(theta)), let("b", v.operands[0].operands[0]), v.operands[0].operands[1]
    p, q = forms.order_named("p", p), let("q", p / (p - 1))
    conditions = a >= 0, b >= 0, p > 1, q == p / (p - 1)
    young = context.lemma(a * b <= a**q / q + b**p, *conditions)
    each = context.chain(context.follows(forms.unnamed(theta * w <= a * b)), young)
    fact = _by_splitting(context, goal, each, forms.unnamed(a**q / q), given)
    c = let("c", a**q / q)
    return context.chain(fact, context.lemma(2 * exp(c) <= exp(log(2) + c)))


def _by_splitting(context: Context, goal: Any, each: Fact, cost: Expression, given: Fact) -> Fact:
    """E exp(u) ≤ 2·exp(cost), where u is the left side of `each`, and the right is cost + |w|^α."""
    [f], [growth] = goal.left.operands, given.statement.left.operands
    z, c, v = let("z", f.operands[0]), let("c", cost), let("v", growth.operands[0])
    each = context.chain(context.follows(f.operands[0] <= forms.unnamed(each.statement.left)), each)
    each = context.then(each, forms.unnamed(c + v))
    each = context.lemma(exp(z) <= exp(c) * exp(v), z <= c + v, by=[each])
    fact = context.step("dominated", goal.left, ZERO, exp(cost) * whole(growth), using=[each])
    m = let("m", given.statement.left)
    return context.chain(fact, context.lemma(exp(c) * m <= 2 * exp(c), m <= 2, by=[given]))


def _from_moments(context: Context, u: Expression, least: Expression) -> Fact:
    """For u = c·|x|^α the exponential series is below a geometric one, as k! ≥ (k/e)^k."""
    x, order = least.operands
    factor = tm.rewritten(u, lambda p: ONE if tm.same(p, abs(x) ** order) else None)
    require(tm.same(u, factor * abs(x) ** order) and not factor.is_random, "it is no such power")
    base = context.tidy(factor * least**order * order)
    context.needing(e * base < 1)
    c, z, K, a = let("c", factor), let("z", abs(x)), let("K", least), forms.order_named("α", order)
    w, signs = let("w", base), (c >= 0, K >= 0, a > 0)

    def moment(case: Context, k: Expression, power: Expression) -> Fact:
        """E u^k ≤ (w·k)^k."""
        given = case.step("least_holds", least, least, order * k)
        m = let("m", given.statement.left)
        each = case.lemma((c * z**a) ** k <= c**k * z ** (a * k), c >= 0, z >= 0, a > 0)
        each = case.chain(case.follows(power <= forms.unnamed(each.statement.left)), each)
        line = factor**k * whole(abs(x) ** (order * k))
        fact = case.step("dominated", mean(power), ZERO, line, using=[each])
        top = K ** (a * k) * (a * k) ** (a * k / a)
        d, b = let("d", factor**k), let("b", given.statement.right)
        scaled = case.lemma(d * m <= d * b, d >= 0, m <= b, by=[given])
        same = case.lemma(c**k * top <= (c * K**a * a * k) ** k, *signs)
        return case.then(case.chain(fact, scaled, same), (base * k) ** k)

    inner = context.at(tonelli.orders(context.scope))
    k, first_moment = inner.scope.letter, moment(context, ONE, u)
    each, m = moment(inner, k, u**k), let("m", mean(u**k))
    stirling = inner.lemma((w * k) ** k <= factorial(k) * (e * w) ** k, w >= 0)
    top = let("b", stirling.statement.right)
    each = inner.lemma(abs(m) <= top, m >= 0, m <= top, by=[inner.chain(each, stirling)])
    term = (e * base) ** k
    series = tm.bound("sum", term, k, 2, oo)
    total = _geometric(context, series, e * base)
    fact = context.step("exponential_series", u, term, using=[each])
    m, s = let("m", mean(u)), let("s", series)
    conditions = m <= w**1, s <= (e * w) ** 2 / (1 - e * w), w >= 0, e * w < 1
    last = context.lemma(1 + m + s <= 1 / (1 - e * w), *conditions, by=[first_moment, total])
    return context.then(context.chain(fact, last), exp(-log(1 - e * base)))


def _geometric(context: Context, series: Any, ratio: Expression) -> Fact:
    """Σ_{k ≥ 2} ratio^k ≤ ratio²/(1 − ratio), for 0 ≤ ratio < 1."""
    goal = series <= ratio**2 / (1 - ratio)

    def positive(case: Context) -> Fact:
        inner = case.at(case.scope.inside(ZERO, ONE, integer=False))
        r, k = inner.scope.letter, tonelli.orders(inner.scope).letter
        plain = tm.bound("sum", r**k, k, 2, oo)
        fact = inner.step("telescoping", plain, -(r ** (k + 1)) / (1 - r), ZERO)
        return case.step("instance", inner.then(fact, r**2 / (1 - r)), ratio)

    def zero(case: Context) -> Fact:
        return case.then(case.step("dominated", series, ZERO, ZERO), goal.right)

    return context.by_cases(goal, ratio > 0, positive, zero)

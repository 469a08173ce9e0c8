"""Young's inequality at each point, which gives Hölder's, and what else convexity gives."""

import functools
from collections.abc import Callable, Iterator
from fractions import Fraction

from mdi_verify.claims.expressions import Expression, expression
from mdi_verify.claims.propositions import Comparison
from mdi_verify.claims.terms import exp, let, log, oo
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.scopes import Fact
from mdi_verify.core.lemmas.terms import ZERO, kind
from mdi_verify.prover.lemmas import forms
from mdi_verify.prover.lemmas.context import Context, found
from mdi_verify.prover.lemmas.forms import ONE, slope, whole
from mdi_verify.prover.lemmas.multipliers import Moment, Problem


def young(
    context: Context, z: Expression, weight: Expression, first: Expression, second: Expression
) -> Fact:
    """z ≤ w·u + (1 − w)·v, by way of the geometric mean of u and v."""
    w, u, v = let("w", weight), let("u", first), let("v", second)
    geometric = u**w * v ** (1 - w)
    below = context.follows(z <= forms.unnamed(geometric))
    between = context.lemma(geometric <= w * u + (1 - w) * v, w > 0, w < 1, u >= 0, v >= 0)
    return context.chain(below, between)


def convex_power(
    context: Context,
    z: Expression,
    weight: Expression,
    first: Expression,
    second: Expression,
    order: Expression,
) -> Fact:
    """z^p ≤ w·u^p + (1 − w)·v^p, for 0 ≤ z ≤ w·u + (1 − w)·v and p ≥ 1."""
    w, u, v, p, s = (
        let(*pair) for pair in zip("wuvpz", (weight, first, second, order, z), strict=True)
    )
    m = let("m", weight * first + (1 - weight) * second)
    tangents = [
        context.lemma(y**p >= m**p + p * m ** (p - 1) * (y - m), p >= 1, y >= 0, m >= 0)
        for y in (let("y", first), let("y", second))
    ]
    a, b, c, d = (
        let(*pair) for pair in zip("abcd", (u**p, v**p, m**p, p * m ** (p - 1)), strict=True)
    )
    middle = w * u + (1 - w) * v
    lines = a >= c + d * (u - middle), b >= c + d * (v - middle)
    jensen = context.lemma(c <= w * a + (1 - w) * b, *lines, w >= 0, w <= 1, by=tangents)
    return context.chain(context.lemma(s**p <= m**p, s >= 0, s <= m, p >= 1), jensen)


def weighted_powers(
    context: Context,
    z: Expression,
    first: tuple[Expression, Expression],
    second: tuple[Expression, Expression],
    p: Expression,
    *conditions: Comparison,
) -> Fact:
    """z^p ≤ (a + b)^(p − 1)·(x^p/a^(p − 1) + y^p/b^(p − 1)), for named terms with z ≤ x + y."""
    (x, a), (y, b) = first, second
    plain = [forms.unnamed(term) for term in (z / (a + b), a / (a + b), x / a, y / b, p)]
    for known in (
        z / (a + b) <= a / (a + b) * (x / a) + (1 - a / (a + b)) * (y / b),
        a / (a + b) <= 1,
    ):
        context.learn(context.lemma(known, *conditions))
    each = convex_power(context, *plain)
    r = let("r", each.statement.right)
    s = let("s", a + b)
    scaled = context.lemma(z**p <= s**p * r, s > 0, z >= 0, p >= 1, (z / s) ** p <= r, by=[each])
    mixed = a / (a + b) * (x / a) ** p + (1 - a / (a + b)) * (y / b) ** p
    parts = x**p / a ** (p - 1) + y**p / b ** (p - 1)
    return context.chain(
        scaled, context.lemma((a + b) ** p * mixed <= (a + b) ** (p - 1) * parts, *conditions)
    )


def convex_exponential(
    context: Context, below: Fact, weight: Expression, first: Expression, second: Expression
) -> Fact:
    """exp z ≤ w·exp u + (1 − w)·exp v, from the fact that z ≤ w·u + (1 − w)·v."""
    z, w, u, v = (
        let(*pair)
        for pair in zip("zwuv", (below.statement.left, weight, first, second), strict=True)
    )
    m = let("m", w * u + (1 - w) * v)
    rising = context.lemma(exp(z) <= exp(m), z <= m, by=[below])
    convex = context.lemma(
        exp(w * u + (1 - w) * v) <= w * exp(u) + (1 - w) * exp(v), w >= 0, w <= 1
    )
    return context.chain(rising, convex)


def bounds(problem: Problem) -> Iterator[Callable[[], Fact]]:
    if problem.relation != "<=":
        return
    if any(kind(p) == "power" and tm.number(p.operands[1]) != 2 for p in tm.surface(problem.bound)):
        if 1 <= len(problem.moving) <= 2:
            yield functools.partial(_hoelder, problem)
        if len(problem.moving) == 2 and kind(problem.f) == "power":
            yield functools.partial(_minkowski, problem)
    for given in problem.given if kind(problem.f) == "exp" else ():
        if kind(given.integrand) == "exp":
            yield functools.partial(_of_a_root, problem, given)
            yield functools.partial(_halfway, problem, given)
    pair = [m for m in problem.given if kind(m.integrand) == "exp" and tm.number(m.value) == 2]
    if len(pair) == 2 and kind(problem.f) == "exp":
        yield functools.partial(_of_exponentials, problem, *pair)


def _of_a_root(problem: Problem, given: Moment) -> Fact:
    """E exp(θ·v) ≤ c^θ if E exp(v) ≤ c, by the tangent at c of the concave power θ."""
    context, inner = problem.context, problem.inner
    [u], [v] = problem.f.operands, given.integrand.operands
    share = _ratio(inner, u, v)
    tm.require(given.fact and not problem.measure.varies(share), "it is no power")
    w, y, c, m = let("w", share), let("y", v), let("c", given.value), let("m", given.atom)
    start = inner.lemma(exp(let("z", u)) <= exp(w * y), let("z", u) <= w * y)
    tangent = inner.lemma(exp(w * y) <= c**w * (1 - w + w * exp(y) / c), w >= 0, w <= 1, c > 0)
    line = given.value**share * (1 - share + share * whole(given.integrand) / given.value)
    fact = context.integrated(problem.atom, "<=", line, inner.chain(start, tangent))
    last = context.lemma(
        c**w * (1 - w + w * m / c) <= c**w, w >= 0, c > 0, m <= c, by=[found(given.fact)]
    )
    return context.then(context.chain(fact, last), problem.bound)


def _halfway(problem: Problem, given: Moment) -> Fact:
    """E exp(u) ≤ c if E exp(v) ≤ c, and u is below the mean of v and ln c."""
    [u], [v], half = problem.f.operands, given.integrand.operands, expression(Fraction(1, 2))
    tm.require(given.fact and tm.same(given.value, problem.bound), "the bounds differ")
    below = problem.inner.abstractly(u <= half * v + (1 - half) * log(given.value))
    each = convex_exponential(problem.inner, below, half, v, log(given.value))
    return _finished(problem, (whole(given.integrand) + given.value) / 2, each, found(given.fact))


def _ratio(context: Context, u: Expression, v: Expression) -> Expression:
    """u/v, where nothing that is random is zero."""
    sizes = [p for p in tm.surface(u + v) if kind(p) == "abs" and p.is_random]
    positive = context.scope.inside(ZERO, oo, integer=False)
    plain = tm.rewritten(
        u / v,
        lambda p: positive.letter if any(p is s for s in sizes) else p if tm.is_atom(p) else None,
    )
    ratio = context.at(positive).tidy(plain)
    tm.require(not forms.contains(ratio, positive.letter), "the ratio varies")
    return ratio


def _finished(problem: Problem, line: Expression, each: Fact, *facts: Fact) -> Fact:
    context = problem.context
    each = problem.inner.then(each, line)
    fact = context.integrated(problem.atom, "<=", line, each)
    return context.chain(fact, context.follows(fact.statement.right <= problem.bound, *facts))


def _hoelder(problem: Problem) -> Fact:
    """The bound is a constant times A^w·B^(1 − w), where B may be the total mass."""
    context, bound = problem.context, problem.bound
    first, *others = problem.moving
    weight = context.tidy(slope(bound, first.atom) * first.atom / bound)
    tm.require(not tm.atoms(weight) and (others or problem.mass is not None), "it is no power")
    g, size = (others[0].integrand, others[0].atom) if others else (ONE, problem.mass)
    u, v = first.integrand / first.atom, forms.over(g, size)
    each = young(problem.inner, problem.f / bound, weight, u, v)
    z, c, y = let("z", problem.f), let("c", bound), let("y", each.statement.right)
    scaled = problem.inner.lemma(z <= c * y, c > 0, z / c <= y, by=[each])
    line = bound * (
        weight * (whole(first.integrand) / first.atom)
        + (1 - weight) * forms.over(g if g is ONE else whole(g), size)
    )
    return _finished(problem, line, scaled)


def _minkowski(problem: Problem) -> Fact:
    """The bound is (a + b)^p for the norms a and b."""
    bound, inner = problem.bound, problem.inner
    tm.require(kind(bound) == "power" and kind(bound.operands[0]) == "add", "it is no sum of norms")
    (total, p), (first, second) = bound.operands, problem.moving
    (a, b), x, y = total.operands, first.integrand, second.integrand
    tm.require(kind(x) == kind(y) == "power", "it is no sum of norms")
    z = problem.f.operands[0]
    each = convex_power(inner, z / total, a / total, x.operands[0] / a, y.operands[0] / b, p)
    line = a / total * (whole(x) / first.atom) + (1 - a / total) * (whole(y) / second.atom)
    each = inner.then(each, line)
    s, c, q = let("z", z), let("c", total), let("p", p)
    r = let("y", line)
    scaled = inner.lemma(s**q <= c**q * r, c > 0, s >= 0, q >= 1, (s / c) ** q <= r, by=[each])
    return _finished(problem, bound * line, scaled)


def _of_exponentials(problem: Problem, first: Moment, second: Moment) -> Fact:
    """Two ψ norms bound a third: of a product by Young's inequality, of a sum by convexity."""
    inner = problem.inner
    z, u, v = (term.operands[0] for term in (problem.f, first.integrand, second.integrand))
    tm.require(kind(z) == kind(u) == kind(v) == "power", "these are no ψ norms")
    order, (base, own) = z.operands[1], u.operands
    if tm.same(order, own) and kind(base) == kind(z.operands[0]) == "divide":
        weight = base.operands[1] / z.operands[0].operands[1]
        below = convex_power(inner, z.operands[0], weight, base, v.operands[0], order)
    else:
        weight = inner.tidy(order / own)
        below = young(inner, z, weight, u, v)
    each = convex_exponential(inner, below, weight, u, v)
    line = weight * whole(first.integrand) + (1 - weight) * whole(second.integrand)
    return _finished(problem, line, each, found(first.fact), found(second.fact))

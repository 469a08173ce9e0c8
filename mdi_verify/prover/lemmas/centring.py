"""The Lp norm of a variable less a number, by the triangle inequality and its form for p < 1."""

from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.propositions import Comparison
from mdi_verify.claims.terms import let, oo
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.scopes import Fact
from mdi_verify.core.lemmas.terms import ZERO, kind, mean, require
from mdi_verify.prover.lemmas import convexity, forms
from mdi_verify.prover.lemmas.context import Context, attempt
from mdi_verify.prover.lemmas.forms import whole


def prove(context: Context, goal: Comparison, atom: Expression) -> Fact:
    """Prove `goal`, which bounds `atom` = E|y − c|^p by way of E|y|^p."""
    [f] = atom.operands
    require(kind(f) == "power" and kind(f.operands[0]) == "abs", "the mean is no moment")
    [difference], order = f.operands[0].operands, f.operands[1]
    require(kind(difference) in ("add", "subtract"), "nothing is taken off")
    y, c = difference.operands
    own = mean(abs(y) ** order)
    require(not c.is_random and forms.contains(goal, own), "the bound is of another kind")
    context.real(c, own)

    def finished(case: Context, bound: Fact, *facts: Fact | None) -> Fact:
        """The goal, for any values of the two roots."""
        case.real(atom)
        if tm.same(c, mean(y)) and forms.contains(goal, mean(abs(y) ** 1)):
            facts = *facts, case.follows(abs(c) <= mean(abs(y) ** 1), case.step("absolutely", c))
        known = [fact for fact in (bound, *facts) if fact]
        roots = {a ** (1 / order): let(n, a ** (1 / order)) for n, a in zip("uv", (atom, own))}  # noqa: B905

        def named(statement: Comparison) -> Comparison:
            return tm.rewritten(forms.unnamed(statement), roots.get)

        conditions = [named(fact.statement) for fact in known] + [r >= 0 for r in roots.values()]
        return attempt(lambda: case.lemma(named(goal), *conditions, by=known)) or case.follows(
            goal, *known
        )

    def convex(case: Context) -> Fact:
        jensen = attempt(_mean_below_norm, case, y, order) if tm.same(c, mean(y)) else None
        return finished(case, _minkowski(case, atom, own, c), jensen)

    def concave(case: Context) -> Fact:
        return finished(case, _subadditive(case, atom, own, c))

    return context.by_cases(goal, order >= 1, convex, concave)


def _mean_below_norm(context: Context, y: Expression, order: Expression) -> Fact:
    """|E y| ≤ ‖y‖_p, by the tangent of the power at E|y|."""
    size, own = context.step("absolutely", mean(y)), mean(abs(y) ** order)
    z, m, p, u = (
        let("z", abs(y)),
        let("m", mean(abs(y))),
        forms.order_named("p", order),
        let("u", own),
    )
    context.real(m)
    each = context.lemma(z**p >= m**p + p * m ** (p - 1) * (z - m), p >= 1, z >= 0, m >= 0)
    line = forms.unnamed(m**p) + forms.unnamed(p * m ** (p - 1)) * (whole(abs(y)) - mean(abs(y)))
    fact = context.follows(forms.unnamed(m**p <= u), context.integrated(own, ">=", line, each))
    return context.chain(
        size, context.lemma(m <= u ** (1 / p), m**p <= u, m >= 0, p >= 1, by=[fact])
    )


def _minkowski(context: Context, atom: Expression, own: Expression, c: Expression) -> Fact:
    """‖y − c‖_p ≤ ‖y‖_p + |c|. Any larger total leaves room for two positive weights."""
    (size, order), y = atom.operands[0].operands, own.operands[0].operands[0]
    norm = own ** (1 / order)
    inner = context.at(context.scope.inside(norm + abs(c), oo, integer=False))
    t, r, d = inner.scope.letter, let("r", norm), let("d", abs(c))
    sizes = r >= 0, d >= 0, r + d < t
    a, b = let("a", forms.unnamed((t + r - d) / 2)), let("b", forms.unnamed((t - r + d) / 2))
    for known in (
        (t + r - d) / 2 > r,
        (t - r + d) / 2 > d,
        (t + r - d) / 2 > 0,
        (t - r + d) / 2 > 0,
        t > 0,
    ):
        inner.learn(inner.lemma(known, *sizes))
    z, x, p, m = let("z", size), let("x", y), forms.order_named("p", order), let("m", own)
    positive = a > 0, b > 0, p >= 1
    triangle = z <= x + d, z >= 0, x >= 0, d >= 0
    each = convexity.weighted_powers(inner, z, (x, a), (d, b), p, *triangle, *positive)
    factor = forms.unnamed((a + b) ** (p - 1))
    line = factor * (
        whole(y**order) / forms.unnamed(a ** (p - 1)) + forms.unnamed(d**p / b ** (p - 1))
    )
    fact = inner.step("dominated", atom, ZERO, line, using=[each])
    halves = [
        inner.lemma(m / a ** (p - 1) <= a, m >= 0, m ** (1 / p) < a, *positive),
        inner.lemma(d**p / b ** (p - 1) <= b, d >= 0, d < b, *positive),
    ]
    g, h = (let(name, half.statement.left) for name, half in zip("gh", halves, strict=True))
    total = inner.lemma(
        (a + b) ** (p - 1) * (g + h) <= (a + b) ** p, g <= a, h <= b, *positive, by=halves
    )
    u, s = let("u", atom), let("s", t)
    total = inner.real(atom).then(total, t**order)
    root = inner.lemma(
        u ** (1 / p) <= s, u <= s**p, u >= 0, s > 0, p >= 1, by=[inner.chain(fact, total)]
    )
    return context.step("from_above", atom ** (1 / order), norm + abs(c), using=[root])


def _subadditive(context: Context, atom: Expression, own: Expression, c: Expression) -> Fact:
    """‖y − c‖_p ≤ 2^(1/p − 1)·(‖y‖_p + |c|) for p < 1."""
    (size, order), y = atom.operands[0].operands, own.operands[0].operands[0]
    z, x, d, p = let("z", size), let("x", y), let("d", abs(c)), forms.order_named("p", order)
    s, orders = let("s", x + d), (p > 0, p <= 1)
    each = context.chain(
        context.lemma(z**p <= s**p, z >= 0, z <= s, p > 0),
        context.lemma((x + d) ** p <= x**p + d**p, x >= 0, d >= 0, *orders),
    )
    fact = context.step("dominated", atom, ZERO, whole(y**order) + abs(c) ** order, using=[each])
    u, m, b, q = let("u", atom), let("m", own), let("b", d**p), let("q", 1 / order)
    context.real(atom)
    s = let("s", m + b)
    rising = context.lemma(u**q <= s**q, u >= 0, u <= s, q >= 1, by=[fact])
    convex = context.lemma((m + b) ** q <= 2 ** (q - 1) * (m**q + b**q), m >= 0, b >= 0, q >= 1)
    r = let("r", m**q)
    last = context.lemma(
        2 ** (1 / p - 1) * (r + (d**p) ** (1 / p)) <= 2 ** (1 / p - 1) * (r + d), d >= 0, *orders
    )
    return context.chain(rising, convex, last)

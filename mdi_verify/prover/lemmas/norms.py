"""Unfolding ψ norms into means of exponentials."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.propositions import Comparison
from mdi_verify.claims.terms import exp, let, log, oo
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.rules.definitions import orlicz_mean
from mdi_verify.core.lemmas.scopes import Fact
from mdi_verify.core.lemmas.summaries import LEAST
from mdi_verify.core.lemmas.terms import ZERO, kind, mean
from mdi_verify.prover.lemmas import expansion, forms
from mdi_verify.prover.lemmas.context import Context, attempt
from mdi_verify.prover.lemmas.forms import whole


def unfolding(context: Context, goal: Any, prove: Callable[[Context], Fact]) -> Fact:
    """Prove `goal` by `prove`, knowing what each finite ψ norm that bears on it says."""
    stated = [h for h in context.scope.hypotheses(goal) if isinstance(h, Comparison)]
    inside = [p for p in tm.parts(goal) if kind(p) == "psi" and not p.free_indices]
    small = tm.atoms(forms.upward(goal).left) if goal.relation != "==" else []
    if context.written(*LEAST) or any(
        kind(a) == "psi" for a in tm.atoms(context.scope.session.reading.conclusion)
    ):
        # The bound is in terms of those, so to know that another norm is finite is of no use.
        own = context.scope.session.reading.given
        stated = [h for h in stated if not (tm.infinite_sign(h.right) and any(h is g for g in own))]
    for norm in *inside, *(a for a in tm.atoms(*stated) if kind(a) == "psi"):
        done = context.shared.memory.setdefault(("unfolded", tm.key(norm)), [])
        if any(keys <= context.scope.keys for keys in done) or any(norm is a for a in small):
            continue
        if context.can_be_real(norm):
            return _unfolded(context, goal, norm, done, prove)
    return prove(context)


def _unfolded(
    context: Context, goal: Any, norm: Expression, done: list[Any], prove: Callable[[Context], Fact]
) -> Fact:
    bounds = [forms.upward(h) for h in context.comparisons(norm)]
    scales = [h.right for h in bounds if tm.same(h.left, norm) and not tm.atoms(h.right)]
    is_named = any(tm.same(part, norm) for part in tm.parts(goal) if kind(part) == "psi")
    scale = scales[0] if scales and not is_named else norm

    x = norm.operands[0]
    has_mean = any(part is mean(x) for part in tm.parts(goal))
    for stated in _stated_moments(context, x) if scale is norm else ():
        attempt(_learn_from_moment, context, stated, norm)

    def positive(case: Context) -> Fact:
        done.append(case.scope.keys)
        given = case.learn(case.step("orlicz_to_mean", norm, scale))
        if has_mean and tm.number(norm.operands[1]) in (1, 2):
            for fact in attempt(expansion.size_of_mean, case, x, scale, given) or ():
                case.learn(fact)
        return unfolding(case, goal, prove)

    def zero(case: Context) -> Fact:
        done.append(case.scope.keys)
        case.learn(case.follows(norm == 0))
        case.learn(case.step("orlicz_zero", norm))
        if has_mean:
            case.learn(attempt(case.integrated, mean(x), "==", ZERO))
        return unfolding(case, goal, prove)

    return context.by_cases(goal, scale > 0, positive, zero)


def moments_of(context: Context, norm: Expression) -> None:
    """A finite ψ₁ or ψ₂ norm makes the fourth moment finite."""
    x, order = norm.operands
    size, scale = let("y", abs(x) / (norm + 1)), let("s", norm + 1)
    [growth] = context.step("orlicz_to_mean", norm, norm + 1).statement.left.operands
    bound = context.lemma(
        scale**4 * size**4 <= 24 * scale**4 * exp(size**order), size >= 0, scale > 0
    )
    each = context.chain(context.follows(x**4 <= forms.unnamed(bound.statement.left)), bound)
    context.step("dominated", mean(x**4), ZERO, 24 * (norm + 1) ** 4 * whole(growth), using=[each])


def finite(context: Context, norm: Expression) -> Fact:
    """a·x + b has a finite ψ₁ or ψ₂ norm if x has."""
    (f, order), leaves = norm.operands, tm.random_leaves(norm.operands[0])
    tm.require(tm.number(order) in (1, 2) and len(leaves) == 1, "the norm may be infinite")
    own = norm.with_operands((leaves[0], order))
    tm.require(any(tm.same(own, other) for other in context.mentioned("psi")), "nothing is known")
    a, b = context.real(own).affine(f, leaves[0])
    scale = 2 * abs(a) * (own + 1) + 4 * abs(b) + 1
    given = context.step("orlicz_to_mean", own, own + 1)
    x, s, c, d = (let(*pair) for pair in zip("xscd", (leaves[0], own + 1, a, b), strict=True))
    z, y, t = let("z", abs(f) / scale), let("y", abs(x) / s), 2 * abs(c) * s + 4 * abs(d) + 1
    below = context.lemma(abs(c * x + d) / t <= abs(x) / s / 2 + Fraction(1, 4), s > 0)
    below = context.lemma(
        z**order <= (y**order + log(2)) / 2, z >= 0, z <= y / 2 + Fraction(1, 4), by=[below]
    )
    u, v = let("u", z**order), let("v", y**order)
    each = context.lemma(exp(u) <= exp(v) / 2 + 1, u <= (v + log(2)) / 2, by=[below])
    line = whole(given.statement.left.operands[0]) / 2 + 1
    fact = context.step("dominated", orlicz_mean(norm, scale), ZERO, line, using=[each])
    fact = context.chain(fact, context.follows(fact.statement.right <= 2, given))
    return context.step("orlicz_from_mean", norm, scale, using=[fact])


def _stated_moments(context: Context, x: Expression) -> list[Comparison]:
    """The hypotheses that give a value to E|x|^p, for a letter p."""
    return [
        h
        for h in context.comparisons(x)
        if h.relation == "==" and kind(h.left) == "E" and kind(f := h.left.operands[0]) == "power"
        if f.operands[0] is abs(x) and tm.number(f.operands[1]) is None
    ]


def _learn_from_moment(context: Context, stated: Comparison, norm: Expression) -> None:
    """A positive moment of `x` keeps its norm from 0, and for p ≤ α by a margin."""
    [f], value = stated.left.operands, context.follows(stated)

    def zero(case: Context) -> Fact:
        vanishes = case.step("orlicz_zero", norm)
        return case.follows(norm > 0, case.integrated(stated.left, "<=", ZERO, vanishes), value)

    context.learn(context.by_cases(norm > 0, norm > 0, lambda case: case.follows(norm > 0), zero))
    given = context.step("orlicz_to_mean", norm, norm)
    z, K = let("z", f.operands[0]), let("K", norm)
    p, a, y = let("p", f.operands[1]), let("α", norm.operands[1]), let("y", z / K)
    small = context.lemma(y**p <= 1 + y**a, y >= 0, p > 0, p <= a)
    r, v, c = let("r", small.statement.right), let("v", y**a), let("c", K**p)
    each = context.lemma(z**p <= K**p * r, (z / K) ** p <= r, K > 0, z >= 0, p > 0, by=[small])
    context.learn(context.restated(each, forms.unnamed(each.statement)))
    each = context.chain(each, context.lemma(c * (1 + v) <= c * exp(v), c > 0))
    line = norm ** f.operands[1] * whole(given.statement.left.operands[0])
    fact = context.integrated(stated.left, "<=", line, each)
    context.learn(context.follows(stated.right <= 2 * norm ** f.operands[1], fact, given, value))


def at_least(context: Context, goal: Comparison, norm: Expression) -> Fact:
    """Prove `goal` from E|X|^α ≤ ln 2·‖X‖^α, which the tangent of exp at ln 2 gives."""
    x, order = norm.operands
    size = mean(x**2 if tm.number(order) == 2 else abs(x) ** order)
    if context.glance(norm <= 0):
        bound = context.integrated(size, "<=", ZERO)
    else:
        given, y = orlicz_mean(norm, norm), let("y", (abs(x) / norm) ** order)
        tangent = expansion.tangent_at_log_two(context, y)
        line = norm**order * (log(2) - 1 + whole(given.operands[0]) / 2)
        each = context.follows(size.operands[0] <= forms.unnamed(line), tangent)
        fact = context.integrated(size, "<=", line, each)
        bound = context.then(fact, norm**order * log(2))
    return context.follows(goal, bound, expansion.worked_out(context, size))


def at_most(context: Context, norm: Expression, limit: Expression, depth: int) -> Fact:
    context.real(limit, *norm.operands)

    def positive(case: Context) -> Fact:
        fact = case.prove(orlicz_mean(norm, limit) <= 2, depth)
        return case.step("orlicz_from_mean", norm, limit, using=[fact])

    def zero(case: Context) -> Fact:
        vanishes = case.follows(norm.operands[0] == 0)
        return (
            case.then(case.step("orlicz_zero", norm, using=[vanishes]), limit)
            if limit is not ZERO
            else case.follows(norm <= 0, case.step("orlicz_zero", norm, using=[vanishes]))
        )

    def from_above() -> Fact:
        inner = context.at(context.scope.inside(limit, oo, integer=False))
        scale = inner.scope.letter
        inner.learn(inner.lemma(scale > 0, let("b", limit) >= 0, let("b", limit) < scale))
        fact = inner.prove(orlicz_mean(norm, scale) <= 2, depth)
        each = inner.step("orlicz_from_mean", norm, scale, using=[fact])
        return context.step("from_above", norm, limit, using=[each])

    if any(kind(a) in ("sum", "sigma_opt") for a in tm.atoms(limit)):
        return from_above()
    if context.glance(norm.operands[0] == 0) and (fact := attempt(zero, context)):
        return context.follows(norm <= limit, fact)
    return context.by_cases(
        norm <= limit, limit > 0, positive, lambda case: case.follows(norm <= limit, zero(case))
    )

"""Unfolding ψ norms into means of exponentials."""

from collections.abc import Callable
from typing import Any

from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.propositions import Comparison
from mdi_verify.claims.terms import exp, let, log
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.rules.definitions import orlicz_mean
from mdi_verify.core.lemmas.scopes import Fact
from mdi_verify.core.lemmas.terms import ZERO, kind, mean
from mdi_verify.prover.lemmas import expansion, forms
from mdi_verify.prover.lemmas.context import Context, attempt
from mdi_verify.prover.lemmas.forms import whole


def unfolding(context: Context, goal: Any, prove: Callable[[Context], Fact]) -> Fact:
    """Prove `goal` by `prove`, knowing what each finite ψ norm that bears on it says."""
    stated = [h for h in context.scope.hypotheses(goal) if isinstance(h, Comparison)]
    inside = [p for p in tm.parts(goal) if kind(p) == "psi" and not p.free_indices]
    small = tm.atoms(forms.upward(goal).left) if goal.relation != "==" else []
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

    def positive(case: Context) -> Fact:
        done.append(case.scope.keys)
        given = case.learn(case.step("orlicz_to_mean", norm, scale))
        if has_mean and tm.number(norm.operands[1]) in (1, 2):
            attempt(_learn_mean, case, x, scale, given)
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


def _learn_mean(context: Context, x: Expression, scale: Expression, given: Fact) -> None:
    """For an order of 1 or more, the mean is no larger than the norm."""
    [growth] = given.statement.left.operands
    for sign, relation in (1, "<="), (-1, ">="):
        fact = context.integrated(mean(x), relation, sign * scale * whole(growth) / 2)
        context.learn(context.follows(tm.compared(mean(x), relation, sign * scale), fact, given))


def at_least(context: Context, goal: Comparison, norm: Expression) -> Fact:
    """Prove `goal` from E|X|^α ≤ ln 2·‖X‖^α, which the tangent of exp at ln 2 gives."""
    x, order = norm.operands
    size = mean(x**2 if tm.number(order) == 2 else abs(x) ** order)
    if context.glance(norm <= 0):
        bound = context.integrated(size, "<=", ZERO)
    else:
        given, y = orlicz_mean(norm, norm), let("y", (abs(x) / norm) ** order)
        tangent = context.lemma(y <= log(2) - 1 + exp(y) / 2)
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

    if context.glance(norm.operands[0] == 0) and (fact := attempt(zero, context)):
        return context.follows(norm <= limit, fact)
    return context.by_cases(
        norm <= limit, limit > 0, positive, lambda case: case.follows(norm <= limit, zero(case))
    )

"""Unfolding ψ norms into means of exponentials."""

from collections.abc import Callable
from typing import Any

from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.propositions import Comparison
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.rules.definitions import orlicz_mean
from mdi_verify.core.lemmas.scopes import Fact
from mdi_verify.core.lemmas.terms import ZERO, kind
from mdi_verify.prover.lemmas import forms
from mdi_verify.prover.lemmas.context import Context, attempt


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

    def positive(case: Context) -> Fact:
        done.append(case.scope.keys)
        case.learn(case.step("orlicz_to_mean", norm, scale))
        return unfolding(case, goal, prove)

    def zero(case: Context) -> Fact:
        done.append(case.scope.keys)
        case.learn(case.follows(norm == 0))
        case.learn(case.step("orlicz_zero", norm))
        return unfolding(case, goal, prove)

    return context.by_cases(goal, scale > 0, positive, zero)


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

"""Bounds on a least constant, such as a rate function, and bounds from one."""

from typing import Any

from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.propositions import Comparison
from mdi_verify.claims.terms import exp, gamma, let, log
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.rules import tonelli
from mdi_verify.core.lemmas.rules.definitions import each_argument, least_property
from mdi_verify.core.lemmas.scopes import Fact
from mdi_verify.core.lemmas.terms import kind, mean, require
from mdi_verify.prover.lemmas import chernoff, expansion, forms, generating
from mdi_verify.prover.lemmas.context import Context, attempt, found
from mdi_verify.prover.lemmas.forms import ONE, whole


def at_most(context: Context, atom: Expression, limit: Expression, depth: int) -> Fact:
    """Show that `limit` has the property. Constants of the same kind in it have it too."""
    context.real(*atom.operands)
    defining = least_property(context.ready(), atom)
    inner = context.at(each_argument(context.scope, defining))
    s = inner.scope.letter
    goal = defining.holds(limit, s)
    chances = [a for a in tm.atoms(limit) if kind(a) == "P"]
    if kind(atom) == "rate" and chances:
        each = _below_a_chance(inner.real(goal), goal, atom.operands[0], chances[0])
    elif alike := [a for a in tm.atoms(limit) if kind(a) == kind(atom)]:
        inner.can_be_real(goal)
        each = inner.follows(goal, *(inner.step("least_holds", a, a, s) for a in alike))
    else:
        each = inner.prove(goal, depth)
    return context.step("least_below", atom, limit, using=[each])


def _below_a_chance(context: Context, goal: Comparison, x: Expression, chance: Any) -> Fact:
    """Chernoff's bound at a positive rate, and Jensen's inequality at any other."""
    s, (level, u) = context.scope.letter, forms.upward(chance.operands[0]).operands
    [(weight, _)] = context.normal(u).split(u, forms.is_random)[:1]

    def positive(case: Context) -> Fact:
        bound = chernoff.at_rate(case, chance, u, level, case.tidy(s / weight), "itself")
        c, b, y = let("c", chance), let("b", generating.exponent_of(bound)), let("y", log(chance))
        logged = case.lemma(log(c) <= b, c <= exp(b), c > 0, by=[bound])
        named = tm.rewritten(goal, lambda p: y if p is log(chance) else None)
        return case.lemma(named, y <= b.operands[0], y <= 0, by=[logged])

    def other(case: Context) -> Fact:
        _, is_mean = expansion.mean_of(case, x)
        return case.follows(
            goal, case.integrated(mean(exp(s * x)), ">=", 1 + s * whole(x)), is_mean
        )

    return context.by_cases(goal, s > 0, positive, other)


def moment_from_tails(context: Context, atom: Expression) -> Fact:
    """E|x|^p ≤ 2·K^p·Γ(1 + p/α), or with (p/α)^(p/α) in place of the gamma function."""
    [f] = atom.operands
    require(kind(f) == "power", "the mean is no moment")
    size, order = f.operands
    constants = (a for a in context.mentioned("tail_constant") if size is abs(a.operands[0]))
    least = found(next(constants, None))
    inner = context.real(least).at(tonelli.layers(context.scope))
    inner.real(tm.mean(chernoff.indicator(size > least * inner.scope.letter)))
    tail = inner.step("least_holds", least, least, inner.scope.letter)
    integral = tonelli.layered(context.scope, order, tail.statement.right)
    value = expansion.worked_out(context, integral)
    fact = context.step("layer_cake", size, order, least, tail.statement.right, using=[tail])
    x = let("x", order / least.operands[1])
    value = context.then(value, forms.unnamed(2 * x * gamma(x)))
    if simpler := attempt(context.lemma, 2 * x * gamma(x) <= 2 * x**x, x >= ONE):
        value = context.chain(value, simpler)
    c, a, b = let("c", least**order), let("a", integral), let("b", value.statement.right)
    return context.chain(fact, context.lemma(c * a <= c * b, c >= 0, a <= b, by=[value]))

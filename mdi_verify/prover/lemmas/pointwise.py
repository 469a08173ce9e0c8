"""Proving a goal by a pointwise bound on one of its means or sums."""

import functools
from collections.abc import Callable, Iterator
from typing import Any

from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.propositions import Comparison
from mdi_verify.claims.terms import let
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.scopes import Fact
from mdi_verify.core.lemmas.terms import ZERO, kind, require
from mdi_verify.prover.lemmas import convexity, expansion, forms
from mdi_verify.prover.lemmas.context import Context, attempt, first
from mdi_verify.prover.lemmas.forms import slope
from mdi_verify.prover.lemmas.multipliers import Problem


def prove(context: Context, goal: Comparison, atom: Expression, depth: int) -> Fact:
    """Prove `goal` by a bound on `atom`, first setting aside the case that a moment is zero."""
    side, bound = forms.isolated(goal, atom)
    context.real(bound)
    problem = Problem(context, atom, side, bound)
    for moment in problem.moving:
        gain = attempt(slope, bound, moment.atom)
        if gain is None or context.glance(gain * bound == gain * bound):
            continue
        is_size = context.glance(moment.atom >= 0)
        case = moment.atom > 0 if is_size else moment.atom != 0
        if not moment.atom.is_random and not context.glance(case):
            return context.by_cases(
                goal,
                case,
                lambda positive: prove(positive, goal, atom, depth),
                lambda zero, m=moment: _degenerate(zero, goal, m.atom, depth),  # type: ignore[misc]
            )

    def bounds() -> Iterator[Callable[[], Fact]]:
        yield from convexity.bounds(problem)
        seen = set()
        for level, multipliers in problem.plans():
            outline = (
                tm.key(level),
                *((tm.key(c), tm.key(m.atom)) for c, m in multipliers if c is not ZERO),
            )
            if outline not in seen:
                seen.add(outline)
                yield functools.partial(problem.solve, level, multipliers, depth)

    fact = first(bounds())
    return first(
        [lambda: _with_bound_hidden(context, goal, fact), lambda: context.concluded(goal, fact)]
    )


def _with_bound_hidden(context: Context, goal: Comparison, fact: Fact) -> Fact:
    """From atom ≤ b^p, that atom^(1/p) ≤ b, for any b that is not negative."""
    small, large = forms.upward(goal).operands
    inner, power = forms.upward(fact.statement).operands
    require(
        kind(power) == "power" and power.operands[0] is large and kind(small) == "power", "no root"
    )
    u, b = let("u", inner), let("b", large)
    root = tm.replaced(small, inner, u)
    return context.lemma(root <= b, u >= 0, b >= 0, u <= b ** power.operands[1], by=[fact])


def _degenerate(context: Context, goal: Comparison, atom: Any, depth: int) -> Fact:
    """Where `atom` is 0. If its integrand has one sign, that is 0 too, and so may others be."""
    zeros = [context.learn(context.follows(atom == 0))]
    for other in tm.atoms(goal):
        if kind(other) not in ("E", "P", "sum") or tm.same(other, atom):
            continue
        measure, inner = context.measure(other)
        at = inner.scope.letter if kind(other) == "sum" else ZERO
        inner.learn(attempt(inner.step, "vanishing", atom, at))
        if each := inner.glance(measure.integrand == 0):
            sides = expansion.both_ways(inner, each)
            zeros.append(context.learn(context.integrated(other, "==", ZERO, each, *sides)))
    rest = functools.reduce(lambda g, zero: tm.replaced(g, zero.statement.left, ZERO), zeros, goal)
    return context.follows(goal, context.prove(rest, depth - 1), *zeros)

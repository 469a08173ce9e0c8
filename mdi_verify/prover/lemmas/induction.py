"""Induction on the length of the sums, products and extremes of a goal."""

import functools
from typing import Any

from mdi_verify.claims.expressions import Expression, Node, expression
from mdi_verify.claims.language.arrays import offset_of
from mdi_verify.claims.language.indices import Reduction
from mdi_verify.claims.propositions import Comparison
from mdi_verify.claims.terms import let
from mdi_verify.claims.variables import Scalar
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.scopes import Fact
from mdi_verify.core.lemmas.terms import require
from mdi_verify.prover.lemmas import forms
from mdi_verify.prover.lemmas.context import Context, attempt, first, found

_LATEST_START = 4


def prove(context: Context, goal: Comparison) -> Fact:
    runs = [a for a in tm.atoms(goal) if isinstance(a, Reduction) and a.kind != "integral"]
    lengths = [(n, run) for run in runs if isinstance(n := offset_of(run.high)[0], Scalar)]
    require(lengths and not goal.is_random, "there is no length to count")
    n, run = lengths[0]
    means = [a for a in tm.atoms(goal) if tm.kind(a) in ("P", "E", "Var")]
    require(not any(n.name in tm.scalar_names(a) for a in means), "a mean has no last term")
    starts = [expression(k) for k in range(_LATEST_START, -1, -1)] + [run.low]
    start = found(next((s for s in starts if context.scope.is_evident(n >= s)), None))
    k = context.scope.inside(start + 1, n).letter

    def in_ends(node: Node) -> Any:
        if isinstance(node, Reduction):
            return node.with_operands(
                (node.index, node.low, tm.plugged(node.high, n, k), node.body)
            )
        return node if tm.is_atom(node) else None

    statements = {tm.key(s): s for s in (tm.plugged(goal, n, k), tm.rewritten(goal, in_ends))}
    return first(functools.partial(_induct, context, s, start, n) for s in statements.values())


def _induct(context: Context, statement: Comparison, start: Expression, n: Scalar) -> Fact:
    scope = context.scope.inside(start + 1, n)
    k = scope.letter
    before = tm.plugged(statement, k, k - 1)
    step = context.at(scope.assuming(before))
    step.real(statement, before)
    runs = [
        a for a in tm.atoms(statement) if isinstance(a, Reduction) and forms.contains(a.high, k)
    ]
    last_terms = [step.step("last_term", run) for run in runs]
    assumed = step.follows(before)

    def unrolled(node: Any) -> Any:
        for fact in last_terms * 2:
            node = tm.replaced(node, *fact.statement.operands)
        return node

    later = unrolled(statement)
    step.real(later)
    signs = [
        attempt(step.follows, unrolled(f.statement), f, *last_terms)
        for f in step.known
        if any(f.statement.left is run for run in runs if isinstance(f.statement, Comparison))
    ]
    done = first(_ways(step, later, before, assumed, [s for s in signs if s]))
    done = step.rewritten(statement, last_terms * 2, lambda _: done)
    base = context.prove(tm.plugged(statement, k, start), 0)
    return context.step("induction", statement, start, n, using=[base, done])


def _ways(
    step: Context, later: Comparison, before: Comparison, assumed: Fact, signs: list[Fact]
) -> Any:
    """The step as an inequality between the changes of the two sides, and then as it stands."""
    (small, large), (was_small, was_large) = (forms.upward(c).operands for c in (later, before))

    def by_changes() -> Fact:
        relation = "==" if later.relation == "==" else "<="
        change = step.tidy(small - was_small), step.tidy(large - was_large)
        rising = step.follows(tm.compared(change[0], relation, change[1]))
        rising = step.follows(tm.compared(small - was_small, relation, large - was_large), rising)
        a, b, c, d = (
            let(*pair) for pair in zip("abcd", (small, large, was_small, was_large), strict=True)
        )
        order = forms.upward(later).relation
        return step.lemma(
            tm.compared(a, order, b),
            tm.compared(c, order, d),
            tm.compared(a - c, relation, b - d),
            by=[rising, assumed],
        )

    return [by_changes, lambda: step.follows(later, assumed, *signs)]

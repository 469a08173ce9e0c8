"""Subscripts that may be equal: Kronecker's delta, and sums over it."""

from collections.abc import Callable
from typing import Any

from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.language.arrays import Entry
from mdi_verify.claims.language.indices import Reduction
from mdi_verify.claims.language.operators import apply
from mdi_verify.claims.propositions import Comparison
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.rules.independence import families
from mdi_verify.core.lemmas.scopes import Fact
from mdi_verify.core.lemmas.terms import kind, require
from mdi_verify.prover.lemmas import forms
from mdi_verify.prover.lemmas.context import Context
from mdi_verify.prover.lemmas.forms import ONE

WorkOut = Callable[[Context, Expression], Fact]


def by_coincidence(context: Context, atom: Expression, work_out: WorkOut) -> Fact | None:
    """The mean of a product of two independent entries, whether or not they are the same one."""
    leaves: list[Any] = tm.random_leaves(atom.operands[0])
    independent = families(context.scope, "independent", "pairwise_independent")
    if len(leaves) != 2 or not all(
        isinstance(x, Entry) and not x.free_indices and any(x.base is f for f in independent)
        for x in leaves
    ):
        return None
    order = [point.letter for point in context.scope.points]
    for pair in zip(leaves[0].subscripts, leaves[1].subscripts, strict=False):
        if pair[0] is pair[1] or leaves[0].base is not leaves[1].base:
            continue
        early, late = sorted(
            pair, key=lambda s: next((n for n, p in enumerate(order) if p is s), -1)
        )
        require(any(late is letter for letter in order), "the subscript is no index")
        return _with_delta(context, atom, late, early, work_out)
    return None


def _with_delta(
    context: Context, atom: Expression, letter: Expression, value: Expression, work_out: WorkOut
) -> Fact:
    equal, apart = context.assuming(letter == value), context.assuming(letter != value)
    other = tm.plugged(atom, letter, value)
    on = equal.chain(
        equal.real(other).step("equal_index", atom, letter, value), work_out(equal, other)
    )
    off = work_out(apart, atom)
    high, low = (context.tidy(fact.statement.right) for fact in (on, off))
    require(not forms.contains(low, atom), "the mean is unknown")
    delta = apply("indicator", letter == value)
    goal = atom == forms.plus(low, forms.times(delta, context.tidy(high - low)))
    halves = [equal.follows(goal, on), apart.follows(goal, off)]
    return context.step("cases", goal, letter == value, using=halves)


def one_index(context: Context, atom: Reduction) -> Fact | None:
    """A sum whose terms are 0 at all indices but one."""
    for part in tm.surface(atom.body):
        event = part.operands[0] if kind(part) == "indicator" else None
        if isinstance(event, Comparison) and event.relation == "==":
            for own, other in event.operands, event.operands[::-1]:
                if own is atom.index and not other.free_indices:
                    context.real(tm.opened(atom, other), atom)
                    fact = context.step("only_term", atom, other)
                    body = tm.rewritten(atom.body, lambda p: ONE if p is part else None)  # noqa: B023
                    return context.then(fact, tm.plugged(body, atom.index, other), "==")
    return None


def on_and_off_diagonal(context: Context, goal: Comparison) -> Fact:
    """A comparison of entries, where the two latest indices are equal and where they are not."""
    require(len(context.scope.points) >= 2, "there is one index")
    early, late = (point.letter for point in context.scope.points[-2:])

    def on(case: Context) -> Fact:
        moving = [a for a in tm.atoms(goal) if late.name in tm.scalar_names(a)]
        case.real(*(tm.plugged(atom, late, early) for atom in moving))
        equations = [case.step("equal_index", atom, late, early) for atom in moving]
        return case.rewritten(goal, equations, lambda new: case.prove(new, 0))

    return context.by_cases(goal, late == early, on, lambda off: off.prove(goal, 0))

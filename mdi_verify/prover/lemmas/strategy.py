"""Which tactics to try on a goal, and in what order. A poor choice wastes work and nothing else."""

import functools
from collections.abc import Callable, Iterator
from typing import Any

from mdi_verify.claims.expressions import Expression, Piecewise
from mdi_verify.claims.language.indices import Reduction
from mdi_verify.claims.propositions import Comparison
from mdi_verify.claims.terms import let, sqrt
from mdi_verify.core.lemmas import scalar
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.rules.measures import range_of
from mdi_verify.core.lemmas.scopes import Fact
from mdi_verify.core.lemmas.summaries import LEAST
from mdi_verify.core.lemmas.terms import kind, require
from mdi_verify.prover.lemmas import (
    centring,
    chernoff,
    expansion,
    forms,
    generating,
    induction,
    least,
    merging,
    moments,
    norms,
    pointwise,
    primitives,
    tails,
)
from mdi_verify.prover.lemmas.context import Context, attempt, first, guarded

DEPTH = 2
Tactic = Callable[[], Fact | None]


def prove(context: Context, goal: Comparison, depth: int) -> Fact:
    """Prove a comparison, and so that its terms are finite."""
    task = "prove", max(depth, 0), len(context.known)
    fact = context.once(
        task,
        goal,
        lambda: norms.unfolding(context, goal, lambda c: first(_tactics(c, goal, depth))),
    )
    require(fact, "no proof was found")
    return fact  # type: ignore[return-value]


def _tactics(context: Context, goal: Comparison, depth: int) -> Iterator[Tactic]:
    atoms = [atom for atom in tm.atoms(goal) if not tm.is_letter(atom)]
    if not atoms:
        yield lambda: context.follows(goal)
        return
    yield lambda: context.glance(goal)
    yield lambda: _beyond_a_number(context, goal)
    if depth > 0:
        yield lambda: merging.merged(context, goal, depth)
    yield lambda: _worked_out(context, goal, 0)
    if depth <= 0:
        yield lambda: context.follows(goal)
        return
    if any(kind(atom) in ("E", "P") for atom in atoms):
        yield lambda: _by_piece(context, goal, depth)
    if goal.relation == "==":
        yield lambda: induction.prove(context, goal)
        yield lambda: _both_ways(context, goal, depth)
        return
    if goal.relation == "!=":
        return
    small, large = forms.upward(goal).operands
    sides = [
        (atom, forms.trend(small - large, atom))
        for atom in tm.atoms(small, large)
        if not tm.is_letter(atom)
    ]
    for atom, side in sides:
        yield from guarded(_for_atom(context, goal, atom, side, depth))
    if spreads := [atom for atom in atoms if kind(atom) in ("Var", "Cov")]:
        equations = [expansion.definition(context, atom) for atom in spreads]
        yield lambda: context.rewritten(goal, equations, lambda new: context.prove(new, depth))
        return
    if any(isinstance(p, Reduction) and p.high.free_indices for p in tm.parts(goal)):
        yield lambda: induction.prove(context, goal)
    for atom, _ in sides:
        if kind(atom) in ("E", "P", "sum", "integral"):
            yield functools.partial(pointwise.prove, context, goal, atom, depth)
    yield lambda: induction.prove(context, goal)
    yield lambda: _by_sign(context, goal, depth)
    yield lambda: _by_branch(context, goal, depth)
    for atom, side in sides:
        for bound in guarded(_bounds(context, goal, atom, side)) if side else ():
            yield functools.partial(_through, context, goal, bound, depth)
    yield lambda: _worked_out(context, goal, depth)
    yield lambda: context.follows(goal)


def _worked_out(context: Context, goal: Comparison, depth: int) -> Fact | None:
    equations = expansion.equations(context, goal)
    for hypothesis in context.comparisons(goal):
        if hypothesis.relation == "==" and not context.scope.locals:
            expansion.equations(context, hypothesis)
    if not equations:
        return None
    _learn_worked_out(context, goal)
    finish = (lambda new: context.prove(new, depth - 1 + (depth > 1))) if depth else context.follows
    return context.rewritten(goal, equations, finish)


def _learn_worked_out(context: Context, goal: Comparison) -> None:
    """Work out the hypotheses too, and the signs of the atoms that are worked out."""
    context.can_be_real(goal)
    atoms = tm.atoms(goal)
    signs = [atom >= 0 for atom in atoms if kind(atom) == "Var"]
    for known in *context.comparisons(goal), *signs:
        inside = [atom for atom in tm.atoms(known) if not tm.is_letter(atom)]
        is_stated = any(known is h for h in context.scope.hypotheses(goal))
        if not inside or not (is_stated or all(forms.contains(goal, atom) for atom in inside)):
            continue
        if context.can_be_real(known) and (equations := expansion.equations(context, known)):
            new = functools.reduce(
                lambda n, e: tm.replaced(n, *e.statement.operands), equations, known
            )
            if not tm.same(new.left, new.right) and not context.glance(new):
                context.learn(attempt(context.rewritten_fact, known, equations))


def _both_ways(context: Context, goal: Comparison, depth: int) -> Fact:
    u, v = let("u", goal.left), let("v", goal.right)
    halves = [context.prove(forms.unnamed(half), depth) for half in (u <= v, v <= u)]
    return context.lemma(u == v, u <= v, v <= u, by=halves)


def _by_sign(context: Context, goal: Comparison, depth: int) -> Fact | None:
    """|u| ≤ b, or u² ≤ b, from a bound on u and one on −u."""
    small, large = forms.upward(goal).operands
    is_square = kind(small) == "power" and tm.number(small.operands[1]) == 2
    if not (is_square or kind(small) == "abs") or len(goal.relation) < 2:
        return None
    u, b = let("u", small.operands[0]), let("b", large)
    limit = sqrt(b) if is_square else b
    conditions = u <= limit, -u <= limit
    halves = [context.prove(forms.unnamed(half), depth) for half in conditions]
    return context.lemma(
        (u**2 if is_square else abs(u)) <= b, *[b >= 0] * is_square, *conditions, by=halves
    )


def _by_branch(context: Context, goal: Comparison, depth: int) -> Fact | None:
    """max(u, v) ≤ b and b ≤ min(u, v), from the two bounds."""
    small, relation, large = (
        forms.upward(goal).left,
        forms.upward(goal).relation,
        forms.upward(goal).right,
    )
    is_max = kind(small) == "max" and not tm.is_atom(small)
    joined, b = (small, let("b", large)) if is_max else (large, let("b", small))
    if not (is_max or (kind(large) == "min" and not tm.is_atom(large))):
        return None
    names = tuple(let(f"u{place}", operand) for place, operand in enumerate(joined.operands))
    order = relation if is_max else tm.FLIPPED[relation]
    each = [tm.compared(name, order, b) for name in names]
    halves = [context.prove(forms.unnamed(half), depth) for half in each]
    return context.lemma(tm.compared(joined.with_operands(names), order, b), *each, by=halves)


def _beyond_a_number(context: Context, goal: Comparison) -> Fact | None:
    """Of max(1, …) in a bound on numbers, it is often enough to know that it is at least 1."""
    largest = [p for p in tm.surface(goal) if kind(p) == "max" and not tm.is_atom(p)]
    is_plain = not any(kind(atom) in ("E", "P", "sum", "integral") for atom in tm.atoms(goal))
    if not (is_plain and largest and tm.number(largest[0].operands[0])):
        return None
    m = let("m", largest[0])
    named = tm.rewritten(goal, lambda p: m if p is largest[0] else p if tm.is_atom(p) else None)
    return context.lemma(named, m >= largest[0].operands[0])


def _by_piece(context: Context, goal: Comparison, depth: int) -> Fact | None:
    """A bound that is given by cases, one case at a time."""
    bound = next((p for p in tm.surface(goal) if isinstance(p, Piecewise)), None)
    if bound is None or bound.is_random or not isinstance(bound.operands[0], Comparison):
        return None

    def piece(value: Expression, case: Context) -> Fact:
        fact = case.prove(tm.rewritten(goal, lambda p: value if p is bound else None), depth)
        return case.follows(goal, fact)

    pieces = (functools.partial(piece, value) for value in scalar.branches(bound))
    return context.by_cases(goal, bound.operands[0], *pieces)


def _for_atom(
    context: Context, goal: Comparison, atom: Any, side: int, depth: int
) -> Iterator[Tactic]:
    """The tactics that aim at the very bound which the goal asks of an atom."""
    if isinstance(atom, Reduction) and side == {"max": 1, "min": -1}.get(atom.kind):
        yield lambda: _at_each_term(context, goal, atom, depth)
    if kind(atom) == "E" and side > 0 and kind(atom.operands[0]) == "exp":
        for method in generating.METHODS:
            bound = functools.partial(
                generating.bound, context, atom.operands[0].operands[0], method
            )
            yield functools.partial(_through, context, goal, bound, 1)
    if kind(atom) == "E" and side > 0:
        yield lambda: centring.prove(context, goal, atom)
        yield functools.partial(
            _through, context, goal, lambda: least.moment_from_tails(context, atom), 1
        )
    if kind(atom) == "psi" and side < 0 and len(tm.atoms(goal)) == 1:
        yield lambda: norms.at_least(context, goal, atom)
    if kind(atom) not in ("P", "psi", "E", *LEAST):
        return
    side, limit = forms.isolated(goal, atom)
    context.real(limit)

    def concluded(tactic: Callable[[], Fact]) -> Tactic:
        return lambda: context.concluded(goal, tactic())

    if kind(atom) == "psi" and side > 0:
        require(not any(kind(a) == "P" for a in tm.atoms(limit)), "a chance bounds no norm")
        yield concluded(lambda: norms.at_most(context, atom, limit, depth))
    elif kind(atom) in LEAST and side > 0:
        yield concluded(lambda: least.at_most(context, atom, limit, depth))
    elif kind(atom) == "E" and side > 0:
        for method in ("stated", "least", "norm", "range") if _wants_mixture(context, atom) else ():
            yield concluded(
                functools.partial(chernoff.mean_of_square, context, atom, limit, method)
            )
        yield from map(concluded, chernoff.largest_mean(context, atom, limit, depth))
    elif kind(atom) == "P":
        context.real(atom)
        if side < 0:
            opposite = tails.complement(context, atom)
            other = tm.atoms(opposite.statement.right)[0]
            for tactic in tails.at_most(context, other, 1 - limit, depth):
                yield lambda t=tactic: context.follows(goal, opposite, t())  # type: ignore[misc]
        else:
            yield from map(concluded, tails.at_most(context, atom, limit, depth))


def _wants_mixture(context: Context, atom: Expression) -> bool:
    """Whether E exp(…) is of a sum, or of a variable whose generating function is bounded."""
    [f] = atom.operands
    is_bounded = context.scope.assumptions("variance_proxy", about=f) or context.mentioned(
        "sigma_opt"
    )
    return kind(f) == "exp" and bool(
        is_bounded
        or len(tm.random_leaves(f)) > 1
        or any(kind(a) == "sum" and a.is_random for a in tm.atoms(f))
    )


def _at_each_term(context: Context, goal: Comparison, extreme: Reduction, depth: int) -> Fact:
    context.real(goal)
    inner = context.at(range_of(context.ready(), extreme))
    i = inner.scope.letter
    for other in tm.atoms(goal):
        if isinstance(other, Reduction) and other is not extreme and inner.can_be_real(other):
            inner.learn(attempt(inner.step, "one_term", other, i))
    each = inner.prove(tm.replaced(goal, extreme, tm.opened(extreme, i)), depth - 1)
    return context.step("attained", goal, extreme, using=[each])


def _bounds(
    context: Context, goal: Comparison, atom: Any, side: int
) -> Iterator[Callable[[], Fact]]:
    """Bounds on an atom that do not depend on what is asked of it."""
    if kind(atom) in ("sum", "integral"):
        _, wanted = attempt(forms.isolated, goal, atom) or (0, None)
        yield from primitives.bounds(context, atom, side, wanted)
    if kind(atom) == "E":
        yield from moments.bounds(context, atom, side)


def _through(context: Context, goal: Comparison, find: Callable[[], Fact], depth: int) -> Fact:
    bound = find()
    atom, value = map(forms.unnamed, bound.statement.operands)
    bound = context.restated(bound, tm.compared(atom, bound.statement.relation, value))
    return context.concluded(goal, bound, context.prove(tm.replaced(goal, atom, value), depth - 1))

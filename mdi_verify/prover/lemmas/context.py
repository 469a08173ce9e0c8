"""A scope together with the facts found in it, and the handful of steps that every tactic takes."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from mdi_verify.claims.expressions import Expression, Node
from mdi_verify.claims.propositions import Comparison, Proposition
from mdi_verify.claims.terms import let
from mdi_verify.core.lemmas import rules
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.rules.measures import Measure
from mdi_verify.core.lemmas.scopes import Fact, Scope
from mdi_verify.core.proofs.budget import Inapplicable, remembered
from mdi_verify.core.proofs.goals import Goal
from mdi_verify.core.proofs.steps import Proof
from mdi_verify.errors import InvalidInput
from mdi_verify.prover.lemmas import forms
from mdi_verify.prover.lemmas.side_goals import SideGoals

Result = TypeVar("Result")
FAILURES = (Inapplicable, InvalidInput)


class Needs(Inapplicable):
    """A bound holds only under a condition on the rate."""

    def __init__(self, condition: Proposition) -> None:
        super().__init__("the rate may be too large")
        self.condition = condition


@dataclass
class Shared:
    """What all contexts of one attempt have in common. The tactics call each other through it."""

    side_goals: SideGoals
    prove: Callable[[Context, Comparison, int], Fact]
    make_real: Callable[[Context, Expression], None]
    known: list[Fact] = field(default_factory=list)
    memory: dict[Any, Any] = field(default_factory=dict)


def attempt(action: Callable[..., Result], *arguments: Any) -> Result | None:
    try:
        return action(*arguments)
    except FAILURES:
        return None


def found(result: Result | None) -> Result:
    if result is None:
        raise Inapplicable("what a tactic needs is missing")
    return result


def guarded(items: Iterable[Result]) -> Iterator[Result]:
    """The items up to the first failure."""
    with contextlib.suppress(*FAILURES):
        yield from items


def first(actions: Iterable[Callable[[], Result | None]]) -> Result:
    for action in guarded(actions):
        if (result := attempt(action)) is not None:
            return result
    raise Inapplicable("no tactic succeeded")


class Context:
    def __init__(self, scope: Scope, shared: Shared) -> None:
        self.scope, self.shared = scope, shared

    def at(self, scope: Scope) -> Context:
        return Context(scope, self.shared)

    def assuming(self, condition: Proposition) -> Context:
        return self.at(self.scope.assuming(condition))

    @property
    def known(self) -> list[Fact]:
        return [fact for fact in self.shared.known if self.scope.sees(fact)]

    def ready(self) -> Scope:
        """The scope, for asking it outside a step."""
        self.scope.session.offered = self.shared.known
        return self.scope

    def learn(self, fact: Fact | None) -> Any:
        """Offer `fact` to every later step."""
        if fact and not any(
            tm.same(fact.statement, old.statement) and fact.scope.sees(old)
            for old in self.shared.known
        ):
            self.shared.known.append(fact)
        return fact

    def once(self, task: object, node: Node, action: Callable[[], Result]) -> Result | None:
        """The result of `action`, which is not run again here, nor while it is running."""
        entry, memory = (task, tm.key(node), self.scope.keys), self.shared.memory
        if entry not in memory:
            memory[entry] = None
            memory[entry] = attempt(action)
        return memory[entry]

    def step(self, rule: str, *arguments: Any, using: Sequence[Fact] = ()) -> Fact:
        return rules.apply(self.scope, rule, arguments, [*using, *self.shared.known])

    def is_real(self, atom: Expression) -> bool:
        return self.scope.is_real_atom(atom)

    def real(self, *nodes: Node) -> Context:
        """Show each atom to be finite, and learn its sign."""
        for atom in tm.atoms(*nodes):
            self.shared.make_real(self, atom)
        return self

    def can_be_real(self, *nodes: Node) -> bool:
        return attempt(self.real, *nodes) is not None

    def follows(self, statement: Proposition, *by: Fact, hides: bool = False) -> Fact:
        self.real(statement)
        for fact in by:
            if tm.same(fact.statement, statement):
                return self.restated(fact, statement)
        return self.step("follows", statement, list(by), hides)

    def glance(self, statement: Proposition, *by: Fact) -> Fact | None:
        """As `follows`, with little effort."""
        if not self.can_be_real(statement):
            return None
        with self.shared.side_goals.briefly():
            return attempt(self.follows, statement, *by)

    def needing(self, condition: Proposition) -> None:
        if not self.learn(self.glance(condition)):
            raise Needs(condition)

    def restated(self, fact: Fact, statement: Proposition) -> Fact:
        if fact.statement is statement:
            return fact
        return self.step("follows", statement, [], False, using=[fact])

    def lemma(
        self, statement: Proposition, *conditions: Proposition, by: Sequence[Fact] = ()
    ) -> Fact:
        """Prove `statement` for all values of its named terms that meet `conditions`."""
        self.real(statement)
        met = [self.restated(self._met(forms.unnamed(c), by), c) for c in conditions]
        return self.step("follows", statement, met, True)

    def _met(self, condition: Proposition, by: Sequence[Fact]) -> Fact:
        same = [fact for fact in by if tm.same(fact.statement, condition)]
        return same[0] if same else self.follows(condition)

    def abstractly(self, statement: Comparison) -> Fact:
        """As `follows`, but first for any values of the powers whose exponent is a letter."""
        powers: dict[str, Expression] = {}

        def name(part: Any) -> Node | None:
            if tm.kind(part) != "power" or tm.number(part.operands[1]) is not None:
                return part if tm.is_atom(part) else None
            return powers.setdefault(tm.key(part), let(f"u{len(powers)}", part))

        named = tm.rewritten(statement, name)
        if not powers:
            return self.follows(statement)
        atoms, wanted = set(map(tm.key, tm.atoms(statement))), list(powers.values())
        near = [h for h in self.comparisons(statement) if {*map(tm.key, tm.atoms(h))} <= atoms]
        conditions = [tm.rewritten(forms.unnamed(h), name) for h in near if tm.atoms(h)]
        conditions += [u >= 0 for u in wanted if self.glance(u.operands[0] >= 0)]
        with self.shared.side_goals.briefly(10):
            fact = attempt(self.lemma, named, *conditions)
        return self.restated(fact, statement) if fact else self.follows(statement)

    def chain(self, *facts: Fact) -> Fact:
        result = facts[0]
        for fact in facts[1:]:
            result = self.step("chain", result, fact)
        return self.restated(result, forms.unnamed(result.statement))

    def then(self, fact: Fact, bound: Expression, relation: str = "<=") -> Fact:
        """From a ≤ b, that a ≤ `bound`."""
        middle = forms.upward(fact.statement).right
        if tm.same(middle, bound):
            return fact
        return self.chain(fact, self.follows(tm.compared(middle, relation, bound)))

    def prove(self, goal: Any, depth: int) -> Fact:
        return self.shared.prove(self, goal, depth)

    def by_cases(self, goal: Any, condition: Any, *tactics: Callable[[Context], Fact]) -> Fact:
        """The first of `tactics` where `condition` holds, and the last where it does not."""
        if self.glance(condition):
            return tactics[0](self)
        if self.glance(~condition):
            return tactics[-1](self)
        pairs = zip((condition, ~condition), (tactics[0], tactics[-1]), strict=True)
        facts = [tactic(self.assuming(case)) for case, tactic in pairs]
        return self.step("cases", goal, condition, using=facts)

    def concluded(self, goal: Comparison, bound: Fact, rest: Fact | None = None) -> Fact:
        """`goal`, from a bound on one of its atoms and `rest`, which is the goal at that bound."""
        if tm.same(bound.statement, goal):
            return bound
        if rest is None:
            return self.follows(goal, bound)
        for pair in (bound, rest), (rest, bound):
            if (fact := attempt(self.chain, *pair)) and tm.same(fact.statement, goal):
                return fact
        atom, value = bound.statement.operands
        named = let("u", value)
        premises = (
            self.restated(bound, tm.compared(atom, bound.statement.relation, named)),
            self.restated(rest, tm.replaced(goal, atom, named)),
        )
        return attempt(lambda: self.follows(goal, *premises, hides=True)) or self.follows(
            goal, bound, rest
        )

    def rewritten(
        self, goal: Comparison, equations: Sequence[Fact], prove: Callable[[Any], Fact]
    ) -> Fact:
        """Prove `goal` by proving what it becomes when the `equations` are put in."""
        left, right = self._substituted(forms.upward(goal), equations, reverse=False)
        new = tm.compared(left.statement.right, forms.upward(goal).relation, right.statement.left)
        return (
            self.chain(left, prove(new), right)
            if goal.relation != "!="
            else self.follows(goal, *equations)
        )

    def rewritten_fact(self, known: Comparison, equations: Sequence[Fact]) -> Fact:
        """What a hypothesis or a known fact becomes when the `equations` are put in."""
        left, right = self._substituted(forms.upward(known), equations, reverse=True)
        return self.chain(left, self.follows(known), right)

    def _substituted(
        self, comparison: Comparison, equations: Sequence[Fact], reverse: bool
    ) -> list[Fact]:
        facts = []
        for side, backwards in zip(comparison.operands, (reverse, not reverse), strict=True):
            new, used = side, list[Fact]()
            for equation in equations:
                if forms.contains(new, equation.statement.left):
                    new, used = tm.replaced(new, *equation.statement.operands), [*used, equation]
            self.real(new)
            facts.append(self.step("substitution", side, used, backwards))
        return facts

    def measure(self, atom: Expression) -> tuple[Measure, Context]:
        measure = Measure(self.ready(), atom)
        return measure, self.at(measure.inner)

    def integrated(self, atom: Expression, relation: str, bound: Expression, *using: Fact) -> Fact:
        """Compare `atom` with what `bound` adds up to. If need be, that shows it to be finite."""
        measure, inner = self.measure(atom)
        for part in tm.named_terms(bound):
            self.real(measure.of(part.operands[0]))
        inner.real(measure.integrand, bound)
        if not self.is_real(atom) and relation != "==" and not self.can_be_real(atom):
            tm.require(relation[0] == "<", "the term may be infinite")
            return self.step("dominated", atom, tm.ZERO, bound, using=using)
        if not self.is_real(atom):
            self.step("dominated", atom, bound, bound, using=using)
        pointwise = tm.compared(forms.whole(measure.integrand), relation, bound)
        return self.step("integrate", atom, pointwise, using=using)

    def normal(self, *about: Node) -> forms.Normal:
        return forms.Normal(self.ready(), *about)

    def tidy(self, term: Expression) -> Expression:
        normal = self.normal(term)
        return normal.back(normal.of(term))

    def affine(self, term: Expression, x: Expression) -> tuple[Expression, Expression]:
        """(a, b), neither of them random, such that `term` is a·x + b."""
        if tm.kind(term) == "multiply" and term.operands[1] is x and not term.operands[0].is_random:
            return term.operands[0], tm.ZERO
        normal = self.normal(term, x)
        parts, basis = (
            {tm.key(g): c for c, g in normal.split(t, forms.is_random)} for t in (term, x)
        )
        lead = next((k for k in basis if k != tm.key(forms.ONE)), None)
        tm.require(lead in parts, "the term is not affine")
        scale = self.tidy(parts[lead] / basis[lead])  # type: ignore[index]
        rest = self.tidy(term - scale * x)
        tm.require(not rest.is_random, "the term is not affine")
        return scale, rest

    def written(self, *kinds: str) -> list[Any]:
        """The claim's terms of these kinds, the conclusion's first. Their indices may be free."""
        reading = self.scope.session.reading
        parts = remembered(
            ("parts", reading),
            lambda: [p for root in (reading.conclusion, *reading.given) for p in tm.parts(root)],
        )
        return [part for part in parts if tm.kind(part) in kinds]

    def mentioned(self, *kinds: str) -> list[Any]:
        """As `written`, at the latest index."""
        indices = [point.letter for point in self.scope.points if point.letter.is_integer][-1:]
        terms = []
        for part in self.written(*kinds):
            if not part.free_indices:
                terms.append(part)
            elif len(part.free_indices) == 1:
                terms += [tm.plugged(part, free, i) for free in part.free_indices for i in indices]
        return list({tm.key(term): term for term in terms}.values())

    def comparisons(self, *about: Node) -> list[Comparison]:
        """The hypotheses and known facts that compare numbers."""
        statements = [*self.scope.hypotheses(*about), *(fact.statement for fact in self.known)]
        return [
            s
            for s in statements
            if isinstance(s, Comparison) and s.relation != "!=" and not s.left.shape + s.right.shape
            if not any(map(tm.infinite_sign, s.operands))
        ]


def proofs_of(facts: Sequence[Fact], side_goals: SideGoals) -> dict[Goal, Proof]:
    return {goal: side_goals.proofs[goal] for fact in facts for goal in fact.goals}

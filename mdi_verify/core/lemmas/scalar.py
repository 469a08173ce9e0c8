"""Side goals for the scalar prover, to which each atom is one more real variable."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.expressions import Definition, Expression, Node, Piecewise
from mdi_verify.claims.propositions import Comparison, Proposition
from mdi_verify.claims.statement import Part
from mdi_verify.claims.variables import Scalar
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.proofs.budget import Inapplicable, remembered, spend
from mdi_verify.core.proofs.goals import Goal
from mdi_verify.core.proofs.symbolic.regions import Region, region
from mdi_verify.core.proofs.translation import Reader, goals_of

Oracle = Callable[[Goal], None]
"""Returns only if the goal has a proof."""


class Abstraction:
    """Writes terms with a scalar for each atom and, with `hides`, for each named term."""

    def __init__(self, hides: bool = False) -> None:
        self.meanings: dict[str, Expression] = {}
        self._hides = hides
        self._scalars: dict[tuple[bool, str], Scalar] = {}

    def __call__(self, node: Node) -> Any:
        return tm.rewritten(node, self._scalar_for)

    def _scalar_for(self, node: Any) -> Scalar | None:
        is_hidden = self._hides and isinstance(node, Definition)
        if not (is_hidden or isinstance(node, Scalar) or tm.is_atom(node)):
            return None
        identity = is_hidden, (node.name if is_hidden else "") + tm.key(node)
        if identity not in self._scalars:
            is_named = is_hidden or isinstance(node, Scalar)
            name = node.name if is_named else remembered(("name", node), lambda: _name(node))
            while name in self.meanings:
                name += "′"
            self.meanings[name] = node
            self._scalars[identity] = tm.plain_scalar(name, tm.is_integer(node))
        return self._scalars[identity]


def _name(atom: Expression) -> str:
    spend(300)
    text = str(atom)
    return f"({text})" if tm.kind(atom) in ("sum", "prod", "max", "min", "integral") else text


def goals(claim: Proposition, given: Sequence[Proposition]) -> Iterator[Goal]:
    """Goals to show that `claim` is defined and true wherever all that is `given` is."""
    nodes = (part for root in (*given, claim) for part in tm.surface(root))
    choice = next((n for n in nodes if isinstance(n, Piecewise) or tm.kind(n) == "indicator"), None)
    if choice is None:
        yield from (goal for goal, _ in goals_of(Part(claim, tuple(given))))
        return
    condition = choice.operands[0]
    plain = [g for g in given if not any(part is choice for part in tm.surface(g))]
    for comparison in ex.find(Comparison, condition):
        yield from goals(
            comparison.left - comparison.right == comparison.left - comparison.right, plain
        )
    for case, value in zip((condition, ~condition), branches(choice), strict=True):
        new_claim, *new_given = (ex.substitute(n, {choice: value}) for n in (claim, *given))
        yield from goals(new_claim, [*new_given, case])


def branches(choice: Node) -> tuple[Expression, Expression]:
    if not isinstance(choice, Piecewise):
        return ex.expression(1), tm.ZERO
    _, value, *rest = choice.operands
    return value, rest[0] if len(rest) == 1 else Piecewise(tuple(rest)).interned()


def is_evident(goal: Goal) -> bool:
    return goal.region.is_empty or goal.region.shows(goal.term, goal.allowed)


def region_of(given: Iterable[Proposition], integers: Iterable[str]) -> Region:
    """A region that holds each point at which all that is `given` holds."""
    where = region({}, frozenset(integers))
    for condition in sorted(given, key=lambda node: len(tm.surface(node))):
        reader = Reader(where, is_hypothesis=True)
        try:
            fact = reader.difference(condition) if isinstance(condition, Comparison) else None
        except Inapplicable:
            continue
        if fact and not reader.duties:
            where = reader.region.assuming(*fact)
    return where


def digest(goal: Goal) -> str:
    """The name under which a certificate keeps the proof of `goal`."""
    facts = [(fact.text, signs) for fact, signs in goal.region.facts.items()]
    described = goal.term.text, goal.allowed, facts, sorted(goal.region.integers)
    return hashlib.sha256(ascii(described).encode()).hexdigest()[:16]

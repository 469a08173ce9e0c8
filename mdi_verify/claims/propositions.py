"""What a claim can assert."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

from mdi_verify.claims.expressions import Expression, Node, Operand, expression
from mdi_verify.errors import InvalidInput

RELATIONS = {"<": "<", "<=": "≤", "==": "=", "!=": "≠", ">=": "≥", ">": ">"}
OPPOSITE = {"<": ">=", "<=": ">", "==": "!=", "!=": "==", ">=": "<", ">": "<="}


class Proposition(Node):
    """True or false in each case. Combine with `&`, `|` and `~`."""

    def __and__(self, other: Proposition) -> Proposition:
        return All(self, other).interned()

    def __or__(self, other: Proposition) -> Proposition:
        return AnyOf(self, other).interned()

    def __invert__(self) -> Proposition:
        raise NotImplementedError


class Comparison(Proposition):
    def __init__(self, left: Operand, relation: str, right: Operand) -> None:
        if relation not in RELATIONS:
            raise InvalidInput(f"relation must be one of {' '.join(RELATIONS)}, got {relation!r}")
        self.operands, self.relation = (expression(left), expression(right)), relation
        if self.left.shape or self.right.shape:
            from mdi_verify.claims.language.arithmetic import array_sides

            self.operands = array_sides(self.left, relation, self.right)

    @property
    def left(self) -> Expression:
        return self.operands[0]

    @property
    def right(self) -> Expression:
        return self.operands[1]

    def label(self) -> Hashable:
        return self.relation

    def __invert__(self) -> Comparison:
        return Comparison(self.left, OPPOSITE[self.relation], self.right).interned()


class All(Proposition):
    def __init__(self, *operands: Proposition) -> None:
        self.operands = tuple(conjuncts(operands))

    def __invert__(self) -> Proposition:
        return AnyOf(*(~operand for operand in self.operands)).interned()


class AnyOf(Proposition):
    def __init__(self, *operands: Proposition) -> None:
        self.operands = tuple(map(proposition, operands))

    def __invert__(self) -> Proposition:
        return All(*(~operand for operand in self.operands)).interned()


class Conditional(Node):
    """A conclusion with hypotheses of its own. Operands: the conclusion, then the hypotheses."""

    def __init__(self, conclusion: Node, given: Sequence[Proposition]) -> None:
        self.operands = (conclusion, *conjuncts(given))


class Equivalence(Node):
    def __init__(self, first: Proposition, second: Proposition) -> None:
        self.operands = proposition(first), proposition(second)


class Counterexample(Node):
    """The assertion that its operand, read as a claim, is false."""

    def __init__(self, false_conclusion: Node) -> None:
        self.operands = (false_conclusion,)


class Limit(Node):
    """Operands: the expression, its limit, then each variable and its destination, inner first."""

    def __init__(
        self, term: Operand, value: Operand, approaches: Sequence[tuple[Any, Any]]
    ) -> None:
        if not approaches or not all(isinstance(a, tuple) and len(a) == 2 for a in approaches):
            raise InvalidInput("a limit needs a (variable, destination) pair, such as (t, oo)")
        flat = [side for approach in approaches for side in approach]
        self.operands = tuple(map(expression, (term, value, *flat)))

    @property
    def approaches(self) -> list[tuple[Any, Expression]]:
        return list(zip(self.operands[2::2], self.operands[3::2], strict=True))


def proposition(value: object) -> Proposition:
    if not isinstance(value, Proposition):
        raise InvalidInput(f"expected a comparison of terms, such as x <= 1, got `{value}`")
    return value


def conjuncts(given: Proposition | Sequence[Proposition]) -> list[Proposition]:
    """`given` as a flat list of conditions that must all hold."""
    items = given if isinstance(given, Sequence) and not isinstance(given, str) else [given]
    return [
        conjunct
        for item in map(proposition, items)
        for conjunct in (item.operands if isinstance(item, All) else [item])
    ]


def chain(*terms: Operand) -> Proposition:
    """`chain(a, "<=", b, "<", c)` is a ≤ b < c, which Python's own chaining cannot build."""
    if len(terms) < 3 or len(terms) % 2 == 0:
        raise InvalidInput("chain takes terms and relations in turn, as in chain(a, '<=', b)")
    links = [Comparison(*terms[i : i + 3]).interned() for i in range(0, len(terms) - 2, 2)]
    return links[0] if len(links) == 1 else All(*links).interned()


def when(given: Proposition | Sequence[Proposition], conclusion: Node) -> Node:
    """`conclusion` is asserted only in the cases that meet `given`."""
    return Conditional(conclusion, conjuncts(given)).interned()


def iff(first: Proposition, second: Proposition) -> Node:
    """Each holds exactly when the other does."""
    return Equivalence(first, second).interned()


def counterexample(false_conclusion: Node) -> Node:
    """Some case breaks `false_conclusion`; with a constant in it, no constant serves."""
    return Counterexample(false_conclusion).interned()


def tends(term: Operand, value: Operand, *approaches: tuple[Any, Any]) -> Node:
    """`tends(f, 1, (n, oo), (t, 0))`: f → 1 as n → ∞ and then t → 0."""
    return Limit(term, value, approaches).interned()


def asymptotic(left: Operand, right: Operand, *approaches: tuple[Any, Any]) -> Node:
    """left ~ right: their ratio tends to 1."""
    return tends(expression(left) / right, 1, *approaches)

"""Changes that derive one statement from another: near misses and repairs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from mdi_verify.claims import propositions as pr
from mdi_verify.claims.expressions import Call, Literal, Node, Operand, expression, find, walk
from mdi_verify.claims.language import operators
from mdi_verify.claims.language.assumptions import Assumption
from mdi_verify.claims.language.indices import ForEach
from mdi_verify.claims.statement import Statement
from mdi_verify.claims.typed import lines_of, pattern_of, statement_of
from mdi_verify.claims.typesetting import range_text
from mdi_verify.claims.variables import Variable
from mdi_verify.errors import InvalidInput
from mdi_verify.numbers.rationals import rational, write_rational


@dataclass(frozen=True)
class Edit:
    """A described change to a statement. `first & second` makes both."""

    text: str
    apply: Callable[[Statement], Statement]

    def __and__(self, other: Edit) -> Edit:
        return Edit(f"{self.text}; {other.text}", lambda old: other.apply(self.apply(old)))

    def described(self, text: str) -> Edit:
        """The same change in the author's words."""
        return Edit(text, self.apply)


def replace(old: Node | str, new: Operand) -> Edit:
    """Put `new` wherever `old`, a term, a condition, a variable or a piece of text, occurs."""
    if isinstance(old, str):
        is_plain = isinstance(new, str) or str(new).isdigit()
        return _replace_text(old, str(new) if is_plain else f"({new})")
    if not isinstance(old, Node):
        raise InvalidInput(f"replace needs a part of the claim, got {old!r}")
    new = new if isinstance(new, Node) else expression(new)

    def apply(statement: Statement) -> Statement:
        if not (found := _occurrences(old, walk(*statement.roots))):
            raise InvalidInput(f"cannot replace `{old}`: the claim has no such part")
        return statement.substituted(dict.fromkeys(found, new))

    if isinstance(old, Variable) and isinstance(new, Variable):
        return Edit(f"{range_text(new)} in place of {range_text(old)}", apply)
    return Edit(f"{new} in place of {old}", apply)


def _replace_text(old: str, new: str) -> Edit:
    pattern = pattern_of(old)

    def apply(statement: Statement) -> Statement:
        groups = lines_of(statement, old)
        if not any(pattern.search(line) for lines in groups for line in lines):
            raise InvalidInput(f"cannot replace `{old}`: the claim has no such text")
        conclusions, given = ([pattern.sub(lambda _: new, x) for x in lines] for lines in groups)
        return statement_of(conclusions, given)

    return Edit(f"{new} in place of {old}", apply)


def _drop_line(line: str) -> Edit:
    pattern = pattern_of(line)

    def apply(statement: Statement) -> Statement:
        conclusions, given = lines_of(statement, line)
        kept = [other for other in given if not pattern.fullmatch(other.strip())]
        if len(kept) == len(given):
            raise InvalidInput(f"cannot drop `{line}`: the claim has no such hypothesis")
        return statement_of(conclusions, kept)

    return Edit(f"without {line}", apply)


def _occurrences(part: Node, nodes: Iterable[Node]) -> list[Node]:
    """Two calls of a law are two objects, so a part with one in it is known by its look."""
    if any(call.quantity.is_law for call in find(Call, part)):
        return [node for node in nodes if type(node) is type(part) and repr(node) == repr(part)]
    return [node for node in nodes if node is part]


def drop(hypothesis: pr.Proposition | str) -> Edit:
    """Remove a hypothesis from `given`."""
    if isinstance(hypothesis, str):
        return _drop_line(hypothesis)
    conditions = pr.conjuncts(hypothesis)

    def apply(statement: Statement) -> Statement:
        found = [_occurrences(condition, statement.given) for condition in conditions]
        unwanted = {node for nodes in found for node in nodes}
        if not all(found):
            raise InvalidInput(f"cannot drop `{hypothesis}`: the claim has no such hypothesis")
        return Statement(
            statement.conclusions, tuple(h for h in statement.given if h not in unwanted)
        )

    return Edit(f"without {hypothesis}", apply)


def assume(hypothesis: pr.Proposition | str) -> Edit:
    """Add a hypothesis."""
    added = [hypothesis] if isinstance(hypothesis, str) else pr.conjuncts(hypothesis)

    def apply(old: Statement) -> Statement:
        conclusions, given = _as_written(old, hypothesis)
        return statement_of(conclusions, [*given, *added])

    return Edit(f"assuming {hypothesis}", apply)


def restate(*conclusions: Node | str, given: Any = None) -> Edit:
    """State other conclusions; the hypotheses stay unless `given` replaces them."""

    def apply(old: Statement) -> Statement:
        if given is None:
            return statement_of(conclusions, _as_written(old, *conclusions)[1])
        return statement_of(conclusions, given if isinstance(given, list | tuple) else [given])

    return Edit("; ".join(map(str, conclusions)), apply)


def _as_written(statement: Statement, *like: Any) -> tuple[Sequence[Any], Sequence[Any]]:
    """The conclusions and hypotheses, as text if the edit is text."""
    if like and isinstance(like[0], str):
        return lines_of(statement, like[0])
    return statement.conclusions, statement.given


def tighten(share: Any = Fraction(1, 1000)) -> Edit:
    """Move the right side of each comparison toward the left by `share` of its size.

    This is a near miss of a sharp inequality or an identity. A right side of 0 moves by `share`.
    """
    amount = rational(share, "share")
    if amount <= 0:
        raise InvalidInput(f"share must be positive, got {share!r}")

    def shifted(target: Any, upward: bool) -> Any:
        zero = isinstance(target, Literal) and target.value == 0
        shift = expression(amount) if zero else amount * abs(target)
        return target + shift if upward else target - shift

    def tightened(node: Any) -> Any:
        first, *rest = node.operands
        if isinstance(node, pr.Comparison) and node.right.shape:
            return node.with_operands((first, (1 + amount) * node.right))
        if isinstance(node, pr.Comparison):
            return node.with_operands((first, shifted(node.right, "<" not in node.relation)))
        if isinstance(node, Assumption) and node.name.endswith(("loewner", "psd", "definite")):
            large = node.operands[-1]
            lowered = large - amount * operators.apply("opnorm", large) * operators.IDENTITY
            return node.with_operands((*node.operands[:-1], lowered))
        if isinstance(node, pr.Limit):
            return node.with_operands((first, shifted(rest[0], True), *rest[1:]))
        if isinstance(node, pr.Conditional | pr.Equivalence):
            return node.with_operands((tightened(first), *rest))
        if isinstance(node, ForEach):
            return node.with_operands((*node.operands[:3], tightened(node.body)))
        if not isinstance(node, pr.All | pr.AnyOf):
            return node
        return node.with_operands(tuple(map(tightened, node.operands)))

    return Edit(
        f"the right side moved by {write_rational(amount)} of its size",
        lambda old: Statement(tuple(map(tightened, old.conclusions)), old.given),
    )

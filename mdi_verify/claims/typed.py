"""A statement that a claims file gives as text, and which edits change as text."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from mdi_verify.claims.expressions import Node, substitute, walk
from mdi_verify.claims.language.arrays import RandomVariable
from mdi_verify.claims.propositions import Comparison, conjuncts
from mdi_verify.claims.statement import Statement
from mdi_verify.claims.variables import Variable
from mdi_verify.errors import InvalidInput


@dataclass(frozen=True, eq=False)
class TypedStatement(Statement):
    typed_conclusions: tuple[str, ...] = ()
    typed_given: tuple[str, ...] = ()


def statement_of(conclusions: Sequence[Any], given: Sequence[Any]) -> Statement:
    """The statement that these terms make, or these lines of text."""
    if not any(isinstance(item, str) for item in (*conclusions, *given)):
        return Statement(tuple(conclusions), tuple(conjuncts(given)))
    from mdi_verify.claims.parsing import parse_claim  # the grammar is slow to load

    if not conclusions:
        raise InvalidInput("a claim needs a conclusion")
    if others := [item for item in (*conclusions, *given) if not isinstance(item, str)]:
        raise InvalidInput(
            f"a claim is all text or all terms, but `{others[0]}` is a term among text"
        )
    text = conclusions[0] if len(conclusions) == 1 else " and ".join(f"({c})" for c in conclusions)
    read = parse_claim(text, given).statement
    return TypedStatement(read.conclusions, read.given, tuple(conclusions), tuple(given))


def letters_of(*roots: Node) -> dict[str, Any]:
    """The variables and random variables, by name."""
    return {n.name: n for n in walk(*roots) if isinstance(n, Variable | RandomVariable)}


def read_in(statement: Statement, node: Node | str) -> Any:
    """A term or a comparison in the letters of `statement`, from itself or from its text."""
    own = letters_of(*statement.roots)
    if isinstance(node, str):
        if node in own:
            return own[node]
        conclusions, given = (
            (statement.typed_conclusions, statement.typed_given)
            if isinstance(statement, TypedStatement)
            else ((), ())
        )
        is_term = not re.search("[<>≤≥≠]|[!=]=", re.sub(r"\(.*\)|\[.*\]", "", node))
        parts = statement_of([*conclusions, f"{node} <= 0" if is_term else node], given).parts
        read = parts[-1].conclusion
        if not isinstance(read, Comparison) or len(parts) > 1 + len(statement.parts) * bool(
            conclusions
        ):
            raise InvalidInput(f"`{node}` is not a single term or comparison")
        twins = {old: own[name] for name, old in letters_of(read).items() if name in own}
        node = substitute(read.left if is_term else read, twins)
    assert isinstance(node, Node)
    for name, letter in letters_of(node).items():
        if own.get(name) is not letter:
            raise InvalidInput(f"`{node}` has `{name}`, which the claim does not have")
    return node


def lines_of(statement: Statement, text: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The typed conclusions and hypotheses, for an edit that is given as `text`."""
    if not isinstance(statement, TypedStatement):
        raise InvalidInput(
            f"the edit `{text}` is text, so it applies only to a claim that is text and that no "
            "edit of terms has changed"
        )
    return statement.typed_conclusions, statement.typed_given


def pattern_of(text: str) -> re.Pattern[str]:
    """Matches `text` however it is spaced, but not inside a longer name or number."""
    tokens = re.findall(r"\w+|\S", text)
    if not tokens:
        raise InvalidInput("an edit needs some text to look for")
    before = r"(?<!\w)(?<!\d\.)" * bool(re.match(r"\w", tokens[0]))
    after = r"(?!\w|\.\d)" * bool(re.match(r"\w", tokens[-1]))
    return re.compile(before + r"\s*".join(map(re.escape, tokens)) + after)

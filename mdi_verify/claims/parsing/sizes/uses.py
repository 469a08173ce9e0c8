"""Every subscript that the lines put on each sequence, with the ranges around it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.parsing.letters.registry import AxesUnknown
from mdi_verify.claims.parsing.nodes.building import Piece
from mdi_verify.claims.parsing.nodes.scopes import Binding, Scope
from mdi_verify.claims.parsing.sizes.extents import Form, extreme
from mdi_verify.claims.parsing.source import Source, Token
from mdi_verify.claims.parsing.syntax.grammar import branches, first_token
from mdi_verify.claims.parsing.syntax.phrases import Phrase
from mdi_verify.errors import InvalidInput


@dataclass(frozen=True, eq=False)
class Use:
    stem: str
    axis: int
    subscript: ex.Expression
    bindings: tuple[Binding, ...]
    source: Source
    token: Token
    phrase: Phrase

    def end(self, upward: bool) -> Form | None:
        """The last or the first subscript, if the ranges around it tell."""
        form = extreme(self.subscript, self.bindings, upward)
        return None if any(key is not None and key.free_indices for key in form) else form

    def link(self) -> tuple[Binding, Any] | None:
        """The index without a range that the subscript follows, and by how much it is ahead."""
        form = extreme(self.subscript, self.bindings, True)
        for binding in self.bindings:
            if len(form) == 2 and form.get(binding.index) == 1:
                return binding, form[None]
        return None

    def fault(self, problem: str) -> Exception:
        return self.source.fault(problem, self.token.start, self.token.end)


class _Passed(ex.Expression):
    """An argument of a definition, of which only the name matters here."""

    def __init__(self, name: str) -> None:
        self.name = name


def uses(scope: Scope, phrase: Phrase, whole: set[str]) -> Iterator[Use]:
    """Also adds to `whole` the sequences that stand without a subscript."""
    waiting = [(fragment.tree, scope) for fragment in phrase.terms]
    while waiting:
        tree, scope = waiting.pop()
        inner, definitions = branches(tree), scope.roles.definitions
        if tree.data == "reduction" and first_token(tree).value != "limit":
            waiting += [(end, scope) for span in inner[1:] for end in branches(span)]
            waiting.append((inner[0], _inside(scope, tree)))
            continue
        if tree.data == "call" and (token := first_token(tree)).value.startswith(":"):
            arguments = [_argument(scope, clause) for clause in branches(inner[0])]
            waiting.append(_body(scope, definitions[token.value[1:], False], token, arguments))
        if tree.data != "letter":
            waiting += [(child, scope) for child in inner]
            continue
        token, subscripts = scope.subscripted(tree)
        stem, is_indexed = token.value, bool(subscripts)
        if stem in scope.names:
            stem = scope.names[stem].term.name if type(scope.names[stem].term) is _Passed else ""
        elif definition := definitions.get((stem, is_indexed)):
            waiting.append(_body(scope, definition, token, subscripts))
            continue
        elif (stem, False) in definitions and not scope.roles.is_own_sequence(stem):
            waiting.append(_body(scope, definitions[stem, False], token, []))
            continue
        whole |= set() if subscripts else {stem}
        for axis, subscript in enumerate(subscripts if stem else []):
            with scope.source.pointing(token.start, token.end):
                term = scope.letters.whole(subscript.term)
            yield Use(stem, axis, term, scope.bindings, scope.source, token, phrase)


def _inside(scope: Scope, tree: Any) -> Scope:
    try:
        return scope.inside(tree)
    except AxesUnknown:  # an integral may end at a_i
        letter = first_token(branches(tree)[1])
        if first_token(tree).value == "integral":
            return scope.binding(letter)
        raise


def _body(scope: Scope, phrase: Phrase, use: Token, arguments: list[Piece]) -> tuple[Any, Scope]:
    assert phrase.body
    return phrase.body.tree, scope.expansion(phrase, use, arguments)


def _argument(scope: Scope, clause: Any) -> Piece:
    tree = branches(clause)[0]
    name = first_token(tree).value
    if getattr(tree, "data", "") != "letter" or branches(tree) or "_" in name:
        name = ""
    if name in scope.letters.indexed and name not in scope.names:
        return Piece(_Passed(name), 0, 0)
    try:
        return scope.build(tree)
    except (AxesUnknown, InvalidInput):  # the fault, if it is one, shows when the term is built
        return Piece(_Passed(""), 0, 0)

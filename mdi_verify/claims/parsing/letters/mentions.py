"""Where each name stands in a phrase: in a term, a subscript or the end of a range."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from mdi_verify.claims.parsing.source import Token
from mdi_verify.claims.parsing.syntax.grammar import branches, first_token
from mdi_verify.claims.parsing.syntax.names import NUMBERS
from mdi_verify.claims.parsing.syntax.operator_names import AVERAGES
from mdi_verify.claims.parsing.syntax.phrases import Phrase


@dataclass(frozen=True)
class Mention:
    token: Token
    role: str = "term"  # or "subscript", "end", "index" (where it is bound), "function"
    owner: str = ""  # of a subscript: the letter that has it
    bound: frozenset[str] = frozenset()
    average: Token | None = None  # the innermost E, P or kin around it
    has_subscripts: bool = False  # in brackets

    @property
    def name(self) -> str:
        return self.token.value

    @property
    def is_free(self) -> bool:
        return self.name not in self.bound


def mentions(phrase: Phrase) -> list[Mention]:
    outside = Mention(Token("END", "", 0, 0), bound=frozenset(phrase.parameters))
    return [
        *(m for fragment in phrase.terms for m in _within(fragment.tree, outside)),
        *(m for size in phrase.sizes for m in _within(size.tree, replace(outside, role="end"))),
        *(replace(outside, token=span.letter, role="index") for span in phrase.spans),
    ]


def _within(tree: Any, outside: Mention) -> Iterator[Mention]:
    waiting = [(tree, outside)]
    while waiting:
        node, place = waiting.pop()
        inner = branches(node)
        token = first_token(node) if node.data in ("letter", "call", "reduction") else place.token
        if node.data == "letter":
            if token.value not in NUMBERS:
                yield replace(place, token=token, has_subscripts=bool(inner))
            place = replace(place, owner=token.value)
        elif node.data == "subscripts":
            place = replace(place, role="subscript")
        elif node.data == "call" and token.value in AVERAGES:
            place = replace(place, average=token)
        elif node.data == "call" and token.value.startswith(":"):
            yield replace(place, token=token.like("NAME", token.value[1:]), role="function")
        elif node.data == "reduction" and token.value != "limit":
            counts = token.value != "integral"
            for span in inner[1:]:
                ends = replace(place, role="end" if counts else "term")
                waiting += [(end, ends) for end in branches(span)]
                place = replace(place, bound=place.bound | {first_token(span).value})
                if counts:
                    yield replace(place, token=first_token(span), role="index")
            inner = inner[:1]
        waiting += [(child, place) for child in reversed(inner)]

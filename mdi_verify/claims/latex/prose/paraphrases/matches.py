"""Where a pattern has matched a sentence, and the means to put something else there."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from mdi_verify.claims.latex.formulas.nodes import nodes_of
from mdi_verify.claims.latex.formulas.tree import Node, Row
from mdi_verify.claims.latex.prose.sentences import Piece, Sentence

OPENS = r"(?:^|(?<=, )|(?<=\bthen )|(?<=\bthat )|(?<=\bif )|(?<=ⓢ and )|(?<=\bwhenever ))"
"""Where a clause may begin."""


@dataclass
class Match:
    found: re.Match[str]
    sentence: Sentence

    def __getitem__(self, group: int | str) -> str:
        return self.found[group] or ""

    @property
    def before(self) -> str:
        return self.found.string[: self.found.start()]

    @property
    def after(self) -> str:
        return self.found.string[self.found.end() :]

    def span(self, group: int | str = 0) -> slice:
        """The pieces that a group has matched, whether or not it takes the space after them."""
        first = self.found.string.count(" ", 0, self.found.start(group))
        return slice(first, first + len(self[group].split()))

    def row(self, group: str) -> Row:
        return self.sentence[self.span(group)][0].row if self[group] else []

    def formula(self, template: str, *rows: Row) -> list[Node]:
        r"""The template with the rows in place of \A, \B and \C."""
        holes = dict(zip((r"\A", r"\B", r"\C"), rows, strict=False))
        at = self.sentence[self.span()][0].start

        def put(row: Row) -> list[Node]:
            return [new for node in row for new in holes.get(node.text) or [moved(node)]]

        def moved(node: Node) -> Node:
            parts = list(map(put, node.parts))
            return replace(node, at=at, parts=parts, sub=put(node.sub), sup=put(node.sup))

        return put(nodes_of(template))

    def replaced(self, group: int | str, *items: str | Row) -> Sentence:
        """The sentence with these words and formulas in place of the group."""
        span = self.span(group)
        start, end = self.sentence[span][0].start, self.sentence[span][-1].end
        new = (
            Piece(item, start, end) if isinstance(item, str) else Piece("", start, end, item)
            for item in items
        )
        return [*self.sentence[: span.start], *new, *self.sentence[span.stop :]]


Rules = list[tuple[str, Callable[[Match], Sentence | None]]]
"""Patterns as in `phrases`, each with what it makes of a match; None leaves the sentence alone."""


def meaning(table: dict[str, str], words: str, default: str = "") -> str:
    return next((key for key, pattern in table.items() if re.fullmatch(pattern, words)), default)

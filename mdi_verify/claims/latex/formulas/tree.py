"""One symbol of a formula, and ways to look through a row of them."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

from mdi_verify.claims.latex.formulas.spellings import ACCENTS, GREEK


@dataclass
class Node:
    """A symbol, a command with its `parts`, or a delimiter with one part and a `closer`."""

    text: str
    at: int
    parts: list[list[Node]] = field(default_factory=list)
    closer: str = ""
    sub: list[Node] = field(default_factory=list)
    sup: list[Node] = field(default_factory=list)
    primes: int = 0
    side: str = ""  # of a delimiter: "l", "r", "m", or the command that sizes it
    words: str = ""  # of \text

    @property
    def inside(self) -> list[Node]:
        return self.parts[0]

    @property
    def is_number(self) -> bool:
        return self.text[-1].isdigit() and self.text[0] != "\\"

    @property
    def bare(self) -> Node:
        return replace(self, sub=[], sup=[])

    @property
    def stem(self) -> str:
        r"""The typed name of a letter, without its index: `\hat\mu'_i` is muhatprime. Else ""."""
        if self.text in ACCENTS:
            stem = self.inside[0].stem if len(self.inside) == 1 else ""
            stem = stem and stem + ACCENTS[self.text]
        elif self.text[1:] in GREEK or (self.text.isascii() and self.text.isalpha()):
            stem = self.text.removeprefix("\\")
        else:
            return ""
        return stem and stem + "prime" * self.primes + "star" * self.is_starred

    @property
    def is_starred(self) -> bool:
        return len(self.sup) == 1 and self.sup[0].text in ("*", r"\star")


Row = Sequence[Node]


def flat(row: Row) -> str:
    r"""The row in one canonical spelling, for matching: `\mathbb{R}^{n}` is `\R^{n}`."""
    return "".join(
        node.text
        + node.words
        + (
            flat(node.inside) + node.closer
            if node.closer
            else _braced(*node.parts)
            if node.parts
            else ""
        )
        + "'" * node.primes
        + (f"_{_braced(node.sub)}" if node.sub else "")
        + (f"^{_braced(node.sup)}" if node.sup else "")
        for node in row
    )


def _braced(*rows: Row) -> str:
    return "".join(f"{{{flat(row)}}}" for row in rows)


def walk(row: Row) -> Iterator[Node]:
    for node in row:
        yield node
        if node.parts and not node.stem:
            for part in node.parts:
                yield from walk(part)
        if node.sub:
            yield from walk(node.sub)
        if node.sup:
            yield from walk(node.sup)


def stems(row: Row) -> set[str]:
    return {node.stem for node in walk(row)} - {""}


def substituted(row: Row, letter: Node, value: Node) -> list[Node]:
    return [
        replace(
            node,
            text=value.text if node.text == letter.text else node.text,
            sub=substituted(node.sub, letter, value),
            sup=substituted(node.sup, letter, value),
            parts=[substituted(part, letter, value) for part in node.parts],
        )
        for node in row
    ]


def split(row: Row, *separators: str) -> list[list[Node]]:
    pieces: list[list[Node]] = [[]]
    for node in row:
        if node.text in separators:
            pieces.append([])
        else:
            pieces[-1].append(node)
    return pieces


def signs(row: Row, wanted: Collection[str]) -> list[str]:
    return [node.text for node in row if node.text in wanted]

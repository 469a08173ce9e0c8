"""A line of the user's text, its tokens, and errors that point at a place in it."""

from __future__ import annotations

import contextlib
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from mdi_verify.errors import InvalidInput

_CONTEXT = 36


@dataclass(frozen=True)
class Token:
    """`kind` is a terminal of the grammar, and `value` the clean spelling of text[start:end]."""

    kind: str
    value: str
    start: int
    end: int

    def like(self, kind: str, value: str = "") -> Token:
        """Another token in the same place."""
        return replace(self, kind=kind, value=value)


class Misreading(InvalidInput):
    """A refusal that already points at its place."""


@dataclass(frozen=True)
class Source:
    text: str
    role: str  # "the claim", "a condition"
    # If the text is a respelling: what the user wrote, and where each character came from.
    original: Source | None = None
    places: Sequence[int] = ()

    def fault(self, problem: str, start: int, end: int | None = None) -> InvalidInput:
        """An error that quotes the text, with carets under text[start:end]."""
        if self.original is not None:
            places = self.places[start : max(end or 0, start + 1)] or self.places[-1:] or [0]
            return self.original.fault(problem, min(places), max(places) + 1)
        end = min(max(end or 0, start + 1), start + _CONTEXT)
        before = "…" * (start > _CONTEXT) + printable(self.text[max(start - _CONTEXT, 0) : start])
        marked = printable(self.text[start:end])
        after = printable(self.text[end : end + _CONTEXT]) + "…" * (len(self.text) > end + _CONTEXT)
        carets = " " * _width(before) + "^" * max(_width(marked), 1)
        return Misreading(
            f"In {self.role}, at character {start + 1}: {problem}\n"
            f"  {before}{marked}{after}\n  {carets}"
        )

    @contextlib.contextmanager
    def pointing(self, start: int, end: int) -> Iterator[None]:
        """Gives a place to what the nodes refuse."""
        try:
            yield
        except Misreading:
            raise
        except InvalidInput as refusal:
            raise self.fault(str(refusal).rstrip(".") + ".", start, end) from None

    def quoted(self, start: int, end: int) -> str:
        shown = printable(self.text[start:end])
        return shown if len(shown) <= _CONTEXT else shown[:_CONTEXT] + "…"


def printable(text: str) -> str:
    """`text` without anything that a terminal would act on."""
    return "".join(
        " " if c.isspace() else c if c.isprintable() else "" if is_invisible(c) else "\ufffd"
        for c in text
    )


def is_invisible(character: str) -> bool:
    """Zero-width marks, which pasting brings along and which mean nothing in a formula."""
    return unicodedata.category(character) == "Cf" or "\ufe00" <= character <= "\ufe0f"


def _width(text: str) -> int:
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1
        for c in text
    )

"""Respelled text that remembers where in the LaTeX each piece came from.

A place rides inside the string as one private-use character, so pieces join as plain strings do.
"""

import re

from mdi_verify.errors import InvalidInput

_FIRST, _LAST = 0xF0000, 0x10FFFD
_MARK = re.compile(f"[{chr(_FIRST)}-{chr(_LAST)}]")


class NotRead(InvalidInput):
    """LaTeX that has no typed form. `at` is the index of the character that stopped the reading."""

    def __init__(self, problem: str, at: int) -> None:
        super().__init__(problem)
        self.problem, self.at = problem, at


def mark(at: int) -> str:
    return chr(min(_FIRST + at, _LAST))


def unmarked(text: str) -> str:
    return _MARK.sub("", text)


def places(text: str) -> list[int]:
    """For each character of `unmarked(text)`, its index in the LaTeX."""
    found, at = [], 0
    for character in text:
        if ord(character) >= _FIRST:
            at = ord(character) - _FIRST
        else:
            found.append(at)
    return found

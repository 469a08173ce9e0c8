"""A file as TeX's tokens, and a stream of them from which arguments are taken."""

import re
from collections.abc import Iterator
from typing import NamedTuple

_VERBATIM = r"(?:[Vv]erbatim\*?|lstlisting|minted|comment|alltt|filecontents\*?)"
_TOKEN = re.compile(
    rf"""(?P<hidden>\\begin\s*\{{(?P<name>{_VERBATIM})\}}.*?(?:\\end\{{(?P=name)\}}|(?P<open>\Z))
        |\\(?:verb\*?|lstinline)(?P<fence>[^\sA-Za-z{{\[])[^\n]{{0,500}}?(?P=fence)
        |\\(?:url|href)\{{[^{{}}\n]{{0,2000}}\}})
    |(?P<comment>%[^\n]*\n?[ \t]*)
    |\\[A-Za-z@]+|\\.|\#+\d?|[{{}}\[\]*\n]|[^\\%{{}}\[\]*\#\n]{{1,200}}""",
    re.VERBOSE | re.DOTALL,
)
_DIRECTIVE = re.compile(r"%+\s*mdi\s*:", re.IGNORECASE)
_LONGEST_OPTION = 2000  # tokens; a bracket that is not closed by then opens no optional argument


class Place(NamedTuple):
    file: str
    line: int


class Token(NamedTuple):
    """A command, a brace, or a run of plain text. A `% mdi:` comment is one token."""

    text: str
    place: Place
    is_final: bool = False  # it is not to be expanded


def tokens_of(
    text: str, file: str, problems: list[tuple[Place, str]] | None = None
) -> Iterator[Token]:
    place = Place(file, 1)
    for match in _TOKEN.finditer(text):
        if not match["hidden"] and (not match["comment"] or _DIRECTIVE.match(match[0])):
            yield Token(match[0], place)
        if match["open"] is not None and problems is not None:
            problems.append(
                (place, f"a {match['name']} block has no end, and hides the rest of the file")
            )
        if "\n" in match[0]:
            place = Place(file, place.line + match[0].count("\n"))


def written(tokens: list[Token]) -> str:
    return "".join(token.text for token in tokens).strip()


class Stream:
    def __init__(self, tokens: list[Token]) -> None:
        self._stack = tokens[::-1]

    def __len__(self) -> int:
        return len(self._stack)

    def take(self) -> Token:
        return self._stack.pop()

    def put_back(self, tokens: list[Token]) -> None:
        self._stack += reversed(tokens)

    def peek(self) -> str:
        """The next token that is not blank. The blanks before it are dropped."""
        while self._stack and self._stack[-1].text.isspace():
            self._stack.pop()
        return self._stack[-1].text.lstrip() if self._stack else ""

    def accept(self, character: str) -> bool:
        if found := self.peek().startswith(character):
            self.argument()
        return found

    def argument(self) -> list[Token]:
        """A group without its braces, a command, or one character."""
        if not (text := self.peek()) or text == "}":
            return []
        token = self.take()
        if text == "{":
            return self.until("}") or []
        if text[0] not in "\\#%" and len(text) > 1:
            self._stack.append(token._replace(text=text[1:]))
            text = text[0]
        return [token._replace(text=text)]

    def option(self) -> list[Token] | None:
        if self.peek() != "[":
            return None
        opener = self.take()
        if (found := self.until("]", _LONGEST_OPTION)) is None:
            self._stack.append(opener)
        return found

    def until(self, closer: str, most: int | None = None) -> list[Token] | None:
        """The tokens before `closer` at this depth. None if it is not among the `most` next."""
        found: list[Token] = []
        depth = 0
        while self._stack and (most is None or len(found) < most):
            token = self._stack.pop()
            if token.text == closer and not depth:
                return found
            depth += (token.text == "{") - (token.text == "}")
            found.append(token)
        if most is None:
            raise UnclosedBrace
        self.put_back(found)
        return None


class UnclosedBrace(Exception):
    pass

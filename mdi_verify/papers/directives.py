"""What the author or a referee adds to the prose: `% mdi:` comments, and the side file."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from mdi_verify.errors import InvalidInput
from mdi_verify.papers.expansion import Expanded
from mdi_verify.papers.files import Files, read_text
from mdi_verify.papers.tokens import Place

_ORDER = re.compile(r"(?i)(given|define)\s+(\S.*)|(skip)\b[\s:,]*(.*)")
_COMMENT = re.compile(r"(?i)%*\s*mdi\s*:\s*")
_SIDE_LINE = re.compile(r"(?i)(?:(\S.*?):?\s+)??(?:%*\s*mdi\s*:\s*)?((?:given|define|skip)\b.*)")


@dataclass(eq=False)
class Directive:
    verb: str  # given, define or skip
    text: str
    origin: str  # file:line
    offset: int | None = None  # of a comment, in the expanded text
    place: Place | None = None  # of a comment
    target: str = ""  # of a line of the side file: a label, an id or file:line; "" for all


def comments(paper: Expanded, files: Files) -> Iterator[Directive]:
    for offset, token in paper.comments:
        origin = f"{files.shown(token.place.file)}:{token.place.line}"
        directive = _parsed(_COMMENT.sub("", token.text.strip(), count=1), origin)
        directive.offset, directive.place = offset, token.place
        yield directive


def side_file(path: Path) -> Iterator[Directive]:
    for number, line in enumerate(read_text(path).split("\n"), start=1):
        line = line.strip()
        if line and line[0] != "#" and (line[0] != "%" or _COMMENT.match(line)):
            match = _SIDE_LINE.fullmatch(line)
            directive = _parsed(match[2] if match else line, f"{path}:{number}")
            directive.target = (match and match[1]) or ""
            yield directive


def _parsed(order: str, origin: str) -> Directive:
    if not (match := _ORDER.fullmatch(order)):
        raise InvalidInput(
            f"{origin}: expected `given CONDITION`, `define NAME := TERM` or `skip`, got `{order}`"
        )
    verb, text = (match[1] or match[3]).lower(), match[2] or match[4]
    if verb == "define" and ":=" not in text:
        text = text.replace("=", ":=", 1)
    return Directive(verb, text.strip(), origin)

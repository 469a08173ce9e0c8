r"""A passage as sentences of words and formulas. A display's \text and \forall become words."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from mdi_verify.claims.latex.formulas import spellings as sp
from mdi_verify.claims.latex.formulas.nodes import nodes_of
from mdi_verify.claims.latex.formulas.tree import Node, Row, signs, split
from mdi_verify.claims.latex.places import NotRead

DISPLAYS = (
    "equation",
    "align",
    "alignat",
    "flalign",
    "gather",
    "multline",
    "eqnarray",
    "displaymath",
    "dmath",
    "IEEEeqnarray",
)
_GROUP = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_PROSE = re.compile(
    rf"""(?P<display>\$\$|\\\[|\\begin\s*\{{(?P<name>(?:{"|".join(DISPLAYS)})\*?)\}}(?:\{{(?:\d|[rlcRLC]{{2,9}})\}})?)
    |(?P<inline>\$|\\\(|\\begin\{{math\}})
    |\\ensuremath\s*(?P<ensured>{_GROUP})
    |(?P<item>\\item\b(?:\s*\[[^\]]*\])?|(?<![\w$])\((?:[a-e]|i+|iv|\d)\))
    |(?P<end>\\end\s*\{{(?:enumerate|itemize|description|compact\w+)\}})
    |(?P<heading>\\(?:chapter|(?:sub)*section|paragraph|title|author)\*?{_GROUP}|\\maketitle)
    |(?P<silent>\\(?:begin|end)\s*\{{[^{{}}]*\}}(?:\[[^\]]*\])?
        |\\(?:label|index|cite[a-z]*|[hv]space|color|textcolor|lean|uses|proves)\*?(?:\[[^\]]*\])*{_GROUP}
        |\\(?:emph|text(?:bf|it|rm|sl|sc|sf|normal|up)?|mbox|em|it|bf|rm|noindent|par|xspace|quad
            |qquad|hfill|newline|(?:small|med|big)skip|qed|qedhere|leanok|mathlibok|ignorespaces
            |leavevmode|centering|small|footnotesize|normalfont|itshape|relax)\b|\\[^A-Za-z])
    |(?P<short>(?i:i\.\s?i\.\s?d\b\.?|a\.s\.|r\.v\.(?:'?s\b)?|i\.e\.|e\.g\.|w\.p\.|s\.t\.|w\.r\.t\.
        |w\.l\.o\.g\.|p\.s\.d\.|resp\.|cf\.|eq\.))
    |(?P<command>\\[A-Za-z]+)(?:{_GROUP})?
    |(?P<number>\d+(?:\.\d+)?)|(?P<word>[^\W\d_]+)|(?P<mark>[.,;:()?!=<>+/\[\]])""",
    re.VERBOSE,
)
_OPENS_A_SENTENCE = re.compile(
    r"\s+(?:Then|There|The|For|Let|If|When|With|We|Suppose|Assume|Define|Denote|Set|Put|Fix|Write"
    r"|Given|Moreover|Furthermore|It|In)\b"
)
_AFTER_A_REFERENCE = re.compile(r"\s*(?:[,.;]|--|and[\s~]*\(|(?:holds?|is|are)\b)")
_BEFORE_A_REFERENCE = re.compile(r"\b(?:satisf\w+|with|[Aa]ssume|[Ss]uppose)[\s~]*$")
_CLOSERS = {"$$": "$$", r"\[": r"\]", "$": "$", r"\(": r"\)", r"\begin{math}": r"\end{math}"}
_SPOKEN = {
    r"\forall": "for all",
    r"\exists": "there exists",
    r"\implies": "implies",
    r"\iff": "iff",
    ";": ";",
    ".": ".",
}
_GAPS = (r"\quad", "\\\\")
_JOINING = {"+", "-", "*", "/", r"\times", *sp.STATING}


@dataclass(eq=False)
class Piece:
    """A word, a mark of punctuation or, if `word` is empty, a formula."""

    word: str
    start: int
    end: int
    row: Row = field(default_factory=list)
    display: bool = False
    fault: NotRead | None = None


Sentence = list[Piece]


def sentences(text: str) -> list[Sentence]:
    """Text without any mark of mathematics is one formula. An item begins with the word •."""
    found: list[Sentence] = [[]]
    for piece in _pieces(text, 0, len(text)):
        if piece.word in (".", "•", "∎"):
            found.append([])
        if piece.word != ".":
            found[-1].append(piece)
    return [sentence for sentence in found if sentence]


def formula_pieces(text: str, start: int, end: int, display: bool) -> list[Piece]:
    try:
        row = nodes_of(text, start, end)
    except NotRead as fault:
        return [Piece("", start, end, display=display, fault=fault)]
    pieces: list[Piece] = []
    for is_spoken, run in itertools.groupby(_joined(row), lambda node: node.text == r"\text"):
        for part in [[node] for node in run] if is_spoken else _statements(list(run)):
            at = part[0].at
            if not is_spoken and part[0].text != ",":
                pieces.append(Piece("", at, end, part, display))
            elif text.startswith(words := part[0].words or ",", at):
                pieces += _pieces(text, at, at + len(words))
            else:
                pieces += [Piece(word, at, at + 1) for word in words.split()]
    for piece in pieces[:1]:
        piece.display = display
    for piece, following in itertools.pairwise(pieces):
        piece.end = min(piece.end, max(following.start, piece.start))
    return pieces


def _pieces(text: str, at: int, end: int) -> Iterator[Piece]:
    after_display = False
    while match := _PROSE.search(text, at, end):
        start, at = match.span()
        if opener := match["display"] or match["inline"]:
            closer = rf"\end{{{match['name']}}}" if match["name"] else _CLOSERS[opener]
            if (stop := text.find(closer, at, end)) < 0:
                yield Piece("", start, end, fault=NotRead("this formula is never closed.", start))
                return
            yield from formula_pieces(text, at, stop, after_display := bool(match["display"]))
            at = stop + len(closer)
            continue
        if match["ensured"]:
            yield from formula_pieces(text, *match.span("ensured"), False)
        elif _is_reference(text, match, end):
            yield Piece(r"\ref", start, at)
        elif match["heading"]:
            yield Piece(".", start, at)
        elif match["number"]:
            yield Piece("", start, at, [Node(match[0], start)])
        elif match["short"]:
            yield Piece(re.sub(r"[.\s']", "", match[0].lower()), start, at)
            if _OPENS_A_SENTENCE.match(text, at, end):
                yield Piece(".", at, at)
        elif not match["silent"]:
            if after_display and match["word"] and match[0].istitle():
                yield Piece(".", start, start)
            word = "•" if match["item"] else "∎" if match["end"] else match["command"] or match[0]
            yield Piece(word.lower(), start, at)
        after_display = after_display and bool(match["silent"])


def _is_reference(text: str, match: re.Match[str], end: int) -> bool:
    """The (2) of "if (2) holds" is no item, and "satisfying [3]" is no mere credit."""
    start, stop = match.span()
    if match[0].startswith(r"\cite"):
        return bool(_BEFORE_A_REFERENCE.search(text, max(start - 20, 0), start))
    return bool(match["item"] and match[0][0] == "(" and _AFTER_A_REFERENCE.match(text, stop, end))


def _joined(row: Row) -> list[Node]:
    """The row with each break between formulas as a word, and mere line breaks left out."""
    runs = [list(run) for _, run in itertools.groupby(row, _is_break)]
    found: list[Node] = []
    remarks: list[Node] = []
    stated = False  # whether the formula so far says something
    for run, following in zip(runs, [*runs[1:], []], strict=False):
        if not _is_break(run[0]):
            if len(run) == 1 and stated and run[0].text == "(" and signs(run[0].inside, sp.STATING):
                run = [_word("for", run[0]), *run[0].inside]
            found += run
            stated = stated or bool(signs(run, sp.STATING))
            continue
        words = [_word(_SPOKEN.get(n.text, n.words), n) for n in run if n.text not in _GAPS]
        if found and following and following[0].text in _JOINING - {"-"} and signs(run, _GAPS):
            remarks += words  # the reason for a step stands between the lines of a chain
            if found[-1].text == ",":
                found.pop()
        elif words:
            found, stated = found + words, False
        elif found and following and found[-1].text not in _JOINING:
            is_condition = following[0].text == "(" and signs(following[0].inside, sp.STATING)
            if stated and signs(following, sp.STATING) and following[0].text != "-":
                found.append(_word("and" if signs(run, ["\\\\"]) else ",", run[0]))
                stated = False
            elif not stated and not is_condition and found[-1:] != [] and _is_quantified(found):
                found.append(_word(",", run[0]))
    return found + remarks


def _is_quantified(row: Row) -> bool:
    spoken = [node.words for node in row if node.text == r"\text"]
    return spoken[-1:] == ["for all"]


def _is_break(node: Node) -> bool:
    return node.text in (*_GAPS, *_SPOKEN, r"\text")


def _word(words: str, place: Node) -> Node:
    return Node(r"\text", place.at, words=words)


def _statements(row: list[Node]) -> Iterator[list[Node]]:
    """`a > 0, b > 0` is two statements and a comma; `a, b > 0` and `0 < a, b < 1` are one."""
    if row[0].text == ",":
        yield row[:1]
    comma, current = Node(",", row[-1].at), list[Node]()
    row = [Node(",", node.at) if node.text == ":" and _quantifies(row) else node for node in row]
    items = [item for item in split(row, ",") if item]
    for index, item in enumerate(items):
        if signs(current, sp.STATING) and _begins_anew(current, items[index:]):
            yield from (current, [Node(",", item[0].at)])
            current = []
        current = [*current, comma, *item] if current else item
    if current:
        yield current
        if row[-1].text == ",":
            yield row[-1:]


def _quantifies(row: Row) -> bool:
    """Whether a colon stands between two statements, and not after the name of a function."""
    return all(signs(side, sp.STATING) for side in split(row, ":"))


def _begins_anew(current: Row, items: list[list[Node]]) -> bool:
    stating = next((item for item in items if signs(item, sp.STATING)), None)
    listed = [node.text for item in items[:2] for node in item]
    if (
        stating is None
        or current[-1].text == r"\dots"
        or (r"\dots" in listed and current[-1].is_number and signs(current, "="))
    ):
        return False
    before, after = signs(current, sp.STATING), signs(stating, sp.STATING)
    continues = len(before) == 1 and before[0][0] == after[0][0] and before[0][0] in "<>"
    return not (
        continues
        and current[0].is_number
        and current[-1].stem
        and stating[0].stem
        and stating[1].text == after[0]
    )

"""A formula as TeX sees it: symbols with their scripts and arguments, and paired delimiters.

Nothing here knows of precedence or meaning. Those belong to the grammar of typed claims.
"""

import itertools
import re
import unicodedata
from dataclasses import dataclass, field

from mdi_verify.claims.latex.formulas import spellings as sp
from mdi_verify.claims.latex.formulas.delimiters import paired
from mdi_verify.claims.latex.formulas.tree import Node, signs
from mdi_verify.claims.latex.places import NotRead

MOST_LEVELS = 40
_LINE = 200  # tokens, at most, that are looked at on each side of an &
_BARE_WORDS = (
    "arctan|sqrt|sinh|cosh|tanh|exp|log|sin|cos|tan|max|min|det|Var|Cov|ln"
    r"|(?:tr|KL|TV|Pr)(?=[(\\])"
)
_TOKEN = re.compile(
    r"\\(?:begin|end)\s*\{[^{}]*\}|\\\\\*?(?:\[[-\d. ]+[a-z]{2}\])?|\\operatorname\*?"
    r"|(?P<kern>\\m?kern\s*-?[\d.]+\s*[a-z]{2})|\\[A-Za-z]+"
    rf"|\\.|(?P<word>{_BARE_WORDS})|:=|<=|>=|\.\.\.|\S",
    re.DOTALL,
)
_SIZE = re.compile(r"\\(?:m?(left|right)|middle|[bB]igg?([lrm]?))")
_LINES = re.compile(r"\\(?:begin|end)\s*\{(?:aligned|split|gathered|multlined)\}")
_ARITY = {r"\frac": 2, r"\binom": 2, r"\sqrt": 1, **dict.fromkeys(sp.ACCENTS, 1)}
_FENCES = {r"\abs": "|", r"\norm": r"\|"}
_SIDED = {r"\lvert": "l|", r"\rvert": "r|", r"\lVert": r"l\|", r"\rVert": r"r\|"}
_FONTS = sp.UPRIGHT | sp.BOLD | sp.BLACKBOARD | sp.SCRIPT
_STYLE = re.compile(
    r"\\(?:rm|bf|sf|it|sc|normalfont|upshape|sffamily|bfseries|text[a-z]+)\b\s*|[{}]"
)
_NAMED_IN_TEXT = re.compile(r"[A-Z][A-Za-z]*|tr|var|cov|op|kl|e|d|med|median|max|min|erfc?")


def nodes_of(text: str, start: int = 0, end: int | None = None) -> list[Node]:
    """The formula in text[start:end]."""
    matches = _TOKEN.finditer(text, start, len(text) if end is None else end)
    stream = _Stream(text, [Node(_canonical(match), match.start()) for match in matches])
    found = stream.run(0)
    if stream.next < len(stream.tokens):
        raise NotRead("this brace has no partner.", stream.tokens[stream.next].at)
    return paired(found)


def _canonical(match: re.Match[str]) -> str:
    text = "\\" + match[0] if match["word"] else r"\," if match["kern"] else match[0]
    if text.startswith("\\\\"):
        return "\\\\"
    if len(text) == 1 and (name := unicodedata.name(text, "")).startswith("GREEK"):
        letter = name.split()[-1].replace("LAMDA", "LAMBDA")
        text = "\\" + (letter.lower() if text.islower() else letter.capitalize())
    return sp.CANONICAL.get(text, text.removesuffix("*") or text)


@dataclass
class _Stream:
    text: str
    tokens: list[Node] = field(default_factory=list)
    next: int = 0

    def _peek(self) -> str:
        return self.tokens[self.next].text if self.next < len(self.tokens) else ""

    def _take(self) -> Node:
        if self.next == len(self.tokens):
            raise NotRead("the formula ends too soon.", self.tokens[-1].at)
        self.next += 1
        return self.tokens[self.next - 1]

    def run(self, level: int, closer: str = "}") -> list[Node]:
        """The items up to `closer`, with braces that only group left out."""
        found: list[Node] = []
        while self._peek() not in ("", "}", closer):
            token = self.tokens[self.next]
            if token.text in sp.SWITCHES:
                self.next += 1
                rest = self.run(level + 1, closer)
                found += _in_font(sp.SWITCHES[token.text], rest, token.at)
            elif token.text in (r"\over", r"\choose"):
                self.next += 1
                name = r"\frac" if token.text == r"\over" else r"\binom"
                parts = [paired(found), paired(self.run(level + 1, closer))]
                found = [Node(name, token.at, parts)]
            elif token.text == "&" and not level and self._parts_statements(found):
                found.append(Node(r"\quad", self._take().at))
            elif token.text.isdigit() or (token.text == "." and self._digit_follows()):
                found.append(self._number())
            else:
                found += self._item(level)
                if [node.text for node in found[-2:]] == [r"\Var", r"\ar"]:  # 𝕍ar
                    found.pop()
        return found

    def _parts_statements(self, found: list[Node]) -> bool:
        """Whether this & has a whole statement on each side, as a column of conditions has."""
        before = list(
            itertools.takewhile(lambda node: node.text != "\\\\", reversed(found[-_LINE:]))
        )
        rest = self.tokens[self.next + 1 : self.next + _LINE]
        after = list(itertools.takewhile(lambda node: node.text != "\\\\", rest))
        if not (signs(before, sp.STATING) and signs(after, sp.STATING)):
            return False
        return not {before[0].text, after[0].text} & {"+", "-", "*", "/", r"\times", *sp.STATING}

    def _digit_follows(self) -> bool:
        following = self.tokens[self.next + 1 : self.next + 2]
        return bool(following) and following[0].text.isdigit()

    def _number(self) -> Node:
        first = self._take()
        digits = first.text
        while self._peek().isdigit() or (self._peek() == "." and self._digit_follows()):
            digits += self._take().text
        return Node(digits, first.at)

    def _argument(self, level: int) -> list[Node]:
        return paired(self._item(level + 1))

    def _item(self, level: int) -> list[Node]:
        token = self._take()
        name, at = token.text, token.at
        if level > MOST_LEVELS:
            raise NotRead(f"this is nested more than {MOST_LEVELS} levels deep.", at)
        if name == "{":
            inside = self.run(level + 1)
            if self._peek() != "}":
                raise NotRead("this brace is never closed.", at)
            self.next += 1
            # {x^2}^3 is the one place where braces act as brackets.
            raised = self._peek() == "^" and any(node.text == "^" for node in inside)
            return [Node("(", at), *inside, Node(")", at)] if raised else inside
        if name in ("^", "_"):
            script = Node(name, at, [self._argument(level)])
            if self._peek().isdigit() and self.text[self.tokens[self.next].at - 1].isdigit():
                raise NotRead("only the first digit is in the script. Add braces.", at)
            return [script]
        if size := _SIZE.fullmatch(name):
            return self._sized(name, (size[1] or size[2] or " ")[0], level)
        if name in _SIDED:
            return [Node(_SIDED[name][1:], at, side=_SIDED[name][0])]
        if name in sp.SILENT or _LINES.fullmatch(name):
            return []
        if name.startswith(r"\begin"):
            raise NotRead(f"`{name}` is not understood.", at)
        if name in sp.TEXT or name in sp.SILENT_WITH_ARGUMENT:
            return self._words(token)
        if name in _FONTS:
            return _in_font(name, self._item(level + 1), at)
        if name in sp.TRANSPARENT:
            return self._item(level + 1)
        if name in _FENCES:
            self.next += self._peek() == "*"
            return [Node(_FENCES[name], at, [self._argument(level)], closer=_FENCES[name])]
        if name == r"\sqrt" and self._peek() == "[":
            self.next += 1
            degree = paired(self.run(level + 1, "]"))
            self._take()
            return [Node(name, at, [self._argument(level), degree])]
        if name in _ARITY:
            return [Node(name, at, [self._argument(level) for _ in range(_ARITY[name])])]
        return self._annotated(token, level)

    def _sized(self, command: str, side: str, level: int) -> list[Node]:
        if self._peek() == ".":
            self.next += 1
            return []
        if self._peek() in ("<", ">"):
            token = self._take()
            return [Node(r"\langle" if token.text == "<" else r"\rangle", token.at)]
        found = self._item(level + 1)
        for node in found:
            node.side = node.side or ("m" if command == r"\middle" else side.strip() or command)
        return found

    def _annotated(self, token: Node, level: int) -> list[Node]:
        """What is written over a relation, or under a brace, is only a remark."""
        if token.text in (r"\overset", r"\underset"):
            remark, base = self._raw()[0], self._item(level + 1)
            letters = re.sub(r"\\[a-z]+|[^a-z]", "", remark.lower())
            sign = "".join(node.text for node in base)
            if sign == r"\sim" and letters == "iid":
                return [Node(r"\iid", token.at)]
            if sign == "=" and (letters.startswith("def") or re.search("triangle|Delta", remark)):
                return [Node(":=", token.at)]
            if sign not in sp.RELATIONS or (sign == "=" and letters in ("d", "law", "l", "as")):
                raise NotRead(f"`{remark}` over or under a symbol is not understood.", token.at)
            return base
        if token.text in (r"\underbrace", r"\overbrace"):
            inside = self._item(level + 1)
            if self._peek() in ("_", "^"):
                self.next += 1
                self._raw()
            return [Node("(", token.at), *inside, Node(")", token.at)]
        if token.text == r"\textcolor":
            self._raw()
            return self._item(level + 1)
        if token.text == ":" and self._peek() == "=":
            self.next += 1
            return [Node(":=", token.at)]
        return [token]

    def _raw(self) -> tuple[str, int]:
        """The next argument as it is written, and its place."""
        first = self._take()
        if first.text != "{":
            return first.text, first.at
        depth, last = 1, first
        while depth:
            last = self._take()
            depth += (last.text == "{") - (last.text == "}")
        return self.text[first.at + 1 : last.at], first.at + 1

    def _words(self, command: Node) -> list[Node]:
        self.next += self._peek() == "*"
        words, at = self._raw()
        if command.text == r"\tag" and re.search(r"[<>]|\\(?:[lg]eq?|in)(?![a-z])", words):
            return [Node(r"\text", at, words=words)]  # a condition, and no mere number
        if command.text in sp.SILENT_WITH_ARGUMENT or not words.strip():
            return []
        if _NAMED_IN_TEXT.fullmatch(name := _STYLE.sub("", words)):
            return _in_font(r"\mathrm", [Node(letter, at) for letter in name], at)
        return [Node(r"\text", at, words=words)]


def _in_font(font: str, inside: list[Node], at: int) -> list[Node]:
    r"""A word in any font is the command of that name: \mathrm{Var} is \Var."""
    word = "".join(node.text for node in inside)
    if word == "1" and font in sp.BLACKBOARD | sp.BOLD:
        return [Node(r"\1", at)]
    if font in sp.SCRIPT:
        return [Node("O" if word == "O" else rf"\mathcal{{{word}}}", at)]
    if font in sp.BLACKBOARD:
        name = {"I": "1"}.get(word, word) if word in tuple("EPRNZVI") else f"mathbb{{{word}}}"
        return [Node(sp.CANONICAL.get(f"\\{name}", f"\\{name}"), at)]
    word = word.replace("\\", "") if len(inside) > 1 and inside[0].text.isalpha() else word
    if word.isalpha() and (len(word) > 1 or (word in "EP" and font in sp.UPRIGHT)):
        name = sp.CANONICAL.get(f"\\{word}", f"\\{word}")
        if font in sp.UPRIGHT or name in (r"\P", r"\Var", r"\Cov", r"\tr"):
            return [Node(name, at)]
    return inside

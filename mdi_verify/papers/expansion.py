"""The whole paper as one text: files included, macros expanded, and hidden text left out."""

import bisect
import posixpath
import re
from dataclasses import dataclass, field

from mdi_verify.errors import InvalidInput
from mdi_verify.papers.files import Files
from mdi_verify.papers.macros import Definitions
from mdi_verify.papers.tokens import Place, Stream, Token, UnclosedBrace, tokens_of, written

MOST_PER_CALL = 100_000
"""Tokens that one use of a macro may expand to, counting those of the macros in it."""
MOST_GROWTH = 20
"""How many times its own length the macros and repeated inputs of a paper may add to it."""
MOST_NESTED_FILES = 30

_IMPORTS = (r"\import", r"\subimport", r"\inputfrom", r"\includefrom")
_INPUTS = (
    r"\input",
    r"\include",
    r"\subfile",
    r"\subfileinclude",
    r"\InputIfFileExists",
    *_IMPORTS,
)
_STYLES = {r"\usepackage": ".sty", r"\RequirePackage": ".sty", r"\documentclass": ".cls"}
_TESTS = re.compile(r"\\if(?:x|num|dim|odd|case|cat|defined|csname|[hvm]mode|pdf|xetex|luatex)?")
_WRAPS = re.compile(r"\\begin\{|\\\[|\$")


@dataclass
class Expanded:
    text: str = ""
    offsets: list[int] = field(default_factory=list)  # where each of `places` begins in the text
    places: list[Place] = field(default_factory=list)
    comments: list[tuple[int, Token]] = field(default_factory=list)  # the `% mdi:` ones
    missing: list[tuple[Place, str]] = field(default_factory=list)  # inputs that were not read
    theorems: dict[str, str] = field(default_factory=dict)

    def place(self, offset: int) -> Place:
        return self.places[max(bisect.bisect_right(self.offsets, offset) - 1, 0)]


def expand(files: Files) -> Expanded:
    expander = _Expander(files)
    expander.read(files.main)
    expander.found.text = "".join(expander.pieces)
    expander.found.theorems = expander.definitions.theorems
    return expander.found


class _Expander:
    def __init__(self, files: Files) -> None:
        self.files, self.definitions, self.found = files, Definitions(), Expanded()
        self.pieces: list[str] = []
        self._length = 0
        self._allowance = 10 * MOST_PER_CALL
        self._open: list[str] = []
        self._tokens: dict[str, list[Token]] = {}
        self._switches = {r"\iftrue": True, r"\iffalse": False}
        self._branches: list[bool] = []  # of each open \if: whether its \else is to be skipped
        self._has_ended = False

    def _refusal(self, token: Token, problem: str) -> InvalidInput:
        return InvalidInput(f"{self.files.shown(token.place.file)}:{token.place.line}: {problem}")

    def read(self, name: str) -> None:
        if name not in self._tokens:
            self._tokens[name] = list(tokens_of(self.files.texts[name], name, self.found.missing))
            self._allowance += MOST_GROWTH * len(self._tokens[name])
        self._allowance -= len(self._tokens[name])
        self._open.append(name)
        stream = Stream(self._tokens[name])
        unread, spent = len(stream), 0  # the file's own tokens lie under those of macros
        call, outer = Token("", Place(name, 1)), len(self._branches)
        while stream and not self._has_ended:
            if len(stream) <= unread:
                token = call = stream.take()
                unread, spent = len(stream), 0
            else:
                token = stream.take()
            if token.text == r"\endinput" and all(self._branches[outer:]):  # not under a guard
                break
            try:
                body = self._step(token, stream)
            except UnclosedBrace:
                raise self._refusal(token, f"a brace after {token.text} is never closed") from None
            if body is not None:
                unread = min(unread, len(stream))
                stream.put_back(body)
                spent, self._allowance = spent + len(body) + 1, self._allowance - len(body) - 1
            if spent > MOST_PER_CALL:
                raise self._refusal(
                    call,
                    f"the macro {call.text} is recursive, or expands to more than the limit of "
                    f"{MOST_PER_CALL:,} tokens",
                )
            if self._allowance < 0:
                raise self._refusal(
                    call,
                    f"macros and inputs pass the limit of {MOST_GROWTH} times the paper's length",
                )
        self._open.pop()

    def _step(self, token: Token, stream: Stream) -> list[Token] | None:
        """Deal with one token. If it is a macro, the result is what takes its place."""
        text = token.text
        if text[0] == "%":
            self.found.comments.append((self._length, token))
        elif text[0] != "\\" or token.is_final:
            self._write(token)
        elif text in self.definitions.macros:
            return self.definitions.macros[text].expanded(token, stream)
        elif text in (r"\begin", r"\end"):
            return self._environment(token, stream)
        elif text in _INPUTS:
            self._input(token, stream)
        elif text in _STYLES:
            stream.option()
            for name in written(stream.argument()).split(","):
                style = self.files.find(self._beside_main(name.strip() + _STYLES[text]))
                if style and style not in self._tokens:
                    self._read_style(style)
        elif not (self.definitions.learn(token, stream) or self._conditional(text, stream)):
            self._write(token)
        return None

    def _write(self, token: Token) -> None:
        text, found = token.text, self.found
        if text[0].isalpha() and self.pieces and self.pieces[-1][0] == "\\":
            text = " " + text  # or it would lengthen the command before it
        if not found.places or found.places[-1] != token.place:
            found.offsets.append(self._length)
            found.places.append(token.place)
        self.pieces.append(text)
        self._length += len(text)

    def _environment(self, token: Token, stream: Stream) -> list[Token] | None:
        name, is_end = written(stream.argument()), token.text == r"\end"
        self._has_ended = is_end and name == "document" and len(self._open) == 1
        macros = self.definitions.environments.get(name)
        # One that only wraps another is replaced by it; any other is known by its name.
        if (
            macros
            and _WRAPS.search(written(macros[0].body))
            and "trivlist" not in written(macros[0].body)
            and name != "proof"
        ):
            return macros[is_end].expanded(token, stream)
        self._write(token._replace(text=f"{token.text}{{{name}}}"))
        return None

    def _beside_main(self, name: str) -> str:
        return posixpath.join(posixpath.dirname(self.files.main), name)

    def _input(self, token: Token, stream: Stream) -> None:
        if stream.peek() == "{":
            name = written(self._plain(stream.argument()))
        else:
            name, _, rest = stream.take().text.strip().partition(" ") if stream else ("", "", "")
            stream.put_back([token._replace(text=rest)] * bool(rest))
        if token.text in _IMPORTS:
            name = posixpath.join(name, written(stream.argument()))
        name = name.strip('"')
        bases = self._beside_main(name), posixpath.join(posixpath.dirname(token.place.file), name)
        file = self.files.find(*(base + suffix for base in bases for suffix in (".tex", "")))
        if file is None:
            leaves = posixpath.normpath(bases[0]).startswith(("/", "../"))
            where = "lies outside" if leaves else "is not in"
            problem = f"the input {name} {where} the paper's folder"
            if {posixpath.normpath(bases[0] + end) for end in (".tex", "")} & self.files.binary:
                problem = f"the input {name} is not text"
            self.found.missing.append((token.place, problem))
            self._write(token._replace(text=r"\input{}"))  # a statement around it is not whole
        elif file in self._open:
            raise self._refusal(
                token, f"the inputs form a cycle: {' → '.join([*self._open, file])}"
            )
        elif len(self._open) > MOST_NESTED_FILES:
            raise self._refusal(token, f"inputs are nested past the limit of {MOST_NESTED_FILES}")
        else:
            self.read(file)

    def _plain(self, tokens: list[Token]) -> list[Token]:
        """A file's name, in which a macro may stand for a folder."""
        macros = self.definitions.macros
        return [
            t
            for token in tokens
            for t in (macros[token.text].body if token.text in macros else [token])
        ]

    def _read_style(self, name: str) -> None:
        """Its definitions count. Its other code is not for us to follow, nor to refuse."""
        self._tokens[name] = list(tokens_of(self.files.texts[name], name))
        stream = Stream(self._tokens[name])
        try:
            while stream:
                token = stream.take()
                if token.text == "{":
                    stream.until("}")
                elif token.text in (*_INPUTS, *_STYLES) and len(self._open) <= MOST_NESTED_FILES:
                    self._open.append(name)
                    self._step(token, stream)
                    self._open.pop()
                elif not self.definitions.learn(token, stream):
                    self._conditional(token.text, stream)
        except UnclosedBrace:
            self.found.missing.append(
                (token.place, "the rest of this style file is not understood")
            )

    def _conditional(self, text: str, stream: Stream) -> bool:
        """Follows the author's own switches. Of any other test, both branches are read."""
        switch = re.fullmatch(r"\\(\w+?)(true|false)", text)
        if text == r"\newif":
            self._switches[written(stream.argument())] = False
        elif text == r"\unless" and stream.peek() in self._switches:
            is_set = self._switches[stream.take().text]
            return self._conditional(r"\iffalse" if is_set else r"\iftrue", stream)
        elif text in self._switches:
            if self._switches[text] or self._skip(stream) == r"\else":
                self._branches.append(self._switches[text])
        elif switch and rf"\if{switch[1]}" in self._switches:
            self._switches[rf"\if{switch[1]}"] = switch[2] == "true"
        elif _TESTS.fullmatch(text):
            if text == r"\if" and stream.accept("0"):  # a common way to hide text
                return self._conditional(r"\iffalse", stream)
            self._branches.append(False)
        elif text in (r"\else", r"\fi"):
            if self._branches and (text == r"\fi" or (self._branches[-1] and self._skip(stream))):
                self._branches.pop()
        else:
            return False
        self.definitions.is_undecided = bool(self._branches) and not self._branches[-1]
        return True

    def _skip(self, stream: Stream) -> str:
        r"""Drop tokens up to the \else or \fi of the test that is open, and say which it was."""
        depth = 0
        first: Place | None = None
        while stream:
            text, place, _ = stream.take()
            first = first or place
            if not depth and text in (r"\else", r"\fi"):
                return text
            depth += (text in self._switches or bool(_TESTS.fullmatch(text))) - (text == r"\fi")
        if first:
            self.found.missing.append((first, r"an \if has no \fi, and hides the rest of the file"))
        return ""

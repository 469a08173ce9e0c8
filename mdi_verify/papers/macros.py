"""The author's definitions. Only substitution is imitated: a macro that computes is left alone."""

import re
from dataclasses import dataclass, field

from mdi_verify.papers.tokens import Stream, Token, tokens_of, written

_COMMANDS = {
    *(r"\newcommand", r"\renewcommand", r"\providecommand", r"\DeclareRobustCommand"),
    *(r"\newrobustcmd", r"\renewrobustcmd"),
}
_DOCUMENT_COMMANDS = {f"\\{verb}DocumentCommand" for verb in ("New", "Renew", "Provide", "Declare")}
_THEOREMS = (r"\newtheorem", r"\spnewtheorem", r"\newmdtheoremenv", r"\newtcbtheorem")
_PROGRAMMING = re.compile(
    r"\\(?:\w*@|if(?!f$)|If[A-Z]|csname|expandafter|[gex]?def$|let$|futurelet|(?:re)?newcommand"
    r"|mathchoice|mathpalette|loop|foreach)"
)
_EXPL3 = re.compile(r"\\[a-z]+_\w+:[nNcVox]")
# Their meaning to us is their name, however the author has them typeset.
_KEPT = {
    *(r"\begin", r"\end", r"\item", r"\label", r"\ref", r"\eqref", r"\cite", r"\title", r"\author"),
    *(r"\section", r"\subsection", r"\chapter", r"\left", r"\right", r"\emph", r"\[", r"\]"),
    *(r"\input", r"\include", r"\footnote", r"\bar", r"\widebar", r"\sqrt", r"\frac", r"\text"),
}


@dataclass(frozen=True)
class Macro:
    body: list[Token]
    count: int = 0
    default: list[Token] | None = None  # of the first argument, which is then optional
    is_delimiter: bool = False  # it may take a star or a size

    def expanded(self, call: Token, stream: Stream) -> list[Token]:
        arguments = []
        if self.is_delimiter and not stream.accept("*"):
            stream.option()
        if self.default is not None:
            option = stream.option()
            arguments.append(self.default if option is None else option)
        arguments += [stream.argument() for _ in range(self.count - len(arguments))]
        found: list[Token] = []
        for token in self.body:
            if (
                len(token.text) == 2
                and token.text[0] == "#"
                and "1" <= token.text[1] <= str(self.count)
            ):
                found += arguments[int(token.text[1]) - 1]
            else:
                found.append(token._replace(place=call.place))
        return found


@dataclass
class Definitions:
    macros: dict[str, Macro] = field(default_factory=dict)
    environments: dict[str, tuple[Macro, Macro]] = field(default_factory=dict)
    theorems: dict[str, str] = field(default_factory=dict)  # the heading of each environment
    is_undecided: bool = False  # both branches of a test are being read
    _branched: dict[str, str] = field(default_factory=dict)  # the bodies defined in such branches

    def learn(self, token: Token, stream: Stream) -> bool:
        """If `token` begins a definition, take the rest of it from the stream."""
        command = token.text
        if command in _COMMANDS:
            stream.accept("*")
            name = written(stream.argument())
            macro = _with_parameters(stream)
            if command != r"\providecommand" or name not in self.macros:
                self._define(name, macro)
        elif command in (r"\def", r"\gdef", r"\edef", r"\xdef"):
            self._learn_def(stream, is_plain=command in (r"\def", r"\gdef"))
        elif command == r"\let":
            name = written(stream.argument())
            stream.accept("=")
            if (meaning := stream.argument()) and meaning[0].text not in (r"\relax", r"\undefined"):
                self._define(
                    name,
                    self.macros.get(meaning[0].text) or Macro([meaning[0]._replace(is_final=True)]),
                )
        elif command == r"\DeclareMathOperator":
            stream.accept("*")
            name = written(stream.argument())
            self._define(name, Macro([*_read(r"\operatorname{"), *stream.argument(), *_read("}")]))
        elif (form := command.removeprefix(r"\DeclarePairedDelimiter")) in ("", "X", "XPP"):
            self._learn_delimiter(stream, form)
        elif command in _DOCUMENT_COMMANDS:
            name, kinds, body = (
                written(stream.argument()),
                written(stream.argument()),
                stream.argument(),
            )
            if match := re.fullmatch(r"(?:O\{([^{}]*)\})?([m ]*)", kinds):
                default = None if match[1] is None else _read(match[1])
                self._define(
                    name, Macro(body, match[2].count("m") + (default is not None), default)
                )
        elif command in (r"\newenvironment", r"\renewenvironment"):
            stream.accept("*")
            name = written(stream.argument())
            self.environments[name] = _with_parameters(stream), Macro(stream.argument())
        elif command in _THEOREMS or command == r"\declaretheorem":
            stream.accept("*")
            options, name = written(stream.option() or []), written(stream.argument())
            stream.option()
            named = re.search(r"\b(?:name|title)\s*=\s*\{?(\w+)", options)
            heading = written(stream.argument()) if command in _THEOREMS else named and named[1]
            self.theorems[name] = heading or name
        else:
            return False
        return True

    def _define(self, name: str, macro: Macro) -> None:
        computes = any(_PROGRAMMING.match(token.text) for token in macro.body)
        body = written(macro.body)
        is_contested = self.is_undecided and self._branched.setdefault(name, body) != body
        if not (name in _KEPT or computes or is_contested or _EXPL3.search(body)):
            self.macros[name] = macro
        else:
            self.macros.pop(name, None)  # an earlier meaning is no longer its meaning

    def _learn_def(self, stream: Stream, is_plain: bool) -> None:
        name, parameters = written(stream.argument()), ""
        while stream.peek() not in ("{", "}", ""):
            parameters += stream.take().text.strip()
        body, count = stream.argument(), parameters.count("#")
        if is_plain and parameters == "".join(f"#{k + 1}" for k in range(count)):
            self._define(name, Macro(body, count))
        else:
            self.macros.pop(name, None)

    def _learn_delimiter(self, stream: Stream, form: str) -> None:
        name, count = written(stream.argument()), _count(stream) or 1
        before = stream.argument() if form == "XPP" else []
        left, right = stream.argument(), stream.argument()
        after = stream.argument() if form == "XPP" else []
        inside = stream.argument() if form else _read("#1")
        inside = [t._replace(text=r"\middle") if t.text == r"\delimsize" else t for t in inside]
        body = [*before, *_read(r"\left"), *left, *inside, *_read(r"\right"), *right, *after]
        self._define(name, Macro(body, count, is_delimiter=True))


def _with_parameters(stream: Stream) -> Macro:
    count, default = _count(stream), stream.option()
    return Macro(stream.argument(), count, default)


def _count(stream: Stream) -> int:
    digit = written(stream.option() or [])
    return int(digit) if digit in tuple("123456789") else 0


def _read(text: str) -> list[Token]:
    return list(tokens_of(text, ""))

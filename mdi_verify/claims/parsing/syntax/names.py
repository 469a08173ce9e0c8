"""What each name is: a function, a variable, or several of them written without signs between."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from mdi_verify.claims import terms
from mdi_verify.claims.expressions import ABS, Expression, Quantity
from mdi_verify.claims.parsing.source import Source, Token
from mdi_verify.claims.parsing.syntax.scanning import is_greek
from mdi_verify.claims.parsing.syntax.tokens import STARTS_TERM
from mdi_verify.claims.parsing.syntax.tokens import at as token_at

FUNCTIONS: dict[str, Quantity] = {**terms.ELEMENTARY, "abs": ABS}
NUMBERS: dict[str, Expression] = {
    "pi": terms.pi,
    "e": terms.e,
    **dict.fromkeys(("oo", "inf", "Inf", "infty", "infinity"), terms.oo),
}
_SYNONYMS = {
    **{name.capitalize(): name for name in FUNCTIONS},
    **{name: name for name in FUNCTIONS},
    **{f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan")},
    **{f"{a}{name}h": f"a{name}h" for name in ("sin", "cos", "tan") for a in ("ar", "arc")},
    **{"ln": "log", "Ln": "log", "binom": "binomial", "ceil": "ceiling", "LambertW": "lambertw"},
}
_ALSO_VARIABLES = {"gamma", "Gamma", "Phi"}
_UNSUPPORTED = {
    *("cot", "sec", "csc", "coth", "sech", "sinc", "cbrt", "lg", "sgn", "sign", "mod"),
}
_ORDINARY_WORDS = {"eps", "tol", "err", "var", "std", "len", "dim", "lo", "hi", "low", "mid", "lam"}
_DECORATED = re.compile("([A-Za-z]+?)(?:bar|hat|tilde|star|prime)")
_NOT_VARIABLES = {
    **dict.fromkeys(("Pi", "PI"), "write pi for 3.14159…, or rename this variable."),
    **dict.fromkeys(("INF", "Infinity", "INFINITY"), "write inf for ∞, or rename this variable."),
    **dict.fromkeys(("nan", "NaN"), "this is not a number."),
}
_LOGARITHM_TO_BASE = re.compile(r"log_?([0-9]+)")
_LONGEST_RUN = 24


class Names:
    """Reads names in the light of all the texts: xy is x·y where x and y also stand alone."""

    def __init__(self, texts: Sequence[Sequence[Token]], declared: Collection[str]) -> None:
        self._declared = set(declared)
        self._alone = self._declared | {
            token.value
            for tokens in texts
            for token, following in _with_next(tokens)
            if token.kind == "NAME"
            and following.kind != "OPEN"
            and (token.value not in _SYNONYMS or token.value in _ALSO_VARIABLES)
        }
        self._factors = {"pi", "e"} | {
            name
            for name in self._alone
            if len(_stem(name)) == 1 or is_greek(_stem(name)) or name in ("lam", "eps")
        }
        self._unmultiplied = {
            token.value
            for tokens in texts
            for index, token in enumerate(tokens)
            if not _has_neighbour(tokens, index)
        }

    def resolved(self, source: Source, tokens: Sequence[Token]) -> list[Token]:
        return [
            piece
            for token, following in _with_next(tokens)
            for piece in (self._read(source, token, following) if token.kind == "NAME" else [token])
        ]

    def _read(self, source: Source, token: Token, following: Token) -> list[Token]:
        name, called = token.value, following.kind == "OPEN"

        def fault(problem: str) -> Exception:
            return source.fault(problem, token.start, token.end)

        if name in _ALSO_VARIABLES and name in self._declared and not called:
            return [token]
        if name in _ALSO_VARIABLES:
            is_letter = source.text[token.start] == "γ"
            if not is_letter and called and name in self._alone:
                raise fault(f"`{name}` is both a variable and a function. Rename the variable.")
            if not is_letter and following.kind in ("NAME", "NUMBER"):
                raise fault(f"this is ambiguous. Write {name}(…) or {name}*….")
            if not called or (is_letter and name in self._alone):
                return [token]
            if is_letter:
                raise fault("this is ambiguous. Write Γ(…) for the function, or γ*(…).")
        if name in _SYNONYMS:
            return [replace(token, kind="FUNCTION", value=_SYNONYMS[name])]
        if base := _LOGARITHM_TO_BASE.fullmatch(name):
            if called or "_" in name:
                return [replace(token, kind="FUNCTION", value=f"log_{base[1]}")]
            raise fault(f"this is ambiguous. Write log({base[1]}) or log{base[1]}(…).")
        if name == "e" and self._alone >= set("abcd") and following.kind != "POWER":
            raise fault("after a, b, c and d, `e` is ambiguous. Write exp(1), or rename it.")
        if name in NUMBERS or {name, name.partition("_")[0]} & self._declared:
            return [token]
        if name in _NOT_VARIABLES:
            raise fault(_NOT_VARIABLES[name])
        if name not in _UNSUPPORTED and (pieces := self._split(name, called)):
            return list(_placed(token, pieces))
        if name in _UNSUPPORTED or (called and name not in self._alone):
            raise fault(
                f"`{source.quoted(token.start, token.end)}` is not a known function. For a "
                f"product, write a * before the bracket. The functions are "
                f"{', '.join(sorted(FUNCTIONS))}."
            )
        if doubt := self._doubt(name):
            raise fault(f"`{name}` is ambiguous. Write {doubt}, or name the variable {name[0]}_1.")
        if not _is_letter(_stem(name)) and name not in self._unmultiplied:
            raise fault(
                f"`{name}` is not a known word. For a variable of that name, write a * beside it."
            )
        return [token]

    def _split(self, name: str, called: bool) -> list[str] | None:
        """`name` as a run of known factors and functions, such as x, log, x."""
        stem = _stem(name)
        if len(name) > _LONGEST_RUN or _is_letter(stem):
            return None
        known = sorted({*self._factors, *_SYNONYMS}, key=lambda word: (-len(word), word))
        splits: dict[int, list[str]] = {len(name): []}
        for at in reversed(range(len(name))):
            if name[at:].isdigit() and not called and name[:at].endswith(tuple(_SYNONYMS)):
                splits[at] = [name[at:]]
            for word in known:
                if name.startswith(word, at) and at + len(word) in splits:
                    splits.setdefault(at, [word, *splits[at + len(word)]])
        return splits.get(0)

    def _doubt(self, name: str) -> str | None:
        """Another reading of what would be a new variable, if that reading is likely."""
        stem = _stem(name)
        if name == f"{stem}2" and stem in self._alone and f"{stem}1" not in self._alone:
            return f"{stem}^2"
        for function in "sin", "cos", "tan", "log", "ln", "exp", "sqrt":
            if name.startswith(function) and name[len(function) :] in tuple("abnpxyzθ"):
                return f"{function}({name[-1]})"
        if len(stem) > 4 or _is_letter(stem):
            return None
        pairs = {other for other in self._alone if len(other) == 2 and other.isalpha()}
        letters = (self._factors - {"e"}) | set("".join(pairs - {name} - _ORDINARY_WORDS))
        shared = sum(letter in letters for letter in stem)
        return "*".join(stem) + name[len(stem) :] if 2 * shared >= len(stem) else None


def _is_letter(stem: str) -> bool:
    """Whether it is plainly the name of one variable."""
    if match := _DECORATED.fullmatch(stem):
        stem = match[1]
    return len(stem) == 1 or is_greek(stem) or stem in _ORDINARY_WORDS


def _has_neighbour(tokens: Sequence[Token], index: int) -> bool:
    """Whether a term stands beside this one, with no sign between."""
    after = token_at(tokens, index + 1 + (token_at(tokens, index + 1).kind == "BAR"))
    before = token_at(tokens, index - 1)
    follows = before.kind in ("NUMBER", "NAME", "CLOSE", "BANG") and before.value not in _SYNONYMS
    return follows or after.kind in STARTS_TERM


def _stem(name: str) -> str:
    return re.split(r"[_0-9]", name)[0]


def _with_next(tokens: Sequence[Token]) -> Iterator[tuple[Token, Token]]:
    return zip(tokens, [*tokens[1:], Token("END", "", 0, 0)], strict=True)


def _placed(token: Token, pieces: Sequence[str]) -> Iterator[Token]:
    at = token.start
    for piece in pieces:
        kind = "FUNCTION" if piece in _SYNONYMS else "NUMBER" if piece.isdigit() else "NAME"
        yield Token(kind, _SYNONYMS.get(piece, piece), at, min(at + len(piece), token.end))
        at = min(at + len(piece), token.end - 1)

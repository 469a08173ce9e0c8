"""Where a line is cut into the things that it says, and which of its commas do not cut."""

import re

from mdi_verify.claims.parsing.source import Token
from mdi_verify.claims.parsing.syntax.spans import mentions_index
from mdi_verify.claims.parsing.syntax.summations import USUAL_INDICES
from mdi_verify.claims.parsing.syntax.tokens import (
    at,
    outermost,
    split,
)
from mdi_verify.claims.parsing.syntax.traits import begins_traits


def with_range_last(tokens: list[Token]) -> list[Token]:
    """`for all i, a_i > 0` and `a_i > 0, i=1..n` as `a_i > 0 for …`."""
    *earlier, last = split(tokens, "COMMA")
    before = tokens[: -len(last) - 1]
    if not earlier or not last:
        return tokens
    if tokens[0].kind == "FOR":
        return [*last, *before] if has_no_index([t for t in before if t.kind != "DOTS"]) else tokens
    is_range = at(last, 1).value in ("==", "in") and any(t.kind == "DOTS" for t in last)
    is_range &= all(token.kind != "FOR" for token in tokens) and len(earlier[-1]) > 1
    if is_range and last[0].kind == "NAME" and mentions_index(before, last[0].value, True):
        return [*before, last[0].like("FOR", "for"), *last]
    return tokens


def pieces_of(tokens: list[Token]) -> list[list[Token]]:
    """Cut at the commas that have a declaration or a definition on either side."""
    pieces: list[list[Token]] = []
    kinds: list[str] = []
    loose: list[Token] = []
    start = 0
    for chunk in split(tokens, "COMMA", "AND"):
        separator, start = tokens[start - 1 : start] if start else [], start + len(chunk) + 1
        outer = {chunk[place].kind for place in outermost(chunk)}
        opening = next((i for i in outermost(chunk) if begins_traits(chunk, i)), None)
        kind = "DEFINE" if "DEFINE" in outer else "words" if opening is not None else "comparison"
        if kind == "comparison" and not outer & {"RELATION", "IN"}:
            loose += [*separator, *chunk]
            continue
        added, loose = [*loose, *separator, *chunk], []
        goes_on = kind == "words" and opening == 0 and not names_first(chunk)
        goes_on &= kinds[-1:] == ["words"]
        if kinds and kind == "comparison" and added[0].kind == "AND":
            goes_on = _is_event(pieces[-1])
        if kinds and len(added) == len(chunk) + 1 and _is_about_indices(chunk, pieces[-1]):
            pieces.append(chunk)
            kinds.append("indices")
        elif kinds and (kinds[-1] == kind == "comparison" or goes_on):
            pieces[-1] += added
        elif kinds and kind == "words" and _ends_a_list(pieces[-1], chunk):
            pieces[-1], kinds[-1] = pieces[-1] + added, kind
        else:
            pieces.append(added[bool(pieces) :])
            kinds.append(kind)
    return [*pieces[:-1], pieces[-1] + loose] if pieces else [loose]


def has_no_index(tokens: list[Token]) -> bool:
    return not any(t.kind in ("SUB", "DOTS") or re.search("_[A-Za-z]", t.value) for t in tokens)


def _is_event(piece: list[Token]) -> bool:
    """Whether it defines one, as does `A := X > t`."""
    return len(split(piece, "DEFINE")) > 1 and len(split(piece, "RELATION", "IN")) > 1


def _is_about_indices(chunk: list[Token], earlier: list[Token]) -> bool:
    """As is the end of `Cov(X_i, X_j) <= 0, i != j`."""
    is_simple = all(t.kind in ("NAME", "NUMBER", "RELATION", "SIGN") for t in chunk)
    indices = (t.value for t in chunk if t.value in USUAL_INDICES)
    return (
        is_simple and has_no_index(chunk) and any(mentions_index(earlier, i, True) for i in indices)
    )


def names_first(chunk: list[Token]) -> bool:
    """As in `integer n >= 1`."""
    words = next((i for i, token in enumerate(chunk) if token.kind != "WORD"), len(chunk))
    return (
        words > 0
        and chunk[words - 1].value in ("real", "integer", "natural", "random", "constant")
        and at(chunk, words).kind in ("NAME", "NUMBER")
    )


def _ends_a_list(earlier: list[Token], chunk: list[Token]) -> bool:
    """As in `0 < a, b < 1 real`, which must not be cut."""
    is_open = earlier[0].kind == "NUMBER" and [t.kind for t in earlier[1:3]] == ["RELATION", "NAME"]
    return is_open and at(chunk, 1).value == earlier[1].value

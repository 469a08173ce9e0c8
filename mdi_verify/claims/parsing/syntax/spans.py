"""The range of a sum, from the ways it is written: 1 <= i < n, s < t, i != j, i in [n]."""

import re
from collections.abc import Collection, Sequence

from mdi_verify.claims.parsing.source import Source, Token
from mdi_verify.claims.parsing.syntax.tokens import (
    at,
    bracketed,
    end_of_brackets,
    fault,
    outermost,
    split,
)


def mentions_index(tokens: Sequence[Token], letter: str, as_subscript: bool = False) -> bool:
    scripted = not as_subscript or any(token.kind == "SUB" for token in tokens)
    return any(
        token.kind == "NAME"
        and ((scripted and token.value == letter) or re.search(f"_.?{letter}.?$", token.value))
        for token in tokens
    )


def named_in(span: Sequence[Token]) -> list[str]:
    """The letters that a range may bind. It certainly binds the first."""
    found = []
    for part in split(span, "COMMA"):
        sides = split(part, "RELATION", "IN")
        sides = sides[1:-1] or sides[: 1 if {"==", "in"} & set(_relations(part)) else 2]
        found += [side[0].value for side in sides if [t.kind for t in side] == ["NAME"]]
    return found


def write_ranges(source: Source, tokens: list[Token], index: int, bound: Collection[str]) -> None:
    """Gives the reduction at `index` only ranges of the forms `i` and `i=first..last`."""
    sign, end = tokens[index], end_of_brackets(tokens, index + 1)
    term, *spans = split(tokens[index + 2 : end - 1], "COMMA")
    written: list[list[Token]] = []
    outer: list[Token] = []  # the j of i < j, where nothing else gives it a value
    for span in spans:
        sides, relations = split(span, "RELATION"), _relations(span)
        if relations == ["in"] and at(span, 2).value in "[{" and span[-1].kind == "CLOSE":
            inside = span[3:-1]
            if span[2].value == "{" or len(split(inside, "COMMA")) == 1:  # {1..n} or [n]
                span = [*span[:2], *_one_to(sign) * (span[2].value == "["), *inside]
        if not all(sides) or not (relations == ["!="] or {"<", "<="} >= set(relations) > set()):
            written.append(span)
            continue
        letters = named_in(span)
        is_pair = len(sides) == len(letters) == 2 and mentions_index(term, letters[1], True)
        if is_pair and letters[1] not in bound and not _is_given(tokens, index, end, letters[1]):
            outer = sides[1]
        if relations != ["!="]:
            written += _of_a_chain(sign, sides, relations)
        elif sign.value == "sum" and term:
            term = [sign.like("FUNCTION", "indicator"), *bracketed(span), *bracketed(term)]
            written.append(sides[0])
        else:
            raise fault(source, "only a sum can leave out one index. Write two ranges.", span)
    comma = sign.like("COMMA", ",")
    inside = [*term, *(token for span in written for token in (comma, *span))]
    tokens[index + 2 : end - 1] = [sign, *bracketed(inside), comma, *outer] if outer else inside


def _relations(span: Sequence[Token]) -> list[str]:
    return [span[i].value for i in outermost(span) if span[i].kind in ("RELATION", "IN")]


def _one_to(sign: Token) -> list[Token]:
    return [sign.like("NUMBER", "1"), sign.like("DOTS", "..")]


def _of_a_chain(sign: Token, sides: list[list[Token]], relations: list[str]) -> list[list[Token]]:
    """1 <= i < j <= n as j=1..n and i=1..j-1."""
    one = sign.like("NUMBER", "1")
    if len(sides) == 2:
        sides, relations = [[one], *sides], ["<=", *relations]
    low = [*sides[0], *[sign.like("SIGN", "+"), one] * (relations[0] == "<")]
    if [token.value for token in low] == ["0", "+", "1"]:
        low = [one]
    spans = []
    for letter, relation, high in zip(sides[1:], relations[1:], sides[2:], strict=False):
        high = [*high, *[sign.like("SIGN", "-"), one] * (relation == "<")]
        spans.append([*letter, sign.like("RELATION", "=="), *low, sign.like("DOTS", ".."), *high])
    return spans[::-1]


def _is_given(tokens: list[Token], start: int, end: int, letter: str) -> bool:
    """Whether `letter` has a value around tokens[start:end], or else is the sum's own."""
    outside = [*tokens[:start], *[tokens[start]] * (end - start), *tokens[end:]]
    for index, token in enumerate(tokens):
        if token.kind != "REDUCTION" or start <= index < end:
            continue
        stop = end_of_brackets(tokens, index + 1)
        spans = split(tokens[index + 2 : stop - 1], "COMMA")[1:]
        if any(letter in named_in(span) for span in spans):
            if index < start < stop:
                return True
            outside[index:stop] = [token] * (stop - index)
    return letter in "nmdNT" or mentions_index(outside, letter)

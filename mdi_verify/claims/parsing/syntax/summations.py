"""Which calls bind an index, and sums that are written with a sign in front."""

import itertools
from collections.abc import Collection

from mdi_verify.claims.language.indices import REDUCTIONS
from mdi_verify.claims.parsing.source import Source, Token
from mdi_verify.claims.parsing.syntax.spans import mentions_index, named_in, write_ranges
from mdi_verify.claims.parsing.syntax.tokens import (
    ENDS_TERM,
    MOST_LEVELS,
    STARTS_TERM,
    at,
    end_of_atom,
    end_of_brackets,
    fault,
    first_of,
    outermost,
    split,
    step,
)

USUAL_INDICES = tuple("ijklst")
_ENDS_PRODUCT = ("SIGN", "RELATION", "COMMA", "AND", "OR", "IN", "GIVEN", "REDUCTION")


def with_reductions(
    source: Source, tokens: list[Token], is_general: bool, bound: Collection[str]
) -> list[Token]:
    """Each sum, product, extreme and integral as REDUCTION(term, index=first..last)."""
    tokens = list(tokens)
    signs = [a for a, b in itertools.pairwise(tokens) if (a.kind, b.kind) == ("FUNCTION", "SUB")]
    if len(signs) > MOST_LEVELS:
        raise fault(source, f"there are more than {MOST_LEVELS} such signs.", signs[-1:])
    for index in reversed(range(len(tokens))):
        token, following = tokens[index], at(tokens, index + 1)
        if token.kind != "FUNCTION" or token.value not in (*REDUCTIONS, "limit"):
            continue
        if following.kind == "SUB" and token.value != "limit":
            _bracket_its_term(source, tokens, index)
        elif following.kind != "OPEN" or not _binds(tokens, index, is_general):
            continue
        tokens[index] = token.like("REDUCTION", token.value)
    for index in reversed(range(len(tokens))):
        if tokens[index].kind == "REDUCTION" and tokens[index].value not in ("limit", "integral"):
            write_ranges(source, tokens, index, bound)
    return tokens


def _binds(tokens: list[Token], index: int, is_general: bool) -> bool:
    end = end_of_brackets(tokens, index + 1)
    inside = tokens[index + 2 : end - 1]
    term, *others = split(inside, "COMMA")
    if tokens[index].value not in ("max", "min") or not others:
        return bool(others)
    if any(inside[place].kind in ("DOTS", "RELATION", "IN") for place in outermost(inside)):
        return True
    # max(a_i, i) is over every i, unless i has a value here.
    return is_general and all(
        len(letter) == 1
        and letter[0].value in USUAL_INDICES
        and mentions_index(term, letter[0].value, as_subscript=True)
        and not _is_bound_later(tokens[end:], letter[0].value)
        for letter in others
    )


def _is_bound_later(rest: list[Token], letter: str) -> bool:
    depth = outer = 0
    for index, token in enumerate(rest):
        depth += step(token)
        outer = min(outer, depth)
        is_named = depth == outer and token.kind == "COMMA" and at(rest, index + 1).value == letter
        if is_named and at(rest, index + 2).value in ("==", "in", ")"):
            return True
    return False


def _bracket_its_term(source: Source, tokens: list[Token], index: int) -> None:
    """Σ_(i=1)^n a_i*b_i is sum(a_i*b_i, i=1..n). The term ends with the last factor that has i."""
    sign, start = tokens[index], end_of_brackets(tokens, index + 2)
    span = tokens[index + 3 : start - 1]
    relations = {span[place].value for place in outermost(span) if span[place].kind == "RELATION"}
    if at(tokens, start).kind == "POWER" and relations == {"=="}:
        end = end_of_atom(tokens, start + 1)
        span, start = [*span, sign.like("DOTS", ".."), *tokens[start + 1 : end]], end
    letters = named_in(span)
    if sign.value == "integral" or not letters or at(tokens, start).kind == "POWER":
        raise fault(source, f"write {sign.value}(term, x=a..b).", tokens[index:start])
    letter_name, end = letters[0], start
    while (end := first_of(tokens, _ENDS_PRODUCT, end)) < len(tokens):
        if tokens[end].kind == "REDUCTION":
            goes_on = end == start or not _has_index(tokens, end, letter_name)
        else:
            goes_on = tokens[end].kind == "SIGN" and tokens[end - 1].kind not in ENDS_TERM
        if not goes_on:
            break
        end += 1
    term = tokens[start:end]
    for place in reversed(_starts_of_factors(term)):
        is_past = not any(mentions_index(term[place:], letter) for letter in letters)
        if is_past and mentions_index(term[:place], letter_name):
            term = term[:place]
    if not term:
        raise fault(source, "a term is missing after this sign.", tokens[index:start])
    opener, comma, closer = sign.like("OPEN", "("), sign.like("COMMA"), term[-1].like("CLOSE", ")")
    tokens[index + 1 : start + len(term)] = [opener, *term, comma, *span, closer]


def _starts_of_factors(term: list[Token]) -> list[int]:
    """Of all but the first. After a division, one without a sign is left to be refused."""
    places: list[int] = []
    for place, depth in enumerate(itertools.accumulate(map(step, term[:-1])), start=1):
        is_beside = term[place - 1].kind in ENDS_TERM and term[place].kind in STARTS_TERM
        is_beside &= not places or term[places[-1]].value != "/"
        if not depth and (term[place].kind == "TIMES" or is_beside):
            places.append(place)
    return places


def _has_index(tokens: list[Token], reduction: int, letter: str) -> bool:
    spans = split(tokens[reduction + 2 : end_of_brackets(tokens, reduction + 1) - 1], "COMMA")[1:]
    return any(letter in named_in(span)[:1] for span in spans)

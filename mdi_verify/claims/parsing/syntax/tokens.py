"""Finding one's way in a list of tokens."""

import itertools
from collections.abc import Collection, Sequence

from mdi_verify.claims.parsing.source import Source, Token

MOST_LEVELS = 100
ENDS_TERM = ("NUMBER", "NAME", "CLOSE", "BAR_CLOSE", "BANG")
STARTS_TERM = ("NUMBER", "NAME", "OPEN", "BAR_OPEN", "FUNCTION", "REDUCTION")
NOTHING = Token("END", "", 0, 0)


def at(tokens: Sequence[Token], index: int) -> Token:
    return tokens[index] if 0 <= index < len(tokens) else NOTHING


def step(token: Token) -> int:
    """How a token changes the depth of brackets."""
    return token.kind.endswith("OPEN") - token.kind.endswith("CLOSE")


def outermost(tokens: Sequence[Token]) -> list[int]:
    """The places of the tokens that are not brackets and stand in none."""
    places, depth = [], 0
    for index, token in enumerate(tokens):
        depth += step(token)
        if depth == 0 and not step(token):
            places.append(index)
    return places


def first_of(tokens: Sequence[Token], kinds: Collection[str], start: int = 0) -> int:
    """The place of the first such token outside brackets, or of the end of the enclosing ones."""
    depth = 0
    for index in range(start, len(tokens)):
        depth += step(tokens[index])
        if depth < 0 or (depth == 0 and tokens[index].kind in kinds):
            return index
    return len(tokens)


def split(tokens: Sequence[Token], *kinds: str) -> list[list[Token]]:
    cuts = [-1, *(i for i in outermost(tokens) if tokens[i].kind in kinds), len(tokens)]
    return [list(tokens[start + 1 : end]) for start, end in itertools.pairwise(cuts)]


def end_of_atom(tokens: Sequence[Token], start: int) -> int:
    """The index after the number, name, call or bracketed term that begins at `start`."""
    depth = 0
    for index in range(start, len(tokens)):
        depth += step(tokens[index])
        goes_on = tokens[index].kind in ("FUNCTION", "REDUCTION", "SUB")
        if depth <= 0 and not goes_on and at(tokens, index + 1).kind != "SUB":
            return index + 1
    return len(tokens)


def end_of_brackets(tokens: Sequence[Token], opener: int) -> int:
    return first_of(tokens, (), opener + 1) + 1


def bracketed(tokens: Sequence[Token]) -> list[Token]:
    return [tokens[0].like("OPEN", "("), *tokens, tokens[-1].like("CLOSE", ")")]


def too_deep(source: Source, token: Token) -> Exception:
    return source.fault(f"this is nested more than {MOST_LEVELS} levels deep.", token.start)


def fault(source: Source, problem: str, tokens: Sequence[Token]) -> Exception:
    return source.fault(problem, min(t.start for t in tokens), max(t.end for t in tokens))

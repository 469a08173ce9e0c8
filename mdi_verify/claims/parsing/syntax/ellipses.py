"""X_1, ..., X_n and its kin, rewritten with an index."""

from dataclasses import dataclass

from mdi_verify.claims.parsing.source import Source, Token
from mdi_verify.claims.parsing.syntax.summations import USUAL_INDICES
from mdi_verify.claims.parsing.syntax.tokens import at, bracketed, end_of_brackets, fault, step

_JOINS = ("COMMA", "SIGN", "TIMES", "RELATION")
_WRITE_A_SUM = (
    "these dots are not clear. Write a sum as sum(term, i=1..n), and a family as X_1..X_n."
)


@dataclass(frozen=True)
class Run:
    """A letter, and the tokens of its first and last subscript."""

    letter: Token
    first: list[Token]
    last: list[Token]


def without_dots(source: Source, tokens: list[Token]) -> tuple[list[Token], list[Run]]:
    """X_1..X_n becomes X_(i), and X_1 + ... + X_n a sum. The dots of i=1..n stay."""
    tokens, runs, index = list(tokens), list[Run](), 0
    while index < len(tokens):
        if tokens[index].kind == "DOTS":
            index = _rewrite(source, tokens, index, runs)
        index += 1
    return tokens, runs


def _member_before(tokens: list[Token], end: int) -> tuple[int, str, list[Token]]:
    """Where a subscripted letter that ends before `end` starts, its stem and its subscript."""
    for start in range(end - 1, max(end - 12, -1), -1):
        after, stem, subscript = _member_at(tokens, start)
        if stem and after == end:
            return start, stem, subscript
    return end, "", []


def _member_at(tokens: list[Token], start: int) -> tuple[int, str, list[Token]]:
    token = at(tokens, start)
    stem, _, subscript = token.value.partition("_")
    if token.kind == "NAME" and subscript:
        return start + 1, stem, [token.like("NUMBER" if subscript.isdigit() else "NAME", subscript)]
    if token.kind == "NAME" and [t.kind for t in tokens[start + 1 : start + 3]] == ["SUB", "OPEN"]:
        end = end_of_brackets(tokens, start + 2)
        if start + 4 < end <= len(tokens):
            return end, stem, tokens[start + 3 : end - 1]
    return start, "", []


def _rewrite(source: Source, tokens: list[Token], dots: int, runs: list[Run]) -> int:
    before, after = at(tokens, dots - 1), at(tokens, dots + 1)
    join = before if before.kind in _JOINS else tokens[dots].like("COMMA", ",")
    left, right = dots - (before is join), dots + 1 + (after.value == join.value)
    start, stem, first = _member_before(tokens, left)
    end, other, last = _member_at(tokens, right)
    if stem and not other and at(tokens, right).kind in ("END", "WORD", "TILDE", "IN", "NAME"):
        other, last = stem, [tokens[dots].like("NAME", "oo")]
    is_range = join.kind == "COMMA" and at(tokens, start - 1).value in ("==", "in")
    if not stem or stem != other or (is_range and at(tokens, start - 3).kind == "COMMA"):
        if join.kind != "COMMA":
            raise source.fault(_WRITE_A_SUM, tokens[dots].start, tokens[dots].end)
        while at(tokens, left - 2).kind == "COMMA" and _follows(tokens[left - 3 :], 2):
            left -= 2  # the 2 of 1, 2, ..., n
        tokens[left:right] = [tokens[dots]]
        return left
    while at(tokens, start - 1).value == join.value:  # the X_2 of X_1, X_2, ..., X_n
        earlier, name, subscript = _member_before(tokens, start - 1)
        if name != stem:
            break
        if not _follows([*subscript, *first], 1):
            raise fault(source, _WRITE_A_SUM, tokens[earlier:end])
        start, first = earlier, subscript
    whole = Token("NAME", stem, tokens[start].start, tokens[end - 1].end)
    tokens[start:end] = _with_index(
        source, tokens, (start, end), Run(whole, first, last), join, runs
    )
    return start


def _follows(tokens: list[Token], gap: int) -> bool:
    first, second = at(tokens, 0).value, at(tokens, gap).value
    return first.isdigit() and second.isdigit() and int(second[:9]) == int(first[:9]) + 1


def _with_index(
    source: Source,
    tokens: list[Token],
    span: tuple[int, int],
    run: Run,
    join: Token,
    runs: list[Run],
) -> list[Token]:
    letter, before, after = run.letter, at(tokens, span[0] - 1), at(tokens, span[1])
    names = [token.value for token in tokens if token.kind == "NAME"]

    def member(*subscript: Token) -> list[Token]:
        return [letter, letter.like("SUB"), *bracketed(subscript)]

    def reduced(kind: str) -> list[Token]:
        used = {part for name in names for part in (name, *name.partition("_")[2])}
        own = letter.like("NAME", next((i for i in USUAL_INDICES if i not in used), "iota"))
        ends = letter.like("RELATION", "=="), *run.first, letter.like("DOTS"), *run.last
        inside = [*member(own), letter.like("COMMA"), own, *ends]
        return [letter.like("FUNCTION", kind), *bracketed(inside)] if kind else inside

    is_whole = before.kind not in ("TIMES", "POWER", "NAME", "NUMBER") and before.value != "-"
    is_whole &= after.kind not in ("TIMES", "POWER", "BANG", "NAME", "OPEN", "FUNCTION")
    if join.value == "+" and is_whole:
        return reduced("sum")
    if join.value == "*" and before.value not in ("/", "^") and after.kind != "POWER":
        return reduced("prod")
    in_call = before.kind == "OPEN" and after.kind == "CLOSE"
    if join.kind == "COMMA" and in_call and at(tokens, span[0] - 2).value in ("max", "min"):
        return reduced("")
    if sum(map(step, tokens[: span[0]])) or join.kind not in ("COMMA", "RELATION"):
        advice = " To condition on the past, write `X_1..X_n martingale differences`."
        raise fault(source, _WRITE_A_SUM + advice * (before.kind == "BAR"), [letter])
    runs.append(run)
    scripts = (name.partition("_")[2] for name in names)
    usable = [i for i in USUAL_INDICES if i not in [token.value for token in run.last]]
    own = letter.like("NAME", next((i for i in scripts if i in usable), usable[0]))
    if join.kind == "COMMA":
        return member(own)
    if {before.kind, after.kind} - {"END", "RELATION", "AND", "COMMA"}:
        raise fault(source, _WRITE_A_SUM, [letter])
    also = letter.like("AND", "and")
    return [
        *([*member(*run.first), also] if before.kind == "RELATION" else []),
        *(*member(own), join, *member(own, letter.like("SIGN", "+"), letter.like("NUMBER", "1"))),
        *([also, *member(*run.last)] if after.kind == "RELATION" else []),
    ]

"""What each bar and angle means: an absolute value, a norm, a condition, an inner product."""

from dataclasses import replace

from mdi_verify.claims.parsing.source import Source, Token
from mdi_verify.claims.parsing.syntax.tokens import (
    ENDS_TERM,
    MOST_LEVELS,
    NOTHING,
    STARTS_TERM,
    at,
    end_of_atom,
    end_of_brackets,
    first_of,
    outermost,
    too_deep,
)

_CONDITIONED = ("E", "P", "Var", "Cov")
_DIVERGENCES = ("KL", "chi2")
_BETWEEN_TERMS = ("RELATION", "COMMA", "AND", "OR", "NOT", "IN", "GIVEN", "DOTS", "ARROW")


def with_inner_products(tokens: list[Token], has_arrays: bool) -> list[Token]:
    """<a, b> is inner(a, b), where it cannot be two comparisons."""
    tokens = list(tokens)
    for index in reversed(range(len(tokens))):
        if tokens[index].value != "<":
            continue
        comma = first_of(tokens, ("COMMA", "RELATION"), index + 1)
        end = first_of(tokens, ("COMMA", "RELATION"), comma + 1)
        closer = at(tokens, end)
        if at(tokens, comma).kind != "COMMA" or closer.value not in (">", ">="):
            continue
        if at(tokens, index - 1).kind in (*ENDS_TERM, "BAR") and not (
            has_arrays and closer.value == ">" and at(tokens, end + 1).kind not in STARTS_TERM
        ):
            continue
        equals = [closer.like("RELATION", "==")] * (closer.value == ">=")
        tokens[end : end + 1] = [closer.like("CLOSE", ")"), *equals]
        opener = tokens[index]
        tokens[index : index + 1] = [opener.like("FUNCTION", "inner"), opener.like("OPEN", "(")]
    return tokens


def with_bars_read(source: Source, tokens: list[Token]) -> list[Token]:
    if not any(token.kind == "BAR" for token in tokens):
        return tokens
    return _with_norms(source, _paired(source, _with_conditions(source, tokens)))


def _with_conditions(source: Source, tokens: list[Token]) -> list[Token]:
    """The bar of P(A | B) is the one that leaves the others in pairs."""
    tokens = list(tokens)
    for index in reversed(range(len(tokens))):
        name = tokens[index].value if tokens[index].kind == "FUNCTION" else ""
        if name not in (*_CONDITIONED, *_DIVERGENCES) or at(tokens, index + 1).kind != "OPEN":
            continue
        start = index + 2
        inside = tokens[start : end_of_brackets(tokens, index + 1) - 1]
        bars = [place for place in outermost(inside) if inside[place].kind == "BAR"]
        if name in _DIVERGENCES:
            if len(bars) == 2 and bars[0] + 1 == bars[1]:
                tokens[start + bars[0] : start + bars[1] + 1] = [inside[bars[0]].like("COMMA", ",")]
        elif len(bars) % 2:
            choices = [
                place
                for place in bars[:MOST_LEVELS:2]
                if _pair_up(source, inside[:place]) and _pair_up(source, inside[place + 1 :])
            ]
            if len(choices) != 1:
                raise source.fault(
                    "it is not clear which bar begins the condition. Write abs(…) for the others.",
                    inside[bars[0]].start,
                    inside[bars[-1]].end,
                )
            tokens[start + choices[0]] = inside[choices[0]].like("GIVEN", "|")
    return tokens


def _pair_up(source: Source, tokens: list[Token]) -> bool:
    """Whether `tokens` could be a whole term or event."""
    if at(tokens, len(tokens) - 1).kind not in (*ENDS_TERM, "BAR"):
        return False
    if tokens[0].kind not in (*STARTS_TERM, "BAR", "SIGN", "NOT"):
        return False
    return all(_openings(source, tokens, bars)[0] for bars in _groups(tokens))


def _groups(tokens: list[Token]) -> list[list[int]]:
    """The places of the bars, in groups that no pair can leave."""
    done, unfinished = [], [list[int]()]  # one for each bracket that is still open
    for index, token in enumerate([*tokens, NOTHING]):
        if token.kind == "BAR":
            unfinished[-1].append(index)
        elif token.kind == "OPEN":
            unfinished.append([])
        elif token.kind in ("CLOSE", "END", *_BETWEEN_TERMS):
            done.append(unfinished.pop())
            if token.kind != "CLOSE" or not unfinished:
                unfinished.append([])
    return [bars for bars in (*done, *unfinished) if bars]


def _paired(source: Source, tokens: list[Token]) -> list[Token]:
    """Each bar as an opening or a closing one, if just one choice makes sense."""
    paired = list(tokens)
    for bars in _groups(tokens):
        count, choices = _openings(source, tokens, bars)
        if count != 1:
            problem = "can be paired in two ways" if count else "do not pair up"
            raise source.fault(
                f"these bars {problem}. Write abs(…) or norm(…).",
                tokens[bars[0]].start,
                tokens[bars[-1]].end,
            )
        for number, place in enumerate(bars):
            kind = "BAR_OPEN" if choices >> number & 1 else "BAR_CLOSE"
            paired[place] = replace(tokens[place], kind=kind)
    return paired


def _openings(source: Source, tokens: list[Token], bars: list[int]) -> tuple[int, int]:
    """The number of readings, counted up to two, and the choices of one as bits."""
    states = {(0, False): (1, 0)}  # by depth, and whether the last bar opened
    for number, index in enumerate(bars):
        before, after = at(tokens, index - 1).kind, at(tokens, index + 1).kind
        is_second_half = at(tokens, index - 1) == tokens[index]  # of a ‖
        later: dict[tuple[int, bool], tuple[int, int]] = {}
        for (depth, opened), (count, choices) in states.items():
            ends_term = not opened if before == "BAR" else before in (*ENDS_TERM, "NORM")
            may_close = depth > 0 and ends_term
            may_open = not may_close or after in (*STARTS_TERM, "BAR")
            may_open &= after != "NORM" and (opened or not is_second_half)
            if may_open and depth == MOST_LEVELS and not may_close and len(states) == 1:
                raise too_deep(source, tokens[index])
            for opens in [False] * may_close + [True] * (may_open and depth < MOST_LEVELS):
                state = depth + (1 if opens else -1), opens
                total = min(count + later.get(state, (0, 0))[0], 2)
                later[state] = total, choices | opens << number
        states = later
    return states.get((0, False), (0, 0))


def _closes(tokens: list[Token], opener: int, end: int) -> bool:
    return end_of_brackets(tokens, opener) == end


def _with_norms(source: Source, tokens: list[Token]) -> list[Token]:
    """||x||_p is norm(x, p). Without a subscript, what the bars mean depends on x."""
    tokens = [replace(t, value="|") if t.value == "‖" else t for t in tokens]
    index = 0
    while index < len(tokens):
        opener = tokens[index]
        end = end_of_brackets(tokens, index) if opener.kind == "BAR_OPEN" else 0
        double = (
            0 < end <= len(tokens)
            and at(tokens, index + 1).kind == "BAR_OPEN"
            and _closes(tokens, index + 1, end - 1)
            and not (tokens[index + 2].kind == "BAR_OPEN" and _closes(tokens, index + 2, end - 2))
        )
        mark = at(tokens, end)
        if end and (double or mark.kind == "NORM"):
            inside = tokens[index + 1 + double : end - 1 - double]
            name = "norm" if opener == tokens[index + 1] else "bars"
            if mark.kind == "NORM":
                name, end = mark.value, end + 1
                if name in ("norm", "psi", "Lp"):
                    order = tokens[end : end_of_atom(tokens, end)]
                    inside, end = [*inside, mark.like("COMMA", ","), *order], end + len(order)
            call = opener.like("FUNCTION", name), opener.like("OPEN", "(")
            tokens[index:end] = [*call, *inside, tokens[end - 1].like("CLOSE", ")")]
        index += 1
    return tokens

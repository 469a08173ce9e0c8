"""Makes explicit what people leave out: brackets and multiplication signs.

Where two readings are both likely, it refuses to choose.
"""

import itertools
from collections.abc import Collection, Iterator
from dataclasses import replace

from mdi_verify.claims.parsing.source import Source, Token
from mdi_verify.claims.parsing.syntax.bars import with_bars_read
from mdi_verify.claims.parsing.syntax.summations import with_reductions
from mdi_verify.claims.parsing.syntax.tokens import (
    ENDS_TERM,
    MOST_LEVELS,
    NOTHING,
    STARTS_TERM,
    at,
    bracketed,
    end_of_atom,
    outermost,
    too_deep,
)

_CALLS = ("FUNCTION", "REDUCTION")
_USUAL_EXPONENTS = ("k", "m", "n", "p", "q")


def explicit(
    source: Source,
    tokens: list[Token],
    integers: Collection[str],
    is_general: bool = False,
    bound: Collection[str] = (),
) -> list[Token]:
    """`bound` are the indices that have a value throughout `tokens`."""
    tokens = with_bars_read(source, tokens)
    _check_brackets(source, tokens)
    _check_towers(source, tokens)
    _check_unequal_signs(source, tokens, is_general)
    tokens = with_reductions(source, _with_bracketed_subscripts(tokens), is_general, bound)
    return list(_with_products(source, _with_arguments(source, tokens), integers))


def _with_bracketed_subscripts(tokens: list[Token]) -> list[Token]:
    """(A*x)_i is (A*x)_(i)."""
    return [
        piece
        for before, token in itertools.pairwise([NOTHING, *tokens])
        for piece in (
            bracketed([token])
            if before.kind == "SUB" and token.kind in ("NAME", "NUMBER")
            else [token]
        )
    ]


def _check_brackets(source: Source, tokens: list[Token]) -> None:
    opened: list[int] = []
    for index, token in enumerate(tokens):
        owner = at(tokens, opened[-1] - 1) if opened else NOTHING
        if token.kind in ("OPEN", "BAR_OPEN"):
            opened.append(index)
            if len(opened) > MOST_LEVELS:
                raise too_deep(source, token)
        elif token.kind in ("CLOSE", "BAR_CLOSE"):
            pair = tokens[opened.pop()].value + token.value if opened else ""
            if pair not in ("()", "[]", "{}", "||") and owner.kind != "IN":
                raise source.fault("this bracket has no partner.", token.start)
        elif token.kind == "COMMA" and owner.kind not in ("FUNCTION", "IN", "SUB"):
            before, after = at(tokens, index - 1), at(tokens, index + 1)
            if before.kind == after.kind == "NUMBER" and before.end + 1 == after.start:
                raise source.fault(
                    "a comma between digits is ambiguous. Write a decimal point, as in 0.5, no "
                    "separator of thousands, and a space after the comma of a list.",
                    token.start,
                )
    if opened:
        raise source.fault("this bracket is never closed.", tokens[opened[-1]].start)


def _check_towers(source: Source, tokens: list[Token]) -> None:
    """x^x^x, −−−x and √√√x nest without brackets."""
    levels = 0
    for before, token in itertools.pairwise([NOTHING, *tokens]):
        is_prefix = token.kind in ("SIGN", "FUNCTION") and before.kind not in ENDS_TERM
        if token.kind == "POWER" or is_prefix:
            levels += 1
        elif token.kind not in ("NAME", "NUMBER") or before.kind in ENDS_TERM:
            levels = 0
        if levels > MOST_LEVELS:
            raise too_deep(source, token)


def _check_unequal_signs(source: Source, tokens: list[Token], is_general: bool) -> None:
    has_factorial = any(token.value == "!" for token in tokens)
    for before, token, after in zip(tokens, tokens[1:], tokens[2:], strict=False):
        attached = source.text[token.start : token.end] == "!=" and before.end == token.start
        attached &= before.value not in tuple("XYZW") or not is_general
        if attached and (has_factorial or token.end < after.start or source.role == "the claim"):
            raise source.fault(
                "this is ambiguous. Write `n! = …` for a factorial, or `n != …` for ≠.",
                token.start,
                token.end,
            )


def _with_arguments(source: Source, tokens: list[Token]) -> list[Token]:
    """sin x is sin(x), and sin²x is (sin(x))²."""
    tokens = list(tokens)
    for index in reversed(range(len(tokens))):
        if (function := tokens[index]).kind != "FUNCTION":
            continue
        name, start = source.quoted(function.start, function.end), index + 1
        if at(tokens, start).kind == "POWER":
            start = end_of_atom(tokens, start + 1)
        power, end = tokens[index + 1 : start], end_of_atom(tokens, start)
        if power and not "".join(token.value for token in power).strip("^()").isdigit():
            raise source.fault(
                f"this is ambiguous. Write {name}(x)^p for a power, and asin, acos or atan for "
                "an inverse.",
                function.start,
                power[-1].end,
            )
        argument, following = tokens[start:end], at(tokens, end)
        if at(argument, 0).kind not in STARTS_TERM:
            raise source.fault(
                f"`{name}` is a function. Write {name}(…).", function.start, function.end
            )
        bare = argument[0].kind != "OPEN"
        is_positive_part = (following.kind, following.value) == ("BANG", "+")
        if function.value == "E" and is_positive_part and argument[0].value != "[":
            bare, end = True, end + 1  # E(X − t)₊ is the mean of the positive part
            argument, following = tokens[start:end], at(tokens, end)
        if function.value == "E" and following.kind == "POWER":
            if bare:  # E|X|^p is the mean of the power
                end = end_of_atom(tokens, end + 1)
                argument, following = tokens[start:end], at(tokens, end)
            elif argument[0].value == "(" and _is_compound(argument[1:-1]):
                raise source.fault(
                    "this is ambiguous. Write E[(…)^p] for the mean of the power, or E[…]^p for "
                    "the power of the mean.",
                    function.start,
                    following.end,
                )
        runs_on = following.kind in ("NUMBER", "NAME", "OPEN", "BAR_OPEN") or (
            following.value == "/" and name != "√" and not _is_scaled_mean(tokens, index, end)
        )
        if (bare and runs_on) or (following.kind in ("POWER", "BANG") and (bare or name == "√")):
            raise source.fault(
                f"it is ambiguous where the argument of {name} ends. Write {function.value}(…).",
                function.start,
                following.end,
            )
        if bare and function.value == "E" and (following.value == "*" or following.kind in _CALLS):
            runs_on = following.value not in ("E", "P") and at(tokens, end + 1).value != "E"
        if bare and runs_on:
            raise source.fault("it is ambiguous where the mean ends. Write E[…].", function.start)
        if bare:
            argument = bracketed(argument)
        if power:
            opener = replace(function, kind="OPEN", value="(")
            power = [
                replace(token, start=argument[-1].start, end=argument[-1].end) for token in power
            ]
            closer = replace(power[-1], kind="CLOSE", value=")")
            tokens[index:end] = [opener, function, *argument, *power, closer]
        else:
            tokens[index:end] = [function, *argument]
    return tokens


def _is_scaled_mean(tokens: list[Token], mean: int, slash: int) -> bool:
    """E|X|/t has one value wherever the mean ends, unlike E|X|/Y."""
    divisor = tokens[slash + 1 : end_of_atom(tokens, slash + 1)]
    is_fixed = at(divisor, 0).value == "E" or not any(t.value[:1].isupper() for t in divisor)
    return tokens[mean].value == "E" and is_fixed


def _is_compound(tokens: list[Token]) -> bool:
    kinds = {tokens[index].kind for index in outermost(tokens)}
    return bool(kinds & {"SIGN", "REDUCTION"}) and "GIVEN" not in kinds


def _with_products(
    source: Source, tokens: list[Token], integers: Collection[str]
) -> Iterator[Token]:
    yield tokens[0]
    for index, (before, token) in enumerate(itertools.pairwise(tokens)):
        if before.kind in ENDS_TERM and token.kind in STARTS_TERM:
            # `n 2^n` is a product, but `x 2` has more likely lost a sign.
            is_base = before.kind != "NUMBER" and at(tokens, index + 2).kind == "POWER"
            if token.kind == "NUMBER" and not is_base:
                raise source.fault(
                    "a sign is missing before this number. Write *, ^ or +.", token.start, token.end
                )
            if before.end >= token.start and _may_continue_exponent(tokens, index, integers):
                raise source.fault(
                    "it is ambiguous where the exponent ends. Put it in brackets, as in e^(2x), "
                    "or write a *.",
                    before.start,
                    token.end,
                )
            yield Token("BESIDE", "*", token.start, token.start)
        elif (before.value, token.value) == ("1", "/") and _is_exponent(tokens, index):
            raise source.fault(
                "this is ambiguous. Put the exponent in brackets, as in x^(1/2).",
                before.start,
                token.end,
            )
        yield token


def _is_exponent(tokens: list[Token], index: int) -> bool:
    while at(tokens, index - 1).kind == "SIGN":
        index -= 1
    return at(tokens, index - 1).kind == "POWER"


def _may_continue_exponent(tokens: list[Token], index: int, integers: Collection[str]) -> bool:
    """Whether what follows tokens[index] may belong to it, as in e^2x but not in a^2b."""
    exponent, following = tokens[index], tokens[index + 1]
    signed = at(tokens, index - 1).kind == "SIGN"
    if at(tokens, index - 1 - signed).kind != "POWER" or exponent.kind not in ("NUMBER", "NAME"):
        return False
    base = at(tokens, index - 2 - signed)
    return (
        signed
        or (exponent.kind == "NAME" and exponent.value != "T" and following.kind != "FUNCTION")
        or (exponent.kind == "NUMBER" and (base.kind == "NUMBER" or base.value == "e"))
        or following.value in (*_USUAL_EXPONENTS, *integers)
    )

"""E, P, tr, sum and their kin are operators where they are applied, and variables elsewhere."""

import re
from collections.abc import Collection, Iterator, Sequence

from mdi_verify.claims.language.operators import SIGNATURES
from mdi_verify.claims.parsing.source import Source, Token
from mdi_verify.claims.parsing.syntax.tokens import (
    STARTS_TERM,
    at,
    bracketed,
    end_of_brackets,
    fault,
    first_of,
    outermost,
)
from mdi_verify.claims.parsing.syntax.traits import Fragment

_INTERNAL = ("E_given", "E_on", "P_on", "matmul", "matrix_power", "identity")
OPERATORS = {
    **{name: name for name in SIGNATURES if name not in _INTERNAL},
    **{name: name for name in ("sum", "prod", "integral", "limit", "psi1", "psi2", "std")},
    **{"logdet": "logdet", "sigma_max": "opnorm", "s_max": "opnorm"},
    **{"Pr": "P", "Prob": "P", "var": "Var", "cov": "Cov", "corr": "Corr", "sd": "std"},
    **{"Median": "median", "Med": "median", "med": "median", "psi_1": "psi1", "psi_2": "psi2"},
    **{"Sum": "sum", "Prod": "prod", "product": "prod", "int": "integral", "lim": "limit"},
    **{"Tr": "tr", "trace": "tr", "Det": "det", "dot": "inner", "kl": "KL", "D_KL": "KL"},
    **{"d_TV": "TV", "lam_max": "lambda_max", "lam_min": "lambda_min", "sup": "max"},
}
AVERAGES = {"psi1", "psi2", "std", *(name for name, s in SIGNATURES.items() if s.averages)}
RANDOM_BY_DEFAULT = re.compile(r"[XYZW](?:prime)?(?:[0-9]+|_.+)?")
_SIGNS = {"Σ": "sum", "Π": "prod"}
_RANDOM_FACTORS = re.compile(r"[a-z]?[XYZW]+(?:prime)?(?:[0-9]+|_.+)?")
_WITHOUT_BRACKETS = ("tr", "det", "logdet", "Var")


def mark_operators(
    fragments: Sequence[Fragment], defined: Collection[str], declared: Collection[str], chance: bool
) -> None:
    """`defined` are the user's own functions, which come before ours, and `declared` are the
    names that some line explains. `chance` says that the claim is not about numbers alone."""
    chance = "E" not in declared and (chance or any(_has_chance(f.tokens) for f in fragments))
    for fragment in fragments if chance else ():
        fragment.tokens = [piece for t in fragment.tokens for piece in _with_e_apart(t, declared)]
    uses = [
        (fragment, index, token)
        for fragment in fragments
        for index, token in enumerate(fragment.tokens)
        if token.kind == "NAME"
    ]
    variables = {t.value for f, i, t in uses if not _is_applied(f.tokens, i, chance)}
    for fragment, index, token in uses:
        name, called = token.value, at(fragment.tokens, index + 1).kind == "OPEN"
        if name in defined and called:
            fragment.tokens[index] = token.like("FUNCTION", f":{name}")
        elif name in OPERATORS and name not in variables:
            fragment.tokens[index] = token.like("FUNCTION", OPERATORS[name])
        elif name in OPERATORS and called and _looks_applied(fragment.tokens, index):
            raise fault(
                fragment.source,
                f"`{name}` is both a variable and an operator. Rename the variable.",
                [token],
            )
    for fragment in fragments:
        fragment.tokens = list(_with_signs(fragment.source, fragment.tokens))


def _has_chance(tokens: list[Token]) -> bool:
    """Whether a mean or a probability is plainly taken, or an E stands before an X."""
    for index, token in enumerate(tokens):
        if OPERATORS.get(token.value) not in AVERAGES:
            continue
        start = index + 1
        if at(tokens, start).kind == "OPEN" or (token.value == "E" and _precedes(tokens, index)):
            reach = tokens[start : first_of(tokens, ("RELATION",), start)]
            if any(_RANDOM_FACTORS.fullmatch(other.value) for other in reach):
                return True
    return False


def _with_e_apart(token: Token, declared: Collection[str]) -> list[Token]:
    """EX is E X."""
    name = token.value[1:]
    is_random = RANDOM_BY_DEFAULT.fullmatch(name) or name.partition("_")[0] in declared
    if token.kind != "NAME" or token.value[0] != "E" or token.value in declared or not is_random:
        return [token]
    middle = token.start + 1
    return [Token("NAME", "E", token.start, middle), Token("NAME", name, middle, token.end)]


def _precedes(tokens: list[Token], index: int) -> bool:
    """Whether a term follows, with no sign between."""
    start = index + 1
    while at(tokens, start).kind == "BAR":
        start += 1
    return at(tokens, start).kind in STARTS_TERM


def _is_applied(tokens: list[Token], index: int, chance: bool) -> bool:
    name, following = OPERATORS.get(tokens[index].value), at(tokens, index + 1)
    if following.kind == "OPEN" or (following.kind == "SUB" and name in ("sum", "prod")):
        return True
    if name == "E":
        return chance and _precedes(tokens, index)
    if name not in _WITHOUT_BRACKETS or following.kind != "NAME":
        return False
    return following.value[0].isupper() or at(tokens, index + 2).kind == "OPEN"  # tr exp(A)


def _looks_applied(tokens: list[Token], index: int) -> bool:
    """Whether reading name(…) as a product would be far-fetched."""
    inside = tokens[index + 2 : end_of_brackets(tokens, index + 1)]
    return len(tokens[index].value) > 3 or any(
        token.kind in ("RELATION", "COMMA") or RANDOM_BY_DEFAULT.fullmatch(token.value)
        for token in inside
    )


def _with_signs(source: Source, tokens: list[Token]) -> Iterator[Token]:
    """The signs of sums and indicators, which look like names and numbers."""
    skipped = -1
    for index, token in enumerate(tokens):
        following = at(tokens, index + 1)
        stem, _, subscript = token.value.partition("_")
        scripted = following.kind == "SUB" or (
            subscript and following.kind in (*STARTS_TERM, "BAR")
        )
        sign = _SIGNS.get(source.text[token.start]) if token.kind == "NAME" else None
        opener = index + 1 + (following.kind == "SUB")
        if index == skipped:
            continue
        if token.value in ("1", "I") and at(tokens, opener).kind == "OPEN":
            inside = tokens[opener + 1 : end_of_brackets(tokens, opener) - 1]
            kinds = {inside[place].kind for place in outermost(inside)}
            if kinds & {"RELATION", "IN"} or (token.value, tokens[opener].value) == ("1", "{"):
                token, skipped = token.like("FUNCTION", "indicator"), opener - 1
        elif token.value == "1" and following.kind == "SUB":
            token, skipped = token.like("FUNCTION", "indicator"), index + 1
        elif token.kind == "NAME" and scripted and (sign or stem in ("sum", "prod", "max", "min")):
            yield token.like("FUNCTION", sign or stem)
            if subscript:
                yield from (token.like("SUB"), *bracketed([token.like("NAME", subscript)]))
            continue
        elif sign and following.kind == "OPEN" and _has_comma(tokens, index + 1):
            token = token.like("FUNCTION", sign)
        elif sign and following.kind == "NAME" and "_" in following.value:
            raise fault(source, f"give the index, as in {sign}(a_i, i=1..n).", [token])
        yield token


def _has_comma(tokens: list[Token], opener: int) -> bool:
    inside = tokens[opener + 1 : end_of_brackets(tokens, opener) - 1]
    return any(inside[place].kind == "COMMA" for place in outermost(inside))

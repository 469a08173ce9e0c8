"""What a declaration says of its subjects: `iid Normal(0,1)`, `psd n x n`, `in R^d`."""

import re
from dataclasses import dataclass, field
from typing import Any, Self

from mdi_verify.claims.language.assumptions import LAWS
from mdi_verify.claims.parsing.source import Source, Token
from mdi_verify.claims.parsing.syntax.scanning import USE_GIVEN
from mdi_verify.claims.parsing.syntax.tokens import (
    ENDS_TERM,
    at,
    end_of_atom,
    end_of_brackets,
    fault,
    first_of,
    split,
)
from mdi_verify.claims.parsing.syntax.words import FILLERS, LAW_NAMES

_ENDS_ARGUMENT = ("WORD", "PROSE", "AND", "COMMA", "TILDE", "IN")
_SETS = {"R": "real", "Z": "integer", "N": "natural"}
_ARTICLES = ("a", "an", "is", "are", "be", "has", "have")


@dataclass(eq=False)
class Fragment:
    """A term or a list of comparisons, as tokens and later as the grammar's tree."""

    source: Source
    tokens: list[Token]
    tree: Any = None

    @classmethod
    def of(cls, source: Source, tokens: list[Token], near: Token) -> Self:
        if not tokens:
            raise source.fault("a term is missing here.", near.start, near.end)
        for token in tokens:
            if token.kind in ("PROSE", "FOR"):
                raise fault(source, USE_GIVEN, [token])
            if token.kind in ("WORD", "SET", "TILDE"):
                raise fault(source, "say this in a condition of its own, with --given.", [token])
        return cls(source, tokens)

    def fault(self, problem: str) -> Exception:
        return fault(self.source, problem, self.tokens)


@dataclass(eq=False)
class Trait:
    """`word` is one of the words, "shape", "interval" or the name of a law."""

    word: str
    token: Token
    arguments: list[Fragment] = field(default_factory=list)
    keys: list[str] = field(default_factory=list)  # of a law's arguments; an interval's brackets


def begins_traits(tokens: list[Token], index: int) -> bool:
    token, before, after = tokens[index], at(tokens, index - 1), at(tokens, index + 1)
    if token.kind in ("WORD", "TILDE"):
        return True
    if token.kind == "IN":
        has_dots = any(other.kind == "DOTS" for other in tokens[index:])
        is_box = after.kind == "OPEN" and at(tokens, end_of_atom(tokens, index + 1)).kind == "POWER"
        return has_dots or is_box or after.kind == "SET" or after.value in _SETS
    if before.kind not in (*ENDS_TERM, "BAR") or before.end == token.start:
        return False
    if token.value in (*_ARTICLES, "with"):
        later = tokens[index + 1 : index + 6]
        return any(other.kind == "WORD" or other.value in LAWS for other in later)
    if token.value.lower() in LAW_NAMES and after.value == "on":  # `U uniform on [0, 1]`
        return True
    if token.value in LAWS:  # `X Normal(0, 1)`, but not the function in `x Gamma(x) > 0`
        return len(split(tokens, "RELATION")) == 1
    ending = at(tokens, index + 3).kind  # after the size in `A n x n psd`
    is_size = (after.value, ending) in (("x", "WORD"), ("*", "WORD"), ("x", "END"))
    return is_size and before.kind == "NAME" and len(split(tokens, "RELATION")) == 1


def traits_of(source: Source, tokens: list[Token]) -> tuple[list[Trait], list[list[Token]]]:
    """The traits, and the comparisons that lack a subject: the `>= 1` of `integer >= 1`."""
    traits: list[Trait] = []
    comparisons = []
    index = 0
    while index < len(tokens):
        token, end = tokens[index], index + 1
        stop = first_of(tokens, _ENDS_ARGUMENT, end)
        if token.kind == "WORD":
            trait, end = _worded(source, tokens, index)
            traits.append(trait)
        elif token.kind == "RELATION":
            comparisons.append(tokens[index : (end := stop)])
        elif token.kind == "IN":
            end = _membership(source, tokens, index, traits, comparisons)
        elif len(sizes := _sizes(source, tokens[index:stop])) == 2:
            traits.append(Trait("shape", token, sizes))
            end = stop
        elif token.value.lower() in LAW_NAMES or token.value in ("chi", "chi_2"):
            trait, end = _law(source, tokens, index)
            traits.append(trait)
        elif token.value not in FILLERS:
            typed = source.quoted(token.start, token.end)
            problem = f"`{typed}` is not understood in a declaration. See docs/language.md."
            if token.kind in ("NAME", "NUMBER") and "sub_gaussian" in (t.value for t in tokens):
                problem += " A parameter is written `sub-Gaussian with variance proxy sigma^2`."
            elif at(tokens, end).kind == "OPEN" or at(tokens, index - 1).value in ("~", "iid"):
                problem = f"`{typed}` is not a known law. The laws are {', '.join(LAWS)}."
            if [other.kind for other in tokens if other.kind in ("WORD", "TILDE")] == ["TILDE"]:
                problem += " For a bound up to a constant, write ≲."
            raise fault(source, problem, [token])
        index = end
    if not traits:
        raise fault(source, "a law is missing, as in X ~ Normal(0, 1).", tokens)
    return traits, comparisons


def _worded(source: Source, tokens: list[Token], index: int) -> tuple[Trait, int]:
    token, start = tokens[index], index + 1
    if token.value == "bare_constant":
        raise fault(
            source,
            "this is ambiguous. Write `C an absolute constant` if some C must serve, or `C real` "
            "if every C must.",
            [token],
        )
    if token.value in ("independent_of", "copy_of", "depending_on"):
        end = first_of(tokens, ("WORD", "PROSE"), start)
        listed = [part for part in split(tokens[start:end], "COMMA", "AND") if part] or [[]]
        return Trait(token.value, token, [Fragment.of(source, t, token) for t in listed]), end
    if token.value not in ("length", "mean", "variance", "variance_proxy"):
        return Trait(token.value, token), start
    end = first_of(tokens, _ENDS_ARGUMENT, start)
    if token.value == "length":
        return Trait("shape", token, _sizes(source, tokens[start:end], token)), end
    return Trait(token.value, token, [Fragment.of(source, tokens[start:end], token)]), end


def _sizes(source: Source, tokens: list[Token], near: Token | None = None) -> list[Fragment]:
    """`m x n` as m and n. It gives none for other text, unless `near` says that a size is due."""
    if near and at(tokens, 0).kind == "OPEN" and end_of_brackets(tokens, 0) == len(tokens):
        tokens = tokens[1:-1]
    if not tokens and not near:
        return []
    start, end = at(tokens, 0).start, at(tokens, len(tokens) - 1).end
    if match := re.fullmatch(
        r"([a-wA-Z]|[0-9]+)(?:x|-by-)([a-wA-Z]|[0-9]+)", source.text[start:end]
    ):
        kinds = ["NUMBER" if size.isdigit() else "NAME" for size in match.groups()]
        parts = [
            [Token(k, size, start, end)] for k, size in zip(kinds, match.groups(), strict=True)
        ]
    else:
        crosses = [
            t.like("CROSS") if source.text[t.start : t.end] in ("x", "×", "by") else t
            for t in tokens
        ]
        parts = split(crosses, "CROSS")
    if not near and (len(parts) != 2 or not all(parts) or parts[0][0].value in _ARTICLES):
        return []
    return [Fragment.of(source, part, near or tokens[0]) for part in parts]


def _membership(
    source: Source,
    tokens: list[Token],
    index: int,
    traits: list[Trait],
    comparisons: list[list[Token]],
) -> int:
    sign, space = tokens[index], at(tokens, index + 1)
    end = end_of_brackets(tokens, index + 1) if space.kind == "OPEN" else index + 2
    if space.value not in ("{", "(", "[") and space.value not in _SETS:
        end = first_of(tokens, _ENDS_ARGUMENT, index + 1)
    if space.value == "R" and (at(tokens, end).kind, at(tokens, end).value) == ("BANG", "+"):
        traits.append(Trait("nonnegative", space))
        end += 1
    inside = tokens[index + 2 : end - 1] if space.kind == "OPEN" else tokens[index + 1 : end]
    if len(ends := split(inside, "DOTS")) == 2 and all(ends):
        traits.append(Trait("integer", sign, [Fragment.of(source, each, sign) for each in ends]))
        relations = sign.like("RELATION", ">="), sign.like("RELATION", "<=")
        comparisons += [[relation, *last] for relation, last in zip(relations, ends, strict=True)]
        return end
    if space.kind == "OPEN":
        comparisons.append(tokens[index:end])
    elif space.value not in _SETS:
        raise fault(source, "expected a set such as R^n, [0, 1] or {1..n}.", [sign])
    elif space.value != "R" or at(tokens, end).kind != "POWER":
        traits.append(Trait(_SETS[space.value], space))
    if at(tokens, end).kind == "POWER":
        start, end = end + 1, end_of_brackets(tokens, end + 1)
        end = end if at(tokens, start).kind == "OPEN" else start + 1
        traits.append(Trait("shape", sign, _sizes(source, tokens[start:end], sign)))
    return end


def _law(source: Source, tokens: list[Token], index: int) -> tuple[Trait, int]:
    token, end = tokens[index], index + 1
    trait = Trait(LAW_NAMES.get(token.value.lower(), "ChiSquare"), token)
    if token.value == "chi":  # χ²(k) and chi^2_k
        end = end + 4 if at(tokens, end + 1).kind == "OPEN" else end + 2
        if "".join(t.value for t in tokens[index + 1 : end]) not in ("^2", "^(2)"):
            raise fault(source, "this law is written ChiSquare(k).", [token])
        if at(tokens, end).kind == "SUB" and at(tokens, end := end + 1).kind != "OPEN":
            trait.arguments, trait.keys = [Fragment.of(source, tokens[end : end + 1], token)], [""]
            return trait, end + 1
    end += at(tokens, end).value == "on"
    if at(tokens, end).value not in ("(", "["):
        return trait, end
    start, end = end + 1, end_of_brackets(tokens, end)
    if end > len(tokens):
        raise fault(source, "this bracket is never closed.", [tokens[start - 1]])
    for argument in split(tokens[start : end - 1], "COMMA") if end - 1 > start else []:
        is_named = at(argument, 1).value == "==" and argument[0].kind == "NAME"
        trait.keys.append(argument[0].value if is_named else "")
        trait.arguments.append(Fragment.of(source, argument[2 * is_named :], token))
    trait.token = Token("NAME", token.value, token.start, tokens[end - 1].end)
    return trait, end

"""What sort of thing each letter is, gathered from all the hypotheses before any is respelled."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from mdi_verify.claims.latex.formulas import spellings as sp
from mdi_verify.claims.latex.formulas.symbols import Symbols
from mdi_verify.claims.latex.formulas.tree import Node, Row, flat, signs, split, stems, walk
from mdi_verify.claims.latex.prose import forms
from mdi_verify.claims.latex.prose.facts import Fact
from mdi_verify.claims.latex.prose.phrases import RANDOM
from mdi_verify.claims.latex.prose.sentences import Piece

_MATRIX = {"matrix", "psd", "positive definite", "square", "invertible", "size"}
VECTOR = {"vector", "random vector", "simplex", "unit", "in ball"}
_SETS = {
    r"\\R": "real",
    r"\\R[_^]\{\+\}|\\R_\{>=0\}": "non-negative",
    r"\\R_\{(\+\+|>0)\}|\\R_\{\+\}\^\{\*\}": "positive",
    r"\\Z": "integer",
    r"\\N([_^]\{([*+]|>0|>=1)\})?|\\Z[_^]\{(\+|>0|>=1)\}": "natural",
    r"\\N_\{0\}|\\Z_\{>=0\}": "whole",
}
_TYPED = {
    "function": r"\(.*\)\s*:=",
    "matrix": r"(?:in|∈)\s*[Rℝ]\^\(.*[x×]|.*\b(?:psd|definite|matri|\w\s*[x×]\s*\w\b)",
    "vector": r"(?:in|∈)\s*[Rℝ]\^|.*\b(?:vectors?|I_\w)\b",
    "random": r"~|.*\b(?:random|independent|i\.?i\.?d|sub-|martingale)",
    "number": "",
}


def unfolded(fact: Fact) -> Iterator[Fact]:
    """A formula such as `x ∈ ℝ^n` or `X ~ N(0, 1)` as the traits that words would have given."""
    if fact.trait == "iid entries":
        law = "law" if fact.pieces else "standard normal" if "standard" in fact.words else "signs"
        yield from (fact, replace(fact, trait=law))
        return
    if fact.trait == "copy of":
        yield replace(
            fact,
            trait="iid" if fact.partners or fact.names[1:] else "copy of",
            names=[*fact.partners, *fact.names],
        )
        return
    is_paired = len(fact.names) == len(fact.pieces) == 2  # "with means μ and ν"
    if is_paired and fact.trait in ("mean", "variance", "variance proxy"):
        for name, piece in zip(fact.names, fact.pieces, strict=True):
            yield replace(fact, names=[name], pieces=[piece])
        return
    row = fact.pieces[0].row if fact.trait in ("", "within") else []
    if fact.trait == "within":
        row = [Node(r"\in", fact.at), *row]
    relations, sides = signs(row, sp.STATING), split(row, *sp.STATING)
    if [r"\dots"] in ([node.text for node in side] for side in sides):
        yield from _ordered(fact, relations, sides)
        return
    if relations in (["=", ">"], [":=", ">"]) and (named := forms.names_in(sides[0])):
        cut = len(sides[0]) + 1  # m = min q_i > 0 is a definition and a condition
        piece = fact.pieces[0]
        yield replace(fact, names=named, pieces=[replace(piece, row=row[: cut + len(sides[1])])])
        yield replace(fact, names=[], pieces=[replace(piece, row=row[cut:])])
        return
    if relations == ["=", r"\in"] and fact.names:
        relations, sides = relations[1:], sides[::2]
    if relations not in ([r"\in"], [r"\sim"], [r"\iid"]) or not fact.names or not sides[1]:
        yield fact
        return

    def trait(name: str, *rows: Row) -> Fact:
        return replace(fact, trait=name, pieces=[Piece("", fact.at, fact.at, r) for r in rows])

    whole, *others = sides[1]
    if relations != [r"\in"]:
        yield trait("law", sides[1])
        yield from [trait("iid")] * (relations == [r"\iid"])
    elif kind := next((k for p, k in _SETS.items() if re.fullmatch(p, flat(sides[1]))), ""):
        yield trait(kind)
    elif whole.sup and not others and (whole.closer or whole.text == r"\R"):
        is_matrix = signs(whole.sup, [r"\times"])
        yield from (
            [trait("size", whole.sup)]
            if is_matrix
            else [trait("vector"), trait("length", whole.sup)]
        )
        entry = [replace(whole, sup=[])]
        yield from unfolded(
            replace(trait("", [*sides[0], Node(r"\in", fact.at), *entry]), trait="")
        )
    elif whole.stem == "L" and not others and bool(whole.sub) != bool(whole.sup):
        yield from (trait("random"), trait("in Lp", whole.sub or whole.sup))
    elif whole.text == r"\Delta" and whole.sub and not whole.sup and not others:
        yield from (trait("simplex"), trait("length", whole.sub))
    else:
        yield trait("within", sides[1])


def _ordered(fact: Fact, relations: list[str], sides: list[list[Node]]) -> list[Fact]:
    """a_1 ≥ … ≥ a_n ≥ 0 is an order and a sign."""
    listed = [n for side in sides if flat(side) != "0" for n in (Node(",", fact.at), *side)]
    names, zero = forms.names_in(listed[1:]), [flat(sides[0]), flat(sides[-1])]
    if len(names) != 1 or set(relations) not in ({"<="}, {">="}):
        return [fact]
    is_falling = relations[0] == ">="
    if zero[not is_falling] == "0":
        return [fact]
    traits = ["non-increasing" if is_falling else "non-decreasing"]
    traits += ["non-negative"] * (zero[is_falling] == "0")
    return [replace(fact, trait=trait, names=names, pieces=[]) for trait in traits]


def with_owners(facts: Sequence[Fact], conclusions: Sequence[Row]) -> list[Fact]:
    """Gives the traits of "for real n × n matrices, …" to the letters that nothing else names."""
    named = set[str]().union(*(fact.mentions for fact in facts))
    traits = {fact.trait for fact in facts if not fact.names}
    if traits & RANDOM:  # "a centred variable with |X| ≤ 1"
        named -= set("XYZW") - {name.stem for f in facts if f.trait in RANDOM for name in f.names}
    letters = [
        n for row in conclusions for n in _operands(row) if n.stem not in {*named, "e", "pi", "I"}
    ]
    if traits & (_MATRIX | RANDOM):
        letters = [node for node in letters if node.stem[0].isupper() and node.stem not in "EP"]
    owners = list(
        dict.fromkeys(name for node in letters for name in forms.names_in([replace(node, sup=[])]))
    )
    return [
        replace(f, names=owners)
        if f.trait not in ("", "nothing", "ordered", "role") and not f.names
        else f
        for f in facts
    ]


def _operands(row: Row) -> Iterator[Node]:
    """The letters of the row that are not in a subscript or the end of a range."""
    indices = set[str]().union(*(stems(node.sub) for node in walk(row)))
    yield from (node for node in walk(row) if node.stem and node.stem not in indices)


def learn(symbols: Symbols, facts: Sequence[Fact]) -> None:
    traits = traits_by_stem(facts)
    for fact in facts:
        row = fact.pieces[0].row if fact.pieces else []
        if signs(row, "⪯⪰≺≻"):
            symbols.kinds |= {stem: "matrix" for stem in stems(row) - {"I"} if stem[0].isupper()}
        for name in fact.names:
            own, stem = traits[name.stem], name.stem
            if own & RANDOM:
                symbols.random.add(stem)
            if "event" in own:
                symbols.events.add(stem)
            is_symmetric = "symmetric" in own and not symbols.is_random(stem)
            if own & _MATRIX or is_symmetric or (name.entries and not name.is_vector):
                symbols.kinds[stem] = "matrix"
            elif own & VECTOR or name.is_vector or (fact.trait == "law" and is_multivariate(row)):
                symbols.kinds[stem] = "vector"
            else:
                symbols.kinds.setdefault(stem, "number")
            if name.entries:
                symbols.renamed[f"{name.entries}_"] = stem
        symbols.random |= {name.stem for name in fact.partners}
        for piece in fact.pieces:
            symbols.note(piece.row)


def is_multivariate(row: Row) -> bool:
    law, parameters = forms.law_in(row) or ("", [])
    return law == "Multinomial" or (
        law == "Normal" and bool({"I", "Sigma"} & stems(parameters[-1]))
    )


def traits_by_stem(facts: Sequence[Fact]) -> dict[str, set[str]]:
    found: dict[str, set[str]] = {}
    for fact in facts:
        for name in fact.names:
            found.setdefault(name.stem, set()).add(fact.trait)
    return found


def learn_typed(symbols: Symbols, line: str) -> set[str]:
    """Learn from a condition that is typed, not LaTeX, and give the names in it."""
    lead = re.match(r"\s*((?:[A-Za-z]+(?:_\w+)?(?:\s*(?:,|\.\.+)\s*)*)+)\s*", line)
    if lead:
        kind = next(k for k, pattern in _TYPED.items() if re.match(pattern, line[lead.end() :]))
        is_random = re.match(_TYPED["random"], line[lead.end() :])
        for stem in re.findall(r"(?<!\w)[A-Za-z]+", lead[1]):
            symbols.random |= {stem} if is_random else set()
            if kind not in ("number", "random"):
                symbols.kinds[stem] = kind
            elif not line[lead.end() :].startswith(("(", "[")):
                symbols.kinds.setdefault(stem, "number")
    return set(re.findall(r"[A-Za-z]+", line))

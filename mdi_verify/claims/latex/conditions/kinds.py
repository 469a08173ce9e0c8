"""What sort of thing each letter is, gathered from all the hypotheses before any is respelled."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from mdi_verify.claims.latex.formulas.symbols import Symbols
from mdi_verify.claims.latex.formulas.tree import Node, Row, signs, stems, walk
from mdi_verify.claims.latex.places import NotRead
from mdi_verify.claims.latex.prose import forms
from mdi_verify.claims.latex.prose.facts import Fact
from mdi_verify.claims.latex.prose.phrases import RANDOM

_MATRIX = {"matrix", "psd", "positive definite", "square", "invertible", "size"}
VECTOR = {"Multinomial", "vector", "random vector", "simplex", "unit", "in ball"}
_TYPED = {
    "function": r"\(.*\)\s*:=",
    "matrix": r"(?:in|∈)\s*[Rℝ]\^\(.*[x×]|.*\b(?:psd|definite|matri|\w\s*[x×]\s*\w\b)",
    "vector": r"(?:in|∈)\s*[Rℝ]\^|.*\b(?:vectors?|I_\w)\b",
    "random": r"~|.*\b(?:random|independent|i\.?i\.?d|sub-|martingale)",
    "number": "",
}


def of_numbers(facts: Sequence[Fact]) -> list[Fact]:
    """The mean of "numbers x_1, …, x_n with mean m" is their average, and no expectation."""
    random = {n.stem for f in facts if f.trait in RANDOM - {"mean", "variance"} for n in f.names}
    listed = {n.stem for f in facts if f.trait == "real" for n in f.names if n.is_sequence}
    numbers = {stem for stem in listed - random if stem.islower()}
    found = []
    for fact in facts:
        if fact.trait in ("mean", "variance") and numbers & {name.stem for name in fact.names}:
            if fact.trait == "variance" or not forms.names_in(fact.values[0]):
                raise NotRead("only a named mean of numbers is understood.", fact.at)
            fact = replace(fact, trait="sample mean")
        found.append(fact)
    return found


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
            if "simplex" in own:
                symbols.masses.add(stem)
            if "martingale" in own:
                symbols.martingales.add(stem)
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

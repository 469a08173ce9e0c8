"""What stands inside a probability or an indicator."""

from dataclasses import replace

from mdi_verify.claims.latex.formulas import spellings as sp
from mdi_verify.claims.latex.formulas.indices import index_range
from mdi_verify.claims.latex.formulas.symbols import Spelling
from mdi_verify.claims.latex.formulas.tree import Node, Row, flat, signs, split
from mdi_verify.claims.latex.places import NotRead

_EXTREMES = {r"\bigcup": "max", r"\bigcap": "min"}
_JOINTS = {r"\cup": "or", "or": "or", r"\cap": "and", "and": "and", ",": "and"}


def event(speller: Spelling, row: Row, at: int) -> str:
    if len(sides := split(row, r"\mid")) == 2:
        return " | ".join(event(speller, side, at) for side in sides)
    if len(row) == 1 and row[0].text in ("(", "[", r"\{") and not (row[0].sub or row[0].sup):
        return event(speller, row[0].inside, at)
    if len(row) == 1 and row[0].stem in speller.symbols.events:
        is_complement = flat(row[0].sup) == "c"
        return "not " * is_complement + speller.term(
            [replace(row[0], sup=[]) if is_complement else row[0]]
        )
    if len(row) == 2 and row[0].text in _EXTREMES:
        [(index, span), *_] = index_range(speller, row[0], row[1:])
        speller.bound.append(index)
        inside = event(speller, row[1:], at)
        speller.bound.pop()
        return f"{_EXTREMES[row[0].text]}(1{{{inside}}}, {index}{span}) = 1"
    if (
        row
        and row[0].text in (r"\exists", r"\forall")
        and len(parts := split(row[1:], ":", ",")) == 2
    ):
        return for_indices(speller, parts[0], parts[1], every=row[0].text == r"\forall")
    row = [Node(n.words.strip(), n.at) if n.words.strip() in _JOINTS else n for n in row]
    for sign, word in (r"\wedge", "and"), (r"\vee", "or"):  # elsewhere a minimum or a maximum
        if all(signs(piece, sp.STATING) for piece in split(row, sign)):
            row = [Node(word, node.at) if node.text == sign else node for node in row]
    for word in "or", "and":
        pieces = split(row, *(joint for joint, meaning in _JOINTS.items() if meaning == word))
        if len(pieces) > 1:
            return f" {word} ".join(f"({event(speller, piece, at)})" for piece in pieces)
    if signs(row, sp.STATING) == [r"\in"]:
        member, interval = split(row, r"\in")
        return speller.within(member, interval, at)
    if not signs(row, sp.RELATIONS):
        raise NotRead("this event is not written out as a comparison.", row[0].at if row else at)
    return speller.comparison(row, at)


def for_indices(speller: Spelling, indices: Row, row: Row, every: bool) -> str:
    """That a comparison holds for some k ≤ n, or for every one, is said of an extreme."""
    relations, at = signs(row, sp.STATING), indices[0].at if indices else 0
    if len(relations) != 1 or relations[0][0] not in "<>" or not signs(indices, sp.STATING):
        raise NotRead("this event is not understood.", at)
    [(index, span), *others] = index_range(speller, Node("", at, sub=list(indices)), row)
    if others:
        raise NotRead("this event has more than one index.", at)
    speller.bound.append(index)
    left, right = (speller.term(side, at) for side in split(row, *relations))
    speller.bound.pop()
    extreme = "max" if (">" in relations[0]) != every else "min"
    return f"{extreme}({left} - ({right}), {index}{span}) {relations[0]} 0"

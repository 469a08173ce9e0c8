"""Facts that pack several things into one, such as x ∈ ℝ^n, as plain traits."""

import re
from collections.abc import Iterator
from dataclasses import replace

from mdi_verify.claims.latex.formulas import spellings as sp
from mdi_verify.claims.latex.formulas.indices import listed_range
from mdi_verify.claims.latex.formulas.tree import Node, Row, flat, signs, split, stems
from mdi_verify.claims.latex.prose import forms
from mdi_verify.claims.latex.prose.facts import Fact
from mdi_verify.claims.latex.prose.sentences import Piece

_SETS = {
    r"\\R": "real",
    r"\\R[_^]\{\+\}": "plus",
    r"\\R_\{>=0\}": "non-negative",
    r"\\R\\(setminus|backslash)\\\{0\\\}": "non-zero",
    r"\\R_\{(\+\+|>0)\}|\\R_\{\+\}\^\{\*\}": "positive",
    r"\\Z": "integer",
    r"\\N([_^]\{([*+]|>0|>=1)\})?|\\Z[_^]\{(\+|>0|>=1)\}": "natural",
    r"\\N_\{0\}|\\Z_\{>=0\}": "whole",
}
_OF_MEMBERS = ("mean", "variance", "variance proxy", "parameter", "second moment")
_ROUND = {"ball of": "in ball", "sphere of": "unit"}
_ORDERS = {">=": "non-increasing", "<=": "non-decreasing", ">": "decreasing", "<": "increasing"}
_CONES = {"+": "psd", "++": "positive definite"}
_SPHERES = ("S", r"\mathbb{S}", r"\mathcal{S}")


def unfolded(fact: Fact) -> Iterator[Fact]:
    """A formula such as `x ∈ ℝ^n` or `X ~ N(0, 1)` as the traits that words would have given."""
    if fact.trait == "iid entries":
        counts = [piece for piece in fact.pieces if forms.names_in(piece.row)]
        yield from [replace(fact, trait="length", pieces=counts)] * len(counts)
        fact = replace(fact, pieces=fact.pieces[len(counts) :])
        law = "law" if fact.pieces else "standard normal" if "standard" in fact.words else "signs"
        yield from (fact, replace(fact, trait=law))
        return
    if fact.trait == "distribution on":
        is_variable = any(name.stem in ("X", "Y", "Z", "W") for name in fact.names)
        if listed_range(fact.pieces[0].row) and not is_variable:
            yield replace(fact, trait="simplex", pieces=[])
        fact = replace(fact, trait="within")
    if fact.trait in _ROUND:
        yield replace(fact, trait=_ROUND[fact.trait], pieces=[])
        fact = replace(fact, trait="within")
    if fact.trait == "uniform vector":
        yield from (replace(fact, trait="simplex"), fact)
        return
    if fact.trait in _OF_MEMBERS and len(fact.names) == len(fact.pieces) == 1:
        fact = _of_each_member(fact)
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
    if relations == ["="] and _is_orlicz_norm(sides[0]) and (named := forms.names_in(sides[1])):
        turned = [*sides[1], Node("=", fact.at), *sides[0]]  # no exact case meets it as an equation
        yield replace(fact, names=named, pieces=[replace(fact.pieces[0], row=turned)])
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
    elif whole.text == r"\Delta" and (length := _one_more(whole.sup)) and not (whole.sub or others):
        yield from (trait("simplex"), trait("length", length))
    elif (
        whole.text == r"\Delta"
        and len(others) == 1
        and others[0].text == "("
        and listed_range(others[0].inside)
    ):
        yield from (trait("simplex"), trait("within", others[0].inside))
    elif whole.text in _SPHERES and (length := _one_more(whole.sup)) and not (whole.sub or others):
        yield from (trait("unit"), trait("length", length))
    elif (
        whole.text == r"\mathbb{S}"
        and len(whole.sup) == 1
        and flat(whole.sub) in ("+", "++")
        and not others
    ):
        yield from (trait(_CONES[flat(whole.sub)]), trait("length", whole.sup))
    else:
        yield trait("within", sides[1])


def _of_each_member(fact: Fact) -> Fact:
    """ "X_1, …, X_n with means μ_1, …, μ_n" says that X_i has the mean μ_i."""
    [name], [piece] = fact.names, fact.pieces
    items = split(piece.row, ",")
    listed = forms.names_in([replace(node, sup=[]) for node in piece.row])
    powers = {flat(item[0].sup) for item in items if item and item[0].stem}
    if len(listed) != 1 or not name.ends or not listed[0].ends or len(powers) != 1:
        return fact
    if [*map(flat, listed[0].ends)] != [*map(flat, name.ends)]:
        return fact
    return replace(
        fact, pieces=[replace(piece, row=[replace(items[0][0], sub=[Node("i", fact.at)])])]
    )


def _is_orlicz_norm(row: Row) -> bool:
    return bool(re.fullmatch(r"\\\|[A-Z]\\\|_\{\\psi_\{\d\}\}", flat(row)))


def _one_more(dimension: Row) -> Row:
    """The n of n − 1."""
    return dimension[:1] if flat(dimension[1:]) == "-1" else []


def _ordered(fact: Fact, relations: list[str], sides: list[list[Node]]) -> list[Fact]:
    """1 ≥ a_1 ≥ … ≥ a_n > 0 is an order and two bounds."""
    middle = [flat(side) for side in sides].index(r"\dots")
    family = stems(sides[middle - 1][:1]) - stems(
        [n for node in sides[middle - 1] for n in node.sub]
    )
    own = [i for i, side in enumerate(sides) if len(side) == 1 and side[0].stem in family]
    own = sorted([*own, middle])
    if own[0] == middle or own[0] > 1 or own[-1] < len(sides) - 2:
        return [fact]
    listed = [n for side in sides[own[0] : own[-1] + 1] for n in (Node(",", fact.at), *side)]
    names, orders = forms.names_in(listed[1:]), set(relations[own[0] : own[-1]])
    if len(names) != 1 or len(orders) != 1 or (order := orders.pop()) not in _ORDERS:
        return [fact]
    found = [replace(fact, trait=_ORDERS[order], names=names, pieces=[])]
    entry = [replace(sides[own[0]][0], sub=[Node("i", fact.at)])]
    bounds = [[*sides[0], Node(relations[0], fact.at), *entry]] * own[0]
    bounds += [[*entry, Node(relations[-1], fact.at), *sides[-1]]] * (len(sides) - 1 - own[-1])
    if any(sign[0] != order[0] for sign in relations):
        return [fact]
    return found + [
        replace(fact, names=names, pieces=[replace(fact.pieces[0], row=row)]) for row in bounds
    ]

"""Hypotheses with a "for all" of their own, which a typed condition cannot have."""

from collections.abc import Iterator
from dataclasses import replace

from mdi_verify.claims.latex.formulas.tree import Node, Row, flat, split, walk
from mdi_verify.claims.latex.prose import forms
from mdi_verify.claims.latex.prose.facts import Fact, Said
from mdi_verify.claims.latex.prose.forms import Name, names_in

QUANTIFIED = "a hypothesis for all"


def quantified_hypotheses(said: Said) -> Iterator[str]:
    """A hypothesis "for all t" is read for one t only. That is weaker, so it refutes nothing."""
    first = said.conclusions[0].at if said.conclusions else float("inf")
    before = [fact for fact in said.facts if fact.at < first and not fact.after_then]
    indices = {n.stem for f in before for p in f.pieces for node in walk(p.row) for n in node.sub}
    for fact in (fact for fact in before if fact.opener == "for"):
        # What follows the "for" that opens a sentence only narrows its range.
        is_opening = not fact.clause or said.openers[0] == "for"
        others = [
            f for f in before if f.states and f is not fact and (f.at < fact.at or not is_opening)
        ]
        others = [f for f in others if f.clause != fact.clause]  # "for X ~ Bin(n, p), n ≥ 1"
        for name in fact.names:
            rows = [
                f.pieces[0].row for f in others if name.stem in f.mentions and name not in f.names
            ]
            is_local = name.stem not in indices and not name.is_sequence
            if is_local and any(not forms.defined_by(row) for row in rows):
                yield f"{QUANTIFIED} {name.stem} was read as one for a single {name.stem}"


def as_sub_gaussian(fact: Fact, said: Said) -> list[Fact]:
    """The hypothesis that E exp(λX) ≤ exp(λ²σ²/2) for all real λ has a name."""
    row = fact.pieces[0].row if fact.states and not fact.is_conclusion else []
    if not (found := _variance_proxy(row)):
        return [fact]
    parameter, name, proxy, is_centred = found
    ranges = [
        f for f in said.facts if f is not fact and parameter in f.mentions and not f.after_then
    ]
    rows = {flat(piece.row[1:]) for other in ranges for piece in other.pieces}
    if (
        not ranges
        or rows - {"", r"\in\R"}
        or any(f.opener != "for" or f.trait not in ("", "real") for f in ranges)
    ):
        return [fact]
    named = replace(
        fact, trait="variance proxy", names=[name], pieces=[replace(fact.pieces[0], row=proxy)]
    )
    return [named, *[replace(named, trait="centred", pieces=[])] * is_centred]


def _variance_proxy(row: Row) -> tuple[str, Name, Row, bool] | None:
    """Of E exp(λX) ≤ exp(λ²σ²/2): λ, X, σ², and whether it says that X is centred."""
    sides = split(row, "<=")
    if len(sides) != 2 or len(sides[0]) < 2 or flat(sides[0][:1]) not in (r"\E", "E"):
        return None
    left, right = _exponent(sides[0][1:]), _exponent(sides[1])
    if len(right) == 1 and right[0].text == r"\frac":
        right = [*right[0].parts[0], Node("/", 0), *right[0].parts[1]]
    if len(left) != 2 or flat(right[-2:]) != "/2":
        return None
    proxy = [node for node in right[:-2] if flat([node]) != flat(left[:1]) + "^{2}"]
    variable, *mean = split(left[1].inside if left[1].text == "(" else left[1:], "-")
    is_about_mean = [flat(row) for row in mean] in (
        [],
        *([rf"\E{b.format(flat(variable))}"] for b in ("{}", "[{}]")),
    )
    if (
        len(proxy) != len(right) - 3
        or len(proxy) > 1
        or len(names := names_in(variable)) != 1
        or not is_about_mean
    ):
        return None
    return left[0].stem, names[0], proxy or [Node("1", row[0].at)], not mean


def _exponent(row: Row) -> Row:
    """The x of e^x, exp(x) or [e^x]."""
    if len(row) == 1 and row[0].closer and not row[0].sup:
        return _exponent(row[0].inside)
    if len(row) == 2 and row[0].text == r"\exp" and row[1].closer and not row[1].sup:
        return row[1].inside
    return row[0].sup if len(row) == 1 and row[0].text == "e" else []

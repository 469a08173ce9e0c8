"""Hypotheses as the lines that `--given` takes. A "?" before a line marks it as a caution."""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from mdi_verify.claims.latex.conditions import kinds
from mdi_verify.claims.latex.conditions.cautions import counts, samples, scales, usual_ranges
from mdi_verify.claims.latex.conditions.declarations import trait_lines
from mdi_verify.claims.latex.conditions.definitions import (
    definition_line,
    definitions,
    with_recursions_solved,
)
from mdi_verify.claims.latex.conditions.headings import heading
from mdi_verify.claims.latex.conditions.shapes import Shapes
from mdi_verify.claims.latex.conditions.unfolding import unfolded
from mdi_verify.claims.latex.formulas import spellings as sp
from mdi_verify.claims.latex.formulas.indices import listed_range
from mdi_verify.claims.latex.formulas.speller import Speller
from mdi_verify.claims.latex.formulas.symbols import Symbols
from mdi_verify.claims.latex.formulas.tree import Node, Row, flat, signs, split, stems, walk
from mdi_verify.claims.latex.places import NotRead, mark, unmarked
from mdi_verify.claims.latex.prose import forms
from mdi_verify.claims.latex.prose.facts import Fact

_SOME_INDICES = "a hypothesis for only some of the indices is not understood."
_BINDING = ("let", "for", "exists")


@dataclass
class Line:
    text: str
    mentions: set[str]
    is_caution: bool = False  # not stated, but so usual that a refutation must meet it too


@dataclass
class Hypotheses:
    lines: list[Line] = field(default_factory=list)
    bound: set[str] = field(default_factory=set)  # letters that the statement itself introduces
    lengths: set[str] = field(default_factory=set)
    has_constants: bool = False
    failed: list[tuple[Fact, NotRead]] = field(default_factory=list)

    def add(self, fact: Fact, texts: Iterator[str], symbols: Symbols, binds: bool) -> None:
        symbols.used, ambiguities = set(), len(symbols.ambiguities)
        try:
            lines = list(texts)
        except NotRead as fault:
            self.failed.append((fact, fault))
            del symbols.ambiguities[ambiguities:]
            return
        named = {name.stem for name in (*fact.names, *fact.partners)}
        mentions = symbols.used | named
        if fact.joint == "or":
            earlier = [line for line in self.lines if not line.is_caution][-1:]
            if fact.trait or not earlier or not lines:
                raise NotRead("`or` is not understood here.", fact.at)
            self.lines = self.lines[: self.lines.index(earlier[0])]
            lines, mentions = [f"{earlier[0].text} or {lines[0]}"], mentions | earlier[0].mentions
        self.lines += [Line(mark(fact.at) + t.lstrip("?"), mentions, t[0] == "?") for t in lines]
        self.bound |= mentions if fact.trait else named if binds else set()


def hypotheses(facts: Sequence[Fact], conclusions: Sequence[Row], symbols: Symbols) -> Hypotheses:
    facts = kinds.with_owners([f for fact in facts for f in unfolded(fact)], conclusions)
    facts = with_recursions_solved(kinds.of_numbers(facts))
    defining = definitions(facts, conclusions, symbols)
    kinds.learn(symbols, [fact for fact in facts if fact not in defining])
    for row in conclusions:
        symbols.note(row)
    facts = [fact for fact in facts if not _gives_index(fact, facts, conclusions, symbols)]
    rows = [fact.pieces[0].row for fact in defining]
    bodies = [row[1:] for row in rows if not row[0].sub or flat(row[0].sub) in tuple("nNT")]
    shapes = Shapes([fact for fact in facts if fact not in defining], conclusions, symbols, bodies)
    found = Hypotheses()
    for stem, name in shapes.names.items():
        symbols.used = {stem, *symbols.ranges.get(stem, ())[1:]}
        if text := heading(shapes, name):
            found.lines.append(Line(text, symbols.used))
    for fact in shapes.facts:
        texts = trait_lines(shapes, fact) if fact.trait else _condition(shapes, fact)
        found.add(fact, texts, symbols, fact.opener in _BINDING)
    for fact in (*shapes.implied, *defining):
        found.add(fact, definition_line(fact, symbols), symbols, binds=True)
    found.bound |= shapes.lengths
    found.lengths, found.has_constants = shapes.lengths, shapes.has_constants
    defined = {name.stem for fact in defining for name in fact.names}
    unsaid = *counts(shapes, defined), *scales(shapes, defined), *samples(shapes)
    found.lines += [Line(text, {stem}, is_caution=True) for stem, text in unsaid]
    return found


def _gives_index(
    fact: Fact, facts: Sequence[Fact], conclusions: Sequence[Row], symbols: Symbols
) -> bool:
    """Whether the fact is the "for i = 1, …, n" of other hypotheses, which hold for every index."""
    named = {name.stem for name in fact.names}
    nodes = [node for other in facts for piece in other.pieces for node in walk(piece.row)]
    tops = {flat(n.ends[1]) for other in facts for n in other.names if n.ends and n.ends[1]}
    if not named or not named <= {n.stem for node in nodes for n in node.sub} - tops:
        return False
    sums = [node for row in conclusions for node in walk(row) if node.text in sp.OVER_AN_INDEX]
    unsummed = named.difference(*(stems(node.sub) for node in sums))
    if all(node.sub for node in sums) and any(unsummed & stems(row) for row in conclusions):
        return False
    row = fact.pieces[0].row if fact.pieces else []
    sides = split(row, *sp.STATING)
    if len(sides) == 2 and all(flat(side) in tuple("ijkl") for side in sides):
        return False  # "for i ≠ j" is a condition, which the typed grammar gives to its owners
    ends = listed_range(sides[-1])
    if signs(row, sp.STATING) == [">="]:
        ends = sides[1], []
    if signs(row, sp.STATING) in (["<="], ["<=", "<="]):
        ends = sides[0] if len(sides) == 3 else [Node("1", fact.at)], sides[-1]
    is_shifted = any(signs(node.sub, "+-") for node in nodes)
    if ends and flat(ends[0]) not in ("0", "1") and not is_shifted:
        raise NotRead(_SOME_INDICES, fact.at)
    if ends and len(ends[1]) == 1 and flat(ends[0]) in ("0", "1"):
        if tops and flat(ends[1]) not in tops:
            raise NotRead(_SOME_INDICES, fact.at)
        symbols.indices |= dict.fromkeys(named, (flat(ends[0]), ends[1][0].stem or flat(ends[1])))
    return True


def _condition(shapes: Shapes, fact: Fact) -> Iterator[str]:
    piece, speller = fact.pieces[0], Speller(shapes.symbols)
    if piece.fault:
        raise piece.fault
    row, relations, sides = piece.row, signs(piece.row, sp.STATING), split(piece.row, *sp.STATING)
    if forms.names_in(row):
        yield from usual_ranges(shapes, fact)
        return
    if stems(row) and stems(row) <= shapes.constants:
        return  # an unspecified constant is positive, and as large or small as it needs to be
    if relations == ["="] and fact.names and listed_range(sides[1]):
        within = replace(fact, trait="within", pieces=[replace(piece, row=sides[1])])
        yield from trait_lines(shapes, within)
    elif relations == [r"\in"]:
        low, high = speller.bounds(sides[1], piece.start)
        yield f"{low}{speller.terms(sides[0], piece.start)}{high}"
    elif set(relations) == {"="} and sides[2:] and not stems(sides[-1]):  # E X = E Y = 0
        value = speller.term(sides[-1], piece.start)
        yield from (f"{speller.terms(side, piece.start)} = {value}" for side in sides[:-1])
    elif any(name.ends for side in sides for name in forms.names_in(side)):  # a_1, …, a_n ≥ 0
        listed = [[*map(shapes.entry, forms.names_in(s))] or [speller.term(s)] for s in sides]
        for first, *others in itertools.product(*listed):
            links = zip(relations, others, strict=True)
            yield from _orders(first + "".join(f" {sign} {term}" for sign, term in links))
    else:
        yield from _orders(speller.comparison(row, piece.start))
    if relations in (["<"], ["<="]) and not re.fullmatch("0|-.*", flat(sides[1])):
        yield from usual_ranges(shapes, replace(fact, names=forms.names_in(sides[0])))
    if re.fullmatch(r"n>=\d+|\d+<=n", flat(row)) and shapes.traits["n"] <= {"", "role"}:
        yield "n integer"


def _orders(text: str) -> list[str]:
    """A chain in the order of matrices, as one line for each link."""
    parts, lines = re.split(r" ([⪯⪰≺≻]) ", unmarked(text)), []
    for left, sign, right in zip(parts[::2], parts[1::2], parts[2::2], strict=False):
        small, large = (left, right) if sign in "⪯≺" else (right, left)
        kind = "psd" if sign in "⪯⪰" else "positive definite"
        lines.append(f"{large} {kind}" if small == "0" else f"{large} - ({small}) {kind}")
    return lines or [text]

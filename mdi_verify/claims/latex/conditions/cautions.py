"""Conditions that authors leave unsaid. A refutation has to meet them too."""

import re
from collections.abc import Iterator

from mdi_verify.claims.latex.conditions.shapes import Shapes
from mdi_verify.claims.latex.formulas.tree import flat, stems, walk
from mdi_verify.claims.latex.prose import forms
from mdi_verify.claims.latex.prose.facts import Fact

_COUNTS = ("n", "m", "k", "N", "T", "d", "i", "j")
_SCALES = ("sigma", "epsilon", "delta", "eta")
_ROOTS = (*"abcsvBDGKLMR", "nu", "tau", "rho", "alpha", "beta", "gamma")
_FRACTIONS = ("delta", "epsilon", "p", "q", "theta", "alpha", "eta")


def counts(shapes: Shapes, defined: set[str]) -> Iterator[tuple[str, str]]:
    """The k of "for k ≥ 1" may be meant to be an integer."""
    symbols = shapes.symbols
    rows = [fact.pieces[0].row for fact in shapes.facts if fact.states]
    named = {*shapes.names, *(name.stem for row in rows for name in forms.compared(row))}
    named |= {stem for row in rows if forms.is_simple(row) for stem in stems(row)} & {"n", "N", "T"}
    named -= {*defined, *shapes.lengths, *shapes.constants, *symbols.ranges, *symbols.indices}
    for stem in sorted(named.intersection(_COUNTS) - _indices(shapes)):
        if shapes.traits.get(stem, set()) <= {"", "role", "positive", "non-negative"}:
            yield stem, f"{stem} integer"


def _indices(shapes: Shapes) -> set[str]:
    """The i and j of "E X_i X_j = 0 for i ≠ j"."""
    nodes = (node for fact in shapes.facts if fact.states for node in walk(fact.pieces[0].row))
    return {letter.stem for node in nodes for letter in node.sub} & {"i", "j"}


def scales(shapes: Shapes, defined: set[str]) -> Iterator[tuple[str, str]]:
    """The σ of "if E X² ≤ σ²" is not meant to be negative."""
    nodes = [node for fact in shapes.facts if fact.states for node in walk(fact.pieces[0].row)]
    for stem in sorted(stems(nodes) - {*defined, *shapes.names, *shapes.symbols.renamed}):
        uses = [node for node in nodes if node.stem == stem]
        is_root = all(flat(node.sup) in ("2", "4") for node in uses) and stem in _ROOTS
        indices = {flat(node.sub) for node in uses}
        if (is_root or stem in _SCALES) and (indices == {""} or indices <= set("ijkt")):
            yield stem, stem + "_i" * (indices != {""}) + " > 0"


def samples(shapes: Shapes) -> Iterator[tuple[str, str]]:
    """Samples, signs and "X_1, …, X_n ~ N(0, 1)" are independent unless the contrary is said."""
    if any(
        re.search("depend|joint|space|correlated|coupled|iid", f"{f.trait} {f.words}")
        for f in shapes.facts
    ):
        return
    for fact in shapes.facts:
        if fact.trait in ("law", "signs") or re.search("drawn|sample[sd]", fact.words):
            for stem in {name.stem for name in fact.names} & shapes.symbols.random:
                if stem in shapes.symbols.ranges and shapes.is_family(stem):
                    yield stem, f"{shapes.whole(shapes.names[stem])} independent"


def usual_ranges(shapes: Shapes, fact: Fact) -> Iterator[str]:
    """The t of "for all t" or "for t ≤ 1" may be meant to be positive."""
    for name in fact.names:
        stem, entry = name.stem, shapes.entry(name)
        is_described = sum(stem in {n.stem for n in other.names} for other in shapes.facts) > 1
        is_described |= stem in _indices(shapes)
        if not (is_described or shapes.symbols.is_random(stem) or stem in shapes.constants):
            yield f"?0 < {entry}" + " < 1" * (stem in _FRACTIONS and not fact.states)

"""The one line that says what a name is: "A psd n x n", "X_1..X_n random variables"."""

from mdi_verify.claims.latex.conditions.shapes import Shapes
from mdi_verify.claims.latex.formulas.speller import Speller, bracketed
from mdi_verify.claims.latex.formulas.tree import signs, split, stems
from mdi_verify.claims.latex.prose import phrases
from mdi_verify.claims.latex.prose.forms import Name

TRAITS = {
    *("nothing", "real", "random", "random vector", "vector", "matrix", "square", "size", "psd"),
    *("positive definite", "length", "simplex", "martingale", "iid entries", "depends"),
    *("absolute", "constant", "event"),
}
"""Those that a heading expresses, so that they need no line of their own."""


def heading(shapes: Shapes, name: Name) -> str:
    """It is empty where another line will say as much."""
    stem, symbols = name.stem, shapes.symbols
    kind, traits = symbols.kinds.get(stem), shapes.traits[stem]
    if stem in shapes.constants:
        return _constant(shapes, name)
    if kind == "matrix":
        return _matrix(shapes, name)
    if kind == "vector":
        return _vector(shapes, name)
    if "event" in traits:
        return f"{shapes.whole(name)} events"
    if "martingale" in traits:
        [words, *_] = (
            fact.words
            for fact in shapes.facts
            if fact.trait == "martingale" and stem in fact.mentions
        )
        return f"{shapes.whole(name)} a {words.replace(' ', '')}"
    if stem in symbols.random:
        has_law = traits & phrases.LAWS and not shapes.is_family(stem)
        if has_law or traits & {*phrases.JOINT, "differences"}:
            return ""
        named = (shapes.whole(n) for fact in shapes.facts for n in fact.names if n.stem == stem)
        return f"{', '.join(dict.fromkeys(named))} random variables"
    if symbols.is_random(stem):
        return ""
    if stem in symbols.ranges and symbols.ranges[stem][0] == "1":
        return f"{stem} in R^{shapes.top(stem)}"
    is_real = traits & {"real", "constant"} and not traits & {"integer", "natural", "whole"}
    return f"{shapes.whole(name)} real" if is_real else ""


def _constant(shapes: Shapes, name: Name) -> str:
    depends = shapes.parameter(name.stem, "depends")
    if depends or name.is_sequence:
        letters = Speller(shapes.symbols).terms(depends) if depends else name.index
        return f"{name.stem} a constant depending on {letters}"
    named = (shapes.whole(n) for fact in shapes.facts for n in fact.names if n.stem == name.stem)
    return f"{', '.join(dict.fromkeys(named))} an absolute constant"


def _matrix(shapes: Shapes, name: Name) -> str:
    stem, traits = name.stem, shapes.traits[name.stem]
    rows = [piece.row for fact in shapes.facts for piece in fact.pieces]
    is_ordered = any(signs(row, "⪯⪰≺≻") and stem in stems(row) for row in rows)
    forms = [form for form in ("positive definite", "psd", "symmetric") if form in traits]
    forms += ["symmetric"] * is_ordered
    written = shapes.parameter(stem, "size") or shapes.parameter(stem, "length")
    shapes.lengths |= stems(written)
    sides = [bracketed(shapes.term(side)) for side in split(written, r"\times") if side]
    size = " x ".join(((sides or [shapes.usual_length(True)]) * 2)[:2])
    whole = f"{stem}_{name.index}" if len(name.index) == 1 else stem
    return f"{whole} {forms[0]} {size}" if forms else f"{whole} in R^({size})"


def _vector(shapes: Shapes, name: Name) -> str:
    stem, traits = name.stem, shapes.traits[name.stem]
    if shapes.is_family(stem):
        written = shapes.parameter(stem, "length")
        shapes.lengths |= stems(written)
        length = bracketed(shapes.term(written)) if written else shapes.symbols.fresh("d", "D")
        return f"{shapes.whole(name)} in R^{length}"
    if traits & phrases.LAWS:
        return ""
    if stem in shapes.symbols.random:
        return f"{stem}_1..{stem}_{shapes.top(stem)} random variables"
    if "simplex" in traits:
        return f"{stem} probability vector of length {shapes.top(stem)}"
    return f"{stem} in R^{shapes.top(stem)}"

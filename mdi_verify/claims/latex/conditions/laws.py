"""Named laws, in words or in symbols, as typed declarations."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from mdi_verify.claims.latex.conditions import kinds
from mdi_verify.claims.latex.conditions.shapes import Shapes
from mdi_verify.claims.latex.formulas.indices import listed_range
from mdi_verify.claims.latex.formulas.nodes import nodes_of
from mdi_verify.claims.latex.formulas.speller import Speller
from mdi_verify.claims.latex.formulas.tree import Row, flat, split, stems
from mdi_verify.claims.latex.places import NotRead, unmarked
from mdi_verify.claims.latex.prose import forms

# Authors seldom mean the degenerate ends of a parameter's range.
_USUAL = {
    "Bernoulli": ["0 < {0} < 1"],
    "Binomial": ["{0} >= 1", "0 < {1} < 1"],
    "Geometric": ["{0} < 1"],
}


def law_lines(
    shapes: Shapes, name: forms.Name, trait: str, rows: Sequence[Row], at: int
) -> Iterator[str]:
    symbols, stem = shapes.symbols, name.stem
    has_support = bool(shapes.parameter(stem, "within"))
    if trait == "Geometric" and len(rows) == 2:
        if not (ends := listed_range(rows[0])) or flat(ends[0]) != "1":
            raise NotRead("only a geometric law on 1, 2, … is known.", at)
        has_support, rows = True, rows[1:]
    law, rows = _law(shapes, stem, trait, rows, at)
    is_whole = trait == "law" and kinds.is_multivariate(shapes.parameter(stem, "law"))
    kind, traits = symbols.kinds[stem], shapes.traits[stem]
    parameters = [Speller(symbols).term(row, at) for row in rows]
    if law == "Normal" and rows:
        if len(rows) != 2:
            raise NotRead("a normal law has a mean and a variance.", at)
        yield from positive_root(shapes, rows[-1])
        if flat(rows[-1]) == r"\sigma":
            symbols.doubts.append("the σ of N(μ, σ) may be a variance or its root")
    if law == "Gamma" and len(rows) == 2:
        if trait == "law" and flat(shapes.parameter(stem, "shape and scale")) != flat(rows[0]):
            symbols.doubts.append("the second parameter of a gamma law may be a scale or a rate")
        parameters = [f"shape={parameters[0]}", f"scale={parameters[1]}"]
    if law == "Geometric" and not has_support:
        symbols.doubts.append("a geometric law may begin at 0 or at 1")
    if law == "Hypergeometric" and [unmarked(text) for text in parameters] != ["N", "K", "n"]:
        symbols.doubts.append("the parameters of a hypergeometric law come in several orders")
    if law == "Laplace" and len(rows) == 2 and flat(rows[0]) == "0":
        parameters = parameters[1:]
    if trait == "any Bernoulli":
        is_own = stem in symbols.ranges and "iid" not in traits
        law, parameters = "Bernoulli", [symbols.fresh("p", "q", "theta") + "_i" * is_own]
    if len(rows) == 1 + (law == "Binomial"):
        usual = zip(_USUAL.get(law, ()), rows, strict=False)
        yield from ("?" + line.format(*parameters) for line, row in usual if stems(row))
    if trait == "standard normal":
        parameters = ["0", "1"]
    if kind == "vector" and law == "Normal" and (is_whole or trait == "standard normal"):
        unit = f"I_{shapes.top(stem)}"
        parameters[1] = parameters[1].replace("I", unit) if is_whole else unit
        is_whole = True
    written = f"{law}({', '.join(parameters)})" if parameters else law
    if is_whole:
        yield f"{stem} ~ {written}"
    elif kind == "number":
        yield f"{shapes.entry(name)} ~ {written}"
    elif traits & {"iid", "iid entries", "independent"} or trait == "signs":
        whole = f"{stem}_ij" if kind == "matrix" else f"{stem}_1..{stem}_{shapes.top(stem)}"
        yield f"{whole} iid {written}"
    else:
        raise NotRead(f"it is not said whether the entries of {stem} are independent.", at)


def _law(
    shapes: Shapes, stem: str, trait: str, rows: Sequence[Row], at: int
) -> tuple[str, Sequence[Row]]:
    if trait == "law":
        if found := forms.law_in(rows[0]):
            return found
        raise NotRead("this law is not known.", rows[0][0].at)
    if trait == "normal":
        traits = shapes.traits[stem]
        mean = nodes_of("0") if "centred" in traits else shapes.parameter(stem, "mean")
        spread = nodes_of("1") if "unit variance" in traits else shapes.parameter(stem, "variance")
        if not mean or not spread:
            raise NotRead("the mean and the variance of this normal law are not both given.", at)
        return "Normal", [split(row, ">", r"\in")[0] for row in (mean, spread)]
    if trait == "urn":  # the words say which is which in too many ways, but the letters are usual
        if sorted(map(flat, rows)) != ["K", "N", "n"]:
            raise NotRead("only an urn with the letters N, K and n is understood.", at)
        return "Hypergeometric", sorted(rows, key=lambda row: "NKn".index(flat(row)))
    if trait == "signs" or (trait == "Uniform" and forms.is_signs(rows[0])):
        return "Rademacher", []
    if len(rows) == 1 and len(rows[0]) == 1 and rows[0][0].text in ("(", "["):
        rows = [rows[0][0].inside]
    parameters = [item for row in rows for item in split(row, ",")]
    return "Normal" if trait == "standard normal" else trait, parameters


def positive_root(shapes: Shapes, variance: Row) -> Iterator[str]:
    """The σ of a variance σ² is not negative, and seldom meant to be 0."""
    if len(variance) == 1 and variance[0].stem and flat(variance[0].sup) == "2":
        root = shapes.term([replace(variance[0], sup=[])])
        yield from (f"{root} >= 0", f"?{root} > 0")

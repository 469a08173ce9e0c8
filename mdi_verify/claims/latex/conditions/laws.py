"""Named laws, in words or in symbols, as typed declarations."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from mdi_verify.claims.latex.conditions import kinds
from mdi_verify.claims.latex.conditions.shapes import Shapes
from mdi_verify.claims.latex.formulas.indices import listed_range
from mdi_verify.claims.latex.formulas.nodes import nodes_of
from mdi_verify.claims.latex.formulas.tree import Row, flat, split, stems
from mdi_verify.claims.latex.places import NotRead, unmarked
from mdi_verify.claims.latex.prose import forms

# Authors seldom mean the degenerate ends of a parameter's range.
_USUAL = {
    "Bernoulli": ["0 < {0} < 1"],
    "Binomial": ["{0} >= 1", "0 < {1} < 1"],
    "Geometric": ["{0} < 1"],
}
# The traits that may give a law's parameters, in order.
_IN_WORDS = {
    "Bernoulli": [["parameter"], ["mean"]],
    "Poisson": [["parameter"], ["rate"], ["mean"]],
    "Exponential": [["parameter"], ["rate"], ["mean"]],
    "Gamma": [["shape", "scale"], ["shape", "rate"]],
    "Laplace": [["scale"]],
    "ChiSquare": [["degrees"]],
}
_MEANS = (r"\mu", r"\theta", r"\beta", r"\tau", "b", "m")
_STANDARD = {
    "standard normal": ("Normal", "0,1"),
    "standard exponential": ("Exponential", "1"),
    "signs": ("Rademacher", ""),
}


def law_lines(
    shapes: Shapes, name: forms.Name, trait: str, rows: Sequence[Row], at: int
) -> Iterator[str]:
    symbols, stem = shapes.symbols, name.stem
    kind, traits = symbols.kinds[stem], shapes.traits[stem]
    law, rows = _law(shapes, stem, trait, rows, at)
    symbols.doubts += _doubts(shapes, stem, law, rows, at)
    parameters = [shapes.term(row) for row in rows]
    is_bare = law == "Normal" and flat(rows[1]) in (r"\sigma", "s") and "variance" not in traits
    if is_bare and symbols.is_turned("the σ of N(μ, σ) may be a variance or its root"):
        parameters[1] += "^2"
    elif law == "Normal" and flat(rows[1]) in (r"\sigma", "s") and kind == "number":
        is_refused = is_bare and symbols.open_world  # the user is at hand to say which
        parameters[1] = "variance=" * (not is_refused) + parameters[1]
    if (
        law == "Exponential"
        and trait == law
        and "mean" in traits
        and not traits & {"rate", "parameter"}
    ):
        yield f"{parameters[0]} > 0"
        parameters = [f"1/({parameters[0]})"]
    elif law == "Exponential" and "rate" not in traits and flat(rows[0]) in _MEANS:
        doubt = "the parameter of an exponential law may be its rate or its mean"
        parameters[0] = "1/" * symbols.is_turned(doubt) + parameters[0]
    if len(usual := _USUAL.get(law, [])) == len(rows):
        pairs = zip(usual, rows, strict=True)
        yield from ("?" + line.format(*parameters) for line, row in pairs if stems(row))
    is_whole = trait == "law" and kinds.is_multivariate(shapes.parameter(stem, "law"))
    is_whole |= law == "Multinomial"
    if law == "Normal":
        yield from positive_root(shapes, rows[1])
        if kind == "vector" and (is_whole or trait == "standard normal"):
            unit = f"I_{shapes.top(stem)}"
            parameters[1], is_whole = parameters[1].replace("I", unit) if is_whole else unit, True
    elif (
        law == "Multinomial"
        and ("length" in traits or name.ends or trait == law)
        and len(rows) == 2
    ):
        if not forms.names_in(rows[1]):
            raise NotRead("the probabilities of this law are not understood.", at)
        if unmarked(parameters[1]) not in shapes.names:
            yield f"{parameters[1]} probability vector of length {shapes.top(stem)}"
    elif law == "Gamma" and len(rows) == 2:
        parameters = [f"shape={parameters[0]}", f"{_second(shapes, stem, rows[1])}={parameters[1]}"]
    elif law == "Bernoulli" and not rows:
        is_own = stem in symbols.ranges and "iid" not in traits
        parameters = [symbols.fresh("p", "q", "theta") + "_i" * is_own]
    is_standard = trait == "standard normal" and not traits & {"symmetric", "psd"}
    written = f"{law}({', '.join(parameters)})" if parameters else law
    if is_whole or kind == "number":
        yield f"{stem if is_whole else shapes.entry(name)} ~ {written}"
    elif traits & {"iid", "iid entries", "independent"} or trait == "signs" or is_standard:
        whole = f"{stem}_ij" if kind == "matrix" else f"{stem}_1..{stem}_{shapes.top(stem)}"
        yield f"{whole} iid {written}"
    else:
        raise NotRead(f"it is not said whether the entries of {stem} are independent.", at)


def _law(
    shapes: Shapes, stem: str, trait: str, rows: Sequence[Row], at: int
) -> tuple[str, Sequence[Row]]:
    """The typed name of the law, and its parameters."""
    law = trait
    if trait in _STANDARD:
        law, written = _STANDARD[trait]
        rows = [nodes_of(written)]
    elif trait == "law":
        if not (found := forms.law_in(rows[0])):
            raise NotRead("this law is not known.", rows[0][0].at)
        law, rows = found
    elif trait == "urn":  # words say which is which in too many ways, but the letters are usual
        if sorted(map(flat, rows)) != ["K", "N", "n"]:
            raise NotRead("only an urn with the letters N, K and n is understood.", at)
        law, rows = "Hypergeometric", sorted(rows, key=lambda row: "NKn".index(flat(row)))
    elif trait == "fair values":
        if sorted(map(flat, rows)) not in ([r"\pm1"], ["-1", "1"], ["+1", "-1"]):
            raise NotRead("only the values ±1 are understood.", at)
        return "Rademacher", []
    elif trait == "Uniform" and forms.is_signs(rows[0]):
        return "Rademacher", []
    elif len(rows) == 1 and len(rows[0]) == 1 and rows[0][0].text in ("(", "["):
        rows = [rows[0][0].inside]
    rows = [item for row in rows for item in split(row, ",") if item] or _in_words(
        shapes, stem, law
    )
    if (law == "Normal" and len(rows) != 2) or (
        not rows and law not in ("Bernoulli", "Rademacher")
    ):
        raise NotRead("the parameters of this law are not understood.", at)
    return law, rows[1:] if law == "Laplace" and [*map(flat, rows[:-1])] == ["0"] else rows


def _in_words(shapes: Shapes, stem: str, law: str) -> list[Row]:
    traits = shapes.traits[stem]
    if law == "Normal":
        mean = nodes_of("0") if "centred" in traits else shapes.parameter(stem, "mean")
        spread = nodes_of("1") if "unit variance" in traits else shapes.parameter(stem, "variance")
        return [row for row in (mean, spread) if row]
    for names in _IN_WORDS.get(law, [["parameter"]]):
        if traits.issuperset(names):
            rows = [row for name in names for row in shapes.parameters(stem, name)]
            return [item for row in rows for item in split(row, ",")]
    return []


def _second(shapes: Shapes, stem: str, row: Row) -> str:
    """What the second parameter of a gamma law is."""
    for name in "scale", "rate":
        if flat(row) in ("1", flat(shapes.parameter(stem, name))):
            return name
    doubt = "the second parameter of a gamma law may be a scale or a rate"
    return "rate" if shapes.symbols.is_turned(doubt) else "scale"


def _doubts(shapes: Shapes, stem: str, law: str, rows: Sequence[Row], at: int) -> Iterator[str]:
    written = list(map(flat, rows))
    if law == "Hypergeometric" and written != ["N", "K", "n"]:
        yield "the parameters of a hypergeometric law come in several orders"
    if law == "Geometric" and "trials" not in shapes.traits[stem]:
        if not (ends := listed_range(shapes.parameter(stem, "within"))):
            yield "a geometric law may begin at 0 or at 1"
        elif flat(ends[0]) != "1":
            raise NotRead("only a geometric law on 1, 2, … is known.", at)


def positive_root(shapes: Shapes, variance: Row) -> Iterator[str]:
    """The σ of a variance σ² is not negative, and seldom meant to be 0."""
    if len(variance) == 1 and variance[0].stem and flat(variance[0].sup) == "2":
        root = shapes.term([replace(variance[0], sup=[])])
        yield from (f"{root} >= 0", f"?{root} > 0")

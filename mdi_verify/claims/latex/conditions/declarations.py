"""Traits, such as "independent" or "with mean μ", as typed conditions."""

import itertools
from collections.abc import Iterator, Sequence

from mdi_verify.claims.latex.conditions import headings
from mdi_verify.claims.latex.conditions.independence import independence, independent_of
from mdi_verify.claims.latex.conditions.laws import law_lines, positive_root
from mdi_verify.claims.latex.conditions.shapes import Shapes
from mdi_verify.claims.latex.formulas import spellings as sp
from mdi_verify.claims.latex.formulas.indices import listed_range
from mdi_verify.claims.latex.formulas.nodes import nodes_of
from mdi_verify.claims.latex.formulas.speller import Speller, bracketed
from mdi_verify.claims.latex.formulas.tree import Row, flat, signs, split
from mdi_verify.claims.latex.places import NotRead
from mdi_verify.claims.latex.prose import forms, phrases
from mdi_verify.claims.latex.prose.facts import Fact
from mdi_verify.claims.latex.prose.forms import Name

# {x} is the name, or its general entry; {0} and {1} are parameters; "?" marks a caution.
_LINES = {
    "centred": ["E[{x}] = 0"],
    "mean": ["E[{x}] = {0}"],
    "unit mean": ["E[{x}] = 1"],
    "positive diagonal": ["{stem}_ii > 0"],
    "variance": ["Var({x}) = {0}"],
    "variance at most": ["Var({x}) <= {0}"],
    "unit variance": ["Var({x}) = 1"],
    "deviation": ["Var({x}) = ({0})^2", "{0} >= 0"],
    "integrable": ["E[abs({x})] < inf"],
    "square-integrable": ["E[{x}^2] < inf"],
    "third moment": ["E[abs({x})^3] < inf"],
    "fourth moment": ["E[{x}^4] < inf"],
    "sub-exponential": ["{x} sub-exponential", "?E[{x}] = 0"],
    "sub-Gaussian": ["{x} sub-Gaussian", "?E[{x}] = 0"],
    "variance proxy": ["{x} sub-Gaussian with variance proxy {0}", "?E[{x}] = 0"],
    "median": ["{0} := median({x})"],
    "positive variance": ["Var({x}) > 0"],
    "positive": ["{x} > 0"],
    "non-negative": ["{x} >= 0"],
    "negative": ["{x} < 0"],
    "non-zero": ["{x} != 0"],
    "non-increasing": ["{stem}_(i + 1) <= {stem}_i"],
    "non-decreasing": ["{stem}_(i + 1) >= {stem}_i"],
    "between": ["{0} <= {x} <= {1}"],
    "bounded by": ["abs({x}) <= {0}"],
    "integer": ["{x} integer"],
    "even": ["{x} integer", "floor({x}/2) = {x}/2"],
    "odd": ["{x} integer", "floor({x}/2) < {x}/2"],
    "natural": ["{x} integer", "{x} >= 1"],
    "whole": ["{x} integer", "{x} >= 0"],
    "plus": ["{x} >= 0", "?{x} > 0"],
    "weights": ["?{x} >= 0"],
    "chance": ["0 <= {x} <= 1", "?0 < {x} < 1"],
    "bounded above": ["{x} <= {0}"],
    "bounded below": ["{x} >= {0}"],
    "bounded loosely": ["abs({x}) <= {0}"],
    "second moment": ["E[{x}^2] = {0}"],
    "zero diagonal": ["{stem}_ii = 0"],
    "sparse": ["sum(1{{{stem}_i != 0}}, i) <= {0}", "{0} integer"],
    "decreasing": ["{stem}_(i + 1) < {stem}_i"],
    "increasing": ["{stem}_(i + 1) > {stem}_i"],
    "increments": ["abs({stem}_k - {stem}_(k - 1)) <= {0}"],
    "orthogonal": ["{stem}^T*{stem} = I"],
    "invertible": ["det({stem}) != 0"],
    "unit": ["norm({stem}, 2) = 1"],
}
# What only gives the parameters of a law, or goes without saying for it.
_IMPLIED = {
    "Normal": ("mean", "variance", "centred", "unit variance"),
    "Poisson": ("mean",),
    "Exponential": ("mean",),
    "Bernoulli": ("mean",),
    "Laplace": ("centred",),
}
_OF_PAIRS = {"correlation": "Corr", "covariance": "Cov"}
# A copy that has its partner has become "iid".
_WITH_PARTNERS = ("median of", "its median", "independent of one", "independent of all", "copy of")


def trait_lines(shapes: Shapes, fact: Fact) -> Iterator[str]:
    if fact.trait == "ordered":
        is_strict = "definite" in fact.words and "semi" not in fact.words
        yield f"{shapes.term(fact.values[0])} {'positive definite' if is_strict else 'psd'}"
        return
    if not fact.names and fact.trait not in ("nothing", "real", "random", "role"):
        raise NotRead("it is not said of what.", fact.at)
    if fact.trait in phrases.JOINT:
        yield from independence(shapes, fact)
    if fact.trait == "uncorrelated":
        if len(fact.names) > 1 and any(name.stem in shapes.symbols.ranges for name in fact.names):
            raise NotRead("it is not said which of these are uncorrelated.", fact.at)
        yield f"{', '.join(map(shapes.whole, fact.names))} uncorrelated"
        return
    if fact.trait == "distinct":
        if len(fact.names) < 2 or any(
            shapes.symbols.kinds[n.stem] != "number" or n.ends for n in fact.names
        ):
            raise NotRead("this is only understood of a few numbers.", fact.at)
        yield from map(" != ".join, itertools.combinations(map(shapes.entry, fact.names), 2))
        return
    speller = Speller(shapes.symbols)
    for row in (piece.row for piece in fact.pieces):
        if signs(row, sp.STATING) == [r"\in"]:  # "with mean μ ∈ (0, 1)"
            member, interval = split(row, r"\in")
            yield speller.within(member, interval, fact.at)
        elif signs(row, sp.STATING):
            yield speller.comparison(row)
    if fact.trait in _OF_PAIRS:
        if len(fact.names) != 2 or any(name.stem in shapes.symbols.ranges for name in fact.names):
            raise NotRead("this is only understood of two variables.", fact.at)
        pair = ", ".join(map(shapes.entry, fact.names))
        yield f"{_OF_PAIRS[fact.trait]}({pair}) = {shapes.term(fact.values[0])}"
    elif fact.trait not in (*headings.TRAITS, *phrases.JOINT):
        for name, values in zip(fact.names, _shared_out(fact), strict=True):
            if name.stem not in shapes.constants:  # which are as large or small as they need to be
                yield from _lines_of(shapes, name, fact, values)


def _shared_out(fact: Fact) -> list[list[Row]]:
    """The parameters for each name: "X, Y with means μ, ν" has one for each."""
    is_plural = {"means", "variances", "proxies"} & {*fact.words.split()}
    if is_plural and fact.values[1:]:
        raise NotRead("it is not said which value is whose.", fact.at)
    if len(fact.names) > 1 and fact.values and is_plural:
        if len(items := split(fact.values[0], ",")) != len(fact.names):
            raise NotRead("it is not said which value is whose.", fact.at)
        return [[item] for item in items]
    return [fact.values] * len(fact.names)


def _lines_of(shapes: Shapes, name: Name, fact: Fact, rows: Sequence[Row]) -> Iterator[str]:
    trait, stem, entry, symbols = fact.trait, name.stem, shapes.entry(name), shapes.symbols
    traits = shapes.traits[stem]
    is_restated = "law" in traits or (trait == "mean" and traits & {"parameter", "rate"})
    if trait in _IMPLIED.get(shapes.law(stem), ()) and not is_restated:
        return
    if trait == "sub-Gaussian" and "variance proxy" in traits:
        return
    if trait in phrases.PARAMETERS:
        if not shapes.law(stem):
            raise NotRead("it is not said of which law.", fact.at)
        return
    is_sign = trait in ("positive", "non-negative") and "entries" not in fact.words
    if is_sign and symbols.kinds[stem] == "matrix":
        symbols.doubts.append(f"`{fact.words}` may be said of the eigenvalues of {stem}")
    if trait in phrases.LAWS:
        yield from law_lines(shapes, name, trait, rows, fact.at)
    elif trait == "within":
        yield from _within(shapes, name, rows[0], fact.at)
    elif trait == "symmetric":
        yield from [f"{entry} symmetric"] * (symbols.kinds[stem] != "matrix")
    elif trait == "scaled sub-Gaussian":
        yield from _sub_gaussian(shapes, entry, rows[0])
    elif trait in _WITH_PARTNERS:
        if not fact.partners or (trait == "its median" and fact.partners[1:]):
            raise NotRead("it is not said of what.", fact.at)
        partners = [other.stem for other in fact.partners]
        if trait.startswith("independent"):
            yield from independent_of(stem, partners)
        else:
            yield from (f"{stem} := median({other})" for other in partners)
    elif trait in ("integer", "natural", "whole") and symbols.is_random(stem):
        yield f"floor({entry}) = {entry}"
        yield from [f"{entry} >= 0"] * (trait != "integer") + [f"?{entry} >= 1"] * (
            trait == "natural"
        )
    elif trait == "in ball":
        radius = shapes.term(rows[0]) if rows else 1
        yield f"norm({entry if shapes.is_family(stem) else stem}, 2) <= {radius}"
    elif trait == "non-zero" and symbols.kinds[stem] == "vector":
        yield f"norm({stem}, 2) > 0"
    elif trait == "role":
        if not any(
            stem in f.mentions and f.trait != "role" and (f.trait or f.states) for f in shapes.facts
        ):
            symbols.doubts.append(f"no range is given for the {fact.words} {stem}")
    elif trait == "in Lp":
        yield f"E[abs({entry})^{bracketed(shapes.term(rows[0]))}] < inf"
    elif trait == "conjugate":
        if not (others := {"p": "q", "q": "p"}.get(stem)) or others not in shapes.names:
            raise NotRead("it is not said to what it is conjugate.", fact.at)
        symbols.used.add(others)
        yield "1/p + 1/q = 1"
    elif trait == "partial sums":
        shapes.imply_sum(rows[0][0], stem, rows[0][0].sub)
    elif trait in ("sum", "not all zero"):
        yield from _of_all_entries(shapes, stem, fact)
    elif trait == "finite norm":
        yield _finite_norm(shapes, entry, rows[0])
    elif trait == "trials":
        if shapes.law(stem) != "Geometric":
            raise NotRead("it is not said of which trials.", fact.at)
    elif trait == "not always zero":
        if stem not in ("X", "Y", "Z") or stem in symbols.ranges:
            raise NotRead("this is only understood of one random variable.", fact.at)
        yield f"E[abs({entry})] > 0"
    elif trait == "start":
        if "martingale" not in traits:
            raise NotRead("it is not said which index is the first.", fact.at)
        yield f"{stem}_0 = {shapes.term(rows[0]) if rows else 0}"
    elif trait == "symmetric law":
        if rows and flat(rows[0]) != "0":
            raise NotRead("only symmetry about 0 is understood.", fact.at)
        yield f"{entry} symmetric"
    elif trait == "sample mean":
        shapes.name_mean(rows[0][0], stem)
    elif trait == "differences":
        yield f"{stem}sum_0..{stem}sum_{shapes.top(stem)} a martingale"
        yield f"{stem}_k := {stem}sum_k - {stem}sum_(k - 1)"
    elif trait == "bounded":
        yield from _bounded(shapes, stem, entry)
    elif trait == "independent of":
        listed = [name for row in rows for name in forms.names_in(row)]
        symbols.used |= {other.stem for other in listed}
        yield from independent_of(
            stem, [n.stem if n.is_sequence else shapes.entry(n) for n in listed]
        )
    elif trait == "increments in":
        low, high = Speller(symbols).bounds(rows[0], fact.at)
        yield f"{low}{stem}_k - {stem}_(k - 1){high}"
    elif trait == "uniform vector":
        yield f"{entry} = 1/{shapes.top(stem)}"
    elif trait.endswith("creasing") and stem not in symbols.ranges:
        raise NotRead("this is only understood of a sequence.", fact.at)
    elif trait not in _LINES or (trait == "orthogonal" and symbols.kinds[stem] != "matrix"):
        raise NotRead("this is not understood here.", fact.at)
    else:
        parameters = [shapes.term(row) for row in rows]
        yield from (line.format(*parameters, x=entry, stem=stem) for line in _LINES[trait])
        if trait == "bounded loosely" and not _is_signed(traits):
            yield f"?{entry} >= 0"
        if trait in ("variance", "variance proxy", "variance at most"):
            yield from positive_root(shapes, rows[0])


def _is_signed(traits: set[str]) -> bool:
    return bool(traits & {"centred", "symmetric", "symmetric law", "differences", "martingale"})


def _bounded(shapes: Shapes, stem: str, entry: str) -> Iterator[str]:
    """With no bound given, a paper may mean its usual one, and a constant may depend on it."""
    if any(stem in f.mentions and (f.states or f.trait == "within") for f in shapes.facts):
        return
    if shapes.symbols.is_random(stem) and not shapes.has_constants:
        yield f"?{-_is_signed(shapes.traits[stem])} <= {entry} <= 1"
    else:
        shapes.symbols.doubts.append(f"{stem} is bounded, but no bound is given")


def _of_all_entries(shapes: Shapes, stem: str, fact: Fact) -> Iterator[str]:
    low, high = shapes.symbols.ranges.get(stem, ("", ""))
    if low != "1" or len(high) != 1 or fact.names[1:] or shapes.symbols.kinds[stem] == "matrix":
        raise NotRead("it is not said of which terms.", fact.at)
    if shapes.symbols.kinds[stem] == "vector" and shapes.is_family(stem):
        raise NotRead("this is only understood of numbers.", fact.at)
    row = fact.values[0] if fact.values else []
    if fact.trait == "not all zero":
        yield f"sum({stem}_i^2, i=1..{high}) > 0"
    elif not forms.names_in(row) or flat(row) == high:
        yield f"sum({stem}_i, i=1..{high}) = {shapes.term(row) if row else 1}"
    elif row[1:] or flat(row[0].sub) not in ("", high):
        raise NotRead("this name of a sum is not understood.", fact.at)
    else:
        shapes.imply_sum(row[0], stem, row[0].sub or nodes_of(high))
        if shapes.symbols.is_random(stem):
            shapes.symbols.random.add(row[0].stem)


def _finite_norm(shapes: Shapes, entry: str, row: Row) -> str:
    if len(row) != 1 or row[0].stem != "psi" or not row[0].sub:
        raise NotRead("this norm is not understood.", row[0].at)
    named = {"1": "sub-exponential", "2": "sub-Gaussian"}.get(flat(row[0].sub))
    return f"{entry} {named}" if named else f"psi({entry}, {shapes.term(row[0].sub)}) < inf"


def _sub_gaussian(shapes: Shapes, entry: str, row: Row) -> Iterator[str]:
    proxy = shapes.term(row)
    if flat(row[-1].sup) != "2" and flat(row) != "1":
        doubt = "the sub-Gaussian parameter may be a variance or its root"
        is_variance = (flat(row) in ("v", r"\nu")) != shapes.symbols.is_turned(doubt)
        yield f"{proxy} >= 0"
        proxy = proxy if is_variance else f"{bracketed(proxy)}^2"
    yield from (line.format(proxy, x=entry) for line in _LINES["variance proxy"])
    yield from positive_root(shapes, row)


def _within(shapes: Shapes, name: Name, row: Row, at: int) -> Iterator[str]:
    entry, ends = shapes.entry(name), listed_range(row)
    is_random = shapes.symbols.is_random(name.stem)
    if ends and ("simplex" in shapes.traits[name.stem] or shapes.law(name.stem) == "Geometric"):
        return
    if ends and not is_random:
        low, high = (end and shapes.term(end) for end in ends)
        yield from (f"{entry} integer", f"{low} <= {entry}" + f" <= {high}" * bool(high))
    elif forms.is_signs(row):
        yield f"{entry}^2 = 1"
    elif flat(row) == r"\{0,1\}":
        yield from (
            law_lines(shapes, name, "Bernoulli", [], at) if is_random else [f"{entry}^2 = {entry}"]
        )
    else:
        low, high = Speller(shapes.symbols).bounds(row, at)
        yield from [f"{low}{entry}{high}"] * bool(low or high)

"""The kinds of independence, as typed conditions."""

from collections.abc import Iterator, Sequence

from mdi_verify.claims.latex.conditions.shapes import Shapes
from mdi_verify.claims.latex.places import NotRead
from mdi_verify.claims.latex.prose.facts import Fact


def independence(shapes: Shapes, fact: Fact) -> Iterator[str]:
    names, symbols = fact.names, shapes.symbols
    families = [
        name for name in names if name.stem in symbols.ranges and shapes.is_family(name.stem)
    ]
    if fact.partners and families:  # copies of one variable, for which the first can stand
        symbols.renamed[fact.partners[0].stem] = f"{families[0].stem}_1"
        families = names = families[-1:]
    if families:
        yield from (f"{shapes.whole(name)} {fact.trait}" for name in families)
        for index, name in enumerate(names[1:], start=1):
            yield from independent_of(name.stem, [other.stem for other in names[:index]])
    elif len(names) > 1 or len(names[0].index) > 1:
        yield f"{', '.join(map(shapes.whole, names))} {fact.trait}"
    elif (kind := symbols.kinds[stem := names[0].stem]) == "number":
        raise NotRead("it is not said of what it is independent.", fact.at)
    elif not shapes.law(stem):
        entries = f"{stem}_ij" if kind == "matrix" else f"{stem}_1..{stem}_{shapes.top(stem)}"
        yield f"{entries} {fact.trait}"


def independent_of(stem: str, others: Sequence[str]) -> Iterator[str]:
    """Independence of each is weaker than that of all together, so it alone refutes nothing."""
    yield from (f"{stem} independent of {other}" for other in others)
    yield from [f"?{', '.join(others)}, {stem} independent"] * (len(others) > 1)

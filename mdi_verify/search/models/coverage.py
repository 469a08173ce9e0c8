"""What a search covered, in sentences. Only layouts with a telling case count."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from mdi_verify.claims.variables import Scalar
from mdi_verify.search.models.optimisers import Descent


def _listed(items: Iterable[object]) -> str:
    *others, last = map(str, items)
    return f"{', '.join(others)} and {last}" if others else last


def covered(descents: Sequence[Descent], exact: int) -> Iterator[str]:
    """`exact` is the number of telling cases that exact arithmetic judged."""
    screened = [d for d in descents if d.telling and not d.model.is_blind]
    layouts = [d.model.layout for d in screened or descents if d.valid]
    if not layouts:
        return
    problem = descents[0].model.problem
    count = sum(descent.telling for descent in screened)
    yield (
        f"{count:,} cases that could have broken it were screened in floating point, and "
        f"{exact} of the tightest were judged exactly."
        if screened
        else f"{exact} cases were judged exactly. Floating point could not screen this claim."
    )
    for place, size in sorted(enumerate(problem.sizes), key=lambda pair: pair[1].name):
        fixed = sorted({layout.sizes[place] for layout in layouts} - {0})
        reach = max((layout.reach for layout in layouts if not layout.sizes[place]), default=0)
        alike = f"; up to {reach:,.0f} with all entries alike" if reach else ""
        yield f"Sizes: {size.name} = {', '.join(map(str, fixed)) or 'any'}{alike}."
    if problem.is_endless:
        yield f"Sequences: up to {max(layout.endless for layout in layouts)} terms, then zeros."
    if open_laws := [letter.name for letter in problem.random if letter not in problem.laws]:
        atoms = max(layout.atoms for layout in layouts)
        kinds = [f"finite, with up to {atoms} atoms" + " in a step" * bool(problem.processes)]
        kinds += ["dependent ones too"] * any(layout.joint for layout in layouts)
        kinds += ["products of signs"] * any(layout.pairwise for layout in layouts)
        if named := [layout.stand_in for layout in layouts if layout.stand_in]:
            kinds.append(f"{_listed(dict.fromkeys(named))}, scaled and shifted")
        yield f"Laws of {_listed(sorted(open_laws))}: {'; '.join(kinds)}."
    elif any(layout.joint or layout.pairwise for layout in layouts):
        yield "The stated laws were coupled, as well as independent."
    shapes = [layout.form for layout in layouts] + [layout.profile for layout in layouts]
    if shapes := [shape.replace("power", "power-law") for shape in dict.fromkeys(shapes) if shape]:
        yield f"Arrays: with free entries at the small sizes; also {_listed(shapes)}."
    scalars = sorted((v for v in problem.order if isinstance(v, Scalar)), key=lambda v: v.name)
    if reals := [scalar.name for scalar in scalars if not scalar.is_integer]:
        yield f"Ranges: {_listed(reals)} from about 10⁻⁶ to 10⁶ away from any bound, and on it."
    if integers := [scalar.name for scalar in scalars if scalar.is_integer]:
        reach = max(layout.reach for layout in layouts)
        yield f"Integers: {_listed(integers)} up to about {reach:,.0f}."

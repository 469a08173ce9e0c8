"""What the cases of a search covered, in sentences."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from mdi_verify.claims.layout import as_text, symbol
from mdi_verify.claims.variables import Variable
from mdi_verify.core.judge import Trial
from mdi_verify.numbers import enclose
from mdi_verify.numbers.printing import describe
from mdi_verify.search.state import Search

_MOST_LISTED = 12


def covered(search: Search, on_curves: Sequence[Trial]) -> Iterator[str]:
    """Only a case that needed some constant counts: any other says nothing about it."""
    searched = [trial for trial in search.valid() if math.isfinite(trial.need)]
    for opening, trials in ("", searched), (" more, on curves and with no sampling,", on_curves):
        found = [text for v in search.part.variables if (text := _values(search, v, trials))]
        if found:
            count = f"{len(trials)}{opening or ' cases'}"
            yield f"The constant was measured in {count} with {'; '.join(found)}."


def tried(search: Search) -> Iterator[str]:
    """For a part with no constant: the cases in which it could have failed."""
    trials = search.telling()
    if found := [text for v in search.part.variables if (text := _values(search, v, trials))]:
        yield f"It was put to the test in {len(trials)} cases with {'; '.join(found)}."


def _values(search: Search, variable: Variable, trials: Sequence[Trial]) -> str:
    name, raws = as_text(symbol(variable.name)), [trial.case.raws[variable] for trial in trials]
    if numbers := sorted({raw for raw in raws if isinstance(raw, Fraction)}):
        if variable in set(search.parameters) and len(numbers) <= _MOST_LISTED:
            return f"{name} = {', '.join(map(_shown, numbers))}"
        return _span(name, numbers)
    kinds: dict[str, dict[str, list[Fraction]]] = {}
    for raw in raws:
        if isinstance(raw, dict) and "kind" in raw:
            parts = kinds.setdefault(raw["kind"], {})
            for part, value in raw.items():
                if isinstance(value, Fraction):
                    parts.setdefault(as_text(symbol(part)), []).append(value)
    texts = [
        f"{kind} ({', '.join(map(_span, parts, parts.values()))})" if parts else kind
        for kind, parts in sorted(kinds.items())
    ]
    return f"{name} {', '.join(texts)}" if texts else ""


def _span(name: str, values: Sequence[Fraction]) -> str:
    low, high = min(values), max(values)
    return (
        f"{name} = {_shown(low)}" if low == high else f"{name} from {_shown(low)} to {_shown(high)}"
    )


def _shown(value: Fraction) -> str:
    return describe(enclose(value), 3).removeprefix("≈ ")

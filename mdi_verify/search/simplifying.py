"""Making a case easier to read while it still shows what it showed."""

from collections.abc import Callable, Iterator, Sequence

from mdi_verify.claims.variables import Variable
from mdi_verify.core.cases import Case, NoSuchCase

_LONGEST = 3000  # characters; a longer case has too many simpler neighbours to list


def simpler_cases(case: Case, fixed: Sequence[Variable] = ()) -> Iterator[Case]:
    """Cases that differ from `case` in one variable and are simpler."""
    for variable, raw in case.raws.items():
        if variable in set(fixed):
            continue
        candidates = []
        for other in case.domains[variable].simpler(raw):
            try:
                candidates.append(case.changed({variable: other}))
            except NoSuchCase:
                continue
        simpler = [c for c in candidates if c.complexity[0] < case.complexity[0]]
        yield from sorted(simpler, key=lambda candidate: candidate.complexity)


def simplest(
    case: Case, keeps: Callable[[Case], bool], attempts: int, fixed: Sequence[Variable] = ()
) -> Case:
    """Simplify `case` step by step while `keeps` stays true, within `attempts` calls of it."""
    if len(case.key) > _LONGEST:
        return case
    seen = {case.key}
    while True:
        for candidate in simpler_cases(case, fixed):
            if len(seen) > attempts:
                return case
            if candidate.key not in seen:
                seen.add(candidate.key)
                if keeps(candidate):
                    case = candidate
                    break
        else:
            return case

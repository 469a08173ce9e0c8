"""Whether the constant that one case needs is too large for another, in any part of the claim."""

import math
from collections.abc import Iterator, Sequence

from mdi_verify.core.evidence import conflicts
from mdi_verify.core.judge import Trial
from mdi_verify.core.needs import looseness, rational_below
from mdi_verify.errors import NoValue
from mdi_verify.numbers import Enclosure
from mdi_verify.numbers.printing import log_size
from mdi_verify.records import Outcome
from mdi_verify.search.state import Search

_MOST_SETTINGS = 6
_MOST_CASES, _MOST_HEAVY_CASES = 60, 2


def conflict(searches: Sequence[Search]) -> Outcome | None:
    """A refutation, or a doubt if the core cannot rule out every value of the constant."""
    doubt: Outcome | None = None
    for index, search in enumerate(searches):
        for neediest in _neediest(search):
            value = rational_below(looseness(neediest.need - 1e-3))
            for other, trial in _overwhelmed(searches, search, neediest, value):
                pair = (index, neediest.case.raws), (other, trial.case.raws)
                referees = [search.referee for search in searches]
                if outcome := conflicts.refutation(referees, *pair, value.as_fraction()):
                    return outcome
                # Of several constants, one may grow while another does not.
                shared = {*search.part.constants, *searches[other].part.constants}
                if len(shared) == 1 and trial.need < math.inf:
                    message = (
                        f"The {search.referee.constant_name} that is needed at {neediest.case} is "
                        f"too large at {trial.case}."
                    )
                    doubt = doubt or {"verdict": "suspect", "message": message, "witness": None}
    return doubt


def _neediest(search: Search) -> list[Trial]:
    """The neediest exact case in each setting of the constants' parameters."""
    found: dict[str, Trial] = {}
    for trial in sorted(search.valid(), key=search.safety) if search.part.constants else ():
        if math.isfinite(trial.need) and not trial.statistical:
            found.setdefault(search.setting(trial.case), trial)
    return list(found.values())[:_MOST_SETTINGS]


def _overwhelmed(
    searches: Sequence[Search], needing: Search, neediest: Trial, value: Enclosure
) -> Iterator[tuple[int, Trial]]:
    """In each part with those constants, a case that fails at `value` and needs no more."""
    setting = {v.name: neediest.case.written[v.name] for v in needing.parameters}
    for index, search in enumerate(searches):
        if not set(search.part.constants) & set(needing.part.constants):
            continue
        modest = [
            t
            for t in search.valid()
            if (t.need == math.inf or (t.status == "holds" and t.need < log_size(value) - 0.01))
            and not t.statistical
            and all(t.case.written.get(name, data) == data for name, data in setting.items())
        ]
        modest.sort(key=lambda t: t.case.complexity)
        most = _MOST_HEAVY_CASES if search.is_heavy else _MOST_CASES
        for trial in modest[:most]:
            if _fails_at(search, trial, value):
                yield index, trial
                break


def _fails_at(search: Search, trial: Trial, value: Enclosure) -> bool:
    assertion = search.judge.assertion
    try:
        return search.inspect(trial, lambda v: v.with_constants(value).truth(assertion) is False)
    except NoValue:
        return False

"""Finding a family along which the core can derive that the needed constant is unbounded.

A doubt names the numbers that drive the need. They are sent to their extremes from simple cases,
and the closed form is the fastest of a few that the bounds along that family bear out.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from mdi_verify.claims.claim import Family, k
from mdi_verify.claims.domains.base import with_leaf
from mdi_verify.claims.domains.scalars import Direction
from mdi_verify.claims.evaluation import value_of
from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.terms import log, sqrt
from mdi_verify.core import closed_forms
from mdi_verify.core.cases import Case, Leaf
from mdi_verify.core.evidence import families
from mdi_verify.errors import InvalidInput, NoValue
from mdi_verify.numbers.printing import log_size
from mdi_verify.numbers.rationals import rounded
from mdi_verify.records import Outcome
from mdi_verify.search.constants.families import refute_by_family
from mdi_verify.search.generation import landmark_cases
from mdi_verify.search.state import Search

Way = tuple[Leaf, Direction]

_POWERS = [k**2, k, sqrt(k), k ** Fraction(1, 4), k ** Fraction(1, 16)]
_LOGARITHMS = [log(k), sqrt(log(k)), log(k) ** Fraction(1, 8)]
_PAIRED_PACES = ((k, k), (k, k**2), (k**2, k))
_SAMPLED_INDICES = (10, 100, 1000, 10**4, 10**6)
_EXTREME = 1000
_LANDMARKS = 200
_MOST_BASES = 24
_MOST_READINGS = 120
_MOST_PROPOSALS = 4


def refute(search: Search, ways: Sequence[Way] = ()) -> Outcome | None:
    """The refutation by a derived family, if one is found. `ways` are where the need grew."""
    readings = itertools.islice(_candidates(search, ways), _MOST_READINGS)
    promising = (found for found in readings if _is_unbounded(search, *found))
    for base, general in itertools.islice(promising, _MOST_PROPOSALS):
        family = _with_closed_form(search, base, general)
        if family and (outcome := refute_by_family(search, family, vouched=False)):
            return outcome
    return None


def _candidates(search: Search, ways: Sequence[Way]) -> Iterator[tuple[Case, dict[str, Any]]]:
    """Simple cases, each with data in k: the doubt's own moves first, then any single one."""
    free = [t for t in search.valid() if t.need > -math.inf]
    if not ways and free:
        ways = _extremes(search, max(free, key=lambda trial: trial.need).case)
    cases = [*landmark_cases(search, _LANDMARKS), *(trial.case for trial in free)]
    plain = sorted({case.key: case for case in cases}.values(), key=lambda case: case.complexity)
    paces = _PAIRED_PACES if len(ways) == 2 else [[k] * len(ways)]
    wanted = {leaf.key for leaf, _ in ways}
    fitting = (case for case in plain if wanted <= {leaf.key for leaf in case.leaves})
    for base in itertools.islice(_varied(search, fitting), _MOST_BASES if ways else 0):
        yield from ((base, _moved(base, ways, pace)) for pace in paces)
    for base in _varied(search, iter(plain)):
        yield from ((base, _moved(base, [way], [k])) for way in _ways(search, base))


def _varied(search: Search, cases: Iterator[Case]) -> Iterator[Case]:
    """The valid ones, one for each choice of what is not a scalar or may not move."""
    seen = set()
    for case in itertools.islice(cases, _LANDMARKS):
        kinds = repr([data for data in case.raws.values() if not isinstance(data, Fraction)])
        if (mark := (kinds, search.setting(case))) not in seen:
            known = search.trials.get(case.key)
            if known is None or known.is_valid:
                seen.add(mark)
                yield case


def _ways(search: Search, case: Case) -> list[Way]:
    leaves = (leaf for leaf in case.leaves if leaf.variable not in set(search.parameters))
    return [(leaf, direction) for leaf in leaves for direction in leaf.range.directions(leaf.value)]


def _extremes(search: Search, case: Case) -> list[Way]:
    """The one or two ways along which `case` has gone furthest."""

    def progress(way: Way) -> Fraction:
        return way[1].progress(way[0].value)

    furthest = sorted(_ways(search, case), key=progress, reverse=True)[:2]
    return [way for way in furthest if progress(way) > _EXTREME]


def _moved(base: Case, ways: Sequence[Way], paces: Sequence[Expression]) -> dict[str, Any]:
    data = {variable.name: raw for variable, raw in base.raws.items()}
    for (leaf, direction), pace in zip(ways, paces, strict=True):
        name = leaf.variable.name
        data[name] = with_leaf(data[name], leaf.path, closed_forms.tidy(direction.at(pace)))
    return data


def _fails(search: Search, base: Case, general: dict[str, Any], looseness: Expression) -> bool:
    along = families.read_along(search.referee, base, general, looseness)
    return along.truth(search.judge.assertion) is False


def _is_unbounded(search: Search, base: Case, general: dict[str, Any]) -> bool:
    return any(_fails(search, base, general, forms[-1]) for forms in (_POWERS, _LOGARITHMS))


def _with_closed_form(search: Search, base: Case, general: dict[str, Any]) -> Family | None:
    """The factor in front is read off a few members, so that the early ones fail with it too."""
    needs = {}
    for index in _SAMPLED_INDICES:
        try:
            trial = search.examine(families.member(search.referee, Family(general), index))
        except (InvalidInput, NoValue):
            continue
        if math.isfinite(trial.need):
            needs[index] = trial.need
    for form in (*_POWERS, *_LOGARITHMS) if needs else ():
        room = min(
            need - log_size(value_of(families.at_index(form, index)))
            for index, need in needs.items()
        )
        factor = rounded(Fraction(math.exp(max(min(room - math.log(2), 0), -600))), 1)
        if _fails(search, base, general, closed_form := closed_forms.tidy(factor * form)):
            return Family(general, closed_form)
    return None

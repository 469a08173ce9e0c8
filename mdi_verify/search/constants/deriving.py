"""Finding a family along which the core can derive that the needed constant is unbounded.

A doubt names the numbers that drive the need. They are sent to their extremes from simple cases,
and the closed form is the fastest of a few that the bounds along that family bear out.
"""

import itertools
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from mdi_verify.claims.claim import Family, k
from mdi_verify.claims.domains.base import with_leaf
from mdi_verify.claims.domains.scalars import Direction
from mdi_verify.claims.evaluation import value_of
from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.semantics.cases.blocks import JointLaws
from mdi_verify.claims.terms import log, sqrt
from mdi_verify.core import closed_forms
from mdi_verify.core.cases import Case, Leaf
from mdi_verify.core.evidence import families
from mdi_verify.core.proofs.budget import Exhausted, metered
from mdi_verify.errors import InvalidInput, NoValue
from mdi_verify.numbers.printing import log_size
from mdi_verify.numbers.rationals import rounded
from mdi_verify.probability.sampling import NoSampling
from mdi_verify.records import Outcome
from mdi_verify.search.constants.families import refute_by_family
from mdi_verify.search.generation import landmark_cases
from mdi_verify.search.state import Search

Way = tuple[Leaf, Direction]

_POWERS = [k**2, k, sqrt(k), k ** Fraction(1, 4), k ** Fraction(1, 16)]
_LOGARITHMS = [log(k), sqrt(log(k)), log(k) ** Fraction(1, 8)]
_PAIRED_PACES = ((k, k), (k, k**2), (k**2, k))
_SAMPLED_INDICES = (10, 100, 1000, 10**4, 10**6)
_NAMED_LAWS = {"Normal": [0, 1], "Laplace": [1], "Exponential": [1]}
_TELLING_INDEX = 1000
_EXTREME = 1000
_LANDMARKS = 200
_MOST_BASES = 24
_MOST_READINGS = 160
_MOST_PROPOSALS = 3
_TICKS, _TICKS_OF_A_READING = 3_000_000, 300_000


def refute(search: Search, ways: Sequence[Way] = ()) -> Outcome | None:
    """The refutation by a derived family, if one is found. `ways` are where the need grew."""
    ticks, proposals = float(_TICKS), 0
    for base, general in itertools.islice(_candidates(search, ways), _MOST_READINGS):
        with metered(_TICKS_OF_A_READING) as meter:
            is_promising = _is_unbounded(search, base, general)
        ticks -= _TICKS_OF_A_READING - meter.left
        if is_promising and not _is_uncertain(search, general):
            proposals += 1
            family = _with_closed_form(search, base, general)
            if family and (outcome := refute_by_family(search, family, vouched=False)):
                return outcome
        if ticks <= 0 or proposals == _MOST_PROPOSALS:
            break
    return None


def _candidates(search: Search, ways: Sequence[Way]) -> Iterator[tuple[Case, dict[str, Any]]]:
    """Simple cases, each with data in k: the doubt's own moves, and any single one."""
    free = [t for t in search.valid() if t.need > -math.inf]
    if not ways and free:
        ways = _extremes(search, max(free, key=lambda trial: trial.need).case)
    cases = [*landmark_cases(search, _LANDMARKS), *(trial.case for trial in free)]
    cases += _with_named_laws(cases[0]) if cases else []
    # The first landmarks are the simplest to reason about, though not the shortest to write.
    plain = [*cases[:1], *sorted(cases, key=lambda case: case.complexity)]
    paces = _PAIRED_PACES if len(ways) == 2 else [[k] * len(ways)]
    wanted = {leaf.key for leaf, _ in ways}
    fitting = (case for case in plain if ways and wanted <= {leaf.key for leaf in case.leaves})
    bases = itertools.islice(_varied(search, fitting, _structures), _MOST_BASES)
    doubted = ((base, _moved(base, ways, pace)) for base in bases for pace in paces)
    # The doubt may have come from a law that no rule follows, so other kinds take turns with it.
    kinds = list(_varied(search, plain, _kinds))
    singles = (
        (base, _moved(base, [way], [k]))
        for is_inner in (False, True)
        for base in kinds
        for way in _ways(search, base)
        if bool(way[0].path) == is_inner
    )
    # One number may drive the need only because another, such as a scale, was extreme already.
    paired = (
        (base, _moved(base, [ways[0], way], pace))
        for pace in _PAIRED_PACES
        for base in (kinds if len(ways) == 1 else ())
        if wanted <= {leaf.key for leaf in base.leaves}
        for way in _ways(search, base)
        if way[0].range.push and way[0].key not in wanted
    )
    turns = itertools.zip_longest(doubted, singles, paired)
    return filter(None, itertools.chain.from_iterable(turns))


def _with_named_laws(case: Case) -> Iterator[Case]:
    """A search of models prefers finite laws, in which no moment or tail keeps growing."""
    for variable, domain in case.domains.items():
        if isinstance(domain, JointLaws) and not domain.stated and not any(domain.spans.values()):
            for law, parameters in _NAMED_LAWS.items():
                block = {"kind": "named", "law": law, "parameters": parameters}
                blocks = domain.read([{**block, "of": [name]} for name in domain.spans])
                yield case.changed({variable: blocks})


def _structures(case: Case) -> str:
    return repr([data for data in case.raws.values() if not isinstance(data, Fraction)])


def _kinds(case: Case) -> str:
    return re.sub(r"Fraction\(.*?\)", "", _structures(case))


def _varied(search: Search, cases: Iterable[Case], mark: Callable[[Case], str]) -> Iterator[Case]:
    """The first for each mark and setting, of those that are not known to be invalid."""
    seen = set()
    for case in cases:
        known, key = search.trials.get(case.key), (mark(case), search.setting(case))
        if key not in seen and (known is None or known.is_valid):
            seen.add(key)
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
    try:
        return any(_fails(search, base, general, forms[-1]) for forms in (_POWERS, _LOGARITHMS))
    except Exhausted:
        return False


def _is_uncertain(search: Search, general: dict[str, Any]) -> bool:
    """The core certifies members of a family, for which their values must be certain."""
    try:
        member = families.member(search.referee, Family(general), _TELLING_INDEX)
    except (InvalidInput, NoValue):
        return False
    return search.judge.trial(member, NoSampling).status == "skipped"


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

"""Refuting a claim with an unspecified constant, by a family of cases that needs ever more.

The closed form is never trusted. SymPy must find its limit infinite, and at each index that can
be evaluated, Arb and mpmath must both show that the claim fails with that constant.
"""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from mdi_verify.claims.claim import Family, k
from mdi_verify.claims.display import layout, source
from mdi_verify.claims.evaluation import Evaluation, value_of
from mdi_verify.claims.expressions import Expression, expression, substitute
from mdi_verify.claims.layout import formula
from mdi_verify.claims.variables import Variable
from mdi_verify.core import closed_forms
from mdi_verify.core.cases import Case, read_case, simplest
from mdi_verify.core.judge import Trial
from mdi_verify.core.second_opinion import second_opinion
from mdi_verify.errors import InvalidInput, NoValue, Undefined
from mdi_verify.numbers import Enclosure, compare, enclose
from mdi_verify.numbers.functions import floor, minimum
from mdi_verify.numbers.printing import describe, log_size
from mdi_verify.numbers.rationals import rounded, write_rational
from mdi_verify.records import FamilyPoint, Outcome
from mdi_verify.search.constants.ladders import Ladder
from mdi_verify.search.state import Search
from mdi_verify.search.witnesses import describe_sides

_INDICES = [10**n for n in (1, 2, 3, 4, 6, 8, 16, 32, 64, 256, 1024)]
_FEWEST_POINTS = 4
# The certified values must themselves rise this much, or a tiny closed form would pass.
_LEAST_RISE = 100
_LEAST_DERIVED_RISE = 2  # a closed form solved from the claim itself needs less guarding
_LARGEST_SHOWN = 10**1500


def at_index(data: Any, index: Any) -> Any:
    """A family's `data` with `k` replaced by `index`, or written out if `index` is None."""
    if isinstance(data, Expression):
        return source(data) if index is None else substitute(data, {k: expression(index)})
    if isinstance(data, Mapping):
        return {
            key.name if isinstance(key, Variable) else key: at_index(v, index)
            for key, v in data.items()
        }
    if isinstance(data, list | tuple):
        return [at_index(item, index) for item in data]
    return data if index is not None or isinstance(data, str) else source(expression(data))


def member(search: Search, family: Family, index: int) -> Case:
    return read_case(search.part.variables, at_index(family.case, index), partial=True)


def refute_by_family(search: Search, family: Family) -> Outcome | None:
    closed_form = family.closed_form
    if closed_form is None and search.part.is_elementary:
        closed_form = closed_forms.needed_constant(search.part, family)
    if closed_form is None:
        return None
    points: list[tuple[int, Trial, Enclosure]] = []
    for index in _INDICES:
        try:
            trial = search.examine(member(search, family, index))
            too_small = _rational_below(value_of(at_index(closed_form, index)))
        except (InvalidInput, NoValue):
            trial = None
        if (
            trial is None
            or trial.status in ("invalid", "skipped", "open", "tie")
            or trial.statistical
        ):
            if points and (trial is None or trial.status != "invalid"):
                break
            points.clear()  # a family may start outside the hypotheses, but must stay inside
            continue
        if not trial.is_valid or not _fails_up_to(search, trial, too_small):
            if points:
                return None
            continue
        points.append((index, trial, too_small))
    if len(points) < _FEWEST_POINTS or len({search.setting(t.case) for _, t, _ in points}) > 1:
        return None
    first, last = points[0], points[-1]
    least_rise = _LEAST_DERIVED_RISE if family.closed_form is None else _LEAST_RISE
    if log_size(last[2]) < max(first[1].need, 0) + math.log(least_rise):
        return None
    if not closed_forms.tends_to_infinity(closed_form):
        return None
    return _outcome(search, family, closed_form, points)


def _rational_below(value: Enclosure) -> Enclosure:
    """A four-digit rational a little under `value`, so that both engines see the same number."""
    if not compare(value, ">", 0):
        raise Undefined("a closed form is not positive")
    value = minimum(value.lower, _LARGEST_SHOWN)
    unit = Fraction(10) ** (math.floor(max(log_size(value), -1e4) / math.log(10)) - 3)
    return enclose((int(floor(value / unit).lower) - 1) * unit)


def _fails_up_to(search: Search, trial: Trial, looseness: Enclosure) -> bool:
    judge = search.judge

    def fails(values: Evaluation) -> bool:
        return all(
            values.with_constants(looseness / shrink).truth(judge.assertion) is False
            for shrink in (1, 2, 1000)
        )

    try:
        return search.inspect(trial, fails) and second_opinion(judge, trial, looseness) is False
    except NoValue:
        return False


def _outcome(
    search: Search,
    family: Family,
    closed_form: Expression,
    points: list[tuple[int, Trial, Enclosure]],
) -> Outcome:
    # The witness is a member that needs a plainly large constant, yet is small enough to redo.
    _, trial, too_small = next((point for point in points if point[2] >= 10), points[-1])
    too_small = enclose(rounded(too_small.as_fraction() * 2 / 3, 1))  # plain, with room to spare
    written = _overlaid(trial.case.written, at_index(family.case, None))
    shown: list[FamilyPoint] = [
        {"at": write_rational(i), "value": describe(value)} for i, _, value in points
    ]
    name = search.constant_name
    return {
        "verdict": "refuted",
        "evidence": "family",
        "message": (
            f"No constant serves: along a family of cases, {name} must be at least "
            f"{closed_form}, which tends to ∞ with k."
        ),
        "witness": trial.case.written,
        "sides": search.inspect(
            trial, lambda values: describe_sides(search.judge, values, too_small)
        ),
        "family": {
            "index": "k",
            "case": written,
            "closed_form": formula(layout(closed_form)),
            "limit": "∞",
            "points": shown,
        },
    }


def _overlaid(member: Any, general: Any) -> Any:
    """A member's written data with the family's terms put in, so that nothing is left out."""
    if isinstance(member, dict) and isinstance(general, dict):
        return {name: _overlaid(data, general.get(name, data)) for name, data in member.items()}
    return general


def family_of(search: Search, ladder: Ladder) -> Family | None:
    """The family that a growing ladder of an elementary claim traces, from a simple base."""
    if not search.part.is_elementary:
        return None
    top, variable = ladder.rungs[-1][1], ladder.leaf.variable
    fixed = [variable, *search.parameters]
    base = simplest(top.case, lambda case: search.examine(case).need > top.need / 4 > 0, 60, fixed)
    return Family({**base.raws, variable: closed_forms.tidy(ladder.direction.at(k))})

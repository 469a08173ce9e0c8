"""Refuting a claim with an unspecified constant, by a family of cases that needs ever more.

The family must stay inside the ranges and hypotheses for all large k. SymPy must find the limit of
its closed form infinite, and at each index that can be evaluated, Arb and mpmath must both show
that the claim fails with that constant. The closed form is *derived* if the claim is also shown to
fail with it for all large k; if not, it counts only as its author's algebra.
"""

import contextlib
import math
import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from mdi_verify.claims.claim import Family, k
from mdi_verify.claims.display import layout, source
from mdi_verify.claims.evaluation import Evaluation, value_of
from mdi_verify.claims.expressions import Expression, expression, substitute
from mdi_verify.claims.layout import formula
from mdi_verify.claims.variables import Scalar, Variable
from mdi_verify.core import closed_forms
from mdi_verify.core.cases import Case, read_case, read_term
from mdi_verify.core.eventually import eventually, stays_inside
from mdi_verify.core.judge import Trial
from mdi_verify.core.needs import constant_values, rational_below
from mdi_verify.core.referee import Referee
from mdi_verify.core.second_opinion import second_opinion
from mdi_verify.core.sides import describe_sides
from mdi_verify.errors import InvalidInput, NoValue
from mdi_verify.numbers import Enclosure, enclose
from mdi_verify.numbers.printing import describe, log_size
from mdi_verify.numbers.rationals import rounded, write_rational
from mdi_verify.records import FamilyEvidence, FamilyPoint, Outcome

if TYPE_CHECKING:
    from mdi_verify.core.along.reading import Along

_INDICES = [10**n for n in (1, 2, 3, 4, 6, 8, 16, 32, 64, 256, 1024)]
_FEWEST_POINTS = 4
# The certified values must themselves rise this much, or a tiny closed form would pass.
_LEAST_RISE = 100
_LEAST_DERIVED_RISE = 2  # a closed form that follows from the claim needs less guarding

Point = tuple[int, Trial, Enclosure]
"""An index, its member, and a constant that is too small for it."""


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


def member(referee: Referee, family: Family, index: int) -> Case:
    return read_case(referee.part.variables, at_index(family.case, index), partial=True)


def refutation(referee: Referee, family: Family, *, vouched: bool = True) -> Outcome | None:
    """The refutation by `family`, if it stands. Unless an author `vouched`, it must be derived."""
    family = _completed(referee, family)
    closed_form = family.closed_form
    if closed_form is None and referee.part.is_elementary:
        closed_form = closed_forms.needed_constant(referee.part, family)
    if closed_form is None or not referee.part.constants:
        return None
    points = _certified_points(referee, family, closed_form)
    if len(points) < _FEWEST_POINTS:
        return None
    first, last = points[0], points[-1]
    general, too_small = at_index(family.case, k), closed_form / 2
    if referee.part.is_elementary:
        if not stays_inside(referee, last[1].case, general):
            return None
        holds = _holds_far_out(referee, last[1].case, general, too_small)
    else:
        along = read_along(referee, first[1].case, general, too_small)
        if not stays_inside(referee, last[1].case, general, along.truth):
            return None
        holds = along.truth(referee.judge.assertion)
        if not all(_agrees(referee, along, point) for point in points[-2:]):
            return None
    derived = family.closed_form is None or holds is False
    least_rise = _LEAST_DERIVED_RISE if derived else _LEAST_RISE
    if log_size(last[2]) < max(first[1].need, 0) + math.log(least_rise):
        return None
    if holds or not (derived or vouched) or not closed_forms.tends_to_infinity(closed_form):
        return None
    return _outcome(referee, family, closed_form, points, derived)


def read_along(
    referee: Referee, member: Case, general: Mapping[str, Any], looseness: Expression
) -> "Along":
    from mdi_verify.core.along.reading import Along  # it loads the whole vocabulary

    return Along(referee.part, member, general, looseness)


def _agrees(referee: Referee, along: "Along", point: Point) -> bool:
    return referee.inspect(point[1], lambda values: along.agrees(point[0], values))


def _completed(referee: Referee, family: Family) -> Family:
    """`family` with one fixed value for each variable that it leaves out."""
    for index in _INDICES:
        with contextlib.suppress(InvalidInput, NoValue):
            fixed = at_index(member(referee, family, index).raws, k)
            return Family({**fixed, **at_index(family.case, k)}, family.closed_form)
    return family


def _certified_points(referee: Referee, family: Family, closed_form: Expression) -> list[Point]:
    points: list[Point] = []
    for index in _INDICES:
        try:
            trial = referee.trial(member(referee, family, index))
            too_small = rational_below(value_of(at_index(closed_form, index)))
        except (InvalidInput, NoValue):
            trial = None
        if (
            trial is None
            or trial.status in ("invalid", "skipped", "open", "tie")
            or trial.statistical
        ):
            if points and (trial is None or trial.status != "invalid"):
                break
            points.clear()  # a family may start outside the hypotheses
        elif fails := trial.is_valid and _fails_up_to(referee, trial, too_small):
            points.append((index, trial, too_small))
        elif points:
            # A mere bound, or a value out of reach, contradicts nothing.
            return points if fails is None or trial.rough else []
    return points


def _fails_up_to(referee: Referee, trial: Trial, looseness: Enclosure) -> bool | None:
    """None if Arb shows it, but the case is beyond the reach of mpmath."""
    judge = referee.judge

    def fails(values: Evaluation) -> bool:
        return all(
            values.with_constants(looseness / shrink).truth(judge.assertion) is False
            for shrink in (1, 2, 1000)
        )

    try:
        if not referee.inspect(trial, fails):
            return False
        holds = second_opinion(judge, trial, looseness)
    except NoValue:
        return False
    return None if holds is None else not holds


def _holds_far_out(
    referee: Referee, member: Case, general: Mapping[str, Any], looseness: Expression
) -> bool | None:
    """Whether the claim holds for all large k, with a constant that is a term in k."""
    terms: dict[Any, Expression] = {
        v: general[v.name] if isinstance(general[v.name], Expression) else expression(raw)
        for v, raw in member.raws.items()
        if isinstance(v, Scalar)
    }
    terms |= constant_values(referee.part.constants, looseness)
    return eventually(substitute(referee.judge.assertion, terms))


def _outcome(
    referee: Referee, family: Family, closed_form: Expression, points: list[Point], derived: bool
) -> Outcome:
    # The witness is a member that needs a plainly large constant, yet is small enough to redo.
    _, trial, too_small = next((point for point in points if point[2] >= 10), points[-1])
    too_small = enclose(rounded(too_small.as_fraction() * 2 / 3, 1))  # plain, with room to spare
    written = _overlaid(trial.case.written, at_index(family.case, None))
    shown: list[FamilyPoint] = [
        {"at": write_rational(i), "value": describe(value)} for i, _, value in points
    ]
    name = referee.constant_name
    caveat = "" if derived else unchecked_algebra(len(points))
    return {
        "verdict": "refuted",
        "evidence": "family",
        "message": (
            f"No constant serves: along a family of cases, {name} must be at least "
            f"{closed_form}, which tends to ∞ with k.{caveat}"
        ),
        "witness": trial.case.written,
        "sides": referee.inspect(
            trial, lambda values: describe_sides(referee.judge, values, too_small)
        ),
        "family": {
            "index": "k",
            "case": written,
            "closed_form": formula(layout(closed_form)),
            "limit": "∞",
            "points": shown,
            "derived": derived,
            "source": source(closed_form),
        },
    }


def _overlaid(member: Any, general: Any) -> Any:
    """A member's written data with the family's terms put in, so that nothing is left out."""
    if isinstance(member, dict) and isinstance(general, dict):
        return {name: _overlaid(data, general.get(name, data)) for name, data in member.items()}
    return general


def unchecked_algebra(count: int) -> str:
    return (
        f" The closed form is the author's algebra: it was certified at {count} members of the "
        "family, and not beyond."
    )


def recorded(record: FamilyEvidence, offered: Sequence[Family]) -> list[Family]:
    """The readings of a stored family: a closed form is solved again, offered, or written out."""

    def read(data: Any) -> Any:
        if isinstance(data, Mapping):
            return {key: item if key == "kind" else read(item) for key, item in data.items()}
        if isinstance(data, list):
            return [read(item) for item in data]
        is_term = isinstance(data, str) and re.search(r"\bk\b", data)
        return read_term(data, {"k": k}) if is_term else data

    forms = [None, *(family.closed_form for family in offered if family.closed_form is not None)]
    with contextlib.suppress(InvalidInput):
        forms += [read_term(record["source"], {"k": k})] if "source" in record else []
    return [Family(read(record["case"]), form) for form in dict.fromkeys(forms)]

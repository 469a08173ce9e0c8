"""Proposing a family of cases that needs an ever larger constant."""

import math
from collections.abc import Sequence

from mdi_verify.claims.claim import Family, k
from mdi_verify.core import closed_forms
from mdi_verify.core.evidence import families
from mdi_verify.records import Outcome
from mdi_verify.search.constants.ladders import Ladder
from mdi_verify.search.simplifying import simplest
from mdi_verify.search.state import Search

_FAR_HEIGHT = 1000
_LEAST_CREEP = 0.01
_LEAST_GAIN_RATIO = 0.8  # 1 − 1/ln k has 0.5


def refute_by_family(search: Search, family: Family, *, vouched: bool = True) -> Outcome | None:
    """The core's refutation by `family`, if it accepts it."""
    outcome = families.refutation(search.referee, family, vouched=vouched)
    if outcome is not None:
        search.examine(search.referee.admitted(outcome["witness"]))  # to count and plot it
    return outcome


def families_of(search: Search, ladders: Sequence[Ladder]) -> list[Family]:
    """For an elementary claim, the family of a growing ladder, or else of one that creeps."""
    if not search.part.is_elementary:
        return []
    chosen = [ladder for ladder in ladders if ladder.grows] or list(filter(_creeps, ladders))
    return [_family_of(search, ladder) for ladder in chosen[:1]]


def _creeps(ladder: Ladder) -> bool:
    """Whether the need gains about as much each time that k is squared, as ln ln k does.

    That is no ground for doubt, but it is worth asking the core for the limit.
    """
    if len(ladder.rungs) < 3 or ladder.rungs[-1][0] < _FAR_HEIGHT:
        return False
    low, middle, high = (trial.need for _, trial in ladder.rungs[-3:])
    if not low + _LEAST_CREEP < middle < high - _LEAST_CREEP:
        return False
    return math.expm1(min(high - middle, 1)) >= _LEAST_GAIN_RATIO * -math.expm1(low - middle)


def _family_of(search: Search, ladder: Ladder) -> Family:
    """The family that a ladder traces, from a simple base."""
    top, variable = ladder.rungs[-1][1], ladder.leaf.variable
    fixed = [variable, *search.parameters]
    base = simplest(top.case, lambda case: search.examine(case).need > top.need / 4 > 0, 60, fixed)
    return Family({**base.raws, variable: closed_forms.tidy(ladder.direction.at(k))})

"""Proposing a family of cases that needs an ever larger constant."""

from mdi_verify.claims.claim import Family, k
from mdi_verify.core import closed_forms
from mdi_verify.core.evidence import families
from mdi_verify.records import Outcome
from mdi_verify.search.constants.ladders import Ladder
from mdi_verify.search.simplifying import simplest
from mdi_verify.search.state import Search


def refute_by_family(search: Search, family: Family) -> Outcome | None:
    """The core's refutation by `family`, if it accepts it."""
    outcome = families.refutation(search.referee, family)
    if outcome is not None:
        search.examine(search.referee.admitted(outcome["witness"]))  # to count and plot it
    return outcome


def family_of(search: Search, ladder: Ladder) -> Family | None:
    """The family that a growing ladder of an elementary claim traces, from a simple base."""
    if not search.part.is_elementary:
        return None
    top, variable = ladder.rungs[-1][1], ladder.leaf.variable
    fixed = [variable, *search.parameters]
    base = simplest(top.case, lambda case: search.examine(case).need > top.need / 4 > 0, 60, fixed)
    return Family({**base.raws, variable: closed_forms.tidy(ladder.direction.at(k))})

"""Checking a stored certificate against a part, from its first goal to its last step."""

from collections.abc import Iterator
from typing import Any

from mdi_verify.claims.propositions import Limit
from mdi_verify.claims.statement import Part
from mdi_verify.core.proofs.budget import Exhausted, GaveUp, Inapplicable, TooCostly, metered
from mdi_verify.core.proofs.goals import Goal
from mdi_verify.core.proofs.named_laws import ClosedForm, closed_form
from mdi_verify.core.proofs.steps import verify
from mdi_verify.core.proofs.tending import limit_goals
from mdi_verify.core.proofs.translation import fingerprint, goals_of
from mdi_verify.errors import NotRedone
from mdi_verify.numbers.working import DEFAULT_BITS, precision

FORMAT = 2
"""A certificate that names no format takes alternatives in the order in which they are written."""

_TICKS = 40_000_000


def all_goals(form: ClosedForm, as_written: bool = False) -> Iterator[tuple[Goal, bool]]:
    """The goals of a part, each with whether it only shows that a term has its value."""
    for premise in form.premises:
        yield from ((goal, True) for goal, _ in goals_of(premise))
    if isinstance(form.part.conclusion, Limit):
        yield from limit_goals(form.part)
        return
    for goal, is_duty in goals_of(form.part, as_written):
        if form.quotes and not is_duty and not goal.term:
            raise Inapplicable("a formula may not prove the statement that it is")
        yield goal, is_duty


def proves(part: Part, certificate: Any) -> bool:
    """Whether a stored certificate proves `part`; `NotRedone` if that cannot be told."""
    if (form := closed_form(part)) is None:
        return False
    match certificate:
        case {"claim": str(claim), "proofs": list(proofs)} if claim == fingerprint(form.part):
            as_written = "format" not in certificate
        case _:
            return False
    try:
        with precision(DEFAULT_BITS, "arb"), metered(_TICKS):
            goals = [goal for goal, _ in all_goals(form, as_written)]
            for goal, proof in zip(goals, proofs, strict=False):
                verify(goal, proof)
    except GaveUp as reason:
        raise NotRedone(str(reason)) from None
    except (Exhausted, TooCostly):
        raise NotRedone("its steps take more work than a check may do") from None
    except (Inapplicable, RecursionError):
        return False
    return len(goals) == len(proofs)

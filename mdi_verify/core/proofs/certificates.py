"""Checking a stored certificate against a part, from its first goal to its last step."""

from typing import Any

from mdi_verify.claims.statement import Part
from mdi_verify.core.proofs.budget import Exhausted, GaveUp, Inapplicable, TooCostly, metered
from mdi_verify.core.proofs.steps import verify
from mdi_verify.core.proofs.translation import fingerprint, goals_of
from mdi_verify.errors import NotRedone
from mdi_verify.numbers.working import DEFAULT_BITS, precision

FORMAT = 2
"""A certificate that names no format takes alternatives in the order in which they are written."""

_TICKS = 40_000_000


def proves(part: Part, certificate: Any) -> bool:
    """Whether a stored certificate proves `part`; `NotRedone` if that cannot be told."""
    match certificate:
        case {"claim": str(claim), "proofs": list(proofs)} if claim == fingerprint(part):
            as_written = "format" not in certificate
        case _:
            return False
    try:
        with precision(DEFAULT_BITS, "arb"), metered(_TICKS):
            goals = [goal for goal, _ in goals_of(part, as_written)]
            for goal, proof in zip(goals, proofs, strict=False):
                verify(goal, proof)
    except GaveUp as reason:
        raise NotRedone(str(reason)) from None
    except (Exhausted, TooCostly):
        raise NotRedone("its steps take more work than a check may do") from None
    except (Inapplicable, RecursionError):
        return False
    return len(goals) == len(proofs)

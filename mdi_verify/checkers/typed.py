"""Checking a claim that someone typed, who would rather wait a little than be told less."""

import dataclasses
from collections.abc import Callable, Iterator

from mdi_verify.checkers.check import check
from mdi_verify.claims.claim import Claim
from mdi_verify.claims.display import text
from mdi_verify.records import Outcome
from mdi_verify.search.hunt import unsolved_equations
from mdi_verify.search.state import Search

# Most claims are settled at the first effort, so only the others pay for the second.
_EFFORTS = (1, 4)


def outcomes(
    claim: Claim, watch: Callable[[list[Search]], None] | None = None
) -> Iterator[Outcome]:
    """The outcomes of ever harder searches. The last one is the verdict."""
    for effort in _EFFORTS:
        outcome = check(dataclasses.replace(claim, effort=effort), watch=watch)
        unsolved = unsolved_equations(claim.statement.parts[0])
        if outcome["verdict"] == "inconclusive" and unsolved:
            # More effort would build no more cases.
            outcome["message"] = (
                f"Too few exact cases could be built, since {text(unsolved[0])} could not be "
                "solved for a variable. Give its solutions by a parameter, or weaken it to "
                "inequalities."
            )
            yield outcome
            return
        yield outcome
        if outcome["verdict"] not in ("supported", "inconclusive"):
            return

"""Checking a claim that someone typed."""

from collections.abc import Callable, Iterator

from mdi_verify.checkers.check import check
from mdi_verify.claims.claim import Claim
from mdi_verify.claims.display import text
from mdi_verify.records import Outcome
from mdi_verify.search.hunt import unsolved_equations
from mdi_verify.search.state import Search


def outcomes(
    claim: Claim, watch: Callable[[list[Search]], None] | None = None
) -> Iterator[Outcome]:
    """What is learnt about a claim. The last outcome is the verdict."""
    outcome = check(claim, watch=watch)
    unsolved = unsolved_equations(claim.statement.parts[0])
    if outcome["verdict"] == "inconclusive" and unsolved:
        outcome["message"] = (
            f"Too few exact cases could be built, since {text(unsolved[0])} could not be "
            "solved for a variable. Give its solutions by a parameter, or weaken it to "
            "inequalities."
        )
    yield outcome

"""Near misses: false neighbours of a claim, which its checker must catch on the same budget."""

import dataclasses
import math
from collections.abc import Iterator
from fractions import Fraction

from mdi_verify.checkers.check import check
from mdi_verify.claims.claim import Claim, Family
from mdi_verify.claims.edits import Edit, tighten
from mdi_verify.claims.expressions import Constant, find
from mdi_verify.core.needs import constant_values
from mdi_verify.core.settings import Settings
from mdi_verify.numbers.rationals import rounded
from mdi_verify.records import Outcome

CAUGHT = ("refuted", "suspect")


def check_near_misses(claim: Claim, settings: Settings) -> Iterator[tuple[str, Outcome]]:
    """Each near miss's description and outcome. An erratum has none: it is its own."""
    if claim.erratum is not None:
        return
    for number, edit in enumerate(claim.near_misses or [_derived(claim, settings)], start=1):
        neighbour = dataclasses.replace(
            claim,
            id=f"{claim.id}.near-miss-{number}",  # so that it draws cases of its own
            statement=edit.apply(claim.statement),
            tries=tuple(offer for offer in claim.tries if not isinstance(offer, Family)),
            near_misses=(),
        )
        yield edit.text, check(neighbour, settings)


def _derived(claim: Claim, settings: Settings) -> Edit:
    """The claim made a little stronger than its own tightest case allows."""
    outcome = check(claim, settings)
    if bounds := outcome.get("constants"):
        need = max(bound.get("at_least") or 1 / bound["at_most"] for bound in bounds)
        value = rounded(Fraction(need) * Fraction(9, 10), 2)
        values = constant_values(find(Constant, *claim.statement.roots), value)
        text = ", ".join(f"{constant} fixed at {fixed}" for constant, fixed in values.items())
        return Edit(text, lambda statement: statement.substituted(values))
    slack = min(max(outcome["tightest"]["slack"], 0), 5) if "tightest" in outcome else 0
    margin = 0.3 if "statistics" in outcome else 0.001
    return tighten(rounded(Fraction(1.1 * math.expm1(slack) + margin), 2))

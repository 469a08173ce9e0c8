"""What rests on what: the consequences of `uses`."""

import functools
from collections.abc import Sequence
from typing import Literal

from mdi_verify.records import HOLDING, ClaimRecord, repaired_id

Footing = Literal["sound", "repaired", "unrepaired"]


class Reliance:
    def __init__(self, claims: Sequence[ClaimRecord]) -> None:
        self.claims = {claim["id"]: claim for claim in claims}
        self.repair_of = {name: claim for claim in claims if (name := repaired_id(claim))}
        self.foundations = functools.cache(self._foundations)

    def _foundations(self, claim_id: str) -> list[str]:
        """Every claim in the run that this one's proof cites, directly or not."""
        found: dict[str, None] = {}
        waiting = list(self.claims[claim_id]["uses"])
        while waiting:
            used = waiting.pop(0)
            if used in self.claims and used not in found and used != claim_id:
                found[used] = None
                waiting += self.claims[used]["uses"]
        return list(found)

    def dependents(self, claim_id: str) -> list[ClaimRecord]:
        """The printed claims that rest on this one."""
        return [
            claim
            for claim in self.claims.values()
            if not repaired_id(claim) and claim_id in self.foundations(claim["id"])
        ]

    def is_repaired(self, claim_id: str) -> bool:
        return claim_id in self.repair_of and self.repair_of[claim_id]["verdict"] in HOLDING

    def faults_under(self, claim_id: str) -> list[ClaimRecord]:
        """The refuted or suspect claims that this one rests on."""
        under = (self.claims[used] for used in self.foundations(claim_id))
        return [claim for claim in under if claim["verdict"] in ("refuted", "suspect")]

    def footing(self, claim_id: str) -> Footing:
        faults = self.faults_under(claim_id)
        if not faults:
            return "sound"
        return (
            "repaired" if all(self.is_repaired(fault["id"]) for fault in faults) else "unrepaired"
        )

"""A claim and its outcome as the records of results.json and power.json."""

import time
from collections.abc import Mapping, Sequence
from typing import Any

from mdi_verify.checkers.check import check
from mdi_verify.checkers.power import CAUGHT, check_near_misses
from mdi_verify.claims.claim import Claim
from mdi_verify.claims.typesetting import typeset
from mdi_verify.core.settings import Settings
from mdi_verify.records import ClaimRecord, NearMissRecord, Outcome


def claim_record(claim: Claim, outcome: Outcome, seconds: float) -> ClaimRecord:
    document, erratum = claim.document, claim.erratum
    record: ClaimRecord = {
        "id": claim.id,
        **outcome,
        "document": {
            "id": document.id,
            "title": document.title,
            "authors": document.authors,
            "date": document.date,
        },
        "title": claim.title,
        "where": claim.where,
        "note": claim.note,
        "step": claim.step,
        "statement": typeset(claim.statement),
        "uses": list(claim.uses),
        "counterparts": list(claim.counterparts),
        "erratum": None
        if erratum is None
        else {
            "explanation": erratum.explanation,
            "consequence": erratum.consequence,
            "extraction": erratum.extraction,
            "loose": erratum.loose,
        },
        "repairs": claim.repairs,
        "change": claim.change,
        "seconds": round(seconds, 3),
    }
    if claim.remark:
        record["remark"] = claim.remark
    return record


def verify(
    claim: Claim, settings: Settings, known: Sequence[Mapping[str, Any]] = ()
) -> ClaimRecord:
    start = time.perf_counter()
    outcome = check(claim, settings, known)
    return claim_record(claim, outcome, time.perf_counter() - start)


def verify_near_misses(claim: Claim, settings: Settings) -> list[NearMissRecord]:
    records: list[NearMissRecord] = []
    start = time.perf_counter()
    for change, outcome in check_near_misses(claim, settings):
        records.append(
            {
                "claim": claim.id,
                "change": change,
                "caught": outcome["verdict"] in CAUGHT,
                "verdict": outcome["verdict"],
                "message": outcome["message"],
                "witness": outcome["witness"],
                "seconds": round(time.perf_counter() - start, 3),
            }
        )
        start = time.perf_counter()
    return records

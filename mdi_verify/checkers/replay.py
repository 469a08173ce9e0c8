"""Putting recorded evidence before the core again. Nothing in the record is executed."""

from collections.abc import Iterator
from typing import Any

from mdi_verify.checkers.check import searches
from mdi_verify.checkers.proving import with_one_value_each
from mdi_verify.claims.claim import Claim, Family
from mdi_verify.claims.propositions import Limit
from mdi_verify.core.approaches import all_sides
from mdi_verify.core.evidence import conflicts, families, limits, proofs, witnesses
from mdi_verify.core.judge import CheckFailed
from mdi_verify.core.referee import Referee, referees
from mdi_verify.core.settings import Settings
from mdi_verify.errors import InvalidInput
from mdi_verify.numbers.rationals import rational
from mdi_verify.records import Outcome


def has_evidence(record: Outcome) -> bool:
    return (
        record["verdict"] == "refuted"
        or record["verdict"] == "proved"
        or bool(record.get("proofs") or record.get("follows"))
    )


def replay(claim: Claim, record: Outcome, settings: Settings) -> str | None:
    """Why the recorded evidence does not stand against `claim`, or None if it does.

    It raises `NotRedone` if a solver gives up on a step of a proof.
    """
    parts = referees(claim.statement, claim.id, settings)
    try:
        if record["verdict"] != "refuted":
            return _proof_fault(claim, parts, record, settings)
        referee = proofs.referee_of(parts, record.get("part", 0))
        if referee.part.negated:
            return "the witness does not break the claim"
        if record.get("evidence") == "family":
            return _family_fault(claim, referee, record)
        return _witness_fault(parts, record)
    except (InvalidInput, CheckFailed) as fault:
        return str(fault)


def _proof_fault(
    claim: Claim, parts: list[Referee], record: Outcome, settings: Settings
) -> str | None:
    stored = record.get("proofs", [])
    if proofs.ambiguous_constant(parts, stored):
        # Older files give each part its own value of a shared constant, which proves too little.
        for proof in stored:
            proofs.verdict(parts, [proof], claim)
        stored = with_one_value_each(searches(claim, settings), claim.hints, stored)
    for found in record.get("follows", []):
        proofs.check_implication(parts, found, claim)
    if proofs.verdict(parts, stored, claim) is None and record["verdict"] == "proved":
        return "the proofs do not cover every part of the claim, with one value for each constant"
    return None


def _witness_fault(parts: list[Referee], record: Outcome) -> str | None:
    index = record.get("part", 0)
    if opposed := record.get("opposed"):
        if proofs.referee_of(parts, opposed["part"]).part.negated:
            return "the witness does not break the claim"
        pair: Any = (index, record["witness"]), (opposed["part"], opposed["witness"])
        again = conflicts.refutation(parts, pair[0], pair[1], rational(opposed["constant"]))
    else:
        again = witnesses.refutation(parts[index], record["witness"], "replay")
    if again is None:
        return "the witness does not break the claim"
    if again["evidence"] != record.get("evidence"):
        return f"the evidence is {again['evidence']}, not {record.get('evidence')}"
    recorded = record.get("sides", again["sides"])
    sides = [(sides["left"], sides["right"]) for sides in (again["sides"], recorded)]
    if again["evidence"] == "certified" and sides[0] != sides[1]:
        return "the witness breaks the claim, but not with the recorded values, so it was altered"
    return None


def _family_fault(claim: Claim, referee: Referee, record: Outcome) -> str | None:
    if "family" not in record:
        return "the record has no family"
    fault = "the recorded family does not refute the claim"
    for again in filter(None, _readings(claim, referee, record)):
        same = all(
            again["family"][key] == record["family"][key] for key in ("case", "limit", "points")
        )
        is_as_strong = again["family"]["derived"] >= record["family"].get("derived", False)
        if same and is_as_strong and again["witness"] == record["witness"]:
            return None
        fault = "the family refutes the claim, but not with the recorded values, so it was altered"
    return fault


def _readings(claim: Claim, referee: Referee, record: Outcome) -> Iterator[Outcome | None]:
    """The core's answer for each closed form that the record may mean, and each side of a limit."""
    offered = [offer for offer in claim.tries if isinstance(offer, Family)]
    if not isinstance(limit := referee.part.conclusion, Limit):
        for family in families.recorded(record["family"], offered):
            yield families.refutation(referee, family)
        return
    for sides in all_sides(limit, referee.admitted(record["witness"])):
        for closed_form in dict.fromkeys([None, *(family.closed_form for family in offered)]):
            yield limits.refutation(referee, record["witness"], sides, closed_form)

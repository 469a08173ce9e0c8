"""Checking a recorded witness or proof again. Nothing in the record is executed."""

from typing import Any

from mdi_verify.checkers import proving
from mdi_verify.checkers.check import COUNTEREXAMPLE, check, searches
from mdi_verify.claims.claim import Claim
from mdi_verify.core.cases import read_case
from mdi_verify.core.judge import CheckFailed
from mdi_verify.core.settings import Settings
from mdi_verify.errors import InvalidInput
from mdi_verify.numbers.rationals import rational
from mdi_verify.records import Outcome, Proof
from mdi_verify.search.state import Search
from mdi_verify.search.witnesses import confirm


def has_evidence(record: Outcome) -> bool:
    return (
        record["verdict"] == "refuted"
        or record["verdict"] == "proved"
        or bool(record.get("proofs"))
    )


def replay(claim: Claim, record: Outcome, settings: Settings) -> str | None:
    """Why the recorded evidence does not stand against `claim`, or None if it does."""
    parts = searches(claim, settings)
    try:
        if record["verdict"] == "refuted":
            if record.get("evidence") == "family":
                return _family_fault(claim, record, settings)
            return _witness_fault(_part(parts, record.get("part", 0)), record)
        proofs = record.get("proofs", [])
        if record["verdict"] == "proved" and sorted(p["part"] for p in proofs) != list(
            range(len(parts))
        ):
            return "the proofs do not cover every part of the claim"
        for proof in proofs:
            if not _proof_stands(_part(parts, proof["part"]), proof):
                return f"the proof by {proof['method']} does not check"
    except (InvalidInput, CheckFailed) as fault:
        return str(fault)
    return None


def _part(parts: list[Search], index: int) -> Search:
    if not 0 <= index < len(parts):
        raise InvalidInput(f"the claim has no part {index}")
    return parts[index]


def _confirmed(search: Search, witness: Any) -> Outcome | None:
    if not isinstance(witness, dict) or set(witness) != {v.name for v in search.part.variables}:
        raise InvalidInput("the witness does not name the claim's variables")
    return confirm(search, read_case(search.part.variables, witness), "replay")


def _witness_fault(search: Search, record: Outcome) -> str | None:
    again = None if search.part.negated else _confirmed(search, record["witness"])
    if again is None:
        return "the witness does not break the claim"
    if again["evidence"] != record.get("evidence"):
        return f"the evidence is {again['evidence']}, not {record.get('evidence')}"
    recorded = record.get("sides", again["sides"])
    sides = [(sides["left"], sides["right"]) for sides in (again["sides"], recorded)]
    if again["evidence"] == "certified" and sides[0] != sides[1]:
        return "the witness breaks the claim, but not with the recorded values, so it was altered"
    return None


def _family_fault(claim: Claim, record: Outcome, settings: Settings) -> str | None:
    again = check(claim, settings)
    if again.get("evidence") != "family":
        return "no family refutes the claim"
    points = [
        outcome["family"]["points"] if "family" in outcome else None for outcome in (again, record)
    ]
    if again["witness"] != record["witness"] or points[0] != points[1]:
        return "the family that refutes the claim is not the recorded one"
    return None


def _proof_stands(search: Search, proof: Proof) -> bool:
    if search.part.negated != (proof["method"] == COUNTEREXAMPLE):
        return False
    if search.part.negated:
        again = _confirmed(search, proof["certificate"])
        return again is not None and again["evidence"] == "certified"
    if proof["method"] == proving.ENUMERATION:
        return (
            proving.enumerate_cases(search) and proving.proof_by_enumeration(search, 0) is not None
        )
    from mdi_verify.prover import recheck  # z3 and SymPy are slow to import

    part = search.part
    if part.constants:
        looseness = rational(proof.get("constant"), "the proof's constant")
        if looseness <= 0:
            return False
        part = proving.with_constants_at(part, looseness)
    return part.is_elementary and recheck(part, proof["certificate"])

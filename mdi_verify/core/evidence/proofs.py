"""Proofs of the parts of a statement, and the verdict `proved` once they cover it."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from mdi_verify.claims.claim import Claim
from mdi_verify.claims.propositions import Limit
from mdi_verify.claims.statement import Part
from mdi_verify.core.evidence import witnesses
from mdi_verify.core.evidence.enumeration import ENUMERATION, all_cases
from mdi_verify.core.needs import constant_values
from mdi_verify.core.referee import Referee
from mdi_verify.core.settings import CLAIM_RISK
from mdi_verify.errors import InvalidInput
from mdi_verify.numbers.rationals import rational
from mdi_verify.probability.sampling import RiskLedger
from mdi_verify.records import Outcome, Proof

COUNTEREXAMPLE = "counterexample"


def verdict(
    referees: Sequence[Referee], proofs: Sequence[Proof], claim: Claim | None = None
) -> Outcome | None:
    """The outcome `proved` if the proofs cover every part, and None if they cover only some.

    It raises `InvalidInput` at a proof that does not stand, and `NotRedone` if it cannot tell.
    Only with `claim`, whose parts these are, can a proof use the earlier claims of its hints.
    """
    if name := ambiguous_constant(referees, proofs):
        raise InvalidInput(f"the proofs take different values of {name}")
    for proof in proofs:
        if not _stands(referee_of(referees, proof["part"]), proof, claim):
            raise InvalidInput(f"the proof by {proof['method']} does not check")
    if sorted(proof["part"] for proof in proofs) != list(range(len(referees))):
        return None
    methods = dict.fromkeys(proof["method"] for proof in proofs)
    return {"verdict": "proved", "message": f"Proved by {'; '.join(methods)}.", "witness": None}


def referee_of(referees: Sequence[Referee], index: int) -> Referee:
    if not 0 <= index < len(referees):
        raise InvalidInput(f"the claim has no part {index}")
    return referees[index]


def ambiguous_constant(referees: Sequence[Referee], proofs: Sequence[Proof]) -> str | None:
    """A constant to which the proofs give more than one value."""
    values: dict[str, Fraction] = {}
    for proof in proofs:
        part = referee_of(referees, proof["part"]).part
        for constant in () if part.negated else part.constants:
            value = looseness_of(proof) ** (-1 if constant.small else 1)
            if values.setdefault(constant.name, value) != value:
                return constant.name
    return None


def looseness_of(proof: Proof) -> Fraction:
    if (looseness := rational(proof.get("constant"), "the proof's constant")) <= 0:
        raise InvalidInput("the proof's constant is not positive")
    return looseness


def check_implication(referees: Sequence[Referee], found: Proof, claim: Claim) -> None:
    """Raise `InvalidInput` unless a part follows from its lemmas, which need not be proved."""
    referee = referee_of(referees, found["part"])
    if referee.part.negated or not _is_derived(referee, referee.part.stated, found, claim, True):
        raise InvalidInput(f"the derivation from {found['method']} does not check")


def _stands(referee: Referee, proof: Proof, claim: Claim | None) -> bool:
    part = referee.part
    if part.negated != (proof["method"] == COUNTEREXAMPLE):
        return False
    if part.negated:
        if isinstance(part.conclusion, Limit):
            return False
        found = witnesses.refutation(referee, proof["certificate"], "example")
        return found is not None and found["evidence"] == "certified"
    return _is_derived(referee, part.stated, proof, claim, assumes=False)


def _is_derived(
    referee: Referee, part: Part, proof: Any, claim: Claim | None, assumes: bool
) -> bool:
    """`part` is that of `referee`, or a lemma or a step on the way to it."""
    if proof.get("method") == ENUMERATION:
        own = referee
        if part is not referee.part.stated:
            own = Referee(part, referee.name, referee.settings, RiskLedger(CLAIM_RISK))
        is_finite = not part.constants and not isinstance(part.conclusion, Limit)
        return is_finite and _holds_in_every_case(own)
    from mdi_verify.core.evidence import deductions  # z3 is slow to import
    from mdi_verify.core.lemmas import certificates
    from mdi_verify.core.proofs.certificates import proves

    def stands(owner: Claim | None, step: Part, its_proof: Any) -> bool:
        return not step.negated and _is_derived(referee, step, its_proof, owner, assumes=False)

    certificate = proof.get("certificate")
    value = looseness_of(proof) if part.constants else Fraction(1)
    if deductions.is_deduction(certificate):
        return claim is not None and deductions.follows(
            claim, part, value, certificate, stands, assumes
        )
    if part.constants:
        part = part.substituted(constant_values(part.constants, value))
    if deductions.is_general(certificate):
        return not part.is_elementary and certificates.proves(part, certificate)
    return proves(part, certificate)


def _holds_in_every_case(referee: Referee) -> bool:
    if (cases := all_cases(referee.part)) is None:
        return False
    for case in cases:
        trial = referee.trial(case)
        if trial.status == "tie":
            trial = referee.thorough_judge.trial(case, referee.sampling)
        if trial.status not in ("holds", "invalid") or trial.statistical:
            return False
    return True

"""Proofs of the parts of a statement, and the verdict `proved` once they cover it."""

from collections.abc import Sequence
from fractions import Fraction

from mdi_verify.claims.propositions import Limit
from mdi_verify.core.evidence import witnesses
from mdi_verify.core.evidence.enumeration import all_cases
from mdi_verify.core.needs import constant_values
from mdi_verify.core.referee import Referee
from mdi_verify.errors import InvalidInput
from mdi_verify.numbers.rationals import rational
from mdi_verify.records import Outcome, Proof

ENUMERATION, COUNTEREXAMPLE = "enumeration", "counterexample"


def verdict(referees: Sequence[Referee], proofs: Sequence[Proof]) -> Outcome | None:
    """The outcome `proved` if the proofs cover every part, and None if they cover only some.

    It raises `InvalidInput` at a proof that does not stand, and `NotRedone` if it cannot tell.
    """
    if name := ambiguous_constant(referees, proofs):
        raise InvalidInput(f"the proofs take different values of {name}")
    for proof in proofs:
        if not _stands(referee_of(referees, proof["part"]), proof):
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


def _stands(referee: Referee, proof: Proof) -> bool:
    part = referee.part
    if part.negated != (proof["method"] == COUNTEREXAMPLE) or isinstance(part.conclusion, Limit):
        return False
    if part.negated:
        found = witnesses.refutation(referee, proof["certificate"], "example")
        return found is not None and found["evidence"] == "certified"
    if proof["method"] == ENUMERATION:
        return not part.constants and _holds_in_every_case(referee)
    from mdi_verify.core.proofs.certificates import proves  # z3 is slow to import

    part = part.stated
    if part.constants:
        part = part.substituted(constant_values(part.constants, looseness_of(proof)))
    if not part.is_elementary:
        from mdi_verify.core.lemmas import certificates

        return certificates.proves(part, proof["certificate"])
    return proves(part, proof["certificate"])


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

"""Proposing a proof of a part that survived the search."""

import contextlib
import math
from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from mdi_verify.claims.expressions import expression
from mdi_verify.claims.propositions import Limit
from mdi_verify.claims.statement import Part
from mdi_verify.claims.variables import Scalar
from mdi_verify.core.cases import read_case
from mdi_verify.core.evidence.enumeration import ENUMERATION, all_cases
from mdi_verify.core.evidence.proofs import ambiguous_constant, looseness_of
from mdi_verify.core.needs import constant_values, looseness, rational_below
from mdi_verify.errors import InvalidInput
from mdi_verify.numbers.rationals import rounded, write_rational
from mdi_verify.records import Proof
from mdi_verify.search.state import Search

if TYPE_CHECKING:
    from mdi_verify.prover import Attempt

_LARGEST_NEED = 1000
_LARGEST_LEMMA_NEED, _LEMMA_MARGIN = 20, 10
_VAST = 10**100


def enumerate_cases(search: Search) -> bool:
    """Examine every case, if they are few. True if they were."""
    cases = all_cases(search.part)
    search.examine_until_violated(cases or ())
    return cases is not None


def proof_by_enumeration(search: Search, index: int) -> Proof | None:
    """Call only after `enumerate_cases` has returned True."""
    trials = search.trials.values()
    if search.part.constants or any(
        t.status not in ("holds", "invalid") or t.statistical for t in trials
    ):
        return None
    count = len(search.valid())
    step = (
        "The sides were compared" if count == 1 else f"Each of the {count} valid cases was decided"
    )
    steps = [f"{step} in exact or ball arithmetic."]
    return {"part": index, "method": ENUMERATION, "steps": steps, "certificate": {"cases": count}}


def attempted(part: Part, hints: Sequence[Any], work: float) -> "Attempt":
    """What the provers make of a part that has no constants."""
    from mdi_verify.prover import prove  # z3 and SymPy are slow to import

    attempt = prove(part, hints, work)
    if attempt.certificate or part.is_elementary or isinstance(part.conclusion, Limit):
        return attempt
    from mdi_verify.prover.lemmas import prove_lemma

    return prove_lemma(part, hints, work)


def attempt_proof(
    search: Search, hints: Sequence[Any], index: int, value: Fraction | None = None
) -> tuple[Proof | None, list[str]]:
    """A proof from the earlier claims of the hints, or else from the part's own hypotheses."""
    return (proof, []) if (proof := search.deduce(value)) else _alone(search, hints, index, value)


def _alone(
    search: Search, hints: Sequence[Any], index: int, value: Fraction | None
) -> tuple[Proof | None, list[str]]:
    """The proof, or the pieces that were proved. The prover's counterexamples go to `search`.

    To prove that a constant exists, it is enough to exhibit one: `value`, or twice what is needed.
    """
    part = search.part.stated
    if part.constants:
        need = max((trial.need for trial in search.valid()), default=0)
        if value is None and need > _LARGEST_NEED:
            return None, []
        value = value or rounded(
            2 * rational_below(looseness(max(need, -math.log(2)))).as_fraction(), 1
        )
        part = part.substituted(constant_values(part.constants, value))
    attempt = attempted(part, hints, search.work)
    for candidate in attempt.candidates:
        with contextlib.suppress(InvalidInput):
            search.examine(read_case(search.part.variables, candidate, partial=True))
    if attempt.certificate is None:
        return None, [] if value is not None else attempt.proved_on
    proof: Proof = {
        "part": index,
        "method": attempt.method,
        "steps": attempt.steps,
        "certificate": attempt.certificate,
    }
    if value is not None:
        proof["constant"] = write_rational(value)
    return proof, []


def attempt_lemma(
    search: Search, hints: Sequence[Any], index: int, is_doubted: bool = False
) -> Proof | None:
    """A proof of a part that is not elementary.

    The usual proofs lose a factor, so a constant is taken well beyond what is needed. If the
    need `is_doubted` for still rising, it may settle far higher, and the constant is vast.
    """
    from mdi_verify.core.lemmas.all_laws import general_form
    from mdi_verify.core.proofs.named_laws import closed_form

    if proof := search.deduce(None):
        return proof
    stated = search.part.stated
    if stated.negated or not (closed_form(stated) or general_form(stated)):
        return None
    value = None
    if search.part.constants:
        need = max(trial.need for trial in search.valid())
        if need > (math.log(_VAST) if is_doubted else _LARGEST_LEMMA_NEED):
            return None
        value = Fraction(_VAST if is_doubted else _LEMMA_MARGIN * math.ceil(math.exp(max(need, 0))))
    return _alone(search, hints, index, value)[0]


def with_one_value_each(
    searches: Sequence[Search], hints: Sequence[Any], proofs: Sequence[Proof]
) -> list[Proof]:
    """`proofs`, redone at the largest of their constants if parts that share one disagree on it."""
    referees = [search.referee for search in searches]
    if not ambiguous_constant(referees, proofs):
        return list(proofs)
    value, kept = max(looseness_of(proof) for proof in proofs if "constant" in proof), list[Proof]()
    for proof in proofs:
        again: Proof | None = proof
        if "constant" in proof and looseness_of(proof) != value:
            again = attempt_proof(searches[proof["part"]], hints, proof["part"], value)[0]
        if again and not ambiguous_constant(referees, [*kept, again]):
            kept.append(again)
    return kept


def at_a_tight_value(searches: Sequence[Search], hints: Sequence[Any]) -> list[Proof]:
    """Proofs of all parts at about the least constant that serves, for a claim that caps it too."""
    need = max((trial.need for search in searches for trial in search.valid()), default=math.inf)
    statuses = {trial.status for search in searches for trial in search.trials.values()}
    if not abs(need) < _LARGEST_NEED / 2 or statuses & {"violated", "undefined"}:
        return []
    for margin, digits in (1, 3), (Fraction(11, 10), 2):
        value, proofs = rounded(Fraction(math.exp(need)) * margin, digits), list[Proof]()
        for index, search in enumerate(searches):
            if not (proof := attempt_proof(search, hints, index, value)[0]):
                break
            proofs.append(proof)
        else:
            return [] if any(not s.valid() and has_no_case(s) for s in searches) else proofs
    return []


def has_no_case(search: Search) -> bool:
    """Whether the prover shows that the ranges and hypotheses contradict each other."""
    from mdi_verify.prover import prove

    total = sum((v for v in search.part.variables if isinstance(v, Scalar)), expression(0))
    absurd = Part(total < total, tuple(search.judge.hypotheses))
    return prove(absurd, (), search.work).certificate is not None

"""Proposing that a part follows from the earlier claims that its hints name."""

import contextlib
import functools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from mdi_verify.checkers.proving import attempted
from mdi_verify.claims.claim import Claim, Use
from mdi_verify.claims.propositions import Conditional
from mdi_verify.claims.statement import Part
from mdi_verify.core.evidence.deductions import Deduction
from mdi_verify.core.evidence.instances import Instance
from mdi_verify.core.evidence.proofs import looseness_of
from mdi_verify.core.proofs.budget import Inapplicable
from mdi_verify.errors import InvalidInput
from mdi_verify.numbers.rationals import write_rational
from mdi_verify.records import HOLDING, Outcome, Proof
from mdi_verify.search.state import Search

_MARGIN, _LARGEST_NEED = 10, 20


@dataclass(frozen=True)
class _Lemma:
    """One part of the claim that a hint names."""

    hint: int
    use: Use
    index: int
    proof: Proof | None

    @property
    def part(self) -> Part:
        return self.use.claim.statement.parts[self.index]


class Deducer:
    """`earlier` gives the outcome for a claim that a hint of `claim` names."""

    def __init__(self, claim: Claim, earlier: Callable[[Claim], Outcome]) -> None:
        self._claim, self._earlier = claim, earlier

    @functools.cached_property
    def _lemmas(self) -> list[_Lemma]:
        return [
            _Lemma(hint, use, index, _proof_of(outcome, index))
            for hint, use in enumerate(self._claim.hints)
            if isinstance(use, Use) and (outcome := self._earlier(use.claim))["verdict"] in HOLDING
            for index in range(len(use.claim.statement.parts))
        ]

    def proof(self, search: Search, index: int, value: Fraction | None = None) -> Proof | None:
        """From the lemmas that are proved."""
        proved = [lemma for lemma in self._lemmas if lemma.proof]
        return self._first(search, index, proved, value)

    def implication(self, search: Search, index: int) -> Proof | None:
        """From all that hold, if some are only supported."""
        is_open = any(lemma.proof is None for lemma in self._lemmas)
        return self._first(search, index, self._lemmas, None) if is_open else None

    def _first(
        self, search: Search, index: int, lemmas: Sequence[_Lemma], value: Fraction | None
    ) -> Proof | None:
        for looseness in (
            ([value] if value else _values(search, lemmas))
            if lemmas and not search.part.negated
            else ()
        ):
            with contextlib.suppress(Inapplicable, InvalidInput):
                return self._derived(search, index, lemmas, looseness)
        return None

    def _derived(
        self, search: Search, index: int, lemmas: Sequence[_Lemma], looseness: Fraction
    ) -> Proof:
        part = search.part.stated
        unknowns = len({x.hint for x in lemmas if x.proof is None and x.part.constants})
        lifts = all(x.proof or x.part.is_elementary or x.part.is_general for x in lemmas)
        deduction = Deduction(self._claim, part, looseness, unknowns, lifts)
        hints = [hint for hint in self._claim.hints if not isinstance(hint, Use)]

        def shown(statement: Any, advice: Sequence[Any] = ()) -> tuple[Any, list[str]]:
            if (goal := deduction.goal(statement)) is None:
                return None, []
            if (attempt := attempted(goal, advice, search.work)).certificate is None:
                raise Inapplicable("a step was not proved")
            return attempt.certificate, [f"  {step}" for step in attempt.steps]

        uses, steps = list[dict[str, Any]](), list[str]()
        for lemma in lemmas:
            with contextlib.suppress(Inapplicable, InvalidInput):
                found = deduction.instance(lemma.use, lemma.part, lemma.proof)
                conditions = [shown(condition) for condition in found.conditions]
                deduction.instances.append(found)
                uses.append(_entry(lemma, [certificate for certificate, _ in conditions]))
                steps += _told(lemma, found, [lines for _, lines in conditions])
        if not uses:
            raise Inapplicable("no lemma applies")
        rest, lines = shown(deduction.part.conclusion, hints)
        if unknowns:
            steps.insert(0, "Let Λ ≥ 1 serve for the constants of the claims that are not proved.")
        proof: Proof = {
            "part": index,
            "method": " and ".join(dict.fromkeys(use["claim"] for use in uses)),
            "steps": [*steps, "The claim follows:" if lines else "That is the claim.", *lines],
            "certificate": {"uses": uses, "unknowns": unknowns, "lifts": lifts, "rest": rest},
        }
        if part.constants:
            proof["constant"] = write_rational(looseness)
        return proof


def _proof_of(outcome: Outcome, index: int) -> Proof | None:
    return next((proof for proof in outcome.get("proofs", []) if proof["part"] == index), None)


def _told(lemma: _Lemma, found: Instance, proofs: Sequence[list[str]]) -> Iterator[str]:
    at = ", ".join(f"{old} = {new}" for old, new in found.terms.items() if f"{old}" != f"{new}")
    yield f"By {lemma.use.claim.id}{f' at {at}' if at else ''}: {found.conclusion}."
    for condition, lines in zip(found.conditions, proofs, strict=True):
        needed = condition.operands[0] if isinstance(condition, Conditional) else condition
        is_trivial = len(set(map(id, needed.operands))) == 1
        if len(lines) > is_trivial:
            yield f"This needs {f'a value for {needed.left}' if is_trivial else needed}:"
            yield from lines


def _entry(lemma: _Lemma, conditions: list[Any]) -> dict[str, Any]:
    proof = lemma.proof and {key: data for key, data in lemma.proof.items() if key != "steps"}
    place = {"hint": lemma.hint, "claim": lemma.use.claim.id, "part": lemma.index}
    return {**place, "proof": proof, "conditions": conditions}


def _values(search: Search, lemmas: Sequence[_Lemma]) -> Iterator[Fraction]:
    """For the part's constants: the product of the lemmas' constants, and then much more."""
    known = {x.hint: looseness_of(x.proof) for x in lemmas if x.proof and x.part.constants}
    product = math.prod((max(value, Fraction(1)) for value in known.values()), start=Fraction(1))
    if not search.part.constants or any(lemma.part.constants for lemma in lemmas):
        yield product
    need = max((trial.need for trial in search.valid()), default=0)
    if search.part.constants and need <= _LARGEST_NEED:
        yield product * _MARGIN * math.ceil(math.exp(max(need, 0)))


def assumed_in(implications: Sequence[Proof]) -> list[str]:
    """The ids of the lemmas that they use without a proof."""
    uses = (use for found in implications for use in found["certificate"]["uses"])
    return list(dict.fromkeys(use["claim"] for use in uses if use["proof"] is None))

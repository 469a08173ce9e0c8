"""Proofs of elementary statements on their whole domains.

The search (`search`, `tactics`, `samples`) only proposes steps. The rules in `core.proofs`
check them, while a proof is sought and again when the core reads its certificate.
"""

import contextlib
import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from mdi_verify.claims.hints import Hint, Lemma, Split, Substitution
from mdi_verify.claims.propositions import Comparison, Limit
from mdi_verify.claims.statement import Part
from mdi_verify.core.proofs.budget import Exhausted, Inapplicable, Meter, metered
from mdi_verify.core.proofs.certificates import FORMAT, all_goals, proves
from mdi_verify.core.proofs.goals import Goal
from mdi_verify.core.proofs.named_laws import ClosedForm, closed_form
from mdi_verify.core.proofs.solvers.norms import is_radical
from mdi_verify.core.proofs.steps import Proof, Step
from mdi_verify.core.proofs.symbolic import signs as sg
from mdi_verify.core.proofs.translation import Reader, fingerprint
from mdi_verify.errors import InvalidInput, NotRedone
from mdi_verify.numbers.working import DEFAULT_BITS, precision
from mdi_verify.prover.search import Search

__all__ = ["Attempt", "prove", "recheck"]

_TICKS_PER_WORK, _ALGEBRAIC_TICKS_PER_WORK = 2_000_000, 5_000_000
_MOST_LINES, _MOST_CANDIDATES, _MOST_PIECES = 200, 12, 6
_METHODS = {
    "monotone": "monotonicity",
    "unimodal": "concavity",
    "series": "series",
    "boxes": "branch and bound",
    "differences": "successive differences",
    "cells": "cylindrical cells",
    "z3": "z3",
}


@dataclass
class Attempt:
    """`certificate` is JSON data, and is set only if the whole part was proved."""

    certificate: Any = None
    method: str = ""
    steps: list[str] = field(default_factory=list)
    proved_on: list[str] = field(default_factory=list)
    candidates: list[Mapping[str, Any]] = field(default_factory=list)  # possible counterexamples


def prove(part: Part, hints: Sequence[Any], work: float) -> Attempt:
    """Try to prove that a part without constants is defined and true throughout.

    It must be elementary, or become so by the closed forms of named laws.
    """
    for hint in hints:
        if not isinstance(hint, Hint):
            raise InvalidInput(
                f"a hint is made by by_cases, by_claim, by_lemma or by_substitution, got `{hint}`"
            )
    if (form := closed_form(part)) is None:
        return Attempt()
    # A much longer search seldom succeeds, so the budget grows slowly past the standard one.
    work = min(work, work**0.5)
    search = Search(work)
    with _trying(_TICKS_PER_WORK * work) as meter:
        proofs, has_more = [], work < 1
        for goal, is_duty in all_goals(form):
            if not is_duty and is_radical(goal.term) and not has_more:
                # Only here does more work pay: cells decide whatever they can afford.
                meter.left += _ALGEBRAIC_TICKS_PER_WORK * work
                has_more = True
            advice = [] if is_duty else list(_steps_of(hints, goal))
            if not (proof := search.prove(goal, advice, is_claim=not is_duty)):
                raise Inapplicable("no proof was found")
            proofs.append((proof, is_duty))
        meter.left += _TICKS_PER_WORK  # for writing it down
        return _success(part, form, proofs)
    if isinstance(part.conclusion, Limit):
        return Attempt()  # no single case speaks against a limit
    names = {variable.name for variable in part.variables}
    candidates: list[Mapping[str, Any]] = [c for c in search.candidates if c and set(c) <= names]
    pieces = list(dict.fromkeys(search.pieces))[-_MOST_PIECES:]
    if not isinstance(part.conclusion, Comparison) or form.part is not part:
        pieces = []  # a piece might speak of one comparison only
    return Attempt(proved_on=pieces, candidates=candidates[:_MOST_CANDIDATES])


def recheck(part: Part, certificate: Any) -> bool:
    """Whether the core accepts a stored certificate as a proof of `part`."""
    try:
        return proves(part, certificate)
    except NotRedone:
        return False


@contextlib.contextmanager
def _trying(ticks: float) -> Iterator[Meter]:
    """Run a block on a budget, and leave it if that is spent or a step fails."""
    with (
        precision(DEFAULT_BITS, "arb"),
        metered(ticks) as meter,
        contextlib.suppress(Exhausted, Inapplicable, RecursionError),
    ):
        yield meter


def _steps_of(hints: Sequence[Hint], goal: Goal) -> Iterator[Step]:
    for hint in hints:
        reader = Reader(goal.region)
        with contextlib.suppress(Inapplicable):
            if isinstance(hint, Split):
                term, signs = reader.difference(hint.condition)
                yield Step("cases", {"term": term, "signs": [signs, sg.ANY & ~signs]})
            elif isinstance(hint, Lemma):
                term, signs = reader.difference(hint.statement)
                yield Step("lemma", {"term": term, "signs": signs})
            elif isinstance(hint, Substitution):
                meaning = reader.term(hint.meaning)
                yield Step("define", {"name": hint.name, "term": meaning, "old": hint.old.name})


def _success(part: Part, form: ClosedForm, proofs: Sequence[tuple[Proof, bool]]) -> Attempt:
    stored = [proof.stored() for proof, _ in proofs]
    certificate = {"format": FORMAT, "claim": fingerprint(form.part), "proofs": stored}
    used = set().union(*(proof.rules() for proof, _ in proofs))
    told: dict[Goal, str] = {}
    if is_limit := isinstance(part.conclusion, Limit):
        used.add("series")

    def lines() -> Iterator[str]:
        if form.part is not part:
            yield f"By the closed forms of named laws, the claim is that {form.part.conclusion}."
        if is_limit:
            yield (
                "The limit is read off by continuity, or from a series with a bounded remainder"
                + (". What remains is below." if proofs else ".")
            )
        for number, (proof, is_duty) in enumerate(proofs, 1):
            if is_duty:
                attained = ", and each supremum is attained as stated," * bool(form.premises)
                yield f"That the terms are defined{attained} rests on ({number})."
            yield from proof.lines(str(number), told)

    steps = list(itertools.islice(lines(), _MOST_LINES + 1))
    if len(steps) > _MOST_LINES:
        steps[-1] = "The remaining steps are in the certificate."
    method = ", ".join(name for rule, name in _METHODS.items() if rule in used)
    quoted = "closed forms of named laws, " * (form.part is not part)
    return Attempt(certificate, quoted + (method or "exact algebra"), steps)

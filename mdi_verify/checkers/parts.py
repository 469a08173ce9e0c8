"""The order of work on one part, and the verdict that follows.

A proof is only proposed here, beside the verdict that the part would have without it.
"""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from mdi_verify.checkers import general, proving
from mdi_verify.checkers.sides_plot import sides_plot
from mdi_verify.checkers.tightest import could_miss, tightest_case
from mdi_verify.claims.claim import Claim, Family
from mdi_verify.claims.propositions import Limit
from mdi_verify.core.cases import Case, read_case
from mdi_verify.core.evidence.families import member
from mdi_verify.core.judge import CheckFailed, Trial
from mdi_verify.core.settings import CLAIM_RISK
from mdi_verify.errors import InvalidInput
from mdi_verify.records import Outcome, Proof, Verdict
from mdi_verify.search import witnesses
from mdi_verify.search.climbing import ORDINARY_DECADES, climb_from_best, seek_valid_cases
from mdi_verify.search.constants import coverage, families
from mdi_verify.search.constants import measuring as constants
from mdi_verify.search.corners import has_corners, sweep
from mdi_verify.search.generation import DRAW_COST, landmark_cases, run_property
from mdi_verify.search.hunt import hunt
from mdi_verify.search.limits import check_limit
from mdi_verify.search.state import Search

_FEWEST_VALID = 8
_CORNERS = 180


def check_part(
    search: Search, claim: Claim, index: int, known: Sequence[Mapping[str, Any]]
) -> Outcome:
    if isinstance(search.part.conclusion, Limit):
        outcome = check_limit(search, _families(claim))
        is_open = outcome["verdict"] != "refuted" and outcome["cases"]["valid"]
        if is_open and (proof := proving.attempt_proof(search, claim.hints, index)[0]):
            outcome["proofs"] = [proof]
        return outcome
    outcome = _decided(search, claim, index, known)
    outcome["cases"] = search.counts()
    part = search.part
    has_kinds = not (part.constants or part.is_elementary or part.stated.is_general)
    if has_kinds and outcome["verdict"] == "supported":
        outcome["covered"] = list(coverage.tried(search))
    if any(trial.statistical for trial in search.valid()):
        outcome["statistics"] = {"trials": search.settings.trials, "risk": CLAIM_RISK}
        if outcome["verdict"] == "supported":
            outcome["statistics"]["could_miss"] = could_miss(search)
    through = None if search.is_variant else _plotted(search, outcome)
    if through and (plot := sides_plot(search, through, claim.plot)):
        outcome["plots"] = [plot, *outcome.get("plots", [])]
    return outcome


def _verdict(verdict: Verdict, message: str) -> Outcome:
    return {"verdict": verdict, "message": message, "witness": None}


def _offered_cases(search: Search, offers: Sequence[Mapping[Any, Any] | Family]) -> Iterator[Case]:
    # An offer may be meant for another part, or lie outside a repaired claim's ranges.
    for offer in offers:
        with contextlib.suppress(InvalidInput):
            if isinstance(offer, Family):
                yield member(search.referee, offer, 10)
            else:
                yield read_case(search.part.variables, offer, partial=True)


def _decided(
    search: Search, claim: Claim, index: int, known: Sequence[Mapping[str, Any]]
) -> Outcome:
    for outcome in _phases(search, claim, index, known):
        if outcome is None or outcome["verdict"] != "refuted":
            outcome = witnesses.refute(search) or outcome
        if outcome is not None:
            return outcome
    raise AssertionError("the last phase always gives a verdict")


def _phases(
    search: Search, claim: Claim, index: int, known: Sequence[Mapping[str, Any]]
) -> Iterator[Outcome | None]:
    """Yields after each phase, so that a violation ends the work; an outcome ends it too."""
    part = search.part
    search.examine_until_violated(_offered_cases(search, [*known, *claim.tries]))
    yield None
    exhaustive = proving.enumerate_cases(search)
    if part.stated.is_general and not exhaustive:
        yield from _general_phases(search, claim, index)
    if not exhaustive:
        search.examine_until_violated(landmark_cases(search, search.allowance(100, 24)))
    yield None
    is_of_laws = not (part.is_elementary or part.stated.is_general)
    is_early = is_of_laws and not (part.constants or exhaustive or search.is_likely_false)
    if is_early := is_early and bool(search.valid()):
        proof = proving.attempt_lemma(search, claim.hints, index)
        yield from _proved_at_a_glance(search, proof) if proof else ()
    for family in _families(claim) if part.constants else ():
        yield families.refute_by_family(search, family)
    if not exhaustive:
        yield from _drawing_phases(search)

    outcome = _verdict("supported", "")
    if part.constants:
        yield from _corner_phase(search, exhaustive)
        outcome = constants.measure_constants(search, index, claim.curves)
        yield outcome if outcome["verdict"] == "refuted" else None
    yield witnesses.undefined_somewhere(search)

    if exhaustive:
        witnesses.settle_ties(search, len(search.trials))
        yield None
    proof = proving.proof_by_enumeration(search, index) if exhaustive and search.valid() else None
    if proof is None and part.is_elementary:
        proof, outcome["proved_on"] = proving.attempt_proof(search, claim.hints, index)
    elif proof is None and search.valid() and is_of_laws and not is_early:
        proof = proving.attempt_lemma(search, claim.hints, index)
    if proof and not search.valid() and proving.has_no_case(search):
        yield _verdict("inconclusive", "No case meets the hypotheses: they contradict each other.")
    if proof is None and not exhaustive and not part.constants:
        yield None
        yield from _corner_phase(search, exhaustive)
        climb_from_best(search, search.valid(), search.allowance(200, 24))
        witnesses.settle_ties(search, _FEWEST_VALID)
    if not part.constants and not search.violations and (tightest := tightest_case(search)):
        outcome["tightest"] = tightest
    if proof and any(t.status in ("violated", "undefined") for t in search.trials.values()):
        raise CheckFailed("the prover and the search contradict each other")
    yield None
    yield witnesses.refute_by_larger_sample(search) or witnesses.undefined_somewhere(search)
    if proof:
        outcome["proofs"] = [proof]
    if digits := [t.agreement for t in search.telling() if t.agreement is not None]:
        outcome["digits"] = min(digits)
    if outcome["verdict"] == "supported" and (doubt := _reason_for_doubt(search, exhaustive)):
        outcome.update(doubt)
    yield outcome


def _general_phases(search: Search, claim: Claim, index: int) -> Iterator[Outcome | None]:
    """These give the verdict, unless no model can be built; then the domains draw the cases."""
    explorations = general.explorations(search)
    for exploration in explorations:
        exploration.glance()
        yield None
    for family in _families(claim) if search.part.constants else ():
        yield families.refute_by_family(search, family)
    unexplored = iter(explorations)

    def explored() -> Iterator[None]:
        for exploration in unexplored:
            exploration.explore()
            yield None

    may_be_proved = True
    if search.is_likely_false:  # a proof that fails costs more than the search
        yield from explored()
        for exploration in explorations:
            exploration.undefined_widely()
        may_be_proved = all(trial.status != "undefined" for trial in search.trials.values())
    if may_be_proved and search.valid():
        proof = proving.attempt_lemma(search, claim.hints, index)
        for outcome in _proved_at_a_glance(search, proof) if proof else ():
            if outcome and search.part.constants:  # a proof's constant is seldom the best one
                yield from explored()
                outcome.update(constants.measured(search, index))
            yield outcome
    yield from explored()
    if not any(exploration.descents for exploration in explorations):
        return
    for outcome in general.verdict(search, explorations, index):
        if outcome and outcome["verdict"] == "supported":
            outcome.update(_reason_for_doubt(search, explorations[0].has_few_cases) or outcome)
            if digits := [t.agreement for t in search.telling() if t.agreement is not None]:
                outcome["digits"] = min(digits)
        is_doubted = outcome and outcome["verdict"] == "suspect" and search.part.constants
        if is_doubted and (proof := proving.attempt_lemma(search, claim.hints, index, True)):
            outcome["proofs"] = [proof]  # type: ignore[index]
        if outcome and outcome["verdict"] == "inconclusive":
            outcome["message"] = general.with_advice(search, outcome["message"])
        yield outcome


def _proved_at_a_glance(search: Search, proof: Proof) -> Iterator[Outcome | None]:
    if any(
        t.status in ("violated", "undefined") and not t.statistical for t in search.trials.values()
    ):
        raise CheckFailed("the prover and the search contradict each other")
    outcome = _verdict("supported", "")
    outcome["proofs"] = [proof]
    if not search.part.constants and (tightest := tightest_case(search)):
        outcome["tightest"] = tightest
    yield outcome


def _drawing_phases(search: Search) -> Iterator[None]:
    if search.part.is_elementary:
        hunt(search)
        yield None
    # The corners stand in for some extreme draws, but ladders need the draws to start from.
    is_relieved = has_corners(search) and not search.part.constants
    run_property(search, search.allowance(*(125, 20) if is_relieved else (250, 32), DRAW_COST))
    yield None
    for extra_round in range(1, 8):
        if len(search.telling()) < 1.5 * _FEWEST_VALID:
            run_property(search, 2 * _FEWEST_VALID, extra_round)
            yield None
    if len(search.valid()) < 3 * _FEWEST_VALID:
        seek_valid_cases(search, search.allowance(100, 32))
        yield None


def _corner_phase(search: Search, exhaustive: bool) -> Iterator[None]:
    if has_corners(search) and not exhaustive:
        sweep(search, search.allowance(0, _CORNERS))
        yield None


def _families(claim: Claim) -> list[Family]:
    return [offer for offer in claim.tries if isinstance(offer, Family)]


def _reason_for_doubt(search: Search, exhaustive: bool) -> Outcome | None:
    for trial in search.trials.values():
        if trial.status == "violated" and not trial.statistical:
            return _verdict(
                "suspect",
                f"Arb finds a violation at {trial.case}, but mpmath cannot evaluate that case.",
            )
    if len(search.telling()) >= (1 if exhaustive else _FEWEST_VALID):
        return None
    return _verdict("inconclusive", _why_too_few(search))


def _why_too_few(search: Search) -> str:
    trials, conclusion = search.trials.values(), search.part.conclusion
    equations = [h for h in search.part.stated.given if getattr(h, "relation", "") == "=="]
    is_built = search.part.is_elementary or search.part.stated.is_general
    if equations and not is_built and len(search.valid()) < _FEWEST_VALID:
        return (
            f"Too few cases meet {equations[0]}: a search seldom hits an equation. Build it into "
            "the variables, with `let` or a domain such as `centred(...)`."
        )
    if all(trial.status == "invalid" for trial in trials):
        return "No case was found that meets the hypotheses. Do they contradict each other?"
    if conclusion.has_constants and getattr(conclusion, "relation", "") == "==":
        return (
            "An identity with an unspecified constant can be refuted but not supported. "
            "State the constant, or two bounds."
        )
    if any(trial.blind and trial.statistical for trial in trials):
        return (
            "No sample could have refuted this. A sample bounds a mean only on a side where the "
            "variable is bounded, and a ψ norm only from below; give the sampler `low` and `high`."
        )
    decided = len(search.telling())
    valid = search.valid()
    if 2 * sum(trial.vacuous for trial in valid) > len(valid):
        return f"The bound was vacuous in most cases, and only {decided} could have broken it."
    if 2 * sum(trial.status == "tie" for trial in valid) > len(valid):
        return (
            f"The sides were told apart, or shown equal, in only {decided} of {len(valid)} cases: "
            "they may differ either way beyond the last digit that was computed. If they are meant "
            "to be equal, state an identity."
        )
    if failures := [trial.failure for trial in trials if trial.failure]:
        return f"Only {decided} cases could be decided, and {len(failures)} failed: {failures[0]}."
    return f"Only {decided} of {len(trials)} cases met the hypotheses and could be decided."


def _plotted(search: Search, outcome: Outcome) -> Trial | None:
    """The case to draw a plot through: the witness, or else a tight case of ordinary size."""
    valid = search.valid()
    if outcome["witness"] is not None:
        return next((trial for trial in valid if trial.case.written == outcome["witness"]), None)
    ordinary = [
        t
        for t in valid
        if t.case.decades <= ORDINARY_DECADES and t.status != "tie" and t.slack > 1e-3
    ]

    def rank(trial: Trial) -> tuple[object, ...]:
        degenerate = any(leaf.value == 0 for leaf in trial.case.leaves if not leaf.path)
        return degenerate, round(search.safety(trial), 1), trial.case.complexity

    return min(ordinary, key=rank, default=None)

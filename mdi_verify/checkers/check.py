"""Checking a whole claim: each part in turn, and the verdict of the worst."""

import functools
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from mdi_verify.checkers.deducing import Deducer, assumed_in
from mdi_verify.checkers.parts import check_part
from mdi_verify.checkers.proving import at_a_tight_value, with_one_value_each
from mdi_verify.claims.claim import Claim
from mdi_verify.claims.typesetting import search_limits
from mdi_verify.core.evidence import proofs
from mdi_verify.core.judge import CheckFailed
from mdi_verify.core.referee import referees
from mdi_verify.core.settings import Settings
from mdi_verify.errors import InvalidInput
from mdi_verify.records import Outcome
from mdi_verify.search.constants.conflicts import conflict
from mdi_verify.search.state import Search

_WORST_FIRST = ("refuted", "error", "suspect", "inconclusive", "supported")
_MOST_PLOTS = 3


def searches(claim: Claim, settings: Settings) -> list[Search]:
    """A fresh search for each part. The parts share the claim's effort."""
    found = referees(claim.statement, claim.id, settings)
    return [Search(referee, settings.work * claim.effort / len(found) ** 0.5) for referee in found]


def expected_work(claim: Claim) -> float:
    """A rough cost, for starting the heaviest claims first."""
    parts = claim.statement.parts
    costs = (max(part.cost, 5) * (3 if part.constants else 1) for part in parts)
    return claim.effort * sum(costs) / len(parts) ** 0.5


def check(
    claim: Claim,
    settings: Settings | None = None,
    known: Sequence[Mapping[str, Any]] = (),
    watch: Callable[[list[Search]], None] | None = None,
) -> Outcome:
    """The verdict on `claim`, with its evidence. `known` are witnesses of earlier runs.

    `watch` is shown the searches before they start.
    A failure of the check itself is returned as the verdict `error`, not raised.
    """
    try:
        parts = searches(claim, settings or Settings())
        if watch:
            watch(parts)
        return _checked(claim, parts, known)
    except Exception as failure:
        return _error(failure)


def _error(failure: Exception) -> Outcome:
    message = (
        str(failure)
        if isinstance(failure, CheckFailed | InvalidInput)
        else "The check ran out of memory."
        if isinstance(failure, MemoryError)
        else f"{type(failure).__name__}: {failure}"
    )
    return {"verdict": "error", "message": message, "witness": None}


def _checked(claim: Claim, parts: list[Search], known: Sequence[Mapping[str, Any]]) -> Outcome:
    outcomes: list[Outcome] = []
    deducer = Deducer(claim, lambda lemma: _earlier(lemma, parts[0].settings))
    for index, search in enumerate(parts):
        search.deduce = functools.partial(deducer.proof, search, index)
        try:
            outcome = check_part(search, claim, index, known)
        except (CheckFailed, InvalidInput) as failure:  # a later part may still be refuted
            outcome = {**_error(failure), "cases": search.counts()}
        outcomes.append(_negated(outcome, index) if search.part.negated else outcome)
        if outcomes[-1]["verdict"] == "refuted":
            outcomes[-1]["part"] = index
            return _combined(claim, outcomes)
    offered = [proof for outcome in outcomes for proof in outcome.pop("proofs", [])]
    if not any(search.part.negated for search in parts) and (found := conflict(parts)):
        return _combined(claim, [found, *outcomes])
    offered = with_one_value_each(parts, claim.hints, offered)
    is_capped = len(parts) > len(offered) > 0 and any(o["verdict"] == "error" for o in outcomes)
    if is_capped and all(s.part.is_elementary and s.part.constants for s in parts):
        offered = at_a_tight_value(parts, claim.hints) or offered
    judges = [search.referee for search in parts]
    proved = proofs.verdict(judges, offered, claim)
    for proof in offered:
        outcome = outcomes[proof["part"]]
        outcome["proofs"] = [proof]
        if outcome["verdict"] != "supported":  # a proof outweighs any doubt of the search
            outcome["verdict"], outcome["message"] = "supported", ""
    combined = _combined(claim, outcomes)
    if proved:
        combined.update(proved)
        combined.pop("search_limits", None)
        combined.pop("covered", None)
        combined.pop("digits", None)
    elif combined["verdict"] == "supported":
        unproved = [i for i, outcome in enumerate(outcomes) if "proofs" not in outcome]
        follows = [step for i in unproved if (step := deducer.implication(parts[i], i))]
        for step in follows:
            proofs.check_implication(judges, step, claim)
        if assumed := assumed_in(follows):
            combined["follows"] = follows
            is_whole = len(follows) + len(offered) == len(parts)
            combined["message"] += (
                f" {'It' if is_whole else 'Part of it'} follows from {' and '.join(assumed)}, "
                f"which {'are' if assumed[1:] else 'is'} only supported."
            )
    return combined


@functools.lru_cache(maxsize=64)
def _earlier(lemma: Claim, settings: Settings) -> Outcome:
    """A lemma is checked here, since the run may have left it out or to another worker."""
    return check(lemma, settings)


def _negated(inner: Outcome, index: int) -> Outcome:
    """The outcome for "there is a counterexample", from that for the statement itself."""
    outcome: Outcome = {"verdict": inner["verdict"], "message": inner["message"], "witness": None}
    for key in "cases", "sides", "family", "plots", "statistics":
        if key in inner:
            outcome[key] = inner[key]
    if inner["witness"] is not None:
        outcome["example"] = inner["witness"]
    if "proofs" in inner:
        outcome["verdict"] = "suspect"
        outcome["message"] = "No counterexample was found: what was to be broken has a proof."
    elif inner.get("evidence") == "certified":
        outcome["verdict"] = "supported"
        outcome["proofs"] = [
            {
                "part": index,
                "method": proofs.COUNTEREXAMPLE,
                "steps": [inner["message"]],
                "certificate": inner["witness"],
            }
        ]
    elif inner["verdict"] in ("refuted", "suspect"):
        outcome["verdict"] = "supported"
    elif inner["verdict"] == "supported":
        outcome["verdict"] = "suspect"
        outcome["message"] = "No counterexample was found: what was to be broken is supported."
    return outcome


def _combined(claim: Claim, outcomes: Sequence[Outcome]) -> Outcome:
    ranked = sorted(outcomes, key=lambda outcome: _WORST_FIRST.index(outcome["verdict"]))
    combined = ranked[0].copy()
    if combined["verdict"] != "refuted":
        for outcome in ranked[1:]:
            combined = {**outcome, **combined}
        if candidates := [outcome["tightest"] for outcome in outcomes if "tightest" in outcome]:
            combined["tightest"] = min(candidates, key=lambda tightest: tightest["slack"])
        for key in "constants", "growth", "proofs", "proved_on", "plots":
            combined[key] = [item for outcome in outcomes for item in outcome.get(key, [])]  # type: ignore[attr-defined]
        combined["plots"] = combined["plots"][:_MOST_PLOTS]
        if digits := [outcome["digits"] for outcome in outcomes if "digits" in outcome]:
            combined["digits"] = min(digits)
    counts = [outcome["cases"] for outcome in outcomes if "cases" in outcome]
    names = dict.fromkeys(name for count in counts for name in count)
    combined["cases"] = {name: sum(c.get(name, 0) for c in counts) for name in names}  # type: ignore[typeddict-item, misc]
    combined["search_limits"] = search_limits(claim.statement)
    if combined["verdict"] == "supported" and not combined["message"]:
        combined["message"] = _support(combined)
    return {key: value for key, value in combined.items() if value != []}  # type: ignore[return-value]


def _support(outcome: Outcome) -> str:
    """What a pass rests on."""
    counts = outcome["cases"]
    telling = counts.get("telling", counts["valid"])
    some = f", of which {telling} could have broken it" if telling < counts["valid"] else ""
    steady = ", and the needed constant did not keep growing" if outcome["constants"] else ""
    message = f"It survived {counts['valid']} valid cases{some}{steady}."
    if "digits" in outcome:
        message += (
            f" Where the sides were not exact, they agreed to at least {outcome['digits']} digits."
        )
    if failed := counts.get("failed"):
        message += f" In {failed} more, of extreme size, a quantity could not be computed."
    return message

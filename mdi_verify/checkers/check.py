"""Checking a whole claim: each part in turn, and the verdict of the worst."""

from collections.abc import Mapping, Sequence
from typing import Any

from mdi_verify.checkers.parts import check_part
from mdi_verify.claims.claim import Claim
from mdi_verify.claims.typesetting import search_limits
from mdi_verify.core.judge import CheckFailed
from mdi_verify.core.settings import CLAIM_RISK, Settings
from mdi_verify.errors import InvalidInput
from mdi_verify.probability.sampling import RiskLedger
from mdi_verify.records import Outcome
from mdi_verify.search.state import Search

COUNTEREXAMPLE = "counterexample"
_WORST_FIRST = ("refuted", "error", "suspect", "inconclusive", "supported", "proved")
_MOST_PLOTS = 3


def searches(claim: Claim, settings: Settings) -> list[Search]:
    """A fresh search for each part. The parts share the claim's effort and error budget."""
    parts, ledger = claim.statement.parts, RiskLedger(CLAIM_RISK)
    work = settings.work * claim.effort / len(parts) ** 0.5
    return [
        Search(part, f"{claim.id}/{index}", settings, work, ledger)
        for index, part in enumerate(parts)
    ]


def expected_work(claim: Claim) -> float:
    """A rough cost, for starting the heaviest claims first."""
    parts = claim.statement.parts
    costs = (max(part.cost, 5) * (3 if part.constants else 1) for part in parts)
    return claim.effort * sum(costs) / len(parts) ** 0.5


def check(
    claim: Claim, settings: Settings | None = None, known: Sequence[Mapping[str, Any]] = ()
) -> Outcome:
    """The verdict on `claim`, with its evidence. `known` are witnesses of earlier runs.

    A failure of the check itself is returned as the verdict `error`, not raised.
    """
    outcomes: list[Outcome] = []
    try:
        for index, search in enumerate(searches(claim, settings or Settings())):
            outcome = check_part(search, claim, index, known)
            outcomes.append(_negated(outcome, index) if search.part.negated else outcome)
            if outcomes[-1]["verdict"] == "refuted":
                outcomes[-1]["part"] = index
                break
    except (CheckFailed, InvalidInput) as failure:
        return {"verdict": "error", "message": str(failure), "witness": None}
    except MemoryError:
        return {"verdict": "error", "message": "The check ran out of memory.", "witness": None}
    except Exception as failure:
        return {
            "verdict": "error",
            "message": f"{type(failure).__name__}: {failure}",
            "witness": None,
        }
    return _combined(claim, outcomes)


def _negated(inner: Outcome, index: int) -> Outcome:
    """The outcome for "there is a counterexample", from that for the statement itself."""
    outcome: Outcome = {"verdict": inner["verdict"], "message": inner["message"], "witness": None}
    for key in "cases", "sides", "family", "plots", "statistics":
        if key in inner:
            outcome[key] = inner[key]
    if inner["witness"] is not None:
        outcome["example"] = inner["witness"]
    if inner.get("evidence") == "certified":
        outcome["verdict"] = "proved"
        outcome["proofs"] = [
            {
                "part": index,
                "method": COUNTEREXAMPLE,
                "steps": [inner["message"]],
                "certificate": inner["witness"],
            }
        ]
    elif inner["verdict"] in ("refuted", "suspect"):
        outcome["verdict"] = "supported"
    elif inner["verdict"] in ("supported", "proved"):
        outcome["verdict"] = "suspect"
        outcome["message"] = (
            f"No counterexample was found: what was to be broken is {inner['verdict']}."
        )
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
    counts = [outcome["cases"] for outcome in outcomes]
    combined["cases"] = {name: sum(c[name] for c in counts) for name in counts[0]}  # type: ignore[typeddict-item, literal-required]
    combined["search_limits"] = search_limits(claim.statement)
    if combined["verdict"] == "proved":
        methods = dict.fromkeys(proof["method"] for proof in combined["proofs"])
        combined["message"], combined["search_limits"] = f"Proved by {'; '.join(methods)}.", []
    elif combined["verdict"] == "supported" and not combined["message"]:
        steady = ", and the needed constant did not keep growing" if combined["constants"] else ""
        combined["message"] = f"It survived {combined['cases']['valid']} valid cases{steady}."
    return {key: value for key, value in combined.items() if value != []}  # type: ignore[return-value]

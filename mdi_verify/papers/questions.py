"""Checking what was read from a paper. Where the reading is in doubt, a failure is a question."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from mdi_verify.checkers.check import check
from mdi_verify.claims.claim import Claim
from mdi_verify.claims.parsing import parse_claim
from mdi_verify.core.settings import Settings
from mdi_verify.errors import InvalidInput
from mdi_verify.records import AGAINST, HOLDING, Outcome, Question, Task, WrittenCase
from mdi_verify.writing import case_text

_MOST_GUESSES = 3
_LONGEST_CASE = 160


def claim_of(task: Task, extra: Sequence[str] = ()) -> Claim:
    return replace(parse_claim(task["claim"], [*task["given"], *extra]), id=task["id"])


def examine(task: Task, settings: Settings) -> tuple[list[str], Outcome, Question | None]:
    """The conditions that had to be added, the outcome under them, and any question."""
    outcome = check(claim_of(task), settings)
    if outcome["verdict"] not in AGAINST:
        return [], outcome, None
    cautions, doubts = task["cautions"], list(task["doubts"])
    if cautions:
        careful = _outcome(task, cautions, settings)
        if careful is None or careful["verdict"] not in AGAINST:
            doubts.append(f"it may go without saying that {' and '.join(cautions)}")
            holds = careful is not None and careful["verdict"] in HOLDING
            return [], *_asked(task, outcome, doubts, cautions if holds else [])
        if not doubts:
            return cautions, careful, None
        outcome = careful
    if not doubts:
        return [], outcome, None
    for guess in list(_guesses(task, outcome["witness"] or {}))[:_MOST_GUESSES]:
        mended = _outcome(task, [*cautions, *guess], replace(settings, profile="quick"))
        if mended is not None and mended["verdict"] in HOLDING:
            return [], *_asked(task, outcome, doubts, guess)
    return [], *_asked(task, outcome, doubts, [])


def _outcome(task: Task, extra: Sequence[str], settings: Settings) -> Outcome | None:
    try:
        claim = claim_of(task, extra)
    except InvalidInput:
        return None
    return check(claim, settings)


def _guesses(task: Task, witness: WrittenCase) -> Iterator[list[str]]:
    """Usual ranges that would rule the witness out."""
    values = {}
    for name, value in witness.items():
        with contextlib.suppress(ValueError, TypeError):
            values[name] = Fraction(value)
    names = sorted(values, key=lambda name: name not in task["loose"])
    if negative := [name for name in names if values[name] < 0]:
        yield [f"{negative[0]} >= 0"]
    if any(value <= 0 for value in values.values()):
        yield [f"{name} > 0" for name in names]
    for name in names:
        if name in task["loose"] and values[name] != 1:
            yield [f"0 <= {name} <= 1" if abs(values[name]) > 1 else f"{name} >= 1"]


def _asked(
    task: Task, outcome: Outcome, doubts: list[str], meant: Sequence[str]
) -> tuple[Outcome, Question]:
    case = case_text(outcome["witness"] or {})
    finding = "this fails" if outcome["verdict"] == "refuted" else "this seems to fail"
    finding += f" at {case}" if 0 < len(case) <= _LONGEST_CASE else " as it was read"
    if meant:
        ask = f"is {' and '.join(meant).replace('>=', '≥').replace('<=', '≤')} meant?"
    elif len(task["stray"]) == 1:
        ask = f"{task['stray'][0]} is on one side only; is that meant?"
    else:
        ask = "is more assumed than was read?"
    text = f"{finding}; {ask}"
    question: Question = {"text": text, "case": outcome["witness"], "doubts": doubts}
    if "sides" in outcome:
        question["sides"] = outcome["sides"]
    return {"verdict": "inconclusive", "message": f"T{text[1:]}", "witness": None}, question

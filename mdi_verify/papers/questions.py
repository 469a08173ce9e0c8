"""Checking what was read from a paper. Where the reading is in doubt, a failure is a question."""

import contextlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from mdi_verify.checkers.check import check
from mdi_verify.claims.claim import Claim
from mdi_verify.claims.parsing import parse_claim
from mdi_verify.core.settings import Settings
from mdi_verify.errors import InvalidInput
from mdi_verify.records import AGAINST, HOLDING, Outcome, Question, Task, WrittenCase
from mdi_verify.writing import case_text

_MOST_GUESSES, _MOST_HOLES = 3, 8
_LONGEST_CASE = 160


class Finding(NamedTuple):
    added: list[str]  # the conditions that the outcome is under, beyond those that were read
    outcome: Outcome
    question: Question | None = None


def claim_of(task: Task, extra: Sequence[str] = ()) -> Claim:
    """One that can never be refuted gets less effort, since a paper has many."""
    claim = parse_claim(task["claim"], [*task["given"], *extra])
    is_doubted = task["doubts"] and "others" not in task
    return replace(claim, id=task["id"], effort=0.25 if is_doubted else 1)


def examine(task: Task, settings: Settings) -> Finding:
    added, outcome = _where_defined(task, [], settings)
    if outcome["verdict"] not in AGAINST:
        return Finding(added, outcome)
    cautions, doubts = [c for c in task["cautions"] if c not in added], list(task["doubts"])
    if cautions:
        more, careful = _where_defined(task, [*added, *cautions], settings)
        if careful["verdict"] not in AGAINST:
            doubts.append(f"it may go without saying that {' and '.join(cautions)}")
            meant = cautions if careful["verdict"] in HOLDING else []
            return Finding(added, *_asked(task, outcome, doubts, meant))
        added, outcome = more, careful
    if not doubts:
        return Finding(added, outcome)
    for other in task.get("others", ()):
        verdict = examine({**task, **other, "doubts": []}, settings).outcome["verdict"]
        if verdict not in AGAINST:
            lines = (line for line in other["given"] if line not in task["given"])
            meant = [other["claim"]] * (other["claim"] != task["claim"]) + [*lines]
            return Finding(added, *_asked(task, outcome, doubts, meant * (verdict in HOLDING)))
    if "others" in task:
        return Finding(added, outcome)
    guesses = [] if len(task["stray"]) == 1 else list(_guesses(task, outcome["witness"] or {}))
    for guess in guesses[:_MOST_GUESSES]:
        _, mended = _where_defined(task, [*added, *guess], replace(settings, profile="quick"))
        if mended["verdict"] in HOLDING:
            return Finding(added, *_asked(task, outcome, doubts, guess))
    return Finding(added, *_asked(task, outcome, doubts, []))


def _where_defined(task: Task, added: list[str], settings: Settings) -> tuple[list[str], Outcome]:
    """An author means a formula where it has a value, so what that takes is added to `added`."""
    outcome: Outcome = {"verdict": "inconclusive", "message": "", "witness": None}
    trying = added
    for _ in range(_MOST_HOLES):
        try:
            claim = claim_of(task, trying)
        except InvalidInput:
            break
        added, outcome = trying, check(claim, settings)
        if outcome["verdict"] != "error" or "is undefined at" not in outcome["message"]:
            break
        outcome = {"verdict": "inconclusive", "message": outcome["message"], "witness": None}
        needed = re.findall(r"Add the condition (.*)\.$", outcome["message"])
        usual = [line for line in task["cautions"] if line.endswith(" > 0")]
        if not (new := [line for line in (*usual, *needed) if line not in added]):
            break
        trying = [*added, new[0]]
    return added, outcome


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
        is_count = name in tuple("nmkdKNT") and values[name] > 1
        if name in task["loose"] and values[name] != 1 and not is_count:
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

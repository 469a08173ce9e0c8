"""From a violation to a refutation: simplify it, and put it before the core."""

import math

from mdi_verify.claims.display import source, text
from mdi_verify.claims.evaluation import UndefinedTerm
from mdi_verify.claims.expressions import Call
from mdi_verify.core.cases import Case
from mdi_verify.core.evidence.witnesses import refutation
from mdi_verify.errors import InvalidInput
from mdi_verify.records import Outcome
from mdi_verify.search.simplifying import simplest
from mdi_verify.search.state import Search

_CANDIDATES = 3
_MOST_STUBBORN = 4
_CONDITION_FOR = {
    "log": "> 0",
    "sqrt": ">= 0",
    "gamma": "> 0",
    "factorial": ">= 0",
    "power": "> 0",
    "binomial": ">= 0",
}


def confirm(search: Search, case: Case, label: str) -> Outcome | None:
    """The core's refutation by `case`, if it accepts it."""
    try:
        return refutation(search.referee, case.raws, label)
    except InvalidInput:
        return None


def refute(search: Search) -> Outcome | None:
    """The simplest confirmed refutation among the violations found, which it uses up."""
    candidates = sorted(search.violations, key=lambda t: (t.statistical, t.case.complexity))
    outcome = None
    for trial in candidates[:_CANDIDATES]:

        def still_violated(case: Case, sampled: bool = trial.statistical) -> bool:
            other = search.examine(case)
            return other.status == "violated" and other.statistical <= sampled

        simple = simplest(trial.case, still_violated, search.simplifications)
        for case in {simple.key: simple, trial.case.key: trial.case}.values():
            outcome = outcome or confirm(search, case, f"confirm/{case.key}")
        if outcome:
            break
    search.violations.clear()
    return outcome


def refute_by_larger_sample(search: Search) -> Outcome | None:
    """Take a larger sample where the estimates break the claim by too little to be sure."""
    doubtful = [
        t
        for t in search.valid()
        if t.statistical and t.status == "open" and -math.inf < t.slack < 0
    ]
    for trial in sorted(doubtful, key=lambda t: t.slack)[:2]:
        if outcome := confirm(search, trial.case, f"enlarge/{trial.case.key}"):
            return outcome
    return None


def settle_ties(search: Search, wanted: int) -> None:
    """Judge the simplest ties thoroughly, until `wanted` cases tell or too many stay ties."""
    ties = [t for t in search.valid() if t.status == "tie" and not t.is_telling]
    stubborn = 0
    for trial in sorted(ties, key=lambda t: t.case.complexity):
        if search.violations or stubborn == _MOST_STUBBORN or len(search.telling()) >= wanted:
            return
        again = search.referee.thorough_judge.trial(trial.case, search.sampling)
        if again.status in ("holds", "violated"):
            search.keep(again)
        else:
            stubborn += 1


def undefined_somewhere(search: Search) -> Outcome | None:
    """An error that says where the conclusion has no value, and what condition would mend it."""
    found = [trial.case for trial in search.trials.values() if trial.status == "undefined"]
    return undefined_at(search, min(found, key=lambda case: case.complexity)) if found else None


def undefined_at(search: Search, start: Case) -> Outcome:
    case = simplest(start, lambda other: search.examine(other).status == "undefined", 40)
    reason = search.examine(case).undefined
    message = f"The claim is undefined at {case}: {reason}"
    if isinstance(reason, UndefinedTerm):
        term = reason.term
        name = term.quantity.name if isinstance(term, Call) else ""
        message += f", in {text(term)}."
        if name == "divide":
            message += f" Add the condition {source(term.operands[1])} != 0."
        elif name in _CONDITION_FOR:
            message += f" Add the condition {source(term.operands[0])} {_CONDITION_FOR[name]}."
    return {"verdict": "error", "message": message, "witness": None}

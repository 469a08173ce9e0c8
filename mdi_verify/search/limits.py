"""Checking a limit: follow the term toward it from several cases, and see whether it closes in."""

import re
from collections.abc import Sequence
from decimal import Decimal

from mdi_verify.claims.claim import Family
from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.propositions import Limit
from mdi_verify.claims.variables import Scalar
from mdi_verify.core.approaches import FEWEST_RUNGS, Rung, all_sides, closes_in, follow
from mdi_verify.core.cases import Case, read_case
from mdi_verify.core.evidence import limits
from mdi_verify.core.evidence.families import at_index
from mdi_verify.errors import InvalidInput
from mdi_verify.numbers.printing import describe
from mdi_verify.records import Outcome, Verdict
from mdi_verify.search.generation import landmark_cases
from mdi_verify.search.state import Search

_WORST_FIRST = ("refuted", "suspect", "inconclusive", "supported")
_TRENDS: dict[bool | None, tuple[Verdict, str]] = {
    True: ("supported", "It closes in on the limit"),
    False: ("suspect", "It does not close in on the limit"),
    None: ("inconclusive", "The trend is unclear"),
}


def check_limit(search: Search, offered: Sequence[Family]) -> Outcome:
    limit: Limit = search.part.conclusion
    if search.part.constants:
        raise InvalidInput("a limit cannot have an unspecified constant; state two bounds instead")
    if not all(isinstance(variable, Scalar) for variable, _ in limit.approaches):
        raise InvalidInput("only a real or integer variable can tend to a value")
    forms = [
        (read_case(search.part.variables, at_index(f.case, 1), partial=True), f.closed_form)
        for f in offered
    ]
    forms += [(case, None) for case in landmark_cases(search, search.allowance(30, 8))]
    moving = {variable.name for variable, _ in limit.approaches}
    verdicts: dict[str, Outcome] = {}
    seen, rung_count = set(), 0
    for base, closed_form in forms:
        others = repr({name: data for name, data in base.written.items() if name not in moving})
        if closed_form is None and others in seen:
            continue
        seen.add(others)
        for sides in all_sides(limit, base):
            rungs = list(follow(search.referee, base, sides))
            rung_count += len(rungs)
            if rungs:
                outcome = _judged(rungs)
                if outcome["verdict"] != "supported":
                    outcome = _refuted(search, base, sides, closed_form) or outcome
                if outcome["verdict"] == "supported":
                    # A term may oscillate, and be right only at round numbers.
                    rungs = list(follow(search.referee, base, sides, askew=True))
                    rung_count += len(rungs)
                    if len(rungs) >= FEWEST_RUNGS and _judged(rungs)["verdict"] != "supported":
                        outcome = _judged(rungs)
                verdicts.setdefault(outcome["verdict"], outcome)
        if "refuted" in verdicts:
            break
    nothing: Outcome = {
        "verdict": "inconclusive",
        "message": "No case on the way to the limit could be evaluated.",
        "witness": None,
    }
    outcome = next((verdicts[verdict] for verdict in _WORST_FIRST if verdict in verdicts), nothing)
    outcome["cases"] = {"tried": rung_count, "valid": rung_count, "ties": 0, "undecided": 0}
    return outcome


def _refuted(
    search: Search, base: Case, sides: Sequence[int], offered: Expression | None
) -> Outcome | None:
    """The term itself is tried as the closed form first, since that needs nobody's algebra."""
    for closed_form in dict.fromkeys([None, offered]):
        if outcome := limits.refutation(search.referee, base.raws, sides, closed_form):
            return outcome
    return None


def _judged(rungs: Sequence[Rung]) -> Outcome:
    last, (verdict, trend) = rungs[-1], _TRENDS[closes_in(rungs)]
    place = re.sub(r"\d{25,}", lambda digits: f"{Decimal(digits[0]):.3e}…", str(last.case))
    message = f"{trend}: the term is {describe(last.value, 6)} at {place}."
    return {"verdict": verdict, "message": message, "witness": None}

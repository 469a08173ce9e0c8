"""From a violation to a refutation: simplify it, confirm it independently, and write it down."""

import math

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.display import layout, source, text
from mdi_verify.claims.evaluation import Evaluation, UndefinedTerm
from mdi_verify.claims.layout import formula
from mdi_verify.claims.propositions import RELATIONS
from mdi_verify.core.cases import Case, simplest
from mdi_verify.core.judge import CheckFailed, Judge
from mdi_verify.core.second_opinion import second_opinion
from mdi_verify.core.slack import tightest_comparison
from mdi_verify.errors import NoValue
from mdi_verify.numbers import Enclosure, compare
from mdi_verify.numbers.enclosure import ANY_POSITIVE
from mdi_verify.numbers.printing import describe, log_size
from mdi_verify.probability.sampling import Sampling
from mdi_verify.records import Outcome, Sides
from mdi_verify.search.state import Search

_CONFIRMATION_SAMPLE = 16
_CANDIDATES = 3
_CONDITION_FOR = {
    "log": "> 0",
    "sqrt": ">= 0",
    "gamma": "> 0",
    "factorial": ">= 0",
    "power": "> 0",
    "binomial": ">= 0",
}


def describe_sides(judge: Judge, values: Evaluation, looseness: Enclosure | None = None) -> Sides:
    """The comparison that decides this case, with as many digits as tell its sides apart."""
    part = judge.part
    at = values if looseness is None else values.with_constants(looseness)
    comparison = tightest_comparison(part.conclusion, at)[1]
    left, right = (at.number(side) for side in comparison.operands)
    named = {
        text(term): values.known[term]
        for term in part.nodes
        if isinstance(term, ex.Definition) and isinstance(values.known.get(term), Enclosure)
    }
    if looseness is not None:
        named |= {text(constant): at.number(constant) for constant in part.constants}
    shown = {
        name: "any" if value == ANY_POSITIVE else describe(value) for name, value in named.items()
    }
    if comparison.relation in ("<", ">", "!=") and compare(left, "==", right) is None:
        # An exact tie that broke a strict comparison: show its value, not the rounding around it.
        exact = next((side for side in (left, right) if side.is_exact), None)
        if (
            exact is not None
            and judge.part.is_elementary
            and log_size(abs(left - right).upper) < -1000
        ):
            left = right = exact
    digits = 5 if left.statistical or right.statistical else 12
    if compare(left, "!=", right):
        close = describe(left, digits).strip("≈ ") == describe(right, digits).strip("≈ ")
        if close and left.is_finite and right.is_finite:
            shown["left − right"] = describe(left - right)
            digits = 40
    return {
        "comparison": formula(layout(comparison)),
        "left": describe(left, digits),
        "right": describe(right, digits),
        "relation": RELATIONS[comparison.relation],
        "values": shown,
    }


def confirm(search: Search, case: Case, label: str) -> Outcome | None:
    """The refutation by `case`, if Arb and mpmath agree on it or a fresh sample repeats it."""
    judge, trial = search.judge, search.examine(case)
    any_constant = ANY_POSITIVE if search.part.constants else None
    every = " for every value of the constant" if any_constant is not None else ""

    def sampling() -> Sampling:
        return (
            search.fresh_sampling(label, _CONFIRMATION_SAMPLE)
            if trial.statistical
            else search.sampling()
        )

    def refutation(values: Evaluation) -> Sides | None:
        at = values if any_constant is None else values.with_constants(any_constant)
        valid = all(judge.truth(hypothesis, case, values) for hypothesis in judge.hypotheses)
        broken = valid and judge.truth(judge.assertion, case, at) is False
        return describe_sides(judge, values, any_constant) if broken else None

    try:
        sides = judge.inspect(case, sampling(), trial.bits, refutation)
    except NoValue:
        return None
    if sides is None:
        return None
    outcome: Outcome = {
        "verdict": "refuted",
        "message": "",
        "witness": case.written,
        "sides": sides,
    }
    if trial.statistical:
        outcome["evidence"] = "statistical"
        outcome["message"] = f"It fails{every} at {case}, on one sample and again on a fresh one."
        return outcome
    opinion = second_opinion(judge, trial, any_constant)
    if opinion:
        raise CheckFailed(f"Arb finds a violation at {case}, but mpmath does not")
    outcome["evidence"] = "certified"
    outcome["message"] = f"It fails{every} at {case}."
    return outcome if opinion is False else None


def refute(search: Search) -> Outcome | None:
    """The simplest confirmed refutation among the violations found, which it uses up."""
    candidates = sorted(search.violations, key=lambda t: (t.statistical, t.case.complexity))
    outcome = None
    for trial in candidates[:_CANDIDATES]:

        def still_violated(case: Case, sampled: bool = trial.statistical) -> bool:
            other = search.examine(case)
            return other.status == "violated" and other.statistical <= sampled

        simple = simplest(trial.case, still_violated, 25 if search.is_heavy else 250)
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


def undefined_somewhere(search: Search) -> Outcome | None:
    """An error that says where the conclusion has no value, and what condition would mend it."""
    found = [trial.case for trial in search.trials.values() if trial.status == "undefined"]
    if not found:
        return None
    start = min(found, key=lambda case: case.complexity)
    case = simplest(start, lambda other: search.examine(other).status == "undefined", 40)
    reason = search.examine(case).undefined
    message = f"The claim is undefined at {case}: {reason}"
    if isinstance(reason, UndefinedTerm):
        term, name = reason.term, reason.term.quantity.name
        message += f", in {text(term)}."
        if name == "divide":
            message += f" Add the condition {source(term.operands[1])} != 0."
        elif name in _CONDITION_FOR:
            message += f" Add the condition {source(term.operands[0])} {_CONDITION_FOR[name]}."
    return {"verdict": "error", "message": message, "witness": None}

"""Refutation by one case: certified by Arb and mpmath, or confirmed on a fresh sample."""

from typing import Any

from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.claims.expressions import Expression, find
from mdi_verify.claims.roots import Root
from mdi_verify.core.cases import stated_ranges
from mdi_verify.core.judge import CheckFailed
from mdi_verify.core.referee import Referee
from mdi_verify.core.second_opinion import second_opinion
from mdi_verify.core.sides import describe_sides
from mdi_verify.errors import NoValue
from mdi_verify.numbers.enclosure import ANY_POSITIVE
from mdi_verify.records import Outcome, Sides

_CONFIRMATION_SAMPLE = 16


def refutation(referee: Referee, witness: Any, label: str) -> Outcome | None:
    """The refutation by `witness`, if it stands; `InvalidInput` if that is no case of the part.

    `label` names the fresh sample, which must not have had a say in the choice of the witness.
    """
    case, judge = referee.admitted(witness), referee.judge
    trial = referee.trial(case)
    if trial.status == "tie":
        trial = referee.thorough_judge.trial(case, referee.sampling)
    any_constant = ANY_POSITIVE if referee.part.constants else None
    every = " for every value of the constant" if any_constant is not None else ""

    # Bisection may reach another root at another precision, so one evaluation must show it all.
    has_root = any(isinstance(raw, Expression) and find(Root, raw) for raw in case.raws.values())
    conditions = [*stated_ranges(referee.part.variables if has_root else ()), *judge.hypotheses]

    def broken_sides(values: Evaluation) -> Sides | None:
        at = values if any_constant is None else values.with_constants(any_constant)
        valid = all(judge.truth(hypothesis, case, values) for hypothesis in conditions)
        broken = valid and judge.truth(judge.assertion, case, at) is False
        return describe_sides(judge, values, any_constant) if broken else None

    source = (
        referee.fresh_sampling(label, _CONFIRMATION_SAMPLE)
        if trial.statistical
        else referee.sampling()
    )
    try:
        sides = judge.inspect(case, source, trial.bits, broken_sides) if trial.is_valid else None
    except NoValue:
        return None
    if sides is None:
        return None
    outcome: Outcome = {
        "verdict": "refuted",
        "message": f"It fails{every} at {case}.",
        "witness": case.written,
        "sides": sides,
        "evidence": "certified",
    }
    if trial.statistical:
        outcome["evidence"] = "statistical"
        outcome["message"] = f"It fails{every} at {case}, on one sample and again on a fresh one."
        return outcome
    opinion = second_opinion(judge, trial, any_constant)
    if opinion:
        raise CheckFailed(f"Arb finds a violation at {case}, but mpmath does not")
    return outcome if opinion is False else None

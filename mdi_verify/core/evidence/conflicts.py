"""Refutation by two cases, of which one needs a constant above a value and the other below it."""

from fractions import Fraction
from typing import Any

from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.core.cases import Case
from mdi_verify.core.judge import Trial
from mdi_verify.core.referee import Referee
from mdi_verify.core.second_opinion import second_opinion
from mdi_verify.core.sides import describe_sides
from mdi_verify.errors import NoValue
from mdi_verify.numbers import Enclosure, enclose
from mdi_verify.numbers.enclosure import ANY_POSITIVE
from mdi_verify.numbers.rationals import write_rational
from mdi_verify.records import Outcome


def refutation(
    referees: list[Referee], large: tuple[int, Any], small: tuple[int, Any], value: Fraction
) -> Outcome | None:
    """`large` and `small` are each a part and a case of it.

    The first has to fail for every looseness up to `value`, and the second for every greater one.
    """
    first, second = referees[large[0]], referees[small[0]]
    [constant, *others] = dict.fromkeys([*first.part.constants, *second.part.constants])
    if others or not (first.part.constants and second.part.constants) or value <= 0:
        return None
    cases = first.admitted(large[1]), second.admitted(small[1])
    if any(cases[0].written[v.name] != cases[1].written[v.name] for v in first.parameters):
        return None
    trials = [_within_hypotheses(*pair) for pair in zip((first, second), cases, strict=True)]
    at = enclose(value)
    rays = 1 / (ANY_POSITIVE + 1 / at), ANY_POSITIVE + at
    for referee, trial, ray in zip((first, second), trials, rays, strict=True):
        if trial is None or not _fails(referee, trial, ray, at):
            return None
    assert trials[0] is not None
    name, shown = first.constant_name, write_rational(value)
    return {
        "verdict": "refuted",
        "evidence": "certified",
        "message": (
            f"No value of {constant.name} serves: `{first.part.conclusion}` needs {name} > {shown} "
            f"at {cases[0]}, and `{second.part.conclusion}` needs {name} < {shown} at {cases[1]}."
        ),
        "witness": cases[0].written,
        "part": large[0],
        "sides": first.inspect(trials[0], lambda values: describe_sides(first.judge, values, at)),
        "opposed": {"part": small[0], "witness": cases[1].written, "constant": shown},
    }


def _within_hypotheses(referee: Referee, case: Case) -> Trial | None:
    trial = referee.trial(case)
    return trial if trial.is_valid and not trial.statistical else None


def _fails(referee: Referee, trial: Trial, ray: Enclosure, end: Enclosure) -> bool:
    def throughout(values: Evaluation) -> bool:
        assertion = referee.judge.assertion
        return all(values.with_constants(at).truth(assertion) is False for at in (ray, end))

    try:
        return (
            referee.inspect(trial, throughout)
            and second_opinion(referee.judge, trial, end) is False
        )
    except NoValue:
        return False

"""The order of work on a part with random variables, indices or arrays."""

import itertools
import math
import textwrap
from collections.abc import Iterator, Sequence

from mdi_verify.checkers.tightest import tightest_case
from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.claims.expressions import find
from mdi_verify.claims.language.operators import Operator
from mdi_verify.claims.propositions import Comparison
from mdi_verify.claims.variables import Scalar
from mdi_verify.records import Outcome
from mdi_verify.search import witnesses
from mdi_verify.search.climbing import climb_from_best
from mdi_verify.search.constants import deriving, measuring
from mdi_verify.search.constants.reach import is_confined
from mdi_verify.search.generation import settings_of
from mdi_verify.search.models import Exploration, covered
from mdi_verify.search.state import Search

_MOST_SETTINGS = 3
_IN_FLOATS = "In floating point"
_LONGEST_CASE = 600  # characters
_GROSS = -0.05  # a violation in floats that is too large to put down to their errors


def explorations(search: Search) -> list[Exploration]:
    """One, or one for each of a few values of what the constants may depend on."""
    pinned = [v for v in search.parameters if isinstance(v, Scalar) and not v.depends_on]
    choices = [settings_of(variable, variable.domain(Evaluation())) for variable in pinned]
    settings = list(
        itertools.islice(zip(*map(itertools.cycle, choices), strict=True), _MOST_SETTINGS)
    )
    settings = list(dict.fromkeys(settings)) or [()]
    return [
        Exploration(search, len(settings) ** -0.5, dict(zip(pinned, values, strict=True)))
        for values in settings
    ]


def verdict(
    search: Search, explored: Sequence[Exploration], index: int
) -> Iterator[Outcome | None]:
    """The phases after the search of models. The last outcome is the verdict, if cases suffice."""
    outcome: Outcome = {"verdict": "supported", "message": "", "witness": None}
    problem = explored[0].problem
    # Floats lose the far tails of named laws, which exact ladders of the parameters reach.
    is_named = not problem.arrays and len(problem.laws) == len(problem.random) > 0
    is_named &= not (explored[0].is_sampled and any(len(v.shape) > 1 for v in problem.random))
    if search.part.constants and is_named and not any(e.growing for e in explored):
        outcome = measuring.measure_constants(search, index)
        yield outcome if outcome["verdict"] == "refuted" else None
    elif search.part.constants:
        outcome = measuring.measured(search, index)
    else:
        if any(exploration.is_blind for exploration in explored):
            climb_from_best(search, search.valid(), search.allowance(60, 12))
        witnesses.settle_ties(search, 8)
        yield witnesses.refute_by_larger_sample(search)
        if tightest := tightest_case(search):
            outcome["tightest"] = tightest
    yield None

    if widely := next(filter(None, (e.undefined_widely() for e in explored)), None):
        yield witnesses.undefined_at(search, widely.case)
    yield None
    descents = [descent for exploration in explored for descent in exploration.descents.values()]
    outcome["covered"] = list(covered(descents, len(search.telling())))
    undefined = [trial for trial in search.trials.values() if trial.status == "undefined"]
    if example := min(undefined, key=lambda trial: trial.case.complexity, default=None):
        outcome["covered"].append(
            f"Left out: degenerate cases in which the claim has no value, such as {example.case} "
            f"({example.undefined})."
        )
    if outcome["verdict"] == "supported" and (doubt := _doubt(search, explored)):
        outcome["verdict"], outcome["message"] = doubt["verdict"], doubt["message"]
        if search.part.constants and outcome["verdict"] == "suspect":
            yield deriving.refute(search)
    yield outcome


def with_advice(search: Search, doubt: str) -> str:
    """`doubt`, and what to write in place of a hypothesis that no exact case can meet."""
    for equation in find(Comparison, *search.part.stated.given):
        if equation.relation == "==" and any(o.name == "psi" for o in find(Operator, equation)):
            seen = doubt if doubt.startswith(_IN_FLOATS) else ""
            return (
                f"{seen} No exact case meets {equation}, as an Orlicz norm is irrational. Write ≤ "
                "in place of =, or name the norm by a definition such as K := psi2(X)."
            ).lstrip()
    return doubt


def _doubt(search: Search, explored: Sequence[Exploration]) -> Outcome | None:
    name = search.referee.constant_name if search.part.constants else ""
    growing = next((e.growing for e in explored if e.growing), None)
    if growing and not is_confined(search, min(search.valid(), key=search.safety).case):
        low, high = map(measuring.shown, (growing.low, growing.high))
        message = f"The needed {name} keeps growing as {growing.how}, from about {low} to {high}."
        return {"verdict": "suspect", "message": message, "witness": None}
    if hopeless := next((trial for trial in search.valid() if trial.need == math.inf), None):
        message = f"No value of {name} that was tried serves at {hopeless.case}."
        return {"verdict": "suspect", "message": message, "witness": None}
    unsettled = [found for exploration in explored for found in exploration.proposer.unsettled]
    if not unsettled:
        return None
    score, is_sound, trial = min(unsettled, key=lambda found: (not found[1], found[0]))
    where = textwrap.shorten(str(trial.case), _LONGEST_CASE, placeholder=" …")
    return {
        "verdict": "suspect" if is_sound and score < _GROSS else "inconclusive",
        "message": (
            f"{_IN_FLOATS} it fails near {where}, which exact arithmetic could neither "
            "confirm nor dismiss."
        ),
        "witness": None,
    }

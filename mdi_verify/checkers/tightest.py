"""What a pass reports: its tightest case, and how large a violation sampling could have missed."""

from collections.abc import Sequence

from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.core.cases import Case
from mdi_verify.core.judge import CheckFailed, Trial
from mdi_verify.core.second_opinion import mpmath_objects
from mdi_verify.core.sides import describe_sides
from mdi_verify.core.slack import tightest_comparison
from mdi_verify.numbers.printing import describe
from mdi_verify.records import Tightest
from mdi_verify.search.constants import measuring as constants
from mdi_verify.search.simplifying import simplest
from mdi_verify.search.state import Search

_NEARLY_A_TIE = 1e-9
_ZERO_PENALTY = 6  # 0 ≤ 0 is simple but tells a reader little


def _tightest(trials: Sequence[Trial]) -> Trial | None:
    """The least slack, and among near-ties the simplest."""

    def plainness(trial: Trial) -> float:
        zeros = sum(leaf.value == 0 for leaf in trial.case.leaves)
        return trial.case.complexity[0] + _ZERO_PENALTY * zeros

    decided = [trial for trial in trials if trial.status != "open" or trial.statistical]
    least = min((max(trial.slack, _NEARLY_A_TIE) for trial in decided), default=0)
    return min((trial for trial in decided if trial.slack <= least), key=plainness, default=None)


def tightest_case(search: Search) -> Tightest | None:
    trial = _tightest(search.valid())
    if trial is None:
        return None
    if not trial.statistical and not search.is_heavy:
        enough = max(1.01 * trial.slack, _NEARLY_A_TIE)

        def is_as_tight(case: Case) -> bool:
            other = search.examine(case)
            return other.status in ("holds", "tie") and other.slack <= enough

        trial = search.examine(simplest(trial.case, is_as_tight, 16))
    if not trial.statistical and mpmath_objects(search.judge, trial):
        raise CheckFailed(f"mpmath finds a violation at {trial.case}, but Arb does not")
    sides = search.inspect(trial, lambda values: describe_sides(search.judge, values))
    return {"case": trial.case.written, "sides": sides, "slack": float(f"{trial.slack:.4g}")}


def could_miss(search: Search) -> str:
    if search.part.constants:
        return constants.could_miss(search)
    trial = _tightest([t for t in search.valid() if t.statistical and t.status == "open"])
    if trial is None:
        return (
            "None in the cases tried: in each, the confidence intervals lay wholly on the "
            "right side."
        )

    def worst_gap(values: Evaluation) -> str:
        comparison = tightest_comparison(search.part.conclusion, values)[1]
        difference = values.number(comparison.left) - values.number(comparison.right)
        gap = (
            abs(difference)
            if comparison.relation == "=="
            else -difference
            if ">" in comparison.relation
            else difference
        )
        return describe(gap.upper, 3).removeprefix("≈ ")

    gap = search.inspect(trial, worst_gap)
    if gap == "∞":
        return (
            "A violation of any size, if it comes from an event rarer than about 1 in "
            f"{search.settings.trials}: a sample bounds this quantity from one side only."
        )
    return (
        f"A violation of up to {gap} between the two sides, in the tightest sampled case "
        f"({trial.case})."
    )

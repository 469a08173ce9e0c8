"""Checking a part with unspecified constants: measure what is needed, and see whether it grows."""

import math
from collections.abc import Sequence

from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.core.judge import Trial
from mdi_verify.core.needs import looseness
from mdi_verify.core.sides import describe_sides
from mdi_verify.core.slack import tightest_comparison
from mdi_verify.errors import NoValue
from mdi_verify.records import Outcome
from mdi_verify.search.climbing import climb_from_best
from mdi_verify.search.constants import deriving, families, growth
from mdi_verify.search.constants.bounds import bounds_of
from mdi_verify.search.constants.coverage import covered
from mdi_verify.search.constants.curves import Curve
from mdi_verify.search.constants.following import Follower
from mdi_verify.search.constants.ladders import Ladder
from mdi_verify.search.constants.pushing import push_each_number
from mdi_verify.search.constants.unbounded import (
    GROWTH_FACTOR,
    grows_jointly,
    may_go_further,
    towers_unexplained,
)
from mdi_verify.search.generation import settings_of
from mdi_verify.search.state import Search

_MOST_SETTINGS = 6
_FEWEST_SETTINGS = 3
_CURVES_FOR_EVERY_KIND = 60  # with so many cases, the curves take over that job from the ladders


def _groups(search: Search) -> list[list[Trial]]:
    """The valid trials by setting: the landmark settings, made up to a few with drawn ones."""
    groups: dict[str, list[Trial]] = {}
    for trial in search.valid():
        groups.setdefault(search.setting(trial.case), []).append(trial)

    def places(group: list[Trial]) -> list[int] | None:
        """Where the group's setting stands among the landmarks, if it is one of them."""
        case = group[0].case
        options = [(case.raws[v], settings_of(v, case.domains[v])) for v in search.parameters]
        if all(raw in landmarks for raw, landmarks in options):
            return [landmarks.index(raw) for raw, landmarks in options]
        return None

    named = sorted(
        (g for g in groups.values() if places(g) is not None), key=lambda g: places(g) or []
    )
    drawn = sorted(
        (g for g in groups.values() if places(g) is None), key=lambda g: g[0].case.complexity
    )
    chosen = (named or drawn[:_FEWEST_SETTINGS])[:_MOST_SETTINGS]
    return [chosen[0], chosen[-1]] if search.is_rationed and len(chosen) > 2 else chosen


def measure_constants(search: Search, index: int, curves: int = 0) -> Outcome:
    """Climb and push in each setting. Stops early at a violation, which is left in `search`.

    If that raises no doubt, `curves` more cases are spent on moving numbers together.
    """
    outcome: Outcome = {"verdict": "supported", "message": "", "witness": None, "constants": []}
    groups, ladders, worst_trials = _groups(search), list[Ladder](), list[Trial]()
    follower, is_far_reaching = Follower(search), curves >= _CURVES_FOR_EVERY_KIND
    for first, *_ in groups:
        setting = search.setting(first.case)

        def current(setting: str = setting) -> list[Trial]:
            return [t for t in search.valid() if search.setting(t.case) == setting]

        climb_from_best(search, current(), search.allowance(250, 24) // len(groups))
        allowance = search.allowance(250, 30) // len(groups)
        for ladder in push_each_number(
            search, current(), allowance, every_kind=not is_far_reaching
        ):
            ladders.append(ladder)
            if ladder.grows:
                break
        worst_trials.append(min(current(), key=search.safety))
        if search.violations:
            return outcome
        if _pulls_both_ways(search, worst_trials[-1]):
            outcome["verdict"] = "inconclusive"
            outcome["message"] = (
                f"The claim gets harder to meet as {search.referee.constant_name} grows, and no "
                "value that was tried serves. Use a different constant for each bound."
            )
            break
        if doubt := _doubt(search, ladders, current()):
            outcome["verdict"], outcome["message"] = "suspect", doubt
            break
    found, proposed = growth.trends(search, ladders), families.families_of(search, ladders)
    ways = [(ladder.leaf, ladder.direction) for ladder in ladders if ladder.grows]
    follows = outcome["verdict"] == "supported" and curves and not search.part.stated.is_general
    if follows and (curve := follower.growing_curve(search.allowance(0, curves))):
        trend = growth.along(search, curve, follower.rungs(curve))
        outcome["verdict"], outcome["message"] = "suspect", _growth_along(search, curve, trend)
        found.insert(0, trend)
        ways = [(move.leaf, move.direction) for move in curve.moves]
        if search.part.is_elementary and (traced := curve.family()):
            proposed.append(traced)
    sharpening = follower if is_far_reaching and outcome["verdict"] == "supported" else None
    for worst in worst_trials:
        group = [t for t in search.valid() if search.setting(t.case) == search.setting(worst.case)]
        outcome["constants"] += bounds_of(search, group, index, sharpening)
    if not (search.part.is_elementary or search.part.stated.is_general):
        outcome["covered"] = list(covered(search, follower.decided()))
    for family in proposed:
        if refutation := families.refute_by_family(search, family):
            outcome, worst_trials = refutation, []
            break
    if outcome["verdict"] == "suspect" and (refutation := deriving.refute(search, ways)):
        outcome, worst_trials = refutation, []
    outcome["growth"] = [growth.growth_record(trend) for trend in found]
    outcome["plots"] = growth.growth_plots(found, search.referee.constant_name)
    _add_neediest(search, outcome, worst_trials)
    return outcome


def _growth_along(search: Search, curve: Curve, trend: growth.Trend) -> str:
    low, high = (shown(trial.need) for _, trial in (trend.points[0], trend.points[-1]))
    return (
        f"The needed {search.referee.constant_name} keeps growing with k, from about {low} to "
        f"{high}, along {curve}."
    )


def measured(search: Search, index: int) -> Outcome:
    """What the cases that were already judged need, in each setting."""
    outcome: Outcome = {"verdict": "supported", "message": "", "witness": None}
    outcome["constants"] = [b for group in _groups(search) for b in bounds_of(search, group, index)]
    _add_neediest(search, outcome, search.valid())
    return outcome


def _add_neediest(search: Search, outcome: Outcome, trials: Sequence[Trial]) -> None:
    if trials and math.isfinite((worst := min(trials, key=search.safety)).need):
        at = looseness(worst.need)
        sides = search.inspect(worst, lambda values: describe_sides(search.judge, values, at))
        outcome["tightest"] = {"case": worst.case.written, "sides": sides, "slack": 0.0}


def _pulls_both_ways(search: Search, trial: Trial) -> bool:
    """Whether a case that no constant was found to serve fails by more at a very loose one."""

    def worsens(values: Evaluation) -> bool:
        plain, loose = (
            tightest_comparison(search.judge.assertion, values.with_constants(looseness(need)))[0]
            for need in (0, 1e4)
        )
        return loose < plain - 1

    try:
        return trial.need == math.inf and search.inspect(trial, worsens)
    except NoValue:
        return False


def _doubt(search: Search, ladders: Sequence[Ladder], group: Sequence[Trial]) -> str | None:
    name, worst = search.referee.constant_name, min(group, key=search.safety)
    if ladders and (ladder := ladders[-1]).grows:
        low, high = (shown(rung.need) for _, rung in (ladder.rungs[0], ladder.rungs[-1]))
        return (
            f"The needed {name} keeps growing as {ladder.name} → {ladder.destination}, "
            f"from about {low} to {high}."
        )
    if worst.need == math.inf:
        return f"No value of {name} that was tried serves at {worst.case}."
    towers = grows_jointly(search, worst) or towers_unexplained(group, ladders)
    if towers and may_go_further(search, worst):
        return (
            f"The needed {name} keeps growing, to {shown(worst.need)}, as the case goes "
            "to an extreme or a boundary."
        )
    return None


def shown(need: float) -> str:
    is_plain = abs(need) < 700 or math.isinf(need)
    return f"{math.exp(need):.3g}" if is_plain else f"10^{need / math.log(10):.3g}"


def could_miss(search: Search) -> str:
    sampled = [t for t in search.valid() if t.need_range]
    text = (
        f"Growth of the needed {search.referee.constant_name} by less than a factor of "
        f"{GROWTH_FACTOR} over the range tried would go unseen"
    )
    if not sampled:
        return text + "."
    worst = max(sampled, key=lambda trial: trial.need)
    assert worst.need_range is not None
    if worst.need_range[1] == math.inf:
        return (
            f"{text}. So would an event rarer than about 1 in {search.settings.trials}: "
            "a sample bounds this constant from below only."
        )
    return f"{text}. The neediest sampled case could need up to {shown(worst.need_range[1])}."

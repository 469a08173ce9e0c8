"""Climbing from good cases toward the tightest one."""

import contextlib
import itertools
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from mdi_verify.claims.domains import Integers, Reals
from mdi_verify.core.cases import Case, NoSuchCase
from mdi_verify.core.judge import Trial
from mdi_verify.search.state import Search
from mdi_verify.search.thresholds import Mover, threshold_of

ORDINARY_DECADES = 2.5
_OUTSIDE = 1e305
_MOST_LEAVES = 12
_STEPS_PER_START = 120


class _Stop(Exception):
    pass


def climb(search: Search, start: Trial, steps: int, stride: float = 0.6) -> Trial:
    """Lower the search's safety by Nelder–Mead; the best trial seen.

    Steps multiply a number's distance from the end of its range, so any scale is within reach.
    """
    pinned, moved = set(search.parameters), Mover(search, start.case)
    leaves = [
        leaf
        for leaf in start.case.leaves
        if leaf.variable not in pinned and not moved.follows(leaf.variable)
    ][:_MOST_LEAVES]
    best, setting = start, search.setting(start.case)

    def value(position: Sequence[float]) -> float:
        nonlocal best
        moves = [
            (leaf, leaf.range.moved(leaf.value, float(x)))
            for leaf, x in zip(leaves, position, strict=True)
            if x
        ]
        try:
            trial = search.examine_or_mend(moved(moves))
        except NoSuchCase:
            return _OUTSIDE
        if not trial.is_valid:
            # The slack of the failed hypothesis leads back into the valid region.
            return _OUTSIDE / 4 * (2 + math.atan(abs(trial.slack)))
        if (
            not best.is_valid
            or trial.status == "violated"
            or search.safety(trial) < search.safety(best)
        ):
            best = trial if search.setting(trial.case) == setting else best
        if trial.status == "violated":
            raise _Stop
        return max(min(search.safety(trial), 1e300), -1e300)

    if leaves:
        from scipy.optimize import minimize  # slow to import, and a quick refutation needs none

        origin = np.zeros(len(leaves))
        simplex = np.vstack([origin, stride * np.eye(len(leaves))])
        options = {
            "maxfev": steps,
            "initial_simplex": simplex,
            "xatol": 1e-9,
            "fatol": 0,
            "adaptive": len(leaves) > 3,
        }
        with contextlib.suppress(_Stop), np.errstate(all="ignore"):
            minimize(value, origin, method="Nelder-Mead", options=options)
    return best


def climb_from_best(search: Search, trials: Sequence[Trial], steps: int) -> None:
    """Share `steps` among the most promising of `trials`, of different shapes and scales."""
    if threshold := threshold_of(search):
        ordinary = [t for t in trials if t.case.decades <= ORDINARY_DECADES and not t.statistical]
        bases = _varied(sorted(ordinary, key=search.safety))[: steps // 2]
        cases = [*_with_large_counts(search, ordinary), *(base.case for base in bases)]
        on_jumps = (case for base in cases for case in threshold.cases(search, base))
        trials = [*trials, *map(search.examine, itertools.islice(on_jumps, steps // 2))]
        trials = [trial for trial in trials if trial.is_valid]
        steps -= steps // 4
    # A tie is a dead end, and at extreme scales almost everything is nearly a tie.
    ranked = sorted(
        (
            t
            for t in trials
            if math.isfinite(search.safety(t)) and t.status != "tie" and t.slack != 0
        ),
        key=search.safety,
    )
    ordinary = [trial for trial in ranked if trial.case.decades <= ORDINARY_DECADES]
    count = max(1, round(math.sqrt(steps / 15)), steps // _STEPS_PER_START)
    starts: dict[str, Trial] = {}
    pools = [_varied(ranked), _varied(ordinary)][:: 1 if search.part.constants else -1]
    for rank in range(count):
        starts.update((pool[rank].case.key, pool[rank]) for pool in pools if rank < len(pool))
    chosen = list(starts.values())[:count]
    for index, start in enumerate(chosen):
        if not search.violations:
            best = climb(search, start, steps // len(chosen), stride=0.6 if index % 3 else -0.6)
            _try_the_ends(search, best)


def _with_large_counts(search: Search, trials: Sequence[Trial]) -> Iterator[Case]:
    """The simplest case with each count made large, where a tail bound's constant is sharp."""
    if search.part.constants or not trials:
        return  # with a constant, the ladders go there
    base = min((trial.case for trial in trials), key=lambda case: case.complexity)
    for leaf in base.leaves:
        for count in Fraction(10**3), Fraction(10**6):
            if isinstance(leaf.range, Integers) and not leaf.path and leaf.range.searches(count):
                with contextlib.suppress(NoSuchCase):
                    yield base.with_leaves([(leaf, count)])


def _try_the_ends(search: Search, best: Trial) -> None:
    """Move each variable in turn to an end of its range, which an optimiser only approaches."""
    for variable in search.part.variables:
        span = best.case.domains[variable]
        if not isinstance(span, Reals) or variable in set(search.parameters) or best.statistical:
            continue
        for end in span.low, span.high:
            if end is not None and span.searches(end) and not search.violations:
                with contextlib.suppress(NoSuchCase):
                    trial = search.examine(best.case.changed({variable: end}))
                    if trial.is_valid and search.safety(trial) < search.safety(best):
                        best = trial


def _varied(ranked: Sequence[Trial]) -> list[Trial]:
    """The best trial of each shape, and then the others."""
    firsts: dict[object, Trial] = {}
    for trial in ranked:
        firsts.setdefault(tuple(leaf.key for leaf in trial.case.leaves), trial)
    leading = {trial.case.key for trial in firsts.values()}
    return [*firsts.values(), *(trial for trial in ranked if trial.case.key not in leading)]


def seek_valid_cases(search: Search, steps: int) -> None:
    """Where hypotheses reject almost everything, follow their slack into the valid region."""
    invalid = [
        t for t in search.trials.values() if t.status == "invalid" and math.isfinite(t.slack)
    ]
    ordinary = [trial for trial in invalid if trial.case.decades <= ORDINARY_DECADES]
    for start in sorted(ordinary or invalid, key=lambda trial: -trial.slack)[:4]:
        climb(search, start, steps // 4)

"""Whether the needed constant grows along a curve. Nothing is sampled, so no seed matters."""

import functools
import math
from collections.abc import Sequence
from itertools import pairwise

from mdi_verify.core.cases import Case, NoSuchCase
from mdi_verify.core.judge import CheckFailed, Trial
from mdi_verify.probability.sampling import NoSampling
from mdi_verify.search.constants.curves import Curve, curves
from mdi_verify.search.constants.reach import is_cut_off
from mdi_verify.search.state import Search

# Heights are log₂ k. A curve is first tried at one, and followed only if the need has risen.
_HEIGHTS = (8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096)
_FIRST_HEIGHTS = (256, 64)  # the second, if the first is out of reach
_UNDECIDED = ("skipped", "open")
_JUDGED_RUNGS = 4
_MOST_IN_VAIN = 12  # cases, before concluding that the claim has no certain values
_LEAST_RISE = 0.15  # of ln(need), as k is squared; √(ln k) has 0.35
_LEAST_RISE_RATIO = 0.8  # of one rise to the one before; 1 − 1/ln k has about 0.5
_PLUNGE = 2
_ABOVE_ORDINARY = math.log(2)
_HOPELESS = 8  # below the ordinary need: even (ln k)² would not make that up by the last height
_ORDINARY_DECADES = 3


class Follower:
    """Its cases are kept apart from the search's, which may judge the same ones by sampling."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self.trials: dict[str, Trial] = {}

    def growing_curve(self, most: int) -> Curve | None:
        """The first that is found within about `most` cases."""
        for curve in curves(self.search):
            if len(self.trials) >= (most if self.decided() else min(most, _MOST_IN_VAIN)):
                break
            if self._grows(curve):
                return curve
        return None

    def decided(self) -> list[Trial]:
        return [trial for trial in self.trials.values() if _is_measured(trial)]

    def measured(self, case: Case) -> Trial | None:
        """The trial of `case`, if that gives a certain need."""
        return trial if _is_measured(trial := self._judged(case)) else None

    def rungs(self, curve: Curve) -> list[tuple[int, Trial]]:
        """The heights with a certain need, up to where the curve runs out of reach."""
        rungs: list[tuple[int, Trial]] = []
        for height in _HEIGHTS:
            if (trial := self._at(curve, height)) and _is_measured(trial):
                if rungs and _ran_out(curve, height, rungs[-1][1], trial):
                    break
                rungs.append((height, trial))
            elif rungs and height > _FIRST_HEIGHTS[-1]:
                break
            else:
                rungs.clear()
        return rungs

    def _judged(self, case: Case) -> Trial:
        if case.key not in self.trials:
            try:
                self.trials[case.key] = self.search.judge.trial(case, NoSampling)
            except CheckFailed as failure:  # a setting far from the landmarks is extreme too
                self.trials[case.key] = Trial(case, "skipped", failure=str(failure))
        return self.trials[case.key]

    def _at(self, curve: Curve, height: int) -> Trial | None:
        """None if the search may not go there."""
        try:
            return self._judged(curve.at(height)) if curve.reaches(height) else None
        except NoSuchCase:
            return Trial(curve.base, "invalid")

    def _grows(self, curve: Curve) -> bool:
        for start in _FIRST_HEIGHTS:
            if (last := self._at(curve, start)) and last.status not in _UNDECIDED:
                break
        if last is None or not _is_measured(last):
            return False
        if last.need < self._searched_need - _HOPELESS:
            return False
        if last.need < self._judged(curve.base).need + _LEAST_RISE:
            return False
        for height in _HEIGHTS[_HEIGHTS.index(start) + 1 :]:
            trial = self._at(curve, height)
            if trial is None or trial.status in _UNDECIDED or _ran_out(curve, height, last, trial):
                break
            if not _is_measured(trial) or trial.need < last.need + _LEAST_RISE:
                return False
            last = trial
        if last.need <= self._ordinary_need() + _ABOVE_ORDINARY:
            return False
        judged = [trial for _, trial in self.rungs(curve)[-_JUDGED_RUNGS:]]
        rises = [high.need - low.need for low, high in pairwise(judged)]
        return (
            len(judged) == _JUDGED_RUNGS
            and min(rises) >= _LEAST_RISE
            and all(later >= _LEAST_RISE_RATIO * earlier for earlier, later in pairwise(rises))
            and judged[-1].need >= last.need
            and not self._is_outdone(curve, judged[-1])
            and not any(is_cut_off(self.search, move.leaf, move.direction) for move in curve.moves)
        )

    def _is_outdone(self, curve: Curve, top: Trial) -> bool:
        """A logarithm gets no further than 4096, which may be the foot of a bounded rise."""
        faster = (self._at(curve.hastened(), height) for height in _FIRST_HEIGHTS)
        return any(trial and _is_measured(trial) and trial.need > top.need for trial in faster)

    def _ordinary_need(self) -> float:
        """A need that rises far below this one may be a poor bound catching up."""
        return max(self._searched_need, _ordinary(self.decided()))

    @functools.cached_property
    def _searched_need(self) -> float:
        return _ordinary(self.search.valid())


def _ordinary(trials: Sequence[Trial]) -> float:
    return max((t.need for t in trials if t.case.decades <= _ORDINARY_DECADES), default=-math.inf)


def _ran_out(curve: Curve, height: int, below: Trial, trial: Trial) -> bool:
    """Whether a mere lower bound has collapsed, as one on exp(−k) does when precision ends."""
    is_far = height > _FIRST_HEIGHTS[-1] and curve == curve.hastened()
    return is_far and trial.rough and _is_measured(trial) and trial.need < below.need - _PLUNGE


def _is_measured(trial: Trial) -> bool:
    """Whether the claim certainly fails here with a constant just under the need."""
    return trial.status == "holds" and math.isfinite(trial.need) and not trial.statistical

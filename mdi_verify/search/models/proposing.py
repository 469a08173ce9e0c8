"""Handing the points that floats like to exact arithmetic."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from mdi_verify.core.cases import read_case
from mdi_verify.core.judge import Trial
from mdi_verify.errors import InvalidInput
from mdi_verify.search.models.floats.functions import Values
from mdi_verify.search.models.model import INVALID, Model
from mdi_verify.search.models.optimisers import BROKEN, ORDINARY_LIMIT, VACUOUS, Descent
from mdi_verify.search.models.rounding import length, moderated, roundings
from mdi_verify.search.state import Search

_SMALL_SIZE = 4  # up to here, exact arithmetic is cheap enough to settle noise
_LONG = 1000  # terms; beyond, an exact case takes tenths of a second
_CLEAR = -1e-3  # a witness that breaks the claim by this much is plain enough


@dataclass
class Proposer:
    search: Search
    generator: np.random.Generator
    # Violations that exact arithmetic could neither confirm nor dismiss: the score, whether floats
    # checked every hypothesis and used no grid or sample, and the trial.
    unsettled: list[tuple[float, bool, Trial]] = field(default_factory=list)

    def examined(self, model: Model, natural: Values) -> Trial | None:
        if (data := model.data(natural)) is None:
            return None
        try:
            case = read_case(self.search.part.variables, data)
        except InvalidInput:
            return None  # a range, or a law's size, that floats did not know of
        return self.search.examine(case)

    def break_with(self, descent: Descent) -> None:
        """Try the simplest forms of what floats found, until one is an exact violation."""
        model, starts = descent.model, []
        if model.is_noisy and not self._breaks_exactly(descent):
            descent.forgive()
            return
        if (broken := descent.plain_scores < BROKEN).any():
            naturals = model.natural(descent.plain[:, broken], charted=False)
            naturals[model.scales] = 0
            best = min(range(broken.sum()), key=lambda k: length(naturals[:, k]))
            starts.append((naturals[:, best], max(descent.plain_scores[best] / 2, _CLEAR)))
        if descent.best < BROKEN:
            bar = descent.best / 2 if model.is_sampled else max(descent.best / 2, _CLEAR)
            point = moderated(model, descent.points[:, descent.scores < bar], bar, self.generator)
            starts.append((model.natural(point[:, None])[:, 0], bar / 2))
        if max(model.layout.sizes, default=0) > _LONG:
            self.search.simplifications = min(self.search.simplifications, 8)
        trials: list[Trial | None] = []
        fewest = 3 if model.needs_square_variance else 1  # only exact numbers show which is short
        for start, bar in starts:
            for natural in roundings(model, start, bar, self.generator):
                trials.append(self.examined(model, natural))
                if self.search.violations and len(trials) >= fewest:
                    return
            if self.search.violations:
                return
        self._note(descent, [trial for trial in trials if trial is not None])
        descent.forgive()

    def _breaks_exactly(self, descent: Descent) -> bool:
        """A quick look at the best points, before any work goes into making them simple."""
        if max(descent.model.layout.sizes, default=0) <= _SMALL_SIZE:
            self.support_with(descent, 2)
        return bool(self.search.violations)

    def _note(self, descent: Descent, trials: list[Trial]) -> None:
        model = descent.model
        score = min([descent.best, *descent.plain_scores[:1]])
        # Rounding may miss an equation; otherwise a failed hypothesis is one that floats misjudged.
        may_miss = model.checks_all and any(
            condition.is_equation for condition in model.problem.conditions
        )
        unsettling = ("skipped", "open", "invalid") if may_miss else ("skipped", "open")
        if model.layout.stand_in or (model.is_sampled and score > -0.15):
            return  # floats cannot tell whether such a law's moments exist, nor see past the noise
        if model.is_noisy:
            return
        decades = trials[0].case.decades if trials else 0
        if descent.limit > ORDINARY_LIMIT or (model.has_grids and decades > 1):
            return  # nor be trusted this far out, least of all in a quadrature
        if trials and all(trial.status in unsettling for trial in trials) and score < -1e-5:
            is_rough = model.is_sampled or model.has_grids or decades >= 4
            is_sound = model.checks_all and trials[0].status != "invalid" and not is_rough
            self.unsettled.append((score, is_sound, trials[0]))

    def near(self, model: Model, point: Values, score: float, charted: bool = True) -> Trial | None:
        """The exact trial of a short case that is nearly as tight, or as needy, as `point`."""
        bar = score + (0.01 if model.problem.has_constants else 0.05 * abs(score) + 1e-4)
        natural, trial = model.natural(point[:, None], charted)[:, 0], None
        for rounded in roundings(model, natural, bar, self.generator, passes=0):
            trial = self.examined(model, rounded)
            if trial is not None and trial.status != "invalid":
                break
        return trial

    def support_with(self, descent: Descent, count: int) -> None:
        """Judge the best few points exactly: plain ones and optimised ones in turn."""
        bar = VACUOUS if descent.stops else INVALID
        for rank in range(count):
            charted, place = rank % 2 == 0, 3 * (rank // 2)
            points, scores = (
                (descent.points, descent.scores)
                if charted
                else (descent.plain, descent.plain_scores)
            )
            if place < len(scores) and scores[place] < bar and not self.search.violations:
                self.near(descent.model, points[:, place], scores[place], charted)

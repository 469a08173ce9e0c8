"""The order of work on a general part: small models, large ones, then the most promising again."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from mdi_verify.core.judge import Trial
from mdi_verify.probability.sampling import stable_seed
from mdi_verify.search.models import growth
from mdi_verify.search.models.building.layout import Layout
from mdi_verify.search.models.building.problem import Problem
from mdi_verify.search.models.building.walks import as_walk
from mdi_verify.search.models.drawing import draw_and_shrink
from mdi_verify.search.models.floats.functions import FAILURES
from mdi_verify.search.models.layouts import Layouts
from mdi_verify.search.models.model import INVALID, Meter, Model
from mdi_verify.search.models.optimisers import ORDINARY_LIMIT, VACUOUS, Descent
from mdi_verify.search.models.proposing import Proposer
from mdi_verify.search.state import Search

_WORK = 4e8  # of a standard search; see `Meter`
_GLANCE, _SMALL, _FAR, _LARGE, _AGAIN = 0.12, 0.3, 0.08, 0.3, 0.2  # its shares
_NOISY = 0.3  # of its share, for a sampled identity
_FARTHEST = 150  # about the ln of the most extreme number
_MOST_FALSE_ALARMS = 3  # from one model
_NEAR_IN_A_SAMPLE = 0.1
_COSTLIEST_ROW = 2e7
# The reasons for having no value that a paper silently excludes.
_DEGENERATE = ("by zero", "probability 0", "a constant", "singular", "no terms", "no entry")


class Exploration:
    """Each step stops at the first exact violation, which it leaves in `search`.

    `pinned` fixes the variables that a constant may depend on.
    """

    def __init__(
        self, search: Search, share: float = 1.0, pinned: Mapping[Any, Fraction] | None = None
    ) -> None:
        self.search, self.work = search, _WORK * search.work * share
        self.problem = Problem(search.part.stated, pinned)
        self.seed = stable_seed(search.settings.seed, "models")
        self.generator, self.meter = np.random.default_rng(self.seed), Meter()
        self.proposer, self.layouts = Proposer(search, self.generator), Layouts(self.problem)
        self.descents: dict[Layout, Descent] = {}
        self.growing: growth.Growing | None = None
        self._alarms: Counter[Descent] = Counter()

    @property
    def is_blind(self) -> bool:
        return any(descent.model.is_blind for descent in self.descents.values())

    @property
    def is_sampled(self) -> bool:
        return any(descent.model.is_sampled for descent in self.descents.values())

    @property
    def has_few_cases(self) -> bool:
        """Whether the claim leaves nothing open but, at most, how its stated laws are coupled."""
        problem = self.problem
        return len(problem.letters) == len(problem.laws) and not problem.has_constants

    def glance(self) -> None:
        """A short first pass: screen the small models, and judge a few cases exactly."""
        layouts = list(dict.fromkeys(self.layouts.small()))
        for descent in self._opened(self.problem, layouts):
            self._screen(descent, _GLANCE * self.work / len(layouts))
        self._support(list(self.descents.values()), 0, 2)

    def explore(self) -> None:
        """The long search, after `glance`."""
        small = [descent for descent in self.descents.values() if descent.model.dimension]
        for descent in small[1:2]:
            draw_and_shrink(descent, self.seed, math.ceil(12 * self.search.work))
            self._settle(descent)
        for descent in small:
            self._improve(descent, _SMALL * self.work / len(small))
        self._go_far(small)
        layouts = [
            layout for layout in dict.fromkeys(self.layouts.large()) if layout not in self.descents
        ]
        for descent in itertools.chain(self._opened(self.problem, layouts), self._walks()):
            work = _LARGE * self.work / max(len(layouts), 3)
            work *= 1 if all(descent.model.layout.sizes) else 2  # each step of a count costs more
            self._continue(descent)
            self._screen(descent, 0.4 * work)
            self._improve(descent, 0.6 * work)
        ranked = sorted(self.descents.values(), key=lambda descent: descent.best)
        if self.problem.has_constants:
            self._push(ranked)
        else:
            self._again(ranked)
        self._support(sorted(ranked, key=lambda descent: descent.best), 5, 10)
        blind = [descent for descent in ranked if descent.model.is_blind]
        for descent in blind:
            self.proposer.support_with(descent, 6 if descent in small else 2)
        # A sample may hide a small violation, but exact arithmetic is slow on such laws.
        sampled = [d for d in ranked if d.model.is_sampled and d.best < _NEAR_IN_A_SAMPLE]
        for descent in sorted(sampled, key=lambda descent: descent.model.row_cost)[:3]:
            self.proposer.support_with(descent, 2)

    def _opened(self, problem: Problem, layouts: Iterable[Layout]) -> Iterable[Descent]:
        for layout in layouts:
            if self.search.violations:
                return
            try:
                model = Model(problem, layout, self.meter)
            except FAILURES:
                continue
            sees = any(not other.model.is_blind for other in self.descents.values())
            if model.row_cost < _COSTLIEST_ROW and not (model.is_blind and sees):
                limit = 6 if problem.has_constants or layout.stand_in else ORDINARY_LIMIT
                self.descents[layout] = Descent(model, self.generator, limit)
                yield self.descents[layout]

    def _walks(self) -> Iterable[Descent]:
        if walk := as_walk(self.search.part.stated):
            problem = Problem(walk.part, self.problem.pinned)
            problem.walk = walk
            if len(problem.sizes) == len(self.problem.sizes) == 1:
                yield from self._opened(problem, Layouts(problem).collapsed())

    def _continue(self, descent: Descent) -> None:
        """Start near the best point of the same model at the size before."""
        model = descent.model
        for other in reversed(self.descents.values()):
            layout = replace(other.model.layout, sizes=model.layout.sizes, reach=model.layout.reach)
            is_same = layout == model.layout and other.model.problem is model.problem
            is_same &= other.model.layout.sizes != model.layout.sizes
            if is_same and other.model.dimension == model.dimension > 0:
                if other.best < (VACUOUS if other.stops else INVALID) and not model.is_noisy:
                    moves = self.generator.standard_normal((model.dimension, 10))
                    moves *= self.generator.random(moves.shape) < 2 / model.dimension
                    descent.offer(other.points[:, :1] + moves * np.linspace(0, 0.8, 10))
                return

    def _screen(self, descent: Descent, work: float) -> None:
        work *= _NOISY if descent.model.is_noisy else 1
        descent.screen_plain(0.3 * work)
        if not descent.is_broken:
            descent.screen(0.7 * work)
        self._settle(descent)

    def _improve(self, descent: Descent, work: float) -> None:
        end = self.meter.spent + work
        for _ in range(0 if descent.model.is_noisy else 2):  # it would only climb the noise
            if self.meter.spent < end and not self.search.violations:
                descent.improve(end - self.meter.spent)
                self._settle(descent)

    def _settle(self, descent: Descent) -> None:
        if descent.is_broken and not self.search.violations:
            self._alarms[descent] += 1
            if self._alarms[descent] <= _MOST_FALSE_ALARMS:
                self.proposer.break_with(descent)
            else:
                descent.forgive()
        elif not descent.stops and descent.best < -150:  # no constant may serve at all
            self.proposer.near(descent.model, descent.points[:, 0], descent.best)

    def _go_far(self, small: list[Descent]) -> None:
        """Where small models stay loose, try numbers dozens of orders of magnitude apart."""
        loose = [d for d in small if d.stops and 1e-3 < d.best < INVALID and not d.model.is_sampled]
        for near in sorted(loose, key=lambda descent: round(descent.best, 1))[:2]:
            if not self.search.violations:
                far = Descent(near.model, self.generator, _FARTHEST)
                far.offer(np.hstack([near.points[:, :8] * factor for factor in (1, 3, 10)]))
                self._improve(far, _FAR * self.work / 2)

    def _again(self, ranked: list[Descent]) -> None:
        """More for the tightest models, and for the large ones that are nearest to them."""
        movable = [d for d in ranked if d.model.dimension and not d.model.is_blind]
        movable = [d for d in movable if not d.model.is_noisy]
        loose = [d for d in movable if d.best > 1e-4]
        chosen = list(dict.fromkeys([*movable[:2], *loose[:2]]))
        for descent in chosen:
            if not self.search.violations:
                work = _AGAIN * self.work / len(chosen)
                descent.screen(0.25 * work)
                self._settle(descent)
                self._improve(descent, 0.75 * work)

    def _push(self, ranked: list[Descent]) -> None:
        seeing = [d for d in ranked if d.best < INVALID and not d.model.is_blind]
        self.growing = growth.with_size(self.proposer, seeing)
        self.growing = self.growing or growth.towering(self.proposer, seeing)
        starts = growth.starts(seeing)
        for start in starts:
            if self.growing is None and not self.search.violations:
                rungs = growth.toward_extremes(start, 1.6 * _AGAIN * self.work / len(starts))
                self.growing = growth.confirmed(self.proposer, rungs, is_size=False)
                for rung in sorted(rungs, key=lambda rung: -round(rung.need, 2))[:1]:
                    self.proposer.support_with(rung.descent, 1)

    def _support(self, descents: list[Descent], tightest: int, wanted: int) -> None:
        """Judge exactly the best case of the first models, then others until enough tell."""
        for descent in [d for d in descents if d.model.layout.is_modest][:tightest]:
            if _is_quick_to_judge(descent.model, descent.points[:, :1]):
                self.proposer.support_with(descent, 1 + (len(descents) < 3))
                continue
            # Only an exact case shows that a norm or a mean is infinite under a named law.
            quick = (p for p, _ in descent.typical if _is_quick_to_judge(descent.model, p[:, None]))
            for point in itertools.islice(quick, 1):
                self.proposer.near(descent.model, point, INVALID - 1)
        cheapest = sorted(descents, key=lambda descent: descent.model.row_cost)
        cheapest = [descent for descent in cheapest if descent.typical][:12]
        turns = itertools.chain(
            *itertools.zip_longest(*([(d, t) for t in d.typical] for d in cheapest))
        )
        for descent, (point, _) in itertools.islice(filter(None, turns), 6 * wanted):
            if len(self.search.telling()) >= wanted or self.search.violations:
                return
            self.proposer.near(descent.model, point, VACUOUS - 3 if descent.stops else INVALID - 1)

    def undefined_widely(self) -> Trial | None:
        """A case without a value among ordinary ones. A degenerate one is only put on record."""
        noted = False
        for descent in self.descents.values():
            model, layout = descent.model, descent.model.layout
            if not descent.undefined_at:
                continue
            naturals = list(model.natural(np.array(descent.undefined_at).T).T)
            inner = [point for point in naturals if not model.is_on_a_bound(point)]
            is_wide = len(inner) >= 5 and layout.atoms > 1 and not (layout.form or layout.coarse)
            for point in inner[:2] if is_wide else [] if noted else naturals[:1]:
                trial = self.proposer.examined(model, np.array([float(f"{x:.2g}") for x in point]))
                if trial is not None and trial.status == "undefined":
                    noted = True
                    if is_wide and not any(word in str(trial.undefined) for word in _DEGENERATE):
                        return trial
        holes = ((d.model, point) for d in self.descents.values() for point in d.plain_holes)
        for model, point in itertools.islice(holes, 0 if noted else 2):
            self.proposer.examined(model, point)
        return None


def _is_quick_to_judge(model: Model, points: Any) -> bool:
    """A certified integral under a named law takes seconds if an exponent is in the thousands."""
    if not (model.layout.stand_in and points.shape[1]):
        return True
    natural = model.natural(points)
    return not (abs(natural[np.isfinite(natural)]) > 200).any()

"""A part in one layout, compiled: from a batch of free parameters to slack, and to exact cases."""

from __future__ import annotations

import contextlib
import functools
from dataclasses import dataclass
from typing import Any

import numpy as np

from mdi_verify.claims.language.indices import ForEach
from mdi_verify.claims.propositions import All, AnyOf
from mdi_verify.search.models.building.construction import Construction, Plan
from mdi_verify.search.models.building.draws import Draws
from mdi_verify.search.models.building.layout import Layout
from mdi_verify.search.models.building.problem import Problem
from mdi_verify.search.models.building.writing import case_data
from mdi_verify.search.models.floats.functions import FAILURES, Values, floats
from mdi_verify.search.models.floats.logarithms import RULES
from mdi_verify.search.models.floats.scope import Scope, World
from mdi_verify.search.models.floats.slack import needed, slack

INVALID, UNDEFINED = 1e4, 1e5
"""Scores from here up: a hypothesis fails, by the excess; the conclusion has no value."""
TIED = 1e-9  # a score nearer to zero than this is a tie
_MOST_NUMBERS = 150_000  # in one array, so that it stays in the cache
_SHAKES, _CHEAP_SHAKES = 3, 9


@dataclass
class Meter:
    """Counts work in units of about one arithmetic operation on one float."""

    spent: int = 0
    models: int = 0


class Model:
    """A score is the slack of the conclusion or, with constants, minus the need.

    Lower is nearer to a counterexample. Where floats cannot evaluate the conclusion, the model
    `is_blind`, and every valid score is 1.
    """

    def __init__(self, problem: Problem, layout: Layout, meter: Meter) -> None:
        self.problem, self.layout, self.meter = problem, layout, meter
        self.plan = Plan(problem, layout)
        self.is_blind, self.is_sampled = problem.concludes_finiteness, False
        with np.errstate(all="ignore"):
            draws = Draws(self._world(), np.empty((0, 1)), charted=True)
            Construction(self.plan, draws)
        self.dimension, self.scales, self.weights = draws.used, draws.scales, draws.of_weights
        bounded = {
            rule.condition
            for letter, rules in problem.rules.items()
            if not letter.is_random and len(rules) == 1 and not layout.form and not layout.profile
            for rule in rules
            if rule.way == "bound" and len(rule.condition.letters) == 1
        }
        self._checks = _checkable(draws.world, [c for c in problem.conditions if c not in bounded])
        self.checks_all = len(self._checks) + len(bounded) == len(problem.conditions)
        self._batch = 4
        pilot = np.random.default_rng(0).standard_normal((self.dimension, 2))
        try:
            self._measure(pilot)
        except FAILURES:
            self.is_blind = True
            self._measure(pilot)

    @property
    def is_noisy(self) -> bool:
        """A sample breaks every identity, and by any share where a side is 0."""
        return self.is_sampled and _asserts_equation(self.problem.conclusion)

    @property
    def needs_square_variance(self) -> bool:
        rules = (rule for letter in self.problem.random for rule in self.problem.rules[letter])
        ways = {rule.way for rule in rules}.union(*self.plan.agreed.values())
        return self.layout.atoms == 2 and bool(ways & {"variance", "square"})

    def _measure(self, pilot: Values) -> None:
        costs = []
        for columns in pilot, np.tile(pilot, 2):
            before = self.meter.spent
            world = self._evaluated(columns, True, None)[1]
            costs.append(self.meter.spent - before)
        self.row_cost = max((costs[1] - costs[0]) / 2, 20)
        self.call_cost = max(costs[0] - 2 * self.row_cost, 50_000)
        self._batch = int(max(_MOST_NUMBERS // max(world.widest / 4, self.dimension, 8), 2))
        self.is_sampled, self.has_grids = world.is_sampled, world.has_grids

    def _world(self, **options: Any) -> World:
        median = bool(self.layout.variant)
        axes = self.problem.index_axes
        options |= {"upper_median": median, "by_exponents": self.layout.far}
        return World(axes, RULES, collapsed=self.plan.collapsed, **options)

    def _built(
        self, points: Values, charted: bool, keeps: bool = False, **options: Any
    ) -> Construction:
        return Construction(self.plan, Draws(self._world(**options), points, charted, keeps))

    def _evaluated(self, points: Values, charted: bool, jitter: Any) -> tuple[Values, World]:
        with np.errstate(all="ignore"):
            world = self._built(points, charted).world
            world.jitter, scope, count = jitter, Scope(world), points.shape[1]
            if self.is_blind:
                scores = np.ones(1)
            elif self.problem.has_constants:
                scores = -needed(scope, self.problem.assertion)
            else:
                scores = slack(scope, self.problem.assertion, guiding=True)
            scores = np.where(np.isnan(scores), UNDEFINED, np.minimum(scores, INVALID / 2)).ravel()
            excess = sum((self._excess(scope, check) for check in self._checks), np.zeros(count))
            for values in world.values.values() if not charted or self.layout.pairwise else ():
                broken = ~np.isfinite(values).all(tuple(range(world.lead, values.ndim)))
                excess = excess + broken.ravel()
            for group in dict.fromkeys(world.groups.values()) if self.layout.pairwise else ():
                excess = excess + np.isnan(floats(group.weights)).any(0).reshape(-1)
        self.meter.spent += world.work + 60_000
        self.meter.models += count
        return np.where(excess > 0, INVALID + excess, scores), world

    def _excess(self, scope: Scope, hypothesis: Any) -> Values:
        """By how much a hypothesis fails."""
        if _is_plain(hypothesis) and (truth := scope[hypothesis]).all():
            return np.zeros(truth.size)
        found = slack(scope, hypothesis).ravel()
        return np.where(found >= -1e-11, 0, np.where(found < 0, -found, 2000.0))

    def scores(self, points: Values, charted: bool = True, jitter: Any = None) -> Values:
        """One for each column. A batch that floats cannot evaluate is `UNDEFINED`."""
        found = []
        for start in range(0, points.shape[1], self._batch):
            columns = points[:, start : start + self._batch]
            try:
                found.append(self._evaluated(columns, charted, jitter)[0])
            except FAILURES:
                self.meter.spent += int(self.call_cost)
                found.append(np.full(columns.shape[1], UNDEFINED + 1))
        return np.concatenate(found) if found else np.empty(0)

    def trusted(self, points: Values, charted: bool = True, scores: Values = None) -> Values:
        """Scores, raised by what rounding, quadrature and sampling may have taken off them."""
        scores = self.scores(points, charted) if scores is None else scores
        jitter, count = np.random.default_rng(1), points.shape[1]
        if self.is_sampled or self.has_grids:
            shaken = np.array([self.scores(points, charted, jitter) for _ in range(_SHAKES)])
        else:
            shaken = self.scores(np.tile(points, _CHEAP_SHAKES), charted, jitter).reshape(-1, count)
        # Shaking breaks equations among the hypotheses, and the exact ties of strict conclusions.
        shaken = np.where((shaken >= INVALID) & (shaken < UNDEFINED), scores, shaken)
        if self.problem.has_constants:
            raised = scores + 4 * abs(shaken - scores).max(0)
        else:  # of a gross violation, only the sign need be steady
            noise = 4 * abs(np.tanh(shaken) - np.tanh(scores)).max(0) + 0.05 * self.is_sampled
            is_strict_tie = (scores == -1e-6) & (noise < 1e-5)
            # What a sample cannot tell from a tie stays the best of the unbroken.
            tied = 1e-3 / (1 + abs(scores)) if self.is_sampled else 0
            is_noise = (scores < 0) & (np.tanh(scores) + noise > 0) & ~is_strict_tie
            raised = np.where(is_noise, tied, scores + noise * ~is_strict_tie)
        return np.where(scores < INVALID, np.minimum(raised, INVALID / 2), scores)

    def natural(self, points: Values, charted: bool = True) -> Values:
        with np.errstate(all="ignore"):
            built = self._built(points, charted, keeps=True)
        self.meter.spent += built.world.work
        return built.draws.natural

    def is_on_a_bound(self, natural: Values) -> bool:
        return bool(np.isinf(np.delete(natural, self.weights)).any())

    def data(self, natural: Values) -> dict[str, Any] | None:
        """The case at one natural point, built again in fractions."""
        try:
            with np.errstate(all="ignore"):
                return case_data(self._built(natural[:, None], False, exact=True))
        except (*FAILURES, ArithmeticError):
            return None  # a number overflowed, or a degenerate law has no rescaling


def _asserts_equation(node: Any) -> bool:
    if isinstance(node, ForEach):
        return _asserts_equation(node.body)
    if isinstance(node, All | AnyOf):
        return any(map(_asserts_equation, node.operands))
    return getattr(node, "relation", "") == "=="


def _checkable(world: World, conditions: list[Any]) -> list[Any]:
    """The hypotheses that floats can check. Exact arithmetic checks them all."""
    found = []
    for condition in conditions:
        with np.errstate(all="ignore"), contextlib.suppress(*FAILURES):
            slack(Scope(world), condition.closed)
            found.append(condition.closed)
    return found


@functools.lru_cache(maxsize=256)
def _is_plain(hypothesis: Any) -> bool:
    """Whether its truth can be read off at once, which is quicker than its slack."""
    while hasattr(hypothesis, "body"):
        hypothesis = hypothesis.body
    return hasattr(hypothesis, "relation") and not hypothesis.is_random

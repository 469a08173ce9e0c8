"""Lowering a model's score: by screening, by populations, and by L-BFGS."""

from __future__ import annotations

import math

import numpy as np

from mdi_verify.search.models.floats.functions import Values
from mdi_verify.search.models.floats.scope import name_of
from mdi_verify.search.models.model import INVALID, TIED, UNDEFINED, Model

BROKEN = -1e-8  # a trusted score below this is worth exact arithmetic
ORDINARY_LIMIT = 14.0  # of a charted coordinate, which is about the ln of a number
VACUOUS = 40.0  # from here up, a score tells nothing about the claim
_AS_A_TIE = 39.0  # where a tie stands among the starts: nothing lies downhill from one
_PLAIN = np.array(
    [0, 0, 1, 1, 1, -1, -1, 2, -2, 3, 4, 10, 0.5, 0.5, -0.5, 0.25, 0.1, 0.2, 1 / 3, 0.75]
)
_PLAIN = np.concatenate([_PLAIN, [math.inf, -math.inf] * 3])
_CHAINS, _KEPT, _MEMORY = 8, 64, 8


class Descent:
    """The search of one model, within a box of half-width `limit`."""

    def __init__(
        self, model: Model, generator: np.random.Generator, limit: float = ORDINARY_LIMIT
    ) -> None:
        self.model, self.generator, self.limit = model, generator, limit
        self.points: Values = np.empty((model.dimension, 0))  # the best so far, best first
        self.scores: Values = np.empty(0)
        self.plain: Values = np.empty((model.dimension, 0))  # the same, of the natural points
        self.plain_scores: Values = np.empty(0)
        self.valid = self.telling = 0
        self.undefined_at: list[Values] = []
        self.plain_holes: list[Values] = []  # natural points at which the claim has no value
        self.typical: list[tuple[Values, float]] = []  # telling points as they came, and scores
        self.stops = not model.problem.has_constants  # at the first broken score

    @property
    def best(self) -> float:
        return float(self.scores[0]) if len(self.scores) else math.inf

    @property
    def is_broken(self) -> bool:
        return self.stops and min([self.best, *self.plain_scores[:1]]) < BROKEN

    def _rows(self, work: float, least: int, most: int) -> int:
        return int(np.clip(work / self.model.row_cost, least, most)) if self.model.dimension else 1

    def _scored(self, points: Values, charted: bool = True) -> Values:
        """Scores in which no record rests on rounding errors, and no tie looks promising."""
        scores = self.model.scores(points, charted)
        is_valid = scores < INVALID
        self.valid += int(is_valid.sum())
        self.telling += int((scores < VACUOUS).sum() if self.stops else is_valid.sum())
        bar = -TIED if self.stops else self.best - 1e-3 if charted else math.inf
        doubtful = np.flatnonzero(scores < min(bar, INVALID))
        if len(doubtful):
            doubtful = (
                self.generator.permutation(doubtful)
                if self.stops
                else doubtful[scores[doubtful].argsort()]
            )
            doubtful[12:] = self.generator.permutation(doubtful[12:])
            checked, others = doubtful[:24], doubtful[24:]
            scores[checked] = self.model.trusted(points[:, checked], charted, scores[checked])
            scores[others] = (
                _AS_A_TIE if self.stops else np.maximum(scores[others], scores[checked].max())
            )
        return np.where(self.stops & (scores > BROKEN) & (scores < TIED), _AS_A_TIE, scores)

    def _keep(self, points: Values, scores: Values) -> None:
        points, scores = np.hstack([self.points, points]), np.concatenate([self.scores, scores])
        order = np.argsort(scores, kind="stable")[:_KEPT]
        self.points, self.scores = points[:, order], scores[order]

    def forgive(self) -> None:
        """Forget the broken scores, once exact arithmetic has not borne them out."""
        self.scores = np.where(self.scores < BROKEN, _AS_A_TIE, self.scores)
        self.plain_scores = np.where(self.plain_scores < BROKEN, _AS_A_TIE, self.plain_scores)
        self._keep(self.points[:, :0], self.scores[:0])

    def screen_plain(self, work: float) -> None:
        """Points made of the simplest numbers, where ties and degenerate cases lie."""
        count, size = self._rows(work, 4, 3000), self.model.dimension
        points = self.generator.choice(_PLAIN, (size, count))
        # In a third of them, many numbers are one and the same.
        shared = self.generator.random((size, count)) < 0.7 * (np.arange(count) % 3 == 0)
        points = np.where(shared, self.generator.choice(_PLAIN, count), points)
        scores = self._scored(points, charted=False)
        self.plain_holes = list(points.T[scores == UNDEFINED][:1])
        order = np.argsort(scores, kind="stable")[:_KEPT]
        self.plain, self.plain_scores = points[:, order], scores[order]

    def screen(self, work: float) -> None:
        count, size, random = self._rows(work, 4, 20_000), self.model.dimension, self.generator
        spreads = random.choice([0.5, 1, 1, 2, 3], count) * max(self.limit / ORDINARY_LIMIT, 1)
        points = random.standard_normal((size, count)) * spreads
        scales, common = (
            self.model.scales,
            random.standard_normal(count) * random.choice([0, 1, 4], count),
        )
        points[scales] = points[scales] * random.choice(
            [0, 0.3, 1], count
        ) + common * random.choice([1, 1, 1, 1, 0, -1, 2], (len(scales), count))
        self.offer(points, spreads <= 1)

    def offer(self, points: Values, ordinary: Values = None) -> None:
        points = np.clip(points, -self.limit, self.limit)
        scores = self._scored(points)
        self._keep(points, scores)
        if ordinary is not None:
            self.undefined_at += list(points.T[(scores == UNDEFINED) & ordinary][:40])
            telling = np.flatnonzero(scores < (VACUOUS if self.stops else INVALID))[:40]
            self.typical += [(points[:, place], scores[place]) for place in telling]

    def improve(self, work: float) -> None:
        model = self.model
        if not model.dimension or model.is_blind or not len(self.scores):
            return
        end = model.meter.spent + work
        has_steps = any(name_of(n) in ("P", "P_on", "indicator") for n in model.problem.nodes)
        if model.dimension > 8 and not has_steps:
            share = 0.85 if model.dimension > 30 else 0.5
            until = model.meter.spent + share * work
            for start in self.points.T[self.scores < INVALID][:6]:
                if model.meter.spent < until and not self.is_broken:
                    self._quasi_newton(start, until)
        self._evolve(end)

    def _evolve(self, end: float) -> None:
        """Several chains, each of which moves to the best of its offspring."""
        model, random, size = self.model, self.generator, self.model.dimension
        rows = self._rows(max(model.call_cost, (end - model.meter.spent) / 80), 12, 640)
        chains = min(_CHAINS, len(self.scores), max(rows // 12, 1))
        litter = rows // chains
        picks = np.concatenate([[0], 1 + random.permutation(len(self.scores) - 1)[: chains - 1]])
        points, scores = self.points[:, picks].copy(), self.scores[picks].copy()
        steps, moves, each = np.full(chains, 0.4), np.zeros((size, chains)), np.arange(chains)
        is_scale = np.isin(np.arange(size), model.scales)[:, None, None]
        while model.meter.spent < end and not self.is_broken:
            shape = (chains, litter)
            lengths = steps[:, None] * np.exp(1.2 * random.standard_normal(shape))
            shares = random.choice([1, 1, 0.5, 2 / size, 1 / size], shape)
            noise = (2 * random.random((size, *shape)) - 1) * (
                random.random((size, *shape)) < shares
            )
            noise = np.where(random.random(shape) < 0.05, is_scale * noise[:1], noise)
            ahead = random.exponential(1.5, shape) * (random.random(shape) < 0.4)
            trials = (
                points[..., None]
                + noise * lengths * np.where(ahead, 0.3, 1)
                + moves[..., None] * ahead
            )
            trials = np.clip(trials, -self.limit, self.limit)
            found = self._scored(trials.reshape(size, -1)).reshape(shape)
            model.meter.spent += 80_000 + 14 * trials.size
            best = found.argmin(1)
            better = found[each, best] < scores
            moved = np.where(better, trials[:, each, best] - points, 0)
            moves, points = 0.6 * moves + moved, points + moved
            scores = np.minimum(scores, found[each, best])
            steps = np.clip(
                np.where(better, np.sqrt(steps * lengths[each, best]), steps * 0.5), 1e-6, 3
            )
            spent = (steps < 1e-3) | (self.stops & (scores < 1e-6))
            if spent.any() or scores.min() < self.best:
                done = spent | (scores == scores.min())
                self._keep(points[:, done], scores[done])
            fresh = self.points[:, random.integers(len(self.scores), size=chains)]
            points = np.where(spent, fresh + random.standard_normal(points.shape), points)
            scores, steps = np.where(spent, UNDEFINED, scores), np.where(spent, 0.6, steps)
        self._keep(points, scores)

    def _quasi_newton(self, point: Values, end: float) -> None:
        """L-BFGS, with all the differences of a gradient, and all step lengths, in one batch."""
        model, size = self.model, self.model.dimension
        history: list[tuple[Values, Values]] = []
        nudges, lengths = np.eye(size, size + 1) * 1e-6, 2.0 ** np.arange(2, -8, -1)
        previous: tuple[Values, Values] | None = None
        while model.meter.spent < end and not self.is_broken:
            near = model.scores(point[:, None] + nudges)
            gradient = np.where(near[:-1] < INVALID, near[:-1] - near[-1], 0) / 1e-6
            if previous is not None:
                step, change = point - previous[0], gradient - previous[1]
                if step @ change > 1e-12:
                    history = [*history[-_MEMORY:], (step, change)]
            direction = _newton_direction(gradient, history)
            trials = np.clip(point[:, None] - direction[:, None] * lengths, -self.limit, self.limit)
            scores = self._scored(trials)
            best = int(scores.argmin())
            model.meter.spent += 100_000
            if not scores[best] < near[-1] - 1e-9 or (self.stops and 0 < scores[best] < 1e-7):
                break
            previous, point = (point, gradient), trials[:, best]
            if scores[best] < self.best:
                self.points[:, 0], self.scores[0] = point, scores[best]


def _newton_direction(gradient: Values, history: list[tuple[Values, Values]]) -> Values:
    if not history:
        return gradient / (abs(gradient).max() + 1e-300) / 2
    direction, shares = gradient.copy(), []
    for step, change in reversed(history):
        shares.append(step @ direction / (step @ change))
        direction -= shares[-1] * change
    step, change = history[-1]
    direction *= step @ change / (change @ change)
    for (step, change), share in zip(history, reversed(shares), strict=True):
        direction += step * (share - change @ direction / (step @ change))
    return direction

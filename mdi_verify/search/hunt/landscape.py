"""A goal's margin over a chart. Rounding always counts in the claim's favour, so that a search
is not lured by noise."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from flint import arb, ctx

from mdi_verify.search.hunt.arithmetic import ROUNDING, Floats, Program
from mdi_verify.search.hunt.budget import Budget
from mdi_verify.search.hunt.charts import Chart
from mdi_verify.search.hunt.goals import Goal, margin_of

Point: TypeAlias = list[Any]
"""A chart's coordinates, as Arb numbers."""

BITS = 320
OUTSIDE = 1e200
"""Scores from here up belong to points that miss a condition or have no value."""
NOWHERE = arb.pos_inf()
_PRECISIONS = (BITS, 1280, 4096)
_SURE_BITS = 24


@dataclass(frozen=True)
class Survey:
    """Columns are points. `scores` has a row for each scale, then one for each feature."""

    scores: Floats
    closeness: Floats  # the margin as a share of the terms that cancel in it


class Landscape:
    """`on_negative` is told of each point at which the margin is certainly negative."""

    def __init__(
        self,
        chart: Chart,
        goal: Goal,
        budget: Budget,
        on_negative: Callable[["Landscape", Point], None],
    ) -> None:
        self.chart, self.goal, self.budget, self._on_negative = chart, goal, budget, on_negative
        self.dimension, self.scale_count = len(chart.axes), len(goal.scales)
        self.is_integer = np.array([axis.variable.is_integer for axis in chart.axes], dtype=bool)
        coordinates = [axis.coordinate for axis in chart.axes]
        variables = [axis.variable for axis in chart.axes]
        self.filters = [margin_of(condition) for condition in (*chart.filters, *goal.within)]
        whole = [variable for variable in chart.solved if variable.is_integer]
        outputs = [goal.margin, *goal.scales, *self.filters]
        self._exact = Program(coordinates, outputs, chart.definitions)
        self._rough = Program(coordinates, [*outputs, *goal.features, *whole], chart.definitions)
        self._placing = Program(coordinates, [*variables, *chart.solved], chart.definitions)
        self._locating = Program(variables, [axis.located for axis in chart.axes], {})

    def survey_cost(self, points: int) -> float:
        return 150 + self._rough.length * 9 + points * (0.3 + 0.008 * self._rough.weight)

    def survey(self, points: Floats) -> Survey:
        self.budget.charge(self.survey_cost(points.shape[1]))
        values, errors = self._rough.in_floats(points)
        cuts = np.cumsum([1, self.scale_count, len(self.filters), len(self.goal.features)])
        [margin], scales, filters, features, whole = np.split(values, cuts)
        margin = margin + ROUNDING * errors[0]
        scores = np.clip(np.vstack([margin / scales, abs(features)]), -1e150, 1e150)
        scores[np.isnan(scores) | ~np.isfinite(margin)] = OUTSIDE
        shortfall = (np.maximum(-filters, 0) / (errors[cuts[1] : cuts[2]] + 1e-300)).sum(axis=0)
        shortfall += (abs(whole - np.round(whole)) > 1e-14 * abs(whole) + 1e-12).sum(axis=0)
        outside = ~(shortfall <= 0)
        scores[:, outside] = OUTSIDE * (2 + np.nan_to_num(shortfall[outside], nan=1e6, posinf=1e6))
        return Survey(scores, np.where(scores[1] < OUTSIDE, margin / errors[0], np.inf))

    def scores(self, point: Point) -> list[Any]:
        """The margin over each scale, as exact Arb numbers; `NOWHERE` if there is none."""
        for bits in _PRECISIONS:
            self.budget.spend((25 + 0.9 * self._exact.weight) * (bits / BITS) ** 1.2)
            with ctx.workprec(bits):
                margin, *rest = self._exact.in_balls(point)
                scales, filters = rest[: self.scale_count], rest[self.scale_count :]
                if any(value < 0 for value in filters):
                    break
                inside = all(value >= 0 for value in filters)
                if inside and margin < 0:
                    self._on_negative(self, point)
                sure = margin.rel_accuracy_bits() > _SURE_BITS
                if inside and margin.is_finite() and (sure or bits == _PRECISIONS[-1]):
                    ratios = [margin.upper() / scale.mid() for scale in scales]
                    return [ratio.mid() if ratio.is_finite() else NOWHERE for ratio in ratios]
        return [NOWHERE] * self.scale_count

    def offer(self, point: Point) -> None:
        """Have `point` judged although its margin is not known to be negative."""
        self._on_negative(self, point)

    def has_end(self, index: int, upper: bool) -> bool:
        axis = self.chart.axes[index]
        return (axis.high if upper else axis.low) is not None

    def values(self, point: Point) -> dict[Any, Any]:
        """Each variable's value, as a ball."""
        variables = [*(axis.variable for axis in self.chart.axes), *self.chart.solved]
        return dict(zip(variables, self._placing.in_balls(point), strict=True))

    def coordinates(self, values: Sequence[Any]) -> Point:
        """The point at which the free variables have `values`; not finite where there is none."""
        return [u.mid() if u.is_finite() else u for u in self._locating.in_balls(values)]

    def rough_coordinates(self, values: Floats) -> Floats:
        return self._locating.in_floats(values)[0]


def as_point(column: Floats) -> Point:
    return [arb(float(u)) for u in column]


def as_column(point: Point) -> Floats:
    return np.array([[float(u)] for u in point])

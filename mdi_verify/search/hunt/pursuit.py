"""The link between the hunt, which only guesses, and the search, which judges."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.variables import Scalar
from mdi_verify.core.cases import Case, read_case
from mdi_verify.core.judge import Trial
from mdi_verify.errors import InvalidInput, NoValue
from mdi_verify.numbers.working import DEFAULT_BITS, precision
from mdi_verify.probability.sampling import stable_seed
from mdi_verify.search.hunt import candidates
from mdi_verify.search.hunt.budget import Budget
from mdi_verify.search.hunt.candidates import Values
from mdi_verify.search.hunt.charts import Chart
from mdi_verify.search.hunt.goals import Goal
from mdi_verify.search.hunt.landscape import Landscape, Point
from mdi_verify.search.state import Search

_MICROSECONDS = 300_000
_MOST_FALSE_ALARMS = 4


class Caught(Exception):
    """The search now holds a violation."""


class Pursuit:
    def __init__(self, search: Search) -> None:
        self.search, self.budget = search, Budget(_MICROSECONDS * search.work)
        self.chance = np.random.default_rng(
            stable_seed(search.settings.seed, f"{search.name}/hunt")
        )
        self.scalars = [v for v in search.part.variables if isinstance(v, Scalar)]
        # Twins without bounds, which substitution can replace one at a time.
        self.twins = {
            v: Scalar(v.name, v.is_integer, {}, search=(None, None)) for v in self.scalars
        }
        self._false_alarms: dict[Landscape, int] = {}

    def bare(self, node: Any, constants: dict[Any, Any] | None = None) -> Any:
        """`node` in the twins, with each definition written out."""
        node = ex.substitute(node, {**self.twins, **(constants or {})})
        while named := ex.find(ex.Definition, node):
            node = ex.substitute(node, {named[-1]: named[-1].operands[0]})
        return node

    def landscape(self, chart: Chart, goal: Goal) -> Landscape:
        landscape = Landscape(chart, goal, self.budget, self._offer)
        self.budget.charge(600 + 4 * landscape.survey_cost(0))
        return landscape

    def _offer(self, landscape: Landscape, point: Point) -> None:
        """Have exact cases near `point` judged, from the simplest to the most accurate."""
        alarms = self._false_alarms[landscape] = self._false_alarms.get(landscape, 0) + 1
        if alarms > _MOST_FALSE_ALARMS:
            return
        if landscape.chart.solved:
            self.examine_each(candidates.rational_values(landscape, point))
        if len(landscape.chart.equations) == 1 and (known := self._rational_case()):
            self.examine_each(candidates.chord_values(landscape, point, known))
        for digits in candidates.DIGITS:
            trial = self.examine(candidates.rounded_values(landscape, point, digits))
            if trial and trial.status == "undefined":
                return
            if digits == 5:
                self.examine(candidates.recognised_values(landscape, point, 1e-6))

    def _rational_case(self) -> Values | None:
        cases = [t.case for t in self.search.valid() if len(t.case.leaves) == len(self.twins)]
        if not cases:
            return None
        simplest = min(cases, key=lambda case: case.complexity)
        return {twin: simplest.raws[v] for v, twin in self.twins.items()}

    def examine_each(self, offers: Iterable[Values | None]) -> None:
        for values in offers:
            self.examine(values)

    def examine(self, values: Values | None) -> Trial | None:
        with precision(DEFAULT_BITS, "arb"):
            if values is None or (case := self.case(values)) is None:
                return None
            is_new, trial = case.key not in self.search.trials, self.search.examine(case)
        if is_new:
            hard = trial.bits > DEFAULT_BITS or trial.status == "skipped"
            self.budget.charge((300 + 15 * len(self.search.part.nodes)) * (8 if hard else 1))
        if self.search.violations:
            raise Caught
        return trial

    def case(self, values: Values) -> Case | None:
        exact = {variable: values[twin] for variable, twin in self.twins.items()}

        try:
            return read_case(self.scalars, exact)
        except (InvalidInput, NoValue):
            return None

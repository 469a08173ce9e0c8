"""Fitted exponents and plots from ladders."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from mdi_verify.claims.domains import Integers
from mdi_verify.claims.layout import as_text, symbol
from mdi_verify.core.judge import Trial
from mdi_verify.numbers.functions import exp
from mdi_verify.numbers.printing import describe
from mdi_verify.records import Growth, Plot, Series, WrittenCase
from mdi_verify.search.constants.curves import Curve
from mdi_verify.search.constants.ladders import Ladder
from mdi_verify.search.state import Search

_LN_10 = math.log(10)
_MOST_PLOTS = 3
_PLOTTED_DECADES = 20


@dataclass
class Trend:
    """A ladder read against a parameter that tends to infinity along it."""

    parameter: str
    where: WrittenCase
    points: list[tuple[float, Trial]]  # ln of the parameter
    grows: bool

    def exponent(self, values: Sequence[float]) -> float:
        """The slope over the upper half of the ladder, where the start is forgotten."""
        start = min(len(values) // 2, len(values) - 3)
        return statistics.linear_regression(
            [x for x, _ in self.points[start:]], values[start:]
        ).slope

    @property
    def needed(self) -> float:
        return self.exponent([trial.need for _, trial in self.points])


def trends(search: Search, ladders: Sequence[Ladder]) -> list[Trend]:
    """For each parameter and setting, the trend along which the need rises fastest."""
    best: dict[tuple[str, str], Trend] = {}
    for ladder in ladders:
        where = {
            variable.name: ladder.base.written[variable.name] for variable in search.parameters
        }
        name, readings = as_text(symbol(ladder.name)), []
        counted = isinstance(ladder.leaf.range, Integers) and not ladder.leaf.path
        if ladder.grows or counted:
            if not ladder.direction.outward:
                origin = ladder.direction.origin
                name = f"1/|{name} − {ladder.destination}|" if origin else f"1/|{name}|"
            points = [(height * math.log(2), trial) for height, trial in ladder.rungs]
            readings.append(Trend(name, where, points, ladder.grows))
        for watched in ladder.rungs[0][1].watched if ladder.rungs else ():
            points = [
                (t.watched[watched], t)
                for _, t in ladder.rungs
                if math.isfinite(t.watched.get(watched, math.nan))
            ]
            if len(points) >= 3 and points[-1][0] > max(points[0][0], points[-3][0]) + 0.3:
                readings.append(Trend(watched, where, points, False))
        for trend in readings:
            key = trend.parameter, repr(where)
            if len(trend.points) >= 3 and (
                key not in best or (trend.grows, trend.needed) > (best[key].grows, best[key].needed)
            ):
                best[key] = trend
    return sorted(best.values(), key=lambda trend: not trend.grows)


def along(search: Search, curve: Curve, rungs: Sequence[tuple[int, Trial]]) -> Trend:
    """The trend of a growing curve, against its own k."""
    where = {variable.name: curve.base.written[variable.name] for variable in search.parameters}
    return Trend("k", where, [(height * math.log(2), trial) for height, trial in rungs], True)


def growth_record(trend: Trend) -> Growth:
    record: Growth = {
        "parameter": trend.parameter,
        "where": trend.where,
        "reached": describe(exp(round(trend.points[-1][0], 6)), 3),
        "needed": _rounded(trend.needed),
    }
    sizes = [
        trial.sizes for _, trial in trend.points if trial.sizes and math.isfinite(sum(trial.sizes))
    ]
    if len(sizes) == len(trend.points):
        measured, stated = (trend.exponent(column) for column in zip(*sizes, strict=True))
        # The sides' own exponents mean something only if the constant is a factor of one.
        if abs(abs(measured - stated) - abs(trend.needed)) < 0.02 and abs(stated) < 1e3:
            record["measured"], record["stated"] = _rounded(measured), _rounded(stated)
    return record


def _rounded(value: float) -> float:
    return round(max(min(value, 1e300), -1e300), 3) + 0.0


def growth_plots(found: Sequence[Trend], label: str) -> list[Plot]:
    """One plot per parameter, with a line per setting."""
    parameters = list(dict.fromkeys(trend.parameter for trend in found))[:_MOST_PLOTS]
    return [
        {
            "kind": "growth",
            "caption": (
                f"The value of {label} that the worst case found needs, as {parameter} grows."
            ),
            "x_label": parameter,
            "y_label": f"needed {label}",
            "x_log": True,
            "y_log": True,
            "series": [_series(trend) for trend in found if trend.parameter == parameter],
        }
        for parameter in parameters
    ]


def _series(trend: Trend) -> Series:
    shown = [
        point
        for index, point in enumerate(trend.points)
        if index < 4 or point[0] < _PLOTTED_DECADES * _LN_10
    ]
    series: Series = {
        "label": ", ".join(
            f"{as_text(symbol(name))} = {value}" for name, value in trend.where.items()
        ),
        "x": [_rounded(x / _LN_10) for x, _ in shown],
        "y": [_rounded(trial.need / _LN_10) for _, trial in shown],
    }
    if any(trial.statistical for _, trial in shown):
        bands = [trial.need_range or (trial.need, trial.need) for _, trial in shown]
        series["low"], series["high"] = (
            [_rounded(end / _LN_10) if math.isfinite(end) else None for end in ends]
            for ends in zip(*bands, strict=True)
        )
    return series

"""From a point of a chart to exact values of the variables, simplest first."""

import contextlib
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any, TypeAlias

from flint import ctx

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.claims.variables import Scalar
from mdi_verify.numbers import enclose
from mdi_verify.search.hunt import numerals
from mdi_verify.search.hunt.arithmetic import Program, ball
from mdi_verify.search.hunt.charts import Axis
from mdi_verify.search.hunt.landscape import Landscape, Point
from mdi_verify.search.hunt.numerals import Exact
from mdi_verify.search.hunt.polishing import polish

Values: TypeAlias = dict[Scalar, Exact]
Rule: TypeAlias = Callable[[Any, list[Exact]], Exact | None]
"""Chooses an exact number, given a ball and the ends of its range."""

DIGITS = (1, 2, 3, 5, 8, 12, 18, 27, 45, 90, 250, 900)
_FULL_BITS = 4096
_DENOMINATORS = 12
_CHORD_SIZES = (1, 2, 3, 4, 5, 7, 10, 30, 100, 10**3, 10**5, 10**8, 10**12)


def rounded_values(landscape: Landscape, point: Point, digits: int) -> Values | None:
    def rule(value: Any, ends: list[Exact]) -> Exact:
        origins = [Fraction(0), *(end for end in ends if isinstance(end, Fraction))]
        return numerals.from_nearest(value, origins, digits)

    return _chosen(landscape, point, rule)


def rational_values(landscape: Landscape, point: Point) -> Iterator[Values]:
    """Nearby points with one small denominator, whose solved variables are rational too."""
    for denominator in range(1, _DENOMINATORS + 1):

        def rule(value: Any, _ends: list[Exact], denominator: int = denominator) -> Exact | None:
            scaled = float(value) * denominator
            return Fraction(round(scaled), denominator) if abs(scaled) < 1e6 else None

        values = _chosen(landscape, point, rule)
        if values and all(isinstance(value, Fraction) for value in values.values()):
            yield values


def chord_values(landscape: Landscape, point: Point, known: Values) -> Iterator[Values]:
    """Rational points near `point` on a quadric: a line through one meets it in another."""
    [equation], target = landscape.chart.equations, landscape.values(point)
    gaps = {variable: float(target[variable] - ball(value)) for variable, value in known.items()}  # type: ignore[arg-type]
    longest = max(map(abs, gaps.values()))
    for size in _CHORD_SIZES if 0 < longest < 1e100 else ():
        landscape.budget.charge(300)
        direction = {variable: round(size * gap / longest) for variable, gap in gaps.items()}

        def along(time: Fraction | int, direction: dict[Scalar, int] = direction) -> Values:
            return {variable: known[variable] + time * step for variable, step in direction.items()}

        with contextlib.suppress(ArithmeticError):
            ahead, behind = (_rational_value(equation, along(time)) for time in (1, -1))
            values = along((behind - ahead) / (behind + ahead))
            if _rational_value(equation, values) == 0:
                yield values


def _rational_value(term: ex.Expression, values: Values) -> Fraction:
    known = {variable: enclose(value) for variable, value in values.items()}  # type: ignore[arg-type]
    return Evaluation(known).number(term).as_fraction()


def recognised_values(landscape: Landscape, point: Point, tolerance: float) -> Values | None:
    """Each variable at an end of its range or at a closed form, if it is that close to one."""
    return _chosen(landscape, point, _recogniser(tolerance), on_wall=True)


def values_on_tie(landscape: Landscape, point: Point, scale: int) -> Values | None:
    """Where ties form a curve: fix one variable at a plain value, and let the others follow."""
    for index, axis in enumerate(landscape.chart.axes):
        values = landscape.values(point)
        value = float(values[axis.variable])
        if abs(point[index]) > 30 or numerals.recognised(value, 1e-11) is not None:
            continue
        for tolerance in 0.3, 0.05, 0.003:
            plain = ball(numerals.simple_ratio(value, tolerance) or Fraction(1))
            free = [plain if a is axis else values[a.variable] for a in landscape.chart.axes]
            if (coordinate := landscape.coordinates(free)[index]).is_finite():
                point = [*point[:index], coordinate, *point[index + 1 :]]
                point = polish(landscape, point, scale, held=range(index + 1))[0]
                break
    return recognised_values(landscape, point, 1e-11)


def _recogniser(tolerance: float) -> Rule:
    def rule(value: Any, ends: list[Exact]) -> Exact | None:
        for end in ends:
            [at_end] = Program([], [ex.expression(end)], {}).in_balls([])
            if abs(value - at_end) < tolerance * (1 + abs(at_end)):
                return end
        return numerals.recognised(float(value), tolerance)

    return rule


def _chosen(landscape: Landscape, point: Point, rule: Rule, on_wall: bool = False) -> Values | None:
    """Unless `on_wall`, a variable that was solved from an inequality is rounded like the rest."""
    chart, chosen = landscape.chart, dict[Scalar, Exact]()
    landscape.budget.charge(120 * (1 + len(chart.axes) + 2 * len(chart.solved)))

    def worked_out(term: ex.Expression) -> Exact:
        known = {variable: ex.expression(value) for variable, value in chosen.items()}
        return (
            term.value
            if isinstance(term, ex.Literal)
            else numerals.tidied(ex.substitute(term, known))
        )

    def choose(axis: Axis) -> Exact | None:
        value = balls[axis.variable]
        if not value.is_finite():
            return None
        if axis.variable.is_integer and abs(value) < 10**18:
            return Fraction(int(value.mid().floor().unique_fmpz()))
        ends = [worked_out(end) for end in (axis.low, axis.high) if end is not None]
        with ctx.workprec(_FULL_BITS):
            return rule(value, ends)

    with ctx.workprec(_FULL_BITS):
        balls = landscape.values(point)
    with contextlib.suppress(ArithmeticError):
        for axis in chart.axes:
            if (exact := choose(axis)) is None:
                return None
            chosen[axis.variable] = exact
        for variable, formula in reversed(chart.solved.items()):
            is_loose = chart.slack is not None and variable is chart.slack[1] and not on_wall
            if (exact := choose(Axis(variable)) if is_loose else worked_out(formula)) is None:
                return None
            chosen[variable] = numerals.shortened(exact) if on_wall else exact
        return chosen
    return None

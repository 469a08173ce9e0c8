"""Searching the surface of an equation that no formula solves.

Its points are found by bisection, and each becomes a case in which one variable is an isolated
root. Where none can be built, a failure is still shown by a change of sign along a short segment,
on all of which the goal fails.
"""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from mdi_verify.claims.expressions import Expression
from mdi_verify.search.hunt import holes, swarm
from mdi_verify.search.hunt.arithmetic import ROUNDING, Floats, Program
from mdi_verify.search.hunt.candidates import Values
from mdi_verify.search.hunt.landscape import OUTSIDE, Landscape, Point, as_point
from mdi_verify.search.hunt.pursuit import Pursuit
from mdi_verify.search.hunt.roots import root_values

_SAMPLES = 2048
_HALVINGS = 56
_PARENTS, _BROOD = 16, 24
_SPREADS = [10 ** (-n / 2) for n in range(14)]
_WIDEST = 3
_TRIED = 4
_WANTED_VALID = 12
_DENOMINATORS = 12


def failure_on_surface(pursuit: Pursuit, landscape: Landscape) -> Point | None:
    """A point beside which the chart's one equation certainly holds and the goal fails."""
    chart, chance = landscape.chart, pursuit.chance
    if landscape.is_integer.all() or (equation := _open_equation(pursuit, landscape)) is None:
        return None
    residual = Program([axis.coordinate for axis in chart.axes], [equation], chart.definitions)
    points, kept = swarm.sampled(landscape, chance, _SAMPLES), np.empty((landscape.dimension, 0))
    for spread in [_WIDEST, *_SPREADS]:
        steps = spread * 4 * chance.normal(size=points.shape)
        steps[landscape.is_integer] = 0
        found = np.hstack([kept, _roots(landscape, residual, points, points + steps)])
        survey = landscape.survey(found)
        ranked = np.argsort(survey.closeness, kind="stable")
        ranked = ranked[survey.scores[1, ranked] < OUTSIDE]
        broken = found[:, ranked[survey.closeness[ranked] < 0]]
        pursuit.examine_each(() if chart.solved else _plain_points(landscape, broken))
        if spread == _WIDEST:
            _supply_valid_cases(pursuit, landscape, found[:, ranked], equation)
        for column in broken.T[np.argsort(abs(broken).max(axis=0), kind="stable")[:_TRIED]]:
            point = as_point(column)
            pursuit.examine_each(root_values(landscape, point, equation))
            if holes.changes_sign(landscape, point, equation, [-landscape.goal.margin]):
                return point
        kept = found[:, ranked[:_PARENTS]]
        points = np.repeat(kept, _BROOD, axis=1)
        points += spread * chance.normal(size=points.shape)
    return None


def _open_equation(pursuit: Pursuit, landscape: Landscape) -> Expression | None:
    """The equation that does not hold by construction, if there is just one."""
    chart = landscape.chart
    program = Program([axis.coordinate for axis in chart.axes], chart.equations, chart.definitions)
    values, errors = program.in_floats(swarm.sampled(landscape, pursuit.chance, 64))
    misses = map(np.any, abs(values) > 1e3 * ROUNDING * errors)
    found = [equation for equation, missed in zip(chart.equations, misses, strict=True) if missed]
    return found[0] if len(found) == 1 else None


def _supply_valid_cases(
    pursuit: Pursuit, landscape: Landscape, points: Floats, equation: Expression
) -> None:
    ordinary = np.unique(points[:, abs(points).max(axis=0) < 5].round(9), axis=1)
    for column in pursuit.chance.permutation(ordinary.T)[: 2 * _WANTED_VALID]:
        if len(pursuit.search.telling()) < _WANTED_VALID:
            pursuit.examine(next(root_values(landscape, as_point(column), equation), None))


def _plain_points(landscape: Landscape, points: Floats) -> Iterator[Values]:
    """Points near these with one small denominator, at which the equation seems to hold."""
    chart = landscape.chart
    variables, coordinates = zip(*((a.variable, a.coordinate) for a in chart.axes), strict=True)
    values = Program(coordinates, variables, chart.definitions).in_floats(points)[0]
    values = values[:, abs(values).max(axis=0) < 1e3]
    residual = Program(variables, chart.equations, {})
    for denominator in range(1, _DENOMINATORS + 1):
        tops = np.unique(np.round(values * denominator).astype(int), axis=1)
        [misses], [errors] = residual.in_floats(tops / denominator)
        for column in tops.T[abs(misses) <= 8 * ROUNDING * errors][: 2 * _TRIED].tolist():
            yield {v: Fraction(top, denominator) for v, top in zip(variables, column, strict=True)}


def _roots(landscape: Landscape, residual: Program, starts: Floats, ends: Floats) -> Floats:
    """Where `residual` changes sign, on each segment along which it does."""

    def signs(points: Floats) -> Floats:
        landscape.budget.charge(10 + residual.length * 3 + points.size * 0.008 * residual.weight)
        return np.asarray(np.sign(residual.in_floats(points)[0][0]))

    first = signs(starts)
    crossing = first * signs(ends) < 0
    starts, ends, first = starts[:, crossing], ends[:, crossing], first[crossing]
    for _ in range(_HALVINGS if first.size else 0):
        middles = (starts + ends) / 2
        before = signs(middles) == first
        starts, ends = np.where(before, middles, starts), np.where(before, ends, middles)
    return starts

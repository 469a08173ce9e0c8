"""The order in which the methods are tried on one goal over one chart."""

import itertools
import math
from fractions import Fraction

from flint import arb

from mdi_verify.claims import expressions as ex
from mdi_verify.search.hunt import candidates, paths, swarm
from mdi_verify.search.hunt.landscape import Landscape, Point, as_column, as_point
from mdi_verify.search.hunt.polishing import polish
from mdi_verify.search.hunt.pursuit import Pursuit

_CLOSE = 1e-3
_TIED = 1e-9
_WANTED_VALID = 12
_FAR_OUT = 10**60
_WALL_DEPTHS = ((4, 5), (12, 9), (35, 20), (100, 50))  # −ln of the slack, and digits that show it
_MODERATE = 20  # in a chart's coordinates


def attack(pursuit: Pursuit, landscape: Landscape, ties: list[Point]) -> None:
    """Try to break the goal. Points at which it seems to be tied are added to `ties`."""
    budget, goal = pursuit.budget, landscape.goal
    if not landscape.dimension:
        pursuit.examine(candidates.rounded_values(landscape, [], 1))
        return
    minima: list[swarm.Minimum] = []
    if landscape.is_integer.all():
        with budget.share(0.3):
            swarm.scan_integers(landscape)
        if {"sin", "cos", "tan"} & {call.quantity.name for call in ex.find(ex.Call, goal.margin)}:
            with budget.share(0.4):
                paths.near_periods(landscape)
        with budget.share(0.3):
            _near_asymptote(pursuit, landscape)
    with budget.share(0.15 if goal.is_identity else 0.25 if landscape.dimension == 1 else 0.45):
        minima = swarm.descend(landscape, pursuit.chance)
    for minimum in minima[:2]:  # so that the result can name its tightest case
        if abs(minimum.point).max() < _MODERATE:
            pursuit.examine(candidates.rounded_values(landscape, as_point(minimum.point), 5))
    corners = paths.into_corners(landscape, pursuit.chance)
    with budget.share(0.45 if landscape.dimension == 1 else 0.25):
        for path in itertools.islice(corners, 2 * landscape.dimension + 2):
            paths.follow(landscape, path, fine=landscape.dimension == 1)
    with budget.share(0.7):
        close = [minimum for minimum in minima if minimum.closeness < _CLOSE]
        _explore(pursuit, landscape, [] if goal.is_identity else close or minima[:2], ties)
    with budget.share(0.45 if landscape.dimension > 1 else 0):
        paths.roam(landscape, pursuit.chance)
    for path in corners:
        paths.follow(landscape, path)


def _near_asymptote(pursuit: Pursuit, landscape: Landscape) -> None:
    """Far out, whole points on or near a curve come from the continued fraction of its slope."""
    chart = landscape.chart
    if landscape.dimension != 1 or [v.is_integer for v in chart.solved] != [True]:
        return
    [axis], [solved] = chart.axes, chart.solved
    for sign in 1, -1:
        values = landscape.values(landscape.coordinates([arb(sign * _FAR_OUT)]))
        slope = (values[solved] / values[axis.variable]).mid() + arb(0, 1 / _FAR_OUT)
        for size in paths.numerators(1 / abs(slope)) if 1e-9 < abs(slope) < 1e9 else ():
            pursuit.budget.spend(0)
            if (other := (slope * sign * size + 0.5).floor().unique_fmpz()) is not None:
                pursuit.examine(
                    {axis.variable: Fraction(sign * size), solved: Fraction(int(other))}
                )


def _explore(
    pursuit: Pursuit, landscape: Landscape, minima: list[swarm.Minimum], ties: list[Point]
) -> None:
    """Polish each minimum, try it exactly, and look at its neighbours on every scale."""
    approaches: list[paths.Path] = []
    with pursuit.budget.share(0.65):
        for minimum in minima:
            with pursuit.budget.share(0.6):
                start = as_point(minimum.point)
                pursuit.budget.spend(0)
                for tolerance in 1e-4, 1e-11:
                    pursuit.examine(candidates.recognised_values(landscape, start, tolerance))
                if minimum.closeness < _TIED:
                    ties.append(start)  # polishing a kink may use up the share
                point, soft = polish(landscape, start, minimum.scale)
                if _closeness(landscape, point) < _TIED:
                    ties.append(point)
                    approaches += paths.into(point, soft, pursuit.chance)
                    _try_tie(pursuit, landscape, point)
    for path in approaches:
        paths.follow(landscape, path)


def _closeness(landscape: Landscape, point: Point) -> float:
    return float(landscape.survey(as_column(point)).closeness[0])


def _try_tie(pursuit: Pursuit, landscape: Landscape, point: Point) -> None:
    if landscape.goal.tie_breaks_it:
        for tolerance in 1e-7, 1e-13:
            pursuit.examine(candidates.recognised_values(landscape, point, tolerance))
        if landscape.dimension > 1:
            pursuit.examine(candidates.values_on_tie(landscape, point, 1))


def supply_valid_cases(pursuit: Pursuit, landscape: Landscape) -> None:
    """Random cases never meet an equation, so the search needs some that were solved for."""

    def has_enough() -> bool:
        counts = pursuit.search.counts()
        return counts["valid"] - counts["undecided"] >= _WANTED_VALID

    if has_enough():
        return
    points = [as_point(u) for u in swarm.ordinary_points(landscape, pursuit.chance, 40).T]
    if len(points) < _WANTED_VALID and landscape.dimension:
        with pursuit.budget.share(0.3):
            found = [as_point(m.point) for m in swarm.descend(landscape, pursuit.chance)]
            nudges = [0, *(sign * 10.0**-n for n in range(1, 12) for sign in (1, -1))]
            points += [[u + arb(nudge) for u in point] for nudge in nudges for point in found[:4]]
    with pursuit.budget.share(0.3):
        # Rational cases are quicker to judge and easier to read.
        for point in points if landscape.chart.equations else ():
            pursuit.budget.spend(0)
            if not has_enough():
                pursuit.examine(next(candidates.rational_values(landscape, point), None))
    for digits, point in itertools.product((2, 6, 18), points):
        if has_enough():
            return
        pursuit.examine(candidates.rounded_values(landscape, point, digits))


def offer_at_wall(pursuit: Pursuit, landscape: Landscape) -> None:
    """With a constant, cases ever nearer to a hypothesis's boundary, while the need rises."""
    for column in swarm.ordinary_points(landscape, pursuit.chance, 1).T:
        need = -math.inf
        for depth, digits in _WALL_DEPTHS:
            point = [arb(-depth), *as_point(column[1:])]  # the slack is the first coordinate
            trial = pursuit.examine(candidates.rounded_values(landscape, point, digits))
            if trial is None or not trial.need > need + 1:
                break
            need = trial.need


def offer_neediest(pursuit: Pursuit, landscape: Landscape) -> None:
    """With a constant, the lowest minima are the cases that need the most of it."""
    minima = swarm.descend(landscape, pursuit.chance) if landscape.dimension else []
    for minimum in sorted(minima, key=lambda minimum: minimum.closeness)[:3] + minima[:3]:
        point = as_point(minimum.point)
        pursuit.examine(candidates.recognised_values(landscape, point, 1e-6))
        if abs(minimum.point).max() < _MODERATE:
            pursuit.examine(candidates.rounded_values(landscape, point, 6))

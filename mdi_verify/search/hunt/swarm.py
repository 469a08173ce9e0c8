"""A broad scan in floats, and many local descents at once from its best points."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from mdi_verify.search.hunt.arithmetic import Floats
from mdi_verify.search.hunt.landscape import OUTSIDE, Landscape, Survey, as_point

Rows: TypeAlias = NDArray[np.intp]
"""For each start, which score it lowers."""

_PLAIN = [0, 1, 2, 3, 0.5, 1 / 3, 0.25, np.pi, np.pi / 2, np.e]
_SPREADS = [0.3, 1, 1, 2, 2, 4, 10, 40]
_GROUP = 64
_MOST_SCANNED = 60_000
_ORDINARY = 12  # in a chart's coordinates


@dataclass(frozen=True)
class Minimum:
    point: Floats
    scale: int  # the row of the score that it minimises
    closeness: float


def descend(landscape: Landscape, chance: Generator) -> list[Minimum]:
    """Distinct local minima, the most promising first. It uses the budget that is left."""
    allowed = landscape.budget.left
    each = landscape.survey_cost(1) - landscape.survey_cost(0) + 0.25 * landscape.dimension
    count = _GROUP * int(np.clip(0.25 * allowed / each, 2 * _GROUP, _MOST_SCANNED) / _GROUP)
    points = sampled(landscape, chance, count)
    survey = _surveyed(landscape, points)
    brood = 6 + 2 * min(landscape.dimension, 8)
    rounds = 0.7 * allowed / (2 * landscape.survey_cost(0) + 500)
    rounds = int(np.clip(rounds, 4, 20 + 25 * min(landscape.dimension - 1, 5)))
    starts = int(np.clip(0.4 * allowed / rounds / brood / each, 8, 40 * landscape.dimension**2))
    choose = _dips if landscape.dimension == 1 else _winners
    points, rows, strides = choose(points, survey.scores, starts, chance)
    return _distinct(landscape, *_evolved(landscape, points, rows, strides, rounds, brood, chance))


def scan_integers(landscape: Landscape) -> None:
    """Every small whole point, since the margin between integers says little about them."""
    each = landscape.survey_cost(1) - landscape.survey_cost(0)
    side = int(min(landscape.budget.left / each, 400_000) ** (1 / landscape.dimension))
    if side < 2:
        return
    starts = landscape.values(as_point(np.zeros(landscape.dimension)))
    ranges = []
    for axis in landscape.chart.axes:
        back = 1 if axis.low is not None else side // 2 if axis.high is None else side - 2
        start = float(starts[axis.variable])
        start = 0 if axis.low is not None and axis.high is not None and start > side else start
        ranges.append(start - back + np.arange(side))
    grid = np.array([line.ravel() for line in np.meshgrid(*ranges)])
    for block in np.array_split(grid, 1 + grid.shape[1] // 20_000, axis=1):
        points = landscape.rough_coordinates(block)
        closeness = _surveyed(landscape, points).closeness
        # Floats cannot tell a tie from a narrow miss.
        for column in np.argsort(closeness, kind="stable")[:3]:
            if closeness[column] < 1e-12:
                landscape.offer(as_point(points[:, column]))


def ordinary_points(landscape: Landscape, chance: Generator, count: int) -> Floats:
    """Up to `count` points of moderate size that meet the conditions."""
    points = sampled(landscape, chance, 16 * _GROUP)
    inside = points[:, landscape.survey(points).scores[1] < OUTSIDE]
    rank = np.maximum(abs(inside).max(axis=0, initial=0), 3) + chance.random(inside.shape[1])
    return inside[:, np.argsort(rank)[:count]]


def sampled(landscape: Landscape, chance: Generator, count: int) -> Floats:
    """Each group of points has a style of its own, so that the best of each group differ."""
    shape = landscape.dimension, count
    landscape.budget.charge(400 + 0.25 * count * landscape.dimension)

    def by_group(options: list[float]) -> Floats:
        return np.repeat(chance.choice(options, count // _GROUP), _GROUP)

    common = by_group([0, 0, 0, 1, 3, 10]) * chance.normal(size=count)
    points = common + by_group(_SPREADS) * chance.normal(size=shape)
    marks = np.array([*_PLAIN, *map(float, landscape.goal.numbers)])
    blur = by_group([0, 1e-3, 0.1, 1, 1, 5]) * chance.normal(size=shape)
    values = chance.choice(marks, shape) * np.exp(blur) * chance.choice([1, 1, -1], shape)
    marked = landscape.rough_coordinates(values)
    use = (chance.random(shape) < by_group([0, 0, 0.3, 1])) & np.isfinite(marked)
    points = np.where(use, marked, points)
    if landscape.dimension > 1:
        # Inequalities are often tight where variables agree, or where one is at an end.
        twins = points[chance.integers(landscape.dimension, size=count), np.arange(count)]
        points = np.where(chance.random(shape) < by_group([0, 0, 0, 0.5]), twins, points)
        at_end = chance.random(shape) < by_group([0, 0, 0, 0.3])
        points = np.where(at_end, np.copysign(20, points), points)
    return points


def _surveyed(landscape: Landscape, points: Floats) -> Survey:
    survey = landscape.survey(points)
    broken = np.flatnonzero(survey.closeness < 0)
    if broken.size:
        size = abs(points[:, broken]).max(axis=0) - np.log(-survey.closeness[broken])
        landscape.scores(as_point(points[:, broken[np.argmin(size)]]))
    return survey


def _dips(
    points: Floats, scores: Floats, count: int, chance: Generator
) -> tuple[Floats, Rows, Floats]:
    """On a line: the local minima of each score, each with a stride that stays in its dip."""
    line, order = np.unique(points[0], return_index=True)
    scores = scores[:, order]
    padded = np.pad(scores, ((0, 0), (1, 1)), constant_values=np.inf)
    rows, places = np.nonzero((scores < padded[:, :-2]) & (scores <= padded[:, 2:]))
    depth = scores[rows, places]
    # Noise and oscillation make countless dips: take the deepest and the most central in turn.
    ranks = [np.argsort(np.argsort(key, kind="stable")) for key in (depth, abs(line[places]))]
    kept = np.argsort(np.minimum(*ranks) + 1e9 * (depth >= OUTSIDE), kind="stable")[:count]
    gaps = np.gradient(line) if line.size > 1 else np.ones(1)
    return line[None, places[kept]], rows[kept], gaps[places[kept]]


def _winners(
    points: Floats, scores: Floats, count: int, chance: Generator
) -> tuple[Floats, Rows, Floats]:
    """The best point of each of `count` groups, by scores taken in turn."""
    turns = np.array([0, 1, 0, *range(len(scores))])
    rows = turns[np.arange(count) % len(turns)]
    groups = scores.reshape(len(scores), -1, _GROUP)
    best = groups.min(axis=2)
    chosen = np.empty(count, dtype=int)
    for start, row in enumerate(rows):
        rivals = chance.integers(groups.shape[1], size=chance.choice([1, 1, 2, 8]))
        group = rivals[np.argmin(best[row, rivals])]
        chosen[start] = group * _GROUP + np.argmin(groups[row, group])
    return points[:, chosen], rows, 10 ** chance.uniform(-1.5, 0, count)


def _evolved(
    landscape: Landscape,
    points: Floats,
    rows: Rows,
    strides: Floats,
    rounds: int,
    brood: int,
    chance: Generator,
) -> tuple[Floats, Rows]:
    """An evolution strategy for each start, whose steps stretch along the ways that succeed."""
    dimension, count = points.shape
    points, each = points.T.copy(), np.arange(count)
    shapes = np.tile(np.eye(dimension), (count, 1, 1))
    best = landscape.survey(points.T).scores[rows, each]
    for turn in range(rounds):
        if turn == rounds * 2 // 3:
            # Those that sought a feature's zero now look around it.
            rows = np.where(rows < landscape.scale_count, rows, 1)
            best = landscape.survey(points.T).scores[rows, each]
        landscape.budget.charge(200 + 0.15 * count * brood * dimension)
        reach = 10 ** chance.uniform(-1.2, 0.6, (count, brood, 1))
        draws = chance.normal(size=(count, brood, dimension))
        steps = draws @ shapes
        if dimension > 1:
            alone = np.eye(dimension)[chance.integers(dimension, size=(count, 2))]
            steps[:, :2] = alone * draws[:, :2] * 3
        steps *= reach * strides[:, None, None]
        children = np.clip(points[:, None] + steps, -700, 700)
        scores = _surveyed(landscape, children.reshape(-1, dimension).T).scores
        scores = scores.reshape(-1, count, brood)[rows, each]
        winner = scores.argmin(axis=1)
        better = scores[each, winner] < best
        points[better], best[better] = children[each, winner][better], scores[each, winner][better]
        strides = np.minimum(strides * np.where(better, reach[each, winner, 0] ** 0.6, 0.25), 8)
        if dimension > 1:
            way = draws[each, winner] * (better & (winner >= 2))[:, None]
            way /= np.linalg.norm(way, axis=1, keepdims=True) + 1e-300
            shapes += 0.5 * way[:, :, None] * (way[:, None] @ shapes)
            shapes /= np.linalg.norm(shapes, axis=(1, 2), keepdims=True) / np.sqrt(dimension)
    return points.T, rows


def _distinct(landscape: Landscape, points: Floats, rows: Rows) -> list[Minimum]:
    closeness = landscape.survey(points).closeness
    found: dict[bytes, Minimum] = {}
    for column in np.argsort(closeness, kind="stable"):
        if np.isfinite(closeness[column]):
            point = points[:, column]
            place = np.round(np.clip(point, -_ORDINARY, _ORDINARY) * 30).astype(int).tobytes()
            found.setdefault(place, Minimum(point, int(rows[column]), float(closeness[column])))

    def rank(minimum: Minimum) -> tuple[bool, float]:
        # Far out, nearly everything is close, and paths to the extremes go there anyway.
        size = np.minimum(abs(minimum.point), _ORDINARY).mean()
        return minimum.closeness > 1e-5, np.log10(max(minimum.closeness, 1e-10)) + size

    return sorted(found.values(), key=rank)

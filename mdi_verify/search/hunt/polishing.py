"""Local minimisation at high precision, for margins far below a float's rounding."""

import itertools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from flint import arb

from mdi_verify.search.hunt.arithmetic import Floats
from mdi_verify.search.hunt.landscape import NOWHERE, Landscape, Point

_STEP = arb(2) ** -80
_NEGLIGIBLE = 1e-70
_NEWTON_STEPS = 14
_MOST_DIMENSIONS = 10
_AT_AN_END = 10


def moved(point: Point, direction: Sequence[Any] | Floats, length: Any = 1) -> Point:
    return [
        (u + arb(d) * length).mid() if d != 0 else u for u, d in zip(point, direction, strict=True)
    ]


def polish(
    landscape: Landscape, point: Point, scale: int, held: Sequence[int] = ()
) -> tuple[Point, list[Floats]]:
    """The minimum near `point`, and the directions in which the margin curves least there."""

    def score(at: Point) -> Any:
        return landscape.scores(at)[scale]

    axes = np.eye(landscape.dimension)
    free = [i for i in range(len(point)) if i not in held and not landscape.is_integer[i]]
    value, soft = score(point), list[Floats]()
    if not value < NOWHERE:
        return point, soft
    for i in list(free):
        # A minimum at an end of a range is infinitely far away, so it is reached by a leap.
        if abs(point[i]) > _AT_AN_END and landscape.has_end(i, point[i] > 0):
            leap = moved(point, axes[i], 150 if point[i] > 0 else -150)
            if (there := score(leap)) <= value:
                point, value = leap, there
                free.remove(i)
    for _ in range(_NEWTON_STEPS if 0 < len(free) <= _MOST_DIMENSIONS else 0):
        newton = _newton_step(score, point, value, axes[free])
        if newton is None:
            break
        step, soft = newton
        length, lower = _line_search(score, point, value, step)
        if not length:
            break
        point, value, before = moved(point, step, length), lower, value
        if before - value < abs(value) / 1000 or abs(step).max() < _NEGLIGIBLE**0.5:
            return point, soft
    else:
        return point, soft
    # Newton's method fails at a kink or a wall.
    for i in free:
        width = arb(1e-7) * (1 + abs(point[i])).mid()
        length = golden_section(lambda t: score(moved(point, axes[i], t)), -width, width, 170)  # noqa: B023
        if (there := score(moved(point, axes[i], length))) < value:
            point, value = moved(point, axes[i], length), there
    return point, soft


def _newton_step(
    score: Callable[[Point], Any], point: Point, value: Any, axes: Floats
) -> tuple[Floats, list[Floats]] | None:
    ahead, behind = ([score(moved(point, axis, s * _STEP)) for axis in axes] for s in (1, -1))
    slopes = [(a - b) / (2 * _STEP) for a, b in zip(ahead, behind, strict=True)]
    bends = {(i, i): ahead[i] + behind[i] - 2 * value for i in range(len(axes))}
    for i, j in itertools.combinations(range(len(axes)), 2):
        corner = score(moved(point, axes[i] + axes[j], _STEP))
        bends[i, j] = bends[j, i] = corner - ahead[i] - ahead[j] + value
    # Floats suffice for the linear algebra, once the values are brought into their range.
    unit = max(abs(bend).mid() for bend in bends.values())
    indices = range(len(axes))
    hessian = np.array([[float(bends[i, j] / unit) for j in indices] for i in indices])
    gradient = np.array([float(slope * _STEP**2 / unit) for slope in slopes])
    if not (np.isfinite(hessian).all() and np.isfinite(gradient).all()):
        return None
    curvatures, ways = np.linalg.eigh(hessian)
    step = -ways @ (ways.T @ gradient / np.maximum(abs(curvatures), 1e-13))
    return step @ axes / max(abs(step).max(), 1), list(ways.T[:2] @ axes)


def _line_search(
    score: Callable[[Point], Any], point: Point, value: Any, step: Floats
) -> tuple[float, Any]:
    """A length of `step` that lowers the score, or 0. Flat minima call for long steps."""
    best = 0.0
    for length in 1, 3, 5, 16:
        if not (there := score(moved(point, step, length))) < value:
            break
        best, value = length, there
    for short in () if best else (0.25, 0.03, 0.002):
        if (there := score(moved(point, step, short))) < value:
            return short, there
    return best, value


def golden_section(score: Callable[[Any], Any], low: Any, high: Any, steps: int) -> Any:
    """Where `score` is least. It stops once the scores agree too well to hide a change of sign."""
    share = ((3 - arb(5).sqrt()) / 2).mid()
    left, right = (low + share * (high - low)).mid(), (high - share * (high - low)).mid()
    at_left, at_right, calm = score(left), score(right), 0
    for _ in range(steps):
        if at_left <= at_right:
            high, right, at_right = right, left, at_left
            at_left = score(left := (low + share * (high - low)).mid())
        else:
            low, left, at_left = left, right, at_right
            at_right = score(right := (high - share * (high - low)).mid())
        calm = 0 if abs(at_left - at_right) > abs(at_left) / 200 else calm + 1
        if calm == 3:
            break
    return left if at_left <= at_right else right

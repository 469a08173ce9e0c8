"""A local search for sup |f(Ax) − c‖x‖₂| over an infinite set, one matrix at a time."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from mdi_verify.geometry.arrays import Floats, euclidean_lengths
from mdi_verify.geometry.matrices.entries import Entries
from mdi_verify.geometry.sets.shapes import PointSet
from mdi_verify.probability.progress import tracked

Function: TypeAlias = Callable[[Floats], Floats]
"""Acts along the last axis."""

STEPS = 4
_STARTS = 8
_BATCH = 1 << 17


def searched_deviations(
    entries: Entries,
    points: PointSet,
    f: Function,
    gradient: Function,
    centre: float,
    m: int,
    trials: int,
    generator: np.random.Generator,
) -> Floats:
    """Lower bounds on the supremum, each attained at a point of the set.

    From the best of some fixed points, f(Ax) is raised by moving to the maximiser of its tangent,
    which by convexity never lowers it. From the worst, it is lowered by projected gradient steps.
    """
    n, found = points.dimension, np.zeros(trials)
    starts = points.array(_STARTS)
    starts = np.pad(starts, [(0, 0), (0, n - starts.shape[1])])
    size = max(_BATCH // (m * max(n, _STARTS)), 1)
    for first in tracked(range(0, trials, size)):
        best = found[first : first + size]
        transposed = entries.draw(generator, len(best), n, m)
        images = starts @ transposed
        gaps = f(images) - centre * euclidean_lengths(starts)
        chosen = np.stack([gaps.argmax(axis=1), gaps.argmin(axis=1)], axis=1)
        x, images = starts[chosen], np.take_along_axis(images, chosen[..., None], axis=1)
        best[:] = np.abs(gaps).max(axis=1)
        for _ in range(STEPS):
            slope = gradient(images) @ transposed.swapaxes(1, 2)
            # A step of half the length of x at most keeps the descent from overshooting.
            slope[:, 1] = 2 * euclidean_lengths(slope[:, 1])[:, None] * x[:, 1] - slope[:, 1]
            x = points.maximiser(slope)
            images = x @ transposed
            gaps = np.abs(f(images) - centre * euclidean_lengths(x))
            np.maximum(best, gaps.max(axis=1), out=best)
    return found

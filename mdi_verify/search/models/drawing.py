"""Hypothesis, drawing and shrinking a model's free parameters."""

import math

import numpy as np
from hypothesis import strategies as st

from mdi_verify.search.models.optimisers import BROKEN, Descent
from mdi_verify.search.property_tests import Enough, falsify

# Hypothesis draws booleans only, since it mixes the literals of imported modules into other types.
# Shrinking makes them false, and so moves to the front of this list.
_NUMBERS = (0, 1, -1, math.inf, 2, 0.5, -math.inf, 3, 0.1, 10, -2, 0.25, 0.01, 100, 0.9, 1e-4)
_MOST_COORDINATES, _MOST_CALLS = 12, 60


def draw_and_shrink(descent: Descent, seed: int, examples: int) -> None:
    """What breaks the claim is left, shrunk, among the plain points of `descent`."""
    model, calls = descent.model, iter(range(examples + _MOST_CALLS))
    free = [place for place in range(model.dimension) if place not in model.scales]
    if not 0 < len(free) <= _MOST_COORDINATES or not descent.stops:
        return

    def breaks(bits: tuple[bool, ...]) -> bool:
        if next(calls, None) is None:
            raise Enough
        point = np.zeros((model.dimension, 1))
        point[free, 0] = np.take(_NUMBERS, np.reshape(bits, (-1, 4)) @ [8, 4, 2, 1])
        score = model.scores(point, charted=False)
        if score[0] < BROKEN and (score := model.trusted(point, False, score))[0] < BROKEN:
            descent.plain, descent.plain_scores = point, score
        return bool(score[0] < BROKEN)

    falsify(st.tuples(*[st.booleans()] * (4 * len(free))), breaks, seed, examples)

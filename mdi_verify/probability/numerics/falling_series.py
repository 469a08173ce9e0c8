"""The long, smooth series behind binomial and gamma tails, summed in floats with a proved error."""

import numpy as np

from mdi_verify.numbers import Enclosure, between
from mdi_verify.probability.numerics.balls import from_float

_MOST_TERMS = 100_000
_HUGE = 1e300


def falling_series(ratio: float, left: float, start: float) -> Enclosure | None:
    """1 + r₀ + r₀r₁ + …, where r_j = ratio·max(1 − j/left, 0)/(1 + j/start) and ratio ≤ 1.

    `left` or `start` may be ∞. `left` must be exact unless it is over twice the terms needed.
    The answer is None if too many terms are needed.
    """
    left, start = min(left, _HUGE), min(start, _HUGE)
    # After j steps the terms have fallen by ratio^j·exp(−j²·curvature/2), or nearly so.
    curvature = 1 / left + 1 / start
    length = int(min(left, 40 / max(1 - ratio, 1e-9), 10 / curvature**0.5) + 40)
    if length > _MOST_TERMS:
        return None
    steps = np.arange(length, dtype=np.float64)
    ratios = ratio * (np.maximum(left - steps, 0) / left) * (start / (start + steps))
    terms = np.cumprod(ratios)
    # Each step adds fewer than 16 roundings. The ratios fall, so the rest is below geometric.
    rounding, last = 16 * length * 2.0**-53, float(ratios[-1]) * (1 + 1e-14)
    if last >= 1:
        return None
    partial, rest = 1 + float(terms.sum()), 2 * float(terms[-1]) / (1 - last)
    low, high = partial * (1 - rounding), partial * (1 + rounding) + rest
    return between(from_float(low), from_float(high))

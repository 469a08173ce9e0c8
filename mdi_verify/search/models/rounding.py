"""From a point that floats like to the simplest points that are as good."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from mdi_verify.search.models.floats.functions import Values
from mdi_verify.search.models.model import Model

_DIGITS = (1, 2, 3, 4, 6, 9, 13)
_ROOTS = np.array([1.0, 2, 3, 4, 5, 7, 10, 20, 30, 100, 1000])
_SIDES = 5
_MOST_MOVED = 48  # coordinates that are simplified one by one


def _to_digits(values: Values, digits: int) -> Values:
    return np.array([float(f"{value:.{digits}g}") for value in values])


@functools.lru_cache(maxsize=20_000)
def _length(value: float) -> float:
    """About how much a reader must take in."""
    if not value or not math.isfinite(value):
        return 0.0 if value == value else 99.0
    plain = Fraction(value).limit_denominator(1000)
    digits = len(f"{abs(value):.14e}".split("e")[0].rstrip("0").replace(".", ""))
    length = 1 + 3.4 * digits + 1.5 * abs(math.log10(abs(value)))
    if abs(plain - value) < 1e-13 * abs(value):
        length = min(length, 1 + math.log2(abs(plain.numerator) * plain.denominator))
    return length + 0.4 * (value < 0)


def length(point: Values) -> float:
    return sum(map(_length, point.tolist()))


@functools.lru_cache(maxsize=2000)
def _neighbours(value: float) -> tuple[float, ...]:
    """Simpler numbers that may serve for `value`."""
    if not _length(value) or value != value:
        return ()
    size, unit = abs(value), 10.0 ** math.floor(math.log10(abs(value)))
    found = [
        1.0,
        2.0,
        0.5,
        unit,
        10 * unit,
        math.floor(size / unit) * unit,
        math.ceil(size / unit) * unit,
    ]
    found += [size // 1 + 1, size // 2, float(f"{math.sqrt(size):.1g}"), float(f"{size / 2:.1g}")]
    found += [float(Fraction(size).limit_denominator(most)) for most in (2, 3, 4, 5, 10)]
    found += [float(f"{size:.{digits}g}") for digits in (2, 3, 4, 6)]
    found += [1 - float(f"{1 - size:.1g}"), *([size - 1] if size == int(size) else [])]
    signed = {float(f"{math.copysign(other, value):.15g}") for other in found}
    signed |= {0.0, size, math.inf, -math.inf}
    return tuple(
        sorted((v for v in signed if _length(v) < _length(value)), key=lambda v: (_length(v), v))
    )


def moderated(model: Model, points: Values, bar: float, generator: np.random.Generator) -> Values:
    """The most ordinary charted point near `points` whose score stays under `bar`."""
    point, size = points[:, np.argmin((points**2).sum(0))], model.dimension
    count = int(np.clip(model.call_cost / model.row_cost, 12, 200))
    is_scale = np.isin(np.arange(size), model.scales)[:, None]
    for _ in range(10 if size else 0):
        moved = generator.random((size, count)) < generator.choice([1, 0.5, 1.5 / size], count)
        trials = point[:, None] * (1 - moved * generator.random(count) ** 2)
        trials += generator.standard_normal((size, count)) * generator.choice([0, 0.03, 0.3], count)
        trials[:, :8] = point[:, None] + is_scale * np.array([-4, -2, -1, -0.3, 0.3, 1, 2, 4])
        trials = trials[:, model.scores(trials) < bar]
        trials = trials[:, np.argsort((trials**2).sum(0))[:6]]
        if trials.size:
            trials = np.hstack([point[:, None], trials[:, model.trusted(trials) < bar]])
            point = trials[:, np.argmin((trials**2).sum(0))]
    return point


def roundings(
    model: Model, natural: Values, bar: float, generator: np.random.Generator, passes: int = 12
) -> Iterator[Values]:
    """Natural points with scores under `bar`: the simplest found, then ever longer ones."""
    if passes and model.needs_square_variance:
        for start in _with_square_odds(model, natural, bar):
            yield next(_roundings(model, start, bar, generator, passes, model.weights))
    yield from _roundings(model, natural, bar, generator, passes, [])


def _with_square_odds(model: Model, natural: Values, bar: float) -> Iterator[Values]:
    """Two atoms have a rational standard deviation at odds of 1 to k², and one has a rational
    root mean square with probability 1/k².
    """
    free = [place for place in model.weights if math.isfinite(natural[place])]
    for chances in 1 / (1 + _ROOTS**2), 1 / _ROOTS[1:] ** 2:
        trials = np.repeat(natural[:, None], len(chances), 1)
        trials[free] = chances
        for place in np.flatnonzero(model.scores(trials, charted=False) < bar)[:1]:
            yield model.natural(trials[:, [place]], charted=False)[:, 0]


def _roundings(
    model: Model, natural: Values, bar: float, generator: Any, passes: int, kept: list[int]
) -> Iterator[Values]:
    def serving(points: Values) -> Values:
        points[kept] = natural[kept, None]
        scores = model.scores(points, charted=False)
        good = np.flatnonzero(scores < bar)
        if len(good) and passes:
            scores[good] = model.trusted(points[:, good], False, scores[good])
        return scores < bar

    natural = natural.copy()
    natural[model.scales] = 0
    if not model.dimension:
        yield natural
        return
    # A threshold must stay on its side of an atom, so numbers are also rounded up and down.
    sides = generator.choice([-1, 1], (_SIDES if model.row_cost < 1e5 else 0, model.dimension))
    levels = np.array(
        [
            _to_digits(natural * (1 + side * 10.0**-digits * 3), digits)
            for digits in _DIGITS
            for side in (0, *(sides if 1 < digits < 9 else ()))
        ]
    ).T
    good = list(levels.T[serving(levels)])
    mirrored = np.array([-point for point in good[:1] if _negatives(-point) < _negatives(point)]).T
    if passes and mirrored.size:
        mirrored[model.weights] *= -1
        good = [*mirrored.T[serving(mirrored)], *good]
    point = good[0] if good else natural
    if passes and model.dimension <= _MOST_MOVED and model.row_cost < 300_000:
        options = [
            [v for v in _neighbours(value) if 0.4 < v / value < 2.5][:4] or [value]
            for value in natural.tolist()
        ]
        count = int(np.clip(2e6 / model.row_cost, 8, 300))
        mixes = np.array([generator.choice(own, count) for own in options])
        point = min([point, *mixes.T[serving(mixes)]], key=length)
        for _ in range(passes):
            if (simpler := _simpler(point, serving)) is None:
                break
            point = simpler
    yield point
    yield from (
        other for other in [*good[:2], *good[4::8], *good[2:][-1:]] if (other != point).any()
    )
    if not good:
        yield natural


def _negatives(point: Values) -> int:
    return int(((point < 0) & np.isfinite(point)).sum())


def _simpler(point: Values, serving: Values) -> Values | None:
    """Try every change of one number, or of all that are equal; then make many of them at once."""
    values = point.tolist()
    places = [np.arange(len(point)) == place for place in range(len(point))]
    places += [
        abs(point) == size
        for size in sorted(set(map(abs, values)))
        if (abs(point) == size).sum() > 1
    ]
    moves = [
        (place, np.where(np.sign(point) == np.sign(first), other, -other))
        for place in places
        for first in [values[int(place.argmax())]]
        for other in _neighbours(first)
    ]
    if not moves:
        return None
    trials = np.array([np.where(place, new, point) for place, new in moves]).T
    good = sorted(np.flatnonzero(serving(trials)), key=lambda k: length(trials[:, k]))
    good = [k for k in good if (trials[:, k] != point).any()]
    taken, chain = np.zeros(len(point), dtype=bool), [point]
    for place, new in (moves[k] for k in good):
        if not (taken & place).any():
            taken |= place
            chain.append(np.where(place, new, chain[-1]))
    if len(chain) == 1:
        return None
    combined = np.array(chain[1:]).T
    serves = np.flatnonzero(serving(combined))
    return combined[:, serves[-1]] if len(serves) else None

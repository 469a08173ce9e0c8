"""Free parameters, handed out in turn as numbers within their bounds.

A point is *charted* if any reals will do for its coordinates: that is what the optimisers move.
It is *natural* if they are the numbers themselves, with ±∞ for "at the bound": that is what is
rounded. Building from either kind of point gives the natural one as well.
"""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from mdi_verify.numbers.rationals import rounded
from mdi_verify.search.models.building.bounds import Span
from mdi_verify.search.models.floats.functions import Values, divide, floats, is_close
from mdi_verify.search.models.floats.scope import OUTCOME, World, padded


def simple(value: Any, digits: int = 14) -> Any:
    """The fraction that a float stands for."""
    if not isinstance(value, float):
        return Fraction(value)
    if not math.isfinite(value):
        return value
    plain = Fraction(value).limit_denominator(10_000)
    return plain if abs(plain - value) <= 1e-13 * abs(value) else rounded(Fraction(value), digits)


def _inward(end: Any, side: int) -> Any:
    if not isinstance(end, float) or not math.isfinite(end):
        return end
    return rounded(Fraction(end + side * 2e-6 * abs(end)), 7)


fractions = np.frompyfunc(simple, 1, 1)
shortened = np.frompyfunc(lambda value: simple(value, 4), 1, 1)
_inwards = np.frompyfunc(_inward, 2, 1)


class Draws:
    """`points` has a row for each coordinate and a column for each model."""

    def __init__(self, world: World, points: Values, charted: bool, keeps: bool = False) -> None:
        self.world, self.points, self.charted = world, points, charted
        self.used = 0
        self.scales: list[int] = []  # the coordinates that only scale others, in a charted point
        self.of_weights: list[int] = []
        self.natural: Values = np.zeros(points.shape) if keeps else None
        self._last: tuple[slice, Span, tuple[int, ...]] | None = None

    def _taken(self, count: int) -> tuple[slice, Values]:
        rows = slice(self.used, self.used + count)
        self.used += count
        block = self.points[rows]
        if len(block) < count:  # the first build only counts the coordinates
            block = np.full((count, self.points.shape[1]), 0.5)
        return rows, block

    def _block(self, atoms: int, shape: tuple[int, ...]) -> tuple[slice, Values]:
        rows, block = self._taken(atoms * math.prod(shape))
        block = block.reshape(atoms, -1, block.shape[1]).swapaxes(1, 2)
        block = block.reshape((atoms,) + (1,) * (self.world.lead - 2) + (-1, *shape))
        self.world.work += 25_000 + 14 * block.size
        return rows, fractions(block) if self.world.exact else block

    def numbers(self, span: Span, shape: tuple[int, ...] = (), atoms: int = 1) -> Values:
        self.scales.append(self.used)
        scale = self._taken(1)[1].reshape((1,) * (self.world.lead - 1) + (-1,) + (1,) * len(shape))
        rows, block = self._block(atoms, shape)
        span = self._fitted(span, block)
        if span.is_point:
            values = np.broadcast_to(span.low, block.shape)
        else:
            values = _charted(block, np.exp(scale), span) if self.charted else _natural(block, span)
        self._last = rows, span, block.shape
        self.keep(values)
        return values

    def _fitted(self, span: Span, block: Values) -> Span:
        """With ends of the block's shape at most, and rational ones if the build is exact."""
        ends = []
        for end, choose, side in (span.low, np.maximum, 1), (span.high, np.minimum, -1):
            if end is not None:
                batch = self.world.lead - 1
                wider = [
                    k for k, size in enumerate(end.shape) if size > block.shape[k] and k != batch
                ]
                end = choose.reduce(end, tuple(wider), keepdims=True) if wider else end
                if self.world.exact:
                    end = fractions(end) if span.is_point else _inwards(end, side)
            ends.append(end)
        return replace(span, low=ends[0], high=ends[1])

    def keep(self, values: Values) -> None:
        """Record `values` for the last numbers drawn. Drawing them must give them again."""
        if self.natural is None or self._last is None:
            return
        rows, span, shape = self._last
        if np.broadcast_shapes(values.shape, shape) != shape:
            return
        for end, mark in (span.low, -math.inf), (span.high, math.inf):
            values = values if end is None else np.where(values == end, mark, values)
        self._store(rows, np.broadcast_to(values, shape))

    def _store(self, rows: slice, values: Values) -> None:
        batch = self.points.shape[1]
        self.natural[rows] = (
            values.reshape(len(values), batch, -1).swapaxes(1, 2).reshape(-1, batch)
        )

    def integer(self, span: Span, reach: float) -> Values:
        """`reach` is how far from its bound a charted one goes."""
        rows, block = self._block(1, ())
        block, nudge = floats(block), 1e-9
        low, high = (
            far if end is None else floats(end)
            for end, far in ((span.low, -np.inf), (span.high, np.inf))
        )
        low = np.ceil(low + (nudge if span.open_low else -nudge))
        high = np.floor(high - (nudge if span.open_high else -nudge))
        if self.charted:
            share = 1 / (1 + np.exp(-1.5 * block))
            offset = np.floor(np.exp(share * np.log(reach + 1)) - 0.7)
            even = np.floor(low + (high - low + 1) * share)
            free = np.sign(block) * np.floor((reach + 1) ** abs(2 * share - 1) - 0.7)
            block = np.where(
                np.isfinite(low), low + offset, np.where(np.isfinite(high), high - offset, free)
            )
            block = np.where(high - low <= reach, even, block)
        values = np.clip(np.rint(block), low, high)
        values = np.clip(np.where(np.isfinite(values), values, 1), low, high)
        if self.natural is not None:
            self._store(rows, values)
        return fractions(values.astype(object)) if self.world.exact else values

    def weights(self, atoms: int, shape: tuple[int, ...] = (), rarity: Values = None) -> Values:
        """Positive, with sum 1. In a natural point, ∞ takes what the others leave.

        In a charted one, the first weight is divided by `rarity`.
        """
        rows, block = self._block(atoms, shape)
        self.of_weights += range(rows.start, rows.stop)
        if self.charted:
            weights = np.exp(1.5 * (block - block.max(OUTCOME, keepdims=True)))
            if rarity is not None:
                weights[:1] /= padded(rarity, weights.ndim)
        else:
            is_rest = abs(block) == math.inf
            weights = np.where(is_rest, 0, np.where(block == 0, 1, abs(block)))
            rest = 1 - weights.sum(OUTCOME, keepdims=True)
            weights = np.where(is_rest, np.where(rest > 0, rest, 1), weights)
        weights = divide(weights, weights.sum(OUTCOME, keepdims=True))
        if self.natural is not None:
            places = np.arange(atoms).reshape((-1,) + (1,) * (weights.ndim - 1))
            self._store(rows, np.where(places == weights.argmax(OUTCOME), math.inf, weights))
        return weights


def _ends(span: Span) -> list[tuple[Values, Values]]:
    """Each end, and where it is finite."""
    return [
        (0, np.False_) if end is None else (end, abs(end) != math.inf)
        for end in (span.low, span.high)
    ]


def _charted(u: Values, scale: Values, span: Span) -> Values:
    (low, has_low), (high, has_high) = _ends(span)

    def distance(end: Values, is_open: bool) -> Values:
        size = np.exp(u) if is_open else np.maximum(np.sinh(u + (0 if span.is_derived else 0.9)), 0)
        return size * scale * (np.where(end == 0, 1, abs(end)) if span.is_derived else 1)

    def between() -> Values:
        share = 1 / (1 + np.exp(-1.5 * u))
        if not span.open_low or not span.open_high:
            below, above = 0.2 * (not span.open_low), 0.2 * (not span.open_high)
            share = np.clip(share * (1 + below + above) - below, 0, 1)
        if not span.is_derived or span.open_low:
            share = share * scale / (share * scale + (1 - share))
        return np.where(share == 1, high, low + (high - low) * share)

    choices = [
        (has_low & has_high, between),
        (has_low & ~has_high, lambda: low + distance(low, span.open_low)),
        (~has_low & has_high, lambda: high - distance(high, span.open_high)),
        (~has_low & ~has_high, lambda: np.sinh(u) * scale),
    ]
    values: Values = 0
    for applies, choice in choices:
        if applies.all():
            return choice()
        if applies.any():
            values = np.where(applies, choice(), values)
    return values


def _natural(block: Values, span: Span) -> Values:
    (low, has_low), (high, has_high) = _ends(span)
    is_mark = abs(block) == math.inf
    values = np.where(is_mark, 1, block)
    size = np.where(values == 0, 1, abs(values))
    too_low = has_low & ((block <= low) | (block == -math.inf) | (is_mark & ~has_high))
    too_high = has_high & ((block >= high) | (block == math.inf) | (is_mark & ~has_low))
    # Past an open end, the number is read as a distance from it.
    step = np.where(has_low & has_high, (high - low) * divide(size, 1 + size), size)
    if span.open_low:
        too_low = too_low | (has_low & is_close(values, low))
    values = np.where(too_low, low + step if span.open_low else low, values)
    return np.where(too_high & ~too_low, high - step if span.open_high else high, values)

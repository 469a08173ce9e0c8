"""The least and greatest stretch over all pairs of a cloud, for one matrix after another."""

import functools
import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from mdi_verify.geometry.arrays import Floats, dense, lp_norms, unit_vectors

_BLOCK = 1 << 17  # distances held at once
_MOST_KEPT = 3 * 10**7
# Under this share of their squared lengths, two points are subtracted before they are mapped.
_CLOSE = 1e-6
_LARGEST_PLAIN_POWER = 8

Block = tuple[int, Floats, Any]
"""The first of some rows, 1/distance² from each to the earlier ones or NaN, and the close pairs."""


class Pairs:
    """The pairs of rows of a dense or a sparse matrix."""

    ERROR = 1e-9
    """Times the number of rows and columns of a map, it bounds the relative error of a stretch."""

    def __init__(self, rows: Any, p: float) -> None:
        self.rows, self.p = rows, p
        if isinstance(rows, np.ndarray):
            middle = np.abs(rows - np.median(rows, axis=0)).max(axis=1).argmin()
            rows = rows - rows[middle]
        self.centred = rows / (abs(rows).max() or 1.0)

    def _blocks(self) -> Iterator[Block]:
        points, count = self.centred, self.centred.shape[0]
        squares, height = (points * points).sum(axis=1), max(_BLOCK // count, 1)
        for first in range(0, count, height):
            stop = min(first + height, count)
            sizes = squares[first:stop, None] + squares[:stop]
            before = sizes - 2 * dense(points[first:stop] @ points[:stop].T)
            earlier = np.arange(stop) < np.arange(first, stop)[:, None]
            plain = (before > _CLOSE * sizes + 1e-60) & (self.p <= _LARGEST_PLAIN_POWER)
            yield first, 1 / np.where(earlier & plain, before, np.nan), np.nonzero(earlier & ~plain)

    @functools.cached_property
    def _kept(self) -> list[Block] | None:
        fits = math.comb(self.rows.shape[0], 2) <= _MOST_KEPT
        return list(self._blocks()) if fits and self.p <= _LARGEST_PLAIN_POWER else None

    def extremes(self, matrix: Floats) -> tuple[float, float]:
        """Of ‖Φx − Φy‖_p/‖x − y‖₂. They are NaN if no two points differ."""
        ends = np.fromiter(self._candidates(matrix, self._kept or self._blocks()), float)
        return float(np.fmin.reduce(ends)), float(np.fmax.reduce(ends))

    def _candidates(self, matrix: Floats, blocks: Iterable[Block]) -> Iterator[float]:
        images = np.asarray(self.centred @ matrix.T)
        if self.p == 2:
            # One product gives ‖x‖² + ‖y‖² − 2⟨x, y⟩.
            squares, ones = np.square(images).sum(axis=1), np.ones(len(images))
            left, right = np.c_[images, squares, ones], np.c_[-2 * images, ones, squares]
        for first, inverse, (later, earlier) in blocks:
            stop = inverse.shape[1]
            if self.p == 2:
                ratios = left[first:stop] @ right[:stop].T
            else:
                ratios = _distances(images[first:stop], images[:stop], self.p) ** 2
            ratios *= inverse
            for end in np.fmin, np.fmax:
                yield np.sqrt(np.abs(end.reduce(ratios, axis=None)))
            for start in range(0, len(later), step := max(_BLOCK // max(matrix.shape), 1)):
                part = slice(start, start + step)
                gaps = dense(self.rows[first + later[part]] - self.rows[earlier[part]])
                if len(units := unit_vectors(gaps[gaps.any(axis=1)])):
                    stretches = lp_norms(units @ matrix.T, self.p)
                    yield from (stretches.min(), stretches.max())


def _distances(first: Floats, second: Floats, p: float) -> Floats:
    from scipy.spatial.distance import cdist  # slow to import

    return cdist(first, second, "cityblock") if p == 1 else cdist(first, second, "minkowski", p=p)

"""Samples of ‖Ax‖_p for many x, m and p at once, each with a bound on its rounding error.

One draw of A serves every x, every p and, through its leading rows, every m. Trials are
independent, but the cells of one trial are not: combine bounds on several cells by adding their
error levels, and never pool cells as if they were further trials.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mdi_verify.geometry.arrays import Floats, euclidean_lengths, lp_norms, unit_vectors
from mdi_verify.geometry.matrices.entries import Entries
from mdi_verify.probability.progress import tracked

_TILE = 3 << 16  # numbers in a block of A or of Ax: few enough to stay in cache, and few calls
_TILE_POINTS = 128
_MOST_TILE_ROWS = 1024
_SHORT_ROWS = 32  # below this, a BLAS call per dot product costs more than it saves
_CACHE_LINE = 64
_BATCH = 1 << 17  # norms held at once
_LARGEST_PLAIN_POWER = 8  # beyond it |Ax|^p may overflow, so sums are kept as logarithms
# Single precision is used while its worst-case error is under this share of a norm's spread.
_ROUNDING_SHARE = 0.01
_SLACK = 24  # roundings outside the dot products: of the entries, the points, powers and roots


@dataclass(frozen=True)
class Norms:
    """Some trials: `values[i, j, k, t]` is ‖A x_k‖_{p_j} with m_i rows in trial t.

    It is off by at most `error[i, j]`·‖x_k‖₂.
    """

    values: Floats
    error: Floats


def sample_norms(
    entries: Entries,
    points: Floats,
    ms: Sequence[int],
    ps: Sequence[float],
    trials: int,
    generator: np.random.Generator,
) -> Iterator[Norms]:
    """Norms of the rows of `points`, in batches of bounded size. `ms` must increase."""
    lengths, units = euclidean_lengths(points), unit_vectors(points)
    spread = float(np.abs(units).sum(axis=1).max())
    # A dot product of n terms is off by at most n·u·Σ|A_ik·x_k| ≤ n·u·max|A|·‖x‖₁.
    growth = (units.shape[1] + _SLACK) * spread
    single = (
        max(ps) <= _LARGEST_PLAIN_POWER
        and (growth * entries.single_precision_size + _MOST_TILE_ROWS) * ms[-1] ** 0.5
        <= _ROUNDING_SHARE * 2**24
    )
    kernel = _Kernel(entries, units.astype(np.float32 if single else np.float64), ps, generator)
    number = np.finfo(kernel.points.dtype)
    roundoff, exponents = float(number.eps) / 2, 1 / np.array(ps, float)
    underflow = float(number.tiny) ** np.maximum(exponents, 1 / _LARGEST_PLAIN_POWER)
    size = max(_BATCH // (len(units) * len(ms) * len(ps)), 1)
    for start in tracked(range(0, trials, size)):
        values = kernel.norms(ms, min(size, trials - start))
        per_entry = roundoff * growth * kernel.largest + underflow
        additions = _MOST_TILE_ROWS + _SLACK + (0 if single else ms[-1])
        error = np.array(ms, float)[:, None] ** exponents * per_entry
        error += roundoff * additions * values.max(axis=(2, 3))
        values *= lengths[:, None]
        yield Norms(values, error)


class _Kernel:
    """Draws A a tile at a time and adds up the powers of Ax, reusing three buffers."""

    def __init__(
        self, entries: Entries, points: Floats, ps: Sequence[float], generator: np.random.Generator
    ) -> None:
        self.entries, self.points, self.ps, self.generator = entries, points, ps, generator
        self.largest = 0.0  # of the entries drawn so far
        count, n = points.shape
        height = min(count, _TILE_POINTS)
        self.columns = max(_TILE // max(height, n), 1)
        self.matrix = _aligned(n * self.columns, points.dtype)
        self.products = _aligned(2 * height * self.columns, points.dtype)
        self.ones = np.ones(_MOST_TILE_ROWS, points.dtype)
        # The powers that use the squares come first, before their buffer is reused.
        self.order = sorted(range(len(ps)), key=lambda i: (ps[i] not in (3, 4), ps[i] != 2))

    def norms(self, ms: Sequence[int], trials: int) -> Floats:
        sums = np.zeros((len(self.ps), len(self.points), trials))
        sums[np.array(self.ps) > _LARGEST_PLAIN_POWER] = -np.inf
        norms, done = np.empty((len(ms), *sums.shape)), 0
        for index, m in enumerate(ms):
            while done < m:
                rows = min(m - done, self.columns, _MOST_TILE_ROWS)
                step = self.columns // rows
                for first in range(0, trials, step):
                    self._add_rows(rows, sums[:, :, first : first + step])
                done += rows
            for p, total, out in zip(self.ps, sums, norms[index], strict=True):
                out[...] = _root(total, p, self.points.dtype)
        return norms

    def _add_rows(self, rows: int, sums: Floats) -> None:
        trials, n = sums.shape[2], self.points.shape[1]
        block = self.matrix[: n * rows * trials]
        self.largest = max(self.largest, self.entries.fill(self.generator, block))
        for first in range(0, len(self.points), _TILE_POINTS):
            points = self.points[first : first + _TILE_POINTS]
            buffers = self.products[: 2 * len(points) * rows * trials]
            images = buffers.reshape(2, len(points), -1)[0]
            np.abs(np.matmul(points, block.reshape(n, -1), out=images), out=images)
            # The entries are i.i.d., so columns may be dealt to trials in whichever order is fast.
            if rows < _SHORT_ROWS:
                size, spare = buffers.reshape(2, -1, rows, trials).swapaxes(2, 3)
            else:
                size, spare = buffers.reshape(2, -1, trials, rows)
            self._add_powers(size, spare, sums[:, first : first + _TILE_POINTS])

    def _add_powers(self, size: Floats, spare: Floats, sums: Floats) -> None:
        dot = _strided_dot if size.shape[-1] < _SHORT_ROWS else np.vecdot
        squared = False
        for index in self.order:
            p, total = self.ps[index], sums[index]
            if p in (3, 4) and not squared:
                np.square(size, out=spare)
            if p == 1:
                total += self._sum(size)
            elif p == 1.5:
                total += dot(size, np.sqrt(size, out=spare))
            elif p == 2:
                total += self._sum(spare) if squared else dot(size, size)
            elif p in (3, 4):
                total += dot(spare, size if p == 3 else spare)
            elif p <= _LARGEST_PLAIN_POWER:
                total += self._sum(np.power(size, p, out=spare))
            else:
                with np.errstate(divide="ignore"):
                    np.logaddexp(total, p * np.log(lp_norms(size, p)), out=total)
            squared = p in (3, 4) or (squared and p == 2)

    def _sum(self, block: Floats) -> Floats:
        rows = block.shape[-1]
        if rows < _SHORT_ROWS:
            return np.einsum("kti->kt", block)
        return (block.reshape(-1, rows) @ self.ones[:rows]).reshape(block.shape[:2])


def _aligned(size: int, dtype: np.dtype[Any]) -> Floats:
    """An array that starts on a cache line, so that no vector load straddles two."""
    spare = np.empty(size + _CACHE_LINE, dtype)
    start = -spare.ctypes.data % _CACHE_LINE // dtype.itemsize
    return spare[start : start + size]


def _strided_dot(first: Floats, second: Floats) -> Floats:
    return np.einsum("kti,kti->kt", first, second)


def _root(total: Floats, p: float, dtype: np.dtype[Any]) -> Floats:
    if p > _LARGEST_PLAIN_POWER:
        return np.exp(total / p)
    if p in (1, 2, 4):
        return total if p == 1 else np.sqrt(total if p == 2 else np.sqrt(total))
    if dtype != np.float32:
        return total ** (1 / p)
    with np.errstate(divide="ignore"):  # these two are vectorised, and a power is not
        return np.exp(np.log(total.astype(dtype)) / p)

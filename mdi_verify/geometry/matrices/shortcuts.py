"""Samplers whose cost does not grow with m, for the ensembles that allow it."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from mdi_verify.errors import OutOfReach
from mdi_verify.geometry.arrays import Floats, euclidean_lengths, unit_vectors
from mdi_verify.geometry.matrices.engine import Norms, sample_norms
from mdi_verify.geometry.matrices.entries import entries_of, is_gaussian
from mdi_verify.probability import FiniteLaw, Law
from mdi_verify.probability.progress import tracked

MOST_ROWS = 2**40
"""Beyond this, double precision would blur the spread of a norm."""
_MOST_OUTCOMES = 32
_BATCH = 1 << 17
_ROUNDING = 1e-14
_COST_OF_A_COUNT = 12  # in entries drawn


def work(law: Law, n: int, count: int, m: int, p: float) -> float:
    """The cost of one trial of `norm_batches` on `count` points of ℝ^n, in entries drawn."""
    if m > MOST_ROWS:
        return math.inf
    if outcomes := _outcomes(law, n, m, p):
        return outcomes * _COST_OF_A_COUNT + count
    rows = min(m, n) if p == 2 and is_gaussian(law) else m
    return rows * (n * (1 if entries_of(law).single_precision_size < math.inf else 3) + count)


def norm_batches(
    law: Law,
    points: Floats,
    ms: Sequence[int],
    ps: Sequence[float],
    trials: int,
    generator: np.random.Generator,
) -> Iterator[Norms]:
    """As `sample_norms`, by a shortcut if there is one m and one p, and they have one."""
    (m, p), (count, n) = (ms[-1], ps[0]), points.shape
    if m > MOST_ROWS:
        raise OutOfReach(f"m = {m} is too large to simulate")
    counted = isinstance(law, FiniteLaw) and _outcomes(law, n, m, p)
    if len(ms) * len(ps) > 1 or not (counted or (p == 2 and m > n and is_gaussian(law))):
        yield from sample_norms(entries_of(law), points, ms, ps, trials, generator)
        return
    lengths, units = euclidean_lengths(points), unit_vectors(points)
    size = max(_BATCH // (n * max(count, n)), 1)
    for start in tracked(range(0, trials, size)):
        batch = min(size, trials - start)
        if isinstance(law, FiniteLaw):
            values, scale = _from_counts(law, units, m, p, batch, generator)
        else:
            triangles = wishart_root(m, n, batch, generator)
            values = np.linalg.norm(triangles @ units.T, axis=1).T
            scale = math.sqrt(n) * float(np.abs(triangles).max())
        error = np.full((1, 1), _ROUNDING * n * scale)
        yield Norms((values * lengths[:, None])[None, None], error)


def _outcomes(law: Law, n: int, m: int, p: float) -> int:
    """How many values a row can take, or 0 if drawing the rows is the better way."""
    if not isinstance(law, FiniteLaw) or n > 5 or p > 8:
        return 0
    outcomes = len(law.values) ** n
    return outcomes if outcomes <= _MOST_OUTCOMES and m > 4 * outcomes else 0


def _from_counts(
    law: FiniteLaw, units: Floats, m: int, p: float, trials: int, generator: np.random.Generator
) -> tuple[Floats, float]:
    """‖Ax‖_p depends only on how often each possible row occurs, which is multinomial."""
    values, weights = (np.array([float(x) for x in xs]) for xs in (law.values, law.weights))
    n = units.shape[1]
    choices = np.indices((len(values),) * n).reshape(n, -1).T
    chances = weights[choices].prod(axis=1)
    order = np.argsort(chances)  # rare rows first, so that their chances are not rounded away
    counts = generator.multinomial(m, chances[order] / chances.sum(), trials)
    seen = counts.any(axis=0)
    rows, counts = values[choices[order[seen]]], counts[:, seen].astype(np.float64)
    unit = float(np.abs(rows).max()) or 1.0
    norms = (np.abs(units @ (rows / unit).T) ** p @ counts.T) ** (1 / p)
    largest = (counts @ np.abs(rows / unit).sum(axis=1) ** p).max() ** (1 / p)
    return unit * norms, unit * float(largest)


def wishart_root(m: int, n: int, trials: int, generator: np.random.Generator) -> Floats:
    """Triangles R with RᵀR distributed as AᵀA for Gaussian m×n A, where m ≥ n (Bartlett)."""
    triangles = np.triu(generator.standard_normal((trials, n, n)), 1)
    squares = generator.chisquare(float(m) - np.arange(n), (trials, n))
    triangles[:, range(n), range(n)] = np.sqrt(squares)
    return triangles


def extreme_singular_values(
    law: Law, basis: Floats | None, rank: int, m: int, trials: int, generator: np.random.Generator
) -> tuple[Floats, float]:
    """The least and largest ‖Ax‖₂ on a unit sphere, as two rows, and a bound on their error.

    The sphere is that of the span of the orthonormal rows of `basis`, or of all ℝ^rank.
    """
    short, long = sorted((m, rank))
    if long > MOST_ROWS:
        raise OutOfReach(f"a matrix with {long} rows or columns is too large to simulate")
    n = rank if basis is None else basis.shape[1]
    gaussian, entries = is_gaussian(law), entries_of(law)
    size = max(_BATCH // (short**2 if gaussian else m * n), 1)
    extremes, error = np.empty((2, trials)), 0.0
    for start in tracked(range(0, trials, size)):
        batch = min(size, trials - start)
        if gaussian:  # A and its transpose have the same singular values
            factor = wishart_root(long, short, batch, generator)
        else:
            factor, height = np.empty((batch, 0, rank)), max(_BATCH // n, rank)
            for top in range(0, m, height):
                rows = entries.draw(generator, batch, min(height, m - top), n)
                rows = np.concatenate([factor, rows if basis is None else rows @ basis.T], axis=1)
                factor = rows if top + height >= m else np.asarray(np.linalg.qr(rows, mode="r"))
        values = np.linalg.svd(factor, compute_uv=False)
        extremes[:, start : start + batch] = values[:, -1] * (m >= rank), values[:, 0]
        error = max(error, _ROUNDING * (short if gaussian else m + n) * float(values.max()))
    return extremes, error

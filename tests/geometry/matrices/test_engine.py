import json
import math
import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from mdi_verify.geometry import UnitSphere, deviation
from mdi_verify.geometry.arrays import seeded
from mdi_verify.geometry.matrices.engine import sample_norms
from mdi_verify.geometry.matrices.entries import Entries, entries_of
from mdi_verify.geometry.matrices.shortcuts import norm_batches
from mdi_verify.probability import gaussian, rademacher, skewed, sparse, uniform


class Recorded(Entries):
    """Keeps what another sampler drew, so that plain NumPy can redo the work."""

    def __init__(self, law):
        self.inner, self.blocks = entries_of(law), []
        self.single_precision_size = self.inner.single_precision_size

    def fill(self, generator, out):
        largest = self.inner.fill(generator, out)
        assert np.abs(out).max() <= largest * (1 + 1e-6)
        self.blocks.append(out.copy())
        return largest


def gathered(batches):
    return np.concatenate([batch.values for batch in batches], axis=-1)


@pytest.mark.parametrize(
    ("law", "ps", "precision"),
    [
        (gaussian(), [1, 1.5, 2, 3, 4], np.float32),
        (rademacher(), [4, 2.5, 2, 1], np.float32),
        (uniform(), [1, 1.5, 3, 7.5], np.float64),
        (gaussian(), [2, 40], np.float64),
    ],
)
def test_norms_agree_with_plain_float64_within_the_stated_error(law, ps, precision):
    points = seeded(1).standard_normal((150, 20)) * np.logspace(-3, 3, 150)[:, None]
    entries, ms = Recorded(law), [3, 16, 64, 2500]
    [found] = sample_norms(entries, points, ms, ps, 1, seeded(2))
    assert entries.blocks[0].dtype == precision
    matrix = np.hstack([block.reshape(20, -1) for block in entries.blocks]).T.astype(float)
    for i, m in enumerate(ms):
        for j, p in enumerate(ps):
            plain = np.linalg.norm(matrix[:m] @ points.T, ord=p, axis=0)
            error = np.abs(found.values[i, j, :, 0] - plain) / np.linalg.norm(points, axis=1)
            assert error.max() <= found.error[i, j] <= 0.02 * m ** (1 / p - 1 / 2)


def test_extreme_scales_and_powers_do_not_overflow():
    points = np.array([[1e200], [1e-200], [0]])
    values = gathered(sample_norms(entries_of(rademacher()), points, [16], [2, 500], 3, seeded(0)))
    expected = np.outer([4, 16 ** (1 / 500)], points)[..., None]
    assert np.allclose(values[0], expected, rtol=1e-12, atol=0)


def test_a_tall_matrix_is_summed_in_double_precision():
    entries = Recorded(gaussian())
    next(sample_norms(entries, np.ones((1, 64)), [20_000], [2], 1, seeded(0)))
    assert entries.blocks[0].dtype == np.float64


def test_cells_have_the_right_law_and_trials_are_independent():
    ms = [2, 16, 64]
    norms = gathered(sample_norms(entries_of(gaussian()), np.eye(3), ms, [2], 4000, seeded(0)))
    for m, cell in zip(ms, norms[:, 0], strict=True):
        assert stats.kstest(cell.ravel(), stats.chi(m).cdf).pvalue > 1e-3
        assert abs(np.corrcoef(cell[0, 1:], cell[0, :-1])[0, 1]) < 0.06
    # Cells share their leading rows, so χ²_16 and χ²_64 have correlation √(16/64).
    assert np.corrcoef(norms[1, 0, 0] ** 2, norms[2, 0, 0] ** 2)[0, 1] == pytest.approx(
        0.5, abs=0.05
    )


@pytest.mark.parametrize("bits", [np.random.SFC64, np.random.MT19937])
def test_single_precision_gaussians_are_gaussian_out_to_the_tail(bits):
    draws = np.empty(2_000_001, np.float32)
    entries_of(gaussian()).fill(np.random.Generator(bits(0)), draws)
    edges = [-np.inf, -4.4, -3, -2, -1, -0.01, 0, 0.01, 1, 2, 3, 4.4, np.inf]
    expected = np.diff(stats.norm.cdf(edges)) * len(draws)
    assert stats.chisquare(np.histogram(draws, edges)[0], expected).pvalue > 1e-3
    assert abs(np.corrcoef(draws[:1_000_000] ** 2, draws[1_000_001:] ** 2)[0, 1]) < 0.004


def test_signs_are_fair_in_every_position():
    signs = entries_of(rademacher()).draw(seeded(0), 20_001, 13)
    assert set(np.unique(signs)) == {-1, 1}
    assert np.abs(signs.mean(axis=0)).max() < 4 / math.sqrt(len(signs))
    assert np.abs(signs.T @ signs / len(signs) - np.eye(13)).max() < 0.035


@pytest.mark.parametrize(("law", "p"), [(gaussian(), 2), (sparse(0.3), 1.5), (skewed(0.2), 3)])
def test_shortcuts_have_the_joint_law_of_the_full_matrix(law, p):
    points = np.array([[1, 0.0], [0.6, 0.7]])
    short = gathered(norm_batches(law, points, [60], [p], 3000, seeded(0)))[0, 0]
    full = np.linalg.norm(law.sample(seeded(1), (3000, 60, 2)) @ points.T, ord=p, axis=1).T
    for statistic in lambda x: x[1], lambda x: x[0] - x[1]:
        assert stats.ks_2samp(statistic(short), statistic(full)).pvalue > 1e-3


def peak_bytes(run):
    tracemalloc.start()
    try:
        run()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_memory_grows_with_neither_rows_nor_trials():
    points = seeded(0).standard_normal((128, 64))
    assert peak_bytes(lambda: deviation(points, 100_000, 1, trials=1)) < 20e6
    tall = {"m": 100_000, "ensemble": rademacher(), "trials": 1}
    assert peak_bytes(lambda: deviation(UnitSphere(16), **tall)) < 20e6
    few, many = (peak_bytes(lambda t=t: deviation(points, 4, 1, trials=t)) for t in (3000, 30_000))
    assert many < few + 1e6


def test_the_benchmark_prints_its_figures_as_json():
    script = Path(__file__).parents[3] / "benchmarks" / "deviation.py"
    printed = subprocess.check_output([sys.executable, script, "--json", "--rounds", "1"])
    figures = json.loads(printed)
    assert set(figures) == {"gaussian", "rademacher"}
    assert all(each["speedup"] > 0 and each["over_floor"] > 0 for each in figures.values())

import math

import numpy as np
import pytest
from scipy import optimize, stats

from mdi_verify.geometry import Cloud, LpBall, LpEmbedding, OrthonormalCloud, UnitSphere
from mdi_verify.geometry.deviations.floors import mean_floor, psi_floor
from mdi_verify.geometry.deviations.laws import deviation_law
from mdi_verify.geometry.deviations.samples import Process
from mdi_verify.geometry.embeddings.failures import Ratios
from mdi_verify.geometry.sets.clouds import OnePoint
from mdi_verify.geometry.vectors import Vector
from mdi_verify.numbers import enclose
from mdi_verify.probability import Sampling, gaussian, rademacher, sparse, using
from mdi_verify.probability.sampling import NoSampling
from mdi_verify.vocabulary.sets import MOST_WORK

TWO = enclose(2)


def searched(law, points, m, p):
    return deviation_law(Process(law, m, enclose(p), most_work=MOST_WORK), points)


@pytest.mark.parametrize("law", [gaussian(), rademacher()])
def test_a_claim_sees_the_supremum_on_a_large_sphere(law):
    matrices = law.sample(np.random.default_rng(0), (20, 100, 100))
    values = np.linalg.svd(matrices, compute_uv=False)
    expected = np.abs(values - 10).max(axis=1).mean()
    with using(Sampling(0, 1000)):
        found = searched(law, UnitSphere(100), 100, 2).moment(1)
    assert float(found) == pytest.approx(expected, rel=0.03)


def test_a_claim_searches_a_cube_by_power_iteration():
    # For one row the supremum of |⟨g, x⟩| is ‖g‖₁, at a corner, where ‖x‖ = ‖g‖_L4·√n.
    n = 400
    with using(Sampling(0, 1000)):
        found = searched(gaussian(), LpBall(n, math.inf), 1, 4).moment(1)
    assert float(found) == pytest.approx(n * math.sqrt(2 / math.pi) - 3**0.25 * 20, rel=0.03)


@pytest.mark.parametrize(("p", "length"), [(1, 10**20), (2, 1), (4, 1)])
def test_gaussian_tails_bound_the_norm_at_any_size(p, length):
    with using(NoSampling()):
        found = searched(gaussian(), Cloud([[3, 4]]), 10**40, p).psi(2)
    assert not found.statistical
    assert float(found.lower) == pytest.approx(5 * math.sqrt(2) * length)


@pytest.mark.parametrize(("m", "theta", "p"), [(100, 0.01, 2), (30, 0.1, 1), (5, 0.5, 4)])
def test_the_floor_of_a_sparse_column_is_near_its_norm_and_below(m, theta, p):
    counts = np.arange(m + 1)
    gaps = (counts ** (1 / p) - (m * theta) ** (1 / p)) / math.sqrt(theta)
    chances = stats.binom.logpmf(counts, m, theta)
    exact = optimize.brentq(
        lambda t: np.logaddexp.reduce(chances + (gaps / t) ** 2) - math.log(2), 0.01, 1000
    )
    floor = psi_floor(Process(sparse(str(theta)), m, enclose(p)), OrthonormalCloud(1), TWO)
    assert 0.6 * exact < float(floor) <= exact


def failure(kind, m, low, high):
    with using(NoSampling()):
        ratios = Ratios(kind, OrthonormalCloud(2), 2, m, MOST_WORK)
        return float(ratios.failure(enclose(low), enclose(high)).lower)


def test_equal_columns_bound_the_chance_of_failure():
    assert failure(LpEmbedding(1, rademacher()), 100, "1/2", 2) * 2.0**100 == pytest.approx(1)


@pytest.mark.parametrize(("p", "low", "high"), [(4, 0, "6/5"), (1, "9/10", 9)])
def test_limits_that_miss_the_mean_nearly_always_fail(p, low, high):
    sizes = np.abs(np.random.default_rng(0).standard_normal((2000, 200)))
    ratios = (sizes**p).mean(axis=1) ** (1 / p)
    share = np.mean((ratios < float(enclose(low))) | (ratios > float(enclose(high))))
    assert 0.5 < failure(LpEmbedding(p), 200, low, high) < share


@pytest.mark.parametrize("p", [1, 4])
def test_the_floor_of_a_long_sum_is_near_its_norm_and_below(p):
    n = 10**5
    sizes, chances = np.abs(2.0 * np.arange(n + 1) - n), stats.binom.logpmf(range(n + 1), n, 0.5)
    gaps = sizes - (np.exp(chances) @ sizes**p) ** (1 / p)
    exact = optimize.brentq(
        lambda t: np.logaddexp.reduce(chances + (gaps / t) ** 2) - math.log(2), 1, 10**4
    )
    floor = psi_floor(Process(rademacher(), 1, enclose(p)), OnePoint(Vector.flat(n)), TWO)
    assert 0.9 * exact < float(floor) <= exact


@pytest.mark.parametrize(
    ("dual", "n"),
    [(UnitSphere(1), 1), (UnitSphere(30), 1), (LpBall(30, math.inf), 1), (UnitSphere(2), 200)],
)
def test_the_floor_of_the_mean_lies_below_a_simulation(dual, n):
    values = dual.support(np.random.default_rng(0).standard_normal((2000, n, dual.dimension)))
    mean = np.abs(values - values.mean()).max(axis=1).mean()
    assert mean / 4 < float(mean_floor(dual, OrthonormalCloud(n))) < mean


@pytest.mark.parametrize(("m", "low", "high"), [(400, "3/4", 9), (400, 0, "1/2"), (2, 0, "3/5")])
def test_bounds_for_columns_of_signs_lie_below_the_binomial_law(m, low, high):
    ratios = math.sqrt(2) * np.arange(m + 1) / m
    outside = (ratios < float(enclose(low))) | (ratios > float(enclose(high)))
    exact = stats.binom.pmf(range(m + 1), m, 0.5)[outside].sum()
    assert exact / 2 < failure(LpEmbedding(1, rademacher()), m, low, high) <= exact


def test_no_pilot_run_draws_a_huge_matrix_row_by_row(monkeypatch):
    def refuse(*arguments):
        raise AssertionError("rows were drawn")

    monkeypatch.setattr("mdi_verify.geometry.matrices.shortcuts.sample_norms", refuse)
    m, p, theta = 10**8, 14, 0.25
    process = Process(sparse("1/4"), m, enclose(p), about_mean=True, most_work=MOST_WORK)
    found = process.sample(OrthonormalCloud(1), 2000, np.random.default_rng(0))
    # The norm is 2·Binomial(m, θ)^(1/p), whose spread the delta method gives.
    spread = 2 * (m * theta) ** (1 / p) / p * math.sqrt((1 - theta) / (m * theta))
    assert math.sqrt(np.mean(found.samples**2)) == pytest.approx(spread, rel=0.1)

import math
import runpy
import sys
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse
from scipy import stats
from scipy.spatial.distance import pdist
from sklearn.datasets import load_digits
from sklearn.random_projection import johnson_lindenstrauss_min_dim

from mdi_verify.errors import InvalidInput, OutOfReach
from mdi_verify.geometry import (
    Cloud,
    GaussianProjection,
    LpEmbedding,
    OrthonormalCloud,
    SubspaceProjection,
    Vector,
    failure_probability,
    least_dimension,
    sufficient_dimension,
)
from mdi_verify.geometry.arrays import seeded
from mdi_verify.geometry.embeddings import failures, stretch
from mdi_verify.numbers import precision
from mdi_verify.probability import rademacher, sparse

POINTS = seeded(0).standard_normal((6, 12))
KINDS = [GaussianProjection(), SubspaceProjection(), LpEmbedding(1), LpEmbedding(3, sparse(0.5))]


def holds(enclosure, value):
    return float(enclosure.lower) <= value <= float(enclosure.upper)


@pytest.mark.parametrize("kind", [*KINDS, LpEmbedding(20, rademacher())])
def test_distortion_matches_the_distances_of_the_images(kind):
    embedding = kind.draw(12, 7, seed=1)
    ratios = pdist(embedding(POINTS), "minkowski", p=embedding.p) / pdist(POINTS)
    found = embedding.distortion(np.vstack([POINTS, POINTS[:2]]))  # duplicates change nothing
    assert (found.lowest, found.highest) == pytest.approx((ratios.min(), ratios.max()))
    assert found.epsilon == pytest.approx(abs(ratios / embedding.scale - 1).max())


def test_the_embedding_is_the_matrix_over_the_root_of_m():
    assert set(abs(LpEmbedding(3, rademacher()).draw(5, 8).matrix).ravel()) == {0.5}


def test_nearly_equal_points_are_not_lost_in_rounding():
    embedding, step = LpEmbedding(1).draw(2, 30), np.array([3, 4]) * 2.0**-50
    found = embedding.distortion([[1, 1], 1 + step, [1 - 3 * 2**20, 1 - 4 * 2**20]])
    expected = abs(embedding.matrix @ [0.6, 0.8]).sum()
    assert (found.lowest, found.highest) == pytest.approx((expected, expected), rel=1e-12)


def test_one_point_is_never_distorted():
    assert LpEmbedding().draw(2, 3).distortion([[1, 2], [1, 2]]).epsilon == 0
    assert failure_probability(LpEmbedding(), [[1, 2]], 3, 0.1) == 0


@pytest.mark.parametrize(
    ("kind", "law"),
    [
        (GaussianProjection(), stats.chi2(5, scale=1 / 5)),
        (SubspaceProjection(), stats.beta(5 / 2, 7 / 2, scale=12 / 5)),
    ],
)
def test_a_pair_has_the_chi_square_or_beta_law(kind, law):
    drawn = [(kind.draw(12, 5, seed).matrix[:, 3] ** 2).sum() for seed in range(800)]
    assert stats.kstest(drawn, law.cdf).pvalue > 1e-3
    found = failure_probability(kind, POINTS[:2], 5, 0.3)
    assert not found.statistical
    assert float(found) == pytest.approx(law.cdf(0.7**2) + law.sf(1.3**2), rel=1e-12)


@pytest.mark.parametrize("engine", ["arb", "mpmath"])
@pytest.mark.parametrize("m", [1, 2, 40, 10**6])
@pytest.mark.parametrize("z", [-6, -0.5, 0, 0.5, 6])
def test_enclosed_tails_hold_the_exact_ones(monkeypatch, engine, m, z):
    monkeypatch.setattr(stretch, "LARGEST_EXACT", 0)
    t = round(math.exp(z / math.sqrt(m + 30)), 6)
    pairs = [
        (stretch.GaussianStretch(m), stats.chi2(m, scale=1 / m)),
        (stretch.SubspaceStretch(5 * m, m), stats.beta(m / 2, 2 * m, scale=5)),
    ]
    with precision(192, engine):
        for ours, law in pairs:
            assert holds(ours.probability(">", t), law.sf(t))
            assert holds(ours.probability("<", t), law.cdf(t))
            outer = ours.probability(">" if t > 1 else "<", t)
            assert float(outer.upper) < 1.12 * float(outer.lower)


def test_the_progression_is_pairwise_independent_but_does_not_concentrate():
    law = stretch.ProgressionStretch(400, Vector([1]))
    draws = law.sample(seeded(0), 20_000)
    pair = stretch.ProgressionStretch(2, Vector([1, 2])).sample(seeded(0), 5000)
    assert stats.kstest(2 * pair, stats.chi2(2).cdf).pvalue > 1e-3
    assert draws.var() == pytest.approx(2 / 400, rel=0.3)
    assert holds(law.probability("<=", 0.5), (draws <= 0.5).mean())
    assert float(law.probability("<=", 0.5).lower) > 1e10 * stats.chi2.cdf(200, 400)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("most_numbers", [10**7, 0])
def test_the_failure_probability_of_a_cloud_matches_brute_force(monkeypatch, kind, most_numbers):
    monkeypatch.setattr(failures, "_MOST_NUMBERS", most_numbers)
    embeddings = (kind.draw(12, 8, seed) for seed in range(1500))
    ratios = np.array([pdist(e(POINTS), "minkowski", p=e.p) / e.scale for e in embeddings])
    truth = (abs(ratios / pdist(POINTS) - 1) > 0.4).any(axis=1).mean()
    found = failure_probability(kind, POINTS, 8, 0.4, trials=300, level=1e-3)
    assert holds(found, truth)
    assert float(found.upper - found.lower) < 0.2


def test_many_orthonormal_points_certainly_fail():
    found = failure_probability(GaussianProjection(), OrthonormalCloud(10**50), 200, 0.5)
    assert not found.statistical
    assert float(found.lower) > 0.999


def test_the_least_dimension_of_a_pair_is_that_of_the_chi_square_law():
    exact = next(m for m in range(1, 99) if np.diff(stats.chi2.cdf([0.64 * m, 1.44 * m], m)) >= 0.9)
    assert sufficient_dimension(GaussianProjection(), 2, 12, 0.2) == exact
    assert least_dimension(GaussianProjection(), POINTS[:2], 0.2).m == exact
    # Two hundred signs add up to nearly a Gaussian, but only simulation can tell.
    found = least_dimension(
        LpEmbedding(2, rademacher()), [np.zeros(200), np.ones(200)], 0.2, trials=1000
    )
    assert found.m == pytest.approx(exact, rel=0.2)
    assert found.success.statistical


def test_digits_need_fewer_dimensions_than_the_bounds_ask():
    digits, kind = load_digits().data[:30], GaussianProjection()
    found = least_dimension(kind, digits, 0.3, trials=100)
    union = sufficient_dimension(kind, 30, 64, 0.3)
    assert union / 2 < found.m <= union < johnson_lindenstrauss_min_dim(30, eps=0.51)
    kept = [kind.draw(64, found.m, seed).distortion(digits).epsilon <= 0.3 for seed in range(100)]
    assert 0.75 < np.mean(kept) < 0.99


def test_the_example_runs(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["embed_digits", "--points", "8", "--trials", "20"])
    runpy.run_path(str(Path(__file__).parents[3] / "examples/embed_digits.py"), run_name="__main__")
    assert f"m = {johnson_lindenstrauss_min_dim(8, eps=0.4375)} " in capsys.readouterr().out


def test_a_distortion_that_no_m_reaches_is_reported():
    # Signs keep ‖e₁‖ = 1 in ℓ1, a quarter more than the scale √(2/π).
    with pytest.raises(OutOfReach, match="no m up to"):
        least_dimension(LpEmbedding(1, rademacher()), [[0], [1]], 0.1)
    with pytest.raises(OutOfReach, match="formula"):
        sufficient_dimension(LpEmbedding(1), 10, 5, 0.1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: LpEmbedding(0.9), "p must be"),
        (lambda: SubspaceProjection().draw(3, 4), "m must not exceed"),
        (lambda: LpEmbedding().draw(3, 4)([[1, 2]]), "points must have 3 coordinates"),
        (lambda: LpEmbedding().draw(1, 4).distortion([[math.inf]]), "points must have finite"),
        (lambda: failure_probability(LpEmbedding(), POINTS, 4, 0), "epsilon must be positive"),
        (lambda: failure_probability("gaussian", POINTS, 4, 0.1), "kind must be"),
        (lambda: least_dimension(LpEmbedding(), POINTS, 0.1, 1), "probability must lie"),
        (lambda: least_dimension(LpEmbedding(), POINTS, 0.1, 0.999), "trials must be at least"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InvalidInput, match=message):
        call()


@pytest.mark.parametrize("p", [1, 2, 3])
@pytest.mark.parametrize("width", [40, 30_000])
def test_sparse_points_are_embedded_like_dense_ones(p, width):
    points = scipy.sparse.random_array((50, width), density=10 / width, rng=0).tolil()
    points[7], points[8] = points[[3]], points[[3]] * (1 + 1e-9)
    rows, embedding = points.toarray(), LpEmbedding(p).draw(width, 20)
    images, distinct = rows @ embedding.matrix.T, np.delete(np.arange(50), [7, 8])
    assert embedding(points) == pytest.approx(images)
    assert embedding(rows[0]) == pytest.approx(images[0])
    ratios = pdist(images[distinct], "minkowski", p=p) / pdist(rows[distinct])
    ratios = [*ratios, np.linalg.norm(images[3], p) / np.linalg.norm(rows[3])]
    found = embedding.distortion(points)
    assert (found.lowest, found.highest) == pytest.approx((min(ratios), max(ratios)))
    cloud = Cloud(scipy.sparse.csc_matrix(points))
    assert cloud.size == 49
    assert float(cloud.radius()) == pytest.approx(np.linalg.norm(rows, axis=1).max())


def test_the_failures_of_a_large_cloud_are_those_of_a_plain_loop():
    points, generator = load_digits().data[:400:4] + 1e6, np.random.default_rng(5)
    ratios = [pdist(points @ generator.standard_normal((64, 100))) / 10 for _ in range(400)]
    plain = np.mean(np.abs(ratios / pdist(points) - 1).max(axis=1) > 0.25)
    found = failure_probability(GaussianProjection(), points, 100, 0.25, trials=1e3, level=1e-3)
    assert 0.2 < found.lower < plain + 0.04
    assert plain - 0.04 < found.upper < 0.8

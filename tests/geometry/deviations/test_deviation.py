import itertools
import math

import numpy as np
import pytest
from scipy import optimize, special, stats

from mdi_verify.errors import InvalidInput
from mdi_verify.geometry import (
    Cloud,
    LpBall,
    OrthonormalCloud,
    SparseVectors,
    Subspace,
    UnitSphere,
    Vector,
    deviation,
    function_deviation,
)
from mdi_verify.geometry.arrays import seeded
from mdi_verify.geometry.deviations.laws import deviation_law
from mdi_verify.geometry.deviations.samples import Process
from mdi_verify.numbers import enclose
from mdi_verify.probability import (
    Sampling,
    bernoulli,
    gaussian,
    rademacher,
    skewed,
    sparse,
    student_t,
    uniform,
    using,
)

TRIALS = 2000
POINTS = np.array([[1, 0, 0], [1, 1, 0], [0.5, -1, 2.0]])


def plain(law, points, m, p, about_mean=False):
    """The deviation as a researcher would write it."""
    norms = np.linalg.norm(law.sample(seeded(7), (TRIALS, m, points.shape[1])) @ points.T, p, 1)
    rows = law.sample(seeded(8), (400_000, points.shape[1])) @ points.T
    centres = norms.mean(axis=0) if about_mean else (m * (abs(rows) ** p).mean(axis=0)) ** (1 / p)
    return abs(norms - centres).max(axis=1)


def assert_alike(first, second, within=0.06):
    assert first.mean() == pytest.approx(second.mean(), rel=within)
    assert first.std() == pytest.approx(second.std(), rel=2 * within)


@pytest.mark.parametrize("about_mean", [False, True])
@pytest.mark.parametrize(
    ("law", "p"), [(gaussian(), 1), (gaussian(), 3), (rademacher(), 1.5), (uniform(), 4)]
)
def test_a_cloud_agrees_with_plain_numpy(law, p, about_mean):
    found = deviation(POINTS, 12, p, ensemble=law, about_mean=about_mean, trials=TRIALS)
    assert not found.is_lower_bound
    assert_alike(found.samples, plain(law, POINTS, 12, p, about_mean))


@pytest.mark.parametrize(("law", "p"), [(gaussian(), 2), (sparse(0.2), 1), (skewed(0.7), 3)])
def test_the_largest_of_many_columns_agrees_with_plain_numpy(law, p):
    found = deviation(OrthonormalCloud(20), 30, p, ensemble=law, trials=TRIALS)
    assert not found.is_lower_bound
    assert_alike(found.samples, plain(law, np.eye(20), 30, p))


def test_astronomically_many_columns():
    found = deviation(OrthonormalCloud(10**200), 1)
    assert np.median(found.samples) == pytest.approx(
        stats.norm.isf(math.log(2) / 2e200) - 1, abs=0.01
    )


@pytest.mark.parametrize("law", [gaussian(), rademacher()])
@pytest.mark.parametrize("m", [2, 9])
def test_a_sphere_is_exact_by_singular_values(law, m):
    matrices = law.sample(seeded(3), (TRIALS, m, 5))
    for points, width in (UnitSphere(5), 5), (Subspace(np.tril(np.ones((3, 5)))), 3):
        squares = np.linalg.eigvalsh(matrices[..., :width].mT @ matrices[..., :width])
        expected = abs(np.sqrt(abs(squares)) - math.sqrt(m)).max(axis=1)
        found = deviation(points, m, ensemble=law, trials=TRIALS)
        assert not found.is_lower_bound
        assert found.samples.mean() == pytest.approx(expected.mean(), rel=0.04)


def test_a_searched_supremum_is_a_close_lower_bound_and_says_so():
    angles = np.linspace(0, math.pi, 200)
    circle = deviation(np.c_[np.cos(angles), np.sin(angles)], 10, 1, trials=TRIALS)
    searched = deviation(UnitSphere(2), 10, 1, trials=TRIALS)
    assert 0.9 < searched.samples.mean() / circle.samples.mean() < 1.04
    others = [
        deviation(points, 5, 3, ensemble=law, trials=5)
        for points in (LpBall(6), SparseVectors(6, 2), UnitSphere(3))
        for law in (gaussian(), sparse(0.5))
    ]
    assert all(found.is_lower_bound for found in [searched, *others])


def test_the_error_covers_rounding_where_the_truth_is_zero():
    found = deviation([[3.3, 0]], 1000, 1.5, ensemble=rademacher())
    assert found.samples.max() <= found.error < 1e-2


def test_the_bracket_on_the_mean_holds():
    for m in 1, 5, 400:
        centre = Process(sparse(0.3), m, enclose(3), about_mean=True).centre(Vector([1]))
        truth = stats.binom(m, 0.3).expect(lambda j: j ** (1 / 3)) / math.sqrt(0.3)
        assert float(centre.lower) <= truth <= float(centre.upper)
    assert float(centre.upper - centre.lower) < 0.005 * truth


@pytest.mark.parametrize(
    ("points", "rows"),
    [(Cloud([[1, 2], [1, 0]]), [[1, 2], [1, 0]]), (OrthonormalCloud(2), np.eye(2))],
)
def test_exact_laws_match_enumeration(points, rows):
    law, m, p = skewed(0.2), 2, 1.5
    atoms, rows = [(-0.5, 0.8), (2, 0.2)], np.array(rows)
    outcomes = np.array(list(itertools.product(atoms, repeat=4)))
    matrices, chances = outcomes[..., 0].reshape(-1, m, 2), outcomes[..., 1].prod(axis=1)
    powers = (abs(matrices @ rows.T) ** p).sum(axis=1)
    largest = abs(powers ** (1 / p) - (chances @ powers) ** (1 / p)).max(axis=1)
    truth = optimize.brentq(lambda t: chances @ np.exp((largest / t) ** 2) - 2, 0.3, 20)
    found = deviation_law(Process(law, m, enclose(p)), points).psi(2)
    assert not found.statistical
    assert float(found.lower) == pytest.approx(truth, rel=1e-9)


def test_a_sampled_mean_is_bounded_from_below_only():
    with using(Sampling(trials=4000)):
        found = deviation_law(Process(gaussian(), 10**10, enclose(2)), Cloud([[1]])).moment(1)
    # ‖Ax‖₂ − √m tends to N(0, 1/2).
    assert 0.45 < float(found.lower) < math.sqrt(1 / math.pi)
    assert found.upper.is_infinite


@pytest.mark.parametrize("p", [1, 4])
def test_a_norm_that_comes_from_the_far_tail_is_seen_and_not_overstated(p):
    m, theta = 50, 1e-6
    counts = np.arange(m + 1)
    gaps = abs(counts ** (1 / p) - (m * theta) ** (1 / p)) / math.sqrt(theta)
    chances = stats.binom.logpmf(counts, m, theta)
    truth = optimize.brentq(
        lambda t: special.logsumexp(chances + (gaps / t) ** 2) - math.log(2), 1, 1e5
    )
    with using(Sampling(trials=400)):
        found = deviation_law(Process(sparse(theta), m, enclose(p)), Cloud([[1]])).psi(2)
    assert not found.statistical
    assert 0.75 * truth < float(found.lower) < truth


def test_heavy_tailed_entries_give_an_infinite_norm():
    law = student_t(5) / student_t(5).lp_norm(2)
    assert deviation_law(Process(law, 50, enclose(1)), UnitSphere(3)).psi(2).is_infinite


@pytest.mark.parametrize("law", [gaussian(), rademacher()])
def test_a_function_or_its_set_gives_the_deviation_of_that_norm(law):
    expected = plain(law, POINTS, 6, 1, about_mean=True)
    for f in (lambda v: abs(v).sum(axis=-1)), LpBall(6, math.inf):
        found = function_deviation(POINTS, 6, f, ensemble=law, trials=TRIALS)
        assert_alike(found.samples, expected)
        assert math.isfinite(found.error) == (law == gaussian())


def test_the_search_finds_the_supremum_of_a_linear_function():
    found = function_deviation(UnitSphere(7), 3, lambda v: v[..., 0], trials=TRIALS)
    assert found.is_lower_bound
    assert stats.kstest(found.samples, stats.chi(7).cdf).pvalue > 1e-3


def test_a_seed_repeats_a_run():
    first, again, other = (deviation(POINTS, 5, 1, trials=9, seed=s).samples for s in (1, 1, 2))
    assert (first == again).all()
    assert (first != other).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: deviation(POINTS, 4, 0.5), "p must be"),
        (lambda: deviation(POINTS, 4, math.nan), "p must be"),
        (lambda: deviation(POINTS, 0), "m must be"),
        (lambda: deviation(POINTS, "many"), "m must be"),
        (lambda: deviation([], 4), "points must not be empty"),
        (lambda: deviation(POINTS, 4, trials=0), "trials must be"),
        (lambda: deviation(POINTS, 4, seed=-1), "seed must be"),
        (lambda: deviation(POINTS, 4, ensemble="gaussian"), "ensemble must be a law"),
        (lambda: deviation(POINTS, 4, ensemble=bernoulli(0.5)), "ensemble must have mean 0"),
        (lambda: function_deviation(POINTS, 4, UnitSphere(3)), "f must be a set in 4"),
        (lambda: function_deviation(POINTS, 4, np.abs), "f must give one finite"),
        (lambda: function_deviation(POINTS, 4, lambda v: v.min(-1)), "f must be subadditive"),
        (lambda: function_deviation(POINTS, 4, lambda v: (v**2).sum(-1)), "f must be positive-hom"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InvalidInput, match=message):
        call()


def test_a_function_may_take_one_vector_or_alter_it():
    def in_place(vectors):
        return np.sqrt(np.square(vectors, out=vectors).sum(axis=-1))

    plain, *others = (
        function_deviation(UnitSphere(3), 16, f, trials=10).samples
        for f in (lambda v: np.linalg.norm(v, axis=-1), in_place, np.linalg.norm)
    )
    assert others == [pytest.approx(plain, rel=1e-4)] * 2

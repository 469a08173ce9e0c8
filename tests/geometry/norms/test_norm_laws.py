import itertools
import math
import tracemalloc

import mpmath
import numpy as np
import pytest
from scipy import optimize, special, stats

from mdi_verify.errors import InvalidInput, OutOfReach
from mdi_verify.geometry.norms.coordinates import draw_difference
from mdi_verify.geometry.norms.induced import induced_norm
from mdi_verify.geometry.norms.random_vectors import Reach, independent_vector, random_matrix
from mdi_verify.geometry.vectors import Vector
from mdi_verify.numbers import enclose, precision
from mdi_verify.probability import (
    FiniteLaw,
    Sampling,
    gaussian,
    rademacher,
    skewed,
    sparse,
    uniform,
    using,
)

EVENTS_ONLY, NOT_LISTED = Reach(outcomes=0, draws=0), Reach(outcomes=0)


def increment(law, m, x, y, p, reach=None):
    """R_x − R_y."""
    matrix, shift = random_matrix(law, m, reach), induced_norm(law, x, p) - induced_norm(law, y, p)
    return (matrix @ x).norm(p) - (matrix @ y).norm(p) - m ** (1 / enclose(p)) * shift


def psi_two(values, log_weights):
    def excess(t):
        return special.logsumexp((values / t) ** 2 + log_weights) - math.log(2)

    return optimize.brentq(excess, 1e-3, 1e6, xtol=1e-13)


def all_matrices(law, m, x, y, p):
    atoms = list(zip(map(float, law.values), map(float, law.weights), strict=True))
    picks = np.array(list(itertools.product(atoms, repeat=m * len(x))))
    matrices = picks[..., 0].reshape(-1, m, len(x))
    shift = m ** (1 / p) * float(induced_norm(law, x, p) - induced_norm(law, y, p))
    values = np.linalg.norm(matrices @ x, p, axis=1) - np.linalg.norm(matrices @ y, p, axis=1)
    return values - shift, picks[..., 1].prod(axis=1)


@pytest.mark.parametrize("engine", ["arb", "mpmath"])
@pytest.mark.parametrize("p", [1, 1.5, 4])
@pytest.mark.parametrize("make", [rademacher, lambda: sparse(0.3), lambda: skewed(0.2)])
def test_listing_agrees_with_all_matrices(make, p, engine):
    x, y = [1, 2], [-1.5, 0.25]
    values, weights = all_matrices(make(), 3, x, y, p)
    with precision(128, engine):
        law = increment(make(), 3, x, y, p)
        assert float(law.psi(2)) == pytest.approx(psi_two(values, np.log(weights)), rel=1e-9)
        tail = abs(law).probability(">=", 0.77)
        assert float(tail) == pytest.approx(weights[np.abs(values) >= 0.77].sum(), rel=1e-9)


@pytest.mark.parametrize("p", [1, 1.5, 4])
@pytest.mark.parametrize("law", [rademacher(), sparse(0.01), skewed(0.2)])
@pytest.mark.parametrize("y", [[0], [1, 2.001], [3, -1]])
def test_bounds_never_pass_the_listed_truth(law, y, p):
    exact, by_events, sampled = (
        increment(law, 5, [1, 2], y, p, reach) for reach in (None, EVENTS_ONLY, NOT_LISTED)
    )
    truth = exact.psi(2)
    if truth.upper < 1e-30:  # at p = 1, signs can make the increment vanish
        return
    assert not by_events.psi(2).statistical
    assert truth / 4 < by_events.psi(2).lower <= truth * 1.000001
    with using(Sampling(trials=1000)):
        assert sampled.psi(2).lower <= truth * 1.000001
        tail = float(abs(exact).probability(">=", truth.estimate / 2))
        bound = abs(sampled).probability(">=", truth.estimate / 2)
        assert float(bound.lower) <= tail * 1.000001
        assert tail <= float(bound.upper)


def test_a_sampled_norm_covers_the_binomial_truth_at_its_rate():
    m = 10_000
    heads = np.arange(m + 1)
    truth = psi_two(2.0 * heads - m, stats.binom.logpmf(heads, m, 0.5))
    with using(Sampling(3, trials=1000, level=0.2)):
        norms = [increment(rademacher(), m, [1, 1], [0], 1).psi(2) for _ in range(50)]
    assert all(norm.statistical and float(norm.lower) > 0.8 * truth for norm in norms)
    assert sum(float(norm.lower) > truth for norm in norms) <= 10


@pytest.mark.parametrize(
    ("law", "p"), [(gaussian(), 2), (gaussian(), 1.5), (uniform(), 3), (skewed(0.2), 1)]
)
@pytest.mark.parametrize("x", [[1, 2, 2], [1, 2, 3, 4, 5, 6, 6, 6, 6]])
def test_samples_agree_with_plain_matrices(law, p, x):
    generator, m, y = np.random.default_rng(0), 7, [2, -1] + [0] * (len(x) - 2)
    matrices = law.sample(generator, (3000, m, len(x)))
    plain = np.linalg.norm(matrices @ x, p, axis=1) - np.linalg.norm(matrices @ y, p, axis=1)
    matrix = random_matrix(law, m)
    ours = ((matrix @ x).norm(p) - (matrix @ y).norm(p)).sample(generator, 3000)
    assert stats.ks_2samp(plain.round(9), ours.round(9)).pvalue > 1e-3


def test_gaussian_tails_lie_on_the_right_side_of_chi_square():
    deviation = abs(independent_vector([gaussian()], 16).norm(2) - 4)
    for t in 1, 30:
        truth = stats.chi2.sf((4 + t) ** 2, 16) + stats.chi2.cdf(max(4 - t, 0) ** 2, 16)
        tail = deviation.probability(">=", t)
        assert truth**1.1 / 2 < float(tail.lower) <= truth <= float(tail.upper)
        assert tail.statistical == (t == 1)


@pytest.mark.parametrize("engine", ["arb", "mpmath"])
@pytest.mark.parametrize(("p", "lipschitz"), [(1, 1e6), (2, 1), (4, 1)])
def test_the_far_gaussian_tail_is_reached_at_any_m(p, lipschitz, engine):
    # ‖g‖_p has the tail exp(−t²/(2·Lip²)) far out, so its ψ2 norm is at least √2·Lip.
    with precision(192, engine):
        norm = increment(gaussian(), 10**12, [1], [0], p).psi(2)
        assert not norm.statistical
        assert float(norm.lower) == pytest.approx(math.sqrt(2) * lipschitz, rel=1e-3)


def test_the_far_tail_of_a_gaussian_pair_is_reached():
    norm = increment(gaussian(), 10**12, [1], [0, 1], 4).psi(2)
    assert float(norm.lower) == pytest.approx(math.sqrt(2), rel=1e-2)


@pytest.mark.parametrize("m", [30, 10**6])
def test_the_mean_of_a_norm_is_enclosed_closely(m):
    truth = math.sqrt(2) * float(mpmath.gammaprod([(m + 1) / 2], [m / 2]))
    mean = independent_vector([gaussian()], m).norm(2).mean()
    assert float(mean.lower) <= truth <= float(mean.upper) < truth + m**-0.5


def test_an_estimated_centre_counts_against_the_bound():
    # ‖x‖ is known to about a tenth, and m times that is hundreds of standard deviations.
    m, n = 10**6, 400
    law = FiniteLaw([-1, 1])
    with using(Sampling(trials=400)):
        centre = induced_norm(law, Vector.flat(n), 1)
        norm = (random_matrix(law, m) @ [1, 1]).norm(1) - m * centre / centre.estimate
        assert centre.statistical
        bound = norm.psi(2)
    truth = math.sqrt(8 / 3 * m)
    assert truth / 4 < float(bound.lower) < truth
    assert float(bound.estimate) < 1.3 * truth


@pytest.mark.parametrize("p", [1, 1.5, 4])
def test_rounding_is_within_its_bound_and_far_below_the_spread(p):
    x, y, m = Vector([1, 2]), Vector([1, "2.0000001"]), 40
    blocks = random_matrix(uniform(), m).blocks(x, y)
    values, errors, unit = draw_difference(blocks, enclose(p), np.random.default_rng(5), 20)
    generator = np.random.default_rng(5)
    columns = [uniform().sample(generator, (20, m)) for _ in range(2)]
    with mpmath.workdps(40):
        for trial in range(20):
            first, second = (mpmath.matrix(column[trial].tolist()) for column in columns)
            images = (first + second * mpmath.mpf(w) for w in ("2", "2.0000001"))
            norms = [sum(abs(z) ** p for z in image) ** (1 / mpmath.mpf(p)) for image in images]
            assert abs((norms[0] - norms[1]) / float(unit) - values[trial]) <= errors[trial]
    assert errors.max() < 1e-3 * values.std()


def test_a_sample_that_rounding_would_swamp_is_not_used():
    with pytest.raises(OutOfReach):
        increment(uniform(), 10, [1], [1, "1e-15"], 2).psi(2)


def test_memory_is_bounded_at_a_hundred_thousand_rows():
    tracemalloc.start()
    with using(Sampling(trials=50)):
        norm = increment(uniform(), 100_000, [1, 1], [1], 1.5).psi(2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert norm.statistical
    assert peak < 10 * 2**20  # the matrices themselves would take 80 MB


def test_coordinates_take_their_laws_in_turn():
    vector = independent_vector([FiniteLaw([1]), FiniteLaw([0, 2])], 5)
    assert vector.norm(1).mean() == 5
    assert vector.norm(1).probability("==", 3) == enclose("1/4")


def test_bad_input_is_named():
    with pytest.raises(InvalidInput, match="m must be an integer"):
        random_matrix(gaussian(), 0)
    with pytest.raises(InvalidInput, match="laws must not be empty"):
        independent_vector([], 3)
    with pytest.raises(InvalidInput, match="not on one sample space"):
        (random_matrix(gaussian(), 2) @ [1]).norm() - (random_matrix(gaussian(), 2) @ [1]).norm()

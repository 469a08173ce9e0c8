import itertools
import math

import mpmath
import numpy as np
import pytest
from scipy import integrate, sparse, stats
from scipy.sparse.linalg import aslinearoperator

from mdi_verify import probability as laws
from mdi_verify.errors import InvalidInput, OutOfReach
from mdi_verify.numbers import precision
from mdi_verify.probability.numerics.operators import matrix_norms
from mdi_verify.probability.quadratic_forms import quadratic_form
from mdi_verify.probability.tail_bounds import (
    bernstein_bound,
    chebyshev_bound,
    chernoff_bound,
    chi_square_bound,
    hanson_wright_bound,
    hoeffding_bound,
    subexponential_bernstein_bound,
)
from mdi_verify.probability.trace_estimation import hutchinson_variance
from mdi_verify.probability.variance_proxies import variance_proxy

SIGN, NORMAL = laws.rademacher(), laws.gaussian()


@pytest.mark.parametrize(
    ("result", "bound", "exact"),
    [
        (lambda: chebyshev_bound(laws.exponential(), 3), 1 / 9, math.exp(-4)),
        (lambda: chebyshev_bound(SIGN + 5, 1), 1, 1),
        (lambda: chernoff_bound(NORMAL, 3.7, n=100), math.exp(-684.5), stats.norm.sf(37)),
        (lambda: chernoff_bound(SIGN, 1, n=996), 2.0**-996, 2.0**-996),
        (lambda: chernoff_bound(SIGN, -1), 1, 1),
        (
            lambda: hoeffding_bound(laws.bernoulli(0.5), 560, copies=1200),
            math.exp(-2 * 560**2 / 1200),
            stats.binom.sf(1159, 1200, 0.5),
        ),
        (lambda: hoeffding_bound([SIGN, 2 * SIGN], 3), math.exp(-0.9), 0.25),
        (lambda: hoeffding_bound(laws.FiniteLaw([4]), 1), 0, 0),
        (
            lambda: bernstein_bound(laws.bernoulli(0.01), 400, copies=10_000),
            2 * math.exp(-80_000 / (99 + 0.99 * 400 / 3)),
            stats.binom.sf(499, 10_000, 0.01),
        ),
        (
            lambda: subexponential_bernstein_bound(laws.laplace(), 690),
            2 * math.exp(-172.5),
            math.exp(-690),
        ),
        (
            lambda: subexponential_bernstein_bound(laws.laplace(), 1),
            2 * math.exp(-1 / 16),
            1 / math.e,
        ),
        (
            lambda: chi_square_bound(500, 0.5),
            2 * math.exp(-500 / 32),
            stats.chi2.sf(750, 500) + stats.chi2.cdf(250, 500),
        ),
        (lambda: chi_square_bound(2, 689), 2 * math.exp(-689 / 4), math.exp(-690)),
        (
            lambda: hanson_wright_bound(np.eye(2), NORMAL, 1378, c=0.1),
            2 * math.exp(-0.1 * 1378 * 3 / 8),
            math.exp(-690),
        ),
        (
            lambda: hanson_wright_bound([[0, 1], [0, 0]], SIGN, 1, c=1),
            2 * math.exp(-(math.log(2) ** 2)),
            1,
        ),
    ],
)
def test_bound_and_exact_tail_have_their_closed_forms(result, bound, exact):
    found = result()
    assert float(found.bound) == pytest.approx(bound, rel=1e-8, abs=0)
    assert float(found.exact) == pytest.approx(exact, rel=1e-8, abs=0)


@pytest.mark.parametrize(
    "function", [hoeffding_bound, bernstein_bound, subexponential_bernstein_bound]
)
def test_bounds_on_sums_hold_for_lopsided_laws(function):
    terms = [laws.bernoulli(0.02), laws.FiniteLaw([-2, 0, 7], [0.1, 0.8, 0.1])]
    for t in 1, 10, 40, 70:
        result = function(terms, t, copies=10)
        assert 0 < result.exact < result.bound


def test_an_unknown_tail_is_none():
    assert hanson_wright_bound([[1, 0], [0, -1]], NORMAL, 1, c=1).exact is None


@pytest.mark.parametrize(
    "matrix", [[[1, -2, 0], [5, 3, 1], [0, 4, -1]], np.ones((3, 3)) + np.eye(3)]
)
def test_finite_quadratic_form_agrees_with_brute_force(matrix):
    atoms = {-1: 0.5, 0: 0.3, 2: 0.2}
    law = quadratic_form(matrix, laws.FiniteLaw(atoms, atoms.values()))
    outcomes = [
        (np.array(x) @ matrix @ x, math.prod(map(atoms.get, x)))
        for x in itertools.product(atoms, repeat=3)
    ]
    for t in {value for value, _ in outcomes}:
        expected = sum(weight for value, weight in outcomes if value >= t)
        assert float(law.probability(">=", t)) == pytest.approx(expected)


@pytest.mark.parametrize("engine", ["arb", "mpmath"])
@pytest.mark.parametrize("t", ["1e-100", "0.5", "9", "4100"])
def test_gaussian_form_has_the_tails_of_a_sum_of_exponentials(t, engine):
    # 3χ²₂ + χ²₂ is a sum of exponential variables with the means 6 and 2.
    with mpmath.workdps(400):
        upper = (3 * mpmath.exp(-mpmath.mpf(t) / 6) - mpmath.exp(-mpmath.mpf(t) / 2)) / 2
        expected = float(upper), float(1 - upper)
    with precision(192, engine):
        law = quadratic_form([[2, 1], [1, 2]], NORMAL).sum_of(2)
        found = [float(law.probability(relation, t)) for relation in "><"]
    assert found == pytest.approx(expected, rel=1e-12, abs=0)


def test_gaussian_form_with_odd_degrees_agrees_with_quadrature():
    # In polar coordinates, 3x² + y² is an exponential variable times 2(1 + 2cos²φ).
    def scaled_tail(angle):
        return mpmath.exp(4000 / mpmath.mpf(6) - 2000 / (1 + 2 * mpmath.cos(angle) ** 2))

    area = mpmath.quad(scaled_tail, [0, 0.05, 0.1, 0.2, 0.4, mpmath.pi / 2])
    found = quadratic_form([[-2, 1], [1, -2]], NORMAL).probability("<", -4000)
    assert float(found) == pytest.approx(float(area) * 2 / math.pi * math.exp(-4000 / 6), 1e-9, 0)


def test_gaussian_form_with_an_odd_total_agrees_with_a_convolution():
    def density_times_tail(x):
        return stats.chi2.pdf(x, 2) * stats.chi2.sf((10 - x) / 3, 1)

    expected = integrate.quad(density_times_tail, 0, 10)[0] + math.exp(-5)
    found = quadratic_form(np.diag([1, 1, 3]), NORMAL).probability(">", 10)
    assert float(found) == pytest.approx(expected)


@pytest.mark.parametrize(("probe", "law"), [("rademacher", SIGN), ("gaussian", NORMAL)])
def test_variance_of_the_estimator_is_that_of_the_exact_law(probe, law):
    matrix = [[1, -2, 0], [5, 3, 1], [0, 4, -1]]
    expected = float(quadratic_form(matrix, law).variance())
    assert hutchinson_variance(matrix, 1, probe) == pytest.approx(expected)


def test_too_many_outcomes_are_out_of_reach():
    with pytest.raises(OutOfReach):
        quadratic_form(np.diag(np.arange(20)), SIGN)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: chebyshev_bound(NORMAL, 0), "t must be positive"),
        (lambda: chebyshev_bound(3, 1), "X must be a law"),
        (lambda: chernoff_bound(NORMAL, math.nan), "t must"),
        (lambda: hoeffding_bound([], 1), "laws must not be empty"),
        (lambda: hoeffding_bound([SIGN, 3], 1), "each of laws"),
        (lambda: hoeffding_bound(SIGN, 1, copies=0), "copies"),
        (lambda: bernstein_bound(NORMAL, 1), "laws must be bounded"),
        (lambda: chi_square_bound(2.5, 1), "n must"),
        (lambda: hanson_wright_bound([[1, 2]], SIGN, 1, c=1), "A must be square"),
        (lambda: hanson_wright_bound([[math.nan]], SIGN, 1, c=1), "entry of A"),
        (lambda: hanson_wright_bound([[1]], SIGN + 1, 1, c=1), "X must have mean 0"),
        (lambda: hanson_wright_bound([[1]], SIGN, 1, c=0), "c must"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InvalidInput, match=message):
        call()


@pytest.mark.parametrize(
    "form", [np.asarray, np.ndarray.tolist, sparse.coo_matrix, aslinearoperator]
)
def test_hanson_wright_needs_only_two_norms_of_a_large_matrix(form):
    A, square = np.random.default_rng(0).standard_normal((150, 150)), 8 / 3
    for t in 500, 10**5:
        rates = t**2 / (square * np.linalg.norm(A)) ** 2, t / (square * np.linalg.norm(A, 2))
        result = hanson_wright_bound(form(A), stats.norm(), t, c=0.1)
        ends = [float(result.bound.lower), float(result.bound.upper)]
        assert ends == pytest.approx([2 * math.exp(-0.1 * min(rates))] * 2, rel=1e-7, abs=0)
        assert result.exact is None


def test_a_sparse_matrix_of_subnormal_entries_has_a_norm():
    norm = matrix_norms(sparse.eye_array(100, format="csr") * 1e-310)[1]
    assert float(norm * 10**310) == pytest.approx(1)


def test_the_norm_of_a_very_large_sparse_matrix_is_enclosed():
    A = sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(4000, 4000))
    squares, norm = matrix_norms(A.tocsr())
    assert squares.lower <= 6 * 4000 - 2 <= squares.upper
    assert 3.998 < norm.lower <= 2 + 2 * math.cos(math.pi / 4001) <= norm.upper < 4.00001


@pytest.mark.parametrize("engine", ["arb", "mpmath"])
def test_many_distinct_coins_have_an_exact_tail(engine):
    chances, masses = np.random.default_rng(0).uniform(0.05, 0.45, 300), np.ones(1)
    for p in chances:
        masses = np.convolve(masses, [1 - p, p])
    proxy = ((1 - 2 * chances) / (2 * np.log(1 / chances - 1))).sum()
    with precision(192, engine):
        result = hoeffding_bound(map(laws.bernoulli, chances), 100)
        assert float(result.bound) == pytest.approx(math.exp(-(100**2) / (2 * proxy)), 1e-9, 0)
        tail = masses[math.ceil(chances.sum() + 100) :].sum()
        assert float(result.exact) == pytest.approx(tail, rel=1e-9, abs=0)


def test_many_dice_on_one_grid_are_summed_exactly():
    dice = [laws.FiniteLaw([-1, "1/2", k]) for k in range(1, 10)]
    sums = list(map(sum, itertools.product(*([-1, 0.5, k] for k in range(1, 10)))))
    assert laws.independent_sum(dice).probability(">", 20) * 3**9 == sum(x > 20 for x in sums)


def test_unbounded_sub_gaussian_laws_have_a_proxy():
    # ln E exp(λ|g|) = λ²/2 + ln 2Φ(λ), so the proxy is approached as λ → ∞; so for Weibull's.
    for law, truth in (abs(laws.gaussian()), 1), (3 * laws.weibull(2), 4.5):
        proxy = variance_proxy(law)
        assert proxy.lower <= truth <= proxy.upper < 1.002 * truth
    bound = hoeffding_bound(laws.weibull(2), 3, copies=10).bound
    assert float(bound) == pytest.approx(math.exp(-0.9), rel=2e-3)
    twin = stats.weibull_min(4)
    least = max(
        2 * math.log(twin.expect(lambda x, s=s: math.exp(s * (x - twin.mean())), ub=4)) / s**2
        for s in np.linspace(-3, -0.5, 11)
    )
    assert float(variance_proxy(twin)) == pytest.approx(least, rel=2e-3)
    assert variance_proxy(laws.poisson(1)).is_infinite


def test_an_array_of_thresholds_gives_arrays():
    t = np.array([1.0, 2.0, 4.0])
    result = chebyshev_bound(laws.gaussian(), t)
    assert result.bound.astype(float) == pytest.approx(1 / t**2)
    assert result.exact.astype(float) == pytest.approx(2 * stats.norm.sf(t))

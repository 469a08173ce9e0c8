import math

import mpmath
import numpy as np
import pytest
from scipy import optimize, special, stats

from mdi_verify import probability as laws
from mdi_verify.errors import InvalidInput
from mdi_verify.numbers import INFINITY, compare, enclose, precision
from mdi_verify.numbers.printing import relative_width
from mdi_verify.probability.large_deviations import (
    cgf,
    cgf_curvature,
    cgf_domain,
    log_tail_of_mean,
    rate_function,
)
from mdi_verify.probability.variance_proxies import (
    bernstein_parameter,
    subexponential_parameter,
    variance_proxy,
)

ENGINES = ["arb", "mpmath"]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("law", [laws.rademacher(), laws.uniform(), laws.exponential() - 1])
@pytest.mark.parametrize("s", ["1e-20", "-1e-300"])
def test_cgf_keeps_its_digits_near_zero(law, s, engine):
    with precision(192, engine):
        assert float(cgf(law, s) / enclose(s) ** 2) == pytest.approx(0.5, rel=1e-12)


def test_cgf_keeps_its_digits_far_out():
    assert float(cgf(laws.rademacher(), "1e300")) == pytest.approx(1e300, rel=1e-12)


@pytest.mark.parametrize(
    ("law", "ends"),
    [
        (laws.gaussian(3, 2), (-math.inf, math.inf)),
        (laws.bernoulli(0.1), (-math.inf, math.inf)),
        (laws.laplace(4), (-0.25, 0.25)),
        (1 - laws.exponential(3), (-3, math.inf)),
        (laws.weibull(0.5), (-math.inf, 0)),
        (laws.student_t(3), (0, 0)),
        (laws.independent_sum([laws.laplace(), laws.chi_square(2)]), (-1, 0.5)),
    ],
)
def test_domain_of_the_cgf(law, ends):
    assert tuple(map(float, cgf_domain(law))) == ends


def test_curvature_is_that_of_log_cosh():
    assert float(cgf_curvature(laws.rademacher(), 3)) == pytest.approx(math.cosh(3) ** -2, 1e-13)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("law", "t", "expected"),
    [
        (laws.bernoulli(0.1), 0.7, special.rel_entr([0.7, 0.3], [0.1, 0.9]).sum()),
        (laws.bernoulli(1e-200), 0.5, special.rel_entr([0.5, 0.5], [1e-200, 1]).sum()),
        (laws.bernoulli(0.1), 0, -math.log(0.9)),
        (laws.exponential(), 0.01, 0.01 - 1 - math.log(0.01)),
        (laws.exponential(), 50, 50 - 1 - math.log(50)),
        (laws.exponential(), 0, math.inf),
        (laws.gaussian(5, 1e-60), 6, 5e119),
        (laws.student_t(3), 10, 0),
        (laws.weibull(0.5), 10, 0),
    ],
)
def test_rate_function_has_its_closed_form(law, t, expected, engine):
    with precision(192, engine):
        assert float(rate_function(law, t)) == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize("n", [2000, 10**6])
def test_cramer_bounds_hold_the_true_tail(n):
    with mpmath.workdps(30):
        truth = float(mpmath.log(mpmath.erfc(mpmath.sqrt(n / 2) / 2) / 2))
    value = log_tail_of_mean(laws.gaussian(1), n, 1.5)
    assert value.lower < truth < value.upper
    assert relative_width(value) < 20 / math.sqrt(n)


def test_small_samples_have_the_exact_tail():
    value = log_tail_of_mean(laws.bernoulli(0.3), 100, 0.5)
    assert float(value) == pytest.approx(stats.binom.logsf(49, 100, 0.3))


def largest_ratio(values, weights, reach):
    """The supremum of 2K(λ)/λ² on a fine grid."""
    centred = np.array(values) - np.dot(values, weights)
    grid = np.geomspace(1e-3, reach, 20_000) * np.array([[1], [-1]])
    return (2 * special.logsumexp(grid[..., None] * centred, b=weights, axis=-1) / grid**2).max()


@pytest.mark.parametrize(
    ("values", "weights"),
    [
        ([0, 1], [0.999, 0.001]),
        ([-1, 0, 1], [0.01, 0.98, 0.01]),
        ([-1, 0, 1], [0.25, 0.5, 0.25]),
        ([-30, 0, 1, 4], [1e-6, 0.899999, 0.09, 0.01]),
    ],
)
def test_optimal_parameters_agree_with_a_grid(values, weights):
    law = laws.FiniteLaw(values, weights)
    for value, reach in (variance_proxy(law), 100), (subexponential_parameter(law, 4) ** 2, 0.25):
        expected = largest_ratio(values, weights, reach)
        assert float(value.lower) * (1 - 1e-6) <= expected <= float(value.upper) * (1 + 1e-6)
        assert relative_width(value) < 1.1e-3


def test_variance_proxy_of_continuous_laws():
    assert variance_proxy(laws.gaussian(7, 3)) == 9
    assert variance_proxy(laws.exponential()) == INFINITY
    uniform = variance_proxy(laws.uniform())
    assert uniform.lower <= 1 <= uniform.upper < 1.002


def test_variance_proxy_of_a_very_sparse_law():
    # With the atoms ±1, K(λ) is ln(1 + θ(cosh λ − 1)).
    def negated(x):
        return -2 * np.logaddexp(0, x - math.log(2) - 200 * math.log(10)) / x**2

    expected = -optimize.minimize_scalar(negated, bounds=(500, 2000)).fun
    assert float(variance_proxy(laws.sparse("1e-200")) / 10**200) == pytest.approx(expected, 1e-3)


def test_subexponential_parameter_of_the_laplace_law():
    square = subexponential_parameter(laws.laplace(), 2) ** 2
    assert float(square) == pytest.approx(8 * math.log(4 / 3), rel=1e-3)
    assert subexponential_parameter(laws.laplace(), 1) == INFINITY


def test_bernstein_parameter():
    assert float(bernstein_parameter(laws.rademacher())) == pytest.approx(12**-0.5)
    for law in laws.laplace(3), laws.exponential("1/3"):
        assert compare(value := bernstein_parameter(law), "==", 3) is not False
        assert value < 4.5
    assert bernstein_parameter(laws.student_t(5)) == INFINITY


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cgf(2, 1), "X must be a law"),
        (lambda: cgf(laws.gaussian(), math.nan), "s must"),
        (lambda: rate_function(laws.gaussian(), math.inf), "t must"),
        (lambda: log_tail_of_mean(laws.gaussian(), 0, 1), "n must"),
        (lambda: variance_proxy(laws.gaussian(), 0), "accuracy"),
        (lambda: subexponential_parameter(laws.gaussian(), -1), "alpha"),
        (lambda: bernstein_parameter(laws.student_t(2)), "X must have a finite variance"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InvalidInput, match=message):
        call()

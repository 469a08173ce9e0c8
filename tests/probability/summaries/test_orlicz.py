"""Orlicz norms against closed forms and against the definition."""

import math
import random

import mpmath
import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

from mdi_verify import probability as laws
from mdi_verify.numbers import INFINITY, between, compare, enclose, precision
from mdi_verify.numbers.functions import exp, log, log1p, sqrt
from mdi_verify.numbers.printing import relative_width
from mdi_verify.probability import FiniteLaw, mgf_constant, moment_constant, tail_constant
from mdi_verify.probability.summaries.tail_integral import tail_integral


def holds(value, expected, error=1e-12):
    """Whether `value` reaches `expected`, which is itself known to this relative error."""
    return float(value.lower) <= expected * (1 + error) and expected * (1 - error) <= float(
        value.upper
    )


def agree(value, expected):
    return compare(value, "==", expected) is not False and relative_width(value) < 1e-25


@pytest.mark.parametrize("engine", ["arb", "mpmath"])
def test_known_norms(engine):
    with precision(192, engine):
        assert agree(laws.gaussian().psi(2), sqrt("8/3"))
        assert agree(laws.rademacher().psi(2), 1 / sqrt(log(2)))
        assert agree(laws.exponential().psi(1), 2)
        assert agree(laws.weibull(3, 5).psi(3), 5 * enclose(2) ** "1/3")
        assert agree(laws.gaussian(0, "1e-400").psi(2), sqrt("8/3") * "1e-400")
        assert FiniteLaw([0]).psi(1) == 0
        for theta in map(enclose, (1, "0.3", "1e-300", "1e-5000")):
            for alpha in map(enclose, ("0.001", "1/2", 2, 1000)):
                assert agree(laws.bernoulli(theta).psi(alpha), log1p(1 / theta) ** (-1 / alpha))


def test_infinite_norms_are_decided_however_near_the_border():
    just_over = 1 + enclose("1e-80")
    assert laws.laplace().psi(2) == INFINITY
    assert laws.gaussian().psi(2 * just_over) == INFINITY
    assert (laws.exponential() - 1).psi(just_over) == INFINITY
    assert (abs(laws.gaussian(1)) ** 3 - 5).psi(just_over * 2 / 3) == INFINITY
    assert laws.student_t(100).psi("1e-9") == INFINITY
    assert (laws.gaussian().exp() - 1).psi("1e-9") == INFINITY
    assert laws.laplace().sum_of(3).psi(2) == INFINITY


def test_finite_norms_meet_the_definition():
    draw = random.Random(0)
    for _ in range(150):
        reach = draw.choice([1, 5, 300])
        values, weights = (
            [enclose(10) ** draw.randint(-reach, reach) * draw.randint(low, 9) for _ in range(4)]
            for low in (-9, 1)
        )
        law, alpha = FiniteLaw.proportional(values, weights), enclose(draw.randint(1, 60)) / 10
        norm, nudge = law.psi(alpha), enclose("1e-40")
        for t, relation in (norm.upper * (1 + nudge), "<"), (norm.lower * (1 - nudge), ">"):
            assert compare(exp_moment(law, t, alpha), relation, 2)


def exp_moment(law, t, alpha):
    return law.expectation(lambda x: exp((abs(x) / t) ** alpha))


def test_uncertain_atoms_give_a_norm_that_covers_them():
    norm = FiniteLaw([between(-1, 2)]).psi(1)
    assert norm.lower == 0
    assert holds(norm.upper, 2 / math.log(2))


@pytest.mark.parametrize("engine", ["arb", "mpmath"])
@pytest.mark.parametrize(
    ("make", "reference", "change", "kink", "alpha"),
    [
        (laws.gaussian, stats.norm(), abs, 0, 0.3),
        (laws.gaussian, stats.norm(), abs, 0, 1.9),
        (laws.uniform, stats.uniform(-(3**0.5), 12**0.5), abs, 0, 5),
        (lambda: laws.gamma_law(0.2), stats.gamma(0.2), abs, 1, 0.6),
        (laws.gaussian, stats.norm(), lambda x: x + 1, -1, 2),
        (laws.exponential, stats.expon(), lambda x: x - 1, 1, 1),
        (laws.exponential, stats.expon(), lambda x: 3 - 2 * x, 1.5, 0.4),
        (lambda: abs(laws.gaussian()), stats.halfnorm(), lambda x: x**2 - 1, 1, 1),
        (lambda: laws.uniform(0, 2), stats.uniform(0, 2), lambda x: x**1.5 - 1, 1, 0.5),
    ],
)
def test_continuous_norms_meet_the_definition(make, reference, change, kink, alpha, engine):
    with precision(192, engine):
        norm = change(make()).psi(alpha)
        t, width = float(norm), relative_width(norm)

    def integrand(x):
        return math.exp(abs(change(x) / t) ** alpha + reference.logpdf(x))

    low, high = reference.support()
    total = sum(integrate.quad(integrand, *ends)[0] for ends in ((low, kink), (kink, high)))
    assert total == pytest.approx(2, rel=1e-6)
    assert width < 1e-8


def test_a_norm_at_which_the_expectation_jumps_to_infinity():
    # At t = 1, E exp((W − 1)²/t²) = e/2 < 2 for a Rayleigh variable; it diverges for t < 1.
    assert holds((laws.weibull(2) - 1).psi(2), 1)
    assert (laws.weibull(2) - 1).psi(2) < 1.01


def test_a_peak_far_from_the_bulk_is_not_missed():
    n = 200  # E(g + 1)^n counts the ways to pair off some of n points
    exact = sum(math.comb(n, j) * math.prod(range(j - 1, 0, -2)) for j in range(0, n + 1, 2))
    moment = laws.gaussian(1).moment(n)
    assert compare(moment, "==", exact) is not False
    assert relative_width(moment) < 1e-9


@pytest.mark.parametrize(("p", "alpha"), [(1, 1), (0.5, 2), (7, 0.3), (30, 30)])
def test_the_tail_integral_is_a_gamma_function(p, alpha):
    value = tail_integral(p, alpha)
    assert holds(value, float(mpmath.gamma(1 + mpmath.mpf(str(p)) / mpmath.mpf(str(alpha)))))
    assert relative_width(value) < 1e-9


@pytest.mark.parametrize("engine", ["arb", "mpmath"])
@pytest.mark.parametrize("alpha", [0.5, 1, 3])
@pytest.mark.parametrize("rare", [0.25, 1e-3, 1e-12])
def test_least_constants_of_a_finite_law_against_brute_force(alpha, rare, engine):
    sizes, weights = np.array([1.0, 2.0, 90.0]), np.array([1, 1, rare]) / (2 + rare)
    orders = alpha * np.geomspace(1, 200, 20_000)[:, None]
    norms = np.exp(special.logsumexp(orders * np.log(sizes), axis=1, b=weights) / orders[:, 0])
    by_moments = np.max(norms / orders[:, 0] ** (1 / alpha))
    by_tails = np.max(sizes / np.log(2 / np.cumsum(weights[::-1])[::-1]) ** (1 / alpha))
    by_mgf = optimize.brentq(
        lambda size: special.logsumexp((sizes / size) ** alpha, b=weights) - 1, 0.1, 100
    )
    with precision(192, engine):
        law = FiniteLaw.proportional([1, -2, 90], [1, 1, rare])
        assert holds(moment_constant(law, alpha), by_moments, 1e-7)
        assert relative_width(moment_constant(law, alpha)) < 1e-4
        assert float(tail_constant(law, alpha)) == pytest.approx(by_tails)
        assert float(mgf_constant(law, alpha)) == pytest.approx(by_mgf)


def test_least_constants_of_continuous_laws():
    t = np.linspace(0.01, 10, 20_000)
    gaussian_tails = np.max(t / -stats.norm.logsf(t))
    q = np.linspace(1, 100, 20_000)
    gamma_moments = np.max(np.exp((special.gammaln(0.01 + q) - special.gammaln(0.01)) / q) / q)
    for value, expected in [
        (tail_constant(laws.gaussian(0, 3), 1), 3 * gaussian_tails),
        (tail_constant(laws.exponential(), 1), 1),  # approached only as t → ∞
        (moment_constant(laws.gaussian(), 2), 0.5**0.5),
        (mgf_constant(laws.exponential(), 1), 1 / (1 - 1 / math.e)),
    ]:
        assert holds(value, expected, 1e-7)
        assert relative_width(value) < 0.01
    # Here the supremum, 1/e, is approached only as q → ∞.
    value = moment_constant(laws.gamma_law(0.01), 1)
    assert holds(value, max(gamma_moments, 1 / math.e), 1e-7)
    assert relative_width(value) < 0.01
    for constant in tail_constant, moment_constant, mgf_constant:
        assert constant(laws.laplace(), 2) == INFINITY
        assert constant(FiniteLaw([0]), 2) == 0

"""The beta law, densities and signed moments, against SciPy."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

from mdi_verify import probability as laws
from mdi_verify.errors import OutOfReach, Undefined
from mdi_verify.numbers import INFINITY, enclose, precision
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.printing import relative_width
from mdi_verify.probability.continuous.quadrature import integral


def near(value, truth, width=1e-7):
    slack = 2e-8 * abs(truth)
    holds = float(value.lower) - slack <= truth <= float(value.upper) + slack
    return holds and relative_width(value) <= width


def norm_by_quadrature(twin, image, alpha, bracket):
    def excess(t):
        def integrand(u):
            return math.exp(abs(image(twin.ppf(u)) / t) ** alpha)

        return integrate.quad(integrand, 0, 1, epsabs=1e-11, limit=200)[0] - 2

    return optimize.brentq(excess, *bracket, xtol=1e-12)


@pytest.mark.parametrize("engine", ["arb", "mpmath"])
@pytest.mark.parametrize(
    ("a", "b"), [(2, 5), (0.5, 0.5), (0.05, 3.5), (300.5, 700), (2.5, 1e6), (1e7, 2e7)]
)
def test_the_beta_law_agrees_with_scipy(a, b, engine):
    law, twin = laws.beta_law(a, b), stats.beta(a, b)
    with precision(192, engine):
        assert near(law.mean(), twin.mean())
        assert near(law.variance(), twin.var())
        assert near(law.moment(0.5), special.poch(a, 0.5) / special.poch(a + b, 0.5))
        assert near(law.mgf(-3), float(mpmath.hyp1f1(a, a + b, -3)))
        for level in 1e-4, 0.3, 0.6:
            for x in float(f"{twin.ppf(level):.9g}"), float(f"{twin.isf(level / 2):.9g}"):
                assert near(law.probability("<", x), twin.cdf(x))
                assert near(law.probability(">=", x), twin.sf(x))
                assert near(law.density(x), twin.pdf(x))
    assert stats.kstest(law.sample(np.random.default_rng(1), 500), twin.cdf).pvalue > 1e-3


def test_beta_tails_are_exact_or_far():
    assert laws.beta_law(2, 3).probability("<=", "1/2") == Fraction(11, 16)
    tail = laws.beta_law(1, 10**9 + 0.5).probability(">", 0.5)
    assert near(fn.log(tail), -(10**9 + 0.5) * math.log(2))
    assert near(
        laws.beta_law(10**30, 10**30).probability(">", "0.500000000000001"), math.erfc(2) / 2
    )


@pytest.fixture(params=["arb", "mpmath"])
def engine(request):
    with precision(192, request.param):
        yield


@pytest.mark.usefixtures("engine")
def test_norms_of_bounded_images():
    arcsine = laws.beta_law(0.5, 0.5).psi(1)
    centred = (laws.beta_law(2, 5) - "2/7").psi(2)
    grown, shrunk = laws.uniform(0, 1).exp().psi(2), (-laws.exponential()).exp().psi(2)
    narrow = (laws.beta_law(10**6, 10**6) - 0.5).psi(1)
    assert near(arcsine, 1 / optimize.brentq(lambda u: special.hyp1f1(0.5, 1, u) - 2, 0.1, 3))
    assert near(centred, norm_by_quadrature(stats.beta(2, 5), lambda x: x - 2 / 7, 2, (0.2, 0.3)))
    assert near(grown, norm_by_quadrature(stats.uniform, math.exp, 2, (2, 2.5)))
    assert near(shrunk, float(laws.uniform(0, 1).psi(2)))
    assert float(narrow) == pytest.approx(float(laws.gaussian().psi(1)) / 8000004**0.5, rel=1e-4)


@pytest.mark.parametrize(
    ("law", "twin"),
    [
        (laws.gaussian(1, 2), stats.norm(1, 2)),
        (laws.laplace(3) - 1, stats.laplace(-1, 3)),
        (laws.chi_square(5), stats.chi2(5)),
        (laws.weibull(1.5, 2), stats.weibull_min(1.5, scale=2)),
        (laws.uniform(-1, 3), stats.uniform(-1, 4)),
        (laws.student_t(4.5) + 1, stats.t(4.5, loc=1)),
        (laws.gaussian().exp(), stats.lognorm(1)),
        (laws.gaussian(2, 1) ** 2, stats.ncx2(1, 4)),
    ],
)
def test_densities_and_signed_moments(law, twin):
    for x in -2, 0.3, 2.5, 9:
        assert float(law.density(x)) == pytest.approx(twin.pdf(x), rel=1e-10, abs=0)
    assert near(law.raw_moment(3), twin.moment(3))


def test_densities_at_the_ends_and_what_has_none():
    assert (laws.exponential(2).density(0), laws.beta_law(0.5, 2).density(0)) == (2, INFINITY)
    with pytest.raises(OutOfReach, match="density"):
        laws.poisson(1).density(1)
    with pytest.raises(Undefined):
        laws.student_t(3).raw_moment(3)


@pytest.mark.parametrize("engine", ["arb", "mpmath"])
def test_an_integrand_that_overflows_is_out_of_reach(engine):
    with precision(192, engine), pytest.raises(OutOfReach):
        integral(lambda using: lambda w: using.exp(using.exp(using.exp(w))), [60, 61], enclose(1))

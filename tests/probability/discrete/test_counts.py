"""The Poisson, geometric, hypergeometric and multinomial laws, against SciPy and plain sums."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy import optimize, special, stats

from mdi_verify import probability as laws
from mdi_verify.errors import InvalidInput, OutOfReach
from mdi_verify.numbers import INFINITY, precision
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.printing import relative_width
from mdi_verify.probability.large_deviations import cgf_domain, rate_function

PAIRS = {
    "poisson": (lambda: laws.poisson(3.5), stats.poisson(3.5)),
    "rare poisson": (lambda: laws.poisson(1e-6), stats.poisson(1e-6)),
    "poisson copies": (lambda: laws.poisson(4).sum_of(100), stats.poisson(400)),
    "geometric": (lambda: laws.geometric(0.3), stats.geom(0.3)),
    "geometric copies": (lambda: laws.geometric(0.4).sum_of(7), stats.nbinom(7, 0.4, loc=7)),
    "small urn": (lambda: laws.hypergeometric(20, 15, 12), stats.hypergeom(20, 15, 12)),
    "urn": (lambda: laws.hypergeometric(900, 700, 400), stats.hypergeom(900, 700, 400)),
}


@pytest.fixture(params=["arb", "mpmath"])
def engine(request):
    with precision(192, request.param):
        yield


def near(value, truth, width=1e-8):
    slack = 1e-9 * abs(truth) + 1e-300
    holds = float(value.lower) - slack <= truth <= float(value.upper) + slack
    return holds and (truth == 0 or relative_width(value) <= width)


def plain_norm(points, logs, alpha):
    def excess(t):
        return special.logsumexp(logs + np.abs(points / t) ** alpha) - math.log(2)

    return optimize.brentq(excess, 1e-4, 1e8, xtol=1e-14)


@pytest.mark.usefixtures("engine")
@pytest.mark.parametrize("name", PAIRS)
def test_a_count_agrees_with_scipy(name):
    law, twin = PAIRS[name][0](), PAIRS[name][1]
    points = np.arange(1200)
    logs, mean = twin.logpmf(points), twin.mean()
    assert near(law.mean(), mean)
    assert near(law.variance(), twin.var())
    for k in sorted({0, 1, int(mean), int(mean) + 1, int(mean + 7 * twin.std()) + 3}):
        assert near(law.probability("==", k), twin.pmf(k))
        assert near(law.probability("<=", k), twin.cdf(k))
        assert near(law.probability(">", k + 0.5), twin.sf(k))
    for p in 0.5, 3, 4:
        assert near(law.moment(p), np.exp(logs) @ points**p)
        assert near((law - law.mean()).moment(p), np.exp(logs) @ abs(points - mean) ** p)
    assert near((law - 2).raw_moment(3), np.exp(logs) @ (points - 2) ** 3)
    for s in -2, 0.1:
        assert near(law.mgf(s), math.exp(special.logsumexp(logs + s * points)))
    assert near(law.psi(1), plain_norm(points, logs, 1))
    assert near((law - law.mean()).psi(0.5), plain_norm(points - mean, logs, 0.5), 1e-7)
    draws = law.sample(np.random.default_rng(0), (50, 80))
    assert abs(draws.mean() - mean) < 5 * twin.std() / math.sqrt(draws.size)


def test_rational_answers_are_exact():
    assert laws.poisson("1/2").moment(3) == Fraction(11, 8)
    assert (laws.poisson(10**30) - 10**30).moment(4) == 3 * 10**60 + 10**30
    assert laws.geometric("1/3").probability(">", 4) == Fraction(16, 81)
    assert laws.hypergeometric(52, 4, 5).probability("==", 2) == Fraction(2162, 54145)


@pytest.mark.usefixtures("engine")
def test_far_tails_and_large_parameters():
    with mpmath.workdps(30):
        far = mpmath.log(mpmath.gammainc(5000, 0, 500, regularized=True))
    assert near(fn.log(laws.poisson(500).probability(">=", 5000)), float(far))
    normal = stats.norm.sf(3)
    assert near(laws.poisson(10**40).probability(">", 10**40 + 3 * 10**20), normal, 1e-4)
    assert near(laws.geometric("1e-80").probability(">", 10**82), math.exp(-100))
    assert near(laws.geometric("1e-80").probability("<=", 3), 3e-80)
    urn = laws.hypergeometric(16 * 10**40, 8 * 10**40, 8 * 10**40)
    assert near(urn.probability("<", 4 * 10**40 - 3 * 10**20), normal, 1e-4)
    ways = sum(math.comb(1000, k) * math.comb(9000, 500 - k) for k in range(450, 501))
    tail = laws.hypergeometric(10_000, 1000, 500).probability(">=", 450)
    assert near(fn.log(tail), math.log(ways) - math.log(math.comb(10_000, 500)))


def test_wide_laws_are_summed_in_blocks():
    centred = laws.poisson(10**20) - 10**20
    assert near(centred.moment(1), 1e10 * math.sqrt(2 / math.pi), 0.02)
    assert near(centred.psi(1), 1e10 * float(laws.gaussian().psi(1)), 0.1)
    assert near(laws.geometric("1e-12").moment(0.5), 1e6 * math.gamma(1.5), 0.02)
    twin, points = stats.hypergeom(20_000, 10_000, 8000), np.arange(8001)
    urn, logs = laws.hypergeometric(20_000, 10_000, 8000) - 4000, twin.logpmf(points)
    assert near(urn.psi(2), plain_norm(points - 4000, logs, 2), 1e-6)
    assert near(urn.mgf(0.1), math.exp(special.logsumexp(logs + 0.1 * (points - 4000))))


def test_what_is_infinite():
    assert laws.poisson(1).psi(1.01) == laws.geometric(0.5).psi(2) == INFINITY
    assert laws.geometric(0.5).mgf(0.7) == laws.poisson(1).exp().psi(1) == INFINITY
    assert near(cgf_domain(laws.geometric(0.5))[1], math.log(2))
    assert near(rate_function(laws.poisson(2), 5), 5 * math.log(2.5) - 3)


@pytest.mark.usefixtures("engine")
def test_any_function_is_summed_with_a_remainder():
    X = laws.poisson(500)
    assert near(X.expectation(lambda k: 1 / (k + 1), (1, 0, 0)), -math.expm1(-500) / 500)
    assert near(X.expectation(lambda k: 2**k, (1, 0, 0.7)), math.exp(500))
    sign = laws.geometric(0.25).expectation(lambda k: (-1) ** k, (1, 0, 0))
    assert near(sign, -1 / 7)
    points = np.arange(200)
    truth = stats.poisson(3).pmf(points) @ np.exp(2 * np.abs(points - 3.0) ** 0.5)
    assert near((abs(laws.poisson(3) - 3) ** 0.5).mgf(2), truth)
    with pytest.raises(OutOfReach, match="converge"):
        laws.geometric(0.5).expectation(lambda k: 3**k, (1, 0, 1.1))
    with pytest.raises(OutOfReach, match="growth"):
        X.expectation(fn.sin)


def test_sums_stay_in_their_family():
    both = laws.independent_sum([laws.poisson(1), laws.poisson(2.5), laws.bernoulli(0.5)])
    twin = stats.poisson(3.5)
    assert near(both.probability(">", 20), (twin.sf(20) + twin.sf(19)) / 2)
    waits = laws.independent_sum([laws.geometric(0.2)] * 3)
    assert near(waits.probability(">", 50), stats.nbinom(3, 0.2).sf(47))
    mixed = laws.independent_sum([laws.poisson(2), laws.uniform(0, 2).sum_of(3)])
    assert mixed.raw_moment(3) == 2 + 3 * 3 * 5 + 5**3  # from the cumulants 5, 3 and 2


def test_multinomial_counts_share_their_outcomes():
    counts = laws.multinomial(6, [0.2, 0.3, 0.5])
    assert (counts[0] + counts[1] + counts[2]).support() == (6, 6)
    assert (counts[0] * counts[1]).mean() == Fraction(9, 5)
    code = counts[0] * 10 + counts[1]
    assert near(code.probability("==", 12), stats.multinomial(6, [0.2, 0.3, 0.5]).pmf([1, 2, 3]))
    with pytest.raises(OutOfReach):
        laws.multinomial(1000, [0.25] * 4)


@pytest.mark.parametrize(
    ("make", "name"),
    [
        (lambda: laws.poisson(-1), "rate"),
        (lambda: laws.geometric(0), "theta"),
        (lambda: laws.hypergeometric(5, 6, 1), "marked"),
        (lambda: laws.multinomial(3, [0.5, 0.6]), "chances"),
    ],
)
def test_impossible_parameters_are_named(make, name):
    with pytest.raises(InvalidInput, match=name):
        make()

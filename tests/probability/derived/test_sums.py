"""Sums of independent variables against enumeration, exact integers and SciPy."""

import itertools
import math
import operator
from fractions import Fraction

import numpy as np
import pytest
from scipy import integrate, stats

from mdi_verify import probability as laws
from mdi_verify.errors import OutOfReach, Undefined
from mdi_verify.numbers import compare, enclose, precision
from mdi_verify.numbers.printing import relative_width
from mdi_verify.probability import FiniteLaw, independent_sum
from mdi_verify.probability.derived.fourier import uniform_sum_tail

RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}


def near(expected, digits=9):
    return pytest.approx(expected, rel=10.0**-digits, abs=0)


@pytest.mark.parametrize("values", [(3,), (2, -1), (0, 1, 1), (-2, 0, 4), (0, 1, 10**6)])
def test_sums_of_copies_against_enumeration(values):
    weights = [Fraction(2 * (j + 1), len(values) * (len(values) + 1)) for j in range(len(values))]
    outcomes = [
        (sum(x for x, _ in draws), math.prod(w for _, w in draws))
        for draws in itertools.product(zip(values, weights, strict=True), repeat=4)
    ]
    law = FiniteLaw(values, weights)
    for summed in law.sum_of(4), independent_sum([law.sum_of(2), law, law]):
        for (name, relation), t in itertools.product(RELATIONS.items(), (-9, -4, 2, 2.5, 12)):
            assert summed.probability(name, t) == sum(w for x, w in outcomes if relation(x, t))
        assert summed.moment(3) == sum(w * abs(x) ** 3 for x, w in outcomes)
        assert float(summed.psi(2)) == near(float(FiniteLaw(*zip(*outcomes, strict=True)).psi(2)))


@pytest.mark.parametrize("k", [1, 200, 599, 600, 601, 1900, 1999])
def test_binomial_tails_hold_the_exact_rational(k):
    n, law = 2000, laws.binomial_law(2000, "0.3")
    exact = Fraction(sum(math.comb(n, j) * 3**j * 7 ** (n - j) for j in range(k, n + 1)), 10**n)
    with precision(8000):
        for value, expected in (
            (law.probability(">=", k), exact),
            (law.probability("<", k), 1 - exact),
        ):
            assert compare(value, "==", expected) is not False
            assert relative_width(value) < 1e-10


@pytest.mark.parametrize("n", [10**7, 10**10])
@pytest.mark.parametrize("deviations", [-2, 0, 6])
def test_binomial_tails_for_many_trials(n, deviations):
    k = round(0.3 * n + deviations * (0.21 * n) ** 0.5)
    value = laws.binomial_law(n, 0.3).probability(">", k)
    expected = stats.binom.sf(k, n, 0.3)
    assert float(value.lower) * (1 - 1e-8) < expected < float(value.upper) * (1 + 1e-8)
    assert relative_width(value) < 1e-3


def test_the_poisson_limit():
    law = laws.binomial_law(3 * 10**200, "1e-200")
    assert float(law.probability(">", 20)) == near(stats.poisson.sf(20, 3))
    assert float(law.probability("<=", 1)) == near(stats.poisson.cdf(1, 3))


@pytest.mark.parametrize("engine", ["arb", "mpmath"])
def test_lattice_sums_with_irrational_atoms_and_tiny_weights(engine):
    with precision(192, engine):
        theta = Fraction(2, 10**40)
        summed = laws.sparse(theta).sum_of(30)
        top = summed.probability(">", 29.5 / float(theta) ** 0.5)
        assert float(top / (theta / 2) ** 30) == near(1)
        assert float(summed.probability("!=", 1)) == 1
        assert float(laws.sparse("1/2").sum_of(2).probability("==", 0)) == 3 / 8


@pytest.mark.parametrize("engine", ["arb", "mpmath"])
@pytest.mark.parametrize("n", [100, 900])
def test_long_lattice_sums_reach_the_far_tail(engine, n):
    # A variable that is 0, 1 or 2 with these weights is the sum of two Bernoulli variables.
    theta = Fraction(1234567, 10**7)
    law = FiniteLaw([0, 1, 2], [(1 - theta) ** 2, 2 * theta * (1 - theta), theta**2])
    with precision(192, engine):
        tail = float(law.sum_of(n).probability(">", n // 2))
    assert tail == near(stats.binom.sf(n // 2, 2 * n, float(theta)))


@pytest.mark.parametrize("t", [-3, 0.5, 40])
def test_continuous_sums(t):
    def by_convolution(x):
        return stats.gamma.pdf(x, 6) * stats.gamma.sf(t + x, 6)

    expected = integrate.quad(by_convolution, 0, 80, points=[3], epsabs=0)[0]
    assert float(laws.laplace().sum_of(6).probability(">", t)) == near(expected, 7)
    assert float(laws.uniform(0, 1).sum_of(90).probability("<", 45 - t)) == near(
        stats.irwinhall.cdf(45 - t, 90)
    )
    assert float(laws.gaussian(1, 2).sum_of(9).probability(">", t)) == near(stats.norm.sf(t, 9, 6))
    merged = independent_sum([laws.chi_square(3), laws.exponential("1/2").sum_of(2)])
    assert float(merged.probability(">", t)) == near(stats.chi2.sf(t, 7))


def test_gaussians_with_a_finite_term():
    law = independent_sum([laws.gaussian(1, 3), laws.bernoulli("1/4") * 8, laws.gaussian(0, 4)])
    parts = [(0.75, stats.norm(1, 5)), (0.25, stats.norm(9, 5))]
    assert float(law.probability(">", 30)) == near(sum(w * part.sf(30) for w, part in parts))
    t = float(law.psi(2))

    def integrand(x):
        return sum(w * math.exp((x / t) ** 2 + part.logpdf(x)) for w, part in parts)

    assert integrate.quad(integrand, -200, 200, points=[0])[0] == near(2, 7)


def test_any_sum_has_its_mean_mgf_and_samples():
    law = independent_sum(
        [laws.laplace().sum_of(2), laws.uniform().sum_of(3), laws.rademacher().sum_of(9) + 1]
    )
    assert (law.mean(), law.variance()) == (1, 16)
    s = 0.5
    uniform = math.sinh(s * 3**0.5) / (s * 3**0.5)
    assert float(law.mgf(s)) == near(math.exp(s) * math.cosh(s) ** 9 * uniform**3 / (1 - s**2) ** 2)
    draws = law.sample(np.random.default_rng(0), 20_000)
    assert (draws.mean(), draws.var()) == pytest.approx((1, 16), rel=0.1)
    with pytest.raises(OutOfReach):
        law.probability(">", 1)


def test_long_and_unequal_uniform_sums_have_tails():
    n, t = 600, 330
    volume = sum((-1) ** k * math.comb(n, k) * (n - t - k) ** n for k in range(n - t))
    tail = laws.uniform(0, 1).sum_of(n).probability(">", t)
    assert float(tail) == pytest.approx(volume / math.factorial(n), rel=1e-10)
    trapezium = independent_sum([laws.uniform(0, 1), laws.uniform(0, 3)]).probability("<", 0.5)
    assert trapezium.lower <= Fraction(1, 24) <= trapezium.upper < trapezium.lower + 1e-6


def test_whole_moments_need_no_list_of_atoms():
    n = 10**4
    assert laws.binomial_law(n, 0.5).moment(3) == Fraction(n**3 + 3 * n**2, 8)
    shifted = (laws.gaussian().exp() - 1).moment(4)
    assert float(shifted) == pytest.approx(stats.lognorm(1, loc=-1).moment(4))
    assert laws.gaussian().exp().mgf(0.1).is_infinite


def test_a_far_tail_of_a_huge_uniform_sum_is_nearly_gaussian():
    tail = laws.uniform().sum_of(10**16).probability(">", 30 * 10**8)
    ends = [float(tail.lower), float(tail.upper)]
    assert ends == pytest.approx([stats.norm.sf(30)] * 2, rel=1e-9, abs=0)


@pytest.mark.parametrize("engine", ["arb", "mpmath"])
@pytest.mark.parametrize("share", ["1/1000", "1/4", "9/10", "0.999999999"])
@pytest.mark.parametrize("runs", [[(3, 200)], [(7, 1), (8, 12)], [("1e-30", 2), (9, 12), (1, 3)]])
def test_the_series_for_uniform_sums_holds_the_volume_of_a_cut_box(engine, runs, share):
    runs = [(Fraction(weight), length) for weight, length in runs]
    n, top = sum(length for _, length in runs), sum(weight * length for weight, length in runs)
    t, volume = top * Fraction(share), 0
    for corner in itertools.product(*(range(length + 1) for _, length in runs)):
        taken = list(zip(corner, runs, strict=True))
        height = max((top - t) / 2 - sum(k * weight for k, (weight, _) in taken), 0)
        volume += math.prod((-1) ** k * math.comb(m, k) for k, (_, m) in taken) * height**n
    truth = volume / math.factorial(n) / math.prod(weight**length for weight, length in runs)
    with precision(192, engine):
        tail = uniform_sum_tail([(enclose(weight), m) for weight, m in runs], enclose(t))
        assert tail.lower <= truth <= tail.upper < tail.lower * (1 + 1e-11)


def test_an_odd_moment_with_one_heavy_side_is_infinite_and_with_two_has_no_value():
    pareto = laws.exponential("3/2").exp()
    for law in pareto - 3, independent_sum([pareto, laws.gaussian(-5)]):
        assert [float(law.raw_moment(3)), float((-law).raw_moment(3))] == [math.inf, -math.inf]
    with pytest.raises(Undefined):
        independent_sum([pareto, -pareto]).raw_moment(3)


@pytest.mark.parametrize("n", [10**40, 10**400], ids=["rounding", "overflow"])
def test_a_sum_too_long_for_floats_is_not_sampled(n):
    with pytest.raises(OutOfReach):
        laws.laplace().sum_of(n).sample(np.random.default_rng(0), 3)

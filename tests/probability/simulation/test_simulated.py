"""Simulated laws: each bound covers at its stated rate, and is not much weaker than it must be."""

import math

import numpy as np
import pytest
from scipy import stats

from mdi_verify import probability as laws
from mdi_verify.errors import InvalidInput
from mdi_verify.numbers import INFINITY, between, compare, enclose
from mdi_verify.probability import Sampling, Simulated, clopper_pearson, dkw_radius, using
from mdi_verify.probability.sampling import RiskLedger

LEVEL, RUNS = 0.2, 300
# More misses than this would have a chance under 1e-6 at the stated rate.
MOST_MISSES = stats.binom.isf(1e-6, RUNS, LEVEL)

QUESTIONS = {
    "tail": (laws.gaussian, lambda law: abs(law).probability(">=", 1)),
    "rare tail": (laws.exponential, lambda law: law.probability(">", 4)),
    "bounded mean": (lambda: laws.uniform(-1, 3), lambda law: law.mean()),
    "rare mean": (lambda: laws.bernoulli(0.03), lambda law: law.mean()),
    "heavy mean": (lambda: abs(laws.student_t(1.5)), lambda law: law.mean()),
    "variance": (lambda: laws.skewed(0.2), lambda law: law.variance()),
    "moment": (laws.laplace, lambda law: law.moment(3)),
    "mgf": (laws.gaussian, lambda law: law.mgf(-1)),
    "gaussian norm": (laws.gaussian, lambda law: law.psi(2)),
    "sparse norm": (lambda: laws.sparse(0.05), lambda law: law.psi(2)),
    "uniform norm": (laws.uniform, lambda law: law.psi("1/2")),
}


def sampled(law, **arguments):
    low, high = law.support()
    return Simulated(law.sample, low=low, high=high, **arguments)


@pytest.mark.parametrize("name", QUESTIONS)
def test_each_bound_covers_at_its_stated_rate(name):
    make, question = QUESTIONS[name]
    truth, simulated = question(make()), sampled(make())
    misses = 0
    for seed in range(RUNS):
        with using(Sampling(seed, trials=100, level=LEVEL)):
            answer = question(simulated)
        assert answer.statistical
        misses += compare(answer, "==", truth) is False
    assert misses <= MOST_MISSES


def test_the_calibration_notices_a_bound_that_is_too_bold():
    # The plug-in estimate, taken as a lower bound on a mean, is wrong half the time.
    misses = 0
    for seed in range(RUNS):
        with using(Sampling(seed, trials=100, level=LEVEL)):
            misses += sampled(laws.uniform(-1, 3)).mean().estimate > 1
    assert misses > MOST_MISSES


@pytest.mark.parametrize("theta", [0.001, 0.05, 0.3, 0.5, 0.97])
def test_exact_error_rates_on_a_coin(theta):
    n, counts = 60, np.arange(61)
    chances = stats.binom.pmf(counts, n, theta)
    intervals = np.array([clopper_pearson(k, n, LEVEL) for k in counts])
    assert chances @ ((theta < intervals[:, 0]) | (theta > intervals[:, 1])) <= LEVEL
    samples = [(np.arange(n) < k).astype(float) for k in counts]
    assert chances @ [laws.mean_lower_bound(s, LEVEL) > theta for s in samples] <= LEVEL
    norm = math.log1p(1 / theta) ** -0.5
    assert chances @ [laws.psi_lower_bound(s, 2, LEVEL) > norm for s in samples] <= LEVEL


def test_the_dkw_radius_is_valid_and_nearly_sharp():
    assert 0.8 * LEVEL < stats.kstwo.sf(dkw_radius(200, LEVEL), 200) <= LEVEL


def test_clopper_pearson_at_a_tiny_level():
    low, high = clopper_pearson(40, 400, 1e-13)
    assert stats.binom.sf(39, 400, low) == pytest.approx(5e-14, rel=1e-5, abs=0)
    assert stats.binom.cdf(40, 400, high) == pytest.approx(5e-14, rel=1e-5, abs=0)


@pytest.mark.parametrize(("trials", "level", "share"), [(400, 1e-13, 0.68), (1000, 1e-6, 0.78)])
def test_a_sampled_gaussian_norm_is_bounded_from_below_and_not_far_below(trials, level, share):
    for seed in range(10):
        with using(Sampling(seed, trials, level)):
            norm = sampled(laws.gaussian()).psi(2) / math.sqrt(8 / 3)
        assert share < float(norm.lower) < 1
        assert norm.upper == INFINITY
        assert float(norm) == pytest.approx(1, abs=0.15)


def test_one_sample_serves_each_sampling_and_all_derived_laws():
    calls = []

    def draw(generator, trials):
        calls.append(trials)
        return generator.standard_normal(trials)

    law, ledger = Simulated(draw), RiskLedger(1e-6)
    with using(Sampling(trials=50, ledger=ledger)):
        first = abs(law).mean()
        with using(Sampling(1, trials=70)):
            assert abs(law).mean().estimate != first.estimate
        assert (law - law).psi(2).lower == 0
        assert float((law * law).mean()) == pytest.approx(float(law.moment(2)))
        assert abs(law).mean().estimate == first.estimate
    assert calls == [50, 70]
    assert ledger.bounds == 4  # a mean with no known range spends nothing


def test_errors_in_the_draws_weaken_the_bounds():
    def ones(generator, trials):
        return np.ones(trials)

    def with_errors(generator, trials):
        return np.ones(trials), np.full(trials, 0.75)

    for law in (
        Simulated(ones, error=0.75),
        Simulated(ones, error=lambda: between(0, 0.75, statistical=True)),
        Simulated(with_errors),
        Simulated(ones) + between(-0.75, 0.75),
    ):
        assert 0.24 < abs(law).mean().lower < 0.25
        assert law.psi(1).lower < 0.25 / math.log(2)
        chance = law.probability(">", 0.5)
        assert (float(chance.lower), float(chance.upper)) == (0, 1)


def test_ties_and_extreme_scales_survive_arithmetic():
    heads = Simulated(lambda generator, trials: generator.binomial(2, 0.5, trials))
    assert abs(heads - 1).probability(">=", 1).lower > 0.45
    assert (heads - 1).probability("==", 0).lower > 0.45
    for scale in map(enclose, ("1e-500", "1e500")):
        scaled = (heads * scale - scale).psi(2) / scale
        assert float(scaled.lower) == pytest.approx(float((heads - 1).psi(2).lower))


def test_an_unbounded_mean_is_only_estimated():
    mean = sampled(laws.gaussian(3)).mean()
    assert (mean.lower, mean.upper) == (-INFINITY, INFINITY)
    assert float(mean) == pytest.approx(3, abs=0.05)


def test_a_sum_of_simulated_copies():
    tail = sampled(laws.exponential()).sum_of(3).probability(">", 4)
    assert tail.lower < stats.gamma.sf(4, 3) < tail.upper < tail.lower + 0.05


@pytest.mark.parametrize(
    ("law", "message"),
    [
        (Simulated(lambda generator, trials: np.zeros(3)), "must return 10000 numbers"),
        (Simulated(lambda generator, trials: np.full(trials, np.nan)), "NaN"),
        (Simulated(lambda generator, trials: np.full(trials, 2), low=0, high=1), "outside"),
        (Simulated(lambda generator, trials: np.zeros(trials), error=-1), "error"),
    ],
)
def test_a_faulty_sampler_is_reported(law, message):
    with pytest.raises(InvalidInput, match=message):
        law.mean()


def test_a_sampler_must_take_two_arguments():
    with pytest.raises(InvalidInput, match="draw must be a function of"):
        Simulated(lambda generator: 1)

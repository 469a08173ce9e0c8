import math

import pytest
from scipy import stats

from mdi_verify import Document, integer, real
from mdi_verify.checkers.check import check
from mdi_verify.core.settings import Settings
from mdi_verify.probability import (
    FiniteLaw,
    Sampling,
    Simulated,
    chi_square,
    exponential,
    gaussian,
    using,
)
from mdi_verify.probability.summaries.kolmogorov import kolmogorov_distance
from mdi_verify.probability.summaries.median import median
from mdi_verify.vocabulary.laws import (
    Bernoulli,
    ChiSquare,
    Exponential,
    Gaussian,
    Rademacher,
    simulated,
)
from mdi_verify.vocabulary.same_law import same_law


def normal_draws():
    return Simulated(lambda generator, trials: generator.standard_normal(trials))


@pytest.mark.parametrize("make", [gaussian, normal_draws])
def test_distance_between_shifted_gaussians_is_enclosed(make):
    expected = 2 * stats.norm.cdf(0.25) - 1
    with using(Sampling(trials=2000)):
        distance = kolmogorov_distance(make(), gaussian(0.5))
    assert expected - 0.05 < float(distance.lower) <= expected <= float(distance.upper) < 0.4
    assert distance.statistical == (make is normal_draws)


def test_medians():
    assert median(gaussian(3, 2)) == 3
    assert median(FiniteLaw([5, 1, 2], [0.6, 0.2, 0.2])) == 5
    assert float(median(exponential())) == pytest.approx(math.log(2))
    assert float(median(chi_square(7))) == pytest.approx(stats.chi2(7).median())
    sampled = median(normal_draws() + 1)
    assert 0.9 < sampled.lower < 1 < sampled.upper < 1.1


@simulated()
def squares(generator, trials, n):
    return (generator.standard_normal((trials, n)) ** 2).sum(axis=1)


n, s, theta = integer("n", at_least=1, at_most=10), real("s"), real("theta", above=0, below=1)


@pytest.mark.parametrize(
    ("assertion", "verdict", "evidence"),
    [
        (same_law(1 - Bernoulli(theta), Bernoulli(1 - theta)), "supported", None),
        (same_law(Rademacher(), 2 * Bernoulli(0.500001) - 1), "refuted", "certified"),
        (same_law(ChiSquare(2), Exponential(0.5), at=s), "supported", None),
        (same_law(Gaussian(), Gaussian(0, 1.000001), at=s), "refuted", "certified"),
        (same_law(squares(n), ChiSquare(n)), "supported", None),
        (same_law(squares(n), ChiSquare(n + 1)), "refuted", "statistical"),
    ],
    ids=range(6),
)
def test_verdicts(assertion, verdict, evidence):
    outcome = check(Document("test").claim("law", assertion), Settings(profile="quick"))
    assert (outcome["verdict"], outcome.get("evidence")) == (verdict, evidence)

import math
from fractions import Fraction

import pytest

from mdi_verify import Document, E, constant, integer, quantity, real, simulated, sqrt
from mdi_verify.checkers.check import check
from mdi_verify.core.settings import CLAIM_RISK, Settings
from mdi_verify.numbers import between
from mdi_verify.probability.sampling import RiskLedger, current_sampling

paper = Document("paper")
theta = real("theta", at_least=0, at_most=1)
QUICK = Settings(profile="quick")


def hoeffding_interval(rate, levels):
    source = current_sampling()
    level = source.next_level()
    if source.ledger:
        levels.append(level)
    mean = source.new_generator().binomial(source.trials, rate) / source.trials
    radius = math.sqrt(math.log(2 / level) / (2 * source.trials))
    return between(
        Fraction(mean - radius), Fraction(mean + radius), estimate=Fraction(mean), statistical=True
    )


def frequency(levels):
    return quantity("frequency(#1)", cost=1)(lambda rate: hoeffding_interval(float(rate), levels))


def test_a_refutation_is_confirmed_within_the_claims_error_budget():
    levels = []
    found = check(paper.claim("false", frequency(levels)(theta) <= theta**2), QUICK)
    assert found["evidence"] == "statistical"
    assert 0 < sum(levels) <= CLAIM_RISK


def test_a_violation_too_small_for_the_first_sample_gets_a_larger_one():
    found = check(paper.claim("false", frequency([])(theta) <= theta - 0.06), QUICK)
    assert found["verdict"] == "refuted"


@pytest.mark.parametrize("seed", range(5))
def test_an_equality_case_passes_and_says_what_could_be_missed(seed):
    found = check(paper.claim("true", frequency([])(theta) <= theta), Settings(seed, "quick"))
    assert found["verdict"] == "supported"
    assert "up to 0.1" in found["statistics"]["could_miss"]


def test_a_fluke_of_the_search_sample_is_not_a_refutation():
    fluke = quantity(cost=1)(
        lambda _: hoeffding_interval(0 if current_sampling().ledger else 1, [])
    )
    assert check(paper.claim("true", fluke(theta) <= 0.5), QUICK)["verdict"] != "refuted"


def test_a_sample_that_could_not_refute_supports_nothing():
    unbounded = simulated()(lambda generator, trials, mean: generator.normal(mean, size=trials))
    found = check(paper.claim("false", E(unbounded(theta)) <= -5), QUICK)
    assert (found["verdict"], "`low`" in found["message"]) == ("inconclusive", True)


@pytest.mark.parametrize(("scale", "verdict"), [(10**5, "supported"), (10**3, "suspect")])
def test_sampled_growth_counts_only_once_the_need_is_sizeable(scale, verdict):
    n = integer("n", at_least=1, search=(None, 10**9))
    claim = paper.claim("rising", frequency([])(0.9) * sqrt(n) / scale <= constant("C"))
    assert check(claim, QUICK)["verdict"] == verdict


def test_the_ledger_never_overspends():
    ledger = RiskLedger(1.0)
    assert sum(ledger.next_level() for _ in range(10_000)) < 1

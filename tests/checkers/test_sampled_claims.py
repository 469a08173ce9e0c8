import math
from fractions import Fraction

import pytest

from mdi_verify import Document, E, constant, integer, quantity, real, simulated
from mdi_verify.checkers.check import check
from mdi_verify.core.settings import CLAIM_RISK, Settings
from mdi_verify.errors import OutOfReach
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


@pytest.mark.parametrize("scale", ["1e-9", "1", "1e9"])
@pytest.mark.parametrize(
    ("needs", "verdict"),
    [
        # By ln n/ln 2. The first is still climbing at n = 64, toward its bound 1.2.
        ([0.05, 0.07, 0.54, 0.63, 0.73, 0.81, 0.99], "supported"),
        ([2 ** (height / 2) / 10 for height in range(7)], "suspect"),
    ],
)
def test_a_short_sampled_ladder_is_judged_alike_at_every_scale(needs, verdict, scale):
    def measured(n):
        if n > 64:
            raise OutOfReach("too large to simulate")
        value = Fraction(needs[int(n).bit_length() - 1])
        return between(value * Fraction(99, 100), value, estimate=value, statistical=True)

    n = integer("n", at_least=1)
    claim = paper.claim("rising", quantity(cost=1)(measured)(n) * Fraction(scale) <= constant("C"))
    assert check(claim, QUICK)["verdict"] == verdict


def test_the_ledger_never_overspends():
    ledger = RiskLedger(1.0)
    assert sum(ledger.next_level() for _ in range(10_000)) < 1

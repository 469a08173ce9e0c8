import pytest

from mdi_verify import ENSEMBLES, Document, Lp, P, constant, exp, integer, law, real
from mdi_verify.checkers.check import searches
from mdi_verify.core.settings import Settings
from mdi_verify.search.corners import sweep
from mdi_verify.search.generation import landmark_cases
from mdi_verify.vocabulary.laws import ChiSquare

n, delta = integer("n", at_least=1), real("delta", above=0, below=1)
X = law("X", ENSEMBLES)


def swept(conclusion, most=180):
    [search] = searches(Document("d").claim("c", conclusion), Settings())
    search.examine_until_violated(landmark_cases(search, 1))
    assert not search.violations
    sweep(search, most)
    return search


@pytest.mark.parametrize(("rate", "is_false"), [(0.15, False), (0.16, True)])
def test_a_rate_that_fails_only_for_a_large_count_near_an_end(rate, is_false):
    """The best rate is (1 − ln 2)/2 = 0.153, and is approached as δ → 1 and n → ∞."""
    search = swept(P(ChiSquare(n) >= n * (1 + delta)) <= exp(-rate * n * delta**2))
    assert bool(search.violations) is is_false


def test_a_bound_that_fails_only_for_an_extreme_law():
    [violation] = swept(Lp(X, 4) <= 10**9).violations
    assert violation.case.written["X"]["kind"] in ("sparse", "skewed")


def test_only_a_record_need_is_handed_to_the_ladders():
    assert swept(Lp(X, 2) <= constant("C")).trials.keys() == swept(Lp(X, 2) <= 2, 0).trials.keys()
    *_, record = swept(Lp(X, 4) <= constant("C")).valid()
    assert record.need > 50


def test_no_case_is_tried_beyond_the_budget():
    assert not swept(Lp(X, 4) <= 10**9, most=2).violations

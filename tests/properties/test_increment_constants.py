"""What the catalogue measures, against constants and exponents that are known."""

import dataclasses
import math
from fractions import Fraction

import pytest

from mdi_verify import replace
from mdi_verify.checkers.check import check, searches
from mdi_verify.checkers.parts import check_part
from mdi_verify.claims.claim import claims_in
from mdi_verify.core.settings import Settings
from mdi_verify.probability import rademacher
from properties.ensemble import entry
from properties.mdi1 import section_4_1_increments
from properties.mdi2 import section_3_1_0_preliminaries


def claim(module, name):
    return next(found for found in claims_in(module) if found.id == name)


def by_p(records):
    return {Fraction(record["where"]["p"]): record for record in records}


def test_khintchines_constants_are_found_unaided_and_not_passed():
    lower_bound = claim(section_3_1_0_preliminaries, "mdi2.eq-12")
    statement = replace(entry, rademacher()).apply(lower_bound.statement)
    signs = dataclasses.replace(lower_bound, statement=statement, tries=(), near_misses=())
    bounds = by_p(check(signs, Settings())["constants"])
    # Szarek and Haagerup: the best constant is 2^(1/2 − 1/p) up to p = 1.847, and 1 at p = 2.
    for p, sharp in (1, 2**-0.5), (1.5, 2 ** (-1 / 6)), (2, 1):
        assert sharp <= bounds[p]["at_most"] <= 1.05 * sharp


def test_the_upper_khintchine_constant_is_approached_and_not_passed():
    upper_bound = claim(section_3_1_0_preliminaries, "mdi2.eq-13")
    statement = replace(entry, rademacher()).apply(upper_bound.statement)
    signs = dataclasses.replace(upper_bound, statement=statement, tries=(), near_misses=())
    bounds = by_p(check(signs, Settings())["constants"])
    # It is the Gaussian's Lp norm, here divided by K = 1/sqrt(ln 2).
    for p, moment in (3, math.sqrt(8 / math.pi)), (4, 3):
        sharp = moment ** (1 / p) * math.sqrt(math.log(2))
        assert 0.95 * sharp <= bounds[p]["at_least"] <= sharp


@pytest.fixture(scope="module")
def theorem():
    repaired = claim(section_4_1_increments, "mdi1.theorem-4.5.repaired")
    [search] = searches(repaired, Settings())
    return check_part(search, repaired, 0, ()), search.valid()


def test_the_theorem_is_really_simulated_over_every_ensemble(theorem):
    _, trials = theorem
    sampled = [trial.case.written for trial in trials if trial.statistical]
    laws = [case["A_11"] for case in sampled]
    assert len(sampled) > len(trials) / 4
    assert len({law if isinstance(law, str) else law["kind"] for law in laws}) == 5
    assert max(Fraction(case["m"]) for case in sampled) >= 10**6


def test_the_fitted_growth_in_m_is_the_stated_one(theorem):
    outcome, _ = theorem
    fitted = by_p(record for record in outcome["growth"] if record["parameter"] == "m")
    for p in 1, 1.5, 2:
        assert fitted[p]["stated"] == pytest.approx(1 / p - 1 / 2, abs=1e-3)
        assert fitted[p]["measured"] == pytest.approx(1 / p - 1 / 2, abs=0.05)


def test_the_fitted_growth_in_k_is_far_below_the_stated_one(theorem):
    outcome, _ = theorem
    fitted = by_p(record for record in outcome["growth"] if record["parameter"] == "K")
    for p in 1, 1.5, 2:
        assert fitted[p]["stated"] == pytest.approx(4 * p + 3, abs=1e-3)
        assert 0.4 < fitted[p]["measured"] < 2

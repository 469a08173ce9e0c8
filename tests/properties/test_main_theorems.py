"""The main theorems, with no case offered: false variants are doubted, and constants measured."""

import dataclasses
import math

import pytest

from mdi_verify import piecewise, replace
from mdi_verify.checkers.check import check, searches
from mdi_verify.claims.claim import claims_in
from mdi_verify.core.settings import Settings
from mdi_verify.search.constants.following import Follower
from mdi_verify.vocabulary.sets import complexity, lipschitz
from properties.ensemble import K, any_p, m
from properties.mdi2 import section_1_main_results as results
from properties.suprema import T

CLAIMS = {c.id.removeprefix("mdi2."): dataclasses.replace(c, tries=()) for c in claims_in(results)}
p, Lip = any_p.p, lipschitz(results.f)


@pytest.mark.parametrize(
    ("name", "edit"),
    [
        ("theorem-1.1", replace(complexity(T), 1)),
        ("theorem-1.1", replace(Lip, Lip**2)),
        ("theorem-1.1", replace(Lip, Lip / m**0.1)),
        ("theorem-1.2", replace(K**p, K ** (p / 2))),
        ("theorem-1.2", replace(K**p, piecewise((p < 2, 1), otherwise=K**p))),
        ("theorem-1.2", replace(K ** (p + 2), K)),
        ("corollary-1.3", replace(results.d_p, results.d_p / results.a)),
    ],
)
def test_a_curve_finds_a_false_variant(name, edit):
    claim = dataclasses.replace(
        CLAIMS[name], statement=edit.apply(CLAIMS[name].statement), near_misses=()
    )
    [search] = searches(claim, Settings())
    assert Follower(search).growing_curve(claim.curves)


def bounds(name):
    found = check(CLAIMS[name])
    assert found["verdict"] == "supported"
    return {(bound["name"], bound["where"]["p"]): bound for bound in found["constants"]}


def test_a_long_sum_of_signs_forces_the_constant():
    # In the limit the ψ2 norm is √2, K = 1/√(ln 2) and γ = √(2/π).
    limit = math.sqrt(math.pi * math.log(2))
    assert 0.99 * limit < bounds("theorem-1.2")["C", "1"]["at_least"] <= limit


def test_the_embedding_has_a_bound_for_each_constant():
    found = bounds("corollary-1.3")
    # Khintchine's constant; and two columns of signs, which are equal with probability 2^(−m).
    assert found["c", "1"]["at_most"] == pytest.approx(2**-0.5, rel=0.01)
    assert found["c", "1"]["provided"] == "c′ ≥ 1e-6"
    assert found["c′", "2"]["at_most"] == pytest.approx(1, rel=0.01)
    assert "provided" not in found["c′", "2"]
    assert ("c", "2") not in found

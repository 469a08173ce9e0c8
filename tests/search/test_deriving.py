"""Families that nobody offers: found by the search, and derived by the core."""

import json

import pytest

from mdi_verify import (
    ENSEMBLES,
    Document,
    E,
    Family,
    Gaussian,
    Lp,
    P,
    Rademacher,
    Var,
    asymptotic,
    constant,
    exp,
    integer,
    k,
    law,
    let,
    log,
    minimum,
    oo,
    psi,
    quantity,
    real,
    sqrt,
    sum_of,
    tends,
)
from mdi_verify.checkers.check import check, searches
from mdi_verify.checkers.replay import replay
from mdi_verify.core.evidence import families
from mdi_verify.core.settings import Settings
from mdi_verify.search.constants import deriving
from mdi_verify.search.generation import landmark_cases
from mdi_verify.vocabulary.laws import ChiSquare, Exponential

paper, QUICK = Document("paper"), Settings(profile="quick")
C = constant("C")
s, t, n = real("s", above=0), real("t", above=0), integer("n", at_least=1)
g, X = let("g", Gaussian()), law("X", ENSEMBLES)
HUGE = exp(5000)  # beyond every index at which a family is evaluated
opaque = quantity("#1")(lambda value: value)


def claim(*conclusions, **options):
    return paper.claim("test", *conclusions, **options)


def assert_derived_and_replayed(false):
    found = json.loads(json.dumps(check(false, QUICK)))
    assert (found["verdict"], found["evidence"]) == ("refuted", "family")
    assert found["family"]["derived"]
    assert replay(false, found, QUICK) is None
    return found


@pytest.mark.parametrize(
    "conclusion",
    [
        psi(s * g, 2) <= C * s**2,
        P(g >= t) <= C * exp(-(t**2)),
        Lp(X, 4) <= C * sqrt(Var(X)),
        E(sum_of(Rademacher(), n) ** 2) <= C * sqrt(n),
        Lp(Exponential(1), 1 + t) <= C * sqrt(1 + t),
    ],
    ids=str,
)
def test_a_wrong_scale_or_rate_is_refuted_unaided(conclusion):
    assert_derived_and_replayed(claim(conclusion))


@pytest.mark.parametrize(
    ("text", "given"),
    [("E[X^2] <= C*E[|X|]^2", []), ("psi2(X) <= C*s^2", ["X ~ N(0, s^2)", "s > 0"])],
)
def test_so_is_a_typed_claim(text, given):
    assert_derived_and_replayed(claim(text, given=[*given, "C an absolute constant"]))


@pytest.mark.parametrize(
    ("conclusion", "limit"),
    [
        (asymptotic(P(Exponential(1) >= t), exp(-2 * t), (t, oo)), "∞"),
        (tends(P(ChiSquare(n) >= n / 2), 0, (n, oo)), "1"),
    ],
)
def test_a_wrong_limit_is_refuted_unaided(conclusion, limit):
    assert assert_derived_and_replayed(claim(conclusion))["family"]["limit"] == limit


def test_a_limit_that_is_reached_late_is_not_refuted():
    late = tends(P(g >= log(t) / 10**6), 0, (t, oo))
    assert check(claim(late), QUICK)["verdict"] != "refuted"


TRUE_BUT_LONG_GROWING = [
    (psi(minimum(s, HUGE) * g, 2) <= C, []),
    (psi(s * HUGE / (s + HUGE) * g, 2) <= C, []),
    (Var(s * g) <= C + s**3 / HUGE, []),
    (psi(s * g, 2) <= C, [Var(s * g) <= HUGE]),
    (psi(minimum(log(1 + s), 5000) * g, 2) <= C, []),
    (P(g >= s) <= C * exp(-minimum(s**2, HUGE + s)), []),
    (psi(opaque(minimum(s, HUGE)) * g, 2) <= C, []),
]


@pytest.mark.parametrize(("conclusion", "given"), TRUE_BUT_LONG_GROWING, ids=str)
def test_a_bounded_need_that_grows_for_a_long_while_is_not_refuted(conclusion, given):
    [search] = searches(claim(conclusion, given=given), QUICK)
    for fitted in sqrt(k) / 10, sqrt(log(k)) / 10:
        assert families.refutation(search.referee, Family({s: k}, fitted), vouched=False) is None
    search.examine_until_violated(landmark_cases(search, 8))
    assert deriving.refute(search) is None


def test_growth_that_no_rule_follows_stays_suspect_and_shows_its_curve():
    found = check(claim(psi(opaque(s) * g, 2) <= C), QUICK)
    assert found["verdict"] == "suspect"
    assert found["plots"]


def test_a_users_quantity_does_not_get_the_rule_of_its_namesake():
    def Var(law):
        return minimum.compute(law.variance(), exp.compute(law.mean() + 5000))

    [search] = searches(claim(quantity()(Var)(s * g) <= C), QUICK)
    assert families.refutation(search.referee, Family({s: k}, k), vouched=False) is None


def test_a_rule_that_the_certified_values_contradict_refutes_nothing(monkeypatch):
    [search] = searches(claim(Var(s * g) <= C), QUICK)
    assert families.refutation(search.referee, Family({s: k}, k), vouched=False)
    monkeypatch.setattr("mdi_verify.core.along.laws.Affine.variance", lambda law: law.scale**3)
    assert families.refutation(search.referee, Family({s: k}, k), vouched=False) is None


def test_a_record_cannot_call_its_authors_algebra_derived():
    false = claim(opaque(s) <= C, tries=[Family({s: k}, k / 2)])
    found = json.loads(json.dumps(check(false, QUICK)))
    assert not found["family"]["derived"]
    assert replay(false, found, QUICK) is None
    found["family"]["derived"] = True
    assert replay(false, found, QUICK) is not None

import math
import operator
from fractions import Fraction

import pytest

from mdi_verify import (
    Document,
    E,
    P,
    Rademacher,
    chain,
    constant,
    counterexample,
    e,
    exp,
    factorial,
    finite_laws,
    integer,
    law,
    log,
    maximum,
    pi,
    quantity,
    real,
    reals,
    sin,
    sqrt,
    sum_of,
    tighten,
)
from mdi_verify.checkers.check import check
from mdi_verify.checkers.power import check_near_misses
from mdi_verify.core.settings import Settings
from mdi_verify.numbers import between
from mdi_verify.numbers.working import working

QUICK = Settings(profile="quick")
paper = Document("paper")
a, b = reals("a b", at_least=0)
y = real("y")
n = integer("n", at_least=1)
# Hides a term from the prover and the hunt, so that the general search is what is tested.
opaque = quantity("#1")(lambda value: value)


def outcome(*conclusions, settings=QUICK, known=(), **options):
    return check(paper.claim("test", *conclusions, **options), settings, known)


def test_a_witness_is_exact_simple_and_really_breaks_the_claim():
    found = outcome(opaque(a * b) <= a + b + 10)
    assert (found["verdict"], found["evidence"]) == ("refuted", "certified")
    first, second = (Fraction(found["witness"][name]) for name in "ab")
    assert first * second > first + second + 10
    assert max(first, second) <= 100


def test_the_optimiser_finds_a_narrow_window():
    found = outcome(opaque((y - 1.2345) ** 2 + 1) >= 1 + 1e-9)
    assert abs(Fraction(found["witness"]["y"]) - Fraction("1.2345")) < math.sqrt(1e-9)


def test_the_smallest_integer_witness_is_kept():
    assert outcome(opaque(factorial(n)) <= 1000**n)["witness"] == {"n": "2714"}


def test_a_margin_below_the_first_precision_is_seen():
    assert outcome(opaque(sqrt(a + 2) ** 2) <= a + 2 - 1e-100)["verdict"] == "refuted"


def test_an_inexact_tie_is_no_violation_and_no_support():
    found = outcome(opaque(exp(a + 2) / e**2) <= exp(a))
    assert (found["verdict"], "state an identity" in found["message"]) == ("inconclusive", True)
    assert found["cases"]["ties"] > 0


def test_an_identity_says_to_how_many_digits_it_held():
    found = outcome(opaque(sqrt(a + 2) ** 2) == a + 2)
    assert found["verdict"] == "supported"
    assert 300 <= found["digits"] <= 1024 * math.log10(2)
    assert f"{found['digits']} digits" in found["message"]


@pytest.mark.parametrize(
    ("relation", "bound", "verdict"),
    [
        (operator.le, 2 + a, "inconclusive"),
        (operator.le, 1, "inconclusive"),
        (operator.ge, -a, "inconclusive"),
        (operator.le, 0.5, "supported"),
        (operator.lt, 1, "supported"),
    ],
)
def test_a_vacuous_bound_on_a_probability_supports_nothing(relation, bound, verdict):
    assert outcome(relation(P(Rademacher() > a), bound))["verdict"] == verdict


def test_a_failure_at_an_extreme_scale_is_skipped_and_counted():
    def fragile(value):
        if value > 10**20:
            raise RuntimeError("no convergence")
        return value

    found = outcome(quantity()(fragile)(a) <= a + 1)
    assert found["verdict"] == "supported"
    assert f"In {found['cases']['failed']} more" in found["message"]
    assert outcome(quantity()(fragile)(a + 10**21) <= a + 10**22)["verdict"] == "error"


def test_a_refuted_part_outranks_a_broken_one_in_either_order():
    broken, false = quantity()(lambda _: 1 // 0)(a) <= 1, a <= 5
    assert [outcome(*pair)["verdict"] for pair in [(broken, false), (false, broken)]] == [
        "refuted"
    ] * 2


def test_only_an_exact_tie_breaks_a_strict_inequality():
    assert outcome(2 * a * b < a**2 + b**2)["verdict"] == "refuted"
    assert outcome(opaque(pi) < pi)["verdict"] not in ("refuted", "proved")


def test_impossible_hypotheses_are_inconclusive():
    assert outcome(opaque(y) <= 0, given=[y > 2, y < 1])["verdict"] == "inconclusive"


def test_a_vacuous_enclosure_supports_nothing():
    anything = quantity()(lambda _: between(0, math.inf))
    assert outcome(anything(a) <= 1)["verdict"] == "inconclusive"


def test_an_undefined_claim_says_where_and_what_to_assume():
    found = outcome(log(y) <= y)
    assert found["verdict"] == "error"
    assert "y > 0" in found["message"]


@pytest.mark.parametrize(
    ("compute", "cause"),
    [
        (lambda _: math.nan, "NaN"),
        (lambda _: 1 // 0, "ZeroDivisionError"),
        (lambda _: 0.5, "no error bound"),
    ],
)
def test_a_broken_quantity_is_an_error(compute, cause):
    found = outcome(quantity()(compute)(a) <= 1)
    assert (found["verdict"], found["witness"]) == ("error", None)
    assert cause in found["message"]


def test_a_violation_that_mpmath_denies_is_an_error():
    two_faced = quantity()(lambda _: 2 if working.engine == "arb" else 0)
    assert outcome(two_faced(a) <= 1)["verdict"] == "error"


def test_a_finite_domain_is_enumerated():
    small = integer("n", at_least=0, at_most=900)
    assert outcome(opaque(abs(small - 777)) >= 0)["verdict"] == "proved"
    assert outcome(opaque(abs(small - 777)) > 0)["witness"] == {"n": "777"}
    assert outcome(e**pi > pi**e)["verdict"] == "proved"


def test_enumeration_does_not_skip_an_end_that_is_an_integer_in_disguise():
    up_to_three = integer("n", at_least=0, at_most=log(8) / log(2))
    assert outcome(up_to_three < 3)["witness"] == {"n": "3"}
    assert outcome(opaque(up_to_three) <= 3)["verdict"] == "proved"
    assert outcome(opaque(integer("n", at_least=0, at_most=pi)) <= 3)["verdict"] == "proved"


def test_a_confined_search_proves_nothing_and_is_disclosed():
    found = outcome(opaque(integer("n", at_least=0, search=(None, 20))) <= 30)
    assert (found["verdict"], found["search_limits"]) == ("supported", ["n ≤ 20"])


def test_offered_and_remembered_cases_are_tried_but_not_trusted():
    needle = quantity()(lambda value: int(value == Fraction(355, 113)))
    assert outcome(needle(a) <= 0, tries=[{a: 3}])["verdict"] == "supported"
    assert outcome(needle(a) <= 0, tries=[{a: "355/113"}])["verdict"] == "refuted"
    assert outcome(needle(a) <= 0, known=[{"a": "-1"}, {"a": "355/113"}])["verdict"] == "refuted"


def test_a_tail_bound_that_fails_only_for_long_sums():
    t = real("t", above=0)
    hoeffding = P(sum_of(Rademacher(), n) >= t) <= exp(-(t**2) / (1.9 * n))
    assert outcome(hoeffding)["evidence"] == "certified"


def test_a_function_of_a_finite_law():
    X = law("X", finite_laws())
    assert str(X > y) == "X > y"
    assert outcome(E(maximum(X, 0)) <= maximum(E(X), 0))["verdict"] == "refuted"


def test_there_is_a_counterexample():
    found = outcome(counterexample(opaque(a) <= 5))
    assert (found["verdict"], found["witness"]) == ("proved", None)
    assert Fraction(found["example"]["a"]) > 5
    assert outcome(counterexample(opaque(a) >= 0))["verdict"] == "suspect"


def test_one_seed_gives_one_outcome(monkeypatch):
    claim = opaque(2 * sqrt(a * b)) <= a + b + 1
    first = outcome(claim)
    monkeypatch.setenv("CI", "true")
    assert outcome(claim) == first
    assert outcome(claim, settings=Settings(1, "quick")) != first


@pytest.mark.parametrize(
    ("near_misses", "verdict"), [((), "refuted"), ([tighten(0.1)], "supported")]
)
def test_near_misses_are_judged_by_the_same_checker(near_misses, verdict):
    claim = paper.claim("loose", opaque(a / (1 + a**2)) <= 1, near_misses=near_misses)
    [(_, found)] = check_near_misses(claim, QUICK)
    assert found["verdict"] == verdict


def test_rounding_noise_in_mpmath_is_no_disagreement():
    angle = real("angle", above=0, at_most=pi)
    assert outcome(sin(angle) > 0, tries=[{angle: "pi"}])["witness"] == {"angle": "pi"}
    cancelling = log((a + 2) * (b + 3)) - log(a + 2) - log(b + 3)
    assert outcome(cancelling > 0)["verdict"] == "refuted"
    assert outcome(opaque(cancelling) == 0)["verdict"] == "supported"


@pytest.mark.parametrize(("cap", "verdict"), [(4, "proved"), (3, "proved"), ("2.999", "error")])
def test_a_capped_constant_is_proved_only_if_a_value_serves(cap, verdict):
    C = constant("C")
    claim = Document("doc").claim("capped", chain(3, "<=", C, "<=", Fraction(cap)))
    assert check(claim)["verdict"] == verdict

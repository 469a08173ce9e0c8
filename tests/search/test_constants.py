import math

import pytest

from mdi_verify import (
    ENSEMBLES,
    Document,
    Family,
    Lp,
    Phi,
    constant,
    exp,
    integer,
    k,
    law,
    let,
    log,
    minimum,
    oo,
    pi,
    psi,
    quantity,
    real,
    reals,
    sqrt,
    tan,
)
from mdi_verify.checkers.check import check
from mdi_verify.core.settings import Settings

paper = Document("paper")
a, b = reals("a b", at_least=0)
x = real("x", above=0)
n = integer("n", at_least=1)
C, c = constant("C"), constant("c", small=True)
opaque = quantity("#1")(lambda value: value)


def outcome(*conclusions, **options):
    return check(paper.claim("test", *conclusions, **options), Settings(profile="quick"))


def test_the_bound_approaches_the_sharp_constant_from_below_for_each_p():
    p = real("p", at_least=1, landmarks=[1, 2, 4])
    found = outcome(opaque((a + b) ** p) <= constant("C", p) * (a**p + b**p))
    assert found["verdict"] == "supported"
    bounds = {int(bound["where"]["p"]): bound["at_least"] for bound in found["constants"]}
    assert set(bounds) == {1, 2, 4}
    for power, bound in bounds.items():
        assert 0.95 * 2 ** (power - 1) <= bound <= 2 ** (power - 1)


def test_a_small_constant_is_bounded_from_above():
    [bound] = outcome(opaque(Phi(-x)) <= exp(-c * x**2))["constants"]
    assert 0.5 <= bound["at_most"] <= 0.525


@pytest.mark.parametrize(
    "term", [n**0.01, sqrt(log(n + 1)), log(1 + 1 / x), minimum(a, b) * a * b / (1 + a**2 + b**2)]
)
def test_slow_or_joint_growth_is_suspect(term):
    assert outcome(opaque(term) <= C)["verdict"] == "suspect"


@pytest.mark.parametrize(
    "term", [x / (1 + x / 10**50), 1 - 1 / log(n + 2), 100 - 99 / sqrt(log(n + 2))]
)
def test_growth_that_levels_off_is_not(term):
    assert outcome(opaque(term) <= C)["verdict"] == "supported"


def test_a_need_that_rises_and_then_vanishes_is_not_growth():
    assert outcome(opaque(minimum(n, 10**6 - n)) <= C)["verdict"] == "supported"


def test_a_scalar_is_pushed_with_every_kind_of_law():
    Z, p = law("Z", ENSEMBLES), real("p", at_least=1)
    assert outcome(Lp(Z, p) <= C * p**0.4 * psi(Z, 2))["verdict"] == "refuted"
    assert outcome(Lp(Z, p) <= C * p**0.5 * psi(Z, 2))["verdict"] == "proved"


def test_growth_toward_the_boundary_of_a_hypothesis_is_seen():
    assert outcome(1 / (1 - a - b) <= C, given=[a + b < 1])["verdict"] == "suspect"


def test_growth_toward_an_irrational_end_is_seen():
    angle = real("angle", above=1, below=pi / 2)
    assert outcome(opaque(tan(angle)) <= C)["verdict"] == "suspect"


def test_a_far_tail_with_the_wrong_exponent_does_not_pass():
    assert outcome(Phi(-x) <= exp(-c * x**3))["verdict"] in ("suspect", "refuted")


def test_exponents_are_fitted_beside_the_stated_ones():
    size = let("K", 1 + sqrt(x), watch=True)
    found = outcome(opaque(sqrt(n) * size) <= C * n * size**3)
    fitted = {g["parameter"]: (g["measured"], g["stated"]) for g in found["growth"]}
    assert fitted == {"n": (0.5, 1), "K": (1, 3)}


def test_an_elementary_claim_gets_its_family_unaided():
    found = outcome(x**2 <= C * x)
    assert (found["evidence"], found["family"]["closed_form"]["text"]) == ("family", "k")


def test_an_offered_family_is_certified_point_by_point():
    found = outcome(opaque(sqrt(n)) <= C, tries=[Family({n: k**2}, k)])
    assert found["evidence"] == "family"
    assert all(float(p["value"]) <= float(p["at"]) for p in found["family"]["points"][:4])


@pytest.mark.parametrize("closed_form", [k, k / 10**200, log(log(k + 2)) / 100, minimum(k, 10**6)])
def test_no_closed_form_refutes_a_true_claim(closed_form):
    found = outcome(opaque(minimum(n, 10**6)) <= C, tries=[Family({n: k}, closed_form)])
    assert found["verdict"] == "supported"


def test_a_family_may_not_move_what_the_constant_depends_on():
    found = outcome(opaque(n + x / (1 + x)) <= constant("C", n), tries=[Family({n: k, x: 1}, k)])
    assert found["verdict"] == "supported"


@pytest.mark.parametrize(
    "claim", [opaque(1) <= C * a, opaque(oo) <= C * x, 0 * x == -c * x, opaque(x) <= (1 - c) * x]
)
def test_one_case_can_defeat_every_constant(claim):
    assert outcome(claim)["evidence"] == "certified"


def test_a_constant_in_a_hypothesis_moves_with_the_others():
    [bound] = outcome(opaque(x**2) >= 9, given=[x >= C])["constants"]
    assert 0.95 * 3 <= bound["at_least"] <= 3


def test_a_constant_declared_the_wrong_way_round_is_an_error():
    found = outcome(opaque(x) >= C * x)
    assert (found["verdict"], "small=True" in found["message"]) == ("error", True)
    assert math.isclose(outcome(opaque(x) >= c * x)["constants"][0]["at_most"], 1, rel_tol=0.01)


@pytest.mark.parametrize(
    ("claim", "given", "holds"),
    [
        ("n <= C", ["n integer >= 1", "sum(1/k, k=1..n) <= 20"], True),
        ("t <= C", ["t > 0", "X ~ Normal(0,1)", "P(X > t) >= 1e-300"], True),
        ("t <= C", ["t > 0", "X ~ Normal(0,1)", "P(X > t) <= 1e-3"], False),
        ("t <= C", ["s, t > 0", "X ~ Normal(0,s^2)", "P(X > t) >= 1e-3"], False),
        ("sum(k^10*0.99^k, k=1..n) <= C", ["n integer >= 1"], True),
        ("E[min(X, 10^12)] <= C", ["X >= 0"], True),
        ("E[X^2] <= 1000*C*E[X]", ["X >= 0"], False),
    ],
)
def test_a_need_that_a_hypothesis_or_a_cap_bounds_is_not_doubted(claim, given, holds):
    verdict = outcome(claim, given=["C an absolute constant", *given])["verdict"]
    assert verdict in (("proved", "supported") if holds else ("refuted", "suspect"))

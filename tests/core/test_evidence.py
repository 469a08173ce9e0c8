"""The core on its own, given evidence that a faulty search might offer."""

from fractions import Fraction

import mpmath
import pytest

from mdi_verify import (
    Document,
    Family,
    Rademacher,
    Var,
    constant,
    cos,
    exp,
    integer,
    k,
    log,
    minimum,
    oo,
    pi,
    quantity,
    real,
    sin,
    sqrt,
    tends,
)
from mdi_verify.checkers.check import check
from mdi_verify.checkers.replay import replay
from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.claims.variables import variable
from mdi_verify.core.cases import read_case
from mdi_verify.core.eventually import eventually
from mdi_verify.core.evidence import conflicts, families, proofs, witnesses
from mdi_verify.core.referee import referees
from mdi_verify.core.settings import Settings
from mdi_verify.errors import InvalidInput, NotRedone
from mdi_verify.vocabulary.matrices import positive_definite_matrices, square_matrices
from mdi_verify.vocabulary.quadratic_forms import quadratic_form

QUICK = Settings(profile="quick")
paper = Document("paper")
x, n, C = real("x", at_least=1), integer("n", at_least=1), constant("C")
opaque = quantity("#1")(lambda value: value)


def parts(*conclusions, **options):
    return referees(paper.claim("test", *conclusions, **options).statement, "test", QUICK)


def outcome(*conclusions, **options):
    return check(paper.claim("test", *conclusions, **options), QUICK)


@pytest.mark.parametrize(
    ("letter", "inside", "outside"),
    [
        (integer("m", at_least=0, search=(None, 10.5)), "11", "21/2"),
        (real("m", above=pi), "pi + 1e-60", "pi"),
        (real("m", at_most=pi), "pi", "pi + 1e-60"),
        (integer("m", at_most=log(8) / log(2)), "3", "4"),
        (integer("m", at_most=3 - exp(-300)), "2", "3"),
    ],
)
def test_a_witness_is_held_to_the_stated_range(letter, inside, outside):
    [referee] = parts(letter < 0)
    assert witnesses.refutation(referee, {"m": inside}, "test")["verdict"] == "refuted"
    with pytest.raises(InvalidInput):
        witnesses.refutation(referee, {"m": outside}, "test")


def test_a_search_confined_by_a_fraction_keeps_to_integers():
    m = integer("m", at_least=0, search=(None, 10.5))
    assert outcome(opaque(m) <= 10)["verdict"] == "supported"


@pytest.mark.parametrize(("power", "width"), [(80, 12000), (80, 40), (300, 40)])
def test_every_integer_between_inexact_ends_counts(power, width):
    m = integer("m", at_least=exp(power), at_most=exp(power) + width)
    with mpmath.workdps(200):
        first = int(mpmath.ceil(mpmath.exp(power)))
    last = first + width - 1
    assert outcome(opaque(m) > first)["witness"] == {"m": str(first)}
    assert outcome(opaque(m) < last)["witness"] == {"m": str(last)}
    assert outcome(opaque(m) <= last)["verdict"] == ("proved" if width < 5000 else "supported")


@pytest.mark.parametrize(
    "text",
    ["root_of(1/(t - 2), 1, 3)", "root_of(tan(t), 1, 2)", "root_of(t^2 + 1, 1, 2)", "root_of(t, 1"],
)
def test_a_pole_or_a_missing_root_is_no_witness(text):
    with pytest.raises(InvalidInput):
        read_case([x], {"x": text})


def test_a_root_of_a_nearby_equation_is_no_witness():
    y = real("y")
    [referee] = parts(y != cos(y))
    assert witnesses.refutation(referee, {"y": "root_of(cos(t) - t, 0, 1)"}, "test")
    assert not witnesses.refutation(referee, {"y": "root_of(cos(t) - t + 10^-30000, 0, 1)"}, "test")


@pytest.mark.parametrize(
    ("proposition", "truth"),
    [
        (log(k) <= 5000, False),
        (log(k) ** 2 >= 10**100, True),
        (k**2 - 10**500 * k > 0, True),
        (abs(k - 10**500) < k, True),
        (1 / k - sin(1 / k) > 0, True),
        (minimum(k, 10**2000) > sqrt(k), False),
        (sin(k) <= 2, True),
        (sin(k) <= 0.999, None),
        (sqrt(10**500 - k) >= 0, None),
        ((k < 5) | (exp(-k) > 0), True),
    ],
)
def test_what_holds_for_all_large_k(proposition, truth):
    assert eventually(proposition) is truth


@pytest.mark.parametrize(
    ("conclusion", "given", "case"),
    [
        (opaque(n) <= C, [n <= 10**2000], {n: k}),
        (opaque(x) <= C, [log(x) <= 5000], {x: k}),
        (opaque(x) <= C, [opaque(log(x)) <= 5000], {x: k}),
        (opaque(integer("m", at_least=1, at_most=10**7)) <= C, [], {"m": k}),
        (opaque(n) <= C, [], {n: minimum(k, 10**2000 + Fraction(1, 2))}),
        (minimum(x, 10**2000) <= C, [], {x: k}),
    ],
)
def test_a_family_that_leaves_far_out_refutes_nothing(conclusion, given, case):
    [referee] = parts(conclusion, given=given)
    assert families.refutation(referee, Family(case, k)) is None


def test_the_authors_algebra_is_named_beside_the_verdict():
    [hidden], [plain] = parts(opaque(x) <= C, given=[opaque(x) > 7]), parts(x <= C)
    for referee, derived in (hidden, False), (plain, True):
        found = families.refutation(referee, Family({x: k}, k))
        assert found["family"]["derived"] is derived
        assert ("the author's algebra" in found["message"]) is not derived


def test_a_limit_is_not_refuted_along_a_path_that_leaves_the_hypotheses():
    assert outcome(tends(1 / x, 1, (x, oo)))["verdict"] == "refuted"
    assert outcome(tends(1 / x, 1, (x, oo)), given=[log(x) <= 5000])["verdict"] != "refuted"


@pytest.mark.parametrize("domain", [positive_definite_matrices(), square_matrices()])
def test_what_is_declared_to_scale_does(domain):
    A = variable("A", domain)
    term = Var(quadratic_form(A, Rademacher()))
    scalable = [raw for raw in domain.landmarks() if any(r.scales for _, r in domain.leaves(raw))]
    assert scalable
    for raw in scalable:
        one, three = (
            Evaluation({A: domain.build({**raw, "scale": Fraction(s)})})[term] for s in (1, 3)
        )
        assert three == 9 * one


@pytest.mark.parametrize(("low", "high"), [(60, 50), (400, 350)])
def test_a_constant_has_one_value_in_all_parts(low, high):
    claim = paper.claim("test", 10**low <= C, C <= 10**high)
    found = check(claim, QUICK)
    assert found["verdict"] == "refuted"
    assert 10**high < Fraction(found["opposed"]["constant"]) < 10**low
    assert replay(claim, found, QUICK) is None
    assert outcome(10**high <= C, C <= 10**low)["verdict"] == "proved"


@pytest.mark.parametrize("value", [10**40, 10**70])
def test_two_cases_must_rule_out_every_constant_between_them(value):
    pair = parts(10**60 <= C, C <= 10**50)
    assert conflicts.refutation(pair, (0, {}), (1, {}), Fraction(value)) is None


def test_proofs_that_disagree_on_a_constant_prove_nothing():
    halves = 10**60 <= C, C <= 10**50
    stored = [{**outcome(half)["proofs"][0], "part": index} for index, half in enumerate(halves)]
    with pytest.raises(InvalidInput, match="different values of C"):
        proofs.verdict(parts(*halves), stored)
    record = {"verdict": "proved", "proofs": stored}
    assert "one value" in replay(paper.claim("test", *halves), record, QUICK)


def test_an_older_proof_with_a_value_for_each_part_still_replays():
    halves = x <= C * x**2, 50 * x <= C * x**3
    stored = [{**outcome(half)["proofs"][0], "part": index} for index, half in enumerate(halves)]
    assert stored[0]["constant"] != stored[1]["constant"]
    assert (
        replay(paper.claim("test", *halves), {"verdict": "proved", "proofs": stored}, QUICK) is None
    )


def test_replay_checks_the_stored_family_and_does_not_search():
    claim = paper.claim("test", x**2 <= C * x)
    [referee] = referees(claim.statement, claim.id, QUICK)
    record = families.refutation(referee, Family({x: 7 * k**3}))
    assert record["witness"] != check(claim, QUICK)["witness"]
    assert replay(claim, record, QUICK) is None
    record["family"]["case"]["x"] = "7*min(k, 10^2000)^3"
    assert replay(claim, record, QUICK)


def test_a_solver_that_gives_up_is_not_called_a_forgery(monkeypatch):
    import z3

    y = real("y")
    claim = paper.claim("test", y < 1.2, given=[y**5 == y + 1])
    record = check(claim, QUICK)
    assert "z3" in record["message"]
    monkeypatch.setattr(z3.Solver, "check", lambda self: z3.unknown)
    with pytest.raises(NotRedone, match="z3"):
        replay(claim, record, QUICK)

"""What `prove` reaches and returns, and what `recheck` accepts."""

import copy
import json
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import mdi_verify as mv
from mdi_verify.claims.expressions import expression
from mdi_verify.claims.parsing import parse_claim
from mdi_verify.claims.statement import Part
from mdi_verify.core.proofs.translation import fingerprint
from mdi_verify.errors import InvalidInput
from mdi_verify.prover import prove, recheck

QUICK = 0.25
ROWS = (Path(__file__).parent / "true_statements.jsonl").read_text(encoding="utf-8").splitlines()
STATEMENTS = {row["id"]: row for row in map(json.loads, ROWS)}
x, y = mv.reals("x y")
a, b = mv.reals("a b", above=0)


def part_of(claim, *given, integers=()):
    (part,) = parse_claim(claim, given, integers).statement.parts
    return part


def rules_in(proof):
    return {proof["rule"]}.union(*map(rules_in, proof.get("then", [])))


@pytest.mark.parametrize(
    ("name", "rule"),
    [
        ("schur", "differences"),
        ("triple-products", "differences"),
        ("am-gm-four", "differences"),
        ("sphere-sum", "cells"),
        ("cauchy-four", "discriminant"),
        ("bennett", "series"),
        ("jordan", "series"),
        ("stirling", "series"),
        ("mills-ratio", "series"),
        ("self-power-least", "logarithms"),
        ("tiny-margin", "boxes"),
        ("thousand-root", "boxes"),
        ("erf-polya", "squares"),
        ("cosine-of-sine", "period"),
        ("young", "eliminate"),
        ("logarithmic-mean", "define"),
        ("fenchel-young", "monotone"),
        ("wendel", "unimodal"),
        ("roots-on-plane", "add"),
        ("triple-angle", "angles"),
        ("atan-reciprocal", "monotone"),
        ("gamma-triple", "duplication"),
        ("gamma-reflection", "reflection"),
        ("bernoulli-second", "cases"),
        ("log-over-line", "exponentials"),
        ("range-from-square", "enclose"),
        ("root-of-quintic", "z3"),
        ("two-roots", "contrapositive"),
        ("inverse-squares-on-quadric", "cells"),
        ("ordered-on-quadric", "cells"),
        ("roots-under-product", "cells"),
        ("cube-roots-of-four", "jensen"),
        ("hoeffding-two-points", "logarithms"),
        ("floor-of-sum", "forget"),
        ("lambert-below-log", "eliminate"),
    ],
)
def test_a_true_statement_is_proved_and_its_certificate_survives_json(name, rule):
    row = STATEMENTS[name]
    for part in parse_claim(row["claim"], row["given"], row["integers"]).statement.parts:
        attempt = prove(part, [], 1)
        assert rule in set().union(*map(rules_in, attempt.certificate["proofs"]))
        assert recheck(part, json.loads(json.dumps(attempt.certificate, allow_nan=False)))


def test_every_true_outside_statement_is_proved():
    lines = (Path(__file__).parents[2] / "benchmarks/data/outside.jsonl").read_text(
        encoding="utf-8"
    )
    true = [row for row in map(json.loads, lines.splitlines()) if row["truth"]]
    assert len(true) == 15
    for row in true:
        parts = parse_claim(row["claim"], row["given"], row["integers"]).statement.parts
        assert all(prove(part, [], 1).certificate for part in parts), row["id"]


def test_the_steps_read_as_a_proof():
    attempt = prove(part_of("x*exp(x) < y*exp(y)", "0 < x < y"), [], QUICK)
    assert attempt.steps[0].startswith("(1) y·exp(y) > x·exp(x) for x > 0, y > x: ")


@pytest.mark.parametrize(
    ("conclusion", "given", "is_true"),
    [
        ((x <= 0) | (mv.log(x) < x), (), True),
        ((mv.log(x) < x) | (x <= 0), (), True),  # the logarithm is met first
        ((x < 0) | (x > 0), (), False),
        (((x > 0) & (x**3 > 0)) | (x <= 0), (), True),
        (((x > 0) & (x > 1)) | (x <= 0), (), False),
        (x**2 >= 1, ((x >= 1) | (x <= -1),), True),
        (x**2 >= 1, ((x >= 1) | (x <= 0),), False),
        (x > 0, (mv.log(x) < 5,), True),  # where a hypothesis has no value, there is no case
        (x > 0, (mv.gamma(x) > 5,), False),  # Γ is large left of −1 too
        (x >= 0, (x**y > 0,), False),
        (mv.exp(x) != x, (), True),
        (1 / x != 0, (), False),
        (1 / x != 0, (x != 0,), True),
        (abs(x) ** abs(y) >= 0, (), True),  # 0⁰ = 1
        (abs(x) ** y >= 0, (), False),
        (x < 1, (x < mv.oo,), False),
    ],
)
def test_logic_and_definedness(conclusion, given, is_true):
    assert (prove(Part(conclusion, given), [], 0.05).certificate is not None) == is_true


def test_a_false_claim_yields_a_counterexample_too_narrow_to_sample():
    attempt = prove(part_of("(x - 1234/4321)**2 + (y - x**2)**2 >= 1e-30"), [], QUICK)
    assert any(
        (c["x"] - Fraction(1234, 4321)) ** 2 + (c["y"] - c["x"] ** 2) ** 2 < Fraction(1, 10**30)
        for c in attempt.candidates
    )


def test_pieces_are_reported_when_the_whole_is_not_proved():
    # It fails only where x is near 3.
    attempt = prove(
        part_of("x**2*((x - 3)**2 - 1e-9) + exp(-1/x) >= exp(-1/x)*cos(x - 3)", "x > 0"), [], QUICK
    )
    assert attempt.certificate is None
    assert any(piece.startswith("0 < x ≤ 1/") for piece in attempt.proved_on)


p = mv.real("p", at_least=1)
NEEDS_A_LEMMA = Part(a**p - b**p <= p * abs(a - b) * mv.sqrt(a ** (2 * p - 2) + b ** (2 * p - 2)))


def test_a_lemma_completes_a_proof_and_is_stored_in_it():
    assert prove(NEEDS_A_LEMMA, [], QUICK).certificate is None
    hint = mv.by_lemma(a**p - b**p <= p * abs(a - b) * a ** (p - 1))
    assert recheck(NEEDS_A_LEMMA, prove(NEEDS_A_LEMMA, [hint], QUICK).certificate)


@pytest.mark.parametrize(
    ("hint", "rule"),
    [(mv.by_cases(a <= b), "cases"), (mv.by_substitution(a, mv.let("t", a / b)), "define")],
)
def test_other_hints_are_followed(hint, rule):
    part = Part(b * mv.log(a / b) <= a - b)
    certificate = prove(part, [hint], QUICK).certificate
    assert certificate["proofs"][0]["rule"] == rule
    assert recheck(part, certificate)


@pytest.mark.parametrize(
    "hint",
    [
        mv.by_lemma(x >= 0),
        mv.by_lemma(expression(1) < 0),
        mv.by_lemma(mv.sqrt(x) >= 0),
        mv.by_cases(mv.log(x) > 0),
        mv.by_substitution(x, mv.let("t", mv.sqrt(x))),
        mv.by_substitution(x, mv.let("t", x**2)),
        mv.by_substitution(x, mv.let("x", abs(x))),
    ],
)
def test_a_bad_hint_neither_proves_a_false_claim_nor_spoils_a_true_one(hint):
    assert prove(Part(x**3 >= 0), [hint], QUICK).certificate is None
    assert prove(Part(x**4 >= 0), [hint], QUICK).certificate is not None


def test_malformed_hints_are_named():
    with pytest.raises(InvalidInput, match="by_cases"):
        prove(Part(x <= x), [x <= 1], QUICK)
    with pytest.raises(InvalidInput, match="condition must be one comparison"):
        mv.by_cases(x)
    with pytest.raises(InvalidInput, match="named term"):
        mv.by_substitution(x, x / 2)


def test_a_certificate_fits_one_claim_only():
    certificate = prove(part_of("exp(x) >= 1 + x", "x > 0"), [], QUICK).certificate
    assert recheck(part_of("exp(x) >= 1 + x", "x > 0"), certificate)
    for other in (
        ("exp(x) > 1 + x", "x > 0"),
        ("exp(x) >= 1 + x", "x >= 0"),
        ("exp(x) >= x", "x > 0"),
    ):
        assert not recheck(part_of(*other), certificate)


def places(data, path=()):
    yield path
    if isinstance(data, dict | list):
        for key in data if isinstance(data, dict) else range(len(data)):
            yield from places(data[key], (*path, key))


def test_no_damage_to_a_certificate_raises_or_proves_a_false_claim():
    certificate = prove(part_of("sin(x) <= x", "0 <= x <= 2"), [], QUICK).certificate
    false = part_of("sin(x) <= x*(1 - 1e-30)", "0 <= x <= 2")
    certificate["claim"] = fingerprint(false)
    for path in list(places(certificate))[1:]:
        for junk in None, [], {"rule": "evident"}, "1/0", 7, [[]]:
            damaged = holder = copy.deepcopy(certificate)
            for key in path[:-1]:
                holder = holder[key]
            holder[path[-1]] = junk
            assert not recheck(false, damaged)
    for junk in None, 3, "proof", [], {}:
        assert not recheck(false, junk)


def squared_often(term, times):
    for _ in range(times):
        term = term * term + 1
    return term


nine = expression(9)


@pytest.mark.parametrize(
    "false",
    [
        nine**nine**nine**9 < x,
        x**nine**nine**9 >= 0 * x + 1,
        mv.gamma(nine**nine**9) < mv.sin(nine**nine**9),
        (x + y + a + b + 1) ** 1000 >= 1e-9,
        x**1000 - x**999 + 1e-9 > 0,
        squared_often(x + y, 100) <= 0,
        squared_often(nine, 100) <= 0,
        mv.factorial(10**9) < mv.exp(mv.exp(mv.exp(mv.exp(x)))),
    ],
    ids=range(8),
)
def test_monstrous_claims_end_without_a_proof(false):
    assert prove(Part(false), [], 0.05).certificate is None


def test_a_proof_is_the_same_in_a_new_process():
    claim = "gamma(x+s) <= x**s*gamma(x)", ["x > 0", "0 <= s <= 1"]
    script = (
        "import json; from mdi_verify.checkers.prover import prove;"
        "from mdi_verify.claims.parsing import parse_claim;"
        f"print(json.dumps(prove(parse_claim(*{claim}).statement.parts[0], [], 1).certificate))"
    )
    fresh = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert json.loads(fresh.stdout) == prove(part_of(claim[0], *claim[1]), [], 1).certificate
    assert json.loads(fresh.stdout) is not None


def test_an_equation_between_two_products_is_not_taken_for_a_fixed_product():
    part = part_of("exp(a) + b >= 1 + 2*c", "a > 0", "b > 0", "c > 0", "a*b == c^2")
    assert recheck(part, prove(part, [], 1).certificate)

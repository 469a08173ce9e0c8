import json
from pathlib import Path

import pytest

from mdi_verify.checkers.check import check
from mdi_verify.claims.parsing import parse_claim
from mdi_verify.core.lemmas.certificates import proves
from mdi_verify.core.settings import Settings
from mdi_verify.prover.lemmas import prove_lemma

FALSE = (Path(__file__).parent / "false_statements.jsonl").read_text(encoding="utf-8").splitlines()
SIGNS = "X_1..X_n iid Rademacher"
TAIL = "P(sum(X_i, i=1..n) >= t) <= exp(-t^2/(2*n))"
STEPS = ["M_0..M_n a martingale", "|M_k - M_(k-1)| <= 1", "t > 0"]

# A theorem, the method that is to prove it, and one change of text that makes it false.
THEOREMS = [
    ("P(X >= t) <= E[X]/t", ["X >= 0", "t > 0"], "pointwise", ("X >= 0", "X >= -1e-40")),
    (
        "chi2(p,q) >= 0",
        ["p, q in R^n", "q_i > 0", "p_i >= 0"],
        "pointwise",
        ("p_i >= 0", "p_i >= -1"),
    ),
    ("E[X]^2 <= E[X^2]", ["X a random variable"], "pointwise", ("<=", "<")),
    (
        "Var(X + Y) = Var(X) + Var(Y)",
        ["X, Y independent", "Var(X) < inf", "Var(Y) < inf"],
        "independence",
        ("independent", "random variables"),
    ),
    (
        "E[exp(s*X)] <= exp(s^2/2)",
        ["|X| <= 1", "E[X] = 0", "s real"],
        "pointwise",
        ("E[X] = 0", "E[X] = 1e-40"),
    ),
    (TAIL, [SIGNS, "t > 0"], "generating functions", ("iid", "pairwise independent")),
    (
        "P(M_n - M_0 >= t) <= exp(-t^2/(2*n))",
        STEPS,
        "martingale",
        ("a martingale", "a submartingale"),
    ),
    (
        "P(max(|sum(X_i, i=1..k)|, k=1..n) >= t) <= n/t^2",
        [SIGNS, "t > 0"],
        "Doob",
        ("iid", "pairwise independent"),
    ),
    ("E[E[X|Y]^2] <= E[X^2]", ["E[X^2] < inf", "Y a random variable"], "tower", ("<=", ">=")),
    ("psi2(X) <= K/sqrt(log(2))", ["|X| <= K", "K > 0"], "ψ norm", ("log(2)", "log(2 + 1e-40)")),
    ("sum(1/t, t=1..n) <= 1 + log(n)", ["n integer >= 1"], "induction", ("1 + ", "1 - 1e-40 + ")),
    ("sum(r^k, k=0..inf) = 1/(1 - r)", ["0 < r < 1"], "telescoping", ("0 < r < 1", "1 < r < 2")),
    ("E[exp(s*X)] = exp(s^2/2)", ["X ~ Normal(0,1)", "s real"], "antiderivative", ("/2", "/3")),
    ("tr(A^2) <= tr(A)^2", ["A psd n x n"], "pointwise", ("psd", "symmetric")),
    ("norm(a,1) <= sqrt(n)*norm(a,2)", ["a in R^n"], "pointwise", ("sqrt(n)", "sqrt(n - 1e-40)")),
    (
        "P(sum(X_i, i=1..n) >= t) <= exp(-min(t^2/(4*n*K^2), t/(2*K)))",
        ["X_1..X_n independent", "E[X_i] = 0", "psi1(X_i) <= K", "K, t > 0"],
        "generating functions",
        ("E[X_i] = 0", "E[X_i] = 1e-40"),
    ),
    (
        "psi2(X - E[X]) <= sqrt(8/3)*sigma",
        ["X sub-Gaussian with variance proxy sigma^2", "sigma > 0"],
        "Gaussian",
        ("8/3", "8/3 - 1e-40"),
    ),
    ("psi1(X - E[X]) <= 2*psi1(X)", ["X sub-exponential"], "ψ norm", ("2*psi1", "psi1")),
    (
        "integral(x^3*exp(-b*x^r), x=0..inf) = gamma(4/r)/(r*b^(4/r))",
        ["b, r > 0"],
        "gamma",
        ("b, r > 0", "b > 0 > r"),
    ),
    (
        "E[x^T*A*x] = tr(A)",
        ["A in R^(n x n)", SIGNS.replace("X", "x")],
        "independence",
        ("iid", "identically distributed"),
    ),
    (
        "|<a,x> - <a,y>| <= norm(a)*norm(x - y)",
        ["a, x, y in R^n"],
        "pointwise",
        ("x - y", "x + y"),
    ),
]


def part_of(claim, given):
    (part,) = parse_claim(claim, given).statement.parts
    return part


@pytest.mark.parametrize(("claim", "given", "method", "change"), THEOREMS)
def test_a_theorem_is_proved_and_its_proof_fits_no_false_neighbour(claim, given, method, change):
    part = part_of(claim, given)
    attempt = prove_lemma(part)
    assert method in attempt.method
    certificate = json.loads(json.dumps(attempt.certificate))
    assert proves(part, certificate)
    changed = [line.replace(*change) for line in (claim, *given)]
    assert changed != [claim, *given]
    neighbour = part_of(changed[0], changed[1:])
    assert not proves(neighbour, certificate)
    assert prove_lemma(neighbour, work=0.2).certificate is None


@pytest.mark.parametrize("line", FALSE)
def test_what_is_false_or_has_no_value_is_not_proved(line):
    row = json.loads(line)
    assert prove_lemma(part_of(row["claim"], row["given"]), work=0.2).certificate is None


def test_a_proof_does_not_depend_on_what_was_proved_before():
    first = prove_lemma(part_of(TAIL, [SIGNS, "t > 0"]))
    prove_lemma(part_of("P(X >= t) <= E[X]/t", ["X >= 0", "t > 0"]))
    assert prove_lemma(part_of(TAIL, [SIGNS, "t > 0"])) == first


def test_a_proof_names_its_theorems_and_ends_with_the_claim():
    steps = prove_lemma(part_of(TAIL, [SIGNS, "t > 0"])).steps
    assert any("independence" in step for step in steps)
    assert "P(Σ_(i=1)^n X_i ≥ t) ≤ exp((−t^2)/(2·n))" in steps[-1]


def test_the_verdict_is_proved_with_one_value_of_a_constant():
    claim = parse_claim("psi1(X) <= C*psi2(X)", ["C an absolute constant", "X sub-Gaussian"])
    outcome = check(claim, Settings())
    assert outcome["verdict"] == "proved"
    assert "constant" in outcome["proofs"][0]


@pytest.mark.parametrize(
    ("claim", "given"),
    [
        ("E[X*Y] - E[X]*E[Y] = 0", ["X, Y independent", "|X| <= 1", "|Y| <= 1"]),
        ("E[X*Y] - E[X]*E[Y] <= 0", ["X, Y independent", "|X| <= 1", "|Y| <= 1"]),
        ("t^2*P(max(|M_k|, k=0..n) >= t) <= E[M_n^2]", ["M_0..M_n a martingale", "t > 0"]),
        ("Var(sum(X_i, i=1..n)) <= sum(Var(X_i), i=1..n)", ["X_1..X_n independent", "|X_i| <= 1"]),
        ("E[E[X|Y]] - E[X] = 0", ["|X| <= 1", "Y a random variable"]),
        ("log(E[exp(s*X)]) = exp(s) - 1", ["X ~ Poisson(1)", "s real"]),
        ("E[exp(s*X_i)] = exp(exp(s) - 1)", ["X_1..X_n iid Poisson(1)", "s real"]),
        ("Var(sum(X_i, i=1..n)) = sum(Var(X_i), i=1..n)", ["X_1..X_n independent", "|X_i| <= 1"]),
    ],
)
def test_no_rule_proves_the_statement_that_it_is_however_spelled(claim, given):
    assert prove_lemma(part_of(claim, given), work=0.3).certificate is None

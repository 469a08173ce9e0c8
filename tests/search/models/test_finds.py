"""Does the search find things? Each false claim needs another kind of model."""

from fractions import Fraction

import pytest

from mdi_verify.checkers.check import check
from mdi_verify.claims.parsing import parse_claim
from mdi_verify.core.settings import Settings

MARTINGALE = "M_0..M_n a martingale; |M_k - M_(k-1)| <= 1; t > 0"
SIGNS = "s_1..s_n iid Rademacher; a in R^n"
CONSTANT = "C an absolute constant"
SMALL = {
    "a constant": "P(X >= k*E[X]) <= 1/k; X >= 0; k > 0",
    "dependence": "Var(X + Y) <= Var(X) + Var(Y); X, Y random variables",
    "an exact variance": "E[X^4] >= E[X^3]^2 + 1.1; E[X] = 0; Var(X) = 1",
    "a rare atom": "|E[X^3]| <= 10*s^3; E[X] = 0; Var(X) = s^2; s > 0",
    "a coarse condition": "E[E[X|Y]|Z] = E[X|Z]; X, Y, Z random variables; |X| <= 1",
    "products of signs": "E[sum(X_i, i=1..n)^4] <= 3*n^2; X_1..X_n pairwise independent Rademacher",
    "signs that vanish together": (
        "P(sum(X_i, i=1..n) = 0) <= exp(-n*p); X_1..X_n pairwise independent Bernoulli(p); p > 0"
    ),
    "coupled laws": "Var(X + Y) <= 2; X ~ Normal(0,1); Y ~ Normal(0,1)",
    "a martingale": f"P(M_n >= t) <= exp(-t^2/(2*n)); {MARTINGALE}",
    "a scale": "E[max(X_i, i=1..n)] <= s^2*sqrt(2*log(n)); X_1..X_n iid Normal(0, s^2); s > 0",
    "unit vectors": "<a,b> <= 1/2; a, b in R^n; norm(a,2) = 1; norm(b,2) = 1",
    "ordered matrices": "expm(A) ⪯ expm(B); A, B symmetric n x n; A ⪯ B",
    "the simplex": "KL(p,q) <= 100*TV(p,q); p, q probability vectors of length n; q_i > 0",
    "a chain of equations": "E[X*Y] <= 1/2; E[X] = E[Y] = 0; Var(X) = Var(Y) = 1",
    "a rotation": "norm(Q*x,1) <= 1.5*norm(x,1); Q in R^(n x n); Q^T*Q = I; x in R^n",
    "a reflection": "det(Q) = 1; Q in R^(n x n); Q*Q^T = I; n >= 2",
    "a sampled identity": "Var(g^T*A*g) = 2*fro(A)^2; g ~ Normal(0, I_n); A in R^(n x n)",
    "a series": "sum(exp(-a*t), t=0..inf) <= 1/a; a > 0",
}
LARGE = {
    "many copies": f"E[sum(a_i*s_i, i=1..n)^4] <= 2.9*norm(a,2)^4; {SIGNS}",
    "a long walk": f"P(M_n - M_0 >= t) <= 50*exp(-t^2/n); {MARTINGALE}",
    "a large maximum": "E[max(X_i, i=1..n)] <= 1.25*sqrt(log(n)); X_1..X_n iid Normal(0,1)",
    "a long sequence": "sum((sum(a_i, i=1..k)/k)^2, k=1..n) <= 3*sum(a_i^2, i=1..n); a in R^n",
    "repeated betting": (
        "E[max(|sum(X_i, i=1..k)|, k=1..n)] <= 5*E[|sum(X_i, i=1..n)|]; "
        "X_1..X_n martingale differences"
    ),
    "many signs beside a sequence": (
        "E[exp(sum(X_i - E[X_i], i=1..n))] <= exp(sum(s_i^2, i=1..n)); "
        "X_1..X_n pairwise independent; X_i sub-Gaussian with variance proxy s_i^2"
    ),
    "a long sum": "sum(1/t, t=1..n) <= 9; n integer >= 1",
    "a multiple of a stated law": "E[X*Y] >= -1; Y ~ Rademacher",
    "a heavy tail": "E[X^4] < inf; E[X^2] < inf",
}


def outcome_of(line, seed=0, profile="standard"):
    claim, *given = line.split("; ")
    return check(parse_claim(claim, given), Settings(seed, profile))


@pytest.mark.parametrize("needs", [*SMALL, *LARGE])
def test_a_false_claim_is_refuted(needs):
    outcome = outcome_of((SMALL | LARGE)[needs])
    assert (outcome["verdict"], outcome["evidence"]) == ("refuted", "certified")


@pytest.mark.parametrize(
    "line",
    [
        "P(X - E[X] >= t) <= Var(X)/(Var(X) + t^2); t > 0",
        "Var(X + Y) = Var(X) + Var(Y); X, Y independent; |X| <= 1; |Y| <= 1",
        "TV(p,q) <= sqrt(KL(p,q)/2); p, q probability vectors of length n",
        f"sum(1/(t*log(t)^2), t=2..n) <= C; n integer >= 2; {CONSTANT}",
        f"sum(t, t=1..n) <= C*n; n integer; 1 <= n <= 10^7; {CONSTANT}",
    ],
)
def test_a_tight_true_claim_is_not_doubted(line):
    assert outcome_of(line, profile="quick")["verdict"] in ("supported", "proved")


@pytest.mark.parametrize(
    "line",
    [
        f"psi2(X) <= C*Lp(X,2); X sub-Gaussian; {CONSTANT}",
        f"sum(|g_t|/sqrt(t), t=1..n) <= C*norm(g,2); g in R^n; {CONSTANT}",
        "E[sum(|X_i/n - p_i|, i=1..k)] ≲ 1/sqrt(n); p probability vector of length k; "
        "X ~ Multinomial(n,p)",
        f"max(|sum(a_i, i=1..k)|, k=1..n) <= C*norm(a,2); a in R^n; {CONSTANT}",
        f"sum(log(t)/t, t=1..n) <= C*log(n); n integer >= 2; {CONSTANT}",
    ],
)
def test_a_constant_that_keeps_growing_is_caught(line):
    assert outcome_of(line)["verdict"] in ("suspect", "refuted")


@pytest.mark.parametrize(("order", "verdicts"), [(1, "suspect refuted"), (1.1, "supported proved")])
def test_doobs_inequality_holds_only_above_the_first_moment(order, verdicts):
    line = f"E[max(|M_k|, k=0..n)^{order}] <= C*E[|M_n|^{order}]; M_0..M_n a martingale; {CONSTANT}"
    assert outcome_of(line)["verdict"] in verdicts.split()


def test_orthogonal_matrices_are_built_exactly():
    line = "fro(Q)^2 = n; Q in R^(m x n); Q^T*Q = I"
    assert outcome_of(line, profile="quick")["verdict"] in ("supported", "proved")


def test_an_irrational_equation_is_not_called_a_contradiction():
    outcome = outcome_of("E[X^2] <= 1; psi2(X) = 1", profile="quick")
    assert outcome["verdict"] == "inconclusive"
    assert "Write ≤ in place of =" in outcome["message"]


def test_the_needed_constant_is_measured():
    outcome = outcome_of(f"E[|X|] <= C*Lp(X,2)/3; X random variable; {CONSTANT}", profile="quick")
    assert 2.99 < outcome["constants"][0]["at_least"] <= 3


def test_contradictory_hypotheses_do_not_pass():
    outcome = outcome_of("E[X^2] <= 5; 0 <= X <= 1; E[X] = 2", profile="quick")
    assert outcome["verdict"] == "inconclusive"


def test_a_pass_says_what_was_covered_and_what_was_left_out():
    outcome = outcome_of("E[X^3]^2/E[X^2] <= E[X^4] + E[sin(X)]^2; |X| <= 3", profile="quick")
    assert outcome["verdict"] == "supported"
    assert "tightest" in outcome
    said = " ".join(outcome["covered"])
    assert "Laws of X: finite" in said
    assert "Left out" in said


def test_a_claim_without_a_value_in_ordinary_cases_is_an_error():
    assert outcome_of("E[log(X)] <= log(E[X]); |X| <= 1", profile="quick")["verdict"] == "error"


def test_the_witness_is_small_and_short():
    witness = outcome_of("A^2 ⪯ B^2; A, B psd n x n; B - A psd")["witness"]
    assert witness["n"] == "2"
    entries = [Fraction(x) for name in "AB" for row in witness[name] for x in row]
    assert all(abs(x.numerator) <= 10 and x.denominator <= 4 for x in entries)


def test_names_and_order_do_not_change_the_witness():
    first = outcome_of("Var(X) <= (b - a)^2/5; a <= X; X <= b")["witness"]
    second = outcome_of("(h - z)^2/5 >= Var(Y); h >= Y; Y >= z")["witness"]
    assert (first["a"], first["b"]) == (second["z"], second["h"])
    assert first["laws"][0]["values"] == second["laws"][0]["values"]


def test_a_sampled_need_on_its_way_to_a_bound_is_not_doubted():
    # It tends to 3/2 at m = n, by the edges of the Marchenko-Pastur law.
    line = "E[opnorm(G^T*G/m - I)] ≲ sqrt(n/m) + n/m; G in R^(m x n); G_ij iid N(0,1)"
    assert outcome_of(line)["verdict"] == "supported"

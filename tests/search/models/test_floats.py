"""Floats against exact arithmetic, on the cases that the hypotheses build."""

import numpy as np
import pytest

from mdi_verify.checkers.check import searches
from mdi_verify.claims.parsing import parse_claim
from mdi_verify.core.cases import read_case
from mdi_verify.core.settings import Settings
from mdi_verify.search.models.building.layout import Layout
from mdi_verify.search.models.building.problem import Problem
from mdi_verify.search.models.model import INVALID, Meter, Model

COPIES = Layout((0,), reach=500, alike=True)
WALK = "M_0..M_n a martingale; |M_k - M_(k-1)| <= c_k"
EVENTS = "X_1..X_n random variables; X_i ~ Bernoulli(p)"
TERMS = [
    ("E[X^4]; E[X] = 0; Var(X) = s^2; s > 0", Layout(atoms=3)),
    ("E[exp(X)]; 0 <= X <= 1; E[X] = 1/3", Layout(atoms=4)),
    ("psi2(X) + Lp(X, p); X sub-Gaussian; X symmetric; p >= 1", Layout(atoms=3)),
    ("Var(E[X|Y]) + Cov(X, Y)^2; X, Y random variables", Layout(atoms=4, joint=True, coarse=True)),
    ("E[X^2]; X, Y random variables; E[X|Y] = Y", Layout(atoms=4, joint=True, coarse=True)),
    ("E[X^2]; |X - E[X]| <= 1", Layout(atoms=3)),
    ("E[max(X_i, i=1..n)^2]; X_1..X_n independent; a_i <= X_i <= b_i", Layout((3,))),
    ("E[sum(X_i, i=1..n)^4]; X_1..X_n pairwise independent", Layout((3,), pairwise=True)),
    (f"P(sum(X_i, i=1..n) > 1); {EVENTS}", Layout((3,), joint=True)),
    ("P(|sum(X_i, i=1..n)| >= t); X_1..X_n iid; E[X_i] = 0; t > 0", COPIES),
    (f"E[max(M_k^2, k=0..n)]; {WALK}", Layout((3,))),
    (f"E[max(M_k^2, k=0..n)]; {WALK}", Layout((5,), stops=True)),
    ("P(|X - m| >= t); X ~ Poisson(m); t > 0", Layout()),
    ("P(X > t); X ~ Binomial(n,p); n integer; t > 0", Layout(reach=1000)),
    ("P(X^2 > t); X ~ Gamma(shape=a, scale=s); t > 0", Layout()),
    ("E[X^3]; X ~ Beta(a,b); a, b > 1", Layout()),
    ("E[X^2]; X ~ Hypergeometric(N,K,n); N, K, n integers", Layout()),
    ("E[max(|X_i|, i=1..n)]; X_1..X_n iid Normal(0,1)", COPIES),
    ("norm(a,p) + <a,b>^2; a, b in R^n; norm(b,2) = 1; sum(a_i, i=1..n) = 0; p > 0", Layout((4,))),
    ("sum(sum(a_i, i=1..k)^2/k, k=1..n); a in R^n; a_i >= a_(i+1)", Layout((5,))),
    ("KL(p,q) + entropy(p); p, q probability vectors of length n; q_i > 0", Layout((3,))),
    ("tr(sqrtm(B)*inv(A)) + opnorm(A*B); A, B positive definite n x n; A ⪯ B", Layout((2,))),
    ("sum(1/k^2, k=n..inf) + integral(exp(-x^2), x=t..inf); n integer >= 1; t > 0", Layout()),
]  # fmt: skip


@pytest.mark.parametrize(("line", "layout"), TERMS, ids=[line for line, _ in TERMS])
def test_built_cases_meet_the_hypotheses_and_have_the_exact_slack(line, layout):
    term, *given = line.split("; ")
    [search] = searches(parse_claim(f"1 + {term} >= 1/2", given), Settings())
    model = Model(Problem(search.part.stated), layout, Meter())
    points = np.random.default_rng(0).standard_normal((model.dimension, 5)) / 2
    assert (model.scores(points) < INVALID).sum() >= 4
    compared = 0
    for natural in model.natural(points).T:
        short = np.array([float(f"{number:.5g}") for number in natural])
        [score] = model.scores(short[:, None], charted=False)
        if score < INVALID:
            trial = search.examine(read_case(search.part.variables, model.data(short)))
            assert trial.status == "holds"
            assert trial.slack == pytest.approx(score, rel=2e-3)
            compared += 1
    assert compared >= 3


@pytest.mark.parametrize(
    ("line", "numbers", "slack"),
    [
        ("binomial(2*n, n) <= 4^n*sum(1, k=1..2); n integer >= 1", [1e4], np.log(4e4 * np.pi) / 2),
        ("E[exp(t*X)] <= exp(t); X ~ Rademacher; t > 0", [0, 5000], np.log(2)),
    ],
)
def test_sides_beyond_the_range_of_floats_are_compared_by_their_logarithms(line, numbers, slack):
    claim, *given = line.split("; ")
    model = Model(Problem(parse_claim(claim, given).statement.parts[0]), Layout(), Meter())
    [score] = model.scores(np.array(numbers)[:, None], charted=False)
    assert score % 30 == pytest.approx(slack, rel=1e-4)

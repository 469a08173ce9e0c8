"""Functions of variables with named laws, against closed forms, SciPy and mpmath's quadrature."""

from fractions import Fraction as F
from math import e, exp, factorial, inf, log, pi, sqrt

import mpmath
import numpy as np
import pytest
from scipy import special, stats

from mdi_verify.errors import OutOfReach

Z = "X ~ Normal(0, 1)"
PAIR = "X ~ Normal(0, 1); Y ~ Normal(0, 1); X, Y independent"
RATES = "X ~ Exponential(1); Y ~ Exponential(2); X, Y independent"
MIXED = "X ~ Normal(0, 1); Y ~ Bernoulli(1/4); X, Y independent"
Phi = stats.norm.cdf


def normal_mean(function):
    return float(mpmath.quad(lambda x: function(x) * mpmath.npdf(x), [-40, -5, -1, 0, 1, 5, 40]))


def poisson_mean(function, rate):
    return sum(function(k) * stats.poisson.pmf(k, rate) for k in range(200))


@pytest.mark.parametrize(
    ("term", "given", "expected"),
    [
        ("E[X^6]", Z, 15),
        ("E[(X + 1)^3]", "X ~ Normal(1, 4)", 32),
        ("E[|X|]", Z, sqrt(2 / pi)),
        ("E[|X - 1|]", Z, normal_mean(lambda x: abs(x - 1))),
        ("E[max(X - 1, 0)]", Z, stats.norm.pdf(1) - Phi(-1)),
        ("E[X*tanh(X)]", Z, normal_mean(lambda x: x * mpmath.tanh(x))),
        ("E[cos(X)]", Z, exp(-1 / 2)),
        ("E[log(1 + exp(X))]", Z, normal_mean(lambda x: mpmath.log(1 + mpmath.exp(x)))),
        ("E[log(|X|)]", Z, -(np.euler_gamma + log(2)) / 2),
        ("E[exp(X^2/4)]", Z, sqrt(2)),
        ("E[exp(X^2/2)]", Z, inf),
        ("E[1/X^2]", Z, inf),
        ("E[X*exp(2*X)]", Z, 2 * exp(2)),
        ("E[cosh(X)]", Z, exp(1 / 2)),
        ("E[2^X]", Z, exp(log(2) ** 2 / 2)),
        ("E[X | X > 1]", Z, stats.norm.pdf(1) / Phi(-1)),
        ("E[X^2*1{|X| > 2}]", Z, 2 * (2 * stats.norm.pdf(2) + Phi(-2))),
        ("Var(|X|)", Z, 1 - 2 / pi),
        ("Var(sin(X))", Z, (1 - exp(-2)) / 2),
        ("Lp(X, 4)", Z, 3**0.25),
        ("psi2(X)", Z, sqrt(8 / 3)),
        ("P(X > 30)", Z, Phi(-30)),
        ("P(8 < X < 9)", Z, Phi(-8) - Phi(-9)),
        ("P(X < -1 or X > 2)", Z, Phi(-1) + Phi(-2)),
        ("P(not (X > 1))", Z, Phi(1)),
        ("P(X^2 - X > 2)", Z, Phi(-1) + Phi(-2)),
        ("P(|X^2 - 1| >= 1/2)", Z, 1 - stats.chi2.cdf(1.5, 1) + stats.chi2.cdf(0.5, 1)),
        ("P(X*exp(X) > e)", Z, Phi(-1)),
        ("P(X^3 > 8)", Z, Phi(-2)),
        ("P(X > 2 | X > 1)", Z, Phi(-2) / Phi(-1)),
        ("P(X + Y > 1)", PAIR, Phi(-1 / sqrt(2))),
        ("P(X > 1 and Y < 2)", PAIR, Phi(-1) * Phi(2)),
        ("P(X^2 + Y^2 > 3)", PAIR, exp(-1.5)),
        ("E[max(X, Y)]", PAIR, 1 / sqrt(pi)),
        ("E[|X*Y|]", PAIR, 2 / pi),
        ("E[exp(X*Y/2)]", PAIR, 1 / sqrt(3 / 4)),
        ("Var(X*Y + X)", PAIR, 2),
        ("Corr(X, X + Y)", PAIR, 1 / sqrt(2)),
        ("Var(E[X | X + Y])", PAIR, F(1, 2)),
        ("Var(E[X*Y + Y^2 | Y])", PAIR, 2),
        ("P(X > Y)", RATES, 2 / 3),
        ("P(X + Y > 1)", RATES, 2 * exp(-1) - exp(-2)),
        ("E[min(X, Y)]", RATES, 1 / 3),
        ("E[|X - Y|]", RATES, 5 / 6),
        ("P(X + 3*Y > 2)", MIXED, Phi(-2) * 3 / 4 + Phi(1) / 4),
        ("E[|X*Y|]", MIXED, sqrt(2 / pi) / 4),
        ("Var(E[X + Y | Y])", MIXED, F(3, 16)),
        ("E[X^3]", "X ~ Uniform(0, 2)", 2),
        ("P(1/4 <= X <= 1)", "X ~ Uniform(0, 2)", F(3, 8)),
        ("E[log(X)]", "X ~ Uniform(0, 1)", -1.0),
        ("E[1/sqrt(X)]", "X ~ Uniform(0, 1)", 2.0),
        ("E[1/X]", "X ~ Uniform(0, 1)", inf),
        ("Lp(X, inf)", "X ~ Uniform(-3, 2)", 3),
        ("E[exp(X)]", "X ~ Exponential(1)", inf),
        ("E[log(X)]", "X ~ Exponential(1)", -np.euler_gamma),
        ("E[X*log(X)]", "X ~ Gamma(shape=1/2, scale=2)", special.digamma(1.5) + log(2)),
        ("E[1/X]", "X ~ ChiSquare(5)", 1 / 3),
        ("E[log(X)]", "X ~ ChiSquare(200)", special.digamma(100) + log(2)),
        ("E[log(1 - X)]", "X ~ Beta(1/2, 3/2)", special.digamma(1.5) - special.digamma(2)),
        ("E[1/(1 + X^2)]", "X ~ Laplace(1)", 0.6214496242358134),
        ("E[1/(1 + X)]", "X ~ Poisson(2)", (1 - exp(-2)) / 2),
        ("E[X*(X - 1)]", "X ~ Poisson(3)", 9),
        ("E[|X - 3|]", "X ~ Poisson(3)", 2 * 3**4 * exp(-3) / factorial(3)),
        ("E[log(1 + X)*2^X]", "X ~ Poisson(2)", poisson_mean(lambda k: log(1 + k) * 2.0**k, 2)),
        ("P(|X - 1/2| >= 1/2)", "X ~ Poisson(1/2)", 1.0),
        ("P(2 <= X < 4)", "X ~ Poisson(1)", (1 / 2 + 1 / 6) / e),
        ("E[1/X]", "X ~ Geometric(1/2)", log(2)),
        ("P(X > 3)", "X ~ Geometric(1/2)", F(1, 8)),
        ("E[1/(1 + X)]", "X ~ Binomial(40, 1/2)", (1 - F(1, 2) ** 41) * F(2, 41)),
        ("Var(X)", "X ~ Hypergeometric(50, 20, 10)", F(96, 49)),
        ("integral(P(X > t), t=0..inf)", "X ~ Exponential(2)", 0.5),
        ("integral(2*t*P(|X| > t), t=0..inf)", Z, 1.0),
    ],
)
def test_a_few_variables(typed, term, given, expected):
    typed.agrees(expected, term, given)


def test_a_median_is_found_for_counts_and_for_densities(typed):
    assert typed.status("median(X) == 3", "X ~ Poisson(3)") == "holds"
    assert typed.status("0.693 < median(X)", "X ~ Exponential(1)") == "holds"
    assert typed.status("median(X) < 0.693", "X ~ Exponential(1)") == "violated"


@pytest.mark.parametrize(
    ("term", "law", "n", "expected"),
    [
        ("E[max(X_i, i=1..n)]", "Normal(0, 4)", 3, 3 / sqrt(pi)),
        ("E[min(X_i, i=1..n)]", "Normal(1, 1)", 3, 1 - 1.5 / sqrt(pi)),
        ("E[max(X_i, i=1..n)]", "Normal(0, 1)", 10**6, 4.862897486196463),
        ("E[max(|X_i|, i=1..n)]", "Normal(0, 1)", 2, 2 / sqrt(pi)),
        ("E[max(X_i^2, i=1..n)]", "Normal(0, 1)", 2, 1 + 2 / pi),
        ("Var(max(X_i, i=1..n))", "Normal(0, 1)", 2, 1 - 1 / pi),
        ("E[max(X_i, i=1..n)]", "Exponential(1)", 1000, sum(1 / k for k in range(1, 1001))),
        ("E[max(|X_i|, i=1..n)]", "Laplace(1)", 20, sum(1 / k for k in range(1, 21))),
        ("E[min(X_i, i=1..n)]", "Exponential(1)", 50, 1 / 50),
        ("E[max(X_i, i=1..n)]", "ChiSquare(4)", 2, 5.5),
        ("E[max(X_i, i=1..n)]", "Uniform(0, 1)", 99, 0.99),
        ("E[exp(max(X_i, i=1..n))]", "Normal(0, 1)", 2, 2 * exp(1 / 2) * Phi(1 / sqrt(2))),
        ("E[max(X_i, i=1..n)]", "Poisson(1)", 20, sum(1 - stats.poisson.cdf(range(60), 1) ** 20)),
        ("E[max(X_i, i=1..n)]", "Beta(3, 1)", 5, 15 / 16),
        ("P(sum(1{X_i > 1}, i=1..n) >= 30)", "Normal(0, 1)", 100, stats.binom.sf(29, 100, Phi(-1))),
        ("P(sum(1{X_i > 1/2}, i=1..n) >= 3)", "Uniform(0, 1)", 4, F(5, 16)),
        (
            "E[tanh(sum(X_i, i=1..n)/2)^2]",
            "Normal(0, 1)",
            4,
            normal_mean(lambda x: mpmath.tanh(x) ** 2),
        ),
        ("P(sum(X_i, i=1..n) >= 3)", "Laplace(1)", 2, 5 * exp(-3) / 4),
        ("median(max(X_i, i=1..n))", "Normal(0, 1)", 5, stats.norm.ppf(0.5**0.2)),
        ("P(max(X_i, i=1..n) > 10)", "Normal(0, 1)", 1000, 1000 * Phi(-10)),
        ("P(sum(X_i, i=1..n) > 2000)", "Normal(0, 1)", 10**6, Phi(-2)),
        ("P(sum(X_i/i, i=1..n) > 1)", "Normal(0, 1)", 3, Phi(-6 / 7)),
        ("P(sum(X_i^2, i=1..n) >= 1100)", "Normal(0, 1)", 1000, stats.chi2.sf(1100, 1000)),
        (
            "P(|sum(X_i, i=1..n)/n - 1| > 1/2)",
            "Exponential(1)",
            4,
            1 + np.diff(stats.gamma.sf([2, 6], 4))[0],
        ),
        ("P(sum(X_i, i=1..n) >= 120)", "Poisson(1)", 100, stats.poisson.sf(119, 100)),
        ("E[exp(sum(X_i, i=1..n)/n)]", "Uniform(0, 1)", 100, (100 * (exp(0.01) - 1)) ** 100),
        ("E[sum(X_i, i=1..n)^4]", "Uniform(-1, 1)", 30, F(30, 5) + F(3 * 30 * 29, 9)),
        ("E[prod(1 + X_i, i=1..n)]", "Uniform(0, 1)", 20, F(3, 2) ** 20),
        ("E[sum((X_i - sum(X_j, j=1..n)/n)^2, i=1..n)]", "Normal(1, 4)", 14, 52),
        (
            "Var(sum(tanh(X_i), i=1..n))",
            "Normal(0, 1)",
            50,
            50 * normal_mean(lambda x: mpmath.tanh(x) ** 2),
        ),
    ],
)
def test_independent_copies(typed, term, law, n, expected):
    typed.agrees(expected, term, f"X_1..X_n iid {law}", n=n)


def test_gaussian_vectors(typed):
    given, A = "g ~ Normal(0, I_n); A in R^(n x n)", [[1, 2, 0], [0, -1, 3], [1, 1, 2]]
    S = (np.array(A) + np.array(A).T) / 2
    typed.agrees(2, "E[g^T*A*g]", given, n=3, A=A)
    typed.agrees(F(2 * (S * S).sum()), "Var(g^T*A*g)", given, n=3, A=A)
    typed.agrees(21, "E[norm(A*g, 2)^2]", given, n=3, A=A)
    tail = stats.chi2.sf(2, 2)
    typed.agrees(tail, "P(g^T*A*g > 4)", given, n=2, A=[[2, 1], [-1, 2]])
    for n in 3, 10**4:
        length = sqrt(2) * exp(special.gammaln((n + 1) / 2) - special.gammaln(n / 2))
        typed.agrees(length, "E[norm(g, 2)]", "g ~ Normal(0, I_n)", n=n)
    outside = stats.chi.sf(11, 100) + stats.chi.cdf(9, 100)
    typed.agrees(outside, "P(|norm(g, 2) - sqrt(n)| >= 1)", "g ~ Normal(0, I_n)", n=100)
    correlated = "A psd n x n; g ~ Normal(0, A)"
    typed.agrees(3, "E[prod(g_i, i=1..n)]", correlated, n=2, A=[[4, 3], [3, F(13, 4)]])


def test_multinomial_counts(typed):
    given, p = "p probability vector of length k; X ~ Multinomial(n, p)", ["1/2", "1/3", "1/6"]
    typed.agrees(-2, "Cov(X_1, X_2)", given, n=12, k=3, p=p)
    typed.agrees(F(-(10**6), 6), "Cov(X_1, X_2)", given, n=10**6, k=3, p=p)
    typed.agrees(2, "E[sum((X_i - n*p_i)^2/(n*p_i), i=1..k)]", given, n=7, k=3, p=p)


def test_couplings(typed):
    def coupled(coupling):
        return [{"kind": "stated", "of": ["X", "Y"], "coupling": coupling}]

    normals, coins = "X ~ Normal(0, 1); Y ~ Normal(0, 4)", "X ~ Bernoulli(1/2); Y ~ Bernoulli(2/3)"
    typed.agrees(9, "Var(X + Y)", normals, laws=coupled("equal"))
    typed.agrees(1, "Var(X + Y)", normals, laws=coupled("opposite"))
    typed.agrees(F(1, 2), "E[X*Y]", coins, laws=coupled("equal"))
    typed.agrees(F(1, 6), "E[X*Y]", coins, laws=coupled("opposite"))
    assert typed.status("E[X*Y] <= 0", normals, laws=coupled("equal")) == "violated"
    apart = normals + "; X, Y independent"
    assert typed.status("E[X*Y] <= 0", apart, laws=coupled("equal")) == "invalid"


def test_heavy_tails(typed):
    cauchy, pareto = [typed.named("X", "Student", 1)], [typed.named("X", "Pareto", 2)]
    typed.agrees(2, "E[X]", laws=pareto)
    typed.agrees(inf, "Var(X)", laws=pareto)
    typed.agrees(inf, "E[|X|]", laws=cauchy)
    typed.agrees(0.5, "E[1/(1 + X^2)]", laws=cauchy)
    assert typed.status("E[X] >= 1", laws=cauchy) == "invalid"
    assert typed.status("E[X] <= 1", "E[X^2] < inf", laws=pareto) == "invalid"
    assert typed.status("E[X] <= 1", "E[X] < inf", laws=pareto) == "violated"
    with pytest.raises(OutOfReach):
        typed.value("E[X - Y]", laws=[typed.named("X Y", "Pareto", 1)])


def test_simulation_bounds_a_lipschitz_function_on_both_sides(typed):
    given = "G in R^(m x n); G_ij iid Normal(0,1)"
    norms = np.linalg.norm(np.random.default_rng(1).normal(size=(40_000, 4, 6)), 2, axis=(1, 2))
    mean = typed.value("E[opnorm(G)]", given, m=4, n=6)
    assert mean.statistical
    assert (
        norms.mean() - 0.15
        < float(mean.lower)
        < norms.mean()
        < float(mean.upper)
        < norms.mean() + 0.15
    )
    tail = typed.value("P(opnorm(G) > 4)", given, m=4, n=6)
    assert float(tail.lower) < (norms > 4).mean() < float(tail.upper) < float(tail.lower) + 0.07
    centred = typed.value("P(opnorm(G) - E[opnorm(G)] > 1/2)", given, m=4, n=6)
    assert 0.1 < float(centred.lower) < (norms - norms.mean() > 0.5).mean() < float(centred.upper)
    spread = typed.value("Var(opnorm(G))", given, m=4, n=6)
    assert norms.var() / 2 < float(spread.lower) < norms.var()
    typed.agrees(sqrt(pi / 2), "E[opnorm(G)]", given, m=1, n=2)
    scaled = typed.value("E[opnorm(10*G)]", given, m=4, n=6)
    assert float(scaled.upper - scaled.lower) == pytest.approx(10 * float(mean.upper - mean.lower))


def test_simulation_gives_no_upper_bound_without_a_reason(typed):
    value = typed.value("E[|X_1*X_2 + X_3*X_1^2|]", "X_1..X_n iid Laplace(1)", n=3)
    assert value.statistical
    assert value.lower > 1
    assert value.upper == inf

"""Sums and integrals, against closed forms. The hard ones defeat plain numerical methods."""

from fractions import Fraction as F
from math import e, erfc, exp, gamma, inf, log, pi, sqrt

import mpmath
import pytest

from mdi_verify.claims.parsing import parse_claim
from mdi_verify.core.cases import read_case
from mdi_verify.core.judge import Judge
from mdi_verify.core.second_opinion import second_opinion
from mdi_verify.errors import OutOfReach, Undefined
from mdi_verify.probability.sampling import Sampling


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        ("sum(1/k, k=1..6)", F(49, 20)),
        ("sum(k, k=3..2)", 0),
        ("prod(k, k=3..2)", 1),
        ("sum(sum(j, j=1..k), k=1..20)", 1540),
        ("sum(k^2, k=1..10^9)", 10**9 * (10**9 + 1) * (2 * 10**9 + 1) // 6),
        ("sum(1/k, k=1..10^6)", float(mpmath.harmonic(10**6))),
        ("sum(1/k, k=1..10^100)", float(mpmath.harmonic(10**100))),
        ("sum(1/sqrt(k), k=1..10^8)", float(mpmath.zeta(0.5) - mpmath.zeta(0.5, 10**8 + 1))),
        ("sum(log(k), k=1..10^7)", float(mpmath.loggamma(10**7 + 1))),
        ("sum(1/factorial(k), k=0..10^6)", e),
        ("sum(1/k^2, k=1..inf)", pi**2 / 6),
        ("sum(1/k^2, k=10^12..inf)", 1e-12),
        ("sum(1/k^1.1, k=1..inf)", float(mpmath.zeta(1.1))),
        ("sum(1/k - 1/(k + 1), k=1..inf)", 1.0),
        ("sum(log(k)/k^2, k=1..inf)", -float(mpmath.zeta(2, derivative=1))),
        ("sum(1/(k*log(k)^2), k=2..inf)", 2.109742801236892),
        ("sum(exp(-k/10^6), k=1..inf)", 1 / float(mpmath.expm1(1e-6))),
        ("sum(k^2/2^k, k=1..inf)", 6.0),
        ("sum((-1/2)^k, k=0..inf)", 2 / 3),
        ("sum((-1)^(k + 1)/k, k=1..inf)", log(2)),
        ("sum(500^k/factorial(k), k=0..inf)", exp(500)),
        ("sum(binomial(2*k, k)/5^k, k=0..inf)", sqrt(5)),
        ("sum(exp(-k^2), k=-inf..inf)", float(mpmath.jtheta(3, 0, exp(-1)))),
        ("sum(1/k, k=1..inf)", inf),
        ("sum(1/(k*log(k)), k=2..inf)", inf),
        ("sum(2^k, k=1..inf)", inf),
        ("sum(-1, k=1..inf)", -inf),
        ("prod(1 - 1/k^2, k=2..inf)", 0.5),
        ("prod(1 + 1/k, k=1..10^6)", 10**6 + 1.0),
        ("max(k*exp(-k/1000), k=1..inf)", 1000 / e),
        ("min(k + 10^6/k, k=1..5000)", 2000),
        ("integral(x^2, x=0..3)", 9),
        ("integral(x, x=1..0)", F(-1, 2)),
        ("integral(|x - 1/3|, x=0..1)", F(5, 18)),
        ("integral(max(x, 1 - x), x=0..1)", F(3, 4)),
        ("integral(sqrt(x), x=1..9)", 52 / 3),
        ("integral(sqrt(1 - x^2), x=-1..1)", pi / 2),
        ("integral(|sin(x)|, x=0..4)", 3 + float(mpmath.cos(4))),
        ("integral(floor(x), x=0..7/2)", 4.5),
        ("integral(x*log(x), x=0..1)", -0.25),
        ("integral(x^(-0.99), x=0..1)", 100.0),
        ("integral(1/sqrt(x*(1 - x)), x=0..1)", pi),
        ("integral(sin(x)/x, x=0..1)", float(mpmath.si(1))),
        ("integral(sqrt(log(1/x)), x=0..1)", sqrt(pi) / 2),
        (
            "integral(sqrt(log(1 + 2/x)), x=0..1)",
            float(mpmath.quad(lambda x: mpmath.sqrt(mpmath.log(1 + 2 / x)), [0, 1])),
        ),
        ("integral(1/x, x=1..10^200)", 200 * log(10)),
        ("integral(x^(-1.01), x=1..inf)", 100.0),
        ("integral(1/(1 + x^2), x=-inf..inf)", pi),
        ("integral(exp(-(x - 200)^2/2), x=-inf..inf)", sqrt(2 * pi)),
        ("integral(exp(-(x - 0.3)^2*10^8), x=0..1)", sqrt(pi) / 1e4),
        ("integral(exp(-x^2/2), x=20..inf)", sqrt(pi / 2) * erfc(20 / sqrt(2))),
        ("integral(x^(5/2)*exp(-x), x=0..inf)", gamma(3.5)),
        ("integral(x/(exp(x) - 1), x=0..inf)", pi**2 / 6),
        ("integral(min(1, 2*exp(-x^2)), x=0..inf)", sqrt(log(2)) + sqrt(pi) * erfc(sqrt(log(2)))),
        ("integral(1 - Phi(x), x=0..inf)", 1 / sqrt(2 * pi)),
        ("integral(1/x, x=0..1)", inf),
        ("integral(1/sqrt(x), x=1..inf)", inf),
        ("integral(integral(x*y, y=0..x), x=0..1)", F(1, 8)),
        ("integral(integral(exp(x*y), y=0..1), x=0..1)", 1.3179021514544038),
        ("sum(integral(x^k, x=0..1), k=1..3)", F(13, 12)),
    ],
)
def test_value(typed, term, expected):
    typed.agrees(expected, term)


@pytest.mark.parametrize(
    "term",
    [
        "integral(x/(1 + x^2), x=-inf..inf)",
        "integral(1/x, x=-1..1)",
        "integral(sqrt(x), x=-1..1)",
        "integral(sin(x), x=0..inf)",
        "sum((-1)^k, k=0..inf)",
        "sum(1/(k - 5000), k=1..10^6)",
        "sum(1/(k - 10^6)^2, k=1..inf)",
        "max(k, k=2..1)",
    ],
)
def test_what_has_no_value_is_given_none(typed, term):
    with pytest.raises((Undefined, OutOfReach)):
        typed.value(term)


def test_sequences_of_any_length(typed):
    harmonic = {"kind": "formula", "term": "1/sqrt(i)"}
    typed.agrees(float(mpmath.harmonic(10**9)), "norm(a, 2)^2", "a in R^n", n=10**9, a=harmonic)
    typed.agrees(1, "sum(a_i, i=1..n)", n=10**9, a={"kind": "formula", "term": "1/n"})
    typed.agrees(2000, "norm(a, 2)", "a in R^n", n=10**6, a={"kind": "constant", "value": 2})
    typed.agrees(F(5, 2), "sum(a_i/i, i=1..inf)", a=[1, 3])
    assert typed.status("a_i <= 1", "a in R^n", n=10**9, a=harmonic) == "holds"
    assert typed.status("a_i >= 1/1000", "a in R^n", n=10**9, a=harmonic) == "violated"


def test_the_second_opinion_keeps_the_error_of_a_summation_formula():
    (part,) = parse_claim("sum(q^i, i=4..inf) = q^4/(1 - q)", ["0 < q < 1"]).statement.parts
    judge = Judge(part.numeric)
    for q in "2/5", "9/10", "0.999":
        trial = judge.trial(read_case(judge.part.variables, {"q": q}), Sampling)
        assert trial.is_valid
        assert second_opinion(judge, trial) is not False

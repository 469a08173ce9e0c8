"""Former wordings in the three sets of notes."""

from mdi_verify import OneOf, e, exp, integer, let, log, quantity, real, sqrt, variable
from mdi_verify.claims.typed import statement_of
from mdi_verify.numbers import Enclosure
from mdi_verify.probability.variance_proxies import variance_proxy
from mdi_verify.vocabulary.large_deviations import SEARCH_ACCURACY, bounded, cgf
from mdi_verify.vocabulary.law_domains import DISCRETE, SUB_GAUSSIAN, UNIFORM, law, scaled
from mdi_verify.vocabulary.laws import E, Laplace, P, Var
from mdi_verify.vocabulary.summands import Summands, pairwise_independent, total
from mdi_verify.vocabulary.supports import essential_sup


@quantity(r"Σ_{i} σ_{\text{opt}}(#1_{i})^{2}", cost=10)
def sum_of_proxies(X: Summands) -> Enclosure:
    return bounded(X.added(lambda law: variance_proxy(law, SEARCH_ACCURACY)))


height, n = real("t", above=0), integer("n", at_least=2)
x = real("x_1", at_least=-sqrt(n), at_most=sqrt(n))
d = let("d", sqrt(x**2 + (sqrt(n) - sqrt(n - x**2)) ** 2))

s, u = real("s", above=-1, below=1), real("u", above=-1, below=1)
slope = let("t", 2 * u / (1 - u**2))
rate = log(2 / e) + sqrt(1 + slope**2) + log((sqrt(1 + slope**2) - 1) / slope**2)

Y = law("Y", OneOf(DISCRETE, scaled(UNIFORM)), meaning="a bounded variable")
half_width = let("w", essential_sup(abs(Y - E(Y))) + real("u", at_least=0))
a, b = let("a", E(Y) - half_width), let("b", E(Y) + half_width)

X = variable("X", pairwise_independent(SUB_GAUSSIAN), meaning="pairwise independent variables")
proxy = let("σ^{2}", real("r", at_least=1) * sum_of_proxies(X))
deviation = total(X) - E(total(X))
lam, t = real("lambda"), real("t", at_least=0)

HOEFFDING = "P(sum(X_i - E[X_i], i=1..n) >= t) <= exp(-t^2/(2*sum(sigma_i^2, i=1..n)))"
PROXIES = ["X_i sub-Gaussian with variance proxy sigma_i^2", "sigma_i > 0", "t >= 0"]

WORDINGS = [
    (name, statement_of(conclusions, given))
    for name, conclusions, given in (
        ("geometry.cap-inclusion", [(x <= 0) | (d**2 <= height**2)], [x <= height / sqrt(2)]),
        ("geometry.cap-distance", [d**2 == 2 * n - 2 * sqrt(n**2 - n * x**2)], []),
        (
            "randnla.laplace-rate",
            [s * slope + log(1 - s**2) <= rate, u * slope + log(1 - u**2) == rate],
            [u != 0],
        ),
        ("randnla.laplace-cgf", [cgf(let("Y", Laplace(1)), s) <= s**2], []),
        ("subgaussian.rademacher", [(exp(lam) + exp(-lam)) / 2 <= exp(lam**2 / 2)], []),
        ("subgaussian.midpoint-variance", [Var(Y) == (b - a) ** 2 / 4], []),
        ("subgaussian.sum", [cgf(deviation, lam) <= proxy * lam**2 / 2], []),
        ("subgaussian.hoeffding", [P(deviation >= t) <= exp(-(t**2) / (2 * proxy))], [proxy > 0]),
        ("subgaussian.hoeffding", [HOEFFDING], ["X_1..X_n pairwise independent", *PROXIES]),
        ("subgaussian.hoeffding.repaired", [HOEFFDING], ["X_1..X_n independent", *PROXIES]),
    )
]

"""Sums of sub-Gaussian variables, and the Hanson–Wright inequality."""

from mdi_verify import (
    Erratum,
    OneOf,
    constant,
    exp,
    integer,
    let,
    minimum,
    real,
    replace,
    tighten,
    variable,
)
from mdi_verify.vocabulary.law_domains import (
    BERNOULLI,
    GAUSSIAN,
    RADEMACHER,
    SPARSE,
    centred,
    finite_laws,
    law,
    scaled,
)
from mdi_verify.vocabulary.laws import E, P, psi, sum_of
from mdi_verify.vocabulary.matrices import frobenius, operator_norm, square_matrices
from mdi_verify.vocabulary.quadratic_forms import quadratic_form

from . import notes

WITNESS = (
    "Pairwise independence does not make the generating function of a sum factorise. For "
    "independent signs ε₁ and ε₂, the signs ε₁, ε₂ and ε₁ε₂ are pairwise independent, and their "
    "sum is 3 with probability 1/4 and −1 otherwise."
)
THREE_SIGNS = {
    "kind": "table",
    "of": ["X[1]", "X[2]", "X[3]"],
    "values": [[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]],
    "weights": [1, 1, 1, 1],
}
CONSEQUENCE = "It holds for mutually independent variables, as the heading of the item has it."
MUTUALLY = replace("pairwise independent", "independent").described("mutual independence")

sum_rule = notes.claim(
    "sum",
    "E[exp(lambda*sum(X_i - E[X_i], i=1..n))] <= exp(sum(sigma_i^2, i=1..n)*lambda^2/2)",
    given=["X_1..X_n pairwise independent", "X_i sub-Gaussian with variance proxy sigma_i^2"],
    title="Variance proxies add",
    where="Sum of sub-Gaussians",
    erratum=Erratum(f"{WITNESS} At λ = 1 the left side is about 5.3, above 4.5.", CONSEQUENCE),
    plot="lambda",
)

sum_rule.repair(
    MUTUALLY,
    near_misses=[tighten()],
)

hoeffding = notes.claim(
    "hoeffding",
    "P(sum(X_i - E[X_i], i=1..n) >= t) <= exp(-t^2/(2*sum(sigma_i^2, i=1..n)))",
    given=[
        "X_1..X_n pairwise independent",
        "X_i sub-Gaussian with variance proxy sigma_i^2",
        "sum(sigma_i^2, i=1..n) > 0",
        "t >= 0",
    ],
    title="Hoeffding's inequality",
    where="Sum of sub-Gaussians",
    uses=["sum", "tail"],
    tries=[{"n": 3, "sigma": [1, 1, 1], "t": 3, "laws": [THREE_SIGNS]}],
    erratum=Erratum(f"{WITNESS} At t = 3 the bound is exp(−3/2) ≈ 0.223, below 1/4.", CONSEQUENCE),
    plot="t",
)

hoeffding.repair(
    MUTUALLY,
    near_misses=[replace("t^2", "1.01*t^2")],
)

ENTRIES = OneOf(finite_laws(3), scaled(OneOf(RADEMACHER, GAUSSIAN, BERNOULLI, SPARSE)))
X = law("X", centred(ENTRIES), meaning="the centred law of each entry")
B = variable("B", square_matrices(), meaning="a square matrix")
m = integer("m", at_least=1)
r = real("r", at_least=1)
K = let("K", r * psi(X, 2))
t = real("t", above=0)
Z = let("Z", sum_of(quadratic_form(B, X), m))
spectral = let("‖A‖_{2}", operator_norm(B))
squares = let("‖A‖_{F}^{2}", m * frobenius(B) ** 2)
exponent = minimum(t / (K**2 * spectral), t**2 / (K**4 * squares))
NORMAL, ONE = {"kind": "gaussian", "scale": 1}, {"kind": "diagonal", "entries": [1]}

notes.claim(
    "hanson-wright",
    P(abs(Z - E(Z)) > t) <= 2 * exp(-constant("c", small=True) * exponent),
    given=[K > 0, spectral > 0],
    title="The Hanson–Wright inequality",
    where="Hanson–Wright",
    note="Q is read as A. Here A is block diagonal with m copies of B, which is any matrix at "
    "m = 1 and lets the dimension grow without bound.",
    uses=["square-norm-chain"],
    tries=[
        {X: {"kind": "bernoulli", "theta": "1e-6", "scale": 1}, B: ONE, m: 1, t: 0.999},
        {X: NORMAL, B: ONE, m: 1, t: 10**4},
        {X: NORMAL, B: ONE, m: 10**6, t: 2 * 10**6},
        {X: NORMAL, B: ONE, m: 10**6, t: 1000},
    ],
    near_misses=[replace(exponent, t**2 / (K**4 * squares)), replace(squares, spectral**2)],
    plot=t,
)


notes.claim(
    "square-norm-chain",
    "psi1(X^2 - E[X^2]) <= 2*psi1(X^2) <= 4*psi2(X)^2",
    given=["X sub-Gaussian"],
    title="The ψ1 norm of a centred square",
    where="Hanson–Wright",
    step=True,
    note="The last step has a factor of 2 to spare, since ‖X²‖ψ1 = ‖X‖ψ2².",
    near_misses=[replace("4*psi2", "1.999*psi2"), replace("2*psi1", "0.99*psi1")],
)

"""Section 3, Theorems 3.3 and 3.4: sums of independent variables."""

from mdi_verify import (
    P,
    centred,
    constant,
    drop,
    exp,
    let,
    minimum,
    real,
    replace,
    variable,
)
from mdi_verify.vocabulary.law_domains import SUB_EXPONENTIAL
from mdi_verify.vocabulary.summands import count, independent, largest_psi, total

from . import paper

paper.claim(
    "theorem-3.3",
    "psi2(sum(X_i, i=1..m))^2 <= C*sum(psi2(X_i)^2, i=1..m)",
    given=["X_1..X_m independent sub-Gaussian", "E[X_i] = 0", "C an absolute constant"],
    title="Squared sub-Gaussian norms add up, to within a factor",
    where="Theorem 3.3",
    near_misses=[drop("E[X_i] = 0")],
)

X = variable("X", independent(centred(SUB_EXPONENTIAL)), meaning="independent, centred variables")
m = let("m", count(X), watch=True)
K = let("K", largest_psi(X, 1))
tau = real("tau", above=0)
t = let("t", tau * K)  # any t > 0, in the units of the variables
rate = minimum(t**2 / K**2, t / K)

paper.claim(
    "theorem-3.4",
    P(abs(total(X) / m) >= t) <= 2 * exp(-constant("c", small=True) * rate * m),
    given=[K > 0],
    title="Bernstein's inequality",
    where="Theorem 3.4",
    tries=[
        {X: {"kind": "copies", "law": {"kind": "laplace", "scale": 1}, "n": 1}, tau: 1000},
        {
            X: {"kind": "copies", "law": {"kind": "sparse", "theta": 0.1, "scale": 1}, "n": 256},
            tau: 1,
        },
        {
            X: {"kind": "copies", "law": {"kind": "skewed", "theta": 0.03, "scale": 1}, "n": 10**6},
            tau: 1,
        },
    ],
    near_misses=[replace(rate, t**2 / K**2), replace(rate, rate * m**0.1)],
    plot=tau,
)

"""Section 6: the steps of the proofs of Theorem 2.2 and Lemmas 2.3 and 2.4."""

from mdi_verify import (
    Erratum,
    chain,
    exp,
    gamma,
    let,
    real,
    replace,
    tighten,
)
from mdi_verify.vocabulary.orlicz import tail_integral

from . import paper

alpha = real("alpha", above=0, search=("1/100", 100))
p = real("p", at_least=alpha, search=(None, 1000))
integral = tail_integral(p, alpha, 2)

moment_integral = paper.claim(
    "moment-integral",
    2 * integral == 2 * p / alpha * gamma(p / alpha),
    title="The integral of the tail bound",
    where="§6.1, step 2",
    step=True,
    erratum=Erratum(
        "The factor 2 of the tail bound is written twice, before the integral and inside it, so "
        "the left side is double the right. At p = α = 1 they are 4 and 2.",
        consequence="Theorem 2.2 and its constant (8) survive: the extra factor is not needed for "
        "the inequality before it, and the next line has dropped it.",
    ),
)

moment_integral.repair(
    replace(2 * integral, integral).described("without the 2 before the integral"),
    near_misses=[tighten(1e-6)],
)

x = real("x", at_least=0, at_most=1 / 2)

paper.claim(
    "geometric-series",
    1 / (1 - x) <= exp(2 * x),
    title="An exponential bound on the geometric series",
    where="§6.1, step 3",
    step=True,
    near_misses=[replace(2 * x, 1.386 * x)],  # the best factor is 2·ln 2 = 1.3862…
)


paper.claim(
    "centred-moments",
    "Lp(X - E[X], p) <= 2*Lp(X, p) <= 2*psi(X, alpha)*p^(1/alpha)",
    given=["p >= alpha >= 1"],
    title="The moments of a centred variable, for α ≥ 1",
    where="§6.2",
    step=True,
    near_misses=[replace("<= 2*Lp", "<= 1.99*Lp"), replace("alpha >= 1", "alpha >= 0.69")],
)


small = paper.claim(
    "centred-moments-small",
    "Lp(X - E[X], p) <= Lp(X, p) + Lp(X, 1)",
    given=["0 < alpha < 1", "p >= alpha"],
    title="The moments of a centred variable, for α < 1",
    where="§6.2",
    step=True,
    erratum=Erratum(
        "This is the triangle inequality in L^p, which fails for p < 1. If X is 1 with "
        "probability 1/10 and otherwise 0, then at p = 1/2 the sides are 0.144 and 0.11.",
        consequence="Lemma 2.3 survives: the missing factor is at most 2^(1/α − 1), which its "
        "constant absorbs.",
    ),
)

small.repair(
    replace("Lp(X, p) + Lp(X, 1)", "max(1, 2^(1/p - 1))*(Lp(X, p) + Lp(X, 1))").described(
        "the right side times 2^(1/p − 1) when p < 1"
    ),
    near_misses=[tighten(0.01)],
)

alpha = real("alpha", above=1)
γ = real("gamma", at_least=2)
conjugate = let("α′", alpha / (alpha - 1))

paper.claim(
    "conjugate-chain",
    chain(γ**conjugate, ">=", 2**conjugate, ">=", conjugate, ">=", conjugate / alpha),
    title="A chain of bounds on the conjugate exponent",
    where="§6.3",
    step=True,
    near_misses=[replace(2**conjugate, 1.44**conjugate)],  # the least base is e^(1/e) = 1.4446…
)

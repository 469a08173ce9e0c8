"""The Laplace law and sub-exponential variables."""

from mdi_verify import (
    Erratum,
    Family,
    asymptotic,
    constant,
    e,
    integer,
    k,
    let,
    log,
    oo,
    real,
    replace,
    restate,
    sqrt,
    tighten,
)
from mdi_verify.vocabulary.large_deviations import cgf, log_tail_of_mean, rate
from mdi_verify.vocabulary.law_domains import (
    SUB_EXPONENTIAL,
    law,
)
from mdi_verify.vocabulary.laws import E, Laplace, psi

from . import slides

Y = let("Y", Laplace(1))

slides.claim(
    "laplace-mgf",
    "E[exp(s*Y)] = 1/(1 - s^2)",
    given=["Y ~ Laplace(1)", "|s| < 1"],
    title="The moment generating function of the Laplace law",
    where="Exponential distributions",
    near_misses=[tighten(1e-9)],
)

t = real("t")

slides.claim(
    "laplace-rate",
    rate(Y, t) == log(2 / e) + sqrt(1 + t**2) + log((sqrt(1 + t**2) - 1) / t**2),
    given=[t != 0],
    title="The rate function of the Laplace law",
    where="Exponential distributions",
    uses=["laplace-mgf"],
    near_misses=[tighten(1e-9)],
)

t = real("t", above=0)

laplace_rate_small = slides.claim(
    "laplace-rate-small",
    asymptotic(rate(Y, t), -1 + t**2 / 2, (t, 0)),
    title="The Laplace rate for small t",
    where="Exponential tail probabilities",
    uses=["laplace-rate"],
    tries=[Family({}, (t**2 / 4) / (-1 + t**2 / 2))],
    erratum=Erratum(
        "A rate function is never negative, and this one tends to 0, not to −1. The last logarithm "
        "of the closed form is −ln 2 − t²/4 + …, which leaves t²/4, as the variance 2 suggests.",
        consequence="Small deviations do have a Gaussian rate, with half the stated exponent.",
    ),
)

laplace_rate_small.repair(replace(-1 + t**2 / 2, t**2 / 4), near_misses=[tighten()])

slides.claim(
    "laplace-rate-large",
    asymptotic(rate(Y, t), t, (t, oo)),
    title="The Laplace rate for large t",
    where="Exponential tail probabilities",
    uses=["laplace-rate"],
    near_misses=[tighten()],
)

n = integer("n", at_least=1)

laplace_tail_small = slides.claim(
    "laplace-tail-small",
    asymptotic(log_tail_of_mean(Y, n, t), -n * t**2 / 2, (n, oo), (t, 0)),
    title="Small deviations of a mean of Laplace variables",
    where="Exponential tail probabilities",
    uses=["laplace-rate-small"],
    tries=[Family({}, 1 / 2)],
    erratum=Erratum(
        "The Laplace law has variance 2, so the exponent is −nt²/4. The ratio tends to 1/2.",
        consequence="Only the constant in the exponent changes.",
    ),
)

laplace_tail_small.repair(
    replace(-n * t**2 / 2, -n * t**2 / 4).described("−nt²/4 in place of −nt²/2"),
    near_misses=[tighten()],
)

laplace_cgf = slides.claim(
    "laplace-cgf",
    "log(E[exp(s*Y)]) <= s^2",
    given=["Y ~ Laplace(1)", "|s| < 1"],
    title="A quadratic bound on the Laplace cumulant generating function",
    where="Sub-exponential distributions",
    uses=["laplace-mgf"],
    erratum=Erratum(
        "K(s) = −ln(1 − s²) = s² + s⁴/2 + … exceeds s² at every s ≠ 0, and tends to infinity as "
        "|s| → 1. At s = 1/2 it is ln(4/3) ≈ 0.288.",
        consequence="The law still meets the theorem's condition, with c = √2 in place of 1.",
    ),
    plot="s",
)

laplace_cgf.repair(
    restate("log(E[exp(s*Y)]) <= 2*s^2", given=["Y ~ Laplace(1)", "s^2 <= 1/2"]).described(
        "2s², for |s| ≤ 1/√2"
    ),
    near_misses=[replace("2*s^2", "1.38*s^2")],
)

X = law("X", SUB_EXPONENTIAL, meaning="any variable with P(|X| ≥ t) ≤ 2exp(−Ct) for some C > 0")
s = real("s")
c = constant("c", X)
ONE = {"kind": "bernoulli", "theta": 1, "scale": 1}

subexponential_equivalence = slides.claim(
    "subexponential-equivalence",
    cgf(X, s) <= c**2 * s**2,
    given=[abs(s) <= 1 / c],
    title="An exponential tail gives a quadratic bound on K near 0",
    where="Sub-exponential distributions",
    tries=[Family({X: ONE, s: 1 / k}, sqrt(k))],
    erratum=Erratum(
        "K(s) is s·EX to first order, so a quadratic bound needs EX = 0, which the theorem does "
        "not assume. The constant X = 1 meets the tail condition and has K(s) = s, so s = 1/k "
        "needs c ≥ √k.",
        consequence="Bernstein's inequality, which follows, is stated for centred variables.",
    ),
)

X_centred = let("X′", X - E(X))
c = let("c", constant("C") * psi(X_centred, 1))

subexponential_equivalence.repair(
    restate(cgf(X_centred, s) <= c**2 * s**2, given=[c * abs(s) <= 1]).described(
        "X is centred first; c is then an absolute multiple of its ψ1 norm"
    ),
    near_misses=[replace(X - E(X), X - 0.999 * E(X))],
)

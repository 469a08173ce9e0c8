"""Sub-Gaussian variables: examples, the variance proxy and the ψ2 norm."""

from mdi_verify import (
    Erratum,
    chain,
    constant,
    exp,
    let,
    maximum,
    real,
    replace,
    sqrt,
    tends,
    tighten,
    when,
)
from mdi_verify.claims.expressions import Expression
from mdi_verify.vocabulary.large_deviations import (
    cgf,
    cgf_curvature,
    sigma_opt,
    tail_integral,
)
from mdi_verify.vocabulary.law_domains import DISCRETE, SUB_GAUSSIAN, law
from mdi_verify.vocabulary.laws import E, Var, mgf, psi

from . import notes

lam = real("lambda")

notes.claim(
    "gaussian-mgf",
    "E[exp(lambda*X)] = exp(lambda*mu + sigma^2*lambda^2/2)",
    given=["X ~ Normal(mu, sigma^2)", "sigma > 0"],
    title="The Gaussian moment generating function",
    where="Sub-Gaussian variable",
    near_misses=[tighten(1e-9)],
)

X = law("X", SUB_GAUSSIAN, meaning="a sub-Gaussian variable")
mu = let("mu", E(X))
r = real("r", at_least=1)
sigma = let("sigma", r * sigma_opt(X))  # so that σ² is any variance proxy of X
NORMAL = {"kind": "gaussian", "scale": 1}

notes.claim(
    "tail",
    "P(X - mu > t) <= exp(-t^2/(2*sigma^2))",
    given=["X sub-Gaussian with variance proxy sigma^2", "E[X] = mu", "sigma, t > 0"],
    title="A variance proxy gives a Gaussian tail",
    where="Sub-Gaussian variable",
    uses=["markov"],
    plot="t",
    near_misses=[
        replace("2*sigma^2", "1.99*sigma^2"),
        replace("X sub-Gaussian with variance proxy sigma^2", "Var(X) = sigma^2"),
    ],
)

notes.claim(
    "rademacher",
    "E[exp(lambda*X)] <= exp(lambda^2/2)",
    given=["X ~ Rademacher"],
    title="A fair sign has variance proxy 1",
    where="Examples",
    plot="lambda",
    near_misses=[replace("lambda^2/2", "0.499*lambda^2")],
)


notes.claim(
    "hoeffding-lemma",
    "E[exp(lambda*(X - E[X]))] <= exp((b - a)^2/4*lambda^2/2)",
    given=["a <= X <= b"],
    title="Hoeffding's lemma",
    where="Examples",
    uses=["cgf-curvature", "bounded-variance", "midpoint-variance"],
    plot="lambda",
    near_misses=[replace("/4", "/4.004")],
)


notes.claim(
    "bounded-variance",
    "Var(Y) <= -E[Y]^2 + (a + b)*E[Y] - a*b <= (b - a)^2/4",
    given=["a <= Y <= b"],
    title="Two bounds on the variance of a bounded variable",
    where="Examples",
    step=True,
    near_misses=[tighten(), replace("/4", "/4.001")],
)


midpoint_variance = notes.claim(
    "midpoint-variance",
    "Var(Y) = (b - a)^2/4",
    given=["a <= Y <= b", "E[Y] = (a + b)/2"],
    title="The variance when the mean is the midpoint",
    where="Examples",
    step=True,
    uses=["bounded-variance"],
    erratum=Erratum(
        "It is the upper bound that equals (b − a)²/4 when the mean is the midpoint. The variance "
        "reaches it only if Y takes no values but a and b. The variable that is ±2 with "
        "probability 1/8 each, and 0 otherwise, has variance 1 in [−2, 2], not 4.",
        consequence="The text may well mean the largest possible variance, and the proof needs "
        "only the inequality.",
    ),
)

midpoint_variance.repair(
    replace("Var(Y) =", "Var(Y) <=").described("≤ in place of ="), near_misses=[tighten()]
)

W = law("X", DISCRETE, meaning="a bounded variable")
tilt = exp(lam * W)
tilted_square = let("E_{λ}X^{2}", E(W**2 * tilt) / E(tilt))
tilted_mean = let("E_{λ}X", E(W * tilt) / E(tilt))

curvature = notes.claim(
    "cgf-curvature",
    cgf_curvature(W, 0) == tilted_square - tilted_mean**2,
    title="The second derivative of K is a tilted variance",
    where="Examples",
    step=True,
    tries=[{W: {"kind": "rademacher", "scale": 1}, lam: 1}],
    erratum=Erratum(
        "The right side is K″(λ), not K″(0). For a fair sign K″(0) = 1, while the tilted variance "
        "is 1/cosh²λ.",
        consequence="The proof goes on to take a supremum over λ, so K″(λ) is surely meant, and "
        "with it the proof is sound.",
    ),
)

curvature.repair(replace(cgf_curvature(W, 0), cgf_curvature(W, lam)), near_misses=[tighten(1e-9)])

m, s = real("m"), real("s", above=0)
breaking = let("lambda_0", (mu - m) / s**2)
slight = let("lambda_1", sqrt(1 / s**2 - 1 / Var(X)))

notes.claim(
    "mean-variance",
    when(m != mu, cgf(X, breaking) > breaking * m + breaking**2 * s**2 / 2),
    when(s**2 < Var(X), maximum(cgf(X - mu, slight), cgf(X - mu, -slight)) > slight**2 * s**2 / 2),
    tends(2 * cgf(X - mu, lam) / lam**2, Var(X), (lam, 0)),
    title="A Gaussian bound on the generating function fixes the mean and bounds the variance",
    where="Mean & variance",
    note="The hypothesis speaks of every λ, so the first two lines are contrapositives: if m is "
    "not the mean, the bound with any m and s fails at λ₀, and if s² is below the variance it "
    "fails at λ₁ or −λ₁. The third line is the reason that the notes give for the second.",
    tries=[{X: NORMAL}],
    near_misses=[
        replace(breaking**2 * s**2 / 2, 1.001 * breaking**2 * s**2),
        replace(slight**2 * s**2 / 2, slight**2 * Var(X) / 2),
    ],
    effort=0.5,
)

norm = psi(X - mu, 2)

notes.claim(
    "norm-equivalence",
    chain(constant("c", small=True) * sigma_opt(X), "<=", norm, "<=", constant("C") * sigma_opt(X)),
    title="The ψ2 norm and the optimal variance proxy are equivalent",
    where="Equivalence",
    uses=["two-sigma"],
    near_misses=[replace(sigma_opt(X), sqrt(Var(X))), replace(norm, psi(X, 2))],
)

c: Expression = real("c", above=0)
exponential = exp((W - let("mu", E(W))) ** 2 / c**2)

layer_cake = notes.claim(
    "layer-cake",
    E(exponential) == tail_integral(exponential, 1),
    title="The exponential moment as an integral of tails",
    where="Equivalence",
    step=True,
    tries=[{W: {"kind": "rademacher", "scale": 1}, c: 1}],
    erratum=Erratum(
        "The integral of the tail runs from 0, and its part from 0 to 1 is 1. For a fair sign and "
        "c = 1 the left side is e and the right side is e − 1.",
        consequence="With the 1 restored, this argument gives the bound 3 at c = 2σ, and 2 at "
        "c = √6·σ. The norms are still equivalent, and the bound 2 at c = 2σ is true by another "
        "argument.",
    ),
)

layer_cake.repair(
    replace(tail_integral(exponential, 1), 1 + tail_integral(exponential, 1)).described(
        "1 added to the right side"
    ),
    near_misses=[tighten(1e-9)],
)

c = let("c", 2 * sigma)  # r ≥ 1 makes this any c ≥ 2σ, for any variance proxy σ²

notes.claim(
    "two-sigma",
    mgf((X - mu) ** 2, 1 / c**2) <= 2,
    given=[c > 0],
    title="The ψ2 norm is at most twice σ",
    where="Equivalence",
    note="The printed proof rests on a faulty step, but the statement holds. Averaging the "
    "definition over a Gaussian λ bounds the left side by (1 − 2σ²/c²)^(−1/2) ≤ √2.",
    uses=["tail", "layer-cake"],
    tries=[{X: NORMAL}],
    near_misses=[replace(2 * sigma, 1.63 * sigma)],
)

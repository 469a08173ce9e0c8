"""The opening: tail bounds from the moment generating function."""

from mdi_verify import drop, function, let, real, replace, tighten
from mdi_verify.vocabulary.large_deviations import infimum, log_chance
from mdi_verify.vocabulary.law_domains import SUB_EXPONENTIAL, law
from mdi_verify.vocabulary.laws import E, P, mgf

from . import notes

X = law("X", SUB_EXPONENTIAL)
mu = let("mu", E(X))
CONSTANT = {"kind": "bernoulli", "theta": 1, "scale": 1}

notes.claim(
    "markov",
    "P(X - mu >= t) <= E[exp(lambda*(X - mu))]/exp(lambda*t)",
    given=["E[X] = mu", "lambda > 0"],
    title="Markov's inequality for the exponential",
    where="Opening",
    plot="t",
    near_misses=[tighten(), drop("lambda > 0")],
)

t = real("t", at_least=0)
bound = infimum(function(lambda λ: mgf(X - mu, λ) - λ * t))

notes.claim(
    "log-chernoff",
    log_chance(P(X - mu >= t)) <= bound,
    title="Chernoff's bound, in logarithms",
    where="Opening",
    note="A logarithm seems to be missing before the expectation. As ln y ≤ y − 1, the printed "
    "bound is weaker than Chernoff's by at least 1, and so it is true. The notes give t no "
    "range; t ≥ 0 is added, and the bound fails without it.",
    uses=["markov"],
    tries=[{X: CONSTANT, t: 0}],
    near_misses=[replace(bound, bound - 1.001), replace(t, real("t", landmarks=[-10]))],
    plot=t,
)

"""Section 3.1.1, steps 2 and 3 of the proof of Lemma 3.3: large deviations."""

from mdi_verify import (
    Erratum,
    Lp,
    OneOf,
    P,
    Reals,
    assume,
    constant,
    integer,
    law,
    let,
    minimum,
    real,
    replace,
    restate,
    tighten,
)
from mdi_verify.claims.expressions import Expression
from mdi_verify.vocabulary.increments import mean_power, random_vector
from mdi_verify.vocabulary.law_domains import BERNOULLI, SUB_GAUSSIAN_SHAPES, finite_laws
from mdi_verify.vocabulary.vectors import norm

from ..ensemble import normalised
from . import paper

Z = law("Z", OneOf(BERNOULLI, finite_laws(3, Reals(above=0))), meaning="a finite variable")
p = real("p", at_least=1, search=(None, 16))
m = integer("m", at_least=1, search=(None, 4))
X, _ = normalised(Z, p)
delta = real("delta", above=0, landmarks=["1/3", "9/10"])
excess = mean_power(X, p, m) - 1
FEW_OUTCOMES = "Both sides are exact, so the search keeps to finite laws and m ≤ 4."

paper.claim(
    "eq-21",
    P(abs(norm(random_vector(X, m), p) / m ** (1 / p) - 1) >= delta) <= P(abs(excess) >= delta**p),
    title="A deviation of the norm is one of its p-th power",
    where="(21)",
    note=FEW_OUTCOMES,
    step=True,
    near_misses=[replace(delta**p, 2 * delta**p)],
)

paper.claim(
    "eq-22",
    P(abs(excess) >= delta**p) <= P(excess >= delta**p) + P(-excess >= delta**p),
    title="A deviation of the p-th power is upward or downward",
    where="(22)",
    note=FEW_OUTCOMES,
    step=True,
    near_misses=[replace(P(-excess >= delta**p), 0)],
)

p = real("p", at_least=1, below=2)
m = integer("m", at_least=1)
K: Expression = real("K", at_least=1)
C_alpha = real("C_alpha", above=0)
delta = real("delta", at_least=K * C_alpha ** (1 / p))
alpha = let("alpha", 2 / p)
conjugate = let("α′", alpha / (alpha - 1))
B = let("B", C_alpha * K**p)
t = let("t", m * delta**p)
lam = let("lambda", (t / (m * B**conjugate)) ** (1 / (conjugate - 1)))

chernoff_exponent = paper.claim(
    "chernoff-exponent",
    -lam * t + m * (B * lam) ** conjugate
    == -constant("c", p, C_alpha, small=True) * delta**2 * m / K**2,
    title="The Chernoff exponent at the chosen λ",
    where="Lemma 3.3, step 2",
    step=True,
    erratum=Erratum(
        "The chosen λ makes the two terms of the exponent equal, so the exponent is 0 and the "
        "bound says only that a probability is at most 1. The earlier version has a factor 1/α′ "
        "in the second term, with which this λ is the minimiser.",
        consequence="Lemma 3.3 survives: half of this λ gives a negative exponent of the stated "
        "form, and is large enough for the moment bound once the threshold on δ is raised by a "
        "factor that depends on p, which the first paragraph of the step allows.",
    ),
)

chernoff_exponent.repair(
    restate(
        -(lam / 2) * t + m * (B * lam / 2) ** conjugate
        == -(1 / 2 - 2**-conjugate) / C_alpha**alpha * delta**2 * m / K**2,
        1 / 2 - 2**-conjugate >= 1 / 4,
    ).described("λ/2 in place of λ, which gives an explicit c"),
    near_misses=[tighten(1e-9)],
)

Z = law("Z", SUB_GAUSSIAN_SHAPES, meaning="a sub-Gaussian variable")
p = real("p", at_least=2, search=(None, 1000), landmarks=[2, 3, 4])
X, K = normalised(Z, p)
delta = real("delta", above=0)

step_3 = paper.claim(
    "step-3-minimum",
    minimum((delta / K) ** (2 * p), (delta / K) ** 2) == (delta / K) ** 2,
    given=[Lp(Z, p) > 0, delta > K**p],
    title="Which of two exponents is the smaller for large deviations",
    where="Lemma 3.3, step 3",
    step=True,
    erratum=Erratum(
        "The step needs δ ≥ K, which follows from δ > K^p only if K ≥ 1. That is (11), for unit "
        "variance; under ‖X‖_Lp = 1 with a large p, K can be below 1. A Gaussian variable at p = 8 "
        "has K ≈ 0.913 and K^p ≈ 0.482, and at δ = 1/2 the minimum is the other term.",
        consequence="Lemma 3.3 survives: K is bounded below by a constant that depends on p, so "
        "the range K^p < δ < K costs only such a factor, as at the start of step 2.",
    ),
    tries=[{Z: "gaussian", p: 8, delta: "1/2"}],
    effort=0.5,  # every case that holds is a tie, which is evaluated twice
)

step_3.repair(
    assume(delta >= K),
    tries=[{Z: "gaussian", p: 8, delta: "0.91"}],
    near_misses=[replace(delta >= K, delta >= 0.99 * K)],
)

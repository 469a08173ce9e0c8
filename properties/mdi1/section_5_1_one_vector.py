"""Section 5.1: the steps of the proof of Theorem 4.1."""

from mdi_verify import iff, integer, let, real, replace, tighten

from . import paper

z = real("z", at_least=0)
p = real("p", at_least=1)

paper.claim(
    "power-moves-away",
    abs(z**p - 1) >= abs(z - 1),
    title="Raising to a power moves a number away from 1",
    where="§5.1, step 1",
    step=True,
    near_misses=[replace(p, real("p", at_least=0.99))],
)


paper.claim(
    "eq-16",
    "psi(X, p) <= C*psi2(X)",
    given=["1 <= p <= 2", "C a constant depending on p"],
    title="A sub-Gaussian variable has every smaller Orlicz norm",
    where="(16)",
    step=True,
    uses=["theorem-2.2-moments"],
    near_misses=[replace("psi(X, p)", "psi(X, p + 0.01)")],
)

p = real("p", at_least=1, below=2)
m = integer("m", at_least=1)
K = real("K", at_least=1)
theta = real("theta", above=0)
delta = real("delta", above=0)
alpha = let("alpha", 2 / p)
conjugate = let("α′", alpha / (alpha - 1))
t = let("t", m * delta**p)
lam = let("lambda", (t / (m * (2 * theta * K**p) ** conjugate)) ** (1 / (conjugate - 1)))

threshold = K * 2 ** ((2 + p) / (p * (2 - p))) * theta ** (1 / p)

paper.claim(
    "chernoff-threshold",
    iff(lam >= 2 / (K**p * theta), delta >= threshold),
    title="When the chosen λ is large enough for Lemma 2.4",
    where="§5.1, step 2",
    step=True,
    near_misses=[replace(2 + p, 2 * p)],
)

paper.claim(
    "chernoff-exponent",
    -lam * t + m * (2 * theta * K**p * lam) ** conjugate / conjugate
    == -(delta**2) * m / (alpha * (2 * theta) ** alpha * K**2),
    title="The Chernoff exponent at the chosen λ",
    where="§5.1, step 2",
    step=True,
    counterparts=["mdi2:chernoff-exponent"],
    near_misses=[tighten(1e-9)],
)

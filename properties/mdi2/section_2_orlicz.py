"""Section 2: α-Orlicz variables."""

from mdi_verify import (
    ANY_LAW,
    OneOf,
    constant,
    joint_laws,
    law,
    let,
    psi,
    real,
    replace,
    tighten,
    when,
)
from mdi_verify.vocabulary.laws import equally_likely
from mdi_verify.vocabulary.orlicz import FULL_TAIL, moment_constant, tail_constant

from . import paper

alpha = real("alpha", above=0, search=("1/1000", 1000), landmarks=[1, 2, "1/2"])
X, Y = joint_laws("X", "Y")
a = let("a", ((1 - alpha) / 2) ** (1 / alpha))
U, V = let("U", equally_likely(a, 0, 1)), let("V", equally_likely(0, a, 1))
U_AND_V = [{"x": x, "y": y, "weight": 1} for x, y in (("0.005", 0), (0, "0.005"), (1, 1))]

paper.claim(
    "norm-iff",
    when(alpha >= 1, psi(X + Y, alpha) <= psi(X, alpha) + psi(Y, alpha)),
    when(alpha < 1, psi(U + V, alpha) > psi(U, alpha) + psi(V, alpha)),
    title="The Orlicz functional is a norm exactly when α ≥ 1",
    where="After Definition 2.1",
    note="For each α < 1 the pair U, V is ours: a is so small that exp(x^α) is concave where "
    "they differ.",
    tries=[{"XY": {"outcomes": U_AND_V}, alpha: "0.99"}],
    near_misses=[replace(alpha >= 1, alpha >= 0.99)],
)

X = law("X", OneOf(ANY_LAW, FULL_TAIL))
K1 = let("K_1", psi(X, alpha))  # (7)
K2 = let("K_2", tail_constant(X, alpha))  # (8)
K3 = let("K_3", moment_constant(X, alpha))  # (9)
C_alpha = constant("C", alpha)

paper.claim(
    "proposition-2.2",
    K2 <= C_alpha * K1,
    K3 <= C_alpha * K2,
    K1 <= C_alpha * K3,
    title="Three equivalent descriptions of an α-Orlicz variable",
    where="Proposition 2.2",
    note="The three bounds form a cycle, so they compare each constant with each other.",
    tries=[
        {X: "exponential plus ln 2", alpha: 1},
        *({X: {"kind": "bernoulli", "theta": "1e-100", "scale": 1}, alpha: a} for a in (1, 2, 0.5)),
    ],
    near_misses=[replace(K2, tail_constant(X, 1.1 * alpha))],
)


paper.claim(
    "lemma-2.3",
    "psi(|X|^beta, alpha) = psi(X, alpha*beta)^beta",
    given=["alpha, beta > 0"],
    title="The Orlicz norm of a power",
    where="Lemma 2.3",
    near_misses=[tighten(1e-9)],
)

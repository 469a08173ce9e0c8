"""Section 1: the Gaussian deviation inequality, and the tail of a centred power."""

from mdi_verify import E, Lp, P, constant, exp, law, let, psi, real, replace, variable
from mdi_verify.vocabulary.law_domains import SUB_GAUSSIAN_SHAPES
from mdi_verify.vocabulary.sets import complexity, dual_sets, sized, sup_support
from mdi_verify.vocabulary.vectors import rad

from ..ensemble import m
from ..suprema import NOT_EMPTY, RADIUS_FOR_COMPLEXITY, SUPREMUM_NOTE, T
from . import paper

S = variable("S", dual_sets, m, meaning="a bounded set in ℝ^m")

paper.claim(
    "theorem-1.1",
    E(sup_support(S, T)) <= constant("C") * rad(S) * complexity(T),
    given=[NOT_EMPTY],
    title="Deviation of a support function under a Gaussian matrix",
    where="Theorem 1.1",
    note=f"A has m rows of independent N(0, 1) entries. {SUPREMUM_NOTE}",
    counterparts=["mdi2:theorem-1.1"],
    tries=[
        {m: 1, S: "sphere", T: sized("orthonormal", 10**100)},
        {m: 1, S: "all ones", T: sized("sphere", 64)},
        {m: 256, S: "cube", T: sized("orthonormal", 1)},
    ],
    curves=60,
    near_misses=[RADIUS_FOR_COMPLEXITY, replace(rad(S), 1)],
)

p = real("p", at_least=1, at_most=2, landmarks=[1, "3/2", 2])
Z = law("Z", SUB_GAUSSIAN_SHAPES, meaning="a sub-Gaussian variable")
X = let("X", Z / Lp(Z, p))  # so that ‖X‖_Lp = 1
K = let("K", psi(X, 2), watch=True)
t = real("t", at_least=0)
C = constant("C")

paper.claim(
    "power-tail",
    P(abs(abs(X) ** p - 1) >= t) <= 2 * exp(-(t ** (2 / p)) / (C * K**2)),
    given=[Lp(Z, p) > 0],
    title="The tails of a centred power of a sub-Gaussian variable",
    where="§1",
    tries=[{Z: {"kind": "bernoulli", "theta": "1e-100"}, p: 1, t: 10**100 - 1}],
    near_misses=[replace(C, 0.99), replace(t ** (2 / p), t ** (2.2 / p))],  # the best C is 1
    plot=t,
)

"""Section 4.1, (12) to (14): the norm ‖x‖ = ‖A₁x‖_Lp beside the Euclidean norm."""

from mdi_verify import (
    chain,
    constant,
    integer,
    real,
    replace,
    tighten,
    variable,
)
from mdi_verify.vocabulary.spaces import uneven_vectors_in
from mdi_verify.vocabulary.vectors import ball, listed, norm, rad

from ..ensemble import K, entry, up_to_two, x
from ..increment_cases import sparse
from . import paper

p, q, induced = up_to_two.p, up_to_two.q, up_to_two.induced
c = constant("c", small=True)
beyond_two = real("p", at_least=1, at_most=2.01, landmarks=[2.01])
# Two signs at p = 1 need c ≤ 1/sqrt(2·ln³2) = 1.2253…
just_past_sharp = replace(c, 1.226)

paper.claim(
    "eq-12",
    chain(c * K**-3 * norm(x), "<=", induced(x), "<=", norm(x)),
    title="The induced norm is equivalent to the Euclidean norm",
    where="(12)",
    uses=["theorem-3.2"],
    counterparts=["mdi2:eq-12"],
    tries=[
        {p: 1, entry: "rademacher", x: listed(1, 1)},
        {p: 1, entry: sparse("1e-6"), x: listed(1)},
        {p: 2.01, entry: "gaussian", x: listed(1)},
    ],
    near_misses=[just_past_sharp, replace(K**-3, K**-0.9), replace(p, beyond_two)],
)


paper.claim(
    "eq-13",
    "K >= sqrt(1/log(2)) >= 1",
    given=["E[X] = 0", "Var(X) = 1", "K := psi2(X)"],
    title="Unit variance keeps the sub-Gaussian norm above 1",
    where="(13)",
    counterparts=["mdi2:eq-11"],
    near_misses=[tighten()],
)

m = integer("m", at_least=1)
v = variable("v", uneven_vectors_in, m, meaning="a vector of ℝ^m")

paper.claim(
    "eq-14",
    rad(ball(q, m)) == m ** (1 / p - 1 / 2),
    norm(v) <= m ** (1 / p - 1 / 2) * norm(v, q),
    title="The Euclidean radius of the dual ball",
    where="(14)",
    note="Flat vectors show that the value is attained. That no vector does better is the last "
    "line, which is checked against the printed value on uneven vectors too.",
    counterparts=["mdi2:eq-14"],
    near_misses=[tighten(1e-9), replace(p, beyond_two)],
)

"""Section 3.1.2, the case ‖x‖ = ‖y‖ = 1: Lemma 3.4 and the tail bound behind it."""

from mdi_verify import constant, exp, let, piecewise, real, reals, replace
from mdi_verify.vocabulary.laws import P, psi
from mdi_verify.vocabulary.vectors import listed, norm

from .. import listable
from ..ensemble import NONZERO, A, K, any_p, entry, m, u, v
from ..increment_cases import at_each, shrunk, sparse, two_vectors, without
from . import paper

p, a, F, Lip = any_p.p, any_p.a, any_p.F_lemma, any_p.Lip
induced, R = any_p.induced, any_p.R
C = constant("C", p)
x, y = any_p.unit("x", u), any_p.unit("y", v)
distinct = [*NONZERO, norm(x - y) > 0]
axes = {u: listed(1), v: listed(0, 1)}
signs = {entry: "rademacher", u: listed(1), v: listed(1, 1)}

paper.claim(
    "lemma-3.4",
    psi(R(x) - R(y), 2) <= C * F * Lip * norm(x - y),
    given=NONZERO,
    title="Increments of R between unit vectors are sub-Gaussian",
    where="Lemma 3.4, (23)",
    remark="(24) measures x − y in the induced norm, which for p > 2 can exceed ‖x − y‖₂ by a "
    "factor of order K. So there the step from (24) to (23) loses a power of K: the printed "
    "proof gives K^(p+1), which is still enough for Lemma 3.5.",
    uses=["eq-24", "eq-12", "eq-13"],
    tries=two_vectors(p, unit=True),
    near_misses=[without(F), shrunk(Lip, p)],
)

# Writing s as a multiple of m^(1/p), where the proof splits, lets m be pushed on either side.
delta = real("delta", above=0)
s = let("s", delta * m ** (1 / p))
spread = piecewise((p <= 2, (K / a) ** (2 * p) * m ** (2 / p - 1)), otherwise=K ** (2 * p))

paper.claim(
    "eq-24",
    P(abs((norm(A @ x, p) - norm(A @ y, p)) / induced(x - y)) >= s)
    <= 4 * exp(-constant("c", p, small=True) * s**2 / spread),
    given=distinct,
    title="The tail of an increment between unit vectors",
    where="(24)",
    step=True,
    uses=["lemma-3.2", "power-difference", "eq-26"],
    plot=delta,
    tries=[
        *at_each(p, {m: 10**9, delta: "1/4", **signs}, {m: 2, delta: "1/2", **signs}),
        {p: 1, entry: sparse("1e-200"), m: 1, delta: 10**20, **axes},
    ],
    near_misses=[without((K / a) ** (2 * p)), replace(2 / p - 1, 2 / p - 1.2)],
)

delta = real("delta", above=0, below=2, landmarks=["1.99", 1])
s = let("s", delta * m ** (1 / p))

paper.claim(
    "eq-25",
    P(norm(A @ x, p) < m ** (1 / p) / 2) <= 2 * exp(-constant("c", p, small=True) * s**2 / spread),
    given=[norm(u) > 0],
    title="The image of a unit vector is seldom short",
    where="(25)",
    step=True,
    uses=["lemma-3.2"],
    near_misses=[replace(2 / p - 1, 2 / p - 1.2)],
    effort=0.3,
    curves=0,
)

p, rows = listable.p, listable.m
a, K, x, y = listable.a, listable.K, listable.x, listable.y
delta = real("delta", above=0, below=2)
s = let("s", delta * rows ** (1 / p))
spread = piecewise((p <= 2, (K / a) ** (2 * p) * rows ** (2 / p - 1)), otherwise=K ** (2 * p))

paper.claim(
    "eq-27",
    P(listable.power_gap / rows >= s / (2 ** (p - 1) * rows ** (1 / p)))
    <= 2 * exp(-constant("c", p, small=True) * s**2 / spread),
    given=listable.distinct,
    title="The tail of an average increment of the p-th power",
    where="(27)",
    note=listable.NOTE,
    step=True,
    uses=["eq-26"],
    near_misses=[replace(constant("c", p, small=True), 1000)],
    effort=0.3,
    curves=0,
)

p = real("p", at_least=1)
a, b = reals("a b", above=0)

paper.claim(
    "power-difference",
    a ** (p - 1) * abs(a - b) <= abs(a**p - b**p),
    title="A lower bound on a difference of powers",
    where="Proof of Lemma 3.4",
    step=True,
    near_misses=[replace(p, real("p", at_least=0.99))],
)

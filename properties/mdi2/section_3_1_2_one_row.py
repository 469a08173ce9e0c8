"""Section 3.1.2, (26) to (29): one row's share of an increment between unit vectors."""

from mdi_verify import Erratum, chain, constant, real, replace, sqrt, tighten
from mdi_verify.claims.expressions import Expression
from mdi_verify.vocabulary.laws import psi
from mdi_verify.vocabulary.vectors import listed, norm

from .. import ensemble
from ..ensemble import A1, LARGEST_P, NONZERO, K, Setting, any_p, entry, u, v
from ..increment_cases import at_each, sparse
from . import paper

p, a, F, induced = any_p.p, any_p.a, any_p.F_lemma, any_p.induced
C = constant("C", p)
x, y = any_p.unit("x", u), any_p.unit("y", v)
distinct = [*NONZERO, norm(x - y) > 0]
axes = {u: listed(1), v: listed(0, 1)}
signs = {entry: "rademacher", u: listed(1), v: listed(1, 1)}


def root_of_powers(x: Expression, y: Expression, p: Expression) -> Expression:
    return sqrt(abs(A1 @ x) ** (2 * p - 2) + abs(A1 @ y) ** (2 * p - 2))


powers = abs(A1 @ x) ** p - abs(A1 @ y) ** p

paper.claim(
    "eq-26",
    psi(powers, 2 / p) <= C * F * induced(x - y),
    given=NONZERO,
    title="One row's share of an increment of the p-th power",
    where="(26)",
    step=True,
    uses=["eq-26-step", "holder-product", "eq-28", "eq-29"],
    tries=at_each(p, signs, {entry: sparse("1e-6"), **axes}),
    near_misses=[replace(K / a, K)],
)

product = psi((abs(A1 @ x) - abs(A1 @ y)) * root_of_powers(x, y, p), 2 / p)

mean_value_step = paper.claim(
    "eq-26-step",
    psi(powers / induced(x - y), 2 / p) <= p * product,
    given=distinct,
    title="The mean value bound, inside an Orlicz norm",
    where="Proof of (26)",
    step=True,
    tries=[{p: 1, entry: "rademacher", u: listed(1), v: listed(1, "1/2")}],
    erratum=Erratum(
        "The left side is divided by ‖x − y‖ and the right side is not, so the bound fails when x "
        "and y are close. With random signs, p = 1, x = (1, 0) and y = (1, 1/2), ‖x − y‖ = 1/2 and "
        "the left side is √2 times the right.",
        consequence="(26) and Lemma 3.4 survive: the missing divisor cancels the factor ‖x − y‖ "
        "that (28) brings.",
    ),
)

mean_value_step.repair(
    replace(p * product, p * product / induced(x - y)).described(
        "the right side divided by ‖x − y‖ too"
    ),
    tries=[{p: 1.01, entry: sparse("1e-6"), **axes}],
    near_misses=[tighten(0.02)],
)


holder = paper.claim(
    "holder-product",
    "psi(X*Y, 2) <= psi(X, 2*r/p)*psi(Y, 2*s/p)",
    given=["X, Y random variables", "p >= 1", "r, s > 1", "1/r + 1/s = 1"],
    title="The Orlicz norm of a product",
    where="Proof of (26)",
    step=True,
    erratum=Erratum(
        "The norm on the left should be ψ_{2/p}, as in the earlier version. If X = Y is 0 or 1 "
        "with equal chances and p = r = s = 2, the sides are (ln 3)^(−1/2) and 1/ln 3.",
        consequence="(26) and Lemma 3.4 survive, since they need only the ψ_{2/p} norm.",
        extraction=True,
    ),
)

holder.repair(replace("psi(X*Y, 2)", "psi(X*Y, 2/p)"), near_misses=[tighten()])

# (28) does not need unit vectors.
p, F, x, y = any_p.p, any_p.F_row, ensemble.x, ensemble.y

paper.claim(
    "eq-28",
    chain(
        psi(abs(A1 @ x) - abs(A1 @ y), 2), "<=", psi(A1 @ (x - y), 2), "<=", C * F * induced(x - y)
    ),
    title="The first factor of the product",
    where="(28)",
    step=True,
    uses=["eq-12", "eq-13"],
    tries=at_each(
        p,
        {entry: "rademacher", x: listed(1, 1), y: listed(0)},
        {entry: sparse("1e-6"), x: listed(1), y: listed(0)},
    ),
    near_misses=[tighten(), replace(K / a, K)],
)

above_one = Setting(real("p", above=1, search=(None, LARGEST_P), landmarks=[3 / 2, 2, 3, 4]))
p, F = above_one.p, above_one.F_row
x, y = above_one.unit("x", u), above_one.unit("y", v)

paper.claim(
    "eq-29",
    psi(root_of_powers(x, y, p), 2 / (p - 1)) <= constant("C", p) * F ** (p - 1),
    given=NONZERO,
    title="The second factor of the product",
    where="(29)",
    step=True,
    uses=["lemma-2.3", "eq-12", "eq-13"],
    tries=at_each(p, signs, {entry: sparse("1e-6"), **axes}),
    near_misses=[replace(K / above_one.a, K)],
)

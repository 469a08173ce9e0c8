"""Section 5.2: the steps of the proof of Theorem 4.3."""

from mdi_verify import (
    Erratum,
    Family,
    constant,
    exp,
    k,
    let,
    log,
    real,
    replace,
    restate,
    tighten,
)
from mdi_verify.claims.expressions import Expression
from mdi_verify.vocabulary.increments import power_difference
from mdi_verify.vocabulary.laws import P, psi
from mdi_verify.vocabulary.vectors import listed, norm

from ..ensemble import A1, NONZERO, A, K, entry, m, u, up_to_two, v
from ..increment_cases import at_each, sparse, without
from . import paper

p, induced, unit = up_to_two.p, up_to_two.induced, up_to_two.unit
C = constant("C", p)
x, y = unit("x", u), unit("y", v)
distinct = [*NONZERO, norm(x - y) > 0]
increment = abs((norm(A @ x, p) - norm(A @ y, p)) / induced(x - y))
axes = {u: listed(1), v: listed(0, 1)}

# Writing s as a multiple of its threshold lets m be pushed with s in range.
delta = real("delta", at_least=2)
s = let("s", delta * m ** (2 / p))

paper.claim(
    "increment-tail-large",
    P(increment >= s) <= 2 * exp(-(s**2) * m / (C * K ** (8 * p) * m ** (2 / p))),
    given=distinct,
    title="The far tail of an increment between unit vectors",
    where="§5.2, step 1",
    note="The threshold is printed as 2m^(2/p), while step 2 stops at 2m^(1/p). The argument of "
    "this step works from 2m^(1/p) on, so the gap between them is a misprint only.",
    step=True,
    uses=["eq-15"],
    counterparts=["mdi2:eq-24"],
    plot=delta,
    tries=[
        *at_each(p, {entry: "gaussian", m: 10**6, delta: 10, **axes}),
        {p: 1, entry: sparse("1e-200"), m: 1, delta: 10**20, **axes},
    ],
    near_misses=[
        without(K ** (8 * p)),
        replace(K ** (8 * p), K ** (8 * p) * m**-0.2).described("m^(2/p−0.2) in the exponent"),
    ],
)

delta = real("delta", above=0, below=2)
s = let("s", delta * m ** (1 / p))


def two_terms(size: Expression) -> Expression:
    return 2 * exp(-(s**2) * m / (C * K ** (8 * p) * size)) + 2 * exp(
        -(s**2) * m / (C * K**8 * size)
    )


signs = {entry: "rademacher", u: listed(1), v: listed(1, 1)}

tail_small = paper.claim(
    "increment-tail-small",
    P(increment >= s) <= two_terms(m ** (1 / p)),
    given=distinct,
    title="The near tail of an increment between unit vectors",
    where="§5.2, step 2",
    step=True,
    uses=["lemma-3.6", "eq-15", "eq-17", "theorem-3.4"],
    counterparts=["mdi2:eq-24"],
    plot=delta,
    tries=[Family({p: 1, m: k, delta: 1, **signs}, k * log(2) ** 3 / 2)],
    erratum=Erratum(
        "Both exponents have m^(1/p) where the argument gives m^(2/p), as the start of §5.2 and "
        "the end of this step have it. With random signs, p = 1, x = (1, 0) and y = (1, 1), the "
        "increment is a sum of m signs. It reaches s = m with probability 2^(1−m), while the "
        "printed bound falls like exp(−m²/C).",
        consequence="Theorem 4.3 survives: it needs only the bound with m^(2/p).",
    ),
)

tail_small.repair(
    restate(P(increment >= s) <= two_terms(m ** (2 / p))).described(
        "m^(2/p) in place of m^(1/p) in both exponents"
    ),
    tries=at_each(p, {m: 10**9, delta: "1/4", **signs}, {m: 10, delta: "1/4", **signs}),
    near_misses=[replace(m ** (2 / p), m ** (2 / p - 0.2))],
)

size = m ** (1 / p)
short_image = paper.claim(
    "short-image",
    P(norm(A @ x, p) < size / 2) <= 2 * exp(-(s**2) * m / (C * K**8 * size)),
    given=[norm(u) > 0],
    title="The image of a unit vector is seldom short",
    where="§5.2, step 2, by (15)",
    step=True,
    uses=["eq-15"],
    counterparts=["mdi2:eq-25"],
    tries=[
        Family({p: 1, m: k, delta: 1, entry: "rademacher", u: listed(1, 1)}, k * log(2) ** 3 / 2)
    ],
    erratum=Erratum(
        "The exponent has m^(1/p) where (15) gives m^(2/p). With random signs, p = 1 and "
        "x = (1, 1), Ax = 0 with probability 2^(−m), while at s = m the printed bound falls like "
        "exp(−m²/C).",
        consequence="Theorem 4.3 survives. This is the misprint of the bound that step 2 sets out "
        "to show.",
    ),
    effort=0.5,
)

short_image.repair(
    restate(
        P(norm(A @ x, p) < size / 2) <= 2 * exp(-(s**2) * m / (C * K**8 * m ** (2 / p)))
    ).described("m^(2/p) in place of m^(1/p) in the exponent"),
    near_misses=[replace(m ** (2 / p), m ** (2 / p - 0.2))],
)

power_gap = abs(power_difference(A, x, y, p)) / induced(x - y)
large_gap = P(power_gap >= s * m ** (1 - 1 / p) / 2 ** (p - 1))

power_gap_tail = paper.claim(
    "power-gap-tail",
    large_gap <= 2 * exp(-(s**2) * m / (C * K ** (8 * p) * size)),
    given=distinct,
    title="The tail of an increment of the p-th power",
    where="§5.2, step 2, before (17)",
    step=True,
    uses=["eq-17", "theorem-3.4"],
    counterparts=["mdi2:eq-27"],
    tries=[Family({p: 1, m: k, delta: 1, **signs}, k * log(2) ** 3 / 2)],
    erratum=Erratum(
        "The exponent has m^(1/p) where the argument that follows gives m^(2/p). With random "
        "signs, p = 1, x = (1, 0) and y = (1, 1), the left side at s = m is 2^(1−m), while the "
        "printed bound falls like exp(−m²/C).",
        consequence="Theorem 4.3 survives: the display that ends the argument has m^(2/p).",
    ),
    effort=0.5,
)

power_gap_tail.repair(
    restate(large_gap <= 2 * exp(-(s**2) * m / (C * K ** (8 * p) * m ** (2 / p)))).described(
        "m^(2/p) in place of m^(1/p) in the exponent"
    ),
    near_misses=[replace(m ** (2 / p), m ** (2 / p - 0.2))],
)

paper.claim(
    "eq-17",
    psi(abs(A1 @ x) ** p - abs(A1 @ y) ** p, 2 / p) <= C * K ** (4 * p) * induced(x - y),
    given=NONZERO,
    title="One row's share of an increment of the p-th power",
    where="(17)",
    step=True,
    uses=["lemma-3.7", "young-product", "theorem-3.3", "eq-12"],
    counterparts=["mdi2:eq-26"],
    tries=at_each(p, signs, {entry: sparse("1e-6"), **axes}),
    near_misses=[replace(K ** (4 * p), K**p)],
)


paper.claim(
    "young-product",
    "psi(X*Y, 2/p) <= psi(X, 2*r/p)*psi(Y, 2*s/p)",
    given=["X, Y random variables", "p >= 1", "r, s > 1", "1/r + 1/s = 1"],
    title="The Orlicz norm of a product",
    where="§5.2",
    step=True,
    uses=["lemma-3.8"],
    counterparts=["mdi2:holder-product"],
    near_misses=[tighten()],
)

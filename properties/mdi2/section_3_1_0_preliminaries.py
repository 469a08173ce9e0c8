"""Section 3.1, before its three cases: generic chaining, and the properties (11) to (14)."""

from mdi_verify import (
    E,
    Erratum,
    Family,
    chain,
    constant,
    integer,
    k,
    let,
    maximum,
    real,
    replace,
    restate,
    sqrt,
    tighten,
    variable,
    when,
)
from mdi_verify.vocabulary.laws import Gaussian
from mdi_verify.vocabulary.sets import complexity, sized
from mdi_verify.vocabulary.spaces import uneven_vectors_in
from mdi_verify.vocabulary.vectors import Lip, listed, norm, rad

from ..ensemble import LARGEST_P, K, Setting, entry, u, up_to_two, x
from ..increment_cases import at_each, sparse, without
from ..suprema import (
    CHAINING,
    CHAINING_GIVEN,
    CHAINING_NEAR_MISSES,
    CHAINING_NOTE,
    CHAINING_STRAINS,
    T,
)
from . import paper

paper.claim(
    "proposition-3.1",
    CHAINING,
    given=[CHAINING_GIVEN],
    title="Generic chaining for a process with sub-Gaussian increments",
    where="Proposition 3.1",
    note=CHAINING_NOTE,
    tries=CHAINING_STRAINS,
    near_misses=CHAINING_NEAR_MISSES,
)

g = let("g", Gaussian())

complexity_identity = paper.claim(
    "complexity-identity",
    E(abs(g)) * rad(T) == complexity(T),
    title="The radius of a set against its Gaussian complexity",
    where="After Proposition 3.1",
    step=True,
    tries=[{T: sized("sphere", 2)}],
    erratum=Erratum(
        "The supremum is taken outside the expectation on the left and inside it on the right, so "
        "the two sides agree only for a set on one line through 0. On the unit circle they are "
        "√(2/π) and √(π/2).",
        consequence="The form of Theorem 1.2 about the mean survives: it needs only that the left "
        "side is at most the right.",
    ),
)

complexity_identity.repair(
    restate(E(abs(g)) * rad(T) <= complexity(T)).described("≤ in place of ="),
    near_misses=[tighten()],
)


paper.claim(
    "eq-11",
    "K >= sqrt(1/log(2)) > 1",
    given=["E[X] = 0", "Var(X) = 1", "K := psi2(X)"],
    title="Unit variance keeps the sub-Gaussian norm above 1",
    where="(11)",
    near_misses=[tighten()],
)

p, a, induced = up_to_two.p, up_to_two.a, up_to_two.induced
c = constant("c", p, small=True)
# Two signs at p = 1 need c ≤ 1/√2 = 0.7071…, which is Khintchine's constant.
just_past_sharp = replace(c, 0.708)

paper.claim(
    "eq-12",
    chain(c * a * norm(x), "<=", induced(x), "<=", norm(x)),
    title="The induced norm is equivalent to the Euclidean norm, for p ≤ 2",
    where="(12)",
    uses=["eq-12-step"],
    tries=[
        *at_each(p, {entry: "rademacher", x: listed(1, 1)}),
        {p: 1, entry: sparse("1e-6"), x: listed(1)},
    ],
    near_misses=[just_past_sharp, replace(a, a**0.9)],
)

unit_x = let("x", u / norm(u))
moment = E(abs(entry) ** p)  # the same for every j, so the sum over j is ‖x‖₂² times it

minkowski_step = paper.claim(
    "eq-12-step",
    induced(unit_x) >= c * sqrt(norm(unit_x) ** 2 * moment),
    given=[norm(u) > 0],
    title="The lower bound on ‖x‖ from Minkowski's integral inequality",
    where="Proof of (12)",
    step=True,
    tries=[Family({p: 1, entry: sparse(1 / k**2), u: listed(1)}, sqrt(k))],
    erratum=Erratum(
        "Minkowski's inequality gives (E|A₁ⱼ|^p)^(2/p) inside the sum; the power 2/p is missing. "
        "As printed the right side is c·a^(p/2), which for p < 2 is far above a when a is small. "
        "With p = 1, x = e₁ and entries that are ±k with probability 1/k² in all, ‖x‖ = 1/k and "
        "the right side is c/√k.",
        consequence="(12) survives: with the power restored, the right side is c·a, which is what "
        "the line goes on to conclude.",
        extraction=True,
    ),
)

minkowski_step.repair(
    replace(moment, moment ** (2 / p)).described("each moment raised to the power 2/p"),
    tries=at_each(p, {entry: "rademacher", u: listed(1, 1)}),
    near_misses=[just_past_sharp],
)

from_two = Setting(real("p", at_least=2, search=(None, LARGEST_P), landmarks=[2, 3, 4]))
p, induced = from_two.p, from_two.induced

paper.claim(
    "eq-13",
    chain(norm(x), "<=", induced(x), "<=", constant("C", p) * K * norm(x)),
    title="The induced norm is equivalent to the Euclidean norm, for p ≥ 2",
    where="(13)",
    tries=[
        *at_each(p, {entry: "rademacher", x: {"kind": "flat", "n": 100}}),
        {p: 4, entry: sparse("1e-6"), x: listed(1)},
    ],
    near_misses=[
        without(K),
        replace(p, real("p", at_least=1.99, search=(None, LARGEST_P), landmarks=[1.99])),
    ],
)

p = real("p", at_least=1)
m = integer("m", at_least=1)
v = variable("v", uneven_vectors_in, m, meaning="a vector of ℝ^m")

paper.claim(
    "eq-14",
    when(p <= 2, Lip(p, m) == m ** (1 / p - 1 / 2)),
    when(p >= 2, Lip(p, m) == 1),
    norm(v, p) <= maximum(m ** (1 / p - 1 / 2), 1) * norm(v),
    title="The Lipschitz constant of the ℓp norm",
    where="(14)",
    note="Flat vectors show that the value is attained. That no vector does better is the last "
    "line, which is checked against the printed value on uneven vectors too.",
    tries=[{p: 2.01, m: 2}],
    near_misses=[tighten(1e-9), replace(p <= 2, p <= 2.01)],
)

"""Section 4.2: the matrix deviation inequality."""

from mdi_verify import constant, psi, replace
from mdi_verify.vocabulary.sets import complexity, sup_R, sup_X

from ..ensemble import A, K, up_to_two
from ..suprema import NOT_EMPTY, RADIUS_FOR_COMPLEXITY, STRAINS, SUPREMUM_NOTE, T, at_each
from . import paper

p = up_to_two.p
bound = constant("C", p) * K ** (4 * p + 3) * up_to_two.rad * complexity(T)

paper.claim(
    "theorem-4.7a",
    psi(sup_X(A, p, T), 2) <= bound,
    given=[NOT_EMPTY],
    title="The matrix deviation inequality for ℓp, about the mean",
    where="Theorem 4.7, (1)",
    note=SUPREMUM_NOTE,
    uses=["theorem-3.1", "corollary-4.6"],
    counterparts=["mdi2:theorem-1.2-mean"],
    tries=at_each(p, STRAINS),
    curves=150,
    near_misses=[RADIUS_FOR_COMPLEXITY, replace(K ** (4 * p + 3), K ** (9 / 10))],
)

paper.claim(
    "theorem-4.7b",
    psi(sup_R(A, p, T), 2) <= bound,
    given=[NOT_EMPTY],
    title="The matrix deviation inequality for ℓp",
    where="Theorem 4.7, (2)",
    note=SUPREMUM_NOTE,
    remark="Little of K^(4p+3) is called for. K alone is too small: at p = 2, entries that are "
    "seldom nonzero need K·√(ln K). With K^1.1 in its place the search finds no counterexample, "
    "which is evidence and no proof.",
    uses=["theorem-3.1", "theorem-4.5"],
    counterparts=["mdi2:theorem-1.2"],
    tries=at_each(p, STRAINS),
    curves=150,
    near_misses=[RADIUS_FOR_COMPLEXITY, replace(K ** (4 * p + 3), K ** (9 / 10))],
)

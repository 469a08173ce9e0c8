"""Section 1: the matrix deviation inequality, its forerunners, and the embedding in ℓp."""

from mdi_verify import (
    Built,
    E,
    constant,
    exp,
    law,
    let,
    log,
    piecewise,
    psi,
    real,
    replace,
    sqrt,
    variable,
)
from mdi_verify.probability import student_t
from mdi_verify.vocabulary.embeddings import lp_ratios, some_outside
from mdi_verify.vocabulary.sets import (
    complexity,
    dimension,
    dual_sets,
    lipschitz,
    sized,
    sup_f,
    sup_R,
    sup_X,
)
from mdi_verify.vocabulary.vectors import rad

from ..ensemble import LARGEST_P, A, K, Setting, any_p, entry, m
from ..suprema import (
    EMBEDDING_STRAINS,
    NOT_EMPTY,
    RADIUS_FOR_COMPLEXITY,
    STRAINS,
    SUPREMUM_NOTE,
    VERY_SPARSE,
    N,
    T,
    at_each,
    cloud,
)
from . import paper

f = variable(
    "f", dual_sets, m, meaning="positive-homogeneous and subadditive: a support function on ℝ^m"
)

paper.claim(
    "theorem-1.1",
    E(sup_f(f, T)) <= constant("C") * lipschitz(f) * complexity(T),
    given=[NOT_EMPTY],
    title="Deviation of a sublinear function under a Gaussian matrix",
    where="Theorem 1.1",
    note="A has m rows of independent N(0, 1) entries, and a case names the set whose support "
    f"function is f. {SUPREMUM_NOTE}",
    tries=[
        {m: 1, f: "sphere", T: sized("orthonormal", 10**100)},
        {m: 1, f: "all ones", T: sized("sphere", 64)},
        {m: 256, f: "cube", T: sized("orthonormal", 1)},
    ],
    curves=60,
    near_misses=[RADIUS_FOR_COMPLEXITY, replace(lipschitz(f), 1), replace(complexity(T), 1)],
)

paper.claim(
    "eq-2",
    psi(sup_R(A, 2, T), 2) <= constant("C") * K**2 * complexity(T),
    given=[NOT_EMPTY],
    title="The Euclidean matrix deviation inequality",
    where="(2)",
    note=f"At p = 2, ‖x‖ is the Euclidean norm. {SUPREMUM_NOTE}",
    tries=STRAINS,
    curves=80,
    near_misses=[RADIUS_FOR_COMPLEXITY, replace(K**2, K ** (9 / 10))],
)

p, F, Lip = any_p.p, any_p.F_theorem, any_p.Lip
bound = constant("C", p) * F * Lip * complexity(T)
student = law(
    "A_11",
    Built("student", lambda: student_t(5) / student_t(5).lp_norm(2)),
    meaning="a Student variable with 5 degrees of freedom, scaled to unit variance",
)

paper.claim(
    "theorem-1.2",
    psi(sup_R(A, p, T), 2) <= bound,
    given=[NOT_EMPTY],
    title="The matrix deviation inequality for ℓp",
    where="Theorem 1.2, (3)",
    note=SUPREMUM_NOTE,
    remark="Nothing that was tried calls for the factor a^−(p+2), or for most of the power of K. "
    "K alone is too small: for p ≥ 2, entries that are seldom nonzero need K·√(ln K). With K^1.1 "
    "in place of the whole factor F the search finds no counterexample, which is evidence and no "
    "proof.",
    uses=["proposition-3.1", "lemma-3.5"],
    tries=at_each(p, STRAINS),
    curves=250,
    near_misses=[
        replace(complexity(T), 1).described("without γ(T)"),
        RADIUS_FOR_COMPLEXITY,
        replace(F, 1).described("without K or a"),
        replace(K**p, K ** (p / 2)),
        replace(Lip, Lip * piecewise((p == 1, m**-0.1), otherwise=1)).described(
            "Lip(‖·‖_p) shrunk by m^(−0.1) at p = 1"
        ),
        replace(Lip, m ** (1 / p - 1 / 2)).described("m^(1/p−1/2) in place of Lip = 1 for p > 2"),
        replace(Lip, Lip / piecewise((p > 4, m), otherwise=1)).described(
            "the bound divided by m for p > 4"
        ),
        replace(complexity(T), rad(T) * sqrt(log(1 + dimension(T)))).described(
            "rad(T)·√ln(1 + dim T) in place of γ(T)"
        ),
        (replace(K, 2) & replace(entry, student)).described("Student-t entries with K held at 2"),
    ],
)

paper.claim(
    "theorem-1.2-mean",
    psi(sup_X(A, p, T), 2) <= bound,
    given=[NOT_EMPTY],
    title="The matrix deviation inequality for ℓp, about the mean",
    where="Theorem 1.2",
    note=SUPREMUM_NOTE,
    uses=["theorem-1.2", "complexity-identity"],
    tries=at_each(p, STRAINS),
    curves=200,
    near_misses=[RADIUS_FOR_COMPLEXITY, replace(F, 1).described("without K or a")],
)

# One p from each of the three ranges.
p = real("p", at_least=1, search=(None, LARGEST_P), landmarks=[1, 2, 4])
a = Setting(p).a
epsilon = real("epsilon", above=0, below=1, landmarks=[1 / 2, 1 / 10])

# The source writes C_p for three constants. The two that have to be small are named c here.
d_p = let("d_p", piecewise((p < 2, constant("c", p, small=True) * a), otherwise=1))
D_p = let("D_p", piecewise((p > 2, constant("C′", p) * K), otherwise=1))
up_to_two = m / (K ** (2 * p) * a ** (-2 * (p + 3)))
beyond_two = m ** (2 / p) / K ** (2 * (p + 2))
rate = epsilon**2 * piecewise((p <= 2, up_to_two), otherwise=beyond_two) / log(N)

paper.claim(
    "corollary-1.3",
    some_outside(lp_ratios(A, p, cloud), d_p * (1 - epsilon), D_p * (1 + epsilon))
    <= 2 * exp(-constant("c′", p, small=True) * rate),
    given=[N >= 2],
    title="The Johnson–Lindenstrauss lemma from ℓ2 to ℓp",
    where="Corollary 1.3, (4), (5)",
    remark="The rate needs ε², ln N, and some power of each of K and a: without any one of them "
    "the needed constant keeps growing. The search finds no counterexample with a² in place of "
    "a^(2(p+3)), or for p > 2 with K² in place of K^(2(p+2)).",
    uses=["theorem-1.2", "log-complexity", "eq-12", "eq-13", "eq-14"],
    tries=[
        {entry: "gaussian", m: 10**12, p: 4, cloud: sized("orthonormal", 2)},
        {entry: "gaussian", m: 10**6, p: 2, cloud: sized("orthonormal", 2)},
        *at_each(p, EMBEDDING_STRAINS),
        {entry: VERY_SPARSE, m: 10**9, p: 2, cloud: sized("orthonormal", 2)},
    ],
    curves=300,
    near_misses=[
        replace(m ** (2 / p), m).described("m in place of m^(2/p) for p > 2"),
        replace(K ** (2 * p), K),
        replace(log(N), 1).described("without ln N"),
        replace(epsilon**2, epsilon),
        replace(d_p, piecewise((p < 2, constant("c", p, small=True)), otherwise=1)).described(
            "d_p without a"
        ),
    ],
)

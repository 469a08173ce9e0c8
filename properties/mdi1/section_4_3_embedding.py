"""Section 4.3: the Johnson–Lindenstrauss lemma for ℓp."""

from mdi_verify import (
    Erratum,
    OneOf,
    constant,
    exp,
    integer,
    let,
    log,
    piecewise,
    real,
    replace,
    restate,
    sqrt,
    tighten,
    variable,
)
from mdi_verify.vocabulary.embeddings import lp_ratios, some_outside
from mdi_verify.vocabulary.increments import random_matrix, random_row
from mdi_verify.vocabulary.law_domains import RADEMACHER, SKEWED, SPARSE, law
from mdi_verify.vocabulary.laws import psi
from mdi_verify.vocabulary.sets import (
    complexity,
    differences,
    induced_differences,
    listed,
    listed_clouds,
    size,
    sized,
    sup_R,
    sup_ratio,
)
from mdi_verify.vocabulary.vectors import listed as listed_vector
from mdi_verify.vocabulary.vectors import norm

from ..ensemble import A1, A, K, entry, m, up_to_two, x
from ..suprema import EMBEDDING_STRAINS, VERY_SPARSE, N, at_each, cloud
from . import paper

p = up_to_two.p
C = constant("C")

paper.claim(
    "log-complexity",
    complexity(let("S", differences(cloud))) <= C * sqrt(log(N)),
    given=[N >= 2],
    title="The Gaussian complexity of the normalised differences of a cloud",
    where="§4.3",
    note="The best constant is 2, which orthonormal points approach.",
    step=True,
    counterparts=["mdi2:log-complexity"],
    tries=[{cloud: sized("orthonormal", 10**100)}],
    near_misses=[replace(C, 1.95), replace(log(N), log(1 + log(N)))],
)

# Neither side has a constant to spare, and a sample bounds each from below only. So the search
# keeps to matrices whose outcomes can all be listed.
finite_entry = law(
    "A_11", OneOf(RADEMACHER, SPARSE, SKEWED), meaning="centred, of unit variance and finite"
)
rows = integer("m", at_least=1, search=(None, 3))
small_A = let("A", random_matrix(finite_entry, rows))
few = variable("T", listed_clouds(longest=3, coordinates=2), meaning="a finite set")
S = let("S", differences(few))

relative_error = psi(sup_ratio(small_A, p, few), 2)
deviation_on_S = rows ** (-1 / p) * psi(sup_R(small_A, p, S), 2)

jl_normalisation = paper.claim(
    "jl-normalisation",
    relative_error <= deviation_on_S,
    given=[size(few) >= 2],
    title="The relative error of the embedding against the deviation on the differences",
    where="§4.3",
    note="Both sides are exact, so the search keeps to finite laws and small matrices.",
    step=True,
    tries=[{finite_entry: "rademacher", rows: 1, p: 1, few: listed([0], [1, 1])}],
    erratum=Erratum(
        "The left side divides each deviation by ‖z‖, but the points z of S have ‖z‖₂ = 1, and "
        "for p < 2 that can leave ‖z‖ below 1. With signs, m = p = 1 and x − y = (1, 1), the left "
        "side is √2 times the right.",
        consequence="The repair enlarges γ(S) by a factor of up to C·K³, so this proof gives "
        "Theorem 4.8 with K^(8p+12). The theorem survives as printed: it follows from Corollary "
        "1.3 of the later version, since ‖A₁₁‖_Lp is at least of order K^(−3/2).",
    ),
)

jl_normalisation.repair(
    (
        restate(relative_error == deviation_on_S)
        & replace(S, let("S", induced_differences(few, let("A_1", random_row(finite_entry)), p)))
    ).described("S scaled to ‖·‖ = 1, as in the later version, which makes the sides equal"),
    near_misses=[tighten()],
)

unit_differences = let("S", induced_differences(cloud, A1, p))

paper.claim(
    "distortion",
    let("distortion", m ** (-1 / p) * psi(sup_R(A, p, unit_differences), 2))
    <= constant("C", p) * K ** (4 * p + 3) * sqrt(log(N)) / sqrt(m),
    given=[N >= 2],
    title="The distortion of the embedding falls with m",
    where="§4.3",
    note="The distortion is the ψ₂ norm of the largest relative error in a distance of T.",
    step=True,
    uses=["theorem-4.7b", "log-complexity", "jl-normalisation", "eq-14"],
    counterparts=["mdi2:distortion"],
    near_misses=[replace(sqrt(m), m**0.6)],
    effort=0.3,
)

induced = up_to_two.induced

norm_identity = paper.claim(
    "norm-identity",
    induced(x) == norm(x),
    title="The induced norm is the Euclidean norm",
    where="§4.3",
    step=True,
    tries=[{p: 1, entry: "rademacher", x: listed_vector(1, 1)}],
    erratum=Erratum(
        "Independence and unit variance fix the L² norm of A₁x, but ‖x‖ is its Lp norm, which is "
        "smaller for p < 2 unless |A₁x| is constant. With random signs, p = 1 and x = (1, 1), "
        "‖x‖ = 1 while ‖x‖₂ = √2.",
        consequence="Theorem 4.8 survives. The identity is needed only at p = 2, where it gives "
        "c_p = 1; for p < 2 the next line takes the two-sided bound (12).",
    ),
)

norm_identity.repair(replace(p, 2).described("at p = 2 only"), near_misses=[tighten(1e-9)])

p = real("p", at_least=1, at_most=2, landmarks=[1, 2])  # one for each form of c_p
epsilon = real("epsilon", above=0, below=1, landmarks=[1 / 2, 1 / 10])
c_p = let("c_p", piecewise((p < 2, constant("c", small=True) * K**-3), otherwise=1))
exponent = epsilon**2 * m / (constant("C", p) * K ** (8 * p + 6) * log(N))

paper.claim(
    "theorem-4.8",
    some_outside(lp_ratios(A, p, cloud), (1 - epsilon) * c_p, 1 + epsilon) <= 2 * exp(-exponent),
    given=[N >= 2],
    title="The Johnson–Lindenstrauss lemma for ℓp",
    where="Theorem 4.8",
    remark="K² is too small in place of K^(8p+6), by a factor ln K. With K^2.5 there, the search "
    "finds no counterexample.",
    uses=[
        "log-complexity",
        "theorem-4.5",
        "theorem-3.1",
        "jl-normalisation",
        "eq-14",
        "norm-identity",
        "eq-12",
    ],
    counterparts=["mdi2:corollary-1.3"],
    tries=[
        {entry: "gaussian", m: 10**12, p: 2, cloud: sized("orthonormal", 2)},
        *at_each(p, EMBEDDING_STRAINS),
        {entry: VERY_SPARSE, m: 10**9, p: 2, cloud: sized("orthonormal", 2)},
    ],
    curves=200,
    near_misses=[
        replace(exponent, exponent * sqrt(m)).described("m^(3/2) in place of m"),
        replace(K ** (8 * p + 6), K),
    ],
)

"""The second example of the slides: the Gaussian Johnson–Lindenstrauss lemma and its proof."""

import mdi_verify
from mdi_verify import (
    Erratum,
    Family,
    constant,
    drop,
    exp,
    integer,
    let,
    log,
    oo,
    real,
    replace,
    sqrt,
    tends,
    tighten,
    variable,
)
from mdi_verify.vocabulary.embeddings import (
    gaussian_ratios,
    image_coordinate,
    some_outside,
    squared_image,
)
from mdi_verify.vocabulary.laws import P, psi
from mdi_verify.vocabulary.sets import CLOUDS, size, sized
from mdi_verify.vocabulary.vectors import listed, norm, vector

from . import slides

index = mdi_verify.k  # of a family; the slides' own k is the number of rows

k = integer("k", at_least=1)
epsilon = real("epsilon", above=0, below=1, landmarks=[1 / 2, 1 / 10])
r = real("r", at_least=0)
X = variable("X", CLOUDS, meaning="a finite set")
m = let("m", size(X), watch=True)
C = constant("C")
GAUSSIAN_A = "A has k rows of independent N(0, 1) entries."

slides.claim(
    "jl",
    some_outside(gaussian_ratios(k, X), 1 - epsilon, 1 + epsilon) <= C * m**-r,
    given=[k >= C * (r + 2) * log(m) / epsilon**2],
    title="The Gaussian Johnson–Lindenstrauss lemma",
    where="Johnson–Lindenstrauss lemma",
    note=GAUSSIAN_A,
    uses=["jl-tail", "jl-normalisation"],
    tries=[
        {k: 10_000, epsilon: 0.999, r: 11_800, X: sized("orthonormal", 2)},
        {k: 10**40, epsilon: "1e-20", r: 100, X: sized("orthonormal", 2)},
    ],
    near_misses=[replace(C, 1.2), replace(epsilon**2, epsilon)],
)

u = vector("u")
z = let("z", u / norm(u))

slides.claim(
    "jl-covariance",
    "Cov(sum(A_il*z_l, l=1..n), sum(A_jl*z_l, l=1..n))/k = 1{i = j}/k",
    given=["A in R^(k x n)", "A_ij iid Normal(0,1)", "z in R^n", "norm(z, 2) = 1"],
    title="The covariance of the image of a unit vector",
    where="Proof sketch I",
    step=True,
    near_misses=[drop("norm(z, 2) = 1"), tighten()],
)

W = let("W_i", image_coordinate(k, z) ** 2)
root = sqrt(k)

summand_norm = slides.claim(
    "jl-summand-norm",
    constant("c", small=True) / root <= psi(W, 1),
    psi(W, 1) <= C / root,
    given=[norm(u) > 0],
    title="The sub-exponential norm of a squared coordinate",
    where="Proof sketch II",
    note=GAUSSIAN_A,
    step=True,
    uses=["jl-covariance"],
    tries=[Family({k: index**2, u: listed(1)}, 3 * index / 8)],
    erratum=Erratum(
        "A coordinate has sub-Gaussian norm of order 1/√k, so its square has sub-exponential norm "
        "of order 1/k. It is exactly 8/(3k).",
        consequence="The lemma survives; the tail bound that follows needs the order 1/k.",
    ),
)

summand_norm.repair(
    replace(root, k).described("1/k in place of 1/√k"), near_misses=[replace(C, 2.66)]
)

small = real("epsilon", above=0, at_most=1 / 10, landmarks=[1 / 10, 1 / 100])
total = let("Σ_{i} W_{i}", squared_image(k, z))
decay = k * small**2
c = constant("c", small=True)

jl_tail = slides.claim(
    "jl-tail",
    P(abs(total - 1) >= small) <= C * exp(-decay),
    given=[norm(u) > 0],
    title="The tail of the squared length of an image",
    where="Proof sketch II, III",
    note=f"{GAUSSIAN_A} Small is read as at most 1/10; the family has ε → 0, so any other "
    "threshold fails too.",
    step=True,
    uses=["bernstein-1", "jl-summand-norm"],
    tries=[Family({k: index**3, small: 1 / index, u: listed(1)}, exp(index / 2))],
    erratum=Erratum(
        "The sum has variance 2/k, so its tail decays like exp(−kε²/4). No factor in front can "
        "make up for the missing constant in the exponent.",
        consequence="The lemma survives, since its condition on k has a constant of its own.",
    ),
    plot=small,
)

jl_tail.repair(
    replace(decay, c * decay).described("a constant c in the exponent"),
    tries=[{k: 10**6, small: 1 / 10, u: listed(1)}],
    near_misses=[replace(c, 1 / 4)],
)

w = vector("z")
divisor = norm(w) ** 2

normalisation = slides.claim(
    "jl-normalisation",
    tends(P(abs(squared_image(k, w / divisor) - 1) > epsilon), 0, (k, oo)),
    given=[norm(w) > 0],
    title="The image of a vector of any length",
    where="Proof sketch III",
    note=GAUSSIAN_A,
    step=True,
    uses=["jl-tail"],
    tries=[Family({w: listed(2), epsilon: 1 / 2}, 1)],
    erratum=Erratum(
        "Inside the norm, z is divided by its squared length, so the squared norm concentrates at "
        "1/‖z‖₂² and not at 1. For ‖z‖₂ = 2 and ε = 1/2 the probability of failure tends to 1.",
        consequence="The lemma survives with ‖z‖₂ as the divisor.",
    ),
)

normalisation.repair(replace(divisor, norm(w)), near_misses=[replace(norm(w), norm(w, 1))])

"""Example 1: Hutchinson's estimator of a trace."""

from mdi_verify import (
    Erratum,
    Family,
    constant,
    drop,
    exp,
    integer,
    k,
    let,
    real,
    replace,
    restate,
    tighten,
    variable,
)
from mdi_verify.vocabulary.laws import E, P, Rademacher, Var, sum_of
from mdi_verify.vocabulary.matrices import (
    off_diagonal_sum,
    positive_definite_matrices,
    square_matrices_of_size,
    tr,
)
from mdi_verify.vocabulary.quadratic_forms import (
    PROBES,
    centred_vectors,
    enumerated_mean,
    hutchinson_run,
    idim,
    isotropic_vectors,
    quadratic_form,
)

from . import slides

n = integer("n", at_least=1, search=(None, 6), landmarks=[2, 1, 3, 5])
A = variable("A", square_matrices_of_size, n, meaning="an n×n matrix")

slides.claim(
    "quadratic-mean",
    "E[x^T*A*x] = sum(sum(Cov(x_i, x_j)*A_ij, j=1..n), i=1..n)",
    given=["A in R^(n x n)", "x_1..x_n random variables", "E[x_i] = 0", "E[x_i^2] < inf"],
    title="The mean of a quadratic form in a centred vector",
    where="Trace estimators",
    note="The slide speaks of the matrix cov(x), so the second moments are taken to be finite. "
    "Without that the right side can be ∞ − ∞, as for x₁ = x₂ and A = diag(1, −1).",
    near_misses=[drop("E[x_i] = 0")],
    effort=0.3,
)

N = integer("N", at_least=1, search=(None, 4), landmarks=[2, 3])
x = variable("x", isotropic_vectors, n, meaning="an isotropic random vector")
x_centred = variable("x", centred_vectors, n, meaning="a random vector with mean 0")
Z = let("Z", quadratic_form(A, x))
Z_0 = let("Z_0", enumerated_mean(Z, N))

slides.claim(
    "hutchinson-unbiased",
    E(Z_0) == tr(A),
    Var(Z_0) == Var(Z) / N,
    title="Hutchinson's estimator is unbiased, and its variance falls as 1/N",
    where="Hutchinson estimator",
    uses=["quadratic-mean"],
    near_misses=[replace(x, x_centred), replace(Var(Z) / N, Var(Z) / N**2)],
    effort=0.5,
)

A_definite = variable(
    "A", positive_definite_matrices(), meaning="a symmetric positive definite matrix"
)

signs = let("x", Rademacher())
ENTRIES = "Here x stands for a vector with independent entries of the law shown."

slides.claim(
    "gaussian-variance",
    "Var(Z) = 2*fro(A)^2",
    given=["A symmetric n x n", "x ~ Normal(0, I_n)", "Z := x^T*A*x"],
    title="The variance from a Gaussian probe",
    where="Isotropic examples",
    near_misses=[replace("A symmetric n x n", "A in R^(n x n)")],
    effort=0.3,
)


slides.claim(
    "rademacher-variance",
    "Var(Z) = 4*sum(sum(A_ij^2, i=1..j-1), j=1..n)",
    given=["A symmetric n x n", "x_1..x_n iid Rademacher", "Z := x^T*A*x"],
    title="The variance from a probe of signs",
    where="Isotropic examples",
    near_misses=[replace("A symmetric n x n", "A in R^(n x n)")],
    effort=0.3,
)

A = A_definite

slides.claim(
    "intrinsic-dimension",
    "1 <= tr(A)/opnorm(A) <= n",
    given=["A positive definite n x n"],
    title="The intrinsic dimension lies between 1 and the dimension",
    where="Using moments",
    near_misses=[tighten(), replace("<= n", "<= 0.999*n")],
)

slides.claim(
    "frobenius-trace",
    "fro(A)^2 <= opnorm(A)*tr(A)",
    given=["A positive definite n x n"],
    title="The squared Frobenius norm is at most the operator norm times the trace",
    where="Using moments",
    near_misses=[tighten(), replace("positive definite", "symmetric")],
)

N = integer("N", at_least=1)
epsilon = real("epsilon", above=0)
x = variable("x", PROBES, meaning="a probe of signs or a Gaussian one")
Z_0 = let("Z_0", sum_of(let("Z", quadratic_form(A, x)), N) / N)
chebyshev_bound = 2 / (N * epsilon**2 * idim(A))

slides.claim(
    "chebyshev",
    P(abs(Z_0 - tr(A)) > epsilon * tr(A)) <= chebyshev_bound,
    P(abs(hutchinson_run(A, N, x) - tr(A)) > epsilon * tr(A)) <= chebyshev_bound,
    title="Chebyshev's bound on the relative error of the estimator",
    where="Using moments",
    note="The first line uses the exact law, and the second runs the library's estimator.",
    uses=["hutchinson-unbiased", "gaussian-variance", "rademacher-variance", "frobenius-trace"],
    tries=[
        {A: {"kind": "equicorrelated", "n": 4, "correlation": 0.999, "scale": 1}, epsilon: 2.99}
    ],
    near_misses=[replace(chebyshev_bound, 1.1 / (N * epsilon**2 * idim(A)))],
    plot=epsilon,
)


slides.claim(
    "bounded-deviation",
    "|Z - E[Z]| <= sum(sum(1{i != j}*|A_ij|, j=1..n), i=1..n)",
    given=["A symmetric n x n", "x_1..x_n iid Rademacher", "Z := x^T*A*x"],
    title="With a probe of signs, the error is at most the off-diagonal mass",
    where="Concentration",
    near_misses=[tighten()],
)

A = A_definite
Z = let("Z", quadratic_form(A, signs))
Z_0 = let("Z_0", sum_of(Z, N) / N)
C = constant("C")
pair = {"kind": "equicorrelated", "n": 2, "correlation": "1/2"}

hutchinson_hoeffding = slides.claim(
    "hutchinson-hoeffding",
    P(abs(Z_0 - tr(A)) >= C * epsilon * tr(A)) <= 2 * exp(-N * epsilon**2 / Var(Z)),
    given=[Var(Z) > 0],
    title="An exponential bound on the relative error from probes of signs",
    where="Concentration",
    note=ENTRIES,
    uses=["bounded-deviation"],
    tries=[Family({A: {**pair, "scale": 1 / k}, N: 1, epsilon: 1 / k}, k / 2)],
    erratum=Erratum(
        "The event does not change when A is scaled, but the bound does, and it tends to 0 as A "
        "shrinks. For the 2×2 matrix with 1/k on the diagonal and 1/(2k) off it, one probe always "
        "errs by half the trace. With ε = 1/k the bound is 2/e, so C must exceed k/2.",
        consequence="The rate is exponential in N, as the slide says. Hoeffding's inequality "
        "gives it with the factor (tr A)² in the exponent, and with the bound on |Z − EZ| from "
        "the line above in place of the standard deviation.",
    ),
    plot=epsilon,
)

B = let("B", off_diagonal_sum(A))

hutchinson_hoeffding.repair(
    restate(
        P(abs(Z_0 - tr(A)) >= epsilon * tr(A)) <= 2 * exp(-N * (epsilon * tr(A)) ** 2 / (2 * B**2))
    ).described("the exponent that Hoeffding's inequality gives, N·ε²·(tr A)²/(2B²), with C = 1"),
    tries=[{A: {**pair, "scale": 1}, N: 10_000, epsilon: "1/20"}],
    near_misses=[replace(2 * B**2, 1.8 * B**2)],
)

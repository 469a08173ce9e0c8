"""Lemmas on sums, as text and as terms. Their hypotheses build the cases."""

from mdi_verify import Document, E, Erratum, P, Var, drop, integer, real, replace
from mdi_verify.language import Sum, index, pairwise_independent, random_variable

draft = Document("sums", title="Sums of random variables")

two_sided = draft.claim(
    "hoeffding",
    "P(|sum(X_i, i=1..n)| >= t) <= exp(-t^2/(2*n))",
    given=["X_1..X_n independent", "E[X_i] = 0", "|X_i| <= 1", "t > 0"],
    title="Hoeffding's inequality",
    erratum=Erratum("A two-sided bound needs the factor 2."),
)

two_sided.repair(replace("exp", "2*exp"), near_misses=[drop("E[X_i] = 0")])

n, t, i = integer("n", at_least=1), real("t", above=0), index("i")
X = random_variable("X", n)
in_pairs = pairwise_independent(X)

draft.claim(
    "chebyshev",
    P(abs(Sum(X[i] - E(X[i]), i)) >= t) <= Sum(Var(X[i]), i) / t**2,
    given=[in_pairs],
    title="Chebyshev's inequality for a sum",
    near_misses=[drop(in_pairs)],
)

"""Two forms of Bernstein's inequality."""

from mdi_verify import constant, exp, let, minimum, real, replace, variable
from mdi_verify.vocabulary.law_domains import (
    SUB_EXPONENTIAL,
    centred,
)
from mdi_verify.vocabulary.laws import P
from mdi_verify.vocabulary.summands import (
    copies,
    count,
    independent,
    largest_psi,
    total,
)

from . import slides

t = real("t", above=0)
X = variable("X", independent(centred(SUB_EXPONENTIAL)), meaning="independent, centred variables")
n = let("n", count(X))
K = let("K", largest_psi(X, 1))
h = minimum(t**2 / K**2, t / K)

slides.claim(
    "bernstein-1",
    P(abs(total(X) / n) >= t) <= 2 * exp(-constant("c", small=True) * n * h),
    given=[K > 0],
    title="Bernstein's inequality for sub-exponential variables",
    where="Bernstein's inequality",
    tries=[
        {X: copies("bernoulli", 1, theta="1e-6"), t: 0.999},
        {X: copies("exponential", 10**6), t: 1.5},
        {X: copies("laplace", 1), t: 100},
    ],
    near_misses=[replace(h, t**2 / K**2)],
    plot=t,
)


slides.claim(
    "bernstein-2",
    "P(|sum(X_i, i=1..n)| >= t) <= 2*exp(-(t^2/2)/(sum(E[X_i^2], i=1..n) + K*t/2))",
    given=["X_1..X_n independent", "E[X_i] = 0", "|X_i| <= K", "K, t > 0"],
    title="Bernstein's inequality for bounded variables",
    where="Another Bernstein inequality",
    note="The usual form has Kt/3, so this one is true and a little weaker. The slide gives no "
    "range for t, which is read as positive.",
    plot="t",
    near_misses=[replace("K*t/2", "K*t/4")],
)

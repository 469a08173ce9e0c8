"""Chernoff's bound, the Legendre–Fenchel transform and the Gaussian rate."""

from mdi_verify import (
    Erratum,
    Family,
    asymptotic,
    exp,
    integer,
    let,
    oo,
    pi,
    real,
    reals,
    replace,
    sqrt,
    tighten,
    variable,
    when,
)
from mdi_verify.claims.domains import Built, OneOf, Reals
from mdi_verify.claims.expressions import Expression
from mdi_verify.numbers import functions
from mdi_verify.vocabulary.large_deviations import (
    at,
    cgf,
    conjugate,
    convex_functions,
    log_chance,
    rate,
)
from mdi_verify.vocabulary.law_domains import ANY_LAW, SUB_EXPONENTIAL, centred, law
from mdi_verify.vocabulary.laws import Gaussian, P, sum_of

from . import slides

g = let("g", Gaussian(0, 1))
t = real("t", above=0)

square_tail = slides.claim(
    "square-tail",
    asymptotic(P(g**2 >= t), exp(-t), (t, oo)),
    title="The tail of a squared Gaussian variable",
    where="Gaussian sampling",
    tries=[Family({}, sqrt(2 / (pi * t)) * exp(t / 2))],
    erratum=Erratum(
        "P(|g| ≥ √t) falls as exp(−t/2), with a further factor sqrt(2/(πt)). Its ratio to exp(−t) "
        "tends to infinity, and the logarithms differ by a factor of 2.",
        consequence="The point of the slide stands: the tail is exponential, not Gaussian.",
    ),
)

square_tail.repair(
    replace(exp(-t), sqrt(2 / (pi * t)) * exp(-t / 2)).described(
        "√(2/(πt))·exp(−t/2) in place of exp(−t)"
    ),
    near_misses=[replace(sqrt(2 / (pi * t)), sqrt(1 / (pi * t)))],
)

X: Expression = law("X", centred(ANY_LAW), meaning="a random variable with mean 0")
n = integer("n", at_least=1)
t = real("t")
Z_n = let("Z_n", sum_of(X, n) / n)
I = let("I(t)", rate(X, t))  # noqa: E741
SIGN = {"kind": "rademacher", "scale": 1}

chernoff = slides.claim(
    "chernoff",
    P(Z_n >= t) <= exp(-n * I),
    title="Chernoff's bound, optimised over every real s",
    where="Back to MGF's",
    note="The infimum of exp(−nst)·M(s)ⁿ over all real s is written as in the slide's last line.",
    tries=[{X: SIGN, n: 1, t: -1}],
    erratum=Erratum(
        "A negative s bounds the other tail, so it has no place in this infimum. For t < 0 the "
        "best s is negative. For one fair sign and t = −1 the probability is 1 and the infimum "
        "is 1/2.",
        consequence="For t ≥ 0 the best s is not negative, so the bound holds there, and the "
        "slides use it only there.",
    ),
    plot=t,
)

chernoff.repair(
    replace(t, real("t", at_least=0)), tries=[{X: SIGN, n: 1, t: 1}], near_misses=[tighten()]
)

t_of_any_sign = real("t", landmarks=[-1])
t = real("t", at_least=0)

slides.claim(
    "rate-bound",
    log_chance(P(Z_n >= t)) <= -let("I(t)", rate(X, t)),
    title="The rate function bounds the logarithm of the tail",
    where="Legendre–Fenchel transform",
    note="The factor n of the slide before is missing. As I ≥ 0, that only weakens the bound.",
    uses=["chernoff"],
    tries=[{X: SIGN, n: 1, t: 1}],
    near_misses=[tighten(), replace(t, t_of_any_sign)],
    plot=t,
)

s, t = reals("s t")
best = let("s*", t / 2)
plotted = {0.5: 0.0625, 1: 0.25, 2: 1, 3: 2.25}

slides.claim(
    "conjugate-square",
    s * t - s**2 <= t**2 / 4,
    best * t - best**2 == t**2 / 4,
    *(let(f"t{i}", point) ** 2 / 4 == value for i, (point, value) in enumerate(plotted.items(), 1)),
    title="The conjugate of the square",
    where="Legendre–Fenchel visualisation",
    note="The supremum over s is at most t²/4, and s* attains that.",
    near_misses=[tighten(1e-9)],
)

X = law("X", SUB_EXPONENTIAL)
a, b = reals("a b")
theta = real("theta", above=0, below=1)
between = theta * a + (1 - theta) * b

slides.claim(
    "convexity",
    cgf(X, between) <= theta * cgf(X, a) + (1 - theta) * cgf(X, b),
    rate(X, between) <= theta * rate(X, a) + (1 - theta) * rate(X, b),
    title="Cumulant generating functions and rate functions are convex",
    where="Legendre–Fenchel transform",
    near_misses=[tighten(), replace(between, theta * b + (1 - theta) * a)],
    effort=0.5,
)

# The conjugate of a line is finite at one point, and that of an exponential on a half-line.
line = Built(
    "line", lambda slope, height: lambda x: slope * x + height, slope=Reals(), height=Reals()
)
exponential = Built(
    "exponential",
    lambda size, slope: lambda x: size * functions.exp(slope * x),
    size=Reals(above=0),
    slope=Reals(),
)
convex = OneOf(convex_functions(), line, exponential)
f = variable("f", convex, meaning="a convex function on the real line")
f_not_convex = variable("f", convex_functions(least_turn=-1), meaning="a continuous function")
s = real("s")

slides.claim(
    "involution",
    at(conjugate(conjugate(f)), s) == at(f, s),
    title="Conjugating a convex function twice gives it back",
    where="Legendre–Fenchel transform",
    note="Both transforms of a broken line are exact. For the other functions the second is "
    "enclosed from its definition: from above by the mean of f at two points beside s, and from "
    "below by a search that relies on the convexity of f.",
    near_misses=[replace(f, f_not_convex)],
)

sigma = real("sigma", above=0)
X = let("X", Gaussian(0, sigma))
Z_n = let("Z_n", sum_of(X, n) / n)
gaussian_bound = exp(-n * t**2 / (2 * sigma**2))

slides.claim(
    "gaussian-rate",
    cgf(X, s) == sigma**2 * s**2 / 2,
    rate(X, t) == t**2 / (2 * sigma**2),
    when(t >= 0, P(Z_n >= t) <= gaussian_bound),
    title="The Gaussian cumulant generating function, its conjugate and the tail bound",
    where="Legendre–Fenchel transform",
    uses=["chernoff"],
    tries=[{sigma: 1, n: 10**6, t: 1}],
    near_misses=[tighten(1e-9), replace(gaussian_bound, exp(-n * t**2 / (1.99 * sigma**2)))],
    plot=t,
)

t = real("t", at_least=0)

gaussian_rate_chain = slides.claim(
    "gaussian-rate-chain",
    -log_chance(P(Z_n >= t)) / n >= n * rate(X, t),
    title="The Gaussian tail's exponent against the rate function",
    where="Legendre–Fenchel transform",
    step=True,
    tries=[{sigma: 1, n: 4, t: 1}],
    erratum=Erratum(
        "The factor n appears twice: the left side is already divided by n. For σ = t = 1 and "
        "n = 4 the left side is about 0.95 and the right side is 2.",
        consequence="The tail bound that ends the same line has the right exponent.",
    ),
    plot=t,
)

gaussian_rate_chain.repair(
    replace(n * rate(X, t), rate(X, t)).described("without the factor n on the right"),
    tries=[{sigma: 1, n: 10**6, t: 1}],
    near_misses=[tighten()],
)

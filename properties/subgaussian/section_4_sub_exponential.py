"""Sub-exponential variables: tails, Bernstein's condition, sums, and the χ² law."""

from mdi_verify import (
    Erratum,
    Family,
    constant,
    exp,
    k,
    let,
    oo,
    piecewise,
    real,
    replace,
    restate,
    sqrt,
    tighten,
    variable,
    when,
)
from mdi_verify.claims.expressions import Expression
from mdi_verify.vocabulary.large_deviations import bernstein_parameter, cgf, integrated_mgf, nu_opt
from mdi_verify.vocabulary.law_domains import SUB_EXPONENTIAL, law
from mdi_verify.vocabulary.laws import E, Exponential, Gaussian, P, Var, mgf
from mdi_verify.vocabulary.summands import largest_alpha, sum_of_nu_squares, total, with_alphas

from . import notes

beta = real("beta", above=0, landmarks=[1])
X = let("X", Exponential(beta))
mu = let("mu", E(X))
nu = let("nu", sqrt(Var(X)))
lam: Expression = real("lambda")

exponential_mgf = notes.claim(
    "exponential-mgf",
    mgf(X - mu, lam) == exp(nu**2 * lam**2 / 2),
    given=[abs(lam) <= constant("delta", beta, small=True)],
    title="The generating function of an exponential variable, near 0",
    where="Sub-exponential variable",
    note="Two derivatives at λ = 0 show that no ν but the standard deviation could serve.",
    tries=[Family({beta: 1, lam: 1 / k}, k)],
    erratum=Erratum(
        "At rate 1 the left side is exp(−λ)/(1 − λ), whose logarithm is λ²/2 + λ³/3 + …. It is not "
        "even in λ, so it equals no exp(ν²λ²/2) on any interval around 0.",
        consequence="An inequality is surely meant, as in the definition that follows.",
    ),
)

exponential_mgf.repair(
    restate(
        mgf(X - mu, lam) <= exp((2 * nu) ** 2 * lam**2 / 2), given=[abs(lam) <= beta / 2]
    ).described("≤ in place of =, with ν twice the standard deviation and |λ| up to half the rate"),
    near_misses=[replace(2 * nu, 1.24 * nu)],
)

X = law("X", SUB_EXPONENTIAL, meaning="a sub-exponential variable")
mu = let("mu", E(X))
alpha = real("alpha", above=0, landmarks=[2, "1/2"])
r = real("r", at_least=1)
nu = let("nu", r * nu_opt(X, alpha))  # so that (ν, α) are any parameters of X
t = real("t", at_least=0)
near, far = exp(-(t**2) / (2 * nu**2)), exp(-t / (2 * alpha))

notes.claim(
    "subexponential-tail",
    P(X - mu >= t) <= piecewise((t <= nu**2 / alpha, near), otherwise=far),
    given=[nu > 0],
    title="The two regimes of a sub-exponential tail",
    where="Sub-exponential variable",
    uses=["markov"],
    tries=[
        {X: {"kind": "gaussian", "scale": 1}, alpha: "1/100", t: 101},
        {X: {"kind": "laplace", "scale": 1}, alpha: 2, t: 20},
    ],
    near_misses=[replace(far, near), replace(2 * alpha, 1.9 * alpha)],
    plot=t,
)

sigma = let("sigma", sqrt(Var(X)))
b = let("b", r * bernstein_parameter(X))  # any b in Bernstein's condition
u = real("u", above=-1, below=1)
lam = let("lambda", u / (2 * b))  # any |λ| < 1/(2b)

notes.claim(
    "bernstein-condition",
    cgf(X - mu, lam) <= (sqrt(2) * sigma) ** 2 * lam**2 / 2,
    given=[b > 0],
    title="Bernstein's condition makes a variable sub-exponential",
    where="Bernstein's condition",
    note="The variance is read as σ². The notes name no parameters, so this checks the usual "
    "ones, (ν, α) = (√2·σ, 2b).",
    tries=[{X: {"kind": "exponential", "scale": 1}, u: 0.999}],
    near_misses=[replace(sqrt(2) * sigma, 1.1 * sigma)],
)

X = variable("X", with_alphas(SUB_EXPONENTIAL), meaning="independent variables, each with its α")
nu_squared = let("ν^{2}", r * sum_of_nu_squares(X))  # Σν_i², for any ν_i that serve
lam = let("lambda", u / largest_alpha(X))  # any |λ| < 1/α_*
LAPLACE_TERM = {"law": {"kind": "laplace", "scale": 1}, "alpha": 2}

notes.claim(
    "subexponential-sum",
    cgf(total(X) - E(total(X)), lam) <= nu_squared * lam**2 / 2,
    title="The parameters of a sum of independent sub-exponential variables",
    where="Sum of sub-exponentials",
    tries=[{X: {"terms": [LAPLACE_TERM], "copies": 3}, u: 0.999}],
    near_misses=[tighten(0.01), replace(u / largest_alpha(X), 1.05 * u / largest_alpha(X))],
)

Z = let("Z", Gaussian(0, 1))
lam = real("lambda", landmarks=["1/2", "1/4", "0.499", "1/1000", "-1/3", -1, -100])
closed_form = exp(-lam) / sqrt(1 - 2 * lam)

notes.claim(
    "square-mgf",
    when(lam < 1 / 2, mgf(Z**2 - 1, lam) == closed_form),
    when(lam < 1 / 2, integrated_mgf(Z**2 - 1, lam) == closed_form),
    when(lam >= 1 / 2, mgf(Z**2 - 1, lam) == oo),
    title="The generating function of a squared Gaussian variable",
    where="Example",
    near_misses=[replace(closed_form, 1 / sqrt(1 - 2 * lam)), replace(lam >= 1 / 2, lam >= 0.499)],
    effort=0.5,
)


notes.claim(
    "chi-square-tail",
    "P(|Y/n - 1| >= t) <= 2*exp(-n*t^2/8)",
    given=["Y ~ ChiSquare(n)", "n integer >= 1", "0 < t < 1"],
    title="The two-sided tail of the χ² law",
    where="Example",
    uses=["square-mgf", "subexponential-sum", "subexponential-tail"],
    plot="t",
    near_misses=[replace("/8", "/6.4"), replace("0 < t < 1", "t > 0")],
)

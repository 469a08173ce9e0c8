"""Section 2: four descriptions of an α-Orlicz variable, and two lemmas on them."""

from mdi_verify import (
    ANY_LAW,
    Erratum,
    Family,
    Lp,
    OneOf,
    by_lemma,
    chain,
    constant,
    e,
    exp,
    k,
    law,
    let,
    log,
    maximum,
    mgf,
    oo,
    psi,
    real,
    replace,
    tighten,
)
from mdi_verify.vocabulary.law_domains import (
    SUB_GAUSSIAN,
    WEIBULL,
)
from mdi_verify.vocabulary.orlicz import FULL_TAIL, mgf_constant, moment_constant, tail_constant

from . import paper

X = law("X", OneOf(ANY_LAW, FULL_TAIL))
alpha = real("alpha", above=0, search=("1/1000", 1000), landmarks=[1, 2, "1/2"])

# A property that holds with some K holds with any larger one, so the least K is the hardest case.
K1 = let("K_1", psi(X, alpha))  # (3)
K2 = let("K_2", tail_constant(X, alpha))  # (4)
K3 = let("K_3", moment_constant(X, alpha))  # (5)
K4 = let("K_4", mgf_constant(X, alpha))  # (6)


paper.claim(
    "theorem-2.2-tail",
    "P(|X| >= t) <= 2*exp(-t^alpha/K^alpha)",
    given=["K := psi(X, alpha)", "K > 0", "alpha > 0", "t >= 0"],
    title="A finite Orlicz norm bounds the tails",
    where="Theorem 2.2, (7)",
    note="The bound divides by K, so X = 0 is left out.",
    counterparts=["mdi2:proposition-2.2"],
    plot="t",
    near_misses=[tighten()],
)

p = real("p", at_least=alpha)
C2 = let("C_{2,α}", 2 ** (1 / alpha) * (1 / alpha) ** (1 / alpha))

paper.claim(
    "theorem-2.2-moments",
    Lp(X, p) <= C2 * K2 * p ** (1 / alpha),
    title="A bound on the tails bounds the moments",
    where="Theorem 2.2, (8)",
    note="The constant c of Lemma 3.9 is taken to be 1, the least value that the theorem allows.",
    uses=["lemma-3.9-gamma", "moment-integral"],
    counterparts=["mdi2:proposition-2.2"],
    tries=[{X: "exponential plus ln 2", alpha: 1, p: 1}],
    near_misses=[replace(2 ** (1 / alpha), 1.67 ** (1 / alpha))],  # the best is 1 + ln 2 = 1.693…
)

C3 = let("C_{3,α}", (2 * e * alpha) ** (1 / alpha))
stated_K4 = let("K_4", C3 * K3)
u = real("u", at_least=0, below=1, landmarks=["0.999"])
lam = let("lambda", u / stated_K4)  # any λ in [0, 1/K₄)

paper.claim(
    "theorem-2.2-mgf",
    mgf(abs(X) ** alpha, lam**alpha) <= exp(stated_K4**alpha * lam**alpha),
    given=[chain(0, "<", K3, "<", oo)],
    title="A bound on the moments bounds the moment generating function of |X|^α",
    where="Theorem 2.2, (9)",
    uses=["lemma-3.9-stirling", "geometric-series"],
    tries=[{X: {"kind": "bernoulli", "theta": "1e-100", "scale": 1}, alpha: 1, u: "0.999"}],
    near_misses=[replace(2 * e, 2.7)],  # a rare atom needs nearly e
)

paper.claim(
    "theorem-2.2-norm",
    mgf(abs(X) ** alpha, 1 / let("K_1", K4 / log(2) ** (1 / alpha)) ** alpha) <= 2,
    given=[chain(0, "<", K4, "<", oo)],
    title="A bound on the moment generating function of |X|^α bounds the Orlicz norm",
    where="§6.1, step 4",
    near_misses=[tighten()],
)

C = constant("C")
ONE = {"kind": "bernoulli", "theta": 1, "scale": 1}

absolute = paper.claim(
    "theorem-2.2-absolute",
    K3 <= C * K1,
    K1 <= C * K3,
    title="The constants of the equivalent properties differ by an absolute factor",
    where="Theorem 2.2",
    uses=["theorem-2.2-tail", "theorem-2.2-moments", "theorem-2.2-mgf", "theorem-2.2-norm"],
    counterparts=["mdi2:proposition-2.2"],
    erratum=Erratum(
        "The factor has to depend on α. For the constant X = 1 the least K₁ is (ln 2)^(−1/α) and "
        "the least K₃ is α^(−1/α), so their ratio (ln 2/α)^(1/α) is unbounded as α → 0.",
        consequence="Nothing is lost: the factors in (8) and (9) already depend on α, the main "
        "proofs take α as a function of p, on which their constants may depend, and the later "
        "version states the dependence. This is loose wording: the paper often calls a constant "
        "absolute that it lets depend on a parameter.",
        loose=True,
    ),
    tries=[Family({X: ONE, alpha: 1 / k}, (k * log(2)) ** k)],
)

absolute.repair(
    replace(C, constant("C", alpha)),
    title="The constants of the equivalent properties differ by a factor that depends on α",
    near_misses=[replace(K1, psi(X, 1.1 * alpha))],
)


paper.claim(
    "lemma-2.3-centering",
    "psi(X - E[X], alpha) <= C*psi(X, alpha)",
    given=["alpha > 0", "C a constant depending on alpha"],
    title="Centring changes an Orlicz norm by at most a factor",
    where="Lemma 2.3, (10)",
    uses=["theorem-2.2-moments", "centred-moments", "centred-moments-small"],
    near_misses=[replace("C a constant depending on alpha", "C = 100")],
)


NORMAL = {"kind": "named", "of": ["X"], "law": "Normal", "parameters": [0, 1]}

paper.claim(
    "lemma-2.3-power",
    "c*psi(|X|^beta, alpha) <= psi(X, alpha*beta)^beta <= C*psi(|X|^beta, alpha)",
    given=["alpha, beta > 0", "c a constant depending on alpha", "C a constant depending on alpha"],
    title="The Orlicz norm of a power",
    where="Lemma 2.3",
    counterparts=["mdi2:lemma-2.3"],
    tries=[{"alpha": 1, "beta": 2, "laws": [NORMAL]}],
    near_misses=[replace("alpha*beta", "1.01*alpha*beta")],
)

X = law("X", OneOf(SUB_GAUSSIAN, WEIBULL))
alpha = real("alpha", above=1, search=(None, 1000), landmarks=[2, "3/2"])
conjugate = let("α′", alpha / (alpha - 1))
C2 = let("C_{2,α}", 2 ** (1 / alpha) * (1 / alpha) ** (1 / alpha))
C3 = let("C_{3,α}", (2 * e * alpha) ** (1 / alpha))
C7 = let("C_{7,α}", maximum(1, C3, C3 * C2))
K = let("K", real("r", at_least=1) * psi(X, alpha))  # any K ≥ ‖X‖
u = real("u", at_least=1)
lam = let("lambda", u * 2 / (K * C7))  # any λ ≥ 2/(K·C₇)

paper.claim(
    "lemma-2.4",
    mgf(X, lam) <= exp((lam * 2 * K * C7) ** conjugate / conjugate),
    given=[chain(0, "<", K, "<", oo)],
    title="The moment generating function at large arguments",
    where="Lemma 2.4, §6.3",
    uses=[
        "theorem-2.2-tail",
        "theorem-2.2-moments",
        "theorem-2.2-mgf",
        "lemma-3.8",
        "conjugate-chain",
    ],
    hints=[
        by_lemma(abs(lam * psi(X, alpha)) ** conjugate <= (2 * u) ** conjugate),
        by_lemma(log(2) + (2 * u) ** conjugate / conjugate <= (4 * u) ** conjugate / conjugate),
    ],
    tries=[{X: ONE, alpha: 2, "r": 1, u: "1/1000"}],  # only the near miss admits it
    near_misses=[replace(u, real("u", above=0)).described("any λ > 0")],
)

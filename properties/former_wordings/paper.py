"""Former wordings in the two versions of the paper."""

from mdi_verify import ENSEMBLES, E, Lp, OneOf, chain, joint_laws, law, let, log, psi, real, sqrt
from mdi_verify.claims.typed import statement_of
from mdi_verify.vocabulary.law_domains import FINITE, SUB_EXPONENTIAL, standardised

entry = law(
    "A_{1,1}", OneOf(ENSEMBLES, standardised(FINITE)), meaning="a centred law of unit variance"
)
K = let("K", psi(entry, 2))

Z = law("X", SUB_EXPONENTIAL)
q = real("p", at_least=real("alpha", above=0, below=1))

X, Y = joint_laws("X", "Y")
p, r = real("p", at_least=1), real("r", above=1)
s = let("s", r / (r - 1))

WORDINGS = [
    (name, statement_of([conclusion], []))
    for name, conclusion in (
        ("mdi1.eq-13", chain(K, ">=", sqrt(1 / log(2)), ">=", 1)),
        ("mdi1.centred-moments-small", Lp(Z - E(Z), q) <= Lp(Z, q) + Lp(Z, 1)),
        ("mdi2.eq-11", chain(K, ">=", sqrt(1 / log(2)), ">", 1)),
        ("mdi2.holder-product", psi(X * Y, 2) <= psi(X, 2 * r / p) * psi(Y, 2 * s / p)),
    )
]

TAIL = "P(|X| >= t) <= 2*exp(-t^alpha/K^alpha)"
FINITE_NORM = ["K := psi(X, alpha)", "0 < K < inf", "alpha > 0", "t >= 0"]
WORDINGS.append(("mdi1.theorem-2.2-tail", statement_of([TAIL], FINITE_NORM)))

"""The setting of both versions of the paper: the matrix A, the norm that it induces, R and X."""

from mdi_verify import Lists, OneOf, Reals, integer, let, piecewise, real, variable
from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.variables import Scalar
from mdi_verify.vocabulary.ensembles import MATRIX_ENTRIES
from mdi_verify.vocabulary.increments import random_matrix, random_row
from mdi_verify.vocabulary.law_domains import (
    BERNOULLI,
    GAUSSIAN,
    UNIFORM,
    finite_laws,
    law,
)
from mdi_verify.vocabulary.laws import E, Lp, psi
from mdi_verify.vocabulary.vectors import Lip, ball, conjugate, norm, rad, vector

# The coordinates of a random vector. Only |Y| matters to a norm, so they need not be centred.
_LAWS = OneOf(GAUSSIAN, BERNOULLI, UNIFORM, finite_laws(3, Reals(above=0)))

Y = law("Y", _LAWS, meaning="a sub-Gaussian variable other than 0")
Ys = variable(
    "Y",
    Lists(_LAWS, 1, 2),
    meaning="sub-Gaussian laws other than 0, which coordinates take in turn",
)

entry = law("A_11", MATRIX_ENTRIES, meaning="centred, of unit variance and sub-Gaussian")
m = integer(
    "m", at_least=1, search=(None, 10**12), exact_to=10**300, landmarks=[1, 10, 100, 10_000]
)
A = let("A", random_matrix(entry, m))
A1 = let("A_1", random_row(entry))
K = let("K", psi(entry, 2), watch=True)

x = vector("x")
y = vector("y", beside=x)
# Unit vectors are made by scaling these, which must not be 0.
u = vector("u")
v = vector("v", beside=u)
NONZERO = [norm(u) > 0, norm(v) > 0]


def normalised(shape: Expression, p: Expression) -> tuple[Expression, Expression]:
    """The multiple X of `shape` with ‖X‖_Lp = 1, and K = ‖X‖ψ2."""
    X = let("X", shape / Lp(shape, p))
    return X, let("K", psi(X, 2), watch=True)


class Setting:
    """The terms that depend on p, for one range of p."""

    def __init__(self, p: Scalar) -> None:
        self.p = p
        self.q = let("q", conjugate(p))
        self.a = a = let("a", Lp(entry, p))
        self.rad = rad(ball(self.q, m))
        self.Lip = Lip(p, m)
        # The factors of the later version, which changes them at p = 2.
        self.F_norms = self._factor(1 / a, K)
        self.F_row = self._factor(K / a, K)
        self.F_lemma = self._factor((K / a) ** p, K**p)
        self.F_theorem = self._factor(K**p * a ** -(p + 2), K ** (p + 2))

    def _factor(self, up_to_two: Expression, beyond: Expression) -> Expression:
        return let("F", piecewise((self.p <= 2, up_to_two), otherwise=beyond))

    def induced(self, x: Expression) -> Expression:
        """‖x‖ = ‖A₁x‖_Lp."""
        return let(f"‖{x}‖", Lp(A1 @ x, self.p))

    def unit(self, name: str, direction: Expression) -> Expression:
        """The vector along `direction` with ‖·‖ = 1."""
        return let(name, direction / self.induced(direction))

    def R(self, x: Expression) -> Expression:
        return let(f"R_{x}", norm(A @ x, self.p) - m ** (1 / self.p) * self.induced(x))

    def X(self, x: Expression) -> Expression:
        return let(f"X_{x}", norm(A @ x, self.p) - E(norm(A @ x, self.p)))


LARGEST_P = 16  # that is searched
up_to_two = Setting(real("p", at_least=1, at_most=2, landmarks=[1, 3 / 2, 2]))
any_p = Setting(real("p", at_least=1, search=(None, LARGEST_P), landmarks=[1, 3 / 2, 2, 3, 4]))

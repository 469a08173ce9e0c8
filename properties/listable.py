"""The setting of `ensemble`, kept so small that every outcome of the matrix can be listed."""

from mdi_verify import Built, Integers, Lists, Lp, OneOf, integer, law, let, psi, real, variable
from mdi_verify.claims.expressions import Expression
from mdi_verify.geometry.vectors import Vector
from mdi_verify.vocabulary.increments import power_difference, random_matrix, random_row
from mdi_verify.vocabulary.law_domains import RADEMACHER, SKEWED
from mdi_verify.vocabulary.vectors import norm

NOTE = "The laws are exact, so the search keeps to entries with two values and to small matrices."

entry = law("A_11", OneOf(RADEMACHER, SKEWED), meaning="centred, of unit variance and finite")
m = integer("m", at_least=1, search=(None, 3))
p = real("p", at_least=1, search=(None, 16), landmarks=[1, 4])
A, A1 = let("A", random_matrix(entry, m)), let("A_1", random_row(entry))
K, a = let("K", psi(entry, 2)), let("a", Lp(entry, p))

_ENTRIES = Lists(Integers(at_least=-9, at_most=9), 1, 2, landmarks=[[1], [1, 1], [0, 1], [2, -1]])
u, v = (
    variable(name, Built("vector", Vector, entries=_ENTRIES), meaning="a vector") for name in "uv"
)


def induced(z: Expression) -> Expression:
    return let(f"‖{z}‖", Lp(A1 @ z, p))


def R(z: Expression) -> Expression:
    return let(f"R_{z}", norm(A @ z, p) - m ** (1 / p) * induced(z))


x, y = let("x", u / induced(u)), let("y", v / induced(v))
NONZERO = [norm(u) > 0, norm(v) > 0]
distinct = [*NONZERO, norm(x - y) > 0]
power_gap = abs(power_difference(A, x, y, p)) / induced(x - y)

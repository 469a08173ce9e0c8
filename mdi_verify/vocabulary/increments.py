"""Terms about random rows, matrices and vectors. Apply a row or a matrix with `@`."""

from mdi_verify.claims.terms import quantity
from mdi_verify.geometry.norms import random_vectors
from mdi_verify.geometry.norms.random_vectors import RandomMatrix, RandomVector, Reach
from mdi_verify.geometry.norms.rows import Row
from mdi_verify.geometry.vectors import Vector
from mdi_verify.numbers import Enclosure
from mdi_verify.numbers.functions import maximum
from mdi_verify.probability import Law

# A search tries hundreds of cases. Larger ones get certain bounds alone, or are skipped.
_IN_A_SEARCH = Reach(outcomes=24, draws=2048)


def _listed(laws: Law | list[Law]) -> list[Law]:
    return laws if isinstance(laws, list) else [laws]


@quantity(r"\text{a row of independent copies of }#1", cost=2)
def random_row(law: Law) -> Row:
    return Row(law)


@quantity(r"Σ_{j} #(2)_{j}·#(1)_{j}", cost=2)
def weighted_sum(laws: list[Law], weights: Vector) -> Law:
    """A weighted sum of independent variables. The last law serves for all later terms."""
    return Row(*laws) @ weights


@quantity(r"\text{a matrix of }#2\text{ rows of independent copies of }#1", cost=6)
def random_matrix(law: Law, m: Enclosure) -> RandomMatrix:
    return random_vectors.random_matrix(law, m, _IN_A_SEARCH)


@quantity(r"\text{a vector of }#2\text{ independent coordinates, distributed as }#1", cost=4)
def random_vector(laws: Law | list[Law], m: Enclosure) -> RandomVector:
    """Independent coordinates with one law, or with a list of laws in turn."""
    return random_vectors.independent_vector(_listed(laws), m, _IN_A_SEARCH)


@quantity(r"\frac{1}{#3}Σ_{i≤#3} |#(1)_{i}|^{#2}", cost=4)
def mean_power(law: Law, p: Enclosure, m: Enclosure) -> Law:
    """The average of |X|^p over m independent copies."""
    return random_vectors.independent_vector([abs(law) ** p], m, _IN_A_SEARCH).norm(1) / m


@quantity("(‖#1#2‖_{#4}^{#4} − ‖#1#3‖_{#4}^{#4})", cost=4)
def power_difference(A: RandomMatrix, x: Vector, y: Vector, p: Enclosure) -> Law:
    """At p = 1 it is a difference of norms, whose far tails have certain bounds."""
    if p == 1:
        return (A @ x).norm(p) - (A @ y).norm(p)
    [(row, m)] = A.rows
    return (abs(row @ x) ** p - abs(row @ y) ** p).sum_of(m)


@quantity(r"\text{each of }#1\text{ over its }L^{#2}\text{ norm}", cost=0.3)
def each_normalised(laws: list[Law], p: Enclosure) -> list[Law]:
    return [law / law.lp_norm(p) for law in laws]


@quantity("max_{i} ‖#(1)_{i}‖_{ψ_{#2}}", cost=1)
def largest_psi(laws: list[Law], alpha: Enclosure) -> Enclosure:
    return maximum(*(law.psi(alpha) for law in laws))

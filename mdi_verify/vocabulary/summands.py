"""Families X₁, …, Xₙ of random variables that are added up, and terms about them."""

from __future__ import annotations

import functools
import operator
import weakref
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from mdi_verify.claims.domains import Built, Domain, Integers, Lists, OneOf, Reals
from mdi_verify.claims.terms import quantity
from mdi_verify.numbers import Enclosure, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability import FiniteLaw, Law, independent_sum
from mdi_verify.probability.variance_proxies import subexponential_parameter
from mdi_verify.vocabulary.large_deviations import SEARCH_ACCURACY, bounded

__all__ = [
    "Summands",
    "copies",
    "count",
    "independent",
    "largest_alpha",
    "largest_psi",
    "pairwise_independent",
    "sum_of_nu_squares",
    "total",
    "with_alphas",
]

INDEPENDENT: weakref.WeakKeyDictionary[Domain, Domain] = weakref.WeakKeyDictionary()
"""The domains of mutually independent families, each with the domain of its members' laws."""


@dataclass(frozen=True)
class Summands:
    """`copies` variables with each of `laws`. Their sum has the law `joint_sum` if they are not
    independent. `alphas` are sub-exponential parameters, one for each law."""

    laws: Sequence[Law]
    copies: int = 1
    joint_sum: Law | None = None
    alphas: Sequence[Enclosure] = ()

    def added(self, term: Callable[[Law], Enclosure]) -> Enclosure:
        return self.copies * sum(map(term, self.laws), enclose(0))


@quantity("Σ_{i} #1_{i}", cost=2)
def total(X: Summands) -> Law:
    if X.joint_sum is not None:
        return X.joint_sum
    return independent_sum([law.sum_of(X.copies) for law in X.laws])


@quantity("length(#1)", cost=0.005)
def count(X: Summands) -> int:
    return X.copies * len(X.laws)


@quantity("max_{i} ‖#1_{i}‖_{ψ_{#2}}", cost=1)
def largest_psi(X: Summands, alpha: Enclosure) -> Enclosure:
    return fn.maximum(*(law.psi(alpha) for law in X.laws))


@quantity(r"Σ_{i} ν_{\text{opt}}(#1_{i}, α_{i})^{2}", cost=12)
def sum_of_nu_squares(X: Summands) -> Enclosure:
    pairs = zip(X.laws, X.alphas, strict=True)
    squares = (subexponential_parameter(law, alpha, SEARCH_ACCURACY) ** 2 for law, alpha in pairs)
    return bounded(X.copies * sum(squares, enclose(0)))


@quantity(r"max_{i} α_{i}\text{ of }#1", cost=0.01)
def largest_alpha(X: Summands) -> Enclosure:
    return fn.maximum(*X.alphas)


def copies(kind: str, n: int, **parameters: object) -> dict[str, object]:
    """For `tries`: the case of n independent copies of a named law, by default at scale 1."""
    return {"kind": "copies", "law": {"kind": kind, "scale": 1, **parameters}, "n": n}


def _counts() -> Integers:
    return Integers(at_least=1, landmarks=[1, 3, 10, 100], push=True)


def independent(laws: Domain) -> OneOf:
    """Independent variables: any number with one law, or up to three with different ones."""
    families = OneOf(
        Built("copies", lambda law, n: Summands([law], int(n)), law=laws, n=_counts()),
        Built("independent", Summands, laws=Lists(laws, 2, 3)),
    )
    INDEPENDENT[families] = laws
    return families


def with_alphas(laws: Domain) -> Built:
    """Independent variables, each with a sub-exponential parameter α of its own."""

    def make(terms: Sequence[tuple[Law, Enclosure]], copies: Enclosure) -> Summands:
        return Summands([law for law, _ in terms], int(copies), alphas=[a for _, a in terms])

    alphas = Reals(above=0, landmarks=[2, 4])
    term = Built("term", lambda law, alpha: (law, alpha), law=laws, alpha=alphas)
    families = Built("independent", make, terms=Lists(term, 1, 2), copies=_counts())
    INDEPENDENT[families] = laws
    return families


def _sign_products(coefficients: Sequence[Enclosure], mean: Enclosure) -> Summands:
    """mean + coefficient × ε₁, ε₂, ε₁ε₂, ε₃, ε₁ε₃, …; any two of these products are independent."""
    laws = FiniteLaw.joint(
        [mean + c * (-1) ** (j & outcome).bit_count() for j, c in enumerate(coefficients, start=1)]
        for outcome in range(1 << len(coefficients).bit_length())
    )
    marginals = [FiniteLaw([mean - c, mean + c]) for c in coefficients]
    return Summands(marginals, joint_sum=functools.reduce(operator.add, laws))


def pairwise_independent(laws: Domain) -> OneOf:
    """The independent families, and products of subsets of independent signs."""
    coefficients = Lists(Reals(), 1, 7, landmarks=[[1, 1, 1], [1] * 7])
    products = Built(
        "sign products", _sign_products, coefficients=coefficients, mean=Reals(landmarks=[0])
    )
    return OneOf(independent(laws), products)

"""Conditions that are said in words: independence, laws, martingales, kinds of matrices."""

from __future__ import annotations

from collections.abc import Hashable

from mdi_verify.claims.expressions import Expression, Operand, expression
from mdi_verify.claims.language.operators import matched, shape_text
from mdi_verify.claims.propositions import Proposition
from mdi_verify.errors import InvalidInput

LAWS: dict[str, tuple[str, ...]] = {
    "Normal": ("mean", "variance"),  # with a covariance matrix, of a vector; a mean may be 0
    "Bernoulli": ("p",),
    "Rademacher": (),
    "Uniform": ("low", "high"),
    "Binomial": ("n", "p"),
    "Poisson": ("mean",),
    "Geometric": ("p",),  # on 1, 2, …
    "Hypergeometric": ("N", "K", "n"),  # K of N are marked, and n are drawn
    "Exponential": ("rate",),
    "Laplace": ("scale",),
    "ChiSquare": ("degrees",),
    "Gamma": ("shape", "scale"),
    "Beta": ("a", "b"),
    "Multinomial": ("n", "p"),  # of a vector
}
"""The parameters of each named law. Where they give no law, a case is outside the domain."""

# The words after the subjects or, with #, the whole notation.
ASSUMPTIONS = {
    "independent": "independent",  # mutually; a subject is one term, of any shape, or `Members`
    "pairwise_independent": "pairwise independent",
    "identically_distributed": "identically distributed",
    "distributed": "#1 ∼ #2",  # a random term and a `NamedLaw`
    "symmetric_law": "symmetric",  # X and −X have one law
    "sub_gaussian": "sub-Gaussian",  # a finite ψ2 norm
    "sub_exponential": "sub-exponential",
    "variance_proxy": r"#1\text{ sub-Gaussian with variance proxy }#2",  # about its mean
    "martingale": "a martingale",  # of `Members`, for the filtration that they generate
    "supermartingale": "a supermartingale",
    "submartingale": "a submartingale",
    "martingale_differences": "martingale differences",
    "probability_vector": "a probability vector",
    "symmetric": "symmetric",
    "psd": "positive semidefinite",  # and so symmetric
    "positive_definite": "positive definite",
    "loewner": "#1 ⪯ #2",  # the difference is psd
    "strict_loewner": "#1 ≺ #2",
}
_OF_MATRICES = ("symmetric", "psd", "positive_definite", "loewner", "strict_loewner")


class NamedLaw(Expression):
    """One of `LAWS` with its parameters. It stands only in the assumption "distributed"."""

    def __init__(self, name: str, parameters: tuple[Expression, ...]) -> None:
        self.name, self.operands = name, parameters

    def label(self) -> Hashable:
        return self.name


def named_law(name: str, *parameters: Operand) -> NamedLaw:
    if len(parameters) != len(LAWS[name]):
        raise InvalidInput(f"this law is written {name}({', '.join(LAWS[name])}).")
    operands = tuple(map(expression, parameters))
    if random := [operand for operand in operands if operand.is_random]:
        raise InvalidInput(f"a law's parameter must not be random, got `{random[0]}`.")
    return NamedLaw(name, operands).interned()


class Members(Expression):
    """The entries of a family along its first `depth` axes, as the subjects of an assumption."""

    def __init__(self, family: Expression, depth: int) -> None:
        self.operands, self.depth = (family,), depth

    def label(self) -> Hashable:
        return self.depth


def members(family: Expression, depth: int = 1) -> Members:
    if not 0 < depth <= len(family.shape):
        raise InvalidInput(f"`{family}` is {shape_text(family)}, not a family such as X_1..X_n.")
    return Members(family, depth).interned()


class Assumption(Proposition):
    """One of `ASSUMPTIONS`. Like a comparison, it holds almost surely of a random matrix."""

    def __init__(self, name: str, subjects: tuple[Expression, ...]) -> None:
        self.name, self.operands = name, subjects

    def label(self) -> Hashable:
        return self.name

    def __invert__(self) -> Proposition:
        raise InvalidInput(f"`{self}` cannot be negated")


def assumption(name: str, *subjects: Operand) -> Proposition:
    operands = tuple(map(expression, subjects))
    if name.endswith("loewner"):
        small, large = operands
        if small is expression(0) or large is expression(0):
            positive = "psd" if name == "loewner" else "positive_definite"
            return assumption(positive, large if large.shape else -small)
        operands = matched(small, large, "the semidefinite order")
    first = operands[0]
    if name in _OF_MATRICES:
        if len(first.shape) != 2 or first.shape[0] is not first.shape[1]:
            raise InvalidInput(f"`{first}` must be a square matrix, but is {shape_text(first)}.")
    elif name == "probability_vector":
        if len(first.shape) != 1:
            raise InvalidInput(f"`{first}` must be a vector, but is {shape_text(first)}.")
    elif not first.is_random:
        raise InvalidInput(f"`{first}` is not random. Declare it as a random variable.")
    return Assumption(name, operands).interned()

"""The laws of a random matrix's entries, for claims about the norms of its images."""

from mdi_verify.claims.domains import Built, OneOf, Reals
from mdi_verify.numbers import Enclosure
from mdi_verify.numbers.functions import sqrt
from mdi_verify.probability import FiniteLaw
from mdi_verify.vocabulary.law_domains import GAUSSIAN, RADEMACHER, SKEWED, SPARSE, UNIFORM


def spiked(theta: Enclosure) -> FiniteLaw:
    """Signs of two sizes, each with half of the variance. The larger has probability θ.

    As θ falls its ψ₂ norm grows while its L¹ norm stays put, which is so of no other ensemble.
    """
    usual, rare = 1 / sqrt(2 * (1 - theta)), 1 / sqrt(2 * theta)
    weights = [theta / 2, (1 - theta) / 2]
    return FiniteLaw([-rare, -usual, usual, rare], [*weights, *reversed(weights)])


# A norm does not see the sign of the matrix, so θ above 1/2 would only repeat 1 − θ.
_UP_TO_HALF = Reals(above=0, below=1, search=(None, "1/2"), landmarks=["1/10", "1/1000"], push=True)

MATRIX_ENTRIES = OneOf(
    GAUSSIAN,
    RADEMACHER,
    UNIFORM,
    SPARSE,
    Built("skewed", SKEWED.make, theta=_UP_TO_HALF),
    unsampled=[Built("spiked", spiked, theta=_UP_TO_HALF)],
)
"""Centred sub-Gaussian laws of unit variance."""

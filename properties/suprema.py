"""What both versions of the paper say about sets: their sizes, and cases that strain a bound."""

from typing import Any

from mdi_verify import constant, let, replace, variable
from mdi_verify.claims.edits import Edit
from mdi_verify.claims.variables import Scalar
from mdi_verify.vocabulary.laws import psi
from mdi_verify.vocabulary.sets import (
    CLOUDS,
    PROCESSES,
    SETS,
    complexity,
    extent,
    increment_constant,
    index_set,
    listed,
    oscillation,
    size,
    sized,
)
from mdi_verify.vocabulary.vectors import rad

from .ensemble import entry, m

T = variable("T", SETS, meaning="a bounded set")
# This names the size of T, so that the growth of a constant is fitted against it.
NOT_EMPTY = let("N", extent(T), watch=True) >= 1

cloud = variable("T", CLOUDS, meaning="a finite set")
N = let("N", size(cloud), watch=True)

HALF_SPARSE = {"kind": "sparse", "theta": "1/2"}
VERY_SPARSE = {"kind": "sparse", "theta": "1e-12"}
# A bound is strained by many points, by many rows, by a large K, and by the smallest matrices.
STRAINS: list[dict[Any, Any]] = [
    {entry: "gaussian", m: 1, T: sized("orthonormal", 10**100)},
    {entry: HALF_SPARSE, m: 10**12, T: sized("orthonormal", 1)},
    {entry: VERY_SPARSE, m: 1, T: sized("orthonormal", 1)},
    {entry: HALF_SPARSE, m: 1, T: sized("orthonormal", 1)},
    {entry: "rademacher", m: 1, T: listed([1, 1])},
]

# An embedding is strained by signs, which have the least K, on a few equal coordinates.
EMBEDDING_STRAINS: list[dict[Any, Any]] = [
    {entry: "rademacher", m: rows, "epsilon": epsilon, cloud: listed([0], [1] * n)}
    for rows, epsilon, n in [(2, 0.99, 2), (4, 0.99, 2), (1000, 0.08, 2), (1000, 0.35, 3)]
]


def at_each(p: Scalar, cases: list[dict[Any, Any]]) -> list[dict[Any, Any]]:
    """The cases at every value of p for which a constant is measured."""
    return [{**case, p: value} for value in p.search["landmarks"] for case in cases]


RADIUS_FOR_COMPLEXITY = replace(complexity(T), rad(T))

SUPREMUM_NOTE = (
    "A supremum over an infinite set comes from singular values on a sphere at p = 2, and from "
    "power iteration on other sets at p = 2 or for Gaussian entries, up to about 100 rows and "
    "columns. Elsewhere it is taken over a few points. So the left side, and with it each "
    "constant, is bounded from below."
)

# Generic chaining, which the two versions state alike.
R = variable("R", PROCESSES, meaning="a random process on T, which has the point x₀")
_T, _K = let("T", index_set(R)), let("K", increment_constant(R), watch=True)
CHAINING = psi(oscillation(R), 2) <= constant("C") * _K * complexity(_T)
CHAINING_GIVEN = let("N", extent(_T), watch=True) >= 1
CHAINING_NOTE = (
    "K is the least number that meets the hypothesis on increments. The form with R at x₀ equal "
    "to 0 is a special case."
)
_JUMP = {"kind": "table", "points": [[1], [-1]], "outcomes": [{"values": [1, 0, 0], "weight": 1}]}
CHAINING_STRAINS: list[dict[Any, Any]] = [
    {R: _JUMP},
    {R: {"kind": "gaussian", "points": sized("orthonormal", 10**100)}},
]
CHAINING_NEAR_MISSES: list[Edit] = [
    replace(complexity(_T), rad(_T)),
    replace(_K, _K ** (9 / 10)),
]

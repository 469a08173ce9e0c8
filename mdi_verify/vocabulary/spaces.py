"""Random points of metric measure spaces, maps between them, and ranges for points."""

from collections.abc import Sequence
from typing import Any

from mdi_verify.claims.domains import Built, Lists, OneOf, Reals
from mdi_verify.claims.terms import quantity
from mdi_verify.geometry import spaces
from mdi_verify.geometry.vectors import Vector
from mdi_verify.numbers import Enclosure, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability import chi_square
from mdi_verify.probability.exact_matrix import ExactMatrix

__all__ = [
    "MATRICES",
    "G_slope",
    "StandardGaussian",
    "UniformBall",
    "UniformBits",
    "UniformCube",
    "UniformPermutation",
    "UniformSphere",
    "UniformSubspace",
    "at",
    "ball_map",
    "chi_square_cdf",
    "chi_square_density",
    "columns",
    "cube_map",
    "gradient_norm",
    "maps_of",
    "onto_equator",
    "points_at_height",
    "sphere",
    "steepest_direction",
    "times",
    "vectors_in",
]

# A space also stands for a point that is drawn from it.
sphere = quantity("#(2)·S^{#1 − 1}", cost=0.02)(spaces.Sphere)
UniformSphere = quantity("Uniform(#(2)·S^{#1 − 1})", cost=0.02)(spaces.Sphere)
UniformBall = quantity("Uniform(#(2)·B^{#1})", cost=0.02)(spaces.Ball)
UniformCube = quantity("Uniform([0,1]^{#1})", cost=0.02)(spaces.Cube)
StandardGaussian = quantity("N(0, I_{#1})", cost=0.02)(spaces.GaussianSpace)
UniformBits = quantity(r"Uniform(\{0,1\}^{#1})", cost=0.02)(spaces.HammingCube)
UniformPermutation = quantity("Uniform(S_{#1})", cost=0.02)(spaces.SymmetricGroup)
UniformSubspace = quantity("Uniform(G_{#1,#2})", cost=0.02)(spaces.Grassmannian)

cube_map = quantity("(z ↦ (Φ(z_{i}))_{i≤#1})", cost=0.02)(spaces.CubeMap)
ball_map = quantity(r"(z ↦ \sqrt{#1}·F_{#1}(‖z‖^{2})^{1/#1}·z/‖z‖)", cost=0.02)(spaces.BallMap)


@quantity("#1(#2)", cost=0.6)
def at(function: Any, x: Vector) -> Any:
    """The value of a function or a map at a point."""
    return function(x)


@quantity("‖∇#1(#2)‖", cost=0.5)
def gradient_norm(phi: spaces.CubeMap, x: Vector) -> Enclosure:
    return phi.gradient_norm(x)


@quantity(r"\frac{d}{d#2}(F_{#1}(#2^{2})^{1/#1}/#2)", cost=0.3)
def G_slope(n: Enclosure, x: Enclosure) -> Enclosure:
    """The derivative of the radial profile of the ball's map."""
    return spaces.BallMap(n).profile_slope(x)


@quantity("F_{#1}(#2)", cost=0.2)
def chi_square_cdf(n: Enclosure, t: Enclosure) -> Enclosure:
    return chi_square(n).probability("<=", t)


@quantity("f_{#1}(#2)", cost=0.1)
def chi_square_density(n: Enclosure, t: Enclosure) -> Enclosure:
    """For t > 0."""
    return fn.exp((n / 2 - 1) * fn.log(t / 2) - t / 2 - fn.log_gamma(n / 2)) / 2


@quantity(r"(0, \frac{#2_{i}·R}{\sqrt{R^{2} − #2_{1}^{2}}})_{i≥2}", cost=0.2)
def onto_equator(space: spaces.Sphere, x: Vector) -> Vector:
    return space.onto_equator(x)


@quantity("#(1)#(2)", cost=0.5)
def times(matrix: ExactMatrix, x: Vector) -> Vector:
    return spaces.LinearMap(matrix)(x)


@quantity(r"\text{columns}(#1)", cost=0.005)
def columns(matrix: ExactMatrix) -> int:
    return matrix.shape[1]


@quantity(r"\text{top singular vector}(#1)", cost=0.2)
def steepest_direction(matrix: ExactMatrix) -> Vector:
    return spaces.LinearMap(matrix).steepest_direction()


_ENTRY = Reals()
_ENTRIES = Lists(_ENTRY, 1, 4, landmarks=[[0], [1], ["1/1000"], [1, 1], [3, -4, 1]])
_ROWS = Lists(
    Lists(_ENTRY, 1, 3), 1, 3, landmarks=[[[1]], [[1, 2], [0, 1]], [[1, -1, 2]], [[1], [3]]]
)


def cut(entries: Sequence[Enclosure], n: int) -> Vector:
    """The vector of ℝⁿ that starts with as many of `entries` as fit."""
    return Vector(entries[:n])


def vectors_in(n: Enclosure) -> OneOf:
    """Vectors of ℝⁿ: those with a few entries and then zeros, and those with n equal entries."""
    return OneOf(
        Built("vector", lambda entries: cut(entries, int(n)), entries=_ENTRIES),
        Built("flat", lambda entry: Vector.flat(n, entry), entry=_ENTRY),
    )


def uneven_vectors_in(n: Enclosure) -> OneOf:
    """Those, and vectors in which any share of the entries is 1 and the others are equal."""

    def two_levels(share: Enclosure, rest: Enclosure) -> Vector:
        ones = int(share.as_fraction() * int(n))
        return Vector.from_runs([(1, ones), (rest, int(n) - ones)])

    share = Reals(at_least=0, at_most=1, landmarks=["1/2"])
    return OneOf(vectors_in(n), Built("two levels", two_levels, share=share, rest=_ENTRY))


def points_at_height(space: spaces.Sphere, height: Enclosure) -> Built:
    """The points of a sphere with this first coordinate; the others are as 1 to `ratios`."""

    def make(ratios: list[Enclosure]) -> Vector:
        return space.at_height(height, cut([enclose(1), *ratios], space.n - 1))

    return Built("point", make, ratios=_ENTRIES)


def _matrix(rows: list[list[Enclosure]], shape: tuple[int, int] | None = None) -> ExactMatrix:
    height, width = shape or (len(rows), max(map(len, rows)))
    zeros = [enclose(0)] * width
    return ExactMatrix([*row, *zeros][:width] for row in [*rows, *[[]] * height][:height])


MATRICES = Built("matrix", _matrix, rows=_ROWS)
"""Matrices of up to 3 rows and 3 columns; a short row is filled up with zeros."""


def maps_of(n: Enclosure) -> OneOf:
    """Lipschitz maps from ℝⁿ to itself."""
    size = int(n)
    return OneOf(
        Built("onto the cube", lambda: spaces.CubeMap(n)),
        Built("onto the ball", lambda: spaces.BallMap(n)),
        Built("linear", lambda rows: spaces.LinearMap(_matrix(rows, (size, size))), rows=_ROWS),
    )

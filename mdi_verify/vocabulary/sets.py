"""Terms about sets and suprema over them, and families of sets for variables to range over."""

import functools
import math
from collections.abc import Callable
from typing import Any

from mdi_verify.claims.domains import Built, Integers, Lists, OneOf, Reals
from mdi_verify.claims.terms import quantity
from mdi_verify.errors import OutOfReach
from mdi_verify.geometry.deviations import laws as deviation_laws
from mdi_verify.geometry.deviations.floors import mean_floor
from mdi_verify.geometry.deviations.functions import sample_function_deviation
from mdi_verify.geometry.deviations.processes import (
    GaussianProcess,
    IndependentProcess,
    IndexedProcess,
    TabulatedProcess,
)
from mdi_verify.geometry.deviations.samples import Process
from mdi_verify.geometry.norms.induced import induced_norm
from mdi_verify.geometry.norms.random_vectors import RandomMatrix
from mdi_verify.geometry.sets.clouds import (
    Cloud,
    FiniteSet,
    NormalisedDifferences,
    OnePoint,
    OrthonormalCloud,
)
from mdi_verify.geometry.sets.shapes import LpBall, PointSet, SparseVectors, Subspace, UnitSphere
from mdi_verify.geometry.vectors import Vector
from mdi_verify.numbers import Enclosure, enclose
from mdi_verify.probability import FiniteLaw, Law, gaussian
from mdi_verify.vocabulary.law_domains import RADEMACHER, SKEWED, SPARSE

MOST_WORK = 600
"""What one trial may cost in a search, in entries drawn. It tries hundreds of cases."""
_LARGEST_WRITTEN = 16  # of a set that has no formulas, and is written out in coordinates


def process_of(A: RandomMatrix, p: Enclosure, about_mean: bool = False) -> Process:
    [(row, m)] = A.rows
    return Process(row.laws[0], m, p, about_mean, MOST_WORK)


@quantity("γ(#1)", cost=2)
def complexity(points: PointSet) -> Enclosure:
    """The Gaussian complexity E sup |⟨g, x⟩|."""
    return points.complexity()


@quantity("|#1|", cost=0.01)
def size(cloud: FiniteSet) -> int:
    return cloud.size


@quantity(
    r"\text{the number of points of }#1\text{, or its dimension if it is infinite}", cost=0.01
)
def extent(points: PointSet) -> int:
    return points.size or points.dimension


@quantity("dim(#1)", cost=0.01)
def dimension(points: PointSet) -> int:
    """Of the space that a set is given in."""
    return points.dimension


@quantity("sup_{x∈#3} |‖#1x‖_{#2} − m^{1/#2}‖x‖|", cost=8)
def sup_R(A: RandomMatrix, p: Enclosure, points: PointSet) -> Law:
    """The deviation from m^(1/p)‖x‖, where ‖x‖ = ‖A₁x‖_Lp."""
    return deviation_laws.deviation_law(process_of(A, p), points)


@quantity(r"sup_{x∈#3} |‖#1x‖_{#2} − E‖#1x‖_{#2}|", cost=8)
def sup_X(A: RandomMatrix, p: Enclosure, points: PointSet) -> Law:
    """The deviation from the mean."""
    return deviation_laws.deviation_law(process_of(A, p, about_mean=True), points)


@quantity(r"sup_{x≠y∈#3} |\frac{‖#1(x − y)‖_{#2}}{m^{1/#2}‖x − y‖} − 1|", cost=4)
def sup_ratio(A: RandomMatrix, p: Enclosure, cloud: FiniteSet) -> Law:
    """Exact, and so only for a few points and a finite law."""
    return deviation_laws.relative_deviation_law(process_of(A, p), cloud)


def _gaussian_deviation(dual: PointSet, points: PointSet) -> Law:
    if dual.radius() == 0 or points.radius() == 0:
        return FiniteLaw([0])

    def simulated() -> Law:
        m, n = dual.dimension, points.dimension
        if type(dual) is UnitSphere:
            process = Process(gaussian(), m, enclose(2), True, MOST_WORK)
            return deviation_laws.deviation_law(process, points)
        if m * (n + (points.size or 24)) > MOST_WORK:
            raise OutOfReach("the sets are too large to simulate")
        sample = functools.partial(sample_function_deviation, gaussian(), points, dual)
        return deviation_laws.simulated_law(sample)

    return deviation_laws.AtLeast(simulated, mean=functools.partial(mean_floor, dual, points))


sup_support = quantity("sup_{x∈#2} |sup_{y∈#1} ⟨Ax, y⟩ − E sup_{y∈#1} ⟨Ax, y⟩|", cost=12)(
    _gaussian_deviation
)
"""For a Gaussian matrix A, and the support function of the first set."""
sup_f = quantity("sup_{x∈#2} |#1(Ax) − E #1(Ax)|", cost=12)(_gaussian_deviation)
"""The same, for a function that is given as the set whose support function it is."""


@quantity("Lip(#1)", cost=0.2)
def lipschitz(f: PointSet) -> Enclosure:
    """Of the support function of a set: the length of its longest subgradient."""
    return f.radius()


@quantity(r"\{\frac{x − y}{‖x − y‖_{2}} : x ≠ y ∈ #1\}", cost=0.1)
def differences(cloud: FiniteSet) -> PointSet:
    return NormalisedDifferences(cloud)


@quantity(r"\{\frac{x − y}{‖#2(x − y)‖_{L^{#3}}} : x ≠ y ∈ #1\}", cost=4)
def induced_differences(cloud: FiniteSet, row: Any, p: Enclosure) -> PointSet:
    def norm(z: Any) -> Enclosure:
        # The points are rounded to floats, which would lose a wide interval.
        if (
            not (length := induced_norm(row.laws[0], z, p)).upper
            < length.lower * (1 + enclose("1e-9"))
            or length.statistical
        ):
            raise OutOfReach("the norm of a difference is not known exactly")
        return length

    if cloud.size > 6 and not isinstance(cloud, OrthonormalCloud):
        raise OutOfReach("the cloud has too many differences")
    return NormalisedDifferences(cloud, norm)


@quantity(r"\text{the index set of }#1", cost=0.01)
def index_set(process: IndexedProcess) -> PointSet:
    return process.points


@quantity(r"sup_{x≠y} \frac{‖#(1)_{x} − #(1)_{y}‖_{ψ_{2}}}{‖x − y‖_{2}}", cost=2)
def increment_constant(process: IndexedProcess) -> Enclosure:
    return process.increment_constant()


@quantity("sup_{x} |#(1)_{x} − #(1)_{x_{0}}|", cost=3)
def oscillation(process: IndexedProcess) -> Law:
    return process.oscillation()


_COORDINATE = Integers(at_least=-9, at_most=9)
_SCALE = Reals(above=0, search=("1e-30", "1e30"), landmarks=[1])


def _small(n: int) -> int:
    if n > _LARGEST_WRITTEN:
        raise OutOfReach("this set is too large to be written out")
    return n


def _padded(points: list[list[Enclosure]]) -> list[list[Enclosure]]:
    n = max(map(len, points))
    return [point + [enclose(0)] * (n - len(point)) for point in points]


def listed_clouds(longest: int = 4, coordinates: int = 3) -> Built:
    """A few points with small integer coordinates, times a scale."""

    def cloud(points: list[list[Enclosure]], scale: Enclosure) -> Cloud:
        return Cloud([[scale * entry for entry in point] for point in _padded(points)])

    landmarks = [[[0], [1]], [[0], [1, 1]], [[1], [0, 1], [-1, 2]], [[0]]]
    point = Lists(_COORDINATE, 1, coordinates)
    return Built(
        "points", cloud, points=Lists(point, 1, longest, landmarks=landmarks), scale=_SCALE
    )


def listed(*points: list[Any]) -> dict[str, Any]:
    """A small cloud, as `tries` takes it."""
    return {"kind": "points", "points": list(points), "scale": 1}


def _fixed(kind: str, make: Callable[[int], PointSet], n: Enclosure) -> Built:
    return Built(kind, lambda: make(int(n)))


def _walk(n: int) -> Cloud:
    return Cloud([[int(j <= i) for j in range(n)] for i in range(_small(n))])


def _parabola(n: int) -> Cloud:
    return Cloud([[n * j, j * j] for j in range(_small(n))])


def _steps(n: int) -> Subspace:
    return Subspace([[int(j in (i, i + 1)) for j in range(n + 1)] for i in range(_small(n))])


def _sparse(n: int) -> SparseVectors:
    return SparseVectors(_small(n), math.isqrt(n))


def _of_size(kind: str, make: Callable[[int], PointSet], sizes: Integers) -> Built:
    return Built(kind, lambda N: make(int(N)), N=sizes)


def sized(kind: str, N: Any) -> dict[str, Any]:
    """One of `SETS` that has a size, as `tries` takes it."""
    return {"kind": kind, "N": N}


_PUSHED = Integers(at_least=1, landmarks=[2, 1, 16, 10**6], push=True)
_ANY = Integers(at_least=1, landmarks=[2, 16])
_LONG = Integers(at_least=1, search=(None, 10**30), landmarks=[2])
_FEW = Integers(at_least=1, search=(None, _LARGEST_WRITTEN), landmarks=[3, 8])

CLOUDS = OneOf(
    _of_size("orthonormal", OrthonormalCloud, _PUSHED),
    listed_clouds(),
    _of_size("walk", _walk, _FEW),
    _of_size("parabola", _parabola, _FEW),
)
"""The coordinate vectors, any few points, the partial sums of the first, and a plane parabola."""

SETS = OneOf(
    CLOUDS,
    _of_size("sphere", UnitSphere, _PUSHED),
    _of_size("l1 ball", LpBall, _ANY),
    _of_size("cube", lambda n: LpBall(n, math.inf), _ANY),
    _of_size("sparse", _sparse, _FEW),
    _of_size("subspace", _steps, _FEW),
    unsampled=[_of_size("flat point", lambda n: OnePoint(Vector.flat(n)), _LONG)],
)
"""Those, and bodies: the sparse unit vectors have √N entries, and the subspace is spanned by the
e_i + e_(i+1). The flat point has N entries 1."""


def dual_sets(m: Enclosure) -> OneOf:
    """Sets in ℝ^m. Their support functions are ℓ2, ℓ1, ℓ∞, ℓ3, the maximum, a sum, and others."""
    return OneOf(
        _fixed("sphere", UnitSphere, m),
        _fixed("cube", lambda m: LpBall(m, math.inf), m),
        _fixed("l1 ball", LpBall, m),
        _fixed("l3/2 ball", lambda m: LpBall(m, "3/2"), m),
        _fixed("orthonormal", OrthonormalCloud, m),
        _fixed("all ones", lambda m: Cloud([[1] * _small(m)]), m),
        _fixed("walk", _walk, m),
        _fixed("sparse", _sparse, m),
        unsampled=[
            Built("flat point", lambda scale: OnePoint(Vector.flat(m, scale)), scale=_SCALE)
        ],
    )


def _tabulated(outcomes: list[dict[str, Any]], points: list[list[Enclosure]]) -> IndexedProcess:
    total = sum(outcome["weight"] for outcome in outcomes)
    values = FiniteLaw.joint(
        [outcome["values"][: len(points)] for outcome in outcomes],
        [outcome["weight"] / total for outcome in outcomes],
    )
    return TabulatedProcess(_padded(points)[: len(values)], values)


_OUTCOME = Built("outcome", dict, values=Lists(_COORDINATE, 3, 3), weight=Reals(above=0))
_TABLES = Built(
    "table",
    _tabulated,
    outcomes=Lists(_OUTCOME, 1, 3),
    points=Lists(Lists(_COORDINATE, 1, 2), 1, 3, landmarks=[[[1], [-1]], [[0], [1], [0, 1]]]),
)
_FINITE_LAWS = OneOf(RADEMACHER, SPARSE, SKEWED)


PROCESSES = OneOf(
    Built("gaussian", GaussianProcess, points=SETS),
    Built("independent", lambda law, N: IndependentProcess(law, N), law=_FINITE_LAWS, N=_PUSHED),
    _TABLES,
)
"""⟨g, x⟩ on any of `SETS`; N independent variables; and any table of values on three points."""

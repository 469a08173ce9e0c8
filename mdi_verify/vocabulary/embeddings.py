"""Terms about random embeddings and projections, and about the events that they may fail on."""

from typing import Any

import numpy as np

from mdi_verify.claims.domains import Built, Choice, Integers, Lists, Reals
from mdi_verify.claims.terms import quantity
from mdi_verify.errors import OutOfReach
from mdi_verify.geometry.arrays import Floats
from mdi_verify.geometry.embeddings.failures import Ratios
from mdi_verify.geometry.embeddings.maps import GaussianProjection, LpEmbedding, SubspaceProjection
from mdi_verify.geometry.embeddings.stretch import ProgressionStretch
from mdi_verify.geometry.norms.random_vectors import RandomMatrix
from mdi_verify.geometry.sets.clouds import FiniteSet
from mdi_verify.geometry.vectors import Vector
from mdi_verify.numbers import Enclosure, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability import FiniteLaw, Law, Simulated, gaussian, independent_sum
from mdi_verify.vocabulary.sets import MOST_WORK, process_of


@quantity(r"\{\frac{‖#1(x − y)‖_{#2}}{m^{1/#2}‖x − y‖_{2}} : x ≠ y ∈ #3\}", cost=6)
def lp_ratios(A: RandomMatrix, p: Enclosure, cloud: FiniteSet) -> Ratios:
    process = process_of(A, p)
    return Ratios(LpEmbedding(p, process.law), cloud, cloud.dimension, process.m, MOST_WORK)


@quantity(r"\{\frac{‖A(x − y)‖_{2}}{\sqrt{#1}‖x − y‖_{2}} : x ≠ y ∈ #2\}", cost=3)
def gaussian_ratios(m: Enclosure, cloud: FiniteSet) -> Ratios:
    """For a Gaussian matrix A of m rows."""
    return Ratios(GaussianProjection(), cloud, cloud.dimension, int(m), MOST_WORK)


@quantity(r"\{\sqrt{\frac{#1}{#2}}\frac{‖P_{E}(x − y)‖_{2}}{‖x − y‖_{2}} : x ≠ y ∈ #3\}", cost=6)
def subspace_ratios(n: Enclosure, m: Enclosure, cloud: FiniteSet) -> Ratios:
    """For a uniformly random m-dimensional subspace E of ℝ^n."""
    return Ratios(SubspaceProjection(), cloud, int(n), int(m), MOST_WORK)


@quantity("P(#1 ⊄ [#2, #3])", cost=4)
def some_outside(ratios: Ratios, low: Enclosure, high: Enclosure) -> Enclosure:
    return ratios.failure(low, high)


@quantity(r"‖\frac{A#2}{\sqrt{#1}}‖_{2}^{2}", cost=2)
def squared_image(m: Enclosure, z: Vector) -> Law:
    """For a Gaussian matrix A of m rows."""
    return GaussianProjection().stretch(z.dimension, m) * z.dot(z)


@quantity(r"(\frac{A#2}{\sqrt{#1}})_{i}", cost=0.2)
def image_coordinate(m: Enclosure, z: Vector) -> Law:
    """One coordinate, as a sum of independent Gaussian terms."""
    return independent_sum([(gaussian() * value).sum_of(n) for value, n in z.runs]) / fn.sqrt(m)


@quantity("‖P_{E} #3‖_{2}", cost=2)
def projected_length(n: Enclosure, m: Enclosure, z: Vector) -> Law:
    """For a uniformly random m-dimensional subspace E of ℝ^n, by the Beta law."""
    return (SubspaceProjection().stretch(n, m) * (z.dot(z) * m / n)).sqrt()


@quantity(r"‖P_{E} #3‖_{2}\text{ by simulation}", cost=8)
def sampled_projected_length(n: Enclosure, m: Enclosure, z: Vector) -> Law:
    """The same, by drawing subspaces."""
    kind, shape = SubspaceProjection(), (int(n), int(m))
    if z.is_zero:
        return FiniteLaw([0])
    if kind.work(shape[0], z.dimension, 1, shape[1]) > 2 * MOST_WORK:
        raise OutOfReach("the subspace is too large to draw")

    def draw(generator: np.random.Generator, trials: int) -> Floats:
        batches = kind.ratio_batches((z / z.norm()).as_array()[None], *shape, trials, generator)
        return np.concatenate([batch.values.ravel() for batch in batches]) * float(m / n) ** 0.5

    return Simulated(draw, low=0, high=1, error=1e-12) * z.norm()


@quantity("dim(#1)", cost=0.01)
def length(z: Vector) -> int:
    return z.dimension


def _independent(m: int, u: Vector) -> Law:
    """From the entries up, since that the sum is χ² is a step of the proof under test."""
    return (image_coordinate.compute(enclose(m), u / u.norm()) ** 2).sum_of(m)


INDEPENDENT_ENTRIES = Choice({"independent": _independent})
PAIRWISE_INDEPENDENT_ENTRIES = Choice(
    {"independent": _independent, "progression": ProgressionStretch}
)
"""Joint laws of a matrix of N(0, 1) entries; see `ProgressionStretch`."""


@quantity(r"\frac{‖#1#3‖_{2}^{2}}{#2‖#3‖_{2}^{2}}", cost=2)
def squared_stretch(entries: Any, m: Enclosure, u: Vector) -> Law:
    return entries(int(m), u)


_EVENTS = 3
_OUTCOME = Built(
    "outcome",
    dict,
    weight=Reals(above=0),
    inside=Lists(Integers(at_least=0, at_most=1), _EVENTS, _EVENTS),
)


def _indicators(count: Enclosure, outcomes: list[dict[str, Any]]) -> tuple[FiniteLaw, ...]:
    total = sum((outcome["weight"] for outcome in outcomes), enclose(0))
    return FiniteLaw.joint(
        [outcome["inside"][: int(count)] for outcome in outcomes],
        [outcome["weight"] / total for outcome in outcomes],
    )


EVENTS = Built(
    "events",
    _indicators,
    count=Integers(at_least=1, at_most=_EVENTS, landmarks=[2, 1, 3]),
    outcomes=Lists(_OUTCOME, 1, 8),
)
"""Up to three events with any dependence: each outcome says which of them it lies inside."""


def _chance(events: tuple[FiniteLaw, ...], holds: Any) -> Enclosure:
    by_outcome = zip(*(event.values for event in events), strict=True)
    return events[0].with_values(int(holds([x == 1 for x in row])) for row in by_outcome).mean()


@quantity("P(⋂_{z} #(1)_{z})")
def all_happen(events: tuple[FiniteLaw, ...]) -> Enclosure:
    return _chance(events, all)


@quantity("P(⋂_{z} #(1)_{z}^{c})")
def all_fail(events: tuple[FiniteLaw, ...]) -> Enclosure:
    return _chance(events, lambda inside: not any(inside))


@quantity("P(⋃_{z} #(1)_{z}^{c})")
def some_fails(events: tuple[FiniteLaw, ...]) -> Enclosure:
    return _chance(events, lambda inside: False in inside)


@quantity("Σ_{z} P(#(1)_{z}^{c})")
def sum_of_failures(events: tuple[FiniteLaw, ...]) -> Enclosure:
    return sum((1 - event.mean() for event in events), enclose(0))

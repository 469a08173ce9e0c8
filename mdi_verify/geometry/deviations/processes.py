"""Random processes on a set of points, whose increments and oscillation can be computed."""

import itertools
from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from mdi_verify.errors import OutOfReach
from mdi_verify.geometry.arrays import Floats
from mdi_verify.geometry.deviations import columns
from mdi_verify.geometry.deviations.laws import AtLeast, largest_size
from mdi_verify.geometry.deviations.samples import ROUNDING
from mdi_verify.geometry.sets.clouds import Cloud, OrthonormalCloud
from mdi_verify.geometry.sets.shapes import PointSet, gaussian_values
from mdi_verify.geometry.vectors import Vector
from mdi_verify.numbers import Enclosure, Number, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability import FiniteLaw, Law, Simulated, gaussian, independent_sum

_MOST_DIMENSIONS = 1024


class IndexedProcess(ABC):
    """(R_x) for x in `points`, or in `points` and 0, which has the same Gaussian complexity."""

    points: PointSet

    @abstractmethod
    def increment_constant(self) -> Enclosure:
        """The least K with ‖R_x − R_y‖ψ2 ≤ K‖x − y‖₂ for all x and y."""

    @abstractmethod
    def oscillation(self) -> Law:
        """sup |R_x − R_x0|, where x0 is 0 if that was added, and otherwise the first point."""


class TabulatedProcess(IndexedProcess):
    """Any variables on one finite sample space, one for each point. Repeated points are ignored."""

    def __init__(self, points: Sequence[Sequence[Number]], values: Sequence[FiniteLaw]) -> None:
        self._at: dict[tuple[Number, ...], FiniteLaw] = {}
        for point, value in zip(points, values, strict=True):
            self._at.setdefault(tuple(point), value)
        self.points = Cloud(list(self._at))

    def increment_constant(self) -> Enclosure:
        pairs = itertools.combinations(self._at.items(), 2)
        ratios = ((X - Y).psi(2) / (Vector(x) - Vector(y)).norm() for (x, X), (y, Y) in pairs)
        return fn.maximum(0, *ratios)

    def oscillation(self) -> Law:
        first, *_ = values = list(self._at.values())
        return largest_size([value - first for value in values])


class IndependentProcess(IndexedProcess):
    """0 at 0, and independent copies of a finite law at the n coordinate vectors."""

    def __init__(self, law: FiniteLaw, n: Number) -> None:
        self.law, self.points = law, OrthonormalCloud(n)

    def increment_constant(self) -> Enclosure:
        many = self.points.dimension > 1
        between_axes = independent_sum([self.law, -self.law]).psi(2) if many else enclose(0)
        return fn.maximum(self.law.psi(2), between_axes / fn.sqrt(2))

    def oscillation(self) -> Law:
        sizes = abs(self.law)
        return AtLeast(
            lambda: columns.largest_of(sizes.values, sizes.weights, self.points.dimension)
        )


class GaussianProcess(IndexedProcess):
    """x ↦ ⟨g, x⟩, on a set and 0."""

    def __init__(self, points: PointSet) -> None:
        self.points = points

    def increment_constant(self) -> Enclosure:
        return gaussian().psi(2)

    def oscillation(self) -> Law:
        if self.points.radius() == 0:
            return FiniteLaw([0])
        if self.points.dimension > _MOST_DIMENSIONS and not isinstance(
            self.points, OrthonormalCloud
        ):
            raise OutOfReach(
                f"a process in over {_MOST_DIMENSIONS} dimensions is too costly to draw"
            )
        return AtLeast(lambda: Simulated(self._draw, low=0))

    def _draw(self, generator: np.random.Generator, trials: int) -> tuple[Floats, Floats]:
        n = self.points.dimension
        if isinstance(self.points, OrthonormalCloud):
            extremes = columns.chi_extremes(1, min(n, columns.MOST_COLUMNS), trials, generator)
            assert extremes is not None
            return extremes[1], 10 * ROUNDING * extremes[1]
        values = gaussian_values(self.points.reach, n, trials, generator)
        return values, ROUNDING * n * (values + float(self.points.radius()))

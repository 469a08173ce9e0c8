"""Samples of the deviation sup_T |‖Ax‖_p − m^(1/p)‖x‖|, by the best method for each set."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mdi_verify.errors import InvalidInput, OutOfReach
from mdi_verify.geometry.arrays import Floats, Seed, euclidean_lengths, lp_norms, seeded
from mdi_verify.geometry.deviations import columns
from mdi_verify.geometry.deviations.search import STEPS, searched_deviations
from mdi_verify.geometry.matrices import shortcuts
from mdi_verify.geometry.matrices.entries import checked_ensemble, entries_of, is_gaussian
from mdi_verify.geometry.norms.induced import induced_norm
from mdi_verify.geometry.sets.clouds import OrthonormalCloud, checked_set
from mdi_verify.geometry.sets.shapes import LpBall, PointSet, SparseVectors, UnitSphere, chi_mean
from mdi_verify.geometry.vectors import Vector, conjugate_exponent, exponent
from mdi_verify.numbers import Enclosure, Number, between
from mdi_verify.numbers import functions as fn
from mdi_verify.probability import Law, Sampling, arguments, using
from mdi_verify.probability.progress import with_progress

ROUNDING = 1e-13
"""A generous relative error for a short computation in double precision."""
CANDIDATES = 256
"""How many points stand in for an infinite set that cannot be searched."""
_MOST_NUMBERS = 3 * 10**7  # in an array of points
_PILOT_ALLOWANCE = 100  # times the work of a trial
_PILOT_TRIALS = 200
_COST_OF_A_CENTRE = 150  # where ‖x‖ has no formula, in entries drawn for each trial


@dataclass(frozen=True, eq=False)
class Deviation:
    """Independent `samples` of a supremum, each within `error` of the value that it stands for.

    The error covers rounding and any doubt about the centre. If `is_lower_bound`, the set was
    searched and not exhausted, and the true suprema may be larger.
    """

    samples: Floats
    error: float
    is_lower_bound: bool


@with_progress
def deviation(
    points: Any,
    m: Number,
    p: Number = 2,
    *,
    ensemble: Law | None = None,
    about_mean: bool = False,
    trials: int = 1000,
    seed: Seed = 0,
) -> Deviation:
    """Samples of sup |‖Ax‖_p − m^(1/p)‖x‖| over a set, or over the rows of an array.

    A has m rows of i.i.d. entries from `ensemble`, by default Gaussian, and ‖x‖ = ‖A₁x‖_Lp.
    With `about_mean`, the centre is E‖Ax‖_p. Where a centre is estimated, `error` holds except
    with probability 1e-6 for each point.

    >>> found = deviation(UnitSphere(25), m=10_000)
    >>> round(float(found.samples.mean())), found.is_lower_bound
    (5, False)
    """
    process = Process(
        checked_ensemble(ensemble),
        arguments.count(m, "m"),
        exponent(arguments.number(p, "p")),
        about_mean=bool(arguments.number(about_mean, "about_mean") != 0),
    )
    generator = seeded(seed)
    # The doubt in a sampled ‖x‖ is multiplied by m^(1/p), so it needs more trials as m grows.
    centring_trials = min(max(30 * process.m, 10_000), 200_000)
    with using(Sampling(int(generator.integers(2**62)), centring_trials)):
        return process.sample(
            checked_set(points, "points"), arguments.count(trials, "trials"), generator
        )


def deviation_table(
    law: Law,
    points: Floats,
    centres: Floats,
    ms: Sequence[int],
    ps: Sequence[float],
    trials: int,
    generator: np.random.Generator,
) -> tuple[Floats, Floats]:
    """Samples of max_k |‖A x_k‖_p − centres[m, p, k]| by m, p and trial, and their rounding."""
    if any(first >= second for first, second in itertools.pairwise(ms)):
        raise InvalidInput(f"ms must increase, got {list(ms)}")
    samples, error, done = np.empty((len(ms), len(ps), trials)), np.zeros((len(ms), len(ps))), 0
    for norms in shortcuts.norm_batches(law, points, ms, ps, trials, generator):
        gaps, count = norms.values, norms.values.shape[-1]
        gaps -= centres[..., None]
        samples[..., done : done + count] = np.abs(gaps, out=gaps).max(axis=2)
        error, done = np.maximum(error, norms.error), done + count
    return samples, error * euclidean_lengths(points).max()


def doubt(centre: Enclosure) -> float:
    """How far the float of `centre` may be from its true value."""
    middle = float(centre)
    return max(float(centre.upper) - middle, middle - float(centre.lower)) + ROUNDING * abs(middle)


def axes_in(points: PointSet) -> bool:
    """Whether the set's extreme points are the coordinate vectors, up to sign."""
    return (
        isinstance(points, OrthonormalCloud)
        or (isinstance(points, SparseVectors) and points.s == 1)
        or (isinstance(points, LpBall) and points.q == 1)
    )


@dataclass(frozen=True)
class Process:
    """x ↦ ‖Ax‖_p less its centre. A trial may cost `most_work`, in entries drawn."""

    law: Law
    m: int
    p: Enclosure
    about_mean: bool = False
    most_work: float = math.inf

    @property
    def is_round(self) -> bool:
        """Whether the centre is in proportion to ‖x‖₂."""
        return is_gaussian(self.law) or (self.p == 2 and not self.about_mean)

    def centre(self, x: Vector) -> Enclosure:
        m, p = self.m, self.p
        if self.about_mean and p == 2 and is_gaussian(self.law):
            return chi_mean(m) * x.norm()
        norm = induced_norm(self.law, x, p)
        if not self.about_mean or p == 1 or x.is_zero:
            return m ** (1 / p) * norm
        # For z ≥ 0 and r = 1/p, z^r is at least 1 + r(z − 1) − (1 − r)(z − 1)².
        excess = (induced_norm(self.law, x, 2 * p) / norm) ** (2 * p) - 1
        gap = fn.clamp((1 - 1 / p) * excess / m, 0, 1)
        return m ** (1 / p) * norm * between(1 - gap.upper, 1, statistical=gap.statistical)

    def _unit_centre(self, generator: np.random.Generator) -> Enclosure:
        """The centre at the first coordinate vector."""
        centre = self.centre(Vector([1]))
        return self._refined([centre], np.ones((1, 1)), generator)[0]

    def _refined(
        self, centres: list[Enclosure], rows: Floats, generator: np.random.Generator
    ) -> list[Enclosure]:
        """Means are only bracketed, so a pilot run picks the best value in each bracket."""
        if not self.about_mean or all(doubt(c) <= 1e-9 * float(c) for c in centres):
            return centres
        count, n = rows.shape
        work = shortcuts.work(self.law, n, count, self.m, float(self.p))
        if work > _PILOT_ALLOWANCE * self.most_work:  # the trials may have a shortcut that it lacks
            return centres
        batches = shortcuts.norm_batches(
            self.law, rows, [self.m], [float(self.p)], _PILOT_TRIALS, generator
        )
        means = sum(norms.values[0, 0].sum(axis=1) for norms in batches) / _PILOT_TRIALS
        return [
            between(c, c, estimate=min(max(mean, float(c.lower)), float(c.upper)))
            for c, mean in zip(centres, np.asarray(means).tolist(), strict=True)
        ]

    def supremum_work(self, points: PointSet) -> float:
        """The cost of a trial that ranges over all of an infinite set; ∞ if none can."""
        if isinstance(points, UnitSphere) and self.p == 2 and self.is_round:
            return self._svd_work(points)
        return self._search_work(points)

    def _svd_work(self, points: UnitSphere) -> float:
        if not (self.p == 2 and self.is_round):
            return math.inf
        short = min(self.m, points.rank)
        return (
            3 * (short**2 if is_gaussian(self.law) else self.m * points.dimension) + 12 * short**2
        )

    def _search_work(self, points: PointSet) -> float:
        m, n = self.m, points.dimension
        if points.size is not None or not self.is_round or m * n > _MOST_NUMBERS:
            return math.inf
        return 3 * m * n + 20 * STEPS * (m + n + 4)

    def _affords(self, work: float) -> bool:
        return work < math.inf and work <= self.most_work

    def sample(self, points: PointSet, trials: int, generator: np.random.Generator) -> Deviation:
        if self.m > shortcuts.MOST_ROWS:
            raise OutOfReach(f"m = {self.m} is too large to simulate")
        for method in self._on_axes, self._on_sphere, self._by_search:
            if found := method(points, trials, generator):
                return found
        return self._on_points(points, trials, generator)

    def _on_axes(
        self, points: PointSet, trials: int, generator: np.random.Generator
    ) -> Deviation | None:
        if not axes_in(points):
            return None
        m, p, count = self.m, float(self.p), min(points.dimension, columns.MOST_COLUMNS)
        partial = count < points.dimension or isinstance(points, LpBall)
        sizes, norms = columns.TwoSizes.of(self.law), None
        if sizes and (table := sizes.table(m, p)):
            values, chances = table
            middle = float(values @ chances if self.about_mean else self.centre(Vector([1])))
            gaps = columns.sample_largest(abs(values - middle), chances, count, trials, generator)
            return Deviation(gaps, 10 * ROUNDING * (middle + float(gaps.max())), partial)
        if sizes and self.most_work < math.inf:
            norms = sizes.draw_norms(m, p, count, trials, generator)
            partial = partial or len(norms) < count
        elif is_gaussian(self.law) and (p == 2 or m == 1) and count > 16:
            norms = columns.chi_extremes(m, count, trials, generator)
        if norms is None:
            return None
        centre = self._unit_centre(generator)
        error = doubt(centre) + 10 * ROUNDING * float(norms.max())
        return Deviation(np.abs(norms - float(centre)).max(axis=0), error, partial)

    def _on_sphere(
        self, points: PointSet, trials: int, generator: np.random.Generator
    ) -> Deviation | None:
        if not isinstance(points, UnitSphere) or not self._affords(self._svd_work(points)):
            return None
        extremes, error = shortcuts.extreme_singular_values(
            self.law, points.basis, points.rank, self.m, trials, generator
        )
        centre = self.centre(Vector([1]))
        return Deviation(np.abs(extremes - float(centre)).max(axis=0), error + doubt(centre), False)

    def _by_search(
        self, points: PointSet, trials: int, generator: np.random.Generator
    ) -> Deviation | None:
        m, n, p = self.m, points.dimension, float(self.p)
        if not self._affords(self._search_work(points)):
            return None
        centre, dual = self._unit_centre(generator), LpBall(m, conjugate_exponent(self.p))
        found = searched_deviations(
            entries_of(self.law),
            points,
            lambda images: lp_norms(images, p),
            dual.maximiser,
            float(centre),
            m,
            trials,
            generator,
        )
        error = doubt(centre) * float(points.radius())
        return Deviation(found, error + ROUNDING * n * (float(found.max()) + float(centre)), True)

    def _on_points(
        self, points: PointSet, trials: int, generator: np.random.Generator
    ) -> Deviation:
        rows = self._affordable(points)
        if self.is_round:
            unit, lengths = self._unit_centre(generator), euclidean_lengths(rows)
            middles, error = float(unit) * lengths, doubt(unit) * float(lengths.max())
        else:
            centres = [self.centre(x) for x in itertools.islice(points.vectors(), len(rows))]
            if self.most_work < math.inf:
                rows, centres = self._well_centred(rows, centres)
            centres = self._refined(centres, rows, generator)
            middles, error = np.array(list(map(float, centres))), max(map(doubt, centres))
        samples, rounding = deviation_table(
            self.law, rows, middles[None, None], [self.m], [float(self.p)], trials, generator
        )
        return Deviation(samples[0, 0], error + rounding.item(), len(rows) != points.size)

    def _well_centred(
        self, rows: Floats, centres: list[Enclosure]
    ) -> tuple[Floats, list[Enclosure]]:
        """Leave out points with a sampled ‖x‖, whose error would look like growth in m."""
        kept = [index for index, centre in enumerate(centres) if not centre.statistical]
        if not kept:
            raise OutOfReach("no point of the set has a centre that is known well enough")
        return rows[kept], [centres[index] for index in kept]

    def _affordable(self, points: PointSet) -> Floats:
        """As many of the set's first points as the limits on work and memory allow."""
        most = min(points.size or CANDIDATES, max(_MOST_NUMBERS // points.dimension, 16))
        each = 0 if self.is_round else _COST_OF_A_CENTRE
        rows = points.array(most if self.most_work == math.inf else min(most, 16))
        while True:
            used = np.flatnonzero(rows.any(axis=0))
            rows = rows[:, used if len(used) else [0]]
            count, n = rows.shape
            cost = shortcuts.work(self.law, n, count, self.m, float(self.p)) + each * (count - 1)
            if cost <= self.most_work:
                return rows
            if count == 1:
                raise OutOfReach(f"a matrix of {self.m} rows is too costly to simulate")
            rows = rows[: count // 2]

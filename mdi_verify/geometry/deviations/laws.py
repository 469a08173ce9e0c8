"""The deviation as a random variable: exact where it can be listed, else bounded from below."""

from __future__ import annotations

import dataclasses
import functools
import itertools
import math
from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from mdi_verify.errors import OutOfReach
from mdi_verify.geometry.arrays import Floats
from mdi_verify.geometry.deviations import columns
from mdi_verify.geometry.deviations.floors import psi_floor
from mdi_verify.geometry.deviations.samples import Deviation, Process, axes_in
from mdi_verify.geometry.norms.induced import induced_norm
from mdi_verify.geometry.sets.clouds import FiniteSet, NormalisedDifferences, differences
from mdi_verify.geometry.sets.shapes import PointSet
from mdi_verify.geometry.vectors import Vector
from mdi_verify.numbers import INFINITY, Enclosure, between, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability import FiniteLaw, Law, Sampling, Simulated, using
from mdi_verify.probability.discrete.finite import total
from mdi_verify.probability.law import Size
from mdi_verify.probability.sampling import NoSampling, current_sampling

_MOST_LISTED_NORMS = 60
_MOST_LISTED_ROWS = 8  # of a column with entries of two sizes
_MOST_THINNING = 256
_FEWEST_TRIALS = 8


class AtLeast(Law):
    """A variable known only to be no smaller than the law that `lower()` makes, which is ≥ 0.

    `floor(α)` is a certain lower bound on its ψα norm, found in some other way, and `mean` is one
    on its mean. A costly simulation takes one in `thinning` of the usual trials.
    """

    def __init__(
        self,
        lower: Callable[[], Law],
        floor: Callable[[Enclosure], Enclosure] | None = None,
        thinning: int = 1,
        mean: Callable[[], Enclosure] | None = None,
    ) -> None:
        self._mean = mean
        self._lower, self._floor, self._thinning = functools.cache(lower), floor, thinning

    def _thinned(self) -> Sampling:
        usual = current_sampling()
        if self._thinning == 1 or isinstance(usual, NoSampling):
            return usual
        trials = max(usual.trials // self._thinning, _FEWEST_TRIALS)
        return Sampling(
            int(usual.new_generator().integers(2**62)), trials, usual.level, usual.ledger
        )

    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        raise OutOfReach("only a lower bound on this variable can be sampled")

    def support(self) -> tuple[Enclosure, Enclosure]:
        return enclose(0), INFINITY

    def _moment(self, p: Enclosure) -> Enclosure:
        floor = self._mean() ** p if self._mean and compare(p, ">=", 1) else enclose(0)
        return self._better(floor.lower, lambda law: law.moment(p))

    def _psi(self, alpha: Enclosure) -> Enclosure:
        floor = self._floor(alpha) if self._floor else enclose(0)
        return floor if floor.is_infinite else self._better(floor, lambda law: law.psi(alpha))

    def _better(self, floor: Enclosure, summary: Callable[[Law], Enclosure]) -> Enclosure:
        try:
            with using(self._thinned()):
                value = summary(self._lower())
        except OutOfReach:
            if not compare(floor, ">", 0):
                raise
            return _or_more(floor)
        return _or_more(floor if compare(floor, ">", value.estimate) else fn.clamp(value, floor))

    def __repr__(self) -> str:
        return "a supremum"


def _or_more(value: Enclosure) -> Enclosure:
    guess = value if value.statistical else value.lower
    return between(value.lower, INFINITY, estimate=guess, statistical=value.statistical)


def simulated_law(sample: Callable[[int, np.random.Generator], Deviation]) -> Law:
    def draw(generator: np.random.Generator, trials: int) -> tuple[Floats, float]:
        found = sample(trials, generator)
        return found.samples, found.error

    return Simulated(draw, low=0)


def deviation_law(process: Process, points: PointSet) -> Law:
    """The law of the supremum of |process| over a set."""
    if points.size == 1 and points.radius() == 0:
        return FiniteLaw([0])
    sizes = columns.TwoSizes.of(process.law) if axes_in(points) else None
    if sizes and process.m <= _MOST_LISTED_ROWS:
        return AtLeast(lambda: _on_listed_columns(process, sizes, points.dimension))
    if isinstance(points, FiniteSet):
        halved = isinstance(points, NormalisedDifferences)  # z and −z give the same value
        if _can_list(process, points.size // (1 + halved), points.dimension):
            vectors = list(itertools.islice(points.vectors(), 0, None, 1 + halved))
            norms = _listed_norms(process, vectors)
            centres = (
                norms[i].mean() if process.about_mean else process.centre(x)
                for i, x in enumerate(vectors)
            )
            return largest_size(
                [norm - centre for norm, centre in zip(norms, centres, strict=True)]
            )
    floor, thinning = functools.partial(psi_floor, process, points), 1
    # A few trials over the whole set say more than many over a few of its points.
    if process.most_work < (work := process.supremum_work(points)) <= (
        _MOST_THINNING * process.most_work
    ) and not axes_in(points):
        thinning = math.ceil(work / process.most_work)
        process = dataclasses.replace(process, most_work=work)
    return AtLeast(
        lambda: simulated_law(functools.partial(process.sample, points)), floor, thinning
    )


def relative_deviation_law(process: Process, cloud: FiniteSet) -> FiniteLaw:
    """The exact law of the largest |‖A(x − y)‖_p / (m^(1/p)‖x − y‖) − 1| over a small cloud."""
    if not _can_list(process, math.comb(cloud.size, 2), cloud.dimension):
        raise OutOfReach("the matrix has too many outcomes to list")
    vectors, p = list(differences(cloud)), process.p
    return largest_size(
        [
            norm / (process.m ** (1 / p) * induced_norm(process.law, z, p)) - 1
            for z, norm in zip(vectors, _listed_norms(process, vectors), strict=True)
        ]
    )


def _on_listed_columns(process: Process, sizes: columns.TwoSizes, count: int) -> FiniteLaw:
    norm = sizes.column_norm(process.m, process.p)
    centre = norm.mean() if process.about_mean else process.centre(Vector([1]))
    gap = norm.map(lambda value: abs(value - centre))
    return columns.largest_of(gap.values, gap.weights, count)


def _can_list(process: Process, count: int, n: int) -> bool:
    if not isinstance(process.law, FiniteLaw) or max(n, process.m) > 5:
        return False
    rows = len(process.law.values) ** n
    return math.comb(rows + process.m - 1, process.m) * count <= _MOST_LISTED_NORMS


def _listed_norms(process: Process, vectors: Sequence[Vector]) -> tuple[FiniteLaw, ...]:
    """‖Ax‖_p for each x, on one sample space: the matrices, up to the order of their rows."""
    law, m, p = process.law.as_finite(), process.m, process.p
    atoms = list(zip(law.values, law.weights, strict=True))
    rows = []
    for row in itertools.product(atoms, repeat=max(x.dimension for x in vectors)):
        entries = Vector(value for value, _ in row)
        chance = math.prod((weight for _, weight in row), start=enclose(1))
        rows.append(([abs(entries.dot(x)) ** p for x in vectors], chance))
    outcomes, weights = [], []
    for chosen in itertools.combinations_with_replacement(range(len(rows)), m):
        sums = zip(*(rows[index][0] for index in chosen), strict=True)
        outcomes.append([total(powers) ** (1 / p) for powers in sums])
        orders = math.factorial(m) // math.prod(map(math.factorial, Counter(chosen).values()))
        weights.append(math.prod((rows[index][1] for index in chosen), start=enclose(orders)))
    return FiniteLaw.joint(outcomes, weights)


def largest_size(laws: Sequence[Law]) -> FiniteLaw:
    """The largest absolute value of variables on one finite sample space."""
    finite = [law.as_finite() for law in laws]
    by_outcome = zip(*(law.values for law in finite), strict=True)
    return finite[0].with_values(fn.maximum(*map(abs, values)) for values in by_outcome)

"""The chance that a random embedding distorts a cloud too much, and the m that prevents it."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from mdi_verify.errors import InvalidInput, OutOfReach
from mdi_verify.geometry.arrays import Floats, Seed, seeded
from mdi_verify.geometry.embeddings.columns import TwoColumns
from mdi_verify.geometry.embeddings.maps import LpEmbedding, RandomEmbedding, SubspaceProjection
from mdi_verify.geometry.embeddings.pairs import Pairs
from mdi_verify.geometry.sets.clouds import (
    FiniteSet,
    NormalisedDifferences,
    OrthonormalCloud,
    checked_cloud,
)
from mdi_verify.numbers import Enclosure, Number, between, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability import FiniteLaw, Sampling, arguments, using
from mdi_verify.probability.numerics.balls import from_float
from mdi_verify.probability.progress import tracked, with_progress
from mdi_verify.probability.sampling import NoSampling, current_sampling
from mdi_verify.probability.simulation.confidence import clopper_pearson

_MOST_NUMBERS = 10**7  # in an array of differences; larger clouds are embedded instead
_FEW_POINTS = 40
_PAIRS_IN_A_SEARCH = (28, 6, 1)
_TOO_RARE = "1/1000"  # for a sample to improve on a certain bound
_LARGEST_DIMENSION = 10**6
_RESOLUTION = 50  # a simulated dimension is found to one part in this many


class Ratios:
    """The ratios ‖Φx − Φy‖_p/‖x − y‖₂ over a cloud in ℝ^n, under one `Sampling`.

    A trial may cost `most_work`, in entries drawn; then fewer pairs are simulated, or none.
    """

    def __init__(
        self, kind: RandomEmbedding, cloud: FiniteSet, n: int, m: int, most_work: float = math.inf
    ) -> None:
        self.kind, self.cloud, self.most_work = kind, cloud, most_work
        self.n, self.m = kind.checked_shape(n, m)
        self.pairs = math.comb(cloud.size, 2)
        # Solving for a constant in the limits asks much the same question many times.
        self.failure = functools.cache(self._failure)
        self._certain = functools.cache(self._from_one_pair)
        self._narrowed = functools.cache(self._with_counts)

    def _failure(self, low: Enclosure, high: Enclosure) -> Enclosure:
        """The probability that some ratio lies outside [low, high]."""
        if not self.pairs or compare(low, ">", high):
            return enclose(min(self.pairs, 1))
        if self._columns is None:
            one = self.kind.pair_failure(self.n, self.m, low, high)
        else:
            one = self._columns.failure(low, high)
        certain, is_sharp = self._certain(one)
        if is_sharp or self._sample is None:
            return certain
        lowest, highest, error, complete = self._sample
        error = error + 1e-12 * highest
        surely = (lowest + error < float(low.lower)) | (highest - error > float(high.upper))
        possibly = (lowest - error <= float(low.upper)) | (highest + error >= float(high.lower))
        most = int(possibly.sum()) if complete else len(surely)
        return self._narrowed(certain, int(surely.sum()), most, len(surely))

    @functools.cached_property
    def _columns(self) -> TwoColumns | None:
        """In a search, what is certain for two coordinate vectors and entries of a finite law."""
        if not (isinstance(self.cloud, OrthonormalCloud) and isinstance(self.kind, LpEmbedding)):
            return None
        if self.most_work == math.inf or not isinstance(law := self.kind.ensemble, FiniteLaw):
            return None
        return TwoColumns(law, self.kind.p, self.m)

    def _from_one_pair(self, one: Enclosure) -> tuple[Enclosure, bool]:
        """Certain bounds for the cloud, and whether a sample could do no better."""
        found = one = fn.clamp(one, 0, 1)
        if self.pairs > 1:
            least = one.lower
            if isinstance(self.cloud, OrthonormalCloud) and isinstance(self.kind, LpEmbedding):
                # Disjoint pairs use different columns, so they fail independently.
                exponent = fn.minimum(self.cloud.size // 2 * least, 100)
                least = fn.maximum(least, -fn.expm1(-exponent)).lower
            found = between(least, fn.minimum(self.pairs * one.upper, 1), estimate=least)
        return found, bool(compare(found.upper, "<=", fn.maximum(found.lower * "11/10", _TOO_RARE)))

    def _with_counts(self, certain: Enclosure, sure: int, possible: int, trials: int) -> Enclosure:
        if not sure and compare(certain, ">", 0):
            return certain
        level = current_sampling().next_level()
        least = from_float(clopper_pearson(sure, trials, level)[0])
        most = from_float(clopper_pearson(possible, trials, level)[1])
        # The certain bounds prevail, should the unlikely happen.
        least, most, guess = (
            fn.clamp(value, certain.lower, certain.upper)
            for value in (least, most, enclose(sure) / trials)
        )
        return between(least, most, estimate=guess, statistical=True)

    @property
    def _is_large(self) -> bool:
        """Whether to map the points, and not their differences."""
        if self.pairs * self.n > _MOST_NUMBERS:
            return True
        return self.kind.p == 2 and self.cloud.size > _FEW_POINTS and self.m < 20 * self.n

    @functools.cached_property
    def _sample(self) -> tuple[Floats, Floats, Any, bool] | None:
        """The least and greatest ratio in each trial, their error, and whether all pairs count."""
        kind, n, m, sampling = self.kind, self.n, self.m, current_sampling()
        if isinstance(sampling, NoSampling):
            return None
        if self.most_work == math.inf and self._is_large:
            generator = sampling.new_generator()
            pairs = Pairs(self.cloud.matrix(), float(kind.p))
            matrices = (kind.draw(n, m, generator).matrix for _ in tracked(range(sampling.trials)))
            lowest, highest = np.array(list(map(pairs.extremes, matrices))).T
            return lowest, highest, Pairs.ERROR * (n + m) * highest, True
        for count in (self.pairs,) if self.most_work == math.inf else _PAIRS_IN_A_SEARCH:
            units = NormalisedDifferences(self.cloud).array(2 * count)[::2]
            units = units[:, : np.flatnonzero(units.any(axis=0)).max(initial=0) + 1]
            if kind.work(n, units.shape[1], len(units), m) <= self.most_work:
                batches = kind.ratio_batches(units, n, m, sampling.trials, sampling.new_generator())
                ends = [
                    (b.values.min((0, 1, 2)), b.values.max((0, 1, 2)), b.error) for b in batches
                ]
                lows, highs, errors = zip(*ends, strict=True)
                complete = len(units) == self.pairs
                return np.concatenate(lows), np.concatenate(highs), np.max(errors), complete
        return None


@with_progress
@arguments.elementwise("epsilon")
def failure_probability(
    kind: RandomEmbedding,
    points: Any,
    m: Number,
    epsilon: Number,
    *,
    trials: int = 1000,
    level: float = 1e-6,
    seed: Seed = 0,
) -> Enclosure:
    """The chance that some distance between `points` is not multiplied by scale·(1 ± ε).

    It is exact for two points under either projection. Otherwise it lies between the chance for
    one pair and the union bound, narrowed where that helps by a confidence interval of `level`.

    >>> failure_probability(SubspaceProjection(), [[0, 0, 0, 0], [1, 2, 3, 4]], 2, 0.5)
    ≈ 0.125
    """
    cloud, (low, high) = checked_cloud(points), _tolerated(kind, epsilon)
    with using(Sampling(int(seeded(seed).integers(2**62)), trials, level)):
        return Ratios(kind, cloud, cloud.dimension, arguments.count(m, "m")).failure(low, high)


@dataclass(frozen=True)
class LeastDimension:
    """A simulated dimension, and the chance of success there, by a fresh sample."""

    m: int
    success: Enclosure


@with_progress
def least_dimension(
    kind: RandomEmbedding,
    points: Any,
    epsilon: Number,
    probability: Number = 0.9,
    *,
    trials: int = 200,
    level: float = 0.01,
    seed: Seed = 0,
) -> LeastDimension:
    """The least m, to within 2%, at which this share of `trials` has distortion at most ε.

    `success` is a confidence interval of `level`, and may reach below `probability`.
    """
    cloud, allowed, generator = checked_cloud(points), _allowed(probability), seeded(seed)
    epsilon = arguments.positive(epsilon, "epsilon")
    if allowed * arguments.count(trials, "trials", 2) < 1:
        raise InvalidInput(
            f"trials must be at least 1/(1 − probability) to see a failure that rare, got {trials}"
        )

    def failure(m: int, seed: Seed) -> Enclosure:
        return failure_probability(kind, cloud, m, epsilon, trials=trials, level=level, seed=seed)

    common = int(generator.integers(2**62))
    m = _least(
        lambda m: float(failure(m, common)) <= float(allowed),
        cloud.dimension if isinstance(kind, SubspaceProjection) else _LARGEST_DIMENSION,
        _RESOLUTION,
    )
    return LeastDimension(m, 1 - failure(m, generator))


def sufficient_dimension(
    kind: RandomEmbedding, count: Number, n: Number, epsilon: Number, probability: Number = 0.9
) -> int:
    """An m that certainly serves every cloud of `count` points in ℝ^n, under either projection.

    It is the least that the union bound gives with the exact chance for one pair.

    >>> sufficient_dimension(LpEmbedding(), count=1000, n=10**6, epsilon=0.1)
    1356
    """
    pairs, n = math.comb(arguments.count(count, "count"), 2), arguments.count(n, "n")
    allowed, (low, high) = _allowed(probability), _tolerated(kind, epsilon)
    kind.stretch(max(n, 2), 2)  # says so if there is no formula
    return _least(
        lambda m: compare(pairs * kind.pair_failure(n, m, low, high), "<=", allowed) is True,
        n if isinstance(kind, SubspaceProjection) else 10**30,
        math.inf,
    )


def _tolerated(kind: RandomEmbedding, epsilon: Number) -> tuple[Enclosure, Enclosure]:
    if not isinstance(kind, RandomEmbedding):
        raise InvalidInput(f"kind must be a random embedding, such as LpEmbedding(), got {kind!r}")
    epsilon = arguments.positive(epsilon, "epsilon")
    return kind.scale * (1 - epsilon), kind.scale * (1 + epsilon)


def _allowed(probability: Number) -> Enclosure:
    if not 0 < (success := arguments.number(probability, "probability")) < 1:
        raise InvalidInput(f"probability must lie strictly between 0 and 1, got {probability!r}")
    return 1 - success


def _least(serves: Callable[[int], bool], largest: int, resolution: float) -> int:
    """By doubling and bisection."""
    fails, m = 0, 1
    while not serves(m):
        if m == largest:
            raise OutOfReach(f"no m up to {largest} reaches that distortion")
        fails, m = m, min(2 * m, largest)
    while m - fails > max(m / resolution, 1):
        middle = (fails + m) // 2
        fails, m = (fails, middle) if serves(middle) else (middle, m)
    return m

"""The median of a law."""

import math

import numpy as np

from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import Enclosure, between, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.roots import increasing_root
from mdi_verify.probability.conversion import as_law
from mdi_verify.probability.discrete.finite import FiniteLaw
from mdi_verify.probability.law import Law
from mdi_verify.probability.numerics.balls import from_float
from mdi_verify.probability.sampling import current_sampling
from mdi_verify.probability.simulation.confidence import dkw_radius
from mdi_verify.probability.simulation.simulated import Simulated

_HALF = enclose("1/2")
_ROOT_BITS = 40


def median(law: Law) -> Enclosure:
    """An M with P(X ≤ M) ≥ 1/2 and P(X ≥ M) ≥ 1/2.

    >>> median(FiniteLaw([1, 2, 10]))
    2
    """
    law = as_law(law, "law")
    if isinstance(law, Simulated):
        return _from_order_statistics(law)
    if isinstance(law, FiniteLaw):
        return fn.minimum(*(x for x in law.values if law.probability("<=", x) >= _HALF))
    deviation = fn.sqrt(law.variance())
    if not deviation.is_finite:
        raise OutOfReach("a median is found only where the variance is finite")
    mean = law.mean()
    if compare(law.probability("<=", mean), "==", _HALF):
        return mean

    # A median is within one deviation of the mean, so the root z is between 1 and 3.
    def at(z: Enclosure) -> Enclosure:
        return mean + (z - 2) * deviation

    return at(increasing_root(lambda z: law.probability("<=", at(z)) - _HALF, 1, 3, _ROOT_BITS))


def _from_order_statistics(law: Simulated) -> Enclosure:
    draws, (low, high) = law._draws(), law.support()
    trials = len(draws.centre)
    spare = math.floor(trials * (0.5 - dkw_radius(trials, current_sampling().next_level()))) - 1
    if spare >= 0:
        low = draws.unit * from_float(float(np.sort(draws.low)[spare]))
        high = draws.unit * from_float(float(np.sort(draws.high)[-1 - spare]))
    guess = draws.unit * from_float(float(np.median(draws.centre)))
    return between(low, high, estimate=guess, statistical=True)

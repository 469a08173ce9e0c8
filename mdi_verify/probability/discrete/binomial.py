"""The binomial law, for any number of trials and as far into the tails as is asked."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import Enclosure, between, compare, enclose, precision
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.working import cached, working
from mdi_verify.probability.discrete.finite import FiniteLaw, total
from mdi_verify.probability.discrete.integer_laws import MOST_ATOMS, IntegerLaw
from mdi_verify.probability.law import Floats, Size
from mdi_verify.probability.numerics.balls import from_float
from mdi_verify.probability.numerics.falling_series import falling_series

_EXACT_TRIALS = 64


@dataclass(frozen=True)
class Binomial(IntegerLaw):
    """Successes in `largest` trials. Both chances are given, so that neither is lost in 1 − θ."""

    largest: int
    success: Enclosure
    failure: Enclosure

    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        return np.asarray(generator.binomial(self.largest, float(self.success), size), np.float64)

    def as_finite(self) -> FiniteLaw:
        if self.largest >= MOST_ATOMS:
            raise OutOfReach("a sum has too many atoms")
        return FiniteLaw(range(self.largest + 1), _masses(self.largest, self.success, self.failure))

    def mass(self, k: int) -> Enclosure:
        return _mass(self.largest, k, self.success, self.failure)

    def at_least(self, k: int) -> Enclosure:
        return _at_least(self.largest, k, self.success, self.failure)

    def at_most(self, k: int) -> Enclosure:
        return _at_least(self.largest, self.largest - k, self.failure, self.success)


@cached
def _masses(n: int, success: Enclosure, failure: Enclosure) -> tuple[Enclosure, ...]:
    odds, masses = success / failure, [failure**n]
    if n > _EXACT_TRIALS or (odds.is_exact and odds.as_fraction().denominator > 1 << 64):
        odds = odds * from_float(1.0)  # long rationals are slow
    for k in range(n):
        masses.append(masses[-1] * odds * (n - k) / (k + 1))
    return tuple(masses)


def _mass(n: int, k: int, success: Enclosure, failure: Enclosure) -> Enclosure:
    if n <= _EXACT_TRIALS or k in (0, n):
        return fn.binomial(n, k) * success**k * failure ** (n - k)
    with precision(working.bits + n.bit_length()):
        ways = fn.log_gamma(n + 1) - fn.log_gamma(k + 1) - fn.log_gamma(n - k + 1)
        return fn.exp(ways + k * fn.log(success) + (n - k) * fn.log(failure))


def _at_least(n: int, k: int, success: Enclosure, failure: Enclosure) -> Enclosure:
    """For 0 < k ≤ n."""
    if k == n:
        return success**n
    if n <= _EXACT_TRIALS:
        return total(_masses(n, success, failure)[k:])
    if compare(k, "<", n * success):
        return 1 - _falling_tail(n, n - k + 1, failure, success)
    return _falling_tail(n, k, success, failure)


def _falling_tail(n: int, k: int, success: Enclosure, failure: Enclosure) -> Enclosure:
    """P(at least k successes), where the masses from k on do not increase."""
    if k == n:
        return success**n
    ratio = float(success / failure * (n - k) / (k + 1))
    series = falling_series(ratio, float(min(n - k, 10**300)), float(min(k + 1, 10**300)))
    if series is None:
        return _by_normal_tails(n, k, success, failure)
    return _mass(n, k, success, failure) * series


def _by_normal_tails(n: int, k: int, success: Enclosure, failure: Enclosure) -> Enclosure:
    """Zubkov and Serov: with z(k) the signed root of 2n·KL(k/n), the tail lies between
    Φ(−z(k)) and Φ(−z(k − 1))."""

    def beyond(j: int) -> Enclosure:
        share = enclose(j) / n
        divergence = j * fn.log(share / success) + (n - j) * fn.log((1 - share) / failure)
        size = fn.sqrt(2 * fn.clamp(divergence, 0))
        return fn.normal_cdf(-size if share > success else size)

    with precision(working.bits + 2 * n.bit_length()):
        return between(beyond(k), beyond(k - 1))

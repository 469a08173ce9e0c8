"""Finite-sample confidence bounds, on independent draws from one law.

Each is wrong with probability at most `level`, whatever the law and the number of draws. They
are computed in floats and moved outward by far more than the rounding error.
"""

import math
from collections.abc import Callable

import numpy as np

from mdi_verify.errors import InvalidInput
from mdi_verify.probability.arguments import count, level_of, listed, positive, real_array
from mdi_verify.probability.law import Floats
from mdi_verify.probability.numerics.orlicz import rate_guess

_MARGIN = 1e-9
# The shares of its wealth that a bettor stakes on each draw. Each starts with an equal purse.
_STAKES = np.array([0.004, 0.015, 0.04, 0.08, 0.14, 0.23, 0.36, 0.55, 0.8, 0.999])[:, None]
_BLOCK = 1 << 14


def clopper_pearson(successes: int, trials: int, level: float) -> tuple[float, float]:
    """An interval for a probability.

    >>> [round(end, 4) for end in clopper_pearson(3, 10, 0.05)]
    [0.0667, 0.6525]
    """
    k, n = count(successes, "successes", 0), count(trials, "trials")
    if k > n:
        raise InvalidInput(f"successes must not exceed trials, got {successes} of {trials}")
    from scipy import special  # slow to import, and needed only here

    side = level_of(level) / 2
    low = float(special.betaincinv(k, n - k + 1, side)) if k else 0.0
    high = float(special.betainccinv(k + 1, n - k, side)) if k < n else 1.0
    return low * (1 - _MARGIN), min(high * (1 + _MARGIN), 1.0)


def dkw_radius(trials: int, level: float) -> float:
    """A bound on sup|F − F_n|, the error of the empirical distribution function (Massart)."""
    return math.sqrt(math.log(2 / level_of(level)) / (2 * count(trials, "trials"))) * (1 + _MARGIN)


def mean_lower_bound(draws: Floats, level: float) -> float:
    """A lower bound on the mean of a variable X ≥ 0, which need not be bounded.

    If EX ≤ μ, the wealth Π(1 − λ + λX_i/μ) has mean at most 1 for each stake λ in [0, 1]. So has
    its average over the stakes, which by Markov's inequality rarely reaches 1/level.
    """
    sizes = _nonnegative(draws)
    if not (unit := float(sizes.max())):
        return 0.0
    sizes = sizes / unit
    average = float(sizes.mean())
    # x is ln(average/μ).
    x = _first_win(lambda x: (odds := sizes * (math.exp(x) / average), odds), level)
    return unit * average * math.exp(-x) * (1 - _MARGIN)


def psi_lower_bound(draws: Floats, alpha: float, level: float) -> float:
    """A lower bound on ‖X‖ψα: as `mean_lower_bound`, betting against E exp(|X/t|^α) ≤ 2."""
    sizes, alpha = _nonnegative(np.abs(_column(draws))), float(positive(alpha, "alpha"))
    if not (unit := float(sizes.max())):
        return 0.0
    powers, rate = _plug_in(sizes / unit, alpha)

    def odds(x: float) -> tuple[Floats, Floats]:
        # A cap only lowers the wealth.
        exponents = np.minimum(rate * math.exp(x) * powers, 600)
        payouts = np.exp(exponents) / 2
        return payouts, payouts * exponents

    return unit * _root((math.log(rate) + _first_win(odds, level)) + _MARGIN, alpha)


def psi_estimate(draws: Floats, alpha: float) -> float:
    """The ψα norm of the empirical law. It tends to fall short of the truth."""
    sizes = _nonnegative(np.abs(draws))
    if not (unit := float(sizes.max())):
        return 0.0
    return unit * _root(math.log(_plug_in(sizes / unit, alpha)[1]), alpha)


def _root(log_rate: float, alpha: float) -> float:
    return math.exp(min(-log_rate / alpha, 700))


def _plug_in(sizes: Floats, alpha: float) -> tuple[Floats, float]:
    if not 0 < alpha < math.inf:
        raise InvalidInput(f"alpha must be positive, got {alpha!r}")
    powers = sizes**alpha
    return powers, rate_guess(powers, np.full(len(powers), -math.log(len(powers))))


def _first_win(odds: Callable[[float], tuple[Floats, Floats]], level: float) -> float:
    """About the least x ≥ 0 at which the bettors certainly reach 1/level; ∞ if none is found.

    `odds(x)` gives each draw's payout, which increases with x, and its derivative.
    """
    goal = math.log(len(_STAKES) / level_of(level)) * (1 + 1e-6)
    lost, won, x = 0.0, math.inf, 0.1
    for _ in range(60):
        payouts, slopes = odds(x)
        wealth = sum(
            np.log(1 - _STAKES + _STAKES * payouts[start : start + _BLOCK]).sum(axis=1)
            for start in range(0, len(payouts), _BLOCK)
        )
        excess = float(np.logaddexp.reduce(wealth)) - goal
        lost, won = (lost, x) if excess >= 0 else (x, won)
        stake = float(_STAKES[np.argmax(wealth), 0])
        slope = stake * float((slopes / (1 - stake + stake * payouts)).sum())
        step = excess / slope if slope else math.inf
        if (excess >= 0 and step < 1e-3) or won - lost < 1e-3 or lost > 300:
            break
        # Aim just past the root, since only a point that wins can be returned.
        x += 2e-4 - step
        if not lost < x < min(won, 4 * lost + 1):
            x = min((lost + won) / 2, 2 * lost + 0.5)
    return won


def _column(draws: Floats) -> Floats:
    is_flat = isinstance(draws, np.ndarray) and draws.ndim == 1
    return real_array(draws if is_flat else listed(draws, "draws"), "draws")


def _nonnegative(draws: Floats) -> Floats:
    sizes = _column(draws)
    if sizes.ndim != 1 or not sizes.size or not np.all(sizes >= 0):
        raise InvalidInput("draws must be a non-empty list of finite numbers, none negative")
    return sizes

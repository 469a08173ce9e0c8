"""Solving E exp(uZ) = 2 for a variable Z ≥ 0; with Z = |X|^α, the Orlicz norm is u^(−1/α).

Λ(u) = ln E exp(uZ) is convex and Λ(0) = 0, so Λ(u)/u increases. Hence for any u > 0 the root
lies between u and u·ln 2/Λ(u): one certified value of Λ certifies the root, however u was found.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from mdi_verify.errors import Imprecise, OutOfReach
from mdi_verify.numbers import Enclosure, between, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.enclosure import from_ball
from mdi_verify.numbers.working import cached, working
from mdi_verify.probability.law import Floats
from mdi_verify.probability.numerics import balls
from mdi_verify.probability.numerics.balls import Ball

_GUARD_BITS = 20
_NEWTON_STEPS = 60


def rate_guess(values: Floats, log_weights: Floats) -> float:
    """The root in floats, for atoms `values` ≥ 0, of which some is not tiny."""
    with np.errstate(divide="ignore", over="ignore"):
        # Here one atom alone reaches 2. Newton's method descends from there without overshoot.
        u = float(np.min((math.log(2) - log_weights) / values))
    if not 0 < u < 1e15:
        raise OutOfReach("the atoms of a law are too unequal")
    for _ in range(_NEWTON_STEPS):
        terms = np.exp(log_weights + u * values)
        total = float(terms.sum())
        step = math.log(total / 2) * total / float(terms @ values)
        u -= step
        if abs(step) < 1e-9 * u:
            break
    return u


def refined_rate(mgf_and_slope: Callable[[Ball], tuple[Ball, Ball]], guess: float) -> Enclosure:
    """The root to the working precision, from E exp(uZ) and a rough E Z·exp(uZ)."""
    u, log_two = balls.ball(guess), balls.log(balls.ball(2))
    tolerance = balls.ball(2) ** (_GUARD_BITS - working.bits)
    previous = None
    for _ in range(_NEWTON_STEPS):
        mgf, slope = mgf_and_slope(u)
        cumulant = balls.log(mgf)
        other_end = u * log_two / cumulant
        gap = balls.middle(abs(cumulant - log_two))
        if gap < tolerance:
            return from_ball(balls.hull(u, other_end))
        following = balls.middle(u - (cumulant - log_two) * mgf / slope)
        if not following > 0 or (previous is not None and not gap < previous):
            break
        u, previous = following, gap
    else:
        raise Imprecise("an Orlicz norm did not converge")
    return rate_from(from_ball(u), from_ball(mgf))


def rate_from(u: Enclosure, mgf: Enclosure) -> Enclosure:
    """The root, given an enclosure of E exp(uZ) at one u."""
    other_end = u * log_two() / fn.log(mgf)
    return between(fn.minimum(u, other_end), fn.maximum(u, other_end), estimate=u)


@cached
def log_two() -> Enclosure:
    return fn.log(2)


def norm_of_atoms(
    values: Sequence[Enclosure], weights: Sequence[Enclosure], alpha: Enclosure
) -> Enclosure:
    """‖X‖ψα of a finite law."""
    sizes = [abs(value) for value in values]
    if all(size.is_tight for size in sizes):
        return _norm_of_sizes(sizes, weights, alpha)
    # The norm increases with each |atom|.
    low = _norm_of_sizes([size.lower for size in sizes], weights, alpha)
    highs = [size.upper for size in sizes]
    high = _norm_of_sizes(highs, weights, alpha) if all(h.is_finite for h in highs) else math.inf
    return between(low, high, statistical=any(size.statistical for size in sizes))


def _norm_of_sizes(
    sizes: Sequence[Enclosure], weights: Sequence[Enclosure], alpha: Enclosure
) -> Enclosure:
    """Each size is exactly 0 or certainly positive."""
    masses = [weight.as_ball() for weight in weights]
    atoms = [(size.as_ball(), mass) for size, mass in zip(sizes, masses, strict=True)]
    at_zero = sum(mass for size, mass in atoms if balls.middle(size) == 0)
    atoms = [(size, mass) for size, mass in atoms if balls.middle(size) != 0]
    if not atoms:
        return enclose(0)
    unit, power = max(balls.middle(size) for size, _ in atoms), alpha.as_ball()
    atoms = [((size / unit) ** power, mass) for size, mass in atoms]
    if not all(mass > 0 and size < 2 for size, mass in atoms):
        raise Imprecise("the atoms of a law are too wide")

    def mgf_and_slope(u: Ball) -> tuple[Ball, Ball]:
        mgf, slope = at_zero, 0
        for size, mass in atoms:
            term = mass * balls.exp(u * size)
            mgf, slope = mgf + term, slope + term * size
        return mgf, slope

    rough = [(float(size), float(balls.log(mass))) for size, mass in atoms]
    if at_zero > 0:
        rough.append((0.0, float(balls.log(at_zero))))
    rate = refined_rate(mgf_and_slope, rate_guess(*np.array(rough).T))
    return from_ball(unit) * rate ** (-1 / alpha)

"""The tail of a weighted sum of many uniform variables, by a Fourier series with a proved rest.

The series is that of exp(θx)·P(S > x), folded onto one period. With Chernoff's θ its terms are no
larger than the tail that is sought, so a far tail needs no more digits than a near one.
"""

import math
from collections.abc import Sequence

import mpmath
from flint import acb

from mdi_verify.numbers import Enclosure, between, compare, enclose, precision
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.enclosure import from_ball
from mdi_verify.numbers.working import working
from mdi_verify.probability.discrete.finite import total
from mdi_verify.probability.numerics import balls
from mdi_verify.probability.numerics.balls import Ball

Runs = Sequence[tuple[Enclosure, int]]

_MOST_FACTORS = 200_000
_MOST_TERMS = 4000
_MOST_NEWTON_STEPS = 200
_FARTHEST = 40  # deviations
_GOAL_BITS = 44


def uniform_sum_tail(runs: Runs, t: Enclosure) -> Enclosure:
    """P(S > t) for t > 0, where each of `runs` is a weight and its number of terms on [−1, 1]."""
    if t.is_exact and all(weight.is_exact for weight, _ in runs):
        return _tail(runs, t)
    # High powers would magnify a width. The tail grows with each weight.
    low = _tail([(weight.lower, length) for weight, length in runs], t.upper)
    high = _tail([(weight.upper, length) for weight, length in runs], t.lower)
    return between(low.lower, fn.maximum(low, high).upper)


def _tail(runs: Runs, t: Enclosure) -> Enclosure:
    top = total(weight * length for weight, length in runs)
    variance = total(weight**2 * length for weight, length in runs) / 3
    if compare(t, ">=", top):
        return enclose(0)
    # The generating function of each term is below that of a Gaussian of its variance.
    ceiling = fn.exp(-(t**2) / (2 * variance))
    if not compare(t**2, "<", _FARTHEST**2 * variance):
        return between(0, ceiling)
    with precision(working.bits + sum(length for _, length in runs).bit_length()):
        theta = fn.maximum(_tilt(runs, t), 1 / fn.sqrt(variance)).estimate
        near, far = (_chernoff(runs, t, rate) for rate in (theta, 2 * theta))
        period = ((fn.log((1 + far) / near) + _GOAL_BITS) / theta).estimate
        whole = ((top + abs(t)) * "1.01").estimate
        is_whole = bool(compare(whole, "<", period))
        period = whole if is_whole else period
        # The terms with j ≠ 0. If the period holds every value, their chances are 0 or 1.
        # Otherwise those on the right have Chernoff's bound at 2θ.
        others = (1 if is_whole else between(0, 1 + far)) / fn.expm1(theta * period)
        tail = near * _folded(runs, t, theta, period) - others
    return fn.clamp(tail, 0, ceiling.upper)


def _tilt(runs: Runs, t: Enclosure) -> Enclosure:
    """About the θ at which the tilted mean is t. Any positive θ gives a valid answer."""
    weights = [(balls.middle(weight.as_ball()), length) for weight, length in runs]
    theta, goal = balls.ball(0), t.as_ball()
    for _ in range(_MOST_NEWTON_STEPS):
        gap = goal - sum(length * w * _tilted_mean(theta * w) for w, length in weights)
        variance = sum(length * w**2 / (3 + (theta * w) ** 2) for w, length in weights)
        if not 16 * gap * gap > variance:
            break
        theta = balls.middle(theta + gap / variance)
    return from_ball(theta)


def _tilted_mean(a: Ball) -> Ball:
    return 1 + 2 / (balls.exp(2 * a) - 1) - 1 / a if a > 1e-3 else a / 3


def _chernoff(runs: Runs, t: Enclosure, theta: Enclosure) -> Enclosure:
    tilts = ((theta * weight, length) for weight, length in runs if weight != 0)
    return fn.exp(total(length * fn.log(fn.sinh(a) / a) for a, length in tilts) - theta * t)


def _folded(runs: Runs, t: Enclosure, theta: Enclosure, period: Enclosure) -> Enclosure:
    """Σ exp(θjT)·P(S > t + jT) over every whole j, in units of Chernoff's bound at θ.

    By Poisson's summation it is Σ E exp(z(S − t))/(zT) over z = θ + 2πik/T, where T is the period.
    """
    is_arb = working.engine == "arb"
    pair, sinh, exp = (acb, acb.sinh, acb.exp) if is_arb else (mpmath.mpc, mpmath.sinh, mpmath.exp)
    pi, rate, span, point = (x.as_ball() for x in (fn.pi(), theta, period, t))
    weights = [(weight.as_ball(), length) for weight, length in runs if weight != 0]
    heights = [sinh(pair(rate * w)) for w, _ in weights]
    value = 1 / (rate * span)
    last, check = min(max(_MOST_FACTORS // len(runs), 64), _MOST_TERMS), 16
    # What the sum itself loses, which mpmath would not show.
    rounding = balls.ball(2) ** (32 - working.bits) * sum(n * (1 + rate * w) for w, n in weights)
    for k in range(1, last + 1):
        z = pair(rate, omega := 2 * pi * k / span)
        shrink = rate / z
        wave = math.prod(
            (sinh(z * w) * shrink / height) ** length
            for (w, length), height in zip(weights, heights, strict=True)
        )
        value += 2 * (wave * exp(pair(0, -omega * point)) / z).real / span
        if k in (check, last):
            # As sin²b ≤ b²/(1 + b²/3), the factor at zw = a + ib is at most (1 + x)^(−1/2) in
            # size, with x = b²/(3 + a²). The logarithm of that is concave in ln k.
            squares = [((omega * w) ** 2 / (3 + (rate * w) ** 2), n) for w, n in weights]
            size = balls.exp(-sum(length * balls.log(1 + x) for x, length in squares) / 2)
            rest = size / (pi * sum(length * x / (1 + x) for x, length in squares))
            if rest < abs(balls.middle(value)) / 2**_GOAL_BITS + rounding:
                break
            check += check // 4
    return from_ball(value) + between(-1, 1) * from_ball(rest + rounding)

"""The tail of a weighted sum of many uniform variables, by a Fourier series with a proved rest."""

import math
from collections.abc import Sequence

import mpmath
from flint import arb

from mdi_verify.numbers import Enclosure, between, compare, enclose, precision
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.enclosure import from_ball
from mdi_verify.numbers.working import working
from mdi_verify.probability.discrete.finite import total
from mdi_verify.probability.numerics import balls

_MOST_FACTORS = 400_000
_MOST_TERMS = 4000
_FARTHEST = 40  # deviations


def uniform_sum_tail(runs: Sequence[tuple[Enclosure, int]], t: Enclosure) -> Enclosure:
    """P(S > t) for t > 0, where each of `runs` is a weight and its number of terms on [−1, 1]."""
    if t.is_exact and all(weight.is_exact for weight, _ in runs):
        return _tail(runs, t)
    # The series cancels, so it needs numbers of no width. The tail grows with each weight.
    low = _tail([(weight.lower, length) for weight, length in runs], t.upper)
    high = _tail([(weight.upper, length) for weight, length in runs], t.lower)
    return between(low.lower, fn.maximum(low, high).upper)


def _tail(runs: Sequence[tuple[Enclosure, int]], t: Enclosure) -> Enclosure:
    top = total(weight * length for weight, length in runs)
    variance = total(weight**2 * length for weight, length in runs) / 3
    if compare(t, ">=", top):
        return enclose(0)
    # The generating function of each term is below that of a Gaussian of its variance.
    ceiling = fn.exp(-(t**2) / (2 * variance))
    if not compare(t**2, "<", _FARTHEST**2 * variance):
        return between(0, ceiling)
    reach = fn.minimum(top * "1.01", fn.sqrt(4 * t**2 + 120 * variance)).estimate
    terms = sum(length for _, length in runs)
    with precision(working.bits + terms.bit_length() + int(3 * float(t**2 / variance))):
        # The series has the period t + reach, and so counts some values beyond ±reach as inside.
        folded = 0 if compare(reach, ">=", top) else fn.exp(-(reach**2) / (2 * variance))
        tail = _outside(runs, t, (t + reach) / 2) / 2 + between(0, folded)
    return fn.clamp(tail, 0, ceiling.upper)


def _outside(runs: Sequence[tuple[Enclosure, int]], t: Enclosure, half: Enclosure) -> Enclosure:
    """1 − t/half − Σ 2·sin(ωt)·E cos(ωS)/(πk), over ω = πk/half."""
    sin = arb.sin if working.engine == "arb" else mpmath.sin
    pi, step = fn.pi().as_ball(), fn.pi() / half
    angles = [((weight * step).as_ball(), length) for weight, length in runs]
    angle, value = (t * step).as_ball(), (1 - t / half).as_ball()
    last, check = min(max(_MOST_FACTORS // len(runs), 64), _MOST_TERMS), 16
    # What the sum itself loses, which mpmath would not show.
    rounding = balls.ball(2) ** (32 - working.bits) * sum(length for _, length in runs)
    for k in range(1, last + 1):
        factors = ((sin(k * own) / (k * own), length) for own, length in angles)
        # Arb has no power of a ball around 0.
        wave = math.prod(x if n == 1 else (from_ball(x) ** n).as_ball() for x, n in factors)
        value -= 2 * sin(k * angle) * wave / (pi * k)
        if k in (check, last):
            # |sin x/x| ≤ (1 + x²/3)^(−1/2), whose logarithm is concave in ln x.
            squares = [((k * own) ** 2 / 3, length) for own, length in angles]
            size = balls.exp(-sum(length * balls.log(1 + x) for x, length in squares) / 2)
            rest = 2 * size / (pi * sum(length * x / (1 + x) for x, length in squares))
            if rest < abs(balls.middle(value)) / 2**44 + rounding:
                break
            check += check // 2
    return from_ball(value) + between(-1, 1) * from_ball(rest + rounding)

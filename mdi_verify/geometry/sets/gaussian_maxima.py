"""The mean of the largest of N standard normal variables, for any N."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import mpmath
from flint import arb
from scipy.special import ndtri_exp

from mdi_verify.numbers import Enclosure, between, enclose, precision
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.working import cached

_TOLERANCE = 5e-4
_NEGLIGIBLE = 14.0  # the integral leaves out probabilities of about exp(−14)
_GRID = 1024


@cached
def expected_maximum(count: int, absolute: bool) -> Enclosure:
    """E max g_i or E max |g_i|, to about three digits.

    This is the trapezoid rule on the distribution function F, whose error is at most h²/8 times
    the variation of F′. That density is log-concave, and below the normal hazard rate ≤ t + 1.
    """
    if count == 1:
        return fn.sqrt(2 / fn.pi()) if absolute else enclose(0)
    sides = 2 if absolute else 1

    def node(log_tail: float) -> Fraction:
        return Fraction(round(-ndtri_exp(log_tail - math.log(sides)) * _GRID), _GRID)

    log_count = math.log(count)
    start = node(
        math.log(-math.expm1(-_NEGLIGIBLE / count))
        if count < 10**9
        else math.log(_NEGLIGIBLE) - log_count
    )
    stop = node(-_NEGLIGIBLE - log_count)
    steps = math.ceil(
        (stop - start) * math.sqrt((stop + 1) / (4 * _TOLERANCE * max(float(start), 1)))
    )
    step = (stop - start) / steps

    def total(first: Enclosure | Fraction, nodes: int) -> Enclosure:
        """F summed over `nodes` points from `first`."""

        def using(erfc: Callable[..., Any], log1p: Callable[..., Any], exp: Any) -> Any:
            def compute(n: Any, t: Any, h: Any) -> Any:
                tails = (erfc(t + j * h) * sides / 2 for j in range(nodes))
                return sum(exp(n * log1p(-tail)) for tail in tails)

            return compute

        with precision(64):
            return fn.special(
                using(arb.erfc, arb.log1p, arb.exp),
                using(mpmath.erfc, mpmath.log1p, mpmath.exp),
                count,
                first / fn.sqrt(2),
                step / fn.sqrt(2),
            )

    bottom, top = total(start, 1) if start or not absolute else enclose(0), total(stop, 1)
    mean = stop - step * (total(start + step, steps - 1) + (bottom + top) / 2)
    error = step**2 / 4 * (stop + 1)
    below = bottom * (max(start, Fraction(0)) + 1)
    above = count * sides * fn.normal_cdf(-stop) / stop
    return between(mean - error - below, mean + error + above, estimate=mean)

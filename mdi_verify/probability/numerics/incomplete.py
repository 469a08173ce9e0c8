"""Regularised incomplete gamma and beta functions, accurate in both tails."""

import math
from collections.abc import Callable
from typing import Any

import mpmath
from flint import arb
from mpmath.libmp import NoConvergence

from mdi_verify.errors import Imprecise, OutOfReach
from mdi_verify.numbers import Enclosure
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.working import precision, working
from mdi_verify.probability.numerics.falling_series import falling_series

# Beyond these, the libraries are slow or fail.
_LARGE_SHAPE, _LARGE_SHAPE_ON_THE_LEFT = 2000, 100
_MOST_ARB_BITS = 256
_LARGEST_SHAPE = 10**7


def gamma_tail(shape: Enclosure, x: Enclosure, upper: bool) -> Enclosure:
    """P(G > x) or P(G ≤ x) for G of the gamma law with this shape, and x > 0."""
    if float(shape) < 1e-30:
        raise OutOfReach(f"the gamma law's shape {shape} is too small")
    is_right = x.estimate.as_ball() > shape.estimate.as_ball()
    if float(shape) > (_LARGE_SHAPE if is_right else _LARGE_SHAPE_ON_THE_LEFT):
        outer = _outer_gamma_tail(shape, x, is_right)
        return outer if upper == is_right else 1 - outer
    if is_right and not upper:
        return 1 - gamma_tail(shape, x, True)
    if upper:
        return accurate(
            lambda a, z: z.gamma_upper(a, regularized=1),
            lambda a, z: mpmath.gammainc(a, z, regularized=True),
            shape,
            x,
        )
    return accurate(
        lambda a, z: z.gamma_lower(a, regularized=1),
        lambda a, z: mpmath.gammainc(a, 0, z, regularized=True),
        shape,
        x,
    )


def _outer_gamma_tail(shape: Enclosure, x: Enclosure, upper: bool) -> Enclosure:
    """Integration by parts gives either tail as a sum of Poisson terms x^k·e^−x/k!."""
    if upper:
        k = shape - 1
        series = falling_series(float(k / x), float(k), math.inf)
    else:
        k = shape
        series = falling_series(float(x / (k + 1)), math.inf, float(k + 1))
    if series is None or float(shape) > 1e300:
        raise OutOfReach(f"the gamma law's shape {shape} is too large")
    with precision(working.bits + int(math.log2(float(shape)))):
        return fn.exp(k * fn.log(x) - x - fn.log_gamma(k + 1)) * series


def beta_below(a: Enclosure, b: Enclosure, x: Enclosure) -> Enclosure:
    """P(B ≤ x) for B of the beta law with parameters a and b, and 0 < x < 1."""
    if a + b > _LARGEST_SHAPE:
        raise OutOfReach(f"the beta law's parameters {a} and {b} are too large")
    return accurate(
        lambda a, b, z: z.beta_lower(a, b, regularized=1),
        lambda a, b, z: mpmath.betainc(a, b, 0, z, regularized=True),
        a,
        b,
        x,
    )


def accurate(
    with_arb: Callable[..., Any], with_mpmath: Callable[..., Any], *arguments: Enclosure
) -> Enclosure:
    """`fn.special`, with more bits if it needs them."""
    # Short of its goal, Arb falls back on quadrature, which takes seconds at high precision.
    first = min(working.bits, _MOST_ARB_BITS) if working.engine == "arb" else working.bits
    wanted = first // 3
    for bits in first, 2 * first:
        try:
            with precision(bits):
                value = fn.special(with_arb, with_mpmath, *arguments)
        except (Imprecise, NoConvergence):
            continue
        ball = value.as_ball()
        if type(ball) is not arb or ball.rel_accuracy_bits() >= wanted:
            return value
    raise Imprecise("a hypergeometric function could not be bounded")

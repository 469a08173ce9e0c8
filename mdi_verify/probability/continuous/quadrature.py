"""Integrals over a finite range: a guess in floats, and a certified value."""

import itertools
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import mpmath
import numpy as np
from flint import acb, arb, ctx

from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import Enclosure, between
from mdi_verify.numbers.enclosure import from_ball
from mdi_verify.numbers.working import working
from mdi_verify.probability.continuous.densities import Arithmetic
from mdi_verify.probability.law import Floats

Formula: TypeAlias = Callable[[Arithmetic], Callable[[Any], Any]]

FLOATS = Arithmetic(
    float, np.exp, np.log, lambda x, beta: np.abs(x) ** beta, lambda z: np.expm1(z) - z
)
_MPMATH = Arithmetic(
    Enclosure.as_ball,
    mpmath.exp,
    mpmath.log,
    lambda x, beta: abs(x) ** beta,
    lambda z: mpmath.expm1(z) - z,
)
_MOST_EVALUATIONS = 20_000

# The tanh-sinh rule on [−1, 1], which does not mind a kink at either end.
_STEPS = np.arange(-24, 25) / 8
_NODES = np.tanh(np.pi / 2 * np.sinh(_STEPS))
_WEIGHTS = np.pi / 16 * np.cosh(_STEPS) / np.cosh(np.pi / 2 * np.sinh(_STEPS)) ** 2


def goal_bits() -> int:
    """The relative accuracy that integrals aim at."""
    return min(max(working.bits // 5, 20), 64)


def nodes_and_log_weights(cuts: Sequence[float]) -> tuple[Floats, Floats]:
    ends = np.array(cuts)
    middles, radii = (ends[1:] + ends[:-1])[:, None] / 2, np.diff(ends)[:, None] / 2
    return (middles + radii * _NODES).ravel(), np.log(radii * _WEIGHTS).ravel()


def integral(
    formula: Formula, cuts: Sequence[float], size: Enclosure, lost_bits: int = 0
) -> Enclosure:
    """The integral from the first cut to the last, to `goal_bits` of `size`.

    `lost_bits` are those that cancel within the formula.
    """
    tolerance = (size / 2 ** goal_bits()).estimate.as_ball()
    if working.engine == "arb":
        return _by_arb(formula, cuts[0], cuts[-1], tolerance, lost_bits)
    function, unit = formula(_MPMATH), size.estimate.as_ball()
    try:
        with mpmath.workprec(goal_bits() + 12 + lost_bits):
            pieces = [
                mpmath.quad(lambda w: function(w) / unit, ends, error=True, maxdegree=5)
                for ends in itertools.pairwise(cuts)
            ]
    except OverflowError:
        raise OutOfReach("an integrand is too large for mpmath") from None
    value, error = (unit * mpmath.fsum(column) for column in zip(*pieces, strict=True))
    return between(from_ball(value - error - tolerance), from_ball(value + error + tolerance))


def _by_arb(formula: Formula, low: float, high: float, tolerance: arb, lost_bits: int) -> Enclosure:
    # Arb asks that the integrand be not finite wherever it is not analytic.
    must_be_analytic = False

    def absolute_power(x: acb, beta: acb) -> acb:
        size = x.real_abs(analytic=must_be_analytic)
        if size.real > 0 or must_be_analytic or not size.is_finite():
            return size.pow(beta, analytic=must_be_analytic)
        bound = arb(0, (size.abs_upper() ** beta.real).upper())
        return acb(bound, 0 if x.imag.is_zero() else bound)

    function = formula(
        Arithmetic(
            lambda x: acb(x.as_ball()),
            acb.exp,
            lambda x: x.log(analytic=must_be_analytic),
            absolute_power,
            lambda z: z * z / 2 * z.hypgeom_1f1(1, 3) if abs(z) < 1 else z.exp() - 1 - z,
        )
    )

    def integrand(w: acb, analytic: bool) -> acb:
        nonlocal must_be_analytic
        must_be_analytic = analytic
        return function(w)

    with ctx.workprec(goal_bits() + 26 + lost_bits):
        value = acb.integral(
            integrand,
            low,
            high,
            rel_tol=2.0 ** -goal_bits(),
            abs_tol=tolerance,
            eval_limit=_MOST_EVALUATIONS,
            use_heap=True,
        ).real
    if not (value.is_finite() and value.rad() < tolerance * 2 ** (goal_bits() - 8)):
        raise OutOfReach("an integral could not be bounded")
    return from_ball(value)

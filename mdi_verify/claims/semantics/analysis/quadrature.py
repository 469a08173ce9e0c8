"""Integrals of formulas over a finite range, by Arb and, for the second opinion, by mpmath."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import Any

import mpmath
from flint import acb, arb

from mdi_verify.claims.semantics import structure as st
from mdi_verify.claims.semantics.analysis.complex_balls import OnBalls, ball_of, on_balls
from mdi_verify.claims.semantics.formulas import Free, Value
from mdi_verify.claims.semantics.work import spend
from mdi_verify.errors import NoValue, OutOfReach
from mdi_verify.numbers import Enclosure, between
from mdi_verify.numbers.enclosure import from_ball
from mdi_verify.numbers.working import working
from mdi_verify.probability.continuous.quadrature import goal_bits

_MOST_OPERATIONS = 100_000
_MOST_MPMATH_PIECES = 32


def quadrature(value: Value, x: Free, low: Enclosure, high: Enclosure) -> Enclosure:
    function, cost = on_balls(value, [x.atom])
    centres: list[arb] = []
    calls = itertools.count()

    def integrand(z: acb, analytic: bool) -> acb:
        next(calls)
        if analytic:
            centres.append(z.real.mid())
        return function(analytic, z)

    start, end = ball_of(low), ball_of(high)
    # An integral that cancels to 0 has no relative accuracy, so the integrand sets the scale.
    sizes = [
        function(False, start + (end - start) * (2 * k + 1) / 17).abs_lower() for k in range(8)
    ]
    typical = sorted((size for size in sizes if size.is_finite()), key=lambda size: size.mid())
    floor = (
        typical[len(typical) // 2] * (end - start).abs_lower() / 2 ** (goal_bits() + 6)
        if typical
        else 0
    )
    result = acb.integral(
        integrand,
        start,
        end,
        rel_tol=2.0 ** -(goal_bits() + 4),
        abs_tol=floor,
        eval_limit=max(_MOST_OPERATIONS // cost, 60),
        depth_limit=_MOST_OPERATIONS,
        use_heap=True,
    )
    spend(next(calls) * cost // 2)
    if not result.is_finite():
        raise OutOfReach("an integral could not be bounded")
    if working.engine == "arb":
        return from_ball(result.real)
    return _by_mpmath(value, x, low.as_ball(), high.as_ball(), centres)


def _by_mpmath(value: Value, x: Free, low: Any, high: Any, centres: Sequence[arb]) -> Enclosure:
    """mpmath would miss a narrow peak, so it splits the range where Arb did."""

    def integrand(point: Any) -> Any:
        with mpmath.workprec(bits):
            try:
                return st.substituted(value, {x: from_ball(+point)}).as_ball()
            except OutOfReach:
                raise
            except NoValue:
                raise OutOfReach("mpmath could not evaluate an integrand") from None

    bits = working.bits
    pairs = {tuple(map(int, centre.man_exp())) for centre in centres if centre.is_finite()}
    inner = sorted(point for point in map(mpmath.mpf, pairs) if low < point < high)
    cuts = [low, *inner[:: 1 + len(inner) // _MOST_MPMATH_PIECES], high]
    unit = max(
        abs(integrand((a + b) / 2)) * (b - a) for a, b in itertools.pairwise(cuts)
    ) or mpmath.mpf(1)

    def piece(a: Any, b: Any) -> Any:
        width = b - a

        def scaled(share: Any) -> Any:
            with mpmath.workprec(bits):
                return integrand(a + width * share) * width / unit

        with mpmath.workprec(goal_bits() + 8):
            return mpmath.quad(scaled, [0, 1], method="gauss-legendre", error=True, maxdegree=4)

    found, error = (
        unit * mpmath.fsum(column)
        for column in zip(*itertools.starmap(piece, itertools.pairwise(cuts)), strict=True)
    )
    error = 4 * error + unit / 2 ** (goal_bits() - 4)
    return between(from_ball(found - error), from_ball(found + error))


def inner_integral(function: OnBalls, analytic: bool, low: acb, high: acb, *others: acb) -> acb:
    """An integral inside an integrand. `function` takes its variable before the `others`."""

    def integrand(share: acb, must_be_analytic: bool) -> acb:
        return function(analytic or must_be_analytic, low + (high - low) * share, *others)

    is_narrow = not analytic and all(z.rad() < 1e-20 for z in (low, high, *others))
    if not is_narrow:
        parts = (integrand(acb(arb((2 * k + 1) / 16, 1 / 16)), False) for k in range(8))
        return (high - low) * sum(parts, acb(0)) / 8
    tolerance = 2.0 ** -(goal_bits() + 4)
    return (high - low) * acb.integral(
        integrand, 0, 1, rel_tol=tolerance, abs_tol=tolerance**2, eval_limit=200
    )

"""Integrals of formulas over a finite range, by Arb and, for the second opinion, by mpmath.

Arb needs the integrand on complex balls. When it asks for an analytic one, the answer must not be
finite wherever the function is not analytic, as at a kink or on a branch cut.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import mpmath
from flint import acb, arb

from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics.formulas import RELATIONS, Formula, Free, Op, Value
from mdi_verify.claims.semantics.work import spend
from mdi_verify.errors import NoValue, OutOfReach, Undefined
from mdi_verify.numbers import Enclosure, between
from mdi_verify.numbers.enclosure import from_ball
from mdi_verify.numbers.working import working
from mdi_verify.probability.continuous.quadrature import goal_bits

OnBalls: TypeAlias = Callable[..., acb]
"""It takes whether it must be analytic, and then its arguments."""

_NOT_FINITE, _UNSETTLED = acb("nan"), acb(arb("0.5 +/- 0.5"))
_MOST_OPERATIONS = 100_000
_MOST_MPMATH_PIECES = 32
_COSTS = {"beta_below": 80, "gamma_above": 20, "Phi": 8, "erfc": 8, "erf": 8, "lambertw": 8}


def ball_of(value: Value) -> acb:
    if isinstance(value, Undefined):
        return _NOT_FINITE
    if value.statistical or value.is_infinite:
        raise OutOfReach("an integrand is infinite, or known only from a sample")
    if value.is_exact:
        return acb(value._low)
    point = value.as_ball()
    if isinstance(point, arb):
        return acb(point)
    mantissa, exponent = map(int, point.man_exp)
    return acb(arb((abs(mantissa) * (-1 if point < 0 else 1), exponent)))


def _power(analytic: bool, base: acb, exponent: acb) -> acb:
    if exponent.is_exact() and exponent.imag.is_zero() and exponent.real.is_integer():
        # Arb's own power of a ball around 0 is not finite.
        whole, result = int(exponent.real.unique_fmpz()), acb(1)
        if abs(whole) < 1 << 200:
            for bit in f"{abs(whole):b}":
                result = result * result * base if bit == "1" else result * result
            return result if whole >= 0 else 1 / result
    if base.real > 0:
        return (exponent * base.log()).exp()
    if (
        analytic
        or base.real < 0
        or not (base.imag.is_zero() and exponent.imag.is_zero() and exponent.real > 0)
    ):
        return _NOT_FINITE
    return acb(arb(0).union(base.real.abs_upper() ** exponent.real))


def _within(low: Any, high: Any, name: str) -> OnBalls:
    """A function that is analytic where the real part lies strictly between these."""
    return lambda _, z: getattr(z, name)() if z.real > low and z.real < high else _NOT_FINITE


def _near_the_axis(name: str) -> OnBalls:
    return lambda _, z: getattr(z, name)() if abs(z.imag) < 1 or abs(z.real) > 0 else _NOT_FINITE


def _relation(name: str) -> OnBalls:
    def decide(analytic: bool, left: acb, right: acb) -> acb:
        gap = (left - right).real
        if gap > 0 or gap < 0:
            return acb(int(name == "!=" or (">" if gap > 0 else "<") in name))
        return _NOT_FINITE if analytic or not gap.is_finite() else _UNSETTLED

    return decide


def _select(analytic: bool, truth: acb, chosen: acb, otherwise: acb) -> acb:
    if truth.is_exact():
        return otherwise if truth.is_zero() else chosen
    return _NOT_FINITE if analytic or not truth.is_finite() else chosen.union(otherwise)


def _gamma_above(analytic: bool, shape: acb, z: acb) -> acb:
    if z.real > 0:
        return z.gamma_upper(shape, regularized=1)
    return _NOT_FINITE if analytic or z.real < 0 else _UNSETTLED


def _beta_below(analytic: bool, a: acb, b: acb, z: acb) -> acb:
    if z.real > 0 and z.real < 1:
        # The series is slow near 1.
        is_high = z.real.mid() > 0.5
        return 1 - (1 - z).beta_lower(b, a, regularized=1) if is_high else z.beta_lower(a, b, regularized=1)
    return _NOT_FINITE if analytic or z.real < 0 or z.real > 1 else _UNSETTLED


def _method(name: str) -> OnBalls:
    return lambda _, z: getattr(z, name)()


_INFINITY = arb("inf")
_ON_BALLS: dict[str, OnBalls] = {
    "add": lambda _, a, b: a + b,
    "subtract": lambda _, a, b: a - b,
    "multiply": lambda _, a, b: a * b,
    "divide": lambda _, a, b: a / b,
    "negate": lambda _, z: -z,
    "power": _power,
    "sqrt": lambda analytic, z: _power(analytic, z, acb(0.5)),
    "root": lambda analytic, z, order: _power(analytic, z, 1 / order),
    "abs": lambda analytic, z: z.real_abs(analytic=analytic),
    "floor": lambda analytic, z: z.real_floor(analytic=analytic),
    "ceiling": lambda analytic, z: z.real_ceil(analytic=analytic),
    "max": lambda analytic, *z: functools.reduce(lambda a, b: a.real_max(b, analytic=analytic), z),
    "min": lambda analytic, *z: functools.reduce(lambda a, b: a.real_min(b, analytic=analytic), z),
    "and": lambda _, a, b: a * b,
    "or": lambda _, a, b: a + b - a * b,
    "select": _select,
    "log": _within(0, _INFINITY, "log"),
    "asin": _within(-1, 1, "asin"),
    "acos": _within(-1, 1, "acos"),
    "atanh": _within(-1, 1, "atanh"),
    "acosh": _within(1, _INFINITY, "acosh"),
    "lambertw": _within(-0.36, _INFINITY, "lambertw"),
    "atan": _near_the_axis("atan"),
    "asinh": _near_the_axis("asinh"),
    "Phi": lambda _, z: (-z / arb(2).sqrt()).erfc() / 2,
    "factorial": lambda _, z: (z + 1).gamma(),
    "binomial": lambda _, n, k: (n + 1).gamma() * (k + 1).rgamma() * (n - k + 1).rgamma(),
    "gamma_above": _gamma_above,
    "beta_below": _beta_below,
    **{name: _relation(name) for name in RELATIONS},
    # These have no branch cut, and are not finite at their poles.
    **{
        name: _method(name)
        for name in ("exp", "sin", "cos", "tan", "sinh", "cosh", "tanh", "erf", "erfc", "gamma")
    },
}


def on_balls(value: Value, inputs: Sequence[Formula]) -> tuple[OnBalls, int]:
    """`value` as a function of the `inputs`, and the operations that one call takes."""
    slots: dict[int, int] = {id(node): place for place, node in enumerate(inputs)}
    fixed: list[Any] = [None] * len(inputs)
    steps, cost = [], 1

    def slot(operand: Value) -> int:
        if id(operand) not in slots:
            slots[id(operand)] = len(fixed)
            fixed.append(None if isinstance(operand, Formula) else ball_of(operand))
        return slots[id(operand)]

    for node in fm.nodes([value], lambda node: node not in inputs):
        if node not in inputs:
            function = (
                (_ON_BALLS.get(node.name) or getattr(node.compute, "on_balls", None))
                if type(node) is Op
                else None
            )
            if function is None:
                raise OutOfReach("no method integrates this function")
            steps.append((slot(node), function, [slot(arg) for arg in node.args]))
            cost += getattr(node.compute, "cost", _COSTS.get(node.name, 1))
    result = slot(value)

    def evaluate(analytic: bool, *points: acb) -> acb:
        held = [*points, *fixed[len(points) :]]
        for target, function, operands in steps:
            arguments = [held[operand] for operand in operands]
            # An unknown value must not be lost in a product with 0, or in a bounded function.
            is_known = function is _select or all(map(acb.is_finite, arguments))
            held[target] = function(analytic, *arguments) if is_known else _NOT_FINITE
        return held[result]

    return evaluate, cost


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
                return fm.substituted(value, {x: from_ball(+point)}).as_ball()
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

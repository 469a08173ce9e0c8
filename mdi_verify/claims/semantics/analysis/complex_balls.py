"""A formula as a function of complex balls, which is what Arb integrates.

When Arb asks for an analytic function, the answer must not be finite wherever the function is not
analytic, as at a kink or on a branch cut.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from flint import acb, arb

from mdi_verify.claims.semantics import structure as st
from mdi_verify.claims.semantics.formulas import RELATIONS, Formula, Op, Value
from mdi_verify.errors import OutOfReach, Undefined

OnBalls: TypeAlias = Callable[..., acb]
"""It takes whether it must be analytic, and then its arguments."""

_NOT_FINITE, _UNSETTLED = acb("nan"), acb(arb("0.5 +/- 0.5"))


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
        return (
            1 - (1 - z).beta_lower(b, a, regularized=1)
            if is_high
            else z.beta_lower(a, b, regularized=1)
        )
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

    for node in st.nodes([value], lambda node: node not in inputs):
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

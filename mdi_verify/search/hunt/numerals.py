"""Exact numbers near a ball: short rationals, and the closed forms that it may be."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from flint import arb

from mdi_verify.claims import expressions as ex
from mdi_verify.claims import terms
from mdi_verify.claims.evaluation import Evaluation, value_of
from mdi_verify.core.ties import are_equal
from mdi_verify.search.hunt.arithmetic import ball

Exact: TypeAlias = Fraction | ex.Expression

_MOST_WRITTEN_DECADES = 12_000


def decimal(value: Any, digits: int) -> Exact:
    """`value` to `digits` digits; a power of ten is left unworked where it is enormous."""
    value = value.mid()
    if value == 0:
        return Fraction(0)
    power = _nearest(abs(value).log() / arb(10).log() - 0.5) - digits + 1
    mantissa = _nearest(value / arb(10) ** power)
    if abs(power) > _MOST_WRITTEN_DECADES:
        scale = ex.expression(10) ** power
        return scale if mantissa == 1 else mantissa * scale
    return mantissa * Fraction(10) ** power


def _nearest(value: Any) -> int:
    mantissa, exponent = (int(part) for part in (value + 0.5).mid().man_exp())
    return mantissa << exponent if exponent >= 0 else mantissa >> min(-exponent, 1 << 20)


def from_nearest(value: Any, origins: Sequence[Fraction], digits: int) -> Exact:
    """`value` with `digits` digits of its distance from the nearest of `origins`."""
    origin = min(origins, key=lambda origin: abs(value - ball(origin)).mid())
    offset = decimal(value - ball(origin), digits)
    return origin + offset if origin else offset


def simple_ratio(value: float, tolerance: float, most: int = 10**6) -> Fraction | None:
    """A ratio with a small denominator, at most `most`, within `tolerance` of `value`."""
    if not abs(value) < 1e15:
        return None
    for limit in 1, 2, 4, 12, 100, 10**4, 10**6:
        ratio = Fraction(value).limit_denominator(min(limit, most))
        if abs(ratio - value) <= tolerance * max(abs(value), 1):
            return ratio
    return None


def recognised(value: float, tolerance: float) -> Exact | None:
    """The simplest closed form of a few common kinds that is within `tolerance` of `value`."""
    if not abs(value) < 1e15:
        return None
    # With larger denominators, some form would match any number.
    most = max(int(0.03 / math.sqrt(tolerance)), 4)
    for limit in min(most, 12), most:
        if (ratio := simple_ratio(value, tolerance, limit)) is not None:
            return ratio
        for image, form in _forms(value):
            ratio = simple_ratio(image, 3 * tolerance, limit)
            if ratio and abs(ratio.numerator) <= 100 * limit:
                return tidied(form(ex.expression(ratio)))
    return _quadratic(value, tolerance)


def _forms(value: float) -> Iterator[tuple[float, Any]]:
    """Functions of `value` that may be rational, each with its inverse."""
    sign = 1 if value > 0 else -1
    yield value / math.pi, lambda r: r.value.numerator * terms.pi / r.value.denominator
    yield value**2, lambda r: sign * terms.sqrt(r)
    if value:
        yield math.log(abs(value)), lambda r: sign * (terms.e if r.value == 1 else terms.exp(r))
    if abs(value) < 5:
        yield math.exp(value), terms.log
    yield abs(value) ** 3, lambda r: sign * r ** Fraction(1, 3)
    yield value**4, lambda r: sign * r ** Fraction(1, 4)
    if abs(value) < math.pi / 2:
        yield math.tan(value), terms.atan


def _quadratic(value: float, tolerance: float) -> Exact | None:
    """A root of a quadratic with small coefficients, such as the golden ratio."""
    if tolerance > 1e-9 or not 1e-3 < abs(value) < 1e3:
        return None
    for centre in (Fraction(n, d) for d in (1, 2, 3, 4, 6) for n in range(-12, 13)):
        square = (value - centre) ** 2 * 144
        if round(square) and abs(square - round(square)) < 100 * tolerance * (1 + square):
            root = terms.sqrt(Fraction(round(square), 144))
            return tidied(centre + root if value > centre else centre - root)
    return None


def shortened(value: Exact) -> Exact:
    """`value`, in a simpler closed form if it has one."""
    if isinstance(value, Fraction):
        return value
    simple = recognised(float(value_of(value)), 1e-13)
    return simple if simple is not None and are_equal(ex.expression(simple), value) else value


def tidied(term: ex.Expression) -> Exact:
    """`term` with its rational parts worked out. It raises an ArithmeticError if undefined."""
    values, done = Evaluation(), dict[ex.Node, ex.Expression]()
    for node in ex.find(ex.Expression, term):
        if (value := values.number(node)).is_exact:
            done[node] = ex.expression(value.as_fraction())
            continue
        operands = tuple(done[operand] for operand in node.operands)
        done[node] = _without_neutral(node.with_operands(operands) if operands else node)
    result = done[term]
    return result.value if isinstance(result, ex.Literal) else result


def _without_neutral(term: ex.Expression) -> ex.Expression:
    """Drops "+ 0" and "·1", and turns "− (−2)" into "+ 2"."""
    quantity = getattr(term, "quantity", None)
    if quantity not in (ex.ADD, ex.SUBTRACT, ex.MULTIPLY, ex.DIVIDE):
        return term
    left, right = term.operands
    a, b = (getattr(operand, "value", None) for operand in term.operands)
    neutral = int(quantity in (ex.MULTIPLY, ex.DIVIDE))
    if b == neutral or (a == neutral and quantity in (ex.ADD, ex.MULTIPLY)):
        return left if b == neutral else right
    if (quantity, a) in ((ex.MULTIPLY, -1), (ex.SUBTRACT, 0)):
        return -right
    if not neutral and b is not None and b < 0:
        return left - -b if quantity is ex.ADD else left + -b
    return term

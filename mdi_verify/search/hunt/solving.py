"""Solving an equation for one variable, in closed form. The judge checks every answer."""

import itertools
from fractions import Fraction
from typing import TypeAlias

from mdi_verify.claims import expressions as ex
from mdi_verify.claims import terms

Polynomial: TypeAlias = list[ex.Expression]
"""Coefficients, the constant first."""

_MOST_DEGREE = 4
_MOST_NODES = 300
_INVERSES = {
    "negate": lambda y: [-y],
    "abs": lambda y: [y, -y],
    "sqrt": lambda y: [y**2],
    "exp": lambda y: [terms.log(y)],
    "log": lambda y: [terms.exp(y)],
    "sin": lambda y: [terms.asin(y), terms.pi - terms.asin(y)],
    "cos": lambda y: [terms.acos(y), -terms.acos(y)],
    "tan": lambda y: [terms.atan(y), terms.pi + terms.atan(y)],
    "asin": lambda y: [terms.sin(y)],
    "acos": lambda y: [terms.cos(y)],
    "atan": lambda y: [terms.tan(y)],
    "sinh": lambda y: [terms.log(y + terms.sqrt(y**2 + 1))],
    "cosh": lambda y: [terms.log(y + sign * terms.sqrt(y**2 - 1)) for sign in (1, -1)],
    "tanh": lambda y: [terms.log((1 + y) / (1 - y)) / 2],
}


def solutions(
    term: ex.Expression, value: ex.Expression, unknown: ex.Expression
) -> list[ex.Expression]:
    """Formulas for `unknown` that make `term` equal `value`, wherever they are defined."""
    if term is unknown:
        return [value]
    nodes = list(ex.walk(term))
    involved = _involving(nodes, unknown)
    places = [i for i, operand in enumerate(term.operands) if operand in involved]
    if not isinstance(term, ex.Call) or not places or len(nodes) > _MOST_NODES:
        return []
    if term.quantity.name in ("min", "max"):
        options = [(term.operands[place], value) for place in places]
    elif len(places) == 1:
        options = [(term.operands[places[0]], v) for v in _undone(term, places[0], value)]
    else:
        # The equation may be linear or quadratic in the unknown, or in a term such as exp(x).
        kernels = (node for node in nodes[:-1] if node in involved)
        roots = (([(k, root) for root in _roots(term - value, k, involved)]) for k in kernels)  # type: ignore[arg-type]
        options = next(filter(None, roots), [])
    return [found for inner, target in options for found in solutions(inner, target, unknown)]


def _involving(nodes: list[ex.Node], unknown: ex.Expression) -> set[ex.Node]:
    involved: set[ex.Node] = {unknown}
    for node in nodes:
        if not involved.isdisjoint(node.operands):
            involved.add(node)
    return involved


def _undone(call: ex.Call, place: int, value: ex.Expression) -> list[ex.Expression]:
    """The values of one operand at which `call` is `value`."""
    name, other = call.quantity.name, call.operands[place - 1]
    match name, place:
        case "add", _:
            return [_sum(value, other, -1)]
        case "subtract", 0:
            return [_sum(value, other)]
        case "subtract", 1:
            return [_sum(other, value, -1)]
        case "multiply", _:
            return [value / other]
        case "divide", _:
            return [other / value if place else _product(value, other)]
        case "power", 1:
            return [terms.log(value) / terms.log(other)]
        case "power", 0 if isinstance(degree := _number(other), Fraction) and degree:
            root = terms.sqrt(value) if degree == 2 else value ** (1 / degree)
            if degree.denominator > 1 or abs(degree) == 1:
                return [root]
            return [root, -((-value) ** (1 / degree)) if degree % 2 else -root]
        case "power", 0:
            return [value ** (1 / other)]
    return _INVERSES[name](value) if name in _INVERSES else []


def _roots(term: ex.Expression, kernel: ex.Expression, involved: set[ex.Node]) -> Polynomial:
    ratio = _as_ratio(term, kernel, involved | {term})
    top = ratio[0] if ratio else []
    while top and _number(top[0]) == 0:
        top = top[1:]
    while top and _number(top[-1]) == 0:
        top = top[:-1]
    if len(top) == 2:
        return [_product(ex.expression(-1), top[0]) / top[1]]
    if len(top) != 3:
        return []
    c, b, a = top
    root = terms.sqrt(_sum(_product(b, b), _product(ex.expression(4), _product(a, c)), -1))
    return [_sum(signed, b, -1) / _product(ex.expression(2), a) for signed in (root, -root)]


def _as_ratio(
    term: ex.Expression, kernel: ex.Expression, involved: set[ex.Node]
) -> tuple[Polynomial, Polynomial] | None:
    """`term` as a quotient of two polynomials of low degree in `kernel`."""
    one = [ex.expression(1)]
    if term is kernel or term not in involved:
        return [ex.expression(0), *one] if term is kernel else [term], one
    if not isinstance(term, ex.Call):
        return None
    ratios = [_as_ratio(operand, kernel, involved) for operand in term.operands]
    first, last = ratios[0], ratios[-1]
    if first is None or last is None:
        return None
    (a, b), (c, d), power = first, last, _number(term.operands[-1])
    if term.quantity in (ex.ADD, ex.SUBTRACT):
        pairs = itertools.zip_longest(_times(a, d), _times(c, b), fillvalue=ex.expression(0))
        sign = 1 if term.quantity is ex.ADD else -1
        top, bottom = [_sum(x, y, sign) for x, y in pairs], _times(b, d)
    elif term.quantity is ex.NEGATE:
        top, bottom = _times([ex.expression(-1)], a), b
    elif term.quantity is ex.MULTIPLY:
        top, bottom = _times(a, c), _times(b, d)
    elif term.quantity is ex.DIVIDE:
        top, bottom = _times(a, d), _times(b, c)
    elif term.quantity is ex.POWER and power in (-2, -1, 1, 2):
        top, bottom = (a, b) if abs(power) == 1 else (_times(a, a), _times(b, b))
        top, bottom = (top, bottom) if power > 0 else (bottom, top)
    else:
        return None
    return (top, bottom) if max(len(top), len(bottom)) <= _MOST_DEGREE + 1 else None


def _times(first: Polynomial, second: Polynomial) -> Polynomial:
    result = [ex.expression(0)] * (len(first) + len(second) - 1)
    for (i, x), (j, y) in itertools.product(enumerate(first), enumerate(second)):
        result[i + j] = _sum(result[i + j], _product(x, y))
    return result


def _number(term: ex.Expression) -> Fraction | None:
    return term.value if isinstance(term, ex.Literal) else None


def _sum(x: ex.Expression, y: ex.Expression, sign: int = 1) -> ex.Expression:
    a, b = _number(x), _number(y)
    if a is not None and b is not None:
        return ex.expression(a + sign * b)
    if b == 0 or a == 0:
        return x if b == 0 else y if sign > 0 else -y
    return x + y if sign > 0 else ex.expression(0) if x is y else x - y


def _product(x: ex.Expression, y: ex.Expression) -> ex.Expression:
    a, b = _number(x), _number(y)
    if (a is not None and b is not None) or a == 0 or b == 0:
        return ex.expression((a or 0) * (b or 0))
    return y if a == 1 else x if b == 1 else x * y

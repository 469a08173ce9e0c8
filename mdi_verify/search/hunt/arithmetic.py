"""Terms compiled for speed: to arrays of floats with running errors, and to bare Arb balls."""

import functools
import math
import operator
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from flint import arb, ctx, fmpq
from numpy.typing import NDArray

from mdi_verify.claims import expressions as ex

Floats: TypeAlias = NDArray[np.float64]
ROUNDING = 2.0**-50
"""Multiplies a running error to give a safe estimate of the true one."""
_UNDERFLOW = 1e-290
_LARGEST_ARGUMENT = arb(2) ** 4096


def _special(name: str) -> Callable[..., Any]:
    def function(*arguments: Any) -> Any:
        from scipy import special  # slow to import

        return getattr(special, name)(*arguments)

    return function


def _lambert(x: Any) -> Any:
    return np.where(x < -1 / math.e, np.nan, _special("lambertw")(x).real)


def _bell(x: Any, _value: Any) -> Any:
    return np.exp(-x * x / 2)


def _gamma_slope(x: Any, value: Any) -> Any:
    return value * (1 + abs(_special("digamma")(x)))


# Each function of one float, with its slope in terms of its argument and its value.
_WITH_SLOPES: dict[str, tuple[Callable[..., Any], Callable[[Any, Any], Any]]] = {
    "negate": (np.negative, lambda x, y: 1.0),
    "abs": (np.abs, lambda x, y: 1.0),
    "floor": (np.floor, lambda x, y: 0.0),
    "ceiling": (np.ceil, lambda x, y: 0.0),
    "exp": (np.exp, lambda x, y: y),
    "log": (np.log, lambda x, y: 1 / x),
    "sqrt": (np.sqrt, lambda x, y: 0.5 / (y + 1e-150)),
    "sin": (np.sin, lambda x, y: 1.0),
    "cos": (np.cos, lambda x, y: 1.0),
    "tan": (np.tan, lambda x, y: 1 + y * y),
    "asin": (np.arcsin, lambda x, y: 1 / np.cos(y)),
    "acos": (np.arccos, lambda x, y: 1 / (np.sin(y) + 1e-16)),
    "atan": (np.arctan, lambda x, y: 1 / (1 + x * x)),
    "sinh": (np.sinh, lambda x, y: 1 + abs(y)),
    "asinh": (np.arcsinh, lambda x, y: 1.0),
    "acosh": (np.arccosh, lambda x, y: 1 / (np.sinh(y) + 1e-16)),
    "atanh": (np.arctanh, lambda x, y: 1 / (1 - x * x)),
    "lambertw": (_lambert, lambda x, y: np.exp(-y) / (1 + y + 1e-16)),
    "cosh": (np.cosh, lambda x, y: y),
    "tanh": (np.tanh, lambda x, y: 1 - y * y),
    "erf": (_special("erf"), _bell),
    "erfc": (_special("erfc"), lambda x, y: 2 * np.exp(-x * x)),
    "Phi": (_special("ndtr"), _bell),
    "gamma": (_special("gamma"), _gamma_slope),
    "factorial": (lambda x: _special("gamma")(x + 1), lambda x, y: _gamma_slope(x + 1, y)),
}


def _in_floats(name: str, values: list[Any], errors: list[Any]) -> tuple[Any, Any]:
    """A function's value, and the error that it inherits from its operands."""
    if name in _WITH_SLOPES:
        function, slope = _WITH_SLOPES[name]
        value = function(values[0])
        return value, abs(slope(values[0], value)) * errors[0]
    if name in ("min", "max"):
        value = functools.reduce(np.minimum if name == "min" else np.maximum, values)
        return value, sum(np.where(v == value, e, 0) for v, e in zip(values, errors, strict=True))
    if not values:
        return np.float64(math.pi if name == "pi" else math.e), 0.0
    (a, b), (error_a, error_b) = values, errors
    if name in ("add", "subtract"):
        return a + b if name == "add" else a - b, error_a + error_b
    if name == "multiply":
        return a * b, abs(a) * error_b + abs(b) * error_a
    if name == "divide":
        value = a / b
        return value, (error_a + abs(value) * error_b) / abs(b)
    size = abs(a) + _UNDERFLOW
    if name == "power":
        value = a**b
        return value, abs(value) * (abs(b) * error_a / size + abs(np.log(size)) * error_b)
    value = _special("binom")(a, b)
    return value, abs(value) * (64 + error_a + error_b) * (1 + abs(np.log(size)))


def _ball_power(base: Any, exponent: Any) -> Any:
    # Arb has no power of a ball around zero.
    return base * base if exponent == 2 else base**exponent


def _bounded(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Arb would spend time on a huge argument, and learn nothing."""
    return lambda x: function(x) if abs(x) < _LARGEST_ARGUMENT else arb.nan()


def _ball_erfc(x: Any) -> Any:
    """Far out, Arb's bound for an inexact argument swamps the value; exact ends do not."""
    if not x > 100:
        return x.erfc()
    if not x * x < _LARGEST_ARGUMENT:
        return arb.nan()
    return x.lower().erfc().union(x.upper().erfc())


def _ball_binomial(n: Any, k: Any) -> Any:
    return (n + 1).gamma() * (k + 1).rgamma() * (n - k + 1).rgamma()


_IN_BALLS: dict[str, Callable[..., Any]] = {
    **{name: getattr(arb, name) for name in ("log", "sqrt", "asin", "acos", "atan", "asinh")},
    **{
        name: getattr(arb, name)
        for name in ("tanh", "floor", "pi", "erf", "acosh", "atanh", "lambertw")
    },
    "ceiling": arb.ceil,
    **{
        name: _bounded(getattr(arb, name))
        for name in ("exp", "sin", "cos", "tan", "sinh", "cosh", "gamma")
    },
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "negate": operator.neg,
    "abs": abs,
    "power": _ball_power,
    "e": arb.const_e,
    "min": lambda *values: functools.reduce(arb.min, values),
    "max": lambda *values: functools.reduce(arb.max, values),
    "erfc": _ball_erfc,
    "Phi": lambda x: _ball_erfc(-x / arb(2).sqrt()) / 2,
    "factorial": _bounded(lambda x: (x + 1).gamma()),
    "binomial": _ball_binomial,
}
# Relative to an addition, in the time that each takes.
_WEIGHTS = {
    **dict.fromkeys(_IN_BALLS, 4),
    **dict.fromkeys(("add", "subtract", "multiply", "divide", "negate", "abs"), 1),
    **dict.fromkeys(("gamma", "factorial", "erf", "erfc", "Phi"), 20),
    "binomial": 60,
}


def ball(value: Fraction | float) -> Any:
    return arb(fmpq(value.numerator, value.denominator) if isinstance(value, Fraction) else value)


class Program:
    """Computes `outputs` from `inputs`; `definitions` gives any other variables."""

    def __init__(
        self,
        inputs: Sequence[ex.Node],
        outputs: Sequence[ex.Node],
        definitions: Mapping[ex.Node, ex.Expression],
    ) -> None:
        self._steps: list[tuple[str, list[int]]] = []
        roots = [*outputs, *definitions.values()]
        literals = ex.find(ex.Literal, *roots)
        self._literals = [literal.value for literal in literals]
        slots = {node: slot for slot, node in enumerate([*literals, *inputs])}
        first_step = len(slots)

        def slot_of(node: ex.Node) -> int:
            if node not in slots:
                if isinstance(node, ex.Call):
                    operands = [slot_of(operand) for operand in node.operands]
                    slots[node] = first_step + len(self._steps)
                    self._steps.append((node.quantity.name, operands))
                else:
                    named = isinstance(node, ex.Definition)
                    slots[node] = slot_of(node.operands[0] if named else definitions[node])
            return slots[node]

        self._outputs = [slot_of(output) for output in outputs]
        self._ball_steps = [(_IN_BALLS[name], operands) for name, operands in self._steps]
        self._ball_literals: dict[int, list[Any]] = {}
        self._float_literals = [np.float64(float(ball(value))) for value in self._literals]
        self.length = len(self._steps)
        self.weight = sum(_WEIGHTS[name] for name, _ in self._steps)

    def in_floats(self, inputs: Floats) -> tuple[Floats, Floats]:
        """A row of values and a row of running errors for each output; a column is a point."""
        values: list[Any] = [*self._float_literals, *inputs]
        errors: list[Any] = [
            0.0 if v == np.floor(v) < 1e15 else abs(v) for v in self._float_literals
        ]
        errors += [0.0] * len(inputs)
        for name, operands in self._steps:
            value, error = _in_floats(
                name, [values[i] for i in operands], [errors[i] for i in operands]
            )
            values.append(value)
            errors.append(error + (abs(value) + _UNDERFLOW))
        found = np.empty((2, len(self._outputs), inputs.shape[1]))
        for row, slot in enumerate(self._outputs):
            found[0, row], found[1, row] = values[slot], errors[slot]
        return found[0], found[1]

    def in_balls(self, inputs: Sequence[Any]) -> list[Any]:
        """The outputs at Arb's current precision; one that has no value is not finite."""
        if ctx.prec not in self._ball_literals:
            self._ball_literals[ctx.prec] = [ball(value) for value in self._literals]
        values = [*self._ball_literals[ctx.prec], *inputs]
        for function, operands in self._ball_steps:
            values.append(function(*[values[i] for i in operands]))
        return [values[slot] for slot in self._outputs]

"""Building blocks of terms: elementary functions, new quantities, names and constants."""

import inspect
import math
from collections.abc import Callable
from typing import Any

from mdi_verify.claims.expressions import (
    Constant,
    Definition,
    Dummy,
    Expression,
    Function,
    Operand,
    Piecewise,
    Quantity,
    expression,
)
from mdi_verify.claims.propositions import Proposition, proposition
from mdi_verify.claims.variables import Variable
from mdi_verify.errors import InvalidInput
from mdi_verify.numbers import Enclosure, functions


def quantity(
    notation: str | None = None, *, cost: float = 0.1
) -> Callable[[Callable[..., Any]], Quantity]:
    """Make a Python function usable in claims.

    It receives numbers as enclosures and returns an enclosure, an exact number, or any object
    that another quantity takes. `cost` is a typical call's milliseconds; it sets how many cases
    fit the budget, and being declared, not timed, it keeps runs repeatable.
    """
    if callable(notation):
        raise InvalidInput("write @quantity() or @quantity(notation), with the brackets")
    return lambda compute: Quantity(compute.__name__, compute, notation, cost)


def let(name: str, meaning: Operand, *, watch: bool = False) -> Expression:
    """Name a term. With `watch`, the growth of a needed constant is also fitted against it."""
    return Definition(name, expression(meaning), watch).interned()


def constant(name: str, *parameters: Variable, small: bool = False) -> Expression:
    """Some positive constant that depends on `parameters` alone.

    The claim must weaken as the constant grows or, with `small`, as it shrinks.
    """
    if not isinstance(name, str) or not all(isinstance(p, Variable) for p in parameters):
        raise InvalidInput('constant takes a name and variables, as in constant("C", p)')
    return Constant(name, parameters, small).interned()


def piecewise(*branches: tuple[Proposition, Operand], otherwise: Operand) -> Expression:
    """The value of the first branch whose condition holds."""
    pairs = [(proposition(condition), expression(value)) for condition, value in branches]
    return Piecewise((*(node for pair in pairs for node in pair), expression(otherwise))).interned()


def function(body: Callable[[Expression], Operand]) -> Expression:
    """`function(lambda s: s**2)` is s ↦ s², for quantities that take a function."""
    dummy = Dummy(next(iter(inspect.signature(body).parameters)))
    return Function(dummy, expression(body(dummy)))


ELEMENTARY: dict[str, Quantity] = {}
"""The named functions of real numbers that claims may use."""


def _elementary(name: str, of_numbers: Callable[..., Enclosure], notation: str) -> Quantity:
    def compute(*values: Any) -> Any:
        if all(isinstance(value, Enclosure) for value in values):
            return of_numbers(*values)
        # Laws and other objects bring their own exp, sqrt and so on.
        first, *others = (value for value in values if not isinstance(value, Enclosure))
        if not others and not hasattr(first, name) and hasattr(first, "map"):
            return first.map(lambda x: of_numbers(*(x if v is first else v for v in values)))
        if not hasattr(values[0], name):
            raise InvalidInput(f"{name} does not apply to {values[0]!r}")
        return getattr(values[0], name)(*values[1:])

    ELEMENTARY[name] = Quantity(name, compute, notation or None, elementary=True)
    return ELEMENTARY[name]


exp = _elementary("exp", functions.exp, "")
log = _elementary("log", functions.log, "ln(#1)")
sqrt = _elementary("sqrt", functions.sqrt, r"\sqrt{#1}")
sin = _elementary("sin", functions.sin, "")
cos = _elementary("cos", functions.cos, "")
tan = _elementary("tan", functions.tan, "")
asin = _elementary("asin", functions.asin, "")
acos = _elementary("acos", functions.acos, "")
atan = _elementary("atan", functions.atan, "")
sinh = _elementary("sinh", functions.sinh, "")
cosh = _elementary("cosh", functions.cosh, "")
tanh = _elementary("tanh", functions.tanh, "")
asinh = _elementary("asinh", functions.asinh, "")
acosh = _elementary("acosh", functions.acosh, "")
atanh = _elementary("atanh", functions.atanh, "")
lambertw = _elementary("lambertw", functions.lambertw, "W(#1)")
floor = _elementary("floor", functions.floor, "⌊#1⌋")
ceiling = _elementary("ceiling", functions.ceiling, "⌈#1⌉")
erf = _elementary("erf", functions.erf, "")
erfc = _elementary("erfc", functions.erfc, "")
Phi = _elementary("Phi", functions.normal_cdf, "Φ(#1)")
gamma = _elementary("gamma", functions.gamma, "Γ(#1)")
factorial = _elementary("factorial", functions.factorial, "#(1)!")
binomial = _elementary("binomial", functions.binomial, "")
minimum = _elementary("min", functions.minimum, "")
maximum = _elementary("max", functions.maximum, "")

pi = Quantity("pi", functions.pi, "π", elementary=True)()
e = Quantity("e", lambda: functions.exp(1), "e", elementary=True)()
oo = expression(math.inf)

"""NumPy's functions of terms, so that `np.exp(x)` in a claim means `exp(x)`."""

import operator
from collections.abc import Callable, Sequence
from typing import Any

from mdi_verify.claims import terms
from mdi_verify.claims.expressions import Expression, expression
from mdi_verify.errors import InvalidInput

_OTHER_NAMES: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "power": operator.pow,
    "matmul": operator.matmul,
    "negative": operator.neg,
    "less": operator.lt,
    "less_equal": operator.le,
    "equal": operator.eq,
    "not_equal": operator.ne,
    "greater_equal": operator.ge,
    "greater": operator.gt,
    "absolute": abs,
    "fabs": abs,
    "minimum": terms.minimum,
    "maximum": terms.maximum,
    "floor": terms.floor,
    "ceil": terms.ceiling,
    "square": lambda x: x**2,
    "expm1": lambda x: terms.exp(x) - 1,
    "log1p": lambda x: terms.log(1 + x),
    "log2": lambda x: terms.log(x) / terms.log(2),
    "log10": lambda x: terms.log(x) / terms.log(10),
    "ndtr": terms.Phi,
}


def applied(name: str, inputs: Sequence[Any]) -> Any:
    function = _OTHER_NAMES.get(name) or terms.ELEMENTARY.get(name.replace("arc", "a"))
    if function is None:
        term = next(value for value in inputs if isinstance(value, Expression))
        raise InvalidInput(
            f"NumPy's {name or 'array operation'} cannot be applied to the term `{term}`. Use the "
            "functions of mdi_verify, or make a new one with @quantity."
        )
    # NumPy hands over its scalars as arrays with no axes.
    return function(*(expression(x[()] if getattr(x, "ndim", 1) == 0 else x) for x in inputs))

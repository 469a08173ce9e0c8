"""NumPy's functions of an enclosure. None of them rounds it to a float."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.enclosure import enclose

_ARITHMETIC: dict[str, Any] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "power": operator.pow,
    "negative": operator.neg,
    "absolute": abs,
    "square": lambda x: x**2,
    "log2": lambda x: fn.log(x) / fn.log(2),
    "log10": lambda x: fn.log(x) / fn.log(10),
    "ceil": fn.ceiling,
    "arctan": fn.atan,
} | {
    name: getattr(fn, name)
    for name in "exp expm1 log log1p sqrt sin cos tan sinh cosh tanh floor minimum maximum".split()  # noqa: SIM905
}
_TESTS: dict[str, Callable[..., bool]] = {
    "less": operator.lt,
    "less_equal": operator.le,
    "greater": operator.gt,
    "greater_equal": operator.ge,
    "equal": operator.eq,
    "not_equal": operator.ne,
    "isfinite": lambda x: x.is_finite,
    "isinf": lambda x: x.is_infinite,
    "isnan": lambda x: False,
}


def applied(name: str, inputs: tuple[Any, ...]) -> Any:
    function = _TESTS.get(name) or _ARITHMETIC.get(name)
    if function is None:
        return NotImplemented
    operands = np.broadcast(*map(np.asarray, inputs))
    results = np.empty(operands.size, bool if name in _TESTS else object)
    results[:] = [function(*map(enclose, values)) for values in operands]
    return (results if name in _TESTS else results.view(Enclosures)).reshape(operands.shape)[()]


class Enclosures(np.ndarray[Any, Any]):
    """An array of enclosures, to which NumPy's functions apply as they do to each one."""

    def __array_ufunc__(self, ufunc: Any, method: Any, *inputs: Any, **options: Any) -> Any:
        plain = tuple(np.asarray(x) if isinstance(x, Enclosures) else x for x in inputs)
        if method == "__call__" and not options and ufunc.__name__ in _ARITHMETIC:
            return applied(ufunc.__name__, plain)
        if "out" in options:
            options["out"] = tuple(map(np.asarray, options["out"]))
        return getattr(ufunc, method)(*plain, **options)

    def astype(self, *args: Any, **kwargs: Any) -> Any:
        return np.asarray(self).astype(*args, **kwargs)

    def __repr__(self) -> str:
        return repr(np.asarray(self))

"""The working precision, and which of the two independent libraries does the arithmetic."""

import functools
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal, ParamSpec, TypeVar

import mpmath
from flint import ctx

Engine = Literal["arb", "mpmath"]
DEFAULT_BITS = 192  # 57 digits

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")


@dataclass
class _Working:
    bits: int = DEFAULT_BITS
    engine: Engine = "arb"


working = _Working()
# Both libraries default to 53 bits, and each keeps a precision of its own.
ctx.prec = DEFAULT_BITS


@contextmanager
def precision(bits: int, engine: Engine | None = None) -> Iterator[None]:
    """Compute with `bits` of precision. Only the "arb" engine, the default, is rigorous."""
    before = working.bits, working.engine, ctx.prec, mpmath.mp.prec
    try:
        working.bits, working.engine = bits, engine or working.engine
        ctx.prec = mpmath.mp.prec = bits
        yield
    finally:
        working.bits, working.engine, ctx.prec, mpmath.mp.prec = before


def cached(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """Memoise a pure function of enclosures, separately for each precision and engine."""

    @functools.lru_cache(maxsize=512)
    def remembered(_bits: int, _engine: Engine, *args: Any, **kwargs: Any) -> Result:
        return function(*args, **kwargs)

    @functools.wraps(function)
    def wrapper(*args: Parameters.args, **kwargs: Parameters.kwargs) -> Result:
        return remembered(working.bits, working.engine, *args, **kwargs)  # type: ignore[arg-type]

    return wrapper

"""Inner loops on the engine's own numbers (`arb` or `mpf`), ten times faster than enclosures."""

from collections.abc import Callable
from typing import Any, Generic, TypeAlias, TypeVar

import mpmath
from flint import arb

from mdi_verify.numbers import Enclosure
from mdi_verify.numbers.enclosure import from_ball
from mdi_verify.numbers.working import working

Ball: TypeAlias = Any
Value = TypeVar("Value")


def ball(value: float) -> Ball:
    """A float or an integer, read as the binary number that it is."""
    return arb(value) if working.engine == "arb" else mpmath.mpf(value)


def from_float(value: float) -> Enclosure:
    """As `ball`, where `enclose` would read the float as a decimal."""
    return Enclosure(value, value) if abs(value) == float("inf") else from_ball(ball(value))


def exp(x: Ball) -> Ball:
    return x.exp() if type(x) is arb else mpmath.exp(x)


def log(x: Ball) -> Ball:
    return x.log() if type(x) is arb else mpmath.log(x)


def log_gamma(x: Ball) -> Ball:
    return x.lgamma() if type(x) is arb else mpmath.loggamma(x)


def middle(x: Ball) -> Ball:
    return x.mid() if type(x) is arb else x


def hull(a: Ball, b: Ball) -> Ball:
    """Holds all between a and b, which must agree to the precision that mpmath is trusted for."""
    return a.union(b) if type(a) is arb else (a + b) / 2


class PerPrecision(Generic[Value]):
    """A value that is computed again when the precision or the engine has changed."""

    def __init__(self, compute: Callable[[], Value]) -> None:
        self._compute = compute
        self._values: dict[tuple[int, str], Value] = {}

    def __call__(self) -> Value:
        key = working.bits, working.engine
        if key not in self._values:
            self._values[key] = self._compute()
        return self._values[key]

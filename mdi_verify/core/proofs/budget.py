"""The work that one attempt may do. It is counted in ticks, never in seconds.

A tick is about a microsecond's worth of work on an ordinary core.
"""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, TypeVar

Result = TypeVar("Result")


class Exhausted(Exception):
    """The budget is spent."""


class Inapplicable(Exception):
    """A step cannot be justified, or its result would be too large. Another step may do."""


class GaveUp(Inapplicable):
    """An outside solver gave no answer. Another version of it may."""


class TooCostly(Inapplicable):
    """A block overran its ration."""


class Undecided(Inapplicable):
    """A step needs the sign of `term`. To split into cases on it may help."""

    def __init__(self, term: Any) -> None:
        super().__init__("a sign is not evident")
        self.term = term


@dataclass
class Meter:
    left: float
    # What is remembered lives no longer than the attempt, so earlier ones cannot change its cost.
    memory: dict[Hashable, Any] = field(default_factory=dict)


_meter: ContextVar[Meter] = ContextVar("meter")


@contextmanager
def metered(ticks: float) -> Iterator[Meter]:
    token = _meter.set(Meter(ticks))
    try:
        yield _meter.get()
    finally:
        _meter.reset(token)


@contextmanager
def at_most(ticks: float) -> Iterator[None]:
    """Ration the block. To overrun the ration, but not the whole budget, is `TooCostly`."""
    meter = _meter.get()
    held_back = max(meter.left - ticks, 0)
    meter.left -= held_back
    try:
        yield
    except Exhausted:
        if meter.left + held_back <= 0:
            raise
        raise TooCostly("the step is too costly") from None
    finally:
        meter.left += held_back


def spend(ticks: float) -> None:
    if meter := _meter.get(None):
        meter.left -= ticks
        if meter.left < 0:
            raise Exhausted


def pay_first(ticks: float) -> None:
    """Spend on work that is still to be done. Work that cannot be afforded costs nothing."""
    if (meter := _meter.get(None)) and ticks > meter.left:
        raise TooCostly("the step is too costly")
    spend(ticks)


def remaining() -> float:
    return _meter.get().left


def remembered(key: Hashable, compute: Callable[[], Result]) -> Result:
    """`compute()`, done once in an attempt."""
    meter = _meter.get(None)
    if meter is None:
        return compute()
    if key not in meter.memory:
        meter.memory[key] = compute()
    return meter.memory[key]

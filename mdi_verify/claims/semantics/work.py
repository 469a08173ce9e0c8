"""The work that one term may take in one case, counted in arithmetic operations."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from mdi_verify.errors import OutOfReach

Result = TypeVar("Result")

ALLOWANCE = 250_000
_left: list[int] = []


@contextmanager
def allowance() -> Iterator[None]:
    """Count the work done inside against an allowance of its own."""
    _left.append(ALLOWANCE)
    try:
        yield
    finally:
        _left.pop()


def spend(operations: int) -> None:
    """Call it before the work: what cannot be afforded is refused, and costs nothing."""
    if _left:
        if operations > _left[-1]:
            raise OutOfReach("this case takes too much work")
        _left[-1] -= operations


def first_within_reach(*methods: Callable[[], Result | None]) -> Result:
    """The answer of the first method that neither returns None nor is out of reach."""
    reason = "no method applies"
    for method in methods:
        try:
            if (answer := method()) is not None:
                return answer
        except OutOfReach as failure:
            reason = str(failure)
    raise OutOfReach(reason)

"""Work, in declared microseconds. Nothing is timed, so runs repeat."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator


class Spent(Exception):
    """The current share of the budget is used up."""


class Budget:
    def __init__(self, microseconds: float) -> None:
        self._used, self._limit = 0.0, microseconds

    @property
    def left(self) -> float:
        return max(self._limit - self._used, 0)

    def charge(self, microseconds: float) -> None:
        """Pay for work that must not be interrupted."""
        self._used += microseconds

    def spend(self, microseconds: float) -> None:
        if not self.left:
            raise Spent
        self.charge(microseconds)

    @contextlib.contextmanager
    def share(self, fraction: float) -> Iterator[None]:
        """Run a block until it ends or has spent `fraction` of what is left."""
        outer, self._limit = self._limit, self._used + fraction * self.left
        try:
            with contextlib.suppress(Spent):
                yield
        finally:
            self._limit = outer

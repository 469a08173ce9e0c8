"""A progress bar for long calls, shown only on a terminal."""

import functools
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from typing import Any, ParamSpec, TypeVar

Parameters = ParamSpec("Parameters")
Item = TypeVar("Item")

QUIET_SECONDS = 1.0


class _Bar:
    def __init__(self, title: str) -> None:
        self.title, self.start, self.is_driven = title, time.monotonic(), False
        self.display: Any = None

    def show(self, done: int, total: int) -> None:
        if self.display is None:
            if time.monotonic() - self.start < QUIET_SECONDS:
                return
            from rich.console import Console  # slow to import
            from rich.progress import Progress

            console = Console(stderr=True)
            self.display = Progress(console=console, transient=True, redirect_stdout=False)
            self.display.add_task(self.title, total=total)
            self.display.start()
        self.display.update(self.display.task_ids[0], completed=done, total=total)


_bar: ContextVar[_Bar | None] = ContextVar("bar", default=None)


def with_progress(function: Callable[Parameters, Item]) -> Callable[Parameters, Item]:
    """Let the `tracked` loops within a call draw a bar, once the call has lasted a while."""

    @functools.wraps(function)
    def wrapper(*args: Parameters.args, **kwargs: Parameters.kwargs) -> Item:
        if _bar.get() or not (sys.stderr and sys.stderr.isatty()):
            return function(*args, **kwargs)
        token = _bar.set(bar := _Bar(function.__name__))
        try:
            return function(*args, **kwargs)
        finally:
            _bar.reset(token)
            if bar.display is not None:
                bar.display.stop()

    return wrapper


def tracked(items: Iterable[Item], total: int | None = None) -> Iterator[Item]:
    """`items`, counted on the bar unless an outer loop is. By default there are len(items)."""
    if (bar := _bar.get()) is None or bar.is_driven:
        yield from items
        return
    bar.is_driven, total = True, total or len(items)  # type: ignore[arg-type]
    try:
        for done, item in enumerate(items):
            bar.show(done, total)
            yield item
    finally:
        bar.is_driven = False

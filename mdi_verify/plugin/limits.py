"""The conditions under which a user's code runs: one thread, and limited time and memory."""

import contextlib
import faulthandler
import gc
import inspect
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from types import FrameType

ONE_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
GRACE = 3
"""Seconds past its limit after which code that ignores the alarm is ended with its process."""


class OutOfTime(BaseException):
    """Not an `Exception`, so that no search mistakes it for a failing case."""


@contextlib.contextmanager
def environment(values: Mapping[str, str]) -> Iterator[None]:
    before = {name: os.environ.get(name) for name in values}
    os.environ.update(values)
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value


@contextlib.contextmanager
def repeatable() -> Iterator[None]:
    """BLAS threads change the last digits of a sum, and a warning filter could change a verdict."""
    with contextlib.ExitStack() as stack:
        if any(os.environ.get(name) != "1" for name in ONE_THREAD):
            from threadpoolctl import threadpool_limits

            stack.enter_context(threadpool_limits(1))  # for the libraries that are loaded
            stack.enter_context(environment(ONE_THREAD))  # and for those to come
        stack.enter_context(warnings.catch_warnings(action="ignore"))
        yield


def collect_garbage_seldom() -> None:
    """For a process of our own. Libraries live for ever, and a search makes few cycles."""
    gc.freeze()
    gc.set_threshold(150_000, 20, 20)


@contextlib.contextmanager
def watchdog(seconds: float, stderr: int = 2) -> Iterator[None]:
    """End the process if the block takes longer, after printing where it was.

    The watching thread needs no interpreter lock, so this works inside native code.
    """
    faulthandler.dump_traceback_later(seconds, exit=True, file=stderr)
    try:
        yield
    finally:
        faulthandler.cancel_dump_traceback_later()


@contextlib.contextmanager
def time_limit(seconds: float, stderr: int = 2) -> Iterator[None]:
    """Raise `OutOfTime` in the block, or failing that, end the process."""
    expired = False

    def ring(number: int, frame: FrameType | None) -> None:
        nonlocal expired
        expired = True
        if not _is_importing():  # a half-imported library would spoil later claims
            raise OutOfTime

    with watchdog(seconds + GRACE, stderr):
        if sys.platform == "win32" or threading.current_thread() is not threading.main_thread():
            yield
            return
        start, handler = time.monotonic(), signal.signal(signal.SIGALRM, ring)
        earlier, _ = signal.setitimer(signal.ITIMER_REAL, seconds, 0.25)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, handler)
            if earlier:  # such as that of pytest-timeout
                signal.setitimer(signal.ITIMER_REAL, max(earlier + start - time.monotonic(), 1e-3))
    if expired:  # the exception was swallowed, so the outcome cannot be trusted
        raise OutOfTime


def _is_importing() -> bool:
    frame = inspect.currentframe()
    while frame is not None and frame.f_code.co_filename != "<frozen importlib._bootstrap>":
        frame = frame.f_back
    return frame is not None


@contextlib.contextmanager
def memory_limit(megabytes: int) -> Iterator[None]:
    """Make allocations fail once the address space has grown by this much. Linux only."""
    if sys.platform != "linux":
        yield
        return
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_AS)
    in_use = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    limit = min(in_use + (megabytes << 20), sys.maxsize if soft < 0 else soft)
    resource.setrlimit(resource.RLIMIT_AS, (limit, hard))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, (soft, hard))

"""Running a job on pytest-xdist. The claims are only ever imported by its workers."""

import contextlib
import dataclasses
import json
import os
import signal
import threading
from collections.abc import Iterator, Sequence
from typing import Any

import pytest

from mdi_verify.core.settings import MOST_CLAIMS
from mdi_verify.errors import InvalidInput
from mdi_verify.plugin.channel import Inbox
from mdi_verify.plugin.limits import ONE_THREAD, environment
from mdi_verify.plugin.messages import ORDERS, Orders
from mdi_verify.plugin.recorder import Recorder
from mdi_verify.plugin.sources import Sources
from mdi_verify.results.counterexamples import read_kept

# No configuration, conftest.py or other plugin of the surrounding project has a say. Options are
# single words, because xdist rewrites any argument that is also the name of a file.
_ARGUMENTS = [
    f"--config-file={os.devnull}",
    "--rootdir=.",
    "--noconftest",
    "--disable-plugin-autoload",
    "--assert=plain",
    "--capture=no",
    *(f"-pno:{name}" for name in ("terminal", "cacheprovider", "faulthandler", "warnings")),
    *(f"-pno:{name}" for name in ("legacypath", "tmpdir", "logging")),
    "-pxdist.plugin",
    "-pmdi_verify.plugin.job_hooks",
    "--dist=load",
    "--maxschedchunk=1",  # or one worker would be dealt all the heavy claims
    f"--max-worker-restart={MOST_CLAIMS}",
]
_ENVIRONMENT = {
    **ONE_THREAD,
    "PYTHONHASHSEED": "0",
    "PYTEST_ADDOPTS": "",
    "PYTEST_PLUGINS": "",
    # Or glibc returns each batch's arrays to the system, and has their pages cleared again.
    "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(128 << 20),
}


def launch(recorder: Recorder, tx: Sequence[str], px: Sequence[str], resume: bool) -> None:
    """Run the recorder's job on the workers that xdist's `--tx` and `--px` describe.

    Bad input raises `InvalidInput`. Any other fault is left in the recorder.
    """
    job, sources = recorder.job, Sources()
    files = sources.claims_files(job.paths) if job.tasks is None else []
    recorder.expect(files, sources)
    orders: Orders = {
        "job": dataclasses.asdict(job),
        "done": recorder.resume() if resume else {},
        "known": read_kept(files),
    }
    controller = _Controller(recorder, orders)
    gateways = [*(f"--tx={spec}" for spec in tx), *(f"--px={spec}" for spec in px)]
    with environment(_ENVIRONMENT), _termination_as_interrupt():
        try:
            code = pytest.main([*_ARGUMENTS, *gateways], plugins=[controller, controller.inbox])
        except KeyboardInterrupt:  # a second one, while the workers were being stopped
            code = pytest.ExitCode.INTERRUPTED
    controller.inbox.deliver()
    if code == pytest.ExitCode.INTERRUPTED and not controller.gave_up:
        recorder.problem("The run was interrupted. Run it again with --resume to finish it.")
    if code == pytest.ExitCode.USAGE_ERROR:
        raise InvalidInput(f"pytest-xdist does not accept {' '.join(gateways)}")
    if recorder.refusals and not recorder.records:
        raise InvalidInput(recorder.refusals[0])


class _Controller:
    def __init__(self, recorder: Recorder, orders: Orders) -> None:
        self._recorder, self._orders = recorder, json.dumps(orders)
        self.inbox = Inbox(recorder.receive, self._lose)
        self.gave_up = False

    def _lose(self, worker: str) -> None:
        if not self._recorder.lose(worker):
            self.gave_up = True
            pytest.exit("a worker cannot start")

    def pytest_configure_node(self, node: Any) -> None:
        node.workerinput[ORDERS] = self._orders
        node.nodemanager.EXIT_TIMEOUT = 1  # by then, all that a worker has to give is here

    def pytest_internalerror(self, excinfo: pytest.ExceptionInfo[BaseException]) -> bool:
        cause = excinfo.exconly().splitlines()[-1]
        self._recorder.problem(f"A worker failed, or could not be started or reached: {cause}")
        return True


@contextlib.contextmanager
def _termination_as_interrupt() -> Iterator[None]:
    """CI cancels a job with SIGTERM; what was finished should be saved then too."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    earlier = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, earlier)

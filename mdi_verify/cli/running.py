"""From the options that the commands share to a finished run."""

import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from mdi_verify.cli.options import Running
from mdi_verify.cli.terminal import echo, progress_bar, warn
from mdi_verify.errors import InvalidInput
from mdi_verify.plugin.job import Job
from mdi_verify.results.gate import INCOMPLETE, counted
from mdi_verify.results.journal import Journal

if TYPE_CHECKING:
    from mdi_verify.plugin.recorder import Recorder

_MOST_DEFAULT_WORKERS = 8  # each takes seconds to start


def job_of(running: Running, paths: list[str] | None, **particulars: Any) -> Job:
    """`particulars` are the fields of the job that only some commands set."""
    return Job(
        _portable(paths),
        running.keyword,
        running.ids or [],
        _shard(running.shard),
        running.seed,
        running.profile,
        time_limit=running.time_limit,
        memory_limit=running.memory_limit,
        **particulars,
    )


def record(job: Job, running: Running) -> "Recorder":
    """The recorder after the run. If no plan came, there is nothing to write, so this exits."""
    from mdi_verify.plugin.launch import launch
    from mdi_verify.plugin.recorder import Recorder

    journal = Journal(running.out / (".power-journal" if job.power else ".journal"))
    with progress_bar("Near misses" if job.power else "Claims") as show:
        recorder = Recorder(job, journal, show)
        launch(
            recorder, _gateways(job, running.workers, running.tx), running.px or [], running.resume
        )
    for note in recorder.notes:
        warn(note)
    if recorder.plan is None:
        for problem in recorder.problems or ["No worker said which claims there are."]:
            warn(f"Error: {problem}")
        raise typer.Exit(INCOMPLETE)
    if running.resume:
        echo(f"Reused {counted(recorder.reused, 'result')} of an earlier run.")
    return recorder


def _portable(paths: list[str] | None) -> list[str]:
    from mdi_verify.plugin.sources import portable

    absolute = {path: portable(Path(path).resolve()) for path in paths or () if os.path.isabs(path)}
    return [absolute.get(path, path) for path in paths or ()]


def _shard(text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    if not (match := re.fullmatch(r"(\d{1,9})/(\d{1,9})", text)):
        raise InvalidInput(f"--shard is I/N, such as 1/4, got {text!r}")
    return int(match[1]), int(match[2])


def _gateways(job: Job, workers: int | None, tx: list[str] | None) -> list[str]:
    """With --tx, there are local workers only if --workers asks for them."""
    if workers is None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        workers = 0 if tx else min(cores or 1, len(job.ids) or _MOST_DEFAULT_WORKERS)
    return ["popen"] * workers + (tx or [])

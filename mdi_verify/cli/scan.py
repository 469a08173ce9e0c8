"""`scan`: check the statements of a paper from its LaTeX."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mdi_verify.cli import options
from mdi_verify.cli.running import job_of, record
from mdi_verify.cli.terminal import echo, warn
from mdi_verify.plugin.job import Job
from mdi_verify.report.plain import one_line, scan_lines
from mdi_verify.report.publish import PAGE, publish
from mdi_verify.results.files import reserved
from mdi_verify.results.gate import judged_results
from mdi_verify.results.model import Results

if TYPE_CHECKING:
    from mdi_verify.papers.reading import Paper

_MOST_UNREAD_LISTED = 20


@options.with_running
def scan_command(
    running: options.Running,
    source: Annotated[
        Path, typer.Argument(metavar="PAPER.tex", help="The main file, or its folder or .tar.gz.")
    ],
    hints: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Lines like `% mdi:` comments; by default, PAPER.mdi."),
    ] = None,
    verbose: Annotated[
        bool, typer.Option("--verbose", help="List every statement, read or not.")
    ] = False,
    probe: options.Probe = False,
) -> None:
    """Check what stands alone in a LaTeX paper, list the rest, and write the report."""
    from mdi_verify.papers.reading import read_paper

    beside = source.parent / (source.name.removesuffix(".gz").rpartition(".")[0] + ".mdi")
    hints = hints or (beside if beside.is_file() and not beside.is_symlink() else None)
    paper, out = read_paper(source, hints), running.out
    paths = [str(path) for path in (source, hints) if path]
    job = job_of(running, paths, probe=probe, tasks=[entry.task for entry in paper.entries])
    for note in paper.notes:
        warn(note)
    with reserved(out):
        results = _placed(_checked(job, running), paper)
        try:
            publish(results, None, out)
        finally:
            _print(results, verbose)
    echo(f"Report: {out / PAGE}")
    raise typer.Exit(results["run"]["gate"]["exit_code"])


def _checked(job: Job, running: options.Running) -> Results:
    from mdi_verify.plugin.recorder import Recorder

    if job.tasks:
        return record(job, running).results()
    recorder = Recorder(job)
    recorder.receive("main", {"kind": "plan", "found": 0, "selected": [], "own": []})
    return recorder.results()


def _placed(results: Results, paper: "Paper") -> Results:
    """Places are added here, since a resumed result may have moved in the source."""
    from mdi_verify.plugin.hashing import digest

    entries = {entry.task["id"]: entry for entry in paper.entries}
    for claim in results["claims"]:
        entry = entries[claim["id"]]
        claim["document"], claim["step"] = paper.document, entry.is_step
        claim["source"], claim["excerpt"] = entry.source, entry.excerpt
        claim["where"], claim["title"] = entry.where, entry.title
    run = results["run"]
    run["unread"], run["notes"] = paper.unread, paper.notes
    run["source_hash"] = digest([entry.task for entry in paper.entries])
    return judged_results(run, results["claims"])


def _print(results: Results, verbose: bool) -> None:
    run = results["run"]
    hides_unread = not verbose and len(run["unread"]) > _MOST_UNREAD_LISTED
    for line in scan_lines(results["claims"], [] if hides_unread else run["unread"], verbose):
        echo(line)
    if hides_unread:
        echo(f"{len(run['unread'])} statements were not read; the report or --verbose says why.")
    for problem in run["problems"]:
        warn(problem)
    finding = run["gate"]["summary"].partition(": ")[2]
    echo(one_line(finding[0].upper() + finding[1:]))

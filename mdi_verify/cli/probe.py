"""`probe`: a run in which each claim also gets its neighbours or its repairs."""

import typer

from mdi_verify.cli import options
from mdi_verify.cli.running import job_of, record
from mdi_verify.cli.terminal import echo, print_results
from mdi_verify.report.plain import headline, one_line
from mdi_verify.report.probes import probe_lines
from mdi_verify.report.publish import PAGE, publish
from mdi_verify.results.files import reserved
from mdi_verify.results.merging import power_in


@options.with_running
def probe_command(running: options.Running, paths: options.Paths = None) -> None:
    """Check claims, then find what their hypotheses are for, or how to mend them."""
    job, out = job_of(running, paths, probe=True), running.out
    with reserved(out):
        results = record(job, running).results()
        try:
            publish(results, power_in([out], results["run"])[0], out)
        finally:
            for claim in results["claims"]:
                lines = [f"{claim['id']} {headline(claim)}", *probe_lines(claim)]
                echo("\n  ".join(map(one_line, lines)) + "\n")
            print_results(results)
    echo(f"Report: {out / PAGE}")
    raise typer.Exit(results["run"]["gate"]["exit_code"])

"""`run` and `power`."""

from pathlib import Path
from typing import Annotated

import typer

from mdi_verify.cli import options
from mdi_verify.cli.running import job_of, record
from mdi_verify.cli.terminal import echo, print_power, print_results
from mdi_verify.errors import InvalidInput
from mdi_verify.report.publish import PAGE, publish, save
from mdi_verify.results.files import POWER, RESULTS, dumps, read_results, reserved
from mdi_verify.results.merging import power_in, same_code
from mdi_verify.results.model import PowerResults


@options.with_running
def run_command(
    running: options.Running,
    paths: options.Paths = None,
    strict: Annotated[bool, typer.Option("--strict", help="Fail on recorded errata too.")] = False,
    blind: options.Blind = False,
) -> None:
    """Check claims, and write results.json and the report."""
    job, out = job_of(running, paths, strict=strict, blind=blind), running.out
    with reserved(out):
        results = record(job, running).results()
        try:
            publish(results, power_in([out], results["run"])[0], out)
        finally:
            print_results(results)
    echo(f"Report: {out / PAGE}")
    raise typer.Exit(results["run"]["gate"]["exit_code"])


@options.with_running
def power_command(
    running: options.Running, paths: options.Paths = None, blind: options.Blind = False
) -> None:
    """Check that near misses are caught, and write power.json."""
    job, out = job_of(running, paths, power=True, blind=blind), running.out
    with reserved(out):
        power = record(job, running).power()
        save(out, {POWER: dumps(power) + "\n"})
        print_power(power)
        _add_to_report(power, out)
    echo(f"Near misses: {out / POWER}")
    raise typer.Exit(power["run"]["gate"]["exit_code"])


def _add_to_report(power: PowerResults, out: Path) -> None:
    try:
        results = read_results(out / RESULTS)
    except InvalidInput:
        return
    if same_code(results["run"], power["run"]):
        publish(results, power, out)

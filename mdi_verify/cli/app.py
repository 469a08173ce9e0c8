"""The table of commands, and the exit codes of faults that any of them can meet."""

import functools
import traceback
from collections.abc import Callable
from typing import Annotated, Any

import typer

from mdi_verify.cli.browse import list_command, show_command
from mdi_verify.cli.check import check_command
from mdi_verify.cli.init import init_command
from mdi_verify.cli.probe import probe_command
from mdi_verify.cli.replay import replay_command
from mdi_verify.cli.reports import diff_command, report_command, schema_command
from mdi_verify.cli.run import power_command, run_command
from mdi_verify.cli.scan import scan_command
from mdi_verify.cli.terminal import echo, warn
from mdi_verify.errors import InvalidInput
from mdi_verify.report.plain import visible
from mdi_verify.report.publish import NotPublished
from mdi_verify.results.gate import BAD_INPUT, INCOMPLETE

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib import metadata

        echo(f"mdi-verify {metadata.version('mdi-verify')}")
        raise typer.Exit


@app.callback()
def _introduce(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Try hard to break mathematical statements, and prove them where possible."""


def _register(name: str, command: Callable[..., None], **settings: Any) -> None:
    @functools.wraps(command)
    def guarded(**arguments: Any) -> None:
        try:
            return command(**arguments)
        except (typer.Exit, typer.BadParameter, BrokenPipeError):
            raise
        except InvalidInput as fault:
            warn(f"Error: {fault}")
            raise typer.Exit(BAD_INPUT) from None
        except NotPublished as fault:
            warn(f"Error: {fault}")
        except KeyboardInterrupt:
            warn("Interrupted.")
        except Exception:  # Python's own exit code, 1, would read as a refutation
            typer.echo(visible(traceback.format_exc()), err=True)
        raise typer.Exit(INCOMPLETE)

    app.command(name, **settings)(guarded)


_register("run", run_command)
_register("power", power_command)
_register("probe", probe_command)
# A claim may begin with a minus sign.
_register("check", check_command, context_settings={"ignore_unknown_options": True})
_register("scan", scan_command)
_register("list", list_command)
_register("show", show_command)
_register("replay", replay_command)
_register("report", report_command)
_register("diff", diff_command)
_register("init", init_command)
_register("schema", schema_command)

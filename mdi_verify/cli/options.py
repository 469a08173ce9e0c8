"""The options that several commands share, so that each has one name and one meaning."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from mdi_verify.core.settings import PROFILES
from mdi_verify.plugin.job import MEMORY_LIMIT, TIME_LIMIT

REPORTS = Path("reports")

Paths = Annotated[
    list[str] | None,
    Argument(metavar="[PATH]...", help="Claims files or folders; by default, the catalogue."),
]
Keyword = Annotated[
    str, Option("-k", metavar="EXPR", help="Only ids that match, as in 'lemma and not mdi2'.")
]
Out = Annotated[Path, Option(metavar="DIR", help="The folder to write to.")]
TimeLimit = Annotated[
    float | None,
    Option(
        metavar="SECONDS",
        help=f"For each claim; {TIME_LIMIT} by default, and ten times that when thorough.",
    ),
]
Probe = Annotated[
    bool,
    Option("--probe", help="Also find which hypotheses are needed, or how to mend a false claim."),
]
Blind = Annotated[
    bool, Option("--blind", help="Ignore offered cases, families, hints and stored witnesses.")
]


@dataclasses.dataclass(frozen=True, kw_only=True)
class Running:
    """The options of every command that checks claims on workers."""

    keyword: Keyword = ""
    ids: Annotated[
        list[str] | None, Option("--id", metavar="ID", help="Only this claim. May be repeated.")
    ] = None
    profile: Annotated[str, Option(metavar="|".join(PROFILES), help="How hard to search.")] = (
        "standard"
    )
    seed: Annotated[int, Option(metavar="N", help="The same seed gives the same results.")] = 0
    workers: Annotated[
        int | None,
        Option(min=1, max=512, metavar="N", help="Local workers; by default one a core, up to 8."),
    ] = None
    out: Out = REPORTS
    shard: Annotated[
        str | None, Option(metavar="I/N", help="Only the Ith of N parts; see `report`.")
    ] = None
    resume: Annotated[
        bool, Option("--resume", help="Reuse the results in --out whose code has not changed.")
    ] = False
    time_limit: TimeLimit = None
    memory_limit: Annotated[int, Option(metavar="MB", help="For each claim (on Linux).")] = (
        MEMORY_LIMIT
    )
    tx: Annotated[
        list[str] | None,
        Option(metavar="SPEC", help="A pytest-xdist worker, such as ssh=HOST//chdir=DIR."),
    ] = None
    px: Annotated[
        list[str] | None, Option(metavar="SPEC", help="A pytest-xdist proxy for --tx.")
    ] = None


def with_running(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of `Running` in place of the command's parameter `running`."""
    signature, shared = inspect.signature(command), inspect.signature(Running).parameters

    @functools.wraps(command)
    def gathered(**arguments: Any) -> None:
        running = Running(**{name: arguments.pop(name) for name in shared})
        command(running=running, **arguments)

    own = [parameter for name, parameter in signature.parameters.items() if name != "running"]
    parameters = [*own, *shared.values()]
    vars(gathered)["__signature__"] = signature.replace(parameters=parameters)
    gathered.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return gathered

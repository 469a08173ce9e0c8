"""The options that several commands share, so that each has one name and one meaning."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from mdi_verify.core.settings import PROFILES
from mdi_verify.plugin.job import TIME_LIMIT

REPORTS = Path("reports")

Paths = Annotated[
    list[str] | None,
    Argument(metavar="[PATH]...", help="Claims files or folders; by default, the catalogue."),
]
Keyword = Annotated[
    str, Option("-k", metavar="EXPR", help="Only ids that match, as in 'lemma and not mdi2'.")
]
Ids = Annotated[
    list[str] | None, Option("--id", metavar="ID", help="Only this claim. May be repeated.")
]
Profile = Annotated[str, Option(metavar="|".join(PROFILES), help="How hard to search.")]
Seed = Annotated[int, Option(metavar="N", help="The same seed gives the same results.")]
Workers = Annotated[
    int | None,
    Option(min=1, max=512, metavar="N", help="Local workers; by default one a core, up to 8."),
]
Out = Annotated[Path, Option(metavar="DIR", help="The folder to write to.")]
ShardText = Annotated[
    str | None, Option("--shard", metavar="I/N", help="Only the Ith of N parts; see `report`.")
]
Resume = Annotated[
    bool, Option("--resume", help="Reuse the results in --out whose code has not changed.")
]
TimeLimit = Annotated[
    float | None,
    Option(
        metavar="SECONDS",
        help=f"For each claim; {TIME_LIMIT} by default, and ten times that when thorough.",
    ),
]
MemoryLimit = Annotated[int, Option(metavar="MB", help="For each claim (on Linux).")]
Tx = Annotated[
    list[str] | None,
    Option(metavar="SPEC", help="A pytest-xdist worker, such as ssh=HOST//chdir=DIR."),
]
Px = Annotated[list[str] | None, Option(metavar="SPEC", help="A pytest-xdist proxy for --tx.")]

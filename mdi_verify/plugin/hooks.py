"""The plugin that every pytest run loads. Until it meets a claims file, it only reads files."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

from mdi_verify.core.settings import PROFILES
from mdi_verify.errors import InvalidInput
from mdi_verify.plugin.channel import Inbox
from mdi_verify.plugin.job import MEMORY_LIMIT, TIME_LIMIT
from mdi_verify.plugin.sources import Sources

if TYPE_CHECKING:
    from mdi_verify.plugin.plain_run import PlainRun


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("mdi-verify", "checking mathematical claims").addoption
    add("--mdi-out", metavar="DIR", help="Write results.json and the report to this folder.")
    add("--mdi-profile", choices=PROFILES, default="standard", help="How hard to search.")
    add("--mdi-seed", type=int, default=0, metavar="N", help="The seed of the search.")
    add("--mdi-strict", action="store_true", help="Fail on recorded errata too.")
    add(
        "--mdi-time-limit",
        type=float,
        metavar="SECONDS",
        help=f"For each claim; {TIME_LIMIT} by default, and ten times that when thorough.",
    )
    add("--mdi-memory-limit", type=int, default=MEMORY_LIMIT, metavar="MB", help="For each claim.")
    parser.addini("mdi_ignore", "Files and folders in which no claims are collected.", type="paths")


def pytest_configure(config: pytest.Config) -> None:
    config.pluginmanager.register(_Lookout(config), "mdi-verify-lookout")


class _Lookout:
    def __init__(self, config: pytest.Config) -> None:
        self._config, self._sources = config, Sources()
        self._ignored = [path.resolve() for path in config.getini("mdi_ignore")]
        self._run: PlainRun | None = None
        self._inbox = Inbox(lambda *delivery: self.run.recorder.receive(*delivery), self._lose)
        config.pluginmanager.register(self._inbox, "mdi-verify-inbox")

    @property
    def run(self) -> "PlainRun":
        if self._run is None:
            from mdi_verify.plugin.plain_run import PlainRun

            self._run = PlainRun(self._config, self._sources, self._inbox)
            self._config.pluginmanager.register(self._run, "mdi-verify-run")
        return self._run

    def _lose(self, worker: str) -> None:
        if self._run is not None:
            self._run.recorder.lose(worker)

    # Last, so that a file that also has tests is imported by pytest first, and only once.
    @pytest.hookimpl(trylast=True)
    def pytest_collect_file(self, file_path: Path, parent: pytest.Collector) -> Any:
        if file_path.suffix != ".py":
            return None
        file = file_path.resolve()
        if any(file.is_relative_to(path) for path in self._ignored):
            return None
        try:
            if not (self._sources.may_have_claims(file) and self._sources.has_claims(file)):
                return None
        except InvalidInput:  # an unreadable file is no reason to disturb a run without claims
            return None
        return self.run.collector(parent, file_path)

"""Small projects, and two ways to run the command line on them."""

import contextlib
import io
import json
import os
import subprocess
import sys
import textwrap
from dataclasses import dataclass
from pathlib import Path

import pytest

from mdi_verify.cli import main
from mdi_verify.plugin.limits import ONE_THREAD

os.environ.update(ONE_THREAD)  # parallel tests would otherwise fight over the cores

# Claims about n are settled by three cases, so a run costs little more than starting a worker.
PRELUDE = """\
from mdi_verify import Document, Erratum, integer, quantity, real, tighten
doc = Document("doc")
n = integer("n", at_least=1, at_most=3)
"""


@dataclass
class Done:
    code: int
    out: str
    err: str


@dataclass
class Project:
    folder: Path

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text), encoding="utf-8")
        return path

    def claims(self, name, text):
        return self.write(name, PRELUDE + textwrap.dedent(text))

    def read(self, name="reports/results.json"):
        return json.loads((self.folder / name).read_bytes())

    def records(self, name="reports/results.json"):
        return {record["id"]: record for record in self.read(name)["claims"]}

    def verdicts(self, name="reports/results.json"):
        return {key: record["verdict"] for key, record in self.records(name).items()}

    def cli(self, *arguments):
        """In this process, which saves a start. Workers are real processes all the same."""
        out, err = io.StringIO(), io.StringIO()
        with (
            self.entered(),
            contextlib.redirect_stdout(out),
            contextlib.redirect_stderr(err),
            pytest.raises(SystemExit) as stop,
        ):
            main([str(argument) for argument in arguments])
        return Done(stop.value.code, out.getvalue(), err.getvalue())

    def run(self, *arguments):
        return self.cli("run", "--profile", "quick", "--workers", "1", *arguments)

    def python(self, *arguments, executable=sys.executable, **variables):
        done = subprocess.run(
            [executable, *arguments],
            cwd=self.folder,
            env={**os.environ, **variables},
            capture_output=True,
            text=True,
            timeout=600,
        )
        return Done(done.returncode, done.stdout, done.stderr)

    @contextlib.contextmanager
    def entered(self):
        """Work in the folder, and afterwards forget what was imported from it."""
        path, before = list(sys.path), set(sys.modules)
        try:
            with contextlib.chdir(self.folder):
                yield
        finally:
            sys.path[:] = path
            for name in sys.modules.keys() - before:
                origin = getattr(sys.modules[name], "__dict__", {}).get("__file__") or ""
                if origin.startswith(str(self.folder)):
                    del sys.modules[name]


def pytest_addoption(parser):
    parser.addoption("--results", help="a result file of the whole catalogue, for tests/properties")


@pytest.fixture(scope="session")
def new_project(tmp_path_factory):
    return lambda: Project(tmp_path_factory.mktemp("project").resolve())


@pytest.fixture
def project(new_project):
    return new_project()


@pytest.fixture(scope="session")
def every_verdict(new_project):
    """A project with each kind of outcome, run once. Tests must not change it."""
    project = new_project()
    project.claims(
        "claims.py",
        r"""
        from mdi_verify import constant

        @quantity()
        def broken(n):
            raise RuntimeError("<b>bad</b> \x1b[2J\x00 [red]|\n::error::\ud800")

        @quantity()
        def not_a_number(n):
            return float("nan")

        @quantity()
        def same(n):
            return n

        x = real("x", at_least=0)
        doc.claim("true", n <= n**2, title="Größe ≤ [bold]size[/bold]", near_misses=[tighten()])
        doc.claim("false", x**2 <= 2 * x)
        doc.claim("erratum", n**2 <= n, erratum=Erratum("The *sides* are <i>swapped</i>."))
        doc.claim("mended", n <= 3, erratum=Erratum("This is no longer false."))
        doc.claim("impossible", same(n) <= 3, given=[same(n) > 5])
        doc.claim("exception", broken(n) <= 1)
        doc.claim("nan", not_a_number(n) <= 1)
        doc.claim("constant", same(n) <= constant("C"), uses=["true"])
        """,
    )
    project.done = project.run(".")
    return project


@pytest.fixture(scope="session")
def sample_report(tmp_path_factory):
    """The folder that `power` and then `run` write for tests/report/sample_claims.py."""
    out = tmp_path_factory.mktemp("report")
    claims = out / "sample_claims.py"
    claims.write_bytes((Path(__file__).parent / "report" / claims.name).read_bytes())
    for command in ["power", "-k", "sound"], ["run"]:
        options = [str(claims), "--profile", "quick", "--workers", "1", "--out", str(out)]
        subprocess.run(
            [sys.executable, "-m", "mdi_verify", *command, *options],
            capture_output=True,
            check=False,
            cwd=out,
        )
    assert (out / "index.html").exists()
    return out

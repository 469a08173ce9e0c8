"""A ```console block of the manual shows a command and what it prints."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
TRANSCRIPTS = [
    transcript
    for page in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))
    for block in re.findall(r"(?ms)^```console\n(.*?)^```", page.read_text(encoding="utf-8"))
    for transcript in re.findall(r"(?m)^\$ mdi-verify (.*)\n((?:(?!\$ ).*\n)*)", block)
]


@pytest.mark.parametrize(("arguments", "shown"), TRANSCRIPTS, ids=[a for a, _ in TRANSCRIPTS])
def test_the_command_prints_what_is_shown(arguments, shown, tmp_path):
    shutil.copytree(ROOT / "examples/paper", tmp_path / "examples/paper")
    command = [sys.executable, "-m", "mdi_verify", *shlex.split(arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", cwd=tmp_path, check=False)
    assert (done.stdout + done.stderr).strip() == shown.strip()

"""Files that a release wrote must open, whole, in every later one. Never regenerate these."""

import gzip
import json
import subprocess
import sys
from pathlib import Path

import pytest

from mdi_verify.report.page import render_page
from mdi_verify.results.counterexamples import read_kept
from mdi_verify.results.files import read_results
from mdi_verify.results.merging import power_in

FORMAT_1 = Path(__file__).parent / "format_1"


def test_results_and_near_misses_open_whole():
    results = read_results(FORMAT_1 / "results.json")
    assert results == json.loads((FORMAT_1 / "results.json").read_text(encoding="utf-8"))
    power, notes = power_in([FORMAT_1], results["run"])
    assert (len(power["near_misses"]), notes) == (1, [])
    assert 'id="paper.cube.repaired"' in render_page(results, power)


def test_kept_counterexamples_open():
    assert read_kept([FORMAT_1 / "claims.py"]) == {"paper.cube": [{"x": "-1"}]}


def replayed(*arguments):
    command = [sys.executable, "-m", "mdi_verify", "replay", *map(str, arguments)]
    done = subprocess.run(command, cwd=FORMAT_1, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_witnesses_families_and_proofs_replay():
    assert replayed("results.json", "--claims", "claims.py").count("paper.") == 3


@pytest.mark.parametrize("release", ["4640be5", "c577086"])
def test_the_evidence_of_a_released_catalogue_replays(release, tmp_path):
    """Each file has the records with evidence that no earlier one has, without their plots.

    A claim that is restated needs its old words in properties/former_wordings.
    """
    text = gzip.decompress((FORMAT_1 / f"catalogue_{release}.json.gz").read_bytes())
    (tmp_path / "results.json").write_bytes(text)
    count = len(json.loads(text)["claims"])
    assert f"{count} of {count} records confirmed" in replayed(tmp_path / "results.json")

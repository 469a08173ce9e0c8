import json
import os
import subprocess
import sys
import time

from mdi_verify.cli.check_process import _unread, check_in_time

CLAIMS = """
from mdi_verify import Document
notes = Document("notes")
notes.claim("cube", "x^3 >= -x")
notes.claim("square", "x^2 >= x", given=["x >= 1"])
"""
PAPER = r"""\documentclass{article}\newtheorem{lemma}{Lemma}\begin{document}
\begin{lemma} For all real $x$ and $y$, $(x+y)^2 \le x^2 + y^2$. \end{lemma}
\end{document}
"""


def command(folder, *words):
    return subprocess.run(
        [sys.executable, "-m", "mdi_verify", *words],
        capture_output=True,
        encoding="utf-8",
        cwd=folder,
        env={**os.environ, "PYTHONUTF8": "1"},
    )


def test_a_plain_refutation_ends_by_mentioning_the_probe(tmp_path):
    assert "--probe" in command(tmp_path, "check", "x >= 0").stdout.splitlines()[-1]


def test_repairs_leave_the_verdict_and_the_record_replays(tmp_path):
    done = command(tmp_path, "check", "x^3 >= -x", "--probe", "--json")
    record = json.loads(done.stdout)
    assert (done.returncode, record["verdict"]) == (1, "refuted")
    first = record["repairs"][0]
    assert (first["change"], first["verdict"], first["witness"]) == (
        "assuming x ≥ 0",
        "proved",
        None,
    )
    (tmp_path / "record.json").write_text(done.stdout, encoding="utf-8")
    assert command(tmp_path, "replay", "record.json").returncode == 0


def test_a_probe_that_runs_out_of_time_leaves_the_verdict():
    def slow(typed, send):
        send({**_unread(), "verdict": "proved", "neighbours": [], "probe_note": "Cut short."})
        time.sleep(60)

    record = check_in_time({"claim": "", "given": [], "integers": [], "constants": []}, 2, slow)
    assert record["verdict"] == "proved"
    assert record["probe_note"] == "Cut short. Allow more with --time-limit."


def test_claims_files_are_probed_into_the_terminal_and_the_report(tmp_path):
    (tmp_path / "notes.py").write_text(CLAIMS)
    done = command(tmp_path, "probe", "notes.py", "--workers", "1")
    assert done.returncode == 1
    assert command(tmp_path, "report", "reports/results.json", "--out", "again").returncode == 1
    for shown in done.stdout, (tmp_path / "again" / "index.html").read_text(encoding="utf-8"):
        assert "assuming x ≥ 0" in shown
        assert "without x >= 1" in shown.replace("&gt;", ">")


def test_a_scan_suggests_repairs(tmp_path):
    (tmp_path / "paper.tex").write_text(PAPER)
    done = command(tmp_path, "scan", "paper.tex", "--probe", "--workers", "1")
    assert done.returncode == 1
    assert "2·(x^2 + y^2) in place of x^2 + y^2" in done.stdout

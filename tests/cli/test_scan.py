import re

import pytest

PAPER = r"""\documentclass{article}
\begin{document}
\begin{lemma}[<script>]\label{lem:true} For $x > 0$, $x < x + 1$. \end{lemma}
\begin{lemma}\label{lem:false} For $x > 0$, $x^2 \ge x$. % </pre><b>
\end{lemma}
\begin{lemma} We have $t^3 \ge 0$. \end{lemma}
\begin{theorem} The algorithm <i>halts</i>. \end{theorem}
\end{document}
"""


def scan(project, *options):
    return project.cli("scan", "paper.tex", "--profile", "quick", "--workers", "1", *options)


@pytest.fixture(scope="module")
def scanned(new_project):
    project = new_project()
    project.write("paper.tex", PAPER)
    project.done = scan(project)
    return project


def test_each_finding_is_printed_at_its_place(scanned):
    lines = re.findall(r"(?m)^paper.tex:(\d+): ([\w ]+):", scanned.done.out)
    assert lines == [("4", "refuted"), ("6", "question"), ("7", "not read")]
    assert "Checked 3 of 4 statements found" in scanned.done.out
    assert scanned.done.code == 1


def test_the_results_keep_the_contract(scanned):
    records, [unread] = scanned.records(), scanned.read()["run"]["unread"]
    assert records["paper.lem-false"]["source"] == {
        "file": "paper.tex",
        "line": 4,
        "label": "lem:false",
    }
    asked = records["paper.lemma-1"]
    assert (asked["verdict"], asked["witness"]) == ("inconclusive", None)
    assert float(asked["question"]["case"]["t"]) < 0
    assert (unread["file"], unread["line"], unread["label"]) == ("paper.tex", 7, None)
    assert "algorithm" in unread["reason"]


def test_the_source_stays_text_in_the_report(scanned):
    page = (scanned.folder / "reports/index.html").read_text(encoding="utf-8")
    assert "&lt;/pre&gt;&lt;b&gt;" in page
    assert "&lt;i&gt;halts" in page
    assert page.count("<script>") == 1


def test_replay_and_report_need_no_paper(scanned, project):
    results = scanned.folder / "reports/results.json"
    replayed = project.cli("replay", results)
    assert replayed.code == 0
    assert "paper.lem-false: the refutation stands" in replayed.out
    assert project.cli("report", results).code == 1


def test_a_resumed_scan_checks_only_what_was_edited(scanned, project):
    project.write("paper.tex", PAPER)
    scan(project)
    project.write("paper.tex", "\n" + PAPER.replace(r"$x^2 \ge x$", r"$x^2 \ge -x$"))
    done = scan(project, "--resume")
    assert "Reused 2 results" in done.out
    assert done.code == 0
    assert project.records()["paper.lem-true"]["source"]["line"] == 4
    old, new = scanned.folder / "reports/results.json", "reports/results.json"
    assert [project.cli("diff", *pair).code for pair in [(old, new), (new, old)]] == [0, 1]


def test_a_scan_that_read_nothing_says_so(project):
    project.write("paper.tex", r"\begin{theorem} All is well. \end{theorem}")
    done = scan(project)
    assert done.code == 0
    assert "Nothing was checked, of 1 statement found" in done.out
    assert "Nothing was checked" in (project.folder / "reports/index.html").read_text("utf-8")


def test_bad_input_exits_with_2(project):
    assert scan(project).code == 2
    project.write("paper.tex", PAPER)
    project.write("paper.mdi", "lem:other: skip")
    done = scan(project)
    assert done.code == 2
    assert "paper.mdi:1: no statement has the label" in done.err

"""What turns the gate red, and what the files then say."""

from xml.etree import ElementTree

import jsonschema
import pytest

from mdi_verify.report import page
from mdi_verify.results.gate import judged_results
from mdi_verify.results.model import PowerResults, Results
from mdi_verify.results.schema import schema_of

GREEN = """
doc.claim("true", n <= n**2, near_misses=[tighten()])
doc.claim("erratum", n**2 <= n, erratum=Erratum("The sides are swapped."))
"""


def test_each_claim_gets_its_verdict_in_document_order(every_verdict):
    assert list(every_verdict.verdicts().items()) == [
        ("doc.true", "proved"),
        ("doc.false", "refuted"),
        ("doc.erratum", "refuted"),
        ("doc.mended", "proved"),
        ("doc.impossible", "inconclusive"),
        ("doc.exception", "error"),
        ("doc.nan", "error"),
        ("doc.constant", "supported"),
    ]
    assert every_verdict.done.code == 3
    assert every_verdict.read()["run"]["complete"]


@pytest.mark.parametrize(
    ("names", "strict", "code"),
    [
        ("true erratum constant", False, 0),
        ("true constant", True, 0),
        ("true erratum", True, 1),
        ("true false", False, 1),
        ("true mended", False, 1),
        ("true impossible", False, 1),
        ("true exception", False, 3),
        ("false nan", False, 3),
    ],
)
def test_exit_codes(every_verdict, names, strict, code):
    records = [every_verdict.records()[f"doc.{name}"] for name in names.split()]
    gate = judged_results({**every_verdict.read()["run"], "strict": strict}, records)["run"]["gate"]
    assert (gate["exit_code"], gate["passed"]) == (code, code == 0)
    assert (records[-1]["id"] in gate["failures"]) == (code != 0)


def test_a_green_run_its_near_misses_and_the_same_run_when_strict(project):
    project.claims("claims.py", GREEN)
    assert project.run(".").code == 0
    before = (project.folder / "reports/index.html").read_text()

    assert project.cli("power", ".", "--profile", "quick", "--workers", "1").code == 0
    power = project.read("reports/power.json")
    jsonschema.validate(power, schema_of(PowerResults))
    [miss] = power["near_misses"]
    assert (miss["claim"], miss["caught"]) == ("doc.true", True)
    assert miss["change"] not in before
    assert miss["change"] in (project.folder / "reports/index.html").read_text()

    strict = project.run(".", "--strict", "--resume")
    assert strict.code == 1
    assert "FAILED doc.erratum" in strict.out


def test_a_near_miss_that_is_not_caught_fails_power(project):
    project.claims("claims.py", 'doc.claim("loose", n <= 100, near_misses=[tighten(0.01)])')
    done = project.cli("power", ".", "--workers", "1")
    assert done.code == 1
    assert "MISSED doc.loose" in done.out


def test_results_follow_the_schema(every_verdict):
    jsonschema.validate(every_verdict.read(), schema_of(Results))


def test_junit_fails_what_the_gate_fails(every_verdict):
    root = ElementTree.parse(every_verdict.folder / "reports/junit.xml").getroot()
    kinds = {case.get("name"): case[0].tag for case in root.iter("testcase")}
    failing = [name for name, kind in kinds.items() if kind != "system-out"]
    assert failing == every_verdict.read()["run"]["gate"]["failures"]
    assert [root.get(key) for key in ("tests", "failures", "errors")] == ["8", "3", "2"]
    assert "<b>bad</b>" in root.find(".//error").get("message")
    assert root.find(".//b") is None


def test_a_users_text_stays_text(every_verdict):
    terminal = every_verdict.done.out
    summary = (every_verdict.folder / "reports/summary.md").read_text()
    assert r"<b>bad</b> \x1b[2J\x00 [red]|" in terminal
    assert r"&lt;b&gt;bad&lt;/b&gt;" in summary
    assert r"\[red\]\|" in summary
    assert r"The \*sides\* are" in summary
    for text in terminal, summary:
        assert not {"\x1b", "\x00"} & set(text)
        assert not any(line.lstrip().startswith("::") for line in text.splitlines())


def test_an_ascii_terminal_gets_escapes(every_verdict, project):
    results = every_verdict.folder / "reports/results.json"
    done = project.python("-m", "mdi_verify", "report", results, PYTHONIOENCODING="ascii")
    assert (done.code, done.err) == (3, "")
    assert done.out.isascii()
    assert r"\u2264" in done.out


def test_results_are_saved_even_if_the_page_cannot_be_made(every_verdict, project, monkeypatch):
    project.write("reports/index.html", "an earlier run's page")
    monkeypatch.setattr(page, "render_page", lambda results, power: 1 / 0)
    done = project.cli("report", every_verdict.folder / "reports/results.json")
    assert done.code == 3
    assert "the page could not be made: ZeroDivisionError" in done.err
    assert project.read() == every_verdict.read()
    assert not (project.folder / "reports/index.html").exists()


def test_a_blind_run_uses_no_offered_or_kept_case(project):
    project.claims(
        "claims.py",
        """
        @quantity()
        def needle(m):
            return 2 if m == 738_291_457 else 0

        m = integer("m", at_least=1)
        doc.claim("hidden", needle(m) <= 1, tries=[{m: 738_291_457}])
        """,
    )
    project.run(".")
    assert project.verdicts() == {"doc.hidden": "refuted"}
    assert "Reused 0" in project.run(".", "--blind", "--resume").out
    assert project.verdicts() == {"doc.hidden": "supported"}
    assert project.read()["run"]["blind"]
    assert "--blind" in project.records()["doc.hidden"]["reproduce"]

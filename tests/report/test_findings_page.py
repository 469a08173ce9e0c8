import json

from mdi_verify import Document, Erratum, constant, exp, real, verify
from mdi_verify.report import wording
from mdi_verify.report.findings import render_findings


def test_each_erratum_has_its_witness_kind_and_repair(sample_report):
    page = render_findings(json.loads((sample_report / "results.json").read_text(encoding="utf-8")))
    assert "`paper.step`: a proof step, refuted (certified)." in page
    assert "- **Witness.** `x = -1`: the left side is `-1` and the right `0`." in page
    assert "- **Repair** (proved). `assuming x ≥ 0`" in page
    assert "`paper.garbled`: a statement, refuted (certified). Text extraction may be" in page
    assert "<img" not in page


def test_remarks_loose_wording_and_the_parts_of_a_claim():
    paper, x, C = Document("paper"), real("x", at_least=0, at_most=1), constant("C")
    claims = [
        paper.claim("loose", x < 1, erratum=Erratum("The end is meant to be open.", loose=True)),
        paper.claim("wrong", x < 1 / 2, erratum=Erratum("It is false.")),
        paper.claim("two", x <= C, exp(x) <= C, remark="There is slack."),
    ]
    records = [verify(claim, profile="quick") for claim in claims]
    page = render_findings({"run": {"seed": 0, "profile": "quick"}, "claims": records})
    assert page.index("`paper.wrong`: a statement") < page.index("`paper.loose`: loose wording")
    assert "| 1 | 0 | 1 |\n" in page
    assert "There is slack." in page
    assert "In `x ≤ C`: C ≥ 0.99" in page


def test_a_family_does_not_share_its_index_with_a_variable():
    form = {"text": "3·k", "mathml": "<mi>k</mi>"}
    shown = wording.family_shown({"index": "k", "case": {"k": "k**2"}, "closed_form": form})
    assert shown["case"] == {"k": "j**2"}
    assert shown["closed_form"] == {"text": "3·j", "mathml": "<mi>j</mi>"}

import json
from xml.etree import ElementTree

from mdi_verify import Document, verify

CLAIM = Document("notes").claim("cube", "x^3 < x", given=["x > 0"])


def parsed(shown):
    return ElementTree.fromstring(f"<div>{shown._repr_html_()}</div>")


def test_a_claim_is_typeset():
    formula = parsed(CLAIM).find("math[@display='block']")
    assert "".join(formula.itertext()) == "x3<x"
    assert formula.find(".//msup") is not None


def test_a_result_shows_its_witness_and_is_still_a_dictionary():
    result = verify(CLAIM)
    assert f"x = {result['witness']['x']}" in parsed(result).find("pre").text
    assert isinstance(result, dict)
    assert json.loads(json.dumps(result)) == result

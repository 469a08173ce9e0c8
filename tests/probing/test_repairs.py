import pytest

from mdi_verify import Document, real, verify
from mdi_verify.claims.edits import assume
from mdi_verify.claims.parsing import parse_claim
from mdi_verify.core.settings import Settings
from mdi_verify.probing import probed


def repairs(text, *given):
    claim = parse_claim(text, given)
    before = verify(claim)
    *_, record = probed(before, claim, Settings())
    assert {**record, "repairs": None} == before
    assert len(record["repairs"]) <= 3
    assert {each["verdict"] for each in record["repairs"]} <= {"proved", "supported"}
    return [each["change"] for each in record["repairs"]]


@pytest.mark.parametrize(
    ("text", "given", "meant"),
    [
        ("x^2 + y^2 > 2*x*y", [], "≥ in place of >"),
        ("x^3 >= -x", [], "assuming x ≥ 0"),
        ("n^2 > n", ["n integer >= 1"], "assuming n ≥ 2"),
        ("exp(x) <= 1 + x", [], "≥ in place of ≤"),
        ("(x + y)^2 <= x^2 + y^2", [], "2·(x^2 + y^2) in place of x^2 + y^2"),
        ("(x + y + z)^2 <= x^2 + y^2 + z^2", [], "the bound times 3"),
        ("Var(X) = E[X^2]", ["E[X^2] < inf"], "assuming E[X] = 0"),
    ],
)
def test_the_usual_slips_are_mended(text, given, meant):
    assert meant in repairs(text, *given)


def test_no_repair_empties_the_domain_or_shrinks_it_to_a_point():
    assert not [change for change in repairs("x^2 <= x", "x >= 1") if "assuming" in change]


def test_no_repair_makes_a_random_variable_constant():
    assert "assuming E[X] = 0" not in repairs("E[X] + 1 <= 2", "0 <= X <= 3")


def test_no_repair_bounds_a_probability_by_more_than_one():
    found = repairs("P(X >= 0) <= 2/3", "X random")
    assert not {"4/3 in place of 2/3", "the bound times 2", "1 added to 2/3"} & set(found)


def test_a_repair_that_fails_still_names_the_claim_that_it_repairs():
    x = real("x")
    repaired = Document("probe").claim("cube", x**3 >= 1).repair(assume(x >= 0))
    *_, record = probed(verify(repaired), repaired, Settings())
    assert (record["verdict"], record["repairs"]) == ("refuted", "probe.cube")


def test_what_is_bounded_is_left_alone_once_the_bound_is_mended():
    found = repairs("sum(1/t, t=1..n) <= log(n + 1) + 1/2", "n integer >= 1")
    assert found[0] == "ln(n + 1) + 1 in place of ln(n + 1) + 1/2"
    assert "1/t^2 in place of 1/t" not in found

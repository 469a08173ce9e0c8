import pytest

from mdi_verify.checkers.check import searches
from mdi_verify.claims.parsing import parse_claim
from mdi_verify.core.cases import read_case
from mdi_verify.core.settings import Settings
from mdi_verify.errors import InvalidInput

STATED = {"kind": "stated", "of": ["Y"]}


def status(claim, *given, leader="Y"):
    [search] = searches(parse_claim(claim, ["Y ~ Normal(0, 4)", *given]), Settings())
    tied = {"kind": "tied", "of": ["X"], "to": leader, "scale": "-3", "shift": "1"}
    return search.examine(read_case(search.part.variables, {"laws": [tied, STATED]})).status


def test_a_tied_variable_is_that_function_of_the_other():
    assert status("Cov(X, Y) = -12") == status("Var(X + Y) = 16") == "holds"
    assert status("E[X*Y] >= 0") == "violated"


def test_a_tied_variable_is_never_taken_for_independent():
    assert status("E[X*Y] >= 0", "X, Y independent") in ("invalid", "skipped")


def test_a_variable_is_not_tied_to_itself():
    with pytest.raises(InvalidInput, match="law of its own"):
        status("E[X*Y] >= 0", leader="X")

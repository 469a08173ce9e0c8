"""Claims that lie near a wrong verdict, each with its truth. Every decided one must also replay."""

import json

import mpmath
import pytest

from mdi_verify.checkers.check import check
from mdi_verify.checkers.replay import has_evidence, replay
from mdi_verify.claims.parsing import parse_claim
from mdi_verify.core.cases import read_case
from mdi_verify.core.settings import Settings
from mdi_verify.records import HOLDING

QUICK = Settings(profile="quick")


def checked(line):
    """Conditions follow the claim after semicolons. C is a constant; j and n are integers."""
    text, *given = line.split("; ")
    integers = [name for name in "jn" if f" {name} " in f" {line} "]
    claim = parse_claim(text, given, integers, ["C"] if "C" in line else [])
    outcome = json.loads(json.dumps(check(claim, QUICK)))
    if has_evidence(outcome):
        assert replay(claim, outcome, QUICK) is None
    return claim, outcome


@pytest.mark.parametrize(
    "line",
    [
        "n^2 <= C*n; 1 <= n <= 10000",
        "x^2 <= C*x; 0 <= x <= 5000",
        "x^2 <= C*x; 0 <= x <= 1e50",
        "exp(x) <= C; 0 <= x <= 5000",
        "x <= C; x >= 1; log(x) <= 5000",
        "1/x <= C; x > 0; log(x) >= -9000",
        "1/x <= C; 1e-700 <= x <= 1",
        "x*y <= C; x, y >= 0; x + y <= 1e10",
        "j^3 <= C*j; 1 <= j <= n ; n^2 <= 1e12",
        "min(x, 1e2000) <= C*1e-30; x >= 0; x^2 <= 1e900",
        "min(tanh(x), 1) < 1",
    ],
)
def test_it_holds(line):
    assert checked(line)[1]["verdict"] in HOLDING


@pytest.mark.parametrize(
    "line",
    [
        "x < 1.2; x^5 == x+1",
        "x + y <= 3; x, y > 0; x*exp(x) + y*exp(y) == 2",
        "1/x^2 > 0 or x == 0",
        "x == 0 or 1/x^2 > 0",
    ],
)
def test_it_is_proved(line):
    assert checked(line)[1]["verdict"] == "proved"


@pytest.mark.parametrize(
    ("line", "witness"),
    [
        ("n > 0; -3 <= n <= 3; 1/n > 0 or n == 0", {"n": "0"}),
        ("n > 0; -3 <= n <= 3; n == 0 or 1/n > 0", {"n": "0"}),
        ("n < 8; 0 <= n <= sqrt(2)^6", {"n": "8"}),
        ("n < exp(60) + 5; exp(60) <= n <= exp(60) + 6", {"n": "114200738981568428366295724"}),
        ("erf(x) >= 1; x >= 60", {"x": "60"}),
        ("tanh(x) >= 1; x >= 3000", {"x": "3000"}),
    ],
)
def test_it_is_refuted_at(line, witness):
    assert checked(line)[1]["witness"] == witness


@pytest.mark.parametrize(
    "line",
    ["1/(5000 - x) <= C; 0 <= x < 5000", "x <= C*x^2; 0 <= x <= 1", "x <= C; abs(x - 3) >= 1"],
)
def test_a_family_that_stays_inside_still_refutes(line):
    family = checked(line)[1]["family"]
    assert (family["limit"], family["derived"]) == ("∞", True)


@pytest.mark.parametrize(
    ("line", "equation", "near"),
    [
        ("(cos(x) - x)^2 > 0", lambda x: mpmath.cos(x) - x, 1),
        ("x != cos(x)", lambda x: mpmath.cos(x) - x, 1),
        ("x^2 - 2*x*cos(x) + cos(x)^2 > 0", lambda x: mpmath.cos(x) - x, 1),
        ("(exp(-x) - x)^2 + (y - 1)^2 > 0", lambda x: mpmath.exp(-x) - x, 1),
        ("x < 1.1; x^5 == x+1", lambda x: x**5 - x - 1, 1),
        (
            "x*y <= 0.3; x + y == 2; x^5 + y^3*exp(x) == 5; x > 1",
            lambda x: x**5 + (2 - x) ** 3 * mpmath.exp(x) - 5,
            1.3,
        ),
        (
            "x^2*y^2 == 158; x >= y >= 0; (x+y)/2 == 7; sqrt(x*y) == sqrt(19)",
            lambda x: x * (14 - x) - 19,
            12,
        ),
    ],
)
def test_the_witness_is_a_root(line, equation, near):
    claim, outcome = checked(line)
    variables = claim.statement.variables
    values = read_case(variables, outcome["witness"]).evaluation()
    [x] = (values[variable] for variable in variables if variable.name == "x")
    assert float(x) == pytest.approx(float(mpmath.findroot(equation, near)), rel=1e-14)


@pytest.mark.parametrize(
    "line", ["erf(x) >= 1; x >= 6000", "x <= 0; x > 2; x^2 < 1", "x <= 0; x^2 + exp(x) == -1"]
)
def test_nothing_that_tells_is_inconclusive(line):
    assert checked(line)[1]["verdict"] == "inconclusive"

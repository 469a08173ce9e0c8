import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import sympy
from flint import arb

from mdi_verify import Document, let, log, real
from mdi_verify.checkers.check import check, searches
from mdi_verify.checkers.typed import outcomes
from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.claims.parsing import parse_claim, parse_term
from mdi_verify.claims.parsing.syntax.names import FUNCTIONS
from mdi_verify.core.cases import read_case
from mdi_verify.core.judge import CheckFailed
from mdi_verify.core.settings import Settings
from mdi_verify.core.ties import are_equal
from mdi_verify.numbers import enclose
from mdi_verify.search import witnesses
from mdi_verify.search.generation import landmark_cases
from mdi_verify.search.hunt import hunt
from mdi_verify.search.hunt.arithmetic import ROUNDING, Program

DATA = Path(__file__).parents[2] / "benchmarks" / "data"
ROWS = [
    json.loads(line)
    for name in ("outside", "tuning")
    for line in (DATA / f"{name}.jsonl").read_text().splitlines()
]


def hunted(claim):
    """The search of the first part that landmarks and the hunt break, or else of the last."""
    for search in searches(claim, Settings()):
        search.examine_until_violated(landmark_cases(search, 12))
        if not search.violations:
            hunt(search)
        if search.violations:
            break
    return search


@pytest.mark.parametrize("row", [r for r in ROWS if not r["truth"]], ids=lambda row: row["id"])
def test_false_inequalities_get_a_witness_that_can_be_read_back(row):
    claim = parse_claim(row["claim"], row["given"], row["integers"])
    search = hunted(claim)
    outcome = witnesses.refute(search)
    assert outcome["evidence"] == "certified"
    search.trials.clear()
    assert search.examine(read_case(search.part.variables, outcome["witness"])).status == "violated"


@pytest.mark.parametrize(
    "row",
    [r for r in ROWS if r["truth"] and r["kind"] in ("equality-constraint", "cancellation")],
    ids=lambda row: row["id"],
)
def test_true_inequalities_survive(row):
    search = hunted(parse_claim(row["claim"], row["given"], row["integers"]))
    assert {trial.status for trial in search.trials.values()}.isdisjoint({"violated", "undefined"})
    assert len(search.valid()) >= (8 if row["kind"] == "equality-constraint" else 1)


def test_a_witness_on_a_sphere_is_rational():
    search = hunted(parse_claim("x + 2y + 3z <= 3.7416", ["x^2 + y^2 + z^2 = 1"]))
    x, y, z = map(Fraction, witnesses.refute(search)["witness"].values())
    assert x**2 + y**2 + z**2 == 1
    assert x + 2 * y + 3 * z > Fraction("3.7416")


def test_a_witness_too_large_to_write_out_is_a_closed_form():
    search = hunted(parse_claim("log(log(x)) <= 15", ["x > 2"]))
    power = witnesses.refute(search)["witness"]["x"].rpartition("10**")[2]
    assert sympy.log(int(power) * sympy.log(10)) > 15


@pytest.mark.parametrize(
    ("text", "conditions", "place"),
    [
        ("1/(x^2 - 2)^2 > 0", ["x > 0"], "x = sqrt(2)"),
        ("1/(x - cos(x))^2 > 0", [], "x ≈ 0.7390851332"),
        ("1/(1 + cos(x)) > 0", ["0 < x < 4"], "x = pi"),
        ("tan(x)^2 >= 0", ["0 < x < 2"], "x = pi/2"),
        ("gamma(7x)^2 > 0", ["-0.5 < x < -0.3"], "x = -3/7"),
        ("sqrt((x - 3.217)^2 - 1e-12) >= 0", [], "x = 3.217"),
        ("1/|x^3 + y^5 + xy - 7.3| > 0", ["1 < x, y < 2"], "x "),
    ],
)
def test_holes_are_found(text, conditions, place):
    try:
        message = witnesses.undefined_somewhere(hunted(parse_claim(text, conditions)))["message"]
    except CheckFailed as failure:
        message = str(failure)
    assert f"undefined at {place}" in message


@pytest.mark.parametrize(
    ("text", "conditions"),
    [
        ("1/(x^2 - 2)^2 > 0", ["x^2 != 2"]),
        ("1/(x^2 - 2) > 0", ["x > sqrt(2)"]),
        ("1/(1 + cos(x) + 1e-50) > 0", []),
        ("tan(x) > x", ["0 < x < pi/2"]),
        ("1/tan(x)^2 >= 0", ["0 < x < 3", "cos(x) != 0"]),
        ("x^n != 0", ["x < 0"]),
    ],
)
def test_excluded_holes_are_not_reported(text, conditions):
    search = hunted(parse_claim(text, conditions, ["n"] if "^n" in text else []))
    assert not search.violations
    assert witnesses.undefined_somewhere(search) is None


def test_claims_written_in_python_are_hunted_too():
    x = real("x", above=0, below=1)
    entropy = let("H", -x * log(x))
    outcome = check(Document("test").claim("window", entropy <= 360 * x**0.999))
    assert Fraction(outcome["witness"]["x"]) < Fraction(1, 10**330)


def test_a_narrow_peak_sets_the_constant():
    claim = parse_claim("1 + 50/(1 + 1e12*(x - 7.3219)^2) <= C", [], [], ["C"])
    assert 50.9 < check(claim)["constants"][0]["at_least"] <= 51


@pytest.mark.parametrize(
    ("text", "condition"),
    [("1/(1 - x - y) <= C", "x + y < 1"), ("|tan x| <= C", "0 < x < 1 or 4 < x < 3pi/2")],
)
def test_a_rising_need_is_followed_to_the_boundary_of_a_hypothesis(text, condition):
    search = hunted(parse_claim(text, [condition], [], ["C"]))
    assert max(trial.need for trial in search.valid()) > 60


def test_an_inequation_is_broken_by_solving_the_equation():
    search = hunted(parse_claim("n^2 != 2m^2 + 1", ["n > 100", "m > 0"], ["n", "m"]))
    m, n = map(int, witnesses.refute(search)["witness"].values())
    assert n**2 == 2 * m**2 + 1


@pytest.mark.parametrize("name", FUNCTIONS)
def test_compiled_functions_agree_with_enclosures(name):
    x = real("x")
    operands = (
        [x + 3, x] if name in ("binomial", "min", "max") else [x + 3 if name == "acosh" else x]
    )
    term = FUNCTIONS[name](*operands)
    expected = float(Evaluation({x: enclose("0.375")})[term])
    program = Program([x], [term], {})
    values, errors = program.in_floats(np.array([[0.375]]))
    assert abs(values[0, 0] - expected) <= ROUNDING * errors[0, 0] < 1e-11
    assert float(program.in_balls([arb(0.375)])[0]) == pytest.approx(expected, rel=1e-15)


def test_whole_points_near_a_line_are_scanned():
    search = hunted(parse_claim("|m - n*sqrt(3)| > 0.0005", ["m, n >= 1"], ["n", "m"]))
    m, n = map(int, witnesses.refute(search)["witness"].values())
    assert abs(m - n * 3**0.5) < 0.0005


@pytest.mark.parametrize(("factor", "value"), [(61, 1), (109, -1)])
def test_far_solutions_of_a_pell_equation_are_found(factor, value):
    search = hunted(parse_claim(f"n^2 - {factor} m^2 != {value}", ["m, n >= 1"], ["n", "m"]))
    m, n = map(int, witnesses.refute(search)["witness"].values())
    assert n**2 - factor * m**2 == value


@pytest.mark.parametrize("text", ["erfc(x) >= exp(-x^2 - 1000)", "Phi(-x) >= exp(-x^2/2 - 900)"])
def test_gaussian_tails_are_followed_far_out(text):
    *_, outcome = outcomes(parse_claim(text, ["x > 0"]))
    assert Fraction(outcome["witness"]["x"]) > 10**390


@pytest.mark.parametrize(
    ("text", "equation", "is_failure"),
    [
        ("x + y <= 1.5", "x^5+x+y^5+y = 2", lambda x, y: x + y > 1.5),
        ("x = y", "x e^x = y e^y", lambda x, y: abs(x - y) > 1e-6),
    ],
)
def test_a_failure_on_an_unsolved_surface_has_a_root_as_its_witness(text, equation, is_failure):
    claim = parse_claim(text, [equation])
    outcome = check(claim)
    values = read_case(claim.statement.variables, outcome["witness"]).evaluation()
    assert is_failure(*(float(values[variable]) for variable in claim.statement.variables))
    left, right = (float(values[side]) for side in claim.statement.given[0].operands)
    assert left == pytest.approx(right, rel=1e-7)


def test_a_plain_point_of_an_unsolved_surface_is_a_witness():
    search = hunted(parse_claim("x + y <= 11", ["x^3 + y^3 + x + y = 480"]))
    assert set(witnesses.refute(search)["witness"].values()) == {"5", "7"}


@pytest.mark.parametrize(
    ("text", "equation"), [("x + y <= 1.51", "x^5+x+y^5+y = 2"), ("|x| > 1e-3", "x^5 + x = 1/x")]
)
def test_neither_a_true_claim_nor_a_pole_is_a_failure_on_a_surface(text, equation):
    assert not hunted(parse_claim(text, [equation])).violations


def test_an_unsolved_equation_is_not_called_a_contradiction():
    [outcome] = outcomes(parse_claim("x = cos(cos x)", ["x = cos x"]))
    assert outcome["verdict"] == "inconclusive"
    assert "x = cos(x) could not be solved" in outcome["message"]


def test_an_equation_among_alternatives_is_solved():
    search = hunted(parse_claim("|x - y| > 0", ["x^2 != y^2 or 7x = 3.217"]))
    assert set(map(Fraction, witnesses.refute(search)["witness"].values())) == {
        Fraction("3.217") / 7
    }


def test_the_hunt_repeats():
    first, second = (hunted(parse_claim("x + y > 2sqrt(xy) - 1", ["x, y > 0"])) for _ in range(2))
    assert list(first.trials) == list(second.trials)


@pytest.mark.parametrize(
    ("left", "right", "equal"),
    [
        ("sqrt(3 + 2sqrt(2))", "1 + sqrt(2)", True),
        ("1/(sqrt(3) + sqrt(2))", "sqrt(3) - sqrt(2)", True),
        ("log(12)", "2log(2) + log(3)", True),
        ("gamma(7/3)", "4/3*gamma(4/3)", True),
        ("sin(1)^2 + cos(1)^2", "1", True),
        ("sqrt(2) + 1e-600", "sqrt(2)", False),
        ("tanh(10^6)", "1", False),
        ("9^9^9 + pi", "9^9^9", False),
    ],
)
def test_exact_equality(left, right, equal):
    assert are_equal(parse_term(left), parse_term(right)) is equal

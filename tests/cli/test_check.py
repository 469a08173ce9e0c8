import functools
import json
import os
import re
import shlex
import subprocess
import sys
from fractions import Fraction

import pytest
from typer.testing import CliRunner

from mdi_verify.checkers.check import searches
from mdi_verify.claims.parsing import parse_claim
from mdi_verify.cli.app import app
from mdi_verify.cli.check_process import _news, check_in_time
from mdi_verify.core.cases import read_case
from mdi_verify.core.settings import Settings
from mdi_verify.results.model import ResultRecord
from mdi_verify.results.schema import first_fault

TYPED = {"claim": "x > 0", "given": [], "integers": [], "constants": []}


def run(*words):
    command = [sys.executable, "-m", "mdi_verify", "check", *words]
    environment = {**os.environ, "PYTHONUTF8": "1"}
    return subprocess.run(command, capture_output=True, encoding="utf-8", env=environment)


def test_a_refutation_shows_the_reading_the_witness_and_both_sides():
    done = run("-x² ≥ -x", "--given", "2 ≤ x")
    assert done.returncode == 1
    for line in "for all x ≥ 2", "−x^2 ≥ −x", "witness: x = 2", "left side:  -4", "right side: -2":
        assert line in done.stdout


def test_a_matrix_witness_is_said_once_in_rows():
    done = run("det(A) >= 0", "--given", "A symmetric 2 x 2")
    rows = re.findall(r"[⎡⎣] +(\S+) +(\S+) [⎤⎦]", done.stdout)
    [[a, b], [c, d]] = ([Fraction(entry) for entry in row] for row in rows)
    assert (done.returncode, done.stdout.count("A = ")) == (1, 1)
    assert b == c
    assert a * d < b * c


@pytest.mark.parametrize("seconds", ["0", "-1", "nan", "inf"])
def test_a_time_limit_is_a_positive_number(seconds):
    done = CliRunner().invoke(app, ["check", "x > 0", "--time-limit", seconds])
    assert done.exit_code == 2
    assert "--time-limit takes seconds" in done.output


def test_a_proof_shows_its_steps():
    done = run("n^2 <= 2^n", "--given", "4 <= n <= 9", "--integer", "n")
    assert done.returncode == 0
    assert "proved: " in done.stdout
    assert "Each of the 6 valid cases" in done.stdout


def test_json_is_one_element_of_claims():
    words = ["x^2 >= x", "--given", "x > 0"]
    record = json.loads(run(*words, "--json").stdout)
    assert first_fault(record, ResultRecord) is None
    assert 0 < Fraction(record["witness"]["x"]) < 1
    assert shlex.split(record["reproduce"]) == ["mdi-verify", "check", *words]


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        (["log(x) <= x"], "Add the condition x > 0"),
        (["x < 1", "--given", "x > 2", "--given", "x < 1"], "contradict"),
    ],
)
def test_undefined_and_vacuous_claims_do_not_pass(words, advice):
    done = run(*words)
    assert done.returncode == 3
    assert advice in done.stdout


def test_bad_input_keeps_its_caret_and_loses_its_controls():
    done = run("[red]x\x1b[2J < 1")
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.splitlines()[1:] == ["  [red]x\ufffd[2J < 1", "        ^"]


def stuck_in_native_code(typed, send):
    sum(range(10**18))


def repeating(news, typed, send):
    while True:  # which must not put off the end
        send(news)


def test_a_check_that_is_cut_short_says_what_it_learnt():
    [search] = searches(parse_claim("x^2 >= 0"), Settings())
    search.examine_until_violated(read_case(search.part.variables, {"x": x}) for x in "123")
    record = check_in_time(TYPED, 2, functools.partial(repeating, _news([search])))
    assert record["verdict"] == "inconclusive"
    assert "among the 3 valid cases" in record["message"]


def dying(typed, send):
    os._exit(1)


@pytest.mark.parametrize(
    ("work", "seconds", "reason"),
    [(stuck_in_native_code, 0.2, "did not finish"), (dying, 60, "without an answer")],
)
def test_a_check_that_never_answers_is_an_error(work, seconds, reason):
    record = check_in_time(TYPED, seconds, work)
    assert record["verdict"] == "error"
    assert reason in record["message"]

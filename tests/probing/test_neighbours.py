import functools
from fractions import Fraction

import pytest

from mdi_verify import Document, real, verify
from mdi_verify.claims.parsing import read_claim
from mdi_verify.core.settings import Settings
from mdi_verify.probing import probed


@functools.cache
def neighbours(text, *given):
    reading = read_claim(text, given)
    *_, record = probed(verify(reading.claim), reading.claim, Settings(), reading)
    assert "probe_note" not in record
    return record["neighbours"]


def dropped(found):
    return {each["dropped"]: each for each in found if "dropped" in each}


def test_a_needed_hypothesis_has_a_witness_and_an_idle_one_a_proof():
    found = dropped(neighbours("x^3 + y^2 >= 0", "x>=0", "y > 1"))
    assert (found["x>=0"]["finding"], found["x>=0"]["verdict"]) == ("needed", "refuted")
    x, y = (Fraction(found["x>=0"]["witness"][name]) for name in "xy")
    assert y > 1
    assert x**3 + y**2 < 0
    assert (found["y > 1"]["finding"], found["y > 1"]["verdict"]) == ("not needed", "proved")


def test_each_end_of_a_range_is_tried():
    found = {each["change"]: each["finding"] for each in neighbours("x^3 <= 1", "0 < x < 1")}
    assert found["without 0 < x < 1"] == found["without x < 1"] == "needed"
    assert found["without 0 < x"] == "not needed"


def test_a_neighbour_without_a_value_is_not_called_false():
    found = dropped(neighbours("log(x) <= x - 1", "x > 0"))["x > 0"]
    assert (found["finding"], found["witness"]) == ("undefined somewhere", None)


def test_the_threshold_of_a_number_is_next_to_the_best_constant():
    # x(1 − x) is at most 1/4, which is 5/6 of 0.3.
    found = {each["change"]: each for each in neighbours("x*(1 - x) <= 0.3")}
    assert {change: each["finding"] for change, each in found.items()} == {
        "3/10 lowered to 0.24": "needed",
        "3/10 lowered to 0.255": "not needed",
    }
    x = Fraction(found["3/10 lowered to 0.24"]["witness"]["x"])
    assert x * (1 - x) > Fraction("0.24")


def test_a_weaker_claim_is_no_neighbour():
    found = {each["change"]: each["finding"] for each in neighbours("x <= x^2 + 5", "x >= 2")}
    assert found["without the term 5"] == "not needed"
    assert found["without the term x^2"] == "needed"
    assert not [change for change in found if "raised" in change or "11/5" in change]


@pytest.mark.parametrize("condition", ["X >= 0", "t > 0"])
def test_markov_needs_its_hypotheses(condition):
    found = dropped(neighbours("P(X >= t) <= E[X]/t", "X >= 0", "t > 0"))
    assert found[condition]["finding"] == "needed"


def test_the_range_of_a_variable_in_python_is_a_hypothesis():
    x = real("x", at_least=-1, at_most=5)
    claim = Document("probe").claim("cube", x**3 >= -1)
    *_, record = probed(verify(claim), claim, Settings())
    found = {text: each["finding"] for text, each in dropped(record["neighbours"]).items()}
    assert found == {"x ≥ −1": "needed", "x ≤ 5": "not needed"}


def test_a_hypothesis_that_only_keeps_a_divisor_from_zero_says_so():
    found = dropped(neighbours("E[X^2]/K^2 <= 1", "|X| <= K", "K > 0"))["K > 0"]
    assert found["finding"] == "undefined somewhere"
    assert "none at K = 0, X = 0" in found["message"]


def test_a_bound_that_would_give_way_to_a_narrower_one_is_not_called_idle():
    # It fails at n = −1, but a count with no bound is read as n ≥ 1.
    reading = read_claim("sum(2^k, k=0..n) >= 1", ["n integer >= 0"])
    *_, record = probed(verify(reading.claim), reading.claim, Settings(), reading)
    assert not dropped(record["neighbours"])
    assert "n integer >= 0" in record["probe_note"]

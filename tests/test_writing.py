import pytest

from mdi_verify.writing import case_lines, case_text


def block(kind, of, *rows, **more):
    rows = [row.split() for row in rows]
    parts = {"values": [row[:-1] for row in rows], "weights": [row[-1] for row in rows]}
    return {"kind": kind, "of": of.split(), **(parts if rows else {}), **more}


LINKED = block("table", "X Y", "-1 0 1", "0 -1 1", "0 0 2")
SIGNS = "1 1", "-1 1"


@pytest.mark.parametrize(
    ("blocks", "text"),
    [
        ([block("table", "X", "0 3", "1 1")], "X = 1 with probability 1/4, else 0"),
        ([block("table", "X", "2 1", "0 sqrt(2)")], "X = 2, 0 with weights 1, sqrt(2)"),
        (
            [LINKED],
            "(X, Y) = (-1, 0), (0, -1), (0, 0) with probabilities 1/4, 1/4, 1/2 (dependent)",
        ),
        (
            [block("table", "X[1] X[2]", "5 1 1", "5 -1 1")],
            "X₁ = 5, X₂ = ±1 with equal probability",
        ),
        (
            [block("table", "X Y", "0 0 1", "0 1 2", "1 0 1", "1 1 2")],
            "X = 0 or 1 with equal probability; Y = 0 with probability 1/3, else 1; "
            "these are independent of one another",
        ),
        (
            [block("copies", "X[1..n]", *SIGNS)],
            "X₁, …, X_n independent, each ±1 with equal probability",
        ),
        (
            [block("walk", "M[0..n]", *SIGNS, start="0")],
            "M₀, …, M_n a walk from 0 with independent steps, each ±1 with equal probability",
        ),
        (
            [block("named", "X", law="Exponential", parameters=["1"], scale="2", shift="-1")],
            "X ∼ 2·Exponential(1) - 1",
        ),
        (
            [block("stated", "X Y", coupling="opposite")],
            "X and Y dependent: they have the stated laws, and move in opposite directions",
        ),
        ([block("stated", "X")], ""),
    ],
)
def test_joint_laws(blocks, text):
    assert case_text({"laws": blocks}) == text


def test_a_family_of_one_is_one_variable():
    case = {"n": "1", "laws": [block("copies", "X[1..n]", "1 1/4", "0 3/4")]}
    assert case_text(case) == "n = 1; X₁ = 1 with probability 1/4, else 0"


def atom(value, weight):
    return {"kind": "atom", "value": value, "weight": weight}


@pytest.mark.parametrize(
    ("data", "text"),
    [
        ({"kind": "points", "points": [["1", "1"], ["0"]], "scale": "1"}, "a = {(1, 1), (0)}"),
        ({"kind": "vector", "entries": ["1", "2"]}, "a = (1, 2)"),
        ({"kind": "bernoulli", "theta": "1/10", "scale": "1/2"}, "a = (1/2)·bernoulli(θ = 1/10)"),
        ({"kind": "laplace", "scale": "1"}, "a = laplace"),
        (
            {"kind": "finite", "atoms": [atom("3", "1"), atom("0", "9")]},
            "a = 3 with probability 1/10, else 0",
        ),
        ({"kind": "formula", "term": "1/sqrt(i)"}, "a_i = 1/sqrt(i)"),
        ({"kind": "constant", "value": "1/2"}, "a = 1/2 in every entry"),
        ([[["1"]], [["2"]]], "a₁ = [[1]], a₂ = [[2]]"),
    ],
)
def test_values(data, text):
    assert case_text({"a": data}) == text


def test_a_joint_law_on_several_lines_is_a_table():
    assert case_lines({"t": "1", "lambda": "2", "laws": [LINKED]}) == [
        "t = 1, λ = 2",
        "the joint law of X, Y (dependent):",
        "   X   Y  probability",
        "  -1   0          1/4",
        "   0  -1          1/4",
        "   0   0          1/2",
    ]

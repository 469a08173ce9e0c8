"""Terms about laws, and the sharp constants that the search should find with them."""

import math

import pytest

import mdi_verify as mv
from mdi_verify.claims.evaluation import value_of
from mdi_verify.errors import InvalidInput
from mdi_verify.vocabulary.laws import equally_likely
from mdi_verify.vocabulary.orlicz import FULL_TAIL, moment_constant, tail_constant

notes = mv.Document("laws")
LN_2 = math.log(2)


def test_a_probability_takes_a_law_on_either_side():
    X, Y = equally_likely(1, 2, 3, 4), equally_likely(4, 3, 2, 1)
    t = mv.sqrt(2)
    assert value_of(mv.P(X > t)) == value_of(mv.P(t < X)) == 0.75
    assert value_of(mv.P(X >= Y)) == 0.5
    assert value_of(mv.E(X * Y)) == 5
    with pytest.raises(InvalidInput, match="one comparison"):
        mv.P((X > 1) & (X < 3))


@pytest.mark.parametrize("strict", [False, True])
def test_the_search_puts_a_threshold_on_an_atom(strict):
    X, t = mv.law("X", mv.ENSEMBLES), mv.real("t", above=2)
    tail = mv.P(abs(X) > t) if strict else mv.P(abs(X) >= t)
    assert mv.verify(notes.claim("near", tail <= 0.9999 / t**2), profile="quick")["verdict"] == (
        "refuted"
    )


def test_the_threshold_stays_on_the_right():
    X, t = mv.law("X"), mv.real("t")
    assert str(mv.P(X > t)) == str(mv.P(t < X)) == "P(X > t)"


@pytest.mark.parametrize("side", [1, -1])
def test_the_search_reaches_the_tail_of_a_long_sum(side):
    n, t = mv.integer("n", at_least=10**6, at_most=10**7), mv.real("t", above=0)
    tail = mv.P(side * mv.sum_of(mv.Rademacher(), n) >= t)
    verdicts = [
        mv.verify(notes.claim("hoeffding", tail <= mv.exp(-(t**2) / (c * n))))["verdict"]
        for c in (2, 1.9)
    ]
    assert verdicts == ["supported", "refuted"]


def test_a_number_can_be_divided_by_a_law_or_raised_to_it():
    X = equally_likely(1, 2, 4)
    assert value_of(mv.E(12 / X)) == 7
    assert float(value_of(mv.E(3**X))) == pytest.approx(31)
    assert float(value_of(mv.E(2 ** mv.Gaussian()))) == pytest.approx(math.exp(LN_2**2 / 2))


def test_a_sampler_receives_plain_numbers_and_its_range():
    @mv.simulated("M_{#1}", low=0, high=1, cost=1)
    def largest(generator, trials, n):
        return generator.random((trials, n)).max(axis=1)

    n = mv.integer("n", at_least=1, at_most=6)
    verdicts = [
        mv.verify(notes.claim("mean", mv.E(largest(n)) <= bound), profile="quick")["verdict"]
        for bound in (n / (n + 1), n / (n + 2))
    ]
    assert verdicts == ["supported", "refuted"]


X = mv.law("X", mv.OneOf(mv.ANY_LAW, FULL_TAIL))
C = mv.constant("C")


@pytest.mark.parametrize(
    ("conclusion", "sharp"),
    [
        (mv.psi(X, 1) <= C * mv.psi(X, 2), LN_2**-0.5),
        (mv.Lp(X, 2) <= C * mv.psi(X, 2), LN_2**0.5),
        (tail_constant(X, 2) <= C * mv.psi(X, 2), 1),
        (moment_constant(X, 0.5) <= C * mv.psi(X, 0.5), (2 * LN_2) ** 2),
        (moment_constant(X, 1) <= C * tail_constant(X, 1), 1 + LN_2),
    ],
)
def test_the_measured_constant_comes_near_the_sharp_one_and_never_passes_it(conclusion, sharp):
    result = mv.verify(notes.claim("sharp", conclusion), profile="quick")
    assert result["verdict"] in ("supported", "proved")
    assert 0.95 * sharp <= result["constants"][0]["at_least"] <= sharp

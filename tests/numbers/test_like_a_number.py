import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from mdi_verify.numbers import INFINITY, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability import Sampling, Simulated, gaussian, rademacher, using


def test_an_answer_is_formatted_and_rounded_like_a_float():
    for specification in ".3f", "10.2e", ".1%", "+.4g":
        assert format(fn.pi(), specification) == format(math.pi, specification)
    assert (round(fn.pi(), 2), round(fn.pi()), round(enclose(10**30) + "1/3")) == (3.14, 3, 10**30)
    assert f"{enclose('1/3')}|{enclose('1/3'):>5}|{enclose(1000):,d}" == "1/3|  1/3|1,000"
    assert f"{enclose('1e-500') / 3:.2e} {INFINITY:.2f}" == "3.33e-501 inf"


def test_numpy_keeps_an_answer_certified():
    third = enclose("1/3")
    assert np.float64(3) * third == 1
    assert list(np.array([3, 6]) * third) == [1, 2]
    assert list(np.array([0.3, 0.4]) < third) == [True, False]
    assert (np.sqrt(enclose("1/9")), np.log(third)) == (Fraction(1, 3), fn.log(third))
    assert np.isclose(third, 1 / 3)
    assert third == pytest.approx(1 / 3)


def test_an_array_of_arguments_gives_an_array_of_answers():
    t = np.linspace(-2, 3, 6).reshape(2, 3)
    assert gaussian().probability(">", t).astype(float) == pytest.approx(stats.norm.sf(t))
    logs = np.log(gaussian().probability(">", [1, 40]))
    assert logs.astype(float) == pytest.approx(stats.norm.logsf([1, 40]))
    assert float(np.mean(logs)) == pytest.approx(stats.norm.logsf([1, 40]).mean())
    assert list(gaussian().moment(p=[2, 4])) == [1, 3]
    with using(Sampling(trials=1e3)):
        tails = Simulated(rademacher().sample).probability("<", range(-2, 3, 2))
    assert tails.astype(float) == pytest.approx([0, 0.5, 1], abs=0.06)
    assert gaussian().sample(np.random.default_rng(0), 1e3).shape == (1000,)


def test_numpy_rounds_an_answer_and_an_array_of_them():
    assert np.round(gaussian().psi(2), 2) == round(math.sqrt(8 / 3), 2)
    assert list(np.round(gaussian().probability(">", [1, 2]), 3)) == [0.159, 0.023]

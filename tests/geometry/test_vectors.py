import math

import numpy as np
import pytest
from scipy.optimize import minimize

from mdi_verify.errors import InvalidInput, OutOfReach, Undefined
from mdi_verify.geometry.vectors import (
    Vector,
    angle,
    ball_radius,
    conjugate_exponent,
    norm_lipschitz,
)
from mdi_verify.numbers import between, compare
from mdi_verify.numbers.functions import sqrt


@pytest.mark.parametrize("p", [1, 1.5, 2, 7, math.inf])
def test_norms_agree_with_numpy(p):
    entries = [3, -1, -1, 0, 2.5]
    assert float(Vector(entries).norm(p)) == pytest.approx(np.linalg.norm(entries, p), rel=1e-14)


def test_arithmetic_pads_with_zeros_across_runs():
    x, y = Vector.from_runs([(1, 3), (2, 2)]), Vector([5, 5, 7, 7, 7, 1])
    assert list((2 * x - y / 2).as_array()) == [-0.5, -0.5, -1.5, 0.5, 0.5, -0.5]
    assert x.dot(y) == 45


def test_a_flat_vector_may_be_of_any_length():
    x = Vector.flat(10**100) - Vector.coordinate(10**50)
    assert x.norm(1) == 10**100 - 1
    with pytest.raises(OutOfReach):
        x.as_array()


def test_a_vector_less_itself_is_exactly_zero():
    x = Vector([sqrt(2)])
    assert (x - x).is_zero


def test_a_tiny_angle_keeps_its_digits():
    assert float(angle(Vector([1]), Vector([1, "1e-20"]))) == pytest.approx(1e-20, rel=1e-9, abs=0)
    with pytest.raises(Undefined):
        angle(Vector([0]), Vector([1]))


def largest_ratio(m, top, bottom):
    def loss(v):
        return -np.linalg.norm(v, top) / np.linalg.norm(v, bottom)

    starts = np.random.default_rng(0).random((3, m))
    return max(-minimize(loss, start, method="Powell").fun for start in starts)


@pytest.mark.parametrize("p", [1.2, 1.5, 3, 4])
def test_radius_and_lipschitz_constant_agree_with_an_optimiser(p):
    assert float(norm_lipschitz(p, 5)) == pytest.approx(largest_ratio(5, p, 2), rel=1e-3)
    assert float(ball_radius(p, 5)) == pytest.approx(largest_ratio(5, 2, p), rel=1e-3)


def test_the_cube_is_dual_to_the_l1_ball():
    assert ball_radius(conjugate_exponent(1), 49) == 7
    assert compare(conjugate_exponent("3/2"), "==", 3)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Vector("12"), "entries must be a list"),
        (lambda: Vector([math.inf]), "must be finite"),
        (lambda: Vector([math.nan]), "must be a real number"),
        (lambda: Vector.flat(2.5), "must be an integer"),
        (lambda: Vector.coordinate(0), "index must be an integer of at least 1"),
        (lambda: Vector([1]).norm(0.5), "p must be at least 1"),
        (lambda: Vector([1]).norm("two"), "p must be a real number"),
        (lambda: ball_radius(2, math.nan), "m must be a real number"),
        (lambda: ball_radius(2, 0), "m must be an integer"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(InvalidInput, match=message):
        make()


def test_an_estimate_cannot_become_an_entry():
    with pytest.raises(OutOfReach):
        Vector([1]) / between(1, 2, statistical=True)

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import integrate, special

from mdi_verify.errors import InvalidInput
from mdi_verify.geometry import (
    Cloud,
    LpBall,
    NormalisedDifferences,
    OrthonormalCloud,
    SparseVectors,
    Subspace,
    UnitSphere,
)
from mdi_verify.geometry.arrays import seeded
from mdi_verify.geometry.sets.gaussian_maxima import expected_maximum
from mdi_verify.numbers import precision
from mdi_verify.probability import Sampling, using

POINTS = seeded(0).standard_normal((12, 4))
DIFFERENCES = np.array([x - y for x in POINTS for y in POINTS if (x != y).any()])
SPAN = np.array([[1, 1, 0, 0], [2, 2, 0, 0], [0, 1, 1, 0.0]])


def holds(enclosure, value):
    return float(enclosure.lower) - 1e-12 <= value <= float(enclosure.upper) + 1e-12


@pytest.mark.parametrize("engine", ["arb", "mpmath"])
@pytest.mark.parametrize("absolute", [False, True])
@pytest.mark.parametrize("count", [2, 3, 100, 10**12, 10**300])
def test_the_expected_maximum_encloses_the_integral(count, absolute, engine):
    def below(t):
        return math.exp(count * math.log1p(-(1 + absolute) * special.ndtr(-t)))

    middle = math.sqrt(2 * math.log(count))
    truth = 45 - integrate.quad(below, 0 if absolute else -7, 45, points=[middle - 1, middle])[0]
    with precision(192, engine):
        found = expected_maximum(count, absolute)
        assert holds(found, truth)
        assert float(found.upper - found.lower) < 0.003 * truth


@pytest.mark.parametrize(
    ("points", "support"),
    [
        (UnitSphere(4), lambda g: np.linalg.norm(g, axis=1)),
        (Subspace(SPAN), lambda g: np.linalg.norm(g @ np.linalg.pinv(SPAN) @ SPAN, axis=1)),
        (SparseVectors(4, 2), lambda g: np.linalg.norm(np.sort(abs(g))[:, 2:], axis=1)),
        (SparseVectors(4, 1), lambda g: abs(g).max(axis=1)),
        (LpBall(4), lambda g: abs(g).max(axis=1)),
        (LpBall(4, 3), lambda g: np.linalg.norm(g, 1.5, axis=1)),
        (LpBall(4, math.inf), lambda g: abs(g).sum(axis=1)),
        (Cloud(POINTS), lambda g: (g @ POINTS.T).max(axis=1)),
        (OrthonormalCloud(4), lambda g: g.max(axis=1)),
        (NormalisedDifferences(OrthonormalCloud(4)), lambda g: np.ptp(g, axis=1) / 2**0.5),
        (
            NormalisedDifferences(POINTS),
            lambda g: (g @ DIFFERENCES.T / np.linalg.norm(DIFFERENCES, axis=1)).max(axis=1),
        ),
    ],
)
def test_support_radius_and_complexity_match_brute_force(points, support):
    g = seeded(1).standard_normal((20_000, 4))
    assert np.allclose(points.support(g), support(g))
    assert np.allclose((g * points.maximiser(g)).sum(axis=1), support(g))
    reached = np.linalg.norm(points.maximiser(g), axis=1).max()
    assert reached == pytest.approx(float(points.radius()), rel=0.01)
    with using(Sampling(trials=5000)):
        assert float(points.width()) == pytest.approx(support(g).mean(), rel=0.02)
        both_ways = np.maximum(support(g), support(-g)).mean()
        assert float(points.complexity()) == pytest.approx(both_ways, rel=0.02)


def test_a_sampled_complexity_covers_at_its_stated_rate():
    square, truth = Cloud([[1, 0], [0, 1]]), 2 / math.sqrt(math.pi)
    misses = 0
    for seed in range(200):
        with using(Sampling(seed, trials=10, level=0.2)):
            found = square.complexity()
        assert found.statistical
        assert float(found.upper - found.lower) < 0.7
        misses += not holds(found, truth)
    assert misses <= 0.2 * 200


def test_duplicates_count_once():
    repeated = NormalisedDifferences([[0.0, 1], [-0.0, 1], [2, 1], [0, 1]])
    assert repeated.size == 2
    assert holds(repeated.complexity(), math.sqrt(2 / math.pi))


def test_nearly_equal_points_keep_the_direction_of_their_difference():
    tiny = Fraction(1, 10**40)
    exact = NormalisedDifferences([[1, 1], [1 + 3 * tiny, 1 + 4 * tiny]])
    assert np.allclose(exact.array(1), [[0.6, 0.8]], rtol=1e-15)
    floats = np.vstack([[1, 1], [1 + 3 * 2**-50, 1 + 4 * 2**-50], POINTS[:, :2]])
    assert np.allclose(NormalisedDifferences(floats).array(1), [[0.6, 0.8]], rtol=1e-15)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Cloud([]), "points must not be empty"),
        (lambda: Cloud([[1, math.nan]]), "points must have finite"),
        (lambda: Cloud([[1, 2], [3]]), "points must be an array"),
        (lambda: Cloud(np.array([[1j]])), "points must have real"),
        (lambda: Cloud([[[1, 2]]]), "points must have one point in each row"),
        (lambda: UnitSphere(0), "n must be an integer"),
        (lambda: SparseVectors(3, 4), "s must not exceed n"),
        (lambda: LpBall(3, 0.5), "q must be at least 1"),
        (lambda: Subspace([[0, 0]]), "spanning must have"),
        (lambda: NormalisedDifferences([[1], [1]]), "points must have two different"),
        (lambda: NormalisedDifferences(UnitSphere(2)), "points must be a finite cloud"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(InvalidInput, match=message):
        make()

import itertools
import math

import mpmath
import numpy as np
import pytest
from scipy import stats

from mdi_verify.errors import InvalidInput, OutOfReach
from mdi_verify.geometry.spaces import (
    Ball,
    BallMap,
    Cube,
    CubeMap,
    GaussianSpace,
    Grassmannian,
    HammingCube,
    LinearMap,
    Sphere,
    SymmetricGroup,
)
from mdi_verify.numbers import precision


def draw(space, size=4000):
    return space.sample(np.random.default_rng(1), size)


@pytest.mark.parametrize(
    ("space", "statistic", "law"),
    [
        (GaussianSpace(3), lambda x: (x**2).sum(1), stats.chi2(3)),
        (Sphere(3, 2), lambda x: x[:, 1], stats.uniform(-2, 4)),
        (Cube(3), lambda x: x.max(1), stats.beta(3, 1)),
        (Ball(5, 3), lambda x: np.linalg.norm(x, axis=1) / 3, stats.beta(5, 1)),
        (Ball(2), lambda x: x[:, 0], stats.semicircular()),
        (Grassmannian(5, 2), lambda x: (x[:, :, 3] ** 2).sum(1), stats.beta(1, 1.5)),
    ],
    ids=lambda value: type(value).__name__,
)
def test_samples_have_the_right_law(space, statistic, law):
    assert stats.kstest(statistic(draw(space)), law.cdf).pvalue > 1e-3


@pytest.mark.parametrize(("space", "size"), [(HammingCube(4), 16), (SymmetricGroup(4), 24)])
def test_finite_spaces_are_listed_and_sampled_evenly(space, size):
    points = list(space.points())
    assert len(points) == size
    assert space.has_at_most(size)
    assert not space.has_at_most(size - 1)
    assert all(space.distance(x, y) > 0 for x, y in itertools.combinations(points, 2))
    counts = np.unique(draw(space), axis=0, return_counts=True)[1]
    assert len(counts) == size
    assert stats.chisquare(counts).pvalue > 1e-3


@pytest.mark.parametrize("space", [HammingCube(10**9), SymmetricGroup(10**9), Cube(1)], ids=repr)
def test_large_spaces_are_not_listed(space):
    with pytest.raises(OutOfReach):
        space.points()


@pytest.mark.parametrize(
    "space",
    [GaussianSpace(3), Cube(3), Ball(3), HammingCube(7), SymmetricGroup(5), Grassmannian(4, 2)],
    ids=repr,
)
def test_exact_and_float_distances_agree(space):
    sample = draw(space, 4)
    exact = [float(space.distance(x.tolist(), sample[0].tolist())) for x in sample]
    assert space.distances(sample, sample[0].tolist()) == pytest.approx(exact, abs=1e-12)


def test_distance_of_subspaces_is_the_sine_of_the_largest_principal_angle():
    first, second = [[1, 0, 0, 0], [0, 1, 0, 0]], [[3, 0, 4, 0], [0, 12, 0, 5]]
    assert Grassmannian(4, 2).distance(first, second) == 0.8


def test_points_of_a_sphere():
    sphere = Sphere(3, 13)
    x = sphere.at_height(12, [3, 4])
    assert x.as_array().tolist() == [12, 3, 4]
    assert sphere.onto_equator(x).as_array().tolist() == [0, 7.8, 10.4]


@pytest.mark.parametrize(
    "mapping", [CubeMap(3), BallMap(3), LinearMap([[1, 2, 0], [0, 1, -3]])], ids=repr
)
def test_a_map_is_no_steeper_than_its_constant_and_reaches_it(mapping):
    x = np.random.default_rng(2).normal(size=(2000, 3)) * np.logspace(-4, 1, 2000)[:, None]
    step = np.random.default_rng(3).normal(size=(2000, 3)) * 1e-5
    rise = np.linalg.norm(mapping.on_sample(x + step) - mapping.on_sample(x), axis=1)
    assert 0.99 < (rise / np.linalg.norm(step, axis=1)).max() / float(mapping.constant) < 1 + 1e-6
    assert mapping(x[-1].tolist()).as_array() == pytest.approx(mapping.on_sample(x[-1:])[0])


def test_gradient_of_the_cube_map():
    assert float(CubeMap(2).gradient_norm([2, -1])) == pytest.approx(stats.norm.pdf(1))
    assert float(CubeMap(3).gradient_norm([2, -1])) == pytest.approx(stats.norm.pdf(0))


def test_ball_map_where_the_chi_square_function_underflows():
    mapping, x = BallMap(400), np.zeros((2, 400))
    x[1, 0] = 0.5
    assert mapping.on_sample(x)[:, 0] == pytest.approx([0, mapping([0.5]).as_array()[0]])


@pytest.mark.parametrize("engine", ["arb", "mpmath"])
def test_slope_of_the_profile_in_the_plane(engine):
    expected = mpmath.diff(lambda r: mpmath.sqrt(1 - mpmath.exp(-r * r / 2)) / r, 1.5)
    with precision(128, engine):
        assert float(BallMap(2).profile_slope(1.5)) == pytest.approx(float(expected))


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: Sphere(1), "n"),
        (lambda: Cube(2.5), "n"),
        (lambda: Ball(2, math.nan), "radius"),
        (lambda: Grassmannian(2, 3), "m"),
        (lambda: Cube(2).sample(1, 5), "generator"),
        (lambda: draw(Cube(2), -1), "size"),
        (lambda: Cube(2).distance([0], [2]), "y"),
        (lambda: Sphere(2).distance([1, 1], [1]), "x"),
        (lambda: GaussianSpace(1).point([1, 2]), "point"),
        (lambda: GaussianSpace(1).point([math.nan]), "point"),
        (lambda: HammingCube(2).point([2]), "point"),
        (lambda: SymmetricGroup(3).point([0, 0]), "point"),
        (lambda: Grassmannian(3, 2).point([[1, 0, 0], [2, 0, 0]]), "point"),
        (lambda: Sphere(2).onto_equator([1]), "x"),
        (lambda: CubeMap(2).on_sample([[1, math.nan]]), "sample"),
        (lambda: LinearMap([[1], [1, 2]]), "matrix"),
    ],
)
def test_bad_input_is_named(call, name):
    with pytest.raises(InvalidInput, match=rf"\b{name} (must|needs)"):
        call()

import math

import numpy as np
import pytest
from scipy import stats

from mdi_verify.errors import InvalidInput
from mdi_verify.geometry.isoperimetry import (
    Box,
    Polygon,
    RegularPolygon,
    SolidBall,
    band,
    cap,
    half_space,
    tube,
)
from mdi_verify.geometry.spaces import Cube, GaussianSpace, Sphere
from mdi_verify.numbers import precision

U = [(0, 0), (4, 0), (4, 3), (3, 3), (3, 1), (1, 1), (1, 3), (0, 3)]
HOOK = [(0, 0), (6, 0), (6, 6), (3.5, 6), (5, 5), (5, 1), (1, 1), (1, 5), (3, 5.5), (0, 6)]
STAR = [(5, 0), (1, 1), (0, 4), (-1, 1), (-5, 1), (-1, -1), (0, -3), (1, -1)]


def by_grid(corners, epsilon, cells=700):
    corners = np.array(corners, dtype=float) @ [1, 1j]
    side = 2 * (abs(corners).max() + epsilon)
    axis = ((np.arange(cells) + 0.5) / cells - 0.5) * side
    # A turned grid does not line up with any edge.
    z = (axis[:, None] + 1j * axis).ravel() * np.exp(0.4j)
    near, winding = np.zeros(z.size, bool), 0
    for a, b in zip(corners, np.roll(corners, -1), strict=True):
        share = np.clip(((z - a) / (b - a)).real, 0, 1)
        near |= abs(z - a - share * (b - a)) <= epsilon
        winding += np.angle((z - b) / (z - a))
    return (near | (abs(winding) > 3)).mean() * side**2


@pytest.mark.parametrize(
    ("corners", "epsilon"),
    [(U, 0.5), (U, 1), (U, 3), (HOOK, 0.2), (HOOK[::-1], 1), (HOOK, 2), (STAR, 0.3), (STAR, 6)],
)
def test_extension_of_a_polygon_that_is_not_convex(corners, epsilon):
    area = Polygon(corners).extension_volume(epsilon)
    assert float(area) == pytest.approx(by_grid(corners, epsilon), rel=1e-3)
    assert area.upper - area.lower < 1e-10


@pytest.mark.parametrize("engine", ["arb", "mpmath"])
@pytest.mark.parametrize("epsilon", [0.5, 1])
def test_extension_of_a_polygon_until_its_gap_closes(engine, epsilon):
    # Six convex corners add quarter discs, and two reflex ones each count a square twice.
    expected = 8 + 18 * epsilon + (1.5 * math.pi - 2) * epsilon**2
    with precision(192, engine):
        assert float(Polygon(U).extension_volume(epsilon)) == pytest.approx(expected, rel=1e-12)


def test_three_descriptions_of_a_square_agree():
    repeated = Polygon([(0, 0), (0, 1), (0, 2), (2, 2), (2, 2), (2, 0)])
    for square in repeated, Box([2, 2]), RegularPolygon(4, math.sqrt(2)):
        found = square.volume(), square.surface(), square.extension_volume(3)
        assert list(map(float, found)) == pytest.approx([4, 8, 28 + 9 * math.pi])


def test_box_and_shell_in_three_dimensions():
    box, shell = Box([1, 2, 3]), SolidBall(3, 2, hole=1)
    assert (box.volume(), box.surface()) == (6, 22)
    assert float(box.extension_volume(2)) == pytest.approx(6 + 44 + (24 + 32 / 3) * math.pi)
    assert float(shell.surface()) == pytest.approx(20 * math.pi)
    assert float(shell.extension_volume(2)) == pytest.approx(256 * math.pi / 3)
    assert float(shell.rearranged().radius) == pytest.approx(7 ** (1 / 3))


def test_an_interval_has_two_ends():
    assert (Box([5]).surface(), SolidBall(1, 5).surface(), Box([5]).extension_volume(1)) == (
        2,
        2,
        7,
    )


@pytest.mark.parametrize("engine", ["arb", "mpmath"])
def test_arcs_of_a_circle(engine):
    with precision(192, engine):
        circle = Sphere(2, 2)
        # A chord of length 2 spans 60°.
        assert float(band(circle, 0, 0).extension(2).measure()) == pytest.approx(2 / 3)
        assert float(cap(circle, -1).extension(2).complement_measure()) == pytest.approx(1 / 3)
        assert float(cap(circle, -2).extension(5).measure()) == pytest.approx(1)
        assert float(cap(circle, -1).distance([0, 2])) == pytest.approx(4 * math.sin(math.pi / 12))


def test_gaussian_sets():
    space, normal = GaussianSpace(3), stats.norm()
    stripes = band(space, 2, 3) | half_space(space, 0) | band(space, -2, -1)
    assert float(stripes.measure()) == pytest.approx(0.5 + normal.sf(2) - normal.sf(3))
    assert float(stripes.extension(1.5).complement_measure()) == pytest.approx(normal.sf(4.5))
    far = half_space(space, 0).extension(30).complement_measure()
    assert float(far) == pytest.approx(normal.sf(30), rel=1e-9, abs=0)
    assert float(tube(space, 3, 0, 1).extension(1).measure()) == pytest.approx(stats.chi2(3).cdf(4))


def test_a_tube_on_the_sphere_against_a_sample():
    sphere = Sphere(5)
    sample = sphere.sample(np.random.default_rng(0), 20_000)
    # The nearest point of {x₁ = x₂ = 0} is the rest of x, rescaled.
    gaps = np.sqrt(2 - 2 * np.linalg.norm(sample[:, 2:], axis=1))
    measure = tube(sphere, 2, 0, 0).extension(0.7).measure()
    assert float(measure) == pytest.approx((gaps <= 0.7).mean(), abs=0.015)


@pytest.mark.parametrize("space", [Sphere(3), Sphere(500, 20), GaussianSpace(2)], ids=repr)
@pytest.mark.parametrize(("low", "high"), [(0.5, 0.6), (-0.9, 15), (0, math.inf)])
def test_the_rearranged_set_has_the_same_measure(space, low, high):
    region = band(space, low, high)
    assert float(region.rearranged().measure()) == pytest.approx(float(region.measure()), rel=1e-10)


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: cap(Sphere(3), -2), "height"),
        (lambda: cap(GaussianSpace(3), 0), "space"),
        (lambda: band(Cube(3), 0, 1), "space"),
        (lambda: band(Sphere(3), 1, 0), "low"),
        (lambda: half_space(GaussianSpace(1), math.nan), "height"),
        (lambda: tube(Sphere(3), 3, 0, 1), "m"),
        (lambda: cap(Sphere(3), 0).extension(-1), "epsilon"),
        (lambda: cap(Sphere(3), 0) | cap(Sphere(4), 0), "other"),
        (lambda: Box([]), "sides"),
        (lambda: Box([1, 0]), "sides"),
        (lambda: SolidBall(2, 1, hole=1), "hole"),
        (lambda: RegularPolygon(2), "corners"),
        (lambda: Polygon([(0, 0), (1, 1), (2, 2)]), "corners"),
        (lambda: Polygon([(0, 0), (1, 1), (1, 0), (0, 1)]), "corners"),
        (lambda: Polygon([(0, 0), (4, 0), (4, 2), (2, 0), (0, 2)]), "corners"),
    ],
)
def test_bad_input_is_named(call, name):
    with pytest.raises(InvalidInput, match=rf"\b{name} must"):
        call()

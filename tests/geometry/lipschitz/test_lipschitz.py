import itertools
import math

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

from mdi_verify.errors import InvalidInput
from mdi_verify.geometry.lipschitz import (
    BlockCount,
    DistanceToSet,
    Extension,
    Linear,
    MaxAffine,
    Norm,
    ProjectedLength,
)
from mdi_verify.geometry.spaces import (
    Ball,
    BallMap,
    Cube,
    GaussianSpace,
    Grassmannian,
    HammingCube,
    Sphere,
    SymmetricGroup,
)
from mdi_verify.geometry.vectors import Vector
from mdi_verify.numbers import precision
from mdi_verify.probability import Sampling, using

FUNCTIONS = [
    Linear(GaussianSpace(3), [1, -2]) * -3 + 1,
    Linear(Ball(3, 2), [1, -2]),
    Linear(Cube(4), [1, -2, 0, 2]),
    Linear(HammingCube(9), [1, 1, -3]),
    Norm(GaussianSpace(4)),
    Norm(GaussianSpace(4), 1),
    Norm(Ball(4, 3), m=2),
    Norm(Cube(3), math.inf),
    MaxAffine(Cube(2), [[1, 2], [-1]], [0, 2]),
    DistanceToSet(HammingCube(9), [[1], [1], [0, 1, 1]]),
    Extension(Grassmannian(3, 1), [[[1, 0, 0]], [[1, 1, 0]]], [0, 1]),
    Extension(SymmetricGroup(4), [[0], [1, 0], [3, 2, 1, 0]], [0, 1, -2]),
    BlockCount(SymmetricGroup(9), 6),
    ProjectedLength(Grassmannian(4, 2), [1, 2]),
    Linear(Ball(2, 2), [1]).after(BallMap(2)),
]


@pytest.mark.parametrize("f", FUNCTIONS, ids=repr)
def test_values_constant_and_law_agree_with_a_sample(f):
    sample = f.space.sample(np.random.default_rng(0), 4000)
    values, first = f.on_sample(sample), sample[0].tolist()
    assert float(f(first)) == pytest.approx(values[0])
    gaps = f.space.distances(sample, first)
    assert (abs(values - values[0]) <= float(f.constant) * gaps + 1e-9).all()
    level = round(float(np.quantile(values, 0.3)), 3) + 0.001
    with using(Sampling(trials=4000)):
        law = f.law()
        assert float(law.probability("<=", level)) == pytest.approx(
            (values <= level).mean(), abs=0.04
        )
        assert float(law.mean()) == pytest.approx(values.mean(), abs=0.08 * values.std())


@pytest.mark.parametrize(
    "f",
    [
        Linear(HammingCube(3), [1, -4, 2]),
        BlockCount(SymmetricGroup(4), 2),
        BlockCount(SymmetricGroup(4), 3),
        BlockCount(SymmetricGroup(3), 3),
        DistanceToSet(SymmetricGroup(3), [[1, 0]]),
        Extension(HammingCube(3), [[0], [1, 1], [0, 1, 1]], [0, 3, -1]),
    ],
    ids=repr,
)
def test_constants_are_the_least_on_finite_spaces(f):
    pairs = itertools.combinations(f.space.points(), 2)
    assert f.constant == max(abs(f(x) - f(y)) / f.space.distance(x, y) for x, y in pairs)


def psi2(law):
    """By SciPy's quadrature or summation."""
    centre = law.mean()
    return optimize.brentq(
        lambda t: law.expect(lambda x: np.exp(np.minimum(((x - centre) / t) ** 2, 50))) - 2,
        1.1 * law.std(),
        2.5 * law.std(),
    )


@pytest.mark.parametrize("engine", ["arb", "mpmath"])
@pytest.mark.parametrize(
    ("f", "law"),
    [
        (Linear(Sphere(3), [2]), stats.uniform(-2, 4)),
        (Linear(Sphere(101), [1]), stats.beta(50, 50, -1, 2)),
        (Linear(Cube(2), [1, 1]), stats.triang(0.5, 0, 2)),
        (Linear(HammingCube(1), [1]), stats.binom(1, 0.5)),
        (Linear(HammingCube(60), Vector.flat(60)), stats.binom(60, 0.5)),
        (Norm(Ball(3)), stats.beta(3, 1)),
        (BlockCount(SymmetricGroup(20), 10), stats.hypergeom(20, 10, 10)),
    ],
    ids=lambda value: type(getattr(value, "space", value)).__name__,
)
def test_psi_norm_is_enclosed_closely(f, law, engine):
    expected = psi2(law)
    with precision(192, engine):
        values = f.law()
        norm = (values - values.mean()).psi(2)
        low, high = float(norm.lower), float(norm.upper)
    assert 0.999 * expected < low < expected * (1 + 1e-7)
    assert expected * (1 - 1e-7) < high < 1.001 * expected


@pytest.mark.parametrize(
    ("f", "variance"),
    [
        (Linear(Sphere(10**30, 10**15), [1]), 1),
        (Norm(GaussianSpace(10**12)), 1 / 2),
        (Linear(HammingCube(10**20), Vector.flat(10**20)), 10**20 / 4),
        (BlockCount(SymmetricGroup(10**12), 10**12 // 2), 10**12 / 16),
    ],
    ids=repr,
)
def test_high_dimensions_are_nearly_gaussian(f, variance):
    law = f.law()
    assert float((law - law.mean()).psi(2).lower) == pytest.approx(
        math.sqrt(8 * variance / 3), rel=1e-4
    )


@pytest.mark.parametrize(
    ("m", "n", "t"), [(1, 50, 0.9), (7, 20, 0.01), (1, 10**9, 1e-3), (5, 10**9, 1e-4)]
)
def test_tails_of_a_length_on_the_sphere(m, n, t):
    law, a, b = Norm(Sphere(n), m=m).law(), m / 2, (n - m) / 2
    for relation, expected in (
        (">", special.betaincc(a, b, t * t)),
        ("<", special.betainc(a, b, t * t)),
    ):
        tail = law.probability(relation, t)
        assert expected * (1 - 1e-5) < float(tail.lower) < expected * (1 + 1e-10)
        assert expected * (1 - 1e-10) < float(tail.upper) < expected * (1 + 1e-5)


@pytest.mark.parametrize("p", [0.5, 1, 2, 3, 4, 100])
@pytest.mark.parametrize("shift", [0.25, -3])
def test_lp_norms_of_a_shifted_law_are_enclosed(p, shift):
    norm = (Linear(Sphere(3), [1]) + shift).law().lp_norm(p)
    ends = [math.copysign(abs(x) ** (p + 1), x) for x in (shift - 1, shift + 1)]
    expected = ((ends[1] - ends[0]) / (2 * p + 2)) ** (1 / p)
    assert expected / 3 < float(norm.lower) < expected + 1e-12
    assert expected - 1e-12 < float(norm.upper) < 2 * expected


@pytest.mark.parametrize("engine", ["arb", "mpmath"])
@pytest.mark.parametrize(("m", "n", "t"), [(1, 10**5, 0.1), (4, 3000, 0.6), (69, 10**6, 0.033)])
def test_far_tails_of_a_length_on_the_sphere(m, n, t, engine):
    with precision(192, engine):
        tail = float(Norm(Sphere(n), m=m).law().probability(">", t))
    assert 0 < tail == pytest.approx(special.betaincc(m / 2, (n - m) / 2, t * t), rel=1e-9, abs=0)


def test_constant_functions_have_exact_laws():
    for f in Norm(Sphere(3, 2)), Extension(Cube(2), [[0], [1]], [2, 2]), Norm(Cube(2)) * 0 + 2:
        assert (f.constant, f.law().mean(), f.law().variance()) == (0, 2, 0)


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: Linear(SymmetricGroup(3), [1]), "space"),
        (lambda: Linear(Cube(1), [1, 2]), "theta"),
        (lambda: Norm(Cube(2), 0.5), "p"),
        (lambda: Norm(Cube(2), m=3), "m"),
        (lambda: MaxAffine(Cube(2), [[1]], [1, 2]), "offsets"),
        (lambda: DistanceToSet(Cube(2), []), "points"),
        (lambda: Extension(Cube(2), [[1], [1]], [0, 1]), "values"),
        (lambda: Extension(Cube(2), [[1]], [math.nan]), "values"),
        (lambda: BlockCount(SymmetricGroup(3), 4), "k"),
        (lambda: Norm(Cube(2)).on_sample([[1, 2, 3]]), "sample"),
        (lambda: Norm(Cube(2)).after(BallMap(3)), "mapping"),
    ],
)
def test_bad_input_is_named(call, name):
    with pytest.raises(InvalidInput, match=rf"\b{name} must"):
        call()


@pytest.mark.parametrize(
    "space",
    [
        Sphere(3),
        Sphere(20, radius=0.3),
        Ball(2),
        Cube(3),
        GaussianSpace(2),
        HammingCube(5),
        SymmetricGroup(4),
        Grassmannian(3, 2),
    ],
    ids=repr,
)
@pytest.mark.parametrize("kind", [np.float64, np.float32])
def test_a_space_takes_its_own_samples(space, kind):
    points = space.sample(np.random.default_rng(0), 12).astype(kind)
    distances = np.array([space.distances(points, x) for x in points[:3]])
    exact = [float(space.distance(points[0], x)) for x in points]
    assert exact == pytest.approx(distances[0], abs=1e-6)
    f = DistanceToSet(space, points[:3])
    assert [float(f(x)) for x in points] == pytest.approx(distances.min(axis=0), abs=1e-6)
    assert float(Extension(space, points[:1], [2])(points[1])) == 2


def test_only_rounding_is_forgiven_on_a_sphere():
    for point in [0.6, 0.80001], ["0.6", "0.8000000000000001"]:
        with pytest.raises(InvalidInput, match="must lie in"):
            Sphere(2).point(point)


@pytest.mark.parametrize("engine", ["arb", "mpmath"])
def test_a_long_weighted_sum_on_the_cube_has_tails(engine):
    theta = [1 + k % 3 for k in range(100)]
    # Inclusion and exclusion, with the corners of one height counted together.
    corners = np.ones(1, object)
    for weight in theta:
        corners = np.convolve(corners, np.array([1, *[0] * (weight - 1), -1], object))
    with precision(192, engine):
        law = Linear(Cube(100), theta).law()
        for t in 99, 85, 30:
            volume = sum(ways * (t - k) ** 100 for k, ways in enumerate(corners[:t]))
            truth = volume / (math.factorial(100) * math.prod(theta))
            tail = law.probability("<", t)
            assert [float(tail.lower), float(tail.upper)] == pytest.approx([truth] * 2, 1e-9, 0)


def test_a_long_weighted_sum_of_bits_has_an_enclosure():
    generator = np.random.default_rng(0)
    bits = generator.integers(2, size=(20_000, 100))
    for theta, width in (generator.integers(1, 9, 100), 1e-9), (generator.random(100), 0.15):
        t = theta.sum() / 2 + np.linalg.norm(theta) / 2
        tail = Linear(HammingCube(100), theta).law().probability(">", t)
        assert tail.lower - 0.01 < np.mean(bits @ theta > t) < tail.upper + 0.01
        assert tail.upper - tail.lower < width


def test_a_simulated_norm_in_gaussian_space_has_a_mean():
    assert float((2 * Norm(GaussianSpace(100), p=1)).law().mean()) == pytest.approx(159.576912)
    largest = Norm(GaussianSpace(10), p=math.inf).law().mean()
    truth = integrate.quad(lambda t: 1 - special.erf(t / math.sqrt(2)) ** 10, 0, 10)[0]
    assert truth - 0.1 < largest.lower < truth < largest.upper < truth + 0.1


def test_closed_form_laws_have_generating_functions_and_other_norms():
    height = Linear(Sphere(5), [1]).law()
    assert float(height.mgf(2)) == pytest.approx(special.hyp0f1(5 / 2, 1))
    rate = optimize.brentq(
        lambda u: stats.chi(4).expect(lambda r: math.exp(u * r), ub=40) - 2, 0, 1
    )
    assert float(Norm(GaussianSpace(4)).law().psi(1)) == pytest.approx(1 / rate)
    assert float(Linear(Cube(2), [1, 2]).law().mgf(1)) == pytest.approx(
        math.expm1(1) * math.expm1(2) / 2
    )

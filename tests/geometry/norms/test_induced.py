import itertools
import math

import numpy as np
import pytest
from scipy import integrate, stats

from mdi_verify.errors import InvalidInput, OutOfReach
from mdi_verify.geometry.norms.induced import induced_norm
from mdi_verify.geometry.norms.rows import Row
from mdi_verify.geometry.vectors import Vector
from mdi_verify.numbers import precision
from mdi_verify.probability import (
    FiniteLaw,
    Sampling,
    gaussian,
    rademacher,
    skewed,
    sparse,
    uniform,
    using,
)


def brute_force(laws, x, p):
    atoms = [zip(map(float, law.values), map(float, law.weights), strict=True) for law in laws]
    moment = sum(
        math.prod(w for _, w in row) * abs(np.dot([value for value, _ in row], x)) ** p
        for row in itertools.product(*atoms)
    )
    return moment ** (1 / p)


def holds(enclosure, value):
    return float(enclosure.lower) <= value <= float(enclosure.upper)


@pytest.mark.parametrize("engine", ["arb", "mpmath"])
@pytest.mark.parametrize("p", [1, 1.5, 2, 3, 6])
@pytest.mark.parametrize(
    "make", [rademacher, lambda: sparse(0.3), lambda: skewed(0.2), lambda: FiniteLaw([0, 1, 5])]
)
def test_finite_laws_agree_with_brute_force(make, p, engine):
    x = [2, 2, -1, 0, 0.5]
    with precision(128, engine):
        norm = induced_norm(make(), x, p)
        assert not norm.statistical
        assert float(norm) == pytest.approx(brute_force([make()] * 5, x, p), rel=1e-12)


def test_entries_may_have_different_laws():
    laws = [sparse(0.3), skewed(0.2), rademacher()]
    expected = brute_force([*laws, laws[-1]], [1, 1, 1, 2], 1.5)
    assert float((Row(*laws) @ [1, 1, 1, 2]).lp_norm(1.5)) == pytest.approx(expected, rel=1e-12)


def test_gaussian_entries_need_only_the_length():
    norm = induced_norm(gaussian(), Vector.flat(10**30), 1)
    assert float(norm) == pytest.approx(1e15 * math.sqrt(2 / math.pi), rel=1e-14)


@pytest.mark.parametrize("x", [[1, -2], [1, 1, 0.5]])
def test_uniform_entries_agree_with_quadrature(x):
    h, p = math.sqrt(3), 1.5

    def averaged_over_the_last(*others):
        c, w = np.dot(others, x[:-1]), abs(x[-1]) * h
        ends = [math.copysign(abs(t) ** (p + 1), t) for t in (c + w, c - w)]
        return (ends[0] - ends[1]) / (2 * w * (p + 1)) / (2 * h) ** len(others)

    moment = integrate.nquad(
        averaged_over_the_last, [(-h, h)] * (len(x) - 1), opts={"epsrel": 1e-6}
    )
    assert float(induced_norm(uniform(), x, p)) == pytest.approx(moment[0] ** (1 / p), rel=1e-6)


def test_rare_entries_in_a_long_vector_are_certain():
    n, theta = 10**4, 1e-8
    hits = stats.binom.pmf([1, 2, 3], n, theta)
    # One, two and three signs have mean sizes 1, 1 and 3/2.
    expected = hits @ [1, 1, 1.5] / math.sqrt(theta)
    norm = induced_norm(sparse(theta), Vector.flat(n), 1)
    assert not norm.statistical
    assert float(norm) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("p", [1, 3])
def test_an_estimated_norm_covers_the_truth_at_its_rate(p):
    n = 1000
    heads = np.arange(n + 1)
    truth = (stats.binom.pmf(heads, n, 0.5) @ np.abs(2.0 * heads - n) ** p) ** (1 / p)
    with using(Sampling(1, trials=1000, level=0.2)):
        norms = [induced_norm(rademacher(), Vector.flat(n), p) for _ in range(60)]
    assert all(norm.statistical and float(norm.upper / norm.lower) < 1.2 for norm in norms)
    assert sum(not holds(norm, truth) for norm in norms) <= 12


def test_an_estimate_knows_of_entries_too_rare_to_be_drawn():
    x = list(range(1, 301))
    with using(Sampling(trials=100)):
        norm = induced_norm(sparse(1e-40), x, 1)
    assert holds(norm, 1e-20 * sum(x))
    assert float(norm.upper / norm.lower) < 10


def test_images_of_one_row_are_dependent():
    row = Row(gaussian())
    with using(Sampling(trials=20_000)):
        product = (row @ [1, 0]) * (row @ [1, 1])
        assert float(product.mean()) == pytest.approx(1, abs=0.05)
        assert holds(product.probability(">", 0), 3 / 4)
    with pytest.raises(InvalidInput, match="not on one sample space"):
        (row @ [1]) + (Row(gaussian()) @ [1])


def test_a_row_sample_that_rounding_would_swamp_is_refused():
    row = Row(uniform())
    with pytest.raises(OutOfReach):
        (abs(row @ [1]) - abs(row @ [1, "1e-20"])).psi(2)


def test_bad_input_is_named():
    with pytest.raises(InvalidInput, match="law must be a law"):
        induced_norm("gaussian", [1], 1)
    with pytest.raises(InvalidInput, match="p must be finite"):
        induced_norm(gaussian(), [1], math.inf)

import itertools
import math
import tracemalloc

import numpy as np
import pytest
from scipy import ndimage, sparse, stats
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from mdi_verify.errors import InvalidInput
from mdi_verify.probability.exact_matrix import ExactMatrix
from mdi_verify.probability.trace_estimation import (
    hutchinson,
    hutchinson_variance,
    intrinsic_dimension,
    samples_needed,
)

PROBES = ["rademacher", "gaussian"]
FORMS = [np.array, sparse.csr_array, sparse.coo_matrix, aslinearoperator]
ROOT = np.random.default_rng(1).standard_normal((6, 6))
DEFINITE = ROOT @ ROOT.T


@pytest.mark.parametrize("probe", PROBES)
@pytest.mark.parametrize("form", FORMS)
def test_estimate_and_its_error_match_the_trace_and_the_variance(form, probe):
    estimate = hutchinson(form(DEFINITE), 40_000, probe, seed=0)
    deviation = math.sqrt(hutchinson_variance(form(DEFINITE), 40_000, probe))
    assert abs(estimate.value - np.trace(DEFINITE)) < 4 * deviation
    assert estimate.standard_error == pytest.approx(deviation, rel=0.04)


@pytest.mark.parametrize("probe", PROBES)
def test_batch_size_does_not_change_the_answer(probe):
    whole = hutchinson(DEFINITE, 101, probe, seed=3)
    for batch_size in 1, 7:
        batched = hutchinson(DEFINITE, 101, probe, seed=3, batch_size=batch_size)
        assert batched.value == pytest.approx(whole.value, rel=1e-12)
        assert batched.standard_error == pytest.approx(whole.standard_error, rel=1e-12)


@pytest.mark.parametrize("scale", [1e-290, 1e290])
def test_tiny_and_huge_matrices_keep_their_digits(scale):
    plain, scaled = (hutchinson(s * DEFINITE, 50, seed=0, batch_size=9) for s in (1, scale))
    assert scaled.value / scale == pytest.approx(plain.value)
    assert scaled.standard_error / scale == pytest.approx(plain.standard_error)
    assert intrinsic_dimension(scale * DEFINITE) == pytest.approx(intrinsic_dimension(DEFINITE))


def test_memory_does_not_grow_with_the_samples():
    size = 100_000
    doubling = LinearOperator((size, size), matvec=lambda x: 2 * x, dtype=float)
    tracemalloc.start()
    estimate = hutchinson(doubling, 200, seed=0)  # all the probes together are 160 MB
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert estimate.value == 2 * size
    assert peak < 50e6


@pytest.mark.parametrize("form", FORMS[:3])
def test_variance_of_an_unsymmetric_matrix_agrees_with_enumeration(form):
    values = [x @ ROOT @ x for x in map(np.array, itertools.product([-1, 1], repeat=6))]
    assert hutchinson_variance(form(ROOT), 3) == pytest.approx(np.var(values) / 3)


def test_a_heavy_diagonal_does_not_swamp_the_variance():
    for form in FORMS:
        assert hutchinson_variance(form(np.array([[1e20, 1], [1, 1e20]]))) == 4


@pytest.mark.parametrize("form", [sparse.csr_array, aslinearoperator])
def test_intrinsic_dimension_of_a_large_matrix(form):
    diagonal = 1 / np.arange(1, 1501)
    matrix = form(sparse.diags_array(diagonal))
    assert intrinsic_dimension(matrix) == pytest.approx(diagonal.sum())


def test_intrinsic_dimension_is_exact_for_an_exact_matrix():
    assert intrinsic_dimension(ExactMatrix([[2, 1], [1, 2]])).as_fraction() * 3 == 4


@pytest.mark.parametrize(("epsilon", "delta"), [(0.5, 0.3), (0.1, 1e-3), (2, 1e-9)])
@pytest.mark.parametrize("size", [1, 20])
def test_samples_needed_suffice_for_the_identity_without_much_waste(epsilon, delta, size):
    def failure(samples):
        law = stats.chi2(samples * size, scale=1 / (samples * size))
        return law.sf(1 + epsilon) + law.cdf(1 - epsilon)

    samples = samples_needed(epsilon, delta, "gaussian", intrinsic_dimension=size)
    assert failure(samples) <= delta
    assert samples < 8 or failure(samples // 8) > delta


def test_samples_needed_suffice_for_signs():
    # For the 2×2 matrix of ones, the relative error is a mean of signs.
    samples = samples_needed(0.2, 1e-4)
    assert 2 * stats.binom.cdf(0.4 * samples, samples, 0.5) <= 1e-4
    assert samples < 2 / (1e-4 * 0.2**2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: hutchinson(np.ones((2, 3)), 5), "A must be square"),
        (lambda: hutchinson(np.ones((0, 0)), 5), "A must be square"),
        (lambda: hutchinson([[1, 2], [3]], 5), "A must be an array"),
        (lambda: hutchinson([[1j]], 5), "A must have real"),
        (lambda: hutchinson([[math.nan]], 5), "A must have finite"),
        (lambda: hutchinson(sparse.csr_array([[math.inf]]), 5), "A must have finite"),
        (lambda: hutchinson(aslinearoperator(np.array([[math.nan]])), 5), "A must have finite"),
        (lambda: hutchinson(DEFINITE, 0), "samples"),
        (lambda: hutchinson(DEFINITE, 2.5), "samples"),
        (lambda: hutchinson(DEFINITE, 5, "uniform"), "probe"),
        (lambda: hutchinson(DEFINITE, 5, batch_size=0), "batch_size"),
        (lambda: hutchinson(DEFINITE, 5, seed=-1), "seed"),
        (lambda: hutchinson_variance(aslinearoperator(ROOT)), "A must be symmetric"),
        (lambda: intrinsic_dimension(ROOT), "A must be symmetric"),
        (lambda: intrinsic_dimension([[1, 2], [2, 1]]), "A must be positive"),
        (lambda: intrinsic_dimension(ExactMatrix([[1, 2], [2, 1]])), "A must be positive"),
        (lambda: intrinsic_dimension(np.zeros((2, 2))), "A must be positive"),
        (lambda: samples_needed(0, 0.1), "epsilon"),
        (lambda: samples_needed(math.nan, 0.1), "epsilon"),
        (lambda: samples_needed(0.1, 1), "delta"),
        (lambda: samples_needed(0.1, 0.1, intrinsic_dimension=0.5), "intrinsic_dimension"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InvalidInput, match=message):
        call()


def doubled_in_place(vector):
    vector *= 2
    return vector


def test_an_operator_may_need_flat_vectors_or_alter_them():
    def blur(vector):
        return ndimage.gaussian_filter1d(vector, 3)

    truth = np.trace([blur(row) for row in np.eye(128)])
    operator = LinearOperator((128, 128), matvec=blur, dtype=float)
    for A, trace in (operator, truth), (2 * operator, 2 * truth):
        estimate = hutchinson(A, 1e3, seed=0)
        assert abs(float(estimate) - trace) < 4 * estimate.standard_error < trace / 20
    squares = sum(np.square(blur(row)).sum() for row in np.eye(128))
    assert intrinsic_dimension(operator @ operator) == pytest.approx(squares)  # its norm is 1
    buffer = np.empty(100)
    for matvec in (
        doubled_in_place,
        lambda v: np.multiply(v, 2, out=buffer),
        lambda v: np.convolve(v, [0, 2, 0], "same"),
    ):
        A = LinearOperator((100, 100), matvec=matvec, dtype=float)
        assert f"{hutchinson(A, 10):.1f}" == "200.0"
        assert hutchinson_variance(A, probe="gaussian") == 800


@pytest.mark.parametrize(("n", "unit"), [(600, 1e200), (5000, 1)])
def test_close_eigenvalues_do_not_hold_up_the_intrinsic_dimension(n, unit):
    A = sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(n, n)) * unit
    assert intrinsic_dimension(A) == pytest.approx(n / (1 + math.cos(math.pi / (n + 1))), rel=1e-7)


def test_an_estimate_is_rounded_like_its_value():
    assert round(hutchinson(np.diag([1.0, 0.234]), samples=1e1), 2) == 1.23

"""Each documented call of the library, with each argument in turn replaced by something odd."""

import inspect
import math

import numpy as np
import pandas as pd
import pytest
from scipy import sparse, stats

from mdi_verify import geometry, probability
from mdi_verify.errors import InvalidInput, NoValue
from mdi_verify.geometry import isoperimetry, lipschitz, spaces
from mdi_verify.numbers import functions as fn
from mdi_verify.probability import (
    FiniteLaw,
    large_deviations,
    legendre,
    tail_bounds,
    trace_estimation,
    variance_proxies,
)
from mdi_verify.probability.exact_matrix import ExactMatrix
from mdi_verify.probability.quadratic_forms import quadratic_form

ODD = [
    None,
    "two",
    -1,
    math.nan,
    1j,
    object(),
    abs,
    [],
    [None],
    [[1, 2], [3]],
    {"a": 1},
    np.array([np.nan, 1]),
    np.ones((2, 1, 2)),
    np.ma.masked_equal([1, 0], 0),
    pd.DataFrame({"a": ["x", "y"]}),
    sparse.csr_array([[1j, 0], [0, 1]]),
    stats.multivariate_normal([0, 0]),
]

X, SIGN, RANDOM = probability.gaussian(), probability.rademacher(), np.random.default_rng(0)
SIMULATED = probability.Simulated(lambda generator, trials: generator.random(trials))
A, POINTS = [[2, 1], [1, 2]], [[0, 1], [1, 0], [2, 2]]
PLANE, SPHERE, LINES = spaces.GaussianSpace(2), spaces.Sphere(2), spaces.Grassmannian(2, 1)
GROUP, CORNERS = spaces.SymmetricGroup(2), spaces.HammingCube(2)
KIND, LINEAR = geometry.GaussianProjection(), lipschitz.Linear(PLANE, [1, 2])
MAP, SLAB = KIND.draw(2, 3), isoperimetry.band(PLANE, 0, 1)

CALLS = [
    (probability.as_law, X),
    (FiniteLaw, [0, 1], [0.5, 0.5]),
    (FiniteLaw.proportional, [0, 1], [1, 2]),
    (FiniteLaw.joint, A, [0.5, 0.5]),
    (SIGN.map, abs),
    (SIGN.expectation, abs),
    (probability.poisson(1).expectation, abs, (1, 1, 0)),
    (probability.gaussian, 0, 1),
    (probability.uniform, 0, 1),
    (probability.binomial_law, 3, 0.5),
    (probability.weibull, 2, 1),
    (probability.gamma_law, 2, 1),
    (probability.beta_law, 2, 1),
    (probability.hypergeometric, 5, 2, 2),
    (probability.multinomial, 2, [0.5, 0.5]),
    *((getattr(probability, name), 0.5) for name in ("sparse", "skewed", "poisson", "geometric")),
    *((getattr(X, name), 1) for name in ("moment", "raw_moment", "lp_norm", "mgf", "psi")),
    (X.density, 1),
    (X.sum_of, 2),
    *((law.probability, "<", 0.5) for law in (X, SIMULATED, geometry.Row(SIGN) @ [1])),
    *((law.sample, RANDOM, 2) for law in (X, SIGN, SIMULATED, probability.poisson(1))),
    (probability.independent_sum, [X, SIGN]),
    (probability.tail_constant, SIGN, 2),
    (probability.moment_constant, SIGN, 2),
    (probability.mgf_constant, SIGN, 2),
    (
        probability.Simulated,
        lambda generator, trials: generator.random(trials),
        {"low": 0, "high": 1, "error": 0},
    ),
    (probability.Sampling, 0, 10, 0.1),
    (probability.clopper_pearson, 1, 2, 0.1),
    (probability.dkw_radius, 2, 0.1),
    (probability.mean_lower_bound, [1, 2], 0.1),
    (probability.psi_lower_bound, [1, 2], 2, 0.1),
    (tail_bounds.chebyshev_bound, X, 1),
    (tail_bounds.chernoff_bound, SIGN, 1, 2),
    (tail_bounds.hoeffding_bound, SIGN, 1, 2),
    (tail_bounds.bernstein_bound, SIGN, 1, 2),
    (tail_bounds.subexponential_bernstein_bound, SIGN, 1, 2),
    (tail_bounds.chi_square_bound, 3, 1),
    (tail_bounds.hanson_wright_bound, A, SIGN, 1, {"c": 1}),
    (large_deviations.cgf, X, 1),
    (large_deviations.cgf_domain, X),
    (large_deviations.cgf_curvature, SIGN, 1),
    (large_deviations.rate_function, SIGN, 1),
    (large_deviations.log_tail_of_mean, SIGN, 2, 1),
    (variance_proxies.variance_proxy, SIGN, 0.1),
    (variance_proxies.subexponential_parameter, X, 1, 0.1),
    (variance_proxies.bernstein_parameter, SIGN),
    (legendre.PiecewiseLinear, A, -1, 1),
    (legendre.PiecewiseLinear(A), 1),
    (legendre.legendre_transform, fn.exp, 0),
    (legendre.legendre_transform(fn.exp), 1),
    (trace_estimation.hutchinson, A, 2, "gaussian", {"seed": 0, "batch_size": 1}),
    (trace_estimation.hutchinson_variance, A, 2, "gaussian"),
    (trace_estimation.intrinsic_dimension, A),
    (trace_estimation.samples_needed, 0.1, 0.1, "gaussian", {"intrinsic_dimension": 1}),
    (ExactMatrix, A),
    (quadratic_form, A, SIGN),
    (geometry.Vector, [1, 2]),
    (geometry.Vector.flat, 2, 1),
    (geometry.Vector([1]).dot, [1, 2]),
    (geometry.angle, [1, 0], [1, 1]),
    (geometry.ball_radius, 1, 2),
    (geometry.norm_lipschitz, 1, 2),
    (geometry.induced_norm, SIGN, [1, 2], 1),
    (geometry.Reach, 10, 10),
    (geometry.random_matrix, SIGN, 2, None),
    (geometry.independent_vector, [SIGN], 2, None),
    (geometry.Cloud, POINTS),
    (geometry.NormalisedDifferences, POINTS, None),
    (geometry.Subspace, A),
    (geometry.SparseVectors, 3, 2),
    (geometry.LpBall, 3, 2),
    *((T.support, [1, 2]) for T in (geometry.Cloud(POINTS), geometry.LpBall(2))),
    (geometry.deviation, POINTS, 2, 2, {"ensemble": SIGN, "trials": 2, "seed": 0}),
    (geometry.function_deviation, POINTS, 2, np.linalg.norm, {"ensemble": SIGN, "trials": 2}),
    (geometry.LpEmbedding, 1, SIGN),
    (KIND.draw, 2, 2, 0),
    (KIND.stretch, 2, 2),
    (MAP, POINTS),
    (MAP.distortion, POINTS),
    (geometry.failure_probability, KIND, POINTS, 2, 0.5, {"trials": 5, "level": 0.1, "seed": 0}),
    (geometry.least_dimension, KIND, POINTS, 2, 0.5, {"trials": 5, "level": 0.1, "seed": 0}),
    (geometry.sufficient_dimension, KIND, 2, 2, 2, 0.5),
    (spaces.Sphere, 2, 1),
    (spaces.Grassmannian, 2, 1),
    (SPHERE.sample, RANDOM, 2),
    *((space.distance, [0, 1], [1, 0]) for space in (PLANE, SPHERE, GROUP, CORNERS)),
    *((space.distances, [[0, 1]], [1, 0]) for space in (PLANE, GROUP, CORNERS)),
    (LINES.distance, [[1, 0]], [[0, 1]]),
    (LINES.distances, [[[1, 0]]], [[0, 1]]),
    (spaces.LinearMap, A),
    (spaces.CubeMap(2), [1, 2]),
    (spaces.BallMap(2).on_sample, A),
    (lipschitz.Linear, PLANE, [1, 2]),
    (lipschitz.Norm, PLANE, 1, 2),
    (lipschitz.BlockCount, GROUP, 1),
    (lipschitz.ProjectedLength, LINES, [1]),
    (lipschitz.MaxAffine, PLANE, A, [0, 1]),
    (lipschitz.DistanceToSet, PLANE, A),
    (lipschitz.Extension, PLANE, A, [0, 1]),
    (LINEAR, [1, 2]),
    (LINEAR.on_sample, A),
    (LINEAR.after, spaces.CubeMap(2)),
    (isoperimetry.cap, SPHERE, 0),
    (isoperimetry.band, PLANE, 0, 1),
    (isoperimetry.tube, PLANE, 1, 0, 1),
    (SLAB.extension, 1),
    (SLAB.distance, [1, 2]),
    (isoperimetry.SolidBall, 2, 1, 0),
    (isoperimetry.Box, [1, 2]),
    (isoperimetry.Box([1]).extension_volume, 1),
    (isoperimetry.RegularPolygon, 3, 1),
    (isoperimetry.Polygon, POINTS),
]


def name_of(call):
    return getattr(call[0], "__qualname__", type(call[0]).__name__)


@pytest.mark.parametrize("call", CALLS, ids=name_of)
def test_an_odd_argument_is_taken_or_refused_by_name(call):
    function, *given = call
    options = given.pop() if isinstance(given[-1], dict) else {}
    usual = inspect.signature(function).bind(*given, **options).arguments
    function(**usual)
    faults = []
    for name in usual:
        for odd in ODD:
            try:
                function(**usual | {name: odd})
            except InvalidInput as error:
                # A fault that lies between two arguments may name either.
                if not any(other in str(error) for other in usual):
                    faults.append((name, odd, error))
            except NoValue:
                pass
            except Exception as error:
                faults.append((name, odd, error))
    assert not faults, "\n".join(f"{name}={odd!r:.30}: {error!r}" for name, odd, error in faults)

"""The import paths that the manual and the examples have shown, which users' code relies on."""

import importlib

import pytest

RELEASED = {
    "geometry": (
        "Cloud Deviation Distortion Embedding GaussianProjection LeastDimension LpBall "
        "LpEmbedding NormalisedDifferences OrthonormalCloud PointSet RandomEmbedding Reach "
        "Row SparseVectors Subspace SubspaceProjection UnitSphere Vector angle ball_radius "
        "deviation failure_probability function_deviation independent_vector induced_norm "
        "least_dimension norm_lipschitz random_matrix sufficient_dimension"
    ),
    "geometry.isoperimetry": (
        "Body Box Polygon Region RegularPolygon SolidBall band cap half_space tube"
    ),
    "geometry.lipschitz": (
        "BlockCount DistanceToSet Extension Linear LipschitzFunction MaxAffine Norm ProjectedLength"
    ),
    "geometry.spaces": (
        "Ball BallMap Cube CubeMap GaussianSpace Grassmannian HammingCube LinearMap "
        "LipschitzMap Space Sphere SymmetricGroup"
    ),
    "probability": (
        "FiniteLaw Law Sampling Simulated bernoulli binomial_law chi_square clopper_pearson "
        "dkw_radius exponential gamma_law gaussian independent_sum laplace mean_lower_bound "
        "mgf_constant moment_constant psi_lower_bound rademacher skewed sparse student_t "
        "tail_constant uniform using weibull"
    ),
    "probability.exact_matrix": ("ExactMatrix"),
    "probability.large_deviations": ("cgf cgf_domain rate_function"),
    "probability.legendre": ("PiecewiseLinear legendre_transform"),
    "probability.quadratic_forms": ("quadratic_form"),
    "probability.sampling": ("current_sampling"),
    "probability.tail_bounds": ("bernstein_bound chernoff_bound hoeffding_bound"),
    "probability.trace_estimation": (
        "hutchinson hutchinson_variance intrinsic_dimension samples_needed"
    ),
    "probability.variance_proxies": ("subexponential_parameter variance_proxy"),
}


@pytest.mark.parametrize("path", RELEASED)
def test_a_released_path_still_has_its_names(path):
    module = importlib.import_module(f"mdi_verify.{path}")
    assert [name for name in RELEASED[path].split() if not hasattr(module, name)] == []

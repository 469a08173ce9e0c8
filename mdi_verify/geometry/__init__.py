"""Vectors, sets, metric measure spaces and random embeddings."""

from mdi_verify.geometry.deviations.functions import function_deviation
from mdi_verify.geometry.deviations.samples import Deviation, deviation
from mdi_verify.geometry.embeddings.failures import (
    LeastDimension,
    failure_probability,
    least_dimension,
    sufficient_dimension,
)
from mdi_verify.geometry.embeddings.maps import (
    Distortion,
    Embedding,
    GaussianProjection,
    LpEmbedding,
    RandomEmbedding,
    SubspaceProjection,
)
from mdi_verify.geometry.norms.induced import induced_norm
from mdi_verify.geometry.norms.random_vectors import independent_vector, random_matrix
from mdi_verify.geometry.norms.rows import Reach, Row
from mdi_verify.geometry.sets.clouds import Cloud, NormalisedDifferences, OrthonormalCloud
from mdi_verify.geometry.sets.shapes import LpBall, PointSet, SparseVectors, Subspace, UnitSphere
from mdi_verify.geometry.vectors import Vector, angle, ball_radius, norm_lipschitz

__all__ = [
    "Cloud",
    "Deviation",
    "Distortion",
    "Embedding",
    "GaussianProjection",
    "LeastDimension",
    "LpBall",
    "LpEmbedding",
    "NormalisedDifferences",
    "OrthonormalCloud",
    "PointSet",
    "RandomEmbedding",
    "Reach",
    "Row",
    "SparseVectors",
    "Subspace",
    "SubspaceProjection",
    "UnitSphere",
    "Vector",
    "angle",
    "ball_radius",
    "deviation",
    "failure_probability",
    "function_deviation",
    "independent_vector",
    "induced_norm",
    "least_dimension",
    "norm_lipschitz",
    "random_matrix",
    "sufficient_dimension",
]

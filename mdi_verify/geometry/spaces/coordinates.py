"""Vectors as points of ℝⁿ."""

from typing import Any

from mdi_verify.errors import InvalidInput
from mdi_verify.geometry.vectors import Vector, as_vector
from mdi_verify.probability.arguments import real_array
from mdi_verify.probability.law import Floats


def vector_in(n: int, data: Any, name: str) -> Vector:
    """`data` as a vector of at most `n` entries; those left out are 0."""
    data = as_vector(data, name)
    if not 1 <= data.dimension <= n:
        raise InvalidInput(f"{name} must have 1 to {n} entries, got {data.dimension}")
    return data


def leading(x: Vector, n: int) -> Vector:
    """`x` cut or padded to exactly `n` entries."""
    runs = []
    for value, length in x.runs:
        runs.append((value, min(length, n)))
        n -= runs[-1][1]
    return Vector.from_runs([*runs, (0, n)])


def as_array(x: Vector, n: int) -> Floats:
    return leading(x, n).as_array()


def sample_in(n: int, sample: Any) -> Floats:
    """`sample` as finite floats, one point of ℝⁿ to a row."""
    points = real_array(sample, "sample")
    points = points[None] if points.shape == (n,) else points
    if points.ndim != 2 or points.shape[1] != n:
        raise InvalidInput(f"sample must have the shape (points, {n}), got {points.shape}")
    return points

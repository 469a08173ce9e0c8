"""Checks of arrays and seeds, with messages that name the argument."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mdi_verify.errors import InvalidInput
from mdi_verify.probability.arguments import count, real_array

Floats: TypeAlias = NDArray[Any]  # of single or double precision
Seed: TypeAlias = int | np.random.Generator


def point_array(points: Any, name: str = "points", *, keep_sparse: bool = False) -> Any:
    """`points` as a matrix of finite floats with a point in each row. A flat list is one point."""
    array = real_array(points, name, keep_sparse=keep_sparse)
    if 0 in array.shape:
        raise InvalidInput(f"{name} must not be empty")
    if array.ndim not in (1, 2):
        raise InvalidInput(f"{name} must have one point in each row, got the shape {array.shape}")
    return array[None] if array.ndim == 1 else array


def dense(matrix: Any) -> Floats:
    return matrix if isinstance(matrix, np.ndarray) else matrix.toarray()


def seeded(seed: Seed) -> np.random.Generator:
    if isinstance(seed, np.random.Generator):
        return seed
    return np.random.Generator(np.random.SFC64(count(seed, "seed", 0)))


def euclidean_lengths(points: Floats) -> Floats:
    """‖·‖₂ along the last axis, without overflow or underflow in the squares."""
    return lp_norms(points, 2)


def unit_vectors(points: Floats) -> Floats:
    """Each point scaled to length 1, except that 0 stays 0."""
    lengths = euclidean_lengths(points)[..., None]
    return points / np.where(lengths > 0, lengths, 1)


def lp_norms(vectors: Floats, p: float) -> Floats:
    """‖·‖_p along the last axis, without overflow at any p."""
    sizes = np.abs(vectors)
    largest = sizes.max(axis=-1, keepdims=True)
    sizes /= np.where(largest > 0, largest, 1)
    return largest[..., 0] * (sizes**p).sum(axis=-1) ** (1 / p)

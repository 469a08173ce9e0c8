"""Hutchinson's estimator of a trace, from products with the matrix alone."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, TypeAlias, get_args, overload

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator

from mdi_verify.errors import InvalidInput
from mdi_verify.numbers import Enclosure
from mdi_verify.numbers.functions import ceiling, log, minimum, pi
from mdi_verify.probability.arguments import count as whole_number
from mdi_verify.probability.arguments import number
from mdi_verify.probability.exact_matrix import ExactMatrix
from mdi_verify.probability.law import Floats
from mdi_verify.probability.numerics.operators import (
    Operator,
    applied,
    batch_size_for,
    checked_operator,
    columns,
    compact,
    extreme_eigenvalues,
    finite,
)
from mdi_verify.probability.progress import tracked, with_progress

__all__ = [
    "TraceEstimate",
    "hutchinson",
    "hutchinson_variance",
    "intrinsic_dimension",
    "samples_needed",
]

Probe: TypeAlias = Literal["rademacher", "gaussian"]

_LARGEST_DENSE_SPECTRUM = 500
_ROUNDING = 1e-6  # relative; loose enough for an operator that works in single precision


@dataclass(frozen=True)
class TraceEstimate:
    """The mean of `samples` values of xᵀAx, and its estimated standard error (∞ from one)."""

    value: float
    standard_error: float
    samples: int

    def __float__(self) -> float:
        return self.value

    def __round__(self, digits: int | None = None) -> Any:
        return round(self.value, digits)

    def __format__(self, specification: str) -> str:
        return format(self.value, specification) if specification else repr(self)


@with_progress
def hutchinson(
    A: Operator,
    samples: int,
    probe: Probe = "rademacher",
    *,
    seed: int | np.random.Generator | None = None,
    batch_size: int | None = None,
) -> TraceEstimate:
    """Estimate tr A by the mean of xᵀAx over `samples` independent probes x.

    `A` meets `batch_size` probes at a time, by default about 8 MB of them, so memory does not
    grow with `samples`. One seed gives the same probes at every batch size.

    >>> hutchinson(np.diag([1.0, 2.0, 3.0]), samples=10)
    TraceEstimate(value=6.0, standard_error=0.0, samples=10)
    """
    count, mean, spread = 0, 0.0, 0.0  # spread² is the sum of squared deviations
    for values in probe_values(A, samples, probe, _generator(seed), batch_size):
        # Working in units of the largest value keeps squares within a float's range.
        unit = float(np.abs(values).max()) or 1.0
        scaled, share = values / unit, len(values) / (count + len(values))
        shift = float(scaled.mean()) * unit - mean
        within = float(scaled.std()) * math.sqrt(len(values)) * unit
        spread = math.hypot(spread, within, shift * math.sqrt(count * share))
        count, mean = count + len(values), mean + shift * share
    error = spread / math.sqrt(count * (count - 1)) if count > 1 else math.inf
    return TraceEstimate(mean, error, count)


def probe_values(
    A: Operator,
    samples: int,
    probe: Probe,
    generator: np.random.Generator,
    batch_size: int | None = None,
) -> Iterator[Floats]:
    """The values xᵀAx, a batch at a time."""
    A, samples, gaussian = checked_operator(A), _count(samples, "samples"), _is_gaussian(probe)
    size = A.shape[0]
    batch = batch_size_for(size) if batch_size is None else _count(batch_size, "batch_size")
    for done in tracked(range(0, samples, batch)):
        shape = min(batch, samples - done), size
        if gaussian:
            probes = generator.standard_normal(shape).T
        else:
            probes = np.where(generator.random(shape) < 0.5, -1.0, 1.0).T
        yield finite(np.einsum("ij,ij->j", probes, applied(A, probes)))


@with_progress
def hutchinson_variance(A: Operator, samples: int = 1, probe: Probe = "rademacher") -> float:
    """The variance of `hutchinson`'s estimate.

    It is 2‖S‖_F²/samples, where S is the symmetric part of A, without its diagonal for Rademacher
    probes. A `LinearOperator` must be symmetric, and is applied once to each basis vector.

    >>> hutchinson_variance([[2, 1], [1, 2]]), hutchinson_variance([[2, 1], [1, 2]], 4, "gaussian")
    (4.0, 5.0)
    """
    A, samples, gaussian = checked_operator(A), _count(samples, "samples"), _is_gaussian(probe)
    if isinstance(A, LinearOperator):
        _require_symmetric(A)
        squares = 0.0
        for first, block in columns(A):
            if not gaussian:
                np.fill_diagonal(block[first:], 0)
            squares += float(np.square(block).sum())
    else:
        # Subtracting the diagonal's squares afterwards would cancel a small remainder.
        upper = (sparse.triu if sparse.issparse(A) else np.triu)(A / 2 + A.T / 2, 1)
        squares = 2 * float((upper**2).sum())
        squares += float(np.square(A.diagonal()).sum()) if gaussian else 0
    return 2 * squares / samples


@overload
def intrinsic_dimension(A: ExactMatrix) -> Enclosure: ...
@overload
def intrinsic_dimension(A: Operator) -> float: ...
@with_progress
def intrinsic_dimension(A: Operator) -> Enclosure | float:
    """tr A/‖A‖₂ for a non-zero positive semidefinite A; certified for an `ExactMatrix`.

    Beyond 500 rows the norm comes from the Lanczos method, and only the diagonal and the extreme
    values that it finds are tested for sign. An operator is applied to each basis vector.

    >>> intrinsic_dimension(np.diag([2.0, 1.0, 1.0]))
    2.0
    """
    if isinstance(A, ExactMatrix):
        A = ExactMatrix(A, "A")
        _require_semidefinite(minimum(*(value for value, _ in A.eigenvalues())).upper, A.trace(), 0)
        return A.trace() / A.operator_norm()
    A = checked_operator(A)
    _require_symmetric(A)
    size = A.shape[0]
    if isinstance(A, LinearOperator):
        diagonal = np.concatenate([block[first:].diagonal().copy() for first, block in columns(A)])
    else:
        diagonal = A.diagonal()
    _require_semidefinite(diagonal.min(), diagonal.max(), _ROUNDING)
    if size <= _LARGEST_DENSE_SPECTRUM:
        spectrum = np.linalg.eigvalsh(applied(A, np.eye(size)))
    else:
        A, unit = compact(A), diagonal.max()
        spectrum = unit * np.array(extreme_eigenvalues(lambda x: applied(A, x) / unit, size))
    _require_semidefinite(spectrum.min(), spectrum.max(), _ROUNDING)
    return float((diagonal / spectrum.max()).sum())


def samples_needed(
    epsilon: float, delta: float, probe: Probe = "rademacher", *, intrinsic_dimension: float = 1
) -> int:
    """Samples that suffice for P(|estimate − tr A| > ε·tr A) ≤ δ, for positive semidefinite A.

    `intrinsic_dimension` is any lower bound d on that of A; 1 always serves. The answer is the
    smaller of Chebyshev's 2/(δε²d) and Chernoff's 4(1 + η)·ln(2/δ)/(η²d), where η is ε for
    Gaussian probes and 2ε/π for Rademacher ones.

    >>> samples_needed(0.1, 1e-6, "gaussian", intrinsic_dimension=50)
    128
    """
    error, risk = number(epsilon, "epsilon"), number(delta, "delta")
    dimension = number(intrinsic_dimension, "intrinsic_dimension")
    if error <= 0:
        raise InvalidInput(f"epsilon must be positive, got {epsilon!r}")
    if not 0 < risk < 1:
        raise InvalidInput(f"delta must lie strictly between 0 and 1, got {delta!r}")
    if dimension < 1 - Fraction(_ROUNDING):
        raise InvalidInput(f"intrinsic_dimension must be at least 1, got {intrinsic_dimension!r}")
    # Given the signs of a Gaussian probe, its error has mean 2/π times the error of those signs.
    # By Jensen's inequality, the Gaussian bound on the generating function then covers them.
    eta = error if _is_gaussian(probe) else 2 * error / pi()
    chernoff = 4 * (1 + eta) * log(2 / risk) / eta**2
    return int(ceiling(minimum(2 / (risk * error**2), chernoff) / dimension).upper)


def _require_symmetric(A: Operator) -> None:
    # For random X, XᵀAX is symmetric only if A is.
    vectors = np.random.default_rng(0).standard_normal((A.shape[0], 4))
    forms = vectors.T @ applied(A, vectors)
    if np.abs(forms - forms.T).max() > _ROUNDING * np.abs(forms).max():
        raise InvalidInput("A must be symmetric, but xᵀAy differs from yᵀAx; pass (A + Aᵀ)/2")


def _require_semidefinite(least: Any, positive: Any, rounding: float) -> None:
    if not positive > 0 or least < -rounding * positive:
        raise InvalidInput(
            f"A must be positive semidefinite and not zero, but has an eigenvalue ≤ {least}"
        )


def _count(value: int, name: str) -> int:
    if isinstance(value, bool):
        raise InvalidInput(f"{name} must be a positive integer, got {value!r}")
    return whole_number(value, name)


def _is_gaussian(probe: Probe) -> bool:
    if not isinstance(probe, str) or probe not in get_args(Probe):
        raise InvalidInput(f'probe must be "rademacher" or "gaussian", got {probe!r}')
    return probe == "gaussian"


def _generator(seed: int | np.random.Generator | None) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InvalidInput(
            f"seed must be a non-negative integer, a NumPy Generator or None, got {seed!r}"
        ) from None

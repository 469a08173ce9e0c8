"""Random vectors, their quadratic forms, and Hutchinson's estimator of a trace."""

import functools
import itertools
import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from mdi_verify import probability as laws
from mdi_verify.claims.domains import Built, Choice, Lists, OneOf, Reals
from mdi_verify.claims.homogeneity import homogeneous
from mdi_verify.claims.terms import quantity
from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import Enclosure, compare, enclose
from mdi_verify.numbers.functions import sqrt
from mdi_verify.probability import FiniteLaw, Law, Simulated, quadratic_forms, trace_estimation
from mdi_verify.probability.derived.convolution import convolved
from mdi_verify.probability.exact_matrix import ExactMatrix
from mdi_verify.probability.law import Floats

__all__ = [
    "PROBES",
    "centred_vectors",
    "enumerated_mean",
    "hutchinson_run",
    "idim",
    "isotropic_vectors",
    "quadratic_form",
    "random_vectors",
]

Vector = tuple[FiniteLaw, ...]
"""The coordinates of a random vector, on one finite sample space."""

PROBES = Choice({"rademacher": laws.rademacher(), "gaussian": laws.gaussian()}, complete=True)
"""The two laws of the entries of Hutchinson's probes."""

_MOST_PROBES = 64
_MOST_ENUMERATED_COPIES = 8


@homogeneous
@quantity("#2^{T}#1#2", cost=4)
def quadratic_form(A: ExactMatrix, x: Law | Vector) -> Law:
    """xᵀAx, for a random vector x or for independent entries of the law x."""
    if isinstance(x, Law):
        return quadratic_forms.quadratic_form(A, x)
    terms = (entry * x[i] * x[j] for i, row in enumerate(A.rows) for j, entry in enumerate(row))
    return functools.reduce(operator.add, terms)


@quantity("Σ_{j≤#2} #(1)_{j}/#(2)", cost=5)
def enumerated_mean(Z: Law, N: Enclosure) -> FiniteLaw:
    """The mean of N independent copies as a bare list of atoms, which knows no rule for sums."""
    if N > _MOST_ENUMERATED_COPIES or len(Z.as_finite().values) ** int(N) > 300:
        raise OutOfReach("a sum has too many outcomes to enumerate")
    summed = functools.reduce(convolved, [Z.as_finite()] * int(N))
    return FiniteLaw([value / N for value in summed.values], summed.weights)


@quantity("idim(#1)", cost=0.5)
def idim(A: ExactMatrix) -> Enclosure:
    """The intrinsic dimension, tr A/‖A‖₂."""
    return trace_estimation.intrinsic_dimension(A)


@quantity("hutchinson(#1, #2, #3)", cost=4)
def hutchinson_run(A: ExactMatrix, N: Enclosure, x: Law) -> Law:
    """What the floating-point estimator returns from N probes with entries of the law x."""
    if N > _MOST_PROBES:
        raise OutOfReach(f"a simulated estimator takes at most {_MOST_PROBES} probes")
    unit = max(abs(entry) for row in A.rows for entry in row) or 1
    matrix, probes = np.asarray(A * (enclose(1) / unit)), int(N)
    probe: trace_estimation.Probe = "rademacher" if isinstance(x, FiniteLaw) else "gaussian"

    def draw(generator: np.random.Generator, trials: int) -> Floats:
        batches = trace_estimation.probe_values(matrix, trials * probes, probe, generator)
        return np.concatenate(list(batches)).reshape(trials, probes).mean(axis=1)

    # Far more than the rounding of size² products of probe entries, which stay below 40.
    return Simulated(draw, error=enclose("1e-10") * A.size**2) * unit


def _vector(outcomes: Sequence[dict[str, Any]]) -> Vector:
    mass = sum(outcome["weight"] for outcome in outcomes)
    weights = [outcome["weight"] / mass for outcome in outcomes]
    return FiniteLaw.joint([outcome["value"] for outcome in outcomes], weights)


def _finite_vectors(kind: str, size: int, fewest: int, change: Callable[[Vector], Vector]) -> Built:
    # The rows of a Vandermonde matrix, so that the first few are linearly independent.
    rows = [[(-i) ** j for j in range(size)] for i in range(1, size + 3)]
    landmarks = [[{"value": row, "weight": 1} for row in rows[:n]] for n in (size + 1, size + 2)]
    outcome = Built("outcome", dict, value=Lists(Reals(), size, size), weight=Reals(above=0))
    outcomes = Lists(outcome, fewest, size + 2, landmarks=landmarks)
    return Built(kind, lambda outcomes: change(_vector(outcomes)), outcomes=outcomes)


def random_vectors(size: Enclosure) -> Built:
    """Random vectors with a few outcomes and any dependence."""
    return _finite_vectors("finite", int(size), 1, lambda x: x)


def centred_vectors(size: Enclosure) -> Built:
    """`random_vectors`, less their means."""
    return _finite_vectors(
        "centred", int(size), 1, lambda x: tuple((c - c.mean()).as_finite() for c in x)
    )


def _whitened(x: Vector) -> Vector:
    """Gram–Schmidt under the inner product E[UV]."""
    basis: list[Any] = []
    for coordinate in x:
        residue = coordinate - sum((coordinate * b).mean() / b.moment(2) * b for b in basis)
        if not compare(residue.moment(2), ">", 0):
            raise OutOfReach("the coordinates are linearly dependent")
        basis.append(residue)
    return tuple(b / sqrt(b.moment(2)) for b in basis)


def isotropic_vectors(size: Enclosure) -> OneOf:
    """Vectors with E xxᵀ = I. They need be neither centred nor of independent entries."""
    n = int(size)
    axes = [[int(i == j) for j in range(n)] for i in range(n)]
    return OneOf(
        Built("signs", lambda: FiniteLaw.joint(itertools.product([-1, 1], repeat=n))),
        Built("a random axis", lambda: _whitened(FiniteLaw.joint(axes))),
        _finite_vectors("whitened", n, n, _whitened),
    )

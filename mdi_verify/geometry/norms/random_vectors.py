"""Random matrices with i.i.d. entries, and random vectors with independent coordinates."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from mdi_verify.errors import InvalidInput
from mdi_verify.geometry.norms.laws import norm_law
from mdi_verify.geometry.norms.rows import Reach, Row, RowStack
from mdi_verify.geometry.vectors import Vector, as_vector, whole_number
from mdi_verify.numbers import Number
from mdi_verify.probability import Law
from mdi_verify.probability.conversion import as_law, as_laws


class RandomMatrix(RowStack):
    """`matrix @ x` is a random vector."""

    def __matmul__(self, x: Vector | Iterable[Number]) -> RandomVector:
        return RandomVector(self, as_vector(x))


@dataclass(frozen=True)
class RandomVector:
    """The vector Ax."""

    matrix: RandomMatrix
    x: Vector

    def norm(self, p: Number = 2) -> Law:
        """The law of the ℓp norm. It may be shifted and scaled, and ‖Ay‖_p subtracted from it."""
        return norm_law(self.matrix, self.x, p)


def random_matrix(law: Law, m: Number, reach: Reach | None = None) -> RandomMatrix:
    """`m` rows of i.i.d. entries, with as many columns as the vectors that it is applied to.

    >>> from mdi_verify.probability import rademacher
    >>> A = random_matrix(rademacher(), 3)
    >>> ((A @ [1, 1]).norm(1) - (A @ [1]).norm(1)).probability(">=", 3)
    1/8
    """
    return RandomMatrix([(Row(as_law(law, "law")), whole_number(m, "m"))], reach)


def independent_vector(laws: Sequence[Law], m: Number, reach: Reach | None = None) -> RandomVector:
    """`m` independent coordinates, which have `laws` in turn, over and over."""
    if not (laws := as_laws(laws, "laws")):
        raise InvalidInput("laws must not be empty")
    rounds, spare = divmod(whole_number(m, "m"), len(laws))
    rows = [(Row(law), rounds + (index < spare)) for index, law in enumerate(laws)]
    return RandomMatrix(rows, reach) @ [1]

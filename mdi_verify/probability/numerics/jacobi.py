"""Eigenvalues of a symmetric matrix by Jacobi's rotations, with a certified error."""

import itertools
from collections.abc import Sequence
from fractions import Fraction

from mdi_verify.numbers import Enclosure, enclose
from mdi_verify.numbers.enclosure import from_ball
from mdi_verify.numbers.working import precision, working
from mdi_verify.probability.numerics import balls
from mdi_verify.probability.numerics.balls import Ball

_MOST_SWEEPS = 24


def jacobi_eigenvalues(rows: Sequence[Sequence[Fraction]]) -> list[Enclosure]:
    """Every eigenvalue, to about the working precision as a share of the largest entry.

    Each rotation is exactly orthogonal, whatever its angle, so the spectrum never changes. By
    Weyl's inequality the diagonal then misses it by at most the size of what is left elsewhere.
    """
    size, goal = len(rows), working.bits
    pairs = list(itertools.combinations(range(size), 2))
    # A rotation can widen the balls of two rows by half a bit.
    with precision(goal + 32 + size * _MOST_SWEEPS // 2):
        matrix = [[enclose(entry).as_ball() for entry in row] for row in rows]
        largest = max(abs(entry) for row in rows for entry in row)
        negligible = balls.middle(enclose(largest / 2**goal).as_ball())
        for _ in range(_MOST_SWEEPS):
            large = [(i, j) for i, j in pairs if abs(matrix[i][j]) > negligible]
            if not large:
                break
            for i, j in large:
                if abs(matrix[i][j]) > negligible:
                    _rotate(matrix, i, j)
        rest = 2 * sum((abs(matrix[i][j]) for i, j in pairs), balls.ball(0))
        diagonal = [matrix[i][i] for i in range(size)]
        return [from_ball(balls.hull(value - rest, value + rest)) for value in diagonal]


def _rotate(matrix: list[list[Ball]], i: int, j: int) -> None:
    """Turn the plane of i and j so that the entry (i, j) nearly vanishes."""
    ratio = balls.middle((matrix[j][j] - matrix[i][i]) / (2 * matrix[i][j]))
    tangent = balls.middle((1 if ratio >= 0 else -1) / (abs(ratio) + (1 + ratio * ratio) ** 0.5))
    cosine = 1 / (1 + tangent * tangent) ** 0.5
    sine = tangent * cosine
    for row in matrix:
        row[i], row[j] = cosine * row[i] - sine * row[j], sine * row[i] + cosine * row[j]
    pairs = list(zip(matrix[i], matrix[j], strict=True))
    matrix[i] = [cosine * a - sine * b for a, b in pairs]
    matrix[j] = [sine * a + cosine * b for a, b in pairs]

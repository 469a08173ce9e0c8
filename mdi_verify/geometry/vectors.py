"""Vectors with enclosure entries, their ℓp norms and angles, and the size of ℓp balls."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mdi_verify.errors import InvalidInput, OutOfReach, Undefined
from mdi_verify.numbers import INFINITY, Enclosure, Number, enclose
from mdi_verify.numbers.functions import acos, clamp, maximum, sqrt
from mdi_verify.probability import arguments

_LONGEST_ARRAY = 10_000_000
_LONGEST_SHOWN = 8


class Vector:
    """A real vector, held as runs of equal entries so that a flat one may be of any length.

    A shorter vector is padded with zeros when it meets a longer one.

    >>> Vector([3, 4]).norm(2), Vector.flat(10**40).norm(4)
    (5, 1e10)
    >>> Vector([1, 2]) - Vector.flat(4)
    Vector([0, 1, -1 × 2])
    """

    __array_ufunc__ = None

    def __init__(self, entries: Iterable[Number]) -> None:
        if isinstance(entries, Vector):
            self.runs: tuple[tuple[Enclosure, int], ...] = entries.runs
        else:
            self.runs = _runs(entries, "entries")

    @classmethod
    def from_runs(cls, runs: Iterable[tuple[Number, Number]]) -> Vector:
        """The vector that has each (value, count) in turn."""
        vector = cls(())
        vector.runs = _merged(runs)
        return vector

    @classmethod
    def flat(cls, n: Number, value: Number = 1) -> Vector:
        """`n` equal entries."""
        return cls.from_runs([(arguments.number(value, "value"), whole_number(n, "n", 0))])

    @classmethod
    def coordinate(cls, index: Number) -> Vector:
        """The unit vector along axis `index`, counted from 1."""
        return cls.from_runs([(0, whole_number(index, "index") - 1), (1, 1)])

    @property
    def dimension(self) -> int:
        return sum(count for _, count in self.runs)

    @property
    def is_zero(self) -> bool:
        """Whether every entry is exactly 0."""
        return all(value == 0 for value, _ in self.runs)

    def as_array(self) -> NDArray[np.float64]:
        """The entries, rounded to floats."""
        if self.dimension > _LONGEST_ARRAY:
            raise OutOfReach("a vector is too long to be written out")
        values = np.array([float(value) for value, _ in self.runs])
        return np.repeat(values, [count for _, count in self.runs])

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.asarray(self.as_array(), dtype)

    def norm(self, p: Number = 2) -> Enclosure:
        """The ℓp norm, for 1 ≤ p ≤ ∞."""
        p = exponent(p, infinite=True)
        if p.is_infinite:
            return maximum(0, *(abs(value) for value, _ in self.runs))
        return sum((count * abs(value) ** p for value, count in self.runs), enclose(0)) ** (1 / p)

    def dot(self, other: Vector) -> Enclosure:
        other = as_vector(other, "other")
        return sum((count * a * b for (a, b), count in aligned(self, other)), enclose(0))

    def __add__(self, other: Vector) -> Vector:
        if not isinstance(other, Vector):
            return NotImplemented
        return Vector.from_runs((a + b, count) for (a, b), count in aligned(self, other))

    def __sub__(self, other: Vector) -> Vector:
        if not isinstance(other, Vector):
            return NotImplemented
        # Balls would leave x − x with a radius.
        return Vector.flat(self.dimension, 0) if other is self else self + -other

    def __neg__(self) -> Vector:
        return self * -1

    def __mul__(self, factor: Number) -> Vector:
        factor = enclose(factor)
        return Vector.from_runs((value * factor, count) for value, count in self.runs)

    __rmul__ = __mul__

    def __truediv__(self, divisor: Number) -> Vector:
        return self * (1 / enclose(divisor))

    def __repr__(self) -> str:
        shown = [f"{value}" if n == 1 else f"{value} × {n}" for value, n in self.runs]
        more = ", …" if len(shown) > _LONGEST_SHOWN else ""
        return f"Vector([{', '.join(shown[:_LONGEST_SHOWN])}{more}])"


def _merged(runs: Iterable[tuple[Number, Number]]) -> tuple[tuple[Enclosure, int], ...]:
    merged: list[tuple[Enclosure, int]] = []
    for entry, length in runs:
        value, count = enclose(entry), whole_number(length, "a count", at_least=0)
        if value.is_infinite:
            raise InvalidInput(f"the entries of a vector must be finite, got {value}")
        if value.statistical:
            raise OutOfReach("the entries of a vector must be certain, not estimated")
        # Identical balls may hold different numbers, so only exact entries merge.
        if merged and value.is_exact and value == merged[-1][0]:
            count += merged.pop()[1]
        if count:
            merged.append((value, count))
    return tuple(merged)


def _runs(entries: Any, name: str) -> tuple[tuple[Enclosure, int], ...]:
    items, each = arguments.listed(entries, name, least=0), f"each entry of {name}"
    return _merged((x if type(x) is Enclosure else arguments.number(x, each), 1) for x in items)


def as_vector(x: Vector | Iterable[Number], name: str = "x") -> Vector:
    if isinstance(x, Vector):
        return x
    vector = Vector(())
    vector.runs = _runs(x, name)
    return vector


def aligned(*vectors: Vector) -> Iterator[tuple[tuple[Enclosure, ...], int]]:
    """The stretches on which every vector is constant: their entries there, and the length."""
    pending = [list(reversed(vector.runs)) for vector in vectors]
    zero = enclose(0)
    while any(pending):
        length = min(runs[-1][1] for runs in pending if runs)
        yield tuple(runs[-1][0] if runs else zero for runs in pending), length
        for runs in filter(None, pending):
            value, count = runs.pop()
            if count > length:
                runs.append((value, count - length))


def whole_number(value: Any, name: str, at_least: int = 1) -> int:
    if type(value) is int and value >= at_least:  # the usual case, and far quicker
        return value
    return arguments.count(value, name, at_least)


def exponent(p: Number, *, infinite: bool = False, name: str = "p") -> Enclosure:
    """`p` as the exponent of a norm."""
    p = arguments.number(p, name, finite=False)
    if p < 1 or (p.is_infinite and not infinite):
        raise InvalidInput(f"{name} must be {'' if infinite else 'finite and '}at least 1, got {p}")
    return p


def conjugate_exponent(p: Number) -> Enclosure:
    """The q with 1/p + 1/q = 1; it is ∞ at p = 1."""
    p = exponent(p, infinite=True)
    return INFINITY if p == 1 else 1 / (1 - 1 / p)


def cosine(x: Vector, y: Vector) -> Enclosure:
    """The cosine of the angle between two vectors, neither of them 0."""
    if x.is_zero or y.is_zero:
        raise Undefined("the zero vector makes no angle")
    return clamp(x.dot(y) / sqrt(x.norm() ** 2 * y.norm() ** 2), -1, 1)


def angle(x: Vector, y: Vector) -> Enclosure:
    """The angle between two vectors, from 0 to π.

    >>> angle(Vector([1, 0]), Vector([1, 1]))
    ≈ 0.785398163397
    """
    return acos(cosine(as_vector(x), as_vector(y, "y")))


def largest_norm_ratio(m: Number, top: Number, bottom: Number) -> Enclosure:
    """The supremum of ‖v‖_top / ‖v‖_bottom over v ≠ 0 in ℝ^m, as the best of some vectors.

    By Lagrange's condition, the nonzero entries of a maximiser can be taken equal. If there are
    j of them, the ratio is monotone in j, so the vectors tried include a maximiser.
    """
    m = whole_number(m, "m")
    sizes = {1, (m + 1) // 2, m}
    top, bottom = exponent(top, infinite=True), exponent(bottom, infinite=True)
    if top.is_exact and top == bottom:
        return enclose(1)
    return maximum(*(v.norm(top) / v.norm(bottom) for v in map(Vector.flat, sorted(sizes))))


def ball_radius(q: Number, m: Number) -> Enclosure:
    """The largest Euclidean length in the unit ball of ℓq^m.

    >>> ball_radius(float("inf"), 9), ball_radius(1, 9)
    (3, 1)
    """
    return largest_norm_ratio(m, 2, exponent(q, infinite=True, name="q"))


@dataclass(frozen=True)
class UnitBall:
    """The unit ball of ℓq^m."""

    q: Enclosure
    m: Enclosure

    def radius(self) -> Enclosure:
        return ball_radius(self.q, self.m)


def norm_lipschitz(p: Number, m: Number) -> Enclosure:
    """The Lipschitz constant of the ℓp norm on Euclidean ℝ^m.

    By the triangle inequality, a norm changes fastest along a ray from 0.
    """
    return largest_norm_ratio(m, p, 2)

"""Sequences, vectors and matrices, whether fixed or random, and their entries."""

from __future__ import annotations

import functools
from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from mdi_verify.claims.domains import Domain
from mdi_verify.claims.expressions import (
    ADD,
    SUBTRACT,
    Expression,
    Literal,
    Operand,
    expression,
)
from mdi_verify.claims.variables import Variable
from mdi_verify.errors import InvalidInput

Axis: TypeAlias = tuple[Expression, Expression]
"""The first and the last index."""

ONE = expression(1)


def offset_of(term: Expression) -> tuple[Expression | None, Fraction]:
    """`term` as a base and a number added to it: n − 1 is (n, −1), and 3 is (None, 3)."""
    if isinstance(term, Literal) and isinstance(term.value, Fraction):
        return None, term.value
    quantity = getattr(term, "quantity", None)
    if quantity is ADD or quantity is SUBTRACT:
        (left, first), (right, second) = map(offset_of, term.operands)
        if right is None:
            return left, first + second if quantity is ADD else first - second
        if left is None and quantity is ADD:
            return right, first + second
    return term, Fraction(0)


def shifted(term: Expression, amount: Fraction | int) -> Expression:
    """`term + amount`, with the numbers gathered."""
    if isinstance(term, Literal) and isinstance(term.value, float):
        return term
    base, offset = offset_of(term)
    offset += amount
    if base is None:
        return expression(offset)
    return base + offset if offset > 0 else base - -offset if offset else base


def length_of(axis: Axis) -> Expression:
    base, offset = offset_of(axis[0])
    return shifted(axis[1] if base is None else axis[1] - base, 1 - offset)


def _ends(axes: Sequence[Any]) -> list[Expression]:
    """Each axis is a length, or a pair of its first and last index."""
    return [
        expression(end) for axis in axes for end in (axis if type(axis) is tuple else (1, axis))
    ]


class Indexed(Expression):
    """A letter that takes subscripts. Its operands are the ends of its axes, in pairs."""

    name: str

    @property
    def axes(self) -> list[Axis]:
        return list(zip(self.operands[::2], self.operands[1::2], strict=True))

    @functools.cached_property
    def shape(self) -> tuple[Expression, ...]:
        return tuple(map(length_of, self.axes))


class Array(Indexed, Variable):
    """Any reals, one for each index: a sequence or vector, a matrix, or a sequence of either."""

    def __init__(self, name: str, axes: Sequence[Any]) -> None:
        Variable.__init__(self, name, _array_domain, _ends(axes), "")


def _array_domain(*ends: Any) -> Domain:
    from mdi_verify.claims.semantics import array_domain  # it evaluates these nodes

    return array_domain(*ends)


class RandomVariable(Indexed):
    """A real random variable or, with axes, a family, vector or matrix of them.

    All those of a claim share one probability space. The name alone tells two apart.
    """

    is_random = True

    def __init__(self, name: str, axes: Sequence[Any] = ()) -> None:
        if not isinstance(name, str) or not name.strip():
            raise InvalidInput(f"a random variable needs a name, got {name!r}")
        self.name, self.operands = name, tuple(_ends(axes))

    def label(self) -> Hashable:
        return self.name


class Entry(Expression):
    """Operands: a term with axes, then a subscript for each of the leading ones."""

    def __init__(self, base: Expression, subscripts: Sequence[Operand]) -> None:
        self.operands = (base, *map(expression, subscripts))

    @property
    def base(self) -> Expression:
        return self.operands[0]

    @property
    def subscripts(self) -> tuple[Expression, ...]:
        return self.operands[1:]

    @functools.cached_property
    def shape(self) -> tuple[Expression, ...]:
        return self.base.shape[len(self.subscripts) :]


def axes_of(term: Expression) -> list[Axis]:
    """A letter keeps the indices that it was declared with; any other term counts from 1."""
    if isinstance(term, Entry):
        return axes_of(term.base)[len(term.subscripts) :]
    return term.axes if isinstance(term, Indexed) else [(ONE, size) for size in term.shape]


def entry(base: Expression, *subscripts: Operand) -> Expression:
    if len(subscripts) > len(base.shape):
        takes = f"{len(base.shape)} at most" if base.shape else "none, being a single number"
        raise InvalidInput(f"`{base}` is given {len(subscripts)} subscripts, but takes {takes}")
    for subscript in map(expression, subscripts):
        if subscript.shape or subscript.is_random:
            raise InvalidInput(f"a subscript must be a fixed integer, got `{subscript}`")
    if isinstance(base, Entry):
        base, subscripts = base.operands[0], (*base.operands[1:], *subscripts)
    return Entry(base, subscripts).interned()

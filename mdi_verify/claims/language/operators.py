"""Named operations on vectors, matrices, events and random variables, with their shapes."""

from __future__ import annotations

import functools
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Literal

from mdi_verify.claims.expressions import (
    Dummy,
    Expression,
    Node,
    Operand,
    expression,
    substitute,
)
from mdi_verify.claims.language.arrays import ONE
from mdi_verify.claims.propositions import proposition
from mdi_verify.errors import InvalidInput

Kind = Literal["number", "vector", "matrix", "square", "array", "any", "event"]
Shape = tuple[Expression, ...]


@dataclass(frozen=True)
class Signature:
    """`result` is "number", "like" (the first operand's shape) or "own" (see `Operator.shape`)."""

    notation: str
    takes: tuple[Kind, ...]
    result: str = "number"
    averages: bool = False  # it turns what is random into what is not
    same_shapes: bool = False


def _divergence(name: str) -> Signature:
    return Signature(name, ("vector", "vector"), same_shapes=True)


SIGNATURES: dict[str, Signature] = {
    "E": Signature("E[#1]", ("any",), "like", averages=True),
    # The second operand is a random term of any shape; further ones may follow.
    "E_given": Signature("E[#1 ∣ #2]", ("any", "any"), "like"),
    "E_on": Signature("E[#1 ∣ #2]", ("any", "event"), "like", averages=True),
    "P": Signature("P(#1)", ("event",), averages=True),
    "P_on": Signature("P(#1 ∣ #2)", ("event", "event"), averages=True),
    "indicator": Signature(r"1\{#1\}", ("event",)),
    "Var": Signature("Var(#1)", ("number",), averages=True),
    "Cov": Signature("Cov(#1, #2)", ("number", "number"), averages=True),
    "Corr": Signature("Corr(#1, #2)", ("number", "number"), averages=True),
    "median": Signature("median(#1)", ("number",), averages=True),
    "psi": Signature("‖#1‖_{ψ_{#2}}", ("number", "number"), averages=True),
    "Lp": Signature("‖#1‖_{L^{#2}}", ("number", "number"), averages=True),
    "norm": Signature("‖#1‖_{#2}", ("vector", "number")),
    "inner": Signature("⟨#1, #2⟩", ("array", "array"), same_shapes=True),
    # A vector counts as a column, and a 1 × 1 result as a number.
    "matmul": Signature("#(1) #(2)", ("array", "array"), "own"),
    "matrix_power": Signature("#(1)^{#2}", ("square", "number"), "like"),
    "transpose": Signature("#(1)^{⊤}", ("array",), "own"),
    "identity": Signature("I", ("number",), "own"),
    "tr": Signature("tr(#1)", ("square",)),
    "det": Signature("det(#1)", ("square",)),
    "inv": Signature("#(1)^{−1}", ("square",), "like"),
    "expm": Signature("exp(#1)", ("square",), "like"),
    "logm": Signature("ln(#1)", ("square",), "like"),
    "sqrtm": Signature("#(1)^{1/2}", ("square",), "like"),
    "opnorm": Signature("‖#1‖_{op}", ("matrix",)),
    "fro": Signature("‖#1‖_{F}", ("matrix",)),
    "lambda_max": Signature("λ_{max}(#1)", ("square",)),
    "lambda_min": Signature("λ_{min}(#1)", ("square",)),
    "KL": _divergence("KL(#1, #2)"),
    "TV": _divergence("TV(#1, #2)"),
    "chi2": _divergence("χ^{2}(#1, #2)"),
    "entropy": Signature("H(#1)", ("vector",)),
}

ANY_SIZE = Dummy("·")
"""The size of an identity matrix, until it meets a matrix or a vector."""


class Operator(Expression):
    """One of `SIGNATURES`, applied. Build it with `apply`, which checks the shapes."""

    def __init__(self, name: str, operands: tuple[Node, ...]) -> None:
        self.name, self.operands = name, operands

    def label(self) -> Hashable:
        return self.name

    @functools.cached_property
    def is_random(self) -> bool:
        return not SIGNATURES[self.name].averages and any(o.is_random for o in self.operands)

    @functools.cached_property
    def shape(self) -> Shape:
        first, result = self.operands[0], SIGNATURES[self.name].result
        if result != "own":
            return first.shape if result == "like" else ()
        if self.name == "identity":
            return first, first
        rows, columns = _rows_and_columns(first)
        if self.name == "transpose":
            rows, columns = columns, rows
        else:
            columns = _rows_and_columns(self.operands[1])[1]
        return (rows, columns) if columns is not ONE else () if rows is ONE else (rows,)


def _rows_and_columns(term: Expression) -> tuple[Expression, Expression]:
    return term.shape[0], term.shape[1] if len(term.shape) > 1 else ONE


IDENTITY = Operator("identity", (ANY_SIZE,)).interned()

_WANTED = {
    "number": "a number",
    "vector": "a vector",
    "matrix": "a matrix",
    "square": "a square matrix",
    "array": "a vector or a matrix",
}


def shape_text(term: Expression) -> str:
    sizes = " × ".join(map(str, term.shape))
    return ("a number", f"a vector of length {sizes}", sizes)[min(len(term.shape), 2)]


def same_shape(first: Expression, second: Expression) -> bool:
    return tuple(map(id, first.shape)) == tuple(map(id, second.shape))


def matched(first: Expression, second: Expression, what: str) -> tuple[Expression, Expression]:
    """Two terms of one shape; an identity matrix takes the size of the other."""
    if first.shape and second.shape:
        first, second = _sized(first, second.shape[0]), _sized(second, first.shape[0])
    if not same_shape(first, second):
        advice = " For a multiple of the identity, write t*I." * (
            sorted([len(first.shape), len(second.shape)]) == [0, 2]
        )
        raise InvalidInput(
            f"{what} needs two terms of one shape, but `{first}` is {shape_text(first)} and "
            f"`{second}` is {shape_text(second)}.{advice}"
        )
    return first, second


def _sized(term: Expression, size: Expression) -> Expression:
    return substitute(term, {ANY_SIZE: size}) if term.shape[0] is ANY_SIZE else term


def _fits(term: Expression, kind: Kind) -> bool:
    rank = len(term.shape)
    if kind == "square":
        return rank == 2 and term.shape[0] is term.shape[1]
    return rank in {"number": (0,), "vector": (1,), "matrix": (2,), "array": (1, 2)}.get(
        kind, (rank,)
    )


def apply(name: str, *arguments: Operand) -> Expression:
    signature = SIGNATURES[name]
    kinds = signature.takes
    if name == "E_given":
        kinds += kinds[-1:] * (len(arguments) - len(kinds))
    if len(arguments) != len(kinds):
        plural = "s" * (len(kinds) > 1)
        raise InvalidInput(f"{name} takes {len(kinds)} argument{plural}, not {len(arguments)}.")
    operands: list[Operand] = [
        proposition(argument) if kind == "event" else expression(argument)
        for argument, kind in zip(arguments, kinds, strict=True)
    ]
    for operand, kind in zip(operands, kinds, strict=True):
        if kind != "event" and not _fits(operand, kind):
            raise InvalidInput(
                f"{name} takes {_WANTED[kind]}, but `{operand}` is {shape_text(operand)}."
            )
    if signature.same_shapes:
        operands = list(matched(operands[0], operands[1], name))
    if name == "matmul":
        operands = _multipliable(*operands)
    if name in ("psi", "Lp", "norm", "matrix_power") and operands[1].is_random:
        raise InvalidInput(f"the order in {name} must not be random, got `{operands[1]}`.")
    return Operator(name, tuple(operands)).interned()


def _multipliable(left: Expression, right: Expression) -> list[Expression]:
    left = _sized(left, right.shape[0])
    right = _sized(right, _rows_and_columns(left)[1])
    if _rows_and_columns(left)[1] is not right.shape[0]:
        advice = " For two vectors, write <x, y> or x*y^T." * (len(left.shape + right.shape) == 2)
        raise InvalidInput(
            f"`{left}` is {shape_text(left)} and `{right}` is {shape_text(right)}, so they "
            f"cannot be multiplied.{advice}"
        )
    return [left, right]

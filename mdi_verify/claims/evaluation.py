"""The value of a term in one case, at the working precision."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from mdi_verify.claims.expressions import (
    POWER,
    Call,
    Constant,
    Definition,
    Expression,
    Function,
    Literal,
    Node,
    Piecewise,
    walk,
)
from mdi_verify.claims.propositions import All, Comparison, Proposition
from mdi_verify.errors import Imprecise, InvalidInput, NoValue, OutOfReach, Undefined
from mdi_verify.numbers import Enclosure, compare, enclose


class UndefinedTerm(Undefined):
    """Says which term has no value."""

    def __init__(self, term: Expression, reason: str) -> None:
        super().__init__(reason)
        self.term = term


class Evaluation:
    """Values of terms, each computed once. `known` gives the variables' values."""

    def __init__(self, known: Mapping[Any, Any] | None = None) -> None:
        self.known: dict[Node, Any] = dict(known or {})
        self._looseness: Enclosure | None = None
        self._with_constants: dict[Node, Any] = {}
        # What `semantics` keeps between terms: random values, and those with bound indices.
        self.memo: dict[Any, Any] = {}
        self.memo_with_constants: dict[Any, Any] = {}

    def with_constants(self, looseness: Enclosure) -> Evaluation:
        """The same case with each large constant set to `looseness`, each small to its inverse."""
        other = Evaluation()
        other.known, other.memo, other._looseness = self.known, self.memo, looseness
        return other

    def restarted(self, known: Mapping[Any, Any]) -> Evaluation:
        """One that knows only `known`, with the constants as they are here."""
        other = Evaluation(known)
        other._looseness = self._looseness
        return other

    def __getitem__(self, term: Expression) -> Any:
        memo = self._with_constants if term.has_constants else self.known
        if term not in memo:
            memo[term] = self._compute(term)
        return memo[term]

    def number(self, term: Expression) -> Enclosure:
        value = self[term]
        if not isinstance(value, Enclosure):
            if term.shape:
                raise OutOfReach("a vector or a matrix is not one number")
            raise InvalidInput(
                f"`{term}` must be a number here, but it is {value!r}. For a random variable, "
                "compare a probability P(…), a mean E(…) or a norm."
            )
        return value

    def truth(self, proposition: Proposition) -> bool | None:
        """Whether `proposition` holds, or None if the enclosures leave it open."""
        return combined_truth(proposition, self._compared)

    def _compared(self, comparison: Comparison) -> bool | None:
        left, right = self.number(comparison.left), self.number(comparison.right)
        if comparison.left is comparison.right:
            return compare(0, comparison.relation, 0)
        return compare(left, comparison.relation, right)

    def _compute(self, term: Expression) -> Any:
        if type(term) is Call and not term.shape and not _is_power_of_a_norm(term):
            operands = [self[operand] for operand in term.operands]
            try:
                return as_value(term.quantity.compute(*operands), term)
            except UndefinedTerm:
                raise
            except Undefined as reason:
                raise UndefinedTerm(term, str(reason)) from None
        if isinstance(term, Literal):
            return enclose(term.value) if isinstance(term.value, Fraction | float) else term.value
        if isinstance(term, Definition):
            return self[term.operands[0]]
        if isinstance(term, Constant) and self._looseness is not None:
            return 1 / self._looseness if term.small else self._looseness
        if isinstance(term, Piecewise):
            return self[self._branch(term)]
        if isinstance(term, Function):
            return self._callable(term)
        from mdi_verify.claims.semantics import general_value  # it builds on this module

        return general_value(term, self)

    def _branch(self, term: Piecewise) -> Expression:
        for condition, value in zip(term.operands[:-1:2], term.operands[1::2], strict=True):
            truth = self.truth(condition)
            if truth is None:
                raise Imprecise(f"cannot decide whether {condition}")
            if truth:
                return value
        return term.operands[-1]

    def _callable(self, term: Function) -> Callable[[Any], Any]:
        dummy, body = term.operands
        varying = {dummy}
        for node in walk(body):
            if not varying.isdisjoint(node.operands):
                varying.add(node)

        def at(argument: Any) -> Any:
            inner = self.restarted({**self.known, dummy: as_value(argument, dummy)})
            result = inner[body]
            self.known.update((n, v) for n, v in inner.known.items() if n not in varying)
            return result

        return at


def combined_truth(
    proposition: Proposition, decide: Callable[[Comparison], bool | None]
) -> bool | None:
    """Three-valued "and" and "or". A decisive operand settles it even if others have no value."""
    if isinstance(proposition, Comparison):
        return decide(proposition)
    decisive = not isinstance(proposition, All)
    answer: bool | None = not decisive
    failures: list[NoValue] = []
    for operand in proposition.operands:
        try:
            truth = combined_truth(operand, decide)
        except NoValue as failure:
            failures.append(failure)
            continue
        if truth is decisive:
            return decisive
        answer = None if truth is None else answer
    if failures and answer is not None:
        # It is undefined only if no operand could still turn out decisive.
        raise min(failures, key=lambda failure: isinstance(failure, Undefined))
    return answer


def _is_power_of_a_norm(term: Call) -> bool:
    base = term.operands[0] if term.quantity is POWER else None
    return getattr(base, "name", "") in ("norm", "fro")


def as_value(result: Any, term: Expression) -> Any:
    if type(result) is Enclosure:
        return result
    if isinstance(result, float) and not math.isinf(result):
        if math.isnan(result):
            raise FloatingPointError(f"`{term}` is NaN")
        raise InvalidInput(
            f"`{term}` gave the float {result!r}, which has no error bound. Return an exact "
            "number, an enclosure, or a simulated law."
        )
    exact = isinstance(result, Fraction | float) or (
        hasattr(result, "__index__") and not hasattr(result, "__len__")
    )
    return enclose(result) if exact else result


def value_of(term: Expression) -> Enclosure:
    """The value of a term that has no variables."""
    return Evaluation().number(term)

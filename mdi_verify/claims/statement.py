"""A statement, and the parts into which it is split for checking."""

from __future__ import annotations

import functools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims import propositions as pr
from mdi_verify.claims.language.arrays import Array, RandomVariable
from mdi_verify.claims.language.indices import closed
from mdi_verify.claims.language.lifting import lifted
from mdi_verify.claims.language.notation import NODES
from mdi_verify.claims.variables import Scalar, Variable
from mdi_verify.errors import InvalidInput

_GENERAL = (Array, RandomVariable, *NODES)


def variables_of(*roots: ex.Node) -> list[Variable]:
    """In order of declaration, each after those that its domain needs."""
    return ex.find(Variable, *sorted(ex.find(Variable, *roots), key=lambda v: v.rank))


@dataclass(frozen=True, eq=False)
class Part:
    """One conclusion under its hypotheses. If `negated`, the claim is that this is false."""

    conclusion: Any
    given: tuple[pr.Proposition, ...] = ()
    negated: bool = False

    @functools.cached_property
    def nodes(self) -> list[ex.Node]:
        return list(ex.walk(*self.given, self.conclusion))

    @functools.cached_property
    def variables(self) -> list[Variable]:
        return variables_of(*self.given, self.conclusion)

    @functools.cached_property
    def constants(self) -> list[ex.Constant]:
        return [node for node in self.nodes if isinstance(node, ex.Constant)]

    @functools.cached_property
    def cost(self) -> float:
        """The declared milliseconds of one evaluation."""
        return sum(node.quantity.cost for node in self.nodes if isinstance(node, ex.Call))

    @functools.cached_property
    def is_elementary(self) -> bool:
        """Whether it speaks only of real numbers and elementary functions."""
        return all(map(_is_elementary, self.nodes))

    @functools.cached_property
    def is_general(self) -> bool:
        """Whether it has indices, arrays or random variables, so that its cases are models."""
        return any(isinstance(node, _GENERAL) for node in self.nodes)

    @functools.cached_property
    def numeric(self) -> Part:
        """The equivalent part that only compares numbers. Its cases are this part's."""
        if not self.is_general:
            return self
        from mdi_verify.claims.semantics import numeric  # it builds on this module

        return numeric(self)

    @property
    def stated(self) -> Part:
        """The part as it was written, of which this may be the numeric form."""
        return self

    def substituted(self, replacements: Mapping[Any, Any]) -> Part:
        given = tuple(ex.substitute(condition, replacements) for condition in self.given)
        return Part(ex.substitute(self.conclusion, replacements), given, self.negated)


def _is_elementary(node: ex.Node) -> bool:
    if isinstance(node, ex.Call):
        return node.quantity.elementary
    if isinstance(node, ex.Literal):
        return isinstance(node.value, Fraction | float)
    if isinstance(node, Variable):
        return isinstance(node, Scalar)
    return not isinstance(node, (ex.Piecewise, ex.Function, *_GENERAL))


@dataclass(frozen=True, eq=False)
class Statement:
    """For every value of the variables that meets `given`, each of `conclusions` holds."""

    conclusions: tuple[ex.Node, ...]
    given: tuple[pr.Proposition, ...] = ()

    def __post_init__(self) -> None:
        if not self.parts:
            raise InvalidInput("a claim needs a conclusion")
        random = ex.find(RandomVariable, *self.roots)
        names = [variable.name for variable in self.variables] + [letter.name for letter in random]
        for name in names:
            if names.count(name) > 1:
                raise InvalidInput(f"two different variables of one claim are named {name!r}")

    @property
    def roots(self) -> tuple[ex.Node, ...]:
        return *self.given, *self.conclusions

    @functools.cached_property
    def variables(self) -> list[Variable]:
        return variables_of(*self.roots)

    @functools.cached_property
    def parts(self) -> list[Part]:
        return [part for node in self.conclusions for part in _split(node, self.given)]

    def substituted(self, replacements: Mapping[Any, Any]) -> Statement:
        conclusions = tuple(ex.substitute(node, replacements) for node in self.conclusions)
        return Statement(
            conclusions, tuple(ex.substitute(node, replacements) for node in self.given)
        )


def _split(node: Any, given: Sequence[pr.Proposition]) -> Iterator[Part]:
    if isinstance(node, pr.All):
        for operand in node.operands:
            yield from _split(operand, given)
    elif isinstance(node, pr.Conditional):
        yield from _split(node.operands[0], (*given, *node.operands[1:]))
    elif isinstance(node, pr.Equivalence):
        first, second = node.operands
        yield from _split(second, (*given, *pr.conjuncts(first)))
        yield from _split(first, (*given, *pr.conjuncts(second)))
    elif isinstance(node, pr.Counterexample):
        inner, *others = _split(node.operands[0], given)
        if others or inner.negated:
            raise InvalidInput("counterexample takes a single conclusion")
        yield Part(inner.conclusion, inner.given, negated=True)
    else:
        conclusion = node if isinstance(node, pr.Limit) else closed(pr.proposition(node))
        yield Part(*lifted(conclusion, list(map(closed, given))))

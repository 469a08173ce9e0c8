"""The variables that a claim holds for."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from pathlib import PurePath
from typing import Any

from mdi_verify.claims.domains import Domain, Integers, Reals
from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.claims.expressions import Expression, Literal, Operand, expression, find
from mdi_verify.claims.origin import top_level_frame
from mdi_verify.claims.propositions import Comparison
from mdi_verify.errors import InvalidInput, OutOfReach
from mdi_verify.numbers import Enclosure, compare, functions
from mdi_verify.numbers.printing import log_size
from mdi_verify.numbers.working import DEFAULT_BITS, precision

_serials = itertools.count()
_BOUND_RELATIONS = {"at_least": ">=", "above": ">", "at_most": "<=", "below": "<"}
_BOUND_DIGITS = 30
_LARGEST_PLAIN_END, _LARGEST_BOUND = 60, 20_000  # in natural logarithms


class Variable(Expression):
    """Ranges over a domain, which may depend on the values of its operands."""

    def __init__(
        self, name: str, make_domain: Callable[..., Domain], needs: Sequence[Operand], meaning: str
    ) -> None:
        if not isinstance(name, str) or not name.strip():
            raise InvalidInput(f"a variable needs a name, got {name!r}")
        self.name, self.meaning = name, meaning
        self.operands = tuple(map(expression, needs))
        self.serial = next(_serials)
        # Order of declaration, but across files not the order of import, which a selection changes.
        frame = top_level_frame()
        file = PurePath(frame.f_globals.get("__file__", "") if frame else "")
        self.rank = len(file.parts), file.name, self.serial
        self._make_domain = make_domain
        self._fixed: Domain | None = None

    def label(self) -> Hashable:
        return self.serial

    def with_operands(self, operands: tuple[Any, ...]) -> Any:
        twin = super().with_operands(operands)
        twin._fixed = None
        twin.__dict__.pop("depends_on", None)
        return twin

    @functools.cached_property
    def depends_on(self) -> list[Variable]:
        return find(Variable, *self.operands)

    def domain(self, earlier: Evaluation) -> Domain:
        if self._fixed is not None:
            return self._fixed
        domain = self._make_domain(*(earlier[need] for need in self.operands))
        if not self.depends_on and (isinstance(self, Scalar) or not self.operands):
            self._fixed = domain
        return domain


class _Structured(Variable):
    """Any variable but a scalar. As its sibling, it keeps Python from turning X > t into t < X."""


class Scalar(Variable):
    """A real or integer variable. Its operands are its bounds."""

    def __init__(
        self, name: str, is_integer: bool, bounds: dict[str, Operand], **search: Any
    ) -> None:
        self.bound_kinds = [kind for kind, bound in bounds.items() if bound is not None]
        self.is_integer, self.search = is_integer, search
        super().__init__(name, self._interval, [bounds[kind] for kind in self.bound_kinds], "")
        if all(isinstance(bound, Literal) for bound in self.operands):
            self.domain(Evaluation())  # reports bad arguments where they were written

    def domain(self, earlier: Evaluation) -> Domain:
        if self._fixed is None and self.is_integer:
            ends = [earlier[bound] for bound in self.operands]
            sizes = [
                log_size(end) for end in ends if isinstance(end, Enclosure) and not end.is_exact
            ]
            if _LARGEST_PLAIN_END < (size := max(sizes, default=0)) < _LARGEST_BOUND:
                # The last digit of an end such as exp(200) takes more precision.
                with precision(DEFAULT_BITS + math.ceil(size / math.log(2))):
                    return super().domain(Evaluation({v: earlier[v] for v in self.depends_on}))
        return super().domain(earlier)

    def _interval(self, *values: Enclosure) -> Domain:
        bounds: dict[str, Any] = {
            kind: _outer_integer(value, kind)
            if self.is_integer and _is_narrow(value)
            else inner_rational(value, upward=kind in ("at_least", "above"))
            for kind, value in zip(self.bound_kinds, values, strict=True)
        }
        return (Integers if self.is_integer else Reals)(**bounds, **self.search)

    @property
    def conditions(self) -> list[Comparison]:
        """The bounds, as comparisons with this variable on the left."""
        pairs = zip(self.bound_kinds, self.operands, strict=True)
        return [Comparison(self, _BOUND_RELATIONS[kind], bound).interned() for kind, bound in pairs]


def _is_narrow(bound: Any) -> bool:
    return (
        isinstance(bound, Enclosure)
        and bound.is_finite
        and log_size(bound) < _LARGEST_BOUND
        and bool(compare(bound.upper - bound.lower, "<", 1))
    )


def _outer_integer(bound: Enclosure, kind: str) -> Fraction:
    """A bound that keeps every integer which may meet `bound`, as 3 may meet n ≤ ln 8/ln 2."""
    end = bound.lower if kind in ("at_least", "above") else bound.upper
    whole = functions.ceiling(end) if kind in ("at_least", "below") else functions.floor(end)
    return whole.as_fraction()


def inner_rational(bound: Enclosure, upward: bool) -> Fraction | None:
    """`bound` if it is rational, else a rational just on the valid side of it."""
    if not isinstance(bound, Enclosure):
        raise InvalidInput(f"a bound must be a number, got {bound!r}")
    if bound.is_exact:
        return bound.as_fraction()
    end = bound.upper if upward else bound.lower
    if bound.is_infinite and (end < 0) == upward:
        return None
    if end == 0:
        return Fraction(0)
    if not abs(size := log_size(end)) < _LARGEST_BOUND:
        raise OutOfReach("a bound is too large or too small to write as a rational")
    unit = Fraction(10) ** (math.floor(size / math.log(10)) - _BOUND_DIGITS)
    steps = functions.floor(end / unit)
    return unit * (int(steps.upper) + 1 if upward else int(steps.lower))


def variable(
    name: str, domain: Domain | Callable[..., Domain], *needs: Operand, meaning: str = ""
) -> Variable:
    """A variable over `domain`, or over `domain(*values of needs)`.

    `meaning` says in words what it ranges over, as in "a centred sub-Gaussian law".
    """
    if isinstance(domain, Domain):
        return _Structured(name, lambda: domain, (), meaning)
    if not callable(domain):
        raise InvalidInput(f"domain must be a Domain or a function that gives one, got {domain!r}")
    return _Structured(name, domain, needs, meaning)


def real(
    name: str,
    *,
    at_least: Operand = None,
    above: Operand = None,
    at_most: Operand = None,
    below: Operand = None,
    search: tuple[Any, Any] = (None, None),
    landmarks: Sequence[Any] = (),
    exact_to: Any = None,
) -> Scalar:
    """A real variable. A bound may be a term in earlier variables.

    `search` confines the search, not the statement, and the result discloses it. `landmarks` are
    tried first, and are the values at which a constant that depends on this variable is measured.
    `exact_to` lifts the upper end of `search` for cases that need no simulation.
    """
    bounds = {"at_least": at_least, "above": above, "at_most": at_most, "below": below}
    return Scalar(name, False, bounds, search=search, landmarks=landmarks, exact_to=exact_to)


def integer(
    name: str,
    *,
    at_least: Operand = None,
    at_most: Operand = None,
    search: tuple[Any, Any] = (None, None),
    landmarks: Sequence[Any] = (),
    exact_to: Any = None,
) -> Scalar:
    """An integer variable; see `real`."""
    bounds = {"at_least": at_least, "at_most": at_most}
    return Scalar(name, True, bounds, search=search, landmarks=landmarks, exact_to=exact_to)


def reals(names: str, **arguments: Any) -> tuple[Scalar, ...]:
    """`a, b = reals("a b", at_least=0)`."""
    return tuple(real(name, **arguments) for name in names.replace(",", " ").split())

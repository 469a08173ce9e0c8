"""The expression tree. Equal subexpressions are one object, so each is evaluated once."""

from __future__ import annotations

import copy
import functools
import itertools
import math
import numbers
import operator
import weakref
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NoReturn, Self, TypeAlias, TypeVar

from mdi_verify.errors import InvalidInput
from mdi_verify.numbers.rationals import rational, typed_rational
from mdi_verify.probability.conversion import as_law, is_distribution

if TYPE_CHECKING:
    from mdi_verify.claims.propositions import Comparison

Operand: TypeAlias = Any
"""An expression, or a number, law or other value that stands for itself."""

NodeType = TypeVar("NodeType", bound="Node")
_interned: weakref.WeakValueDictionary[Hashable, Any] = weakref.WeakValueDictionary()
_serials = itertools.count()


class Node:
    """A part of a statement: an expression or a proposition."""

    operands: tuple[Any, ...] = ()

    def __bool__(self) -> bool:
        raise InvalidInput(
            f"`{self}` is part of a claim and has no truth value yet. Write chain(a, '<=', b, "
            "'<=', c) for a <= b <= c, & and | for `and` and `or`, minimum and maximum for min "
            "and max, and piecewise for `if`."
        )

    def __repr__(self) -> str:
        from mdi_verify.claims.display import text

        return text(self)

    def label(self) -> Hashable:
        """What tells this node from another of its class with the same operands."""
        return None

    def interned(self) -> Self:
        key: Any = type(self), self.label(), tuple(map(id, self.operands))
        return _interned.setdefault(key, self)

    def with_operands(self, operands: tuple[Any, ...]) -> Self:
        twin = copy.copy(self)
        twin.operands = operands
        for derived in "has_constants", "is_random", "free_indices", "shape":
            twin.__dict__.pop(derived, None)
        return twin.interned()

    @functools.cached_property
    def has_constants(self) -> bool:
        return any(operand.has_constants for operand in self.operands)

    @functools.cached_property
    def is_random(self) -> bool:
        """Whether its value depends on the outcome. That of E[X] does not."""
        return any(operand.is_random for operand in self.operands)

    @functools.cached_property
    def free_indices(self) -> frozenset[Any]:
        return frozenset[Any]().union(*(operand.free_indices for operand in self.operands))


class Expression(Node):
    """A term of a claim. Arithmetic builds larger terms; comparisons build propositions."""

    __hash__ = object.__hash__
    __iter__ = None  # or Python would iterate through the subscripts without end

    @functools.cached_property
    def shape(self) -> tuple[Expression, ...]:
        """The length of each axis; a number has none."""
        return ()

    def __getitem__(self, subscripts: Operand) -> Expression:
        from mdi_verify.claims.language.arrays import entry

        return entry(self, *(subscripts if type(subscripts) is tuple else [subscripts]))

    @property
    def T(self) -> Expression:
        from mdi_verify.claims.language.operators import apply

        return apply("transpose", self)

    def __add__(self, other: Operand) -> Expression:
        return ADD(self, other)

    def __radd__(self, other: Operand) -> Expression:
        return ADD(other, self)

    def __sub__(self, other: Operand) -> Expression:
        return SUBTRACT(self, other)

    def __rsub__(self, other: Operand) -> Expression:
        return SUBTRACT(other, self)

    def __mul__(self, other: Operand) -> Expression:
        return MULTIPLY(self, other)

    def __rmul__(self, other: Operand) -> Expression:
        return MULTIPLY(other, self)

    def __truediv__(self, other: Operand) -> Expression:
        return DIVIDE(self, other)

    def __rtruediv__(self, other: Operand) -> Expression:
        return DIVIDE(other, self)

    def __pow__(self, other: Operand) -> Expression:
        return POWER(self, other)

    def __rpow__(self, other: Operand) -> Expression:
        return POWER(other, self)

    def __xor__(self, other: Operand) -> NoReturn:
        raise InvalidInput(
            f"write a power of `{self}` with **, since ^ means something else in Python"
        )

    __rxor__ = __xor__

    def __matmul__(self, other: Operand) -> Expression:
        return APPLY(self, other)

    def __neg__(self) -> Expression:
        return NEGATE(self)

    def __abs__(self) -> Expression:
        return ABS(self)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        from mdi_verify.claims.ufuncs import applied

        return applied(ufunc.__name__ if method == "__call__" and not options else "", inputs)

    def __float__(self) -> float:
        raise InvalidInput(
            f"`{self}` has no single value. Use the functions of mdi_verify (exp, log, sqrt, …), "
            "not those of math."
        )

    def _compared(self, relation: str, other: Operand) -> Comparison:
        from mdi_verify.claims.propositions import Comparison

        return Comparison(self, relation, other).interned()

    def __lt__(self, other: Operand) -> Comparison:
        return self._compared("<", other)

    def __le__(self, other: Operand) -> Comparison:
        return self._compared("<=", other)

    def __gt__(self, other: Operand) -> Comparison:
        return self._compared(">", other)

    def __ge__(self, other: Operand) -> Comparison:
        return self._compared(">=", other)

    def __eq__(self, other: Operand) -> Comparison:  # type: ignore[override]
        return self._compared("==", other)

    def __ne__(self, other: Operand) -> Comparison:  # type: ignore[override]
        return self._compared("!=", other)


class Literal(Expression):
    """A rational, ±∞, or any other fixed value."""

    def __init__(self, value: Any) -> None:
        self.value = value

    def label(self) -> Hashable:
        return self.value if isinstance(self.value, Fraction | float | str) else (id(self.value),)


@dataclass(frozen=True, eq=False)
class Quantity:
    """A function with a notation. Calling it builds an expression."""

    name: str
    compute: Callable[..., Any]
    notation: str | None = None
    cost: float = 0.005
    # Elementary functions of real numbers are the ones that SymPy and the prover understand.
    elementary: bool = False
    # For a step function of its last operand: from the other operands, a few places worth trying.
    jumps: Callable[..., Sequence[Any]] | None = None

    # Each call gives a random variable of its own, however alike two calls are.
    is_law: bool = False
    # Builds the same term of random variables or, for a law, its name in an assumption.
    general: Callable[..., Expression] | None = None

    def __call__(self, *operands: Operand) -> Expression:
        terms = tuple(map(expression, operands))
        if self.general and not self.is_law and any(term.is_random for term in terms):
            return self.general(*terms)
        if (self.elementary or self is APPLY) and any(term.shape for term in terms):
            from mdi_verify.claims.language.arithmetic import array_call

            return array_call(self, terms)
        return Call(self, terms).interned()


class Call(Expression):
    def __init__(self, quantity: Quantity, operands: tuple[Expression, ...]) -> None:
        self.quantity, self.operands = quantity, operands
        self._serial = next(_serials) if quantity.is_law else None

    def label(self) -> Hashable:
        return self.quantity, self._serial

    @functools.cached_property
    def shape(self) -> tuple[Expression, ...]:
        shapes = (operand.shape for operand in self.operands if self.quantity.elementary)
        return max(shapes, key=len, default=())


class Definition(Expression):
    """A name for an expression, shown once under "where"."""

    def __init__(self, name: str, meaning: Expression, watch: bool) -> None:
        self.name, self.operands, self.watch = name, (meaning,), watch

    def label(self) -> Hashable:
        return self.name, self.watch

    @functools.cached_property
    def shape(self) -> tuple[Expression, ...]:
        return self.operands[0].shape


class Constant(Expression):
    """An unspecified positive constant. Its operands are the variables that it may depend on."""

    has_constants = True

    def __init__(self, name: str, parameters: tuple[Expression, ...], small: bool) -> None:
        self.name, self.operands, self.small = name, parameters, small

    def label(self) -> Hashable:
        return self.name, self.small


class Piecewise(Expression):
    """Operands alternate condition and value; the last is the value otherwise."""

    def __init__(self, operands: tuple[Node, ...]) -> None:
        self.operands = operands


class Dummy(Expression):
    """The bound variable of a `Function`."""

    def __init__(self, name: str) -> None:
        self.name = name


class Function(Expression):
    """A function given by a formula; it evaluates to a Python callable."""

    def __init__(self, dummy: Dummy, body: Expression) -> None:
        self.operands = dummy, body


def expression(value: Operand) -> Expression:
    if isinstance(value, Expression):
        return value
    if isinstance(value, Quantity):
        raise InvalidInput(f"the term {value.name} is a function: call it, with brackets")
    if isinstance(value, Node | bool):
        raise InvalidInput(f"expected a term, got the condition `{value}`")
    if isinstance(value, float) and math.isinf(value):
        return Literal(value).interned()
    if isinstance(value, float) and math.isfinite(value) and typed_rational(float(value)) is None:
        raise InvalidInput(
            f"{value!r} looks like a rounded result, and a claim takes exact numbers. Use pi, e, "
            "sqrt and the other functions of mdi_verify, or a Fraction."
        )
    if isinstance(value, numbers.Real | Decimal):
        value = rational(value)
    elif is_distribution(value):
        shown = repr(as_law(value)).replace("{", "(").replace("}", ")")
        return Quantity("law", lambda: as_law(value), rf"\text{{{shown}}}", is_law=True)()
    return Literal(value).interned()


def walk(*roots: Node) -> Iterator[Node]:
    """Each distinct node once, operands first."""
    seen: set[int] = set()

    def visit(node: Node) -> Iterator[Node]:
        if id(node) not in seen:
            seen.add(id(node))
            for operand in node.operands:
                yield from visit(operand)
            yield node

    for root in roots:
        yield from visit(root)


def find(kind: type[NodeType], *roots: Node) -> list[NodeType]:
    return [node for node in walk(*roots) if isinstance(node, kind)]


def substitute(root: Any, replacements: Mapping[Any, Any]) -> Any:
    """`root` with each key of `replacements` replaced by its value."""
    done = dict(replacements)
    for node in walk(root):
        if node not in done:
            done[node] = rebuilt(node, tuple(done[operand] for operand in node.operands))
    return done[root]


def rebuilt(node: NodeType, operands: tuple[Any, ...]) -> NodeType:
    changed = any(new is not old for new, old in zip(operands, node.operands, strict=True))
    return node.with_operands(operands) if changed else node


ADD = Quantity("add", operator.add, elementary=True)
SUBTRACT = Quantity("subtract", operator.sub, elementary=True)
MULTIPLY = Quantity("multiply", operator.mul, elementary=True)
DIVIDE = Quantity("divide", operator.truediv, elementary=True)
POWER = Quantity("power", operator.pow, elementary=True)
NEGATE = Quantity("negate", operator.neg, elementary=True)
ABS = Quantity("abs", abs, "|#1|", elementary=True)
APPLY = Quantity("apply", operator.matmul, "#(1)#(2)")

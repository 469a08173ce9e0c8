"""Numbers that depend on an outcome, or on an index that has been given no value.

In one case a term comes down to an enclosure or to a `Formula` in a few sources. Random sources
that `are_separate` are independent. An event is a formula with the values 0 and 1.
"""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from mdi_verify.claims import terms
from mdi_verify.claims.semantics.work import spend
from mdi_verify.errors import Undefined
from mdi_verify.numbers import Enclosure, between, compare, enclose
from mdi_verify.probability import Law

Value: TypeAlias = Any
"""An enclosure or a formula. At one outcome it may be an `Undefined`, which stands for no value."""

ZERO, ONE = enclose(0), enclose(1)
RELATIONS = ("<", "<=", "==", "!=", ">=", ">")
_GUARDS = ("and", "or", "select")  # these can have a value although an operand has none


@dataclass(eq=False)
class Source:
    """The copy at `place` in a family of independent ones or, with no place, a function of many.

    An item of a place is an integer, or a pair of a `Free` index and a number added to it.
    """

    families: tuple[object, ...] = ()
    place: tuple[Any, ...] | None = ()

    @functools.cached_property
    def atom(self) -> Atom:
        return Atom(self)

    @property
    def indices(self) -> list[Free]:
        return [item[0] for item in self.place or () if type(item) is tuple]


@dataclass(eq=False, kw_only=True)
class Finite(Source):
    """One of a few outcomes. Its functions are `Table`s."""

    weights: tuple[Enclosure, ...]


@dataclass(eq=False, kw_only=True)
class Counts(Source):
    """How often each outcome occurs in independent trials. Its atom is a tuple."""

    weights: tuple[Enclosure, ...]
    trials: int

    @functools.cached_property
    def counts(self) -> list[Op]:
        kinds = range(len(self.weights))
        return [Op("count", operator.itemgetter(kind), (self.atom,)) for kind in kinds]


@dataclass(eq=False, kw_only=True)
class Drawn(Source):
    """A variable with a law of the library."""

    law: Law


@dataclass(eq=False, kw_only=True)
class Free(Source):
    """An index or a variable of integration, anywhere from `low` to `high`. It is not random."""

    low: Value
    high: Value
    is_index: bool = False  # it is an integer, and the ends are enclosures


class Formula:
    args: tuple[Value, ...] = ()
    name = ""
    known_sources: list[Source] | None = None
    __array_ufunc__ = None

    def __add__(self, other: Value) -> Value:
        return lift("add", operator.add, self, _number(other))

    def __radd__(self, other: Value) -> Value:
        return lift("add", operator.add, _number(other), self)

    def __sub__(self, other: Value) -> Value:
        return lift("subtract", operator.sub, self, _number(other))

    def __rsub__(self, other: Value) -> Value:
        return lift("subtract", operator.sub, _number(other), self)

    def __mul__(self, other: Value) -> Value:
        return lift("multiply", operator.mul, self, _number(other))

    def __rmul__(self, other: Value) -> Value:
        return lift("multiply", operator.mul, _number(other), self)

    def __truediv__(self, other: Value) -> Value:
        return lift("divide", operator.truediv, self, _number(other))

    def __rtruediv__(self, other: Value) -> Value:
        return lift("divide", operator.truediv, _number(other), self)

    def __pow__(self, other: Value) -> Value:
        return lift("power", operator.pow, self, _number(other))

    def __neg__(self) -> Value:
        return lift("negate", operator.neg, self)

    def __abs__(self) -> Value:
        return lift("abs", abs, self)


class Atom(Formula):
    def __init__(self, source: Source) -> None:
        self.source = source


class Table(Formula):
    """A value at each outcome of one finite source."""

    def __init__(self, source: Finite, values: Sequence[Value]) -> None:
        self.source, self.values = source, values


class Op(Formula):
    """`compute` of the `args`. Methods recognise the function by its `name`."""

    def __init__(self, name: str, compute: Callable[..., Any], args: tuple[Value, ...]) -> None:
        self.name, self.compute, self.args = name, compute, args


def _number(value: Any) -> Value:
    return value if isinstance(value, Formula) else enclose(value)


def is_number(value: Value, number: int) -> bool:
    return type(value) is Enclosure and value == number


def whole(value: Value) -> int | None:
    """`value` if it is certainly one integer."""
    exact = type(value) is Enclosure and value.is_exact and value.as_fraction().denominator == 1
    return int(value) if exact else None


def key_of(value: Value) -> Hashable:
    """Equal only for equal values. Two equal balls need not hold the same number."""
    if type(value) is Enclosure and (value.is_exact or value.is_infinite):
        return str(value._low)
    return tuple(map(key_of, value)) if type(value) is tuple else id(value)


def defined(value: Value) -> Value:
    if isinstance(value, Undefined):
        raise Undefined(str(value))
    return value


def applied(name: str, compute: Callable[..., Any], values: Sequence[Value]) -> Value:
    """At one outcome."""
    if name not in _GUARDS:
        for value in values:
            if isinstance(value, Undefined):
                return value
    try:
        return compute(*values)
    except Undefined as reason:
        return reason.with_traceback(None)


def lift(name: str, compute: Callable[..., Any], *args: Value) -> Value:
    """`compute` of enclosures, as a function of values."""
    return defined(lifted(name, compute, args))


def lifted(name: str, compute: Callable[..., Any], args: tuple[Value, ...]) -> Value:
    """As `lift`, but it returns an `Undefined` instead of raising it."""
    varying: list[Any] = [arg for arg in args if isinstance(arg, Formula)]
    if not varying or (name not in _GUARDS and any(isinstance(a, Undefined) for a in args)):
        return applied(name, compute, args)
    if (simpler := _simplified(name, args)) is not None:
        return simpler
    if all(type(arg) is Table and arg.source is varying[0].source for arg in varying):
        spend(size := len(varying[0].values))
        columns = [arg.values if type(arg) is Table else [arg] * size for arg in args]
        rows = zip(*columns, strict=True)
        return Table(varying[0].source, [applied(name, compute, row) for row in rows])
    return Op(name, compute, args)


def _simplified(name: str, args: tuple[Value, ...]) -> Value:
    first, last = args[0], args[-1]
    if name in ("add", "multiply", "and", "or"):
        for number, other in (first, last), (last, first):
            if is_number(number, int(name in ("multiply", "and"))):
                return other
            if name != "add" and is_number(number, int(name == "or")):
                return number if name != "multiply" or type(other) is Atom else None
    elif name == "subtract":
        if getattr(first, "name", "") == "add" and first.args[0] is last:
            return first.args[1]  # the step of a walk
        return first if is_number(last, 0) else None
    elif name in ("divide", "power") and is_number(last, 1):
        return first
    elif name == "select" and whole(first) is not None:
        return args[2 - int(first)]
    return None


def call(name: str, *args: Value) -> Value:
    """An elementary function, by its name."""
    return lift(name, terms.ELEMENTARY[name].compute, *map(_number, args))


def power(base: Value, exponent: Value) -> Value:
    return lift("power", operator.pow, _number(base), _number(exponent))


def total(values: Iterable[Value]) -> Value:
    return functools.reduce(operator.add, values, ZERO)


def product(values: Iterable[Value]) -> Value:
    return functools.reduce(operator.mul, values, ONE)


def indicator(truth: bool | None, statistical: bool = False) -> Enclosure:
    low, high = (ZERO, ONE) if truth is None else (ONE, ONE) if truth else (ZERO, ZERO)
    return low if low is high and not statistical else between(low, high, statistical=statistical)


def comparison(left: Value, relation: str, right: Value) -> Value:
    def decide(a: Enclosure, b: Enclosure) -> Enclosure:
        truth = compare(0, relation, 0) if a is b else compare(a, relation, b)
        return indicator(truth, a.statistical or b.statistical)

    return lift(relation, decide, _number(left), _number(right))


def connected(name: str, events: Iterable[Value]) -> Value:
    """All of the events ("and"), or any ("or")."""
    decisive = int(name == "or")

    def decide(a: Value, b: Value) -> Value:
        if is_number(a, decisive) or is_number(b, decisive):
            return enclose(decisive)
        return terms.ELEMENTARY["max" if decisive else "min"].compute(defined(a), defined(b))

    start: Value = enclose(1 - decisive)
    return defined(functools.reduce(lambda a, b: lifted(name, decide, (a, b)), events, start))


def select(event: Value, chosen: Value, otherwise: Value) -> Value:
    def decide(truth: Value, a: Value, b: Value) -> Value:
        if (certain := whole(defined(truth))) is not None:
            return a if certain else b
        return between(call("min", defined(a), defined(b)), call("max", a, b))

    return lift("select", decide, event, chosen, otherwise)

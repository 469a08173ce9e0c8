"""The interface of a domain.

A member is held as *raw* exact data: a Fraction (or a closed-form expression), a string, a tuple
or a dict of these. Raw data is what is searched, simplified and stored; `build` turns it into
the value that quantities receive.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

from hypothesis.strategies import SearchStrategy, binary, composite

from mdi_verify.claims.expressions import Expression
from mdi_verify.numbers.rationals import write_rational

if TYPE_CHECKING:
    from mdi_verify.claims.domains.scalars import Reals

Raw: TypeAlias = Any
Path: TypeAlias = tuple[str | int, ...]
Draw: TypeAlias = Callable[[], bytes]
"""Each call gives four random bytes."""


class Domain(ABC):
    @abstractmethod
    def drawn(self, draw: Draw) -> Raw:
        """A member, made from the bytes that `draw` gives. Zeros give the simplest one.

        Many domains are made afresh for each case, and building a strategy for each would cost
        more than checking the case.
        """

    def strategy(self) -> SearchStrategy[Raw]:
        four_bytes = binary(min_size=4, max_size=4)
        return composite(lambda draw: self.drawn(lambda: draw(four_bytes)))()

    @abstractmethod
    def build(self, raw: Raw) -> Any: ...

    @abstractmethod
    def read(self, data: Any) -> Raw:
        """The member that JSON or Python `data` describes; `InvalidInput` if there is none."""

    @abstractmethod
    def landmarks(self) -> list[Raw]:
        """Boundary and other notable members, simplest first."""

    def leaves(self, raw: Raw) -> Iterator[tuple[Path, Reals]]:
        """The numbers inside `raw` that a search may move, each with its range."""
        return iter(())

    def simpler(self, raw: Raw) -> Iterator[Raw]:
        """Members that might do in place of `raw` and are easier to read."""
        return iter(self.landmarks())

    def members(self) -> list[Raw] | None:
        """Every member, if these are few and are all that the statement speaks of."""
        return None


def leaf_at(raw: Raw, path: Path) -> Raw:
    return leaf_at(raw[path[0]], path[1:]) if path else raw


def with_leaf(raw: Raw, path: Path, value: Raw) -> Raw:
    if not path:
        return value
    step, inner = path[0], with_leaf(raw[path[0]], path[1:], value)
    if isinstance(step, int):
        return (*raw[:step], inner, *raw[step + 1 :])
    return {**raw, step: inner}


def write(raw: Raw) -> Any:
    """`raw` as JSON data, each number an exact string."""
    if isinstance(raw, dict):
        return raw["kind"] if list(raw) == ["kind"] else {k: write(v) for k, v in raw.items()}
    if isinstance(raw, Expression):
        from mdi_verify.claims.display import source

        return source(raw)
    if isinstance(raw, Fraction):
        return write_rational(raw)
    return [write(item) for item in raw] if isinstance(raw, tuple) else raw

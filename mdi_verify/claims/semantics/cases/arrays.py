"""The fixed sequences, vectors and matrices of a case."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.domains import Domain, Reals
from mdi_verify.claims.domains.base import Draw, Path, Raw
from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics.cases.numbers import (
    ANY,
    Numbers,
    paths_of_rationals,
    read_list,
    read_number,
    with_simpler_numbers,
)
from mdi_verify.claims.semantics.formulas import Free, Value
from mdi_verify.claims.variables import Variable
from mdi_verify.errors import InvalidInput, OutOfReach
from mdi_verify.numbers import INFINITY, Enclosure, compare, enclose

Span: TypeAlias = tuple[int, Any]
"""The first and the last index of an axis. The last may be ∞."""
Place: TypeAlias = tuple[int | tuple[Free, int], ...]
"""An index on each axis, as in `Source`."""

_SUBSCRIPTS = "ijk"
_MOST_DRAWN = 64


def spans_of(ends: Sequence[Enclosure]) -> list[Span]:
    numbers = [math.inf if end == INFINITY else fm.whole(end) for end in ends]
    spans: list[Any] = list(zip(numbers[::2], numbers[1::2], strict=True))
    if any(not isinstance(first, int) or last is None or last < first for first, last in spans):
        raise OutOfReach("a length must be an integer of at least 1")
    return spans


def index_at(item: int | tuple[Free, int]) -> Value:
    if isinstance(item, int):
        return enclose(item)
    return item[0].atom + item[1]


class FixedArray:
    """Its entries are computed when they are asked for, since there may be any number of them."""

    def __init__(self, raw: Raw, spans: list[Span]) -> None:
        self.raw, self.spans, self._numbers = raw, spans, Numbers()
        self._entries: dict[Place, Value] = {}

    def entry(self, place: Place, scalar: Callable[[str], Enclosure]) -> Value:
        """`scalar` gives the value of a variable of the claim, by name."""
        if place not in self._entries:
            self._entries[place] = self._entry(place, scalar)
        return self._entries[place]

    def _entry(self, place: Place, scalar: Callable[[str], Enclosure]) -> Value:
        raw = self.raw
        if isinstance(raw, dict) and raw["kind"] == "constant":
            return self._numbers.of(raw["value"])
        if isinstance(raw, dict):
            indices = dict(zip(_SUBSCRIPTS, map(index_at, place), strict=False))
            return _computed(
                _formula(raw["term"]), lambda n: indices[n] if n in indices else scalar(n)
            )
        for item, (first, _) in zip(place, self.spans, strict=True):
            least = item if isinstance(item, int) else item[0].low + item[1]
            if not isinstance(least, fm.Formula) and compare(least, ">=", first + len(raw)):
                return fm.ZERO
            if not isinstance(item, int):
                raise OutOfReach("a list has no formula for its entries")
            raw = raw[item - first]
        return self._numbers.of(raw)


@functools.lru_cache(maxsize=256)
def _formula(text: str) -> ex.Expression:
    from mdi_verify.claims.parsing import parse_claim  # the grammar is slow to load

    [part] = parse_claim(f"({text}) <= 0").statement.parts
    if (
        part.is_general
        or part.constants
        or not isinstance(part.conclusion.operands[0], ex.Expression)
    ):
        raise InvalidInput(f"a formula for an entry must be elementary, got {text!r}")
    return part.conclusion.operands[0]


def _computed(term: Any, named: Callable[[str], Value]) -> Value:
    if isinstance(term, ex.Call):
        operands = [_computed(operand, named) for operand in term.operands]
        return fm.lift(term.quantity.name, term.quantity.compute, *operands)
    return named(term.name) if isinstance(term, Variable) else enclose(term.value)


class Arrays(Domain):
    """Nested lists, one value for every entry, or a formula in the subscripts i and j."""

    def __init__(self, spans: list[Span]) -> None:
        self.spans = spans
        self.lengths = [last - first + 1 for first, last in spans]

    def drawn(self, draw: Draw) -> Raw:
        def filled(lengths: Sequence[int]) -> Raw:
            return (
                tuple(filled(lengths[1:]) for _ in range(lengths[0]))
                if lengths
                else ANY.drawn(draw)
            )

        if math.inf in self.lengths or math.prod(self.lengths) > _MOST_DRAWN:
            return {"kind": "constant", "value": ANY.drawn(draw)}
        return filled(self.lengths)

    def build(self, raw: Raw) -> FixedArray:
        return FixedArray(raw, self.spans)

    def read(self, data: Any) -> Raw:
        match data:
            case {"kind": "constant", "value": value} if len(data) == 2:
                return {"kind": "constant", "value": read_number(value)}
            case {"kind": "formula", "term": str(term)} if len(data) == 2:
                _formula(term)
                return {"kind": "formula", "term": term}
        return self._entries(data, self.lengths)

    def _entries(self, data: Any, lengths: Sequence[Any]) -> Raw:
        if not lengths:
            return read_number(data)
        items = read_list(data, "an array that is neither a constant nor a formula")
        if lengths[0] != math.inf:
            # Raw data comes from another case, whose size may just have been reduced.
            items = items[: lengths[0]] if isinstance(data, tuple) else items
            if len(items) != lengths[0]:
                raise InvalidInput(f"expected a list of {lengths[0]} items, got {len(items)}")
        return tuple(self._entries(item, lengths[1:]) for item in items)

    def landmarks(self) -> list[Raw]:
        return [{"kind": "constant", "value": Fraction(value)} for value in (1, 0)]

    def leaves(self, raw: Raw) -> Iterator[tuple[Path, Reals]]:
        return ((path, ANY) for path in paths_of_rationals(raw))

    def simpler(self, raw: Raw) -> Iterator[Raw]:
        yield from self.landmarks()
        yield from with_simpler_numbers(raw, list(self.leaves(raw)))


def array_domain(*ends: Enclosure) -> Domain:
    """The arrays whose axes have these first and last indices."""
    return Arrays(spans_of(ends))

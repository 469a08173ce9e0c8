"""The data of a joint law: a list of independent blocks that cover every random entry."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from mdi_verify.claims.domains import Domain, Reals
from mdi_verify.claims.domains.base import Draw, Path, Raw, with_leaf
from mdi_verify.claims.semantics.cases.arrays import Span
from mdi_verify.claims.semantics.cases.numbers import (
    ANY,
    POSITIVE,
    paths_of_rationals,
    read_list,
    read_number,
    with_simpler_numbers,
)
from mdi_verify.claims.semantics.chance.named import PARAMETERS
from mdi_verify.errors import InvalidInput

_SUBJECT = re.compile(
    r"([^\[\]]+)(?:\[(?:(-?\d{1,30}(?:, ?-?\d{1,30})*)|[^\[\]]*\.\.[^\[\]]*)\])?", re.ASCII
)
# For each kind: the parts that it must have, and those that it may have.
_PARTS = {
    "table": (("values", "weights"), ()),
    "copies": (("values", "weights"), ()),
    "walk": (("start", "values", "weights"), ()),
    "stated": ((), ("coupling",)),
    "tied": (("to", "scale", "shift"), ()),
    "named": (("law", "parameters"), ("scale", "shift")),
}
_MOST_ROWS_DROPPED = 16


def subject_of(text: Any) -> tuple[str, tuple[int, ...]]:
    """ "G[1,2]" is ("G", (1, 2)). A whole family, "X" or "X[1..n]", is ("X", ())."""
    if not isinstance(text, str) or not (match := _SUBJECT.fullmatch(text)):
        raise InvalidInput(f'expected a random variable such as "X" or "X[2]", got {text!r}')
    return match[1], tuple(map(int, match[2].split(","))) if match[2] else ()


class JointLaws(Domain):
    """By the name of each random variable, `spans` has its axes and `titles` how it is written
    as a whole. `stated` names those with a named law."""

    def __init__(
        self,
        spans: dict[str, list[Span]],
        titles: dict[str, str],
        stated: set[str],
        make: Callable[[Raw], Any],
    ) -> None:
        self.spans, self.titles, self.stated, self.make = spans, titles, stated, make

    def build(self, raw: Raw) -> Any:
        return self.make(raw)

    def read(self, data: Any) -> Raw:
        blocks = tuple(map(self._block, read_list(data, "a joint law")))
        subjects = Counter(subject_of(text) for block in blocks for text in block["of"])
        for (name, place), times in subjects.items():
            if times > 1:
                raise InvalidInput(f"{name}{list(place) or ''} is given two laws")
        tied = {name for block in blocks if block["kind"] == "tied" for name in block["of"]}
        for leader in (block["to"] for block in blocks if block["kind"] == "tied"):
            if leader in tied or self.spans.get(leader) != []:
                raise InvalidInput(f"{leader} is not a single variable with a law of its own")
        listed = Counter(name for name, _ in subjects)
        for name, spans in self.spans.items():
            size = math.prod(last - first + 1 for first, last in spans)
            if (name, ()) not in subjects and listed[name] != size:
                raise InvalidInput(f"no law is given for {'some of ' * bool(spans)}{name}")
        return blocks

    def _block(self, data: Any) -> Raw:
        kind = data.get("kind") if isinstance(data, Mapping) else None
        if not isinstance(kind, str) or kind not in _PARTS:
            raise InvalidInput(f"expected one of the kinds {', '.join(_PARTS)}, got {data!r}")
        needed, optional = _PARTS[kind]
        if not {"of", *needed} <= set(data) <= {"kind", "of", *needed, *optional}:
            raise InvalidInput(f"a {kind} block has the parts {['of', *needed]}, got {list(data)}")
        subjects = (self._subject(text, kind) for text in read_list(data["of"], "of"))
        block: dict[str, Any] = {"kind": kind, "of": tuple(subjects)}
        if not block["of"]:
            raise InvalidInput("a block needs a random variable")
        for part in (part for part in (*needed, *optional) if part in data):
            block[part] = _read_part(part, data[part])
        if "values" in block:
            rows, columns = len(block["weights"]), len(block["of"])
            if not rows or list(map(len, block["values"])) != [columns] * rows:
                raise InvalidInput(f"values needs a row of {columns} numbers for each weight")
        if kind == "named" and len(block["parameters"]) != PARAMETERS[block["law"]]:
            raise InvalidInput(f"{block['law']} takes {PARAMETERS[block['law']]} parameters")
        return block

    def _subject(self, text: str, kind: str) -> str:
        name, place = subject_of(text)
        if name not in self.spans:
            raise InvalidInput(f"{name} is not a random variable of the claim")
        spans = self.spans[name]
        if kind == "tied" and spans:
            raise InvalidInput(f"only a single variable is tied to another, and {text} is not one")
        if (place or kind == "table") and not (
            len(place) == len(spans)
            and all(low <= i <= high for i, (low, high) in zip(place, spans, strict=True))
        ):
            raise InvalidInput(f"{text} is not an entry of {name}")
        if kind == "walk" and (place or len(spans) != 1):
            raise InvalidInput(f"a walk is a whole family with one index, and {text} is not")
        if kind == "stated" and name not in self.stated:
            raise InvalidInput(f"the claim names no law for {name}")
        return text if place else self.titles[name]

    def _alike(self, values: Callable[[], tuple[Fraction, ...]], weights: Raw) -> Raw:
        return tuple(
            {"kind": "stated", "of": (self.titles[name],)}
            if name in self.stated
            else {"kind": "copies" if spans else "table", "of": (self.titles[name],)}
            | {"values": tuple((value,) for value in values()), "weights": weights}
            for name, spans in self.spans.items()
        )

    def drawn(self, draw: Draw) -> Raw:
        weights = POSITIVE.drawn(draw), POSITIVE.drawn(draw)
        return self._alike(lambda: (ANY.drawn(draw), ANY.drawn(draw)), weights)

    def landmarks(self) -> list[Raw]:
        zero, one, half = Fraction(0), Fraction(1), Fraction(1, 2)
        return [
            self._alike(lambda: (one,), (one,)),
            self._alike(lambda: (zero,), (one,)),
            self._alike(lambda: (one, -one), (half, half)),
            self._alike(lambda: (one, zero), (half, half)),
        ]

    def leaves(self, raw: Raw) -> Iterator[tuple[Path, Reals]]:
        for path in paths_of_rationals(raw):
            yield path, POSITIVE if path[1] == "weights" else ANY

    def simpler(self, raw: Raw) -> Iterator[Raw]:
        yield from self.landmarks()
        for position, block in enumerate(raw):
            rows = len(block.get("weights", ()))
            for row in range(rows) if 1 < rows <= _MOST_ROWS_DROPPED else ():
                fewer = {p: block[p][:row] + block[p][row + 1 :] for p in ("values", "weights")}
                yield with_leaf(raw, (position,), block | fewer)
        yield from with_simpler_numbers(raw, list(self.leaves(raw)))


def _read_part(part: str, data: Any) -> Raw:
    if part == "values":
        return tuple(
            tuple(map(read_number, read_list(row, "a row"))) for row in read_list(data, part)
        )
    if part in ("weights", "parameters"):
        within = POSITIVE if part == "weights" else ANY
        return tuple(read_number(item, within) for item in read_list(data, part))
    if part == "to":
        return subject_of(data)[0]
    if part in ("law", "coupling"):
        choices = list(PARAMETERS) if part == "law" else ["equal", "opposite"]
        if data not in choices:
            raise InvalidInput(f"{part} must be one of {', '.join(choices)}, got {data!r}")
        return data
    return read_number(data)

"""The numbers inside a case: rationals, or closed forms such as sqrt(2)."""

import functools
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from mdi_verify.claims.domains import Reals
from mdi_verify.claims.domains.base import Path, Raw, leaf_at, with_leaf
from mdi_verify.claims.evaluation import value_of
from mdi_verify.claims.expressions import Expression
from mdi_verify.errors import InvalidInput
from mdi_verify.numbers import Enclosure, enclose
from mdi_verify.numbers.rationals import is_written_rational

ANY, POSITIVE = Reals(), Reals(above=0)
_MOST_SIMPLIFIED = 24


def read_number(data: Any, within: Reals = ANY) -> Raw:
    if isinstance(data, str) and not is_written_rational(data):
        data = _closed_form(data)
    return within.read(data)


@functools.lru_cache(maxsize=256)
def _closed_form(text: str) -> Expression:
    from mdi_verify.claims.parsing import parse_term  # the grammar is slow to load

    return parse_term(text)


def read_list(data: Any, what: str) -> list[Any]:
    if not isinstance(data, list | tuple):
        raise InvalidInput(f"{what} must be a list, got {data!r}")
    return list(data)


class Numbers(dict[Expression, Enclosure]):
    """Gives equal closed forms one enclosure, which is how they are known to be equal."""

    def of(self, raw: Raw) -> Enclosure:
        if not isinstance(raw, Expression):
            return enclose(raw)
        if raw not in self:
            self[raw] = value_of(raw)
        return self[raw]


def paths_of_rationals(raw: Raw, path: Path = ()) -> Iterator[Path]:
    if isinstance(raw, Fraction):
        yield path
    elif isinstance(raw, tuple | dict):
        for step, item in raw.items() if isinstance(raw, dict) else enumerate(raw):
            yield from paths_of_rationals(item, (*path, step))


def with_simpler_numbers(raw: Raw, leaves: list[tuple[Path, Reals]]) -> Iterator[Raw]:
    """`raw` with all its numbers rounded, then with one at a time simplified."""
    for denominator in 1, 2, 4, 10:
        rounded = raw
        for path, within in leaves if len(leaves) <= 4 * _MOST_SIMPLIFIED else ():
            value = leaf_at(raw, path).limit_denominator(denominator)
            rounded = with_leaf(rounded, path, value) if within.contains(value) else rounded
        yield rounded
    for path, within in leaves if len(leaves) <= _MOST_SIMPLIFIED else ():
        yield from (with_leaf(raw, path, other) for other in within.simpler(leaf_at(raw, path)))

"""Checks of arguments, with messages that name them."""

import textwrap
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from mdi_verify.errors import InvalidInput, OutOfReach
from mdi_verify.numbers import Enclosure, enclose


def number(value: Any, name: str, *, finite: bool = True) -> Enclosure:
    try:
        result = enclose(value)
    except InvalidInput:
        raise InvalidInput(f"{name} must be a real number, got {value!r}") from None
    if finite and result.is_infinite:
        if isinstance(value, Enclosure):  # computed, as an infinite norm is, and not typed
            raise OutOfReach(f"{name} is infinite")
        raise InvalidInput(f"{name} must be finite, got {value!r}")
    return result


def certain(value: Enclosure, name: str) -> Enclosure:
    """For a number that goes into ball arithmetic, which would forget its error probability."""
    if value.statistical:
        raise OutOfReach(f"{name} is known only from a sample")
    return value


def positive(value: Any, name: str) -> Enclosure:
    result = certain(number(value, name), name)
    if not result > 0:
        raise InvalidInput(f"{name} must be positive, got {value!r}")
    return result


def share(value: Any, name: str) -> Enclosure:
    result = number(value, name)
    if not 0 <= result <= 1:
        raise InvalidInput(f"{name} must lie between 0 and 1, got {value!r}")
    return result


def count(value: Any, name: str, least: int = 1) -> int:
    result = number(value, name)
    if not (result.is_exact and result.as_fraction().denominator == 1 and result >= least):
        raise InvalidInput(f"{name} must be an integer of at least {least}, got {value!r}")
    return int(result)


def _plain(items: Any) -> Any:
    """Tables and sparse matrices as NumPy arrays; iterating over them gives labels or matrices."""
    if hasattr(items, "toarray"):
        return items.toarray()
    return np.asarray(items) if hasattr(items, "__array__") else items


def _items(items: Any, name: str, kind: str) -> list[Any]:
    is_scalar = isinstance(items, np.ndarray) and items.ndim == 0
    if is_scalar or isinstance(items, str | bytes | Mapping) or not isinstance(items, Iterable):
        raise InvalidInput(f"{name} must be a list of {kind}, got {brief(items)}")
    if not (found := list(items)):
        raise InvalidInput(f"{name} must not be empty")
    return found


def listed(items: Any, name: str, kind: str) -> list[Any]:
    """The items of a list, an array, or a table of one row or one column."""
    items = _plain(items)
    if isinstance(items, np.ndarray) and items.ndim > 1:
        if items.size != max(items.shape):
            raise InvalidInput(f"{name} must be one row or column, got the shape {items.shape}")
        items = items.ravel()
    return _items(items, name, kind)


def table(rows: Any, name: str) -> list[Any]:
    """The rows of a list of lists, an array, a table or a sparse matrix."""
    return _items(_plain(rows), name, "rows")


def brief(value: Any) -> str:
    """`value` for a message, in one short line."""
    return textwrap.shorten(repr(value), 80, placeholder=" …")

"""Checks of arguments, with messages that name them."""

import functools
import inspect
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, TypeVar

import numpy as np

from mdi_verify.errors import InvalidInput, OutOfReach
from mdi_verify.numbers import Enclosure, enclose
from mdi_verify.numbers.ufuncs import Enclosures

Function = TypeVar("Function", bound=Callable[..., Any])

_MOST_DENSE_ENTRIES = 10**8


def brief(value: Any) -> str:
    """`value` for a message, in one short line."""
    return textwrap.shorten(repr(value), 80, placeholder=" …")


def number(value: Any, name: str, *, finite: bool = True) -> Enclosure:
    try:
        result = enclose(value)
    except InvalidInput:
        raise InvalidInput(f"{name} must be a real number, got {brief(value)}") from None
    if finite and result.is_infinite:
        if isinstance(value, Enclosure):  # computed, as an infinite norm is, and not typed
            raise OutOfReach(f"{name} is infinite")
        raise InvalidInput(f"{name} must be finite, got {value!r}")
    return result


def exact(value: Any, name: str) -> Fraction:
    if type(value) is Fraction:
        return value
    if not (result := number(value, name)).is_exact:
        raise InvalidInput(f"{name} must be rational, got {value!r}; float() rounds it")
    return result.as_fraction()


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
    if type(value) is int and value >= least:
        return value
    result = number(value, name)
    if not (result.is_exact and result.as_fraction().denominator == 1 and result >= least):
        raise InvalidInput(f"{name} must be an integer of at least {least}, got {value!r}")
    return int(result)


def level_of(value: Any, name: str = "level") -> float:
    """An error probability."""
    if type(value) is float and 0 < value < 1:
        return value
    if not 0 < (level := float(number(value, name))) < 1:
        raise InvalidInput(f"{name} must lie strictly between 0 and 1, got {value!r}")
    return level


def checked_generator(generator: Any) -> np.random.Generator:
    if not isinstance(generator, np.random.Generator):
        raise InvalidInput(
            f"generator must come from numpy.random.default_rng, got {brief(generator)}"
        )
    return generator


def rounding_of(items: Iterable[Any]) -> float:
    """The relative error that a short computation may have left in the floats among `items`."""
    kinds = {type(item) for item in items if isinstance(item, float | np.floating)}
    return max((max(1e-10, 16 * float(np.finfo(kind).eps)) for kind in kinds), default=0.0)


def _plain(items: Any, name: str) -> Any:
    """Tables and sparse matrices as NumPy arrays; iterating over them gives labels or matrices."""
    if isinstance(items, list | tuple | type):
        return items
    if hasattr(items, "toarray"):
        if np.prod(items.shape, dtype=float) > _MOST_DENSE_ENTRIES:
            raise OutOfReach(f"{name} is too large to be written out, with the shape {items.shape}")
        return items.toarray()
    if isinstance(items, np.ndarray) and np.ma.is_masked(items):
        raise InvalidInput(f"{name} must have no masked entries; drop or fill them")
    return np.asarray(items) if hasattr(items, "__array__") else items


def _items(items: Any, name: str, kind: str, least: int) -> list[Any]:
    if type(items) in (list, tuple) and len(items) >= least:
        return list(items)
    is_scalar = isinstance(items, np.ndarray) and items.ndim == 0
    if is_scalar or isinstance(items, str | bytes | Mapping) or not isinstance(items, Iterable):
        raise InvalidInput(f"{name} must be a list of {kind}, got {brief(items)}")
    if len(found := list(items)) < least:
        raise InvalidInput(f"{name} must not be empty")
    return found


def listed(items: Any, name: str, kind: str = "numbers", least: int = 1) -> list[Any]:
    """The items of a list, an array, or a table of one row or one column."""
    items = _plain(items, name)
    if isinstance(items, np.ndarray) and items.ndim > 1:
        if items.size != max(items.shape):
            raise InvalidInput(f"{name} must be one row or column, got the shape {items.shape}")
        items = items.ravel()
    return _items(items, name, kind, least)


def table(rows: Any, name: str) -> list[Any]:
    """The rows of a list of lists, an array, a table or a sparse matrix."""
    return _items(_plain(rows, name), name, "rows", 1)


def real_array(values: Any, name: str, *, keep_sparse: bool = False) -> Any:
    """`values` as an array of finite floats, which may be the very one that was given."""
    if keep_sparse and hasattr(values, "tocsr") and len(getattr(values, "shape", ())) == 2:
        from scipy import sparse  # slow to import

        matrix = sparse.csr_array(values, copy=True)
        matrix.data = real_array(matrix.data, name)
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        return matrix
    plain = _plain(values, name)
    try:
        array = np.asarray(list(plain) if inspect.isgenerator(plain) else plain)
        if array.dtype.kind in "OU" and not isinstance(values, str):
            array = np.vectorize(lambda x: float(enclose(x)), otypes=[float])(array)
    except (TypeError, ValueError):
        raise InvalidInput(
            f"{name} must be an array of real numbers, with rows of one length, got {brief(values)}"
        ) from None
    if array.dtype.kind not in "biuf":
        raise InvalidInput(f"{name} must have real entries, got the type {array.dtype}")
    array = array.astype(np.float64, copy=False)
    if not np.isfinite([array.min(initial=0), array.max(initial=0)]).all():
        raise InvalidInput(f"{name} must have finite entries, got NaN or an infinity")
    return array


def _lasting(value: Any) -> Any:
    return list(value) if isinstance(value, Iterator) else value


def elementwise(
    name: str, gather: Callable[[Any], Any] = lambda results: results.view(Enclosures)
) -> Callable[[Function], Function]:
    """Let the argument `name` be an array. The answers then form an array of the same shape."""

    def decorate(function: Any) -> Any:
        place = list(inspect.signature(function).parameters).index(name)

        @functools.wraps(function)
        def wrapper(*args: Any, **kwargs: Any) -> Any:
            given = args[place] if place < len(args) else kwargs.get(name)
            if not (isinstance(given, (list, tuple, range)) or getattr(given, "shape", None)):
                return function(*args, **kwargs)
            # Each call needs the other arguments whole, and an iterator can be read only once.
            args = tuple(map(_lasting, args))
            kwargs = {key: _lasting(other) for key, other in kwargs.items()}
            values = _plain(given, name)
            values = values if isinstance(values, np.ndarray) else np.array(values, dtype=object)
            results = np.empty(values.shape, dtype=object)
            for index, value in np.ndenumerate(values):
                checked = number(value, name, finite=False)
                if place < len(args):
                    results[index] = function(*args[:place], checked, *args[place + 1 :], **kwargs)
                else:
                    results[index] = function(*args, **kwargs | {name: checked})
            return gather(results)

        return wrapper

    return decorate

"""Telling values from their weights in mappings and in pandas' tables."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from mdi_verify.errors import InvalidInput
from mdi_verify.numbers import compare, enclose
from mdi_verify.probability.arguments import listed, number, rounding_of


def with_weights(values: Any, weights: Any, *, has_weights: bool = False) -> tuple[Any, Any]:
    """A mapping holds its own weights, unless others are given, and so may a pandas Series.

    With `has_weights`, a Series that comes alone is known to hold them.
    """
    series = _as_series(values)
    if series is not None and weights is None:
        values = _by_label(series) if has_weights or _holds_chances(series) else values
    elif _are_shuffled(series, _as_series(weights)):
        raise InvalidInput("weights must have its labels in the same order as values")
    if not isinstance(values, Mapping):
        return values, weights
    if weights is None and isinstance(values, Counter) and values:
        counts = [number(count, "each of weights") for count in values.values()]
        size = sum(counts, enclose(0))
        return list(values), [count / size for count in counts] if size > 0 else counts
    return list(values), list(values.values()) if weights is None else weights


def _as_series(table: Any) -> Any:
    """A Series, or the one column of a table; otherwise None."""
    if not (hasattr(table, "iloc") and table.shape[1:] in ((), (1,))):
        return None
    return table if table.ndim == 1 else table.iloc[:, 0]


def _are_shuffled(first: Any, second: Any) -> bool:
    """Whether pairing two Series by label, as pandas does, differs from pairing them by place."""
    if first is None or second is None:
        return False
    return not first.index.equals(second.index) and set(first.index) == set(second.index)


def _by_label(series: Any) -> dict[Any, Any]:
    if not series.index.is_unique:
        raise InvalidInput("values must not repeat among the labels of a Series of weights")
    labels = series.index.get_level_values(0) if series.index.nlevels == 1 else series.index
    return dict(zip(labels, listed(series, "weights"), strict=True))


def _holds_chances(series: Any) -> bool:
    """Whether it gives a probability to each label, and is not a sample. Doubt is an error."""
    if series.name == "proportion":  # as `value_counts` names it
        return True
    if series.dtype.kind not in "iufO" or not series.index.is_unique:
        return False
    is_named = any(name is not None for name in series.index.names)
    is_labelled = is_named or list(series.index) != list(range(len(series)))
    if series.dtype.kind in "iu":
        from_value_counts = series.name == "count" and (
            is_labelled or series.is_monotonic_decreasing
        )
        from_group_sizes = is_named and series.name is None and (series >= 0).all()
        if from_value_counts or from_group_sizes:
            raise InvalidInput(
                "values may be counts or a sample; pass Counter(series.to_dict()) or "
                "series.to_numpy()"
            )
        return False
    if not _sum_to_one(listed(series, "values")):
        return False
    if not is_labelled and len(series) > 1:
        raise InvalidInput(
            "values may be the chances of 0, 1, … or a sample; pass series.to_dict() or "
            "series.to_numpy()"
        )
    return is_labelled


def _sum_to_one(entries: list[Any]) -> bool:
    mass, slack = enclose(0), rounding_of(entries)
    for entry in entries:
        share = number(entry, "each of values")
        if compare(share, "<", 0) or compare(mass := mass + share, ">", 2):
            return False
    return compare(abs(mass - 1), "<=", slack) is not False

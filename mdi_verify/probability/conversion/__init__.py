"""Other ways to write a law: SciPy's distributions, mappings, and samples."""

import statistics
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from mdi_verify.errors import InvalidInput
from mdi_verify.probability.arguments import brief, listed, table
from mdi_verify.probability.conversion.from_scipy import from_scipy, is_distribution
from mdi_verify.probability.discrete.finite import FiniteLaw
from mdi_verify.probability.discrete.labelled import with_weights
from mdi_verify.probability.law import Law
from mdi_verify.probability.named import gaussian

__all__ = ["as_law", "as_laws", "is_distribution"]


def as_law(value: Any, name: str = "value") -> Law:
    """`value` as a law. A message about it calls it `name`.

    A SciPy distribution becomes the exact law if there is one here, and else a `Simulated` one.
    A mapping takes values to probabilities. A list, array or column is a sample, and stands for
    its own empirical law.

    >>> from scipy import stats
    >>> as_law(stats.chi2(3)).variance(), as_law({1: 0.2, 2: 0.8}).mean(), as_law([1, 1, 4]).mean()
    (6, 9/5, 2)
    """
    if isinstance(value, Law):
        return value
    if isinstance(value, statistics.NormalDist):
        return gaussian(value.mean, value.stdev)
    if is_distribution(value):
        return from_scipy(value, name)
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        raise InvalidInput(
            f"{name} must be a law, such as gaussian(), a SciPy distribution of one variable, "
            f"a mapping of values to probabilities or a sample, got {brief(value)}"
        )
    try:
        values, weights = with_weights(value, None)
        return _empirical(values) if weights is None else FiniteLaw(values, weights)
    except InvalidInput as error:
        raise InvalidInput(f"{name} is not a law: {error}") from None


def _empirical(sample: Any) -> FiniteLaw:
    draws = listed(sample, "values")
    if all(isinstance(x, int | float | np.number | np.bool_) for x in draws):
        return FiniteLaw(Counter(draws))
    return FiniteLaw(draws)


def as_laws(values: Any, name: str) -> list[Law]:
    """Several laws, or one. A table or a matrix has a sample in each column."""
    if hasattr(values, "columns"):
        return [as_law(column, f"each of {name}") for _, column in values.items()]
    if isinstance(values, Mapping) or not isinstance(values, Iterable):
        return [as_law(values, name)]
    if hasattr(values, "toarray"):
        values = np.array(table(values, name))
    if hasattr(values, "shape") and np.asarray(values).dtype != object:
        array = np.asanyarray(values)
        if array.ndim != 2 or len(array) == 1:
            return [as_law(values, name)]
        return [as_law(column, f"each of {name}") for column in array.T]
    return [as_law(value, f"each of {name}") for value in values]

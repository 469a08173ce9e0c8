"""Random variables on a finite sample space."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from mdi_verify.errors import InvalidInput
from mdi_verify.numbers import Enclosure, Number, between, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability.arguments import certain, listed, number, rounding_of, table
from mdi_verify.probability.discrete.labelled import with_weights
from mdi_verify.probability.law import Floats, Law, Size
from mdi_verify.probability.numerics import orlicz
from mdi_verify.probability.numerics.balls import PerPrecision

Atoms = tuple[Enclosure, ...]
_SHOWN_ATOMS = 8


@dataclass(frozen=True)
class Known:
    """What construction tells of a law exactly, though its atoms may be irrational."""

    mean: Enclosure | None = None
    variance: Enclosure | None = None
    # The atoms are an affine image of these integers.
    lattice: tuple[int, ...] | None = None


class FiniteLaw(Law):
    """The variable that is `values[i]` with probability `weights[i]`, by default all equal.

    `values` may instead map each value to its weight.

    Variables that are derived from one another, or made by `joint`, share their outcomes, so
    they can be added and multiplied.

    >>> X = FiniteLaw([-1, 0, 2], ["1/2", "1/4", "1/4"])
    >>> X.mean(), (X * abs(X)).mean(), X.probability(">=", 0)
    (0, 1/2, 1/2)
    """

    def __init__(self, values: Iterable[Number], weights: Iterable[Number] | None = None) -> None:
        values, weights = with_weights(values, weights)
        atoms = _numbers(values, "values")
        equal = (enclose(1) / len(atoms),) * len(atoms)
        masses = equal if weights is None else probabilities(weights, "weights")
        if len(masses) != len(atoms):
            raise InvalidInput(
                f"weights must have {len(atoms)} items, one a value, got {len(masses)}"
            )
        atoms = tuple(atom for atom, mass in zip(atoms, masses, strict=True) if mass != 0)
        masses = tuple(mass for mass in masses if mass != 0)
        self._values: Callable[[], Atoms] = lambda: atoms
        # Variables share their outcomes exactly when they share this object.
        self._weights: Callable[[], Atoms] = lambda: masses
        self._known = Known()

    @staticmethod
    def proportional(
        values: Iterable[Number], weights: Iterable[Number] | None = None
    ) -> FiniteLaw:
        """The law whose probabilities are in proportion to `weights`."""
        values, weights = with_weights(values, weights, has_weights=True)
        masses = _weights(weights)
        if (mass := total(masses)) == 0:
            raise InvalidInput("weights must not all be 0")
        return FiniteLaw(values, [weight / mass for weight in masses])

    @staticmethod
    def joint(
        outcomes: Iterable[Iterable[Number]], weights: Iterable[Number] | None = None
    ) -> tuple[FiniteLaw, ...]:
        """The coordinates of a random vector that takes each of `outcomes` with its weight."""
        outcomes, weights = with_weights(outcomes, weights)
        rows = [_numbers(row, "each of outcomes") for row in table(outcomes, "outcomes")]
        if len({len(row) for row in rows}) != 1:
            raise InvalidInput("outcomes must be one or more lists of equal length")
        index = FiniteLaw(range(len(rows)), weights)
        kept = [rows[int(i)] for i in index.values]
        return tuple(index.with_values(column) for column in zip(*kept, strict=True))

    @property
    def values(self) -> Atoms:
        """The value at each outcome of positive probability. Values may repeat."""
        return self._values()

    @property
    def weights(self) -> Atoms:
        return self._weights()

    def with_values(self, values: Iterable[Number]) -> FiniteLaw:
        """Another variable on the same outcomes, listed as in `values`."""
        atoms = _numbers(values, "values")
        if len(atoms) != len(self.values):
            raise InvalidInput(f"values must have {len(self.values)} items, got {len(atoms)}")
        return self._derived(lambda: atoms)

    def map(self, function: Callable[[Enclosure], Number]) -> FiniteLaw:
        """The variable function(X)."""
        if not callable(function):
            raise InvalidInput(f"function must be callable, got {function!r}")
        return self._derived(lambda: (enclose(function(value)) for value in self.values))

    def _derived(
        self, values: Callable[[], Iterable[Enclosure]], known: Known | None = None
    ) -> FiniteLaw:
        twin = FiniteLaw.__new__(FiniteLaw)
        twin._values = PerPrecision(lambda: tuple(values()))
        twin._weights, twin._known = self._weights, known or Known()
        twin._values()  # so that an undefined value is reported here
        return twin

    def _expectation(self, function: Callable[[Enclosure], Number], growth: Any) -> Enclosure:
        return total(w * function(x) for x, w in zip(self.values, self.weights, strict=True))

    def as_finite(self) -> FiniteLaw:
        return self

    def support(self) -> tuple[Enclosure, Enclosure]:
        return fn.minimum(*self.values), fn.maximum(*self.values)

    def mean(self) -> Enclosure:
        return self.expectation(lambda x: x) if self._known.mean is None else self._known.mean

    def variance(self) -> Enclosure:
        if self._known.variance is not None:
            return self._known.variance
        mean = self.mean()
        return self.expectation(lambda x: (x - mean) ** 2)

    def _raw_moment(self, k: int) -> Enclosure:
        return super()._raw_moment(k) if k <= 2 else self.expectation(lambda x: x**k)

    def _moment(self, p: Enclosure) -> Enclosure:
        if p == 2 and self._known.variance is not None:
            return self.variance() + self.mean() ** 2
        return self.expectation(lambda x: abs(x) ** p)

    def _mgf(self, s: Enclosure) -> Enclosure:
        return self.expectation(lambda x: fn.exp(s * x))

    def _psi(self, alpha: Enclosure) -> Enclosure:
        return orlicz.norm_of_atoms(self.values, self.weights, alpha)

    def _probability(self, relation: str, t: Enclosure) -> Enclosure:
        answers = [compare(value, relation, t) for value in self.values]
        if all(answers):
            return enclose(1)
        low = total(w for w, answer in zip(self.weights, answers, strict=True) if answer)
        doubt = [w for w, answer in zip(self.weights, answers, strict=True) if answer is None]
        statistical = any(value.statistical for value in self.values)
        if not (doubt or statistical):
            return low
        return between(low, low + total(doubt), statistical=statistical)

    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        weights = np.array([float(weight) for weight in self.weights])
        values = np.array([float(value) for value in self.values])
        return np.asarray(generator.choice(values, size, p=weights / weights.sum()))

    def exp(self) -> FiniteLaw:
        return self.map(fn.exp)

    def log(self) -> FiniteLaw:
        return self.map(fn.log)

    def __abs__(self) -> FiniteLaw:
        return self.map(abs)

    def __pow__(self, beta: Number) -> FiniteLaw:
        exponent = number(beta, "an exponent")
        return self if exponent == 1 else self.map(lambda x: x**exponent)

    def _affine(self, scale: Enclosure, shift: Enclosure) -> FiniteLaw:
        mean, variance = self._known.mean, self._known.variance
        if mean is not None and variance is not None:
            mean, variance = scale * mean + shift, scale**2 * variance
        if not (mean is not None and variance is not None and mean.is_exact and variance.is_exact):
            mean = variance = None
        known = Known(mean, variance, self._known.lattice)
        return self._derived(lambda: (scale * value + shift for value in self.values), known)

    def _combined(self, operation: str, other: Law) -> Law:
        if not isinstance(other, FiniteLaw) or other._weights is not self._weights:
            return super()._combined(operation, other)
        combine = operator.add if operation == "+" else operator.mul
        return self._derived(lambda: map(combine, self.values, other.values))

    def __repr__(self) -> str:
        if len(self.values) > _SHOWN_ATOMS:
            return f"a law with {len(self.values)} atoms"
        return f"FiniteLaw({list(self.values)}, {list(self.weights)})"


def total(terms: Iterable[Enclosure]) -> Enclosure:
    return sum(terms, enclose(0))


def _numbers(items: Any, name: str) -> Atoms:
    return tuple(number(item, f"each of {name}") for item in listed(items, name, "numbers"))


def _weights(weights: Iterable[Number], name: str = "weights") -> Atoms:
    masses = tuple(certain(mass, "a weight") for mass in _numbers(weights, name))
    if negative := [mass for mass in masses if compare(mass, "<", 0)]:
        raise InvalidInput(f"{name} must not be negative, got {negative[0]}")
    return masses


def probabilities(weights: Iterable[Number], name: str) -> Atoms:
    """Weights that sum to 1. Floats that miss it only by rounding are rescaled."""
    given = listed(weights, name, "numbers")
    masses = _weights(given, name)
    if compare(mass := total(masses), "==", 1) is not False:
        return masses
    if compare(abs(mass - 1), "<", rounding_of(given)):
        return tuple(weight / mass for weight in masses)
    raise InvalidInput(
        f"{name} must sum to 1, got a sum of {mass}; FiniteLaw.proportional rescales them"
    )

"""Weighted sums of the same independent variables, such as A₁x and A₁y: listed or drawn."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mdi_verify.errors import OutOfReach
from mdi_verify.geometry.vectors import Vector, aligned
from mdi_verify.numbers import Enclosure, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability import FiniteLaw, Law, gaussian
from mdi_verify.probability.law import Floats

ROUNDOFF = 2.0**-52
# NumPy's binomial sampler takes 1 − θ in floats, which distorts it by about count·10⁻¹⁶.
LARGEST_COUNT = 10**9
BLOCK = 1 << 16
"""How many numbers are drawn at once."""
_SPARE_ROUNDINGS = 16

Outcome = tuple[tuple[Enclosure, ...], Enclosure]
"""The value of each sum, and the probability."""


@dataclass(frozen=True)
class Term:
    """The total of `count` independent copies of `law`. Sum j has it times `weights[j]`."""

    law: Law
    weights: tuple[Enclosure, ...]
    count: int = 1


def terms_of(laws: Sequence[Law], *vectors: Vector) -> list[Term]:
    """The sums Σ X_j·x_j, one for each vector. X_j has the j-th law, and the last law repeats."""
    terms = [
        Term(laws[int(place) - 1], tuple(weights), count)
        for (place, *weights), count in aligned(Vector(range(1, len(laws))), *vectors)
        if not all(weight == 0 for weight in weights)
    ]
    gaussians = terms and len(vectors) <= 2 and all(term.law == gaussian() for term in terms)
    return _rotated(terms) if gaussians else terms


def _rotated(terms: Sequence[Term]) -> list[Term]:
    """One or two Gaussians with the same covariances, by Gram–Schmidt."""

    def product(i: int, j: int) -> Enclosure:
        return sum((term.count * term.weights[i] * term.weights[j] for term in terms), enclose(0))

    def square(i: int) -> Enclosure:
        return sum((term.count * term.weights[i] ** 2 for term in terms), enclose(0))

    if len(terms) == 1:
        return [Term(gaussian(), tuple(w * fn.sqrt(terms[0].count) for w in terms[0].weights))]
    if len(terms[0].weights) == 1 or square(0) == 0 or square(1) == 0:
        return [Term(gaussian(), tuple(fn.sqrt(square(i)) for i in range(len(terms[0].weights))))]
    length = fn.sqrt(square(1))
    across = fn.sqrt(fn.clamp(square(0) - product(0, 1) ** 2 / square(1), 0))
    along = Term(gaussian(), (product(0, 1) / length, length))
    return [along] if across == 0 else [along, Term(gaussian(), (across, enclose(0)))]


def only(terms: Sequence[Term], index: int) -> list[Term]:
    """One of the sums alone."""
    kept = [Term(t.law, (t.weights[index],), t.count) for t in terms if t.weights[index] != 0]
    return _rotated(kept) if kept and all(term.law == gaussian() for term in kept) else kept


def outcomes_of(terms: Sequence[Term], sums: int, most: int) -> list[Outcome]:
    """The joint law of the sums; `OutOfReach` unless it has at most `most` outcomes."""
    laws = [term.law.as_finite() for term in terms]
    fewest = (t.count * (len(law.values) - 1) + 1 for t, law in zip(terms, laws, strict=True))
    if math.prod(fewest) > most:
        raise OutOfReach("a weighted sum has too many outcomes to list")
    outcomes: list[Outcome] = [((enclose(0),) * sums, enclose(1))]
    for term, law in zip(terms, laws, strict=True):
        total = law.sum_of(term.count).as_finite()
        if len(outcomes) * len(total.values) > most:
            raise OutOfReach("a weighted sum has too many outcomes to list")
        steps = [
            (tuple(weight * value for weight in term.weights), chance)
            for value, chance in zip(total.values, total.weights, strict=True)
        ]
        outcomes = (
            steps
            if term is terms[0]
            else [
                (tuple(map(Enclosure.__add__, values, step)), before * chance)
                for values, before in outcomes
                for step, chance in steps
            ]
        )
    return outcomes


def draws_per_sum(terms: Sequence[Term]) -> float:
    """How many random numbers one draw of the sums takes; ∞ if it cannot be made."""
    if any(term.count > LARGEST_COUNT for term in terms):
        return math.inf
    return sum(
        min(term.count, len(term.law.values)) if isinstance(term.law, FiniteLaw) else term.count
        for term in terms
    )


class SumSampler:
    """Draws the sums in floats, as multiples of `unit`, with a bound on the error."""

    def __init__(self, terms: Sequence[Term], unit: Enclosure) -> None:
        self.terms = terms
        scaled = [[weight / unit for weight in term.weights] for term in terms]
        self.weights = np.array([[float(weight) for weight in row] for row in scaled])
        widths = [max(float(weight.upper - weight.lower) for weight in row) for row in scaled]
        # What an error of the weight and the roundings of the dot product add, per unit drawn.
        roundings = (len(terms) + _SPARE_ROUNDINGS) * ROUNDOFF
        self.doubts = np.array(widths) + roundings * np.abs(self.weights).max(axis=1) + 1e-300
        self._atoms = {
            id(term.law): rough_atoms(term.law.values, term.law.weights)
            for term in terms
            if isinstance(term.law, FiniteLaw)
        }

    def draw(self, generator: np.random.Generator, size: int) -> tuple[Floats, float]:
        """`size` draws of each sum, a sum to a line, and the most that any is off by."""
        sums, error = np.zeros((self.weights.shape[1], size)), 0.0
        for term, weights, doubt in zip(self.terms, self.weights, self.doubts, strict=True):
            total, bulk = self._total(term, generator, size)
            for line, weight in zip(sums, weights, strict=True):
                if weight:
                    line += weight * total
            error += doubt * bulk
        if not math.isfinite(error):
            raise OutOfReach("a weighted sum is beyond the range of floats")
        return sums, error

    def _total(self, term: Term, generator: np.random.Generator, size: int) -> tuple[Floats, float]:
        """Draws of the term's total, and a bound on the summed sizes of what was rounded."""
        if id(term.law) not in self._atoms:
            step, total, largest = max(BLOCK // size, 1), np.zeros(size), 0.0
            for done in range(0, term.count, step):
                draws = term.law.sample(generator, (min(step, term.count - done), size))
                total += draws.sum(axis=0)
                largest = max(largest, float(draws.max()), -float(draws.min()))
            return total, largest * term.count**2
        values, chances = self._atoms[id(term.law)]
        if term.count == 1:
            total = values[
                np.searchsorted(np.cumsum(chances[:-1]), generator.random(size), "right")
            ]
            return total, float(np.abs(total).max())
        counts = generator.multinomial(term.count, chances, size)
        return counts @ values, len(values) * float((counts @ np.abs(values)).max())


def rough_atoms(values: Sequence[Enclosure], weights: Sequence[Enclosure]) -> tuple[Floats, Floats]:
    """Values and probabilities in floats, rarest first, so that small ones are drawn accurately."""
    chances = np.array([float(weight) for weight in weights])
    order = np.argsort(chances, kind="stable")
    return np.array([float(value) for value in values])[order], chances[order] / chances.sum()


def typical_size(terms: Sequence[Term]) -> Enclosure:
    """A positive number near the largest weight, to take out before floats are used."""
    size = max(abs(weight).upper for term in terms for weight in term.weights)
    return enclose(1) if size == 0 else size

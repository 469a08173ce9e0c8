"""The coordinates of a pair of random vectors (U, V), and samples of ‖U‖_p and ‖V‖_p."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mdi_verify.errors import OutOfReach
from mdi_verify.geometry.norms.weighted_sums import (
    BLOCK,
    LARGEST_COUNT,
    ROUNDOFF,
    SumSampler,
    Term,
    draws_per_sum,
    outcomes_of,
    typical_size,
)
from mdi_verify.numbers import Enclosure, enclose
from mdi_verify.probability import gaussian
from mdi_verify.probability.law import Floats

_MOST_ATOMS = 100
_SPARE_ROUNDINGS = 64
_SMALLEST_POWER = 1e-300

Atom = tuple[Enclosure, Enclosure, Enclosure]
"""|U_i|, |V_i| and their probability."""


@dataclass(frozen=True, eq=False)
class Block:
    """`count` independent coordinates, each with (U_i, V_i) the two sums of `terms`."""

    terms: Sequence[Term]
    count: int

    @functools.cached_property
    def atoms(self) -> list[Atom] | None:
        """The joint law of the sizes, if it is finite and short."""
        try:
            outcomes = outcomes_of(self.terms, 2, _MOST_ATOMS)
        except OutOfReach:
            return None
        # An enclosure stands for any number in it, so outcomes with the same ones may merge.
        merged: dict[tuple[float, float], list[list[Enclosure]]] = {}
        for values, chance in outcomes:
            u, v = map(abs, values)
            alike = merged.setdefault((float(u), float(v)), [])
            if twin := next((atom for atom in alike if atom[0] == u and atom[1] == v), None):
                twin[2] += chance
            else:
                alike.append([u, v, chance])
        return [(u, v, chance) for alike in merged.values() for u, v, chance in alike]

    @property
    def size(self) -> Enclosure:
        """A positive number to take out before floats are used."""
        if self.atoms is None:
            return typical_size(self.terms)
        largest = max(size.upper for atom in self.atoms for size in atom[:2])
        return enclose(1) if largest == 0 else largest

    def _is_wishart(self, p: Enclosure) -> bool:
        standard = all(term.law == gaussian() and term.count == 1 for term in self.terms)
        return p == 2 and standard and len(self.terms) <= 2

    def draws_per_trial(self, p: Enclosure) -> float:
        if self.count > LARGEST_COUNT:
            return math.inf
        if self.atoms is not None:
            return len(self.atoms)
        return 3 if self._is_wishart(p) else self.count * draws_per_sum(self.terms)

    def draw_powers(
        self, p: Enclosure, unit: Enclosure, generator: np.random.Generator, trials: int
    ) -> tuple[Floats, float]:
        """Σ|U_i/unit|^p and Σ|V_i/unit|^p in each trial, and the most that a U_i/unit is off by."""
        if self.atoms is not None:
            return self._by_counts(self.atoms, float(p), unit, generator, trials)
        sampler = SumSampler(self.terms, unit)
        if self._is_wishart(p):
            return self._by_chi_squares(sampler, generator, trials)
        powers, error, power = np.zeros((2, trials)), 0.0, float(p)
        rows = min(self.count, BLOCK)
        for first in range(0, trials, step := BLOCK // rows):
            batch = powers[:, first : first + step]
            for done in range(0, self.count, rows):
                shape = batch.shape[1], min(rows, self.count - done)
                sums, doubt = sampler.draw(generator, math.prod(shape))
                for line, out, weights in zip(sums, batch, sampler.weights.T, strict=True):
                    if weights.any():
                        out += _power_sums(np.abs(line, out=line).reshape(shape), power)
                error = max(error, doubt)
        return powers, error

    def _by_counts(
        self, atoms: list[Atom], p: float, unit: Enclosure, generator: np.random.Generator, n: int
    ) -> tuple[Floats, float]:
        """Only the number of coordinates on each atom matters, and that is multinomial."""
        # The rarest come first, so that small probabilities are drawn accurately.
        atoms = sorted(atoms, key=lambda atom: float(atom[2]))
        sizes = [[atom[side] / unit for atom in atoms] for side in (0, 1)]
        chances = np.array([float(atom[2]) for atom in atoms])
        counts = generator.multinomial(self.count, chances / chances.sum(), n)
        rough = np.array([[float(size) for size in side] for side in sizes])
        widths = (float(s.upper - s.lower) for side in sizes for s in side if not s.is_exact)
        return rough**p @ counts.T, max(widths, default=0.0)

    def _by_chi_squares(
        self, sampler: SumSampler, generator: np.random.Generator, trials: int
    ) -> tuple[Floats, float]:
        """Bartlett's decomposition: two Gaussian columns, in a basis that starts with the first."""
        first, second = (*sampler.weights, np.zeros(2))[:2]
        length = np.sqrt(generator.chisquare(self.count, trials))
        along = generator.standard_normal(trials)
        across = 2 * generator.gamma((self.count - 1) / 2, size=trials)
        squares = (np.outer(first, length) + np.outer(second, along)) ** 2
        longest = float((length + np.abs(along) + np.sqrt(across)).max())
        error = float(sampler.doubts.sum()) * longest / math.sqrt(self.count)
        return squares + np.outer(second**2, across), error


def _power_sums(sizes: Floats, p: float) -> Floats:
    if p == 1:
        return sizes.sum(axis=1)
    rest = np.sqrt(sizes) if p == 1.5 else sizes * sizes * sizes if p == 4 else sizes ** (p - 1)
    return np.vecdot(sizes, rest)


def draw_difference(
    blocks: Sequence[Block], p: Enclosure, generator: np.random.Generator, trials: int
) -> tuple[Floats, Floats, Enclosure]:
    """Draws of ‖U‖_p − ‖V‖_p and bounds on their errors, both as multiples of the third result."""
    unit, root = max(block.size for block in blocks), 1 / float(p)
    with np.errstate(over="ignore", invalid="ignore"):
        drawn = [block.draw_powers(p, unit, generator, trials) for block in blocks]
    norms = np.sum([powers for powers, _ in drawn], axis=0) ** root
    if not np.isfinite(norms).all():
        raise OutOfReach("a norm is beyond the range of floats")
    # An error of at most e in each of m coordinates moves an ℓp norm by at most e·m^(1/p).
    each = max(error for _, error in drawn) + _SMALLEST_POWER**root
    moved = 2 * each * sum(block.count for block in blocks) ** root
    additions = sum(block.draws_per_trial(p) for block in blocks) + _SPARE_ROUNDINGS
    # Powers and roots round by a share that grows with their logarithms, which are under 710.
    share = (additions + (0 if p == 1 else 710)) * ROUNDOFF
    return norms[0] - norms[1], moved + share * norms.sum(axis=0), unit

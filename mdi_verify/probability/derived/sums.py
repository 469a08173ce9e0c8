"""Sums of independent variables."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import INFINITY, Enclosure, Number, between, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.roots import increasing_root
from mdi_verify.probability.continuous.families import GAUSSIAN, LAPLACE, Uniform
from mdi_verify.probability.conversion import as_laws
from mdi_verify.probability.derived.closed_sums import laplace_tail, uniform_tail
from mdi_verify.probability.derived.convolution import convolved, sum_of_copies
from mdi_verify.probability.derived.fourier import uniform_sum_tail
from mdi_verify.probability.derived.merging import (
    Term,
    standard,
    with_closed_forms_merged,
    with_counts_merged,
    with_lattices_merged,
)
from mdi_verify.probability.discrete.counts import Hypergeometric
from mdi_verify.probability.discrete.finite import FiniteLaw, total
from mdi_verify.probability.discrete.integer_laws import LatticeSum
from mdi_verify.probability.law import Floats, Law, Size
from mdi_verify.probability.numerics.balls import PerPrecision

_MOST_SAMPLED_TERMS = 10**6


def independent_sum(laws: Iterable[Law]) -> Law:
    """The sum of independent variables with these laws.

    Its mean, variance and MGF are always known. Its tails are exact when all the terms but one
    are finite, once Gaussians, Poisson laws, gamma laws of one scale and geometric laws of one
    chance have been merged.

    >>> independent_sum([FiniteLaw([-1, 1]), FiniteLaw([0, 2, 4])]).probability(">=", 3)
    1/2
    """
    given = as_laws(laws, "laws")
    terms = [t for law in given for t in (law.terms if isinstance(law, Sum) else [(law, 1)])]
    terms = with_counts_merged(with_closed_forms_merged(terms)) or [(FiniteLaw([0]), 1)]
    return terms[0][0] if len(terms) == 1 and terms[0][1] == 1 else Sum(terms)


class Sum(Law):
    """The sum of n copies of each (law, n) of `terms`, all independent."""

    def __init__(self, terms: Sequence[Term]) -> None:
        self.terms = list(terms)
        self._split = PerPrecision(self._main_term_and_atoms)

    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        return sum((_sampled(law, n, generator, size) for law, n in self.terms), np.zeros(size))

    def support(self) -> tuple[Enclosure, Enclosure]:
        ends = [(n, law.support()) for law, n in self.terms]
        return total(n * low for n, (low, _) in ends), total(n * high for n, (_, high) in ends)

    def mean(self) -> Enclosure:
        return total(n * law.mean() for law, n in self.terms)

    def variance(self) -> Enclosure:
        return total(n * law.variance() for law, n in self.terms)

    def _raw_moment(self, k: int) -> Enclosure:
        def plus(first: list[Enclosure], second: list[Enclosure]) -> list[Enclosure]:
            return [
                total(math.comb(i, j) * first[j] * second[i - j] for j in range(i + 1))
                for i in range(k + 1)
            ]

        if (heaviest := total(law.raw_moment(k) for law, _ in self.terms)).is_infinite:
            return heaviest
        moments = [enclose(int(j == 0)) for j in range(k + 1)]
        for law, n in self.terms:
            own = [law.raw_moment(j) for j in range(k + 1)]
            for bit in reversed(f"{n:b}"):
                moments, own = plus(moments, own) if bit == "1" else moments, plus(own, own)
        return moments[k]

    def _expectation(self, function: Callable[[Enclosure], Number], growth: Any) -> Enclosure:
        main, atoms = self._split()
        return atoms.expectation(lambda x: (main + x).expectation(function, growth))

    def _density(self, x: Enclosure) -> Enclosure:
        main, atoms = self._split()
        return atoms.expectation(lambda atom: main.density(x - atom))

    def _mgf(self, s: Enclosure) -> Enclosure:
        return math.prod((law.mgf(s) ** n for law, n in self.terms), start=enclose(1))

    def _is_sampled(self) -> bool:
        return any(law._is_sampled() for law, _ in self.terms)

    def _sum_of(self, n: int) -> Law:
        return Sum([(law, n * copies) for law, copies in self.terms])

    def _main_term_and_atoms(self) -> tuple[Law, FiniteLaw]:
        """The term with the most values, and the sum of the others."""
        ranked = sorted(with_lattices_merged(self.terms), key=_number_of_values)
        *others, main = (_explicit(law, n) for law, n in ranked)
        return main, functools.reduce(convolved, (o.as_finite() for o in others), FiniteLaw([0]))

    def as_finite(self) -> FiniteLaw:
        main, atoms = self._split()
        return main.as_finite() if atoms.values == (0,) else convolved(atoms, main.as_finite())

    def _probability(self, relation: str, t: Enclosure) -> Enclosure:
        if (certain := compare(between(*self.support()), relation, t)) is not None:
            return enclose(int(certain))
        try:
            main, atoms = self._split()
            return atoms.expectation(lambda x: main.probability(relation, t - x))
        except OutOfReach:
            if relation in ("==", "!=") or not (runs := _uniform_runs(self.terms)):
                raise
        if (gap := t - self.mean()) == 0:
            return enclose("1/2")
        if not compare(outer := uniform_sum_tail(runs, abs(gap)), ">", 0):
            raise OutOfReach("a tail of a sum of uniform variables is too far out")
        return outer if (gap > 0) == (">" in relation) else 1 - outer

    def _moment(self, p: Enclosure) -> Enclosure:
        if p == 2:
            variance = self.variance()
            return variance if variance.is_infinite else variance + self.mean() ** 2
        if p == 1 and compare(self.support()[0], ">=", 0):
            return self.mean()
        try:
            main, atoms = self._split()
            return atoms.expectation(lambda x: (main + x).moment(p))
        except OutOfReach:
            if not self._is_raw_order(p):
                raise
            return self.raw_moment(p)

    def _psi(self, alpha: Enclosure) -> Enclosure:
        unbounded = (law for law, _ in self.terms if not between(*law.support()).is_finite)
        if any(law.psi(alpha).is_infinite for law in unbounded):
            return INFINITY
        main, atoms = self._split()
        if len(self.terms) == 1 and not isinstance(main, Sum):
            return main.psi(alpha)
        base, scale, shift = standard(main)
        if base == GAUSSIAN and alpha == 2:
            return abs(scale) * _psi_two_of_mixture(atoms.map(lambda x: (x + shift) / scale))
        return self.as_finite().psi(alpha)

    def __repr__(self) -> str:
        terms = [repr(law) if n == 1 else f"{law!r}.sum_of({n})" for law, n in self.terms]
        return terms[0] if len(terms) == 1 else f"independent_sum([{', '.join(terms)}])"


class _ClosedSum(Sum):
    """Copies of a symmetric continuous law whose sum has a known tail."""

    def _probability(self, relation: str, t: Enclosure) -> Enclosure:
        if relation in ("==", "!="):
            return enclose(int(relation == "!="))
        [(law, n)] = self.terms
        if t == 0:
            return enclose("1/2")
        if isinstance(law, Uniform):
            outer = uniform_tail(n, abs(t) / law.half_width)
        else:
            outer = laplace_tail(n, abs(t))
        return outer if (t > 0) == (">" in relation) else 1 - outer

    def _main_term_and_atoms(self) -> tuple[Law, FiniteLaw]:
        raise self._unknown("moments or norms")


def _uniform_runs(terms: Sequence[Term]) -> list[tuple[Enclosure, int]]:
    """Each half width and its number of terms, if all are uniform."""
    parts = [(*standard(law)[:2], n) for law, n in terms]
    runs = [(abs(a) * base.half_width, n) for base, a, n in parts if isinstance(base, Uniform)]
    return runs if len(runs) == len(terms) else []


def _number_of_values(term: Term) -> float:
    law, n = term
    if isinstance(base := standard(law)[0], Hypergeometric | LatticeSum):
        return min(n * base.largest, 10**100)
    return min(n, 10**100) * len(law.values) if isinstance(law, FiniteLaw) else math.inf


def _explicit(law: Law, n: int) -> Law:
    if n == 1:
        return law
    if isinstance(law, FiniteLaw):
        return sum_of_copies(law, n)
    if isinstance(law, Hypergeometric):
        return sum_of_copies(law.as_finite(), n)
    if law == LAPLACE or isinstance(law, Uniform):
        return _ClosedSum([(law, n)])
    raise OutOfReach(f"no method gives the law of {n} copies of {law!r}")


def _psi_two_of_mixture(centres: FiniteLaw) -> Enclosure:
    """‖C + g‖ψ2, by E exp(u(c + g)²) = exp(c²·v)·sqrt(1 + 2v), where v = u/(1 − 2u)."""
    squares = centres**2

    def excess(v: Enclosure) -> Enclosure:
        return fn.log(squares.mgf(v) / 2) + fn.log1p(2 * v) / 2

    # At the low end both factors are below √2; at the high end one of them reaches 2.
    size = squares.psi(1)
    v = increasing_root(excess, 1 / (2 * size + 2), 1 / fn.maximum(size, "2/3"), bits=36)
    return fn.sqrt(2 + 1 / v)


def _sampled(law: Law, n: int, generator: np.random.Generator, size: Size) -> Floats:
    if isinstance(law, FiniteLaw) and 1 < n < 1 << 62:
        weights = np.array([float(weight) for weight in law.weights])
        counts = generator.multinomial(n, weights / weights.sum(), size)
        return counts @ np.array([float(value) for value in law.values])
    if law == LAPLACE and n < 10**20:  # beyond, the difference would be all rounding
        return generator.standard_gamma(n, size) - generator.standard_gamma(n, size)
    if n > _MOST_SAMPLED_TERMS:
        raise OutOfReach(f"a sum of {n} terms is too costly to sample")
    return sum((law.sample(generator, size) for _ in range(n)), np.zeros(size))

"""The exact law of xᵀAx, where x has independent entries of one law."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import INFINITY, Enclosure, Number, between, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.enclosure import from_ball
from mdi_verify.numbers.working import precision, working
from mdi_verify.probability.arguments import table
from mdi_verify.probability.continuous.families import GAUSSIAN
from mdi_verify.probability.conversion import as_law
from mdi_verify.probability.derived.convolution import Atom, merged
from mdi_verify.probability.derived.transformed import Affine
from mdi_verify.probability.discrete.finite import FiniteLaw, total
from mdi_verify.probability.exact_matrix import LARGEST_SPECTRUM, ExactMatrix
from mdi_verify.probability.law import Floats, Law, Size
from mdi_verify.probability.named import chi_square
from mdi_verify.probability.numerics import balls

__all__ = ["quadratic_form"]

_MOST_OUTCOMES = 1024
_MOST_TERMS = 5000
_BITS_FOR_FAR_TAILS = 1100  # 2^−1100 is below 1e-330


def quadratic_form(A: ExactMatrix | Iterable[Iterable[Number]], X: Law) -> Law:
    """The law of xᵀAx for a vector x of independent copies of X.

    A finite X is enumerated, up to 1,024 outcomes. A centred Gaussian X gives a weighted sum of
    χ² variables, whose tails are available if A is semidefinite and not too ill-conditioned.
    Anything else is `OutOfReach`.

    >>> from mdi_verify.probability import gaussian, rademacher
    >>> quadratic_form([[2, 1], [1, 2]], rademacher()).probability(">", 4)
    1/2
    >>> quadratic_form([[2, 1], [1, 2]], gaussian()).probability(">", 4000)
    ≈ 7.89983422113e-292
    """
    X, A = as_law(X, "X"), A if isinstance(A, ExactMatrix) else table(A, "A")
    is_gaussian = GAUSSIAN in (X, X.inner if isinstance(X, Affine) else X) and X.mean() == 0
    if isinstance(A, list) and len(A) > (
        most := LARGEST_SPECTRUM if is_gaussian else _MOST_OUTCOMES
    ):
        raise OutOfReach(f"the law of this quadratic form needs at most {most} rows")
    matrix = ExactMatrix(A, "A").symmetric_part()
    if is_gaussian:
        terms = [(value, degrees) for value, degrees in matrix.eigenvalues() if value != 0]
        return _weighted_chi_square(terms) * X.variance()
    finite = X.as_finite()
    atoms = list(zip(finite.values, finite.weights, strict=True))
    outcomes = _by_counts if _is_exchangeable(matrix) else _by_enumeration
    return merged(outcomes(matrix, atoms))


def _is_exchangeable(matrix: ExactMatrix) -> bool:
    """Whether it has one value on the diagonal and one elsewhere."""
    rows = matrix.rows
    return all(x == rows[0][i != j] for i, row in enumerate(rows) for j, x in enumerate(row))


def _by_counts(matrix: ExactMatrix, atoms: Sequence[Atom]) -> Iterator[Atom]:
    size, first_row = matrix.size, matrix.rows[0]
    _require_few(math.comb(size + len(atoms) - 1, size))
    for choice in itertools.combinations_with_replacement(range(len(atoms)), size):
        counts = [(*atoms[index], times) for index, times in Counter(choice).items()]
        squares = total(times * x**2 for x, _, times in counts)
        products = total(times * x for x, _, times in counts) ** 2 - squares
        orders = math.factorial(size) // math.prod(math.factorial(t) for _, _, t in counts)
        chance = math.prod((weight**times for _, weight, times in counts), start=enclose(orders))
        yield squares * first_row[0] + products * (first_row[1] if size > 1 else 0), chance


def _by_enumeration(matrix: ExactMatrix, atoms: Sequence[Atom]) -> Iterator[Atom]:
    _require_few(len(atoms) ** matrix.size)
    rows = [[enclose(entry) for entry in row] for row in matrix.rows]

    def extended(start: tuple[Enclosure, ...], form: Enclosure, mass: Enclosure) -> Iterator[Atom]:
        if len(start) == len(rows):
            yield form, mass
            return
        row = rows[len(start)]
        cross = 2 * total(entry * x for entry, x in zip(row, start, strict=False))
        for x, weight in atoms:
            yield from extended(
                (*start, x), form + x * (cross + row[len(start)] * x), mass * weight
            )

    return extended((), enclose(0), enclose(1))


def _require_few(outcomes: int) -> None:
    if outcomes > _MOST_OUTCOMES:
        raise OutOfReach(f"a quadratic form has more than {_MOST_OUTCOMES} outcomes")


def _weighted_chi_square(terms: Sequence[tuple[Enclosure, int]]) -> Law:
    if len(terms) > 1:
        negative = all(compare(weight, "<", 0) for weight, _ in terms)
        sign = -1 if negative else 1
        return _WeightedChiSquare([(sign * weight, degrees) for weight, degrees in terms]) * sign
    return chi_square(terms[0][1]) * terms[0][0] if terms else FiniteLaw([0])


class _WeightedChiSquare(Law):
    """Σ weight·χ²(degrees), over independent terms."""

    def __init__(self, terms: Sequence[tuple[Enclosure, int]]) -> None:
        self._terms = terms
        self._laws = [(weight, chi_square(degrees)) for weight, degrees in terms]
        self._is_positive = all(compare(weight, ">", 0) for weight, _ in terms)

    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        draws = (float(weight) * law.sample(generator, size) for weight, law in self._laws)
        return sum(draws, np.zeros(size))

    def support(self) -> tuple[Enclosure, Enclosure]:
        return enclose(0) if self._is_positive else -INFINITY, INFINITY

    def mean(self) -> Enclosure:
        return total(weight * law.mean() for weight, law in self._laws)

    def variance(self) -> Enclosure:
        return total(weight**2 * law.variance() for weight, law in self._laws)

    def _mgf(self, s: Enclosure) -> Enclosure:
        return math.prod((law.mgf(s * weight) for weight, law in self._laws), start=enclose(1))

    def _sum_of(self, n: int) -> Law:
        return _WeightedChiSquare([(weight, n * degrees) for weight, degrees in self._terms])

    def _probability(self, relation: str, t: Enclosure) -> Enclosure:
        if relation in ("==", "!="):
            return enclose(int(relation == "!="))
        if not self._is_positive:
            raise OutOfReach("no series gives the tails of an indefinite Gaussian form")
        upper = ">" in relation
        if t <= 0:
            return enclose(int(upper))
        chance = self._mixture(t, upper)
        if compare(chance, ">", enclose(2) ** (64 - working.bits)):
            return chance
        with precision(working.bits + _BITS_FOR_FAR_TAILS):
            return self._mixture(t, upper)

    def _mixture(self, t: Enclosure, upper: bool) -> Enclosure:
        # Ruben's series. For a unit below every weight, the law is unit·χ²(degrees + 2J), where
        # J is a sum of negative binomial variables. Every term is positive.
        smallest = fn.minimum(*(weight for weight, _ in self._terms))
        unit = from_ball((smallest * "0.999").as_ball()).estimate
        x, degrees = t / (2 * unit), sum(count for _, count in self._terms)
        usual = total(weight / unit * count / 2 for weight, count in self._terms)
        if not compare(fn.maximum(usual, x * int(upper)), "<", _MOST_TERMS / 2):
            raise OutOfReach("the series for the tail of a Gaussian form is too long")
        found, unseen = balls.ball(0), balls.ball(1)
        for mass, beyond in zip(self._masses(unit), _gamma_tails(degrees, x), strict=False):
            found, unseen = found + mass * (beyond if upper else 1 - beyond), unseen - mass
            doubt = unseen if upper else unseen * (1 - beyond)
            if not doubt > found / 2**48:
                break
        return from_ball(found) + between(0, abs(from_ball(doubt)))

    def _masses(self, unit: Enclosure) -> Iterator[balls.Ball]:
        """P(J = 0), P(J = 1), …, from the logarithmic derivative of J's generating function."""
        shares = [(unit / weight, enclose(degrees) / 2) for weight, degrees in self._terms]
        mass = math.prod((share**half for share, half in shares), start=enclose(1)).as_ball()
        ratios = [(1 - share).as_ball() for share, _ in shares]
        halves, sums = [half.as_ball() for _, half in shares], [mass * 0] * len(shares)
        for j in range(1, _MOST_TERMS):
            yield mass
            sums = [ratio * (past + mass) for ratio, past in zip(ratios, sums, strict=True)]
            mass = sum(half * past for half, past in zip(halves, sums, strict=True)) / j

    def __repr__(self) -> str:
        return " + ".join(f"{weight} * chi_square({degrees})" for weight, degrees in self._terms)


def _gamma_tails(degrees: int, x: Enclosure) -> Iterator[balls.Ball]:
    """P(χ² > 2x) with these degrees of freedom, then 2 more, 4 more and so on."""
    first = 2 - degrees % 2
    beyond = (fn.erfc(fn.sqrt(x)) if first == 1 else fn.exp(-x)).as_ball()
    shape = enclose(first) / 2
    gain, point = (x**shape * fn.exp(-x) / fn.factorial(shape)).as_ball(), x.as_ball()
    for reached in itertools.count(first, 2):
        if reached >= degrees:
            yield beyond
        beyond, gain = beyond + gain, gain * 2 * point / (reached + 2)

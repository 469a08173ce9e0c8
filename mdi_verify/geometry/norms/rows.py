"""A random row A₁, and random variables made from A₁x, A₁y, … with their joint law."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from mdi_verify.errors import InvalidInput, OutOfReach
from mdi_verify.geometry.norms.coordinates import Block
from mdi_verify.geometry.norms.induced import MOST_OUTCOMES, moment_of
from mdi_verify.geometry.norms.weighted_sums import (
    SumSampler,
    Term,
    draws_per_sum,
    outcomes_of,
    terms_of,
    typical_size,
)
from mdi_verify.geometry.vectors import Vector, as_vector
from mdi_verify.numbers import INFINITY, Enclosure, Number, enclose
from mdi_verify.probability import FiniteLaw, Law, Simulated
from mdi_verify.probability.arguments import brief, count
from mdi_verify.probability.conversion import as_law
from mdi_verify.probability.discrete.finite import total
from mdi_verify.probability.law import Floats, Size
from mdi_verify.probability.simulation.draws import Draws

ROUNDING_SHARE = 1e-3
"""A sample is used only if its rounding error is under this share of its spread."""
_MOST_DRAWS = 4096

Listed = Callable[[Mapping[Vector, FiniteLaw]], Law]
Drawn = Callable[[Mapping[Vector, Draws]], Draws]


class Row:
    """Independent entries with these laws in turn; the last law serves for all later entries.

    `row @ x` is a random variable, and those of one row can be added and multiplied.

    >>> from mdi_verify.probability import rademacher
    >>> row = Row(rademacher())
    >>> (abs(row @ [1, 1]) * abs(row @ [1, -1])).mean()
    0
    """

    def __init__(self, *laws: Law) -> None:
        if not laws:
            raise InvalidInput("a row takes one or more laws, such as rademacher()")
        self.laws = tuple(as_law(law, "each of laws") for law in laws)

    def __matmul__(self, x: Vector | Iterable[Number]) -> RowImage:
        return RowImage(self, as_vector(x))


@dataclass(frozen=True)
class Reach:
    """How much work a law of a norm may take: `outcomes` listed, or `draws` in each trial."""

    outcomes: int = 5000
    draws: int = 10**6

    def __post_init__(self) -> None:
        for name in "outcomes", "draws":
            object.__setattr__(self, name, count(getattr(self, name), name, 0))


class RowStack:
    """Independent rows, each repeated some number of times."""

    def __init__(self, rows: Sequence[tuple[Row, int]], reach: Reach | None = None) -> None:
        if not isinstance(reach, Reach | None):
            raise InvalidInput(f"reach must be a Reach, got {brief(reach)}")
        self.rows, self.reach = [pair for pair in rows if pair[1]], reach or Reach()

    def blocks(self, x: Vector, y: Vector) -> list[Block]:
        """The coordinates of the pair (Ax, Ay)."""
        return [Block(terms_of(row.laws, x, y), copies) for row, copies in self.rows]


class RowVariable(Law):
    """A function of `row @ x` for some vectors x. It is listed if it can be, or else simulated."""

    def __init__(
        self, row: Row, vectors: Sequence[Vector], listed: Listed, drawn: Drawn, signed: bool
    ) -> None:
        self.row, self.vectors, self._signed = row, tuple(dict.fromkeys(vectors)), signed
        self._listed, self._drawn = listed, drawn

    @functools.cached_property
    def terms(self) -> list[Term]:
        return terms_of(self.row.laws, *self.vectors)

    def support(self) -> tuple[Enclosure, Enclosure]:
        return -INFINITY if self._signed else enclose(0), INFINITY

    def as_finite(self) -> FiniteLaw:
        values, chances = zip(
            *outcomes_of(self.terms, len(self.vectors), MOST_OUTCOMES), strict=True
        )
        images = FiniteLaw.joint(values, chances)
        return self._listed(dict(zip(self.vectors, images, strict=True))).as_finite()

    def _draws(self, generator: np.random.Generator, trials: int) -> Draws:
        if not self.terms or draws_per_sum(self.terms) > _MOST_DRAWS:
            raise OutOfReach("a weighted sum is too long to simulate")
        unit = typical_size(self.terms)
        sums, error = SumSampler(self.terms, unit).draw(generator, trials)
        images = (Draws.around(line, np.array(error), enclose(0)).scaled(unit) for line in sums)
        return self._drawn(dict(zip(self.vectors, images, strict=True)))

    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        if not self.terms:
            return self.as_finite().sample(generator, size)
        draws = self._draws(generator, int(np.prod(size)))
        return (float(draws.unit) * draws.centre).reshape(size)

    @functools.cached_property
    def _explicit(self) -> Law:
        with contextlib.suppress(OutOfReach):
            return self.as_finite()

        def draw(generator: np.random.Generator, trials: int) -> tuple[Floats, Floats]:
            values, errors = self._draws(generator, trials).with_errors()
            size = float(np.abs(values).mean())
            if not (errors.mean() <= ROUNDING_SHARE * size and 1e-290 < size < 1e290):
                raise OutOfReach("rounding would swamp this sample")
            return values, errors

        return Simulated(draw, low=self.support()[0])

    def mean(self) -> Enclosure:
        return self._explicit.mean()

    def _moment(self, p: Enclosure) -> Enclosure:
        return self._explicit.moment(p)

    def _psi(self, alpha: Enclosure) -> Enclosure:
        return self._explicit.psi(alpha)

    def _chance(self, relation: str, t: Enclosure) -> Enclosure:
        return self._explicit.probability(relation, t)

    def _changed(
        self, listed: Callable[[Law], Law], drawn: Callable[[Draws], Draws], signed: bool
    ) -> RowVariable:
        return RowVariable(
            self.row,
            self.vectors,
            lambda images: listed(self._listed(images)),
            lambda images: drawn(self._drawn(images)),
            signed,
        )

    def _affine(self, scale: Enclosure, shift: Enclosure) -> Law:
        constant = scale == 0
        signed = (self._signed and not constant) or scale.lower < 0 or shift.lower < 0
        return self._changed(
            lambda law: law * scale + shift, lambda d: d.scaled(scale).shifted(shift), signed
        )

    def _absolute_power(self, beta: Enclosure) -> Law:
        return self._changed(lambda law: abs(law) ** beta, lambda d: d.absolute_power(beta), False)

    def _combined(self, operation: str, other: Law) -> Law:
        if not isinstance(other, RowVariable) or other.row is not self.row:
            return super()._combined(operation, other)
        combine = Draws.plus if operation == "+" else Draws.times
        return RowVariable(
            self.row,
            self.vectors + other.vectors,
            lambda images: self._listed(images)._combined(operation, other._listed(images)),
            lambda images: combine(self._drawn(images), other._drawn(images)),
            self._signed or other._signed,
        )

    def __repr__(self) -> str:
        return "a function of a random row"


class RowImage(RowVariable):
    """`row @ x` itself, which has more closed forms."""

    def __init__(self, row: Row, x: Vector) -> None:
        super().__init__(row, [x], lambda images: images[x], lambda images: images[x], True)

    @functools.cached_property
    def _explicit(self) -> Law:
        if len(self.terms) == 1 and self.terms[0].count == 1:
            return self.terms[0].law * self.terms[0].weights[0]
        return super()._explicit

    def mean(self) -> Enclosure:
        return total(term.count * term.weights[0] * term.law.mean() for term in self.terms)

    def _moment(self, p: Enclosure) -> Enclosure:
        return moment_of(self.terms, p)

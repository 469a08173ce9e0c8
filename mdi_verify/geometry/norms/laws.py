"""The laws of ‖Ax‖_p, of its deviations, and of the increments ‖Ax‖_p − ‖Ay‖_p.

Where the outcomes are few they are listed, and results are exact. Otherwise a result is the
better of two lower bounds: a certain one from single events, and a statistical one from a sample.
"""

from __future__ import annotations

import contextlib
import dataclasses
import functools
import math
from collections.abc import Iterator, Sequence

import numpy as np

from mdi_verify.errors import OutOfReach
from mdi_verify.geometry.norms.coordinates import Atom, Block, draw_difference
from mdi_verify.geometry.norms.events import events_of
from mdi_verify.geometry.norms.induced import moment_of
from mdi_verify.geometry.norms.rows import ROUNDING_SHARE, RowStack
from mdi_verify.geometry.norms.weighted_sums import only
from mdi_verify.geometry.vectors import Vector, exponent
from mdi_verify.numbers import INFINITY, Enclosure, Number, between, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.printing import log_size
from mdi_verify.probability import FiniteLaw, Law
from mdi_verify.probability.derived.powers import AbsolutePower
from mdi_verify.probability.discrete.finite import total
from mdi_verify.probability.law import Floats, Size
from mdi_verify.probability.numerics.balls import from_float
from mdi_verify.probability.numerics.orlicz import log_two
from mdi_verify.probability.sampling import current_sampling
from mdi_verify.probability.simulation import confidence
from mdi_verify.probability.simulation.draws import Draws

_ORIGIN = Vector([])


def norm_law(matrix: RowStack, x: Vector, p: Number) -> NormLaw:
    return NormLaw(matrix, exponent(p), x, _ORIGIN, enclose(1), enclose(0))


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class NormLaw(Law):
    """Z = scale·(‖Ax‖_p − ‖Ay‖_p) + shift. The shift may be wide or estimated."""

    matrix: RowStack
    p: Enclosure
    x: Vector
    y: Vector
    scale: Enclosure
    shift: Enclosure

    @functools.cached_property
    def _blocks(self) -> list[Block]:
        return self.matrix.blocks(self.x, self.y)

    def _affine(self, scale: Enclosure, shift: Enclosure) -> Law:
        if scale == 0:
            return FiniteLaw([shift])
        return dataclasses.replace(self, scale=scale * self.scale, shift=scale * self.shift + shift)

    def _combined(self, operation: str, other: Law) -> Law:
        if not isinstance(other, NormLaw) or other.matrix is not self.matrix:
            return super()._combined(operation, other)
        single = self.y is _ORIGIN and other.y is _ORIGIN
        opposite = compare(self.scale * other.scale, "<", 0)
        if not (operation == "+" and single and opposite and self.p == other.p):
            raise OutOfReach("of two norms of one matrix, only the difference is available")
        y = other.x * (-other.scale / self.scale)
        return dataclasses.replace(self, y=y, shift=self.shift + other.shift)

    def _absolute_power(self, beta: Enclosure) -> Law:
        return _Size(self, beta)

    def support(self) -> tuple[Enclosure, Enclosure]:
        rising = self.y is _ORIGIN and compare(self.scale, ">", 0)
        return self.shift.lower if rising else -INFINITY, INFINITY

    def as_finite(self) -> FiniteLaw:
        if self._listed is None:
            raise OutOfReach("a norm has too many outcomes to list")
        return self._listed

    @functools.cached_property
    def _listed(self) -> FiniteLaw | None:
        most, number = self.matrix.reach.outcomes, 1
        for block in self._blocks:
            if block.atoms is None or (len(block.atoms) > 1 and block.count > most):
                return None
            number *= math.comb(block.count + len(block.atoms) - 1, len(block.atoms) - 1)
        if number > most:
            return None
        sums = [(enclose(0), enclose(0), enclose(1))]
        for block in self._blocks:
            powers = [(u**self.p, v**self.p, chance) for u, v, chance in block.atoms or ()]
            sums = [dealt for start in sums for dealt in _dealt(powers, block.count, start)]
        root = 1 / self.p
        values = [self.scale * (u**root - v**root) + self.shift for u, v, _ in sums]
        return FiniteLaw(values, [chance for _, _, chance in sums])

    def _draws(self, generator: np.random.Generator, trials: int) -> Draws:
        """Draws of Z without its shift."""
        if sum(block.draws_per_trial(self.p) for block in self._blocks) > self.matrix.reach.draws:
            raise OutOfReach("a norm is too costly to simulate")
        values, errors, unit = draw_difference(self._blocks, self.p, generator, trials)
        return Draws.around(values, errors, enclose(0)).scaled(unit * self.scale)

    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        draws = self._draws(generator, int(np.prod(size)))
        return (float(draws.unit) * draws.centre + float(self.shift)).reshape(size)

    def _fresh_draws(self) -> Draws | None:
        """A sample, unless it is too costly or rounding is not far below its spread."""
        sampling = current_sampling()
        with contextlib.suppress(OutOfReach):
            draws = self._draws(sampling.new_generator(), sampling.trials)
            if (draws.high - draws.low).max() < ROUNDING_SHARE * draws.centre.std():
                return draws
        return None

    def mean(self) -> Enclosure:
        if self._listed is not None:
            return self._listed.mean()
        return self.scale * (self._mean_norm(0) - self._mean_norm(1)) + self.shift

    def _mean_norm(self, side: int) -> Enclosure:
        """With T = ‖U‖_p^p, Jensen bounds E T^(1/p) above, and Hölder bounds it below."""
        p, sums = self.p, [(block.count, only(block.terms, side)) for block in self._blocks]
        first = total(count * moment_of(terms, p) for count, terms in sums)
        if p == 1 or first == 0:
            return first
        even = 2 * fn.ceiling(p).upper.as_fraction()
        spread = total(n * moment_of(terms, enclose(even)) ** (2 * p / even) for n, terms in sums)
        most = first ** (1 / p)
        share = (1 + spread / first**2) ** (1 / p - 1) if spread.is_finite else enclose(0)
        return between(most * share, most)

    def _psi(self, alpha: Enclosure) -> Enclosure:
        if self._listed is not None:
            return self._listed.psi(alpha)
        certain = max(self._psi_floors(alpha), default=enclose(0), key=log_size)
        if (draws := self._fresh_draws()) is None:
            return _better(certain, None, INFINITY)
        power, sampling = float(alpha), current_sampling()
        # An unsure shift must not pass for a deviation, so the estimate takes the kindest one.
        centring = -draws.unit * from_float(float(draws.centre.mean()))
        kindest = fn.clamp(centring, self.shift.lower, self.shift.upper).estimate
        moved = draws.centre + float(kindest / draws.unit)
        if not np.isfinite(moved).all():
            return _better(certain, None, INFINITY)
        guess = draws.unit * from_float(confidence.psi_estimate(moved, power))
        if compare(guess, "<=", certain):
            return _better(certain, None, INFINITY)
        candidates = [(draws.shifted(self.shift), enclose(1))]
        if not self.shift.is_tight and compare(alpha, ">=", 1):
            # ‖Z − Z′‖ ≤ 2‖Z‖ for an independent copy Z′, whatever the shift.
            candidates.append((draws.paired_differences(), enclose(2)))
        least = certain
        for sample, divisor in candidates:
            sizes = sample.absolute_power(enclose(1))
            bound = confidence.psi_lower_bound(sizes.low, power, sampling.next_level())
            least = fn.maximum(least, sizes.unit * from_float(bound) / divisor).lower
        return between(least, INFINITY, estimate=fn.maximum(guess, least), statistical=True)

    def _psi_floors(self, alpha: Enclosure) -> Iterator[Enclosure]:
        """Certain lower bounds. If |Z| ≥ t with probability q, then ‖Z‖ψα ≥ t/ln(2/q)^(1/α)."""
        if self.scale.statistical:
            return
        found = [
            (self.scale * event.value, (log_two() - event.log_chance) ** (1 / alpha))
            for event in events_of(self._blocks, self.p, _roughly(self.shift / self.scale))
            if event.log_chance.is_finite
        ]
        if not self.shift.statistical:
            yield from ((abs(value + self.shift).lower / rarity).lower for value, rarity in found)
        if not self.shift.is_tight:
            # Two events cannot both lie near the centre, wherever that is.
            for index, (value, rarity) in enumerate(found):
                for other, other_rarity in found[:index]:
                    yield (abs(value - other).lower / (rarity + other_rarity)).lower
        if self.p == 1 and self.y.is_zero and alpha == 2:
            # By Jensen's inequality ‖Z‖ψ2² ≥ E Z²/ln 2, and here the variances add.
            with contextlib.suppress(OutOfReach):
                sums = [(block.count, only(block.terms, 0)) for block in self._blocks]
                if all(len(terms) == 1 and terms[0].count == 1 for _, terms in sums):
                    variance = total(
                        n * (moment_of(terms, enclose(2)) - moment_of(terms, self.p) ** 2)
                        for n, terms in sums
                    )
                    yield (abs(self.scale) * fn.sqrt(fn.clamp(variance, 0) / log_two())).lower

    def _chance(self, relation: str, t: Enclosure) -> Enclosure:
        return self.chance(relation, t, of_size=False)

    def chance(self, relation: str, t: Enclosure, of_size: bool) -> Enclosure:
        """P(Z relation t), or the same of |Z|."""
        if self._listed is not None:
            return (abs(self._listed) if of_size else self._listed).probability(relation, t)
        certain = enclose(0)
        if not any(value.statistical for value in (self.scale, self.shift, t)):
            centre, distance = (_roughly(value / self.scale) for value in (self.shift, t))
            for event in events_of(self._blocks, self.p, centre, distance):
                value = self.scale * event.value + self.shift
                if compare(abs(value) if of_size else value, relation, t):
                    certain = max(certain, fn.exp(event.log_chance).lower, key=log_size)
        if (draws := self._fresh_draws()) is None:
            return _better(certain, None, enclose(1))
        draws = draws.shifted(self.shift)
        sizes = draws.absolute_power(enclose(1)) if of_size else draws
        surely, likely, possibly = sizes.counts(relation, t)
        trials, level = len(draws.centre), current_sampling().next_level()
        least = confidence.clopper_pearson(surely, trials, level)[0]
        most = confidence.clopper_pearson(possibly, trials, level)[1]
        guess = enclose(likely) / trials
        sampled = between(from_float(least), from_float(most), estimate=guess, statistical=True)
        return _better(certain, sampled, enclose(1))

    def __repr__(self) -> str:
        return "a deviation of a random norm"


class _Size(AbsolutePower):
    """|Z|^β, with both tails taken from one sample."""

    inner: NormLaw

    def _chance(self, relation: str, t: Enclosure) -> Enclosure:
        if not compare(t, ">", 0):
            return super()._chance(relation, t)
        return self.inner.chance(relation, t ** (1 / self.beta), of_size=True)

    def _affine(self, scale: Enclosure, shift: Enclosure) -> Law:
        if shift == 0 and compare(scale, ">", 0):
            return _Size(self.inner * scale ** (1 / self.beta), self.beta)
        return super()._affine(scale, shift)


def _dealt(powers: Sequence[Atom], count: int, start: Atom) -> Iterator[Atom]:
    """Each way to deal `count` coordinates among the atoms: the two sums and the probability."""
    (u, v, chance), *others = powers
    for taken in range(count + 1) if others else [count]:
        ways = math.comb(count, taken)
        so_far = (
            (start[0] + taken * u, start[1] + taken * v, start[2] * ways * chance**taken)
            if taken
            else start
        )
        if taken == count:
            yield so_far
        else:
            yield from _dealt(others, count - taken, so_far)


def _roughly(value: Enclosure) -> Enclosure:
    return abs(value.estimate)


def _better(certain: Enclosure, sampled: Enclosure | None, most: Enclosure) -> Enclosure:
    """The certain lower bound, unless the sample points to more."""
    if sampled is None or (certain != 0 and not compare(sampled.estimate, ">", certain)):
        if certain == 0:
            raise OutOfReach("no event and no sample bounds this quantity")
        return between(certain, most, estimate=certain)
    low = fn.maximum(certain, sampled.lower).lower
    return between(low, sampled.upper, estimate=sampled.estimate, statistical=True)

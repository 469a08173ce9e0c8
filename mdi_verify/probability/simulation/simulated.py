"""Laws that are known only through a sampler."""

from __future__ import annotations

import inspect
import math
import weakref
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from mdi_verify.errors import InvalidInput, OutOfReach
from mdi_verify.numbers import INFINITY, Enclosure, Number, between, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability.arguments import brief, number
from mdi_verify.probability.law import Floats, Law, Size
from mdi_verify.probability.numerics import orlicz
from mdi_verify.probability.numerics.balls import from_float
from mdi_verify.probability.sampling import Sampling, current_sampling
from mdi_verify.probability.simulation import confidence
from mdi_verify.probability.simulation.draws import Draws

Sampler = Callable[[np.random.Generator, int], Any]
Error: TypeAlias = "Number | Callable[[], Number]"


class Simulated(Law):
    """The law of the independent draws that `draw(generator, trials)` returns.

    `low` and `high` are bounds that every value is known to obey. `error` bounds the distance
    from each draw to the value that it stands for, as when it is rounded or has an estimated
    centre; it may be a function of no arguments, called after `draw`. `draw` may instead return
    a pair (draws, errors), with a bound for each.

    One sample is taken for each `Sampling`, and laws derived from this one share it. Results are
    statistical enclosures: a probability is bounded on both sides, a mean on each side where
    `low` or `high` is finite, and a moment or an Orlicz norm from below.
    """

    _name = ""
    # Theory may give the mean, or a σ for which the law is sub-Gaussian with the proxy σ².
    _mean: Enclosure | None = None
    _deviation = INFINITY

    def __init__(
        self,
        draw: Sampler,
        *,
        low: Number = -math.inf,
        high: Number = math.inf,
        error: Error = 0,
        name: str = "",
    ) -> None:
        if not _takes_two(draw):
            raise InvalidInput(f"draw must be a function of (generator, trials), got {draw!r}")
        ends = number(low, "low", finite=False), number(high, "high", finite=False)
        if compare(ends[0], ">", ends[1]):
            raise InvalidInput(f"low must not exceed high, got {low!r} and {high!r}")
        self._source, self._name = _Source(draw, ends, error), name
        self._from_source: Callable[[Draws], Draws] = lambda draws: draws
        self._support: Callable[[], tuple[Enclosure, Enclosure]] = lambda: ends

    def knowing(self, mean: Enclosure | None, deviation: Enclosure) -> Simulated:
        """This law, with its exact `mean` or None, and a sub-Gaussian `deviation` or ∞."""
        self._mean, self._deviation = mean, deviation
        return self

    def _derived(
        self, change: Callable[[Draws], Draws], ends: Callable[[Enclosure], Enclosure]
    ) -> Simulated:
        def support() -> tuple[Enclosure, Enclosure]:
            image = ends(between(*self.support()))
            return image.lower, image.upper

        twin = Simulated.__new__(Simulated)
        twin._source, twin._support = self._source, support
        twin._from_source = lambda draws: change(self._from_source(draws))
        return twin

    def _draws(self) -> Draws:
        return self._from_source(self._source.current())

    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        draws = self._from_source(self._source.fresh(generator, int(np.prod(size))))
        return (float(draws.unit) * draws.centre).reshape(size)

    def support(self) -> tuple[Enclosure, Enclosure]:
        return self._support()

    def _is_sampled(self) -> bool:
        return True

    def mean(self) -> Enclosure:
        if self._mean is not None:
            return self._mean
        draws, (low, high) = self._draws(), self.support()
        sides = low.is_finite + high.is_finite
        if sides < 2 and self._deviation.is_finite:
            return _concentrated_mean(draws, self._deviation)
        level = current_sampling().next_level() / sides if sides else 0.0
        least = _mean_at_least(draws, low, level)
        most = -_mean_at_least(draws.scaled(enclose(-1)), -high, level)
        with np.errstate(invalid="ignore", over="ignore"):
            average = float(draws.centre.mean())
        guess = draws.unit * from_float(0.0 if math.isnan(average) else average)
        return _interval(least, most, guess)

    def variance(self) -> Enclosure:
        # Half the squared difference of two draws has mean Var X, with no centre to estimate.
        draws, (low, high) = self._draws(), self.support()
        halves = draws.paired_differences().absolute_power(enclose(2)).scaled(enclose("1/2"))
        widest = (high - low) ** 2 / 2
        level = current_sampling().next_level() / (1 + widest.is_finite)
        least = _mean_at_least(halves, enclose(0), level)
        most = -_mean_at_least(halves.scaled(enclose(-1)), -widest, level)
        return _interval(least, most, draws.unit**2 * from_float(float(draws.centre.var(ddof=1))))

    def _moment(self, p: Enclosure) -> Enclosure:
        return (abs(self) if p == 1 else self._absolute_power(p)).mean()

    def _mgf(self, s: Enclosure) -> Enclosure:
        return (self * s).exp().mean()

    def _psi(self, alpha: Enclosure) -> Enclosure:
        sizes, power = self._draws().absolute_power(enclose(1)), float(alpha)
        if not 1e-3 < power < 1e3:
            raise OutOfReach(f"a sample cannot measure the ψα norm at α = {alpha}")
        level = current_sampling().next_level()
        least = sizes.unit * from_float(confidence.psi_lower_bound(sizes.low, power, level))
        guess = confidence.psi_estimate(np.minimum(sizes.centre, 1e300), power)
        most = abs(between(*self.support())).upper / orlicz.log_two() ** (1 / alpha)
        return _interval(least, most, sizes.unit * from_float(guess))

    def _chance(self, relation: str, t: Enclosure) -> Enclosure:
        if (certain := compare(between(*self.support()), relation, t)) is not None:
            return enclose(int(certain))
        draws = self._draws()
        surely, likely, possibly = draws.counts(relation, t)
        trials, level = len(draws.centre), current_sampling().next_level()
        least = confidence.clopper_pearson(surely, trials, level)[0]
        most = confidence.clopper_pearson(possibly, trials, level)[1]
        return _interval(from_float(least), from_float(most), enclose(likely) / trials)

    def exp(self) -> Simulated:
        return self._derived(Draws.exp, fn.exp)

    def _affine(self, scale: Enclosure, shift: Enclosure) -> Simulated:
        return self._derived(
            lambda draws: draws.scaled(scale).shifted(shift), lambda x: scale * x + shift
        ).knowing(
            None if self._mean is None else scale * self._mean + shift,
            INFINITY if scale.statistical else abs(scale).upper * self._deviation,
        )

    def _absolute_power(self, beta: Enclosure) -> Simulated:
        return self._derived(lambda draws: draws.absolute_power(beta), lambda x: abs(x) ** beta)

    def _combined(self, operation: str, other: Law) -> Law:
        if not isinstance(other, Simulated) or other._source is not self._source:
            return super()._combined(operation, other)
        adding = operation == "+"
        twin = self._derived(
            lambda draws: draws,
            lambda x: x + between(*other.support()) if adding else x * between(*other.support()),
        )
        combine = Draws.plus if adding else Draws.times
        twin._from_source = lambda d: combine(self._from_source(d), other._from_source(d))
        return twin

    def _sum_of(self, n: int) -> Law:
        if n * current_sampling().trials > 10**8:
            raise OutOfReach(f"a sum of {n} simulated terms is too costly")

        def draw(generator: np.random.Generator, trials: int) -> tuple[Floats, Floats]:
            total = self._from_source(self._source.fresh(generator, trials))
            for _ in range(n - 1):
                total = total.plus(self._from_source(self._source.fresh(generator, trials)))
            return total.with_errors()

        low, high = self.support()
        return Simulated(draw, low=n * low, high=n * high)

    def __repr__(self) -> str:
        return f"a simulation of {self._name}" if self._name else "a simulated law"


class _Source:
    """A sampler, and the sample that it gave for each `Sampling` still alive."""

    def __init__(self, draw: Sampler, ends: tuple[Enclosure, Enclosure], error: Error) -> None:
        self.draw, self.ends, self.error = draw, ends, error
        self._samples: list[tuple[weakref.ref[Sampling], Draws]] = []

    def current(self) -> Draws:
        sampling = current_sampling()
        self._samples = [pair for pair in self._samples if pair[0]() is not None]
        for owner, draws in self._samples:
            if owner() is sampling:
                return draws
        draws = self.fresh(sampling.new_generator(), sampling.trials)
        self._samples.append((weakref.ref(sampling), draws))
        return draws

    def fresh(self, generator: np.random.Generator, trials: int) -> Draws:
        result = self.draw(generator, trials)
        paired = isinstance(result, tuple) and len(result) == 2 and np.ndim(result[0]) == 1
        try:
            values, errors = (np.array(a, np.float64) for a in (result if paired else (result, 0)))
        except (TypeError, ValueError):
            raise InvalidInput(f"draw must return real numbers, got {brief(result)}") from None
        values = values[:, 0] if values.shape == (trials, 1) else values
        if values.shape != (trials,) or errors.shape not in ((), (trials,)):
            raise InvalidInput(f"draw must return {trials} numbers, got the shape {values.shape}")
        if not np.isfinite(values).all() or np.isnan(errors).any():
            raise InvalidInput("draw must return finite numbers, got NaN or an infinity")
        error = number(self.error() if callable(self.error) else self.error, "error", finite=False)
        if compare(error, "<", 0) or (errors < 0).any():
            raise InvalidInput("error must not be negative")
        return Draws.around(values, errors, error.upper).within(*self.ends)


def _takes_two(draw: Any) -> bool:
    try:
        inspect.signature(draw).bind(None, None)
    except TypeError:
        return False
    except ValueError:  # a compiled function need not show its signature
        pass
    return True


def _concentrated_mean(draws: Draws, deviation: Enclosure) -> Enclosure:
    share = math.sqrt(2 * math.log(2 / current_sampling().next_level()) / len(draws.centre))
    low, guess, high = (
        draws.unit * from_float(math.fsum(values)) / len(values)
        for values in (draws.low, draws.centre, draws.high)
    )
    radius = deviation * from_float(share * (1 + 1e-9)) + abs(guess) / 10**14
    return _interval(low - radius, high + radius, guess)


def _mean_at_least(draws: Draws, floor: Enclosure, level: float) -> Enclosure:
    if not floor.is_finite:
        return -INFINITY
    excess = draws.shifted(-floor)
    bound = confidence.mean_lower_bound(np.clip(excess.low, 0, 1e300), level)
    return floor + excess.unit * from_float(bound)


def _interval(least: Enclosure, most: Enclosure, guess: Enclosure) -> Enclosure:
    low, high = least.lower, most.upper
    if compare(low, ">", high):  # the unlikely event has happened: one of the two is wrong
        low, high = high, low
    return between(low, high, estimate=fn.clamp(guess.estimate, low, high), statistical=True)

"""Expectations of functions of a continuous law, where no closed form is known.

Whether one is finite is decided from the function's growth. A finite one is a certified integral
over a range, plus proved bounds on the two ends. Floats only choose the range and guess roots.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import INFINITY, Enclosure, between, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.working import cached
from mdi_verify.probability.arguments import certain
from mdi_verify.probability.continuous import quadrature
from mdi_verify.probability.continuous.base import ContinuousLaw
from mdi_verify.probability.continuous.densities import ENCLOSURES, Arithmetic
from mdi_verify.probability.continuous.quadrature import FLOATS
from mdi_verify.probability.law import Floats
from mdi_verify.probability.numerics import orlicz
from mdi_verify.probability.numerics.balls import from_float

Step: TypeAlias = tuple[str, Enclosure]
"""("scale", a), ("shift", b), ("power", β), which is y ↦ |y|^β, or ("exp", 1)."""

_ZERO = enclose(0)
_MOST_WIDENINGS = 40
# How near an Orlicz norm is pursued toward the value at which the expectation diverges.
_CRITICAL_SHARE = enclose("255/256")


@dataclass(frozen=True)
class Image:
    """The variable that `steps` make of `base`."""

    base: ContinuousLaw
    steps: tuple[Step, ...]

    @cached
    def moment(self, p: Enclosure) -> Enclosure:
        integral = _Integral(self, ("power", p), exponentiate=False)
        is_finite = integral.is_capped or integral.density.has_moment(integral.order)
        return integral.value() if is_finite else INFINITY

    @cached
    def mgf(self, s: Enclosure) -> Enclosure:
        integral = _Integral(self, ("scale", s), exponentiate=True)
        critical = integral.critical_rate()
        if critical == 1:
            raise OutOfReach("a moment generating function is asked at the end of its domain")
        return INFINITY if critical < 1 else integral.value()

    @cached
    def psi(self, alpha: Enclosure) -> Enclosure:
        integral = _Integral(self, ("power", alpha), exponentiate=True)
        critical = integral.critical_rate()
        return INFINITY if critical == 0 else integral.root(critical) ** (-1 / alpha)


class _Integral:
    """E Z, or E exp(rate·Z) if `exponentiate`, where Z is the image after one more step."""

    def __init__(self, image: Image, last: Step, exponentiate: bool) -> None:
        self.density, self.steps = image.base.integrable(), (*image.steps, last)
        for _, amount in self.steps:
            certain(amount, "a coefficient")
        self.signs = (1, -1) if image.base.symmetric else (1,)
        self.exponentiate, self.rate = exponentiate, enclose(1)
        # Z grows like x^order.
        self.order = math.prod(
            (b for kind, b in self.steps if kind == "power"), start=self.density.power
        )
        centre, spread = self.density.centre, self.density.spread
        self.low = centre - 32 * spread
        self.high = 0.0 if self.density.is_bounded else centre + 4 * spread
        # Z is bounded above. Otherwise it must grow like a power.
        self.is_capped = self.density.is_bounded or not self.density.is_power
        if not self.is_capped and any(kind == "exp" for kind, _ in self.steps):
            if not compare(self._largest(between(-INFINITY, INFINITY)), "<", INFINITY):
                raise OutOfReach("an expectation of an unbounded exponential is not available")
            self.is_capped = True

    def critical_rate(self) -> Enclosure:
        """E exp(rate·Z) is finite for a smaller rate and infinite for a larger."""
        if self.is_capped or (steepest := self._growth(INFINITY)) <= 0:
            return INFINITY
        if self.density.is_heavy or self.order > 1:
            return _ZERO
        return 1 / steepest if self.order == 1 else INFINITY

    def value(self) -> Enclosure:
        for _ in range(_MOST_WIDENINGS):
            values, log_weights = self._atoms()
            with np.errstate(all="ignore"):
                logs = float(self.rate) * values if self.exponentiate else np.log(values)
                log_size = float(np.logaddexp.reduce(logs + log_weights))
            if not math.isfinite(log_size):
                break
            size = fn.exp(from_float(log_size))
            if (rest := self._rest_or_widen(size)) is not None:
                return self._certified(size, rest)
        raise OutOfReach("an expectation is spread too widely to integrate")

    def root(self, critical: Enclosure) -> Enclosure:
        """The greatest rate with E exp(rate·Z) ≤ 2."""
        for _ in range(_MOST_WIDENINGS):
            values, log_weights = self._atoms()
            if not 0 < (unit := float(values.max())) < math.inf:
                break
            guess = from_float(orlicz.rate_guess(values / unit, log_weights)) / from_float(unit)
            self.rate = fn.minimum(guess, critical * _CRITICAL_SHARE).estimate
            if (rest := self._rest_or_widen(enclose(2))) is not None:
                root = orlicz.rate_from(self.rate, self._certified(enclose(2), rest))
                return fn.minimum(root, critical)
        raise OutOfReach("an Orlicz norm is spread too widely to integrate")

    def _certified(self, size: Enclosure, rest: Enclosure) -> Enclosure:
        def integrand(sign: int) -> quadrature.Formula:
            def formula(using: Arithmetic) -> Callable[[Any], Any]:
                image, log_density = self._image(using, sign), self.density.log_density(using)
                rate, exp = using.number(self.rate), using.exp
                if self.exponentiate:
                    return lambda w: exp(log_density(w) + rate * image(w))
                return lambda w: exp(log_density(w)) * image(w)

            return formula

        parts = [
            quadrature.integral(integrand(sign), self._cuts(sign), size, self.density.lost_bits)
            for sign in self.signs
        ]
        middle = sum(parts, _ZERO) / len(parts)
        return between(middle, middle + rest)

    def _rest_or_widen(self, size: Enclosure) -> Enclosure | None:
        """A bound on what lies outside the range; None if the range had to be widened."""
        low, high, density = from_float(self.low), from_float(self.high), self.density
        head, tail = density.head(low) * self._ceiling(between(-INFINITY, low)), self._tail(high)
        small = [compare(end * 2 ** quadrature.goal_bits(), "<", size) for end in (head, tail)]
        if not small[0]:
            self.low = 2 * self.low - density.centre
        if not small[1]:
            reach = self.high - density.centre
            self.high += (
                reach / 2 if density.is_heavy or not density.is_power else min(reach / 2, 0.7)
            )
        return (head + tail).upper if all(small) else None

    def _tail(self, high: Enclosure) -> Enclosure:
        density = self.density
        if density.is_bounded:
            return _ZERO
        if self.is_capped:
            return density.tail(high, _ZERO, _ZERO) * self._ceiling(between(high, INFINITY))
        growth = fn.maximum(self._growth(high).upper, 0)
        if not self.exponentiate:
            return growth * density.tail(high, self.order, _ZERO)
        if growth == 0 or self.order <= 1:
            # Beyond the range, x^order ≤ x·e^((order − 1)·high).
            return density.tail(high, _ZERO, self.rate * growth * fn.exp((self.order - 1) * high))
        return INFINITY

    def _largest(self, w: Enclosure) -> Enclosure:
        return fn.maximum(*(self._image(ENCLOSURES, sign)(w) for sign in self.signs)).upper

    def _ceiling(self, w: Enclosure) -> Enclosure:
        """A bound, for this range of w, on the variable whose mean is sought."""
        return fn.exp(self.rate * self._largest(w)) if self.exponentiate else self._largest(w)

    def _growth(self, w: Enclosure) -> Enclosure:
        """Its upper end bounds Z/x^order wherever ln x ≥ w; at w = ∞ it is the limit."""
        ratios = []
        for sign in self.signs:
            ratio, order = sign * self.density.coefficient, self.density.power
            for kind, amount in self.steps:
                if kind == "scale":
                    ratio *= amount
                elif kind == "shift":
                    ratio += amount * between(0, fn.exp(-order * w))
                else:
                    ratio, order = abs(ratio) ** amount, order * amount
            ratios.append(ratio)
        return fn.maximum(*ratios)

    def _image(self, using: Arithmetic, sign: int) -> Callable[[Any], Any]:
        """Z as a function of w."""
        magnitude = self.density.magnitude(using)
        steps = [(kind, using.number(amount)) for kind, amount in self.steps]

        def at(w: Any) -> Any:
            y = sign * magnitude(w)
            for kind, amount in steps:
                if kind == "power":
                    y = using.absolute_power(y, amount)
                elif kind == "exp":
                    y = using.exp(y)
                else:
                    y = y * amount if kind == "scale" else y + amount
            return y

        return at

    def _atoms(self) -> tuple[Floats, Floats]:
        """A finite law that is close to that of Z within the range: values and log weights."""
        values, logs = [], []
        with np.errstate(all="ignore"):
            for sign in self.signs:
                nodes, log_weights = quadrature.nodes_and_log_weights(self._cuts(sign))
                values.append(self._image(FLOATS, sign)(nodes))
                logs.append(log_weights + self.density.log_density(FLOATS)(nodes))
        return np.concatenate(values), np.concatenate(logs) - math.log(len(self.signs))

    def _cuts(self, sign: int) -> list[float]:
        centre, spread = self.density.centre, self.density.spread
        below = centre - spread * 2.0 ** np.arange(_MOST_WIDENINGS + 6)
        above = np.linspace(centre, self.high, 2 + min(int((self.high - centre) / spread), 30))
        if not self.density.is_power:
            above = 2 * centre - below
        inner = (float(w) for w in (*below, centre, *above, *self._kinks(sign)))
        return sorted({self.low, self.high, *(w for w in inner if self.low < w < self.high)})

    def _kinks(self, sign: int) -> Iterator[float]:
        """About where an absolute value turns."""
        targets: list[Enclosure] = []
        for kind, amount in reversed(self.steps):
            if kind == "power":
                roots = [y ** (1 / amount) for y in targets if compare(y, ">", 0)]
                targets = [_ZERO, *roots, *(-root for root in roots)]
            elif kind == "exp":
                targets = [fn.log(y) for y in targets if compare(y, ">", 0)]
            else:
                targets = [y / amount if kind == "scale" else y - amount for y in targets]
        for y in targets:
            if compare(sign * y, ">", 0):
                yield self.density.position(sign * y)

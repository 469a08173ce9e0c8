"""Integer laws whose masses fall ever faster away from their peak, and certified sums over them.

From any point on, such masses lie below a geometric sequence. That bounds the rest of a sum, and
lets a wide law be summed in blocks.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any

from flint import fmpz

from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import INFINITY, Enclosure, Number, between, compare, enclose, precision
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.roots import increasing_root
from mdi_verify.numbers.working import cached, working
from mdi_verify.probability.discrete.finite import total
from mdi_verify.probability.discrete.integer_laws import IntegerLaw
from mdi_verify.probability.law import MOST_ORDER
from mdi_verify.probability.numerics import orlicz
from mdi_verify.probability.numerics.balls import from_float

_ZERO, _ONE = enclose(0), enclose(1)
_MOST_TERMS = 20_000
_MOST_EXTRA_BITS = 8192
_BLOCKS_PER_DEVIATION = 100
_BLOCK_GOAL_BITS = 20


@dataclass(frozen=True)
class Summand:
    """A function with |value(k)| ≤ size(|k − centre|), where `size` increases."""

    value: Callable[[Enclosure], Number]
    size: Callable[[Enclosure], Enclosure]
    centre: Enclosure = _ZERO
    is_signed: bool = False
    # Whether ln `size` is concave. If it is not, the law must be bounded.
    is_tame: bool = True
    # A sum that passes this may be given as at least its first terms.
    enough: Enclosure = INFINITY


class LogConcaveLaw(IntegerLaw):
    """A subclass is hashable, and gives its mean and variance in closed form."""

    @abstractmethod
    def ratio(self, k: int) -> Enclosure:
        """P(X = k + 1)/P(X = k), which does not increase with k."""

    @abstractmethod
    def falling_moment(self, j: int) -> Enclosure:
        """E X(X − 1)…(X − j + 1)."""

    def _raw_moment(self, k: int) -> Enclosure:
        return total(int(fmpz.stirling_s2(k, j)) * self.falling_moment(j) for j in range(k + 1))

    def at_least(self, k: int) -> Enclosure:
        return 1 - self._far_side(k - 1, -1) if self.is_left(k) else self._far_side(k, 1)

    def at_most(self, k: int) -> Enclosure:
        return self._far_side(k, -1) if self.is_left(k) else 1 - self._far_side(k + 1, 1)

    def is_left(self, k: int) -> bool:
        return bool(compare(k, "<=", self.mean().estimate))

    def _far_side(self, k: int, direction: int) -> Enclosure:
        if k == self._end(direction):
            return self.mass(k)
        with self.extra_bits(k):
            gap = 1 - self._fall(k, direction)
            span = 10 * fn.sqrt(self.variance())
            span = fn.minimum(span, 50 / gap) if compare(gap, ">", 0) else span
            stride = 1 if compare(span, "<", _MOST_TERMS // 2) else _whole(span / 2000)
            return self._outward(Summand(lambda _: 1, lambda _: _ONE), k, direction, stride, 64)[0]

    def _expectation(self, function: Callable[[Enclosure], Number], growth: Any) -> Enclosure:
        if growth is None:
            if self.largest is None:
                raise OutOfReach(f"a sum over {self!r} needs a bound on the function's growth")
            return self.as_finite().expectation(function)
        if self._stride() * _BLOCKS_PER_DEVIATION > _MOST_TERMS // 5:
            raise OutOfReach(f"{self!r} is spread over too many values to sum")
        c, p, s = growth
        summand = Summand(function, lambda d: c * (1 + d) ** p * fn.exp(s * d), is_signed=True)
        if not (value := self._summed(summand, 1, working.bits // 2)).is_finite:
            raise OutOfReach(f"a sum over {self!r} could not be shown to converge")
        return value

    def _moment(self, p: Enclosure) -> Enclosure:
        return About(self, _ZERO).moment(p)

    def _psi(self, alpha: Enclosure) -> Enclosure:
        return About(self, _ZERO).psi(alpha)

    def extra_bits(self, k: int = 0) -> AbstractContextManager[None]:
        """A precision that survives the cancelling of terms as large as k or the law's values."""
        size = 2 * (k + _whole(self.mean() + self.variance())).bit_length()
        if size > _MOST_EXTRA_BITS:
            raise OutOfReach(f"the masses of {self!r} need too many digits")
        return precision(working.bits + size)

    def _stride(self) -> int:
        return max(_whole(fn.sqrt(self.variance()) / _BLOCKS_PER_DEVIATION), 1)

    def _end(self, direction: int) -> int | None:
        return self.largest if direction > 0 else 0

    def _fall(self, k: int, direction: int) -> Enclosure:
        return self.ratio(k) if direction > 0 else 1 / self.ratio(k - 1)

    def _summed(self, f: Summand, stride: int, bits: int) -> Enclosure:
        start = _whole(self.mean())
        start -= start == self.largest
        with self.extra_bits():
            left, size = self._outward(f, start, -1, stride, bits)
            return left + self._outward(f, start + 1, 1, stride, bits, size)[0]

    def _outward(
        self, f: Summand, k: int, direction: int, stride: int, bits: int, size: Enclosure = _ZERO
    ) -> tuple[Enclosure, Enclosure]:
        """The sum from k to one end, and `size` plus the sizes of its terms."""
        end, result, check = self._end(direction), _ZERO, 7
        negligible = enclose(2) ** -(bits if stride == 1 else min(bits, _BLOCK_GOAL_BITS))
        mass = self.mass(k) * from_float(1.0)  # long rationals are slow
        for step in range(_MOST_TERMS + 1):
            last = k + direction * (stride - 1 if end is None else min(stride - 1, abs(end - k)))
            if last == k:
                term = mass * f.value(enclose(k))
            else:
                block = between(min(k, last), max(k, last))
                term = mass * self._block(k, last, direction) * f.value(block)
            result, size = result + term, size + abs(term)
            if last == end:
                return result, size
            k = last + direction
            mass = mass * self._fall(last, direction) if stride == 1 else self.mass(k)
            if step == check:
                check = min(check + 8 + check // 8, _MOST_TERMS)
                if compare(result, ">", f.enough):
                    return between(result, INFINITY), size
                small = (size * negligible).estimate
                if step == _MOST_TERMS or compare(abs(term), "<=", small):
                    rest = self._rest(f, k, direction, mass).upper
                    if compare(rest, "<=", small):
                        break
        return result + between(-rest if f.is_signed else 0, rest), size

    def _block(self, first: int, last: int, direction: int) -> Enclosure:
        """The mass from `first` to `last`, in units of the mass at `first`."""
        length, sums = abs(last - first) + 1, []
        for ratio in self._fall(first, direction), self._fall(last - direction, direction):
            power = (ratio * from_float(1.0)) ** length
            if compare(ratio, "!=", 1):
                sums.append((1 - power) / (1 - ratio))
            else:
                sums += [enclose(length), length * power]
        return between(fn.minimum(*sums), fn.maximum(*sums))

    def _rest(self, f: Summand, k: int, direction: int, mass: Enclosure) -> Enclosure:
        """A bound on the sizes of all terms from k on."""
        end, distance = self._end(direction), fn.maximum(abs(k - f.centre), 1).upper
        if (size := f.size(distance)) == 0 or k == end:
            return mass * size
        fall = self._fall(k, direction)
        if f.is_tame and size.is_finite:
            fall *= f.size(distance + 1) / size
            return mass * size / (1 - fall) if compare(fall, "<", 1) else INFINITY
        if end is None or not compare(fall, "<=", 1):
            return INFINITY
        rest, middle = _ZERO, _whole(self.mean())
        while (end - k) * direction >= 0:
            length = min(abs(k - middle) // 24 + 1, abs(end - k) + 1)
            farthest = fn.maximum(*(abs(j - f.centre) for j in (k, k + direction * (length - 1))))
            rest += length * self.mass(k) * f.size(farthest.upper)
            k += direction * length
        return rest


@dataclass(frozen=True)
class About:
    """The variable `law` − `centre`."""

    law: LogConcaveLaw
    centre: Enclosure

    def _of_distance(
        self, size: Callable[[Enclosure], Enclosure], is_tame: bool, enough: Enclosure, bits: int
    ) -> Enclosure:
        def value(k: Enclosure) -> Enclosure:
            return size(abs(k - self.centre))

        summand = Summand(value, size, self.centre, is_tame=is_tame, enough=enough)
        return self.law._summed(summand, self.law._stride(), bits)

    @cached
    def moment(self, p: Enclosure) -> Enclosure:
        is_whole = p.is_exact and p.as_fraction().denominator == 1 and p <= MOST_ORDER
        if is_whole and (int(p) % 2 == 0 or compare(self.centre, "<=", 0)):
            return (self.law - self.centre).raw_moment(int(p))
        return self._of_distance(lambda d: d**p, True, INFINITY, working.bits // 2)

    def mgf(self, s: Enclosure) -> Enclosure:
        return fn.exp(-s * self.centre) * self.law.mgf(s)

    @cached
    def psi(self, alpha: Enclosure) -> Enclosure:
        # No unbounded law here has tails that fall faster than exp(−k·ln k).
        if self.law.largest is None and alpha > 1:
            return INFINITY
        is_tame = bool(compare(alpha, "<=", 1))
        is_closed = alpha == 1 and self.law.largest is None and compare(self.centre, "<=", 0)
        bits = 96 if is_closed else 32 if self.law._stride() == 1 else 8

        def excess(u: Enclosure) -> Enclosure:
            if is_closed:
                return fn.log(self.mgf(u)) - orlicz.log_two()
            mgf = self._of_distance(lambda d: fn.exp(u * d**alpha), is_tame, enclose(4), bits + 6)
            return fn.log(mgf) - orlicz.log_two()

        typical = 1 + abs(self.law.mean() - self.centre) + fn.sqrt(self.law.variance())
        low = high = (typical**-alpha / 2).estimate
        for _ in range(64):
            if compare(excess(low), "<=", 0):
                break
            low /= 2
        else:
            raise OutOfReach(f"the Orlicz norm of {self.law!r} could not be bounded")
        for _ in range(64):
            if compare(excess(high := 2 * high), ">=", 0):
                return increasing_root(excess, low, high, bits) ** (-1 / alpha)
        return between(0, low ** (-1 / alpha))


def _whole(value: Enclosure) -> int:
    return int(fn.floor(value.estimate))

"""What every law offers."""

from __future__ import annotations

import functools
import numbers
from abc import ABC, abstractmethod
from collections.abc import Callable
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mdi_verify.errors import Imprecise, InvalidInput, OutOfReach, Undefined
from mdi_verify.numbers import INFINITY, Enclosure, Number, between, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability.arguments import (
    brief,
    checked_generator,
    count,
    elementwise,
    listed,
    number,
    positive,
)

Floats: TypeAlias = NDArray[np.float64]
Size: TypeAlias = int | tuple[int, ...]
Growth: TypeAlias = tuple[Number, Number, Number]
"""(c, p, s), none negative, for a function with |f(x)| ≤ c·(1 + |x|)^p·exp(s|x|)."""

MOST_ORDER = 64
"""Whole moments up to this order are computed by their closed forms."""

MIRRORED = {"<": ">", "<=": ">=", "==": "==", "!=": "!=", ">=": "<=", ">": "<"}
"""x ? t is t MIRRORED[?] x."""

_MOST_RAW_ORDER = 16
_NUMBERS = (Enclosure, numbers.Real, Decimal, str, np.bool_)


def _defers_to(other: Any) -> bool:
    """Whether `other`, such as a term of a claim, may know how to combine with a law."""
    return hasattr(other, "__radd__") and not isinstance(other, (*_NUMBERS, np.ndarray))


class Constructions:
    """The laws that arithmetic makes of a law with no closed form of its own.

    They are laws themselves, so the `derived` package, which builds on this module, supplies them.
    """

    affine: Callable[[Law, Enclosure, Enclosure], Law]
    absolute_power: Callable[[Law, Enclosure], Law]
    exponential: Callable[[Law], Law]
    copies: Callable[[Law, int], Law]


class Law(ABC):
    """A real random variable. Whatever is asked of it comes back as an enclosure.

    Arithmetic with numbers gives new laws, as do `abs(X)`, `X**beta` and `X.exp()`.

    A subclass defines `sample` and those of `mean`, `support`, `_probability`, `_moment`, `_mgf`
    and `_psi` that it can compute; these receive checked enclosures. The rest raise `OutOfReach`.
    """

    __array_ufunc__ = None  # NumPy scalars must defer to the reflected operators

    def __init_subclass__(cls) -> None:
        # Each law has a sampler of its own, and this checks the arguments of them all.
        if (draw := vars(cls).get("sample")) is None:
            return

        @functools.wraps(draw)
        def sample(self: Law, generator: np.random.Generator, size: Size) -> Floats:
            lengths = size if isinstance(size, tuple | list) else [size]
            shape = tuple(n if type(n) is int and n > 0 else count(n, "size", 0) for n in lengths)
            checked = shape if lengths is size else shape[0]
            if 0 in shape:
                return np.empty(shape)
            return draw(self, checked_generator(generator), checked)

        cls.sample = sample  # type: ignore[method-assign]

    @abstractmethod
    def sample(self, generator: np.random.Generator, size: Size) -> Floats:
        """Independent draws, rounded to floats."""

    def support(self) -> tuple[Enclosure, Enclosure]:
        """The ends of an interval that holds every value."""
        return -INFINITY, INFINITY

    def mean(self) -> Enclosure:
        if compare(self.support()[0], ">=", 0):
            return self.moment(1)
        raise self._unknown("mean")

    def variance(self) -> Enclosure:
        square = self.moment(2)
        return square if square.is_infinite else fn.clamp(square - self.mean() ** 2, 0)

    @elementwise("p")
    def moment(self, p: Number) -> Enclosure:
        """The absolute moment E|X|^p, for p ≥ 0. It may be +∞."""
        p = number(p, "p")
        return enclose(1) if p == 0 else self._moment(positive(p, "p"))

    @elementwise("k")
    def raw_moment(self, k: Number) -> Enclosure:
        """E X^k, with its sign, for a whole k ≥ 0."""
        return self._raw_moment(k if type(k) is int and k >= 0 else count(k, "k", 0))

    def _is_raw_order(self, p: Enclosure) -> bool:
        """Whether E|X|^p is a raw moment of low order."""
        if not (p.is_exact and p.as_fraction().denominator == 1 and p <= _MOST_RAW_ORDER):
            return False
        return int(p) % 2 == 0 or bool(compare(self.support()[0], ">=", 0))

    def _raw_moment(self, k: int) -> Enclosure:
        if k % 2 == 0 or compare(self.support()[0], ">=", 0):
            return self.moment(k)
        return self.mean() if k == 1 else self.as_finite().raw_moment(k)

    def expectation(
        self, function: Callable[[Enclosure], Number], growth: Growth | None = None
    ) -> Enclosure:
        """E function(X) for a discrete law. One with infinitely many atoms needs the `growth`."""
        if not callable(function):
            raise InvalidInput(f"function must be callable, got {brief(function)}")
        if growth is None:
            return self._expectation(function, None)
        if len(parts := listed(growth, "growth")) != 3:
            raise InvalidInput(f"growth must be three numbers, got {brief(growth)}")
        c, p, s = (fn.maximum(number(part, "each of growth"), 0).upper for part in parts)
        return self._expectation(function, (c, p, s))

    def _expectation(self, function: Callable[[Enclosure], Number], growth: Any) -> Enclosure:
        return self.as_finite().expectation(function)

    @elementwise("x")
    def density(self, x: Number) -> Enclosure:
        """The density at x. At an end of the support, it is the limit from inside."""
        return self._density(number(x, "x"))

    @elementwise("p")
    def lp_norm(self, p: Number) -> Enclosure:
        """(E|X|^p)^(1/p), for p > 0."""
        p = positive(p, "p")
        return fn.clamp(self.moment(p), 0) ** (1 / p)

    @elementwise("s")
    def mgf(self, s: Number) -> Enclosure:
        """E exp(sX). It may be +∞."""
        s = number(s, "s")
        return enclose(1) if s == 0 else self._mgf(s)

    @elementwise("alpha")
    def psi(self, alpha: Number) -> Enclosure:
        """The Orlicz norm inf{t > 0 : E exp(|X/t|^α) ≤ 2}, or +∞ if there is no such t."""
        return self._psi(positive(alpha, "alpha"))

    @elementwise("t")
    def probability(self, relation: str, t: Number) -> Enclosure:
        """P(X relation t), where the relation is one of < <= == != >= >."""
        if not isinstance(relation, str) or relation not in MIRRORED:
            raise InvalidInput(f"relation must be one of {' '.join(MIRRORED)}, got {relation!r}")
        t = number(t, "t", finite=False)
        if t.is_infinite:
            return enclose(int(bool(compare(0, relation, t))))
        return self._chance(relation, t)

    def _chance(self, relation: str, t: Enclosure) -> Enclosure:
        """As `_probability`, where t may also be wide."""
        if t.is_tight:
            return fn.clamp(self._probability(relation, t), 0, 1)
        if relation in ("==", "!="):
            return between(0, 1)
        least, most = (t.upper, t.lower) if ">" in relation else (t.lower, t.upper)
        low, guess, high = (self.probability(relation, end) for end in (least, t.estimate, most))
        return between(low, high, estimate=guess, statistical=t.statistical)

    def sum_of(self, n: Number) -> Law:
        """The sum of n independent copies."""
        copies = count(n, "n")
        return self if copies == 1 else self._sum_of(copies)

    def exp(self) -> Law:
        return Constructions.exponential(self)

    def sqrt(self) -> Law:
        return self ** "1/2"

    def as_finite(self) -> Any:
        """The same law as a `FiniteLaw`; `OutOfReach` if there are too many."""
        raise self._unknown("list of atoms")

    def _probability(self, relation: str, t: Enclosure) -> Enclosure:
        raise self._unknown("distribution function")

    def _density(self, x: Enclosure) -> Enclosure:
        raise self._unknown("density")

    def _moment(self, p: Enclosure) -> Enclosure:
        raise self._unknown("moments")

    def _mgf(self, s: Enclosure) -> Enclosure:
        raise self._unknown("moment generating function")

    def _psi(self, alpha: Enclosure) -> Enclosure:
        raise self._unknown("Orlicz norm")

    def _unknown(self, what: str) -> OutOfReach:
        return OutOfReach(f"no method gives the {what} of {self!r}")

    def _is_sampled(self) -> bool:
        return False

    def _sum_of(self, n: int) -> Law:
        return Constructions.copies(self, n)

    def _affine(self, scale: Enclosure, shift: Enclosure) -> Law:
        """scale·X + shift."""
        return Constructions.affine(self, scale, shift)

    def _absolute_power(self, beta: Enclosure) -> Law:
        """|X|^β, for β > 0."""
        return Constructions.absolute_power(self, beta)

    def _combined(self, operation: str, other: Law) -> Law:
        """X + Y or X·Y, outcome by outcome."""
        raise InvalidInput(
            f"{self!r} and {other!r} are not on one sample space, so their joint law is unknown. "
            "In a claim, use sum_of for independent copies, or joint_laws for any dependence. "
            "Outside one, use independent_sum or FiniteLaw.joint."
        )

    def __add__(self, other: Any) -> Law:
        if isinstance(other, Law):
            return self._combined("+", other)
        if _defers_to(other):
            return NotImplemented
        shift = number(other, "a shift")
        return self if shift == 0 else self._affine(enclose(1), shift)

    def __mul__(self, other: Any) -> Law:
        if isinstance(other, Law):
            return self._combined("*", other)
        if _defers_to(other):
            return NotImplemented
        scale = number(other, "a factor")
        return self if scale == 1 else self._affine(scale, enclose(0))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Law:
        return self * -1

    def __sub__(self, other: Any) -> Law:
        return self + -(other if isinstance(other, Law) else number(other, "a shift"))

    def __rsub__(self, other: Any) -> Law:
        return -self + other

    def __truediv__(self, other: Any) -> Law:
        if isinstance(other, Law):
            return self * other**-1
        return self * (1 / number(other, "a divisor", finite=False))

    def __rtruediv__(self, other: Any) -> Law:
        return self**-1 * other if isinstance(other, _NUMBERS) else NotImplemented

    def __rpow__(self, base: Any) -> Law:
        if not isinstance(base, _NUMBERS):
            return NotImplemented
        return (self * fn.log(positive(base, "the base of a random power"))).exp()

    def __abs__(self) -> Law:
        nonnegative = compare(self.support()[0], ">=", 0)
        return self if nonnegative else self._absolute_power(enclose(1))

    def __pow__(self, beta: Number) -> Law:
        beta = number(beta, "an exponent")
        if beta == 1:
            return self
        if beta == 0:
            return self * 0 + 1
        if not beta > 0:
            raise OutOfReach(f"a negative power of {self!r} is not available")
        is_integer = beta.is_exact and beta.as_fraction().denominator == 1
        if not (is_integer and int(beta) % 2 == 0):
            nonnegative = compare(self.support()[0], ">=", 0)
            if nonnegative is None:
                raise Imprecise("the base of a power may be negative")
            if not nonnegative and is_integer:
                raise OutOfReach(f"an odd power of {self!r} is not available; abs(X)**beta is")
            if not nonnegative:
                raise Undefined("a fractional power of a variable that may be negative")
        return self._absolute_power(beta)

"""What a formula does as its variable goes to infinity."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import Any

from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics import structure as st
from mdi_verify.claims.semantics.analysis.growth import (
    LINEAR,
    LOG,
    LOG_LOG,
    Beyond,
    Term,
    Terms,
    constant,
    scaled,
    times,
)
from mdi_verify.claims.semantics.formulas import ONE, RELATIONS, ZERO, Formula, Free, Value
from mdi_verify.errors import Imprecise, NoValue, OutOfReach, Undefined
from mdi_verify.numbers import Enclosure, between, compare, enclose
from mdi_verify.numbers import functions as fn

_HALF = ONE / 2
_LIKE_THEIR_ARGUMENT = ("sin", "tan", "asin", "atan", "sinh", "tanh", "asinh", "atanh")
_FIRST_TERMS = 32


def remainder(value: Value, x: Free, start: Enclosure, summed: bool = False) -> Enclosure:
    """The integral of `value` from `start` to ∞ or, if `summed`, its sum. It may be ±∞."""
    try:
        return Beyond(start).integral(_Expansion(x, start).of(value), summed)
    except (Imprecise, Undefined) as reason:
        raise OutOfReach(f"a tail could not be bounded: {reason}") from None


def eventual_range(value: Value, x: Free, start: Enclosure) -> Enclosure:
    """An interval that holds `value` from `start` on."""
    expansion = _Expansion(x, start)
    return expansion.range(expansion.of(value))


def vanishes(value: Value, x: Free, signs: Sequence[Formula]) -> bool:
    """Whether it certainly tends to 0, whatever values from −1 to 1 the `signs` take."""
    expansion = _Expansion(x, enclose(2) ** 64)
    try:
        bounded = st.substituted(value, {sign: between(-1, 1) for sign in signs})
        factor, rates = expansion.collapsed(expansion.of(bounded))
    except NoValue:
        return False
    return factor.is_finite and bool(rates and compare(rates[max(rates)], "<", 0))


def growth_bound(value: Value, x: Free) -> tuple[Enclosure, Enclosure, Enclosure]:
    """c, p and s with |value| ≤ c·(1 + k)^p·exp(s·k) at each integer k ≥ 0."""
    if not compare(x.low, ">=", 0):
        raise OutOfReach("a count may be negative")
    expansion = _Expansion(x, enclose(_FIRST_TERMS))
    try:
        term = expansion.collapsed(expansion.of(value))
        p, s = (fn.maximum(term.rates.get(scale, ZERO), 0).upper for scale in (LOG, LINEAR))
        p += fn.ceiling(fn.maximum(term.rates.get(LOG_LOG, ZERO), 0)).upper
        s += s / 1024 + ONE / 64 * any(LOG < scale < LINEAR for scale in term.rates)
        size = abs(expansion.range([times(term, Term(ONE, {LOG: p, LINEAR: s}), -1)]))
    except (Imprecise, Undefined) as reason:
        raise OutOfReach(f"a tail could not be bounded: {reason}") from None
    if not size.is_finite:
        raise OutOfReach("a function grows too fast to be summed")
    early = range(int(fn.ceiling(x.low)), _FIRST_TERMS)
    return (
        fn.maximum(size, *(abs(st.substituted(value, {x: enclose(k)})) for k in early)).upper,
        p,
        s,
    )


class _Expansion(Beyond):
    def __init__(self, x: Free, start: Enclosure) -> None:
        super().__init__(start)
        self._x = x
        self._done: dict[Formula, Terms] = {x.atom: [Term(ONE, {LOG: ONE})]}

    def of(self, value: Value) -> Terms:
        if not isinstance(value, Formula):
            return self.added(constant(fm.defined(value)))
        if value not in self._done:
            if not value.args:
                raise OutOfReach("a tail depends on another variable")
            self._done[value] = self._expanded(value)
        return self._done[value]

    def _minus(self, first: Terms, second: Terms) -> Terms:
        return self.added(first, scaled(second, -1))

    def _expanded(self, node: Any) -> Terms:
        name, last = node.name, node.args[-1]
        if name == "select":
            if (truth := fm.whole(self.range(self.of(node.args[0])))) is None:
                raise OutOfReach("a condition does not settle down")
            return self.of(node.args[2 - truth])
        arguments = [self.of(arg) for arg in node.args]
        u, v = arguments[0], arguments[-1]
        if name in RELATIONS:
            gap = self.collapsed(self._minus(u, v)).factor
            return self.added(constant(fm.indicator(compare(gap, name, 0))))
        match name:
            case "add":
                return self.added(u, v)
            case "subtract" | "negate":
                return self._minus(u if name == "subtract" else [], v)
            case "multiply":
                return self.product(u, v)
            case "divide":
                return self.product(u, self.power(v, -ONE))
            case "sqrt" | "root":
                return self.power(u, _HALF if name == "sqrt" else 1 / last)
            case "power" if not isinstance(last, Formula):
                return self.power(u, last)
            case "power" if (
                self._x.is_index and compare(self.range(u), "<", 0) and last is self._x.atom
            ):
                size = self.exponential(self.product(v, self.logarithm(scaled(u, -1))))
                return scaled([self.collapsed(size)], between(-1, 1))
            case "power":
                return self.exponential(self.product(v, self.logarithm(u)))
            case "max" | "min":
                return functools.reduce(lambda a, b: self._extreme(a, b, name == "max"), arguments)
            case "floor" | "ceiling":
                return self.added(u, constant(between(-1, 0) + int(name == "ceiling")))
            case "binomial" if compare(self.range(v), ">=", 0) and compare(
                self.range(self._minus(u, v)), ">=", 0
            ):
                top, *below = (self._log_gamma(w + constant(1)) for w in (u, v, self._minus(u, v)))
                return self.exponential(self._minus(top, self.added(*below)))
            case "gamma_above" if compare(self.range(v), ">", 2 * abs(node.args[0] - 1) + 1):
                return self._gamma_above(node.args[0], v)
        found = self._of_one_argument(name, u) if len(arguments) == 1 else None
        return self.by_range(node.compute, arguments) if found is None else found

    def _extreme(self, first: Terms, second: Terms, largest: bool) -> Terms:
        gap = self.absolute(self._minus(first, second))
        lead = self.collapsed(self._minus(first, second)).factor
        if compare(lead, ">=", 0) or compare(lead, "<=", 0):
            return first if bool(compare(lead, ">=", 0)) == largest else second
        return scaled(self.added(first, second, scaled(gap, 1 if largest else -1)), _HALF)

    def _of_one_argument(self, name: str, u: Terms) -> Terms | None:
        plain = {"abs": self.absolute, "exp": self.exponential, "log": self.logarithm}
        if name in plain:
            return plain[name](u)
        size = self.range(u)
        is_small = compare(abs(size), "<=", _HALF)
        if name in _LIKE_THEIR_ARGUMENT and is_small:
            return self.added(u, scaled(self.power(u, 3 * ONE), between(-1, 1)))
        if name in ("cos", "cosh") and is_small:
            half_square = scaled(self.power(u, 2 * ONE), _HALF if name == "cosh" else -_HALF)
            return self.added(constant(1), scaled(half_square, 1 + between(-1, 1) * size**2))
        if name in ("sin", "cos") and not size.is_finite:
            return constant(between(-1, 1))
        if name in ("sinh", "cosh"):
            falling = scaled(self.exponential(scaled(u, -1)), 1 if name == "cosh" else -1)
            return scaled(self.added(self.exponential(u), falling), _HALF)
        if name == "tanh" and compare(size, ">", 0):
            falling = self.exponential(scaled(u, -2))
            return self._minus(constant(1), scaled(falling, 2 / (1 + fn.exp(-2 * size))))
        if name in ("gamma", "factorial") and compare(size, ">=", 1):
            return self.exponential(self._log_gamma(u + constant(int(name == "factorial"))))
        if name in ("erf", "erfc", "Phi") and compare(abs(size), ">", 2):
            w = scaled(u, -1 / fn.sqrt(2)) if name == "Phi" else u
            far = self._gamma_above(_HALF, self.power(w, 2 * ONE))
            erfc = far if self.range(w) > 0 else self._minus(constant(2), far)
            return (
                self._minus(constant(1), erfc)
                if name == "erf"
                else scaled(erfc, _HALF if name == "Phi" else ONE)
            )
        return None

    def _log_gamma(self, u: Terms) -> Terms:
        """Stirling's formula, whose error lies between 0 and 1/(12u)."""
        u = self.added(u)
        if not any(term.rates for term in u):
            return constant(fn.log_gamma(self.range(u)))
        main = self._minus(self.product(u + constant(-_HALF), self.logarithm(u)), u)
        return self.added(
            main, constant(fn.log(2 * fn.pi()) / 2 + between(0, 1 / (12 * self.range(u))))
        )

    def _gamma_above(self, shape: Enclosure, u: Terms) -> Terms:
        """Γ(a, u)/Γ(a), from e^(−|a−1|s/u) ≤ (1 + s/u)^(a−1) ≤ e^(|a−1|s/u)."""
        slack = between(-1, 1) * abs(shape - 1) / self.range(u)
        main = self.product(self.power(u, shape - 1), self.exponential(scaled(u, -1)))
        return scaled(main, fn.exp(-fn.log_gamma(shape)) / (1 + slack))

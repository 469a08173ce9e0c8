"""The values of terms: intervals over a box, and balls or Taylor series at a point."""

import math
from collections.abc import Mapping
from typing import Any, TypeAlias

from flint import arb, arb_series, fmpq

from mdi_verify.core.proofs.budget import spend
from mdi_verify.core.proofs.symbolic import intervals
from mdi_verify.core.proofs.symbolic.intervals import EVERYTHING, Interval, point
from mdi_verify.core.proofs.symbolic.terms import Atom, Exponent, Monomial, Term, as_rational

Box: TypeAlias = Mapping[str, Interval]

_COSTS = {"lgamma": 60, "digamma": 60, "zeta": 250, "erfc": 60}


class Ranges:
    """Intervals that hold each term's values at the points of `box` where it is defined."""

    def __init__(self, box: Box) -> None:
        self.box = box
        self._powers: dict[tuple[Atom, Exponent], Interval] = {}

    def of(self, term: Term) -> Interval:
        low = high = arb(0)
        for monomial, coefficient in term.parts.items():
            value = self._of_monomial(monomial, coefficient)
            low, high = low + value.low, high + value.high
        return Interval(low, high)

    def _of_monomial(self, monomial: Monomial, coefficient: fmpq) -> Interval:
        spend(6 + 7 * len(monomial))
        value = point(coefficient)
        for power in monomial:
            value *= self.of_power(*power)
        exponentials = [(atom.argument, e) for atom, e in monomial if atom.kind == "exp"]
        if len(exponentials) > 1 and not value.is_bounded:
            # One factor may overflow while another underflows.
            logarithm = sum((self.of(u) * point(as_rational(e)) for u, e in exponentials), point(0))
            others = tuple(power for power in monomial if power[0].kind != "exp")
            value &= intervals.exp(logarithm) * self._of_monomial(others, coefficient)
        return value

    def of_power(self, atom: Atom, exponent: Exponent = 1) -> Interval:
        value = self._powers.get((atom, exponent))
        if value is None:
            spend(_COSTS.get(atom.kind, 15))
            if atom.kind == "exp":
                value = intervals.exp(self.of(atom.argument) * point(as_rational(exponent)))
            elif exponent != 1:
                value = self.of_power(atom) ** exponent
            elif atom.kind == "variable":
                value = self.box.get(atom.name, EVERYTHING)
            else:
                value = intervals.FUNCTIONS[atom.kind](*map(self.of, atom.arguments))
            self._powers[atom, exponent] = value
        return value

    def is_smooth(self, term: Term) -> bool:
        """Whether `term` is defined, and has all derivatives, throughout the box."""
        for atom, exponent in term.powers:
            if exponent < 0 or exponent.denominator != 1:
                base = self.of_power(atom)
                if not (
                    atom.kind == "exp" or base.low > 0 or (base.high < 0 and exponent % 1 == 0)
                ):
                    return False
            if atom.kind in ("log", "lgamma", "digamma", "zeta", "abs", "asin", "pow"):
                inner = self.of(atom.argument)
                if atom.kind == "pow" or not (
                    abs(inner).high < 1
                    if atom.kind == "asin"
                    else (abs(inner) if atom.kind == "abs" else inner).low > 0
                ):
                    return False
        return True


class Values:
    """The values of terms when the variables are balls. A term with no value is not finite."""

    cost = 1

    def __init__(self, variables: Mapping[str, Any]) -> None:
        self._variables = variables
        self._powers: dict[tuple[Atom, Exponent], Any] = {}

    def of(self, term: Term) -> Any:
        result = arb(0)
        for monomial, coefficient in term.parts.items():
            spend(self.cost * (1.5 + 1.5 * len(monomial)))
            value = arb(coefficient)
            for power in monomial:
                known = self._powers.get(power)
                value = (self._of_power(*power) if known is None else known) * value
            result = value + result
        return result

    def _of_power(self, atom: Atom, exponent: Exponent) -> Any:
        spend(self.cost * _COSTS.get(atom.kind, 10) / 2)
        if exponent != 1:
            base = self._powers.get((atom, 1))
            value = self._raised(self._of_power(atom, 1) if base is None else base, exponent)
        elif atom.kind == "variable":
            value = self._variables[atom.name]
        else:
            value = self._applied(atom.kind, *map(self.of, atom.arguments))
        self._powers[atom, exponent] = value
        return value

    def _raised(self, base: Any, exponent: Exponent) -> Any:
        if type(exponent) is int and 0 < exponent <= 8:
            return math.prod([base] * (exponent - 1), start=base)
        if abs(exponent.numerator) >> 64 or (type(base) is arb and base.contains(0)):
            return (point(base) ** exponent).ball if type(base) is arb else base * arb.nan()
        return base ** arb(as_rational(exponent))

    def _applied(self, kind: str, *arguments: Any) -> Any:
        if kind == "group":
            return arguments[0]
        if not all(argument.is_finite() for argument in arguments):
            return arb.nan()
        if kind in ("exp", "log", "atan", "asin"):
            return getattr(arguments[0], kind)()
        if kind == "pow" and not arguments[0] > 0:
            return arguments[0] ** arguments[1] if abs(arguments[1]) < 1 << 32 else arb.nan()
        return intervals.FUNCTIONS[kind](*map(point, arguments)).ball


class Jets(Values):
    """Taylor coefficients in one variable about every point of a ball on which all is smooth."""

    cost = 5

    def __init__(self, name: str, centre: arb, length: int) -> None:
        super().__init__({name: arb_series([centre, 1], prec=length)})
        self._length = length

    def coefficients(self, term: Term) -> list[arb] | None:
        try:
            series = arb_series([0], prec=self._length) + self.of(term)
        except (ValueError, ZeroDivisionError):
            return None
        if series.prec < self._length:
            return None
        return [*series.coeffs(), *[arb(0)] * self._length][: self._length]

    def _applied(self, kind: str, *arguments: Any) -> Any:
        if not any(type(argument) is arb_series for argument in arguments) or kind == "group":
            return super()._applied(kind, *arguments)
        inner = arguments[-1]
        centre, *rest = inner.coeffs() or [arb(0)]
        if kind == "pow" or not (centre.is_finite() and abs(centre) < arb(2) ** 2000):
            raise ValueError("no series")
        if kind == "abs":
            return inner * centre.sgn()
        if kind not in ("lgamma", "digamma", "zeta"):
            return getattr(inner, kind)()
        step, result = arb_series([0, *rest], prec=inner.prec), arb(0)
        for k in reversed(range(self._length)):
            result = step * result + _gamma_coefficient(kind, arguments[0], point(centre), k).ball
        return result


def _gamma_coefficient(kind: str, order: arb, at: Interval, k: int) -> Interval:
    """The k-th Taylor coefficient of ln Γ, ψ or ζ(order, ·)."""
    spend(_COSTS["zeta"])
    if kind == "zeta":
        weight = (-1) ** k * order.rising(k) / math.factorial(k)
        return intervals.zeta(point(order + k), at) * point(weight)
    if k == 0:
        return intervals.FUNCTIONS[kind](at)
    if kind == "lgamma":
        return _gamma_coefficient("digamma", order, at, k - 1) * point(fmpq(1, k))
    return intervals.zeta(point(k + 1), at) * point((-1) ** (k + 1))

"""The series of a term as one variable approaches a point or infinity."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from flint import arb, fmpq

from mdi_verify.core.proofs.analysis.calculus import derivative, is_smooth
from mdi_verify.core.proofs.analysis.scales import CONSTANT, LINEAR, LOGARITHMIC, Growth, Scale
from mdi_verify.core.proofs.analysis.series import Arithmetic, Series, constant
from mdi_verify.core.proofs.budget import Inapplicable, Undecided, remembered
from mdi_verify.core.proofs.symbolic import algebra
from mdi_verify.core.proofs.symbolic import signs as sg
from mdi_verify.core.proofs.symbolic.algebra import HALF
from mdi_verify.core.proofs.symbolic.intervals import EVERYTHING, SWING, UNIT, Interval, point
from mdi_verify.core.proofs.symbolic.ranges import Ranges
from mdi_verify.core.proofs.symbolic.regions import Region, region
from mdi_verify.core.proofs.symbolic.signs import NEGATIVE, POSITIVE
from mdi_verify.core.proofs.symbolic.terms import (
    ONE,
    PI,
    ZERO,
    Atom,
    Exponent,
    Monomial,
    Term,
    product,
    variable,
)

_DUMMY = " "  # no variable of a claim has a blank name
_ARGUMENT = variable(_DUMMY)


@dataclass(frozen=True)
class Approach:
    """A variable is anchor + side/X, or side·X if there is no anchor, and X → ∞."""

    name: str
    anchor: Term | None
    side: int


class Expansion(Arithmetic):
    """Series for X ≥ `start` and the other variables in `region`, where the term is defined."""

    def __init__(self, approach: Approach, region: Region, start: arb, order: int) -> None:
        super().__init__(region, Growth(region, start), order)
        self._approach = approach
        self._known: dict[tuple[Atom, Exponent], Series] = {}

    def of(self, term: Term) -> Series:
        return self.add(*(self._of_monomial(m, c) for m, c in term.parts.items()))

    def _of_monomial(self, monomial: Monomial, coefficient: fmpq) -> Series:
        fixed = tuple(p for p in monomial if self._approach.name not in p[0].variables)
        result = constant(Term({fixed: coefficient}))
        for power in monomial:
            if power not in fixed:
                result = self.multiply(result, self._of_power(*power))
        return result

    def _of_power(self, atom: Atom, exponent: Exponent) -> Series:
        if (atom, exponent) not in self._known:
            if atom.kind == "exp":
                series = self._exp(self.scaled(self.of(atom.argument), exponent))
            elif exponent != 1:
                series = self._power(self._of_power(atom, 1), exponent)
            else:
                series = self._of_atom(atom)
            self._known[atom, exponent] = series
        return self._known[atom, exponent]

    def _of_atom(self, atom: Atom) -> Series:
        if atom.kind == "variable":
            anchor, side = self._approach.anchor, self._approach.side
            if anchor is None:
                return constant(side, LINEAR)
            return self.add(constant(anchor), constant(side, LINEAR.raised(-1)))
        if atom.kind in ("abs", "pow"):
            raise Undecided(atom.arguments[0])
        inner = self.of(atom.argument)
        if atom.kind == "group":
            return inner
        if atom.kind == "log":
            return self._log(inner)
        if self.growth.compare(inner.leading_scale or CONSTANT, CONSTANT) > 0:
            return self._far_out(atom, inner)
        return self._composed(Atom(atom.kind, *atom.arguments[:-1], _ARGUMENT).term, inner)

    def _composed(self, function: Term, inner: Series) -> Series:
        """Taylor's theorem, with Lagrange's remainder, about the limit of a bounded series."""
        if inner.remainder and self.growth.compare(inner.remainder[0], CONSTANT) >= 0:
            values = _range_of(function, self.values(inner))
            if not values.is_bounded:
                raise Inapplicable("a series has too few terms")
            return Series((), (CONSTANT, values))
        centre = dict(inner.exact).get(CONSTANT, ZERO)
        step = Series(tuple(term for term in inner.exact if term[0] != CONSTANT), inner.remainder)
        coefficients, last = remembered(
            ("taylor", function, centre, self.region, self.order),
            lambda: _taylor(function, centre, self.region, self.order),
        )
        between = self.region.ranges.of(centre) + self.values(step) * UNIT
        return self.polynomial(coefficients, _range_of(last, between), step)

    def _normalised(self, series: Series, allowed: tuple[int, ...]) -> tuple[Scale, Term, Series]:
        """The leading scale and coefficient, and the series divided by both."""
        if series.exact:
            scale, coefficient = series.exact[0]
            if self.region.signs(coefficient) not in allowed:
                raise Undecided(coefficient)
            rest = Series(series.exact[1:], series.remainder)
            rest = self.scaled(rest, algebra.inverse(coefficient, self.region), scale.raised(-1))
            return scale, coefficient, self.add(constant(1), rest)
        if not series.remainder:
            raise Inapplicable("a series is zero")
        return series.remainder[0], ONE, Series((), (CONSTANT, series.remainder[1]))

    def _power(self, base: Series, exponent: Exponent) -> Series:
        if type(exponent) is int and 1 < exponent <= 6:
            half = self._power(base, exponent // 2)
            square = self.multiply(half, half)
            return self.multiply(square, base) if exponent % 2 else square
        if exponent == 1:
            return base
        allowed = (POSITIVE, NEGATIVE) if type(exponent) is int else (POSITIVE,)
        scale, coefficient, unit = self._normalised(base, allowed)
        raised = self._composed(product(fmpq(1), {_ARGUMENT.atoms[0]: exponent}), unit)
        return self.scaled(
            raised, algebra.power(coefficient, exponent, self.region), scale.raised(exponent)
        )

    def _log(self, series: Series) -> Series:
        scale, coefficient, unit = self._normalised(series, (POSITIVE,))
        # 0 ≤ ln ln X ≤ √(ln X)
        log_log = LOGARITHMIC.raised(HALF), self.region.ranges.of(scale.logs) * UNIT
        leading = self.gathered(
            [
                *scale.exponentials,
                (LOGARITHMIC, scale.power),
                (CONSTANT, algebra.log(coefficient, self.region)),
            ],
            [log_log if scale.logs else None],
        )
        return self.add(leading, self._composed(Atom("log", _ARGUMENT).term, unit))

    def _exp(self, series: Series) -> Series:
        scale, factor, small = CONSTANT, ONE, []
        for rate, coefficient in series.exact:
            if (trend := self.growth.compare(rate, CONSTANT)) < 0:
                small.append((rate, coefficient))
            elif trend == 0:
                factor = algebra.exp(coefficient)
            elif (against_log := self.growth.compare(rate, LOGARITHMIC)) < 0:
                raise Inapplicable("a rate of growth lies between the known scales")
            else:
                scale = scale.times(
                    Scale(exponentials=((rate, coefficient),))
                    if against_log
                    else Scale(coefficient)
                )
        if series.remainder and self.growth.compare(series.remainder[0], CONSTANT) > 0:
            raise Inapplicable("a series has too few terms")
        rest = self._composed(Atom("exp", _ARGUMENT).term, Series(tuple(small), series.remainder))
        return self.scaled(rest, factor, scale)

    def _far_out(self, atom: Atom, inner: Series) -> Series:
        """A function of an argument that may be unbounded."""
        if atom.kind in ("sin", "cos"):
            return Series((), (CONSTANT, SWING))
        if atom.kind == "asin" or not inner.exact:
            raise Inapplicable("a series has too few terms")
        signs = self.region.signs(inner.exact[0][1])
        if signs not in (POSITIVE, NEGATIVE):
            raise Undecided(inner.exact[0][1])
        side = 1 if signs == POSITIVE else -1
        size = self.scaled(inner, side)
        if atom.kind == "atan":
            near_zero = self._composed(Atom("atan", _ARGUMENT).term, self._power(inner, -1))
            result = self.add(constant(PI * Fraction(side, 2)), self.scaled(near_zero, -1))
        elif atom.kind == "erfc":
            result = self.add(constant(1 - side), self.scaled(self._erfc(size), side))
        else:
            return self._gamma_like(atom, inner)
        if (envelope := self.envelope(size)) and envelope[1].low > 0:
            return result
        # The formula holds once the argument has settled on its sign, and says nothing before.
        return Series(
            result.exact, (result.remainder[0] if result.remainder else CONSTANT, EVERYTHING)
        )

    def _enveloping(self, coefficient: Callable[[int], fmpq], inner: Series) -> Series:
        """Σ cₖ/u²ᵏ, for a series whose error is a share of its first omitted term if u > 0."""
        count = (self.order + 1) // 2
        coefficients = [coefficient(k) for k in range(count)]
        return self.polynomial(
            coefficients, point(coefficient(count)) * UNIT, self._power(inner, -2)
        )

    def _erfc(self, inner: Series) -> Series:
        tail = self._enveloping(
            lambda k: fmpq((-1) ** k * math.prod(range(1, 2 * k, 2)), 2**k), inner
        )
        density = self._exp(self.scaled(self._power(inner, 2), -1))
        front = self.scaled(self._power(inner, -1), algebra.power(PI, -HALF, self.region))
        return self.multiply(self.multiply(density, front), tail)

    def _gamma_like(self, atom: Atom, u: Series) -> Series:
        """Stirling's series and its derivatives."""
        bernoulli, add, multiply = fmpq.bernoulli, self.add, self.multiply
        inverse = self._power(u, -1)
        if atom.kind == "lgamma":
            tail = self._enveloping(lambda k: bernoulli(2 * k + 2) / (2 * k + 2) / (2 * k + 1), u)
            return add(
                multiply(add(u, constant(-HALF)), self._log(u)),
                self.scaled(u, -1),
                constant(algebra.log(PI * 2, self.region) * HALF),
                multiply(tail, inverse),
            )
        # ψ is the case s = 1 of −ζ(s, ·), but for the first term.
        s = 1 if atom.kind == "digamma" else int(atom.arguments[0].parts[()].p)
        tail = self._enveloping(
            lambda k: (
                bernoulli(2 * k + 2)
                * math.prod(range(s, s + 2 * k + 1))
                / math.factorial(2 * k + 2)
            ),
            u,
        )
        rest = multiply(add(constant(HALF), multiply(tail, inverse)), self._power(u, -s))
        if s == 1:
            return add(self._log(u), self.scaled(rest, -1))
        return add(self.scaled(self._power(u, 1 - s), Fraction(1, s - 1)), rest)


def _range_of(function: Term, arguments: Interval) -> Interval:
    ranges = Ranges({_DUMMY: arguments})
    return ranges.of(function) if ranges.is_smooth(function) else EVERYTHING


def _taylor(function: Term, centre: Term, where: Region, count: int) -> tuple[list[Term], Term]:
    """The first coefficients at `centre`, and the next one as a function."""
    if not is_smooth(function, _DUMMY, where.assuming(_ARGUMENT - centre, sg.NIL)):
        raise Undecided(centre)
    coefficients = []
    for k in range(count):
        coefficients.append(algebra.substituted(function, _DUMMY, centre, where))
        function = derivative(function, _DUMMY, region({})) * Fraction(1, k + 1)
    return coefficients, function

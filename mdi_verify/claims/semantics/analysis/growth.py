"""Two-sided bounds on a formula for all x ≥ T, in terms of powers, logarithms and exponentials.

They give the remainder of an improper integral or of a series, or show that it diverges.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics.formulas import ONE, ZERO
from mdi_verify.claims.semantics.work import spend
from mdi_verify.errors import Imprecise, OutOfReach
from mdi_verify.numbers import INFINITY, Enclosure, between, compare, enclose
from mdi_verify.numbers import functions as fn

Scale: TypeAlias = tuple[Fraction, Fraction]
"""(q, r) is the function x^q·(ln x)^r, except that (0, 0) is ln ln x. Larger pairs grow faster."""
LOG_LOG: Scale = Fraction(0), Fraction(0)
LOG: Scale = Fraction(0), Fraction(1)
LINEAR: Scale = Fraction(1), Fraction(0)
_MOST_TERMS = 12


class Term(NamedTuple):
    """factor·exp(Σ rate·scale(x)). The factor and the rates may vary within their enclosures."""

    factor: Enclosure
    rates: dict[Scale, Enclosure]


Terms: TypeAlias = list[Term]
"""Their sum."""


def constant(value: Any) -> Terms:
    return [Term(enclose(value), {})]


def scaled(terms: Terms, factor: Any) -> Terms:
    return [Term(term.factor * factor, term.rates) for term in terms]


def times(first: Term, second: Term, sign: int = 1) -> Term:
    """The product or, with sign −1, the quotient."""
    spend(4)
    rates = dict(first.rates)
    for scale, rate in second.rates.items():
        if scale not in rates:
            rates[scale] = rate if sign > 0 else -rate
        elif sign < 0 and rates[scale] is rate and rate.is_tight:
            del rates[scale]  # one number, however inexact
        else:
            rates[scale] += sign * rate
    factor = first.factor * second.factor if sign > 0 else first.factor / second.factor
    return Term(factor, {scale: rate for scale, rate in rates.items() if rate != 0})


def _with_zero(value: Enclosure) -> Enclosure:
    return between(fn.minimum(value, 0), fn.maximum(value, 0))


def _covering(first: Term, second: Term) -> Term:
    """One term for the sum of two, neither of which is known to outweigh the other."""
    pairs = {
        s: (first.rates.get(s, ZERO), second.rates.get(s, ZERO)) for s in first.rates | second.rates
    }
    rates = {
        s: a if a is b else between(fn.minimum(a, b), fn.maximum(a, b))
        for s, (a, b) in pairs.items()
    }
    factors = first.factor, second.factor
    if any(all(compare(factor, side, 0) for factor in factors) for side in ("<=", ">=")):
        return Term(first.factor + second.factor, rates)
    return Term(_with_zero(first.factor) + _with_zero(second.factor), rates)


class Beyond:
    """Arithmetic on sums of terms, valid for every x ≥ `start`, which is at least 3."""

    def __init__(self, start: Enclosure) -> None:
        self.start, self.log = start, fn.log(start)

    def _ratio(self, slow: Scale, fast: Scale) -> Enclosure:
        """A bound on slow(x)/fast(x)."""
        factor, (q, r) = ONE, slow
        if slow == LOG_LOG:  # ln y ≤ y^r/(e·r)
            r = Fraction(1, 2) if fast[0] else fast[1] / 2
            factor = 1 / (fn.exp(1) * r)
        fall, rise = fast[0] - q, r - fast[1]
        log = fn.maximum(self.log, rise / fall) if rise > 0 else self.log
        return (factor * fn.exp(-fall * log) * log**rise).upper

    def range(self, terms: Terms) -> Enclosure:
        if len(terms) > 1 and not all(self._range(term).is_finite for term in terms):
            terms = [self.collapsed(terms)]
        return fm.total(map(self._range, terms))

    def _range(self, term: Term) -> Enclosure:
        if not term.rates:
            return term.factor
        try:
            found = self._range_by_lead(term)
        except Imprecise:
            found = between(-INFINITY, INFINITY)
        fast = {scale: rate for scale, rate in term.rates.items() if scale > LOG}
        if not found.is_finite and 0 < len(fast) < len(term.rates):
            slow = {scale: rate for scale, rate in term.rates.items() if scale <= LOG}
            apart = self._range(Term(term.factor, fast)) * self._range(Term(ONE, slow))
            return apart if apart.is_finite else found
        return found

    def _range_by_lead(self, term: Term) -> Enclosure:
        spend(20 * len(term.rates))
        lead = max(term.rates)
        others = (a * between(0, self._ratio(s, lead)) for s, a in term.rates.items() if s != lead)
        first = fn.log(self.log) if lead == LOG_LOG else self.start ** lead[0] * self.log ** lead[1]
        return term.factor * fn.exp(
            (term.rates[lead] + fm.total(others)) * between(first, INFINITY)
        )

    def added(self, *sums: Terms) -> Terms:
        found: Terms = []
        for term in (term for terms in sums for term in terms):
            like = next(
                (
                    i
                    for i, t in enumerate(found)
                    if not times(Term(ONE, t.rates), Term(ONE, term.rates), -1).rates
                ),
                None,
            )
            if like is None:
                found.append(term)
            else:
                found[like] = Term(found[like].factor + term.factor, term.rates)
        found = [term for term in found if term.factor != 0]
        return found if len(found) <= _MOST_TERMS else [self.collapsed(found)]

    def product(self, first: Terms, second: Terms) -> Terms:
        return self.added([times(a, b) for a in first for b in second])

    def _leading(self, terms: Terms) -> Term:
        def order(a: Term, b: Term) -> int:
            rates = times(Term(ONE, a.rates), Term(ONE, b.rates), -1).rates
            return 0 if not rates else 1 if float(rates[max(rates)]) > 0 else -1

        return max(terms, key=functools.cmp_to_key(order))

    def collapsed(self, terms: Terms) -> Term:
        """One term, whose factor takes in the smaller ones."""
        if not terms:
            return Term(ZERO, {})
        lead = self._leading(terms)
        unit, factor, rivals = Term(ONE, lead.rates), lead.factor, []
        for term in (term for term in terms if term is not lead):
            if (share := self._range(times(term, unit, -1))).is_finite:
                factor += share
            else:
                rivals.append(term)
        return functools.reduce(_covering, rivals, Term(factor, lead.rates))

    def _split(self, terms: Terms) -> tuple[Term, Terms, Enclosure]:
        """The sum as lead·(1 + w): the lead, w, and a range that holds 1 and 1 + w."""
        if not terms:
            raise OutOfReach("a divisor may vanish")
        lead = self._leading(terms)
        rest = [times(term, lead, -1) for term in terms if term is not lead]
        around_one = 1 + _with_zero(self.range(rest))
        if not compare(around_one, ">", 0):
            raise OutOfReach("no term of a sum outweighs the others")
        return lead, rest, around_one

    # Each of the next three uses the mean value theorem, so that leading terms can cancel later.
    def power(self, terms: Terms, p: Enclosure) -> Terms:
        if (degree := fm.whole(p)) is not None and 0 <= degree <= 4:
            return functools.reduce(self.product, [terms] * degree, constant(1))
        if not terms and p > 0:
            return []
        if len(terms) > 1 and not compare(self.collapsed(terms).factor, "!=", 0):
            terms = [self.collapsed(terms)]
        lead, rest, around_one = self._split(terms)
        raised = Term(lead.factor**p, {scale: rate * p for scale, rate in lead.rates.items()})
        return self._corrected(raised, scaled(rest, p * around_one ** (p - 1)), around_one**p)

    def logarithm(self, terms: Terms) -> Terms:
        lead, rest, around_one = self._split(terms)
        parts = [
            Term(rate * between(0, "3/4"), {LOG_LOG: ONE / 2})  # ln y ≤ 2·√y/e
            if scale == LOG_LOG
            else Term(
                rate, {s: enclose(x) for s, x in zip((LOG, LOG_LOG), scale, strict=True) if x}
            )
            for scale, rate in lead.rates.items()
        ]
        return self.added(constant(fn.log(lead.factor)), parts, scaled(rest, 1 / around_one))

    def exponential(self, terms: Terms) -> Terms:
        factor, rates, small = ONE, dict[Scale, Enclosure](), []
        for term in terms:
            q, r = (term.rates.get(scale, ZERO) for scale in (LOG, LOG_LOG))
            is_plain = set(term.rates) <= {LOG, LOG_LOG} and q.is_exact and r.is_exact
            if not term.rates:
                factor *= fn.exp(term.factor)
            elif is_plain and q >= 0 and r >= 0:
                scale = q.as_fraction(), r.as_fraction()
                rates[scale] = rates.get(scale, ZERO) + term.factor
            elif self._range(term).is_finite:
                small.append(term)
            else:
                slope = self._range(times(term, Term(ONE, {LOG: ONE}), -1))
                rates[LINEAR] = rates.get(LINEAR, ZERO) + slope
        slope = fn.exp(_with_zero(self.range(small)))
        return self._corrected(Term(factor, rates), scaled(small, slope), slope)

    def _corrected(self, lead: Term, small: Terms, bounds: Enclosure) -> Terms:
        """lead·(1 + small), where `bounds` holds 1 + small."""
        if all(rate.is_exact for rate in lead.rates.values()):
            return self.product([lead], constant(1) + small)
        return scaled([lead], bounds)  # inexact rates could not cancel anyway

    def absolute(self, terms: Terms) -> Terms:
        factor, rates = self.collapsed(terms)
        if compare(factor, ">=", 0) or compare(factor, "<=", 0):
            return terms if compare(factor, ">=", 0) else scaled(terms, -1)
        return [Term(abs(factor), rates)]

    def by_range(self, compute: Callable[..., Enclosure], arguments: Sequence[Terms]) -> Terms:
        return self.added(constant(compute(*map(self.range, arguments))))

    def integral(self, terms: Terms, summed: bool) -> Enclosure:
        """From `start` to ∞ or, if `summed`, the sum over the integers there."""
        factor, rates = self.collapsed(terms)
        unit, p, s = Term(ONE, rates), rates.get(LOG, ZERO), rates.get(LOG_LOG, ZERO)
        if factor == 0:
            return ZERO
        if set(rates) <= {LOG, LOG_LOG}:
            first = self.start**p * self.log**s
            # (ln x/ln T)^s lies between 1 and (x/T)^(s/ln T).
            fall = -1 - p - _with_zero(s / self.log)
            extra = between(0, first) if summed else ZERO
            if compare(fall, ">", 0):
                return factor * (first * self.start / fall + extra)
            if p == -1 and compare(s, "<", -1):
                return factor * (self.log ** (s + 1) / (-s - 1) + extra)
        elif (most := self._range(times(unit, Term(ONE, {LOG: 2 * ONE}))).upper).is_finite:
            return factor * between(0, 2 * most / self.start)
        above_harmonic = self._range(times(unit, Term(ONE, {LOG: ONE, LOG_LOG: ONE})))
        if compare(above_harmonic, ">", 0) and compare(factor, "!=", 0):
            return INFINITY if factor > 0 else -INFINITY
        raise OutOfReach("a tail is not shown to converge or to diverge")

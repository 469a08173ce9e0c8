"""Sets of points given by sign conditions, and the signs that are evident on them.

"Evident" means: found by a fixed, cheap routine from intervals, the signs of factors and
summands, and at most two of the conditions. It is the side condition of most proof steps.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Iterable, Iterator, Mapping

from flint import arb, fmpq

from mdi_verify.core.proofs.budget import Inapplicable, remembered, spend
from mdi_verify.core.proofs.symbolic import signs as sg
from mdi_verify.core.proofs.symbolic.intervals import (
    ABOVE_ALL,
    BELOW_ALL,
    EVERYTHING,
    Interval,
    exact,
)
from mdi_verify.core.proofs.symbolic.polynomials import factorise, primitive
from mdi_verify.core.proofs.symbolic.ranges import Box, Ranges
from mdi_verify.core.proofs.symbolic.signs import ANY, AT_LEAST_NIL, NIL, NOT_NIL, POSITIVE, Signs
from mdi_verify.core.proofs.symbolic.terms import (
    ONE,
    PI,
    ZERO,
    Atom,
    Exponent,
    Term,
    as_base,
    as_rational,
    atom_log,
    product,
    rational_log,
    total,
)

_DEPTH = 2
_MOST_MATCHED, _MOST_FACTORED, _MOST_DEGREE = 8, 40, 12


def region(facts: Mapping[Term, Signs], integers: frozenset[str] = frozenset()) -> Region:
    ordered = tuple(sorted(facts.items(), key=lambda fact: fact[0].text))
    return remembered(("region", ordered, integers), lambda: Region(dict(ordered), integers))


class Region:
    """The points at which each term of `facts` is defined and has one of the given signs."""

    def __init__(self, facts: dict[Term, Signs], integers: frozenset[str]) -> None:
        self.facts, self.integers = facts, integers
        self._signs: dict[tuple[Term, int], Signs] = {}

    @functools.cached_property
    def variables(self) -> frozenset[str]:
        return frozenset().union(*(term.variables for term in self.facts))

    @functools.cached_property
    def ranges(self) -> Ranges:
        return Ranges(self._box or {})

    @functools.cached_property
    def _box(self) -> Box | None:
        """A box that holds the region; None if there is no point to hold."""
        box: dict[str, Interval] = {}
        facts = sorted(self.facts.items(), key=lambda fact: len(fact[0].variables))
        for term, signs in facts + 2 * [f for f in facts if len(f[0].variables) > 1]:
            allowed = Interval(
                BELOW_ALL if signs & sg.NEGATIVE else arb(0),
                ABOVE_ALL if signs & POSITIVE else arb(0),
            )
            for monomial, c in term.parts.items() if len(term) <= _MOST_MATCHED else ():
                match [power for power in monomial if power[0].variables]:
                    case [(atom, 1 | 2 as exponent)] if atom.kind == "variable":
                        so_far = Ranges(box)
                        weight = so_far.of(Term({tuple(p for p in monomial if p[0] != atom): c}))
                        if sg.of_interval(weight) & NIL:
                            continue
                        rest = so_far.of(term - Term({monomial: c}))
                        values = (allowed - rest) * weight.inverse()
                        if exponent == 2:
                            values = Interval(-values.high.sqrt(), values.high.sqrt())
                        values &= box.get(atom.name, EVERYTHING)
                        if values.low > values.high:
                            return None
                        box[atom.name] = values
        return box

    @functools.cached_property
    def is_empty(self) -> bool:
        """Whether it evidently has no points."""
        return self._box is None or any(
            not signs & sg.of_interval(self.ranges.of(term)) for term, signs in self.facts.items()
        )

    def assuming(self, term: Term, signs: Signs) -> Region:
        """A region that holds each point of this one at which `term` has one of `signs`."""
        known = self.signs(term)
        if not known & signs:
            return region({ONE: NIL})
        if sg.within(known, signs):
            return self
        facts = dict(self.facts)
        for form, form_signs in self._forms(term, signs & known):
            content, form = primitive(form)
            form_signs = sg.scaled(form_signs, content) & facts.get(form, ANY)
            if not form_signs:
                return region({ONE: NIL})
            facts = {t: s for t, s in facts.items() if not _supersedes(form, form_signs, t, s)}
            facts[form] = form_signs
        return region(facts, self.integers)

    def assuming_all(self, facts: Iterable[tuple[Term, Signs]]) -> Region:
        simplest_first = sorted(facts, key=lambda f: (len(f[0].variables), len(f[0].text)))
        return functools.reduce(lambda r, fact: r.assuming(*fact), simplest_first, self)

    def _forms(self, term: Term, signs: Signs) -> Iterator[tuple[Term, Signs]]:
        """Consequences of a condition that together say as much, but are easier to use."""
        coefficient, powers = factorise(term) if len(term) <= _MOST_FACTORED else (fmpq(), {})
        outer, unsettled = sg.scaled(POSITIVE, coefficient), []
        for atom, exponent in powers.items():
            factor = sg.of_power(self._of_atom(atom, _DEPTH), exponent)
            if factor in (sg.NEGATIVE, POSITIVE):
                outer = sg.of_product(outer, factor)
            else:
                unsettled.append((atom, exponent))
        if len(unsettled) == 1:
            ((atom, exponent),) = unsettled
            wanted = sg.of_product(outer, signs)
            fitting = sum(s for s in sg.SINGLE if sg.of_power(s, exponent) & wanted)
            if len(atom.term) > len(term) + 2:
                yield term, signs
            term, signs = atom.term, fitting
        if signs != ANY:
            yield self._rounded(term, signs)

    def _rounded(self, term: Term, signs: Signs) -> tuple[Term, Signs]:
        """For an integer n, n > 1/2 is n ≥ 1."""
        offset = term.parts.get((), fmpq())
        content, whole = primitive(term - offset)
        if not (whole and self.is_integer(whole)) or signs in (NIL, NOT_NIL):
            return term, signs
        signs, offset = sg.scaled(signs, content), offset / content
        if signs & sg.NEGATIVE:
            whole, offset = -whole, -offset
        return whole + fmpq(offset.floor() if signs & NIL else offset.ceil() - 1), AT_LEAST_NIL

    def is_integer(self, term: Term) -> bool:
        return (
            term.variables <= self.integers
            and all(c.q == 1 for c in term.parts.values())
            and all(a.kind == "variable" and type(e) is int and e > 0 for a, e in term.powers)
        )

    def shows(self, term: Term, allowed: Signs) -> bool:
        return sg.within(self.signs(term), allowed)

    def signs(self, term: Term, depth: int = _DEPTH) -> Signs:
        """Holds each sign that `term` takes at a point of the region where it is defined."""
        if (value := term.rational) is not None:
            return sg.scaled(POSITIVE, value)
        spend(2)
        if (term, depth) not in self._signs:
            signs = ANY
            for more in self._evidence(term, depth):
                if (signs := signs & more) in (0, *sg.SINGLE):
                    break
            # No sign at all means no point at all, and then any answer is true.
            self._signs[term, depth] = signs or POSITIVE
        return self._signs[term, depth]

    def _evidence(self, term: Term, depth: int) -> Iterator[Signs]:
        yield sg.of_interval(self.ranges.of(term))
        content, plain = primitive(term)
        yield sg.scaled(self.facts.get(plain, ANY), content)
        signs = NIL
        for monomial, coefficient in term.parts.items():
            signs = sg.of_sum(signs, self._of_product(coefficient, monomial, depth))
            if signs == ANY:
                break
        yield signs
        if len(term) == 1 or len(term) > _MOST_FACTORED:
            return
        try:
            coefficient, powers = factorise(term)
            is_prime = list(powers.items()) in ([(as_base(plain), 1)], [(as_base(-plain), 1)])
            if depth >= 0 and not is_prime:
                # A factor with a root in it may factor again into what we began with.
                has_roots = any(e.denominator != 1 for _, e in term.powers)
                yield self._of_product(coefficient, powers.items(), depth - has_roots)
            if depth > 0 and len(term) <= _MOST_MATCHED:
                yield from self._by_facts(term, depth - 1)
                if (other := self._same_sign(term, depth)) is not None:
                    yield self.signs(other, depth - 1)
                yield from self._by_ends(term, depth - 1)
        except Inapplicable:
            return

    def _by_facts(self, term: Term, depth: int) -> Iterator[Signs]:
        for fact, signs in self.facts.items():
            spend(1)
            shared = next((m for m in reversed(fact.parts) if m and m in term.parts), None)
            if shared and signs != NOT_NIL and (len(fact) > 1 or signs == NIL):
                ratio = term.parts[shared] / fact.parts[shared]
                yield sg.of_sum(sg.scaled(signs, ratio), self.signs(term - fact * ratio, depth))

    def _by_ends(self, term: Term, depth: int) -> Iterator[Signs]:
        """A term that is linear in a variable lies between its values at the two bounds."""
        for name in sorted(term.variables) if len(term.variables) > 1 else ():
            span = self.ranges.box.get(name, EVERYTHING)
            power = Atom("variable", name=name), 1
            ends = exact(span.low), exact(span.high)
            if None not in ends and all(p == power for p in term.powers if name in p[0].variables):
                slope = Term(
                    {
                        tuple(p for p in m if p != power): c
                        for m, c in term.parts.items()
                        if power in m
                    }
                )
                rest = Term({m: c for m, c in term.parts.items() if power not in m})
                low, high = (self.signs(rest + slope * end, depth) for end in ends)
                yield low | high | sg.of_sum(low, high)

    def _same_sign(self, term: Term, depth: int) -> Term | None:
        """ln A − ln B for A − B, and the other way round."""
        parts = list(term.parts.items())
        if all(len(m) == 1 and m[0][0].kind == "log" and m[0][1] == 1 for m, _ in parts):
            content, plain = primitive(term)
            powers = [(as_base(m[0][0].argument), int(c.p)) for m, c in plain.parts.items()]
            if sum(abs(e) for _, e in powers) <= _MOST_DEGREE:
                top, bottom = (
                    product(fmpq(1), {a: abs(e) for a, e in powers if e * side > 0})
                    for side in (1, -1)
                )
                return (top - bottom) * content
        is_line = len(term.powers) == 1 and term.powers[0][1] == 1 and term.atoms[0].name
        if len(parts) != 2 or parts[0][1] * parts[1][1] > 0 or is_line:
            return None
        if any(self._of_atom(a, depth) != POSITIVE for m, _ in parts for a, _ in m):
            return None
        return total(
            (total(atom_log(a) * as_rational(e) for a, e in m) + rational_log(c))
            * (1 if c > 0 else -1)
            for m, c in parts
        )

    def _of_product(
        self, coefficient: fmpq, powers: Iterable[tuple[Atom, Exponent]], depth: int
    ) -> Signs:
        signs = sg.scaled(POSITIVE, coefficient)
        for atom, exponent in powers:
            spend(2)
            signs = sg.of_product(signs, sg.of_power(self._of_atom(atom, depth), exponent))
        return signs

    def _of_atom(self, atom: Atom, depth: int) -> Signs:
        if atom.kind in ("exp", "erfc", "zeta", "pi"):
            return POSITIVE
        if atom.kind == "group":
            return self.signs(atom.argument, depth)
        signs = sg.of_interval(self.ranges.of_power(atom)) & self.facts.get(atom.term, ANY)
        if signs in sg.SINGLE:
            return signs
        inner = atom.arguments[0] if atom.arguments else ZERO
        match atom.kind:
            case "variable":
                for more in self._by_facts(atom.term, depth - 1) if depth > 0 else ():
                    signs &= more
            case "log":
                signs &= self.signs(inner - 1, depth)
            case "atan" | "asin":
                signs &= self.signs(inner, depth)
            case "abs":
                signs &= sg.of_power(self.signs(inner, depth), 2)
            case "pow" if sg.within(self.signs(inner, depth), AT_LEAST_NIL):
                signs &= AT_LEAST_NIL
            case "sin" | "cos":
                signs &= self._of_sine(inner + PI * fmpq(atom.kind == "cos", 2), depth)
        return signs

    def _of_sine(self, angle: Term, depth: int) -> Signs:
        values = self.ranges.of(angle)
        if not (values.is_bounded and abs(values.ball) < 100):
            return ANY
        half_turns = math.floor(float(values.ball.mid()) / math.pi)
        gaps = angle - PI * half_turns, PI * (half_turns + 1) - angle
        signs = self.signs(gaps[0], depth) | self.signs(gaps[1], depth)
        return ANY if signs & sg.NEGATIVE else sg.scaled(signs | POSITIVE, 1 - half_turns % 2 * 2)


def _supersedes(term: Term, signs: Signs, other: Term, other_signs: Signs) -> bool:
    """Whether one condition implies another that differs from it by a constant."""
    shared = next(reversed(term.parts), ())
    if not shared or shared not in other.parts or abs(len(term) - len(other)) > 1:
        return False
    ratio = other.parts[shared] / term.parts[shared]
    gap = (other - term * ratio).rational
    return gap is not None and sg.within(
        sg.of_sum(sg.scaled(signs, ratio), sg.scaled(POSITIVE, gap)), other_signs
    )

"""Exact one-sided limits of terms that may have parameters."""

import math

from flint import arb

from mdi_verify.core.proofs.analysis.expansion import Approach, Expansion
from mdi_verify.core.proofs.analysis.scales import CONSTANT
from mdi_verify.core.proofs.budget import Inapplicable, Undecided, remembered
from mdi_verify.core.proofs.symbolic import algebra
from mdi_verify.core.proofs.symbolic.polynomials import collected
from mdi_verify.core.proofs.symbolic.regions import Region
from mdi_verify.core.proofs.symbolic.signs import NEGATIVE, NOT_NIL, POSITIVE, Signs
from mdi_verify.core.proofs.symbolic.terms import ONE, ZERO, Atom, Exponent, Term, total

_ORDERS = (2, 4, 7)
_FAR = 1 << 30


def limit(term: Term, approach: Approach, region: Region) -> Term | float:
    """The limit, which is a term or ±∞, for each value of the other variables in `region`.

    `term` must be defined near the anchor, on the side of the approach.
    """
    if approach.name not in term.variables:
        return term
    return remembered(("limit", term, approach, region), lambda: _limit(term, approach, region))


def eventual_sign(term: Term, approach: Approach, region: Region) -> Signs | None:
    """The strict sign of `term` close enough to the anchor, if its series shows one."""
    for order in _ORDERS:
        try:
            series = Expansion(approach, region, arb(_FAR), order).of(term)
        except Undecided as doubt:
            if approach.name in doubt.term.variables:
                return None
            raise
        except Inapplicable:
            continue
        if series.exact:
            signs = region.signs(series.exact[0][1])
            if signs not in (NEGATIVE, POSITIVE):
                raise Undecided(series.exact[0][1])
            return signs
    return None


def _limit(term: Term, approach: Approach, region: Region) -> Term | float:
    try:
        if len(term) == 1:
            ((monomial, coefficient),) = term.parts.items()
            factors = (_by_continuity(*power, approach, region) for power in monomial)
            return math.prod(factors, start=ONE * coefficient)
        limits = [limit(summand, approach, region) for summand in term.summands()]
        infinite = {value for value in limits if isinstance(value, float)}
        if len(infinite) < 2:
            finite = (value for value in limits if isinstance(value, Term))
            return infinite.pop() if infinite else collected(total(finite))
    except Inapplicable:
        pass
    return _by_series(term, approach, region)


def _by_continuity(atom: Atom, exponent: Exponent, approach: Approach, region: Region) -> Term:
    if approach.name not in atom.variables:
        return Term({((atom, exponent),): ONE.parts[()]})
    if atom.kind == "variable" and approach.anchor is not None:
        value = approach.anchor
    else:
        limits = [limit(argument, approach, region) for argument in atom.arguments]
        arguments = tuple(value for value in limits if isinstance(value, Term))
        if atom.kind == "exp" and not arguments and limits[0] * exponent < 0:  # type: ignore[operator]
            return ZERO
        if atom.kind in ("variable", "pow") or len(arguments) < len(limits):
            raise Inapplicable("not continuous")
        if atom.kind in ("log", "lgamma", "digamma", "zeta") and not region.shows(
            arguments[-1], POSITIVE
        ):
            raise Inapplicable("not continuous")
        value = algebra.applied(atom.kind, arguments, region)
    if exponent < 0 and not region.shows(value, NOT_NIL):
        raise Inapplicable("not continuous")
    return algebra.power(value, exponent, region)


def _by_series(term: Term, approach: Approach, region: Region) -> Term | float:
    for order in _ORDERS:
        expansion = Expansion(approach, region, arb(_FAR), order)
        try:
            series = expansion.of(term)
        except Undecided:
            raise
        except Inapplicable:
            continue
        trend = expansion.growth.compare(series.leading_scale or CONSTANT, CONSTANT)
        if series.leading_scale is None or trend < 0:
            return ZERO
        if series.exact and trend == 0:
            return series.exact[0][1]
        if series.exact:
            signs = region.signs(series.exact[0][1])
            if signs not in (NEGATIVE, POSITIVE):
                raise Undecided(series.exact[0][1])
            return math.inf if signs == POSITIVE else -math.inf
    raise Inapplicable("the limit was not found")

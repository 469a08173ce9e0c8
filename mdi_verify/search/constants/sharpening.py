"""Raising a bound on a constant by cases that need no sample, one variable at a time."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from mdi_verify.core.cases import Case, NoSuchCase
from mdi_verify.search.constants.curves import other_kinds, ways_out
from mdi_verify.search.state import Search

_DISTANCES = (Fraction(10**6), Fraction(10**24))  # the second, if the first gained something
_LEAST_GAIN = 1e-3


def sharpened(search: Search, start: Case, need: Callable[[Case], float]) -> Case:
    """The neediest case that is met by changing each kind, and then sending each number far."""
    best, most = start, need(start)

    def gains(change: Callable[[Case, Any], Case], to: Any) -> bool:
        nonlocal best, most
        try:
            found = need(case := change(best, to))
        except NoSuchCase:
            return False
        if gained := found > most + _LEAST_GAIN:
            best, most = case, found
        return gained

    for variable, raw in other_kinds(search, start):
        gains(Case.changed, {variable: raw})
    for leaf, direction in ways_out(search, best):
        for value in (direction.at(k) for k in _DISTANCES if k > direction.progress(leaf.value)):
            if not (
                leaf.range.searches_exactly(value) and gains(Case.with_leaves, [(leaf, value)])
            ):
                break
    return best

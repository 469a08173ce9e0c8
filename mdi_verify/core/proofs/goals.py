"""What is to be proved."""

import contextlib
import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from mdi_verify.core.proofs.budget import Inapplicable, remembered
from mdi_verify.core.proofs.symbolic import signs as sg
from mdi_verify.core.proofs.symbolic.algebra import rebuilt
from mdi_verify.core.proofs.symbolic.polynomials import primitive
from mdi_verify.core.proofs.symbolic.regions import Region, region
from mdi_verify.core.proofs.symbolic.signs import Signs
from mdi_verify.core.proofs.symbolic.terms import Atom, Term


@dataclass(frozen=True)
class Goal:
    """At each point of `region` where `term` is defined, its sign is one of `allowed`.

    Make one with `goal`, after which it asks for > 0, ≥ 0, = 0 or ≠ 0.
    """

    term: Term
    allowed: Signs
    region: Region

    @functools.cached_property
    def variables(self) -> list[str]:
        return sorted(self.term.variables | self.region.variables)

    @functools.cached_property
    def atoms(self) -> list[Atom]:
        return list(dict.fromkeys(a for t in (self.term, *self.region.facts) for a in t.atoms))

    def within(self, smaller: Region) -> "Goal":
        return goal(self.term, self.allowed, smaller)

    def about(self, other: Term) -> "Goal":
        return goal(other, self.allowed, self.region)


@dataclass(frozen=True)
class Reduction:
    """A goal holds if all of `goals` do. `reason` gives the step in words."""

    reason: Callable[[], str]
    goals: Sequence[Goal] = ()


def goal(term: Term, allowed: Signs, where: Region) -> Goal:
    def simplified() -> Goal:
        smaller = remembered(("refreshed", where), lambda: _refreshed(where))
        simpler = term if smaller.is_empty else _simplified(term, smaller)
        content, plain = primitive(simpler)
        signs = sg.scaled(allowed, content or 1)
        if signs & sg.NEGATIVE and not signs & sg.POSITIVE:
            return Goal(-plain, sg.negated(signs), smaller)
        return Goal(plain, signs, smaller)

    return remembered(("goal", term, allowed, where), simplified)


def _simplified(term: Term, where: Region) -> Term:
    with contextlib.suppress(Inapplicable):
        return rebuilt(term, where)
    return term


def _refreshed(where: Region) -> Region:
    """`where`, with each condition simplified in the light of the others."""
    if where.is_empty:
        return where
    facts = [(_simplified(fact, where), signs) for fact, signs in where.facts.items()]
    return region({}, where.integers).assuming_all(facts)

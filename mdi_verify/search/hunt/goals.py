"""A proposition as a number to drive below zero, and the ways to measure that number."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from mdi_verify.claims import expressions as ex
from mdi_verify.claims import terms
from mdi_verify.claims.propositions import All, Comparison, Proposition
from mdi_verify.claims.variables import Scalar

_MOST_TERMS = 4
_MOST_FEATURES = 4


@dataclass(frozen=True, eq=False)
class Goal:
    """To break `proposition` at a point that also meets `within`."""

    proposition: Proposition
    within: tuple[Proposition, ...] = ()

    @functools.cached_property
    def margin(self) -> ex.Expression:
        return margin_of(self.proposition)

    @functools.cached_property
    def _comparisons(self) -> list[Comparison]:
        return ex.find(Comparison, self.proposition)

    @property
    def tie_breaks_it(self) -> bool:
        return any(comparison.relation in ("<", ">", "!=") for comparison in self._comparisons)

    @property
    def is_identity(self) -> bool:
        return all(comparison.relation == "==" for comparison in self._comparisons)

    @functools.cached_property
    def scales(self) -> list[ex.Expression]:
        """What the margin is divided by: first the smaller side, then 1, then single terms.

        Where both sides vanish together, the difference is least at the tie itself. Only a ratio
        to a term that vanishes as fast leads to the place where a constant is too sharp.
        """
        sides = [s for c in self._comparisons[:1] for s in c.operands if s is not ex.expression(0)]
        summands = [term for side in sides for term in _summands(side)]
        varying = [term for term in summands if has_variables(term) and len(summands) > 2]
        smallest = sides if len(sides) == 2 else summands[:_MOST_TERMS]
        ratio = terms.minimum(*map(abs, smallest)) if smallest else ex.expression(1)
        last = dict.fromkeys([*varying[-_MOST_TERMS // 2 :], *varying[: _MOST_TERMS // 2]])
        return [ratio, ex.expression(1), *map(abs, last)]

    @functools.cached_property
    def features(self) -> list[ex.Expression]:
        """Terms at whose zeros there may be a spike or a kink too narrow to feel from afar."""
        found = [
            call.operands[-1 if call.quantity is ex.DIVIDE else 0]
            for call in reversed(ex.find(ex.Call, self.proposition))
            if call.quantity in (terms.exp, ex.ABS, ex.DIVIDE, ex.POWER)
        ]
        shifted = [
            term
            for term in dict.fromkeys(found)
            if has_variables(term)
            and any(call.quantity in (ex.ADD, ex.SUBTRACT) for call in ex.find(ex.Call, term))
        ]
        return shifted[:_MOST_FEATURES]

    @functools.cached_property
    def numbers(self) -> list[Fraction]:
        """The numbers written in it, which often mark where something happens."""
        values = (literal.value for literal in ex.find(ex.Literal, self.proposition))
        return [v for v in values if isinstance(v, Fraction) and 1e-300 < abs(v) < 1e300]


def margin_of(proposition: Proposition) -> ex.Expression:
    """A term that is negative only where `proposition` fails, and positive only where it holds."""
    if not isinstance(proposition, Comparison):
        combine = terms.minimum if isinstance(proposition, All) else terms.maximum
        return combine(*map(margin_of, proposition.operands))
    left, right = proposition.operands
    if proposition.relation in ("==", "!="):
        return abs(left - right) if proposition.relation == "!=" else -abs(left - right)
    return right - left if "<" in proposition.relation else left - right


def has_variables(term: ex.Node) -> bool:
    return any(isinstance(node, Scalar) for node in ex.walk(term))


def _summands(term: ex.Expression) -> Iterator[ex.Expression]:
    if getattr(term, "quantity", None) in (ex.ADD, ex.SUBTRACT, ex.NEGATE):
        for operand in term.operands:
            yield from _summands(operand)
    else:
        yield term

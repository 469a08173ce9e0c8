"""From a limit to goals: that its term is defined on the way, and has the limit that is claimed.

The limit is taken along all reals on each side, whatever the variable's type and hypotheses, which
says no less than the claim. A hypothesis on that variable serves only to rule a side out.
"""

import contextlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from mdi_verify.claims.expressions import NEGATE, Expression, Literal, find
from mdi_verify.claims.propositions import Comparison, conjuncts
from mdi_verify.claims.statement import Part
from mdi_verify.claims.variables import Scalar
from mdi_verify.core.proofs.analysis.calculus import is_defined
from mdi_verify.core.proofs.analysis.expansion import Approach
from mdi_verify.core.proofs.analysis.limits import eventual_sign, limit
from mdi_verify.core.proofs.budget import Inapplicable, Undecided
from mdi_verify.core.proofs.goals import Goal, goal
from mdi_verify.core.proofs.symbolic import signs as sg
from mdi_verify.core.proofs.symbolic.regions import Region, region
from mdi_verify.core.proofs.symbolic.signs import Signs
from mdi_verify.core.proofs.symbolic.terms import ONE, ZERO, Term, variable
from mdi_verify.core.proofs.translation import Reader

_MOST_SPLITS = 3


class _Eventually(Reader):
    """Reads terms close enough to the anchor, where each sign that matters has settled.

    How close may depend on the other variables, so the region loses none of their values.
    """

    def __init__(self, where: Region, approach: Approach, values: Mapping[str, Term]) -> None:
        offset = variable(approach.name) - (approach.anchor or ZERO)
        super().__init__(where.assuming(offset * approach.side, sg.POSITIVE))
        self._approach, self._values = approach, values

    def settle(self, term: Term) -> None:
        moves = self._approach.name in term.variables
        if moves and (signs := eventual_sign(term, self._approach, self.region)):
            self.region = self.region.assuming(term, signs)

    def _read(self, node: Expression) -> Term:
        if isinstance(node, Scalar) and node.name in self._values:
            return self._values[node.name]
        return super()._read(node)

    def _need(self, term: Term, signs: Signs, necessary: bool = True) -> None:
        if not self.region.shows(term, signs):
            self.settle(term)
        super()._need(term, signs, necessary)

    def _call(self, name: str, *operands: Term) -> Term:
        if name == "abs" or (name == "power" and operands[1].rational is None):
            self.settle(operands[0])
        if name in ("min", "max"):
            self.settle(operands[0] - operands[1])
        return super()._call(name, *operands)


@dataclass(frozen=True)
class _Side:
    term: Expression
    target: Expression
    approach: Approach

    def goals(
        self, where: Region, values: Mapping[str, Term], splits: int
    ) -> Iterator[tuple[Goal, bool]]:
        if where.is_empty:
            return
        reader = _Eventually(where, self.approach, values)
        try:
            term = reader.term(self.term)
            target = _infinity(self.target) or reader.term(self.target)
            found = limit(term, self.approach, reader.region)
        except Undecided as doubt:
            yield from ((duty, True) for duty in reader.duties)
            yield from self._by_sign(doubt.term, reader.region, values, splits)
            return
        yield from ((duty, True) for duty in reader.duties)
        if isinstance(found, Term) and isinstance(target, Term):
            yield goal(found - target, sg.NIL, reader.region), False
        elif not (isinstance(found, float) and isinstance(target, float) and found == target):
            yield goal(-ONE, sg.POSITIVE, reader.region), False  # no such case may arise

    def _by_sign(
        self, term: Term, where: Region, values: Mapping[str, Term], splits: int
    ) -> Iterator[tuple[Goal, bool]]:
        if not splits or self.approach.name in term.variables or not is_defined(term, where):
            raise Inapplicable("the limit was not found")
        for sign in sg.SINGLE:
            known = {**values, **_root(term)} if sign == sg.NIL else values
            yield from self.goals(where.assuming(term, sign), known, splits - 1)


def limit_goals(part: Part) -> Iterator[tuple[Goal, bool]]:
    """Goals that together prove an elementary limit in one variable."""
    term, target = part.conclusion.operands[:2]
    (moving, end), *outer = part.conclusion.approaches
    scalars = find(Scalar, *part.given, part.conclusion)
    if (
        outer
        or part.negated
        or part.constants
        or not part.is_elementary
        or not isinstance(moving, Scalar)
        or len({v.name for v in scalars}) < len(scalars)
    ):
        raise Inapplicable("the limit is not an elementary one in one variable")
    stated = [*(c for v in scalars for c in v.conditions), *conjuncts(part.given)]
    comparisons = [h for h in stated if isinstance(h, Comparison)]
    on_the_way = [h for h in comparisons if _mentions(h, moving)]
    if _mentions(target, moving) or _mentions(end, moving):
        raise Inapplicable("the limit or the destination moves")
    where = region({}, frozenset(v.name for v in scalars if v.is_integer and v is not moving))
    for hypothesis in (h for h in comparisons if not _mentions(h, moving)):
        reader = Reader(where, is_hypothesis=True)
        with contextlib.suppress(Inapplicable):
            condition = reader.difference(hypothesis)
            where = where if reader.duties else reader.region.assuming(*condition)
    if infinite := _infinity(end):
        approaches = [Approach(moving.name, None, 1 if infinite > 0 else -1)]
    else:
        reader = Reader(where)
        approaches = [Approach(moving.name, reader.term(end), side) for side in (1, -1)]
        yield from ((duty, True) for duty in reader.duties)
        where = reader.region
    approaches = [a for a in approaches if not any(_bars(h, a, where) for h in on_the_way)]
    if not approaches or where.is_empty or (moving.is_integer and not infinite):
        raise Inapplicable("the variable cannot approach its destination")
    for approach in approaches:
        yield from _Side(term, target, approach).goals(where, {}, _MOST_SPLITS)


def _mentions(node: Expression | Comparison, moving: Scalar) -> bool:
    """Also through the range of another variable."""
    return any(scalar is moving for scalar in find(Scalar, node))


def _bars(hypothesis: Comparison, approach: Approach, where: Region) -> bool:
    """Whether the hypothesis fails everywhere close to the anchor on this side."""
    reader = _Eventually(where, approach, {})
    try:
        term, signs = reader.difference(hypothesis)
        reader.settle(term)
    except Inapplicable:
        return False
    return not reader.duties and not reader.region.signs(term) & signs


def _infinity(node: Expression) -> float:
    """±∞ if that is what `node` is, and otherwise 0."""
    if getattr(node, "quantity", None) is NEGATE:
        return -_infinity(node.operands[0])
    return node.value if isinstance(node, Literal) and isinstance(node.value, float) else 0.0


def _root(term: Term) -> dict[str, Term]:
    """The value of a variable where `term` is 0, if the term is linear in one."""
    for name in sorted(term.variables):
        (monomial,) = variable(name).parts
        if slope := term.parts.get(monomial):
            value = variable(name) - term * (1 / slope)
            if name not in value.variables:
                return {name: value}
    return {}

"""Cases at the jumps of a step function, such as P(X ≥ t) with t on an atom of X.

A tail bound is tightest exactly there, and an optimiser sees only the flat steps between.
"""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from mdi_verify.claims.domains import Reals
from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.claims.expressions import Call, Node, walk
from mdi_verify.claims.statement import variables_of
from mdi_verify.claims.variables import Scalar, Variable, inner_rational
from mdi_verify.core.cases import Case, Leaf, NoSuchCase
from mdi_verify.core.inversion import isolate
from mdi_verify.errors import NoValue
from mdi_verify.numbers.working import DEFAULT_BITS
from mdi_verify.search.state import Search


@dataclass(frozen=True, eq=False)
class Threshold:
    """A step function in the claim, and the real variable that moves its last operand alone."""

    step: Call
    variable: Scalar

    def cases(self, search: Search, case: Case) -> list[Case]:
        """`case` with the variable at each jump that its range reaches, in the jumps' order."""
        *others, level = self.step.operands
        varying: set[Node] = {self.variable}
        varying.update(node for node in walk(level) if not varying.isdisjoint(node.operands))
        jumps, span = self.step.quantity.jumps, case.domains[self.variable]
        assert jumps is not None
        assert isinstance(span, Reals)

        def places(values: Evaluation) -> list[Case]:
            found = []
            for jump in jumps(*(values[other] for other in others)):
                solved = isolate(level, jump, values, varying.__contains__)
                if (
                    solved
                    and (place := inner_rational(solved[1], upward=False))
                    and span.searches(place)
                ):
                    with contextlib.suppress(NoSuchCase):
                        found.append(case.changed({self.variable: place}))
            return found

        try:
            return search.judge.inspect(case, search.sampling(), DEFAULT_BITS, places)
        except NoValue:
            return []


def threshold_of(search: Search) -> Threshold | None:
    for node in walk(search.part.conclusion):
        if isinstance(node, Call) and node.quantity.jumps and not node.has_constants:
            taken = {*variables_of(*node.operands[:-1]), *search.parameters}
            for variable in reversed(variables_of(node.operands[-1])):
                if (
                    isinstance(variable, Scalar)
                    and not variable.is_integer
                    and variable not in taken
                ):
                    return Threshold(node, variable)
    return None


class Mover:
    """Moves the numbers of a case. If the case lies on a jump, it stays on that jump."""

    def __init__(self, search: Search, base: Case) -> None:
        self.search, self.base, self.threshold = search, base, threshold_of(search)
        jumps = [case.key for case in self.threshold.cases(search, base)] if self.threshold else []
        self.jump = jumps.index(base.key) if base.key in jumps else None

    def follows(self, variable: Variable) -> bool:
        """Whether `variable` is set by the jump."""
        return (
            self.jump is not None
            and self.threshold is not None
            and variable is self.threshold.variable
        )

    def __call__(self, moves: Sequence[tuple[Leaf, Fraction]]) -> Case:
        case = self.base.with_leaves(moves)
        if (
            self.threshold is None
            or self.jump is None
            or any(self.follows(leaf.variable) for leaf, _ in moves)
        ):
            return case
        on_jumps = self.threshold.cases(self.search, case)
        return on_jumps[min(self.jump, len(on_jumps) - 1)] if on_jumps else case

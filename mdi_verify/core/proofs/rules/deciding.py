"""Rules that hand a goal to a solver."""

from typing import Any

from flint import ctx

from mdi_verify.core.proofs import wording
from mdi_verify.core.proofs.budget import Inapplicable
from mdi_verify.core.proofs.goals import Goal, Reduction
from mdi_verify.core.proofs.solvers import smt
from mdi_verify.core.proofs.solvers.boxes import cover
from mdi_verify.core.proofs.solvers.cells import by_cells
from mdi_verify.core.proofs.solvers.orthant import by_differences
from mdi_verify.core.proofs.storage import checked, count, one_of
from mdi_verify.core.proofs.symbolic import signs as sg
from mdi_verify.core.proofs.symbolic.polynomials import factorise, is_zero
from mdi_verify.core.proofs.symbolic.terms import size

PRECISIONS = (192, 1024, 4096)
_LONGEST_FACTORED = 40


def evident(goal: Goal) -> Reduction:
    if goal.region.is_empty:
        return Reduction(lambda: "no point meets these conditions")
    if goal.region.shows(goal.term, goal.allowed):
        return Reduction(lambda: _why_evident(goal))
    if goal.allowed & sg.NIL and is_zero(goal.term):
        return Reduction(lambda: "over a common denominator, the sides are the same")
    raise Inapplicable("not evident")


def _why_evident(goal: Goal) -> str:
    if not goal.term:
        return "the sides are equal"
    if (
        len(goal.term) > 1
        and sum(map(size, factorise(goal.term)[1].values())) > 1
        and len(goal.term) <= _LONGEST_FACTORED
    ):
        return f"the sides differ by {wording.factored(goal.term)}, whose factors have clear signs"
    return "clear from the conditions, and the signs and ranges of the terms"


def boxes(goal: Goal, most: Any, bits: Any) -> Reduction:
    with ctx.workprec(one_of(bits, PRECISIONS)):
        used = cover(goal, count(most, 10**6))
    return Reduction(lambda: f"by interval arithmetic in Arb, on {used} box{'es' * (used > 1)}")


def differences(goal: Goal, depth: Any) -> Reduction:
    cones = by_differences(goal, count(depth, 8))
    order = f", taken in each order ({cones} cases)" if cones > 1 else ""
    return Reduction(
        lambda: (
            "written in the gaps between the variables and their bounds (or in their "
            f"sizes, where they have none){order}, the "
            "difference of the sides has no negative coefficient"
        )
    )


def cells(goal: Goal, names: Any, symmetric: Any) -> Reduction:
    order = [one_of(name, goal.variables) for name in checked(names, list)]
    if sorted(order) != goal.variables:
        raise Inapplicable("the variables are not these")
    tested, edges = by_cells(goal, order, checked(symmetric, bool))
    return Reduction(
        lambda: (
            "the difference of the sides keeps its sign on each open cell of a cylindrical "
            f"decomposition, and is positive at a point of each ({tested} in all); "
            + ("the edges remain" if edges else "the rest follows by continuity")
        ),
        [goal.within(edge) for edge in edges],
    )


def z3(goal: Goal, tangents: Any, integers: Any, limit: Any) -> Reduction:
    smt.decide(goal, checked(tangents, bool), checked(integers, bool), 1 + count(limit, 10**7))
    unknown = [atom for atom in goal.atoms if atom.kind not in smt.ALGEBRAIC]

    def reason() -> str:
        known = "signs, tangent lines and monotonicity" if tangents else "signs and ranges"
        listed = ", ".join(wording.written(atom.term) for atom in unknown)
        return "by real algebra, in z3" + (f", from the {known} of {listed}" if unknown else "")

    return Reduction(reason)

"""Steps that several tactics propose."""

from collections.abc import Sequence

from flint import arb

from mdi_verify.core.proofs.budget import remaining
from mdi_verify.core.proofs.goals import Goal
from mdi_verify.core.proofs.solvers import smt
from mdi_verify.core.proofs.steps import Step
from mdi_verify.core.proofs.symbolic import signs as sg
from mdi_verify.core.proofs.symbolic.ranges import Values
from mdi_verify.core.proofs.symbolic.terms import Term

WEAK_HALVES = [sg.AT_LEAST_NIL, sg.AT_MOST_NIL]


def split_on(term: Term, goal: Goal, depth: int = 0, final: bool = False) -> list[Step]:
    """A step with a case for each sign that `term` may have, if there are several."""
    signs = [sign for sign in reversed(sg.SINGLE) if sign & goal.region.signs(term)]
    return [Step("cases", {"term": term, "signs": signs}, depth, final)] if len(signs) > 1 else []


def is_algebraic(goal: Goal) -> bool:
    """Whether z3 understands all of it, but for the values of constants such as π."""
    return all(atom.kind in smt.ALGEBRAIC or not atom.variables for atom in goal.atoms)


def is_invariant(term: Term, new: Sequence[str], old: Sequence[str]) -> bool:
    """Whether the term seems to keep its value when its variables are renamed."""
    for scale in 1, 1 / 16:
        point = [arb(scale * (1 + 0.0731 * k * (k + 2))) for k in range(len(old))]
        first, second = (Values(dict(zip(n, point, strict=True))).of(term) for n in (old, new))
        if first.is_finite():
            return bool(first.overlaps(second))
    return False


def roots_in(term: Term) -> int:
    """How many different products of roots a term has."""
    return len({tuple(a for a, e in m if e % 1 and a.variables) for m in term.parts} - {()})


def is_sum_of_logs(term: Term) -> bool:
    """With coefficients small enough to be exponents."""
    return sum(abs(c) for c in term.parts.values()) <= 24 and all(
        not m or (len(m) == 1 and m[0][0].kind == "log" and m[0][1] == 1) for m in term.parts
    )


def by_z3(goal: Goal, ticks: float, tangents: bool = False, integers: bool = False) -> Step:
    limit = int(min(ticks, remaining()) / smt.ticks_per_unit(goal))
    return Step("z3", {"tangents": tangents, "integers": integers, "limit": limit})


def by_boxes(most: float, bits: int = 192) -> Step:
    return Step("boxes", {"most": int(most), "bits": bits})

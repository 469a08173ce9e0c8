"""Sums of roots, gathered into one root by Jensen's inequality, and so by Hölder's."""

import contextlib
import math
from collections.abc import Iterator
from fractions import Fraction

from mdi_verify.core.proofs.budget import Inapplicable
from mdi_verify.core.proofs.goals import Goal
from mdi_verify.core.proofs.solvers.norms import is_radical
from mdi_verify.core.proofs.steps import Step
from mdi_verify.core.proofs.storage import write_term
from mdi_verify.core.proofs.symbolic import algebra
from mdi_verify.core.proofs.symbolic import signs as sg
from mdi_verify.core.proofs.symbolic.polynomials import by_transcendental_part, factorise
from mdi_verify.core.proofs.symbolic.terms import ONE, Atom, Term, product, total, variable
from mdi_verify.prover import samples


def by_jensen(goal: Goal, depth: int) -> Iterator[Step]:
    if not depth or not is_radical(goal.term) or len(goal.term.variables) < 3:
        return
    for side in 1, -1:
        groups = (group * side for group in by_transcendental_part(goal.term))
        roots = [g for g in groups if _index(g) > 1 and goal.region.shows(g, sg.AT_LEAST_NIL)]
        if len(roots) < 3 or len({_index(root) for root in roots}) > 1:
            continue
        index = -side * _index(roots[0])
        for weights in dict.fromkeys(_weights(roots, goal)):
            with contextlib.suppress(Inapplicable):
                bases = [
                    algebra.power(root * algebra.inverse(weight, goal.region), index, goal.region)
                    for root, weight in zip(roots, weights, strict=True)
                ]
                arguments = {"weights": [*map(write_term, weights)], "exponent": index}
                step = Step("jensen", {**arguments, "bases": [*map(write_term, bases)]}, depth=1)
                outcome = step.outcome(goal)
                if not isinstance(outcome, Inapplicable) and not samples.counterexample(
                    outcome.goals[0]
                ):
                    yield step


def _index(root: Term) -> int:
    """The least power that frees a term of roots."""
    return math.lcm(*(e.denominator for m in root.parts for atom, e in m if atom.variables))


def _weights(roots: list[Term], goal: Goal) -> Iterator[tuple[Term, ...]]:
    """Choices of a weight for each root: 1, or a variable or sum that is one of its factors."""
    powers = [factorise(root)[1] for root in roots]

    def part(factors: dict[Atom, Fraction | int]) -> Term:
        return product(ONE.parts[()], {a: e for a, e in factors.items() if a.variables})

    plain = tuple(part({a: 1 for a, e in p.items() if a.name and e > 0}) for p in powers)
    yield tuple(ONE for _ in roots)
    yield plain
    yield tuple(part({a: e for a, e in p.items() if e.denominator == 1 and e > 0}) for p in powers)
    yield tuple(part({a: 1 for a, e in p.items() if e > 0}) for p in powers)
    yield tuple(weight * weight for weight in plain)
    whole = total(map(variable, sorted(goal.term.variables)))
    for kind in 1, -1:
        sums = tuple(
            part({a: 1 for a, e in p.items() if not a.name and e * kind > 0}) for p in powers
        )
        yield sums
        yield tuple(u * v for u, v in zip(plain, sums, strict=True))
    yield tuple(weight * (whole + weight) for weight in plain)
    yield tuple(weight * (whole * 2 - weight) for weight in plain)

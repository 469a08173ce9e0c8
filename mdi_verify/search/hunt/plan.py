"""What is hunted in a part, over which charts, and with what share of the budget."""

import contextlib
import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from flint import ctx

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.display import source, text
from mdi_verify.claims.propositions import AnyOf, Comparison, Proposition, conjuncts
from mdi_verify.claims.statement import Part
from mdi_verify.claims.terms import floor
from mdi_verify.claims.variables import Scalar
from mdi_verify.core.judge import CheckFailed, Trial
from mdi_verify.core.ties import tie_truth
from mdi_verify.numbers.working import DEFAULT_BITS, precision
from mdi_verify.search.hunt import candidates, holes, implicit, roots, tactics
from mdi_verify.search.hunt.charts import Chart, charts
from mdi_verify.search.hunt.goals import Goal
from mdi_verify.search.hunt.landscape import BITS, Landscape, Point
from mdi_verify.search.hunt.pursuit import Caught, Pursuit
from mdi_verify.search.hunt.solving import solutions
from mdi_verify.search.state import Search

_LEAST_CHART_MICROSECONDS = 25_000
_MOST_WALLS = 8


def hunt(search: Search) -> None:
    """Examine promising cases until one is a violation or the budget is spent.

    Raises `CheckFailed` at a fault that no case can show, such as an irrational pole.
    """
    if not search.part.variables:
        return
    with contextlib.suppress(Caught), ctx.workprec(BITS), np.errstate(all="ignore"):
        _hunt(Pursuit(search))


def unsolved_equations(part: Part) -> list[Proposition]:
    """The equations among the hypotheses of an elementary part that no variable is solved from."""
    equations = [h for h in part.given if getattr(h, "relation", "") == "=="]
    return [
        equation
        for equation in equations
        if (variables := ex.find(Scalar, equation))
        and not any(side.shape for side in equation.operands)
        and not any(
            solutions(equation.operands[0] - equation.operands[1], ex.expression(0), variable)
            for variable in variables
        )
    ]


def _hunt(pursuit: Pursuit) -> None:
    search, budget = pursuit.search, pursuit.budget
    bounds = [pursuit.bare(c) for variable in pursuit.scalars for c in variable.conditions]
    given = [pursuit.bare(hypothesis) for hypothesis in search.judge.hypotheses]
    twins = list(pursuit.twins.values())
    atlas = charts(twins, bounds, given, {})
    atlas = atlas[: max(2, int(budget.left / _LEAST_CHART_MICROSECONDS))]
    at_one = {constant: ex.expression(1) for constant in search.part.constants}
    assertion = pursuit.bare(search.judge.assertion, at_one)
    guards = holes.guards(assertion, bounds)
    for chart in atlas if given else ():
        with budget.share(0.5):
            tactics.supply_valid_cases(
                pursuit, pursuit.landscape(chart, Goal(ex.expression(1) > 0))
            )
    with budget.share(0.75 if guards else 1):
        if search.part.constants:
            _raise_need(pursuit, bounds, given)
        else:
            goal = Goal(assertion)
            if not atlas[0].is_complete:
                _attack_surface(pursuit, pursuit.landscape(atlas[0], goal))
            with budget.share(0.4):
                _attack(pursuit, _valleys(goal, twins, bounds, given)[:2], goal, None)
            with budget.share(0.4):
                branches = (
                    c for way in _alternatives(given) for c in charts(twins, bounds, way, {})
                )
                _attack(pursuit, [c for c in branches if c.equations][:4], goal, None)
            _attack(pursuit, atlas, goal, None)
    for index, (term, goal) in enumerate(guards):
        if not budget.left or any(t.status == "undefined" for t in search.trials.values()):
            return
        with budget.share(1 / min(len(guards) - index, 6)):
            _attack(pursuit, atlas[:2], goal, term)


def _attack_surface(pursuit: Pursuit, landscape: Landscape) -> None:
    if (point := implicit.failure_on_surface(pursuit, landscape)) is not None:
        raise CheckFailed(
            f"The claim is false at {_rough_place(pursuit, landscape, point)}, but no exact "
            "witness was found, since the equation among the conditions could not be solved."
        )


def _rough_place(pursuit: Pursuit, landscape: Landscape, point: Point) -> str:
    values = landscape.values(point)
    return ", ".join(f"{v.name} ≈ {float(values[v]):.10g}" for v in pursuit.twins.values())


def _valleys(
    goal: Goal, variables: list[Scalar], bounds: list[Comparison], given: list[Proposition]
) -> list[Chart]:
    """Charts of the thin sets on which a goal of a special form is likeliest to fail."""
    if getattr(goal.proposition, "relation", "") == "!=":
        return charts(variables, bounds, [*given, ~goal.proposition], {})
    if len(variables) < 2 or not all(variable.is_integer for variable in variables):
        return []
    # The whole points nearest to a curve, as in |m − n√2|.
    return [
        chart
        for feature in goal.features
        for root in solutions(feature, ex.expression(0), variables[0])[:1]
        for chart in charts(variables, bounds, given, {variables[0]: floor(root + Fraction(1, 2))})
    ]


def _alternatives(given: Sequence[Proposition]) -> list[list[Proposition]]:
    """The hypotheses, with one such as `x < 0 or x = 1` narrowed to each of its branches."""
    found = []
    for hypothesis in (h for h in given if isinstance(h, AnyOf)):
        others = [h for h in given if h is not hypothesis]
        for branch in hypothesis.operands:
            ways = _alternatives([branch]) or [conjuncts(branch)]
            found += [[*others, *way] for way in ways]
    return found


def _attack(pursuit: Pursuit, atlas: Sequence[Chart], goal: Goal, term: ex.Call | None) -> None:
    """`term` is what has no value where `goal` fails, or None if the goal is the conclusion."""
    for index, chart in enumerate(atlas):
        ties: list[Point] = []
        with pursuit.budget.share(1 / (len(atlas) - index)):
            landscape = pursuit.landscape(chart, goal)
            tactics.attack(pursuit, landscape, ties)
        if ties and goal.tie_breaks_it and term is None:
            _offer_roots(pursuit, landscape, ties)
        # In `x = 0 or 1/x > 0`, one side may excuse the other.
        if isinstance(pursuit.search.judge.assertion, Comparison) and goal.tie_breaks_it:
            for point in ties[:4]:
                _report_exact_zero(pursuit, landscape, point, term)


def _offer_roots(pursuit: Pursuit, landscape: Landscape, ties: Sequence[Point]) -> None:
    """The sides may meet at a number that has no closed form."""
    for equation in roots.vanishing_terms(landscape.goal):
        for point in ties[:2]:
            for values in roots.root_values(landscape, point, equation):
                if (trial := pursuit.examine(values)) and trial.status == "skipped":
                    return  # it is a pole, which the guards will report


def _report_exact_zero(
    pursuit: Pursuit, landscape: Landscape, point: Point, term: ex.Call | None
) -> None:
    if any(trial.status == "undefined" for trial in pursuit.search.trials.values()):
        return
    needed = landscape.goal.proposition
    assert isinstance(needed, Comparison)
    place = _exact_place(pursuit, landscape, point) if term is not None else None
    if place is None and needed.relation == "!=" and holes.crosses_zero(landscape, point):
        place = _rough_place(pursuit, landscape, point)
    if place is None:
        return
    if term is None:
        raise CheckFailed(f"The two sides are equal at {place}, but no exact witness was found.")
    raise CheckFailed(
        f"The claim is undefined at {place}: {text(needed.left)} is 0, in {text(term)}. "
        f"Add the condition {source(needed)}."
    )


def _exact_place(pursuit: Pursuit, landscape: Landscape, point: Point) -> str | None:
    """A closed form near `point` that meets the hypotheses and at which the goal is tied."""
    goal, originals = landscape.goal, {twin: v for v, twin in pursuit.twins.items()}
    with precision(DEFAULT_BITS, "arb"), contextlib.suppress(ArithmeticError):
        values = candidates.recognised_values(landscape, point, 1e-11)
        if values is None or (case := pursuit.case(values)) is None:
            return None
        judge = pursuit.search.judge
        tie, *within = (ex.substitute(p, originals) for p in (goal.proposition, *goal.within))
        conditions = [*judge.hypotheses, *within]
        if tie_truth(tie, case.raws) is not None and all(
            judge.truth(condition, case, case.evaluation()) for condition in conditions
        ):
            return str(case)
    return None


def _raise_need(
    pursuit: Pursuit, bounds: Sequence[Comparison], given: Sequence[Proposition]
) -> None:
    """In each setting of the constants' parameters, seek cases that need more than any so far."""
    search = pursuit.search
    finite = [trial for trial in search.valid() if abs(trial.need) < 600]
    settings: dict[str, list[Trial]] = {}
    for trial in sorted(finite, key=lambda trial: trial.need):
        settings.setdefault(search.setting(trial.case), []).append(trial)
    groups = sorted(settings.values(), key=len, reverse=True)[:3]
    for index, (*_, neediest) in enumerate(groups):
        looseness = Fraction(math.exp(neediest.need))
        constants = {
            c: ex.expression(1 / looseness if c.small else looseness) for c in search.part.constants
        }
        pinned = {
            pursuit.twins[v]: ex.expression(neediest.case.raws[v])
            for v in search.parameters
            if isinstance(v, Scalar)
        }
        goal = Goal(pursuit.bare(search.judge.assertion, constants))
        twins = list(pursuit.twins.values())
        atlas = charts(twins, bounds, given, pinned)
        branches = [c for way in _alternatives(given) for c in charts(twins, bounds, way, pinned)]
        for chart in [chart for chart in atlas + branches if chart.slack][:_MOST_WALLS]:
            tactics.offer_at_wall(pursuit, Landscape(chart, goal, pursuit.budget, lambda *_: None))
        for chart in atlas[:1]:
            with pursuit.budget.share(0.6 / (len(groups) - index)):
                landscape = Landscape(chart, goal, pursuit.budget, lambda *_: None)
                tactics.offer_neediest(pursuit, landscape)

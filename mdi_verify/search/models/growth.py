"""Whether the constant that a general claim needs keeps growing, with size or toward extremes."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

import numpy as np

from mdi_verify.claims.expressions import Literal, find
from mdi_verify.claims.propositions import Comparison
from mdi_verify.claims.terms import oo
from mdi_verify.core.cases import log10
from mdi_verify.search.constants.unbounded import GROWTH_FACTOR
from mdi_verify.search.models.building.conditions import occurrences
from mdi_verify.search.models.building.problem import Problem
from mdi_verify.search.models.floats.functions import Unsupported
from mdi_verify.search.models.floats.logarithms import RULES
from mdi_verify.search.models.floats.scope import Scope, World
from mdi_verify.search.models.layouts import allowed
from mdi_verify.search.models.model import INVALID, Model
from mdi_verify.search.models.optimisers import Descent
from mdi_verify.search.models.proposing import Proposer

_LIMITS = (1.5, 3, 6, 12, 24, 48)  # of the free parameters, which are about the ln of the numbers
_LEAST_STEP = 0.11  # of the ln of the need, as a limit doubles; sqrt(ln k) has 0.35
_LEAST_POWER, _STEEP_POWER = 0.2, 0.6
# Samples end at small sizes, where a bounded need can rise like a cube root.
_LEAST_SAMPLED_POWER, _LEAST_LONG_SAMPLED_POWER = 0.45, 0.38
# Compounding martingales near Doob's constant in Lᵖ slowly, and for p near 1 almost linearly.
_LEAST_COMPOUND_POWER = 0.85
_TOWERING = math.log(1e5)
_PLAIN_END, _FARTHEST_END = 3, 1e8  # the last box reaches well past the second
_NEAR_ONE, _FAR_FROM_ONE = 0.025, 1.5  # in decades
_FEWEST_CONFIRMED = 3


@dataclass
class Rung:
    height: float  # the ln of the size, or the limit
    need: float
    descent: Descent


@dataclass
class Growing:
    how: str
    low: float
    high: float


def toward_extremes(start: Descent, work: float) -> list[Rung]:
    """The neediest cases in ever wider boxes, where every number may move, alone or jointly."""
    rungs: list[Rung] = []
    model, seeds = start.model, start.points[:, :8]
    for limit in _LIMITS:
        layout = replace(model.layout, reach=math.exp(0.7 * limit) + 1)
        descent = Descent(Model(model.problem, layout, model.meter), start.generator, limit)
        stretched = [seeds * factor for factor in (1, 1.5, 2, 3)]
        largest = abs(seeds) > 0.6 * abs(seeds).max(0, initial=0)
        of_weights = np.isin(np.arange(model.dimension), model.weights)[:, None]
        stretched += [np.where(moved, 2 * seeds, seeds) for moved in (largest, of_weights)]
        descent.offer(np.hstack(stretched))
        descent.screen(work / len(_LIMITS) / 5)
        descent.improve(work / len(_LIMITS))
        if descent.best < INVALID:
            rungs.append(Rung(limit, -descent.best, descent))
            seeds = descent.points[:, :8]
    return rungs


def starts(ranked: Sequence[Descent]) -> list[Descent]:
    """The models to push: the neediest, the neediest of any length, and the smallest."""
    cheap = [d for d in ranked if d.model.dimension and d.model.row_cost < 1e5]
    collapsed = [d for d in cheap if not all(d.model.layout.sizes)]
    # Nodes that stand for a named law do not reach its far tails.
    finite = [d for d in cheap if not d.model.layout.stand_in]
    varying = [d for d in finite if d.model.layout.atoms > 1 or not d.model.problem.random]
    needy = [d for d in varying if d.best < 50 and d.best != 0] or varying  # unlike 0 ≤ C·0
    smallest = sorted(needy, key=lambda descent: descent.model.dimension)
    return list(dict.fromkeys([*smallest[:1], *finite[:1], *collapsed[:1]]))


def towering(proposer: Proposer, ranked: Sequence[Descent]) -> Growing | None:
    """A need so far above the typical one that only the range of floats can have capped it."""
    typical = [-score for descent in ranked for _, score in descent.typical]
    if not ranked or not _has_plain_numbers(ranked[0].model.problem):
        return None
    usual = max(float(np.median(typical)), 0) if typical else math.inf
    for descent in ranked[:2]:
        if -descent.best > usual + _TOWERING:
            trial = proposer.near(descent.model, descent.points[:, 0], descent.best)
            if trial and trial.status == "holds" and trial.need > usual + _TOWERING:
                return Growing("the case goes to an extreme", usual, trial.need)
    return None


def _by_size(descents: Sequence[Descent]) -> list[Rung]:
    """The neediest case at each size that sets a record, where sizes at least double."""
    best: dict[int, Descent] = {}
    for descent in descents:
        layout = descent.model.layout
        if (
            descent.best < INVALID
            and all(layout.sizes)
            and (size := max((layout.endless, *layout.sizes)))
        ):
            best[size] = min(best.get(size, descent), descent, key=lambda other: other.best)
    rungs: list[Rung] = []
    for size in sorted(best, reverse=True):
        rung = Rung(math.log(size), -best[size].best, best[size])
        is_record = all(rung.need >= -best[less].best - 1e-3 for less in best if less < size)
        if is_record and (not rungs or rung.height <= rungs[0].height - 0.69):
            rungs.insert(0, rung)
    return rungs


def with_size(proposer: Proposer, descents: Sequence[Descent]) -> Growing | None:
    """Compounding martingales are held to a stricter rule, and must not hide what others show."""
    others = [descent for descent in descents if not descent.model.layout.compounds]
    found = confirmed(proposer, _by_size(others), is_size=True)
    rungs = _by_size(descents)
    if not found and rungs and rungs[-1].descent.model.layout.compounds:
        return confirmed(proposer, rungs, is_size=True)
    return found


def _largest_end(problem: Problem) -> float:
    """How far from 1 a number in the hypotheses is. A need may grow toward it, and stop there."""
    scope, found = Scope(World(problem.index_axes, RULES)), [1.0]
    for condition in problem.conditions:
        for side in condition.body.operands if isinstance(condition.body, Comparison) else ():
            if not (occurrences(side) or side.free_indices or side.shape):
                with np.errstate(all="ignore"), contextlib.suppress(Unsupported):
                    size = abs(scope[side].item())
                    found += [max(size, 1 / size)] if size and side is not oo else []
    return max(found)


def _has_plain_numbers(problem: Problem) -> bool:
    """Whether nothing in the claim explains a vast but level need, as 10⁶ or 0.99 may."""
    values = [n.value for n in find(Literal, problem.conclusion) if isinstance(n.value, Fraction)]
    distances = [abs(log10(abs(value))) for value in values if abs(value) not in (0, 1)]
    is_ordinary = all(_NEAR_ONE < distance < _FAR_FROM_ONE for distance in distances)
    return is_ordinary and _largest_end(problem) <= _PLAIN_END


def _rises_with_limits(rungs: Sequence[Rung]) -> bool:
    steps = [high.need - low.need for low, high in pairwise(rungs)]
    end = _largest_end(rungs[0].descent.model.problem) if steps else math.inf
    if end > _FARTHEST_END:
        return False
    towers = rungs[-1].need > max(rungs[0].need, 0) + _TOWERING
    if towers and (steps[-1] > 1 or _has_plain_numbers(rungs[0].descent.model.problem)):
        return True
    return (
        len(steps) >= 3
        and min(steps[-3:]) > _LEAST_STEP
        and steps[-1] > 0.7 * min(steps[-3:-1])
        and sum(steps[-3:]) > math.log(GROWTH_FACTOR)
    )


def _rises_with_size(rungs: Sequence[Rung]) -> bool:
    """Whether the square of the constant rises at least as fast as the ln of the size."""
    if len(rungs) < 4 or rungs[-1].need < rungs[0].need + math.log(GROWTH_FACTOR):
        return False
    model = rungs[-1].descent.model
    sizes = zip(model.problem.sizes, model.layout.sizes, strict=True)
    largest = {size: np.array([1e300]) for size, n in sizes if n == max(model.layout.sizes)}
    if not allowed(model.problem, largest).all():
        return False
    squares = [(rung.height, math.exp(2 * (rung.need - rungs[-1].need))) for rung in rungs[-4:]]
    slopes = [(b - a) / (far - near) for (near, a), (far, b) in pairwise(squares)]
    # Over a short range, only a power of the size stands out from a slow approach to a bound.
    is_short = rungs[-1].height <= math.log(200)
    powers = [(b.need - a.need) / (b.height - a.height) for a, b in pairwise(rungs[-3:])]
    least = _LEAST_POWER
    if model.is_sampled:
        least = _LEAST_SAMPLED_POWER if is_short else _LEAST_LONG_SAMPLED_POWER
    overall = (rungs[-1].need - rungs[-3].need) / (rungs[-1].height - rungs[-3].height)
    is_power = min(powers) >= _LEAST_POWER and overall >= least
    if not is_power and (is_short or model.is_sampled):
        return False
    if model.layout.compounds and powers[-1] < _LEAST_COMPOUND_POWER:
        return False
    pace = 1.15 if is_short else 0.95
    # Beside the last need of a long or a steep rise, every first step looks small.
    is_steep = min(powers) > _STEEP_POWER and not model.is_sampled
    unit = squares[1][1] if is_steep or (is_power and not is_short) else 1
    return slopes[0] > 0.02 * unit and all(b > pace * a for a, b in pairwise(slopes))


def confirmed(proposer: Proposer, rungs: list[Rung], is_size: bool) -> Growing | None:
    """The growth along `rungs`, if exact arithmetic bears out those that it can reach."""
    rises = _rises_with_size if is_size else _rises_with_limits
    if not rises(rungs):
        return None
    needs = []
    for rung in rungs:
        trial = proposer.near(rung.descent.model, rung.descent.points[:, 0], -rung.need)
        if trial is not None and trial.is_valid and trial.status != "open":
            if not trial.statistical and trial.need < rung.need - 0.1 - 0.05 * abs(rung.need):
                rung.need = trial.need
            needs.append(trial.need)
        elif trial is not None and trial.statistical and trial.is_valid:
            needs.append(trial.need)
    if len(needs) < _FEWEST_CONFIRMED or needs[-1] < needs[0] + 0.3 or not rises(rungs):
        return None
    how = "the sizes grow" if is_size else "the case goes to an extreme"
    return Growing(how, next(need for need in needs if need > -math.inf), needs[-1])

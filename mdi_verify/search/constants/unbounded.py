"""The signs that a needed constant is unbounded. They make a claim suspect, never refuted."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from mdi_verify.claims.domains import Integers
from mdi_verify.core.cases import Case, Leaf, NoSuchCase
from mdi_verify.core.judge import Trial
from mdi_verify.numbers.rationals import rounded
from mdi_verify.search.constants.ladders import Ladder, height_of
from mdi_verify.search.constants.reach import is_cut_off
from mdi_verify.search.simplifying import simplest
from mdi_verify.search.state import Search
from mdi_verify.search.thresholds import Mover

FEWEST_RUNGS = 4
GROWTH_FACTOR = 1.5
_TOWERING = math.log(1e9)
_LEAST_SLOPE = 0.15  # of ln(need) against ln ln k; sqrt(ln k) has 0.5
_LEAST_SLOPE_RATIO = 0.7  # 1 − 1/ln k has about 0.5
_LEAST_SAMPLED_RATIO = 0.25  # a single sampled step is noisy
_SHORT_HEIGHT = 16
_SHORT_SAMPLED_FACTOR = 2.5
_ORDINARY_DECADES = 3


def keeps_growing(search: Search, ladder: Ladder, group: Sequence[Trial]) -> bool:
    """Whether the need rises without slowing, to well above all that less extreme cases need."""
    if len(ladder.rungs) < FEWEST_RUNGS or ladder.collapsed:
        return False

    def rung_below(height: float) -> tuple[float, Trial] | None:
        return next((rung for rung in reversed(ladder.rungs) if rung[0] <= height), None)

    top_height, top = ladder.rungs[-1]
    middle = rung_below(top_height / 1.4)
    bottom = middle and rung_below(middle[0] / 1.4)
    if middle is None or bottom is None or bottom[0] <= 0:
        return False
    earlier = (middle[1].need - bottom[1].need) / math.log(middle[0] / bottom[0])
    later = (top.need - middle[1].need) / math.log(top_height / middle[0])
    if earlier < _LEAST_SLOPE / 3 or later < max(_LEAST_SLOPE, _LEAST_SLOPE_RATIO * earlier):
        return False
    if _last_step_slows(ladder, _LEAST_SAMPLED_RATIO if top.statistical else _LEAST_SLOPE_RATIO):
        return False
    heights = [(height, trial.need) for height, trial in ladder.rungs] + [
        (height_of(ladder.direction, leaf.value), trial.need)
        for trial in group
        for leaf in trial.case.leaves
        if leaf.key == ladder.leaf.key
    ]
    modest_height = max(top_height / 4, ladder.rungs[0][0])
    modest = max(need for height, need in heights if height <= modest_height)
    # A case of another kind that has nothing extreme in it sets a floor too.
    plain = min(modest_height * math.log10(2), 3)
    modest = max([modest, *(trial.need for trial in group if trial.case.decades <= plain)])
    beyond = {need for height, need in heights if top_height < height < math.inf}
    record = max((trial.need for trial in group if trial.need not in beyond), default=-math.inf)
    if top.need < max(modest + math.log(GROWTH_FACTOR), record - math.log(2)):
        return False
    certain = search.certain_need(top, fresh=True) if top.statistical else top.need
    if certain <= modest + math.log(GROWTH_FACTOR):
        return False
    if top_height <= _SHORT_HEIGHT and not _stands_out(ladder, group, certain):
        return False
    return not (
        is_cut_off(search, ladder.leaf, ladder.direction) or _peaks_at_its_end(search, ladder)
    )


def _stands_out(ladder: Ladder, group: Sequence[Trial], need: float) -> bool:
    """The further evidence asked of a ladder that runs out of reach early.

    A bounded need may still be on its way up there. So it must have risen steeply over the upper
    half, and to well above what any case needs whose counts lie in the lower half.
    """
    half = ladder.rungs[-1][0] / 2

    def is_far(leaf: Leaf) -> bool:
        pushed = leaf.key == ladder.leaf.key or isinstance(leaf.range, Integers)
        return pushed and leaf.decades > half * math.log10(2) + 1e-9

    factor = _SHORT_SAMPLED_FACTOR if ladder.rungs[-1][1].statistical else GROWTH_FACTOR
    below = [trial.need for height, trial in ladder.rungs if height <= half]
    rivals = [trial.need for trial in group if not any(map(is_far, trial.case.leaves))]
    return need > max(
        max(below, default=ladder.rungs[0][1].need) + math.log(factor),
        max(rivals, default=-math.inf) + math.log(GROWTH_FACTOR),
    )


def _peaks_at_its_end(search: Search, ladder: Ladder) -> bool:
    """Whether the ladder leads to a closed end of the range, where the need is finite."""
    end, top = ladder.direction.origin, ladder.rungs[-1][1]
    span = ladder.leaf.range
    if ladder.direction.outward or not span.searches(end) or span.is_rounded_end(end):
        return False
    try:
        trial = search.examine(Mover(search, top.case)([(ladder.leaf, end)]))
    except NoSuchCase:
        return False
    return trial.status == "holds" and top.need - 0.01 <= trial.need < math.inf


def _last_step_slows(ladder: Ladder, least_ratio: float) -> bool:
    earlier, later = (
        (high.need - low.need) / math.log(high_height / low_height)
        for (low_height, low), (high_height, high) in pairwise(ladder.rungs[-3:])
    )
    return later < least_ratio * earlier


def grows_jointly(search: Search, worst: Trial) -> bool:
    """Whether the optimiser ran to an extreme where several numbers drive the need together.

    The path to that case is retraced by taking roots of every number's distance from ordinary.
    """
    if worst.case.decades < 30 or worst.statistical:
        return False
    pinned, path, moved = set(search.parameters), [], Mover(search, worst.case)
    for share in 0.25, 0.5:
        moves = []
        for leaf in worst.case.leaves:
            if (
                leaf.variable not in pinned
                and not moved.follows(leaf.variable)
                and leaf.decades > 2
            ):
                way = max(leaf.range.directions(leaf.value), key=lambda w: w.progress(leaf.value))
                k = rounded(Fraction(10 ** min(share * leaf.decades, 300)), 6)
                moves.append((leaf, leaf.range.fit(way.at(k))))
        try:
            path.append(search.examine(moved(moves)).need)
        except NoSuchCase:
            return False
    quarter, half = path
    steps = half - quarter, worst.need - half
    return math.isfinite(quarter) and steps[0] > 5 and steps[1] > 1.5 * steps[0]


def towers_unexplained(group: Sequence[Trial], ladders: Sequence[Ladder]) -> bool:
    """Whether an extreme case needs vastly more than the ordinary ones, with no ceiling seen."""
    worst = max(group, key=lambda trial: trial.need)
    # A long decimal of ordinary size may lie next to the boundary of a hypothesis.
    plain = (
        trial
        for trial in group
        if trial.case.decades <= _ORDINARY_DECADES
        and all(leaf.value.denominator <= 10**6 for leaf in trial.case.leaves)
    )
    ordinary = max((trial.need for trial in plain if trial.need > -math.inf), default=0.0)

    def levels_off(ladder: Ladder) -> bool:
        needs = [trial.need for _, trial in ladder.rungs]
        return len(needs) > 2 and min(needs[-2:]) > worst.need - 1 > needs[0] + _TOWERING / 2

    return worst.need > ordinary + _TOWERING and not any(map(levels_off, ladders))


def may_go_further(search: Search, worst: Trial) -> bool:
    """Whether a need beyond that of `worst` may lie further out, or nearer to a boundary."""

    def needs_as_much(case: Case) -> bool:
        return search.examine(case).need >= worst.need - 1

    case = simplest(worst.case, needs_as_much, 20 if search.is_heavy else 120, search.parameters)
    moves = []
    for leaf in case.leaves:
        span, value = leaf.range, leaf.value
        if leaf.variable in set(search.parameters):
            continue
        way = max(span.directions(value), key=lambda w: w.progress(value), default=None)
        if way and leaf.decades > _ORDINARY_DECADES and not is_cut_off(search, leaf, way):
            further = way.at(rounded(way.progress(value), 6) ** 2)
            if span.contains(further) and not span.searches(further):
                return True
            moves.append((leaf, further))
        elif span.is_rounded_end(value) or (
            value not in (span.low, span.high) and rounded(value, 8) != value
        ):
            return True  # every digit counts, as it does next to a pole
    try:
        rise = search.examine(Mover(search, case)(moves)).need - worst.need if moves else 0
    except NoSuchCase:
        return True
    return not -1.1 < rise < math.log(GROWTH_FACTOR)

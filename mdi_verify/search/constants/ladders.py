"""Pushing a number over orders of magnitude, to see whether the needed constant grows."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from mdi_verify.claims.domains import Integers
from mdi_verify.claims.domains.scalars import Direction
from mdi_verify.core.cases import Case, Leaf, NoSuchCase, log10
from mdi_verify.core.judge import Trial
from mdi_verify.search.state import Search
from mdi_verify.search.thresholds import Mover

# Rung k is 2 to these powers. They grow geometrically, so that a need which creeps toward a
# bound like 1 − 1/ln k levels off, while one that grows like ln k does not.
_REAL_RUNGS = (1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024)
_INTEGER_RUNGS = (1, 2, 4, 6, 8, 10, 12, 16, 32, 64, 128, 256, 512, 1024)
_HEAVY_REAL_RUNGS = (1, 3, 6, 12, 24, 64, 256)
_HEAVY_INTEGER_RUNGS = (1, 4, 6, 8, 10, 12, 16, 32, 64, 256)
# Beyond every other number of the case, where a bounded need must have levelled off.
EXTRA_RUNGS = (2048, 4096)

_HEIGHT_OF_BASE_AWAITED = 64

_ROUNDED = 1e-25
_PLUNGE = 10  # in natural logarithms


@dataclass
class Ladder:
    base: Case
    leaf: Leaf
    direction: Direction
    rungs: list[tuple[float, Trial]] = field(default_factory=list)  # log2 k, with finite needs
    collapsed: bool = False  # above the last of these, a rung held for every constant
    grows: bool = False

    @property
    def name(self) -> str:
        return name_of(self.leaf)

    @property
    def destination(self) -> str:
        if self.direction.outward:
            return "∞" if self.direction.step > 0 else "−∞"
        return f"{float(self.direction.origin):g}"


def name_of(leaf: Leaf) -> str:
    steps = (f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in leaf.path)
    return leaf.variable.name + "".join(steps)


def rungs_for(search: Search, leaf: Leaf) -> tuple[int, ...]:
    if isinstance(leaf.range, Integers):
        return _HEAVY_INTEGER_RUNGS if search.is_heavy else _INTEGER_RUNGS
    return _HEAVY_REAL_RUNGS if search.is_heavy else _REAL_RUNGS


def ascend(search: Search, ladder: Ladder, powers: Sequence[int], entered: bool = False) -> None:
    """`entered` says that the range is known to begin below the first rung."""
    span, direction, rungs = ladder.leaf.range, ladder.direction, ladder.rungs
    moved = Mover(search, ladder.base)
    base_height = height_of(direction, ladder.leaf.value)
    for power in powers:
        # Powers of ten stay short when written.
        k = Fraction(2**power if power <= 16 else 10 ** round(power * math.log10(2)))
        height, value = log10(k) / math.log10(2), direction.at(k)
        if span.is_rounded_end(direction.origin) and abs(value / direction.origin - 1) < _ROUNDED:
            return  # any closer, and the need would level off at the stand-in for the true end
        at_end = not span.searches(value)
        if at_end:
            value = span.fit(value)
            progress = direction.progress(value)
            if not entered or progress <= 0 or not span.searches(value):
                continue
            height = log10(progress) / math.log10(2)
            if rungs and height < rungs[-1][0] + 0.5:
                return
        entered = True
        try:
            trial = search.examine(moved([(ladder.leaf, value)]))
        except NoSuchCase:
            continue
        if (
            trial.rough
            and rungs
            and not rungs[-1][1].rough
            and trial.need < rungs[-1][1].need - _PLUNGE
        ):
            return  # the precision ran out, which is no sign that the need has fallen
        if math.isfinite(trial.need) and (trial.status == "holds" or trial.statistical):
            rungs.append((height, trial))
            ladder.collapsed = False
        elif trial.status == "holds" and trial.need == -math.inf and not trial.statistical:
            ladder.collapsed = True
        last = [rung.need for _, rung in rungs[-3:]]
        # Below the base case's own height, the other numbers may not suit the rungs yet.
        past_base = height >= min(base_height, _HEIGHT_OF_BASE_AWAITED)
        flat = max(last[1:]) < last[0] + 0.02 if len(last) == 3 else trial.statistical or power > 16
        level = power >= 12 and past_base and flat and trial.is_valid
        if at_end or (trial.status == "skipped" and rungs) or (search.is_heavy and level):
            return


def height_of(direction: Direction, value: Fraction) -> float:
    progress = direction.progress(value)
    if progress == 0 and not direction.outward:
        return math.inf
    return log10(progress) / math.log10(2) if progress > 0 else 0.0

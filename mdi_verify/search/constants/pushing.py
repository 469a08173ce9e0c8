"""Which ladders to climb, and from which cases."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator, Sequence

from mdi_verify.core.cases import Leaf, NoSuchCase
from mdi_verify.core.judge import Trial
from mdi_verify.numbers.rationals import rounded
from mdi_verify.search.constants.ladders import EXTRA_RUNGS, Ladder, ascend, rungs_for
from mdi_verify.search.constants.unbounded import FEWEST_RUNGS, GROWTH_FACTOR, keeps_growing
from mdi_verify.search.state import Search

_PROBE_RUNGS = (64, 10)  # the second, if the first is out of reach
_ORDINARY_BASE = 6  # decades


def push_each_number(
    search: Search, group: Sequence[Trial], allowance: int, every_kind: bool = True
) -> Iterator[Ladder]:
    """A ladder for each number and direction, from the neediest case that has that number."""
    pinned = set(search.parameters)
    bases: dict[object, tuple[Trial, Leaf]] = {}
    for trial in sorted(group, key=search.safety):
        for leaf in trial.case.leaves:
            if leaf.variable not in pinned:
                bases.setdefault(leaf.key, (trial, leaf))
    end = len(search.trials) + allowance
    for base, leaf in sorted(bases.values(), key=lambda pair: _priority(pair[1])):
        for direction in leaf.range.directions(leaf.value):
            if search.violations or (_priority(leaf) > 0 and len(search.trials) >= end):
                continue
            ladder = _climbed(search, Ladder(base.case, leaf, direction), group)
            if not ladder.grows and ladder.rungs and _sets_a_record(ladder.rungs[-1][1], group):
                # The other numbers were tuned to the base, and that may be what caps the need.
                plain = _with_plain_numbers(search, ladder.rungs[-1][1], leaf)
                if _sets_a_record(plain, [ladder.rungs[-1][1]]):
                    ladder = _climbed(search, Ladder(plain.case, leaf, direction), group)
            yield ladder
    if every_kind:
        yield from _push_in_other_kinds(search, group)


def _push_in_other_kinds(search: Search, group: Sequence[Trial]) -> Iterator[Ladder]:
    """Try each scalar far out with every kind of value, and climb where that sets a record.

    The neediest case may have a law, say, for which the scalar does not matter.
    """
    if search.is_rationed:
        return
    bases: dict[tuple[str, str], Trial] = {}
    for trial in sorted(group, key=search.safety):
        for variable, raw in trial.case.raws.items():
            if isinstance(raw, dict) and not trial.case.decades > _ORDINARY_BASE:
                bases.setdefault((variable.name, raw["kind"]), trial)
    for base in {trial.case.key: trial for trial in bases.values()}.values():
        for leaf in base.case.leaves:
            if leaf.path or leaf.variable in set(search.parameters):
                continue
            for direction in leaf.range.directions(leaf.value)[: 1 if search.is_heavy else None]:
                probe = Ladder(base.case, leaf, direction)
                for power in _PROBE_RUNGS:
                    if not probe.rungs and not search.violations:
                        ascend(search, probe, [power], entered=True)
                if probe.rungs and _sets_a_record(probe.rungs[-1][1], group):
                    yield _climbed(search, Ladder(base.case, leaf, direction), group)


def _climbed(search: Search, ladder: Ladder, group: Sequence[Trial]) -> Ladder:
    ascend(search, ladder, rungs_for(search, ladder.leaf))
    _fill_in(search, ladder)
    if keeps_growing(search, ladder, group) and not search.is_heavy:
        ascend(search, ladder, EXTRA_RUNGS)
    ladder.grows = keeps_growing(search, ladder, group)
    return ladder


def _with_plain_numbers(search: Search, top: Trial, held: Leaf) -> Trial:
    """The neediest of `top` and its copies with the other numbers rounded to one or two digits."""
    others = [
        leaf
        for leaf in top.case.leaves
        if leaf.key != held.key and leaf.variable not in set(search.parameters)
    ]
    found = [top]
    for digits in 1, 2:
        with contextlib.suppress(NoSuchCase):
            moves = [(leaf, leaf.range.fit(rounded(leaf.value, digits))) for leaf in others]
            found.append(search.examine(top.case.with_leaves(moves)))
    return max(found, key=lambda trial: trial.need)


def _sets_a_record(trial: Trial, others: Sequence[Trial]) -> bool:
    record = max(other.need for other in others)
    return not trial.statistical and trial.need > record + math.log(GROWTH_FACTOR)


def _priority(leaf: Leaf) -> int:
    return 0 if not leaf.path or leaf.range.push else 2 if "list" in leaf.kinds else 1


def _fill_in(search: Search, ladder: Ladder) -> None:
    """Add rungs to a rising ladder that has too few to be judged."""
    rungs = ladder.rungs
    if 0 < len(rungs) < FEWEST_RUNGS and rungs[-1][1].need > rungs[0][1].need + math.log(
        GROWTH_FACTOR
    ):
        extra = Ladder(ladder.base, ladder.leaf, ladder.direction)
        ascend(
            search, extra, sorted({int(rungs[-1][0] / ratio) for ratio in (2.1, 1.45, 1.2)} - {0})
        )
        ladder.rungs = sorted(dict(extra.rungs + rungs).items())

"""Cases that drawing and climbing seldom reach: other landmarks, and corners of the ranges.

Nothing here is sampled or drawn, so the cases are cheap. They reach the far tails, where a bound
is sharp although nothing nearer leads an optimiser there.
"""

import contextlib
import functools
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import TypeVar

from mdi_verify.claims.domains import Integers, Reals
from mdi_verify.claims.domains.base import Raw
from mdi_verify.claims.variables import Scalar, Variable
from mdi_verify.core.cases import Case, Leaf, NoSuchCase
from mdi_verify.core.judge import CheckFailed, Trial
from mdi_verify.core.slack import edge_of
from mdi_verify.errors import NoValue
from mdi_verify.numbers.working import DEFAULT_BITS
from mdi_verify.probability.sampling import NoSampling
from mdi_verify.search.climbing import ORDINARY_DECADES
from mdi_verify.search.generation import landmark_cases
from mdi_verify.search.state import Search
from mdi_verify.search.thresholds import threshold_of

# How far a number goes: the first of these that the search may try.
_LARGE_COUNTS = (10**12, 10**6, 10**4, 1000)
_LARGE = (10**6, 1000)  # a larger real in an exponent would outrun the precision
_NEAR_AN_END = (10**100, 10**6, 1000)
_STEPS, _STEPS_WITH_CONSTANTS = (30, 1000), (1000,)
_MOST_LANDMARKS = 10
_RECORD = math.log(1.5)

Item = TypeVar("Item")
Move = tuple[Leaf, Fraction]


class _Enough(Exception):
    pass


def has_corners(search: Search) -> bool:
    """The hunt and the search of models have their own, and an identity is nowhere tighter."""
    part = search.part
    is_identity = getattr(part.conclusion, "relation", "") == "=="
    return not (part.is_elementary or part.stated.is_general or is_identity)


def sweep(search: Search, most: int) -> None:
    """Try up to `most` cases. `search` gets a violation, or a record need for its ladders."""
    sweeper = _Sweep(search, most)
    with contextlib.suppress(_Enough):
        if not search.part.constants:
            sweeper.swap_values()
        if plain := sweeper.plainest():
            sweeper.visit_corners(plain)
    # The record is of every setting: a tiny need that is alone in its own would seem to grow.
    record = max((trial.need for trial in search.valid()), default=math.inf)
    if (best := sweeper.tightest(sweeper.own)) and best.need > record + _RECORD:
        search.examine(best.case)


class _Sweep:
    """Its cases are kept apart from the search's, which may judge the same ones by sampling."""

    def __init__(self, search: Search, most: int) -> None:
        self.search, self.most = search, most
        self.threshold = threshold_of(search)
        self.known, self.own = dict(search.trials), list[Trial]()
        self.free = [v for v in search.part.variables if v not in set(search.parameters)]
        self.structured = [v for v in self.free if not isinstance(v, Scalar)]

    def tightest(self, trials: Iterable[Trial]) -> Trial | None:
        """A tie is a dead end."""
        has_constants = bool(self.search.part.constants)
        telling = (t for t in trials if t.is_telling and (has_constants or t.slack > 0))
        return min(telling, key=self.search.safety, default=None)

    def judged(self, case: Case) -> Trial:
        if case.key not in self.known:
            if len(self.own) >= self.most or self.search.violations:
                raise _Enough
            try:
                trial = self.search.judge.trial(case, NoSampling)
            except CheckFailed:  # a corner is extreme, even where none of its numbers is
                trial = Trial(case, "skipped")
            self.known[case.key] = trial
            self.own.append(trial)
            if trial.status == "violated":
                self.search.examine(case)
        return self.known[case.key]

    def swap_values(self) -> None:
        """From the tightest ordinary case, give each variable in turn its other landmarks."""
        best = self.tightest(t for t in self.search.valid() if t.case.decades <= ORDINARY_DECADES)
        for variable in self.free:
            if best:
                swapped = _swapped(best.case, variable, _alternatives(best.case, variable))
                best = self.tightest([best, *map(self.judged, swapped)])

    def plainest(self) -> Case | None:
        """The case of first landmarks or, if that cannot be judged, one swap away from it."""
        for first in landmark_cases(self.search, 1):
            swaps = [_swapped(first, v, first.domains[v].landmarks()[:4]) for v in self.free[::-1]]
            cases = (first, *_in_turn(swaps))
            return next((case for case in cases if self.judged(case).is_valid), first)
        return None

    def visit_corners(self, plain: Case) -> None:
        """All counts large; all that is unbounded large; each other law, set or the like."""
        large = [
            (leaf, value)
            for leaf in plain.leaves
            if not leaf.path and leaf.range.high is None and leaf.variable in set(self.free)
            for value in itertools.islice(_far_values(leaf), 1)
        ]
        counts = [move for move in large if isinstance(move[0].range, Integers)]
        for corner in *_moved(plain, counts), *_moved(plain, large):
            self.scan(corner)
        # With a constant, one value of each kind is enough: the ladders go on from there.
        choices = _kinds if self.search.part.constants else _alternatives
        others = _in_turn(
            [(v, case) for case in _swapped(plain, v, choices(plain, v))] for v in self.structured
        )
        extremes = [[(v, case) for case in _extremes(base, v)] for v, base in others]
        if self.search.part.constants:
            for (u, one), (v, two) in itertools.combinations(itertools.chain(*extremes), 2):
                for case in _swapped(one, v, [two.raws[v]]) if u is not v else ():
                    self.judged(case)
        for (_, base), far in zip(others, extremes, strict=True):
            for corner in base, *(case for _, case in far):
                self.scan(corner)
        for _, base in others:
            for corner in _moved(base, counts):
                self.scan(corner)

    def scan(self, base: Case) -> None:
        """Move each variable alone, to the jumps of a tail and part of the way to each end."""
        if self.judged(base).status == "skipped":
            return
        for case in reversed(self.threshold.cases(self.search, base)) if self.threshold else ():
            self.judged(case)
        steps = _STEPS_WITH_CONSTANTS if self.search.part.constants else _STEPS
        for leaf in base.leaves:
            is_large_count = isinstance(leaf.range, Integers) and leaf.decades > ORDINARY_DECADES
            if not leaf.path and not is_large_count and leaf.variable in set(self.free):
                for direction, step in itertools.product(leaf.range.directions(leaf.value), steps):
                    if leaf.range.searches(value := direction.at(Fraction(step))):
                        for case in _moved(base, [(leaf, value)]):
                            self.judged(case)
                            self.onto_boundaries(case)

    def onto_boundaries(self, case: Case) -> None:
        """Where a hypothesis bounds a variable, give that the value which only just meets it."""
        judge = self.search.judge
        for hypothesis in judge.hypotheses:
            if any(isinstance(side, Scalar) for side in hypothesis.operands):
                with contextlib.suppress(NoValue, NoSuchCase, CheckFailed):
                    ask = functools.partial(edge_of, hypothesis)
                    if edge := judge.inspect(case, NoSampling(), DEFAULT_BITS, ask):
                        variable, value = edge
                        span = case.domains[variable]
                        if isinstance(span, Reals) and span.searches(value):
                            self.judged(case.changed({variable: value}))


def _alternatives(case: Case, variable: Variable) -> list[Raw]:
    """Its first landmarks. A list has few, so its items are replaced by theirs too."""
    domain, raw = case.domains[variable], case.raws[variable]
    found = domain.landmarks()
    if isinstance(variable, Scalar) or len(found) >= _MOST_LANDMARKS:
        return found[:_MOST_LANDMARKS]
    distinct = {repr(other): other for other in (*found, *domain.simpler(raw))}
    return list(distinct.values())[: 2 * _MOST_LANDMARKS]


def _kinds(case: Case, variable: Variable) -> list[Raw]:
    firsts: dict[str, Raw] = {}
    for raw in case.domains[variable].landmarks():
        firsts.setdefault(raw["kind"] if isinstance(raw, dict) else repr(raw), raw)
    return list(firsts.values())


def _in_turn(columns: Iterable[Sequence[Item]]) -> list[Item]:
    return [item for row in itertools.zip_longest(*columns) for item in row if item is not None]


def _swapped(case: Case, variable: Variable, raws: Sequence[Raw]) -> list[Case]:
    cases = []
    for raw in raws:
        with contextlib.suppress(NoSuchCase):
            cases.append(case.changed({variable: raw}))
    return cases


def _extremes(base: Case, variable: Variable) -> Iterator[Case]:
    """`base` with each parameter of the variable's shape at each extreme."""
    for leaf in base.leaves:
        is_a_factor = leaf.range.high is None and not isinstance(leaf.range, Integers)
        if leaf.variable is variable and "list" not in leaf.kinds and not is_a_factor:
            for value in _far_values(leaf):
                yield from _moved(base, [(leaf, value)])


def _far_values(leaf: Leaf) -> Iterator[Fraction]:
    for direction in leaf.range.directions(leaf.value):
        is_count = isinstance(leaf.range, Integers)
        steps = _LARGE_COUNTS if is_count else _LARGE if direction.outward else _NEAR_AN_END
        values = (direction.at(Fraction(step)) for step in steps)
        yield from itertools.islice(filter(leaf.range.searches, values), 1)


def _moved(case: Case, moves: Sequence[Move]) -> list[Case]:
    try:
        return [case.with_leaves(moves)]
    except NoSuchCase:
        return []

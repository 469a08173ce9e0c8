"""Depth-first search for a proof, with ever more depth. Nothing here has to be trusted."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from mdi_verify.core.proofs import wording
from mdi_verify.core.proofs.budget import Inapplicable, Undecided, spend
from mdi_verify.core.proofs.goals import Goal, Reduction
from mdi_verify.core.proofs.solvers import smt
from mdi_verify.core.proofs.solvers.boxes import Stuck
from mdi_verify.core.proofs.steps import Proof, Step
from mdi_verify.core.proofs.symbolic.intervals import exact
from mdi_verify.prover import samples, tactics
from mdi_verify.prover.tactics.common import is_algebraic, split_on

_DEEPEST = 5
_LONGEST_CHAIN = 40
# After one of these, a goal still says of its own variables just what the claim does.
_FAITHFUL = ("cases", "logarithms", "exponentials", "divide", "squares")


class Search:
    def __init__(self, work: float) -> None:
        self._work = work
        self._proved: dict[Goal, Proof] = {}
        self._failed_at: dict[Goal, float] = {}
        self._open: list[Goal] = []
        self._faithful: set[Goal] = set()
        self.pieces: list[str] = []
        self.candidates: list[dict[str, Fraction]] = []

    def prove(self, goal: Goal, hints: Sequence[Step] = (), is_claim: bool = True) -> Proof | None:
        self._faithful |= {goal} if is_claim else set()
        for depth in range(_DEEPEST + 1):
            for advice in ([hints] if hints else []) + ([()] if not hints or depth > 1 else []):
                if proof := self._advised(goal, advice, depth):
                    return proof
            if self._failed_at.get(goal) == math.inf:
                break
        return None

    def _advised(self, goal: Goal, hints: Sequence[Step], depth: int) -> Proof | None:
        if not hints:
            return self._solve(goal, depth)
        outcome = hints[0].outcome(goal)
        if isinstance(outcome, Inapplicable):
            return self._advised(goal, hints[1:], depth)
        parts = []
        for index, subgoal in enumerate(outcome.goals):
            is_lemma = hints[0].rule == "lemma" and index == 0
            if not (part := self._advised(subgoal, () if is_lemma else hints[1:], depth)):
                return None
            parts.append(part)
        return Proof(goal, hints[0], outcome, parts)

    def _solve(self, goal: Goal, depth: int) -> Proof | None:
        spend(20)
        if goal in self._proved:
            return self._proved[goal]
        if self._failed_at.get(goal, -1) >= depth or goal in self._open:
            return None
        if len(self._open) >= _LONGEST_CHAIN:
            return None
        self._open.append(goal)
        try:
            proof = self._first_proof(goal, depth)
        except Inapplicable:
            proof = None
        finally:
            self._open.pop()
        if proof:
            self._proved[goal] = proof
        else:
            self._failed_at[goal] = max(depth, self._failed_at.get(goal, 0))
        return proof

    def _first_proof(self, goal: Goal, depth: int) -> Proof | None:
        if proof := self._follow(goal, Step("evident"), depth):
            return proof
        wishes: list[Step] = []
        steps: Iterator[Step] = tactics.steps(goal, depth, self._work)
        for step in itertools.chain(() if self._is_false(goal) else steps, wishes):
            if step.depth > depth:
                continue
            outcome = step.outcome(goal)
            if isinstance(outcome, Undecided) and not is_algebraic(goal):
                wishes += split_on(outcome.term, goal, depth=1)
            if proof := self._follow(goal, step, depth):
                return proof
            if self._is_false(goal) or (step.final and isinstance(outcome, Reduction)):
                break
        return None

    def _follow(self, goal: Goal, step: Step, depth: int) -> Proof | None:
        outcome = step.outcome(goal)
        if isinstance(outcome, Inapplicable):
            self._learn(goal, outcome)
            return None
        faithful = goal in self._faithful and step.rule in _FAITHFUL
        self._faithful |= set(outcome.goals) if faithful else set()
        if any(map(self._is_false, outcome.goals)):
            if step.rule in _FAITHFUL:
                self._failed_at[goal] = math.inf
            return None
        parts = []
        for subgoal, advice in itertools.zip_longest(
            outcome.goals, step.then[: len(outcome.goals)]
        ):
            rest = depth - step.depth
            part = self._follow(subgoal, advice, rest) if advice else self._solve(subgoal, rest)
            if not part:
                if step.rule in _FAITHFUL and self._is_false(subgoal):
                    self._failed_at[goal] = math.inf
                return None
            if (
                faithful
                and step.rule == "cases"
                and samples.points(subgoal.region, subgoal.variables)
            ):
                self.pieces.append(wording.described(subgoal.region))
            parts.append(part)
        return Proof(goal, step, outcome, parts)

    def _is_false(self, goal: Goal) -> bool:
        if self._failed_at.get(goal) == math.inf:
            return True
        try:
            point = None if goal.region.is_empty else samples.counterexample(goal)
        except Inapplicable:
            return False
        if point is not None:
            self._failed_at[goal] = math.inf
            self._offer(goal, point)
        return point is not None

    def _learn(self, goal: Goal, refusal: Inapplicable) -> None:
        if isinstance(refusal, Stuck):
            self._offer(goal, refusal.point)
            is_false = refusal.fails
        elif isinstance(refusal, smt.Satisfiable):
            self._offer(goal, refusal.point)
            is_false = all(atom.kind in smt.ALGEBRAIC for atom in goal.atoms) and all(
                refusal.point.get(name, Fraction()).denominator == 1
                for name in goal.region.integers
            )
        else:
            return
        if is_false:
            self._failed_at[goal] = math.inf

    def _offer(self, goal: Goal, point: Mapping[str, Any]) -> None:
        """Keep a doubtful point; those of the claim itself go first."""
        values = {}
        for name, value in point.items():
            if isinstance(value, Fraction):
                values[name] = value
            elif (rational := exact(value)) is not None:
                values[name] = Fraction(int(rational.p), int(rational.q))
        if values not in self.candidates:
            self.candidates.insert(0 if goal in self._faithful else len(self.candidates), values)

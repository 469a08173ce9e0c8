"""Steps that the search proposes, and finished proofs."""

from __future__ import annotations

import contextlib
import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from mdi_verify.core.proofs import rules, wording
from mdi_verify.core.proofs.budget import (
    GaveUp,
    Inapplicable,
    TooCostly,
    at_most,
    remembered,
    spend,
)
from mdi_verify.core.proofs.goals import Goal, Reduction
from mdi_verify.core.proofs.storage import checked, write_term
from mdi_verify.core.proofs.symbolic.terms import Term


@dataclass
class Step:
    """A rule with its arguments, and how the search should treat it.

    `depth` is what the step takes from the allowed depth. If a `final` step applies, no other is
    tried. `then` has steps for the first of the goals that it leaves. `most` rations its work.
    """

    rule: str
    arguments: dict[str, Any] = field(default_factory=dict)
    depth: int = 0
    final: bool = False
    then: Sequence[Step | None] = ()
    most: float = math.inf

    def __post_init__(self) -> None:
        self.arguments = {
            name: write_term(value) if isinstance(value, Term) else value
            for name, value in self.arguments.items()
        }

    def outcome(self, goal: Goal) -> Reduction | Inapplicable:
        def attempt() -> Reduction | Inapplicable:
            try:
                with at_most(self.most) if self.most < math.inf else contextlib.nullcontext():
                    return rules.reduce(goal, self.rule, self.arguments)
            except TooCostly:
                raise  # not to be remembered: a larger ration may do
            except Inapplicable as refusal:
                return refusal.with_traceback(None)

        spend(20)
        key = goal, self.rule, json.dumps(self.arguments)

        def rationed() -> Reduction | Inapplicable:
            try:
                return remembered(key, attempt)
            except TooCostly as refusal:
                return refusal.with_traceback(None)

        return remembered((*key, self.most), rationed)


@dataclass(frozen=True)
class Proof:
    goal: Goal
    step: Step
    reduction: Reduction
    parts: Sequence[Proof]

    def stored(self) -> dict[str, Any]:
        spend(5)
        data = {"rule": self.step.rule, **self.step.arguments}
        return {**data, "then": [part.stored() for part in self.parts]} if self.parts else data

    def rules(self) -> set[str]:
        return {self.step.rule}.union(*(part.rules() for part in self.parts))

    def lines(self, number: str, told: dict[Goal, str]) -> Iterator[str]:
        """The proof in words, a numbered line to a goal. `told` has the goals that have one."""
        if self.step.rule == "forget" and self.parts:
            yield from self.parts[0].lines(number, told)
            return
        claim = "This case" if self.goal.region.is_empty else wording.stated(self.goal)
        if self.goal in told and self.parts:
            yield f"({number}) {claim}: as in ({told[self.goal]})."
            return
        told[self.goal] = number
        yield f"({number}) {claim}: {self.reduction.reason()}."
        for index, part in enumerate(self.parts, 1):
            yield from part.lines(f"{number}.{index}", told)


def verify(goal: Goal, stored: Any) -> None:
    """Raise `Inapplicable` unless `stored` proves `goal`."""
    arguments = dict(checked(stored, dict))
    rule, parts = (
        checked(arguments.pop("rule", None), str),
        checked(arguments.pop("then", []), list),
    )
    outcome = Step(rule, arguments).outcome(goal)
    if isinstance(outcome, GaveUp | TooCostly):
        raise outcome
    if isinstance(outcome, Inapplicable) or len(parts) != len(outcome.goals):
        raise Inapplicable(f"the step {rule} does not check")
    for subgoal, part in zip(outcome.goals, parts, strict=True):
        verify(subgoal, part)

"""The state of the search for a counterexample to one part."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from fractions import Fraction

from mdi_verify.claims.domains import Reals
from mdi_verify.core.cases import Case, NoSuchCase
from mdi_verify.core.judge import HEAVY_COST, Trial
from mdi_verify.core.needs import certain_need
from mdi_verify.core.referee import Referee
from mdi_verify.errors import NoValue
from mdi_verify.records import CaseCounts, Proof
from mdi_verify.search.memory import RememberingJudge

_COSTLY = 3  # declared milliseconds a case
# The declared milliseconds that judging any case takes, beyond its quantities.
_OVERHEAD, _OVERHEAD_WITH_CONSTANTS = 0.3, 1.0


class Search:
    """Judges cases once each and remembers them.

    `work` is its share of effort, 1 being that of a standard claim. What it finds is only a
    proposal, which `referee` checks afresh.
    """

    def __init__(self, referee: Referee, work: float) -> None:
        self.referee, self.work = referee, work
        self.part = part = referee.part
        self.name, self.settings = referee.name, referee.settings
        self.judge = RememberingJudge(part)
        self.parameters = referee.parameters
        self.sampling, self.inspect = referee.sampling, referee.inspect
        self.trials: dict[str, Trial] = {}
        self.violations: list[Trial] = []
        # A variant in a probe is one line of a table. A stronger one is likelier false than true.
        self.is_variant = self.is_likely_false = False
        # Proves the part from earlier claims, at a value of its constants or at one that it picks.
        self.deduce: Callable[[Fraction | None], Proof | None] = lambda value: None
        self.is_heavy = part.cost >= HEAVY_COST
        self.simplifications = 25 if self.is_heavy else 250  # that are tried on a witness
        # Ladders cost the same on every profile, so a quick run climbs fewer of the costly ones.
        self.is_rationed = self.settings.profile == "quick" and part.cost >= _COSTLY

    def allowance(self, milliseconds: float, at_least: int, extra_cost: float = 0) -> int:
        """How many cases a phase may try; both amounts are for the standard profile."""
        overhead = _OVERHEAD_WITH_CONSTANTS if self.part.constants else _OVERHEAD
        fitting = milliseconds / (self.part.cost + overhead + extra_cost)
        return math.ceil(self.work * max(fitting, at_least))

    def examine(self, case: Case) -> Trial:
        if case.key not in self.trials:
            self.keep(self.judge.trial(case, self.sampling))
        return self.trials[case.key]

    def keep(self, trial: Trial) -> None:
        self.trials[trial.case.key] = trial
        if trial.status == "violated":
            self.violations.append(trial)

    def examine_or_mend(self, case: Case) -> Trial:
        """As `examine`, but a case that oversteps a bound in the hypotheses is moved onto it."""
        trial = self.examine(case)
        for _ in self.part.given:
            if trial.edge is None:
                break
            variable, value = trial.edge
            span = trial.case.domains[variable]
            if variable in set(self.parameters) or not (
                isinstance(span, Reals) and span.searches(value)
            ):
                break
            try:
                trial = self.examine(trial.case.changed({variable: value}))
            except NoSuchCase:
                break
        return trial

    def examine_until_violated(self, cases: Iterable[Case]) -> None:
        for case in cases:
            if self.examine(case).status == "violated":
                return

    def certain_need(self, trial: Trial, fresh: bool = False) -> float:
        """A need that this case certainly has. `fresh` rids a sampled one of selection bias."""
        label = f"need/{trial.case.key}"
        source = self.referee.fresh_sampling(label, 4) if fresh else self.sampling()
        assertion = self.judge.assertion
        try:
            return self.judge.inspect(
                trial.case, source, trial.bits, lambda v: certain_need(assertion, v)
            )
        except NoValue:
            return -math.inf

    def valid(self) -> list[Trial]:
        return [trial for trial in self.trials.values() if trial.is_valid]

    def telling(self) -> list[Trial]:
        return [trial for trial in self.trials.values() if trial.is_telling]

    def safety(self, trial: Trial) -> float:
        """What the optimiser lowers: slack or, with constants, minus the need."""
        return -trial.need if self.part.constants else trial.slack

    def setting(self, case: Case) -> str:
        """The values of what the constants may depend on."""
        return repr([case.written[variable.name] for variable in self.parameters])

    def counts(self) -> CaseCounts:
        valid = self.valid()
        return {
            "tried": len(self.trials),
            "valid": len(valid),
            "ties": sum(t.status == "tie" or (t.status == "holds" and t.slack == 0) for t in valid),
            "undecided": sum(t.status == "open" and (t.blind or not t.statistical) for t in valid),
            "telling": len(self.telling()),
            "failed": sum(bool(trial.failure) for trial in self.trials.values()),
        }

"""The state of the search for a counterexample to one part."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import TypeVar

from mdi_verify.claims.domains import Reals
from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.claims.statement import Part, variables_of
from mdi_verify.core.cases import Case, NoSuchCase
from mdi_verify.core.judge import HEAVY_COST, Judge, Trial
from mdi_verify.core.needs import certain_need
from mdi_verify.core.settings import Settings
from mdi_verify.errors import NoValue
from mdi_verify.probability.sampling import RiskLedger, Sampling
from mdi_verify.records import CaseCounts

Result = TypeVar("Result")

_COSTLY = 3  # declared milliseconds a case
# The declared milliseconds that judging any case takes, beyond its quantities.
_OVERHEAD, _OVERHEAD_WITH_CONSTANTS = 0.3, 1.0


class Search:
    """Judges cases once each and remembers them.

    `name` keeps this search's random streams apart from all others. `work` is its share of
    effort, 1 being that of a standard claim. `ledger` is the claim's error budget.
    """

    def __init__(
        self, part: Part, name: str, settings: Settings, work: float, ledger: RiskLedger
    ) -> None:
        self.part, self.name, self.settings, self.work, self.ledger = (
            part,
            name,
            settings,
            work,
            ledger,
        )
        self.judge = Judge(part)
        self.trials: dict[str, Trial] = {}
        self.violations: list[Trial] = []
        self.parameters = variables_of(*part.constants)
        self.is_heavy = part.cost >= HEAVY_COST
        # Ladders cost the same on every profile, so a quick run climbs fewer of the costly ones.
        self.is_rationed = settings.profile == "quick" and part.cost >= _COSTLY

    @property
    def constant_name(self) -> str:
        """What has to be large: "C", "1/c", or "max(C, 1/c)" where constants move together."""
        names = [f"1/{c.name}" if c.small else c.name for c in self.part.constants]
        return names[0] if len(names) == 1 else f"max({', '.join(names)})"

    def allowance(self, milliseconds: float, at_least: int, extra_cost: float = 0) -> int:
        """How many cases a phase may try; both amounts are for the standard profile."""
        overhead = _OVERHEAD_WITH_CONSTANTS if self.part.constants else _OVERHEAD
        fitting = milliseconds / (self.part.cost + overhead + extra_cost)
        return math.ceil(self.work * max(fitting, at_least))

    def sampling(self) -> Sampling:
        # Every case sees the same streams, which makes sampled slack smooth enough to climb.
        return Sampling(f"{self.settings.seed}/{self.name}", self.settings.trials)

    def fresh_sampling(self, label: str, times: int) -> Sampling:
        """An independent, larger sample, paid for from the claim's error budget."""
        seed = f"{self.settings.seed}/{self.name}/{label}"
        return Sampling(seed, times * self.settings.trials, ledger=self.ledger)

    def examine(self, case: Case) -> Trial:
        if case.key not in self.trials:
            trial = self.trials[case.key] = self.judge.trial(case, self.sampling)
            if trial.status == "violated":
                self.violations.append(trial)
        return self.trials[case.key]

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

    def inspect(self, trial: Trial, question: Callable[[Evaluation], Result]) -> Result:
        """Evaluate a judged case again, exactly as it was, to ask something more."""
        return self.judge.inspect(trial.case, self.sampling(), trial.bits, question)

    def certain_need(self, trial: Trial, fresh: bool = False) -> float:
        """A need that this case certainly has. `fresh` rids a sampled one of selection bias."""
        source = self.fresh_sampling(f"need/{trial.case.key}", 4) if fresh else self.sampling()
        assertion = self.judge.assertion
        try:
            return self.judge.inspect(
                trial.case, source, trial.bits, lambda v: certain_need(assertion, v)
            )
        except NoValue:
            return -math.inf

    def valid(self) -> list[Trial]:
        return [trial for trial in self.trials.values() if trial.is_valid]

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
        }

"""What the core needs in order to check evidence about one part of a statement."""

import functools
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.claims.statement import Part, Statement, variables_of
from mdi_verify.core.cases import Case, read_case
from mdi_verify.core.judge import Judge, Trial
from mdi_verify.core.settings import CLAIM_RISK, Settings
from mdi_verify.errors import InvalidInput
from mdi_verify.probability.sampling import RiskLedger, Sampling

Result = TypeVar("Result")


class Referee:
    """It keeps no case and no verdict, so nothing that a search did can colour a check.

    `name` keeps its random streams apart from all others, and `ledger` is the claim's error budget.
    """

    def __init__(self, part: Part, name: str, settings: Settings, ledger: RiskLedger) -> None:
        self.part = part.numeric
        self.name, self.settings, self._ledger = name, settings, ledger
        self.judge = Judge(self.part)
        self.parameters = variables_of(*self.part.constants)

    @functools.cached_property
    def thorough_judge(self) -> Judge:
        return Judge(self.part, thorough=True)

    @property
    def constant_name(self) -> str:
        """What has to be large: "C", "1/c", or "max(C, 1/c)" where constants move together."""
        names = [f"1/{c.name}" if c.small else c.name for c in self.part.constants]
        return names[0] if len(names) == 1 else f"max({', '.join(names)})"

    def sampling(self) -> Sampling:
        # Every case sees the same streams, which makes sampled slack smooth enough to climb.
        return Sampling(f"{self.settings.seed}/{self.name}", self.settings.trials)

    def fresh_sampling(self, label: str, times: int) -> Sampling:
        """An independent, larger sample, paid for from the claim's error budget."""
        seed = f"{self.settings.seed}/{self.name}/{label}"
        return Sampling(seed, times * self.settings.trials, ledger=self._ledger)

    def admitted(self, data: Any) -> Case:
        """The case that `data` describes, if it has every variable, each in its stated range."""
        names = {variable.name for variable in self.part.variables}
        if not isinstance(data, Mapping) or {getattr(key, "name", key) for key in data} != names:
            raise InvalidInput("the witness does not name the claim's variables")
        return read_case(self.part.variables, data)

    def trial(self, case: Case) -> Trial:
        return self.judge.trial(case, self.sampling)

    def inspect(self, trial: Trial, question: Callable[[Evaluation], Result]) -> Result:
        """Evaluate a judged case again, exactly as it was, to ask something more."""
        return self.judge.inspect(trial.case, self.sampling(), trial.bits, question)


def referees(statement: Statement, name: str, settings: Settings) -> list[Referee]:
    """One for each part. They share the claim's error budget."""
    ledger = RiskLedger(CLAIM_RISK)
    return [
        Referee(part, f"{name}/{index}", settings, ledger)
        for index, part in enumerate(statement.parts)
    ]

"""Checking variants of one claim. The cases that one check finds are tried first on the next."""

import contextlib
import dataclasses
import math
import statistics
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mdi_verify.checkers.check import check
from mdi_verify.checkers.general import explorations
from mdi_verify.claims.claim import Claim, Family
from mdi_verify.claims.edits import Edit
from mdi_verify.claims.propositions import Limit
from mdi_verify.claims.statement import Statement
from mdi_verify.claims.typesetting import typeset
from mdi_verify.core.cases import read_case
from mdi_verify.core.judge import CheckFailed, Trial
from mdi_verify.core.referee import referees
from mdi_verify.core.settings import Settings
from mdi_verify.errors import InvalidInput, NoValue
from mdi_verify.records import AGAINST, Outcome, Variant, WrittenCase
from mdi_verify.search.state import Search

_SHORT_SEARCH = 0.15
_MOST_OFFERED = 8
_MOST_SIMPLIFICATIONS = 40


class Known(NamedTuple):
    """A case of one part. A variant whose need here is above `ceiling` is no better."""

    part: int
    case: WrittenCase
    ceiling: float = math.inf


class Checked(NamedTuple):
    outcome: Outcome
    searches: list[Search]


class Bench:
    """`against` holds the cases that told against the claim or a variant, the latest first."""

    def __init__(
        self, claim: Claim, settings: Settings, outcome: Outcome, searches: Sequence[Search]
    ) -> None:
        self.claim, self.settings, self.outcome = claim, settings, outcome
        self.statement, self.searches = claim.statement, list(searches)
        self.against: list[Known] = []
        self.checks, self.notes = 0, list[str]()
        self._seen = {_look(claim.statement)}
        if not searches:
            check(claim, settings, watch=self.searches.extend)
        self._learn(Checked(outcome, self.searches))

    def edited(self, edit: Edit) -> Statement | None:
        """None if the edit makes no statement."""
        try:
            return edit.apply(self.statement)
        except (InvalidInput, NoValue):
            return None

    def is_new(self, statement: Statement) -> bool:
        """False for the claim itself, and for a statement that was asked about before."""
        count = len(self._seen)
        self._seen.add(_look(statement))
        return len(self._seen) > count

    def check(
        self, statement: Statement, effort: float = 1, first: Sequence[Known] = ()
    ) -> Checked:
        searches: list[Search] = []
        offered = [known.case for known in (*first, *self.against[:_MOST_OFFERED])]
        outcome = self._checked(statement, effort, offered, searches)
        self.checks += 1
        self._learn(checked := Checked(outcome, searches))
        return checked

    def refutes(self, statement: Statement) -> bool:
        """By a short search, whose cases are of no use to other variants."""
        return self._checked(statement, _SHORT_SEARCH, [], [])["verdict"] == "refuted"

    def _checked(
        self, statement: Statement, effort: float, offered: list[WrittenCase], kept: list[Search]
    ) -> Outcome:
        def watch(searches: list[Search]) -> None:
            for search in searches:
                search.is_variant, search.is_likely_false = True, not self._is_repair(effort)
                search.simplifications = min(search.simplifications, _MOST_SIMPLIFICATIONS)
            kept.extend(searches)

        return check(self._variant(statement, effort), self.settings, offered, watch)

    def _is_repair(self, effort: float) -> bool:
        return self.outcome["verdict"] in AGAINST and effort >= 1

    def _variant(self, statement: Statement, effort: float) -> Claim:
        # As in `power` and `Claim.repair`: only a repair must withstand the claim's families.
        is_repair = self._is_repair(effort)
        cases = tuple(o for o in self.claim.tries if is_repair or not isinstance(o, Family))
        return dataclasses.replace(
            self.claim,
            statement=statement,
            effort=self.claim.effort * effort,
            curves=math.ceil(self.claim.curves / effort),  # a wrong rate shows nowhere else
            tries=cases,
            near_misses=(),
            hints=(),
            plot=None,
        )

    def _learn(self, checked: Checked) -> None:
        outcome, searches = checked
        if outcome["verdict"] not in AGAINST:
            return
        found = []
        if outcome["witness"] is not None:
            found.append(Known(outcome.get("part", 0), outcome["witness"]))
        for part, search in enumerate(searches):
            if part != outcome.get("part", part):
                continue
            broken = [t for t in search.trials.values() if t.status == "violated"]
            if worst := min(broken, key=lambda trial: trial.slack, default=None):
                found.append(Known(part, worst.case.written))
            needy = [trial for trial in search.valid() if math.isfinite(trial.need)]
            if far := max(needy, key=lambda trial: trial.need, default=None):
                usual = max(statistics.median_low(trial.need for trial in needy), far.need - 60)
                if far.need > usual + 1:
                    found.append(Known(part, far.case.written, (usual + 2 * far.need) / 3))
        self.against[:0] = [k for i, k in enumerate(found) if k not in (*found[:i], *self.against)]

    def trials(self, statement: Statement, cases: Sequence[Known]) -> Iterator[tuple[Known, Trial]]:
        """How `statement` fares in those of `cases` that it has. This is no evidence."""
        try:
            judges = referees(statement, self.claim.id, self.settings)
        except InvalidInput:
            return
        for known in cases:
            part = judges[known.part].part if known.part < len(judges) else None
            if part is None or part.negated or isinstance(part.conclusion, Limit):
                continue
            try:
                case = read_case(part.variables, known.case, partial=True)
            except InvalidInput:
                continue
            try:
                yield known, judges[known.part].trial(case)
            except CheckFailed:
                yield known, Trial(case, "undefined")


def longer_search(search: Search) -> Search:
    """With more cases, for a part that was proved after a glance at a few."""
    if not search.part.stated.is_general or isinstance(search.part.conclusion, Limit):
        return search
    longer = Search(search.referee, _SHORT_SEARCH * search.work)
    longer.trials.update(search.trials)
    with contextlib.suppress(CheckFailed, InvalidInput):
        for exploration in explorations(longer):
            exploration.glance()
            exploration.explore()
    return longer


def margin(trial: Trial) -> float:
    """How far the claim is from failing in this case."""
    return -trial.need if trial.need > -math.inf else trial.slack


def samples(searches: Sequence[Search], count: int) -> list[Known]:
    """The tightest cases of each part, and as many from the rest."""
    found = []
    for part, search in enumerate(searches):
        ranked = sorted(search.telling(), key=margin)
        rest = ranked[count:]
        chosen = [*ranked[:count], *rest[:: max(math.ceil(len(rest) / count), 1)]]
        found += [Known(part, trial.case.written) for trial in chosen]
    return found


def variant_record(change: str, statement: Statement, outcome: Outcome) -> Variant:
    record: Variant = {
        "change": change,
        "verdict": outcome["verdict"],
        "witness": outcome["witness"],
        "message": outcome["message"],
        "statement": typeset(statement),
    }
    if "evidence" in outcome:
        record["evidence"] = outcome["evidence"]
    return record


def _look(statement: Statement) -> tuple[str, ...]:
    shown = typeset(statement)
    sections = shown["variables"], shown["definitions"], shown["given"], shown["conclusions"]
    return tuple("; ".join(sorted(formula["text"] for formula in found)) for found in sections)

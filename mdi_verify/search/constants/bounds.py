"""The bound on each constant that the cases of one setting give."""

import contextlib
import functools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.claims.expressions import Constant, Expression, Literal, substitute
from mdi_verify.claims.propositions import Proposition
from mdi_verify.core import needs
from mdi_verify.core.cases import Case
from mdi_verify.core.judge import CheckFailed, Trial
from mdi_verify.errors import InvalidInput, NoValue
from mdi_verify.numbers.enclosure import ANY_POSITIVE
from mdi_verify.numbers.rationals import rounded
from mdi_verify.probability.sampling import NoSampling, Sampling
from mdi_verify.records import ConstantBound
from mdi_verify.search.constants.following import Follower
from mdi_verify.search.constants.sharpening import sharpened
from mdi_verify.search.simplifying import simplest
from mdi_verify.search.state import Search

_MOST_CANDIDATES = 3
_WORTH_CONFIRMING = 0.02  # by how much an estimate must exceed the need that is already certain
_FRESH_TIMES = 4
_LOOSE_DECADES = 6  # of the other constants, beyond what any case needs of them all


@dataclass(frozen=True)
class _Shown:
    """A need that the case of `trial` certainly has."""

    need: float
    estimate: float
    trial: Trial
    source: Callable[[], Sampling]


def bounds_of(
    search: Search, group: Sequence[Trial], index: int, follower: Follower | None = None
) -> list[ConstantBound]:
    """With a `follower`, its cases count too, and the best of them is sharpened."""
    constants = search.part.constants
    top = max((t.need for t in group if math.isfinite(t.need)), default=0.0)
    decades = _LOOSE_DECADES + int(min(max(top, 0), 700) / math.log(10))
    found: list[ConstantBound] = []
    for constant in constants:
        others = [other for other in constants if other is not constant]
        gauge = _Gauge(search, needs.constant_values(others, Fraction(10**decades)), follower)
        if shown := gauge.best(group):
            found.append(bound := _record(search, shown, index, constant))
            if limiting := gauge.limiting(shown):
                bound["provided"] = ", ".join(
                    f"{c.name} ≥ 1e-{decades}" if c.small else f"{c.name} ≤ 1e{decades}"
                    for c in limiting
                )
    if not found and len(constants) > 1 and (shown := _Gauge(search, {}, None).best(group)):
        found.append(_record(search, shown, index, None))
    return found


class _Gauge:
    """Measures the need of the constants that are not `fixed`."""

    def __init__(
        self, search: Search, fixed: dict[Constant, Expression], follower: Follower | None
    ) -> None:
        self.search, self.fixed, self.follower = search, fixed, follower
        self.assertion: Proposition = substitute(search.judge.assertion, fixed)

    def best(self, group: Sequence[Trial]) -> _Shown | None:
        found = [*self._exact(group), *self._sharpened(group)]
        record = max((shown.need for shown in found), default=-math.inf)
        for trial in _sampled_candidates(group):
            # A case needs no more of one constant than of all together.
            if trial.need > record + _WORTH_CONFIRMING:
                estimate = self._need(trial, self.search.sampling)
                if estimate > record + _WORTH_CONFIRMING:
                    found.append(self._confirmed(trial, estimate))
                    record = max(record, found[-1].need)
        return next((shown for shown in found if shown.need == record > -math.inf), None)

    def _exact(self, group: Sequence[Trial]) -> Iterator[_Shown]:
        search = self.search
        if trial := self._neediest([t for t in group if not t.statistical], search.sampling):
            # A general case is rounded already, and one with a long sum is slow to judge again.
            if not (self.fixed or search.is_heavy or search.part.stated.is_general):
                trial = _simplified(search, trial)
            yield self._shown(trial, search.sampling)

    def _sharpened(self, group: Sequence[Trial]) -> Iterator[_Shown]:
        if (follower := self.follower) is None:
            return
        search, setting = self.search, self.search.setting(group[0].case)
        pool = [t for t in follower.decided() if search.setting(t.case) == setting]
        start = self._neediest([*pool, *(t for t in group if not t.statistical)], NoSampling)
        starts = [start] if start else []
        if start and self.fixed and pool:  # the neediest cases may all be those of another constant
            starts.append(min(pool, key=lambda trial: trial.case.complexity))

        def need(case: Case) -> float:
            trial = follower.measured(case)
            return self._need(trial, NoSampling) if trial else -math.inf

        for start in starts:
            if trial := follower.measured(sharpened(search, start.case, need)):
                yield self._shown(trial, NoSampling)

    def _neediest(self, trials: Sequence[Trial], source: Callable[[], Sampling]) -> Trial | None:
        """The simplest of those that need about the most."""
        trials = sorted((t for t in trials if t.need > -math.inf), key=self.search.safety)
        if self.fixed:
            trials = trials[:_MOST_CANDIDATES] + trials[_MOST_CANDIDATES :: len(trials) // 4 + 1]
        measured = [(self._need(trial, source), trial) for trial in trials]
        top = max((need for need, _ in measured), default=-math.inf)
        near = (trial for need, trial in measured if need >= top - 1e-4 > -math.inf)
        return min(near, key=lambda trial: trial.case.complexity, default=None)

    def _need(self, trial: Trial, source: Callable[[], Sampling]) -> float:
        return self._asked(trial, source, needs.measure_need) if self.fixed else trial.need

    def _confirmed(self, trial: Trial, estimate: float) -> _Shown:
        """A fresh sample rids the need of the bias of having been selected."""
        label = f"need/{trial.case.key}"
        shown = self._shown(trial, lambda: self.search.referee.fresh_sampling(label, _FRESH_TIMES))
        return _Shown(shown.need, estimate, trial, shown.source)

    def _shown(self, trial: Trial, source: Callable[[], Sampling]) -> _Shown:
        need = self._asked(trial, source, needs.certain_need)
        return _Shown(need, need, trial, source)

    def _asked(
        self,
        trial: Trial,
        source: Callable[[], Sampling],
        need: Callable[[Proposition, Evaluation], float],
    ) -> float:
        question = functools.partial(need, self.assertion)
        try:
            return self.search.judge.inspect(trial.case, source(), trial.bits, question)
        except NoValue:
            return -math.inf

    def limiting(self, shown: _Shown) -> list[Constant]:
        """The fixed constants that cannot be left free without losing the bound."""
        judge, at, freed = self.search.judge, needs.looseness(shown.need), set[Constant]()

        def free_each(values: Evaluation) -> None:
            for constant in self.fixed:
                free = dict.fromkeys([*freed, constant], Literal(ANY_POSITIVE))
                assertion = substitute(judge.assertion, self.fixed | free)
                # A quantity need not accept so wide an enclosure.
                with contextlib.suppress(NoValue, InvalidInput):
                    if values.with_constants(at).truth(assertion) is False:
                        freed.add(constant)

        if self.fixed:
            with contextlib.suppress(NoValue, CheckFailed):
                judge.inspect(shown.trial.case, shown.source(), shown.trial.bits, free_each)
        return [constant for constant in self.fixed if constant not in freed]


def _sampled_candidates(group: Sequence[Trial]) -> list[Trial]:
    """The top estimate may rest on one lucky draw, so the top lower bounds go before it."""
    pool = [trial for trial in group if trial.statistical and trial.need > -math.inf]
    pool.sort(key=lambda trial: trial.case.complexity)
    surest = sorted(pool, key=lambda trial: -(trial.need_range or (trial.need,))[0])
    chosen = surest[: _MOST_CANDIDATES - 1] + sorted(pool, key=lambda trial: -trial.need)[:1]
    return list({trial.case.key: trial for trial in chosen}.values())


def _simplified(search: Search, worst: Trial) -> Trial:
    def needs_as_much(case: Case) -> bool:
        trial = search.examine(case)
        return trial.need >= worst.need - 1e-3 and not trial.statistical

    return search.examine(simplest(worst.case, needs_as_much, 30, search.parameters))


def _record(search: Search, shown: _Shown, index: int, constant: Constant | None) -> ConstantBound:
    """Without a `constant`, the bound is on all of them together."""
    written, sign = shown.trial.case.written, -1 if constant is not None and constant.small else 1
    bound: ConstantBound = {
        "name": search.referee.constant_name if constant is None else constant.name,
        "where": {variable.name: written[variable.name] for variable in search.parameters},
        "case": written,
        "statistical": shown.trial.statistical,
        "part": index,
        "conclusion": str(search.part.stated.conclusion),
    }
    bound["at_least" if sign > 0 else "at_most"] = _outward(math.exp(sign * shown.need), -sign)
    if shown.trial.statistical:
        bound["estimate"] = float(f"{math.exp(sign * min(shown.estimate, 700)):.4g}")
    return bound


def _outward(value: float, side: int) -> float:
    """`value` to four digits, rounded toward `side` so that the bound stays true."""
    exact = Fraction(value)
    short = rounded(exact, 4)
    if (short - exact) * side < 0:
        short += side * Fraction(10) ** (math.floor(math.log10(value)) - 3)
    return float(short)

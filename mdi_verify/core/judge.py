"""What one case says about one part. This is the only place where sides are compared."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal, TypeVar

from mdi_verify.claims.evaluation import Evaluation, UndefinedTerm, combined_truth
from mdi_verify.claims.expressions import Definition
from mdi_verify.claims.expressions import Literal as Number
from mdi_verify.claims.propositions import AnyOf, Comparison, Proposition
from mdi_verify.claims.statement import Part
from mdi_verify.claims.variables import Scalar
from mdi_verify.core import needs
from mdi_verify.core.cases import Case, stated_ranges
from mdi_verify.core.slack import edge_of, tightest_comparison
from mdi_verify.core.ties import tie_truth
from mdi_verify.core.vacuity import is_blind, is_vacuous, probabilities
from mdi_verify.errors import Imprecise, InvalidInput, NoValue, OutOfReach, Undefined
from mdi_verify.numbers import Enclosure
from mdi_verify.numbers.enclosure import ANY_POSITIVE
from mdi_verify.numbers.printing import log_size, relative_width
from mdi_verify.numbers.working import DEFAULT_BITS, Engine, precision
from mdi_verify.probability.sampling import Sampling, using

Status = Literal["invalid", "skipped", "undefined", "holds", "tie", "open", "violated"]
"""invalid: a hypothesis fails. skipped: no answer was within reach. open: the enclosures
overlap and are wide. violated: the conclusion fails, for every value of any constant."""

VALID = ("holds", "tie", "open", "violated")
HEAVY_COST = 1.0
_TIE_WIDTH = 1e-9
_SUSPICIOUS_NEED = 30
_EXTREME_DECADES = 3

Result = TypeVar("Result")


@dataclass
class Trial:
    case: Case
    status: Status
    slack: float = math.inf  # of the conclusion; for an invalid case, of the failed hypothesis
    need: float = -math.inf  # see `needs`
    need_range: tuple[float, float] | None = None  # its confidence interval, if sampled
    rough: bool = False  # the sides are wide, so the true need may be far above this one
    statistical: bool = False
    blind: bool = False  # a side is unbounded just where a violation would have to show
    bits: int = DEFAULT_BITS
    undefined: Undefined | None = None
    edge: tuple[Scalar, Fraction] | None = None  # a value that would just meet the hypothesis
    sizes: tuple[float, float] | None = None  # ln of the sides without and with the constant
    watched: dict[str, float] = field(default_factory=dict)  # ln of each watched term
    vacuous: bool = False  # the bound would hold whatever the other side were
    agreement: int | None = None  # of an identity that is not exact: the digits to which it holds
    failure: str = ""  # why a case of extreme size was skipped

    @property
    def is_valid(self) -> bool:
        return self.status in VALID

    @property
    def is_telling(self) -> bool:
        """Whether the claim could have failed here, and was seen not to."""
        if self.status == "open":
            return self.statistical and not (self.blind or self.vacuous)
        if self.status == "tie":
            return self.agreement is not None
        return self.status == "holds" and not self.vacuous


class CheckFailed(Exception):
    """A quantity raised an exception. The message says in which case."""


class Judge:
    """A `thorough` judge goes much further with a tie, which is too costly for every case."""

    def __init__(self, part: Part, thorough: bool = False) -> None:
        self.part, self._thorough = part, thorough
        self.hypotheses = [h for h in part.given if not h.has_constants]
        # A hypothesis with a constant in it weakens the claim, so it moves to the other side.
        escapes = [~h for h in part.given if h.has_constants]
        self.assertion: Proposition = (
            AnyOf(*escapes, part.conclusion) if escapes else part.conclusion
        )
        self.precisions: tuple[int, ...] = (
            (DEFAULT_BITS, 1024, 4096, 8192, 16384) if part.is_elementary and thorough
            else (DEFAULT_BITS, 1024, 4096) if part.is_elementary
            else (DEFAULT_BITS, 1024) if part.cost < HEAVY_COST
            else (DEFAULT_BITS, 512)
        )  # fmt: skip
        # The domain of an integer keeps a value that an inexact end may or may not admit.
        self._loose_ends = [
            condition
            for condition in stated_ranges(part.variables)
            if condition.left.is_integer and not isinstance(condition.right, Number)  # type: ignore[attr-defined]
        ]
        self._probabilities = probabilities(part)
        self._watched = [n for n in part.nodes if isinstance(n, Definition) and n.watch]

    def trial(self, case: Case, sampling: Callable[[], Sampling]) -> Trial:
        """Judge `case`, raising the precision while that may settle it."""
        try:
            return self._refined(case, sampling)
        except CheckFailed as failure:
            if not is_excused(failure, case):
                raise
            return Trial(case, "skipped", failure=str(failure))

    def _refined(self, case: Case, sampling: Callable[[], Sampling]) -> Trial:
        trial, width = Trial(case, "skipped"), math.inf
        for bits in self.precisions:
            source = sampling()
            try:
                trial, new_width = self.inspect(
                    case, source, bits, functools.partial(self._trial, case, bits=bits)
                )
            except OutOfReach:
                return Trial(case, "skipped")
            except Undefined as reason:
                return Trial(case, "undefined", undefined=reason.with_traceback(None))
            except Imprecise:
                if source.streams:
                    break
                continue
            trial.bits = bits
            if new_width is None or trial.statistical:
                break
            if not self.part.constants and new_width + 64 < width < math.inf:
                trial.status = "tie"  # both sides close in on 0
            if new_width > width - 8:
                break
            width = new_width
        return trial

    def inspect(
        self,
        case: Case,
        source: Sampling,
        bits: int,
        question: Callable[[Evaluation], Result],
        engine: Engine = "arb",
    ) -> Result:
        """The answer to `question` about the values in `case`."""
        with precision(bits, engine), using(source):
            try:
                return question(case.evaluation())
            except (NoValue, MemoryError):
                raise
            except Exception as error:
                reason = (
                    str(error)
                    if isinstance(error, InvalidInput)
                    else f"{type(error).__name__}: {error}"
                )
                raise CheckFailed(f"{reason} (at {case})") from error

    def truth(self, proposition: Proposition, case: Case, values: Evaluation) -> bool | None:
        """As `Evaluation.truth`, but an exact tie of elementary terms is decided."""

        def decide(comparison: Comparison) -> bool | None:
            truth = values.truth(comparison)
            return tie_truth(comparison, case.raws) if truth is None else truth

        return combined_truth(proposition, decide)

    def _trial(self, case: Case, values: Evaluation, bits: int) -> tuple[Trial, float | None]:
        """The trial and, if more precision might change it, the ln of the width to be reduced."""
        last = bits == self.precisions[-1] or (self._thorough and bits > DEFAULT_BITS)
        if invalid := self._outside(case, values, last):
            return invalid, None
        trial, comparison, values = (
            self._with_constants(case, values)
            if self.part.constants
            else self._plain(case, values, last)
        )
        sides = [values.number(side) for side in comparison.operands]
        trial.statistical = _any_sampled([*values.known.values(), *sides])
        if trial.statistical and math.isfinite(trial.need):
            trial.need_range = (
                needs.measure_need(self.assertion, values, "favourable"),
                needs.measure_need(self.assertion, values, "unfavourable"),
            )
        if not self.part.constants:
            trial.vacuous = is_vacuous(comparison, values, self._probabilities)
        elif trial.need == -math.inf and trial.status == "holds":
            tightest = values.with_constants(needs.looseness(-30))
            trial.vacuous = is_vacuous(comparison, tightest, self._probabilities)
        if trial.status != "open":
            return trial, None
        trial.blind = is_blind(comparison.relation, sides[0], sides[1])
        widest = max(map(relative_width, sides))
        if widest < _TIE_WIDTH and not trial.statistical and not self.part.constants:
            trial.status = "tie"
        elif self.part.cost >= HEAVY_COST and not all(side.is_tight for side in sides):
            return trial, None
        width = max(_log_width(side) for side in sides)
        if comparison.relation == "==" and math.isfinite(width):
            relative = width - max(map(log_size, sides)) if trial.status == "tie" else width
            trial.agreement = max(int(-relative / math.log(10)), 0) or None
        return trial, width

    def _outside(self, case: Case, values: Evaluation, last: bool) -> Trial | None:
        """The trial of a case that certainly misses a condition, wherever that stands."""
        doubt: NoValue | None = None
        for condition in *self._loose_ends, *self.hypotheses:
            try:
                truth = self.truth(condition, case, values) if last else values.truth(condition)
                if truth is False:
                    slack = tightest_comparison(condition, values)[0]
                    edge, sampled = edge_of(condition, values), _any_sampled(values.known.values())
                    return Trial(case, "invalid", slack, statistical=sampled, edge=edge)
            except UndefinedTerm:
                return Trial(case, "invalid", -math.inf)
            except (Imprecise, OutOfReach) as reason:
                doubt = reason
            except InvalidInput:
                if doubt is None:  # or else the undecided condition may be this one's guard
                    raise
            else:
                doubt = doubt if truth else Imprecise("a hypothesis is undecided")
        if doubt:
            raise doubt
        return None

    def _plain(
        self, case: Case, values: Evaluation, last: bool
    ) -> tuple[Trial, Comparison, Evaluation]:
        truth = values.truth(self.assertion)
        slack, comparison = tightest_comparison(self.assertion, values)
        if truth is None and last and (self._thorough or comparison.relation in ("<", ">", "!=")):
            truth = self.truth(self.assertion, case, values)
        status: Status = "open" if truth is None else "violated" if not truth else "holds"
        return Trial(case, status, slack), comparison, values

    def _with_constants(
        self, case: Case, values: Evaluation
    ) -> tuple[Trial, Comparison, Evaluation]:
        at_one = values.with_constants(needs.looseness(0))
        comparison = tightest_comparison(self.part.conclusion, at_one)[1]
        if comparison.relation in ("==", "!=") and comparison.has_constants:
            fails = self.fails_for_every_constant(values)
            return Trial(case, "violated" if fails else "skipped"), comparison, at_one
        need = needs.measure_need(self.assertion, values)
        # Rounding can absorb a constant that is extreme enough, as in 1 − c, and so fake a root.
        if need > _SUSPICIOUS_NEED and self.fails_for_every_constant(values):
            return Trial(case, "violated", -math.inf, math.inf), comparison, at_one
        if need == math.inf:
            need = needs.measure_need(self.assertion, values, "favourable")
        probe = values.with_constants(needs.looseness(min(max(need - 0.01, needs.LEAST), 1e30)))
        settled = probe.truth(self.assertion) is (need == -math.inf)
        trial = Trial(case, "holds" if settled else "open", need=need)
        free, bounding = sorted(comparison.operands, key=lambda side: side.has_constants)
        trial.sizes = log_size(at_one.number(free)), log_size(at_one.number(bounding))
        trial.rough = any(relative_width(at_one.number(side)) > 0.5 for side in (free, bounding))
        trial.watched = {
            term.name: log_size(values.known[term])
            for term in self._watched
            if term in values.known
        }
        return trial, comparison, at_one

    def fails_for_every_constant(self, values: Evaluation) -> bool:
        try:
            return values.with_constants(ANY_POSITIVE).truth(self.assertion) is False
        except (ArithmeticError, InvalidInput):
            return False


def is_excused(failure: CheckFailed, case: Case) -> bool:
    """Whether a quantity failed at a scale that its author cannot be expected to have handled."""
    return case.decades > _EXTREME_DECADES or isinstance(failure.__cause__, OverflowError)


def _any_sampled(values: Iterable[object]) -> bool:
    return any(isinstance(value, Enclosure) and value.statistical for value in values)


def _log_width(value: Enclosure) -> float:
    if value.is_exact or value.is_infinite:
        return -math.inf
    return log_size(value.upper - value.lower)

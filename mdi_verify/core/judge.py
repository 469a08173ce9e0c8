"""What one case says about one part. This is the only place where sides are compared."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal, TypeVar

from mdi_verify.claims.evaluation import Evaluation, UndefinedTerm, combined_truth
from mdi_verify.claims.expressions import Definition, walk
from mdi_verify.claims.propositions import AnyOf, Comparison, Proposition
from mdi_verify.claims.statement import Part
from mdi_verify.claims.variables import Scalar, inner_rational
from mdi_verify.core import needs
from mdi_verify.core.cases import Case
from mdi_verify.core.slack import tightest_comparison
from mdi_verify.errors import Imprecise, InvalidInput, NoValue, OutOfReach, Undefined
from mdi_verify.numbers import INFINITY, Enclosure, compare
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
_FARTHEST_EDGE = 2000  # in natural logarithms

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

    @property
    def is_valid(self) -> bool:
        return self.status in VALID


class CheckFailed(Exception):
    """A quantity raised an exception. The message says in which case."""


class Judge:
    def __init__(self, part: Part) -> None:
        self.part = part
        self.hypotheses = [h for h in part.given if not h.has_constants]
        # A hypothesis with a constant in it weakens the claim, so it moves to the other side.
        escapes = [~h for h in part.given if h.has_constants]
        self.assertion: Proposition = (
            AnyOf(*escapes, part.conclusion) if escapes else part.conclusion
        )
        self.precisions = (
            (DEFAULT_BITS, 1024, 4096) if part.is_elementary
            else (DEFAULT_BITS, 1024) if part.cost < HEAVY_COST
            else (DEFAULT_BITS, 512)
        )  # fmt: skip
        self._watched = [n for n in part.nodes if isinstance(n, Definition) and n.watch]

    def trial(self, case: Case, sampling: Callable[[], Sampling]) -> Trial:
        """Judge `case`, raising the precision while that may settle it."""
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
            return self.tie_truth(comparison, case) if truth is None else truth

        return combined_truth(proposition, decide)

    def tie_truth(self, comparison: Comparison, case: Case) -> bool | None:
        """The truth of `comparison` if algebra shows its sides to be equal; otherwise None."""
        if not self.part.is_elementary or comparison.has_constants:
            return None
        from mdi_verify.core.ties import is_exact_tie  # SymPy is slow to import

        return compare(0, comparison.relation, 0) if is_exact_tie(comparison, case) else None

    def _trial(self, case: Case, values: Evaluation, bits: int) -> tuple[Trial, float | None]:
        """The trial and, if more precision might change it, the ln of the width to be reduced."""
        last = bits == self.precisions[-1]
        for hypothesis in self.hypotheses:
            try:
                truth = self.truth(hypothesis, case, values) if last else values.truth(hypothesis)
            except UndefinedTerm:
                return Trial(case, "invalid", -math.inf), None
            if truth is None:
                raise Imprecise("a hypothesis is undecided")
            if not truth:
                slack = tightest_comparison(hypothesis, values)[0]
                return Trial(case, "invalid", slack, edge=_edge(hypothesis, values)), None
        trial, comparison, values = (
            self._with_constants(case, values)
            if self.part.constants
            else self._plain(case, values, last)
        )
        sides = [values.number(side) for side in comparison.operands]
        trial.statistical = any(
            isinstance(value, Enclosure) and value.statistical
            for value in (*values.known.values(), *sides)
        )
        if trial.statistical and math.isfinite(trial.need):
            trial.need_range = (
                needs.measure_need(self.assertion, values, "favourable"),
                needs.measure_need(self.assertion, values, "unfavourable"),
            )
        if trial.status != "open":
            return trial, None
        trial.blind = _is_blind(comparison.relation, sides[0], sides[1])
        widest = max(map(relative_width, sides))
        if widest < _TIE_WIDTH and not trial.statistical and not self.part.constants:
            trial.status = "tie"
        elif self.part.cost >= HEAVY_COST and not all(side.is_tight for side in sides):
            return trial, None
        return trial, max(_log_width(side) for side in sides)

    def _plain(
        self, case: Case, values: Evaluation, last: bool
    ) -> tuple[Trial, Comparison, Evaluation]:
        truth = values.truth(self.assertion)
        slack, comparison = tightest_comparison(self.assertion, values)
        if truth is None and last and comparison.relation in ("<", ">", "!="):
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


def _edge(hypothesis: Proposition, values: Evaluation) -> tuple[Scalar, Fraction] | None:
    """For a hypothesis that bounds a variable, the value that only just meets it."""
    if not isinstance(hypothesis, Comparison) or hypothesis.relation == "!=":
        return None
    for variable, bound in hypothesis.operands, hypothesis.operands[::-1]:
        if isinstance(variable, Scalar) and not any(node is variable for node in walk(bound)):
            value = values.number(bound)
            if value.statistical or not abs(log_size(value)) < _FARTHEST_EDGE:
                return None
            upward = (">" in hypothesis.relation) == (variable is hypothesis.left)
            edge = inner_rational(value, upward)
            assert edge is not None
            if "=" not in hypothesis.relation:
                edge += (1 if upward else -1) * abs(edge) / 10**12
            return variable, Fraction(
                math.ceil(edge) if upward else math.floor(edge)
            ) if variable.is_integer else edge
    return None


def _is_blind(relation: str, left: Enclosure, right: Enclosure) -> bool:
    could_exceed = not (left.lower == -INFINITY or right.upper == INFINITY)
    could_fall_short = not (right.lower == -INFINITY or left.upper == INFINITY)
    return not (
        (could_exceed and ">" not in relation) or (could_fall_short and "<" not in relation)
    )


def _log_width(value: Enclosure) -> float:
    if value.is_exact or value.is_infinite:
        return -math.inf
    return log_size(value.upper - value.lower)

"""The same case evaluated by mpmath, which shares no inexact arithmetic with Arb.

mpmath carries no error bound, and cancellation leaves noise that looks like a value. So a
comparison counts only if the gap between its sides is the same at two precisions.
"""

import math
from collections.abc import Callable, Iterator

from mdi_verify.claims.evaluation import Evaluation, combined_truth
from mdi_verify.claims.propositions import Comparison, Proposition
from mdi_verify.core.judge import Judge, Trial
from mdi_verify.core.ties import tie_truth
from mdi_verify.errors import NoValue
from mdi_verify.numbers import Enclosure
from mdi_verify.numbers.printing import log_size
from mdi_verify.probability.sampling import Sampling

Readings = dict[Comparison, tuple[bool | None, float]]
"""For each comparison that could be evaluated: its truth, and ln of the gap between its sides."""


def second_opinion(judge: Judge, trial: Trial, looseness: Enclosure | None = None) -> bool | None:
    """Whether the part holds in this case; None if mpmath cannot tell.

    `looseness` must be exact or `ANY_POSITIVE`.
    """
    lower = _readings(judge, trial, looseness, trial.bits + 64)
    for bits in trial.bits + 160, 4 * trial.bits:
        higher = _readings(judge, trial, looseness, bits)
        decide = _decider(trial, lower, higher)
        if any(combined_truth(hypothesis, decide) is False for hypothesis in judge.hypotheses):
            return True
        if (truth := combined_truth(judge.assertion, decide)) is not None:
            return truth
        lower = higher
    return None


def mpmath_objects(judge: Judge, trial: Trial) -> bool:
    """Whether mpmath finds a violation. Cheaper than `second_opinion` when it does not."""
    first = _readings(judge, trial, None, trial.bits + 64)
    doubts = combined_truth(judge.assertion, lambda comparison: first.get(comparison, (None, 0))[0])
    return doubts is False and second_opinion(judge, trial) is False


def _readings(judge: Judge, trial: Trial, looseness: Enclosure | None, bits: int) -> Readings:
    asserted: list[Proposition] = [*judge.hypotheses, judge.assertion]

    def read(values: Evaluation) -> Readings:
        values = values if looseness is None else values.with_constants(looseness)
        found: Readings = {}
        for comparison in dict.fromkeys(c for p in asserted for c in _comparisons(p)):
            try:
                left, right = (values.number(side) for side in comparison.operands)
                inexact = (
                    left.is_finite and right.is_finite and not (left.is_exact and right.is_exact)
                )
                gap = log_size(left - right) if inexact else 0.0
                found[comparison] = values.truth(comparison), gap
            except NoValue:
                continue
        return found

    try:
        return judge.inspect(trial.case, Sampling(trials=2), bits, read, engine="mpmath")
    except NoValue:
        return {}


def _comparisons(proposition: Proposition) -> Iterator[Comparison]:
    """Those that "and" and "or" join, but none inside a term such as P(X ≥ t)."""
    if isinstance(proposition, Comparison):
        yield proposition
    else:
        yield from (found for operand in proposition.operands for found in _comparisons(operand))


def _decider(
    trial: Trial, lower: Readings, higher: Readings
) -> Callable[[Comparison], bool | None]:
    def decide(comparison: Comparison) -> bool | None:
        if comparison not in lower or comparison not in higher:
            return None
        (first, first_gap), (second, second_gap) = lower[comparison], higher[comparison]
        steady = math.isclose(first_gap, second_gap, rel_tol=1e-9, abs_tol=2)
        if steady and first is second is not None and first_gap > -math.inf:
            return first
        # Showing a tie is slow, and matters only where a tie breaks the comparison.
        strict = comparison.relation in ("<", ">", "!=")
        return tie_truth(comparison, trial.case.raws) if strict else None

    return decide

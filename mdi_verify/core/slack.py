"""How far a proposition is from failing. Slack guides the search; it never gives a verdict."""

import math
from fractions import Fraction
from typing import Literal

from mdi_verify.claims import expressions
from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.claims.expressions import walk
from mdi_verify.claims.propositions import All, Comparison, Proposition
from mdi_verify.claims.variables import Scalar, inner_rational
from mdi_verify.errors import Imprecise, NoValue
from mdi_verify.numbers import Enclosure
from mdi_verify.numbers.printing import log_size

Reading = Literal["estimate", "favourable", "unfavourable"]
"""Which value stands for an enclosure. An estimate is used for statistical ones only."""

APART = 1e3
"""Added to the slack where the two sides are not of one sign, so that no ratio measures it."""
_LARGEST = 1e300
_FARTHEST_EDGE = 2000  # in natural logarithms


def tightest_comparison(
    proposition: Proposition, values: Evaluation, reading: Reading = "estimate"
) -> tuple[float, Comparison]:
    """The slack of `proposition`, negative if it seems false, and the comparison that sets it."""
    if isinstance(proposition, Comparison):
        return _comparison_slack(proposition, values, reading), proposition
    choose = min if isinstance(proposition, All) else max
    found, failures = [], []
    for operand in proposition.operands:
        try:
            found.append(tightest_comparison(operand, values, reading))
        except NoValue as failure:
            failures.append(failure)
    # One operand may guard another, as in x = 0 or 1/x² > 0.
    if failures and (not found or values.truth(proposition) is not (choose is max)):
        raise Imprecise("a guard is undecided") if found else failures[0]
    return choose(found, key=lambda pair: pair[0])


def edge_of(hypothesis: Proposition, values: Evaluation) -> tuple[Scalar, Fraction] | None:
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


def _comparison_slack(comparison: Comparison, values: Evaluation, reading: Reading) -> float:
    left, right = values.number(comparison.left), values.number(comparison.right)
    against_zero = any(
        isinstance(side, expressions.Literal) and side.value == 0 for side in comparison.operands
    )

    def slack(small: Enclosure, large: Enclosure) -> float:
        return _gap(read(small, reading, False), read(large, reading, True), against_zero)

    if "<" in comparison.relation:
        return slack(left, right)
    if ">" in comparison.relation:
        return slack(right, left)
    of_equality = min(slack(left, right), slack(right, left))
    return of_equality if comparison.relation == "==" else -of_equality


def read(value: Enclosure, reading: Reading, should_be_large: bool) -> Enclosure:
    if reading == "estimate" and value.statistical:
        return value.estimate
    return value.upper if should_be_large == (reading != "unfavourable") else value.lower


def _gap(small: Enclosure, large: Enclosure, against_zero: bool) -> float:
    if small == large:
        return 0.0
    if small.is_infinite or large.is_infinite:
        return _LARGEST if small < large else -_LARGEST
    difference = (large - small).estimate
    if difference == 0:
        return 0.0
    sign = 1 if difference > 0 else -1
    if (small > 0 and large > 0) or (small < 0 and large < 0):
        nearer_zero = small if (sign > 0) == (small > 0) else large
        return sign * _log1p_exp(log_size(difference / nearer_zero))
    return sign * (_log1p_exp(log_size(difference)) + (0 if against_zero else APART))


def _log1p_exp(x: float) -> float:
    return min(x, _LARGEST) if x > 40 else max(math.log1p(math.exp(x)), 1e-300)

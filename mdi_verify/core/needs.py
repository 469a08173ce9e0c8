"""The constant that one case needs.

All the constants of a part move together: each large one is L and each small one 1/L. The claim
weakens as L grows, so constants exist exactly when some L serves. A *need* is ln L.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq

from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.claims.expressions import Constant, Expression, expression
from mdi_verify.claims.propositions import Comparison, Proposition
from mdi_verify.core.inversion import isolate
from mdi_verify.core.slack import Reading, read, tightest_comparison
from mdi_verify.errors import InvalidInput, Undefined
from mdi_verify.numbers import Enclosure, compare, enclose
from mdi_verify.numbers.enclosure import tight
from mdi_verify.numbers.functions import floor, minimum
from mdi_verify.numbers.points import exp
from mdi_verify.numbers.printing import log_size

LEAST = -700.0
_DOWNWARD = (-2.0, -10.0, -60.0, LEAST)
_UPWARD = (2.0, 10.0, 60.0, 700.0, 1e4, 1e8, 1e30)
_ACCURACY = 1e-6
_LARGEST_SHOWN = 10**1500


def looseness(need: float) -> Enclosure:
    return tight(exp(fmpq(*float(need).as_integer_ratio()))).estimate if need else enclose(1)


def constant_values(constants: Sequence[Constant], looseness: Any) -> dict[Constant, Expression]:
    return {c: expression(1 / looseness if c.small else looseness) for c in constants}


def rational_below(value: Enclosure) -> Enclosure:
    """A four-digit rational a little under `value`, so that both engines see the same number."""
    if not compare(value, ">", 0):
        raise Undefined("a closed form is not positive")
    value = minimum(value.lower, _LARGEST_SHOWN)
    unit = Fraction(10) ** (math.floor(max(log_size(value), -1e4) / math.log(10)) - 3)
    return enclose((int(floor(value / unit).lower) - 1) * unit)


def measure_need(
    assertion: Proposition, values: Evaluation, reading: Reading = "estimate"
) -> float:
    """Where `assertion` turns from false to true: −inf if it always holds, inf if it never does."""

    def slack(need: float) -> float:
        return tightest_comparison(assertion, values.with_constants(looseness(need)), reading)[0]

    def damped(need: float) -> float:
        # A stretch of ties counts as true, so it must not look like a root.
        return math.asinh(slack(need)) or 1e-300

    guess = _guess(assertion, values, reading)
    if guess is not None and LEAST < guess < _UPWARD[-1]:
        step = _ACCURACY * (1 + abs(guess))
        if slack(guess - step) < 0 <= slack(guess + step):
            return guess
    holds, previous = slack(0.0) >= 0, 0.0
    steps = _DOWNWARD if holds else _UPWARD
    for need in () if holds and slack(LEAST) >= 0 else steps:
        if (slack(need) >= 0) != holds:
            from scipy.optimize import brentq  # slow to import, and seldom needed

            return float(brentq(damped, previous, need, xtol=_ACCURACY, maxiter=60, disp=False))
        previous = need
    if values.with_constants(looseness(30.0 if holds else -30.0)).truth(assertion) is (not holds):
        raise InvalidInput(
            f"`{assertion}` gets harder to meet as its constant is loosened. Declare a constant "
            "that has to be small with small=True, and a large one without."
        )
    return -math.inf if holds else math.inf


def _guess(assertion: Proposition, values: Evaluation, reading: Reading) -> float | None:
    if not isinstance(assertion, Comparison):
        return None
    left, right = assertion.operands
    # If both sides have constants, the left is taken as it is at 1, which is often right.
    free, bounding = (left, right) if right.has_constants else (right, left)
    should_be_large = (">" in assertion.relation) == (free is left)
    target = read(values.with_constants(looseness(0)).number(free), reading, should_be_large)
    match isolate(bounding, target, values, lambda term: term.has_constants):
        case Constant(small=small), value if compare(value, ">", 0):
            return -log_size(value) if small else log_size(value)
    return None


def certain_need(assertion: Proposition, values: Evaluation) -> float:
    """A need at which the enclosures show `assertion` to be false, or −inf."""
    need = min(measure_need(assertion, values, "favourable"), -LEAST)
    for margin in () if need == -math.inf else (4 * _ACCURACY, 1e-3, 0.1, 1):
        if values.with_constants(looseness(need - margin)).truth(assertion) is False:
            return need - margin
    return -math.inf

"""The two sides of the comparison that decides a case, written so that a reader can redo it."""

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.display import layout, text
from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.claims.layout import formula
from mdi_verify.claims.propositions import RELATIONS
from mdi_verify.core.judge import Judge
from mdi_verify.core.slack import tightest_comparison
from mdi_verify.numbers import Enclosure, compare
from mdi_verify.numbers.enclosure import ANY_POSITIVE
from mdi_verify.numbers.printing import describe, log_size
from mdi_verify.records import Sides


def describe_sides(judge: Judge, values: Evaluation, looseness: Enclosure | None = None) -> Sides:
    """The comparison that decides this case, with as many digits as tell its sides apart."""
    part = judge.part
    at = values if looseness is None else values.with_constants(looseness)
    comparison = tightest_comparison(part.conclusion, at)[1]
    left, right = (at.number(side) for side in comparison.operands)
    named = {
        text(term): values.known[term]
        for term in part.nodes
        if isinstance(term, ex.Definition) and isinstance(values.known.get(term), Enclosure)
    }
    if looseness is not None:
        named |= {text(constant): at.number(constant) for constant in part.constants}
    shown = {
        name: "any" if value == ANY_POSITIVE else describe(value) for name, value in named.items()
    }
    if comparison.relation in ("<", ">", "!=") and compare(left, "==", right) is None:
        # An exact tie that broke a strict comparison: show its value, not the rounding around it.
        exact = next((side for side in (left, right) if side.is_exact), None)
        if (
            exact is not None
            and judge.part.is_elementary
            and log_size(abs(left - right).upper) < -1000
        ):
            left = right = exact
    digits = 5 if left.statistical or right.statistical else 12
    if compare(left, "!=", right):
        close = describe(left, digits).strip("≈ ") == describe(right, digits).strip("≈ ")
        if close and left.is_finite and right.is_finite:
            shown["left − right"] = describe(left - right)
            digits = 40
    return {
        "comparison": formula(layout(comparison)),
        "left": describe(left, digits),
        "right": describe(right, digits),
        "relation": RELATIONS[comparison.relation],
        "values": shown,
    }

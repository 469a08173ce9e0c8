"""Refuting a limit, by a closed form that has another limit and that the certified values track."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from mdi_verify.claims.display import layout
from mdi_verify.claims.evaluation import Evaluation, value_of
from mdi_verify.claims.expressions import Expression, expression, substitute
from mdi_verify.claims.layout import formula
from mdi_verify.claims.propositions import Limit
from mdi_verify.claims.variables import Scalar
from mdi_verify.core import closed_forms
from mdi_verify.core.approaches import FEWEST_RUNGS, INNER_LEAD, Rung, closes_in, evaluated, follow
from mdi_verify.core.eventually import stays_inside
from mdi_verify.core.evidence.families import at_index, unchecked_algebra
from mdi_verify.core.referee import Referee
from mdi_verify.errors import Imprecise, Undefined
from mdi_verify.numbers import compare
from mdi_verify.numbers.printing import describe, relative_width
from mdi_verify.records import Outcome


def refutation(
    referee: Referee, start: Any, sides: Sequence[int], closed_form: Expression | None
) -> Outcome | None:
    """The refutation along the path from the case `start`, if it stands.

    Without `closed_form`, an elementary term is its own, and any other must be squeezed.
    """
    limit: Limit = referee.part.conclusion
    term = limit.operands[0]
    if closed_form is None and referee.part.is_elementary:
        closed_form = term
    is_squeezed, derived = closed_form is None, closed_form is None or closed_form is term
    rungs = list(follow(referee, referee.admitted(start), sides))
    if len(rungs) < FEWEST_RUNGS or (last := rungs[-1]).value.statistical:
        return None
    moving = {variable for variable, _ in limit.approaches}
    fixed = {
        v: expression(raw)
        for v, raw in last.case.raws.items()
        if isinstance(v, Scalar) and v not in moving
    }
    approaches = [
        (v, substitute(to, fixed), side)
        for (v, to), side in zip(limit.approaches, sides, strict=True)
    ]
    if closed_form is None:
        from mdi_verify.core.along.squeezing import squeezed  # it loads the whole vocabulary

        if (closed_form := squeezed(referee, term, approaches, rungs)) is None:
            return None
    true_limit = closed_forms.limit(substitute(closed_form, fixed), approaches)
    if true_limit is None or not compare(value_of(true_limit), "!=", last.target):
        return None
    # The certified values must approach the symbolic limit, and follow the closed form there.
    toward = [Rung(r.case, r.decades, r.bits, r.value, value_of(true_limit)) for r in rungs]
    tracked = () if is_squeezed else rungs[-2:]
    if not closes_in(toward) or not all(_tracks(referee, r, closed_form) for r in tracked):
        return None
    apart = (r for r in rungs if compare(r.value, "!=", r.target))
    if (shown := next((r for r in apart if r.decades >= min(2, last.decades)), None)) is None:
        return None
    for rung in shown, rungs[FEWEST_RUNGS - 1]:
        second = evaluated(referee, rung.case, rung.decades, "mpmath")
        if second is None or not math.isclose(
            second.size, rung.size, rel_tol=1e-6, abs_tol=1e-6 + relative_width(rung.value)
        ):
            return None
    path = {
        v.name: closed_forms.path(to, side, INNER_LEAD ** (len(sides) - 1 - i))
        for i, (v, to, side) in enumerate(approaches)
    }
    if not stays_inside(referee, referee.admitted(last.case.raws), path):
        return None
    caveat = "" if derived else unchecked_algebra(2)
    return {
        "verdict": "refuted",
        "evidence": "family",
        "message": f"The limit is {true_limit}, not {limit.operands[1]}.{caveat}",
        "witness": shown.case.written,
        "sides": {
            "comparison": formula(layout(limit)),
            "left": describe(shown.value),
            "right": describe(shown.target),
            "relation": "→",
            "values": {},
        },
        "family": {
            "index": "k",
            "case": {**shown.case.written, **at_index(path, None)},
            "closed_form": formula(layout(closed_form)),
            "limit": str(true_limit),
            "points": [
                {"at": f"1e{rung.decades}", "value": describe(rung.value)} for rung in rungs
            ],
            "derived": derived,
        },
    }


def _tracks(referee: Referee, rung: Rung, closed_form: Expression) -> bool:
    """Whether the term is within 1% of the closed form here, or both are nearly 0."""

    def close(values: Evaluation) -> bool:
        expected = values.number(closed_form)
        return bool(
            compare(abs(rung.value - expected), "<=", abs(expected) / 100 + Fraction(1, 10**6))
        )

    try:
        return referee.judge.inspect(rung.case, referee.sampling(), max(rung.bits, 4096), close)
    except (Imprecise, Undefined):
        return False

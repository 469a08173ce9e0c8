"""Checking a limit: follow the term along a ladder, and refute by a closed form that it tracks."""

import functools
import itertools
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from mdi_verify.claims.claim import Family
from mdi_verify.claims.display import layout, source
from mdi_verify.claims.domains.base import Raw
from mdi_verify.claims.evaluation import Evaluation, value_of
from mdi_verify.claims.expressions import Expression, expression, find, substitute
from mdi_verify.claims.layout import formula
from mdi_verify.claims.propositions import Limit
from mdi_verify.claims.variables import Scalar
from mdi_verify.core import closed_forms
from mdi_verify.core.cases import Case, NoSuchCase, read_case
from mdi_verify.errors import Imprecise, InvalidInput, OutOfReach, Undefined
from mdi_verify.numbers import Enclosure, compare
from mdi_verify.numbers.printing import describe, log_size, relative_width
from mdi_verify.numbers.working import Engine
from mdi_verify.records import Outcome
from mdi_verify.search.constants.families import at_index
from mdi_verify.search.generation import landmark_cases
from mdi_verify.search.state import Search

_DECADES = (1, 2, 4, 8, 16, 32, 64, 128, 256)
_INNER_LEAD = 4  # an inner variable runs ahead of the next by this power
_FEWEST_RUNGS = 4
_CLOSE = math.log(1e-2)
_SHRINKING, _STUCK = math.log(0.75), math.log(0.95)


@dataclass
class _Rung:
    case: Case
    decades: int
    bits: int
    value: Enclosure
    target: Enclosure
    size: float = 0  # ln|value|, taken by the engine that computed it

    @property
    def distance(self) -> Enclosure:
        """From the limit, relative to its size; for an infinite limit, the inverse of the value."""
        if self.target.is_infinite:
            toward = self.value if self.target > 0 else -self.value
            return 1 / toward if compare(toward, ">", 1) else self.target * 0 + 1
        return abs(self.value - self.target) / (1 if self.target == 0 else abs(self.target))


def check_limit(search: Search, offered: Sequence[Family]) -> Outcome:
    limit: Limit = search.part.conclusion
    if search.part.constants:
        raise InvalidInput("a limit cannot have an unspecified constant; state two bounds instead")
    if not all(isinstance(variable, Scalar) for variable, _ in limit.approaches):
        raise InvalidInput("only a real or integer variable can tend to a value")
    forms = [
        (read_case(search.part.variables, at_index(f.case, 1), partial=True), f.closed_form)
        for f in offered
    ]
    forms += [(case, None) for case in landmark_cases(search, search.allowance(30, 8))]
    moving = {variable.name for variable, _ in limit.approaches}
    verdicts: dict[str, Outcome] = {}
    seen, rung_count = set(), 0
    for base, closed_form in forms:
        others = repr({name: data for name, data in base.written.items() if name not in moving})
        if closed_form is None and others in seen:
            continue
        seen.add(others)
        for sides in itertools.product(*(_sides(base, v, to) for v, to in limit.approaches)):
            rungs = list(_follow(search, base, sides))
            rung_count += len(rungs)
            if rungs:
                outcome = _judged(rungs)
                if outcome["verdict"] != "supported" and (
                    refuted := _refutation(search, rungs, sides, closed_form)
                ):
                    verdicts["refuted"] = refuted
                if outcome["verdict"] == "supported":
                    # A term may oscillate, and be right only at round numbers.
                    rungs = list(_follow(search, base, sides, askew=True))
                    rung_count += len(rungs)
                    if len(rungs) >= _FEWEST_RUNGS and _judged(rungs)["verdict"] != "supported":
                        outcome = _judged(rungs)
                verdicts.setdefault(outcome["verdict"], outcome)
        if "refuted" in verdicts:
            break
    order = ("refuted", "suspect", "inconclusive", "supported")
    nothing: Outcome = {
        "verdict": "inconclusive",
        "message": "No case on the way to the limit could be evaluated.",
        "witness": None,
    }
    outcome = next((verdicts[verdict] for verdict in order if verdict in verdicts), nothing)
    outcome["cases"] = {"tried": rung_count, "valid": rung_count, "ties": 0, "undecided": 0}
    return outcome


def _sides(case: Case, variable: Scalar, destination: Expression) -> list[int]:
    """The sides, ±1, from which the variable's range lets it approach."""
    end = case.evaluation().number(destination)
    if end.is_infinite:
        return [-1 if end > 0 else 1]
    return [
        s for s in (1, -1) if _near(case, variable, destination, s, Fraction(10**9)) is not None
    ]


def _near(base: Case, variable: Scalar, destination: Expression, side: int, k: Fraction) -> Raw:
    """The value at k on the way to `destination`, or None if it is outside the variable's range."""
    fixed = substitute(
        destination, {v: expression(base.raws[v]) for v in find(Scalar, destination)}
    )
    try:
        return base.domains[variable].read(
            -side * k if value_of(fixed).is_infinite else fixed + side / k
        )
    except InvalidInput:
        return None


def _follow(
    search: Search, base: Case, sides: Sequence[int], askew: bool = False
) -> Iterator[_Rung]:
    """The rungs at powers of ten or, if `askew`, at odd or fractional numbers beside them."""
    approaches = search.part.conclusion.approaches
    for decades in _DECADES:
        changes = {}
        for position, ((variable, destination), side) in enumerate(
            zip(approaches, sides, strict=True)
        ):
            k = Fraction(10) ** (decades * _INNER_LEAD ** (len(sides) - 1 - position))
            if askew:
                k = k + 1 if variable.is_integer else k * Fraction(8, 7) + Fraction(1, 3)
            changes[variable] = _near(base, variable, destination, side, k)
        if any(raw is None for raw in changes.values()):
            continue
        try:
            if rung := _evaluated(search, base.changed(changes), decades):
                yield rung
        except (NoSuchCase, OutOfReach):
            return


def _evaluated(search: Search, case: Case, decades: int, engine: Engine = "arb") -> _Rung | None:
    term, target = search.part.conclusion.operands[:2]

    def rung(values: Evaluation, bits: int) -> _Rung | None:
        if not all(values.truth(hypothesis) for hypothesis in search.part.given):
            return None
        value = values.number(term)
        return _Rung(case, decades, bits, value, values.number(target), log_size(value))

    found = None
    for bits in (192, 1024, 4096, 16384)[: 2 if search.is_heavy else 4]:
        previous = found
        try:
            found = search.judge.inspect(
                case, search.sampling(), bits, functools.partial(rung, bits=bits), engine
            )
        except Imprecise:
            continue
        if (
            found is None
            or found.value.statistical
            or (engine == "arb" and _is_settled(found, previous))
        ):
            break
    return found


def _is_settled(rung: _Rung, previous: _Rung | None) -> bool:
    """Whether the value is sharp, or is as wide as it was at a lower precision."""
    width = relative_width(rung.value)
    return width < 1e-12 or (
        previous is not None and 0.9 * relative_width(previous.value) < width < 1
    )


def _judged(rungs: Sequence[_Rung]) -> Outcome:
    last = rungs[-1]
    place = re.sub(r"\d{25,}", lambda digits: f"{Decimal(digits[0]):.3e}…", str(last.case))
    reached = f"the term is {describe(last.value, 6)} at {place}"
    if len(rungs) >= _FEWEST_RUNGS:
        at_most = [log_size(rung.distance.upper) for rung in rungs[-3:]]
        at_least = log_size(last.distance.lower)
        if (at_most[-1] < -25 and at_least == -math.inf) or at_most[-1] < min(
            _CLOSE, at_most[-2] + _SHRINKING
        ):
            return {
                "verdict": "supported",
                "message": f"It closes in on the limit: {reached}.",
                "witness": None,
            }
        if at_least > -math.inf and at_least >= min(at_most[:2]) + _STUCK:
            return {
                "verdict": "suspect",
                "message": f"It does not close in on the limit: {reached}.",
                "witness": None,
            }
    return {
        "verdict": "inconclusive",
        "message": f"The trend is unclear: {reached}.",
        "witness": None,
    }


def _refutation(
    search: Search, rungs: Sequence[_Rung], sides: Sequence[int], closed_form: Expression | None
) -> Outcome | None:
    limit: Limit = search.part.conclusion
    term, last = limit.operands[0], rungs[-1]
    if closed_form is None and search.part.is_elementary:
        closed_form = term
    if closed_form is None or len(rungs) < _FEWEST_RUNGS or last.value.statistical:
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
    true_limit = closed_forms.limit(substitute(closed_form, fixed), approaches)
    if true_limit is None or not compare(value_of(true_limit), "!=", last.target):
        return None
    # The certified values must approach the symbolic limit, and follow the closed form there.
    toward = [_Rung(r.case, r.decades, r.bits, r.value, value_of(true_limit)) for r in rungs]
    if _judged(toward)["verdict"] != "supported" or not all(
        _tracks(search, r, closed_form) for r in rungs[-2:]
    ):
        return None
    shown = next(
        r for r in rungs if compare(r.value, "!=", r.target) and r.decades >= min(2, last.decades)
    )
    for rung in shown, rungs[_FEWEST_RUNGS - 1]:
        second = _evaluated(search, rung.case, rung.decades, "mpmath")
        if second is None or not math.isclose(
            second.size, rung.size, rel_tol=1e-6, abs_tol=1e-6 + relative_width(rung.value)
        ):
            return None
    path = {
        v.name: source(closed_forms.path(to, side, _INNER_LEAD ** (len(sides) - 1 - i)))
        for i, (v, to, side) in enumerate(approaches)
    }
    return {
        "verdict": "refuted",
        "evidence": "family",
        "message": f"The limit is {true_limit}, not {limit.operands[1]}.",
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
            "case": {**shown.case.written, **path},
            "closed_form": formula(layout(closed_form)),
            "limit": str(true_limit),
            "points": [
                {"at": f"1e{rung.decades}", "value": describe(rung.value)} for rung in rungs
            ],
        },
    }


def _tracks(search: Search, rung: _Rung, closed_form: Expression) -> bool:
    """Whether the term is within 1% of the closed form here, or both are nearly 0."""

    def close(values: Evaluation) -> bool:
        expected = values.number(closed_form)
        return bool(
            compare(abs(rung.value - expected), "<=", abs(expected) / 100 + Fraction(1, 10**6))
        )

    try:
        return search.judge.inspect(rung.case, search.sampling(), max(rung.bits, 4096), close)
    except (Imprecise, Undefined):
        return False

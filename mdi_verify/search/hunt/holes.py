"""Points at which a conclusion has no value: each is a goal for the same methods."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from flint import arb

from mdi_verify.claims import expressions as ex
from mdi_verify.claims import terms
from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.claims.propositions import Comparison, Proposition
from mdi_verify.claims.variables import Scalar
from mdi_verify.numbers.enclosure import INFINITY, between
from mdi_verify.search.hunt.arithmetic import Program
from mdi_verify.search.hunt.goals import Goal, has_variables
from mdi_verify.search.hunt.landscape import Landscape, Point

_HALF = Fraction(1, 2)


def guards(conclusion: Proposition, bounds: Sequence[Comparison]) -> list[tuple[ex.Call, Goal]]:
    """What each term needs in order to have a value, unless the ranges plainly ensure it."""
    ranges, found = hulls(bounds, conclusion), dict[Proposition, tuple[ex.Call, Goal]]()
    for call in ex.find(ex.Call, conclusion):
        for goal in _needs(call):
            needed = goal.proposition
            excused = any(_is_certain(~condition, ranges) for condition in goal.within)
            if has_variables(needed) and not excused and not _is_certain(needed, ranges):
                found.setdefault(needed, (call, goal))
    return list(found.values())


def _needs(call: ex.Call) -> Iterator[Goal]:
    first, last = (call.operands[0], call.operands[-1]) if call.operands else (call, call)
    match call.quantity.name:
        case "divide":
            yield from not_zero(last)
        case "log":
            yield Goal(first > 0)
            yield from (
                goal for goal in not_zero(first) if goal.proposition.operands[0] is not first
            )
        case "sqrt":
            yield Goal(first >= 0)
        case "asin" | "acos":
            yield Goal(abs(first) <= 1)
        case "acosh":
            yield Goal(first >= 1)
        case "atanh":
            yield Goal(abs(first) < 1)
        case "lambertw":
            yield Goal(first >= -1 / terms.e)
        case "tan":
            yield Goal(terms.cos(first) != 0)
        case "gamma":
            yield Goal(terms.sin(terms.pi * first) != 0, (first < _HALF,))
        case "factorial" | "binomial" if call.quantity is terms.factorial or not _is_whole(last):
            yield Goal(terms.sin(terms.pi * first) != 0, (first < -_HALF,))
        case "power":
            if not _is_whole(last):
                yield Goal(first >= 0)
            yield from (Goal(goal.proposition, (last < 0,)) for goal in not_zero(first))


def not_zero(term: ex.Expression) -> Iterator[Goal]:
    """By factors, since a square touches zero where its root crosses it."""
    name = term.quantity.name if isinstance(term, ex.Call) else ""
    is_power = name == "power" and getattr(term.operands[1], "value", 0) > 0
    if is_power or name in ("multiply", "divide", "negate", "abs", "sqrt"):
        for factor in term.operands[: 2 if name == "multiply" else 1]:
            yield from not_zero(factor)
    elif name != "exp":
        yield Goal(term != 0)


def _is_whole(term: ex.Expression) -> bool:
    if isinstance(term, ex.Call):
        closed = term.quantity in (ex.ADD, ex.SUBTRACT, ex.MULTIPLY, ex.NEGATE)
        return closed and all(map(_is_whole, term.operands))
    return term.is_integer if isinstance(term, Scalar) else getattr(term, "value", _HALF) % 1 == 0


def hulls(bounds: Sequence[Comparison], conclusion: Proposition) -> Evaluation:
    """Each variable as an interval that holds its whole range."""
    ranges = Evaluation()
    for variable in [*(bound.left for bound in bounds), *ex.find(Scalar, conclusion, *bounds)]:
        ends, is_open = {">": -INFINITY, "<": INFINITY}, True
        for bound in (bound for bound in bounds if bound.left is variable):
            try:
                end = ranges.number(bound.right)
            except (ArithmeticError, ValueError):
                continue
            ends[bound.relation[0]] = end.lower if ">" in bound.relation else end.upper
            is_open &= "=" not in bound.relation
        if variable not in ranges.known and not ends[">"] >= ends["<"]:
            ranges.known[variable] = hull = between(ends[">"], ends["<"])
            hull.interior = is_open
    return ranges


def _is_certain(proposition: Proposition, ranges: Evaluation) -> bool:
    try:
        return bool(ranges.truth(proposition))
    except (ArithmeticError, ValueError):
        return False


def crosses_zero(landscape: Landscape, point: Point) -> bool:
    """Whether the sides of the goal certainly meet next to `point`, within the conditions."""
    chart, (left, right) = landscape.chart, landscape.goal.proposition.operands
    if any(variable.is_integer for variable in chart.solved) or not chart.is_complete:
        return False
    return changes_sign(landscape, point, left - right)


def changes_sign(
    landscape: Landscape, point: Point, term: ex.Expression, positive: Sequence[ex.Expression] = ()
) -> bool:
    """Whether `term` certainly has a zero next to `point` at which `positive` are all positive.

    It does if it changes sign along a segment on which it is bounded, and so continuous, and on
    which those terms are positive and the chart's filters hold.
    """
    chart = landscape.chart
    widths = [a.high - a.low for a in chart.axes if a.low is not None and a.high is not None]
    outputs = [term, *positive, *landscape.filters, *widths]
    program = Program([axis.coordinate for axis in chart.axes], outputs, chart.definitions)
    for index in (i for i, whole in enumerate(landscape.is_integer) if not whole):
        for radius in 1e-25, 1e-12, 1e-7:
            low, high = point[index] - arb(radius), point[index] + arb(radius)
            before, after, throughout = (
                program.in_balls([*point[:index], u, *point[index + 1 :]])
                for u in (low, high, low.union(high))
            )
            inside = all(value > 0 for value in throughout[1:])
            if inside and throughout[0].is_finite() and before[0] * after[0] < 0:
                return True
    return False

"""Simple conditions become the bounds of variables, so that cases are built and not filtered."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.evaluation import value_of
from mdi_verify.claims.propositions import Comparison, Proposition
from mdi_verify.claims.statement import Part, Statement
from mdi_verify.claims.variables import Scalar
from mdi_verify.numbers import compare
from mdi_verify.numbers.printing import log_size

_KINDS = {">=": "at_least", ">": "above", "<=": "at_most", "<": "below"}
_MIRRORED = {"<": ">", "<=": ">=", ">=": "<=", ">": "<"}
_LARGEST_LOG = 2400  # a bound is held as a rational
_MOST_DEPENDENT = 30


@dataclass(frozen=True, eq=False)
class _Bound:
    """`variable relation term`, which `condition` asserts or implies."""

    variable: Scalar
    relation: str
    term: ex.Expression
    condition: Proposition | None

    @property
    def slot(self) -> tuple[str, str]:
        return self.variable.name, self.relation[0]

    @property
    def needs(self) -> list[Scalar]:
        return ex.find(Scalar, self.term)

    @property
    def keeps_ends_rational(self) -> bool:
        if not self.variable.is_integer or not self.needs:
            return not self.variable.is_integer or value_of(self.term).is_exact
        exact = ex.ADD, ex.SUBTRACT, ex.MULTIPLY, ex.DIVIDE, ex.NEGATE
        return all(call.quantity in exact for call in ex.find(ex.Call, self.term))


def with_ranges(statement: Statement, rational_ends: bool = False) -> Statement:
    """The same statement, with as many conditions as possible moved into its variables.

    With `rational_ends`, any other bound on an integer stays a condition.
    """
    variables = sorted(ex.find(Scalar, *statement.roots), key=lambda v: v.name)
    given = [link for condition in statement.given for link in _unfolded(condition)]
    bounds = [bound for condition in given for bound in _bounds(condition)]
    bounds = [bound for bound in bounds if not rational_ends or bound.keeps_ends_rational]
    fixed = _fixed_bounds(bounds, rational_ends)
    chosen = dict(fixed)
    absorbed = {
        bound.condition
        for bound in bounds
        if not bound.needs and bound.slot in fixed and _implies(fixed[bound.slot], bound)
    }
    dependent = sorted((b for b in bounds if b.needs), key=lambda b: b.variable.name, reverse=True)
    for bound in dependent[:_MOST_DEPENDENT]:
        if bound.condition not in absorbed and _fits(
            bound, chosen, _carried(bound, fixed, rational_ends)
        ):
            chosen[bound.slot] = bound
            absorbed.add(bound.condition)

    ranged: dict[Scalar, Scalar] = {}

    def declare(variable: Scalar) -> Scalar:
        if variable not in ranged:
            own = [chosen[slot] for side in "><" if (slot := (variable.name, side)) in chosen]
            ends = {
                _KINDS[b.relation]: ex.substitute(b.term, {v: declare(v) for v in b.needs})
                for b in own
            }
            ranged[variable] = Scalar(variable.name, variable.is_integer, ends, **variable.search)
        return ranged[variable]

    for variable in variables:
        declare(variable)
    kept = tuple(condition for condition in given if condition not in absorbed)
    result = Statement(statement.conclusions, kept).substituted(ranged)
    return _with_every_variable(result, list(ranged.values()))


def _with_every_variable(statement: Statement, variables: Sequence[Scalar]) -> Statement:
    """A part knows only the variables that it mentions, yet the others' ranges restrict it too."""
    for variable in reversed(variables):
        if variable.conditions and any(variable not in set(p.variables) for p in statement.parts):
            statement = Statement(statement.conclusions, (*statement.given, variable.conditions[0]))
    return statement


def _unfolded(condition: Proposition) -> list[Proposition]:
    """|x| < 1 is −1 < x < 1, and |x − 2| < 1 is 1 < x < 3."""
    for inner, relation, radius in _both_ways(condition):
        if "<" not in relation or getattr(inner, "quantity", None) is not ex.ABS:
            continue
        [inside] = inner.operands
        if isinstance(inside, Scalar):
            low = ex.expression(-radius.value) if isinstance(radius, ex.Literal) else -radius
            high = radius
        elif getattr(inside, "quantity", None) is ex.SUBTRACT and all(
            isinstance(term, ex.Literal) for term in (inside.operands[1], radius)
        ):
            inside, centre = inside.operands
            low, high = (ex.expression(centre.value + s * radius.value) for s in (-1, 1))  # type: ignore[attr-defined]
        else:
            continue
        if isinstance(inside, Scalar) and not ex.find(Scalar, radius):
            links = Comparison(low, relation, inside), Comparison(inside, relation, high)
            return [link.interned() for link in links]
    return [condition]


def _both_ways(condition: Proposition) -> Iterator[tuple[ex.Expression, str, ex.Expression]]:
    is_plain = isinstance(condition, Comparison) and not condition.has_constants
    is_plain = is_plain and not Part(condition).is_general
    if is_plain and isinstance(condition, Comparison) and condition.relation in _MIRRORED:
        yield condition.left, condition.relation, condition.right
        yield condition.right, _MIRRORED[condition.relation], condition.left


def _bounds(condition: Proposition) -> Iterator[_Bound]:
    for variable, relation, term in _both_ways(condition):
        if isinstance(variable, Scalar) and variable not in set(ex.walk(term)):
            bound = _Bound(variable, relation, term, condition)
            if bound.needs or _is_moderate(term):
                yield bound


def _is_moderate(term: ex.Expression) -> bool:
    try:
        value = value_of(term)
    except ArithmeticError:
        return False
    return value == 0 or (bool(compare(value, "!=", 0)) and abs(log_size(value)) < _LARGEST_LOG)


def _implies(first: _Bound, second: _Bound) -> bool:
    """Whether one bound by a number implies another on the same side."""
    if first.term is second.term:
        return first.relation == second.relation or "=" in second.relation
    side = first.relation[0] + "=" * ("=" not in first.relation or "=" in second.relation)
    return bool(compare(value_of(first.term), side, value_of(second.term)))


def _carried(
    link: _Bound, fixed: dict[tuple[str, str], _Bound], rational_ends: bool
) -> _Bound | None:
    """From a < b and b ≤ 1 comes a < 1."""
    if not isinstance(link.term, Scalar) or not (
        outer := fixed.get((link.term.name, link.relation[0]))
    ):
        return None
    bound = _Bound(link.variable, min(link.relation, outer.relation, key=len), outer.term, None)
    return bound if not rational_ends or bound.keeps_ends_rational else None


def _fixed_bounds(bounds: Sequence[_Bound], rational_ends: bool) -> dict[tuple[str, str], _Bound]:
    """The tightest bound by a number on each side of each variable."""
    fixed: dict[tuple[str, str], _Bound] = {}
    found = [bound for bound in bounds if not bound.needs]
    while better := [b for b in found if b.slot not in fixed or _improves(b, fixed[b.slot])]:
        for bound in better:
            if bound.slot not in fixed or _improves(bound, fixed[bound.slot]):
                fixed[bound.slot] = bound
        found = [carried for link in bounds if (carried := _carried(link, fixed, rational_ends))]
    return fixed


def _improves(new: _Bound, old: _Bound) -> bool:
    return _implies(new, old) and not _implies(old, new)


def _fits(bound: _Bound, chosen: dict[tuple[str, str], _Bound], carried: _Bound | None) -> bool:
    """Whether `bound` can take its slot: it loses nothing that is there, and makes no cycle."""
    present = chosen.get(bound.slot)
    if present and (present.needs or carried is None or not _implies(carried, present)):
        return False
    reached, waiting = set[str](), bound.needs
    while waiting:
        if (name := waiting.pop().name) not in reached:
            reached.add(name)
            waiting += [v for side in "<>" if (b := chosen.get((name, side))) for v in b.needs]
    return bound.variable.name not in reached

"""Coordinates in which a part's domain has no walls, and its equations hold by construction.

Each free variable is the image of a coordinate u that ranges over all reals. An end of its range
lies at u = ±∞, so a step in u multiplies the distance from that end.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from mdi_verify.claims import expressions as ex
from mdi_verify.claims import terms
from mdi_verify.claims.propositions import Comparison, Proposition
from mdi_verify.claims.variables import Scalar, real
from mdi_verify.search.hunt.solving import solutions

_HALF, _NEARLY_HALF = Fraction(1, 2), Fraction(499, 1000)
_MOST_SURFACES = 4


@dataclass(frozen=True, eq=False)
class Axis:
    """A free variable between two terms in earlier ones."""

    variable: Scalar
    low: ex.Expression | None = None
    high: ex.Expression | None = None
    coordinate: Scalar = field(default_factory=lambda: real("u"))

    @functools.cached_property
    def _ends(self) -> tuple[ex.Expression | None, ex.Expression | None]:
        room = _NEARLY_HALF if self.variable.is_integer else 0  # for rounding
        low, high = self.low, self.high
        return (
            low - room if low is not None and room else low,
            high + room if high is not None and room else high,
        )

    @functools.cached_property
    def placed(self) -> ex.Expression:
        """The variable in terms of the coordinate."""
        (low, high), u = self._ends, self.coordinate
        if low is not None and high is not None:
            value = (low + high * terms.exp(u)) / (1 + terms.exp(u))
        elif low is not None:
            value = terms.exp(u) if low is ex.expression(0) else low + terms.exp(u)
        else:
            value = terms.sinh(u) if high is None else high - terms.exp(-u)
        return terms.floor(value + _HALF) if self.variable.is_integer else value

    @functools.cached_property
    def located(self) -> ex.Expression:
        """The coordinate in terms of the variable."""
        (low, high), x = self._ends, self.variable
        if low is not None:
            return terms.log(x - low if high is None else (x - low) / (high - x))
        return ASINH(x) if high is None else -terms.log(high - x)


ASINH = ex.Quantity("asinh", lambda x: terms.log.compute(x + (x**2 + 1) ** _HALF))


@dataclass(frozen=True, eq=False)
class Chart:
    """`solved` gives the other variables, each in terms of the free and later solved ones."""

    axes: list[Axis]
    solved: dict[Scalar, ex.Expression]
    filters: list[Proposition]  # the conditions that do not hold by construction
    equations: Sequence[ex.Expression]  # each is to be zero
    is_complete: bool  # every equation was solved
    slack: tuple[Scalar, Scalar] | None = None  # of an inequality, and what was solved for

    @functools.cached_property
    def definitions(self) -> dict[ex.Node, ex.Expression]:
        return {**{axis.variable: axis.placed for axis in self.axes}, **self.solved}  # type: ignore[dict-item]


def charts(
    variables: Sequence[Scalar],
    bounds: Sequence[Comparison],
    given: Sequence[Proposition],
    pinned: Mapping[Scalar, ex.Expression],
) -> list[Chart]:
    """Charts of the whole domain, then ones that follow the boundary of an inequality.

    `variables` have no bounds of their own; each of `bounds` has its variable on the left.
    """
    comparisons = [condition for condition in given if isinstance(condition, Comparison)]
    equations = [c.left - c.right for c in comparisons if c.relation == "=="]
    others = [c for c in given if not (isinstance(c, Comparison) and c.relation == "==")]
    surfaces = list(itertools.islice(_surfaces(variables, equations, dict(pinned)), _MOST_SURFACES))
    wanted = len(pinned) + len(equations)
    found = [_chart(variables, bounds, others, solved, equations, wanted) for solved in surfaces]
    for wall in comparisons:
        if wall.relation[0] in "<>" and not _is_bound(wall, bounds):
            slack = real("slack")
            small, large = wall.operands[:: 1 if "<" in wall.relation else -1]
            rest = [condition for condition in others if condition is not wall]
            edges = _surfaces(variables, [*equations, large - small - slack], dict(pinned))
            for solved in itertools.islice(edges, 2):
                if len(solved) > wanted:
                    marked = slack, list(solved)[-1]
                    walls = [*bounds, slack >= 0]
                    found.append(
                        _chart([slack, *variables], walls, rest, solved, equations, wanted, marked)
                    )
    return found


def _is_bound(condition: Comparison, bounds: Sequence[Comparison]) -> bool:
    return any(condition is bound for bound in bounds)


def _surfaces(
    variables: Sequence[Scalar],
    equations: Sequence[ex.Expression],
    solved: dict[Scalar, ex.Expression],
) -> Iterator[dict[Scalar, ex.Expression]]:
    """Ways to solve all the equations. Those without roots come first: they give rationals."""
    if not equations:
        yield solved
        return
    options = []
    for index, equation in enumerate(equations):
        for variable, formula in solved.items():
            equation = ex.substitute(equation, {variable: formula})
        for variable in reversed(variables):
            if variable not in solved and (
                found := solutions(equation, ex.expression(0), variable)
            ):
                options.append((variable.is_integer, len(found), index, variable, found))
    options.sort(key=lambda option: option[:3])
    if not options:
        # One equation may follow from the others. The judge rejects the cases if it does not.
        yield solved
    for *_, index, variable, found in [o for o in options if o[:3] == options[0][:3]][:2]:
        for formula in found:
            rest = [*equations[:index], *equations[index + 1 :]]
            yield from _surfaces(variables, rest, {**solved, variable: formula})


def _chart(
    variables: Sequence[Scalar],
    bounds: Sequence[Comparison],
    given: Sequence[Proposition],
    solved: dict[Scalar, ex.Expression],
    equations: Sequence[ex.Expression],
    wanted: int,
    slack: tuple[Scalar, Scalar] | None = None,
) -> Chart:
    ends: dict[Scalar, dict[str, ex.Expression]] = {v: {} for v in variables if v not in solved}
    filters = list(given)
    for bound in bounds:
        variable, end, is_lower = bound.left, bound.right, ">" in bound.relation
        assert isinstance(variable, Scalar)
        if isinstance(getattr(end, "value", None), float):
            continue  # an infinite end
        if any(node in solved for node in ex.walk(variable, end)):
            filters.append(bound)
            continue
        if variable.is_integer:
            inward = terms.floor(end) + 1 if is_lower else -terms.floor(-end) - 1
            closed = -terms.floor(-end) if is_lower else terms.floor(end)
            end = closed if "=" in bound.relation else inward
        ends[variable]["low" if is_lower else "high"] = end
    axes = [Axis(v, found.get("low"), found.get("high")) for v, found in ends.items()]
    return Chart(axes, solved, filters, equations, len(solved) >= wanted, slack)

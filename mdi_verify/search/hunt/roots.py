"""Cases in which one variable is an isolated root of an equation that no formula solves."""

import contextlib
from collections.abc import Iterator
from fractions import Fraction

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.display import source
from mdi_verify.claims.propositions import Comparison
from mdi_verify.claims.roots import UNKNOWN, Root, root
from mdi_verify.claims.variables import Scalar
from mdi_verify.core.ties import GAVE_UP, steep_powers
from mdi_verify.errors import InvalidInput
from mdi_verify.numbers.rationals import rounded
from mdi_verify.search.hunt import holes, numerals
from mdi_verify.search.hunt.candidates import Values
from mdi_verify.search.hunt.goals import Goal, has_variables
from mdi_verify.search.hunt.landscape import Landscape, Point

_DIGITS = (2, 4, 7, 12)
_MOST_FACTORED_NODES = 60
_MOST_EQUATIONS = 6


def root_values(landscape: Landscape, point: Point, equation: ex.Expression) -> Iterator[Values]:
    """Ever more accurate cases near `point` at which `equation` is exactly zero."""
    chart, balls = landscape.chart, landscape.values(point)
    if not all(ball.is_finite() and abs(ball) < 1e100 for ball in balls.values()):
        return
    for variable, formula in chart.solved.items():
        equation = ex.substitute(equation, {variable: formula})
    free = [axis.variable for axis in chart.axes]
    for digits in _DIGITS:
        plain = {v: numerals.decimal(balls[v], 30 if v.is_integer else digits) for v in free}
        for unknown in ex.find(Scalar, equation):
            if unknown.is_integer or unknown not in plain:
                continue
            landscape.budget.charge(400)
            known = {v: ex.expression(value) for v, value in plain.items()}
            function = ex.substitute(equation, {**known, unknown: UNKNOWN})
            if (found := _root_near(function, plain[unknown], digits)) is None:
                continue
            known[unknown] = found
            with contextlib.suppress(ArithmeticError):
                for variable, formula in reversed(chart.solved.items()):
                    known[variable] = ex.substitute(formula, known)
                yield {variable: numerals.tidied(term) for variable, term in known.items()}
            break


def _root_near(function: ex.Expression, centre: numerals.Exact, digits: int) -> Root | None:
    if not isinstance(centre, Fraction):
        return None
    for share in Fraction(10, 10**digits), Fraction(100, 10**digits):
        radius = rounded(abs(centre) * share / 2, 1)
        with contextlib.suppress(InvalidInput):
            return root(function, centre - radius, centre + radius, source(function))
    return None


def vanishing_terms(goal: Goal) -> list[ex.Expression]:
    """Terms that may cross zero where the sides of the goal only touch."""
    found: list[ex.Expression] = []
    for comparison in ex.find(Comparison, goal.proposition):
        left, right = comparison.operands
        zero = ex.expression(0)
        difference = left if right is zero else right if left is zero else left - right
        found += [needed.proposition.operands[0] for needed in holes.not_zero(difference)]
        found += _factors(difference)
    return list(filter(has_variables, dict.fromkeys([*found, *goal.features])))[:_MOST_EQUATIONS]


def _factors(term: ex.Expression) -> list[ex.Expression]:
    """Its repeated factors."""
    if len(list(ex.walk(term))) > _MOST_FACTORED_NODES:
        return []
    import sympy  # slow to import

    from mdi_verify.claims.symbolic import from_sympy, to_sympy

    variables = {to_sympy(variable): variable for variable in ex.find(Scalar, term)}
    try:
        if steep_powers(form := to_sympy(term)):
            return []
        factors = sympy.factor_list(sympy.numer(sympy.together(form)))[1]
        return [from_sympy(factor, variables) for factor, power in factors if power > 1]
    except (*GAVE_UP, sympy.polys.polyerrors.BasePolynomialError):
        return []

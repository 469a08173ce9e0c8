"""Whether an unspecified constant has to be large or small."""

import contextlib
import itertools
import random
from collections.abc import Iterator
from fractions import Fraction

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.domains import Reals
from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.claims.parsing.monotony import Monotony
from mdi_verify.claims.propositions import Comparison
from mdi_verify.claims.statement import Part, Statement
from mdi_verify.claims.variables import Scalar
from mdi_verify.errors import InvalidInput
from mdi_verify.numbers import compare, enclose

_POINTS = 60
_TRIES = 600
_VALUES = [Fraction(10) ** power for power in (-30, -6, -2, -1, 0, 1, 2, 6, 30)]


def with_directions(statement: Statement) -> Statement:
    """The statement with each constant that has to be small marked so."""
    for place in range(len(ex.find(ex.Constant, *statement.roots))):
        constant = ex.find(ex.Constant, *statement.roots)[place]
        if _has_to_be_small(statement, constant):
            small = ex.Constant(constant.name, constant.operands, True).interned()
            statement = statement.substituted({constant: small})
    return statement


def _has_to_be_small(statement: Statement, constant: ex.Constant) -> bool:
    """By the form of the statement if that tells, and else by trying values."""
    effects = Monotony(statement, constant).effects()
    if 0 not in effects and len(effects) == 1:
        return effects == {-1}
    points = list(itertools.islice(_points(statement), _POINTS))
    turns, leaning = _tried(statement, constant, points)
    if len(turns) == 2 or (not turns and not leaning and effects >= {1, -1}):
        raise InvalidInput(
            f"The constant {constant.name} has to be large in some cases and small in others. "
            "Use a different constant for each bound, or fix the sign of what it multiplies."
        )
    if turns or leaning:
        return turns.pop() if turns else leaning > 0
    likely = Monotony(statement, constant, lambda term: _likely_sign(term, points)).effects()
    if likely not in ({1}, {-1}) and any(part.is_general for part in statement.parts):
        raise InvalidInput(
            f"It is not clear whether the constant {constant.name} has to be large or small. Use a "
            "different constant for each place, and give the sign of what it multiplies."
        )
    return likely == {-1}


def _likely_sign(term: ex.Expression, points: list[Evaluation]) -> int:
    """By most of the points. What they give no value, such as a mean, is as a rule positive."""
    if term.has_constants or term.free_indices or Part(term).is_general:
        return 1
    balance = 0
    for values in points:
        with contextlib.suppress(ArithmeticError):
            value = values.number(term)
            balance += bool(compare(value, ">", 0)) - bool(compare(value, "<", 0))
    return -1 if balance < -len(points) / 2 else 1


def _points(statement: Statement) -> Iterator[Evaluation]:
    """Values that meet the inequalities among the conditions: ordinary ones, then far ones."""
    chance = random.Random(0)
    conditions = [
        condition
        for condition in statement.given
        if not condition.has_constants and getattr(condition, "relation", "") != "=="
        if not Part(condition).is_general
    ]
    for attempt in range(_TRIES):
        values = Evaluation()
        with contextlib.suppress(ArithmeticError):
            for variable in (v for v in statement.variables if isinstance(v, Scalar)):
                domain = variable.domain(values)
                assert isinstance(domain, Reals)
                if domain.is_empty:
                    break
                share = Fraction(chance.randrange(1, 1000), 1000) ** chance.choice((1, 1, 3))
                value = Fraction(domain.ordinary(share))
                if attempt >= _POINTS:
                    decades = chance.choice((3, 10, 100, 1000))
                    far = value * Fraction(10) ** chance.randint(-decades, decades)
                    far = Fraction(round(far)) if variable.is_integer else far
                    values.known[variable] = enclose(far)
                    value = far if all(map(values.truth, variable.conditions)) else value
                values.known[variable] = enclose(value)
            else:
                if all(map(values.truth, conditions)):
                    yield values


def _tried(
    statement: Statement, constant: ex.Constant, points: list[Evaluation]
) -> tuple[set[bool], int]:
    """The truth before each change of truth as the constant grows, and how often margins fall."""
    others = {c: ex.expression(1) for c in ex.find(ex.Constant, *statement.roots)}
    # To fail a condition is as good as to meet the conclusion.
    plain = [c for c in statement.given if not Part(c).is_general]
    wanted = [*(~c for c in plain), *(p.conclusion for p in statement.parts)]
    turns, leaning = set[bool](), 0
    for comparison in ex.find(Comparison, *(w for w in wanted if not Part(w).is_general)):
        if constant not in set(ex.walk(comparison)) or comparison.relation[0] not in "<>":
            continue
        left, right = comparison.operands
        margin = right - left if "<" in comparison.relation else left - right
        margins = [ex.substitute(margin, {**others, constant: ex.expression(v)}) for v in _VALUES]
        for values in points:
            found = []
            for term in margins:
                with contextlib.suppress(ArithmeticError):
                    found.append(values.number(term))
            truths = [t for value in found if (t := compare(value, ">", 0)) is not None]
            turns.update(before for before, after in itertools.pairwise(truths) if before != after)
            for before, after in itertools.pairwise(found):
                leaning += bool(compare(before, ">", after)) - bool(compare(before, "<", after))
    return turns, leaning

"""What holds for all large k, along a family of cases whose numbers are terms in k."""

import contextlib
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from flint import arb

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.claim import k
from mdi_verify.claims.domains import Integers, Reals
from mdi_verify.claims.domains.base import Path, Raw, with_leaf
from mdi_verify.claims.evaluation import Evaluation, combined_truth
from mdi_verify.claims.homogeneity import only_scales
from mdi_verify.claims.language.arrays import RandomVariable
from mdi_verify.claims.propositions import Comparison, Proposition
from mdi_verify.claims.statement import Part
from mdi_verify.claims.variables import Scalar, Variable
from mdi_verify.core.cases import Case, stated_ranges
from mdi_verify.core.judge import CheckFailed
from mdi_verify.core.proofs.analysis.expansion import Approach, Expansion
from mdi_verify.core.proofs.budget import Exhausted, Inapplicable, Undecided, metered
from mdi_verify.core.proofs.goals import Goal, goal
from mdi_verify.core.proofs.symbolic import signs as sg
from mdi_verify.core.proofs.symbolic.regions import region
from mdi_verify.core.proofs.symbolic.terms import variable
from mdi_verify.core.proofs.translation import Reader
from mdi_verify.core.referee import Referee
from mdi_verify.errors import InvalidInput, NoValue
from mdi_verify.numbers.enclosure import ANY_POSITIVE
from mdi_verify.numbers.working import DEFAULT_BITS, precision

_FAR = 2**30
_ORDERS = (2, 4, 8)
_MOST_SPLITS = 8
_TICKS = 500_000
_WHOLE = ("add", "subtract", "multiply", "negate", "abs", "min", "max", "factorial", "binomial")


def eventually(proposition: Proposition) -> bool | None:
    """The truth, for all large k, of a proposition in k alone; None if series do not show it."""
    with precision(DEFAULT_BITS, "arb"):
        return combined_truth(proposition, _compared)


def _compared(comparison: Comparison) -> bool | None:
    with metered(_TICKS):
        return _by_series(comparison)


def eventually_within(comparison: Comparison, ticks: float) -> tuple[bool | None, float]:
    """As `eventually`, on a budget of its own, with the ticks that it took."""
    with precision(DEFAULT_BITS, "arb"), metered(ticks) as meter:
        return _by_series(comparison), ticks - meter.left


def _by_series(comparison: Comparison) -> bool | None:
    if comparison.has_constants or any(v is not k for v in ex.find(Variable, comparison)):
        return None
    with contextlib.suppress(Exhausted, Inapplicable, RecursionError):
        far_out = region({}, frozenset([k.name])).assuming(variable(k.name) - _FAR, sg.POSITIVE)
        reader = Reader(far_out)
        term, allowed = reader.difference(comparison)
        if all(map(_settled, reader.duties)):
            return _settled(goal(term, allowed, reader.region))
    return None


def _settled(aim: Goal, splits: int = _MOST_SPLITS) -> bool | None:
    """Whether a goal in k is met for all large k, all of which lie in its region."""
    signs = aim.region.signs(aim.term)
    for order in _ORDERS:
        if sg.within(signs, aim.allowed) or not signs & aim.allowed:
            break
        try:
            series = Expansion(
                Approach(k.name, None, 1), region({}, frozenset()), arb(_FAR), order
            ).of(aim.term)
        except Undecided as doubt:  # as for |u|, which needs the sign of u
            for sign in sg.SINGLE if splits else ():
                if _settled(goal(doubt.term, sign, aim.region), splits - 1):
                    return _settled(aim.within(aim.region.assuming(doubt.term, sign)), splits - 1)
            return None
        except Inapplicable:
            continue
        if not series.exact:
            signs &= sg.of_interval(series.remainder[1]) if series.remainder else sg.NIL
        elif (leading := aim.region.signs(series.exact[0][1])) in (sg.POSITIVE, sg.NEGATIVE):
            signs = leading
    if aim.region.is_empty or not signs:
        return None
    return True if sg.within(signs, aim.allowed) else None if signs & aim.allowed else False


def stays_inside(
    referee: Referee,
    member: Case,
    family: Mapping[str, Any],
    by_bounds: Callable[[Proposition], bool | None] = lambda _: None,
) -> bool:
    """Whether every range and hypothesis is met for all large k, and no constant's parameter moves.

    `member` is one of its cases that meets them, and `family` has the data that may differ.
    `by_bounds` is asked about a condition that is not elementary.
    """
    moves = {v: dict(moving_numbers(family.get(v.name))) for v in member.raws}
    moving = {v for v, found in moves.items() if found}
    if moving & set(referee.parameters):
        return False
    raws, scaled = dict(member.raws), set[ex.Node](moving)
    conditions = [*stated_ranges(referee.part.variables), *referee.judge.hypotheses]
    for v in moving:
        for path, term in moves[v].items():
            span = dict(member.domains[v].leaves(with_leaf(raws[v], path, Fraction(1)))).get(path)
            if span is None or (isinstance(span, Integers) and not is_whole(term)):
                return False
            conditions += [] if isinstance(v, Scalar) else _ends(term, span)
            raws[v] = with_leaf(raws[v], path, term)
            if not span.scales or moving & set(v.depends_on):
                scaled.discard(v)
    terms = {v: ex.expression(raw) for v, raw in raws.items() if isinstance(v, Scalar)}

    # The law of a random variable may depend on any number of the case.
    changing = {k, *moving, *ex.find(RandomVariable, *conditions)}

    def holds(condition: Proposition) -> bool:
        if changing.isdisjoint(ex.walk(condition)):
            return True
        sides = condition.operands if isinstance(condition, Comparison) else ()
        is_a_sign = ex.expression(0) in set(sides)
        if is_a_sign and all(only_scales(side, scaled, changing) for side in sides):
            return True
        truth = eventually(ex.substitute(condition, terms))
        if truth is None and not Part(condition).is_elementary:
            truth = by_bounds(condition)
        return (
            _holds_on_a_ray(referee, Case(raws, member.domains), condition)
            if truth is None
            else truth
        )

    # A domain that is made from a moving number is code, which can only be run on all k at once.
    remade = [v for v in raws if not isinstance(v, Scalar) and moving & set(v.depends_on)]
    return all(map(holds, conditions)) and all(
        _holds_on_a_ray(referee, Case(raws, member.domains), v) for v in remade
    )


def moving_numbers(data: Any, path: Path = ()) -> Iterator[tuple[Path, ex.Expression]]:
    if isinstance(data, ex.Expression):
        if any(node is k for node in ex.walk(data)):
            yield path, data
    elif isinstance(data, Mapping | list | tuple):
        for step, item in data.items() if isinstance(data, Mapping) else enumerate(data):
            yield from moving_numbers(item, (*path, step))


def with_terms(raw: Raw, general: Any) -> Raw:
    """A member's data, with the terms in k of the family's data put in."""
    for path, term in moving_numbers(general):
        raw = with_leaf(raw, path, term)
    return raw


def _ends(term: ex.Expression, span: Reals) -> list[Comparison]:
    ends = (span.low, ">" if span.low_open else ">="), (span.high, "<" if span.high_open else "<=")
    return [Comparison(term, relation, end) for end, relation in ends if end is not None]


def is_whole(term: ex.Expression) -> bool:
    if not isinstance(term, ex.Call):
        return term is k or getattr(term, "value", Fraction(1, 2)) % 1 == 0
    if term.quantity.name in ("floor", "ceiling"):
        return True
    if term.quantity is ex.POWER and not eventually(term.operands[1] >= 0):
        return False
    return term.quantity.name in (*_WHOLE, "power") and all(map(is_whole, term.operands))


def _holds_on_a_ray(referee: Referee, general: Case, asked: Proposition | Variable) -> bool:
    """By enclosures, with k as the whole ray beyond `_FAR`. A variable has to be in its domain."""
    ray = ex.expression(ANY_POSITIVE + _FAR)
    raws = dict(general.restricted(asked).raws)
    for v in raws:
        for path, term in moving_numbers(raws[v]):
            raws[v] = with_leaf(raws[v], path, ex.substitute(term, {k: ray}))

    def is_met(values: Evaluation) -> bool:
        if isinstance(asked, Variable):
            asked.domain(values).read(raws[asked])
            return True
        return bool(values.truth(ex.substitute(asked, {k: ray})))

    source = referee.sampling()
    try:
        met = referee.judge.inspect(Case(raws, general.domains), source, DEFAULT_BITS, is_met)
    except (NoValue, InvalidInput, CheckFailed):
        return False
    return met and not source.streams

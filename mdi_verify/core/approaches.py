"""The values of a term on the way to a limit, and whether they close in on it."""

import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from mdi_verify.claims.domains.base import Raw
from mdi_verify.claims.evaluation import Evaluation, value_of
from mdi_verify.claims.expressions import Expression, expression, find, substitute
from mdi_verify.claims.propositions import Limit
from mdi_verify.claims.variables import Scalar
from mdi_verify.core.cases import Case, NoSuchCase
from mdi_verify.core.judge import HEAVY_COST, CheckFailed, is_excused
from mdi_verify.core.referee import Referee
from mdi_verify.errors import Imprecise, InvalidInput, OutOfReach
from mdi_verify.numbers import Enclosure, compare
from mdi_verify.numbers.printing import log_size, relative_width
from mdi_verify.numbers.working import Engine

_DECADES = (1, 2, 4, 8, 16, 32, 64, 128, 256)
INNER_LEAD = 4  # an inner variable runs ahead of the next by this power
FEWEST_RUNGS = 4
_CLOSE = math.log(1e-2)
_SHRINKING, _STUCK = math.log(0.75), math.log(0.95)


@dataclass
class Rung:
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


def all_sides(limit: Limit, base: Case) -> list[tuple[int, ...]]:
    """Each choice of a side, ±1, for every variable that moves."""
    return list(itertools.product(*(_sides(base, v, to) for v, to in limit.approaches)))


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


def follow(
    referee: Referee, base: Case, sides: Sequence[int], askew: bool = False
) -> Iterator[Rung]:
    """The rungs at powers of ten or, if `askew`, at odd or fractional numbers beside them."""
    approaches = referee.part.conclusion.approaches
    for decades in _DECADES:
        changes = {}
        for position, ((variable, destination), side) in enumerate(
            zip(approaches, sides, strict=True)
        ):
            k = Fraction(10) ** (decades * INNER_LEAD ** (len(sides) - 1 - position))
            if askew:
                k = k + 1 if variable.is_integer else k * Fraction(8, 7) + Fraction(1, 3)
            changes[variable] = _near(base, variable, destination, side, k)
        if any(raw is None for raw in changes.values()):
            continue
        try:
            case = base.changed(changes)
            if rung := evaluated(referee, case, decades):
                yield rung
        except (NoSuchCase, OutOfReach):
            return
        except CheckFailed as failure:
            if not is_excused(failure, case):
                raise
            return


def evaluated(referee: Referee, case: Case, decades: int, engine: Engine = "arb") -> Rung | None:
    term, target = referee.part.conclusion.operands[:2]

    def rung(values: Evaluation, bits: int) -> Rung | None:
        if not all(values.truth(hypothesis) for hypothesis in referee.part.given):
            return None
        value = values.number(term)
        return Rung(case, decades, bits, value, values.number(target), log_size(value))

    found = None
    for bits in (192, 1024, 4096, 16384)[: 2 if referee.part.cost >= HEAVY_COST else 4]:
        previous = found
        try:
            found = referee.judge.inspect(
                case, referee.sampling(), bits, functools.partial(rung, bits=bits), engine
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


def _is_settled(rung: Rung, previous: Rung | None) -> bool:
    """Whether the value is sharp, or is as wide as it was at a lower precision."""
    width = relative_width(rung.value)
    return width < 1e-12 or (
        previous is not None and 0.9 * relative_width(previous.value) < width < 1
    )


def closes_in(rungs: Sequence[Rung]) -> bool | None:
    """Whether the values approach the target, stay away from it, or do neither clearly."""
    if len(rungs) < FEWEST_RUNGS:
        return None
    at_most = [log_size(rung.distance.upper) for rung in rungs[-3:]]
    at_least = log_size(rungs[-1].distance.lower)
    if (at_most[-1] < -25 and at_least == -math.inf) or at_most[-1] < min(
        _CLOSE, at_most[-2] + _SHRINKING
    ):
        return True
    return False if at_least > -math.inf and at_least >= min(at_most[:2]) + _STUCK else None

"""The limit of a term, where its bounds along the way squeeze it."""

from collections.abc import Sequence

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.claim import k
from mdi_verify.claims.evaluation import value_of
from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.terms import log, oo
from mdi_verify.claims.variables import Scalar
from mdi_verify.core import closed_forms
from mdi_verify.core.along.bounds import Bounds, far_value
from mdi_verify.core.along.reading import Along
from mdi_verify.core.approaches import Rung
from mdi_verify.core.referee import Referee
from mdi_verify.errors import NoValue, OutOfReach
from mdi_verify.vocabulary import laws
from mdi_verify.vocabulary.large_deviations import log_tail_of_mean, rate

_LARGEST_DENOMINATOR = 10**9

Approach = tuple[Scalar, Expression, int]
"""A variable, where it goes, and from which side."""


def squeezed(
    referee: Referee, term: Expression, approaches: Sequence[Approach], rungs: Sequence[Rung]
) -> Expression | None:
    """An elementary term in the outer variable that has the limit which `term` has."""
    *inner, (variable, destination, side) = approaches
    along = Along(
        referee.part, rungs[0].case, {variable.name: closed_forms.path(destination, side, 1)}
    )
    try:
        for n, end, _ in inner:
            term = _after_cramer(along, term, n, end)
        bounds = along.number(term)
    except NoValue:
        return None
    for rung in rungs[-2:]:
        if not referee.judge.inspect(
            rung.case,
            referee.sampling(),
            rung.bits,
            lambda values, at=10**rung.decades: along.agrees(at, values),  # type: ignore[misc]
        ):
            return None
    index = side / (variable - destination) if value_of(destination).is_finite else -side * variable
    form = _with_the_same_limit(bounds)
    return None if form is None else ex.substitute(form, {k: closed_forms.tidy(index, variable)})


def _with_the_same_limit(bounds: Bounds) -> Expression | None:
    """A plain term in k, since SymPy may never finish with the limit of a long one."""
    for growing in k, log(k):
        if bounds.is_above(growing):
            return growing
        if bounds.is_below(-growing):
            return -growing
    if (guess := far_value(bounds.low)) is not None:
        limit = guess.limit_denominator(_LARGEST_DENOMINATOR)
        if bounds.is_above(limit - 1 / log(k)) and bounds.is_below(limit + 1 / log(k)):
            return ex.expression(limit)
    return None


def _after_cramer(along: Along, term: Expression, n: Scalar, end: Expression) -> Expression:
    """The limit of `term` as n → ∞, where it is a product of factors whose powers of n cancel.

    By Cramér's theorem, ln P(the mean of n copies ≥ t)/n tends to −I(t) for t above the mean.
    """

    def per_power(part: Expression) -> tuple[Expression, int]:
        """The limit of part/n^d, and d."""
        if n not in set(ex.walk(part)):
            return part, 0
        if part is n:
            return ex.expression(1), 1
        if isinstance(part, ex.Definition):
            return per_power(part.operands[0])
        quantity = part.quantity if isinstance(part, ex.Call) else None
        if quantity is log_tail_of_mean:
            X, count, t = part.operands
            is_plain = count is n and n not in set(ex.walk(X, t))
            # A finite rate at 2t − EX puts t inside the support, where the rate is continuous.
            is_above = is_plain and along.truth(t > laws.E(X))
            if is_above and along.number(rate(X, 2 * t - laws.E(X))).high is not None:
                return -rate(X, t), 1
        elif quantity in (ex.MULTIPLY, ex.DIVIDE, ex.NEGATE):
            factors, degrees = zip(*map(per_power, part.operands), strict=True)
            degree = degrees[0] - degrees[1] if quantity is ex.DIVIDE else sum(degrees)
            return ex.rebuilt(part, factors), degree
        raise OutOfReach("the inner limit is unknown")

    limit, degree = per_power(term)
    if end is not oo or degree:
        raise OutOfReach("the inner limit is unknown")
    return limit

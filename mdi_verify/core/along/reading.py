"""Reading a claim along a family, and checking what was read against certified members."""

import contextlib
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.claim import k
from mdi_verify.claims.domains import Built, Domain, Lists, OneOf, Reals
from mdi_verify.claims.evaluation import Evaluation, combined_truth, value_of
from mdi_verify.claims.language.arrays import RandomVariable
from mdi_verify.claims.propositions import Comparison, Proposition
from mdi_verify.claims.variables import Scalar, Variable
from mdi_verify.core.along.bounds import Bounds
from mdi_verify.core.along.rules import BUILDERS, QUANTITIES, Stretched
from mdi_verify.core.cases import Case
from mdi_verify.core.eventually import moving_numbers, with_terms
from mdi_verify.errors import InvalidInput, NoValue, OutOfReach
from mdi_verify.numbers import Enclosure, compare
from mdi_verify.numbers.working import DEFAULT_BITS, precision
from mdi_verify.probability.exact_matrix import ExactMatrix
from mdi_verify.probability.sampling import NoSampling, using
from mdi_verify.vocabulary.law_domains import Changed


@contextlib.contextmanager
def _certainly() -> Iterator[None]:
    with precision(DEFAULT_BITS, "arb"), using(NoSampling()):
        try:
            yield
        except (InvalidInput, RecursionError) as fault:
            raise OutOfReach(str(fault)) from None


class Along:
    """`member` is one case of the family, and `family` has the data in k that differ from it.

    Every constant lies anywhere between 1/`looseness` and `looseness`. If that tends to ∞, what
    is shown here holds for any one choice of the constants, from some k on.
    """

    def __init__(
        self, member: Case, family: Mapping[str, Any], looseness: ex.Expression | None = None
    ) -> None:
        self._member, self._looseness = member, looseness
        self._raws = {v: with_terms(raw, family.get(v.name)) for v, raw in member.raws.items()}
        self._moves: dict[ex.Node, bool] = {}
        self._found: dict[ex.Expression, Any] = {}
        self._values: Evaluation | None = None

    def number(self, term: ex.Expression) -> Bounds:
        """`NoValue` if no rule follows some part of the term."""
        with _certainly():
            if not isinstance(bounds := self._value(term), Bounds):
                raise OutOfReach(f"`{term}` is not a number")
        return bounds

    def truth(self, proposition: Proposition) -> bool | None:
        """For all large k; None if the bounds do not show it."""

        def compared(comparison: Comparison) -> bool | None:
            try:
                left, right = map(self.number, comparison.operands)
            except NoValue:
                return None
            return left.truth(comparison.relation, right)

        return combined_truth(proposition, compared)

    def agrees(self, index: int, values: Evaluation) -> bool:
        """Whether no number that the library has certified at this index is outside its bounds."""
        for term, bounds in self._found.items():
            if isinstance(bounds, Bounds) and not term.has_constants:
                for end, outside in (bounds.low, "<"), (bounds.high, ">"):
                    with contextlib.suppress(NoValue):
                        if end is not None and isinstance(value := values[term], Enclosure):
                            there = value_of(ex.substitute(end, {k: ex.expression(index)}))
                            if compare(value, outside, there):
                                return False
        return True

    def _is_moving(self, node: ex.Node) -> bool:
        if node not in self._moves:
            is_pushed = node in self._raws and any(moving_numbers(self._raws[node]))  # type: ignore[index]
            # The range of a scalar says nothing of its value; any other domain helps to build it.
            inner = () if isinstance(node, Scalar) else node.operands
            self._moves[node] = (
                is_pushed
                or isinstance(node, ex.Constant | RandomVariable)
                or any(map(self._is_moving, inner))
            )
        return self._moves[node]

    def _value(self, term: ex.Expression) -> Any:
        if term not in self._found:
            self._found[term] = self._moving(term) if self._is_moving(term) else self._fixed(term)
        return self._found[term]

    def _fixed(self, term: ex.Expression) -> Any:
        if self._values is None:
            self._values = self._member.evaluation()
        return _as_operand(self._values[term])

    def _moving(self, term: ex.Expression) -> Any:
        if isinstance(term, ex.Constant) and self._looseness is not None:
            return Bounds(1 / self._looseness, self._looseness)
        if isinstance(term, ex.Definition):
            return self._value(term.operands[0])
        if isinstance(term, Scalar):
            return Bounds.of(self._raws[term])
        if term in self._raws and not any(map(self._is_moving, term.operands)):
            assert isinstance(term, Variable)
            return _built(self._member.domains[term], self._raws[term])
        if isinstance(term, ex.Piecewise):
            return self._value(self._branch(term))
        if type(term) is ex.Call and not term.shape and term.quantity in QUANTITIES:
            return QUANTITIES[term.quantity](*map(self._value, term.operands))
        raise OutOfReach(f"no rule follows `{term}` along a family")

    def _branch(self, term: ex.Piecewise) -> ex.Expression:
        for condition, value in zip(term.operands[:-1:2], term.operands[1::2], strict=True):
            if (truth := self.truth(condition)) is None:
                raise OutOfReach(f"cannot decide whether {condition}")
            if truth:
                return value
        return term.operands[-1]


def _as_operand(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_as_operand, value))
    if isinstance(value, dict):
        return {name: _as_operand(item) for name, item in value.items()}
    return Bounds.of(value) if isinstance(value, Enclosure) else value


def _built(domain: Domain, raw: Any) -> Any:
    """As `domain.build`, where numbers may be terms in k."""
    moving = [path for path, _ in moving_numbers(raw)]
    if not moving:
        return _as_operand(domain.build(raw))
    if isinstance(domain, Reals):
        return Bounds.of(raw)
    if isinstance(domain, Lists):
        return [_built(domain.item, item) for item in raw]
    if isinstance(domain, OneOf):
        return _built(domain.options[raw["kind"] if isinstance(raw, dict) else "list"], raw)
    if not isinstance(domain, Built):
        raise OutOfReach("no rule follows this domain along a family")
    name = str(moving[0][0])
    if len(moving) == 1 and getattr(domain.parts[name], "scales", False):
        shape, scale = domain.build({**raw, name: Fraction(1)}), Bounds.of(raw[name])
        if isinstance(shape, ExactMatrix):
            return Stretched(shape, scale, Bounds.of(0))
        return QUANTITIES[ex.MULTIPLY](_as_operand(shape), scale)
    if isinstance(make := domain.make, Changed):
        own = {name: _built(domain.parts[name], raw[name]) for name in make.more}
        inner = {name: data for name, data in raw.items() if name not in own}
        return _rule(make.change)(_built(make.option, inner), **own)
    return _rule(make)(**{name: _built(part, raw[name]) for name, part in domain.parts.items()})


def _rule(builder: Any) -> Any:
    for known, rule in BUILDERS.items():
        if known is builder:
            return rule
    raise OutOfReach("no rule follows this domain along a family")

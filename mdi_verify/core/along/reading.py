"""Reading a claim along a family, and checking what was read against certified members."""

import contextlib
from collections.abc import Iterator, Mapping
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.claim import k
from mdi_verify.claims.evaluation import Evaluation, combined_truth, value_of
from mdi_verify.claims.language.arrays import RandomVariable
from mdi_verify.claims.language.assumptions import Assumption, NamedLaw
from mdi_verify.claims.language.indices import Reduction
from mdi_verify.claims.language.operators import Operator
from mdi_verify.claims.propositions import Comparison, Proposition
from mdi_verify.claims.semantics.cases.blocks import JointLaws
from mdi_verify.claims.semantics.lowering import Derived
from mdi_verify.claims.statement import Part
from mdi_verify.claims.variables import Scalar, Variable
from mdi_verify.core.along import letters
from mdi_verify.core.along.bounds import Bounds
from mdi_verify.core.along.domains import as_operand, built
from mdi_verify.core.along.laws import OPPOSITE
from mdi_verify.core.along.rules import OPERATORS, QUANTITIES, chance
from mdi_verify.core.along.series import partial_sum
from mdi_verify.core.cases import Case
from mdi_verify.core.eventually import moving_numbers, with_terms
from mdi_verify.errors import InvalidInput, NoValue, OutOfReach
from mdi_verify.numbers import Enclosure, compare
from mdi_verify.numbers.working import DEFAULT_BITS, precision
from mdi_verify.probability.sampling import NoSampling, using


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
        self,
        part: Part,
        member: Case,
        family: Mapping[str, Any],
        looseness: ex.Expression | None = None,
    ) -> None:
        self._given = part.stated.given
        self._member, self._looseness = member, looseness
        self._raws = {v: with_terms(raw, family.get(v.name)) for v, raw in member.raws.items()}
        self._moves: dict[ex.Node, bool] = {}
        self._found: dict[ex.Expression, Any] = {}
        self._values: Evaluation | None = None
        self._laws = next((v for v, d in member.domains.items() if isinstance(d, JointLaws)), None)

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
                with _certainly():
                    if not self._is_moving(comparison):
                        return self._at_member().truth(comparison)
                    if isinstance(comparison.left, Derived):
                        return self._is_built_in(comparison.left) or None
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
            if isinstance(node, RandomVariable):
                inner = (*inner, *ex.find(NamedLaw, *self._given), self._laws)
            self._moves[node] = (
                is_pushed or isinstance(node, ex.Constant) or any(map(self._is_moving, inner))
            )
        return self._moves[node]

    def _value(self, term: ex.Expression) -> Any:
        if term not in self._found:
            is_fixed = not (term.is_random or self._is_moving(term))
            self._found[term] = (
                as_operand(self._at_member()[term]) if is_fixed else self._moving(term)
            )
        return self._found[term]

    def _at_member(self) -> Evaluation:
        if self._values is None:
            self._values = self._member.evaluation()
        return self._values

    def _moving(self, term: ex.Expression) -> Any:
        if isinstance(term, ex.Constant) and self._looseness is not None:
            return Bounds(1 / self._looseness, self._looseness)
        if isinstance(term, ex.Definition):
            return self._value(term.operands[0])
        if isinstance(term, Scalar):
            return Bounds.of(self._raws[term])
        if term in self._raws and not any(map(self._is_moving, term.operands)):
            assert isinstance(term, Variable)
            return built(self._member.domains[term], self._raws[term])
        if isinstance(term, ex.Piecewise):
            return self._value(self._branch(term))
        if type(term) is ex.Call and not term.shape and term.quantity in QUANTITIES:
            return QUANTITIES[term.quantity](*map(self._value, term.operands))
        return self._general(term)

    def _general(self, term: ex.Expression) -> Any:
        if isinstance(term, RandomVariable) and self._laws is not None:
            return letters.law_of(term, self._raws[self._laws], self._given, self.number)
        if isinstance(term, Operator) and term.name in OPERATORS and not term.shape:
            return QUANTITIES[OPERATORS[term.name]](*map(self._value, term.operands))
        if isinstance(term, Operator) and term.name == "P":
            [event] = term.operands
            if isinstance(event, Comparison) and event.relation in OPPOSITE:
                return chance(event.relation)(*map(self._value, event.operands))
        if isinstance(term, Reduction) and term.kind == "sum":
            return self._sum(term)
        raise OutOfReach(f"no rule follows `{term}` along a family")

    def _sum(self, term: Reduction) -> Bounds:
        numbers = {v: ex.expression(self._raws[v]) for v in ex.find(Scalar, term.body)}
        body = ex.substitute(term.body, {**numbers, term.index: k})
        if self._is_moving(term.body) or self.number(term.low).fixed is None:
            raise OutOfReach("only the end of a sum may move")
        if not Part(body).is_elementary:
            raise OutOfReach("the terms of a sum must be elementary")
        return partial_sum(body, self.number(term.high))

    def _is_built_in(self, measure: Derived) -> bool:
        """Whether the condition that `measure` stands for holds by how the laws are made."""
        if measure.quantity.name == "missing":  # a mean with a bound on either side exists
            means = [(term, self.number(term)) for term in measure.operands]
            return all(
                isinstance(term, Operator)
                and (mean.high is not None or (term.name == "E" and mean.low is not None))
                for term, mean in means
            )
        condition = measure.operands[-1]
        if not isinstance(condition, Assumption) or self._laws is None:
            return False
        self._value(letter := condition.operands[0])  # which shows its parameters to be in range
        kind = letters.block_of(letter, self._raws[self._laws])["kind"]
        if kind == "stated":
            return condition is letters.stated_law(letter, self._given)
        is_light = condition.name in ("sub_gaussian", "sub_exponential")
        return kind == "table" and is_light and len(condition.operands) == 1

    def _branch(self, term: ex.Piecewise) -> ex.Expression:
        for condition, value in zip(term.operands[:-1:2], term.operands[1::2], strict=True):
            if (truth := self.truth(condition)) is None:
                raise OutOfReach(f"cannot decide whether {condition}")
            if truth:
                return value
        return term.operands[-1]

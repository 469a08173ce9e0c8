"""Comparisons that could not have failed in a case, and so support nothing."""

from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.claims.expressions import Call, Definition, Expression, Node, find
from mdi_verify.claims.language.operators import Operator
from mdi_verify.claims.propositions import Comparison
from mdi_verify.claims.statement import Part
from mdi_verify.errors import NoValue
from mdi_verify.numbers import INFINITY, Enclosure, compare


def is_vacuous(comparison: Comparison, values: Evaluation, chances: set[Expression]) -> bool:
    """Whether it bounds a probability by 1 or more, or by 0 or less, or anything by ∞."""
    if comparison.relation not in ("<", "<=", ">=", ">"):
        return False
    relation = comparison.relation.replace(">", "<")
    small, large = comparison.operands[:: 1 if "<" in comparison.relation else -1]
    most = 1 if small in chances else INFINITY
    least = 0 if large in chances else -INFINITY
    try:
        return bool(
            compare(most, relation, values.number(large))
            or compare(values.number(small), relation, least)
        )
    except NoValue:
        return False


def probabilities(part: Part) -> set[Expression]:
    """The sides of the conclusion that are probabilities."""

    def is_probability(term: Node) -> bool:
        if isinstance(term, Definition):
            return is_probability(term.operands[0])
        if isinstance(term, Call):
            return term.quantity.name == "P" or (term.quantity.notation or "").startswith("P(")
        return isinstance(term, Operator) and term.name in ("P", "P_on")

    pairs = [(c, c) for c in find(Comparison, part.conclusion)]
    stated = part.stated.conclusion
    if isinstance(stated, Comparison) and isinstance(part.conclusion, Comparison):
        pairs.append((part.conclusion, stated))
    return {
        side
        for comparison, model in pairs
        for side, meaning in zip(comparison.operands, model.operands, strict=True)
        if is_probability(meaning)
    }


def is_blind(relation: str, left: Enclosure, right: Enclosure) -> bool:
    """Whether a side is unbounded just where a violation would have to show."""
    could_exceed = not (left.lower == -INFINITY or right.upper == INFINITY)
    could_fall_short = not (right.lower == -INFINITY or left.upper == INFINITY)
    return not (
        (could_exceed and ">" not in relation) or (could_fall_short and "<" not in relation)
    )

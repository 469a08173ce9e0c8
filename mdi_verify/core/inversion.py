"""Solving for an unknown that occurs once in a term, which spares a search for the root."""

from collections.abc import Callable

from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.claims.expressions import Call, Definition, Expression
from mdi_verify.numbers import Enclosure
from mdi_verify.numbers.functions import exp, log


def isolate(
    term: Expression,
    target: Enclosure,
    values: Evaluation,
    has_unknown: Callable[[Expression], bool],
) -> tuple[Expression, Enclosure] | None:
    """The unknown, and a guess at the value that makes `term` equal `target`, if that is easy."""
    try:
        while isinstance(term, Call | Definition):
            inner = [has_unknown(operand) for operand in term.operands]
            if isinstance(term, Call):
                if not term.quantity.elementary or sum(inner) != 1:
                    return None
                others = [values[operand] for operand in term.operands if not has_unknown(operand)]
                if not all(isinstance(other, Enclosure) for other in others):
                    return None
                plain = (other if other.is_exact else other.estimate for other in others)
                target = _undo(term.quantity.name, inner[0], target, *plain)
            term = term.operands[inner.index(True)]
    except (ArithmeticError, LookupError):
        return None
    return term, target


def _undo(operation: str, in_first: bool, result: Enclosure, *others: Enclosure) -> Enclosure:
    """The operand that makes `operation` give `result`; `in_first` says which one is sought."""
    match operation, in_first:
        case "add", _:
            return result - others[0]
        case "subtract", _:
            return result + others[0] if in_first else others[0] - result
        case "multiply", _:
            return result / others[0]
        case "divide", _:
            return result * others[0] if in_first else others[0] / result
        case "power", _:
            return result ** (1 / others[0]) if in_first else log(result) / log(others[0])
        case "negate", _:
            return -result
        case "exp", _:
            return log(result)
        case "log", _:
            return exp(result)
        case "sqrt", _:
            return result**2
    raise LookupError(operation)

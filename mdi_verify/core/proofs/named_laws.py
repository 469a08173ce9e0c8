"""A claim about Gaussian tails or the rate functions of named laws, as an elementary one.

Each formula has no value where it does not hold, as at a deviation of 0. So no proof reaches there.
"""

from dataclasses import dataclass, field
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.expressions import Call, Definition, Expression
from mdi_verify.claims.propositions import Comparison
from mdi_verify.claims.statement import Part
from mdi_verify.claims.terms import Phi, exp, log, sqrt
from mdi_verify.claims.variables import Scalar
from mdi_verify.core.proofs.budget import Inapplicable
from mdi_verify.vocabulary import laws
from mdi_verify.vocabulary.large_deviations import log_chance, rate

_GAUSSIAN: Any = laws.Gaussian().quantity  # type: ignore[attr-defined]
_SIDES = {
    laws.P(Comparison(laws.Gaussian(), relation, 0)).quantity: side  # type: ignore[attr-defined]
    for relation, side in ((">", 1), (">=", 1), ("<", -1), ("<=", -1))
}


@dataclass
class ClosedForm:
    """`part` implies the claim if `premises` hold. `quotes` tells whether a tail was looked up."""

    part: Part
    premises: list[Part] = field(default_factory=list)
    quotes: bool = False


def closed_form(part: Part) -> ClosedForm | None:
    """None if the conclusion has a term with no formula. Such hypotheses are left out."""
    if part.is_elementary:
        return ClosedForm(part)
    if part.is_general or part.negated or not all(_is_number(v) for v in part.variables):
        return None
    form = ClosedForm(Part(part.conclusion, tuple(filter(_is_number, part.given))))
    done: dict[Any, Any] = {}
    for node in ex.walk(part.conclusion):
        done[node] = ex.rebuilt(node, tuple(done[operand] for operand in node.operands))
        if isinstance(node, Call) and not node.quantity.elementary:
            try:
                done[node] = _value(done[node], form)
            except Inapplicable:
                continue
    form.part = Part(done[part.conclusion], form.part.given)
    equates = any(c.relation == "==" for c in ex.find(Comparison, form.part.conclusion))
    return form if form.part.is_elementary and not (form.quotes and equates) else None


def _is_number(node: ex.Node) -> bool:
    return Part(node).is_elementary


def _value(call: Call, form: ClosedForm) -> Expression:
    first, *others = call.operands or [call]
    if not all(map(_is_number, others)):
        raise Inapplicable("an argument is random")
    if call.quantity is log_chance and _is_number(first):
        return log(first)
    if call.quantity is rate:
        return _rate(_unnamed(first), others[0], form)
    if side := _SIDES.get(call.quantity):
        value = _upper_tail(_unnamed(first), others[0])
        form.quotes = True
        return value if side > 0 else 1 - value
    raise Inapplicable("the term has no closed form")


def _unnamed(node: Expression) -> Any:
    return _unnamed(node.operands[0]) if isinstance(node, Definition) else node


def _positive(term: Expression) -> Expression:
    return exp(log(term))


def _upper_tail(law: Any, level: Expression) -> Expression:
    quantity = getattr(law, "quantity", None)
    if quantity is ex.POWER and law.operands[1] is ex.expression(2):
        radius = sqrt(level)
    elif quantity is ex.ABS:
        radius = sqrt(level) ** 2
    else:
        mean, deviation = _normal(law)
        return Phi((mean - level) / deviation)
    mean, deviation = _normal(law.operands[0])
    return Phi((mean - radius) / deviation) + Phi((-mean - radius) / deviation)


def _normal(node: Expression) -> tuple[Expression, Expression]:
    """The mean and the positive deviation of a term that is Gaussian."""
    law = _unnamed(node)
    quantity, operands = getattr(law, "quantity", None), law.operands
    numbers = [_is_number(operand) for operand in operands]
    if quantity is _GAUSSIAN and all(numbers):
        return operands[0], _positive(operands[1])
    if quantity in (ex.ADD, ex.MULTIPLY) and numbers == [True, False]:
        operands, numbers = operands[::-1], [False, True]
    if numbers == [False, True]:
        (mean, deviation), c = _normal(operands[0]), operands[1]
        if quantity is laws.sum_of and isinstance(c, Scalar) and c.is_integer:
            return c * mean, sqrt(_positive(c)) * deviation
        if quantity in (ex.ADD, ex.SUBTRACT):
            return quantity(mean, c), deviation
        if quantity in (ex.MULTIPLY, ex.DIVIDE):
            return quantity(mean, c), quantity(deviation, _positive(abs(c)))
    raise Inapplicable("the term is not Gaussian")


def _rate(law: Any, level: Expression, form: ClosedForm) -> Expression:
    """sup (s·t − K(s)), for the law in standard units.

    Only K is quoted. The premises say that u attains the supremum at t = `slope`, and that `best`
    is such a u for any t.
    """
    s, u, t = (Scalar(name, False, {}) for name in "sut")
    if getattr(law, "quantity", None) is laws.Laplace and _is_number(law.operands[0]):
        level /= _positive(law.operands[0])
        cgf, finite = -log(1 - u**2), [u > -1, u < 1]
        slope, best = 2 * u / (1 - u**2), t / (1 + sqrt(1 + t**2))
    else:
        mean, deviation = _normal(law)
        level = (level - mean) / deviation
        cgf, finite, slope, best = u**2 / 2, [], u, t

    def at(value: Expression, node: ex.Node) -> Any:
        return ex.substitute(node, {u: value})

    both = *finite, *(at(s, condition) for condition in finite)
    form.premises.append(Part(s * slope - at(s, cgf) <= u * slope - cgf, both))
    form.premises += [Part(at(best, condition)) for condition in (*finite, slope == t)]
    return ex.substitute(at(best, u * t - cgf), {t: level})

"""Exact equality of two elementary terms in one case, where balls can only say "very close"."""

import functools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.domains.base import Raw
from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.claims.propositions import Comparison
from mdi_verify.claims.roots import UNKNOWN, Root
from mdi_verify.claims.statement import Part
from mdi_verify.claims.variables import Scalar, Variable
from mdi_verify.errors import Imprecise
from mdi_verify.numbers import compare
from mdi_verify.numbers.printing import log_size
from mdi_verify.numbers.working import precision

# SymPy works out every power and factorial in full, so it is shown only modest numbers.
_LARGEST_LOG = 700
_LARGEST_EXPONENT_TERMS = 2000
_MOST_NODES = 400
_MOST_SIMPLIFIED_OPERATIONS = 40
_MOST_RADICALS = 3
_MOST_DEGREE = 24
_SATURATING = ("tanh", "erf", "Phi")
_BITS = 1024

GAVE_UP = (
    ArithmeticError,
    NotImplementedError,
    ValueError,
    TypeError,
    AttributeError,
    RecursionError,
)
"""SymPy signals "I cannot" in all of these ways."""


def tie_truth(comparison: Comparison, raws: Mapping[Variable, Raw]) -> bool | None:
    """The truth of `comparison` if algebra shows its sides equal in this case; otherwise None.

    Ask only once the balls have failed to differ.
    """
    if comparison.has_constants or Part(comparison).is_general:
        return None
    values = {v: ex.expression(raw) for v, raw in raws.items() if isinstance(v, Scalar)}
    left, right = (ex.substitute(side, values) for side in comparison.operands)
    if Part(left).is_elementary and Part(right).is_elementary and are_equal(left, right):
        return compare(0, comparison.relation, 0)
    return None


def are_equal(left: ex.Expression, right: ex.Expression) -> bool:
    """True only if two terms without variables are certainly the same number."""
    return left is right or _is_zero(left - right)


@functools.lru_cache(maxsize=256)
def _is_zero(term: ex.Expression) -> bool:
    try:
        with precision(_BITS, "arb"):
            values = Evaluation()
            if (answer := compare(values.number(term), "==", 0)) is not None:
                return answer
            if any(term is ex.substitute(r.function, {UNKNOWN: r}) for r in ex.find(Root, term)):
                return True
            term = _resolved(term, values)
            if _is_zero_by_parts(term, values):
                return True
            if not _is_modest(term, values):
                return False
        if roots := ex.find(Root, term):
            return len(roots) == 1 and _vanishes_at(roots[0], term)
        return any(form == 0 for form in _forms(term))
    except GAVE_UP:
        return False


def _resolved(term: ex.Expression, values: Evaluation) -> ex.Expression:
    """`term` with each exact part worked out, and each min and max that Arb can choose.

    SymPy would choose by floats, and takes min(tanh 1000, 1) for either.
    """
    done: dict[ex.Node, ex.Expression] = {}
    for node in ex.find(ex.Expression, term):
        operands = tuple(done[operand] for operand in node.operands)
        if (value := values.number(node)).is_exact:
            done[node] = ex.expression(value.as_fraction())
        elif isinstance(node, ex.Definition):
            done[node] = operands[0]
        elif isinstance(node, ex.Call) and node.quantity.name in ("min", "max"):
            relation = "<=" if node.quantity.name == "min" else ">="
            done[node] = _extreme(operands, relation, values)
        else:
            done[node] = node.with_operands(operands) if operands else node
    return done[term]


def _extreme(options: Sequence[ex.Expression], relation: str, values: Evaluation) -> ex.Expression:
    def beats(first: ex.Expression, second: ex.Expression) -> bool:
        answer = compare(values.number(first), relation, values.number(second))
        return are_equal(first, second) if answer is None else answer

    for option in options:
        if all(beats(option, other) for other in options):
            return option
    raise Imprecise("the operands of a min or max are too close to order")


def _is_zero_by_parts(term: ex.Expression, values: Evaluation) -> bool:
    """A product with a zero factor, a sum of zeros, and the like, which are smaller questions."""
    name = _name(term)
    if name == "multiply":
        return any(map(_is_zero, term.operands))
    if name == "subtract" and _match(term.operands[0], term.operands[1], values):
        return True
    if name in ("add", "subtract"):
        return all(compare(values.number(o), "==", 0) is not False for o in term.operands) and all(
            map(_is_zero, term.operands)
        )
    if name == "power" and not compare(values.number(term.operands[1]), ">", 0):
        return False
    return name in ("power", "divide", "negate", "abs", "sqrt") and _is_zero(term.operands[0])


def _match(left: ex.Expression, right: ex.Expression, values: Evaluation) -> bool:
    """Whether they are one function of equal operands, or a square root and its value."""
    if _name(left) == _name(right) and len(left.operands) == len(right.operands) > 0:
        return all(map(are_equal, left.operands, right.operands))
    return any(
        _name(first) == "sqrt"
        and compare(values.number(second), ">", 0)
        and are_equal(first.operands[0], second**2)
        for first, second in ((left, right), (right, left))
    )


def _name(term: ex.Expression) -> str:
    return term.quantity.name if isinstance(term, ex.Call) else ""


def _vanishes_at(root: Root, term: ex.Expression) -> bool:
    """Whether `term` is a multiple of the function that is zero at `root`."""
    import sympy

    from mdi_verify.claims.symbolic import to_sympy

    symbols = dict.fromkeys((root, UNKNOWN), sympy.Dummy(real=True))
    top, divisor = (
        sympy.expand(sympy.numer(sympy.together(to_sympy(part, symbols))))
        for part in (term, root.function)
    )
    if top == 0:
        return True
    # The division takes each function in them for an unknown, so it is exact. A quotient that
    # divides by a function of the root might divide by zero.
    try:
        masks = steep_powers(top, divisor)
        quotient, remainder = sympy.div(top.xreplace(masks), divisor.xreplace(masks))
    except sympy.polys.polyerrors.BasePolynomialError:
        return False
    return bool(remainder == 0 and sympy.denom(sympy.together(quotient)).is_number)


def steep_powers(*forms: Any) -> dict[Any, Any]:
    """A symbol for each term such as exp(1.001), which SymPy takes for a power of exp(0.001)."""
    import sympy

    def is_steep(power: Any) -> bool:
        exponent = power.as_base_exp()[1]
        return any(max(abs(r.p), r.q) > _MOST_DEGREE for r in exponent.atoms(sympy.Rational))

    powers = sympy.ordered(sympy.Tuple(*forms).atoms(sympy.exp, sympy.Pow))
    return {power: sympy.Dummy() for power in powers if is_steep(power)}


def _is_modest(term: ex.Expression, values: Evaluation) -> bool:
    calls = ex.find(ex.Call, term)
    for node in ex.find(ex.Expression, term):
        value = values.number(node)
        if not value.is_finite or (compare(value, "!=", 0) and abs(log_size(value)) > _LARGEST_LOG):
            return False
    for call in calls:
        # Its limit hides all but the last digits of such a value, and SymPy would seek them.
        if call.quantity.name in _SATURATING and log_size(values.number(call.operands[0])) > 3:
            return False
    for exponent in (
        values.number(call.operands[1]) for call in calls if call.quantity is ex.POWER
    ):
        ratio = exponent.as_fraction().as_integer_ratio() if exponent.is_exact else (0,)
        if max(map(abs, ratio)) > _LARGEST_EXPONENT_TERMS:
            return False
    return len(calls) <= _MOST_NODES


def _forms(term: ex.Expression) -> Iterator[Any]:
    """Numbers that are zero only if `term` is, cheapest first."""
    import sympy  # slow to import, and most ties are between rationals

    from mdi_verify.claims.symbolic import to_sympy

    value = to_sympy(term)
    yield value
    yield (value := sympy.expand(value))
    yield sympy.expand(sympy.numer(sympy.together(value)))
    yield sympy.expand(sympy.expand_log(value, factor=True))
    if sympy.count_ops(value) > _MOST_SIMPLIFIED_OPERATIONS:
        return
    yield sympy.expand(sympy.expand_func(value))
    radicals = [power for power in value.atoms(sympy.Pow) if not power.exp.is_Integer]
    algebraic = not value.atoms(sympy.Function, sympy.NumberSymbol) and all(
        power.exp.is_Rational and power.exp.q <= 3 for power in radicals
    )
    if algebraic and len(radicals) <= _MOST_RADICALS:
        yield sympy.minimal_polynomial(value, polys=True).eval(0)
    elif not algebraic:
        yield sympy.simplify(value)

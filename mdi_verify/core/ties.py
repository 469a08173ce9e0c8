"""Exact equality of two elementary terms in one case, where balls can only say "very close"."""

import functools
from collections.abc import Iterator
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.evaluation import Evaluation
from mdi_verify.claims.propositions import Comparison
from mdi_verify.core.cases import Case
from mdi_verify.numbers import compare
from mdi_verify.numbers.printing import log_size
from mdi_verify.numbers.working import precision

# SymPy works out every power and factorial in full, so it is shown only modest numbers.
_LARGEST_LOG = 700
_LARGEST_EXPONENT_TERMS = 2000
_MOST_NODES = 400
_MOST_SIMPLIFIED_OPERATIONS = 40
_MOST_RADICALS = 3
_BITS = 1024


def is_exact_tie(comparison: Comparison, case: Case) -> bool:
    """True only if algebra shows the sides equal. Ask only once the balls have failed to differ."""
    values = {variable: ex.expression(raw) for variable, raw in case.raws.items()}
    return are_equal(*(ex.substitute(side, values) for side in comparison.operands))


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
            if not _is_modest(term, values):
                return False
        return any(form == 0 for form in _forms(term))
    except (ArithmeticError, NotImplementedError, ValueError, TypeError):
        return False  # all of these are ways in which SymPy gives up


def _is_modest(term: ex.Expression, values: Evaluation) -> bool:
    calls = ex.find(ex.Call, term)
    for node in ex.find(ex.Expression, term):
        value = values.number(node)
        if not value.is_finite or (compare(value, "!=", 0) and abs(log_size(value)) > _LARGEST_LOG):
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

"""How far a subscript can run, as a linear form in the sizes."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from mdi_verify.claims import expressions as ex
from mdi_verify.claims import terms
from mdi_verify.claims.language.arrays import shifted
from mdi_verify.claims.parsing.nodes.scopes import Binding

Form: TypeAlias = dict[Any, Any]
"""The coefficient of each term that is not linear itself, and under None the number added."""


def form_of(term: Any) -> Form:
    quantity = getattr(term, "quantity", None)
    if isinstance(term, ex.Literal):
        return {None: term.value}
    if quantity is ex.NEGATE:
        return combined({}, form_of(term.operands[0]), -1)
    if quantity in (ex.ADD, ex.SUBTRACT):
        first, second = map(form_of, term.operands)
        return combined(first, second, 1 if quantity is ex.ADD else -1)
    if quantity is ex.MULTIPLY:
        for factor, other in term.operands, term.operands[::-1]:
            if isinstance(factor, ex.Literal):
                return combined({}, form_of(other), factor.value)
    return {term: Fraction(1), None: Fraction(0)}


def combined(first: Form, second: Form, times: Any) -> Form:
    sums = {key: first.get(key, 0) + times * second.get(key, 0) for key in {**first, **second}}
    if math.isinf(sums.get(None, 0)):
        return {None: sums[None]}
    return {None: Fraction(0), **{key: value for key, value in sums.items() if value}}


def term_of(form: Form) -> ex.Expression:
    total = None
    for key, times in sorted(_terms(form), key=lambda item: item[1] < 0):
        multiple = key if abs(times) == 1 else abs(times) * key
        if total is None:
            total = multiple if times > 0 else -multiple
        else:
            total = total + multiple if times > 0 else total - multiple
    return ex.expression(form[None]) if total is None else shifted(total, form[None])


def _terms(form: Form) -> list[tuple[Any, Any]]:
    return [(key, times) for key, times in form.items() if key is not None]


def is_number(form: Form) -> bool:
    return not _terms(form)


def plus(form: Form, amount: Any) -> Form:
    return {**form, None: form[None] + amount}


def extreme(term: ex.Expression, bindings: Sequence[Binding], upward: bool) -> Form:
    """The largest or the least value of `term`. An index without a range stays in it."""
    form = form_of(term)
    for binding in reversed(bindings):
        if binding.ends and (times := form.pop(binding.index, 0)):
            form = combined(form, form_of(binding.ends[(times > 0) == upward]), times)
    return form


def _options(form: Form) -> list[Form]:
    """The m + 1 and n + 1 of max(m, n) + 1."""
    match _terms(form):
        case [(ex.Call() as term, 1)] if term.quantity is terms.maximum:
            return [plus(form_of(operand), form[None]) for operand in term.operands]
    return []


def at_most(first: Form, second: Form) -> bool | None:
    """True or False if it is so at all sizes from 1 on."""
    if math.isinf(first[None]) or math.isinf(second[None]):
        return first[None] <= second[None]
    if firsts := _options(first):
        return all(at_most(option, second) for option in firsts) or None
    if seconds := _options(second):
        return any(at_most(first, option) for option in seconds) or None
    gap = combined(second, first, -1)
    slopes = [times for _, times in _terms(gap)]
    if all(slope >= 0 for slope in slopes) and sum(gap.values()) >= 0:
        return True
    return False if all(slope <= 0 for slope in slopes) and sum(gap.values()) < 0 else None


def largest(forms: Sequence[Form]) -> Form:
    """A number beside a size is left out: a_2 and a_n mean that n is at least 2."""
    forms = [option for form in forms for option in _options(form) or [form]]
    forms = [f for f in forms if not is_number(f) or math.isinf(f[None])] or forms
    kept: list[Form] = []
    for form in forms:
        if not any(at_most(form, other) for other in kept):
            kept = [*(other for other in kept if not at_most(other, form)), form]
    return kept[0] if len(kept) == 1 else form_of(terms.maximum(*map(term_of, kept)))

"""A claim about the laws of some domain, as the stronger one about every random variable."""

import copy

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.language.lifting import LawVariable, translated
from mdi_verify.claims.statement import Part
from mdi_verify.claims.terms import e, exp, oo
from mdi_verify.claims.variables import Scalar
from mdi_verify.errors import InvalidInput
from mdi_verify.vocabulary.laws import E
from mdi_verify.vocabulary.orlicz import mgf_constant


def general_form(part: Part) -> Part | None:
    """A general part that implies `part`, if there is one."""
    if part.is_general:
        return part
    part = _with_mgf_constants_defined(part)
    laws = {law: copy.copy(law) for law in part.nodes if isinstance(law, LawVariable)}
    for twin in laws.values():
        twin.law_class = ""
    part = part.substituted(laws)
    try:
        roots = translated(part.nodes, (part.conclusion, *part.given))
    except InvalidInput:
        return None  # such as a law that leaves its parameters to their defaults
    return Part(roots[0], tuple(roots[1:]), part.negated) if roots else None


def _with_mgf_constants_defined(part: Part) -> Part:
    """Let K be the least number with E exp(|s·X|^α) ≤ exp((K·s)^α) for all 0 ≤ s < 1/K.

    If it is positive and finite, monotone convergence gives the bound at s = 1/K too.
    """
    for named in ex.find(ex.Definition, *part.given):
        call = named.operands[0]
        is_number = all(
            any(h is form for h in part.given for form in forms)
            for forms in ((named > 0, ex.expression(0) < named), (named < oo,))
        )
        if getattr(call, "quantity", None) is mgf_constant and is_number:
            (law, order), least = call.operands, Scalar(named.name, False, {})
            bound = E(exp(abs(law) ** order / least**order)) <= e
            part = Part(part.conclusion, (*part.given, bound), part.negated)
            return part.substituted({named: least})
    return part

"""A claim about the laws of some domain, as the stronger one about every random variable."""

import copy
from collections.abc import Sequence
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.language.arrays import RandomVariable
from mdi_verify.claims.language.lifting import LawVariable, translated
from mdi_verify.claims.statement import Part
from mdi_verify.claims.terms import e, exp, oo
from mdi_verify.claims.variables import Scalar
from mdi_verify.core.lemmas import nouns
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.proofs.budget import Inapplicable
from mdi_verify.errors import InvalidInput
from mdi_verify.vocabulary.law_domains import SUB_GAUSSIAN
from mdi_verify.vocabulary.laws import E, Lp
from mdi_verify.vocabulary.orlicz import mgf_constant


def general_form(part: Part) -> Part | None:
    """A general part that implies `part`, if there is one."""
    return with_terms(part, ())[0]


def with_terms(part: Part, extras: Sequence[Any]) -> tuple[Part | None, list[Any]]:
    """The general form, and `extras` in its letters. A proof may use those only as advice."""
    if part.is_general:
        return part, list(extras)
    try:
        return _translated(_with_mgf_constants_defined(part), extras)
    except (InvalidInput, Inapplicable):
        return None, []  # such as a law that leaves its parameters to their defaults


def _translated(part: Part, extras: Sequence[Any]) -> tuple[Part | None, list[Any]]:
    normalised, facts = _normalised_laws(part)
    glossary, count = nouns.Glossary(), 1 + len(part.given) + len(facts)
    roots = [ex.substitute(root, normalised) for root in (part.conclusion, *part.given)]
    roots += [*facts, *(ex.substitute(extra, normalised) for extra in extras)]
    # One node holds them all, so that a letter whose bounds change is rebuilt once.
    roots = list(glossary.of_laws(_Bundle(roots)).operands)
    laws = {law: copy.copy(law) for law in ex.find(LawVariable, *roots)}
    tm.require(len({law.name for law in laws}) == len(laws), "two laws have one name")
    for twin in laws.values():
        twin.law_class = ""
    roots = [ex.substitute(root, laws) for root in roots]
    general = translated(list(ex.walk(*roots[1:count], roots[0], *roots[count:])), roots)
    if general is None and (laws or not Part(roots[0], tuple(roots[1:])).is_general):
        return None, []
    general = general or roots
    advice, stated = general[count : len(roots)], general[:count] + general[len(roots) :]
    for law in laws:
        stated += nouns.guaranteed(RandomVariable(law.name).interned(), nouns.domain_of(law))
    conclusion, *given = glossary.of_variables(stated)
    advice = [glossary.of_variables([extra])[0] for extra in advice]
    return Part(conclusion, tuple(h for h in given if h is not _TRUE), part.negated), advice


class _Bundle(ex.Node):
    def __init__(self, roots: Sequence[Any]) -> None:
        self.operands = tuple(roots)


_TRUE = ex.expression(1) > 0


def _normalised_laws(part: Part) -> tuple[dict[Any, Any], list[Any]]:
    """Z/‖Z‖_p, for a sub-Gaussian Z that is not zero and occurs nowhere else, is an X with
    E|X|^p = 1. The replacements that make it so, and that equation."""
    for law in ex.find(LawVariable, *part.nodes):
        for norm in ex.find(ex.Call, *part.given):
            is_norm = norm.quantity is Lp and norm.operands[0] is law
            is_light = "sub_gaussian" in nouns.GUARANTEES.get(nouns.domain_of(law), ())
            if not (is_norm and is_light and any(h is (norm > 0) for h in part.given)):
                continue
            order, unit = norm.operands[1], LawVariable(law.name, SUB_GAUSSIAN, "", "")
            bounds = order.conditions if isinstance(order, Scalar) else [order >= order]
            is_order = any(c.relation[0] == ">" and (tm.number(c.right) or 0) > 0 for c in bounds)
            replacements = {law / norm: unit, norm > 0: _TRUE}
            if is_order and not any(node is law for node in part.substituted(replacements).nodes):
                return replacements, [E(abs(unit) ** order) == 1]
    return {}, []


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

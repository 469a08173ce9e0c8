"""The steps that a proof may take. Only these, and what they call, have to be right.

A rule takes a goal and JSON arguments, which it does not trust. It returns goals that together
imply the given one, or raises `Inapplicable`.
"""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

from mdi_verify.core.proofs.budget import Inapplicable
from mdi_verify.core.proofs.goals import Goal, Reduction
from mdi_verify.core.proofs.rules import analysis, deciding, logic, rewriting

RULES: dict[str, Callable[..., Reduction]] = {
    rule.__name__: rule
    for rule in (
        deciding.evident,
        deciding.boxes,
        deciding.differences,
        deciding.cells,
        deciding.z3,
        logic.cases,
        logic.lemma,
        logic.stronger,
        logic.contrapositive,
        logic.forget,
        logic.eliminate,
        logic.combination,
        logic.homogenise,
        logic.enclose,
        logic.define,
        logic.reflect,
        logic.period,
        rewriting.factors,
        rewriting.divide,
        rewriting.logarithms,
        rewriting.exponentials,
        rewriting.squares,
        rewriting.angles,
        rewriting.duplication,
        rewriting.reflection,
        rewriting.add,
        rewriting.jensen,
        rewriting.discriminant,
        analysis.monotone,
        analysis.unimodal,
        analysis.series,
    )
}
_PARAMETERS = {name: list(inspect.signature(rule).parameters)[1:] for name, rule in RULES.items()}


def reduce(goal: Goal, rule: str, arguments: Mapping[str, Any]) -> Reduction:
    if rule not in RULES or set(arguments) != set(_PARAMETERS[rule]):
        raise Inapplicable("there is no such rule")
    return RULES[rule](goal, **arguments)

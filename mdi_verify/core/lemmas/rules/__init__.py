"""The steps that a proof of a general claim may take. Each is one classical theorem.

A rule takes a scope and terms, which it does not trust. It checks every side condition through
the scope and returns a statement that holds there, or raises `Inapplicable`. The first line of
its docstring is the reason that a printed proof gives.
"""

import inspect
from collections.abc import Callable, Sequence
from typing import Any

from mdi_verify.claims.expressions import Expression, Node
from mdi_verify.claims.language.indices import ForEach
from mdi_verify.claims.propositions import Comparison, Proposition
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.rules import (
    calculus,
    definitions,
    independence,
    infinity,
    integrability,
    laws,
    logic,
    measures,
    sums,
    tonelli,
)
from mdi_verify.core.lemmas.scalar import Abstraction
from mdi_verify.core.lemmas.scopes import Fact, Scope
from mdi_verify.core.proofs.budget import Inapplicable, spend
from mdi_verify.errors import InvalidInput

RULES: dict[str, Callable[..., Proposition]] = {
    rule.__name__: rule
    for module in (
        logic,
        infinity,
        integrability,
        measures,
        sums,
        calculus,
        definitions,
        independence,
        laws,
        tonelli,
    )
    for rule in module.RULES
}
# These quote a theorem, where the others take a step.
_QUOTING = (
    "moment",
    "generating_function",
    "tail",
    "orthogonal_sum",
    "independent_product",
    "maximal",
    "tower",
    "interchange",
    "gamma_function",
    "layer_cake",
    "gaussian_mixture",
    "exponential_series",
)
_TYPES = {
    name: [p.annotation for p in inspect.signature(rule).parameters.values()][1:]
    for name, rule in RULES.items()
}


def apply(scope: Scope, rule: str, arguments: Sequence[Any], offered: Sequence[Fact] = ()) -> Fact:
    """Take one step. Its side conditions may use the facts `offered`."""
    spend(100)
    types = _TYPES.get(rule)
    if types is None or len(types) != len(arguments) or not all(map(_fits, arguments, types)):
        raise Inapplicable("there is no such rule")
    session = scope.session
    session.offered, session.cited, session.asked = offered, {}, {}
    try:
        statement = RULES[rule](scope, *arguments)
    except InvalidInput as fault:
        raise Inapplicable(str(fault)) from None
    scope.check_letters(statement)
    if rule in _QUOTING and _is_the_claim(scope, rule, statement):
        raise Inapplicable("a rule may not prove the statement that it is")
    premises, goals = tuple(session.cited), tuple(session.asked)
    using = tuple(fact for fact in offered if fact in session.cited)
    fact = Fact(scope, statement, rule, tuple(arguments), premises, using, goals)
    if not isinstance(statement, tm.Extended):
        for atom in tm.atoms(statement):
            session.real_atoms.setdefault(tm.key(atom), []).append(fact)
    return fact


def _is_the_claim(scope: Scope, rule: str, statement: Any) -> bool:
    """Whether the claim says no more than `statement`, however it is spelled."""
    claim = scope.session.reading.conclusion
    for point in scope.points:
        claim = tm.opened(claim, point.letter) if isinstance(claim, ForEach) else claim
    if not isinstance(claim, Comparison):
        return False
    atoms = [atom for atom in tm.atoms(claim) if not tm.is_letter(atom)]
    quoted = {tm.key(atom) for atom in tm.atoms(statement) if not tm.is_letter(atom)}
    # An equation in just these terms can only be a rearrangement.
    if claim.relation == "==" and set(map(tm.key, atoms)) == quoted:
        return True
    values = [statement.operands]
    if rule == "orthogonal_sum":
        values += [(atom, _sum_of_variances(atom)) for atom in atoms if _is_variance_of_sum(atom)]
    return any(_makes_the_sides_equal(scope, claim, *pair) for pair in values)


def _is_variance_of_sum(atom: Expression) -> bool:
    return tm.kind(atom) == "Var" and tm.kind(atom.operands[0]) == "sum"


def _sum_of_variances(variance: Expression) -> Expression:
    total = variance.operands[0]
    return total.with_operands((*total.operands[:-1], variance.with_operands((total.body,))))


def _makes_the_sides_equal(
    scope: Scope, claim: Comparison, atom: Expression, value: Expression
) -> bool:
    if not any(tm.same(atom, other) for other in tm.atoms(claim)):
        return False
    left, right = (tm.replaced(side, atom, value) for side in claim.operands)
    return tm.same(left, right) or scope.is_evident(Abstraction()(left == right))


def _fits(argument: Any, wanted: Any) -> bool:
    if wanted == list[Fact]:
        return type(argument) is list and all(type(fact) is Fact for fact in argument)
    is_closed = not isinstance(argument, Node) or not argument.free_indices
    return isinstance(argument, wanted) and is_closed and not getattr(argument, "shape", ())

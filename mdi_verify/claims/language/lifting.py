"""A claim about laws, as one about random variables, where laws alone cannot carry it.

A law says nothing of how two variables depend on each other, and a search over laws cannot meet
an almost-sure bound or an equation by construction.
"""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.domains import Domain
from mdi_verify.claims.language.arrays import RandomVariable
from mdi_verify.claims.language.assumptions import assumption
from mdi_verify.claims.propositions import Comparison, Proposition
from mdi_verify.claims.variables import Scalar, Variable
from mdi_verify.errors import InvalidInput
from mdi_verify.probability import Law


class LawVariable(Variable):
    """Ranges over laws. `law_class` is the assumption that they stand for: "" if they stand for
    every law, and None if only for themselves."""

    def __init__(self, name: str, domain: Domain, meaning: str, law_class: str | None) -> None:
        if not isinstance(domain, Domain) and not callable(domain):
            raise InvalidInput(f"domain must be a Domain, such as ANY_LAW, got {domain!r}")
        super().__init__(name, domain if callable(domain) else lambda: domain, (), meaning)
        self.law_class = law_class


def lifted(conclusion: Any, given: Sequence[Proposition]) -> tuple[Any, tuple[Proposition, ...]]:
    """The conclusion and hypotheses in general terms if they need that, else as they were."""
    nodes = list(ex.walk(*given, conclusion))
    sources: dict[ex.Node, set[ex.Node]] = {}
    meeting: list[ex.Node] = []
    named = [node.operands[0] for node in nodes if isinstance(node, ex.Definition)]
    twice = {term for term, count in Counter(named).items() if count > 1 and _may_be_law(term)}
    for node in nodes:
        inside = set[ex.Node]().union(*(sources[operand] for operand in node.operands))
        quantity = getattr(node, "quantity", None)
        pointwise = isinstance(node, ex.Definition) or (quantity and quantity.elementary)
        is_source = _is_law(node) or (isinstance(node, ex.Definition) and node.operands[0] in twice)
        sources[node] = {node} if is_source else inside if pointwise else set()
        if len(inside) > 1 and (pointwise or (quantity and quantity.general)):
            meeting = meeting or [source for source in nodes if source in inside]
    almost_sure = any(
        sources[side] for node in nodes if isinstance(node, Comparison) for side in node.operands
    )
    equations = any(
        getattr(condition, "relation", "") == "==" and any(map(_is_law, ex.walk(condition)))
        for condition in given
    )
    if meeting or almost_sure or equations or any(node.is_random for node in nodes):
        if general := translated(nodes, (conclusion, *given)):
            return general[0], tuple(general[1:])
        if calls := [source for source in meeting if not isinstance(source, Variable)]:
            raise InvalidInput(
                f"`{meeting[0]}` and `{meeting[1]}` are two random variables, whose joint law is "
                f"unknown. For one variable, make `{calls[0]}` once and name it with `let`; for "
                "independent copies, use `sum_of`."
            )
    return conclusion, tuple(given)


def _is_law(node: ex.Node) -> bool:
    if isinstance(node, ex.Call):
        return node.quantity.is_law
    return isinstance(node, LawVariable)


def _may_be_law(term: ex.Node) -> bool:
    """Whether two names for this one term may have been meant as two random variables."""
    if isinstance(term, ex.Literal):
        return isinstance(term.value, Law)
    return isinstance(term, ex.Call) and term.quantity.is_law


def translated(nodes: Sequence[ex.Node], roots: Sequence[ex.Node]) -> list[Any] | None:
    """The roots and then what the laws assume, or None if some term has no general form."""
    if not any(map(_is_law, nodes)):
        return None
    names = {node.operands[0]: node.name for node in nodes if isinstance(node, ex.Definition)}
    if sum(isinstance(n, ex.Definition) and _may_be_law(n.operands[0]) for n in nodes) > sum(
        map(_is_law, names)
    ):
        return None
    done: dict[ex.Node, Any] = {}
    assumed: list[Proposition] = []
    taken = {node.name for node in nodes if isinstance(node, Variable | RandomVariable)}
    for node in nodes:
        operands = tuple(done[operand] for operand in node.operands)
        quantity = getattr(node, "quantity", None)
        if isinstance(node, LawVariable):
            if (law_class := node.law_class) is None:
                return None
            done[node] = RandomVariable(node.name).interned()
            assumed += [assumption(law_class, done[node])] if law_class else []
        elif quantity and quantity.is_law:
            if node not in names or not quantity.general:
                return None
            name = names[node]
            while name in taken:  # random variables with one name are one variable
                name += "′"
            taken.add(name)
            done[node] = RandomVariable(name).interned()
            assumed.append(assumption("distributed", done[node], quantity.general(*operands)))
        elif isinstance(node, ex.Definition) and _is_law(node.operands[0]):
            done[node] = operands[0]
        elif quantity and any(operand.is_random for operand in operands):
            if not (quantity.elementary or quantity.general):
                return None
            done[node] = quantity(*operands)
        elif isinstance(node, Variable) and not isinstance(node, Scalar) and not node.shape:
            return None
        else:
            done[node] = ex.rebuilt(node, operands)
    return [*(done[root] for root in roots), *assumed]

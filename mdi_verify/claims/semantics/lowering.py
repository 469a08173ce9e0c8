"""A general part as one that only compares numbers, and the values of its terms."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims import propositions as pr
from mdi_verify.claims.evaluation import Evaluation, UndefinedTerm
from mdi_verify.claims.language.arrays import RandomVariable
from mdi_verify.claims.language.assumptions import Assumption, NamedLaw
from mdi_verify.claims.language.indices import ForEach, Reduction, for_each
from mdi_verify.claims.language.operators import Operator
from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics.assumptions import MEASURES
from mdi_verify.claims.semantics.averages import median_ends
from mdi_verify.claims.semantics.cases.space import laws_variable
from mdi_verify.claims.semantics.chance.means import NoMean
from mdi_verify.claims.semantics.conditions import Sides, relation_of, sides_of, worst
from mdi_verify.claims.semantics.scope import Scope
from mdi_verify.claims.semantics.work import allowance
from mdi_verify.claims.statement import Part, variables_of
from mdi_verify.claims.terms import oo
from mdi_verify.claims.variables import Variable
from mdi_verify.errors import NoValue, OutOfReach, Undefined

# Typical milliseconds in a small case.
_COSTS = {
    "integral": 50,
    "series": 60,
    "psi": 3,
    "variance_proxy": 5,
    "logm": 5,
    "sqrtm": 5,
    "expm": 0.5,
}
_SPECTRAL = (
    "opnorm",
    "lambda_max",
    "lambda_min",
    "psd",
    "positive_definite",
    "loewner",
    "strict_loewner",
)
_MEANS = ("E", "E_on", "E_given", "Var", "Cov", "Corr")
_SIMULATION_COST = 50
_MOST_MEDIANS = 3


class Derived(ex.Call):
    """A number that is found from a whole condition, its last operand."""

    is_random, free_indices = False, frozenset[Any]()

    def __init__(self, name: str, notation: str, operands: tuple[Any, ...]) -> None:
        super().__init__(_quantity(name, notation), operands)

    def label(self) -> Hashable:
        return self.quantity

    def with_operands(self, operands: tuple[Any, ...]) -> Any:
        return Derived(self.quantity.name, self.quantity.notation or "", operands).interned()


@functools.cache
def _quantity(name: str, notation: str) -> ex.Quantity:
    return ex.Quantity(name, NotImplementedError, notation)


@dataclass(frozen=True, eq=False)
class NumericPart(Part):
    """Its variables are those of the stated part and, if anything is random, "laws"."""

    original: Any = None

    @property
    def stated(self) -> Part:
        return self.original

    @property
    def numeric(self) -> Part:
        return self

    @functools.cached_property
    def variables(self) -> list[Variable]:
        stated = self.stated
        letters = sorted(ex.find(RandomVariable, *stated.nodes), key=lambda letter: letter.name)
        return [
            *variables_of(*stated.nodes),
            *([laws_variable(letters, stated.given)] if letters else []),
        ]

    @functools.cached_property
    def cost(self) -> float:
        names = [
            _kind(node) if isinstance(node, Reduction) else node.name
            for node in self.stated.nodes
            if isinstance(node, Reduction | Operator | Assumption)
        ]
        each = (_COSTS.get(name, 0.5 if name in _SPECTRAL else 0.15) for name in names)
        nodes = self.stated.nodes
        is_normal = any(isinstance(node, NamedLaw) and node.name == "Normal" for node in nodes)
        spectra = (node for node in nodes if isinstance(node, Operator) and node.name in _SPECTRAL)
        is_simulated = is_normal and any(node.is_random for node in spectra)
        return self.stated.cost + sum(each) + _SIMULATION_COST * is_simulated

    def substituted(self, replacements: Mapping[Any, Any]) -> Part:
        return self.stated.substituted(replacements).numeric


def _kind(reduction: Reduction) -> str:
    is_endless = any(end is oo or end is -oo for end in (reduction.low, reduction.high))
    return "series" if is_endless else reduction.kind


def numeric(part: Part) -> Part:
    conclusion = part.conclusion
    given = pr.conjuncts([_lowered(condition) for condition in part.given])
    if means := tuple(_terms_with_means(conclusion)):
        # It comes last, so that it is asked only of cases that meet the stated hypotheses.
        missing = Derived("missing", r"\text{the number of means with no value}", means)
        given.append(pr.Comparison(missing.interned(), "==", 0).interned())
    if isinstance(conclusion, pr.Proposition):
        conclusion = (
            _compared(conclusion, "median_") if _medians(conclusion) else _lowered(conclusion)
        )
    return NumericPart(conclusion, tuple(given), part.negated, part)


def _terms_with_means(conclusion: ex.Node) -> Iterator[ex.Node]:
    """The smallest terms with a value of their own that hold a mean which may not exist."""
    holders: set[ex.Node] = {
        node
        for node in ex.find(Operator, conclusion)
        if node.name in _MEANS and node.operands[0].is_random
    }
    for node in ex.walk(conclusion):
        if node in holders or any(
            o in holders and (o.free_indices or o.is_random) for o in node.operands
        ):
            holders.add(node)
            if isinstance(node, ex.Expression) and not (
                node.free_indices or node.is_random or node.has_constants
            ):
                yield node


def _medians(node: ex.Node) -> list[Operator]:
    return [n for n in ex.find(Operator, node) if n.name == "median" and not n.free_indices]


def _lowered(condition: Any) -> pr.Proposition:
    if isinstance(condition, pr.All) or (
        isinstance(condition, pr.AnyOf) and not condition.is_random
    ):
        return type(condition)(*map(_lowered, condition.operands)).interned()
    if (
        isinstance(condition, pr.Comparison)
        and not condition.is_random
        and not any(side.shape for side in condition.operands)
    ):
        return condition
    parts = list(_conjuncts(condition))
    return _compared(condition) if len(parts) == 1 else pr.All(*map(_compared, parts)).interned()


def _conjuncts(condition: Any) -> Iterator[pr.Proposition]:
    if isinstance(condition, ForEach):
        yield from (for_each(part, *condition.operands[:3]) for part in _conjuncts(condition.body))
    elif isinstance(condition, pr.All):
        yield from (part for operand in condition.operands for part in _conjuncts(operand))
    else:
        yield condition


def _compared(condition: Any, prefix: str = "") -> pr.Proposition:
    inner = condition
    while isinstance(inner, ForEach):
        inner = inner.body
    if isinstance(inner, pr.Comparison):
        shown = [("#1", (side,)) for side in inner.operands]
    elif not isinstance(inner, Assumption):
        shown = [(r"\text{the chance of failing }(#1)", ()), ("0", ())]
    else:
        right = {"variance_proxy": ("#1", inner.operands[1:])}.get(inner.name, ("0", ()))
        measure, relation = MEASURES[inner.name]
        shown = [(rf"\text{{{measure} in }}(#1)", ()), ("∞", ()) if relation == "<" else right]
    left, right_side = (
        Derived(prefix + name, notation, (*operands, condition)).interned()
        for name, (notation, operands) in zip(("left", "right"), shown, strict=True)
    )
    return pr.Comparison(left, relation_of(condition), right_side).interned()


def general_value(term: ex.Expression, values: Evaluation) -> Any:
    if term.is_random or term.free_indices:
        raise OutOfReach("a term that is random, or has a free index, is not one number")
    scope = Scope(values)
    try:
        with allowance():
            if not isinstance(term, Derived):
                return _checked(scope.computed(term), term)
            name, condition = term.quantity.name, term.operands[-1]
            if name == "missing":
                return _missing_means(scope, term.operands)
            find = _for_every_median if name.startswith("median") else sides_of
            return scope.remembered(find, condition, lambda: find(scope, condition))[
                name.endswith("right")
            ]
    except UndefinedTerm:
        raise
    except Undefined as reason:
        raise UndefinedTerm(term, str(reason)) from reason
    except RecursionError:
        raise OutOfReach("a term is nested too deeply") from None


def _checked(value: Any, term: ex.Expression) -> Any:
    if isinstance(value, fm.Formula):
        raise OutOfReach(f"`{term}` does not come down to a number")
    return value


def _missing_means(scope: Scope, terms: tuple[ex.Expression, ...]) -> Any:
    missing = 0
    for term in () if scope.space.is_finite else terms:
        try:
            scope[term]
        except NoValue as reason:
            missing += isinstance(reason, NoMean) or isinstance(reason.__cause__, NoMean)
    return fm.ONE * missing


def _for_every_median(scope: Scope, condition: pr.Proposition) -> Sides:
    """Each median in turn is the least, the greatest and the one midway."""
    medians = _medians(condition)
    if len(medians) > _MOST_MEDIANS or any(
        m.has_constants or _medians(m.operands[0]) for m in medians
    ):
        return sides_of(scope, condition)
    ends = [scope.either_way(lambda s, m=m: median_ends(s[m.operands[0]])) for m in medians]  # type: ignore[misc]
    choices = [[low] if low is high else [low, high, (low + high) / 2] for low, high in ends]
    variables = {n: value for n, value in scope.values.known.items() if isinstance(n, Variable)}
    found = []
    for chosen in itertools.product(*choices):
        values = scope.values.restarted(variables | dict(zip(medians, chosen, strict=True)))
        found.append(sides_of(Scope(values), condition))
    return worst(found, relation_of(condition))

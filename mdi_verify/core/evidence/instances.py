"""What it takes to use an earlier claim: its instance, and the conditions that this must meet."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.expressions import Call, Definition, Expression, Node, Piecewise
from mdi_verify.claims.language.arrays import Indexed, RandomVariable
from mdi_verify.claims.language.indices import Binder
from mdi_verify.claims.language.operators import apply
from mdi_verify.claims.propositions import (
    All,
    AnyOf,
    Comparison,
    Conditional,
    Proposition,
    conjuncts,
    when,
)
from mdi_verify.claims.statement import Part
from mdi_verify.claims.terms import oo
from mdi_verify.claims.typed import letters_of
from mdi_verify.claims.variables import Scalar
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.all_laws import general_form
from mdi_verify.core.lemmas.nouns import FINITE_PARAMETERS
from mdi_verify.core.lemmas.terms import require

# A law for which one of these has no value is outside the domain of a claim that takes it.
_MEANS = ("E", "E_on", "E_given", "Cov", "Corr")


@dataclass(frozen=True)
class Instance:
    """If the lemma holds, so does `conclusion`, in each case that meets `conditions`."""

    conclusion: Proposition
    conditions: list[Any]  # each is a proposition, or one with hypotheses of its own
    terms: dict[Any, Expression]  # for each letter of the lemma


def strongest(part: Part) -> Part:
    """The form in which a part is proved: about every random variable, if it is about laws."""
    return part if part.is_elementary else general_form(part) or part


def instance(
    lemma: Part, terms: Mapping[str, Expression], claim: Part, where: Sequence[Comparison]
) -> Instance:
    """The lemma at `terms`, in the cases that meet `where`. Neither part may have a constant.

    It raises `Inapplicable` if there is no such instance.
    """
    own = letters_of(*claim.given, claim.conclusion)
    for condition in where:
        require(isinstance(condition, Comparison) and Part(condition).is_elementary, "not plain")
        require(_is_in(own, condition), "a condition is foreign")
    found = _instance(lemma, terms, Part(claim.conclusion, (*claim.given, *where)))
    if not where:
        return found
    sides = (side for condition in where for side in condition.operands)
    conditions: list[Any] = [side == side for side in sides if not _is_plain(side)]
    conditions += [when(where, condition) for condition in found.conditions]
    either = AnyOf(*(~condition for condition in where), All(*where, found.conclusion))
    return Instance(either, conditions, found.terms)


def _is_in(letters: Mapping[str, Any], node: Node) -> bool:
    """Any other letter would bring a range of its own, which might leave cases out."""
    is_own = all(letters.get(name) is letter for name, letter in letters_of(node).items())
    return is_own and not node.free_indices and not node.has_constants


def _is_plain(term: Expression) -> bool:
    return isinstance(term, Scalar) or tm.number(term) is not None


def _instance(lemma: Part, terms: Mapping[str, Expression], claim: Part) -> Instance:
    require(not lemma.negated and isinstance(lemma.conclusion, Proposition), "it has no instances")
    own = letters_of(*claim.given, claim.conclusion)
    letters = letters_of(*lemma.given, lemma.conclusion)
    count = sum(isinstance(node, tm.LETTERS) for node in lemma.nodes)
    require(len(letters) == count, "two letters have one name")
    values: dict[Any, Any] = {old: terms.get(name, own.get(name)) for name, old in letters.items()}
    for value in values.values():
        require(isinstance(value, Expression) and _is_in(own, value), "a letter has no term")
    conditions = [c for old in values for c in _standing_in(old, values, lemma.is_elementary)]
    conditions += conjuncts([ex.substitute(h, values) for h in lemma.given])
    conditions = [c for c in dict.fromkeys(conditions) if not is_assumed(c, claim)]
    conclusion = ex.substitute(lemma.conclusion, values)
    _check_laws_stay([conclusion, *conditions], claim)
    stated = set(map(tm.key, _always_evaluated(claim.conclusion, *claim.given)))
    means = dict.fromkeys(m for node in (conclusion, *conditions) for m in _means(node, stated))
    return Instance(
        conclusion, [*(c for mean in means for c in _has_value(mean)), *conditions], values
    )


def _check_laws_stay(statements: Sequence[Node], claim: Part) -> None:
    """A hypothesis about laws leaves out those without its means or its finite parameters.

    So an instance may take only such of these as have already left the same laws out of `claim`.
    """

    def evaluated(*nodes: Node) -> set[Node]:
        return {part for node in nodes for part in tm.parts(node, enters)}

    def enters(part: Node) -> bool:
        is_event = isinstance(part, Call) and part.quantity.name in ("P", "indicator")
        return isinstance(part, Call | Definition | Comparison) and not is_event

    given, taken = evaluated(*claim.given), evaluated(claim.conclusion)
    for call in ex.find(Call, *statements):
        if call in given or isinstance(call, tm.Summary):
            continue
        require(call.quantity.name not in FINITE_PARAMETERS, "a parameter may be infinite")
        if call.quantity.name in _MEANS and call not in taken:
            is_size = call.quantity.name == "E" and _is_size(call.operands[0])
            require(is_size, "a mean may have no value")


def is_assumed(statement: Any, claim: Part) -> bool:
    """Whether it is one of the hypotheses or ranges of `claim`, word for word."""
    ranges = (c for v in claim.variables if isinstance(v, Scalar) for c in v.conditions)
    alike = (h for h in (*conjuncts(claim.given), *ranges) if tm.same(statement, h))
    # Terms that may be infinite do not obey the laws of a ring.
    return any(Part(h).is_elementary or str(h) == str(statement) for h in alike)


def under(claim: Part, instances: Sequence[Instance], conclusion: Any) -> Part:
    """`conclusion`, under the hypotheses of `claim` and the conclusions of `instances`."""
    learnt = conjuncts([found.conclusion for found in instances])
    if isinstance(conclusion, Conditional):
        conclusion, *where = conclusion.operands
        learnt += where
    return Part(conclusion, (*claim.given, *learnt))


def _standing_in(old: Any, values: Mapping[Any, Any], pointwise: bool) -> Iterator[Proposition]:
    """What makes its term one of the values of the letter `old`."""
    new = values[old]
    operands = [ex.substitute(operand, values) for operand in old.operands]
    if isinstance(old, Scalar | RandomVariable) and not old.shape:
        # A claim about numbers holds at each outcome.
        require(not new.shape and (pointwise or new.is_random == old.is_random), "kinds differ")
        if Part(new).is_elementary:
            require(not any(map(tm.infinite_sign, tm.parts(new))), "a term is infinite")
            yield from [] if _is_plain(new) else [new == new]
        elif not isinstance(new, RandomVariable):
            require(Part(new).is_general, "a term may not be a number")
            yield abs(new) < oo
        if isinstance(old, Scalar):
            require(tm.is_integer(new) or not old.is_integer, "a term may not be an integer")
            for bound in old.conditions:
                if tm.infinite_sign(bound.right) != (1 if "<" in bound.relation else -1):
                    yield ex.substitute(bound, values)
        return
    is_alike = type(new) is type(old) if isinstance(old, Indexed) else new is old
    require(is_alike and len(operands) == len(new.operands), "kinds differ")
    require(all(map(tm.same, operands, new.operands)), "the sizes or the domains differ")


def _always_evaluated(*nodes: Node) -> Iterator[Expression]:
    def enters(part: Node) -> bool:
        is_event = tm.kind(part) in ("P", "P_on", "E_on", "indicator")
        return not (is_event or isinstance(part, AnyOf | Piecewise | Binder))

    return (part for node in nodes for part in tm.parts(node, enters) if tm.is_atom(part))


def _means(node: Node, stated: set[str]) -> Iterator[Expression]:
    def is_new(part: Node) -> bool:
        return not (tm.is_atom(part) and not part.free_indices and tm.key(part) in stated)

    return (part for part in tm.parts(node, is_new) if tm.kind(part) in _MEANS and is_new(part))


def _has_value(mean: Expression) -> Iterator[Comparison]:
    require(tm.kind(mean) == "E" and not mean.shape, "a mean may have no value")
    if not _is_size(integrand := mean.operands[0]):
        require(not mean.free_indices, "a mean may have no value")
        yield apply("E", abs(integrand)) < oo


def _is_size(term: Expression) -> bool:
    """Whether its form shows that it is not negative."""
    if tm.kind(term) == "power":
        base, exponent = term.operands
        return _is_size(base) or tm.number(exponent) in (2, 4, 6, 8)
    return tm.kind(term) in ("abs", "exp", "indicator", "sqrt")

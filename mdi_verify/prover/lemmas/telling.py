"""A proof in words: a numbered line to each step that a reader would want to see."""

from collections.abc import Sequence
from typing import Any

from mdi_verify.claims.expressions import Definition
from mdi_verify.claims.propositions import Comparison
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.rules import RULES
from mdi_verify.core.lemmas.scopes import Fact, Point
from mdi_verify.prover.lemmas import forms

_MOST_LINES, _LONGEST = 120, 400
_FINITENESS = ("given_finite", "has_mean", "integrable", "dominated", "moment", "conditional_mean")
# The first of these that a proof uses names its method.
_METHODS = {
    "martingale_sum": "Chernoff's method for a martingale",
    "maximal": "Doob's maximal inequality",
    "gaussian_mixture": "averaging over a Gaussian rate",
    "layer_cake": "integrating the tails",
    "exponential_series": "the exponential series",
    "independent_sum": "independence and generating functions",
    "orlicz_from_mean": "the definition of the ψ norm",
    "orlicz_to_mean": "the definition of the ψ norm",
    "least_below": "the definition of the least constant",
    "least_holds": "the definition of the least constant",
    "gamma_function": "the gamma function",
    "induction": "induction",
    "generating_function": "the closed forms of the law",
    "tail": "the closed forms of the law",
    "antiderivative": "an antiderivative",
    "telescoping": "telescoping",
    "orthogonal_sum": "independence and linearity",
    "independent_product": "independence and linearity",
    "tower": "the tower property",
    "moment": "the closed forms of the law",
    "integrate": "a pointwise bound and linearity",
    "dominated": "a pointwise bound and linearity",
    "attained": "a bound on each term",
}


def method(facts: Sequence[Fact]) -> str:
    used = {fact.rule for fact in facts}
    return next((name for rule, name in _METHODS.items() if rule in used), "exact algebra")


def lines(facts: Sequence[Fact], by_eigenvalues: bool) -> list[str]:
    """The last line is the claim. A step that only moves terms about is folded into later ones."""
    told = ["By the spectral theorem, work with the eigenvalues."] * by_eigenvalues
    numbers: dict[Fact, set[int]] = {}
    said: dict[str, int] = {}
    argued = {facts[-1]}
    for fact in reversed(facts):
        argued |= {p for p in fact.premises if fact in argued and _is_argued(fact, p)}
    if reasons := [_reason(f) for f in facts if f not in argued and f.rule in _FINITENESS]:
        told.append(f"The terms are finite by {'; '.join(dict.fromkeys(reasons))}.")
    for fact in filter(argued.__contains__, facts):
        cited = set[int]().union(*(numbers[p] for p in fact.premises if _is_argued(fact, p)))
        numbers[fact] = cited
        if fact is not facts[-1] and _is_routine(fact, facts):
            continue
        text = _statement(fact)
        if text not in said:
            said[text] = len(said) + 1
            sources = ", ".join(f"({number})" for number in sorted(cited))
            reasons = [] if fact.rule == "chain" and cited else [f"by {_reason(fact)}"]
            reasons += [f"from {sources}"] * bool(cited)
            told.append(f"({said[text]}) {text}: {', '.join(reasons)}.")
        numbers[fact] = {said[text]}
    if len(told) > _MOST_LINES:
        told[_MOST_LINES - 2 : -1] = ["The steps between are in the certificate."]
    return told


def _is_argued(fact: Fact, premise: Fact) -> bool:
    """Whether the step uses what `premise` says, and not only that its terms are finite."""
    arguments = [a for item in fact.arguments for a in (item if isinstance(item, list) else [item])]
    return not _says_finite(premise) and any(premise is a for a in (*fact.using, *arguments))


def _says_finite(fact: Fact) -> bool:
    return isinstance(fact.statement, Comparison) and fact.statement.left is fact.statement.right


def _is_routine(fact: Fact, facts: Sequence[Fact]) -> bool:
    if fact.rule == "chain":
        users = [other for other in facts if fact in other.premises]
        return all(other.rule in ("chain", "follows", "with_infinities") for other in users)
    if fact.rule in ("follows", "substitution"):
        return not fact.goals
    if fact.rule == "integrate" and fact.statement.right is tm.ZERO:
        return fact.statement.relation != "=="
    return fact.rule == "with_infinities" and not _has_infinity(fact)


def _is_lemma(fact: Fact) -> bool:
    return bool(fact.arguments[-1]) and bool(fact.goals)


def _has_infinity(fact: Fact) -> bool:
    return any(map(tm.infinite_sign, tm.surface(fact.statement)))


def _reason(fact: Fact) -> str:
    if fact.rule in ("follows", "chain"):
        return "the scalar prover" if fact.goals else "algebra"
    return (RULES[fact.rule].__doc__ or fact.rule).splitlines()[0]


def _statement(fact: Fact) -> str:
    statement: Any = fact.statement
    if isinstance(statement, tm.Extended):
        statement = statement.operands[0]
    if fact.rule == "follows" and _is_lemma(fact) and _has_clear_names(statement):
        names = ", ".join(f"{n.name} = {_shown(n.operands[0])}" for n in tm.named_terms(statement))
        text = f"{_shortened(str(statement))}, where {names}"
    else:
        text = _shown(statement)
    conditions = [_local(local) for local in fact.scope.locals if not _is_finiteness(local)]
    return f"{text}, for {' and '.join(conditions)}" if conditions else text


def _has_clear_names(statement: Any) -> bool:
    """Whether it has names, and they are none of the claim's own letters."""
    names = {part.name for part in tm.surface(statement) if isinstance(part, Definition)}
    return bool(names) and not names & tm.scalar_names(statement)


def _shown(node: Any) -> str:
    return _shortened(str(forms.unnamed(node)))


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST else f"{text[:_LONGEST].rsplit(' ', 1)[0]} …"


def _is_finiteness(local: Any) -> bool:
    return isinstance(local, Comparison) and tm.infinite_sign(local.right) < 0


def _local(local: Any) -> str:
    if not isinstance(local, Point):
        return _shown(local)
    return ", ".join(map(_shown, local.conditions(local.letter))) or f"any {local.letter}"

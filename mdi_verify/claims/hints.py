"""Advice to the prover. It is checked like any other step, so bad advice only wastes work."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from mdi_verify.claims.claim import Claim, Use
from mdi_verify.claims.expressions import Definition, Expression, Operand, expression
from mdi_verify.claims.propositions import Comparison
from mdi_verify.claims.typed import letters_of
from mdi_verify.claims.variables import Scalar
from mdi_verify.errors import InvalidInput


@dataclass(frozen=True, eq=False)
class Split:
    condition: Comparison


@dataclass(frozen=True, eq=False)
class Lemma:
    statement: Comparison


@dataclass(frozen=True, eq=False)
class Substitution:
    old: Scalar
    name: str
    meaning: Expression


Hint = Split | Lemma | Substitution | Use


def _comparison(value: object, argument: str) -> Comparison:
    if not isinstance(value, Comparison):
        raise InvalidInput(f"{argument} must be one comparison, such as x <= 1, got `{value}`")
    return value


def by_cases(condition: Comparison) -> Hint:
    """Prove the claim where `condition` holds, and then where it does not."""
    return Split(_comparison(condition, "condition"))


def by_lemma(statement: Comparison) -> Hint:
    """Prove `statement` from the claim's hypotheses, and then use it as one of them."""
    return Lemma(_comparison(statement, "statement"))


def by_claim(
    earlier: Claim,
    terms: Mapping[Any, Operand] | None = None,
    where: Sequence[Comparison | str] = (),
) -> Hint:
    """Use an instance of an earlier claim: `by_claim(lemma, {z: a / b})`.

    A term may be text. A letter that `terms` leaves out stands for the one of the same name.
    With `where`, the instance is taken only in the cases that meet those comparisons.
    """
    if not isinstance(earlier, Claim):
        raise InvalidInput(f"by_claim takes a claim, as `claim(...)` returns it, got `{earlier}`")
    if not isinstance(terms, Mapping | None):
        raise InvalidInput(f"terms must be a dictionary, such as {{z: a / b}}, got `{terms}`")
    named = {
        getattr(letter, "name", letter): term if isinstance(term, str) else expression(term)
        for letter, term in (terms or {}).items()
    }
    for name in named:
        if not isinstance(name, str) or name not in letters_of(*earlier.statement.roots):
            raise InvalidInput(f"by_claim names `{name}`, which {earlier.id} does not have")
    listed = where if isinstance(where, list | tuple) else [where]
    return Use(
        earlier, named, tuple(c if isinstance(c, str) else _comparison(c, "where") for c in listed)
    )


def by_substitution(old: Scalar, new: Expression) -> Hint:
    """Work with a named term in place of a variable: `by_substitution(a, let("t", a / b))`."""
    if not isinstance(old, Scalar):
        raise InvalidInput(f"old must be a real or integer variable, got `{old}`")
    if not isinstance(new, Definition):
        raise InvalidInput(f'new must be a named term, such as let("t", a / b), got `{new}`')
    return Substitution(old, new.name, new.operands[0])

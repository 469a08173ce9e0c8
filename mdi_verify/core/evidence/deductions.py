"""Checking that a part follows from instances of earlier claims.

The certificate names each lemma by its place among the claim's hints, and carries the lemma's own
proof. So it stands without the run that made it, and without the lemma's record.
"""

import functools
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from mdi_verify.claims.claim import Claim, Use
from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.statement import Part, variables_of
from mdi_verify.claims.typed import letters_of, read_in
from mdi_verify.claims.variables import real
from mdi_verify.core.evidence.enumeration import ENUMERATION
from mdi_verify.core.evidence.instances import Instance, instance, is_assumed, strongest, under
from mdi_verify.core.lemmas.terms import require
from mdi_verify.core.needs import constant_values
from mdi_verify.core.proofs.budget import Inapplicable
from mdi_verify.core.proofs.storage import checked, count
from mdi_verify.errors import InvalidInput
from mdi_verify.numbers.rationals import rational

Checker = Callable[[Claim | None, Part, Any], bool]
"""Whether a proof stands for a part of that claim, or with no claim for a step."""
_MOST_UNKNOWNS = 16


class Deduction:
    """A part of `claim`, and the instances that have been added to its hypotheses.

    A lemma without a proof has no value for its constants. They are then an unknown Λ ≥ 1, and
    the part's own constants are `looseness` times Λ to the power `unknowns`.
    Unless it `lifts`, a claim about laws is not read as one about every random variable.
    """

    def __init__(
        self, claim: Claim, part: Part, looseness: Fraction, unknowns: int, lifts: bool = True
    ) -> None:
        self._claim, self._constants = claim, part.constants if unknowns else []
        self._unknown = real("Λ", at_least=1)
        require(not unknowns or "Λ" not in letters_of(*claim.statement.roots), "Λ is taken")
        factors = [looseness] * (looseness != 1 or not unknowns) + [self._unknown] * unknowns
        value = functools.reduce(operator.mul, factors)
        self.part, self._lifts = part.substituted(constant_values(part.constants, value)), lifts
        self.part = strongest(self.part) if lifts else self.part
        self._is_lifted = self.part.is_general and not part.is_general
        self.instances: list[Instance] = []

    def lemma(self, stated: Part, proof: Any) -> Part:
        """What `proof` has to prove. Only a proof tells that a claim on some laws holds for all."""
        if proof is None:
            return stated.substituted(constant_values(stated.constants, self._unknown))
        value = rational(proof.get("constant"), "the constant") if stated.constants else 1
        require(value > 0, "the constant is not positive")
        part = stated.substituted(constant_values(stated.constants, value))
        certificate: Any = None if proof.get("method") == ENUMERATION else proof.get("certificate")
        is_lifted = is_general(certificate) or (
            is_deduction(certificate) and certificate.get("lifts") is True
        )
        return strongest(part) if self._lifts and is_lifted else part

    def instance(self, use: Use, stated: Part, proof: Any) -> Instance:
        terms = {name: self._term(term) for name, term in use.terms.items()}
        where = [read_in(self._claim.statement, condition) for condition in use.where]
        within = self.part
        if proof is None and stated.constants:
            taken = letters_of(*use.claim.statement.roots, *self._claim.statement.roots)
            require("Λ" not in taken, "Λ is taken")
            within = Part(within.conclusion, (*within.given, self._unknown >= 1))
        found = instance(self.lemma(stated, proof), terms, within, where)
        if proof is None:
            named = {letter.name: term for letter, term in found.terms.items()}
            moving = [named[v.name] for v in variables_of(*stated.constants) if v.name in named]
            require(not any(term.is_random for term in moving), "a constant would be random")
            for constant in self._constants:
                allowed = letters_of(constant).keys()
                require(letters_of(*moving).keys() <= allowed, "a constant depends on too much")
        return found

    def goal(self, statement: Any) -> Part | None:
        """What shows `statement` here; None if it is known word for word."""
        part = under(self.part, self.instances, statement)
        known = Part(self.part.conclusion, part.given)
        return None if is_assumed(part.conclusion, known) else part

    def _term(self, given: Expression | str) -> Expression:
        term = read_in(self._claim.statement, given)
        require(isinstance(term, Expression), "a letter has no term")
        return strongest(Part(term == term)).conclusion.left if self._is_lifted else term


def is_deduction(certificate: Any) -> bool:
    return isinstance(certificate, dict) and "uses" in certificate


def is_general(certificate: Any) -> bool:
    return isinstance(certificate, dict) and "lemma" in certificate and "uses" not in certificate


def follows(
    claim: Claim, part: Part, looseness: Fraction, certificate: Any, stands: Checker, assumes: bool
) -> bool:
    """Whether the certificate derives `part`. Only if it `assumes` may a lemma lack its proof."""

    def shown(statement: Any, proof: Any) -> None:
        goal = deduction.goal(statement)
        step = {"method": "", "certificate": proof}
        require(goal is None or stands(None, goal, step), "a step is not proved")

    try:
        unknowns = count(certificate.get("unknowns", 0), _MOST_UNKNOWNS * assumes)
        deduction = Deduction(claim, part, looseness, unknowns, certificate.get("lifts") is True)
        for entry in checked(certificate["uses"], list):
            use = _item(claim.hints, checked(entry, dict).get("hint"))
            require(isinstance(use, Use) and use.claim.id == entry.get("claim"), "no such hint")
            stated, proof = _item(use.claim.statement.parts, entry.get("part")), entry.get("proof")
            found = deduction.instance(use, stated, None if proof is None else checked(proof, dict))
            require(assumes if proof is None else stands(use.claim, stated, proof), "no lemma")
            proofs = checked(entry.get("conditions"), list)
            require(len(proofs) == len(found.conditions), "a condition is not proved")
            for condition, step in zip(found.conditions, proofs, strict=True):
                shown(condition, step)
            deduction.instances.append(found)
        shown(deduction.part.conclusion, certificate.get("rest"))
    except (Inapplicable, InvalidInput):
        return False
    return True


def _item(items: Sequence[Any], place: Any) -> Any:
    return items[count(place, len(items) - 1)]

"""Checking a stored proof of a general claim, from its first step to its conclusion."""

from typing import Any

from mdi_verify.claims.language.indices import ForEach
from mdi_verify.claims.propositions import Comparison
from mdi_verify.claims.statement import Part
from mdi_verify.core.lemmas import rules, scalar
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.all_laws import general_form
from mdi_verify.core.lemmas.reading import Reading
from mdi_verify.core.lemmas.scopes import Fact, Scope, Session
from mdi_verify.core.lemmas.storage import Decoder
from mdi_verify.core.lemmas.terms import Extended, require
from mdi_verify.core.proofs.budget import Exhausted, GaveUp, Inapplicable, metered
from mdi_verify.core.proofs.goals import Goal
from mdi_verify.core.proofs.steps import verify
from mdi_verify.core.proofs.storage import checked
from mdi_verify.errors import InvalidInput, NotRedone
from mdi_verify.numbers.working import DEFAULT_BITS, precision

FORMAT = 1

_TICKS = 40_000_000


def root_scope(part: Part, by_eigenvalues: bool, oracle: scalar.Oracle) -> Scope:
    require(not part.negated and not part.constants, "the part is not one to prove")
    general = general_form(part)
    if general is None:
        raise Inapplicable("the part has no general form")
    return Scope(Session(Reading(general, by_eigenvalues), oracle))


def target(root: Scope) -> tuple[Scope, Comparison]:
    """The comparison that is to be shown, at any one value of the indices of "for each"."""
    scope, conclusion = root, root.session.reading.conclusion
    while isinstance(conclusion, ForEach):
        ends = [end for end in (conclusion.low, conclusion.high) if not tm.infinite_sign(end)]
        require(all(map(tm.is_integer, ends)) and not tm.atoms(*ends), "a range is not plain")
        scope = scope.inside(conclusion.low, conclusion.high)
        conclusion = tm.opened(conclusion, scope.letter)
    require(isinstance(conclusion, Comparison), "the conclusion is not a comparison")
    return scope, conclusion


def concludes(root: Scope, fact: Fact) -> bool:
    scope, conclusion = target(root)
    stated = conclusion, Extended(conclusion).interned()
    return scope.sees(fact) and any(tm.same(fact.statement, form) for form in stated)


def proves(part: Part, certificate: Any) -> bool:
    """Whether a stored certificate proves `part`; `NotRedone` if that cannot be told."""
    try:
        with precision(DEFAULT_BITS, "arb"), metered(_TICKS):
            return _proves(part, checked(certificate, dict))
    except GaveUp as reason:
        raise NotRedone(str(reason)) from None
    except Exhausted:
        raise NotRedone("its steps take more work than a check may do") from None
    except (Inapplicable, InvalidInput, RecursionError):
        return False


def _proves(part: Part, certificate: dict[str, Any]) -> bool:
    require(certificate.get("lemma") == FORMAT, "the format is unknown")
    proofs = checked(certificate.get("scalar"), dict)
    verified: set[Goal] = set()

    def oracle(goal: Goal) -> None:
        if goal not in verified:
            verify(goal, proofs.get(scalar.digest(goal)))
            verified.add(goal)

    root = root_scope(part, checked(certificate.get("eigenvalues"), bool), oracle)
    decoder = Decoder(root, checked(certificate.get("terms"), list))
    for step in checked(certificate.get("steps"), list):
        decoder.facts.append(rules.apply(*decoder.step(step)))
    return bool(decoder.facts) and concludes(root, decoder.facts[-1])

"""Turning a part that survived the search into a proved one."""

import contextlib
import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from mdi_verify.claims.expressions import Constant, Expression, expression
from mdi_verify.claims.statement import Part
from mdi_verify.core.cases import all_cases, read_case
from mdi_verify.errors import InvalidInput
from mdi_verify.numbers.rationals import rounded, write_rational
from mdi_verify.records import Proof
from mdi_verify.search.state import Search

ENUMERATION = "enumeration"
_MOST_CASES, _MOST_HEAVY_CASES = 5000, 50


def enumerate_cases(search: Search) -> bool:
    """Examine every case, if they are few. True if they were."""
    cases = all_cases(search.part.variables, _MOST_HEAVY_CASES if search.is_heavy else _MOST_CASES)
    search.examine_until_violated(cases or ())
    return cases is not None


def proof_by_enumeration(search: Search, index: int) -> Proof | None:
    """Call only after `enumerate_cases` has returned True."""
    trials = search.trials.values()
    if search.part.constants or any(
        t.status not in ("holds", "invalid") or t.statistical for t in trials
    ):
        return None
    count = len(search.valid())
    step = (
        "The sides were compared" if count == 1 else f"Each of the {count} valid cases was decided"
    )
    steps = [f"{step} in exact or ball arithmetic."]
    return {"part": index, "method": ENUMERATION, "steps": steps, "certificate": {"cases": count}}


def constant_values(
    constants: Sequence[Constant], looseness: Fraction
) -> dict[Constant, Expression]:
    return {c: expression(1 / looseness if c.small else looseness) for c in constants}


def with_constants_at(part: Part, looseness: Fraction) -> Part:
    return part.substituted(constant_values(part.constants, looseness))


def attempt_proof(
    search: Search, hints: Sequence[Any], index: int
) -> tuple[Proof | None, list[str]]:
    """The proof, or the pieces that were proved. The prover's counterexamples go to `search`."""
    from mdi_verify.prover import prove  # z3 and SymPy are slow to import

    part, looseness = search.part, None
    if part.constants:
        # To prove that a constant exists, it is enough to exhibit one.
        need = max(trial.need for trial in search.valid())
        if need > 200:
            return None, []
        looseness = rounded(Fraction(max(2 * math.exp(need), 1)), 1)
        part = with_constants_at(part, looseness)
    attempt = prove(part, hints, search.work)
    for candidate in attempt.candidates:
        with contextlib.suppress(InvalidInput):
            search.examine(read_case(search.part.variables, candidate, partial=True))
    if attempt.certificate is None:
        return None, [] if part is not search.part else attempt.proved_on
    proof: Proof = {
        "part": index,
        "method": attempt.method,
        "steps": attempt.steps,
        "certificate": attempt.certificate,
    }
    if looseness is not None:
        proof["constant"] = write_rational(looseness)
    return proof, []

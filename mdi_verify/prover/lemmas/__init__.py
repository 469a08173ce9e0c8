"""Proofs of claims about random variables, sums and integrals.

The tactics here only propose steps. The rules in `core.lemmas` check each as it is taken, and
again when the core reads the certificate.
"""

import contextlib
from collections.abc import Iterator, Sequence
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.hints import Lemma, Split
from mdi_verify.claims.language.arrays import Entry
from mdi_verify.claims.propositions import Comparison
from mdi_verify.claims.statement import Part
from mdi_verify.core.lemmas import certificates, scalar
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.all_laws import with_terms
from mdi_verify.core.lemmas.scopes import Fact
from mdi_verify.core.lemmas.spectra import SYMMETRIC
from mdi_verify.core.lemmas.storage import Encoder
from mdi_verify.core.proofs.budget import Exhausted, metered
from mdi_verify.numbers.working import DEFAULT_BITS, precision
from mdi_verify.prover import Attempt
from mdi_verify.prover.lemmas import finiteness, norms, strategy, telling
from mdi_verify.prover.lemmas.context import FAILURES, Context, Shared, attempt, proofs_of
from mdi_verify.prover.lemmas.side_goals import SideGoals

__all__ = ["prove_lemma"]

_TICKS_PER_WORK = 2_500_000


def prove_lemma(part: Part, hints: Sequence[Any] = (), work: float = 1) -> Attempt:
    """Try to prove a general part that has no unspecified constants."""
    ticks = _TICKS_PER_WORK * min(work, work**0.5)
    with (
        precision(DEFAULT_BITS, "arb"),
        metered(ticks) as meter,
        contextlib.suppress(Exhausted, RecursionError),
    ):
        for by_eigenvalues in _readings(part):
            side_goals = SideGoals()
            with contextlib.suppress(*FAILURES):
                root = certificates.root_scope(part, by_eigenvalues, side_goals)
                scope, goal = certificates.target(root)
                shared = Shared(side_goals, strategy.prove, finiteness.make_real)
                tm.require(not _is_quartic(goal), "the variance takes too many cases")
                advice = _in_general(part, hints, root.session.reading.letters)
                last = _advised(Context(scope, shared), goal, advice)
                meter.left += _TICKS_PER_WORK  # for writing it down
                if certificates.concludes(root, last):
                    return _success(_needed(last), side_goals, by_eigenvalues)
    return Attempt()


def _is_quartic(goal: Comparison) -> bool:
    """Whether it gives the variance of a random quadratic form, which no tactic works out."""

    def depth(term: Any) -> int:
        sums = [atom for atom in tm.atoms(term) if tm.kind(atom) == "sum" and atom.is_random]
        return max((1 + depth(atom.operands[-1]) for atom in sums), default=0)

    spreads = [atom.operands[0] for atom in tm.atoms(goal) if tm.kind(atom) == "Var"]
    return any(depth(x) > 1 and len(tm.random_leaves(x)) > 1 for x in spreads)


def _in_general(part: Part, hints: Sequence[Any], letters: dict[str, Any]) -> list[Any]:
    """The hints, for random variables in place of laws."""
    hints = [hint for hint in hints if isinstance(hint, Lemma | Split)]
    advice = [h.statement if isinstance(h, Lemma) else h.condition for h in hints]
    return [
        type(hint)(
            tm.rewritten(term, lambda p: letters.get(p.name) if isinstance(p, tm.LETTERS) else None)
        )
        for hint, term in zip(hints, with_terms(part, advice)[1] if hints else (), strict=False)
    ]


def _readings(part: Part) -> Iterator[bool]:
    """Whether to read by eigenvalues. That forgets the entries, so it suits no claim about them."""
    has_entries = any(
        isinstance(node, Entry) and len(node.base.shape) == 2 for node in ex.walk(part.conclusion)
    )
    is_symmetric = any(getattr(node, "name", "") in SYMMETRIC for node in part.nodes)
    if is_symmetric and not has_entries:
        yield True
    yield False


def _advised(context: Context, goal: Comparison, hints: Sequence[Any]) -> Fact:
    def finite(case: Context, rest: Comparison) -> Fact:
        return norms.unfolding(case, rest, lambda inner: _with_hints(inner, rest, hints, ()))

    return finiteness.with_infinities(context, goal, finite)


def _with_hints(
    context: Context, goal: Comparison, hints: Sequence[Any], lemmas: Sequence[Fact]
) -> Fact:
    if not hints:
        direct = attempt(context.follows, goal, *lemmas) if lemmas else None
        return direct or context.prove(goal, strategy.DEPTH)
    hint, *later = hints
    unfolded = context.scope.session.reading.unfolded
    if isinstance(hint, Lemma):
        fact = context.learn(attempt(context.prove, unfolded(hint.statement), strategy.DEPTH))
        lemmas = [*lemmas, fact] if fact else lemmas

    def rest(case: Context) -> Fact:
        return _with_hints(case, goal, later, lemmas)

    is_split = isinstance(hint, Split)
    return (is_split and attempt(context.by_cases, goal, unfolded(hint.condition), rest)) or rest(
        context
    )


def _needed(last: Fact) -> list[Fact]:
    """The facts on which `last` rests, each after its premises."""
    ordered: dict[Fact, None] = {}

    def visit(fact: Fact) -> None:
        if fact not in ordered:
            arguments = [f for a in fact.arguments for f in (a if isinstance(a, list) else [a])]
            for premise in *fact.premises, *(f for f in arguments if isinstance(f, Fact)):
                visit(premise)
            ordered[fact] = None

    visit(last)
    return list(ordered)


def _success(facts: list[Fact], side_goals: SideGoals, by_eigenvalues: bool) -> Attempt:
    encoder, proofs = Encoder(facts), proofs_of(facts, side_goals)
    certificate = {
        "lemma": certificates.FORMAT,
        "eigenvalues": by_eigenvalues,
        "terms": encoder.terms,
        "steps": encoder.steps,
        "scalar": {scalar.digest(goal): proof.stored() for goal, proof in proofs.items()},
    }
    return Attempt(certificate, telling.method(facts), telling.lines(facts, by_eigenvalues))

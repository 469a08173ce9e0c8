"""What is said in words, as a number that is 0 (or has a sign) exactly when it is true."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.language.arrays import RandomVariable
from mdi_verify.claims.language.assumptions import Members, NamedLaw
from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics.cases.space import (
    entry_parameters,
    flattened,
    is_isotropic,
    is_of_a_vector,
)
from mdi_verify.claims.semantics.chance import distances, named
from mdi_verify.claims.semantics.chance.conditioning import conditional_expectation
from mdi_verify.claims.semantics.chance.expectation import expectation, law_of
from mdi_verify.claims.semantics.formulas import ONE, ZERO, Formula, Value
from mdi_verify.claims.semantics.linear_algebra import spectra
from mdi_verify.claims.semantics.linear_algebra.matrices import (
    at_each_outcome,
    entrywise,
    is_symmetric,
)
from mdi_verify.claims.semantics.reductions import reduced
from mdi_verify.claims.semantics.subjects import (
    Vector,
    distinct_subjects,
    every_subject,
    typical_entries,
    typical_member,
    typical_step,
)
from mdi_verify.claims.semantics.work import spend
from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import INFINITY, Enclosure, between, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.probability.variance_proxies import variance_proxy

if TYPE_CHECKING:
    from mdi_verify.claims.semantics.scope import Scope

Sides = tuple[Value, Value]

MEASURES: dict[str, tuple[str, str]] = {
    "independent": ("the distance from independence", "=="),
    "pairwise_independent": ("the distance from pairwise independence", "=="),
    "identically_distributed": ("the distance between the laws", "=="),
    "distributed": ("the distance from the named law", "=="),
    "symmetric_law": ("the distance between the laws of X and −X", "=="),
    "sub_gaussian": ("a bound on the ψ2 norm", "<"),
    "sub_exponential": ("a bound on the ψ1 norm", "<"),
    "variance_proxy": ("the least variance proxy", "<="),
    "martingale": ("the mean size of the largest drift", "=="),
    "supermartingale": ("the mean size of the largest upward drift", "=="),
    "submartingale": ("the mean size of the largest downward drift", "=="),
    "martingale_differences": ("the mean size of the largest drift", "=="),
    "probability_vector": ("the distance from the simplex", "=="),
    "symmetric": ("the largest asymmetry", "=="),
    "psd": ("the least eigenvalue", ">="),
    "positive_definite": ("the least eigenvalue", ">"),
    "loewner": ("the least eigenvalue of the difference", ">="),
    "strict_loewner": ("the least eigenvalue of the difference", ">"),
}
"""For each assumption: what the left side measures, and its relation to the right side."""


def assumption_event(scope: Scope, assumption: Any) -> Value:
    left, right = assumption_sides(scope, assumption)
    return fm.comparison(left, MEASURES[assumption.name][1], right)


def assumption_sides(scope: Scope, assumption: Any) -> Sides:
    """They are random only for a condition on a random vector or matrix."""
    name, subjects = assumption.name, assumption.operands
    if name in ("psd", "positive_definite", "loewner", "strict_loewner"):
        matrices = [scope[subject] for subject in reversed(subjects)]
        matrix = entrywise(lambda a, b: a - b, matrices) if matrices[1:] else matrices[0]
        return at_each_outcome("definiteness", spectra.definiteness, matrix, False), ZERO
    if name == "symmetric":
        matrix = scope[subjects[0]]
        return ZERO if is_symmetric(matrix) else at_each_outcome(
            "", spectra.asymmetry, matrix, False
        ), ZERO
    if name == "probability_vector":
        return _from_the_simplex(scope, subjects[0]), ZERO
    if name in ("sub_gaussian", "sub_exponential"):
        order = enclose(2 if name == "sub_gaussian" else 1)
        norms = (
            distances.psi_bound(x, order) for v in distinct_subjects(scope, subjects) for x in v
        )
        return fn.maximum(*norms), INFINITY
    if name == "variance_proxy":
        claimed = scope[subjects[1]]
        if isinstance(claimed, Formula):
            raise OutOfReach("a variance proxy depends on an index that has no value")
        return fn.maximum(
            *(_proxy(v, claimed) for v in distinct_subjects(scope, subjects[:1]))
        ), claimed
    return _DEFECTS[name](scope, subjects), ZERO


def _from_the_simplex(scope: Scope, vector: ex.Expression) -> Value:
    length = scope[vector.shape[0]]
    last = math.inf if length.is_infinite else int(length)
    mass, least = (
        reduced(scope, kind, lambda i: scope.at(vector, (i,)), 1, last) for kind in ("sum", "min")
    )
    return abs(mass - 1) + fm.call("max", -least, 0)


def _dependence(scope: Scope, subjects: Sequence[ex.Expression], pairwise: bool) -> Value:
    # Subjects that share no block of the case are independent, however long they are.
    blocks = [
        {block for x in ex.find(RandomVariable, subject) for block in scope.space.blocks_of(x.name)}
        for subject in subjects
    ]
    apart = sum(map(len, blocks)) == len(set().union(*blocks))
    names = [x.name for subject in subjects for x in ex.find(RandomVariable, subject)]
    if not apart and len(set(names)) == len(names):
        apart = all(scope.space.separates(a & b) for a, b in itertools.combinations(blocks, 2))
    if not apart and (entries := typical_entries(scope, subjects)) is not None:
        return (distances.pairwise_dependence if pairwise else distances.dependence)(entries)
    groups: list[Any] = (
        [[s] for s in subjects if isinstance(s, Members)] if apart else [list(subjects)]
    )
    groups = [group for group in groups if not apart or typical_member(scope, group[0]) is None]
    measure = distances.pairwise_dependence if pairwise else distances.dependence
    return fn.maximum(0, *(measure(every_subject(scope, group)) for group in groups))


def _difference(scope: Scope, subjects: Sequence[ex.Expression]) -> Value:
    first, *others = distinct_subjects(scope, subjects)
    if (origin := scope.space.origin_of(first)) is not None:
        others = [other for other in others if scope.space.origin_of(other) != origin]
    return fn.maximum(0, *(distances.between_laws(first, other) for other in others))


def _asymmetry(scope: Scope, subjects: Sequence[ex.Expression]) -> Value:
    return fn.maximum(*map(distances.from_symmetry, distinct_subjects(scope, subjects)))


def _from_the_law(scope: Scope, subjects: Sequence[Any]) -> Value:
    subject, law = subjects
    if is_of_a_vector(law) and not is_isotropic(law):
        return fn.maximum(
            *(_from_a_vector_law(scope, v, law) for v in distinct_subjects(scope, [subject]))
        )
    if isinstance(subject, Members):
        subject = subject.operands[0]
    if not subject.shape:
        return _from_one_law(scope, scope[subject], law, ONE)
    entries = Members(subject, len(subject.shape))

    def over(before: tuple[Value, ...]) -> Value:
        if len(before) == len(subject.shape):
            return _from_one_law(scope, scope.at(subject, before), law, before[-1])
        size = scope.lengths(subject)[len(before)]
        return reduced(scope, "max", lambda i: over((*before, i)), 1, size)

    defect = over(())
    return (
        fm.call("max", defect, _dependence(scope, [entries], False))
        if is_of_a_vector(law)
        else defect
    )


def _from_one_law(scope: Scope, value: Value, law: NamedLaw, position: Value) -> Enclosure:
    parameters = entry_parameters(law, position, scope)
    if scope.space.was_drawn_from([value], law.name, parameters):
        return ZERO
    return distances.from_law(value, named.law_named(law.name, parameters))


def _from_a_vector_law(scope: Scope, vector: Vector, law: NamedLaw) -> Enclosure:
    leading, array = (scope[parameter] for parameter in law.operands)
    if scope.space.was_drawn_from(vector, law.name, flattened([leading, array])):
        return ZERO
    if law.name != "Multinomial":
        raise OutOfReach("no method compares a vector with a normal law")
    return distances.between_laws(vector, named.multinomial(leading, list(array.flat), (), ()))


def _proxy(vector: Vector, claimed: Enclosure) -> Enclosure:
    """An enclosure of the least proxy, which holds for every λ."""
    if len(vector) != 1:
        raise OutOfReach("no method gives the variance proxy of a vector")
    law = law_of(vector[0])
    if compare(spread := law.variance(), ">", claimed):
        return between(spread, INFINITY)
    if spread == 0:
        return spread
    spend(5_000)
    return variance_proxy(law)


def _drift(name: str) -> Callable[[Scope, Sequence[Any]], Value]:
    def measure(scope: Scope, subjects: Sequence[Any]) -> Value:
        def size(drift: Value) -> Value:
            if name in ("supermartingale", "submartingale"):
                return fm.call("max", drift if name == "supermartingale" else -drift, 0)
            return abs(drift)

        if len(subjects) == 1 and (step := typical_step(scope, subjects[0], name)) is not None:
            return fm.total(size(expectation(x)) for x in step)
        past: Vector = []
        before: Vector = []
        worst = ZERO
        for member in every_subject(scope, subjects):
            if not all(expectation(abs(x)).is_finite for x in member if not scope.space.is_finite):
                return INFINITY
            if before or name == "martingale_differences":
                steps = (
                    member
                    if name == "martingale_differences"
                    else [x - y for x, y in zip(member, before, strict=True)]
                )
                for step in steps:
                    worst = fn.maximum(
                        worst, expectation(size(conditional_expectation(step, past)))
                    )
            past, before = past + member, member
        return worst

    return measure


_DEFECTS: dict[str, Callable[[Scope, Sequence[Any]], Value]] = {
    "independent": lambda scope, subjects: _dependence(scope, subjects, False),
    "pairwise_independent": lambda scope, subjects: _dependence(scope, subjects, True),
    "identically_distributed": _difference,
    "distributed": _from_the_law,
    "symmetric_law": _asymmetry,
    **{name: _drift(name) for name in MEASURES if "martingale" in name},
}

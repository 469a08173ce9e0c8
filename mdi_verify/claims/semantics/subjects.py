"""The subjects of an assumption as lists of values. One member may stand for a long family."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.language.arrays import RandomVariable
from mdi_verify.claims.language.assumptions import Members
from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics import structure as st
from mdi_verify.claims.semantics.cases.space import (
    FEW,
    flattened,
)
from mdi_verify.claims.semantics.formulas import ONE, Value
from mdi_verify.claims.semantics.reductions import with_free_index
from mdi_verify.claims.semantics.work import spend
from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import compare, enclose

if TYPE_CHECKING:
    from mdi_verify.claims.semantics.scope import Scope

Vector = list[Value]


def _member(scope: Scope, family: Members, position: Sequence[Value]) -> Vector:
    [term] = family.operands
    rest = scope.lengths(term)[len(position) :] if len(term.shape) > len(position) else []
    spend(4 * math.prod(rest))
    places = itertools.product(*([enclose(i + 1) for i in range(size)] for size in rest))
    return [scope.at(term, (*position, *place)) for place in places]


def every_subject(scope: Scope, subjects: Sequence[ex.Expression]) -> list[Vector]:
    """Every subject, a family being its members."""
    found = []
    for subject in subjects:
        if not isinstance(subject, Members):
            found.append(flattened([scope[subject]]))
            continue
        sizes = scope.lengths(subject.operands[0])[: subject.depth]
        spend(4 * math.prod(sizes))
        positions = itertools.product(*([enclose(i + 1) for i in range(size)] for size in sizes))
        found += [_member(scope, subject, position) for position in positions]
    return found


def typical_member(scope: Scope, subject: ex.Expression) -> Vector | None:
    """Any member of a long family, if each is the same function of sources of its own."""
    if not isinstance(subject, Members):
        return None
    sizes = [scope[size] for size in subject.operands[0].shape[: subject.depth]]
    if compare(fm.product(sizes), "<=", FEW):
        return None
    frees = [fm.Free(low=ONE, high=size, is_index=True) for size in sizes]
    try:
        member = _member(scope, subject, [free.atom for free in frees])
    except OutOfReach:
        return None
    found = st.sources(*member, None)
    own = all(type(s) is not fm.Source and s.indices == frees for s in found)
    return member if own and st.are_separate(found) else None


def distinct_subjects(scope: Scope, subjects: Sequence[ex.Expression]) -> list[Vector]:
    """As `every_subject`, but one member stands for a family of copies."""
    typical = [typical_member(scope, subject) for subject in subjects]
    pairs = zip(subjects, typical, strict=True)
    return [
        v
        for subject, one in pairs
        for v in (every_subject(scope, [subject]) if one is None else [one])
    ]


def typical_entries(scope: Scope, subjects: Sequence[ex.Expression]) -> list[Vector] | None:
    """Of long families that meet only index by index: they are independent if these are."""
    families = [s.operands[0] if isinstance(s, Members) else s for s in subjects]
    if any(
        len(family.shape) != 1 or family.shape[0] is not families[0].shape[0] for family in families
    ):
        return None
    if (size := scope[families[0].shape[0]]) <= FEW:
        return None
    entries, free = with_free_index(lambda i: [scope.at(x, (i,)) for x in families], 1, size)
    found = st.sources(*entries or (), None)
    own = all(type(s) is not fm.Source and s.indices == [free] for s in found)
    return [[entry] for entry in entries] if entries and own and st.are_separate(found) else None


def typical_step(scope: Scope, subject: ex.Expression, name: str) -> Vector | None:
    """Any step of a long family, if it is independent of all that went before."""
    if name == "martingale_differences":
        return typical_member(scope, subject)
    family = subject.operands[0] if isinstance(subject, Members) else None
    if not isinstance(family, RandomVariable) or len(family.shape) != 1:
        return None
    if not scope.space.is_walk(family.name) or scope[family.shape[0]] <= FEW:
        return None
    step, _ = with_free_index(
        lambda k: scope.at(family, (k,)) - scope.at(family, (k - 1,)), 2, scope[family.shape[0]]
    )
    return None if step is None else [step]

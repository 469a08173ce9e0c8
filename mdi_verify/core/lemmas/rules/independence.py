"""Independence, equal laws and martingales."""

from typing import Any

from mdi_verify.claims import terms as fn
from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.language.arrays import Entry, RandomVariable, axes_of
from mdi_verify.claims.language.assumptions import Members
from mdi_verify.claims.language.indices import Reduction
from mdi_verify.claims.language.operators import apply
from mdi_verify.claims.propositions import Proposition
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.rules.measures import range_of
from mdi_verify.core.lemmas.scopes import Scope
from mdi_verify.core.lemmas.terms import kind, mean, require
from mdi_verify.core.proofs.budget import Inapplicable

_EITHER = ("independent", "pairwise_independent")


def families(scope: Scope, *names: str) -> list[Any]:
    """The letters whose members, along the first axis, are assumed to be one of `names`."""
    found = [
        subject.operands[0]
        for h in scope.assumptions(*names)
        if len(h.operands) == 1 and isinstance(subject := h.operands[0], Members)
        if subject.depth == 1 or h.name == "independent"
    ]
    return [family for family in found if isinstance(family, RandomVariable)]


def _is_of_member(term: Expression, family: Expression, at: Expression) -> bool:
    """Whether `term` is a function of one member of `family`."""
    return all(
        isinstance(leaf, Entry) and leaf.base is family and tm.same(leaf.subscripts[0], at)
        for leaf in tm.random_leaves(term)
    )


def _subjects_of(term: Expression, subjects: tuple[Any, ...]) -> set[int | None]:
    """The places of the subjects of which `term` is a function; None if of something else too."""

    def holds(subject: Any, leaf: Any) -> bool:
        whole = subject.operands[0] if isinstance(subject, Members) else subject
        return whole is leaf or (isinstance(leaf, Entry) and whole is leaf.base)

    return {
        next((place for place, subject in enumerate(subjects) if holds(subject, leaf)), None)
        for leaf in tm.random_leaves(term)
    }


def _are_independent(scope: Scope, f: Expression, g: Expression) -> bool:
    for h in scope.assumptions(*_EITHER, about=f * g):
        first, second = _subjects_of(f, h.operands), _subjects_of(g, h.operands)
        are_whole = not any(isinstance(subject, Members) for subject in h.operands)
        is_enough = h.name == "independent" or (are_whole and len(first) == len(second) == 1)
        if is_enough and None not in first | second and not first & second:
            return True
    for name in _EITHER:
        for family in families(scope, name):
            first_at, second_at = _members_of(f, family), _members_of(g, family)
            is_enough = name == "independent" or len(first_at + second_at) == 2
            are_apart = all(scope.is_evident(i != j) for i in first_at for j in second_at)
            if first_at and second_at and is_enough and are_apart:
                return True
    return _are_distinct_entries(scope, f, g)


def _are_distinct_entries(scope: Scope, f: Expression, g: Expression) -> bool:
    """Whether they are functions of different entries of a matrix whose entries are independent."""
    first: list[Any] = tm.random_leaves(f)
    second: list[Any] = tm.random_leaves(g)
    for h in scope.assumptions("independent"):
        subject = h.operands[0]
        if (
            len(h.operands) == 1
            and isinstance(subject, Members)
            and all(
                isinstance(x, Entry)
                and x.base is subject.operands[0]
                and not x.free_indices
                and len(x.subscripts) >= subject.depth
                for x in first + second
            )
        ):
            places = range(subject.depth)
            return all(
                any(scope.is_evident(x.subscripts[k] != y.subscripts[k]) for k in places)
                for x in first
                for y in second
            )
    return False


def _members_of(term: Expression, family: Expression) -> list[Expression]:
    """The subscripts of the members of which `term` is a function; none if that is unclear."""
    leaves: list[Any] = tm.random_leaves(term)
    if not all(isinstance(x, Entry) and x.base is family and not x.free_indices for x in leaves):
        return []
    return [leaf.subscripts[0] for leaf in leaves]


def independent_product(scope: Scope, f: Expression, g: Expression) -> Proposition:
    """independence"""
    scope.real(mean(f), mean(g))
    require(_are_independent(scope, f, g), "the factors may be dependent")
    return mean(f * g) == mean(f) * mean(g)


def _summands(scope: Scope, total: Reduction, *names: str) -> tuple[Scope, Expression]:
    """Any one term of a finite sum, which must be a function of that member of a family."""
    require(total.kind == "sum", "the term is not a sum")
    inner = range_of(scope, total, finite=True)
    term = tm.opened(total, inner.letter)
    inner.real(term)
    fits = any(_is_of_member(term, family, inner.letter) for family in families(scope, *names))
    require(fits, "the terms may be dependent")
    return inner, term


def _exponential_bound(inner: Scope, total: Reduction, exponent: Expression) -> Proposition:
    require(not exponent.is_random, "the bound is random")
    bound = tm.bound("sum", exponent, inner.letter, total.low, total.high)
    return mean(fn.exp(total)) <= fn.exp(bound)


def independent_sum(scope: Scope, total: Reduction, exponent: Expression) -> Proposition:
    """independence, by which generating functions multiply"""
    inner, term = _summands(scope, total, "independent")
    inner.show(mean(fn.exp(term)) <= fn.exp(exponent))
    return _exponential_bound(inner, total, exponent)


def increment(scope: Scope, inner: Scope, term: Expression) -> Expression:
    """The martingale's step at the point of `inner`, if `term` is a function of the path so far."""
    i = inner.letter
    for name in "martingale", "martingale_differences":
        for family in families(scope, name):
            step = family[i] - family[i - 1] if name == "martingale" else family[i]
            past = _members_of(term, family)
            is_adapted = past and all(inner.is_evident(at <= i) for at in past)
            if is_adapted and not step.shape and all(map(inner.is_real_atom, tm.atoms(step))):
                return step
    raise Inapplicable("the terms are not adapted to a martingale")


def martingale_sum(
    scope: Scope, total: Reduction, exponent: Expression, slope: Expression
) -> Proposition:
    """conditioning on the past of the martingale, a step at a time"""
    require(total.kind == "sum" and not slope.is_random, "the rule is not for this term")
    inner = range_of(scope, total, finite=True)
    term = tm.opened(total, inner.letter)
    inner.show(fn.exp(term) <= fn.exp(exponent) + slope * increment(scope, inner, term))
    return _exponential_bound(inner, total, exponent)


def orthogonal_sum(scope: Scope, total: Reduction) -> Proposition:
    """Bienaymé's identity for centred terms that are pairwise independent"""
    inner, term = _summands(scope, total, *_EITHER)
    inner.show(mean(term) == 0)
    inner.real(mean(term**2))
    return mean(total**2) == tm.bound("sum", mean(term**2), inner.letter, total.low, total.high)


def maximal(scope: Scope, largest: Reduction, level: Expression, order: Expression) -> Proposition:
    """Doob's maximal inequality for a convex function of a martingale

    The function is |x|^order for the largest size, and exp(order·x) for the largest value.
    """
    require(largest.kind == "max" and scope.is_real_atom(largest), "the term is not a maximum")
    require(not (level.is_random or order.is_random), "the level is random")
    inner = range_of(scope, largest, finite=True, inhabited=True)
    term = tm.opened(largest, inner.letter)
    is_size = kind(term) == "abs"
    require(_is_martingale(inner, term.operands[0] if is_size else term), "it is no martingale")
    for condition in (level > 0, order >= 1) if is_size else (order > 0,):
        scope.show(condition)
    end, threshold = (
        value**order if is_size else fn.exp(order * value)
        for value in (tm.opened(largest, largest.high), level)
    )
    scope.real(mean(end) / threshold)
    return apply("P", largest >= level) <= mean(end) / threshold


def _is_martingale(inner: Scope, path: Any) -> bool:
    """In the letter of `inner`: a stated one, perhaps less its start, or a centred random walk."""
    k, point = inner.letter, inner.points[-1]
    for family in families(inner, "martingale"):
        start = axes_of(family)[0][0]
        if len(family.shape) == 1 and any(
            tm.same(path, form) for form in (family[k], family[k] - family[start])
        ):
            return True
    if kind(path) != "sum" or path.high is not k:
        return False
    if k.name in tm.scalar_names(path.low) | tm.scalar_names(path.body):
        return False
    each, term = _summands(
        inner, path.with_operands((path.index, path.low, point.high, path.body)), "independent"
    )
    each.show(mean(term) == 0)
    return True


def same_law(scope: Scope, atom: Expression, twin: Expression) -> Proposition:
    """the two having one law

    `atom` is a mean or a norm of a function of one variable, in whose place `twin` is put.
    """
    require(kind(atom) in ("E", "P", "Var", "psi"), "the term is not a mean")
    leaves = tm.random_leaves(atom.operands[0])
    require(
        len(leaves) == 1 and not leaves[0].shape and not leaves[0].free_indices, "no one variable"
    )
    [x] = leaves
    scope.real(atom, x, twin)
    require(_have_one_law(scope, x, twin), "the laws may differ")
    changed = tm.rewritten(
        atom.operands[0], lambda p: twin if p is x else None if p.is_random else p
    )
    require(not any(kind(p) == "E_given" for p in tm.parts(atom)), "the joint law matters")
    return atom == atom.with_operands((changed, *atom.operands[1:]))


def _have_one_law(scope: Scope, x: Any, twin: Any) -> bool:
    symmetric = [h.operands[0] for h in scope.assumptions("symmetric_law", about=x)]
    if tm.same(twin, -x) and any(tm.same(subject, x) for subject in symmetric):
        return True
    for h in scope.assumptions("identically_distributed"):
        if all(any(subject is member for subject in h.operands) for member in (x, twin)):
            return True
    return any(
        len(axes_of(family)) == 1
        and all(isinstance(y, Entry) and y.base is family for y in (x, twin))
        for family in families(scope, "identically_distributed")
    )


RULES = independent_product, independent_sum, martingale_sum, orthogonal_sum, maximal, same_law

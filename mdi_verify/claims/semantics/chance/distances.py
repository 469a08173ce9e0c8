"""How far laws are from each other, and from independence. Each measure is 0 only if they agree."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Hashable, Sequence

from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics import structure as st
from mdi_verify.claims.semantics.algebra import linear
from mdi_verify.claims.semantics.chance.densities import is_continuous
from mdi_verify.claims.semantics.chance.enumeration import ascending, joint, masses
from mdi_verify.claims.semantics.chance.expectation import expectation, law_of
from mdi_verify.claims.semantics.chance.ranges import hull
from mdi_verify.claims.semantics.formulas import ONE, ZERO, Atom, Drawn, Value, key_of
from mdi_verify.claims.semantics.work import first_within_reach, spend
from mdi_verify.errors import NoValue, OutOfReach
from mdi_verify.numbers import INFINITY, Enclosure, between, compare
from mdi_verify.numbers import functions as fn
from mdi_verify.probability import Law
from mdi_verify.probability.continuous.families import GAUSSIAN
from mdi_verify.probability.derived.transformed import Affine

Vector = Sequence[Value]


def _tabulated(*vectors: Vector) -> list[dict[tuple[Hashable, ...], Enclosure]]:
    """The law of each vector, with equal keys exactly for equal values."""
    laws = [joint(vector) for vector in vectors]
    for column in zip(*(row for law in laws for row, _ in law), strict=True):
        if not all(fm.defined(value).is_exact for value in column):
            ascending(column)
    return [{tuple(map(key_of, row)): weight for row, weight in law} for law in laws]


def _joined(vectors: Sequence[Vector]) -> list[list[Vector]]:
    """The groups of several vectors that are linked by shared sources."""
    bundles = [fm.lift("", lambda *entries: entries, *vector) for vector in vectors]
    st.random_sources(*bundles, None)
    return [[vectors[i] for i in group] for group in st.components(bundles) if len(group) > 1]


def dependence(vectors: Sequence[Vector]) -> Enclosure:
    return fn.maximum(0, *map(_dependence, _joined(vectors)))


def pairwise_dependence(vectors: Sequence[Vector]) -> Enclosure:
    pairs = (pair for group in _joined(vectors) for pair in itertools.combinations(group, 2))
    return fn.maximum(0, *map(_dependence, pairs))


def _dependence(vectors: Sequence[Vector]) -> Enclosure:
    return first_within_reach(lambda: _listed_dependence(vectors), lambda: _correlation(vectors))


def _listed_dependence(vectors: Sequence[Vector]) -> Enclosure:
    """The total variation distance between the joint law and the product of the marginals."""
    [law] = _tabulated([entry for vector in vectors for entry in vector])
    spend(3 * len(law) * len(vectors))
    ends = list(itertools.pairwise([0, *itertools.accumulate(map(len, vectors))]))
    marginals: list[dict[Hashable, Enclosure]] = [{} for _ in vectors]
    for row, weight in law.items():
        for marginal, (start, end) in zip(marginals, ends, strict=True):
            marginal[row[start:end]] = marginal.get(row[start:end], ZERO) + weight
    if sum(len(marginal) > 1 for marginal in marginals) < 2:
        return ZERO
    excesses = (
        weight
        - fm.product(m[row[start:end]] for m, (start, end) in zip(marginals, ends, strict=True))
        for row, weight in law.items()
    )
    return fm.total(fn.maximum(excess, 0) for excess in excesses)


def _correlation(vectors: Sequence[Vector]) -> Enclosure | None:
    """The largest covariance. That it vanishes settles the matter only for normal variables."""
    covariances = (
        expectation(x * y) - expectation(x) * expectation(y)
        for first, second in itertools.combinations(vectors, 2)
        for x, y in itertools.product(first, second)
    )
    try:
        largest = fn.maximum(*map(abs, covariances))
    except NoValue:
        return None
    leaves = [leaf for vector in vectors for x in vector for leaf in linear(x)[1]]
    are_normal = all(type(x) is Atom and getattr(x.source, "law", None) == GAUSSIAN for x in leaves)
    return largest if are_normal or compare(largest, ">", 0) else None


def between_laws(first: Vector, second: Vector) -> Enclosure:
    if len(first) != len(second):
        return ONE

    def listed() -> Enclosure:
        one, other = _tabulated(first, second)
        gaps = (
            weight - other.get(row, ZERO)
            for row, weight in one.items()
            if weight is not other.get(row)
        )
        return fm.total(fn.maximum(gap, 0) for gap in gaps)

    def by_form() -> Enclosure | None:
        return ZERO if (form := _form(first)) is not None and form == _form(second) else None

    def by_tails() -> Enclosure | None:
        gaps = [_gap(law_of(x), law_of(y)) for x, y in zip(first, second, strict=True)]
        return next((gap for gap in gaps if gap is not None), None)

    return first_within_reach(by_form, listed, by_tails)


def from_symmetry(vector: Vector) -> Enclosure:
    def is_odd(value: Value) -> bool:
        constant, factors = linear(value)
        laws = (getattr(getattr(leaf, "source", None), "law", None) for leaf in factors)
        return constant == 0 and all(getattr(law, "symmetric", False) for law in laws)

    st.random_sources(*vector, None)
    return ZERO if all(map(is_odd, vector)) else between_laws(vector, [-x for x in vector])


def _form(vector: Vector) -> Hashable:
    """The same for two vectors whose independent entries are one function of sources of one law."""
    if len(st.components(vector)) < len(vector):
        return None
    st.random_sources(*vector, None)
    forms = [_entry_form(entry) for entry in vector]
    return None if None in forms else tuple(forms)


def _entry_form(value: Value) -> Hashable:
    constant, factors = linear(value)
    if len(st.components(list(factors))) < len(factors) or not constant.is_exact:
        return None
    terms: list[Hashable] = []
    for leaf, factor in factors.items():
        if not factor.is_exact:
            return None
        if (
            type(leaf) is Atom
            and isinstance(leaf.source, Drawn)
            and _is_exact(law := leaf.source.law)
        ):
            terms.append((law, abs(factor) if getattr(law, "symmetric", False) else factor))
        elif leaf.name == "exp" and (inner := _entry_form(leaf.args[0])) is not None:
            terms.append((inner, factor))
        else:
            return None
    return constant, frozenset(Counter(terms).items())


def _is_exact(law: Law) -> bool:
    """Whether an equal law is the same law: equal balls need not hold equal parameters."""
    return all(x.is_exact for x in vars(law).values() if isinstance(x, Enclosure))


def _gap(first: Law, second: Law) -> Enclosure | None:
    """A lower bound on the distance, if the distribution functions are seen to differ."""
    for point in ("0", "1", "-1", "1/3", "5/2"):
        gap = abs(first.probability("<=", point) - second.probability("<=", point))
        if compare(gap, ">", 0):
            return between(gap, 1)
    return None


def from_law(value: Value, law: Law) -> Enclosure:
    def listed() -> Enclosure:
        atoms = masses(value)
        if is_continuous(law):
            return ONE
        gaps = (fn.maximum(weight - law.probability("==", x), 0) for x, weight in atoms)
        return fm.total(gaps)

    def by_moments() -> Enclosure | None:
        own = law_of(value)
        if any(
            (each.inner if isinstance(each, Affine) else each) != GAUSSIAN for each in (own, law)
        ):
            return _gap(own, law)
        centred = value - own.mean()
        return abs(own.mean() - law.mean()) + abs(expectation(centred**2) - law.variance())

    return first_within_reach(listed, by_moments)


def psi_bound(value: Value, order: Enclosure) -> Enclosure:
    """A number that is finite exactly when the ψα norm is, and not below it."""
    if (size := abs(hull(value)).upper).is_finite:
        return 2 * size  # as (ln 2)^(−1/α) < 2 for α ≥ 1
    constant, factors = linear(value)
    norms = [abs(factor) * law_of(leaf).psi(order) for leaf, factor in factors.items()]
    if norms.count(INFINITY) > 1:
        raise OutOfReach("heavy tails may cancel")
    return 2 * abs(constant) + fm.total(norms)

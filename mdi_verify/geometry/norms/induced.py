"""The norm ‖A₁x‖_Lp that a row of independent entries induces: exact where it can be."""

import contextlib
import itertools
import math
from collections.abc import Iterable, Sequence

import numpy as np

from mdi_verify.errors import Imprecise, OutOfReach
from mdi_verify.geometry.norms.weighted_sums import (
    SumSampler,
    Term,
    draws_per_sum,
    outcomes_of,
    terms_of,
)
from mdi_verify.geometry.vectors import Vector, as_vector, exponent
from mdi_verify.numbers import Enclosure, Number, between, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.printing import log_size, relative_width
from mdi_verify.probability import Law, as_law
from mdi_verify.probability.continuous.families import Uniform
from mdi_verify.probability.discrete.finite import total
from mdi_verify.probability.numerics.balls import from_float
from mdi_verify.probability.sampling import current_sampling
from mdi_verify.probability.simulation import confidence

MOST_OUTCOMES = 256
_MOST_DRAWS = 4096
_HIGHEST_EVEN_ORDER = 64
_MOST_HITS = 3
_ACCURATE = 1e-9
_FLOAT_MARGIN = 1e-11


def induced_norm(law: Law, x: Vector | Iterable[Number], p: Number) -> Enclosure:
    """(E|Σ X_j·x_j|^p)^(1/p) for independent X_j with this law.

    It is certain for Gaussian entries, for even p, for a finite or uniform law with few distinct
    outcomes, and for a law that seldom leaves one atom. Otherwise it is a confidence interval.

    >>> from mdi_verify.probability import rademacher
    >>> induced_norm(rademacher(), [1, 1, 1], 1), induced_norm(rademacher(), [3, 4], 2)
    (3/2, 5)
    """
    law, p = as_law(law, "law"), exponent(p)
    return moment_of(terms_of([law], as_vector(x)), p) ** (1 / p)


def moment_of(terms: Sequence[Term], p: Enclosure) -> Enclosure:
    """E|S|^p of one weighted sum."""
    if not terms:
        return enclose(0)
    if len(terms) == 1 and terms[0].count == 1:
        return abs(terms[0].weights[0]) ** p * terms[0].law.moment(p)
    for method in _by_cumulants, _by_listing, _by_differences, _by_rare_hits:
        with contextlib.suppress(OutOfReach):
            return fn.clamp(method(terms, p), 0)
    return _by_sampling(terms, p)


def _by_cumulants(terms: Sequence[Term], p: Enclosure) -> Enclosure:
    """An even moment, since cumulants add."""
    if not (p.is_exact and p.as_fraction() % 2 == 0 and p <= _HIGHEST_EVEN_ORDER):
        raise OutOfReach("the order is not a small even number")
    order = int(p)
    laws = {id(term.law): term.law for term in terms}
    if order == 2:
        spreads = {key: (law.mean(), law.variance()) for key, law in laws.items()}
        mean, variance = (
            total(t.count * t.weights[0] ** (j + 1) * spreads[id(t.law)][j] for t in terms)
            for j in (0, 1)
        )
        return variance + mean**2
    if any(law.moment(order).is_infinite for law in laws.values()):
        return enclose(math.inf)
    of_law = {key: _cumulants(law, order) for key, law in laws.items()}
    cumulants = [
        total(
            term.count * term.weights[0] ** j * of_law[id(term.law)][j]
            for term in terms
            if of_law[id(term.law)][j] != 0
        )
        for j in range(order + 1)
    ]
    moments = [enclose(1)]
    for n in range(1, order + 1):
        moments.append(cumulants[n] + _mixed(cumulants, moments, n))
    return moments[order]


def _mixed(cumulants: Sequence[Enclosure], moments: Sequence[Enclosure], n: int) -> Enclosure:
    """Moment n less cumulant n."""
    return total(
        math.comb(n - 1, j - 1) * cumulants[j] * moments[n - j]
        for j in range(1, n)
        if cumulants[j] != 0
    )


def _cumulants(law: Law, order: int) -> list[Enclosure]:
    moments, cumulants = [enclose(1), law.mean()], [enclose(0), law.mean()]
    for n in range(2, order + 1):
        moments.append(law.raw_moment(n))
        cumulants.append(moments[n] - _mixed(cumulants, moments, n))
    return cumulants


def _by_listing(terms: Sequence[Term], p: Enclosure) -> Enclosure:
    outcomes = outcomes_of(terms, 1, MOST_OUTCOMES)
    return total(chance * abs(value) ** p for (value,), chance in outcomes)


def _by_differences(terms: Sequence[Term], p: Enclosure) -> Enclosure:
    """Uniform entries: each average over [−h, h] is a central difference of an antiderivative."""
    halves = [
        (abs(term.weights[0]) * term.law.half_width, term.count)
        for term in terms
        if isinstance(term.law, Uniform)
    ]
    n = sum(count for _, count in halves)
    if len(halves) < len(terms) or math.prod(c + 1 for _, c in halves) > MOST_OUTCOMES or n > 64:
        raise OutOfReach("the entries are not few and uniform")
    corners, divisor = [(enclose(0), 1)], enclose(1)
    for half, count in halves:
        corners = [
            (corner + (count - 2 * j) * half, factor * (-1) ** j * math.comb(count, j))
            for corner, factor in corners
            for j in range(count + 1)
        ]
        divisor *= (2 * half) ** count
    for j in range(1, n + 1):
        divisor *= p + j
    with contextlib.suppress(Imprecise):
        # The n-th antiderivative of |t|^p is odd when n is.
        heights = (f * abs(c) ** (p + n - n % 2) * (c if n % 2 else 1) for c, f in corners)
        moment = total(heights) / divisor
        if relative_width(moment) < _ACCURATE**2:
            return moment
    raise OutOfReach("the differences cancel")


def _by_rare_hits(terms: Sequence[Term], p: Enclosure) -> Enclosure:
    """List the outcomes in which few entries leave their likeliest atom, and bound the rest."""
    base, expected, none, kinds = enclose(0), enclose(0), enclose(1), []
    for index, term in enumerate(terms):
        law, weight = term.law.as_finite(), term.weights[0]
        atoms = sorted(zip(law.weights, law.values, strict=True), key=lambda a: log_size(a[0]))
        usual_chance, usual = atoms.pop()
        rare = total(chance for chance, _ in atoms)
        base, expected = base + term.count * weight * usual, expected + term.count * rare
        kinds += [(index, weight * (value - usual), w / usual_chance) for w, value in atoms]
        if not kinds or not compare(expected, "<", "1/100"):
            raise OutOfReach("the entries leave their likeliest atom too often")
        none *= fn.exp(term.count * fn.log1p(-rare))
    reach, rate = abs(base) + fn.maximum(*(abs(step) for _, step, _ in kinds)), expected * 2**p
    listed, moment = enclose(0), between(0, math.inf)
    for number in range(_MOST_HITS + 1):
        if math.comb(len(kinds) + number, number) > MOST_OUTCOMES:
            break
        for hits in itertools.combinations_with_replacement(range(len(kinds)), number):
            value, odds, free = base, enclose(1), [term.count for term in terms]
            for place, kind in enumerate(hits):
                index, step, ratio = kinds[kind]
                odds *= ratio * max(free[index], 0) / hits[: place + 1].count(kind)
                value, free[index] = value + step, free[index] - 1
            listed += odds * abs(value) ** p
        # h hits have probability at most λ^h/h!, and then |S| ≤ h·reach ≤ 2^h·reach.
        rest = reach**p * rate ** (number + 1) * fn.exp(rate) / math.factorial(number + 1)
        moment = between(none * listed, none * listed + rest)
        if relative_width(moment) < _ACCURATE**4:
            break
    if relative_width(moment) > _ACCURATE:
        raise OutOfReach("the unlisted outcomes matter")
    return moment


def _by_sampling(terms: Sequence[Term], p: Enclosure) -> Enclosure:
    """Betting bounds on |S|^p, and on its gap below a tangent in S^r, whose mean is known."""
    if draws_per_sum(terms) > _MOST_DRAWS:
        raise OutOfReach("a weighted sum is too long to simulate")
    r = 2 * int(fn.ceiling(p / 2).upper)
    unit = _by_cumulants(terms, enclose(r)) ** (1 / enclose(r))
    if not (unit.is_finite and compare(unit, ">", 0)):
        raise OutOfReach(f"a sample bounds this moment only if that of order {r} is finite")
    sampling, power = current_sampling(), float(p)
    (sums,), error = SumSampler(terms, unit).draw(sampling.new_generator(), sampling.trials)
    low, high = np.maximum(np.abs(sums) - error, 0), np.abs(sums) + error
    # In this unit E S^r = 1, so the tangent has mean 1.
    tangent = 1 - power / r + power / r * low**r
    gaps = np.maximum(tangent * (1 - _FLOAT_MARGIN) - high**power, 0)
    level = sampling.next_level() / 2
    least = from_float(confidence.mean_lower_bound(low**power * (1 - _FLOAT_MARGIN), level))
    most = 1 - from_float(confidence.mean_lower_bound(gaps, level))
    least = fn.maximum(least, _interpolated(terms, p) / unit**p).lower
    if r == 2 and all(term.law.mean() == 0 for term in terms):
        # The inequality of von Bahr and Esseen sees rare large entries, which a sample misses.
        singly = total(t.count * abs(t.weights[0] / unit) ** p * t.law.moment(p) for t in terms)
        most = fn.minimum(most, 2 * singly)
    most = fn.maximum(most, least).upper
    guess = fn.clamp(from_float(float(np.mean(np.abs(sums) ** power))), least, most)
    return between(least, most, estimate=guess, statistical=True) * unit**p


def _interpolated(terms: Sequence[Term], p: Enclosure) -> Enclosure:
    """A certain lower bound on E|S|^p from even moments: its logarithm is convex in p."""
    second = _by_cumulants(terms, enclose(2))
    if compare(p, ">=", 2):
        return second ** (p / 2)
    with contextlib.suppress(OutOfReach):
        if (fourth := _by_cumulants(terms, enclose(4))).is_finite:
            return second * (second / fourth) ** (1 - p / 2)
    return enclose(0)

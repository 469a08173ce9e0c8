"""Exact sums of independent finite laws."""

import math
from collections.abc import Hashable, Iterable, Sequence

from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import Enclosure, compare, enclose
from mdi_verify.probability.derived.transformed import Affine
from mdi_verify.probability.discrete.binomial import Binomial
from mdi_verify.probability.discrete.finite import FiniteLaw, total
from mdi_verify.probability.discrete.integer_laws import MOST_ATOMS, LatticeSum
from mdi_verify.probability.discrete.multinomial import shares
from mdi_verify.probability.law import Law

Atom = tuple[Enclosure, Enclosure]
_MOST_PRODUCTS = 20_000
_MOST_PLACES = 50_000


def merged(atoms: Iterable[Atom]) -> FiniteLaw:
    found: dict[Hashable, Atom] = {}
    for value, weight in atoms:
        # Equal balls need not hold equal numbers, so only rationals merge.
        key = value if value.is_exact else object()
        found[key] = value, (found[key][1] + weight if key in found else weight)
    return FiniteLaw(*zip(*found.values(), strict=True))


def _atoms(law: FiniteLaw) -> list[Atom]:
    return list(zip(law.values, law.weights, strict=True))


def convolved(first: FiniteLaw, second: FiniteLaw) -> FiniteLaw:
    if len(first.values) * len(second.values) > _MOST_PRODUCTS:
        raise OutOfReach("a sum has too many atoms")
    others = _atoms(second)
    return merged((x + y, v * w) for x, v in _atoms(first) for y, w in others)


def sum_of_copies(law: FiniteLaw, n: int) -> Law:
    """A law that knows the distribution function of the sum."""
    known = law._known
    if known.lattice is None:
        law = merged(_atoms(law))
    values, weights = law.values, law.weights

    def placed(count: Law, centre: Enclosure, first: Enclosure, step: Enclosure) -> Law:
        if known.mean is None or step.is_exact:
            return count * step + n * first
        # Centring before the irrational step keeps an atom at the mean exact.
        return Affine(count - n * centre, step, n * known.mean)

    if len(values) == 1:
        return FiniteLaw([n * values[0]])
    if len(values) == 2 and compare(values[0], "!=", values[1]):
        count = Binomial(n, weights[1], weights[0])
        return placed(count, weights[1], values[0], values[1] - values[0])
    places = known.lattice or _places(values)
    ways = math.comb(min(n, MOST_ATOMS) + len(values) - 1, len(values) - 1)
    if places and n * (span := max(places) - min(places)) < min(ways, MOST_ATOMS):
        low, high = (values[places.index(end(places))] for end in (min, max))
        by_place = dict(zip(places, weights, strict=True))
        masses = tuple(by_place.get(min(places) + k, enclose(0)) for k in range(span + 1))
        centre = total(k * mass for k, mass in enumerate(masses))
        return placed(LatticeSum(((masses, n),), n * span), centre, low, (high - low) / span)
    if ways > MOST_ATOMS:
        raise OutOfReach("a sum has too many atoms")
    return merged(
        (total(k * value for k, value in zip(counts, values, strict=True) if k), chance)
        for counts, chance in shares(n, weights)
    )


def lattice_sum(terms: Sequence[tuple[FiniteLaw, int]]) -> Law | None:
    """The sum of n copies of each law, if all their values are rational and on one short grid."""
    if not all(value.is_exact for law, _ in terms for value in law.values):
        return None
    lows = [min(law.values) for law, _ in terms]
    gaps = [[x - low for x in law.values] for (law, _), low in zip(terms, lows, strict=True)]
    distinct = tuple({enclose(0), *(gap for own in gaps for gap in own)})
    if len(distinct) == 1:
        return None
    step = (max(distinct) - min(distinct)) / (max(p := _places(distinct) or ()) - min(p))
    largest = sum(n * int(max(own) / step) for (_, n), own in zip(terms, gaps, strict=True))
    if largest > _MOST_PLACES:
        return None
    factors = []
    for (law, n), own in zip(terms, gaps, strict=True):
        masses = [enclose(0)] * (int(max(own) / step) + 1)
        for gap, weight in zip(own, law.weights, strict=True):
            masses[int(gap / step)] += weight
        factors.append((tuple(masses), n))
    shift = total(n * low for (_, n), low in zip(terms, lows, strict=True))
    return LatticeSum(tuple(factors), largest) * step + shift


def _places(values: tuple[Enclosure, ...]) -> tuple[int, ...] | None:
    """The smallest integers of which rational `values` are an affine image."""
    if not all(value.is_exact for value in values):
        return None
    offsets = [(value - values[0]).as_fraction() for value in values]
    denominator = math.lcm(*(offset.denominator for offset in offsets))
    whole = [int(offset * denominator) for offset in offsets]
    common = math.gcd(*whole)
    return tuple(offset // common for offset in whole)

"""Events of known probability on which ‖U‖_p − ‖V‖_p is known. They reach the far tails."""

import contextlib
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from mdi_verify.errors import Imprecise, OutOfReach
from mdi_verify.geometry.norms.coordinates import Atom, Block
from mdi_verify.geometry.norms.weighted_sums import Term
from mdi_verify.numbers import INFINITY, Enclosure, between, compare, enclose
from mdi_verify.numbers import functions as fn
from mdi_verify.numbers.printing import log_size
from mdi_verify.probability.discrete.finite import total

_MOST_COMBINATIONS = 9
_FAR = 1 << 12


@dataclass(frozen=True)
class Event:
    """With probability at least exp(`log_chance`), ‖U‖_p − ‖V‖_p lies in `value`."""

    value: Enclosure
    log_chance: Enclosure


def events_of(
    blocks: Sequence[Block], p: Enclosure, centre: Enclosure, distance: Enclosure | None = None
) -> Iterator[Event]:
    """All coordinates in one box, and one huge coordinate.

    Where a law is unbounded, the events are placed just `distance` from ±`centre`, or by default
    so far out that the centre no longer matters.
    """
    rows = enclose(sum(block.count for block in blocks)) ** (1 / p)

    def boxes(block: Block) -> list[Atom]:
        if block.atoms is not None:
            return _notable(block.atoms)
        gap = abs(centre) / rows * _FAR if distance is None else (abs(centre) + distance) / rows
        return list(_far_boxes(block.terms, gap, distance is None))

    for chosen in itertools.islice(itertools.product(*map(boxes, blocks)), _MOST_COMBINATIONS):
        pairs = list(zip(blocks, chosen, strict=True))
        if len(pairs) == 1:
            value = rows * (chosen[0][0] - chosen[0][1])
        else:
            u, v = (total(b.count * box[i] ** p for b, box in pairs) ** (1 / p) for i in (0, 1))
            value = u - v
        yield Event(value, total(block.count * _log(box[2]) for block, box in pairs))
    for block in blocks:
        if block.atoms is None and (distance is not None or compare(p, ">", 2)):
            with contextlib.suppress(OutOfReach, Imprecise):
                yield from _one_huge_coordinate(blocks, block, p, centre, distance)


def _log(chance: Enclosure) -> Enclosure:
    return fn.extended_log(chance if compare(chance.lower, ">", 0) else 0).lower


def _notable(atoms: Sequence[Atom]) -> list[Atom]:
    """The likeliest atom, and those on which |U_i| − |V_i| is largest and least."""
    rough = [(float(u - v), log_size(chance)) for u, v, chance in atoms]
    places = range(len(atoms))
    chosen = (
        max(places, key=lambda i: rough[i]),
        max(places, key=lambda i: (-rough[i][0], rough[i][1])),
        max(places, key=lambda i: rough[i][1]),
    )
    return [atoms[i] for i in dict.fromkeys(chosen)]


def _box(terms: Sequence[Term], ranges: Sequence[tuple[Enclosure, Enclosure]]) -> Atom:
    """Where the sizes lie if each variable keeps to its range, and the probability that all do."""
    u, v, chance = enclose(0), enclose(0), enclose(1)
    for term, (low, high) in zip(terms, ranges, strict=True):
        span = term.count * between(low, high)
        u, v = u + term.weights[0] * span, v + term.weights[1] * span
        within = term.law.probability(">=", low) - term.law.probability(">", high)
        chance *= fn.maximum(within.lower, 0) ** term.count
    return abs(u), abs(v), chance


def _far_boxes(terms: Sequence[Term], gap: Enclosure, far: bool) -> Iterator[Atom]:
    """One unbounded variable so large that the sizes differ by `gap`; the others within ±1."""
    gains = [abs(abs(term.weights[0]) - abs(term.weights[1])) for term in terms]
    index = max(range(len(terms)), key=lambda i: log_size(gains[i]))
    term, gain = terms[index], gains[index]
    if len(terms) > 2 or term.law.support()[1].is_finite or not compare(gain, ">", 0):
        return
    alone = len(terms) == 1 and term.weights[1] == 0
    # What the widths of the ranges can take away from the difference.
    loss = 0 if alone else total(t.count * abs(w) for t in terms for w in t.weights)
    start = (gap + loss) / (gain * term.count)
    start = (start + _FAR * (1 + loss / gain) if far else start * "1.000001").upper
    ranges = [(enclose(-1), enclose(1))] * len(terms)
    ranges[index] = start, INFINITY if alone else start + 1
    with contextlib.suppress(OutOfReach, Imprecise):
        yield _box(terms, ranges)


def _one_huge_coordinate(
    blocks: Sequence[Block],
    block: Block,
    p: Enclosure,
    centre: Enclosure,
    distance: Enclosure | None,
) -> Iterator[Event]:
    if block.terms[0].law.support()[1].is_finite:
        return

    def ordinary(side: int) -> Enclosure:
        """By Markov's inequality, the other coordinates' norm is at most this half the time."""
        return (
            2
            * total(
                other.count
                * total(t.count * abs(t.weights[side]) * t.law.lp_norm(p) for t in other.terms) ** p
                for other in blocks
            )
        ) ** (1 / p)

    alone = all(term.weights[1] == 0 for other in blocks for term in other.terms)
    rest = enclose(0) if alone else fn.maximum(ordinary(0), ordinary(1))
    gap = (abs(centre) + rest) * _FAR if distance is None else abs(centre) + rest + distance
    for u, v, chance in _far_boxes(block.terms, gap, distance is None):
        log_chance = _log(chance if alone else chance / 2)
        if compare(u, ">", v):
            yield Event(between(u - v - rest, INFINITY), log_chance)
        else:
            yield Event(between(-INFINITY, u - v + rest), log_chance)

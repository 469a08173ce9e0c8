"""Paths into the corners of a domain and into its ties, at scales far beyond a float's."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb
from numpy.random import Generator

from mdi_verify.search.hunt.arithmetic import Floats, ball
from mdi_verify.search.hunt.landscape import NOWHERE, Landscape, Point, as_point
from mdi_verify.search.hunt.polishing import golden_section

_NEAR = [2, 4, 7, 11, 16, 23, 32, 46, 70, 110, 200]
_FAR = [*_NEAR, 400, 1e3, 3e3, 1e4, 1e5, 1e7, 1e10, 1e15]
_FINE = [1.25**n for n in range(48)] + [4.0**n for n in range(8, 26)] + [1e20, 1e30, 1e45]
_PLAIN = [Fraction(0), Fraction(1), Fraction(1, 2), Fraction(-1), Fraction(2)]
_REFINED_DIPS = 3
_MOST_ROAMING = 5000


@dataclass(frozen=True)
class Path:
    """At time t, each coordinate is base + speed·t + offset·exp(−t)."""

    base: Point
    speeds: Sequence[float]
    offsets: Sequence[float] | Floats

    def at(self, time: Any) -> Point:
        nearness = (-arb(time)).exp()
        moves = zip(self.base, self.speeds, self.offsets, strict=True)
        return [(u + arb(time) * float(s) + nearness * float(o)).mid() for u, s, o in moves]


def follow(landscape: Landscape, path: Path, fine: bool = False) -> None:
    """Score points along `path`, and search each dip between them."""
    times = _NEAR if not any(path.speeds) else _FINE if fine else _FAR
    seen: list[list[Any]] = []
    for time in times:
        seen.append(landscape.scores(path.at(time)))
        if time > 100 and all(not scores[1] < NOWHERE for scores in seen[-2:]):
            break
    for scale in 0, 1:
        line = [scores[scale] for scores in seen]
        dips = [i for i in range(1, len(line) - 1) if line[i - 1] > line[i] < line[i + 1] < NOWHERE]
        for i in sorted(dips, key=line.__getitem__)[:_REFINED_DIPS]:
            golden_section(
                lambda time: landscape.scores(path.at(time))[scale],  # noqa: B023
                arb(times[i - 1]),
                arb(times[i + 1]),
                110,
            )


def into(point: Point, soft: Sequence[Floats], chance: Generator) -> Iterator[Path]:
    """Paths that close in on a minimum. A coordinate that is far out goes on outward."""
    speeds = [math.copysign(1, float(u)) if abs(u) > 10 else 0 for u in point]
    base = [arb(0) if speed else u for u, speed in zip(point, speeds, strict=True)]
    for direction in [*soft, chance.normal(size=len(point))][: len(point)]:
        for sign in (1, -1) if not all(speeds) else (1,):
            yield Path(base, speeds, sign * direction)
    if any(speeds) and not all(speeds):
        yield Path(base, speeds, [0] * len(point))


def into_corners(landscape: Landscape, chance: Generator) -> Iterator[Path]:
    """Paths to the ends of the ranges and to plain values: each alone, all at once, then mixed."""
    size = landscape.dimension
    marks = [
        landscape.coordinates([ball(value)] * size)
        for value in dict.fromkeys([*_PLAIN, *landscape.goal.numbers[:4]])
    ]
    still, centre = [0.0] * size, [arb(0.3 + 0.2 * i) for i in range(size)]
    for sign, i in itertools.product((1, -1), range(size + (size > 1))):
        yield Path(centre, [sign * (i in (j, size)) for j in range(size)], still)
    for mark in marks:
        if all(u.is_finite() for u in mark) and not landscape.is_integer.all():
            direction = chance.normal(size=size)
            yield from (Path(mark, still, sign * direction) for sign in (1, -1))
    for _ in range(60 * size**2 if size > 1 else 0):
        base, speeds, offsets = [], [], []
        shared = chance.normal()
        for i in range(size):
            mark, kind = marks[chance.integers(3)][i], chance.integers(6)
            is_marked = kind < 2 and mark.is_finite()
            base.append(mark if is_marked else arb(shared if kind % 2 else 1.5 * chance.normal()))
            speeds.append(
                0 if kind < 3 else chance.choice([1, 1, 1, 2, 0.5, 0.01]) * chance.choice([1, -1])
            )
            offsets.append(chance.normal() * (kind != 0))
        yield Path(base, speeds, offsets)


def roam(landscape: Landscape, chance: Generator) -> None:
    """Where floats overflow: scatter points over many scales, and improve the best by turns."""
    size = landscape.dimension
    kept: list[tuple[Any, Floats]] = []
    for turn in range(_MOST_ROAMING):
        if kept and turn % 2:
            stretch = chance.normal(size=size) * (chance.random(size) < 0.7) + chance.normal()
            place = kept[chance.integers(len(kept))][1]
            growth = np.exp(stretch * 10 ** chance.uniform(-2, -0.3))
            place = place * growth if chance.random() < 0.6 else place + stretch
        else:
            # One scale for all, with ordinary ratios between them, or a scale for each.
            count, decades = chance.choice([1, size, size]), chance.choice([1.5, 2.5, 4])
            place = chance.choice([1, -1], count) * 10 ** chance.uniform(
                decades - 2, decades, count
            )
            place = place * (chance.random(size) < 0.85) + chance.normal(size=size)
        landscape.budget.charge(60)
        if (score := landscape.scores(as_point(place))[0]) < NOWHERE and abs(place).max() < 1e6:
            kept = sorted([*kept, (score, place)], key=lambda pair: pair[0])[:4]


def numerators(number: Any) -> Iterator[int]:
    """1, then the numerators of the convergents of a positive ball, as far as it tells them."""
    before, now = 0, 1
    yield now
    while number.is_finite() and (whole := number.floor().unique_fmpz()) is not None:
        number, before, now = 1 / (number - whole), now, int(whole) * now + before
        yield now


def near_periods(landscape: Landscape) -> None:
    """Integers that come closest to multiples of π/2, where sin, cos and tan are extreme."""
    for period in arb.pi() / 2, arb.pi() / 4:
        for before, now in itertools.islice(itertools.pairwise(numerators(period)), 45):
            for n in now, now + before, 3 * now:
                point = landscape.coordinates([arb(n)] * landscape.dimension)
                if all(u.is_finite() for u in point):
                    landscape.scores(point)

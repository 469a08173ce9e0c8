"""Curves of cases, on which one number or two go to their extremes as powers of k or of ln k.

They start from landmarks and use no seed, so every run meets the same ones in the same order.
"""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from mdi_verify.claims.claim import Family, k
from mdi_verify.claims.domains import Domain, OneOf, Reals
from mdi_verify.claims.domains.base import Raw, leaf_at
from mdi_verify.claims.domains.scalars import Direction
from mdi_verify.claims.variables import Variable
from mdi_verify.core.cases import Case, Leaf, NoSuchCase, assemble
from mdi_verify.core.closed_forms import tidy
from mdi_verify.errors import InvalidInput
from mdi_verify.search.constants.ladders import name_of
from mdi_verify.search.generation import settings_of
from mdi_verify.search.state import Search
from mdi_verify.writing import case_text

# How far a number has gone at k = 2^height.
_PACES = {
    "k": lambda height: 2**height,
    "√k": lambda height: 2 ** (height // 2),
    "k^(1/16)": lambda height: 2 ** (height // 16),
    "log₂ k": lambda height: height,
}
_PAIRED_PACES = (("k", "k"), ("k", "√k"), ("√k", "k"), ("k", "log₂ k"), ("log₂ k", "k"))
# For a kind's own number and a plain one: in step, or so that either outruns any usual power.
_CHIEF_PACES = (("k", "k"), ("k^(1/16)", "k"), ("k", "k^(1/16)"))
_BETWEEN = Fraction(2, 5)  # of the way from one setting to the next: midpoints are often special
_FAR_SETTING = Fraction(15, 16)  # of the ordinary values, where a range has no end


@dataclass(frozen=True)
class Move:
    leaf: Leaf
    direction: Direction
    pace: str

    def at(self, height: int) -> Fraction:
        return Fraction(self.direction.at(Fraction(_PACES[self.pace](height))))

    def __str__(self) -> str:
        way, size = self.direction, abs(self.direction.step)
        term = f"{size}·{self.pace}".removeprefix("1·") if way.outward else f"{size}/{self.pace}"
        start = f"{way.origin} {'+' if way.step > 0 else '−'} "
        return f"{name_of(self.leaf)} = {start if way.origin else '−' * (way.step < 0)}{term}"


@dataclass(frozen=True)
class Curve:
    base: Case
    moves: tuple[Move, ...]

    def reaches(self, height: int) -> bool:
        """Whether the search may go that far. The statement itself may stop sooner."""
        return all(
            move.leaf.range.searches_exactly(value := move.at(height))
            or not move.leaf.range.contains(value)
            for move in self.moves
        )

    def at(self, height: int) -> Case:
        values = [(move.leaf, move.at(height)) for move in self.moves]
        if not all(leaf.range.contains(value) for leaf, value in values):
            raise NoSuchCase
        case = self.base.with_leaves(values)
        # A range that depends on an earlier variable may have pulled a number off the curve.
        if any(leaf_at(case.raws[leaf.variable], leaf.path) != value for leaf, value in values):
            raise NoSuchCase
        return case

    def hastened(self) -> Curve:
        """With k in place of log₂ k."""
        paces = {"log₂ k": "k"}
        moves = (Move(m.leaf, m.direction, paces.get(m.pace, m.pace)) for m in self.moves)
        return Curve(self.base, tuple(moves))

    def family(self) -> Family | None:
        """The same cases with k² for k, if every number is a scalar that moves as a power."""
        powers = {"k": k**2, "√k": k}
        if any(move.leaf.path or move.pace not in powers for move in self.moves):
            return None
        terms = {m.leaf.variable: tidy(m.direction.at(powers[m.pace])) for m in self.moves}
        return Family({**self.base.raws, **terms})

    def __str__(self) -> str:
        return f"{', '.join(map(str, self.moves))}, starting from {case_text(self.base.written)}"


_Way = tuple[Leaf, Direction]
_Data = dict[Variable, Raw]
_Shape = tuple[_Data, tuple[Move, ...]]  # the kinds that differ from the plainest, and the moves


def curves(search: Search) -> Iterator[Curve]:
    """The most telling first, since a budget may end the list anywhere.

    The plainest case has each number moved alone in every setting of the constant's parameters,
    and then its numbers in pairs. Other kinds of law, set and the like follow: their own numbers
    alone, those beside a plain number, and last all else.
    """
    if (plain := _started(search, {})) is None:
        return
    named, further = _settings(search, plain)
    for setting in *named, *further:
        if base := _started(search, setting):
            yield from (Curve(base, (Move(*way, "k"),)) for way in ways_out(search, base))
    pairs, others = list[_Shape](), list[_Shape]()
    for moves in _paired(ways_out(search, plain)):
        (pairs if _is_of_scale(moves) else others).append(({}, moves))
    yield from _in_turn(search, pairs, named)
    chief: list[_Shape] = []
    for variable, raw in other_kinds(search, plain):
        if base := _started(search, kind := {variable: raw}):
            for moves, is_chief in _moves_in_kind(ways_out(search, base), variable):
                (chief if is_chief else others).append((kind, moves))
    chief.sort(key=lambda shape: len(shape[1]))
    yield from _in_turn(search, chief, named + further[:1])
    yield from _in_turn(search, others, named)
    yield from _in_turn(search, chief, further[1:])
    yield from _in_turn(search, pairs + others, further)


def _moves_in_kind(
    ways: Sequence[_Way], variable: Variable
) -> Iterator[tuple[tuple[Move, ...], bool]]:
    """The moves for one kind of `variable`, each with whether it is among the first to try."""
    own = [way for way in ways if way[0].variable is variable]
    yield from (((Move(*way, "k"),), way in own or not own) for way in ways)
    for first, second, paces in itertools.product(own, ways, _CHIEF_PACES):
        if first[0].range.push and not second[0].path and second[1].outward:
            yield (Move(*first, paces[0]), Move(*second, paces[1])), True
    for moves in _paired(ways):
        if not own:
            # A logarithm gets so short a way that one kind's constant factor can hide its effect.
            yield moves, _is_of_scale(moves) and any(move.pace == "log₂ k" for move in moves)
        elif any(move.leaf.variable is variable for move in moves):
            yield moves, False


def _is_of_scale(moves: Sequence[Move]) -> bool:
    """Whether each number goes to 0 or to infinity, which is where rates are stated."""
    return all(move.direction.outward or not move.direction.origin for move in moves)


def _in_turn(
    search: Search, shapes: Sequence[_Shape], settings: Sequence[_Data]
) -> Iterator[Curve]:
    """Every shape in every setting, and each once before any twice."""
    for turn in range(len(settings)):
        for place, (kind, moves) in enumerate(shapes):
            if base := _started(search, {**kind, **settings[(place + turn) % len(settings)]}):
                yield Curve(base, moves)


def _started(search: Search, chosen: _Data) -> Case | None:
    """The case of first landmarks, but for the `chosen` values."""

    def choose(variable: Variable, domain: Domain) -> Raw:
        if variable not in chosen:
            for landmark in domain.landmarks():
                return landmark
            raise NoSuchCase
        try:
            return domain.read(chosen[variable])
        except InvalidInput:
            raise NoSuchCase from None

    with contextlib.suppress(NoSuchCase):
        return assemble(search.part.variables, choose)
    return None


def _settings(search: Search, plain: Case) -> tuple[list[_Data], ...]:
    """Each parameter at its landmarks; and at the ends of its range, and between all those."""
    named: list[_Data] = [{}]
    further: list[_Data] = []
    for variable in search.parameters:
        landmarks = settings_of(variable, span := plain.domains[variable])
        named += [{variable: raw} for raw in landmarks[1:]]
        if isinstance(span, Reals):
            further += [{variable: value} for value in _beside(span, landmarks)]
    return named, further


def _beside(span: Reals, landmarks: Sequence[Fraction]) -> list[Fraction]:
    ends = [
        next(end for end in (searched, stated, span.ordinary(share)) if end is not None)
        for searched, stated, share in (
            (span.search_high, span.high, _FAR_SETTING),
            (span.search_low, span.low, 1 - _FAR_SETTING),
        )
    ]
    gaps = itertools.pairwise(sorted({*landmarks, *ends}))
    values = [*ends, *(span.fit(low + (high - low) * _BETWEEN) for low, high in gaps)]
    return [v for v in dict.fromkeys(values) if span.searches(v) and v not in landmarks]


def other_kinds(search: Search, case: Case) -> list[tuple[Variable, Raw]]:
    """The first landmark of each other kind of law, set or the like, the variables in turn."""
    columns = []
    for variable, first in case.raws.items():
        if isinstance(first, dict) and "kind" in first and variable not in set(search.parameters):
            domain, kinds = case.domains[variable], dict[str, Raw]()
            for option in domain, *(domain.unsampled if isinstance(domain, OneOf) else ()):
                for raw in option.landmarks():
                    kinds.setdefault(raw["kind"], raw)
            columns.append(
                [(variable, raw) for kind, raw in kinds.items() if kind != first["kind"]]
            )
    return [pair for row in itertools.zip_longest(*columns) for pair in row if pair]


def ways_out(search: Search, base: Case) -> list[_Way]:
    """Each number that is not an entry of a list, toward each extreme that it may approach."""
    return [
        (leaf, direction)
        for leaf in base.leaves
        if leaf.variable not in set(search.parameters) and "list" not in leaf.kinds
        for direction in leaf.range.directions(leaf.value)
        if _is_endless(leaf.range, direction)
    ]


def _paired(ways: Sequence[_Way]) -> Iterator[tuple[Move, ...]]:
    """The chief numbers in pairs."""
    chief = [way for way in ways if not way[0].path or way[0].range.push]
    for paces in _PAIRED_PACES:
        for first, second in itertools.combinations(chief, 2):
            if first[0] is not second[0]:
                yield Move(*first, paces[0]), Move(*second, paces[1])


def _is_endless(span: Reals, direction: Direction) -> bool:
    """An end that is itself a case is no extreme, unless it is 0 and so a matter of scale."""
    if direction.outward:
        return (span.high if direction.step > 0 else span.low) is None
    return not (direction.origin and span.contains(direction.origin))

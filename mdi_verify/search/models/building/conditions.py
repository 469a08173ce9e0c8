"""Hypotheses, and the way in which each can be met by the choice of one letter."""

from __future__ import annotations

import functools
import hashlib
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims import propositions as pr
from mdi_verify.claims.language.arrays import Entry, RandomVariable, offset_of
from mdi_verify.claims.language.assumptions import Assumption
from mdi_verify.claims.language.indices import ForEach, Index
from mdi_verify.claims.variables import Scalar, Variable
from mdi_verify.search.models.floats.scope import name_of

FORMS = ("symmetric", "psd", "positive_definite", "probability_vector")
ORDERS = ("loewner", "strict_loewner")
INVERTIBLE = (
    *("add", "subtract", "multiply", "divide", "negate", "abs"),
    *("power", "sqrt", "exp", "log", "max", "min"),
)
# How likely each way is to fail, or to spoil another hypothesis.
COSTS = {
    **{"bound": 0, "step": 0, "form": 0, "above": 0, "sort": 0, "recurrence": 0},
    **{"mean": 1, "below": 1, "variance": 2, "square": 2, "scale": 3, "line": 4, "luck": 10},
    **{"choice": 0, "whole": 0, "given": 1, "orthonormal": 0},
}


@functools.lru_cache(maxsize=4096)
def occurrences(node: Any) -> Counter[Any]:
    """How often each variable and random variable stands in `node`."""
    if isinstance(node, Variable | RandomVariable):
        return Counter([node])
    operands = () if isinstance(node, ex.Constant) else node.operands
    return sum(map(occurrences, operands), Counter())


def fingerprint(node: Any, marks: Mapping[Any, Any], known: dict[Any, str] | None = None) -> str:
    """The same for two terms that differ only in names, but for the letters in `marks`."""
    known = {} if known is None else known
    if node not in known:
        if isinstance(node, Variable | RandomVariable | Index | ex.Constant):
            text = f"{len(node.shape)} {getattr(node, 'is_integer', '')} {marks.get(node)}"
        else:
            label, operands = name_of(node) or node.label(), node.operands
            if isinstance(node, pr.Comparison) and ">" in node.relation:
                label, operands = node.relation.replace(">", "<"), operands[::-1]
            parts = [fingerprint(operand, marks, known) for operand in operands]
            is_unordered = isinstance(node, pr.All | pr.AnyOf) or label in (
                *("add", "multiply", "==", "independent", "identically_distributed"),
            )
            text = f"{label} {sorted(parts) if is_unordered else parts}"
        known[node] = hashlib.sha1(f"{type(node).__name__} {text}".encode()).hexdigest()[:12]
    return known[node]


@dataclass(frozen=True, eq=False)
class Condition:
    """A hypothesis, with the ranges of its indices taken off."""

    loops: tuple[ForEach, ...]
    body: Any

    @property
    def letters(self) -> list[Any]:
        return list(occurrences(self.body))

    @property
    def is_equation(self) -> bool:
        return getattr(self.body, "relation", "") == "=="

    @functools.cached_property
    def closed(self) -> Any:
        node = self.body
        for loop in reversed(self.loops):
            node = loop.with_operands((*loop.operands[:3], node))
        return node


def conditions_of(node: Any, loops: tuple[ForEach, ...] = ()) -> Iterator[Condition]:
    if isinstance(node, ForEach):
        yield from conditions_of(node.body, (*loops, node))
    elif isinstance(node, pr.All):
        for operand in node.operands:
            yield from conditions_of(operand, loops)
    else:
        yield Condition(tuple(loop for loop in loops if loop.index in node.free_indices), node)


def unchained(conditions: list[Condition]) -> list[Condition]:
    """E[X] = E[Y] = 0 as two equations with one random variable each, which can be met in turn."""

    def is_of_chance(term: Any) -> bool:
        return any(letter.is_random for letter in occurrences(term))

    def ranges(condition: Condition) -> tuple[Any, ...]:
        return tuple(id(end) for loop in condition.loops for end in loop.operands[:3])

    values = {
        (own, ranges(condition)): other
        for condition in conditions
        if condition.is_equation
        for own, other in (condition.body.operands, condition.body.operands[::-1])
        if is_of_chance(own) and not is_of_chance(other)
    }
    for place, condition in enumerate(conditions):
        body = condition.body
        if condition.is_equation and all(map(is_of_chance, body.operands)):
            for own, other in body.operands, body.operands[::-1]:
                if (value := values.get((other, ranges(condition)))) is not None:
                    link = Condition(condition.loops, ex.rebuilt(body, (own, value)))
                    return unchained([*conditions[:place], link, *conditions[place + 1 :]])
    return conditions


@dataclass(frozen=True, eq=False)
class Rule:
    """`way` meets `condition` by acting on `target`, a term of the letter that is built last."""

    way: str
    condition: Condition
    target: Any = None
    place: Any = None  # the letter or its entry, inside `target`


def letter_of(term: Any) -> Any:
    return term.base if isinstance(term, Entry) else term


def places_of(letter: Any, node: Any) -> list[Any]:
    """The distinct terms by which `node` names `letter` or its entries."""
    if letter_of(node) is letter:
        return [node]
    if isinstance(node, Variable | RandomVariable):
        return []
    found = (place for operand in node.operands for place in places_of(letter, operand))
    return list(dict.fromkeys(found))


def _descent(node: Any, letter: Any) -> Iterator[Any]:
    """The terms on the way to `letter`, for as long as each step can be undone."""
    while True:
        holding = [operand for operand in node.operands if letter in occurrences(operand)]
        can_undo = isinstance(node, pr.Comparison) or name_of(node) in INVERTIBLE
        if len(holding) != 1 or not can_undo or holding[0].shape:
            return
        node = holding[0]
        yield node


def ordered_sides(body: Any) -> tuple[Any, Any] | None:
    """The smaller and the larger matrix, if `body` orders two."""
    if isinstance(body, Assumption):
        if body.name in ORDERS:
            return body.operands[0], body.operands[1]
        if body.name in FORMS[1:3] and name_of(body.operands[0]) == "subtract":
            return body.operands[0].operands[1], body.operands[0].operands[0]
    return None


def _is_plain(place: Any) -> bool:
    """Whether each subscript is fixed, or an index plus a number."""
    subscripts = place.subscripts if isinstance(place, Entry) else ()
    return all(not s.free_indices or isinstance(offset_of(s)[0], Index) for s in subscripts)


def _moment(term: Any, letter: Any) -> tuple[str, Any] | None:
    name = name_of(term)
    if name not in ("E", "Var"):
        return None
    [inner], way = term.operands, "mean" if name == "E" else "variance"
    if name == "E" and name_of(inner) == "power" and inner.operands[1] is ex.expression(2):
        inner, way = inner.operands[0], "square"
    return (way, inner) if letter_of(inner) is letter and _is_plain(inner) else None


def _choices(body: Any, places: list[Any]) -> bool:
    """Whether `body` lists the values that a letter may take."""
    return isinstance(body, pr.AnyOf) and all(
        getattr(option, "relation", "") == "=="
        and option.left is places[0]
        and isinstance(option.right, ex.Literal)
        for option in body.operands
    )


def _is_gram(term: Any, letter: Any) -> bool:
    """Whether it is QᵀQ or QQᵀ, of a matrix that `letter` names."""
    return name_of(term) == "matmul" and any(
        letter_of(own) is letter
        and len(own.shape) == 2
        and name_of(other) == "transpose"
        and other.operands[0] is own
        for own, other in (term.operands, term.operands[::-1])
    )


def rule_for(condition: Condition, letter: Any, is_process: bool = False) -> Rule:
    """`is_process` says that the letter is built step by step, as a martingale is."""
    body, places = condition.body, places_of(letter, condition.body)
    if sides := ordered_sides(body):
        for way, own, other in ("above", *sides[::-1]), ("below", *sides):
            if letter_of(own) is letter and letter not in occurrences(other):
                return Rule(way, condition, other, own)
    if isinstance(body, Assumption) and body.name in FORMS:
        return Rule("form" if letter_of(body.operands[0]) is letter else "luck", condition)
    if _choices(body, places):
        return Rule("choice", condition, [option.right for option in body.operands])
    if not isinstance(body, pr.Comparison) or body.relation == "!=":
        return Rule("luck", condition)
    for side, rest in (body.operands, body.operands[::-1]) if condition.is_equation else ():
        if name_of(rest) == "identity" and _is_gram(side, letter):
            return Rule("orthonormal", condition)
        if name_of(side) == "floor" and side.operands[0] is rest and letter_of(rest) is letter:
            return Rule("whole", condition)
        if (
            name_of(side) == "E_given"
            and side.operands[0] is letter
            and occurrences(body)[letter] == 1
        ):
            return Rule("given", condition, side - rest)
    for term in (body.left, body.right) if body.left.shape else ():
        if (moment := _moment(term, letter)) and moment[0] == "mean":
            return Rule("mean", condition, term, moment[1])
        if term is letter and any(name_of(side) == "transpose" for side in body.operands):
            return Rule("form", Condition((), Assumption("symmetric", (letter,))))
    for term in _descent(body, letter):
        if letter_of(term) is letter and _is_plain(term):
            return Rule("bound", condition, term, term)
        if moment := _moment(term, letter):
            return Rule(moment[0], condition, term, moment[1])
        is_step = is_process and name_of(term) == "subtract" and len(places) == 2
        if is_step and all(letter_of(side) is letter for side in term.operands):
            return Rule("step", condition, term, term.operands[0])
    if (latest := _latest(places)) is not None and condition.loops and not is_process:
        if all(letter_of(side) is letter for side in body.operands):
            return Rule("sort", condition, latest, latest)
        if any(term is latest for term in _descent_to(body, latest)):
            return Rule("recurrence", condition, latest, latest)
    own, other = sorted(body.operands, key=lambda side: letter not in occurrences(side))
    place = places[0] if len(places) == 1 and _is_plain(places[0]) else letter
    if place.free_indices - body.free_indices:
        place = _leading(place, body.free_indices)
    if own.shape:
        return Rule("luck", condition)
    is_alone = letter not in occurrences(other) and other is not ex.expression(0)
    if is_alone and not isinstance(letter, Scalar):
        return Rule("scale", condition, own, place)
    return Rule(
        "line" if condition.is_equation and not body.is_random else "luck", condition, own, place
    )


def _leading(place: Entry, free: frozenset[Any]) -> Any:
    """The entry at those first subscripts whose indices are free, as x_t is of x_(t,j)."""
    kept = []
    for subscript in place.subscripts:
        if subscript.free_indices - free:
            break
        kept.append(subscript)
    return Entry(place.base, kept).interned() if kept else place.base


def _latest(places: list[Any]) -> Any:
    """Of several entries of a sequence at one index plus a number, the last."""
    if len(places) < 2 or not all(isinstance(p, Entry) and len(p.base.shape) == 1 for p in places):
        return None
    offsets: list[tuple[Any, Fraction]] = [offset_of(place.subscripts[0]) for place in places]
    if not all(isinstance(base, Index) and base is offsets[0][0] for base, _ in offsets):
        return None
    return max(zip(places, offsets, strict=True), key=lambda pair: pair[1][1])[0]


def _descent_to(node: Any, target: Any) -> Iterator[Any]:
    while isinstance(node, pr.Comparison) or name_of(node) in INVERTIBLE:
        holding = [operand for operand in node.operands if contains(operand, target)]
        if len(holding) != 1:
            return
        node = holding[0]
        yield node


@functools.lru_cache(maxsize=4096)
def contains(node: Any, target: Any) -> bool:
    operands = () if isinstance(node, Variable | RandomVariable | ex.Constant) else node.operands
    return node is target or any(contains(operand, target) for operand in operands)

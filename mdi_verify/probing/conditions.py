"""Hypotheses dropped, weakened and added. A bound of a variable is a hypothesis too."""

import dataclasses
import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.edits import Edit, assume, drop, replace
from mdi_verify.claims.language.arrays import Array, Indexed, RandomVariable
from mdi_verify.claims.language.assumptions import ASSUMPTIONS, Assumption, assumption, members
from mdi_verify.claims.language.indices import closed, index
from mdi_verify.claims.language.operators import apply
from mdi_verify.claims.propositions import Comparison, Proposition
from mdi_verify.claims.statement import Statement
from mdi_verify.claims.typed import TypedStatement
from mdi_verify.claims.variables import Scalar
from mdi_verify.probing.changes import Slip
from mdi_verify.probing.sites import number_of

if TYPE_CHECKING:
    from mdi_verify.claims.parsing.reading import Line, Reading

_WEAKER = {
    "independent": "pairwise_independent",
    "positive_definite": "psd",
    "psd": "symmetric",
    "sub_gaussian": "sub_exponential",
    "martingale": "supermartingale",
    "strict_loewner": "loewner",
}
_KINDS = {">=": "at_least", ">": "above", "<=": "at_most", "<": "below"}


@dataclass(frozen=True, eq=False)
class Hypothesis:
    """A condition as it was given, the edit that drops it, and those that drop a piece of it."""

    text: str
    dropped: Edit
    pieces: tuple[Edit, ...] = ()


def hypotheses(statement: Statement, reading: "Reading | None") -> Iterator[Hypothesis]:
    if reading is None and isinstance(statement, TypedStatement):
        from mdi_verify.claims.parsing import read_claim  # the grammar is slow to load

        claim = " and ".join(f"({text})" for text in statement.typed_conclusions)
        is_one = len(statement.typed_conclusions) == 1
        reading = read_claim(claim[1:-1] if is_one else claim, statement.typed_given)
    if reading is not None:
        yield from (_typed(reading, line) for line in reading.lines if line.conditions)
        return
    for condition in statement.given:
        yield Hypothesis(str(condition), drop(condition))
    is_elementary = all(part.is_elementary for part in statement.parts)
    for letter in _scalars(statement):
        for kind, bound in zip(letter.bound_kinds, letter.conditions, strict=True):
            if is_elementary or not (letter.is_integer and kind == "at_least"):
                yield Hypothesis(str(bound), _bounded(letter, {kind: None}, f"without {bound}"))
            elif (number_of(bound.right) or 0) > 1:  # a size is at least 1 in any case
                yield Hypothesis(str(bound), _bounded(letter, {kind: 1}, f"without {bound}"))


def _typed(reading: "Reading", line: "Line") -> Hypothesis:
    def keeping(kept: tuple[Proposition, ...], text: str) -> Edit:
        shorter = dataclasses.replace(line, conditions=kept)
        lines = tuple(shorter if other is line else other for other in reading.lines)
        return Edit(text, lambda _: dataclasses.replace(reading, lines=lines).claim.statement)

    pieces = [
        keeping(tuple(c for c in line.conditions if c is not piece), f"without {piece}")
        for piece in line.conditions
    ]
    whole = Edit(f"without {line.text}", lambda _: reading.without(line).statement)
    return Hypothesis(line.text, whole, tuple(pieces) if len(pieces) > 1 else ())


def weakenings(statement: Statement) -> Iterator[Edit]:
    for old in ex.find(Assumption, *statement.given):
        is_pair = len(old.operands) == 2 and all(subject.is_random for subject in old.operands)
        if old.name in _WEAKER and not (old.name == "independent" and is_pair):
            yield replace(old, Assumption(_WEAKER[old.name], old.operands).interned())


def missing_conditions(statement: Statement, has_witness: bool) -> Iterator[Slip]:
    """The hypotheses that people leave out. `has_witness` is False for a failure by growth."""
    for old in ex.find(Assumption, *statement.given):
        for strong in (name for name, weak in _WEAKER.items() if weak == old.name):
            edit = replace(old, Assumption(strong, old.operands).interned())
            yield Slip(
                edit, 1 if strong == "independent" else 1.4, str(Assumption(strong, old.operands))
            )
    yield from _on_numbers(statement, has_witness)
    yield from _on_random_variables(ex.find(RandomVariable, *statement.roots))
    yield from _on_arrays(ex.find(Array, *statement.roots))


def _scalars(statement: Statement) -> list[Scalar]:
    return [letter for letter in statement.variables if isinstance(letter, Scalar)]


def _bounded(letter: Scalar, bounds: dict[str, Any], text: str) -> Edit:
    """Gives the variable of this name other bounds. None removes one."""

    def applied(statement: Statement) -> Statement:
        old = next(other for other in _scalars(statement) if other.name == letter.name)
        ends = dict(zip(old.bound_kinds, old.operands, strict=True)) | bounds
        ordered = {kind: ends.get(kind) for kind in _KINDS.values()}
        new = Scalar(old.name, old.is_integer, ordered, **{**old.search, "landmarks": ()})
        new.rank = old.rank
        given = tuple(c for c in statement.given if c not in set(old.conditions))
        kept = [c for c in new.conditions[:1] if len(given) < len(statement.given)]
        edited = Statement(statement.conclusions, given).substituted({old: new})
        return Statement(edited.conclusions, (*edited.given, *kept))

    return Edit(text, applied)


def _narrowed(letter: Scalar, relation: str, end: Any) -> Edit | None:
    """Assumes a bound, as a range where it can be one. None if it cuts off nothing, or all."""
    condition = Comparison(letter, relation, end).interned()
    bounds = {_KINDS[relation]: end}
    for old in letter.conditions:
        if old.relation[0] == relation[0]:
            if (value := number_of(old.right)) is None:
                return assume(condition)
            is_inside = end > value if relation[0] == ">" else end < value
            if not (is_inside or (end == value and len(relation) < len(old.relation))):
                return None
            bounds = {_KINDS[old.relation]: None} | bounds
        elif (value := number_of(old.right)) is not None and (
            end >= value if relation[0] == ">" else end <= value
        ):
            return None
    return _bounded(letter, bounds, f"assuming {condition}")


def _on_numbers(statement: Statement, has_witness: bool) -> Iterator[Slip]:
    letters = _scalars(statement)
    for letter in letters:
        usual = [(">=", 0, 1.2), (">", 0, 1.25), (">=", 1, 2.6), ("<=", 1, 2.6), ("<=", 0, 3.3)]
        if letter.is_integer:
            usual = [(">=", 0, 1.2), (">=", 1, 1.3), (">=", 2, 1.4), (">=", 3, 2.9)]
            usual += [(">=", least, 3 + least / 10) for least in (4, 5, 6)]
            if not has_witness:  # leaving out the first few values stops no growth
                usual = usual[:2]
        for relation, end, size in usual:
            if edit := _narrowed(letter, relation, end):
                collapse = letter <= end if ">" in relation else letter >= end
                yield Slip(edit, size, (letter.name, relation[0]), collapse)
    for relation, size in (">=", 1.7), (">", 1.75):
        signs = [(v, edit) for v in letters if (edit := _narrowed(v, relation, 0))]
        if len(signs) > 1:
            together = signs[0][1]
            for _, edit in signs[1:]:
                together &= edit
            names = ", ".join(str(letter) for letter, _ in signs)
            text = f"assuming {names} {'≥' if '=' in relation else '>'} 0"
            yield Slip(together.described(text), size, "signs", signs[0][0] <= 0)
    yield from _orderings(statement, letters)


def _orderings(statement: Statement, letters: list[Scalar]) -> Iterator[Slip]:
    """Two letters of one kind; likelier, two that the claim divides or subtracts."""
    pairs: dict[tuple[Any, ...], float] = {
        pair: 3.2
        for pair in itertools.combinations(letters, 2)
        if pair[0].is_integer == pair[1].is_integer
    }
    for call in ex.find(ex.Call, *statement.conclusions):
        names = [o for o in call.operands if isinstance(o, Scalar | ex.Definition)]
        is_pair = len(names) == 2 and not (call.is_random or call.shape or call.has_constants)
        if is_pair and call.quantity in (ex.DIVIDE, ex.SUBTRACT):
            pairs[call.operands] = 2.2
    for pair, size in pairs.items():
        for large, small in pair, pair[::-1]:
            topic = frozenset([small.name, large.name])
            yield Slip(assume(large >= small), size, topic, large <= small)


def _typical_entry(letter: Indexed) -> Any:
    return letter[tuple(map(index, "ijk"[: len(letter.axes)]))] if letter.axes else letter


def _on_random_variables(letters: list[RandomVariable]) -> Iterator[Slip]:
    entries = [_typical_entry(letter) for letter in letters]
    for letter, entry in zip(letters, entries, strict=True):
        mean, is_constant = apply("E", entry), apply("Var", entry) <= 0
        usual = [(mean == 0, 1.2), (entry >= 0, 1.6), (mean > 0, 1.7), (abs(entry) <= 1, 3.1)]
        if letter.axes:
            family = members(letter)
            usual += [(assumption("independent", family), 1.1)]
            usual += [(assumption("identically_distributed", family), 2.5)]
        usual += [(assumption("symmetric_law", entry), 3.3)]
        for condition, size in usual:
            edit = assume(closed(condition)).described(f"assuming {condition}")
            yield Slip(edit, size, str(condition), is_constant)
    if len(letters) > 1:
        is_constant = apply("Var", entries[0]) <= 0
        yield Slip(assume(assumption("independent", *letters)), 1.3, "independent", is_constant)
        centred = [closed(apply("E", entry) == 0) for entry in entries]
        text = f"assuming {' = '.join(f'E[{entry}]' for entry in entries)} = 0"
        yield Slip(assume(centred).described(text), 1.8, "centred", is_constant)  # type: ignore[arg-type]


def _on_arrays(letters: list[Array]) -> Iterator[Slip]:
    squares = [a for a in letters if len(a.shape) == 2 and a.shape[0] is a.shape[1]]
    others = [a for a in letters if a not in set(squares)]

    def groups(found: list[Array]) -> list[list[Array]]:
        return [[letter] for letter in found] + [found] * (len(found) > 1)

    for group in groups(squares):
        for name, size in ("symmetric", 1.2), ("psd", 1.7):
            text = f"assuming {', '.join(map(str, group))} {ASSUMPTIONS[name]}"
            edit = assume([assumption(name, a) for a in group]).described(text)  # type: ignore[arg-type]
            is_zero = apply("fro", group[0]) <= 0
            yield Slip(edit, size + (len(group) > 1) / 4, "kind of matrix", is_zero)
    for group in groups(others):
        entries = list(map(_typical_entry, group))
        text = f"assuming {', '.join(map(str, entries))} ≥ 0"
        edit = assume([closed(entry >= 0) for entry in entries]).described(text)  # type: ignore[arg-type]
        yield Slip(edit, 1.3 + (len(group) > 1) / 4, "signs of entries", entries[0] <= 0)

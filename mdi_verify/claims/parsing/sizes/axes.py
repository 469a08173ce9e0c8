"""The indices of each sequence, vector and matrix: as declared, or else as far as it is used."""

from collections import defaultdict
from fractions import Fraction
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.language.arrays import Axis, offset_of
from mdi_verify.claims.parsing.letters.registry import Letters
from mdi_verify.claims.parsing.nodes.operations import Builder
from mdi_verify.claims.parsing.sizes.extents import (
    Form,
    at_most,
    form_of,
    is_number,
    largest,
    plus,
    term_of,
)
from mdi_verify.claims.parsing.sizes.shapes import Shapes, Slot
from mdi_verify.claims.parsing.sizes.uses import Use, uses
from mdi_verify.claims.propositions import Proposition
from mdi_verify.claims.variables import Scalar
from mdi_verify.errors import InvalidInput

MOST_AXES = 3
_FIRST: Form = {None: Fraction(1)}


def settle_axes(letters: Letters) -> list[Proposition]:
    """Fills `letters.axes`, and gives the conditions under which each entry that is used exists."""
    shapes, whole = Shapes(letters), set[str]()
    found = [
        use
        for phrase in letters.roles.phrases
        if not phrase.head
        for use in uses(Builder(phrase.source, letters).over(phrase), phrase, whole)
    ]
    letters.axes.update(_Inference(shapes, found, whole).axes())
    _refuse_doubts_about_a_size(shapes, found)
    return [need for use in found for need in _needs(use, letters.axes[use.stem][use.axis])]


class _Inference:
    def __init__(self, shapes: Shapes, found: list[Use], whole: set[str]) -> None:
        """`whole` are the letters that stand somewhere without a subscript."""
        self._shapes, self._letters, roles = shapes, shapes.letters, shapes.roles
        self._lows = {slot: form_of(low) for slot, (low, _) in shapes.declared.items()}
        self._highs = {slot: form_of(high) for slot, (_, high) in shapes.declared.items()}
        self._whole = set(whole)
        self._ranged: set[Slot] = set()  # used otherwise than as a_1 or a_2
        self._partial: set[tuple[Slot, Any]] = set()  # a sum up to t − 1 does not reach index 0
        ties: dict[Any, list[tuple[Slot, Any]]] = defaultdict(list)
        for use in found:
            self._take(use, ties)
        self._ties = [*shapes.ties, *ties.values()]
        for stem in sorted(self._letters.indexed & whole):
            if roles.is_own_sequence(stem) and (stem, True) not in roles.definitions:
                shapes.reach((stem, 0))

    def _take(self, use: Use, ties: dict[Any, list[tuple[Slot, Any]]]) -> None:
        slot, shapes = (use.stem, use.axis), self._shapes
        rank = shapes.ranks[use.stem]
        is_complete = use.stem in self._letters.axes or (use.stem, rank - 1) in shapes.dimensions
        if use.axis >= (rank if is_complete else MOST_AXES):
            raise use.fault(f"{use.stem} does not take {use.axis + 1} subscripts.")
        shapes.reach(slot)
        if link := use.link():
            ties[link[0]].append((slot, link[1]))
            if use.end(False) is not None:
                self._partial.add((slot, link[1]))
            if not use.phrase.line or not link[0].is_implied:
                self._whole.add(use.stem)
        elif use.end(True) is None and slot not in shapes.declared:
            raise use.fault(f"declare the length of {use.stem}, as in `{use.stem} in R^n`.")
        elif not isinstance(use.subscript, ex.Literal):
            self._ranged.add(slot)
        self._widen(slot, use.end(False), use.end(True))

    def axes(self) -> dict[str, list[Axis]]:
        shapes = self._shapes
        self._spread()
        slots = [(stem, place) for stem, rank in shapes.ranks.items() for place in range(rank)]
        for slot in sorted(slots, key=lambda slot: slot in shapes.dimensions):
            if self._is_open(slot):
                self._widen(slot, _FIRST, form_of(self._letters.length(self._usual_size(slot))))
                self._spread()
        return {s: [self._axis((s, i)) for i in range(rank)] for s, rank in shapes.ranks.items()}

    def _is_open(self, slot: Slot) -> bool:
        """Beside a_1, the sum of all the a_i still has no length."""
        if slot in self._shapes.declared or slot not in self._highs:
            return slot not in self._highs
        is_fixed = any(
            other in self._shapes.declared or other in self._ranged
            for tie in ([(slot, 0)], *self._ties)
            if slot in dict(tie)
            for other in dict(tie)
        )
        return is_number(self._highs[slot]) and slot[0] in self._whole and not is_fixed

    def _widen(self, slot: Slot, low: Form | None, high: Form | None) -> None:
        if slot in self._shapes.declared:
            return
        first = self._lows.setdefault(slot, _FIRST)
        if low is not None and is_number(low) and low[None] < first[None]:
            self._lows[slot] = low
        if high is not None:
            self._highs[slot] = largest([self._highs.get(slot, high), high])

    def _spread(self) -> None:
        """`a_i <= X_i` is said of every index that either letter has."""
        for _ in range(2):  # no more, as a_(i+1) <= b_i and b_(i+1) <= a_i would never end
            for tie in self._ties:
                spans, declared = [], []
                for slot in (slot for slot in dict(tie) if slot in self._highs):
                    offsets = [offset for other, offset in tie if other == slot]
                    low, high = self._lows[slot], self._highs[slot]
                    spans.append((plus(low, -min(offsets)), plus(high, -max(offsets))))
                    declared += [spans[-1][1]] * (slot in self._shapes.declared)
                for slot, offset in tie:
                    for low, high in spans:
                        first = None if (slot, offset) in self._partial else plus(low, offset)
                        self._widen(slot, first, plus(high, offset))
                    if declared and slot not in self._shapes.declared:
                        self._keep_within(slot, plus(declared[0], offset))

    def _keep_within(self, slot: Slot, high: Form) -> None:
        """Beside a declared letter, a use up to k means that k is in range, not max(k, n)."""
        if at_most(self._highs[slot], high) is None:
            self._highs[slot] = high

    def _usual_size(self, slot: Slot) -> ex.Expression:
        """For what nothing gives a length: that of its like, or n, or a letter of its own."""
        letters, roles, dimensions = self._letters, self._shapes.roles, self._shapes.dimensions
        stem, is_dimension = slot[0], slot in dimensions
        is_list = self._shapes.ranks[stem] == 1 or ((stem, 1) in dimensions and not is_dimension)
        alike = {
            term_of(high)
            for other, high in self._highs.items()
            if other[0] != stem and not is_number(high) and (other in dimensions) == is_dimension
        }
        unexplained = sorted((roles.names & set("nmdk")) - letters.counts - roles.indices)
        if len(alike) == 1 and not ("n" in unexplained if is_list else unexplained):
            return alike.pop()
        taken = letters.indexed | letters.reals | roles.random
        if is_list and "n" not in roles.names:  # a paper that has no n may mean one of these
            others = {name for name in "dNT" if roles.has_a_value(name)} - letters.counts
            others -= {*taken, *roles.indices, *(name for name, _ in roles.definitions)}
            taken, unexplained = (taken | {"n"}, sorted(others)) if others else (taken, unexplained)
        if is_list and "n" not in taken | (letters.counts if is_dimension else set()):
            return letters["n"]
        if unexplained:
            raise InvalidInput(
                f'Give the size of {stem}, as in --given "{stem} in '
                f'{"R^n" if is_list else "R^(m x n)"}": it is not clear whether {unexplained[0]} '
                "is meant."
            )
        return letters[letters.unused("d", "m", "r")]

    def _axis(self, slot: Slot) -> Axis:
        if slot in self._shapes.declared:
            return self._shapes.declared[slot]
        low, high = self._lows[slot], self._highs[slot]
        if (short := sum(low.values()) - sum(high.values())) > 0:  # no length is 0
            high = plus(high, short)
        return term_of(low), term_of(high)


def _needs(use: Use, axis: Axis) -> list[Proposition]:
    first, last = map(form_of, axis)
    needs: list[Proposition] = []
    for small, large in (first, use.end(False)), (use.end(True), last):
        if small is None or large is None or (fits := at_most(small, large)):
            continue
        if fits is False:
            raise use.fault(
                f"{use.stem} has the indices {axis[0]}..{axis[1]}, but this reaches "
                f"{term_of(small if large is last else large)}. Declare it longer."
            )
        needs.append(term_of(small) <= term_of(large))
    return needs


def _refuse_doubts_about_a_size(shapes: Shapes, found: list[Use]) -> None:
    """a_n >= 0 may be meant for every n, but beside sum(…, k=1..n) would be read for the last."""
    offsets: dict[Any, Any] = {}
    described = {use.stem for use in found if use.phrase.line and use.bindings}
    for use in found:
        base, offset = offset_of(use.subscript)
        is_doubtful = use.phrase.line and (use.stem, 0) not in shapes.declared
        if not is_doubtful or not isinstance(base, Scalar) or not use.phrase.body:
            continue
        is_recurrence = offsets.setdefault((use.phrase, use.stem, base), offset) != offset
        is_bound = all(token.value != "==" for token in use.phrase.body.tokens)
        if is_recurrence or (is_bound and use.stem not in described | shapes.roles.random):
            raise use.fault(
                f"{base} is a size, so this would hold at one index only. For every index, use "
                f"another letter; for one, declare the length of {use.stem}."
            )

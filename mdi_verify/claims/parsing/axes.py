"""The indices of each sequence, vector and matrix: as declared, or else as far as it is used."""

import contextlib
from collections import defaultdict
from fractions import Fraction
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims import terms
from mdi_verify.claims.language.arrays import ONE, Axis, offset_of
from mdi_verify.claims.language.operators import ANY_SIZE
from mdi_verify.claims.parsing import extents
from mdi_verify.claims.parsing.extents import Form, at_most, form_of, plus, term_of
from mdi_verify.claims.parsing.letters import AxesUnknown, Letters
from mdi_verify.claims.parsing.operations import Builder
from mdi_verify.claims.parsing.phrases import Phrase
from mdi_verify.claims.parsing.roles import subject_letter
from mdi_verify.claims.parsing.traits import Fragment, Trait
from mdi_verify.claims.parsing.uses import Use, uses
from mdi_verify.claims.parsing.words import MATRIX_WORDS, VECTOR_WORDS
from mdi_verify.claims.propositions import Proposition
from mdi_verify.errors import InvalidInput

Slot = tuple[str, int]
"""A letter and the place of one of its axes."""

_MOST_AXES = 3
_FIRST: Form = {None: Fraction(1)}
_SQUARE = {"symmetric", "psd", "positive_definite", "invertible"}


class Axes:
    """Settles `letters.axes`. `needs` are then the conditions under which every entry exists."""

    def __init__(self, letters: Letters) -> None:
        self.letters, self.roles = letters, letters.roles
        self.needs: list[Proposition] = []
        self._declared: dict[Slot, Axis] = {}
        self._ranks: dict[str, int] = defaultdict(int)
        self._dimensions: dict[Slot, Fragment] = {}  # of vectors and matrices, not of families
        self._ties: list[list[tuple[Slot, Any]]] = []  # axes that run together, with their offsets
        self._found: dict[Slot, tuple[Form, Form]] = {}
        self._whole: set[str] = set()
        for phrase in self.roles.phrases:
            self._read_runs(phrase)
        for phrase in self.roles.hypotheses:
            self._read_shapes(phrase)
        for phrase in self.roles.hypotheses:
            self._read_laws(phrase)
        self._uses = [
            use
            for phrase in self.roles.phrases
            if not phrase.head
            for use in uses(Builder(phrase.source, letters).over(phrase), phrase, self._whole)
        ]
        self._infer()
        for use in self._uses:
            self._check(use)

    def _declare(self, slot: Slot, axis: Axis, place: Fragment) -> None:
        known = self._declared.setdefault(slot, axis)
        if known[0] is not axis[0] or known[1] is not axis[1]:
            raise place.fault(
                f"{slot[0]} is declared with the indices {known[0]}..{known[1]}, and here with "
                f"{axis[0]}..{axis[1]}. For some of them, write `… for i={axis[0]}..{axis[1]}`."
            )
        self._reach(slot)

    def _reach(self, slot: Slot) -> None:
        self._ranks[slot[0]] = max(self._ranks[slot[0]], slot[1] + 1)
        self.letters.indexed.add(slot[0])

    def _read_runs(self, phrase: Phrase) -> None:
        builder = Builder(phrase.source, self.letters)
        for run in phrase.runs:
            low, high = (builder.whole(end.tree) for end in run.ends)
            if at_most(form_of(low), form_of(high)) is False:
                raise run.ends[1].fault("this family is empty.")
            if low is ONE and high is not ex.expression(float("inf")):
                with phrase.source.pointing(run.letter.start, run.letter.end):
                    self.letters.length(high)
            self._declare((run.letter.value, 0), (low, high), run.ends[1])

    def _read_shapes(self, phrase: Phrase) -> None:
        builder, words = Builder(phrase.source, self.letters), phrase.words
        sizes = [a for trait in phrase.traits if trait.word == "shape" for a in trait.arguments]
        for subject in phrase.subjects:
            if not (letter := subject_letter(self.roles, subject.tree)):
                continue
            stem, lead = letter
            if (stem, bool(lead)) in self.roles.definitions:
                continue
            is_matrix = words & set(MATRIX_WORDS) or (
                "symmetric" in words and (sizes or stem not in self.roles.random)
            )
            count = (
                2 if is_matrix else len(sizes) or int(bool(words & {*VECTOR_WORDS, "Multinomial"}))
            )
            if speaks_of_the_whole(phrase, lead):
                lead = 0
            if "sequence" in words and not count:
                self._reach((stem, 0))
            if sizes and len(sizes) != count and not (len(sizes) == 1 and words & _SQUARE):
                raise sizes[0].fault("a matrix has two sizes, as in `m x n`.")
            slots = [(stem, lead + place) for place in range(count)]
            for slot, size in zip(slots, sizes * 2 or [subject] * 2 * bool(count), strict=False):
                self._dimensions[slot] = subject
                self._reach(slot)
                if sizes:
                    piece = builder.build(size.tree)
                    with size.source.pointing(piece.start, piece.end):
                        self._declare(slot, (ONE, self.letters.length(piece.term)), size)
            if count > 2:
                raise subject.fault("a vector has one size, and a matrix two.")
            if count == 2 and words & _SQUARE:
                self._ties.append([(slot, 0) for slot in slots])
            if count == 2 and not lead:
                self.letters.matrices.add(stem)

    def _read_laws(self, phrase: Phrase) -> None:
        """A Gaussian or multinomial vector has the length of its parameters."""
        for trait in phrase.traits:
            for subject in phrase.subjects if trait.word in ("Normal", "Multinomial") else ():
                if slot := subject_letter(self.roles, subject.tree):
                    self._read_law(phrase, trait, subject, slot)

    def _read_law(self, phrase: Phrase, trait: Trait, subject: Fragment, slot: Slot) -> None:
        if trait.word == "Multinomial" and trait.arguments:
            if speaks_of_the_whole(phrase, slot[1]):
                slot = slot[0], 0
            if chances := subject_letter(self.roles, trait.arguments[-1].tree):
                self._reach(chances)
                self._dimensions[chances] = subject
                self._ties.append([(slot, 0), (chances, 0)])
                self.letters.taken_by_laws = True
            return
        self._settle_complete()
        for argument in trait.arguments:
            with contextlib.suppress(AxesUnknown):
                shape = (
                    Builder(phrase.source, self.letters)
                    .over(phrase)
                    .build(argument.tree)
                    .term.shape
                )
                if shape:
                    self._dimensions[slot] = subject
                    self._reach(slot)
                if shape and shape[0] is not ANY_SIZE:
                    self._declare(slot, (ONE, shape[0]), argument)

    def _settle_complete(self) -> None:
        for stem, rank in self._ranks.items():
            slots = [(stem, place) for place in range(rank)]
            if stem not in self.roles.random and all(slot in self._declared for slot in slots):
                self.letters.axes[stem] = [self._declared[slot] for slot in slots]

    def _infer(self) -> None:
        self._found = {slot: (form_of(a), form_of(b)) for slot, (a, b) in self._declared.items()}
        groups: dict[Any, list[tuple[Slot, Any]]] = defaultdict(list)
        for use in self._uses:
            slot = use.stem, use.axis
            if use.axis >= _MOST_AXES or (
                use.axis >= self._ranks[use.stem] > 0
                and (
                    use.stem in self.letters.axes
                    or (use.stem, self._ranks[use.stem] - 1) in self._dimensions
                )
            ):
                raise use.fault(f"{use.stem} does not take {use.axis + 1} subscripts.")
            self._reach(slot)
            if link := use.link():
                groups[link[0]].append((slot, link[1]))
                if use.phrase.line == 0 or link[0] not in use.bindings[:1]:
                    self._whole.add(use.stem)
            elif use.end(True) is None and slot not in self._declared:
                raise use.fault(f"declare the length of {use.stem}, as in `{use.stem} in R^n`.")
            self._widen(slot, use.end(False), use.end(True))
        self._ties += groups.values()
        for stem in sorted(self.letters.indexed & self._whole):
            if self.roles.is_own_sequence(stem) and (stem, True) not in self.roles.definitions:
                self._reach((stem, 0))
        self._spread()
        slots = [(stem, place) for stem, rank in self._ranks.items() for place in range(rank)]
        for slot in sorted(slots, key=lambda slot: slot in self._dimensions):
            high = self._found.get(slot, (None, None))[1]
            is_open = high is None or (
                extents.is_number(high) and slot[0] in self._whole and self._only_at_points(slot)
            )
            if is_open and slot not in self._declared:
                self._widen(slot, _FIRST, form_of(self._usual_size(slot)))
                self._spread()
        for stem, rank in self._ranks.items():
            self.letters.axes[stem] = [self._axis((stem, place)) for place in range(rank)]

    def _only_at_points(self, slot: Slot) -> bool:
        own = [use for use in self._uses if (use.stem, use.axis) == slot and not use.link()]
        return bool(own) and all(isinstance(use.subscript, ex.Literal) for use in own)

    def _widen(self, slot: Slot, low: Form | None, high: Form | None) -> None:
        if slot in self._declared:
            return
        first, last = self._found.get(slot, (_FIRST, None))
        if low is not None and extents.is_number(low) and low[None] < first[None]:
            first = low
        known = [form for form in (last, high) if form is not None]
        self._found[slot] = first, extents.largest(known) if known else None  # type: ignore[assignment]

    def _spread(self) -> None:
        """`a_i <= X_i` is said of every index that either letter has."""
        for _ in range(2):  # no more, as a_(i+1) <= b_i and b_(i+1) <= a_i would never end
            for tie in self._ties:
                spans = []
                for slot in dict(tie):
                    low, high = self._found.get(slot, (None, None))
                    offsets = [offset for other, offset in tie if other == slot]
                    if low is not None and high is not None:
                        spans.append((plus(low, -min(offsets)), plus(high, -max(offsets))))
                for slot, offset in tie:
                    for low, high in spans:
                        self._widen(slot, plus(low, offset), plus(high, offset))

    def _usual_size(self, slot: Slot) -> ex.Expression:
        """The length of what nothing gives a length."""
        is_dimension, names = slot in self._dimensions, self.roles.names
        is_vector = self._ranks[slot[0]] == 1
        alike = {
            term_of(high)
            for other, (_, high) in self._found.items()
            if high and not extents.is_number(high) and (other in self._dimensions) == is_dimension
        }
        if len(alike) == 1 and (
            is_dimension and is_vector or "n" not in names or "d" not in names and is_dimension
        ):
            return alike.pop()
        is_n_free = "n" not in self.letters.indexed | self.letters.reals | self.roles.random
        is_n_free &= not (
            is_dimension and (self.letters.taken_by_laws or "n" in self.letters.lengths)
        )
        if (
            is_vector
            and is_n_free
            or (not is_dimension and slot[1] == 0 and (slot[0], 1) in self._dimensions)
        ):
            return self.letters.length(self.letters["n"])
        if unexplained := sorted((names & set("nmdk")) - self.letters.counts - self.roles.indices):
            if not self.letters.taken_by_laws or unexplained != ["n"]:
                example = "R^n" if is_vector else "R^(m x n)"
                raise InvalidInput(
                    f'Give the size of {slot[0]}, as in --given "{slot[0]} in {example}": it is '
                    f"not clear whether {unexplained[0]} is meant."
                )
        return self.letters.length(self.letters[self.letters.unused("d", "m", "r")])

    def _axis(self, slot: Slot) -> Axis:
        if slot in self._declared:
            return self._declared[slot]
        low, high = self._found[slot]
        if (short := sum(low.values()) - sum(high.values())) > 0:  # no length is 0
            high = plus(high, short)
        return term_of(low), term_of(high)

    def _check(self, use: Use) -> None:
        first, last = map(form_of, self.letters.axes[use.stem][use.axis])
        low, high = use.end(False), use.end(True)
        for small, large in (first, low), (high, last):
            if small is None or large is None or (fits := at_most(small, large)):
                continue
            if fits is False:
                raise use.fault(
                    f"{use.stem} has the indices {term_of(first)}..{term_of(last)}, but this "
                    f"reaches {term_of(small if large is last else large)}. Declare it longer."
                )
            if getattr(term_of(large), "quantity", None) is not terms.maximum:
                self.needs.append(term_of(small) <= term_of(large))
        others = [u for u in self._uses if u.phrase is use.phrase and u.stem == use.stem]
        bases = [offset_of(u.subscript) for u in others if not u.subscript.free_indices]
        if use.phrase.line and (use.stem, 0) not in self._declared:
            base, offset = offset_of(use.subscript)
            if base is not None and any(b is base and o != offset for b, o in bases):
                raise use.fault(
                    f"{base} is a size, so this would hold at one index only. For every index, "
                    "use another letter."
                )


def speaks_of_the_whole(phrase: Phrase, subscripts: int) -> bool:
    """As in `p_1..p_n a probability vector` and `G_ij iid Normal(0,1) m x n`."""
    sizes = [trait.arguments for trait in phrase.traits if trait.word == "shape"]
    if sizes:
        return subscripts == 2 == len(sizes[0])
    return subscripts == 1 and any(
        trait.word == "Multinomial"
        and not phrase.words & {"iid", "independent"}
        or (
            trait.word == "probability_vector"
            and phrase.runs
            and phrase.source.text[trait.token.end - 1] != "s"
        )
        for trait in phrase.traits
    )

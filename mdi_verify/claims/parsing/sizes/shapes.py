"""What the declarations say of each letter's axes."""

import contextlib
from collections import defaultdict
from typing import Any

from mdi_verify.claims import terms
from mdi_verify.claims.language.arrays import ONE, Axis
from mdi_verify.claims.language.operators import ANY_SIZE
from mdi_verify.claims.parsing.letters.registry import AxesUnknown, Letters
from mdi_verify.claims.parsing.nodes.operations import Builder
from mdi_verify.claims.parsing.sizes.extents import at_most, form_of
from mdi_verify.claims.parsing.syntax.phrases import Phrase
from mdi_verify.claims.parsing.syntax.traits import Fragment, Trait
from mdi_verify.claims.parsing.syntax.words import MATRIX_WORDS, VECTOR_WORDS

Slot = tuple[str, int]
"""A letter and the place of one of its axes."""

_SQUARE = {"symmetric", "psd", "positive_definite", "invertible", "orthogonal"}


class Shapes:
    def __init__(self, letters: Letters) -> None:
        self.letters, self.roles = letters, letters.roles
        self.declared: dict[Slot, Axis] = {}
        self.ranks: dict[str, int] = defaultdict(int)
        self.dimensions: set[Slot] = set()  # the axes of vectors and matrices, not of families
        self.ties: list[list[tuple[Slot, Any]]] = []  # axes that run together, with their offsets
        for phrase in self.roles.phrases:
            self._read_runs(phrase)
        subjects = [
            (phrase, subject, slot)
            for phrase in self.roles.hypotheses
            for subject in phrase.subjects
            if (slot := self.roles.letter_of(subject.tree))
            and (slot[0], bool(slot[1])) not in self.roles.definitions
        ]
        for phrase, subject, (stem, lead) in subjects:
            self._read_shape(phrase, subject, stem, 0 if phrase.is_about_whole(lead) else lead)
        for stem, rank in self.ranks.items():
            slots = [(stem, place) for place in range(rank)]
            if stem not in self.roles.random and all(slot in self.declared for slot in slots):
                letters.axes[stem] = [self.declared[slot] for slot in slots]
        for phrase, _, (stem, lead) in subjects:
            for trait in phrase.traits:
                self._read_law(phrase, trait, (stem, 0 if phrase.is_about_whole(lead) else lead))

    def reach(self, slot: Slot) -> None:
        self.ranks[slot[0]] = max(self.ranks[slot[0]], slot[1] + 1)
        self.letters.indexed.add(slot[0])

    def _add_dimension(self, slot: Slot) -> None:
        self.dimensions.add(slot)
        self.reach(slot)

    def _declare(self, slot: Slot, axis: Axis, place: Fragment) -> None:
        known = self.declared.setdefault(slot, axis)
        if known[0] is not axis[0] or known[1] is not axis[1]:
            raise place.fault(
                f"{slot[0]} is declared with the indices {known[0]}..{known[1]}, and here with "
                f"{axis[0]}..{axis[1]}. For some of them, write `… for i={axis[0]}..{axis[1]}`."
            )
        self.reach(slot)

    def _read_runs(self, phrase: Phrase) -> None:
        builder = Builder(phrase.source, self.letters)
        for run in phrase.runs:
            low, high = (builder.whole(end.tree) for end in run.ends)
            if at_most(form_of(low), form_of(high)) is False:
                raise run.ends[1].fault("this family is empty.")
            if low is ONE and high is not terms.oo:
                builder.length(run.ends[1].tree)
            self._declare((run.letter.value, 0), (low, high), run.ends[1])

    def _read_shape(self, phrase: Phrase, subject: Fragment, stem: str, lead: int) -> None:
        """`lead` is the number of the subject's subscripts."""
        words = phrase.words
        sizes = [a for trait in phrase.traits if trait.word == "shape" for a in trait.arguments]
        count = len(sizes) or int(bool(words & {*VECTOR_WORDS, "Multinomial"}))
        is_random = stem in self.roles.random
        if words & set(MATRIX_WORDS) or ("symmetric" in words and (count == 2 or not is_random)):
            count, sizes = 2, sizes * 2 if len(sizes) == 1 and words & _SQUARE else sizes
        if count > 2 or len(sizes) not in (0, count):
            raise sizes[0].fault("a vector has one size, and a matrix two, as in `m x n`.")
        if "sequence" in words:
            self.reach((stem, 0))
        slots = [(stem, lead + place) for place in range(count)]
        for slot in slots:
            self._add_dimension(slot)
        for slot, size in zip(slots, sizes, strict=False):
            self._declare(slot, (ONE, Builder(size.source, self.letters).length(size.tree)), size)
        if count == 2 and words & _SQUARE:
            self.ties.append([(slot, 0) for slot in slots])
        if count == 2 and not lead:
            self.letters.matrices.add(stem)

    def _read_law(self, phrase: Phrase, trait: Trait, slot: Slot) -> None:
        """A Gaussian or multinomial vector has the length of its parameters."""
        builder = Builder(phrase.source, self.letters)
        if trait.word == "Multinomial" and len(trait.arguments) == 2:
            draws, chances = trait.arguments[:: -1 if trait.keys[0] == "p" else 1]
            builder.whole(draws.tree)
            if other := self.roles.letter_of(chances.tree):
                self._add_dimension(other)
                self.ties.append([(slot, 0), (other, 0)])
        for argument in trait.arguments if trait.word == "Normal" else ():
            with contextlib.suppress(AxesUnknown):
                shape = getattr(builder.over(phrase).build(argument.tree).term, "shape", ())
                if shape:
                    self._add_dimension(slot)
                if shape and shape[0] is not ANY_SIZE:
                    self._declare(slot, (ONE, shape[0]), argument)

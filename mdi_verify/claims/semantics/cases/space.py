"""The probability space of a case: each random entry as a formula in independent sources."""

from __future__ import annotations

import itertools
import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.display import source
from mdi_verify.claims.domains.base import Raw
from mdi_verify.claims.language.arrays import Entry, RandomVariable
from mdi_verify.claims.language.assumptions import Assumption, Members, NamedLaw
from mdi_verify.claims.language.indices import Index
from mdi_verify.claims.language.operators import Operator
from mdi_verify.claims.semantics import formulas as fm
from mdi_verify.claims.semantics.cases.arrays import Place, Span, index_at, spans_of
from mdi_verify.claims.semantics.cases.blocks import JointLaws, subject_of
from mdi_verify.claims.semantics.cases.numbers import Numbers
from mdi_verify.claims.semantics.chance import named
from mdi_verify.claims.semantics.formulas import Finite, Source, Value, key_of
from mdi_verify.claims.semantics.work import spend
from mdi_verify.claims.variables import Variable
from mdi_verify.errors import OutOfReach
from mdi_verify.numbers import Enclosure, enclose

if TYPE_CHECKING:
    from mdi_verify.claims.semantics.scope import Scope

FEW = 12
"""Up to this many terms are always written out."""
_MOST_COUPLED = 256
_LONGEST_LOOK_BACK = 4


@dataclass(frozen=True, eq=False)
class StatedLaw:
    """A hypothesis that gives the entries of a variable with these leading subscripts a law."""

    name: str
    subscripts: tuple[ex.Expression, ...]
    law: NamedLaw


def laws_variable(letters: Sequence[RandomVariable], given: Sequence[ex.Node]) -> Variable:
    """The variable that ranges over the joint laws of `letters`."""
    stated = list(_stated_laws(given))

    titles = {letter.name: _title(letter) for letter in letters}

    def domain(*ends: Enclosure) -> JointLaws:
        rest = iter(spans_of(ends))
        spans = {letter.name: [next(rest) for _ in letter.axes] for letter in letters}
        return JointLaws(
            spans, titles, {s.name for s in stated}, lambda raw: Space(raw, spans, stated)
        )

    return Variable("laws", domain, [end for letter in letters for end in letter.operands], "")


def _title(letter: RandomVariable) -> str:
    axes = ", ".join(f"{source(first)}..{source(last)}" for first, last in letter.axes)
    return f"{letter.name}[{axes}]" if axes and "[" not in axes else letter.name


def _stated_laws(given: Sequence[ex.Node]) -> Iterator[StatedLaw]:
    for assumption in ex.find(Assumption, *given):
        if assumption.name == "distributed":
            subject, law = assumption.operands
            subject = subject.operands[0] if isinstance(subject, Members) else subject
            letter, *subscripts = subject.operands if isinstance(subject, Entry) else [subject]
            if isinstance(letter, RandomVariable):
                yield StatedLaw(letter.name, tuple(subscripts), law)


def is_of_a_vector(law: NamedLaw) -> bool:
    return any(parameter.shape for parameter in law.operands)


def is_isotropic(law: NamedLaw) -> bool:
    """Whether it is normal with a multiple of the identity as covariance."""
    term = law.operands[-1] if law.name == "Normal" else law
    while isinstance(term, ex.Call) and term.quantity in (ex.MULTIPLY, ex.DIVIDE) and term.shape:
        term = next(operand for operand in term.operands if operand.shape)
    return isinstance(term, Operator) and term.name == "identity"


def entry_parameters(law: NamedLaw, position: Value, scope: Scope) -> list[Value]:
    """Those of one entry, for a law of one variable or an isotropic one."""
    if not is_of_a_vector(law):
        return [scope[parameter] for parameter in law.operands]
    mean, covariance = law.operands
    return [scope.at(mean, (position,) * len(mean.shape)), scope.at(covariance, (fm.ONE, fm.ONE))]


class Space:
    def __init__(self, blocks: Raw, spans: dict[str, list[Span]], stated: list[StatedLaw]) -> None:
        self.blocks, self.spans, self._stated = blocks, spans, stated
        self._owners = {
            subject_of(text): (number, column)
            for number, block in enumerate(blocks)
            for column, text in enumerate(block["of"])
        }
        self._with_exceptions = {name for name, place in self._owners if place}
        self._numbers = Numbers()
        self._made: dict[Hashable, Any] = {}
        self._origins: dict[Hashable, Hashable] = {}

    @property
    def is_finite(self) -> bool:
        return all("values" in block for block in self.blocks)

    def blocks_of(self, name: str) -> set[int]:
        """Those on which the variable depends."""
        own = {number for (owned, _), (number, _) in self._owners.items() if owned == name}
        leaders = [self.blocks[number]["to"] for number in own if "to" in self.blocks[number]]
        return own.union(*map(self.blocks_of, leaders))

    def separates(self, numbers: set[int]) -> bool:
        """Whether these blocks give each of their variables sources of its own."""
        blocks = [self.blocks[number] for number in numbers]
        has_ties = any("to" in block for block in self.blocks)
        return not any(has_ties or "values" in block or "coupling" in block for block in blocks)

    def is_walk(self, name: str) -> bool:
        return all(self.blocks[number]["kind"] == "walk" for number in self.blocks_of(name))

    def origin_of(self, entries: Sequence[Value]) -> Hashable:
        """The same for formulas that were drawn from one named law; None for any others."""
        return self._origins.get(tuple(map(id, entries)))

    def was_drawn_from(
        self, entries: Sequence[Value], name: str, parameters: Sequence[Value]
    ) -> bool:
        """Whether these formulas were made as one draw from exactly this law."""
        return self.origin_of(entries) == (name, key_of(tuple(parameters)))

    def counts(
        self, weights: Sequence[Enclosure], families: Any, first: int, trials: int
    ) -> list[Value]:
        """How often each outcome occurs among these copies."""
        if (key := ("counts", families, first, trials)) not in self._made:
            self._made[key] = named.counts(weights, trials, families, None)
        return self._made[key]

    def entry(self, name: str, place: Place, scope: Scope) -> Value:
        if name in self._with_exceptions and not all(isinstance(item, int) for item in place):
            raise OutOfReach(f"the entries of {name} are not alike")
        number, column = self._owners.get((name, place)) or self._owners[name, ()]  # type: ignore[arg-type]
        block = self.blocks[number]
        if block["kind"] == "walk":
            return self._walk(number, column, self.spans[name][0][0], place[0], scope)
        if "values" in block:
            return self._copy(number, () if block["kind"] == "table" else place)[column]
        if (name, place) not in self._made:
            if "coupling" in block:
                self._couple(number, scope)
            elif block["kind"] == "tied":
                scale, shift = self._numbers.of(block["scale"]), self._numbers.of(block["shift"])
                self._made[name, place] = self.entry(block["to"], (), scope) * scale + shift
            elif block["kind"] == "stated":
                self._draw_stated(name, place, scope)
            else:
                parameters = [self._numbers.of(raw) for raw in block["parameters"]]
                scale, shift = (
                    self._numbers.of(block.get(*p)) for p in (("scale", 1), ("shift", 0))
                )
                value = self._drawn(name, place, block["law"], parameters)
                self._made[name, place] = value * scale + shift
        if (name, place) not in self._made:
            raise OutOfReach(f"the entries of {name} are not alike")
        return self._made[name, place]

    def _copy(self, number: int, place: Place) -> list[Value]:
        """The columns of one copy of a block's table."""
        if number not in self._made:
            block, of = self.blocks[number], self._numbers.of
            mass = fm.total(weights := list(map(of, block["weights"])))
            columns = [list(map(of, column)) for column in zip(*block["values"], strict=True)]
            self._made[number] = tuple(weight / mass for weight in weights), columns
        if (number, place) not in self._made:
            chances, columns = self._made[number]
            source = Finite((number,), place, weights=chances)
            self._made[number, place] = [named.column(source, values) for values in columns]
        return self._made[number, place]

    def _walk(self, number: int, column: int, first: int, item: Any, scope: Scope) -> Value:
        start: Value = self._numbers.of(self.blocks[number]["start"])
        if isinstance(item, int) and item - first > FEW and scope.may_summarise():
            self._copy(number, (item,))
            chances, columns = self._made[number]
            counts = self.counts(chances, (number,), first + 1, item - first)
            return start + fm.total(
                step * n for step, n in zip(columns[column], counts, strict=True)
            )
        free = None
        if not isinstance(item, int):
            # All that is known of the distant past is that it cancels in a difference.
            (free, item), first = item, -_LONGEST_LOOK_BACK
            start = Source((number,), ((free, first),)).atom
            if abs(item) > _LONGEST_LOOK_BACK:
                raise OutOfReach("two times of a walk are too far apart")
        path = self._made.setdefault(("walk", number, column, free), [start])
        spend(4 * max(item - first - len(path), 0))
        for time in range(first + len(path), item + 1):
            path.append(
                path[-1] + self._copy(number, (time if free is None else (free, time),))[column]
            )
        return path[item - first]

    def _drawn(self, name: str, place: Place, law: str, parameters: Sequence[Value]) -> Value:
        spend(10)
        value = named.realised(named.law_named(law, parameters), (name,), place)
        return self._noted([value], law, parameters)[0]

    def _noted(self, entries: list[Value], law: str, parameters: Sequence[Value]) -> list[Value]:
        if any(isinstance(entry, fm.Formula) for entry in entries):
            self._origins[tuple(map(id, entries))] = law, key_of(tuple(parameters))
            self._made["kept", len(self._origins)] = entries, parameters  # or their ids are reused
        return entries

    def _statement(self, name: str, place: Place, scope: Scope) -> tuple[NamedLaw, Scope]:
        """The law that is stated for an entry, and the scope of its parameters."""
        for stated in (stated for stated in self._stated if stated.name == name):
            inner = scope
            for subscript, item in zip(stated.subscripts, place, strict=False):
                if isinstance(subscript, Index):
                    inner = inner.bind(subscript, index_at(item))
                elif subscript.free_indices or not isinstance(item, int):
                    raise OutOfReach(f"no method tells which law an entry of {name} has")
                elif scope[subscript] != item:
                    break
            else:
                if stated.law.free_indices <= set(stated.subscripts):
                    return stated.law, inner
        raise OutOfReach(f"the claim names no law for some of {name}")

    def _draw_stated(self, name: str, place: Place, scope: Scope) -> None:
        law, inner = self._statement(name, place, scope)
        if not is_of_a_vector(law) or is_isotropic(law):
            position = index_at(place[-1]) + (1 - self.spans[name][-1][0]) if place else None
            parameters = entry_parameters(law, position, inner)
            self._made[name, place] = self._drawn(name, place, law.name, parameters)
            return
        if not place:
            raise OutOfReach(f"{name} is a number, but its law is that of a vector")
        (first, last), before = self.spans[name][-1], place[:-1]
        leading, array = (inner[parameter] for parameter in law.operands)
        if law.name == "Multinomial":
            entries = named.multinomial(leading, list(array.flat), (name,), before)
        else:
            means = list(leading) if law.operands[0].shape else [leading] * len(array)
            spend(len(means) ** 3)
            entries = named.gaussian_vector(means, array, (name,), before)
        if len(entries) != last - first + 1:
            raise OutOfReach(f"{name} and its law have different lengths")
        self._noted(entries, law.name, flattened([leading, array]))
        self._made.update({(name, (*before, first + i)): x for i, x in enumerate(entries)})

    def _couple(self, number: int, scope: Scope) -> None:
        subjects: list[tuple[str, Any]] = []
        for name, place in map(subject_of, self.blocks[number]["of"]):
            spans = [(i, i) for i in place] or self.spans[name]
            if math.prod(last - first + 1 for first, last in spans) > _MOST_COUPLED:
                raise OutOfReach("too many variables are coupled")
            places = itertools.product(*(range(first, last + 1) for first, last in spans))
            subjects += [
                (name, p) for p in places if place or not p or (name, p) not in self._owners
            ]
        if (*subjects[0],) in self._made:
            return
        stated = [self._statement(name, place, scope) for name, place in subjects]
        if any(is_of_a_vector(law) for law, _ in stated):
            raise OutOfReach("only laws of one variable are coupled")
        described = [(law.name, entry_parameters(law, enclose(1), inner)) for law, inner in stated]
        laws = [named.law_named(*description) for description in described]
        values = named.coupled(laws, self.blocks[number]["coupling"] == "opposite", (number,))
        for subject, value, description in zip(subjects, values, described, strict=True):
            [self._made[subject]] = self._noted([value], *description)


def flattened(values: Sequence[Any]) -> list[Value]:
    """The entries of numbers and arrays, in one list."""
    return [entry for value in values for entry in getattr(value, "flat", [value])]

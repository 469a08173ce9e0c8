"""What is assumed at a point of a proof, what has been shown there, and how to show more.

A term is *real* if it and all its parts have finite values, almost surely. Every term of a `Fact`
is real, unless its statement is `Extended`. So no rule ever computes with ±∞ unawares.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from mdi_verify.claims.expressions import Definition, Expression, Literal, Node
from mdi_verify.claims.language.arrays import Entry, RandomVariable, axes_of, offset_of, shifted
from mdi_verify.claims.language.assumptions import Assumption
from mdi_verify.claims.language.indices import ForEach
from mdi_verify.claims.propositions import All, AnyOf, Comparison, Proposition, conjuncts
from mdi_verify.claims.variables import Scalar
from mdi_verify.core.lemmas import scalar
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.reading import Reading
from mdi_verify.core.lemmas.summaries import LEAST
from mdi_verify.core.lemmas.terms import require
from mdi_verify.core.proofs.budget import Inapplicable, remembered, spend
from mdi_verify.core.proofs.goals import Goal
from mdi_verify.core.proofs.symbolic.regions import Region
from mdi_verify.core.proofs.translation import Reader

_INTEGER_NAMES, _REAL_NAMES = "ijklmr", "xsyzv"


@dataclass(frozen=True, eq=False)
class Point:
    """Any integer from `low` to `high`, or any real strictly between them."""

    letter: Scalar
    low: Expression
    high: Expression

    def conditions(self, value: Expression) -> list[Proposition]:
        relation = "<=" if self.letter.is_integer else "<"
        sides = (self.low, value, self.low, -1), (value, self.high, self.high, 1)
        return [tm.compared(a, relation, b) for a, b, end, s in sides if tm.infinite_sign(end) != s]


Local = Point | Proposition


@dataclass(frozen=True, eq=False)
class Fact:
    """`statement` holds in `scope`, by `rule` with `arguments`. Only `rules.apply` makes one."""

    scope: Scope
    statement: Any
    rule: str
    arguments: tuple[Any, ...]
    premises: tuple[Fact, ...]
    using: tuple[Fact, ...]  # those of the premises that were offered to the step
    goals: tuple[Goal, ...]


@dataclass
class Session:
    """The state of one proof. `cited` and `asked` gather what the current step rests on."""

    reading: Reading
    oracle: scalar.Oracle
    real_atoms: dict[str, list[Fact]] = field(default_factory=dict)
    offered: Sequence[Fact] = ()
    cited: dict[Fact, None] = field(default_factory=dict)
    asked: dict[Goal, None] = field(default_factory=dict)


class Scope:
    """The claim's hypotheses, and then `locals`: points and assumptions, none of them random."""

    def __init__(
        self, session: Session, local: Local | None = None, outer: Scope | None = None
    ) -> None:
        self.session = session
        self.locals: tuple[Any, ...] = (*outer.locals, local) if outer else ()
        self.points = [item for item in self.locals if isinstance(item, Point)]
        self.names = {*session.reading.letters, *(point.letter.name for point in self.points)}
        self.keys = frozenset(map(_key, self.locals))

    def _with(self, local: Local, *nodes: Node) -> Scope:
        for node in nodes:
            self.check_letters(node)
            require(not node.is_random, "an assumption must not be random")
        return remembered(("scope", self, _key(local)), lambda: Scope(self.session, local, self))

    def check_letters(self, node: Node) -> None:
        scalars = {id(letter) for letter in self.session.reading.letters.values()}
        scalars |= {id(point.letter) for point in self.points}
        known = all(id(part) in scalars for part in tm.parts(node) if isinstance(part, tm.LETTERS))
        require(known and not node.free_indices, "a letter has no meaning here")

    def inside(self, low: Expression, high: Expression, integer: bool = True) -> Scope:
        """With one more point, under the first name that is free."""
        stems = _INTEGER_NAMES if integer else _REAL_NAMES
        names = (stem + "′" * primes for primes in itertools.count() for stem in stems)
        letter = tm.plain_scalar(next(name for name in names if name not in self.names), integer)
        return self._with(Point(letter, low, high), low, high)

    def assuming(self, condition: Proposition) -> Scope:
        return self._with(condition, condition)

    @property
    def letter(self) -> Scalar:
        return self.points[-1].letter

    def sees(self, fact: Fact) -> bool:
        return fact.scope.session is self.session and fact.scope.keys <= self.keys

    def cite(self, fact: Fact) -> Any:
        require(self.sees(fact), "a fact does not apply")
        self.session.cited[fact] = None
        return fact.statement

    @functools.cached_property
    def _given(self) -> list[Proposition]:
        own = (
            i.conditions(i.letter) if isinstance(i, Point) else conjuncts(i) for i in self.locals
        )
        return [*self.session.reading.given, *itertools.chain.from_iterable(own)]

    @functools.cached_property
    def _region(self) -> Region:
        plain = [h for h in self._given if isinstance(h, Comparison) and not tm.atoms(h)]
        letters = [*self.session.reading.letters.values(), *(p.letter for p in self.points)]
        return scalar.region_of(plain, (v.name for v in letters if tm.is_integer(v)))

    def is_evident(self, comparison: Comparison) -> bool:
        """Whether a comparison of plain numbers is true at a glance."""

        def compute() -> bool:
            reader = Reader(self._region)
            try:
                return self._region.shows(*reader.difference(comparison)) and not reader.duties
            except Inapplicable:
                return False

        return remembered(("evident", self, comparison), compute)

    def is_index(self, value: Expression, low: Expression, high: Expression) -> bool:
        return (
            tm.is_integer(value)
            and self._is_up_to(value, low, -1)
            and self._is_up_to(value, high, 1)
        )

    def _is_up_to(self, value: Expression, end: Expression, side: int) -> bool:
        """Whether `value` goes no further than `end`, even when its letter is at its own end."""
        if tm.infinite_sign(end) == side or self.is_evident(side * (end - value) >= 0):
            return True
        letter, offset = offset_of(value)
        ends = [p.high if side > 0 else p.low for p in self.points if p.letter is letter]
        return any(self._is_up_to(shifted(own, offset), end, side) for own in ends)

    def hypotheses(self, *about: Node) -> list[Any]:
        """What is assumed here, with "for each" taken at the subscripts that are in `about`."""
        entries = (p for node in about for p in tm.parts(node) if isinstance(p, Entry))
        subscripts = [s for entry in entries for s in entry.subscripts if not s.free_indices]
        values = {tm.key(value): value for value in subscripts}

        def instances(hypothesis: Proposition) -> Iterator[Proposition]:
            if not isinstance(hypothesis, ForEach):
                yield hypothesis
                return
            for value in values.values():
                if self.is_index(value, hypothesis.low, hypothesis.high):
                    for inner in conjuncts(tm.opened(hypothesis, value)):
                        yield from instances(inner)

        return remembered(
            ("hypotheses", self, *values.values()),
            lambda: [instance for given in self._given for instance in instances(given)],
        )

    def assumptions(self, *names: str, about: Node = tm.ZERO) -> list[Assumption]:
        return [h for h in self.hypotheses(about) if isinstance(h, Assumption) and h.name in names]

    def is_real_atom(self, atom: Expression) -> bool:
        """If it is by an earlier fact, that is cited."""
        if atom.shape:
            return False
        if isinstance(atom, RandomVariable):
            return True
        if isinstance(atom, Entry):
            places = zip(atom.subscripts, axes_of(atom.base), strict=False)
            return tm.is_letter(atom) and all(self.is_index(at, *axis) for at, axis in places)
        fact = next(filter(self.sees, self.session.real_atoms.get(tm.key(atom), ())), None)
        if fact:
            self.session.cited[fact] = None
        return fact is not None

    def real(self, *terms: Expression) -> None:
        for term in terms:
            if not (tm.is_total(term) and all(map(self.is_real_atom, tm.atoms(term)))):
                self.show(tm.compared(term, "==", term))

    def knows(self, statement: Proposition) -> bool:
        """Whether it is one of the facts offered to this step."""
        for fact in self.session.offered:
            if self.sees(fact) and tm.same(fact.statement, statement):
                self.session.cited[fact] = None
                return True
        return False

    def shows(self, statement: Proposition) -> bool:
        try:
            self.show(statement)
        except Inapplicable:
            return False
        return True

    def show(self, statement: Proposition, by: Sequence[Fact] = (), hides: bool = False) -> None:
        """Raise `Inapplicable` unless `statement` is real and true, by the scalar prover.

        It is given the facts `by`, and those hypotheses and offered facts that bear on it.
        """
        if self.knows(statement):
            return
        require(_is_plain(statement), "a statement is not made of comparisons")
        require(all(map(self.is_real_atom, tm.atoms(statement))), "a term may not be finite")
        given = list(map(self.cite, by))
        require(all(map(_is_plain, given)), "a fact is not made of comparisons")
        visible = [statement, *given]
        if hides:
            self.real(*tm.named_terms(statement))
            visible = [tm.rewritten(node, _blanked) for node in visible]
        given += self.bearing_on(*visible)
        # Steps ask for the same things again and again, and to translate them is costly.
        translated = remembered("translated", dict[Any, Any])
        if (entry := (hides, *map(id, (statement, *given)))) not in translated:
            abstract, goals = scalar.Abstraction(hides), []
            for goal in scalar.goals(abstract(statement), list(map(abstract, given))):
                goals += self.ask([goal])
            translated[entry] = goals, statement, given
        self.ask(translated[entry][0])

    def ask(self, goals: Iterator[Goal] | Sequence[Goal]) -> list[Goal]:
        """Returns those that need a proof, once each has one."""
        needed = [goal for goal in goals if not scalar.is_evident(goal)]
        for goal in needed:
            self.session.oracle(goal)
            self.session.asked[goal] = None
        return needed

    def bearing_on(self, *nodes: Node) -> list[Proposition]:
        """What is known of the variables of `nodes`, whose atoms are real. To omit is safe."""
        atoms = tm.atoms(*nodes)
        keys = set(map(tm.key, atoms))

        def bears(statement: Proposition) -> bool:
            spend(5)
            inside = tm.atoms(statement) if _is_plain(statement) else []
            strangers = [atom for atom in inside if tm.key(atom) not in keys]
            is_about_letters = all(map(tm.is_letter, strangers))
            return is_about_letters and len(strangers) < len(inside)

        facts = {fact.statement: fact for fact in self.session.offered if self.sees(fact)}
        known = [*self.hypotheses(*nodes), *facts]
        found = [*filter(bears, known), *_signs(atoms)]
        plain = [h for h in known if _is_plain(h) and not tm.atoms(h)]
        names = {
            p.name for node in (*nodes, *found) for p in tm.surface(node) if isinstance(p, Scalar)
        }
        for _ in plain:
            names = names.union(*(n for n in map(tm.scalar_names, plain) if n & names))
        found = [*(h for h in plain if tm.scalar_names(h) & names), *found]
        self.session.cited.update({facts[h]: None for h in found if h in facts})
        return list(dict.fromkeys(found))


def _blanked(node: Node) -> Node | None:
    return tm.ZERO if isinstance(node, Definition) else node if tm.is_atom(node) else None


def _key(local: Local) -> str:
    if isinstance(local, Point):
        return " ".join(map(tm.key, (local.letter, local.low, local.high)))
    return tm.key(local)


def _is_plain(statement: Node) -> bool:
    """Whether it is made of comparisons of numbers, with no literal that is not a rational."""

    def fits(part: Any) -> bool:
        if isinstance(part, Proposition):
            return isinstance(part, Comparison | All | AnyOf)
        return not part.shape and not (isinstance(part, Literal) and tm.number(part) is None)

    return remembered(("plain", statement), lambda: all(map(fits, tm.surface(statement))))


def _signs(atoms: Sequence[Expression]) -> Iterator[Proposition]:
    for atom in atoms:
        if tm.kind(atom) in ("P", "Var", "psi", *LEAST):
            yield atom >= 0
        if tm.kind(atom) == "P":
            yield atom <= 1

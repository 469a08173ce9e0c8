"""Letters, subscripts, bound indices and definitions: what a name means at its place."""

import copy
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from mdi_verify.claims import expressions as ex
from mdi_verify.claims import terms
from mdi_verify.claims.language.arrays import Axis, Entry, entry
from mdi_verify.claims.language.indices import Index, Reduction, index, range_of, reduction
from mdi_verify.claims.language.operators import ANY_SIZE, IDENTITY, apply
from mdi_verify.claims.parsing.letters.registry import Letters
from mdi_verify.claims.parsing.letters.roles import USUAL_SIZES
from mdi_verify.claims.parsing.nodes.building import Approach, Arithmetic, Piece
from mdi_verify.claims.parsing.source import Source, Token
from mdi_verify.claims.parsing.syntax.grammar import branches, first_token
from mdi_verify.claims.parsing.syntax.names import NUMBERS
from mdi_verify.claims.parsing.syntax.phrases import Phrase
from mdi_verify.errors import InvalidInput

MOST_INDICES = 6
_MOST_EXPANSIONS = 2000
_DEEPEST_DEFINITION = 12
_SPARE_INDICES = (*"ijklrsuvw", *(f"i_{number}" for number in range(1, MOST_INDICES + 2)))


@dataclass(frozen=True, eq=False)
class Binding:
    """An index with its range or, if it has none, over all the subscripts that there are."""

    index: Index
    ends: Axis | None
    is_implied: bool = False  # no sum and no `for` names it


class Scope(Arithmetic):
    from_above = ("letter", "reduction")

    def __init__(self, source: Source, letters: Letters, is_claim: bool = True) -> None:
        super().__init__(source, is_claim)
        self.letters, self.roles = letters, letters.roles
        self.names: dict[str, Piece] = {}
        self.bindings: tuple[Binding, ...] = ()
        self._within: tuple[Phrase, ...] = ()  # the definitions that are being written out

    def binding(self, letter: Token, ends: Sequence[Any] = (), counts: bool = True) -> Self:
        """The scope inside a sum over `letter`, whose `ends` are trees."""
        if len(self.bindings) == MOST_INDICES or letter.value in NUMBERS:
            problem = f"more than {MOST_INDICES} indices are nested here."
            problem = "this is a number, not an index." if letter.value in NUMBERS else problem
            raise self.source.fault(problem, letter.start, letter.end)
        low_and_high = [self.whole(end) if counts else self.build(end).term for end in ends]
        taken = {binding.index.name for binding in self.bindings}
        taken |= {getattr(node, "name", "") for node in ex.walk(*low_and_high)}
        taken |= {getattr(n, "name", "") for p in self.names.values() for n in ex.walk(p.term)}
        taken |= self.roles.sizes if ends else {*self.roles.numbers, *USUAL_SIZES}
        spare = (name for name in _SPARE_INDICES if name not in self.roles.names)
        bound = index(next(n for n in (letter.value, *spare, letter.value + "'") if n not in taken))
        inner = copy.copy(self)
        inner.names = {**self.names, letter.value: Piece(bound, letter.start, letter.end)}
        inner.bindings = (*self.bindings, Binding(bound, tuple(low_and_high) or None))  # type: ignore[arg-type]
        return inner

    def over(self, phrase: Phrase) -> Self:
        """The scope of a whole phrase, in which its free indices are bound."""
        scope, place = self, Token("NAME", "", 0, 0)
        for span in phrase.spans:
            scope = scope.binding(span.letter, [end.tree for end in span.ends])
        for name in self.roles.free(phrase):
            scope = scope.binding(place.like("NAME", name))
            scope.bindings = (*scope.bindings[:-1], replace(scope.bindings[-1], is_implied=True))
        return scope

    def inside(self, tree: Any) -> Self:
        """The scope of the term of a sum or its kin."""
        scope, kind, spans = self, first_token(tree).value, branches(tree)[1:]
        for place, span in enumerate(spans):
            letter = first_token(span)
            ends = next(filter(None, map(branches, spans[place:])), [])  # i, j=1..n
            signs = [child.value.value for child in span.children[1:2]]
            if (
                signs not in ([], ["=="], ["in"])
                or len(ends) == 1
                or (kind == "integral" and not ends)
            ):
                raise self.source.fault(f"write {kind}(term, {letter.value}=a..b).", letter.start)
            scope = scope.binding(letter, ends, counts=kind != "integral")
        return scope

    def whole(self, tree: Any, counts: bool = True) -> ex.Expression:
        piece = self.build(tree)
        with self.source.pointing(piece.start, piece.end):
            return self.letters.whole(piece.term, counts)

    def length(self, tree: Any) -> ex.Expression:
        piece = self.build(tree)
        with self.source.pointing(piece.start, piece.end):
            return self.letters.length(piece.term)

    def reduction(self, tree: Any) -> Piece:
        sign, closer, (term, *spans) = first_token(tree), tree.children[-1].value, branches(tree)
        if sign.value == "limit":
            return self._limit(sign, self.build(term), spans, closer)
        scope = self.inside(tree)
        body = scope.build(term)
        total = body.term
        with self.source.pointing(sign.start, closer.end):
            for binding in reversed(scope.bindings[len(self.bindings) :]):
                ends = binding.ends or range_of(binding.index, total)
                self._refuse_other_index(binding.index, total)
                if sign.value in ("max", "min") and _may_be_real(binding.index, ends[1], total):
                    raise InvalidInput(
                        f"this would run over the integers only. For every real {binding.index}, "
                        f"state the bound without {sign.value}; for integers, use the letter k"
                    )
                total = reduction(sign.value, total, binding.index, *ends)
        return Piece(total, *self._extent([body], sign, closer))

    def _refuse_other_index(self, bound: Index, term: ex.Expression) -> None:
        """The j of sum(a_j, i=1..n) is a slip."""
        unbound = [b.index for b in self.bindings if b.index in term.free_indices and b.is_implied]
        if unbound and bound not in term.free_indices:
            raise InvalidInput(f"this runs over {bound}, so the index {unbound[0]} is not bound")

    def _limit(self, sign: Token, body: Piece, spans: list[Any], closer: Token) -> Piece:
        operands = [body.term]
        for span in spans:
            if len(span.children) != 3:
                raise self.source.fault("write limit(term, n->inf).", sign.start, closer.end)
            operands += [self._named(first_token(span)).term, self.build(span.children[2]).term]
        return Piece(Approach(tuple(operands)), *self._extent([body], sign, closer))

    def subscripted(self, tree: Any) -> tuple[Token, list[Piece]]:
        """The stem of a letter, and its subscripts."""
        token = first_token(tree)
        if token.value in self.names or token.value in NUMBERS:
            stem, scripts = token.value, list[str]()
        else:
            stem, scripts = self.roles.split(token.value)
        if (
            len(scripts) == 1
            and re.fullmatch("[1-9]{2}", scripts[0])
            and stem in self.letters.matrices
        ):
            scripts = list(scripts[0])
        pieces = [
            self.number([token.like("NUMBER", s)])
            if s.isdigit()
            else self._named(token.like("NAME", s))
            for s in scripts
        ]
        pieces += [self.build(script) for inner in branches(tree) for script in branches(inner)]
        end = branches(tree)[0].children[-1].value.end if branches(tree) else token.end
        return replace(token, value=stem, end=end), pieces

    def letter(self, tree: Any) -> Piece:
        token, subscripts = self.subscripted(tree)
        if not subscripts:
            return self._named(token)
        if token.value not in self.names and (
            phrase := self.roles.definitions.get((token.value, True))
        ):
            return self.defined(phrase, token, subscripts)
        if self.roles.is_own_sequence(token.value) and token.value not in self.names:
            return self.entry(Piece(self.letters[token.value], token.start, token.end), subscripts)
        return self.entry(self._named(token), subscripts)

    def entry(self, base: Piece, subscripts: list[Piece]) -> Piece:
        start, end, depth = self._extent([base, *subscripts])
        with self.source.pointing(start, end):
            whole = [self.letters.whole(piece.term) for piece in subscripts]
            return Piece(entry(ex.expression(base.term), *whole), start, end, depth)

    def subscripts(self, items: list[Any]) -> list[Piece]:
        return items[2:-1:2]

    def _named(self, token: Token) -> Piece:
        name = token.value
        if name in self.names:
            return replace(self.names[name], start=token.start, end=token.end)
        if name in NUMBERS:
            return Piece(NUMBERS[name], token.start, token.end, is_number=True)
        if phrase := self.roles.definitions.get((name, False)):
            return self.defined(phrase, token, [])
        if (name, True) in self.roles.definitions and not self.roles.is_also_a_number(name):
            raise self.source.fault(f"{name} is defined with a subscript.", token.start, token.end)
        if self.roles.is_garbled(name):
            problem = "this subscript is not clear. Write a_(i,j) for two indices, or a_i*b."
            raise self.source.fault(problem, token.start, token.end)
        with self.source.pointing(token.start, token.end):
            term = self._identity(token) if self.roles.is_identity(name) else self.letters[name]
        return Piece(term, token.start, token.end)

    def _identity(self, token: Token) -> ex.Expression:
        size = token.value.partition("_")[2]
        if not size:
            return IDENTITY
        term = (
            ex.expression(int(size))
            if size.isdigit()
            else self._named(token.like("NAME", size)).term
        )
        return apply("identity", self.letters.length(term))

    def expansion(self, phrase: Phrase, use: Token, arguments: list[Piece]) -> Self:
        """The scope of a definition's body. No index in it can capture one of the arguments'."""
        assert phrase.head
        parameters = [*self.roles.split(phrase.head.value)[1], *phrase.parameters]
        self.letters.expansions += 1
        if len(parameters) != len(arguments):
            problem = f"{use.value.lstrip(':')} is defined with {len(parameters)} argument(s)."
        elif phrase in self._within:
            problem = "this is defined by itself. Write a recurrence with =, not :=."
        elif self.letters.expansions > _MOST_EXPANSIONS or len(self._within) >= _DEEPEST_DEFINITION:
            problem = "these definitions are too large when written out."
        else:
            inner = copy.copy(self)
            inner.source, inner._within = phrase.source, (*self._within, phrase)
            inner.names = dict(zip(parameters, arguments, strict=True))
            inner.bindings = self.bindings if arguments else ()
            return inner
        raise self.source.fault(problem, use.start, use.end)

    def defined(self, phrase: Phrase, use: Token, arguments: list[Piece]) -> Piece:
        assert phrase.body
        if arguments or use.value not in self.letters.defined:
            body = self.expansion(phrase, use, arguments).meaning(phrase.body.tree)
            if phrase.is_square:
                body = self._built(terms.sqrt, [replace(body, is_number=False)])
                self.letters.roots.add(use.value)
            if arguments or not isinstance(body.term, ex.Expression):
                return replace(body, start=use.start, end=use.end)
            is_unsized = any(size is ANY_SIZE for size in body.term.shape)
            named = body.term if is_unsized else terms.let(use.value, body.term)
            self.letters.defined[use.value] = Piece(named, 0, 0, body.depth + 1, body.is_number)
        return replace(self.letters.defined[use.value], start=use.start, end=use.end)

    def meaning(self, tree: Any) -> Piece:
        """The term or the event that a tree stands for."""
        return self.build(tree)


def _may_be_real(bound: Index, last: ex.Expression, term: ex.Expression) -> bool:
    """As may the t of max(t*x - t^2/2, t=0..1), which counts nothing."""
    counting = [script for found in ex.find(Entry, term) for script in found.subscripts]
    counting += [found.high for found in ex.find(Reduction, term) if found.kind != "integral"]
    letter = bound.name.partition("_")[0]
    is_usual = letter in "ijklmnrdN" or (letter in "stT" and not isinstance(last, ex.Literal))
    return not is_usual and not any(bound in node.free_indices for node in counting)

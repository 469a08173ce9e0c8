"""What commas, `and` and `or` mean between comparisons: `a, b > 0`, `0 < a, b < 1`."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from mdi_verify.claims import terms
from mdi_verify.claims.expressions import Literal, walk
from mdi_verify.claims.language.arrays import Entry, RandomVariable
from mdi_verify.claims.language.indices import Reduction
from mdi_verify.claims.language.operators import Operator
from mdi_verify.claims.parsing.nodes.building import Approach, Clause, Piece
from mdi_verify.claims.parsing.source import Source, Token
from mdi_verify.claims.propositions import All, AnyOf, Proposition
from mdi_verify.claims.variables import Variable

_MOST_COMPARISONS = 200
_LETTERS = (Variable, RandomVariable, Entry)

Compare = Callable[[Piece, str, Piece], Proposition]


@dataclass
class _Chain:
    """Each term of one side is compared with each of the next."""

    sides: list[list[Piece]]
    relations: list[str]


def propositions(source: Source, items: Sequence[Any], compare: Compare) -> list[Proposition]:
    """What `items`, which are clauses with the separators between them, all assert."""
    separators = {token.kind: token for token in items[1::2]}
    if "OR" in separators and len(separators) > 1:
        raise source.fault(
            "`or` beside `and` or a comma is ambiguous. Add brackets.",
            separators["OR"].start,
            separators["OR"].end,
        )
    groups: list[list[Any]] = [[items[0]]]
    for separator, clause in zip(items[1::2], items[2::2], strict=True):
        if separator.kind == "COMMA":
            groups[-1] += [separator, clause]
        else:
            groups.append([clause])
    found = [
        [link for chain in _chains(source, group) for link in _links(source, chain, compare)]
        for group in groups
    ]
    if sum(map(len, found)) > _MOST_COMPARISONS:
        raise source.fault(f"there are more than {_MOST_COMPARISONS} comparisons.", 0)
    if "OR" not in separators:
        return [link for links in found for link in links]
    options = [links[0] if len(links) == 1 else All(*links).interned() for links in found if links]
    return [AnyOf(*options).interned()] if len(options) == len(found) else []


def _chains(source: Source, items: Sequence[Any]) -> list[_Chain]:
    chains: list[_Chain] = []
    loose: list[Piece] = []
    for comma, clause in zip([None, *items[1::2]], items[::2], strict=True):
        if isinstance(clause.sides[0].term, Proposition) and not clause.relations:
            _extend_last(source, chains, loose)
            chains, loose = [*chains, _Chain([clause.sides], [])], []
            continue
        if not clause.relations:
            loose += clause.sides
            continue
        chain = _Chain([[side] for side in clause.sides], list(clause.relations))
        if chains and comma and _continues(source, chains[-1], comma, clause, bool(loose)):
            chains[-1].sides[-1] += [*loose, *chain.sides[0]]
            chains[-1].sides += chain.sides[1:]
            chains[-1].relations += chain.relations
        elif loose and not clause.is_interval and clause.sides[0].is_number:
            if not chains:
                _refuse_e(source, clause.sides[0])
            _extend_last(source, chains, loose)
            chains.append(chain)
        else:
            chain.sides[int(clause.is_interval)][:0] = loose
            chains.append(chain)
        loose = []
    _extend_last(source, chains, loose)
    return chains


def _extend_last(source: Source, chains: list[_Chain], loose: list[Piece]) -> None:
    """The b of `0 < a, b`."""
    if not loose:
        return
    ends = (chains[-1].sides[-1][0], *loose) if chains and chains[-1].relations else ()
    if not ends or any(piece.is_number for piece in ends):
        raise source.fault(
            "this is not a comparison. Use <, <=, ==, >= or >, as in x^2 >= 0.",
            loose[0].start,
            loose[-1].end,
        )
    chains[-1].sides[-1] += loose


def _continues(source: Source, chain: _Chain, comma: Token, clause: Clause, listed: bool) -> bool:
    """Whether the comma joins two items in the middle of one chain, as in `0 < a, b < 1`."""
    last, first = chain.sides[-1][-1].term, clause.sides[0].term
    named = {id(piece.term) for side in chain.sides for piece in side}
    if (
        clause.is_interval
        or not (isinstance(last, _LETTERS) and isinstance(first, _LETTERS))
        or chain.relations[-1][0] != clause.relations[0][0]
        or chain.relations[-1][0] not in "<>"
        or any(id(side.term) in named for side in clause.sides if not side.is_number)
    ):
        return False
    opens_with_number = chain.sides[-2][0].is_number
    if opens_with_number and (listed or clause.sides[1].is_number):
        return True
    are_alike = not isinstance(last, Variable) and not isinstance(first, Variable)  # a <= X, Y <= b
    if listed or opens_with_number or clause.sides[1].is_number or are_alike:
        raise source.fault(
            "this comma is ambiguous. Write `and` between two conditions, or a chain for each "
            "variable.",
            comma.start,
        )
    return False


def _links(source: Source, chain: _Chain, compare: Compare) -> Iterator[Proposition]:
    if not chain.relations:
        yield chain.sides[0][0].term
    for (lefts, rights), relation in zip(
        itertools.pairwise(chain.sides), chain.relations, strict=True
    ):
        for left, right in itertools.islice(
            itertools.product(lefts, rights), _MOST_COMPARISONS + 1
        ):
            small, large = (left, right) if "<" in relation else (right, left)
            if _may_be_infinite(left) or _may_be_infinite(right):
                yield compare(left, relation, right)
                continue
            if relation[0] in "<>" and (_infinity(small) < 0 or _infinity(large) > 0):
                continue  # every real number meets it
            for piece, other in (left, right), (right, left):
                if _infinity(piece):
                    raise source.fault("∞ can only be the end of a range.", piece.start, piece.end)
                if source.role != "the claim" and other.is_number:
                    _refuse_e(source, piece)
            yield compare(left, relation, right)


def _may_be_infinite(piece: Piece) -> bool:
    """A mean, a series and a limit may be, unlike a variable."""
    kinds = Operator, Reduction, Approach
    return any(isinstance(node, kinds) for node in walk(piece.term))


def _infinity(piece: Piece) -> float:
    """The sign of an infinite piece, else 0."""
    infinite = isinstance(piece.term, Literal) and isinstance(piece.term.value, float)
    return math.copysign(1, piece.term.value) if infinite else 0


def _refuse_e(source: Source, piece: Piece) -> None:
    if piece.term is terms.e:
        raise source.fault("e is the number 2.718…. Give this variable another name.", piece.start)

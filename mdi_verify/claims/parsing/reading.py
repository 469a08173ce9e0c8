"""From lines of text to a claim."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.claim import Claim, Document
from mdi_verify.claims.latex import is_latex
from mdi_verify.claims.parsing.directions import with_directions
from mdi_verify.claims.parsing.letters.lines import roles_of
from mdi_verify.claims.parsing.letters.registry import AxesUnknown, Letters
from mdi_verify.claims.parsing.letters.roles import Roles
from mdi_verify.claims.parsing.nodes.declarations import asserted
from mdi_verify.claims.parsing.nodes.operations import Builder
from mdi_verify.claims.parsing.ranges import with_ranges
from mdi_verify.claims.parsing.refusals import check_letters, check_said
from mdi_verify.claims.parsing.sizes.axes import settle_axes
from mdi_verify.claims.parsing.source import Source
from mdi_verify.claims.parsing.syntax.grammar import first_token, parse
from mdi_verify.claims.parsing.syntax.names import NUMBERS, Names
from mdi_verify.claims.parsing.syntax.scanning import MOST_CHARACTERS, scan
from mdi_verify.claims.parsing.syntax.shorthand import explicit
from mdi_verify.claims.propositions import All, Comparison, Proposition, conjuncts
from mdi_verify.claims.statement import Part, Statement
from mdi_verify.claims.variables import Scalar, integer
from mdi_verify.errors import InvalidInput

_DOCUMENT = Document("check", title="A typed claim")
_MOST_LINES = 200


@dataclass(frozen=True, eq=False)
class Line:
    """A condition as it was given, and the hypotheses and bounds that came of it."""

    text: str
    conditions: tuple[Proposition, ...]


@dataclass(frozen=True, eq=False)
class Reading:
    """A typed claim, line by line. No condition has become a range yet."""

    conclusion: ex.Node
    lines: tuple[Line, ...]
    implied: tuple[Proposition, ...]  # that the lengths are positive, and every entry exists
    counts: tuple[Scalar, ...]  # at least 1, unless a line gives another lower bound

    @functools.cached_property
    def claim(self) -> Claim:
        return self.without(None)

    @property
    def as_first_released(self) -> Claim:
        """The same claim as older records have it, where only rationals end an integer's range."""
        return self.without(None, rational_ends=True)

    def without(self, dropped: Line | None, rational_ends: bool = False) -> Claim:
        """The claim less the conditions of one line. What that line declares stays declared."""
        given = [c for line in self.lines if line is not dropped for c in line.conditions]
        used, bounded = set(ex.find(Scalar, self.conclusion, *given)), _bounded_below(given)
        given += [n >= 1 for n in self.counts if n in used and n not in bounded]
        stated = {(id(small), id(large)) for small, large in _ordered_pairs(given)}
        given += [
            condition
            for condition in self.implied
            if set(ex.find(Scalar, condition)) <= used
            and all((id(a), id(b)) not in stated for a, b in _ordered_pairs([condition]))
        ]
        statement = Statement((self.conclusion,), tuple(dict.fromkeys(given)))
        return Claim(
            "check.claim", _DOCUMENT, with_directions(with_ranges(statement, rational_ends))
        )


def parse_claim(
    text: str,
    given: Sequence[str] = (),
    integers: Sequence[str] = (),
    constants: Sequence[str] = (),
) -> Claim:
    """The claim that `text` holds for all values of its variables that meet `given`.

    Undeclared letters are real, except `integers`; `constants` are unspecified positive ones.

    >>> parse_claim("2ab ≤ a² + b²", ["a, b > 0"]).statement.conclusions
    (2·a·b ≤ a^2 + b^2,)
    >>> parse_claim("P(X >= t) <= E[X]/t", ["X >= 0", "t > 0"]).statement.conclusions
    (P(X ≥ t) ≤ E[X]/t,)
    """
    return read_claim(text, given, integers, constants).claim


def read_claim(
    text: str,
    given: Sequence[str] = (),
    integers: Sequence[str] = (),
    constants: Sequence[str] = (),
) -> Reading:
    """As `parse_claim`, but it keeps what each condition said."""
    given, integers, constants = (
        [x] if isinstance(x, str) else x for x in (given, integers, constants)
    )
    if sum(map(len, given)) > MOST_CHARACTERS or len(given) > _MOST_LINES:
        raise InvalidInput(
            f"The conditions have more than {MOST_CHARACTERS:,} characters or {_MOST_LINES} lines."
        )
    sources = [Source(text, "the claim"), *(Source(line, "a condition") for line in given)]
    if any(map(is_latex, [text, *given])):
        from mdi_verify.claims.parsing.latex import respelled  # its patterns are slow to compile

        sources = respelled(sources)
    whole, unspecified = _declared(integers, "--integer"), _declared(constants, "--constant")
    letters = _letters(roles_of(sources, whole, unspecified), whole, unspecified)
    try:
        needs = settle_axes(letters)
        said: list[list[Any]] = [[] for _ in sources]
        for phrase in letters.roles.phrases:
            said[phrase.line] += [] if phrase.head else asserted(letters, phrase)
    except AxesUnknown as unknown:
        raise InvalidInput(
            f"{unknown} is a sequence, and cannot stand in a subscript or a range."
        ) from None
    check_letters(letters, whole, unspecified)
    check_said(sources, said)
    texts = [source.text for source in sources[1:]]
    scalars = {name: term for name, term in letters.terms.items() if isinstance(term, Scalar)}
    made = {v: integer(n) for n, v in scalars.items() if n in letters.integers and not v.is_integer}
    for old, new in made.items():
        new.rank, scalars[old.name] = old.rank, new

    def final(nodes: Sequence[Any]) -> tuple[Any, ...]:
        return tuple(ex.substitute(node, made) for node in nodes) if made else tuple(nodes)

    [conclusion] = final(said[0] if len(said[0]) == 1 else [All(*said[0]).interned()])
    lines = [final([c for c in conjuncts(found) if _restricts(c)]) for found in said[1:]]
    return Reading(
        conclusion,
        tuple(map(Line, texts, lines)),
        (*(scalars[name] >= 1 for name in sorted(letters.lengths)), *final(needs)),
        tuple(scalars[name] for name in sorted(letters.counts)),
    )


def parse_term(text: str) -> ex.Expression:
    """The number that a closed form stands for.

    >>> parse_term("(1 + sqrt(5))/2")
    (1 + sqrt(5))/2
    """
    source = Source(text, "the closed form")
    tokens = scan(source)
    tokens = Names([tokens], ()).resolved(source, tokens)
    for token in tokens:
        if token.kind in ("NAME", "WORD") and token.value not in ("pi", "e"):
            raise source.fault("expected a number, not a variable.", token.start, token.end)
    builder = Builder(source, Letters(Roles([], set(), False), set(), set()), is_claim=False)
    term = builder.build(parse(source, explicit(source, tokens, ()), "term")).term
    if not isinstance(term, ex.Expression) or Part(term).is_general:
        raise source.fault("expected a number.", 0, len(text))
    return term


def _declared(lines: Sequence[str], option: str) -> set[str]:
    names = set()
    for line in lines:
        source = Source(line, f"the name after {option}")
        for token in scan(source):
            if token.kind == "WORD" and line[token.start : token.end].isalpha():
                token = token.like("NAME", line[token.start : token.end])
            if token.kind not in ("NAME", "COMMA") or token.value in NUMBERS:
                raise source.fault("expected the name of a variable.", token.start, token.end)
            if token.kind == "NAME":
                names.add(token.value)
    return names


def _letters(roles: Roles, integers: set[str], constants: set[str]) -> Letters:
    letters = Letters(roles, integers, constants)
    for phrase in roles.hypotheses:
        words = phrase.words
        for subject in phrase.subjects:
            name = first_token(subject.tree).value
            is_name = len(subject.tokens) == 1 and (name, False) not in roles.definitions
            if words & {"constant", "depending_on"}:
                parameters = [a for t in phrase.traits for a in t.arguments]
                for fragment in subject, *parameters:
                    if len(fragment.tokens) > 1 or not is_name:
                        raise fragment.fault("expected a name.")
                letters.constants[name] = [fragment.tokens[0].value for fragment in parameters]
            elif is_name and words & {"integer", "natural"}:
                letters.integers.add(name)
            elif is_name and "real" in words:
                letters.reals.add(name)
    numbers = letters.integers | letters.reals | letters.indexed | roles.random
    if both := sorted(letters.constants.keys() & (numbers - letters.reals)):
        raise InvalidInput(f"{both[0]} is named both as a constant and as a variable. Choose one.")
    return letters


def _bounded_below(given: Sequence[Proposition]) -> set[Any]:
    """The variables that a chain of comparisons puts above a number."""
    pairs = list(_ordered_pairs(given))
    found: set[Any] = set()
    while more := {
        large
        for small, large in pairs
        if large not in found and (isinstance(small, ex.Literal) or small in found)
    }:
        found |= more
    return found


def _ordered_pairs(given: Sequence[Proposition]) -> Iterator[tuple[Any, Any]]:
    for condition in given:
        if isinstance(condition, Comparison) and condition.relation[0] in "<>":
            yield condition.operands[:: 1 if "<" in condition.relation else -1]


def _restricts(condition: Proposition) -> bool:
    """False for C > 0, which goes without saying."""
    if not condition.has_constants or ex.find(Scalar, condition) or Part(condition).is_general:
        return True
    for small, large in _ordered_pairs([condition]):
        if small is ex.expression(0) and isinstance(large, ex.Constant):
            return False
    raise InvalidInput(
        f"The condition {condition} restricts a constant, but --constant means some positive "
        "number. Leave the condition out, or make the constant a variable."
    )

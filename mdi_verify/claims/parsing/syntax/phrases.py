"""A line as the things that it says: comparisons, declarations in words, and definitions."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from mdi_verify.claims.language.assumptions import LAWS
from mdi_verify.claims.parsing.source import Source, Token
from mdi_verify.claims.parsing.syntax.ellipses import Run, without_dots
from mdi_verify.claims.parsing.syntax.pieces import (
    has_no_index,
    names_first,
    pieces_of,
    with_range_last,
)
from mdi_verify.claims.parsing.syntax.scanning import USE_GIVEN, scan
from mdi_verify.claims.parsing.syntax.summations import USUAL_INDICES
from mdi_verify.claims.parsing.syntax.tokens import (
    ENDS_TERM,
    STARTS_TERM,
    at,
    end_of_brackets,
    fault,
    first_of,
    outermost,
    split,
    step,
)
from mdi_verify.claims.parsing.syntax.traits import Fragment, Trait, begins_traits, traits_of

_ALSO_NAMES = ("mean", "variance", "length")


@dataclass(eq=False)
class Span:
    """An index or a family, with its first and last subscript if they are given."""

    letter: Token
    ends: list[Fragment]


@dataclass(eq=False)
class Phrase:
    """Comparisons (`body`), a declaration (`subjects`, `traits`) or a definition (`head`)."""

    source: Source
    line: int
    body: Fragment | None = None
    subjects: list[Fragment] = field(default_factory=list)
    traits: list[Trait] = field(default_factory=list)
    head: Token | None = None
    parameters: list[str] = field(default_factory=list)
    is_square: bool = False  # sigma^2 := …
    runs: list[Span] = field(default_factory=list)  # X_1..X_n
    spans: list[Span] = field(default_factory=list)  # for i=1..n
    guards: list[Fragment] = field(default_factory=list)  # for i != j

    @property
    def words(self) -> set[str]:
        return {trait.word for trait in self.traits}

    @property
    def bound(self) -> set[str]:
        """The indices that its head or its `for` names."""
        script = self.head.value.partition("_")[2] if self.head else ""
        return {*script, *self.parameters, *(span.letter.value for span in self.spans)}

    def is_about_whole(self, subscripts: int) -> bool:
        """As are `p_1..p_n a probability vector` and `G_ij iid Normal(0,1) m x n`."""
        if sizes := [trait.arguments for trait in self.traits if trait.word == "shape"]:
            return subscripts == 2 == len(sizes[0])
        is_singular = any(
            trait.word == "probability_vector" and self.source.text[trait.token.end - 1] != "s"
            for trait in self.traits
        )
        is_one_law = "Multinomial" in self.words and not self.words & {"iid", "independent"}
        return subscripts == 1 and bool(self.runs) and (is_singular or is_one_law)

    @property
    def sizes(self) -> list[Fragment]:
        shapes = [a for trait in self.traits if trait.word == "shape" for a in trait.arguments]
        return [*shapes, *(end for span in (*self.runs, *self.spans) for end in span.ends)]

    @property
    def terms(self) -> list[Fragment]:
        arguments = [a for trait in self.traits if trait.word != "shape" for a in trait.arguments]
        return [f for f in (self.body, *self.subjects, *arguments, *self.guards) if f]


def phrases_of(sources: Sequence[Source]) -> list[Phrase]:
    """A word that is plainly a variable in one place is one in all."""
    scanned = [(source, scan(source)) for source in sources]
    variables = {name for source, tokens in scanned for name in _lone_words(source, tokens)}
    return [
        phrase
        for line, (source, tokens) in enumerate(scanned)
        for phrase in _of_line(source, line, list(_with_names(source, tokens, variables)))
    ]


def _of_line(source: Source, line: int, tokens: list[Token]) -> list[Phrase]:
    tokens, runs = without_dots(source, tokens)
    tokens = with_range_last(tokens)
    cut = first_of(tokens, ("FOR",))
    if at(tokens, cut).kind != "FOR":
        cut = len(tokens)
    elif not cut:
        problem = "leave this out: a claim is for all values, and a condition for every free index."
        raise fault(source, problem if line else USE_GIVEN, tokens[:1])
    elif has_no_index(tokens):
        raise fault(source, USE_GIVEN, [tokens[cut]])
    said = tokens[: cut - (cut < len(tokens) and tokens[cut - 1].kind == "COMMA")]
    phrases = [p for piece in pieces_of(said) for p in _read(Phrase(source, line), piece)]
    for phrase in phrases:
        starts = {t.start for fragment in phrase.terms for t in fragment.tokens}
        phrase.runs = [_span(source, run) for run in runs if run.letter.start in starts]
        if cut < len(tokens):
            _quantify(phrase, tokens[cut:])
    return _with_shared_independence(phrases)


def _with_shared_independence(phrases: list[Phrase]) -> list[Phrase]:
    """The last word of `X ~ Poisson(a), Y ~ Poisson(b) independent` is said of both."""
    last = phrases[-1]
    if len(phrases) == 1 or [trait.word for trait in last.traits[-1:]] != ["independent"]:
        return phrases
    subjects = [subject for phrase in phrases for subject in phrase.subjects]
    is_list = all(len(p.subjects) == 1 and p.words & set(LAWS) and not p.runs for p in phrases)
    if not is_list or not all(has_no_index(subject.tokens) for subject in subjects):
        return phrases
    return [*phrases, Phrase(last.source, last.line, None, subjects, [last.traits.pop()])]


def _span(source: Source, run: Run) -> Span:
    return Span(run.letter, [Fragment.of(source, end, run.letter) for end in (run.first, run.last)])


def _lone_words(source: Source, tokens: list[Token]) -> Iterator[str]:
    """The `mean` of mean^2 >= 0, which no term and no other word stands beside."""
    depth, in_words = 0, False
    for index, token in enumerate(tokens):
        depth += step(token)
        before, after = at(tokens, index - 1), at(tokens, index + 1)
        if token.kind == "WORD":
            follows = before.kind in (*ENDS_TERM, "WORD", "TILDE", "PROSE", "SET", "DOTS")
            follows |= before.kind == "BAR" and after.kind == "END"
            opens = before.kind in ("END", "COMMA", "AND") and (
                after.kind in (*STARTS_TERM, "WORD") or (in_words and after.kind != "RELATION")
            )
            opens &= token.value not in _ALSO_NAMES or after.value not in ("real", "integer")
            if after.value != "==" if depth else not (follows or opens):
                yield source.text[token.start : token.end]
                continue
        in_words |= token.kind in ("WORD", "TILDE")


def _with_names(source: Source, tokens: list[Token], variables: set[str]) -> Iterator[Token]:
    depth = 0
    for token in tokens:
        depth += step(token)
        typed = source.text[token.start : token.end]
        is_name = token.kind == "WORD" and typed.isascii() and typed.isalpha()
        yield token.like("NAME", typed) if is_name and (depth or typed in variables) else token


def _read(phrase: Phrase, tokens: list[Token]) -> list[Phrase]:
    if at(tokens, 0).value in ("let", "Let") and at(tokens, 1).kind == "NAME":
        tokens = tokens[1:]
    source, places = phrase.source, outermost(tokens)
    if at(tokens, sign := first_of(tokens, ("DEFINE",))).kind == "DEFINE":
        _define(phrase, tokens[:sign], tokens[sign])
        phrase.body = Fragment.of(source, tokens[sign + 1 :], tokens[sign])
        return [phrase]
    cut = next((place for place in places if begins_traits(tokens, place)), None)
    if cut is None:
        phrase.body = Fragment.of(source, tokens, at(tokens, 0))
        return [phrase]
    head, rest = tokens[:cut], tokens[cut:]
    if not head and names_first(tokens):
        cut = next(i for i, token in enumerate(tokens) if token.kind != "WORD")
        head, rest = tokens[cut:], tokens[:cut]
    if not head:
        raise fault(source, "say what this is about, as in `X, Y independent`.", tokens)
    conditions = []
    if len(sides := split(head, "RELATION")) > 1 or len(split(head, "IN")) > 1:
        conditions.append(head)
        is_plural = any(source.text[token.end - 1] == "s" for token in rest if token.kind == "WORD")
        head = _compared(sides, is_plural) if len(sides) > 1 else split(head, "IN")[0]
    if at(head, 0).kind == "OPEN" and end_of_brackets(head, 0) == len(head):
        head = head[1:-1] if len(split(head[1:-1], "COMMA")) == 1 else head  # (M_k) a martingale
    phrase.subjects = [Fragment.of(source, s, rest[0]) for s in split(head, "COMMA", "AND")]
    phrase.traits, comparisons = traits_of(source, rest)
    conditions += [[*s.tokens, *c] for c in comparisons for s in phrase.subjects]
    bodies = (Fragment.of(source, condition, rest[0]) for condition in conditions)
    return [phrase, *(Phrase(source, phrase.line, body) for body in bodies)]


def _compared(sides: list[list[Token]], is_plural: bool) -> list[Token]:
    """The subjects in `1 <= k <= n integer` and `1 <= k <= n integers`."""
    named = [side for side in sides if at(side, 0).kind == "NAME" and len(split(side, "SIGN")) == 1]
    if len(sides) == 3 and not is_plural:
        return sides[1]
    joined = [t for side in named for t in (side[0].like("COMMA"), *side)][1:]
    return joined if is_plural else named[0] if named else sides[0]


def _define(phrase: Phrase, head: list[Token], sign: Token) -> None:
    text = " ".join(token.kind for token in head)
    if text == "NAME POWER OPEN NUMBER CLOSE":
        head, text = [*head[:2], head[3]], "NAME POWER NUMBER"
    phrase.is_square = text == "NAME POWER NUMBER" and head[2].value == "2"
    if not phrase.is_square and not re.fullmatch("NAME( OPEN NAME( COMMA NAME)* CLOSE)?", text):
        raise fault(
            phrase.source,
            "define a name, as in s := …, H(p,q) := … or V_t := …. Write a recurrence with =.",
            [*head, sign],
        )
    phrase.head, phrase.parameters = head[0], [t.value for t in head[2::2] if t.kind == "NAME"]
    if len(set(phrase.parameters)) < len(phrase.parameters):
        raise fault(phrase.source, "give each argument a name of its own.", head)


def _quantify(phrase: Phrase, tokens: list[Token]) -> None:
    """Read `for all i`, `for i=1..n`, `for 1 <= i <= n` and `for i != j`."""
    source, guards = phrase.source, list[Token]()
    rest = tokens[1 + (at(tokens, 1).value in ("all", "every", "each", "any")) :]
    for chunk in split(rest, "COMMA", "AND"):
        kinds, sides = [token.kind for token in chunk], split(chunk, "RELATION")
        is_chain = [token.value for token in chunk if token.kind == "RELATION"] == ["<=", "<="]
        if kinds == ["NAME"]:
            phrase.spans.append(Span(chunk[0], []))
            continue
        if "DOTS" in kinds and kinds[0] == "NAME" and chunk[1].value in ("==", "in"):
            ends = split(chunk[3:-1] if at(chunk, 2).value == "{" else chunk[2:], "DOTS")
            letter = chunk[0]
        elif kinds == ["NAME", "IN", "OPEN", "NAME", "CLOSE"] and chunk[2].value == "[":
            letter, ends = chunk[0], [[chunk[2].like("NUMBER", "1")], chunk[3:4]]
        elif is_chain and len(sides) == 3 and len(sides[1]) == 1 and sides[1][0].kind == "NAME":
            letter, ends = sides[1][0], sides[::2]
        else:
            guards += [tokens[0].like("AND", "and"), *chunk]
            continue
        if len(ends) != 2:
            raise fault(source, "write the range as i=1..n.", chunk)
        phrase.spans.append(Span(letter, []))
        for span in phrase.spans:  # `for i, j = 1..n` gives both that range
            span.ends = span.ends or [Fragment.of(source, end, letter) for end in ends]
    if guards:
        phrase.guards.append(Fragment.of(source, guards[1:], tokens[0]))
    subscripts = "".join(t.value.partition("_")[2] for f in phrase.terms for t in f.tokens)
    letters = [s.letter.value for s in phrase.spans] or [t.value for t in guards]
    is_counted = any(token.kind == "DOTS" for token in tokens)
    if not is_counted and not any(n in USUAL_INDICES or (n and n in subscripts) for n in letters):
        raise fault(source, USE_GIVEN, tokens[:1])

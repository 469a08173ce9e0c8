"""From a passage to typed claims, each with the reasons to doubt that it is what was meant."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from mdi_verify.claims.latex.conclusions import claim_text
from mdi_verify.claims.latex.conditions import kinds
from mdi_verify.claims.latex.conditions.hypotheses import Hypotheses, Line, hypotheses
from mdi_verify.claims.latex.formulas import spellings as sp
from mdi_verify.claims.latex.formulas.symbols import Symbols
from mdi_verify.claims.latex.formulas.tree import flat, signs, split, stems, walk
from mdi_verify.claims.latex.places import NotRead, unmarked
from mdi_verify.claims.latex.prose import forms
from mdi_verify.claims.latex.prose.facts import Fact, Gap
from mdi_verify.claims.latex.prose.scopes import Scope

MOST_SYMBOLS = 800
_PLAIN_NUMBERS = {"t", "lambda", "delta", "epsilon", "eta", "n", "k", "alpha"}
_NOT_VARIABLES = {"e", "pi", "lambertw"}
_TYPED_NAMES = {"eps": "epsilon", "varepsilon": "epsilon", "lam": "lambda"}


@dataclass
class Reading:
    """`claim` and `given` are typed lines that carry their places; see `places`."""

    claim: str
    given: list[str]
    cautions: list[str]  # unstated but usual conditions, which a refutation must meet too
    gaps: list[Gap]
    ambiguities: list[tuple[str, int]]
    doubts: list[str]
    letters: set[str]  # all that the claim and its conditions speak of
    bound: set[str]  # introduced by "let" or "for all"
    free: set[str]  # not even in a hypothesis
    kinds: set[str] = field(default_factory=set)  # "random", "matrix", "vector"
    sides: list[set[str]] = field(default_factory=list)  # the letters on each side of the claim
    alone: set[str] = field(default_factory=set)  # the letters that are a whole side
    is_identity: bool = False
    related: set[str] = field(default_factory=set)  # defined, or tied to another by a hypothesis
    supposed: set[str] = field(default_factory=set)  # named only after "if" or "suppose"
    choices: list[str] = field(default_factory=list)  # the doubts that leave just two readings

    @property
    def plain_claim(self) -> str:
        return unmarked(self.claim)

    @property
    def plain_given(self) -> list[str]:
        return list(map(unmarked, self.given))


def as_in_latex(typed: str) -> str:
    r"""A typed line in which lam and eps have the names that \lambda and \varepsilon get."""
    return re.sub("[A-Za-z]+", lambda word: _TYPED_NAMES.get(word[0], word[0]), typed)


def read_scope(scope: Scope, typed: Sequence[str] = (), open_world: bool = False) -> Reading:
    """`typed` are further conditions, from the user. Raises `NotRead`."""
    if scope.veto:
        raise NotRead(f"`{scope.veto.words}` is not understood.", scope.veto.at)
    for fact in (*scope.facts, *scope.conclusions):
        if sum(1 for piece in fact.pieces for _ in walk(piece.row)) > MOST_SYMBOLS:
            raise NotRead(
                f"this formula has more than the limit of {MOST_SYMBOLS} symbols.", fact.at
            )
    symbols = Symbols(open_world=open_world, turned=scope.turned)
    if "lambert" in scope.text.lower():
        symbols.renamed["W"], symbols.kinds["lambertw"] = "lambertw", "function"
    supplied = [Line(line, kinds.learn_typed(symbols, line)) for line in map(as_in_latex, typed)]
    vouched = set[str]().union(*(line.mentions for line in supplied))
    rows = [fact.pieces[0].row for fact in scope.conclusions]
    chance_rows = [piece.row for piece in scope.chance.pieces] if scope.chance else []
    found = hypotheses([replace(fact) for fact in scope.facts], [*rows, *chance_rows], symbols)
    gaps = [*scope.gaps, *(_gap(scope.text, *failure) for failure in found.failed)]
    symbols.used = set()
    claim = claim_text(scope, symbols)
    used = symbols.used - _NOT_VARIABLES
    _require_constants(scope, used)
    found.lines += _usual(scope, used, symbols, found)
    if re.search(r"psi\d?\(", claim):  # with these norms, nobody means sub-Gaussian to be centred
        found.lines = [line for line in found.lines if not (line.is_caution and "E[" in line.text)]
    nodes = [node for fact in scope.facts for piece in fact.pieces for node in walk(piece.row)]
    if any(flat(node.sub) in tuple("ijkt") for node in nodes if node.stem):  # of any length, then
        sums = (node for row in rows for node in walk(row) if node.text in sp.OVER_AN_INDEX)
        found.bound |= {flat(node.sup) for node in sums} & {"n", "T"}
    found.bound |= {letter.stem for node in nodes for letter in node.sub} - used  # mere indices
    lines, used = [*found.lines, *supplied], used | symbols.counts
    lines, letters = (lines, used) if open_world else _connected(lines, used, claim)
    letters &= used.union(*(line.mentions for line in found.lines)) - _NOT_VARIABLES
    for gap in gaps:
        unknown = gap.mentions & letters - vouched - symbols.random
        if gap.is_foreign and (
            unknown := {
                s
                for s in unknown
                if s not in found.bound or (symbols.kinds.get(s) == "number" and s in gap.subjects)
            }
        ):
            raise NotRead(
                f"`{gap.words}` is not understood, and it speaks of {min(unknown)}.", gap.at
            )
    stated = set[str]().union(*(line.mentions for line in lines if not line.is_caution))
    free = used - stated - found.bound
    if "i" in free and not open_world:
        raise NotRead("it is not said what i is.", scope.conclusions[0].at)
    given = [line.text for line in lines if not line.is_caution]
    first = rows[0] if rows else []
    plain = set(map(unmarked, given))
    return Reading(
        claim,
        list({unmarked(text): text for text in given}.values()),
        list(
            dict.fromkeys(
                t for line in lines if line.is_caution and (t := unmarked(line.text)) not in plain
            )
        ),
        gaps,
        symbols.ambiguities,
        list(dict.fromkeys([*scope.doubts, *symbols.doubts, *symbols.choices])),
        letters,
        found.bound | vouched,
        free,
        {"random" if symbols.is_random(s) else symbols.kinds.get(s, "number") for s in letters},
        [stems(side) & used for side in split(first, *sp.RELATIONS)],
        {name.stem for name in forms.compared(first)},
        signs(first, sp.STATING) == ["="],
        set[str]().union(
            *(
                line.mentions
                for line in lines
                if len(line.mentions) > 1 or "=" in re.sub("[<>!]=", "", line.text)
            )
        ),
        letters - vouched - {n.stem for f in scope.facts if not f.is_supposed for n in f.names},
        list(dict.fromkeys(symbols.choices)),
    )


def _gap(text: str, fact: Fact, fault: NotRead) -> Gap:
    piece = fact.pieces[0] if fact.pieces else None
    written = text[piece.start : piece.end] if piece and not fact.words.strip() else fact.words
    is_membership = fact.trait in ("within", "law") or (
        piece and (piece.fault or signs(piece.row, (":", r"\subset", r"\subseteq", r"\in")))
    )
    named = {name.stem for name in fact.names} or fact.mentions
    is_definition = piece is not None and not fact.trait and forms.defined_by(piece.row)
    is_foreign = bool(is_definition or (is_membership and not named <= _PLAIN_NUMBERS))
    words = " ".join(written.split()) or fact.words or "a condition"
    return Gap(words, fault.at, named, is_foreign, subjects=named, problem=fault.problem)


def _require_constants(scope: Scope, used: set[str]) -> None:
    """Of all that "there is", only an unspecified constant can be checked."""
    traits = kinds.traits_by_stem(scope.facts)
    for fact in scope.facts:
        for name in fact.names if fact.opener == "exists" else ():
            is_constant = traits[name.stem] & {"constant", "absolute"} or name.stem in ("C", "c")
            if not is_constant:
                raise NotRead(f"that there is such a {name.stem} cannot be checked.", fact.at)


def _usual(scope: Scope, used: set[str], symbols: Symbols, found: Hypotheses) -> Iterator[Line]:
    mentioned = set[str]().union(*(line.mentions for line in found.lines if not line.is_caution))
    if scope.chance and "delta" in stems(scope.chance.pieces[0].row):
        yield Line("0 < delta < 1", {"delta"}, is_caution="delta" in mentioned)
        found.bound.add("delta")
    yield from (Line(f"{name} integer", {name}) for name in sorted(symbols.counts))
    found.bound |= symbols.counts
    if found.has_constants:  # nobody means the n = 1 of a bound such as C·log n
        unranged = found.lengths & used - {name.stem for fact in scope.facts for name in fact.names}
        yield from (Line(f"{name} >= 2", {name}, is_caution=True) for name in sorted(unranged))
    if not symbols.constants:
        return
    stated = {unmarked(line.text) for line in found.lines}
    numbers = {name for name in used | found.lengths if not symbols.is_random(name)}
    is_of_large = len(numbers) == 1 and (numbers == found.lengths or _grows(min(numbers), stated))
    yield from (Line(f"{name} an absolute constant", used) for name in symbols.constants)
    if is_of_large:
        yield Line(f"{min(numbers)} >= 16", numbers, is_caution=True)  # O(…) is of large values
    else:
        symbols.doubts.append("it is not said in which limit O(…) holds")


def _grows(name: str, lines: set[str]) -> bool:
    """Whether infinity is the only limit that the range of `name` leaves."""
    ranges = lines - {f"{name} real"}
    is_ray = len(ranges) == 1 and re.fullmatch(rf"{name} >= (?:[2-9]|e|[1-9]\d+)", min(ranges))
    return f"{name} integer" in lines or bool(is_ray)


def _connected(lines: Sequence[Line], used: set[str], claim: str) -> tuple[list[Line], set[str]]:
    """The lines that bear on the letters `used`, directly or through other lines."""
    known = set[str]().union(*(line.mentions for line in lines))

    def spelled(text: str) -> set[str]:  # with the lengths that were inferred, and never written
        return known.intersection(re.findall("[A-Za-z]+", unmarked(text)))

    lines = [replace(line, mentions=line.mentions | spelled(line.text)) for line in lines]
    letters = used | spelled(claim)
    while True:
        kept = [line for line in lines if _bears(line, letters)]
        if (more := letters.union(*(line.mentions for line in kept))) == letters:
            return kept, letters
        letters = more


def _bears(line: Line, letters: set[str]) -> bool:
    defined = re.match(r"([A-Za-z]+)[^=]*:=", unmarked(line.text))
    return defined[1] in letters if defined else bool(line.mentions & letters)

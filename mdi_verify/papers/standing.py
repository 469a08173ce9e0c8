"""What the running text says that may reach into a statement: "throughout, σ ≥ 1"."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from mdi_verify.claims.latex.formulas import spellings as sp
from mdi_verify.claims.latex.formulas.tree import flat, signs, stems
from mdi_verify.claims.latex.prose import forms
from mdi_verify.claims.latex.prose.clauses import read_sentence
from mdi_verify.claims.latex.prose.facts import Fact
from mdi_verify.claims.latex.prose.patterns import line_of
from mdi_verify.claims.latex.prose.scopes import Scope
from mdi_verify.claims.latex.prose.sentences import Sentence
from mdi_verify.claims.latex.reading import Reading
from mdi_verify.papers.conventions import CONVENTIONS, Convention

_MOST_REMARKS = 8  # on one letter, so that reading takes time in proportion to length
_LASTING = (
    r"throughout(?: (?:the|this) \w+)?|from now on|from here on|henceforth|hereafter|always|in"
    r" what follows|in the sequel|in the following(?= ,)|(?:in|for) (?:this|the (?:rest"
    r"|remainder) of (?:the|this)) \w+|by convention|unless [\w ]+ otherwise|unless otherwise \w+"
)
_STANDING = re.compile(rf"\b(?:{_LASTING}|assum\w+|suppose|restrict\w*|conventions?|standing)\b")
_FILLING = re.compile(rf"\b(?:{_LASTING}|we|will|shall|now|also)\b")
_INTRODUCING = re.compile(
    r"\b(?:let|denot\w+|defin\w+|fix\w*|consider|set|writ\w+|where|given|is|are|with|for)\b"
)
# A sentence that explains a term or a sign uses its letters as mere examples.
_OF_ANY_LETTER = re.compile(
    "^(?:we (?:say|call) (?:that )?|we (?:write|use) ⓢ (?:if|when|whenever|to mean) |ⓢ means "
    "|an? [^,]{0,80} is (?:called|said to be) )"
)
_NOUNS = {
    "random": "variables",
    "matrix": "matrices",
    "vector": "vectors",
    "number": "numbers|parameters|quantities|sequences",
}
_RESTRICTING = (
    r"cent(?:e?red)|zero|independent|iid|bounded|negative|positive|symmetric|definite|unit"
    r"|normali[sz]ed|gaussian|continuous|degenerate|invertible|diagonal|commut\w+|sorted"
    r"|\w*creasing|integers?"
)
_ASSUMING = re.compile(
    rf"\b(?:(?:non)?(?:{_RESTRICTING})|assum\w+|suppos\w+|satisf\w+|least|most|small|large)\b"
)


@dataclass
class Remark:
    where: str  # file:line
    section: int | None  # None if it lasts to the end of the paper
    facts: list[Fact] = field(default_factory=list)  # if all of it was understood


class Standing:
    """Is told the running text in order, and asked about each statement when its turn comes."""

    def __init__(self) -> None:
        self._assumed: dict[str, list[Remark]] = defaultdict(list)  # by letter, or by kind
        self._introduced: dict[str, str] = {}
        self._described: dict[str, Remark] = {}  # introduced with a restriction
        self._functions: dict[str, tuple[Fact, str]] = {}
        self._conventions: dict[Convention, str] = {}

    def hear(self, text: str, sentence: Sentence, where: str, section: int) -> None:
        words = " ".join(piece.word or "#" for piece in sentence)
        whole = " ".join(piece.word or flat(piece.row) for piece in sentence[:200])
        for convention in CONVENTIONS:
            if convention.is_set_by(whole):
                self._conventions.setdefault(convention, where)
        for piece in sentence:
            head, body = forms.defined_by(piece.row) or ([], [])
            if head[1:] and head[0].stem:
                self._functions.pop(head[0].stem, None)
                if not head[0].sub and stems(body) <= {*stems(head[1:]), "e", "pi"}:
                    self._functions[head[0].stem] = Fact("", [], [piece], 0, "let"), where
        if not _STANDING.search(words):
            if _OF_ANY_LETTER.search(line_of(sentence[:200])):
                return
            if _INTRODUCING.search(words) or any(forms.defined_by(piece.row) for piece in sentence):
                self._introduced |= dict.fromkeys(_subjects(sentence), where)
            is_ranged = any(signs(piece.row, sp.STATING) for piece in sentence)
            if words.startswith(("let ", "fix ")) and (is_ranged or _ASSUMING.search(words)):
                self._described |= dict.fromkeys(_subjects(sentence), Remark(where, section))
            return
        is_lasting = bool(re.search(_LASTING, words)) or "convention" in words
        reach = None if is_lasting and "section" not in words else section
        for kind, nouns in _NOUNS.items():
            subject = rf"\b(?:all|our|every|the) (?:\w+ ){{0,2}}(?:{nouns}) (?:\w+ ){{0,8}}?"
            said_of = rf"(?:are|be|have) (?:[\w,]+ ){{0,4}}?(?:non)?(?:{_RESTRICTING})\b"
            if re.search(subject + said_of, words):
                self._assumed[kind] = [Remark(where, reach)]
        for clause in _clauses(_without_cues(sentence, words)):
            if _OF_ANY_LETTER.search(line_of(clause[:200]).removeprefix(", ").removeprefix("and ")):
                continue
            said = read_sentence(text, clause, "let")
            is_read = is_lasting and not (said.gaps or said.veto or said.conclusions)
            states = any(signs(piece.row, sp.STATING) for piece in clause)
            for letter in _subjects(clause):
                if not is_read:
                    self._introduced[letter] = where
                if is_read or states or _ASSUMING.search(" ".join(piece.word for piece in clause)):
                    remark = Remark(where, reach, said.facts if is_read else [])
                    self._assumed[letter] = [*self._assumed[letter][-_MOST_REMARKS:], remark]

    def assume(self, sentence: Sentence, where: str) -> None:
        """A sentence of an environment of assumptions may bear on all that follows."""
        capitals = {stem for piece in sentence for stem in stems(piece.row) if stem[0].isupper()}
        for letter in _subjects(sentence) | capitals:
            self._assumed[letter] = [*self._assumed[letter][-_MOST_REMARKS:], Remark(where, None)]

    def facts(self, letters: set[str], section: int) -> list[Fact]:
        """The standing assumptions on these letters that were understood."""
        remarks = self._in_force(letters, section)
        return list(dict.fromkeys(fact for _, remark in remarks for fact in remark.facts))

    def with_functions(self, scope: Scope) -> Scope:
        """The scope with the text's definitions of the functions that it uses, and a doubt each."""
        own = {name.stem for fact in scope.facts for name in fact.names}
        own |= {p.row[0].stem for f in scope.facts for p in f.pieces if forms.defined_by(p.row)}
        written = flat([node for fact in scope.conclusions for node in fact.pieces[0].row])
        for name, (fact, where) in self._functions.items():
            if name not in own and f"{name}(" in written:
                doubts = [*scope.doubts, f"{name} is taken to be the function of {where}"]
                scope = replace(scope, facts=[fact, *scope.facts], doubts=doubts)
        return scope

    def doubts(self, reading: Reading, section: int) -> Iterator[str]:
        for letter, remark in self._in_force(reading.letters | reading.kinds, section):
            # That C stands for constants says nothing of a C that the statement brings in itself.
            if not remark.facts and not (letter in ("C", "c") and letter in reading.bound):
                what = f"all {_NOUNS[letter].partition('|')[0]}" if letter in _NOUNS else letter
                yield f"{remark.where} may assume more of {what}"
        for letter in sorted(reading.letters - reading.bound - reading.free):
            if letter in self._introduced:
                yield f"{letter} may have its meaning from {self._introduced[letter]}"
        for letter in sorted(reading.supposed & reading.bound & self._described.keys()):
            if (remark := self._described[letter]).section == section:
                yield f"{letter} may have its meaning from {remark.where}"
        typed = " ".join([reading.plain_claim, *reading.plain_given])
        for convention, where in self._conventions.items():
            if re.search(convention.touches, typed):
                yield f"{convention.doubt} ({where})"

    def _in_force(self, letters: set[str], section: int) -> list[tuple[str, Remark]]:
        found = [(letter, r) for letter in sorted(letters) for r in self._assumed.get(letter, ())]
        return [(letter, remark) for letter, remark in found if remark.section in (None, section)]


def _subjects(pieces: Sentence) -> set[str]:
    return {name.stem for piece in pieces if piece.row for name in forms.subjects(piece.row)}


def _without_cues(sentence: Sentence, words: str) -> Sentence:
    dropped = set()
    for match in _FILLING.finditer(words):
        first = words.count(" ", 0, match.start())
        dropped |= set(range(first, first + match[0].count(" ") + 1))
    return [piece for index, piece in enumerate(sentence) if index not in dropped]


def _clauses(sentence: Sentence) -> Iterator[Sentence]:
    """A list of notations is cut before each "x is", so that one hard entry spoils no other."""
    start = 0
    for index, piece in enumerate(sentence[:-2]):
        begins = not sentence[index + 1].word and sentence[index + 2].word in (
            "is",
            "denotes",
            "means",
        )
        if piece.word == ";" or (piece.word in (",", "and") and begins and index > start + 2):
            yield sentence[start:index]
            start = index + 1
    yield sentence[start:]

"""What a proof or the running text asserts in passing: steps of chains, and quoted inequalities."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from mdi_verify.claims.latex.formulas import spellings as sp
from mdi_verify.claims.latex.formulas.tree import signs, split
from mdi_verify.claims.latex.prose import forms
from mdi_verify.claims.latex.prose.clauses import read_sentence
from mdi_verify.claims.latex.prose.facts import Fact, Gap
from mdi_verify.claims.latex.prose.scopes import Scope
from mdi_verify.claims.latex.prose.sentences import Piece, Sentence

_CONDITIONS = {"for", "if", "when", "whenever", "where", "with", "provided", "given"}
_GOVERNING = re.compile(
    r"(?:for(?: all| any| every| each| some)?|if|when|whenever|where|with|provided|case|let"
    r"|suppose|assume|assuming|such|satisfying|satisfies|event|condition|constraint|as)(?:"
    r" that)?$"
)
_QUOTING = re.compile(r"\b(?:inequality|using|recall|fact|bound|estimate)\b")
_NOT_ASSERTED = re.compile(
    r"\b(?:suppos\w+|assum\w+|if|iff|when\w*|not|never|would|were|contra\w+|false|wrong"
    r"|fails?|need|want|whether|only|hope|might|tempting|conjectur\w+|equivalent\w*|case"
    r"|otherwise|solv\w+|enough|sufficiently|small|large|provided|unless|naive\w*"
    r"|incorrect\w*|mod\w*|probability|event|such)\b"
)
_NARROWING = re.compile(
    r"\b(?:let|wlog|without|induct\w+|may|defin\w+|denot\w+|set\w*|tak\w+|choos\w+|choice"
    r"|pick|fix|put\w*|writ\w+|consider|normali\w+|\w*scal\w+|homogen\w+|symmetr\w+"
    r"|substitut\w+|replac\w+|where|for|with|suffic\w+|optimi\w+|at|conditional\w*|order\w*"
    r"|sort\w*)\b"
)
_RESUMING = {
    "we",
    "gives",
    "yields",
    "to",
    "implies",
    "shows",
    "this",
    "it",
    "one",
    "so",
    "then",
    "by",
    ";",
    ")",
    "which",
}
_INEQUALITIES = sp.RELATIONS - {"=", "!="}


@dataclass
class Step:
    scope: Scope  # with the conditions that stand right beside it
    formula: Piece  # the whole chain
    at: int
    is_quoted: bool
    is_universal: bool  # its conditions say "for all"


def steps_in(text: str, sentence: Sentence, in_proof: bool) -> Iterator[Step]:
    is_quoting = in_proof or _QUOTING.search(_words(sentence))
    taken = 0
    for index, piece in enumerate(sentence):
        if index < taken or piece.word or not _is_asserted(piece, bool(is_quoting)):
            continue
        if _GOVERNING.search(_words(sentence[max(index - 3, 0) : index])) and not piece.display:
            continue
        start, taken = (
            _start_of_conditions(text, sentence, index),
            _end_of_conditions(sentence, index),
        )
        around = [sentence[start:index], sentence[index + 1 : taken]]
        scope = Scope(text, [])
        for said in (read_sentence(text, _from_condition(part), "let") for part in around):
            scope.facts += [fact for fact in said.facts if fact.opener != "then"]
            scope.gaps += said.gaps + [said.veto] * bool(said.veto)  # type: ignore[list-item]
        outside = _words([*sentence[max(start - 60, 0) : start], *sentence[taken : taken + 60]])
        if "probability" in _words(sentence[max(start - 60, 0) : taken + 60]):
            scope.veto = Gap("with some probability", piece.start)
        elif hedge := _NOT_ASSERTED.search(outside):
            scope.doubts.append(f"its sentence says `{hedge[0]}`")
        elif any(fact.opener == "if" for fact in scope.facts):
            scope.doubts.append("it is one case of the argument around it")
        is_universal = bool(re.search(r"\b(?:all|any|every)\b", _words([*around[0], *around[1]])))
        for link in _links(piece):
            own = replace(scope, conclusions=[Fact("", [], [link], link.start, "then")])
            yield Step(own, piece, link.start, not piece.display, is_universal)


def narrows(sentence: Sentence) -> bool:
    """Whether what follows it in a proof may rest on more than the theorem's hypotheses."""
    words = _words(sentence)
    defines = any(forms.defined_by(piece.row) for piece in sentence)
    return bool(defines or _NARROWING.search(words) or _NOT_ASSERTED.search(words))


def _words(pieces: Sentence) -> str:
    return " ".join(piece.word or "#" for piece in pieces)


def _is_asserted(piece: Piece, is_quoting: bool) -> bool:
    """A range such as x > 0, or a definition, asserts nothing that could be checked."""
    row = piece.row
    if piece.fault:
        return piece.display
    if not signs(row, sp.RELATIONS) or forms.defined_by(row):
        return False
    return not forms.is_simple(row) and (
        piece.display or (is_quoting and bool(signs(row, _INEQUALITIES)))
    )


def _links(piece: Piece) -> Iterator[Piece]:
    """A displayed chain one step at a time, so that a hard step hides no other."""
    relations = [node for node in piece.row if node.text in sp.STATING]
    if not piece.display or len(relations) < 2:
        yield piece
        return
    sides = split(piece.row, *sp.STATING)
    for left, relation, right in zip(sides, relations, sides[1:], strict=False):
        if relation.text != ":=":
            yield replace(piece, start=relation.at, row=[*left, relation, *right])


def _start_of_conditions(text: str, sentence: Sentence, index: int) -> int:
    """Where the "for all x > 0, we have" directly before the formula begins."""
    for start in range(max(index - 20, 0), index):
        if sentence[start].word in ("for", "if", "when", "whenever"):
            said = read_sentence(text, sentence[start:index], "let")
            is_plain = all(not f.states or f.opener != "then" for f in said.facts)
            if is_plain and not said.gaps and not said.veto:
                return start
    return index


def _end_of_conditions(sentence: Sentence, index: int) -> int:
    """Where the ", valid for x > 0" directly after the formula ends."""
    words = _words(sentence[index + 1 : index + 8]) + " "
    lead = re.match(
        r"(?:[,(] )*(?:(?:which|that) )?(?:(?:is )?(?:valid|true) |holds? (?:true )?)?(\w+) (\S*)",
        words,
    )
    is_range = (
        re.match(r"[,(] # ", words)
        and forms.is_simple(sentence[index + 2].row)
        and signs(sentence[index + 2].row, sp.STATING)
    )
    if not is_range and (
        not lead or lead[1] not in _CONDITIONS or (lead[1] == "where" and lead[2] != "#")
    ):
        return index + 1
    end = index + 3 if is_range or not lead else index + 2 + words.count(" ", 0, lead.start(1))
    while end < min(len(sentence), index + 40):
        piece, following = sentence[end], sentence[end + 1 : end + 2]
        if piece.word in _RESUMING or (piece.display and not sentence[index].display):
            break
        if piece.word in (",", "and") and not (
            following and not following[0].word and forms.is_simple(following[0].row)
        ):
            break
        end += 1
    return end


def _from_condition(pieces: Sentence) -> Sentence:
    """Without the "which holds" before it."""
    start = next(
        (i for i, p in enumerate(pieces) if p.word in _CONDITIONS or not p.word), len(pieces)
    )
    return pieces[start:]

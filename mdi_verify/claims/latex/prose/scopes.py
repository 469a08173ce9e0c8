"""Which hypotheses of a statement govern which of its conclusions."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from mdi_verify.claims.latex.formulas.tree import signs
from mdi_verify.claims.latex.prose import forms
from mdi_verify.claims.latex.prose.clauses import read_sentence
from mdi_verify.claims.latex.prose.facts import Fact, Gap, Said
from mdi_verify.claims.latex.prose.headlines import without_headline
from mdi_verify.claims.latex.prose.patterns import line_of
from mdi_verify.claims.latex.prose.quantifiers import as_sub_gaussian, quantified_hypotheses
from mdi_verify.claims.latex.prose.sentences import Sentence

_CHANCES = ("at least", "at most")
_CASE = re.compile("(?:and )?(?:if|when|for) [^;]*(?:then|,|have) ⓢ")
_BUILDS_ON = {"addition", "additionally", "also", "moreover", "further", "furthermore", "same"}
_OPENS_A_LIST = ("let", "if", "such that")


@dataclass
class Scope:
    """Conclusions with all that governs them."""

    text: str
    conclusions: list[Fact]
    facts: list[Fact] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)
    chance: Fact | None = None  # "with probability at least …"
    veto: Gap | None = None
    doubts: list[str] = field(default_factory=list)
    throughout: Fact | None = None  # a "for all k ≤ n" inside that probability
    turned: frozenset[str] = frozenset()  # the choices in which the less usual reading is taken


@dataclass
class Statement:
    scopes: list[Scope]
    left_out: list[Gap]  # sentences that conclude something in words
    setting: Scope  # what a proof of it may rely on; it has no conclusions
    carried: list[Fact] = field(default_factory=list)  # the last conclusion's "if" and "for all"
    afterthoughts: list[Said] = field(default_factory=list)  # hypotheses since that conclusion

    def add(self, said: Said) -> None:
        self.left_out += [gap for gap in said.gaps if gap.is_aside]
        said.gaps = [gap for gap in said.gaps if not gap.is_aside]
        said.facts = [new for fact in said.facts for new in as_sub_gaussian(fact, said)]
        self.setting.doubts += quantified_hypotheses(said)
        is_setting = "then" not in said.openers and (
            not self.scopes or {"let", "where"} & {*said.openers}
        )
        if said.conclusions:
            self._conclude(said)
        elif said.gaps and not is_setting:
            self.left_out.append(said.veto or said.gaps[-1])
            self.setting.facts += [
                f for f in said.facts if f.at < said.gaps[0].at and f.opener != "then"
            ]
            _extend([*self.scopes, self.setting], Said(gaps=said.gaps))
        elif said.openers[:1] == ["where"]:
            _extend([*self.scopes, self.setting], said)
        else:
            _extend([self.setting], said)
            self.afterthoughts.append(said)

    def _conclude(self, said: Said) -> None:
        self.carried, self.afterthoughts = _still_in_force(self.carried, said), []
        self.scopes += _scopes_of(said, self.setting, self.carried)
        self.setting.gaps += said.gaps
        is_first = not self.carried
        for fact in (f for f in said.facts if not f.is_conclusion and f.trait not in _CHANCES):
            if fact.opener in ("let", "where"):
                self.setting.facts.append(fact)
            elif is_first or fact.at < said.conclusions[0].at:
                self.carried.append(fact)


def read_statement(text: str, listed: list[Sentence]) -> Statement:
    statement = Statement([], [], Scope(text, []))
    setting = statement.setting
    before_list: list[Fact] | None = None
    opener = ""
    listed = [part for sentence in without_headline(listed) for part in _cases(sentence) if part]
    for sentence, following in zip(listed, [*listed[1:], []], strict=False):
        if sentence[0].word in ("•", "∎"):
            if (
                before_list is not None
                and not opener
                and not _BUILDS_ON & {p.word for p in sentence}
            ):
                setting.facts, statement.carried = list(before_list), []
            before_list = list(setting.facts) if sentence[0].word == "•" else None
            opener, sentence = opener * (before_list is not None), sentence[1:]
        words, next_word = (
            [piece.word for piece in sentence],
            following[0].word if following else "",
        )
        if words[:1] == ["then"]:
            opener, before_list = "", None if opener else before_list
        # "The X_i are independent. Then …" assumes it without saying so.
        is_setting = next_word == "then" and not statement.scopes and _describes(words)
        said = read_sentence(
            text, sentence, "let" if is_setting and "then" not in words else opener
        )
        if next_word == "•" and before_list is None:
            opener = "let" if _opens_hypotheses(said, words) else ""
        statement.add(said)
    for said in statement.afterthoughts:
        _extend(statement.scopes, said)
    if not statement.scopes and not statement.left_out:
        statement.left_out = [setting.veto or next(iter(setting.gaps), Gap("", 0))]
    setting.facts += statement.carried
    return statement


def _cases(sentence: Sentence) -> Iterator[Sentence]:
    """ "If x > 0, then A; if x < 0, then B" is two sentences."""
    start = 0
    for index, piece in enumerate(sentence):
        if (
            piece.word == ";"
            and _CASE.match(line_of(sentence[index + 1 :]))
            and _CASE.match(line_of(sentence[start:index]))
        ):
            yield sentence[start:index]
            start = index + 1
    yield sentence[start:]


def _describes(words: list[str]) -> bool:
    return bool({"is", "are"} & {*words}) or (words[:1] == ["the"] and "satisfies" in words)


def _opens_hypotheses(said: Said, words: list[str]) -> bool:
    openers = [word for word in said.openers if word != "moreover"]
    if not openers or words[-1] not in (":", "that", "if", "satisfying"):
        return False
    return openers[-1] in _OPENS_A_LIST or openers[-2:] == ["let", "then"]


def _extend(scopes: Sequence[Scope], said: Said) -> None:
    for scope in scopes:
        scope.facts += said.facts
        scope.gaps += said.gaps
        scope.veto = scope.veto or said.veto


def _scopes_of(said: Said, setting: Scope, carried: Sequence[Fact]) -> Iterator[Scope]:
    """In "A for t > 0, and B for t < 0", each conclusion has what directly follows it."""
    groups: list[tuple[list[Fact], list[Fact]]] = [([], [])]
    shared = [f for f in said.facts if f.opener in ("where", "let") and not f.is_conclusion]
    ahead: list[Fact] = []
    for fact in said.facts:
        if fact.is_conclusion:
            if ahead or (groups[-1][0] and groups[-1][1]):
                groups.append(([], ahead))
            groups[-1][0].append(fact)
            ahead = []
        elif fact not in shared:
            (shared if not groups[-1][0] else ahead if fact.looks_ahead else groups[-1][1]).append(
                fact
            )
    groups[-1][1].extend(ahead)
    for conclusions, own in groups:
        facts = [*setting.facts, *carried, *sorted([*shared, *own], key=lambda fact: fact.at)]
        scope = Scope(setting.text, conclusions, facts, [*setting.gaps, *said.gaps])
        scope.veto, scope.doubts = said.veto or setting.veto, [*setting.doubts, *_dependence(facts)]
        if either := [fact for fact in conclusions if fact.joint == "or"]:
            scope.veto = Gap("or", either[0].at)
        scope.doubts += _unspecified(scope)
        is_loose = any(signs(fact.pieces[0].row, "≲≳") for fact in conclusions)
        if is_loose and re.search(r"(?i)\bfix(?:ed)?\b", setting.text):
            scope.doubts.append("the constant of ≲ may depend on what is fixed")
        if conclusions[1:] and conclusions[-1].joint == ",":
            scope.doubts.append("the formula after the comma may be a condition")
        if len(groups) > 1 and any(_is_new(fact, own) for _, others in groups for fact in others):
            scope.doubts.append("a condition on one conclusion may be meant for the others too")
        _take_chance(scope)
        yield scope


def _take_chance(scope: Scope) -> None:
    """What comes after "with probability at least" is inside it, and so is a "for all k ≤ n"."""
    scope.chance = chance = next((fact for fact in scope.facts if fact.trait in _CHANCES), None)
    scope.facts = [fact for fact in scope.facts if fact.trait not in _CHANCES]
    for fact in [f for f in scope.facts if chance and f.opener == "for" and f.at > chance.at]:
        is_before = fact.at < scope.conclusions[0].at
        if fact.states and forms.is_index_range(fact.pieces[0].row) and not scope.throughout:
            scope.throughout = fact
            scope.facts.remove(fact)
            if not is_before and "simultaneously" not in scope.text:
                scope.doubts.append("the last `for all` may be outside the probability")
        elif is_before:
            scope.veto = Gap("for all, inside a probability", fact.at)


def _is_new(fact: Fact, own: Sequence[Fact]) -> bool:
    return not fact.looks_ahead and not any(fact.mentions & other.mentions for other in own)


def _still_in_force(carried: Sequence[Fact], said: Said) -> list[Fact]:
    """A sentence with a range of its own for x ends the "if x > 0" of the one before."""
    if "moreover" in said.openers and "if" in said.openers:
        return list(carried)
    ranged = {
        name for fact in said.facts if fact.states and not fact.is_conclusion for name in fact.names
    }
    return [
        fact for fact in carried if fact.trait or not fact.states or not ranged & set(fact.names)
    ]


def _unspecified(scope: Scope) -> Iterator[str]:
    """The c of "…, where c > 0" or of "for a constant c" may be one that exists, and not any."""
    for letter in "cC":
        facts = [fact for fact in scope.facts if letter in fact.mentions]
        if not facts or any(f.names_constant or f.mentions != {letter} for f in facts):
            continue
        is_afterthought = facts[0].at > scope.conclusions[0].at and (
            facts[0].opener != "for" or facts[0].clause == scope.conclusions[0].clause
        )
        if is_afterthought or re.search(r"(?i)\bfor a (?:\w+ )?constant", scope.text):
            yield f"{letter} may be an unspecified constant"


def _dependence(facts: Sequence[Fact]) -> Iterator[str]:
    """A constant that is not called absolute may depend on whatever came before it."""
    absolute = {
        name for fact in facts if fact.trait in ("absolute", "depends") for name in fact.names
    }
    absolute |= {name for fact in facts for name in fact.names if name.is_sequence}  # C_p
    for index, fact in enumerate(facts):
        if fact.names_constant and any(other.opener != "exists" for other in facts[:index]):
            yield from (
                f"it is not said on what {name.stem} may depend"
                for name in fact.names
                if name not in absolute
            )

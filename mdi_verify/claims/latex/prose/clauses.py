"""Sorts what one sentence says into hypotheses, conclusions and words that were not understood."""

import itertools

from mdi_verify.claims.latex.formulas import spellings as sp
from mdi_verify.claims.latex.formulas.tree import signs, stems
from mdi_verify.claims.latex.prose import forms, phrases, sharing
from mdi_verify.claims.latex.prose.choosing import choose_conclusions
from mdi_verify.claims.latex.prose.facts import Fact, Gap, Said
from mdi_verify.claims.latex.prose.forms import Name
from mdi_verify.claims.latex.prose.paraphrases import paraphrased
from mdi_verify.claims.latex.prose.patterns import shape
from mdi_verify.claims.latex.prose.sentences import Piece, Sentence

_BOUNDARIES = ("then", "let", "if", "where", "such that", "moreover", "at least")
_SIGNS = {"Phi", "Gamma", "I", "H"}


def read_sentence(text: str, sentence: Sentence, opener: str = "") -> Said:
    """`opener` is the word that governs the sentence from outside, as "let" does a list's items."""
    sentence = paraphrased(sentence)
    reader = _Reader(text, sentence, opener)
    while reader.next < len(sentence):
        reader.step()
    reader.settle()
    choose_conclusions(reader.said, sentence, reader.since_then)
    return reader.said


class _Reader:
    def __init__(self, text: str, sentence: Sentence, opener: str) -> None:
        self.text, self.pieces, self.next = text, sentence, 0
        shapes = [shape(piece) for piece in sentence]
        self.line = "".join(f"{each} " for each in shapes)
        self.offsets = [0, *itertools.accumulate(len(each) + 1 for each in shapes)]
        self.said = Said(openers=[opener] if opener else [])
        self.opener, self.joint = opener, ""
        self.subjects: list[Name] = []  # what "be" or a trailing trait would speak of
        self.first_subjects: list[Name] = []  # those that the clause began with
        self.waiting: list[Fact] = []  # traits that may belong to the next formula
        self.trailing: list[Fact] = []  # traits that followed a formula, with no "be" between
        self.partnered: Fact | None = None  # it waits for the next name
        self.leading: list[Fact] = []  # traits that stood before the present list of names
        self.plural: list[Fact] = []  # the same, if they may reach the next formula too
        self.earlier: list[Name] = []  # the subjects of the formulas joined to the last one
        self.after_copula = self.after_formula = self.looks_ahead = self.supposes = False
        self.since_then = 0  # the facts before this one cannot be conclusions

    def _match(self, table: phrases.Table, index: int | None = None) -> tuple[str, int]:
        """The longest phrase of the table here, or at `index`, and how many pieces it has."""
        at = self.offsets[self.next if index is None else index]
        found = [(name, pattern.match(self.line, at)) for name, pattern in table]
        lengths = [(name, match[0].count(" ")) for name, match in found if match]
        return max(lengths, key=lambda pair: pair[1], default=("", 0))

    @property
    def just_after_copula(self) -> bool:
        """As in "let X be a σ-finite …", where a formula is part of a word."""
        is_list = shape(self.pieces[self.next]) == phrases.NAMES
        return self.after_copula and is_list and not self.joint and not self.trailing

    @property
    def _may_conclude(self) -> bool:
        """Whether "the variance satisfies" here begins a conclusion, and not a hypothesis."""
        if self.line.find(" then ", self.offsets[self.next]) >= 0:
            return False
        return self.opener in ("", "then") or (self.joint == "," and self.opener != "let")

    @property
    def _may_quantify(self) -> bool:
        """As "any" does in "for X with …, and any c", or "every" in "if …, every m satisfies"."""
        rest = self.line[self.offsets[self.next] :]
        if self.opener == "if":
            return self.joint == "," and " then " not in rest and " satisf" in rest
        is_resumed = self.opener == "such that" and "for" in self.said.openers[-2:]
        return is_resumed or self.opener == "exists"

    def _new_names_follow(self) -> bool:
        """Whether the traits from here on lead up to other names: "…, and positive x_1, …, x_n"."""
        index = self.next
        while length := self._match(phrases.TRAITS, index)[1]:
            index += length
        if index == len(self.pieces) or (piece := self.pieces[index]).word or piece.display:
            return False
        names = {name.stem for name in forms.subjects(piece.row)}
        is_new = bool(names) and not any(names & fact.mentions for fact in self.said.facts)
        return is_new and forms.is_simple(piece.row)

    def step(self) -> None:
        (trait, length), (connective, other) = map(
            self._match, (phrases.TRAITS, phrases.CONNECTIVES)
        )
        taken = self.pieces[self.next : self.next + max(length, other, 1)]
        if self.earlier and self.after_formula and not self.joint:
            at = self.offsets[self.next]
            if sharing.reaches_back(self.line[at : at + 100], self.earlier, self.subjects):
                self.subjects, self.earlier = [*self.earlier, *self.subjects], []
        if length >= max(other, 1):
            self._trait(trait, taken)
        elif connective in ("gloss", "naming") and not self._may_conclude:
            self._skip()
            return
        elif other:
            self._connective(connective, taken)
        elif shape(taken[0]) in (phrases.NAMES, phrases.STATEMENT) and not self.just_after_copula:
            self._formula(taken[0])
        else:
            self._skip()
            return
        self.next += len(taken)

    def _fact(self, trait: str, names: list[Name], taken: list[Piece]) -> Fact:
        formulas = [piece for piece in taken if not piece.word]
        words = " ".join(piece.word for piece in taken)
        fact = Fact(trait, names, formulas, taken[0].start, self.opener, self.joint, words)
        fact.looks_ahead, fact.is_supposed = self.looks_ahead, self.supposes
        fact.clause = len(self.said.openers)
        fact.after_then, self.joint = "then" in self.said.openers, ""
        return fact

    def _gap(self, taken: list[Piece]) -> Gap:
        words = " ".join(self.text[taken[0].start : taken[-1].end].split())
        words += "$" * (words.count("$") % 2 and not taken[-1].word)
        mentions = set[str]().union(*(stems(piece.row) for piece in taken))
        spoken = " ".join(piece.word for piece in taken)
        return Gap(words, taken[0].start, mentions, bool(phrases.FOREIGN.search(spoken)))

    def _trait(self, trait: str, taken: list[Piece]) -> None:
        trails = self.after_formula and not self.joint and not self.waiting
        if trait in phrases.RANDOM and self.subjects == [Name("n")] and not self.after_copula:
            trails = self.after_formula = False  # "n ≥ 2 independent variables"
        fact = self._fact(trait, [], taken)
        if trait == "known":
            if self.after_copula:
                self._forget_sign()
            return
        if trait in ("independent of all", "its median"):
            others = [n for f in self.said.facts if f.trait in phrases.RANDOM for n in f.names]
            fact.partners = [name for name in dict.fromkeys(others) if name not in self.subjects]
        if trait == "median of":  # "Y a copy of X and m a median of X"
            self.subjects = self.subjects[-1:]
        if trait in (
            "median of",
            "copy of",
            "independent of one",
        ):  # "a median of a bounded X": X is yet to come
            self.subjects = [n for p in fact.pieces for n in forms.names_in(p.row)] or self.subjects
            fact.pieces = []
            fact.names, self.after_copula, self.after_formula = self.subjects, False, False
            self.said.facts.append(fact)
            self.partnered = fact
            return
        if self.after_copula and fact.joint and self._new_names_follow():
            self.after_copula, self.after_formula, self.trailing = False, False, []
        if self.after_copula or (trails and self.opener != "then"):
            is_run = not fact.joint and (self.trailing or not self.after_copula)
            self.trailing = [*self.trailing, fact] if is_run else []
            fact.names, self.after_copula = self.subjects, True
            self.said.facts.append(fact)
        else:
            self.waiting.append(fact)
            if trait in phrases.BACKWARD and self.waiting[0].joint:
                self.settle()

    def _forget_sign(self) -> None:
        """ "Let Φ be the normal distribution function" brings in no variable."""
        last = self.said.facts[-1:]
        if last and not last[0].trait and not last[0].states and last[0].mentions <= _SIGNS:
            self.said.facts.pop()

    def settle(self) -> None:
        """Traits that no name follows are of the last names, or else of letters yet to come."""
        of_entries = any(
            fact.words in ("entries", "coordinates", "components") for fact in self.waiting
        )
        for fact in self.waiting:
            is_stray = bool(self.said.gaps) and not self.subjects  # its subject was passed over
            if (self.opener == "then" or is_stray) and fact.trait != "nothing":
                self.said.gaps.append(Gap(fact.words, fact.at))
            else:
                fact.names = (
                    self.subjects if fact.joint or self.waiting[0].joint or of_entries else []
                )
                if self.waiting[0].joint == "," and fact.trait in phrases.RANDOM:
                    fact.names = sharing.past_aside(self.first_subjects, fact.names)
                self.said.facts.append(fact)
        self.waiting = []

    def _formula(self, piece: Piece) -> None:
        row, joint = piece.row, self.joint
        names, is_list = forms.subjects(row), bool(forms.names_in(row))
        if self.trailing and is_list and not joint:  # "n ≥ 2 independent variables X_1, …, X_n"
            self.said.facts = [fact for fact in self.said.facts if fact not in self.trailing]
            self.waiting = self.trailing
        self.trailing = []
        if self.waiting and (joint or not (names and (is_list or forms.is_simple(row)))):
            self.settle()
        if self.waiting and not any(fact.trait in phrases.RANDOM for fact in self.waiting):
            names = forms.compared(row) or names
        continues = bool(
            joint and self.after_formula and not self.after_copula and not self.waiting
        )
        rest = self.line[self.offsets[self.next + 1] :][:10]
        is_alike = sharing.are_one_subject(self.subjects, names, rest)
        was_list = continues and not any(fact.states for fact in self.said.facts[-1:])
        if (was_list and (is_list or joint == "and")) or (continues and is_list and is_alike):
            self.subjects = [*self.subjects, *names]
            for trait in self.leading * is_list:  # in "for matrices A and B", B is one too
                if not sharing.stops_short(trait, names):
                    trait.names = [*trait.names, *names]
        else:
            self._share(names, piece, continues and not is_list)
            self.earlier = self.earlier if continues and names else []
            self.subjects = names or self.subjects
            self.leading = [] if not self.waiting or not is_list else self.waiting
        if not self.first_subjects or is_list:
            self.first_subjects = self.subjects
        fact = self._fact("", names, [piece])
        if self.partnered:
            self.partnered.partners, self.partnered = names, None
        fact.is_introduced = bool(self.waiting)
        if self.waiting and self.opener in ("", "then"):
            fact.opener = "for"
        for trait in self.waiting:
            trait.names = names
        self.said.facts += [*self.waiting, fact]
        self.waiting, self.after_formula, self.after_copula = [], True, False

    def _share(self, names: list[Name], piece: Piece, continues: bool) -> None:
        """In "for integers a ≥ 0 and b ≥ 0", b is one too."""
        is_alike = continues and bool(self.said.facts) and sharing.are_alike(self.subjects, names)
        if is_alike and sharing.reach_on(self.plural, self.said.facts[-1], piece.row):
            for trait in self.plural:
                trait.names = [*trait.names, *names]
        else:
            self.plural = self.waiting if sharing.are_plural(self.waiting) else []
        is_run = sharing.are_alike(self.earlier, self.subjects)
        self.earlier = [*self.earlier * is_run, *self.subjects]

    def _connective(self, meaning: str, taken: list[Piece]) -> None:
        said, word = self.said, taken[0].word
        if self.joint and word in ("any", "all", "every", "each") and self._may_quantify:
            self.settle()
            said.openers += ["for"] * (self.opener != "such that")
            self.opener, self.after_copula, self.after_formula = "for", False, False
        if meaning in ("filler", "naming"):
            return
        meaning = "then" if meaning == "gloss" else meaning
        if meaning == "joint":
            self.joint = word if word in ("and", "or") else self.joint or ","
            return
        if meaning == "is":
            self._copula(taken)
            return
        self.settle()
        points_away = meaning == "then" and word == "the" and taken[1].word != "following"
        if points_away and self.opener == "let" and not said.facts:  # "suppose the bound holds"
            said.gaps.append(self._gap(taken))
        if meaning != "such that":
            self.supposes = meaning == "if" or word in ("suppose", "assume")
            self.looks_ahead = meaning in ("for", "if") and self.joint == "and"
        if meaning == "veto":
            said.veto = said.veto or self._gap(taken)
        elif meaning == "aside":
            said.gaps.append(Gap(self._gap(taken).words, taken[0].start, is_aside=True))
        elif meaning in ("at least", "at most"):
            said.facts.append(self._fact(meaning, [], taken))
            if self.opener == "let" or (
                self.opener == "if" and "then" in self.line[self.offsets[self.next] :]
            ):
                said.veto = self._gap(taken)
            self._open("then")
        elif meaning == "implies":
            for fact in said.facts:
                fact.opener = "if" if fact.opener in ("", "then") else fact.opener
            self._open("then")
        elif meaning == "satisfies":
            for fact in said.facts:  # "every x > 0 satisfies"
                fact.opener = fact.opener or "for"
            main = [opener for opener in said.openers if opener != "such that"][-1:]
            self._open(self.opener if main in (["let"], ["if"], ["where"]) else "then")
        elif meaning == "moreover":
            said.openers.append(meaning)
            if any(fact.states and fact.opener in ("", "then") for fact in said.facts):
                self._open("then")
        elif meaning == "exists" and self.opener in ("let", "if") and "then" not in said.openers:
            self._open(self.opener)  # a hypothesis that holds for some K is one about any K
        elif meaning == "such that" and self.opener == "exists":
            self._open("then")
        else:
            self._open(meaning)
        self.joint, self.after_copula, self.trailing = "", False, []
        self.after_formula = meaning == "satisfies" and self.opener != "then"

    def _open(self, opener: str) -> None:
        has_concluded = any(f.states and f.opener in ("", "then") for f in self.said.facts)
        if opener in ("then", "let") and not has_concluded:
            self.since_then = len(self.said.facts)
        if opener != "such that":
            self.first_subjects = []
        self.opener = opener
        self.said.openers.append(opener)

    def _copula(self, taken: list[Piece]) -> None:
        self.settle()
        before = self.pieces[self.next - 1]
        is_whole = "integers" in self.line[self.offsets[self.next] :].split()[:4]
        if is_whole and signs(before.row, sp.RELATIONS):  # "let k ≤ n be integers"
            others = [name for name in self.subjects if name.stem not in stems(before.row)]
            self.subjects = [*others, *forms.compared(before.row)]
        if self.opener in ("", "then", "for"):  # it would be a conclusion in words
            self._skip()
            self.next -= len(taken)
            return
        if self.joint == "," or not self.subjects:
            self.subjects = self.first_subjects
        self.joint, self.after_copula, self.trailing = "", True, []

    def _skip(self) -> None:
        """Pass over the rest of the clause."""
        start, self.next = self.next, self.next + 1
        while self.next < len(self.pieces) and not self.pieces[start].word.startswith("\\"):
            piece = self.pieces[self.next]
            connective, length = self._match(phrases.CONNECTIVES)
            if piece.word in (",", ";", ":") or connective in _BOUNDARIES or piece.display:
                break
            if connective == "veto":
                self.said.veto = self._gap(self.pieces[self.next : self.next + length])
            self.next += 1
        gap = self._gap(self.pieces[start : self.next])
        if self.after_copula or self.after_formula:
            gap.subjects = {name.stem for name in self.subjects}
            gap.mentions |= gap.subjects
        described = {n.stem for f in self.said.facts if f.trait or f.states for n in f.names}
        gap.subjects |= {n.stem for f in self.said.facts for n in f.names} - described
        gap.mentions |= gap.subjects
        self.said.gaps.append(gap)
        self.waiting, self.trailing, self.joint = [], [], ","
        self.after_formula = self.after_copula = False

"""What each letter is, in the light of all the lines: a sequence, an index, a size."""

import functools
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from mdi_verify.claims.parsing.letters.mentions import Mention, mentions
from mdi_verify.claims.parsing.syntax.grammar import branches, first_token
from mdi_verify.claims.parsing.syntax.operator_names import RANDOM_BY_DEFAULT
from mdi_verify.claims.parsing.syntax.phrases import Phrase
from mdi_verify.claims.parsing.syntax.summations import USUAL_INDICES
from mdi_verify.claims.parsing.syntax.tokens import fault
from mdi_verify.claims.parsing.syntax.words import (
    MATRIX_WORDS,
    NUMBER_WORDS,
    PROCESS_WORDS,
    VECTOR_WORDS,
)

USUAL_SIZES = tuple("nmdNT")
_IDENTITY = re.compile("(?:I|Id)(?:_(?:[a-zN]|[0-9]+))?")
_NOT_SUBSCRIPTS = ("max", "min", "inf", "lo", "hi", "low", "tot", "sum", "sq")


class Roles:
    def __init__(self, phrases: Sequence[Phrase], declared: set[str], is_general: bool) -> None:
        """`declared` are the integers and constants that options name."""
        self.phrases, self.is_general = list(phrases), is_general
        self._mentions = {phrase: mentions(phrase) for phrase in phrases}
        self._every = [m for found in self._mentions.values() for m in found]
        self._subjects = [
            (phrase, first_token(subject.tree).value)
            for phrase in self.hypotheses
            for subject in phrase.subjects
            if subject.tree.data == "letter"
        ]
        self.optioned = declared
        self.declared = declared | {name for _, name in self._subjects}
        self._plain = self.named_by("constant", "depending_on")
        self.sizes = {
            mention.name
            for phrase, found in self._mentions.items()
            for mention in found
            if mention.role == "end" and mention.is_free
            if not phrase.line or phrase.runs or phrase.traits or mention.name not in USUAL_INDICES
        } - {span.letter.value for phrase in phrases for span in phrase.spans}
        declared_ends = {t.value for p in phrases for size in p.sizes for t in size.tokens}
        # A sum may end at k, and a hypothesis on c_k still be about every k.
        self._never_free = self.sizes - (set(USUAL_INDICES) - declared_ends)
        self.indices = {mention.name for mention in self._every if mention.role == "index"}
        self.sequences: set[str] = set()
        self._heads = [phrase.head.value for phrase in phrases if phrase.head]
        if is_general:
            self._find_sequences()
        self.definitions = self._definitions()
        self.names = {m.name for phrase in phrases for m in self.mentioned(phrase)}
        self.events = set(map(self.stem, self.named_by("event")))
        self.distributions = set(map(self.stem, self.named_by("probability_vector")))
        self.random: set[str] = set()

    @property
    def hypotheses(self) -> list[Phrase]:
        return [phrase for phrase in self.phrases if phrase.line and not phrase.head]

    def named_by(self, *words: str) -> set[str]:
        return {name for phrase, name in self._subjects if phrase.words & set(words)}

    def _find_sequences(self) -> None:
        self.indices |= set("ijk") - self._never_free
        self.sequences = {mention.name for mention in self._every if mention.has_subscripts}
        shaped = self.named_by("shape", "sequence", *VECTOR_WORDS, *MATRIX_WORDS, "Multinomial")
        shaped |= self.named_by(*PROCESS_WORDS)
        shaped |= {n for n in self.named_by("symmetric") if n[0].isupper() and n[0] not in "XYZW"}
        for phrase, name in self._subjects:
            for trait in phrase.traits:
                last = [token.value for a in trait.arguments[-1:] for token in a.tokens]
                if trait.word == "Multinomial" and len(last) == 1:
                    shaped |= set(last)
                if trait.word == "Normal" and last and _is_covariance(last, shaped):
                    shaped.add(name)
        self.sequences |= {name for name in shaped if "_" not in name}
        names = {m.name for m in self._every} | set(self._heads)
        scripted = [name.partition("_")[::2] for name in sorted(names - self._plain) if "_" in name]
        scripted = [
            pair for pair in scripted if pair[1] in "ij" or not self.is_identity("_".join(pair))
        ]
        defined = {name.partition("_")[0] for name in self._heads if "_" in name}
        described = {name for phrase, name in self._subjects if phrase.words - {*NUMBER_WORDS}}
        for stem, script in scripted:
            is_likely = f"{stem}_{script}" in described or RANDOM_BY_DEFAULT.fullmatch(stem)
            if is_likely and script in USUAL_INDICES and script not in self._never_free:
                self.indices.add(script)
            has_formula = any(re.fullmatch(f"{stem}_[a-zNT]", head) for head in self._heads)
            if has_formula and f"{stem}_{script}" not in self._heads:
                self.sequences.add(stem)
        found = None
        while found != (found := (len(self.sequences), len(self.indices))):
            for stem, script in scripted:
                letters = set(script) - set("0123456789")
                if script in self.indices or (
                    len(script) < 4 and letters and letters <= self.indices
                ):
                    self.sequences.add(stem)
                if stem in self.sequences - defined and re.fullmatch("[a-z]", script):
                    self.indices |= {script} - self._never_free
            self.indices |= {
                mention.name
                for mention in self._every
                if mention.role == "subscript" and mention.owner not in defined
                if mention.name not in self._never_free | self.declared
            }

    def split(self, name: str) -> tuple[str, list[str]]:
        """A_ij as A with i and j, if A takes subscripts."""
        stem, _, script = name.partition("_")
        if not script or stem not in self.sequences or name in self._plain:
            return name, []
        if name in self._heads and not re.fullmatch("[a-zNT]|[ijk]{2}", script):
            return name, []
        known = self.indices | self.sizes | {"N", "T"}
        if script.isdigit() or script in known or re.fullmatch("[a-z]", script):
            return stem, [script]
        if len(script) < 4 and all(letter in known or letter.isdigit() for letter in script):
            return stem, list(script)
        return name, []

    def stem(self, name: str) -> str:
        return self.split(name)[0]

    def letter_of(self, tree: Any) -> tuple[str, int] | None:
        """The stem of a term that is just a letter, and the number of its subscripts."""
        if tree.data != "letter":
            return None
        stem, scripts = self.split(first_token(tree).value)
        return stem, len(scripts) + sum(len(branches(inner)) for inner in branches(tree))

    def is_garbled(self, name: str) -> bool:
        """Whether a product such as a_i*b may have lost its sign."""
        script = name.partition("_")[2]
        is_plain = not self.split(name)[1] and name not in self.declared | set(self._heads)
        is_near = 1 < len(script) < 4 and script[0] in self.indices
        return is_plain and is_near and script not in _NOT_SUBSCRIPTS

    def mentioned(self, phrase: Phrase) -> Iterator[Mention]:
        """With a_i taken apart, and without the letters that are bound."""
        own = set(self.split(phrase.head.value)[1] if phrase.head else ())
        for mention in self._mentions[phrase]:
            stem, scripts = self.split(mention.name)
            parts = [replace(mention, token=mention.token.like("NAME", stem))]
            parts[0] = replace(parts[0], has_subscripts=mention.has_subscripts or bool(scripts))
            for script in scripts:
                token = mention.token.like("NAME", script)
                parts.append(replace(mention, token=token, role="subscript", owner=stem))
            yield from (
                p for p in parts if p.is_free and p.name not in own and not p.name.isdigit()
            )

    def _definitions(self) -> dict[tuple[str, bool], Phrase]:
        """By name, and by whether the name takes subscripts."""
        found: dict[tuple[str, bool], Phrase] = {}
        for phrase in self.phrases:
            if not phrase.head:
                continue
            stem, scripts = self.split(phrase.head.value)
            related = [head for head in self._heads if head.startswith(f"{stem}_")]
            if (stem, bool(scripts)) in found or (scripts and len(related) > 1):
                problem = f"{stem} is defined twice. Write a recurrence with =, not :=."
                raise fault(phrase.source, problem, [phrase.head])
            found[stem, bool(scripts)] = phrase
        return found

    def free(self, phrase: Phrase) -> list[str]:
        """The indices for all values of which the phrase holds, but those that `for` names."""
        found = list(self.mentioned(phrase))
        if phrase.line:
            in_claim = {m.name for p in self.phrases if not p.line for m in self.mentioned(p)}
            names = {m.name for m in found if m.role == "subscript"}
            names |= {m.name for m in found if m.role == "end"} - in_claim - self.declared
        else:
            names = {
                m.name for m in found if m.role == "subscript" and not self._is_defined(m.owner)
            }
            names -= {*USUAL_SIZES, *self.declared, *self.sizes}
            for other in self.hypotheses:
                names -= {m.name for m in self.mentioned(other)} - {
                    *self.free(other),
                    *_spanned(other),
                }
        return sorted((names & self.indices) - self._never_free - _spanned(phrase))

    @functools.cached_property
    def numbers(self) -> set[str]:
        """The names that have one value throughout the claim."""
        claims = [phrase for phrase in self.phrases if not phrase.line]
        names = {m.name for phrase in claims for m in self.mentioned(phrase) if m.role != "index"}
        return names - {name for p in claims for name in (*self.free(p), *_spanned(p))}

    @functools.cached_property
    def has_arrays(self) -> bool:
        traits = [trait for phrase in self.phrases for trait in phrase.traits]
        covariances = [t.arguments[-1] for t in traits if t.word == "Normal" and t.arguments]
        return bool(self.named_by("shape", "symmetric", *VECTOR_WORDS, *MATRIX_WORDS)) or any(
            _IDENTITY.fullmatch(token.value) for each in covariances for token in each.tokens
        )

    def has_a_value(self, name: str) -> bool:
        """Whether `name` stands anywhere but directly after a ^."""
        fragments = [f for phrase in self.phrases for f in (*phrase.terms, *phrase.sizes)]
        return name in self.declared | set(self._heads) or any(
            token.value == name and "POWER" not in [t.kind for t in f.tokens[:place][-2:]]
            for f in fragments
            for place, token in enumerate(f.tokens)
        )

    def is_identity(self, name: str) -> bool:
        return bool(_IDENTITY.fullmatch(name)) and self.has_arrays and name not in self.declared

    def is_own_sequence(self, stem: str) -> bool:
        """False where v_i is an entry of the v that a definition gives."""
        phrase = self.definitions.get((stem, False))
        if phrase is None or stem in set(map(self.stem, self.declared)):
            return stem in self.sequences or phrase is None
        return any(mention.name == stem for mention in self.mentioned(phrase))

    def is_also_a_number(self, stem: str) -> bool:
        """As is the eta of eta_t := eta/sqrt(t)."""
        phrase = self.definitions.get((stem, True))
        found = self.mentioned(phrase) if phrase else ()
        return any(mention.name == stem and not mention.has_subscripts for mention in found)

    def _is_defined(self, stem: str) -> bool:
        return (stem, True) in self.definitions


def _is_covariance(tokens: list[str], shaped: set[str]) -> bool:
    return any(map(_IDENTITY.fullmatch, tokens)) or (tokens[-1] in shaped and "T" not in tokens)


def _spanned(phrase: Phrase) -> set[str]:
    return {span.letter.value for span in phrase.spans}

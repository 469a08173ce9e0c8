"""What each letter is, in the light of all the lines: a sequence, an index, a size, random."""

import functools
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from mdi_verify.claims.language.assumptions import LAWS
from mdi_verify.claims.parsing.grammar import branches, first_token, sole_term
from mdi_verify.claims.parsing.mentions import Mention, mentions
from mdi_verify.claims.parsing.operator_names import RANDOM_BY_DEFAULT
from mdi_verify.claims.parsing.phrases import Phrase
from mdi_verify.claims.parsing.summations import USUAL_INDICES
from mdi_verify.claims.parsing.tokens import fault
from mdi_verify.claims.parsing.words import MATRIX_WORDS, RANDOM_WORDS, VECTOR_WORDS

USUAL_SIZES = tuple("nmdNT")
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
        self.declared = declared | {name for _, name in self._subjects}
        self._plain = self._named_by("constant", "depending_on")
        self._define_by_equations()
        self.sizes = {
            mention.name
            for phrase, found in self._mentions.items()
            for mention in found
            if mention.role == "end" and mention.is_free
            if not phrase.line or phrase.runs or phrase.traits or mention.name not in USUAL_INDICES
        } - {span.letter.value for phrase in phrases for span in phrase.spans}
        self.indices = {mention.name for mention in self._every if mention.role == "index"}
        self.sequences: set[str] = set()
        self._heads = [phrase.head.value for phrase in phrases if phrase.head]
        if is_general:
            self._find_sequences()
        self.definitions = self._definitions()
        self.names = {m.name for phrase in phrases for m in self.mentioned(phrase)}
        self.events = set(map(self.stem, self._named_by("event")))
        self.random = self._find_random() if is_general else set()

    @property
    def hypotheses(self) -> list[Phrase]:
        return [phrase for phrase in self.phrases if phrase.line and not phrase.head]

    def _named_by(self, *words: str) -> set[str]:
        return {name for phrase, name in self._subjects if phrase.words & set(words)}

    def _define_by_equations(self) -> None:
        """S = X + Y names a random variable; it does not say that the sum is some number S."""
        random = self._named_by(*RANDOM_WORDS, *LAWS)
        stems = {name.partition("_")[0] for name in random}
        averaged = {m.name.partition("_")[0] for m in self._every if m.average}
        taken = {name.partition("_")[0] for name in self.declared}
        taken |= {phrase.head.value for phrase in self.phrases if phrase.head}
        for phrase in self.hypotheses:
            tokens = phrase.body.tokens if phrase.body and not phrase.spans else []
            if not phrase.body or [t.kind for t in tokens[:2]] != ["NAME", "RELATION"]:
                continue
            [clause, *others], (_, *found) = (
                phrase.body.tree.children,
                self._mentions[phrase] or [0],
            )
            stem = tokens[0].value.partition("_")[0]
            outside = {m.name.partition("_")[0] for m in found if not m.average}
            if (
                tokens[1].value == "=="
                and not others
                and len(clause.children) == 3
                and stem not in taken | {m.name.partition("_")[0] for m in found}
                and not tokens[0].value.partition("_")[2].isdigit()
                and stem in averaged
                and (outside & stems or any(map(RANDOM_BY_DEFAULT.fullmatch, outside)))
            ):
                phrase.head, phrase.body.tree = tokens[0], clause.children[2]
                self._mentions[phrase] = mentions(phrase)
                taken.add(stem)

    def _find_sequences(self) -> None:
        self.indices |= set("ijk") - self.sizes
        self.sequences = {mention.name for mention in self._every if mention.has_subscripts}
        shaped = self._named_by("shape", "sequence", *VECTOR_WORDS, *MATRIX_WORDS, "Multinomial")
        self.sequences |= {name for name in shaped if "_" not in name}
        names = {m.name for m in self._every} | set(self._heads)
        scripted = [name.partition("_")[::2] for name in sorted(names - self._plain) if "_" in name]
        scripted = [
            pair for pair in scripted if pair[1] in "ij" or not self.is_identity("_".join(pair))
        ]
        defined = {name.partition("_")[0] for name in self._heads if "_" in name}
        for stem, script in scripted:
            is_likely = f"{stem}_{script}" in self.declared or RANDOM_BY_DEFAULT.fullmatch(stem)
            if is_likely and script in USUAL_INDICES and script not in self.sizes:
                self.indices.add(script)
            if stem in defined and f"{stem}_{script}" not in self._heads:
                if any(re.fullmatch(f"{stem}_[a-zNT]", head) for head in self._heads):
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
                    self.indices |= {script} - self.sizes
            self.indices |= {
                mention.name
                for mention in self._every
                if mention.role == "subscript" and mention.owner not in defined
                if mention.name not in self.sizes | self.declared
            }

    def split(self, name: str) -> tuple[str, list[str]]:
        """A_ij as A with i and j, if A takes subscripts."""
        stem, _, script = name.partition("_")
        if not script or stem not in self.sequences or name in self._plain:
            return name, []
        if name in self._heads and name not in (
            f"{stem}_{i}" for i in "NTabcdefghijklmnopqrstuvwxyz"
        ):
            return name, []
        known = self.indices | self.sizes | {"N", "T"}
        if script.isdigit() or script in known or re.fullmatch("[a-z]", script):
            return stem, [script]
        if len(script) < 4 and all(letter in known or letter.isdigit() for letter in script):
            return stem, list(script)
        return name, []

    def stem(self, name: str) -> str:
        return self.split(name)[0]

    def is_garbled(self, name: str) -> bool:
        """Whether a product such as a_i*b may have lost its sign."""
        stem, _, script = name.partition("_")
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

    def _find_random(self) -> set[str]:
        random = set(map(self.stem, self._named_by(*RANDOM_WORDS, *LAWS)))
        for phrase in self.hypotheses:
            for trait in phrase.traits:
                for other in trait.arguments if trait.word == "independent_of" else ():
                    if other.tree.data == "letter":
                        random.add(self.stem(first_token(other.tree).value))
        shaped = set(map(self.stem, self._named_by("shape", *MATRIX_WORDS, *VECTOR_WORDS)))
        declared = set(map(self.stem, self.declared))
        averages: dict[object, set[str]] = {}
        for phrase in self.phrases:
            for mention in self.mentioned(phrase):
                if mention.average:
                    inside = averages.setdefault((phrase.line, mention.average), set())
                    inside |= self._expanded(mention.name)
        usual = {name for names in averages.values() for name in names if self._is_usual(name)}
        families = {name[0] for name in usual - declared}
        random |= {n for n in self.names - declared if self._is_usual(n) and n[0] in families}
        symmetric = set(map(self.stem, self._named_by("symmetric"))) - shaped
        random |= {name for name in symmetric if name in usual or name[0].islower()}
        # `X in R^n` gives only the shape of X, if a mean would else have nothing to average.
        random |= {
            name for names in averages.values() if not names & random for name in names & usual
        }
        return random - set(map(self.stem, self._named_by("real") - self._named_by("random"))) | (
            random & set(map(self.stem, self._named_by(*RANDOM_WORDS, *LAWS)))
        )

    def _is_usual(self, name: str) -> bool:
        return bool(RANDOM_BY_DEFAULT.fullmatch(name))

    def _expanded(self, name: str) -> set[str]:
        """`name`, and the names in its definition."""
        found, waiting = set[str](), [name]
        while waiting:
            if (name := waiting.pop()) not in found:
                found.add(name)
                for phrase in filter(
                    None, (self.definitions.get((name, s)) for s in (False, True))
                ):
                    waiting += [mention.name for mention in self.mentioned(phrase)]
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
            names -= {*USUAL_SIZES, *self.declared}
            for other in self.hypotheses:
                names -= {m.name for m in self.mentioned(other)} - {
                    *self.free(other),
                    *_spanned(other),
                }
        return sorted((names & self.indices) - self.sizes - _spanned(phrase))

    @functools.cached_property
    def numbers(self) -> set[str]:
        """The names that have one value throughout the claim."""
        claims = [phrase for phrase in self.phrases if not phrase.line]
        names = {m.name for phrase in claims for m in self.mentioned(phrase) if m.role != "index"}
        return names - {name for p in claims for name in (*self.free(p), *_spanned(p))}

    @functools.cached_property
    def has_arrays(self) -> bool:
        words = "shape", "symmetric", "Normal", "standard_normal", *VECTOR_WORDS, *MATRIX_WORDS
        return bool(self._named_by(*words))

    def has_a_value(self, name: str) -> bool:
        """Whether `name` stands anywhere but directly after a ^."""
        fragments = [f for phrase in self.phrases for f in (*phrase.terms, *phrase.sizes)]
        return name in self.declared | set(self._heads) or any(
            token.value == name and "POWER" not in [t.kind for t in f.tokens[:place][-2:]]
            for f in fragments
            for place, token in enumerate(f.tokens)
        )

    def is_identity(self, name: str) -> bool:
        is_spelled = re.fullmatch("(?:I|Id)(?:_(?:[a-zN]|[0-9]+))?", name)
        return bool(is_spelled) and self.has_arrays and name not in self.declared

    def is_own_sequence(self, stem: str) -> bool:
        """False where v_i is an entry of the v that a definition gives."""
        phrase = self.definitions.get((stem, False))
        if phrase is None or stem in set(map(self.stem, self.declared)):
            return stem in self.sequences or phrase is None
        return any(mention.name == stem for mention in self.mentioned(phrase))

    def _is_defined(self, stem: str) -> bool:
        return (stem, True) in self.definitions


def _spanned(phrase: Phrase) -> set[str]:
    return {span.letter.value for span in phrase.spans}


def subject_letter(roles: Roles, tree: object) -> tuple[str, int] | None:
    """The stem of a term that is just a letter, and the number of its subscripts."""
    tree = sole_term(tree) if getattr(tree, "data", "") == "clauses" else tree
    if getattr(tree, "data", "") != "letter":
        return None
    stem, scripts = roles.split(first_token(tree).value)
    return stem, len(scripts) + sum(len(branches(inner)) for inner in branches(tree))

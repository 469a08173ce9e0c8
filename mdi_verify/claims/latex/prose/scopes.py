"""Which hypotheses of a statement govern which of its conclusions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from mdi_verify.claims.latex.formulas.tree import flat, walk
from mdi_verify.claims.latex.prose import forms
from mdi_verify.claims.latex.prose.clauses import read_sentence
from mdi_verify.claims.latex.prose.facts import Fact, Gap, Said
from mdi_verify.claims.latex.prose.sentences import Sentence

_CHANCES = ("at least", "at most")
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


@dataclass
class Statement:
    scopes: list[Scope]
    left_out: list[Gap]  # sentences that conclude something in words
    setting: Scope  # what a proof of it may rely on; it has no conclusions


def read_statement(text: str, listed: list[Sentence]) -> Statement:
    scopes: list[Scope] = []
    left_out: list[Gap] = []
    setting = Scope(text, [])
    before_list: list[Fact] | None = None
    carried: list[Fact] = []  # the "if" and "for all" of the last sentence that concluded
    opener = ""
    listed = [sentence for sentence in listed if sentence]
    for sentence, following in zip(listed, [*listed[1:], []], strict=False):
        if sentence[0].word in ("•", "∎"):
            if before_list is not None and not opener:
                setting.facts, carried = list(before_list), []
            before_list = list(setting.facts) if sentence[0].word == "•" else None
            opener, sentence = opener * (before_list is not None), sentence[1:]
        if sentence and sentence[0].word == "then":
            opener, before_list = "", None if opener else before_list
        said = read_sentence(text, sentence, opener)
        if following and following[0].word == "•" and before_list is None:
            last = [word for word in said.openers if word != "moreover"]
            is_open = sentence and sentence[-1].word in (":", "that", "if", "satisfying")
            is_setting = last and (last[-1] in _OPENS_A_LIST or last[0] == "let" == last[-2:][0])
            opener = "let" if is_open and is_setting else ""
        left_out += [gap for gap in said.gaps if gap.is_aside]
        said.gaps = [gap for gap in said.gaps if not gap.is_aside]
        said.facts = [new for fact in said.facts for new in _as_sub_gaussian(fact, said)]
        _note_quantified_hypotheses(said, setting.doubts)
        if said.conclusions:
            own = [fact for fact in said.facts if not fact.is_conclusion]
            carried = _still_in_force(carried, said)
            scopes += scopes_of(said, setting, carried)
            first = said.conclusions[0].at
            setting.facts += [fact for fact in own if fact.opener in ("let", "where")]
            carried += [
                f
                for f in own
                if f.opener not in ("let", "where")
                and f.trait not in _CHANCES
                and (f.at < first or not carried)
            ]
            setting.gaps += said.gaps
        elif said.gaps and (
            "then" in said.openers
            or (scopes and "let" not in said.openers and "where" not in said.openers)
        ):
            left_out.append(said.veto or said.gaps[-1])
            setting.facts += [
                f for f in said.facts if f.at < said.gaps[0].at and f.opener != "then"
            ]
            for scope in (*scopes, setting):
                scope.gaps += said.gaps
        else:
            for scope in (setting, *(scopes if said.openers[:1] == ["where"] else ())):
                scope.facts += said.facts
                scope.gaps += said.gaps
                scope.veto = scope.veto or said.veto
    if not scopes and not left_out:
        left_out = [setting.veto or next(iter(setting.gaps), Gap("", 0))]
    setting.facts += carried
    return Statement(scopes, left_out, setting)


def scopes_of(said: Said, setting: Scope, carried: Sequence[Fact] = ()) -> Iterator[Scope]:
    """In "A for t > 0, and B for t < 0", each conclusion has what directly follows it."""
    groups: list[tuple[list[Fact], list[Fact]]] = [([], [])]
    shared = [
        fact for fact in said.facts if fact.opener in ("where", "let") and not fact.is_conclusion
    ]
    for fact in said.facts:
        if fact.is_conclusion:
            if groups[-1][0] and groups[-1][1]:
                groups.append(([], []))
            groups[-1][0].append(fact)
        elif fact not in shared:
            (groups[-1][1] if groups[-1][0] else shared).append(fact)
    for conclusions, own in groups:
        facts = [*setting.facts, *carried, *sorted([*shared, *own], key=lambda fact: fact.at)]
        chance = next((fact for fact in facts if fact.trait in _CHANCES), None)
        veto = said.veto or setting.veto
        if either := [fact for fact in conclusions if fact.joint == "or"]:
            veto = Gap("or", either[0].at)
        if chance and any(
            f.opener == "for" and chance.at < f.at < conclusions[0].at for f in facts
        ):
            veto = Gap("for all, inside a probability", chance.at)
        facts = [fact for fact in facts if fact.trait not in _CHANCES]
        doubts = [*setting.doubts, *_dependence(facts)]
        if len(groups) > 1 and any(_is_new(fact, own) for _, others in groups for fact in others):
            doubts.append("a condition on one conclusion may be meant for the others too")
        yield Scope(
            setting.text, conclusions, facts, [*setting.gaps, *said.gaps], chance, veto, doubts
        )


def _is_new(fact: Fact, own: Sequence[Fact]) -> bool:
    return not any(fact.mentions & other.mentions for other in own)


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


def _dependence(facts: Sequence[Fact]) -> Iterator[str]:
    """A constant that is not called absolute may depend on whatever came before it."""
    absolute = {
        name for fact in facts if fact.trait in ("absolute", "depends") for name in fact.names
    }
    for index, fact in enumerate(facts):
        if fact.names_constant and any(other.opener != "exists" for other in facts[:index]):
            yield from (
                f"it is not said on what {name.stem} may depend"
                for name in fact.names
                if name not in absolute
            )


def _as_sub_gaussian(fact: Fact, said: Said) -> list[Fact]:
    """The hypothesis that E exp(λX) ≤ exp(λ²σ²/2) for all real λ has a name."""
    row = fact.pieces[0].row if fact.states and not fact.is_conclusion else []
    if not (found := forms.variance_proxy(row)):
        return [fact]
    parameter, name, proxy, is_centred = found
    ranges = [
        f for f in said.facts if f is not fact and parameter in f.mentions and not f.after_then
    ]
    rows = {flat(piece.row[1:]) for other in ranges for piece in other.pieces}
    if (
        not ranges
        or rows - {"", r"\in\R"}
        or any(f.opener != "for" or f.trait not in ("", "real") for f in ranges)
    ):
        return [fact]
    named = replace(
        fact, trait="variance proxy", names=[name], pieces=[replace(fact.pieces[0], row=proxy)]
    )
    return [named, *[replace(named, trait="centred", pieces=[])] * is_centred]


def _note_quantified_hypotheses(said: Said, doubts: list[str]) -> None:
    """A hypothesis "for all t" is read for one t only. That is weaker, so it refutes nothing."""
    first = said.conclusions[0].at if said.conclusions else float("inf")
    before = [fact for fact in said.facts if fact.at < first]
    indices = {n.stem for f in before for p in f.pieces for node in walk(p.row) for n in node.sub}
    for fact in before:
        is_inner = any(
            f.opener != "for" or (f.states and f.at < fact.at) for f in before
        ) or said.openers[:1] != ["for"]
        if fact.opener != "for" or fact.after_then or not is_inner:
            continue
        for stem in {name.stem for name in fact.names} - indices:
            others = [
                f
                for f in before
                if f is not fact and f.states and not f.after_then and stem in f.mentions
            ]
            others = [f for f in others if f.at < fact.at or said.openers[0] != "for"]
            if any(
                stem not in {name.stem for name in f.names} or not forms.is_simple(f.pieces[0].row)
                for f in others
            ):
                doubts.append(f"a hypothesis for all {stem} was read as one for a single {stem}")

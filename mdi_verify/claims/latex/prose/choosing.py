"""Which formulas of a sentence are its conclusions."""

import itertools

from mdi_verify.claims.latex.formulas import spellings as sp
from mdi_verify.claims.latex.formulas.tree import signs
from mdi_verify.claims.latex.prose import forms
from mdi_verify.claims.latex.prose.facts import Fact, Said
from mdi_verify.claims.latex.prose.sentences import Sentence

_GOVERNING = ("all", "if", "for", "that", "where", "with")


def choose_conclusions(said: Said, sentence: Sentence, start: int) -> None:
    """Those that "then" or nothing governs; else the last weighty formula after a comma.

    The facts before `start` came before a "then".
    """
    stating = [fact for fact in said.facts[start:] if fact.states]
    chosen = [fact for fact in stating if fact.opener in ("", "then")]
    is_setting = "let" in said.openers[-1:] or said.openers[:1] in (["let"], ["where"])
    if not chosen and (not is_setting or "then" in said.openers):
        loose = [fact for fact in stating if _stands_apart(fact, sentence)]
        weighty = [fact for fact in loose if not _is_simple(fact)] or loose
        displayed = [fact for fact in weighty if fact.pieces[0].display]
        chosen = displayed[:1] or ([f for f in weighty if f.opener != "where"] or weighty)[-1:]
    has_concluded = False
    for before, fact in itertools.pairwise([None, *stating]):
        assert fact is not None
        if before is not None and before.is_conclusion and fact.opener == before.opener:
            fact.is_conclusion = fact.joint in ("and", "or") or not _is_simple(fact)
        elif has_concluded and fact.joint == "and" and _is_next_line(fact, stating):
            fact.is_conclusion = True
        elif has_concluded and fact.opener in ("for", "if") and fact.joint:
            # As in "A for s > 0, and B for s < 0".
            has_own = any(f.clause > fact.clause and f.opener == fact.opener for f in stating)
            is_due = fact.looks_ahead and fact.joint == ","
            fact.is_conclusion = (has_own or is_due) and not (
                fact.is_introduced or _is_simple(fact)
            )
        else:
            fact.is_conclusion = fact in chosen
        has_concluded |= fact.is_conclusion


def _is_next_line(fact: Fact, stating: list[Fact]) -> bool:
    """As B is in the display "A, t > 0 \\\\ B, t < 0"."""
    earlier = [f for f in stating if f.is_conclusion and f.clause == fact.clause]
    is_displayed = all(f.pieces[0].display for f in (*earlier, fact))
    return bool(earlier) and is_displayed and not _is_simple(fact)


def _stands_apart(fact: Fact, sentence: Sentence) -> bool:
    piece = fact.pieces[0]
    before = sentence[sentence.index(piece) - 1].word
    is_set_off = piece.display and not fact.joint and before not in _GOVERNING
    compares = bool(piece.fault or signs(piece.row, sp.RELATIONS))
    return compares and not fact.is_introduced and (fact.joint == "," or not before or is_set_off)


def _is_simple(fact: Fact) -> bool:
    return not fact.pieces[0].fault and forms.is_simple(fact.pieces[0].row)

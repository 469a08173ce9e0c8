"""A sentence as the line that the patterns of `phrases` match."""

from mdi_verify.claims.latex.formulas import spellings as sp
from mdi_verify.claims.latex.formulas.tree import signs
from mdi_verify.claims.latex.prose import forms, phrases
from mdi_verify.claims.latex.prose.sentences import Piece, Sentence


def shape(piece: Piece) -> str:
    if piece.word:
        return piece.word
    if forms.names_in(piece.row):
        return phrases.NAMES
    if piece.fault or signs(piece.row, sp.STATING):
        return phrases.STATEMENT
    if forms.law_in(piece.row):
        return phrases.LAW
    return phrases.SIZE if signs(piece.row, [r"\times"]) else phrases.TERM


def line_of(sentence: Sentence) -> str:
    return "".join(f"{shape(piece)} " for piece in sentence)

"""Lines that a user gives one by one, which may be LaTeX or typed."""

import re
from collections.abc import Sequence
from dataclasses import replace

from mdi_verify.claims.latex import is_latex
from mdi_verify.claims.latex.prose.clauses import read_sentence
from mdi_verify.claims.latex.prose.scopes import Scope
from mdi_verify.claims.latex.prose.sentences import Sentence, formula_pieces, sentences

LONGEST_STATEMENT = 10_000
_DELIMITED = re.compile(r"\$|\\[(\[]|\\begin\s*\{(?!aligned|split)")


def delimited(text: str) -> list[Sentence]:
    """Text without $ or any other mark of mathematics is all one formula."""
    if _DELIMITED.search(text):
        return sentences(text)
    return [[piece for piece in formula_pieces(text, 0, len(text), False) if piece.word != "."]]


def with_conditions(scope: Scope, conditions: Sequence[str]) -> tuple[Scope, list[str]]:
    """The scope with the conditions that are LaTeX; and the others, which are typed."""
    scope = replace(scope, facts=list(scope.facts), gaps=list(scope.gaps))
    for text in filter(is_latex, conditions):
        for sentence in delimited(text):
            said = read_sentence(text, sentence, "let")
            scope.facts += said.facts
            scope.gaps += said.gaps
            scope.veto = scope.veto or said.veto
    return scope, [text for text in conditions if not is_latex(text)]

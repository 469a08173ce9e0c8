"""The grammar, from tokens to a tree."""

import functools
from collections.abc import Sequence
from typing import Any

import lark

from mdi_verify.claims.parsing.source import Source, Token

_GRAMMAR = """
clauses: clause ((COMMA | AND | OR) clause)*
clause: sum (RELATION sum)*
      | sum IN OPEN sum (COMMA sum)* CLOSE -> membership
      | NOT clause -> negation
term: sum
?sum: product (SIGN product)*
?product: signed ((TIMES | BESIDE) signed)*
?signed: SIGN signed | power
?power: factorial (POWER signed)?
?factorial: atom BANG?
?atom: NUMBER -> number
     | NAME subscripts? -> letter
     | OPEN clauses CLOSE subscripts? -> bracketed
     | BAR_OPEN sum BAR_CLOSE -> absolute
     | FUNCTION OPEN clauses (GIVEN clauses)? CLOSE subscripts? -> call
     | REDUCTION OPEN sum (COMMA span)+ CLOSE -> reduction
subscripts: SUB OPEN sum (COMMA sum)* CLOSE
span: NAME ((RELATION | IN) sum DOTS sum | ARROW sum)?
%declare NUMBER NAME FUNCTION REDUCTION SIGN TIMES BESIDE POWER BANG SUB DOTS ARROW
%declare OPEN CLOSE BAR_OPEN BAR_CLOSE RELATION IN COMMA AND OR NOT GIVEN
"""


class _NoLexer(lark.lexer.Lexer):
    """Tokens are fed in, because reading them takes more context than Lark's lexers have."""

    def __init__(self, _configuration: Any) -> None:
        pass

    def lex(self, *_arguments: Any) -> Any:
        return iter(())


@functools.cache
def _parser() -> lark.Lark:
    return lark.Lark(_GRAMMAR, parser="lalr", lexer=_NoLexer, start=["clauses", "term"])


def parse(source: Source, tokens: Sequence[Token], start: str) -> Any:
    """The tree of "clauses" or of a "term". The value of each of its leaves is one of `tokens`."""
    parser = _parser().parse_interactive("", start=start)
    for token in tokens:
        try:
            parser.feed_token(lark.Token(token.kind, token))
        except lark.UnexpectedToken as error:
            wanted = "a number, a name or a bracket" if "NAME" in error.expected else "an operator"
            if "NUMBER" not in error.expected and {"NAME", "DOTS", "ARROW"} & set(error.expected):
                wanted = "an index and its range, as in sum(term, i=1..n)"
            problem = f"expected {wanted}, not `{source.quoted(token.start, token.end)}`."
            raise source.fault(problem, token.start, token.end) from None
    try:
        tree = parser.feed_eof()
    except lark.UnexpectedToken:
        raise source.fault("the text ends too soon.", tokens[-1].end) from None
    return tree.children[0] if start == "term" else tree


def branches(tree: Any) -> list[Any]:
    """The children of a tree, but for its tokens."""
    return [child for child in tree.children if isinstance(child, lark.Tree)]


def first_token(tree: Any) -> Token:
    while isinstance(tree, lark.Tree):
        tree = tree.children[0]
    return tree.value

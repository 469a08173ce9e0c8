r"""Sums, products and lists that are written with dots: a_1 + \dots + a_n."""

import re
from dataclasses import replace

from mdi_verify.claims.latex.formulas.symbols import Symbols
from mdi_verify.claims.latex.formulas.tree import Node, Row, flat, signs, split, substituted, walk
from mdi_verify.claims.latex.places import NotRead

DOTS = r"\dots"


def without_dots(row: Row, symbols: Symbols) -> Row:
    r"""The row with \sum or \prod in place of its dots."""
    if not signs(row, [DOTS]):
        return row
    terms = split(row, "+")
    if [DOTS] in (spelled := [[node.text for node in term] for term in terms]):
        at = spelled.index([DOTS])
        operator, start = over_index(r"\sum", terms, at, symbols)
        rows = [*terms[:start], [operator], *terms[at + 2 :]]
        return [node for term in rows for node in (Node("+", operator.at), *term)][1:]
    factors = [[node] for node in row if node.text != "*"]
    at = [factor[0].text for factor in factors].index(DOTS)
    operator, start = over_index(r"\prod", factors, at, symbols)
    return [
        node for factor in (*factors[:start], [operator], *factors[at + 2 :]) for node in factor
    ]


def over_index(name: str, items: list[list[Node]], at: int, symbols: Symbols) -> tuple[Node, int]:
    """The operator that the items around the dots at `at` spell out, and its first item."""
    place = items[at][0].at
    index = Node(symbols.fresh("i", "j", "k", "l"), place)
    last = items[at + 1] if at + 1 < len(items) else []
    subscripts = {flat(node.sub): node.sub for node in walk(last) if node.sub}
    if len(subscripts) == 1 and not signs(last, "-"):
        [top] = subscripts.values()
        for start in range(at - 1, max(at - 4, -1), -1):
            for first in 1, 0:
                shown = [_at(last, [Node(str(first + k), place)]) for k in range(at - start)]
                follows = start and flat(items[start - 1]) == flat(_at(last, [Node("0", place)]))
                if list(map(flat, shown)) == list(map(flat, items[start:at])) and not follows:
                    lower = [index, Node("=", place), Node(str(first), place)]
                    body = Node("(", place, [_at(last, [index])], closer=")")
                    inside = [Node(name, place, sub=lower, sup=top), body]
                    return Node("(", place, [inside], closer=")"), start
    if name == r"\sum" and not subscripts and (counted := _counted(items, at, last, index)):
        return counted
    raise NotRead("it is not clear what the dots stand for. Write a sum with an index.", place)


def _counted(items: list[list[Node]], at: int, last: Row, index: Node) -> tuple[Node, int] | None:
    """1 + 1/2 + … + 1/n, in which the first term of a power of n may be written as 1."""
    letters = [node for node in walk(last) if node.stem in tuple("mnNT")]
    if len(letters) != 1 or signs(last, "-") or index.stem in {node.stem for node in walk(last)}:
        return None
    top, place = letters[0].bare, index.at
    is_power = re.fullmatch(r"(\\frac\{1\}|1/)?(\\sqrt|[{}])*[mnNT](\^\{\w\})?\}*", flat(last))
    for start in range(at - 2, max(at - 5, -1), -1):
        shown = [flat(substituted(last, top, Node(str(k + 1), place))) for k in range(at - start)]
        written = list(map(flat, items[start:at]))
        if written == shown or (is_power and written == ["1", *shown[1:]]):
            lower = [index, Node("=", place), Node("1", place)]
            body = Node("(", place, [substituted(last, top, index)], closer=")")
            inside = [Node(r"\sum", place, sub=lower, sup=[top]), body]
            return Node("(", place, [inside], closer=")"), start
    return None


def _at(row: Row, index: list[Node]) -> list[Node]:
    """The row with `index` as every subscript."""
    return [
        replace(
            node,
            sub=index if node.sub else [],
            sup=_at(node.sup, index),
            parts=[_at(part, index) for part in node.parts],
        )
        for node in row
    ]

"""Equations that bring in a new name: s = …, S_k = …, f(x) = …, σ² = …."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from mdi_verify.claims.latex.formulas import spellings as sp
from mdi_verify.claims.latex.formulas.nodes import nodes_of
from mdi_verify.claims.latex.formulas.speller import Speller
from mdi_verify.claims.latex.formulas.symbols import Symbols
from mdi_verify.claims.latex.formulas.tree import (
    Node,
    Row,
    flat,
    signs,
    split,
    stems,
    substituted,
    walk,
)
from mdi_verify.claims.latex.places import NotRead
from mdi_verify.claims.latex.prose import forms
from mdi_verify.claims.latex.prose.facts import Fact


def definitions(facts: Sequence[Fact], conclusions: Sequence[Row], symbols: Symbols) -> list[Fact]:
    """The facts that are definitions. Each gets its typed name as its only one."""
    found, seen = [], set[str]()
    rows = [*conclusions, *(piece.row for fact in facts for piece in fact.pieces)]
    nodes = [node for row in rows for node in walk(row)]
    for fact in facts:
        row = fact.pieces[0].row if fact.states else []
        head, body = (not forms.names_in(row) and forms.defined_by(row)) or ([], [])
        is_value = len(body) == 1 and body[0].is_number and not signs(row, [":="])
        if head and not is_value and not signs(body, ","):
            bearers = [node for node in walk(body) if node.stem and node.stem == head[0].stem]
            is_total = bool(bearers) and not head[0].sub and all(node.sub for node in bearers)
            is_extreme = flat(head[0].sub) in (r"\min", r"\max") and not head[1:]  # q_min
            if is_total or is_extreme or not (bearers or head[0].stem in seen):
                name = _typed_name(head, is_total, nodes, symbols)
                name += flat(head[0].sub)[1:] * is_extreme
                fact.names, symbols.kinds[name] = (
                    [forms.Name(name)],
                    "function" if head[1:] else "number",
                )
                found.append(fact)
        seen |= {name.stem for name in fact.names}
    return found


def with_recursions_solved(facts: Sequence[Fact]) -> list[Fact]:
    """V_0 = A and V_t = V_{t-1} + B_t are the one definition V_t = A + B_1 + … + B_t."""
    found = list(facts)
    equations = {
        f: pair for f in facts if f.states and (pair := split(f.pieces[0].row, "=", ":="))[1:]
    }
    for fact, (head, body, *more) in equations.items():
        if more or len(head) != 1 or len(head[0].sub) != 1 or not (index := head[0].sub[0]).stem:
            continue
        earlier = flat([replace(head[0], sub=nodes_of(f"{index.text}-1")), Node("+", 0)])
        start = flat([replace(head[0], sub=nodes_of("0"))])
        starts = [f for f, sides in equations.items() if flat(sides[0]) == start and not sides[2:]]
        if flat(body[:2]) != earlier or len(starts) != 1 or head[0].stem in stems(body[2:]):
            continue
        taken = stems(body) | stems(equations[starts[0]][1])
        if not (letter := next((each for each in "sjlr" if each not in taken), "")):
            continue
        at, running = fact.at, Node(letter, fact.at)
        total = Node(r"\sum", at, sub=[running, Node("=", at), Node("1", at)], sup=[index])
        term = Node("(", at, [substituted(body[2:], index, running)], closer=")")
        row = [*head, Node(":=", at), *equations[starts[0]][1], Node("+", at), total, term]
        solved = replace(fact, pieces=[replace(fact.pieces[0], row=row)])
        found = [solved if f is fact else f for f in found if f is not starts[0]]
    return found


def _typed_name(head: Row, is_total: bool, nodes: Sequence[Node], symbols: Symbols) -> str:
    stem, index = head[0].stem, flat(head[0].sub)
    key = flat([replace(head[0], sup=[])])
    if is_total:  # X = ΣX_i
        return symbols.renamed.setdefault(stem, f"{stem}total")
    if stem in ("E", "P") and not index:
        return symbols.renamed.setdefault(stem, f"{stem}def")
    if not stem or (head[1:] and index):  # it must not be taken for one of our own operators
        return symbols.renamed.setdefault(key, re.sub("[^A-Za-z]", "", key) + "def")
    is_summed = any(index in stems(node.sub[:1]) for node in nodes if node.text in sp.OVER_AN_INDEX)
    is_only_one = all(flat(node.sub) == index for node in nodes if node.stem == stem)
    if index in ("n", "N", "T", "m") and is_only_one and not is_summed:
        symbols.renamed[f"{stem}_{index}"] = stem  # S_n, for the one n that there is
    return stem


def definition_line(fact: Fact, symbols: Symbols) -> Iterator[str]:
    (first, *bracket), body = forms.defined_by(fact.pieces[0].row) or ([], [])
    speller, name = Speller(symbols), fact.names[0].stem
    head = speller.name(first) if first.stem and not bracket else name
    listed = bracket[0].inside if bracket else first.sub * ("_" in head)
    if any(node.sub or node.text in "+-" for node in listed):
        raise NotRead("these parameters are not understood.", first.at)
    parameters = [node.stem for node in listed if node.stem]
    local = [parameter for parameter in parameters if parameter not in symbols.kinds]
    symbols.kinds |= dict.fromkeys(local, "number")
    speller.bound += parameters
    try:
        text = speller.term(body)
    finally:
        for parameter in local:
            del symbols.kinds[parameter]
    if bracket:
        head += f"({', '.join(parameters)})"
    else:
        _learn_kind(name, body, symbols)
    is_square = any(flat(node.sup) == "2" for node in (first, *bracket))
    yield f"{head} := sqrt({text})" if is_square else f"{head} := {text}"


def _learn_kind(name: str, body: Row, symbols: Symbols) -> None:
    """As far as it decides which norm ‖s‖ is, and how far the operand of E reaches."""
    if "random" in symbols.kinds_in(body) and not signs(body, (*sp.AVERAGES, r"\P", r"\|")):
        symbols.random.add(name)
    arrays = symbols.kinds_in([n for n in body if n.stem and not n.sub]) & {"matrix", "vector"}
    if "I" in stems(body):
        symbols.kinds[name] = "matrix"
    elif len(arrays) == 1 and not signs(body, (r"\tr", r"\det")):
        [symbols.kinds[name]] = arrays

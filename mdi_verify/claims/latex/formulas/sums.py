"""Sums, products, extremes over an index, and integrals."""

from dataclasses import replace

from mdi_verify.claims.latex.formulas import spellings as sp
from mdi_verify.claims.latex.formulas.indices import index_range
from mdi_verify.claims.latex.formulas.symbols import Spelling
from mdi_verify.claims.latex.formulas.tree import Node, Row, flat, signs, split, stems, walk
from mdi_verify.claims.latex.places import NotRead


def over_range(speller: Spelling, row: Row, start: int) -> tuple[str, int]:
    """The operand is the product that follows, up to its last factor that has the index."""
    node, stop = row[start], start + 1
    while not speller.ends(row, stop) or stop == start + 1 < len(row):
        stop += 1
    pair = [flat(side) for side in split(node.sub, "!=")]
    is_off_diagonal = len(pair) == 2 and not {*pair} & {*speller.bound} and {*pair} == {"i", "j"}
    if is_off_diagonal and node.text == r"\sum" and not node.sup:
        return _off_diagonal(speller, row, start)
    ranges = index_range(speller, node, row[start + 1 : stop])
    names, symbols = {name for name, _ in ranges}, speller.symbols
    is_known = symbols.open_world or symbols.kinds_in(row[start + 1 : stop]) - {"number"}
    if node.text in sp.OF_SEVERAL and not ranges[0][1] and not is_known:
        raise NotRead(f"it is not said over which values {ranges[0][0]} runs.", node.at)
    speller.bound += names
    text, end = speller.factor(row, start + 1)
    while end < stop:
        sign = row[end].text if row[end].text in ("/", "*", r"\times") else ""
        rest = row[end + bool(sign) : stop]
        rebinds = [n.text in sp.OVER_AN_INDEX and _binds(n, names) for n in walk(rest)]
        before = list(walk(rest))[: rebinds.index(True)] if any(rebinds) else walk(rest)
        if not names & {n.stem for n in before}:
            is_open = node.text == r"\prod" and not sign and not signs(rest, sp.OVER_AN_INDEX)
            if not (is_open and symbols.is_turned("it is ambiguous how far the product reaches")):
                break
        factor, end = speller.factor(row, end + bool(sign))
        text += ("/" if sign == "/" else "*") + factor
    del speller.bound[-len(names) :]
    speller.summed |= names
    for name, span in reversed(ranges):
        text = f"{sp.OVER_AN_INDEX[node.text]}({text}, {name}{span})"
    return text, end


def _off_diagonal(speller: Spelling, row: Row, start: int) -> tuple[str, int]:
    """The sum over i ≠ j is that over i < j and that over j < i."""
    first, _, second = row[start].sub
    halves = []
    for low, high in (first, second), (second, first):
        half = replace(row[start], sub=[low, Node("<", low.at), high])
        text, end = over_range(speller, [*row[:start], half, *row[start + 1 :]], start)
        halves.append(text)
    return f"({' + '.join(halves)})", end


def _binds(operator: Node, names: set[str]) -> bool:
    letters = [node.stem for node in operator.sub if node.stem]
    return letters[0] in names if letters else operator.text in (r"\sum", r"\prod")


def integral(speller: Spelling, row: Row, start: int) -> tuple[str, int]:
    node = row[start]
    ends = [node.sub, node.sup]
    if flat(node.sub) == r"\R" and not node.sup:
        ends = [[Node("-", node.at), Node(r"\infty", node.at)], [Node(r"\infty", node.at)]]
    if not all(ends):
        raise NotRead("an integral needs both of its ends.", node.at)
    depth = 0
    for end in range(start + 1, len(row)):
        here, body = row[end], list(row[start + 1 : end])
        depth += here.text == r"\int"
        top = here.inside if here.text == r"\frac" else []
        if _is_differential(row[end : end + 2]) and (depth := depth - 1) < 0:
            variable, end = row[end + 1].stem, end + 2
        elif len(top) == 2 and _is_differential(top) and (depth := depth - 1) < 0:
            body.append(replace(here, parts=[[Node("1", here.at)], here.parts[1]]))
            variable, end = top[1].stem, end + 1
        else:
            continue
        low, high = (speller.term(side) for side in ends)
        speller.bound.append(variable)
        text = speller.term(body) if body else "1"
        speller.bound.pop()
        if variable in stems(ends[0] + ends[1]):
            raise NotRead(f"{variable} is both the variable and an end of this integral.", node.at)
        return f"integral({text}, {variable}={low}..{high})", end
    raise NotRead("this integral has no dx at its end.", node.at)


def _is_differential(pair: Row) -> bool:
    return (
        len(pair) == 2
        and flat(pair[:1]) in ("d", r"\dd")
        and bool(pair[1].stem)
        and not pair[1].sub
    )

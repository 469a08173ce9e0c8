r"""The range of an index: i = 1, \dots, n, or 1 \le i \le n, or i \in [n]."""

from dataclasses import replace

from mdi_verify.claims.latex.formulas import spellings as sp
from mdi_verify.claims.latex.formulas.symbols import Spelling, Symbols
from mdi_verify.claims.latex.formulas.tree import Node, Row, flat, signs, split, stems, walk
from mdi_verify.claims.latex.places import NotRead

Ends = tuple[Row, Row]


def listed_range(row: Row) -> Ends | None:
    r"""The ends of [n], \{1, \dots, n\} or 1, 2, \dots, n. An endless one has an empty end."""
    if len(row) == 1 and row[0].text == "[" and not signs(row[0].inside, ",") and not row[0].sup:
        return [Node("1", row[0].at)], row[0].inside
    if len(row) == 1 and row[0].text == r"\{" and not row[0].sup:
        row = row[0].inside
    before, *after = split(row, r"\dots")
    first = [item for item in split(before, ",") if item]
    shown = [flat(item) for item in first]
    if len(after) != 1 or not first:
        return None
    if len(shown) > 1 and not (
        shown[0].isdigit() and shown == [str(int(shown[0]) + k) for k in range(len(shown))]
    ):
        return None
    return first[0], split(after[0], ",")[-1]


def with_entries(row: Row, symbols: Symbols) -> list[Node]:
    """The row with p(i) as p_i, for each probability vector p."""
    found: list[Node] = []
    for node in row if symbols.masses else ():
        is_index = node.text == "(" and len(node.inside) == 1 and len(node.inside[0].stem) == 1
        if is_index and found and found[-1].stem in symbols.masses and found[-1] == found[-1].bare:
            found[-1] = replace(found[-1], sub=node.inside, sup=node.sup)
        else:
            parts = [with_entries(part, symbols) for part in node.parts]
            found.append(replace(node, parts=parts, sup=with_entries(node.sup, symbols)))
    return found or list(row)


def index_range(speller: Spelling, operator: Node, body: Row) -> list[tuple[str, str]]:
    """Each index of a sum, with "=1..n" or, if the typed grammar is to infer it, ""."""
    at, sub = operator.at, operator.sub
    relations, sides = signs(sub, sp.STATING), split(sub, *sp.STATING)
    top = speller.term(operator.sup) if operator.sup else ""
    if not sub:
        found = dict.fromkeys(n.stem for node in walk(body) for n in node.sub if n.stem)
        names = [name for name in found if name not in speller.bound]
        if len(names) != 1:
            raise NotRead("it is not said over which index this runs.", at)
        return [(names[0], _inferred(speller, names[0], body))]
    if not relations and len(sub) == 1 and _is_over_martingale(speller, operator, flat(sub), body):
        _, _, high = _inferred(speller, flat(sub), body).partition("..")
        if high:
            return [(flat(sub), f"={_first(speller, operator, flat(sub), body)}..{high}")]
    if not relations:
        return [(name, _inferred(speller, name, body)) for name in _names(sub, at)]
    if relations == ["="] and top:
        return [(name, f"={speller.term(sides[1], at)}..{top}") for name in _names(sides[0], at)]
    if relations in (["="], [r"\in"]) and (ends := listed_range(sides[1])):
        span = f"={speller.term(ends[0])}..{speller.term(ends[1]) if ends[1] else 'inf'}"
        return [(name, span) for name in _names(sides[0], at)]
    if relations in ([">="], [">"]):
        low = speller.term(sides[1], at) + " + 1" * (relations == [">"])
        return [
            (name, f"={low}..{top or _last(speller, name, body)}") for name in _names(sides[0], at)
        ]
    if top or set(relations) - {"<", "<="}:
        raise NotRead("this range is not understood.", sub[0].at)
    if len(relations) == 1:
        [name] = _names(sides[0], at)[:1]
        if (
            flat(sides[1]) in ("i", "j", "l")
            and _is_borne(flat(sides[1]), body)
            and flat(sides[1]) not in speller.bound
        ):  # all pairs
            span = _inferred(speller, flat(sides[1]), body)
            return [(flat(sides[1]), span), (name, f"=1..{flat(sides[1])}{_less(relations[0])}")]
        sides, relations = (
            [[Node(_first(speller, operator, name, body), at)], *sides],
            ["<=", *relations],
        )
    low = speller.term(sides[0], at) + " + 1" * (relations[0] == "<")
    high, ranges = speller.term(sides[-1], at), []
    for side, relation in zip(sides[-2:0:-1], relations[::-1], strict=False):
        names = _names(side, at)
        ranges += [(name, f"={low}..{high}{_less(relation)}") for name in names]
        high = names[0]
    return ranges


def _first(speller: Spelling, operator: Node, index: str, body: Row) -> str:
    """Where a sum over k ≤ n begins."""
    nodes = list(walk(body))
    if any(node.text == r"\binom" for node in nodes):
        return "0"
    symbols = speller.symbols
    bearers = {node.stem for node in nodes if flat(node.sub) == index}
    if bearers and all(symbols.ranges.get(stem, "1")[0] == "0" for stem in bearers):
        return "0"
    is_power = any(index in stems(node.sup) or node.text == "!" for node in nodes)
    is_open = is_power and not any(index in stems(node.sub) for node in nodes)
    is_open = is_open or _is_over_martingale(speller, operator, index, body)
    return "0" if is_open and symbols.is_turned(f"{index} may begin at 0 or at 1") else "1"


def _is_over_martingale(speller: Spelling, operator: Node, index: str, body: Row) -> bool:
    """Whether it is an extreme of M_k, in which M_0 may be meant to count."""
    bearers = [node for node in walk(body) if index in stems(node.sub)]
    are_plain = all(n.stem in speller.symbols.martingales and len(n.sub) == 1 for n in bearers)
    return operator.text not in (r"\sum", r"\prod") and bool(bearers) and are_plain


def _is_borne(index: str, body: Row) -> bool:
    return any(index in stems(node.sub) for node in walk(body) if node.stem)


def _last(speller: Spelling, index: str, body: Row) -> str:
    """Where a sum over i > k ends."""
    bearers = {node.stem for node in walk(body) if flat(node.sub) == index}
    if not bearers or not bearers <= speller.symbols.finite:
        return "inf"
    return min(speller.symbols.ranges[stem][1] for stem in bearers)


def _less(relation: str) -> str:
    return " - 1" * (relation == "<")


def _names(row: Row, at: int) -> list[str]:
    letters = [node for node in row if node.text != ","]
    if not letters or not all(node.stem and not node.sub and not node.sup for node in letters):
        raise NotRead("this range is not understood.", row[0].at if row else at)
    return [node.stem for node in letters]


def _inferred(speller: Spelling, index: str, body: Row) -> str:
    """The range that the statement gave the index, or else the sequences that bear it."""
    symbols = speller.symbols
    bearers = [node for node in walk(body) if index in [n.stem for n in node.sub]]
    if not bearers:
        raise NotRead(f"it is not said over which values {index} runs.", body[0].at if body else 0)
    known = {symbols.ranges[node.stem] for node in bearers if node.stem in symbols.ranges}
    if index in symbols.indices:
        known = {symbols.indices[index]}
    if len(known) != 1 or any(len(node.sub) > 1 for node in bearers):
        return ""
    return "={}..{}".format(*known.pop())

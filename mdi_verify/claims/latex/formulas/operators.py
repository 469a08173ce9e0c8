r"""Functions, expectations, sums and integrals, and how far the operand of each reaches."""

import re
from dataclasses import replace

from mdi_verify.claims.latex.formulas import spellings as sp
from mdi_verify.claims.latex.formulas.ellipses import DOTS, over_index
from mdi_verify.claims.latex.formulas.events import event
from mdi_verify.claims.latex.formulas.indices import index_range
from mdi_verify.claims.latex.formulas.symbols import Spelling
from mdi_verify.claims.latex.formulas.tree import Node, Row, flat, signs, split, stems, walk
from mdi_verify.claims.latex.places import NotRead, unmarked

_BRACKETS = ("(", "[", r"\{")
_CALLED = {
    r"\\lambda_\{\\max\}": "lambda_max",
    r"\\lambda_\{\\min\}": "lambda_min",
    r"\\sigma_\{\\max\}": "opnorm",
    r"(D|d|\\D)_\{\\KL\}|D(?=\(.*\\mid)": "KL",
    r"(D|d|\\delta)_\{\\TV\}": "TV",
    r"\\chi(?=\^\{2\})": "chi2",
    r"\\Gamma(?!_)": "gamma",
    r"\\Phi(?!_)": "Phi",
}
Applied = tuple[str, int] | None


def applied(speller: Spelling, row: Row, index: int) -> Applied:
    """The operator at `index` with its operand, and the index after them; None if it is none."""
    node = row[index]
    bracket = row[index + 1] if row[index + 1 :] and row[index + 1].text in _BRACKETS else None
    name = _operator(speller, node, bracket)
    if name == r"\int":
        return _integral(speller, row, index)
    if name in sp.OVER_AN_INDEX and (node.sub or name in (r"\sum", r"\prod")):
        return _over_index(speller, row, index)
    if name == r"\1" and node.sub:
        return f"1{{{event(speller, node.sub, node.at)}}}", index + 1
    if bracket and (text := _called(speller, name, node, bracket)):
        return speller.raised(text, bracket), index + 2
    if name not in sp.FUNCTIONS and name not in sp.AVERAGES:
        return None
    if node.sub and name != r"\log":
        raise NotRead(f"`{name}` with a subscript is not understood.", node.sub[0].at)
    if node.sup and not flat(node.sup).isdigit() and name != r"\log":
        raise NotRead(f"it is ambiguous what this power of `{name}` means.", node.sup[0].at)
    read = _average if name in sp.AVERAGES else _function
    text, end = read(speller, name, row, index + 1, bracket)
    if node.sub:
        text = f"({text}/log({speller.term(node.sub)}))"
    return speller.raised(text, node), end


def _operator(speller: Spelling, node: Node, bracket: Node | None) -> str:
    """A plain E or P is an operator unless the statement has made it something else."""
    symbols = speller.symbols
    if node.text in ("E", "P") and node.text not in symbols.kinds:
        if bracket and (node.text == "P" or "random" in symbols.kinds_in([bracket])):
            return f"\\{node.text}"
        if node.text == "E" and symbols.random:
            return r"\E"
    is_event = bracket and signs(bracket.inside, sp.STATING)
    return r"\1" if is_event and node.text in ("1", "I") else node.text


def _called(speller: Spelling, name: str, node: Node, bracket: Node) -> str | None:
    """An operator that is only ever written with brackets."""
    symbols, at = speller.symbols, bracket.at
    if name in (r"\P", r"\1"):
        if node.sub or node.sup:
            raise NotRead("a probability with a script is not understood.", node.at)
        inside = event(speller, bracket.inside, at)
        return f"P({inside})" if name == r"\P" else f"1{{{inside}}}"
    items = [item for item in split(bracket.inside, ",", ";", r"\mid") if item] or [[]]
    if name in (r"\max", r"\min") and [DOTS] in (texts := [[n.text for n in i] for i in items]):
        operator, start = over_index(name, items, texts.index([DOTS]), symbols)
        items = [*items[:start], [operator], *items[texts.index([DOTS]) + 2 :]]
        if len(items) == 1:
            return speller.term(items[0])
    function = _function_name(speller, node, bracket)
    if function is None:
        return None
    if node.sub and name in sp.OF_SEVERAL:
        raise NotRead(f"`{name}` with a subscript is not understood.", node.at)
    text = f"{function}({', '.join(speller.term(item, at) for item in items)})"
    return text if function == "chi2" else speller.raised(text, node)


def _function_name(speller: Spelling, node: Node, bracket: Node) -> str | None:
    symbols, key = speller.symbols, flat([replace(node, sup=[])])
    if symbols.kinds.get(own := symbols.renamed.get(key, node.stem)) == "function":
        if node.sub and key not in symbols.renamed:
            raise NotRead(f"`{own}` is not defined with this subscript.", node.at)
        if flat(node.sup).startswith("-"):
            raise NotRead(f"the inverse of `{own}` is not understood.", node.at)
        symbols.used.add(own)
        return own
    if node.text in sp.OF_SEVERAL:
        return sp.OF_SEVERAL[node.text]
    if node.text == "H" and "H" not in symbols.kinds and "vector" in symbols.kinds_in([bracket]):
        return "entropy"
    for pattern, function in _CALLED.items():
        is_free = node.sub or node.stem not in symbols.kinds
        if is_free and not node.primes and re.match(pattern, flat([node, bracket])):
            return function
    return None


def _function(
    speller: Spelling, name: str, row: Row, start: int, bracket: Node | None
) -> tuple[str, int]:
    function = sp.FUNCTIONS[name]
    if bracket and not bracket.sub:
        if bracket.sup and name in (r"\log", r"\tr") and len(bracket.inside) > 1:
            speller.ambiguous(f"it is ambiguous whether the power is inside `{name}`", bracket)
        text = f"{function}({speller.term(bracket.inside, bracket.at)})"
        return speller.raised(text, bracket), start + 1
    text, end = speller.factor(row, start)
    first = row[start]
    while end < len(row) and _is_plain(speller, row, end) and _is_plain(speller, row, end - 1):
        if name == r"\log" and not (first.is_number and end == start + 1):
            speller.ambiguous("it is ambiguous where the argument of `\\log` ends", first)
        factor, end = speller.factor(row, end)
        text += f"*{factor}"
    if name == r"\log" and end < len(row) and row[end].text == r"\prod":
        speller.ambiguous("it is ambiguous where the argument of `\\log` ends", first)
        factor, end = speller.factor(row, end)
        text += f"*{factor}"
    if end < len(row) and row[end].text == "/" and first.is_number:
        if unmarked(text) != "1":
            speller.ambiguous(f"it is ambiguous where the argument of `{name}` ends", first)
        below, end = speller.factor(row, end + 1)
        text += f"/{below}"
    return f"{function}({text})", end


def _is_plain(speller: Spelling, row: Row, index: int) -> bool:
    node, is_called = row[index], row[index + 1 :] and row[index + 1].text == "("
    is_power_of_e = node.stem == "e" and node.sup
    return bool(node.stem or node.is_number) and not is_called and not is_power_of_e


def _average(
    speller: Spelling, name: str, row: Row, start: int, bracket: Node | None
) -> tuple[str, int]:
    def of(text: str) -> str:
        return f"E[{text}]" if name == r"\E" else f"{sp.AVERAGES[name]}({text})"

    def is_random(index: int) -> bool:
        if speller.ends(row, index) or row[index].text in (*sp.AVERAGES, r"\P", r"\|", "E", "P"):
            return False
        averaged = row[index].parts and {n.text for n in row[index].inside[:1]} & {*sp.AVERAGES}
        return not averaged and "random" in speller.symbols.kinds_in([row[index]])

    is_round = bracket and bracket.text == "(" and name == r"\E"
    if bracket and not (is_round and (bracket.sup or bracket.sub or is_random(start + 1))):
        if bracket.sub or (bracket.sup and name == r"\E" and signs(bracket.inside[1:], "+-")):
            speller.ambiguous(f"it is ambiguous whether the script is inside `{name}`", bracket)
        if not bracket.sub:
            operand, *given = split(bracket.inside, r"\mid")
            sides = [speller.terms(operand, bracket.at)]
            sides += (_condition(speller, side, bracket.at) for side in given)
            return speller.raised(of(" | ".join(sides)), bracket), start + 1
    if (
        is_round
        and bracket
        and bracket.sup
        and not signs(bracket.inside, ("+", "-", *sp.OVER_AN_INDEX))
    ):
        speller.ambiguous("it is ambiguous whether the power is inside `\\E`", bracket)
    text, end = speller.factor(row, start)
    while not speller.ends(row, end):
        sign = row[end].text if row[end].text in ("/", "*") else ""
        is_operator = row[end].text in (*sp.FUNCTIONS, *sp.OVER_AN_INDEX, r"\1")
        wanting = "random" not in speller.symbols.kinds_in(row[start:end])
        if not (is_random(end + bool(sign)) or is_operator or wanting):
            break
        factor, end = speller.factor(row, end + bool(sign))
        text += (sign or "*") + factor
    return of(text), end


def _condition(speller: Spelling, row: Row, at: int) -> str:
    return event(speller, row, at) if signs(row, sp.STATING) else speller.terms(row, at)


def _over_index(speller: Spelling, row: Row, start: int) -> tuple[str, int]:
    """The operand is the product that follows, up to its last factor that has the index."""
    node, stop = row[start], start + 1
    while not speller.ends(row, stop) or stop == start + 1 < len(row):
        stop += 1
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
            break
        factor, end = speller.factor(row, end + bool(sign))
        text += ("/" if sign == "/" else "*") + factor
    del speller.bound[-len(names) :]
    speller.summed |= names
    for name, span in reversed(ranges):
        text = f"{sp.OVER_AN_INDEX[node.text]}({text}, {name}{span})"
    return text, end


def _binds(operator: Node, names: set[str]) -> bool:
    letters = [node.stem for node in operator.sub if node.stem]
    return letters[0] in names if letters else operator.text in (r"\sum", r"\prod")


def _integral(speller: Spelling, row: Row, start: int) -> tuple[str, int]:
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
    return len(pair) == 2 and flat(pair[:1]) == "d" and bool(pair[1].stem) and not pair[1].sub

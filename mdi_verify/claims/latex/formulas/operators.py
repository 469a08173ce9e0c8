r"""Which symbols are operators, and how far the argument of a function reaches."""

import re
from dataclasses import replace

from mdi_verify.claims.latex.formulas import spellings as sp
from mdi_verify.claims.latex.formulas.averages import POWER_INSIDE, average, names_all_chance
from mdi_verify.claims.latex.formulas.ellipses import DOTS, over_index
from mdi_verify.claims.latex.formulas.events import event
from mdi_verify.claims.latex.formulas.sums import integral, over_range
from mdi_verify.claims.latex.formulas.symbols import Spelling
from mdi_verify.claims.latex.formulas.tree import Node, Row, flat, signs, split
from mdi_verify.claims.latex.places import NotRead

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
_ARGUMENT = "it is ambiguous where the argument of `{}` ends"
_COINS = (r"\Ber", r"\Bern", r"\Bernoulli")
_OF_COINS = {
    "KL": "{p}*log({p}/{q}) + (1 - {p})*log((1 - {p})/(1 - {q}))",
    "TV": "abs({p} - {q})",
    "chi2": "({p} - {q})^2/({q}*(1 - {q}))",
}
Applied = tuple[str, int] | None


def applied(speller: Spelling, row: Row, index: int) -> Applied:
    """The operator at `index` with its operand, and the index after them; None if it is none."""
    node = row[index]
    bracket = row[index + 1] if row[index + 1 :] and row[index + 1].text in _BRACKETS else None
    name = _operator(speller, node, bracket, row[index + 1 : index + 2])
    if name == r"\int":
        return integral(speller, row, index)
    if name in sp.OVER_AN_INDEX and (node.sub or name in (r"\sum", r"\prod")):
        return over_range(speller, row, index)
    if name == r"\1" and node.sub:
        return f"1{{{event(speller, node.sub, node.at)}}}", index + 1
    if bracket and (text := _called(speller, name, node, bracket)):
        return speller.raised(text, bracket), index + 2
    if name not in sp.FUNCTIONS and name not in sp.AVERAGES:
        return None
    if name == r"\E" and node.sub and names_all_chance(speller, node.sub, row[index + 1 :]):
        node = replace(node, sub=[])
    if node.sub and name != r"\log":
        raise NotRead(f"`{name}` with a subscript is not understood.", node.sub[0].at)
    if flat(node.sup) == "-1" and (inverse := f"\\arc{name[1:]}") in sp.FUNCTIONS:
        name, node = inverse, node.bare
    if node.sup and not flat(node.sup).isdigit() and name != r"\log":
        raise NotRead(f"it is ambiguous what this power of `{name}` means.", node.sup[0].at)
    read = average if name in sp.AVERAGES else _function
    text, end = read(speller, name, row, index + 1, bracket)
    if node.sub:
        text = f"({text}/log({speller.term(node.sub)}))"
    return speller.raised(text, node), end


def _operator(speller: Spelling, node: Node, bracket: Node | None, following: Row) -> str:
    """A plain E or P is an operator unless the statement has made it something else."""
    symbols = speller.symbols
    if node.text in ("E", "P") and node.text not in symbols.kinds:
        if bracket and (node.text == "P" or "random" in symbols.kinds_in([bracket])):
            return f"\\{node.text}"
        if node.text == "E" and (symbols.random or "random" in symbols.kinds_in(following)):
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
    if function in _OF_COINS and [flat(item[:1]) in _COINS and len(item) for item in items] == [
        2,
        2,
    ]:
        p, q = (f"({speller.term(item[1].inside, at)})" for item in items)
        text = f"({_OF_COINS[function].format(p=p, q=q)})"
        return text if function == "chi2" else speller.raised(text, node)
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
        is_open = bracket.sup and name in (r"\log", r"\tr") and len(bracket.inside) > 1
        if is_open and speller.is_turned(POWER_INSIDE.format(name), bracket):
            return f"{function}({speller.term([bracket])})", start + 1
        text = f"{function}({speller.term(bracket.inside, bracket.at)})"
        return speller.raised(text, bracket), start + 1
    text, end = speller.factor(row, start)
    first = row[start]
    while _goes_on(speller, name, row, end):
        is_open = name == r"\log" and not (first.is_number and end == start + 1)
        if is_open and end == start + 1 and speller.is_turned(_ARGUMENT.format(name), first):
            break
        if is_open and end > start + 1:
            speller.ambiguous("it is ambiguous which letters are inside `\\log`", first)
        factor, end = speller.factor(row, end)
        text += f"*{factor}"
    is_open = name == r"\log" and end < len(row) and row[end].text == r"\prod"
    if is_open and not speller.is_turned(_ARGUMENT.format(name), first):
        factor, end = speller.factor(row, end)
        text += f"*{factor}"
    if (
        end + 1 < len(row)
        and row[end].text == "/"
        and _takes_quotient(speller, name, row, start, end)
    ):
        below, end = speller.factor(row, end + 1)
        text += f"/{below}"
    return f"{function}({text})", end


def _takes_quotient(speller: Spelling, name: str, row: Row, start: int, end: int) -> bool:
    """log 1/δ is the logarithm of a quotient, and so may log p/q be, but not log K/n."""
    first, below, doubt = row[start], row[end + 1], f"it is ambiguous whether `{name}` takes the /"
    if first.is_number:
        return flat(row[start:end]) == "1" or not speller.is_turned(doubt, first)
    if name == r"\log":
        is_open = first.text == r"\sum" or (
            first.stem and below.stem not in ("", first.stem, *"dkmntKNT")
        )
    else:
        is_open = name not in (r"\tr", r"\det") and first.stem and below.is_number
    return bool(is_open) and speller.symbols.is_turned(doubt)


def _goes_on(speller: Spelling, name: str, row: Row, end: int) -> bool:
    """Whether the factor at `end` is still in the argument, as in sin 2x and tr e^A e^B."""
    if end == len(row):
        return False
    is_matrix = "matrix" in speller.symbols.kinds_in(row[end : end + 1])
    if name in (r"\tr", r"\det") and row[end].stem == "e" and is_matrix:
        return True
    if name == r"\det" and not is_matrix and not speller.symbols.open_world:
        return False
    return _is_plain(speller, row, end) and _is_plain(speller, row, end - 1)


def _is_plain(speller: Spelling, row: Row, index: int) -> bool:
    node, is_called = row[index], row[index + 1 :] and row[index + 1].text == "("
    is_power_of_e = node.stem == "e" and node.sup
    return bool(node.stem or node.is_number) and not is_called and not is_power_of_e

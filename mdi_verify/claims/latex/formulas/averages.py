"""How far the operand of E, Var and median reaches."""

from dataclasses import replace

from mdi_verify.claims.latex.formulas import spellings as sp
from mdi_verify.claims.latex.formulas.events import event
from mdi_verify.claims.latex.formulas.symbols import Spelling
from mdi_verify.claims.latex.formulas.tree import Node, Row, signs, split, stems

POWER_INSIDE = "it is ambiguous whether the power is inside `{}`"


def average(
    speller: Spelling, name: str, row: Row, start: int, bracket: Node | None
) -> tuple[str, int]:
    def of(text: str) -> str:
        return f"E[{text}]" if name == r"\E" else f"{sp.AVERAGES[name]}({text})"

    def is_random(index: int) -> bool:
        return not speller.ends(row, index) and _is_chancy(speller, row[index : index + 1])

    is_round = bracket and bracket.text == "(" and name == r"\E"
    if bracket and not (is_round and (bracket.sup or bracket.sub or is_random(start + 1))):
        if bracket.sub:
            speller.ambiguous(f"it is ambiguous whether the script is inside `{name}`", bracket)
        is_open = bracket.sup and name == r"\E" and signs(bracket.inside[1:], "+-")
        if is_open and speller.is_turned(POWER_INSIDE.format(name), bracket):
            return of(speller.term([replace(bracket, text="(", closer=")")])), start + 1
        if name == r"\E" and len(sides := split(bracket.inside, ";")) == 2 and not bracket.sup:
            term, within = speller.term(sides[0], bracket.at), event(speller, sides[1], bracket.at)
            return of(f"({term})*1{{{within}}}"), start + 1
        if not bracket.sub:
            operand, *given = split(bracket.inside, r"\mid")
            texts = [speller.terms(operand, bracket.at)]
            texts += (_condition(speller, side, bracket.at) for side in given)
            return speller.raised(of(" | ".join(texts)), bracket), start + 1
    if (
        is_round
        and bracket
        and bracket.sup
        and not signs(bracket.inside, ("+", "-", *sp.OVER_AN_INDEX))
        and speller.is_turned(POWER_INSIDE.format(name), bracket)
    ):
        return speller.raised(of(speller.term(bracket.inside, bracket.at)), bracket), start + 1
    text, end = speller.factor(row, start)
    while not speller.ends(row, end):
        sign = row[end].text if row[end].text in ("/", "*") else ""
        stop = next(i for i in range(end, len(row) + 1) if speller.ends(row, i))
        events = [node for each in row[end:stop] if each.text == r"\1" for node in each.sub]
        goes_on = _is_chancy(speller, row[end:stop]) or _is_chancy(speller, events)
        wanting = "random" not in speller.symbols.kinds_in(row[start:end])
        if not (goes_on or wanting):
            break
        factor, end = speller.factor(row, end + bool(sign))
        text += (sign or "*") + factor
    return of(text), end


def names_all_chance(speller: Spelling, sub: Row, rest: Row) -> bool:
    """Whether the subscript of E lists all that is random after it, and so says nothing."""
    random = {stem for stem in stems(rest) if speller.symbols.is_random(stem)}
    return bool(random) and {node.stem or node.text for node in sub} - {","} == random


def _is_chancy(speller: Spelling, row: Row) -> bool:
    """Whether something random in the row is outside every E, P and norm of a variable."""
    symbols, is_averaged = speller.symbols, False
    for index, node in enumerate(row):
        if not index and node.text == r"\E" and _is_given_variables(row[1:2]):
            return True
        if (
            node.text in (*sp.AVERAGES, r"\P", r"\Cov", r"\Corr", "E", "P")
            and node.text not in symbols.kinds
        ):
            is_averaged = True
        elif speller.ends(row, index):
            is_averaged = False
        elif is_averaged or (
            node.text == r"\|" and not symbols.kinds_in(node.inside) & {"vector", "matrix"}
        ):
            continue
        elif symbols.is_random(node.stem) or any(
            _is_chancy(speller, r) for r in (*node.parts, node.sup)
        ):
            return True
    return False


def _is_given_variables(bracket: Row) -> bool:
    """E[X | Y] is random, and E[X | Y > 0] is not."""
    sides = split(bracket[0].inside, r"\mid") if bracket and bracket[0].closer else []
    return len(sides) == 2 and not signs(sides[1], sp.STATING)


def _condition(speller: Spelling, row: Row, at: int) -> str:
    return event(speller, row, at) if signs(row, sp.STATING) else speller.terms(row, at)

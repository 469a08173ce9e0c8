"""Respells a formula as typed text: where each operand ends, and every sign of multiplication.

The typed grammar then reads the result, so LaTeX and typed lines build the same tree.
"""

from __future__ import annotations

import re
from dataclasses import replace

from mdi_verify.claims.latex.formulas import operators
from mdi_verify.claims.latex.formulas import spellings as sp
from mdi_verify.claims.latex.formulas.ellipses import without_dots
from mdi_verify.claims.latex.formulas.indices import with_entries
from mdi_verify.claims.latex.formulas.norms import norm
from mdi_verify.claims.latex.formulas.symbols import Symbols
from mdi_verify.claims.latex.formulas.tree import Node, Row, flat, signs, split
from mdi_verify.claims.latex.places import NotRead, mark, unmarked

_TIMES = ("*", r"\times")
_TRANSPOSES = (r"\top", "T", r"\mathcal{T}")
_ENDS = {"+", "-", ",", r"\mid", r"\wedge", r"\vee", r"\text", *sp.STATING}
_FENCES = {"|": "abs", r"\lfloor": "floor", r"\lceil": "ceil"}
_DENOMINATOR = "it is ambiguous how far the denominator reaches"
_ATOMIC = re.compile(r"[\w.]+")
_SHORT_WORDS = (
    "for",
    "if",
    "and",
    "or",
    "all",
    "let",
    "Let",
    "For",
    "If",
    "mod",
    "lim",
    "sup",
    "inf",
)
_WORD = re.compile(r"(?=[a-zA-Z]*[aeiou])[a-zA-Z][a-z]{3,}")


def bracketed(text: str) -> str:
    return text if _ATOMIC.fullmatch(unmarked(text)) else f"({text})"


class Speller:
    def __init__(self, symbols: Symbols) -> None:
        self.symbols = symbols
        self.bound: list[str] = []
        self.summed: set[str] = set()

    def comparison(self, row: Row, at: int = 0) -> str:
        """A chain of terms with relations between them; a side may be a list, as in a, b > 0."""
        relations = [node for node in row if node.text in sp.RELATIONS]
        sides = [self.terms(side, at) for side in split(row, *sp.RELATIONS)]
        if scripted := [node for node in relations if node.sub or node.sup]:
            raise NotRead("a relation with a script is not understood.", scripted[0].at)
        links = (
            f" {mark(r.at)}{r.text} {side}" for r, side in zip(relations, sides[1:], strict=True)
        )
        return sides[0] + "".join(links)

    def within(self, member: Row, interval: Row, at: int) -> str:
        low, high = self.bounds(interval, at)
        return f"{low}{self.term(member, at)}{high}"

    def bounds(self, interval: Row, at: int) -> tuple[str, str]:
        """What goes before and after a member of the interval: "0 < " and " <= 1"."""
        node = interval[0] if len(interval) == 1 and interval[0].text in ("(", "[") else None
        if node is None or len(ends := split(node.inside, ",")) != 2:
            raise NotRead("this set is not understood.", interval[0].at if interval else at)
        low, high = ("" if signs(end, [r"\infty"]) else self.term(end, at) for end in ends)
        return (
            low and f"{low} {'<=' if node.text == '[' else '<'} ",
            high and f" {'<=' if node.closer == ']' else '<'} {high}",
        )

    def terms(self, row: Row, at: int = 0) -> str:
        return ", ".join(self.term(item, at) for item in split(row, ","))

    def term(self, row: Row, at: int = 0) -> str:
        if not row:
            raise NotRead("a term is missing here.", at)
        if len(extremes := set(signs(row, (r"\wedge", r"\vee")))) == 1:
            items = split(row, *extremes)
            if any(signs(item[1:], "+-") for item in items):
                raise NotRead("it is ambiguous what ∧ or ∨ joins. Add brackets.", row[0].at)
            name = "min" if r"\wedge" in extremes else "max"
            return f"{name}({', '.join(self.term(item, at) for item in items)})"
        row, text, index = without_dots(with_entries(row, self.symbols), self.symbols), "", 0
        while index < len(row):
            if (node := row[index]).text in ("+", "-"):
                text += f" {node.text} " if text else "-" * (node.text == "-")
                index += 1
                if index == len(row):
                    raise NotRead("the formula ends too soon.", node.at)
            else:
                product, index = self.product(row, index)
                text += product
                if index < len(row) and row[index].text not in ("+", "-"):
                    raise _unknown(row[index])
        return text

    def product(self, row: Row, index: int) -> tuple[str, int]:
        _refuse_words(row, index)
        text, index = self.factor(row, index)
        while not self.ends(row, index):
            if (sign := row[index]).text != "/":
                factor, index = self.factor(row, index + (sign.text in _TIMES))
                text += f"*{factor}"
                continue
            below, index = self.factor(row, index + 1)
            goes_on = not self.ends(row, index) and row[index].text not in ("/", *_TIMES)
            if goes_on and not self.is_turned(_DENOMINATOR, sign):
                while not self.ends(row, index) and row[index].text not in ("/", *_TIMES):
                    factor, index = self.factor(row, index)
                    below += f"*{factor}"
                below = f"({below})"
            text += f"/{below}"
        return text, index

    def ends(self, row: Row, index: int) -> bool:
        return index >= len(row) or row[index].text in _ENDS

    def ambiguous(self, problem: str, node: Node) -> None:
        self.symbols.ambiguities.append((problem, node.at))

    def is_turned(self, problem: str, node: Node) -> bool:
        self.ambiguous(problem, node)
        return self.symbols.is_turned(problem)

    def factor(self, row: Row, index: int) -> tuple[str, int]:
        """The factor that begins at `index`, and the index after it."""
        if index >= len(row):
            raise NotRead("the formula ends too soon.", row[-1].at)
        node = row[index]
        if node.text == "-":
            text, index = self.factor(row, index + 1)
            return f"(-{text})", index
        text, index = operators.applied(self, row, index) or (self._atom(row, index), index + 1)
        if index < len(row) and row[index].text == "!":
            text, index = self.raised(f"factorial({text})", row[index]), index + 1
        return mark(node.at) + text, index

    def raised(self, base: str, node: Node) -> str:
        """`base` with the superscript of `node`."""
        power = flat(node.sup)
        if not power or (node.is_starred and node.stem):
            return base
        if power in ("+", "-"):
            return f"max({'-' * (power == '-')}{base}, 0)"
        arrays = self.symbols.kinds_in([node.bare]) & {"matrix", "vector"}
        may_be_array = (
            self.symbols.open_world and not node.is_number and "T" not in self.symbols.kinds
        )
        if power in _TRANSPOSES and (power != "T" or arrays or may_be_array):
            return f"{base}^T"
        if node.sup[0].text == "(" and len(node.sup) == 1 and len(node.sup[0].inside) == 1:
            raise NotRead(f"the superscript {power} is a label, not a power.", node.sup[0].at)
        return f"{base}^{bracketed(self.term(node.sup))}"

    def _atom(self, row: Row, index: int) -> str:
        node, following = row[index], row[index + 1 : index + 2]
        if node.stem:
            if following and following[0].text == "(":
                self._require_factor(node, following[0])
            if node.stem == "e" and node.sup and not node.sub and "e" not in self.symbols.kinds:
                return f"exp({self.term(node.sup)})"
            return self.raised(self.name(node), node)
        if node.text == r"\|":
            return self.raised(norm(self, node), node)
        base = self._unscripted(node)
        if flat(node.sub) in ("+", "-"):
            base = f"max({'-' * (flat(node.sub) == '-')}{base}, 0)"
        elif node.sub or node.primes:
            raise NotRead("this subscript or prime is not understood.", node.at)
        return self.raised(base, node)

    def _unscripted(self, node: Node) -> str:
        name, at = node.text, node.at
        if node.is_number:
            return name
        if name == r"\infty":
            return "inf"
        if name in self.symbols.renamed:
            self.symbols.used.add(self.symbols.renamed[name])
            return self.symbols.renamed[name]
        if name + node.closer in ("()", "[]", r"\{\}"):
            is_idle = all(n.stem or n.is_number or n.text in ("/", r"\frac") for n in node.inside)
            if name != "(" and is_idle and not (node.sub or node.sup):
                self.symbols.doubts.append("[x] or {x} may be a whole or a fractional part")
            return f"({self.term(node.inside, at)})"
        if name == "|" and len(node.inside) == 1:
            self._refuse_size(node.inside[0])
        if name in _FENCES:
            return f"{_FENCES[name]}({self.term(node.inside, at)})"
        if name == r"\langle":
            return f"<{self.terms(node.inside, at)}>"
        parts = [self.term(part, at) for part in node.parts] if not node.closer else []
        if name == r"\frac":
            if all(part[0].text == "d" for part in node.parts) and len(node.parts[1]) > 1:
                raise NotRead("a derivative is not understood.", at)
            return f"({bracketed(parts[0])}/{bracketed(parts[1])})"
        if name == r"\binom":
            return f"binomial({', '.join(parts)})"
        if name == r"\sqrt":
            return f"sqrt({parts[0]})" if len(parts) == 1 else f"(({parts[0]})^(1/({parts[1]})))"
        raise _unknown(node)

    def _refuse_size(self, node: Node) -> None:
        symbols, stem = self.symbols, node.stem
        if symbols.kinds.get(stem) == "matrix" and not node.sub:
            raise NotRead(f"|{stem}| of a matrix has several meanings.", node.at)
        known = symbols.open_world or stem in symbols.kinds or symbols.is_random(stem)
        if stem[:1].isupper() and not known:
            raise NotRead(f"|{stem}| may be the size of a set.", node.at)

    def _require_factor(self, letter: Node, bracket: Node) -> None:
        inside = bracket.inside
        is_argument = len(inside) == 1 and not inside[0].parts
        if is_argument or signs(inside, (",", ";")) or not self.symbols.is_factor(letter):
            raise NotRead(
                f"`{letter.stem}(…)` is not a known function. For a product, write \\cdot.",
                letter.at,
            )

    def name(self, node: Node) -> str:
        """A letter with its index."""
        stem, sub = node.stem, node.sub or (node.inside[0].sub if node.parts else [])
        has_arrays = self.symbols.open_world or {"matrix", "vector"} & {
            *self.symbols.kinds.values()
        }
        if stem == "I" and has_arrays and "I" not in self.symbols.kinds:
            return "I"
        is_known = stem in self.symbols.kinds or self.symbols.is_random(stem)
        if is_known and flat(node.sub) in ("+", "-") and self.symbols.kinds.get(stem) != "matrix":
            return f"max({'-' * (flat(sub) == '-')}{self.name(replace(node, sub=[]))}, 0)"
        if label := re.fullmatch(r"\\(max|min)|([*+])", flat(sub)):
            stem, sub = stem + (label[1] or {"*": "star", "+": "plus"}[label[2]]), []
        stem = self.symbols.renamed.get(f"{stem}_", stem) if sub else stem
        if stem not in self.bound:
            self.symbols.used.add(stem)
        if whole := self.symbols.renamed.get(stem + "_" * bool(sub) + flat(sub).lstrip("\\")):
            self.symbols.used |= {whole.partition("_")[0]}
            return whole
        if not sub:
            return stem
        items = split(sub, ",")
        if len(items) == 1 and len(sub) == 2 and all(len(n.stem) == 1 for n in sub):
            items = [[letter] for letter in sub]
        indices = [self.term(item, node.at) for item in items]
        if len(indices) > 1 and re.fullmatch("[a-z]{2}|[1-9]{2}", unmarked("".join(indices))):
            return f"{stem}_{''.join(indices)}"
        return f"{stem}_{bracketed(', '.join(indices))}"


def _refuse_words(row: Row, index: int) -> None:
    """Letters that spell a word are never multiplied."""
    letters = ""
    for node in row[index:]:
        if (
            len(node.text) != 1
            or not node.text.isalpha()
            or node.at != row[index].at + len(letters)
        ):
            break
        letters += node.text
    if letters in _SHORT_WORDS or (_WORD.fullmatch(letters) and list(letters) != sorted(letters)):
        raise NotRead(f"`{letters}` is not a known word.", row[index].at)


def _unknown(node: Node) -> NotRead:
    shown = node.words.strip() or node.text + "…" * bool(node.closer) + node.closer
    return NotRead(f"`{shown}` is not understood here.", node.at)

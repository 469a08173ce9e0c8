"""What a statement has said of its letters, which decides how its formulas are read."""

from dataclasses import dataclass, field
from typing import Protocol

from mdi_verify.claims.latex.formulas.tree import Node, Row, walk

_USUALLY_RANDOM = ("X", "Y", "Z", "W")
_USUALLY_FUNCTIONS = ("f", "g", "h", "F", "G", "H", "phi", "psi", "Phi", "Psi", "Gamma")


@dataclass
class Symbols:
    kinds: dict[str, str] = field(default_factory=dict)  # number, vector, matrix or function
    random: set[str] = field(default_factory=set)
    events: set[str] = field(default_factory=set)
    martingales: set[str] = field(default_factory=set)
    finite: set[str] = field(default_factory=set)  # sequences whose last index is written
    masses: set[str] = field(default_factory=set)  # probability vectors
    ranges: dict[str, tuple[str, str]] = field(default_factory=dict)  # of a sequence's index
    indices: dict[str, tuple[str, str]] = field(default_factory=dict)  # "for i = 1, …, n"
    standalone: set[str] = field(default_factory=set)  # seen without a bracket after them
    renamed: dict[str, str] = field(default_factory=dict)  # definitions, by their LaTeX
    open_world: bool = False  # typed conditions may declare what the LaTeX does not
    turned: frozenset[str] = frozenset()  # the choices in which the less usual reading is taken
    # What reading the formulas found:
    used: set[str] = field(default_factory=set)
    constants: list[str] = field(default_factory=list)  # brought by O(…)
    counts: set[str] = field(default_factory=set)  # the n of a limit is an integer
    ambiguities: list[tuple[str, int]] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    choices: list[str] = field(default_factory=list)  # the doubts that leave just two readings

    def is_turned(self, doubt: str) -> bool:
        """Note that there are two readings here, and say whether to take the second."""
        self.choices.append(doubt)
        return doubt in self.turned

    def note(self, row: Row) -> None:
        """Learn which letters stand as numbers, so that p(1 - p) is a product."""
        rows = [row, *(r for node in walk(row) for r in (*node.parts, node.sub, node.sup))]
        for each in rows:
            for node, following in zip(each, [*each[1:], None], strict=False):
                if node.stem and (following is None or following.text not in ("(", "[")):
                    self.standalone.add(node.stem)

    def is_factor(self, letter: Node) -> bool:
        """Whether a bracket after `letter` multiplies it, and is not its argument."""
        if letter.stem in self.kinds:
            return self.kinds[letter.stem] != "function"
        if letter.stem in ("pi", "e") or (
            letter.sup and letter.sup[0].is_number and not letter.sub
        ):
            return letter.stem not in _USUALLY_FUNCTIONS
        return letter.stem in self.standalone and letter.stem not in _USUALLY_FUNCTIONS

    def is_random(self, stem: str) -> bool:
        is_usual = stem in _USUALLY_RANDOM and self.kinds.get(stem, "number") == "number"
        return is_usual or stem in self.random

    def kinds_in(self, row: Row) -> set[str]:
        """Of the letters in the row. A sequence without its index is a vector."""
        letters = [node for node in walk(row) if node.stem]
        found = {"random" for node in letters if self.is_random(node.stem)}
        found |= {"vector" for node in letters if node.stem in self.ranges and not node.sub}
        return found | {self.kinds[n.stem] for n in letters if n.stem in self.kinds}

    def fresh(self, *candidates: str) -> str:
        taken = self.standalone | self.used | set(self.kinds) | set(self.constants)
        spare = (candidates[0] + "prime" * count for count in range(1, len(taken) + 2))
        return next(name for name in (*candidates, *spare) if name not in taken)


class Spelling(Protocol):
    """What the readers of operators need of the `Speller` that calls them."""

    symbols: Symbols
    bound: list[str]  # the indices of the sums around what is being read
    summed: set[str]

    def comparison(self, row: Row, at: int = 0) -> str: ...
    def within(self, member: Row, interval: Row, at: int) -> str: ...
    def terms(self, row: Row, at: int = 0) -> str: ...
    def term(self, row: Row, at: int = 0) -> str: ...
    def factor(self, row: Row, index: int) -> tuple[str, int]: ...
    def raised(self, base: str, node: Node) -> str: ...
    def ends(self, row: Row, index: int) -> bool: ...
    def ambiguous(self, problem: str, node: Node) -> None: ...
    def is_turned(self, problem: str, node: Node) -> bool: ...

"""What a sentence says, and what of it was not understood."""

from dataclasses import dataclass, field

from mdi_verify.claims.latex.formulas import spellings as sp
from mdi_verify.claims.latex.formulas.tree import Row, signs, split, stems
from mdi_verify.claims.latex.prose.forms import Name
from mdi_verify.claims.latex.prose.sentences import Piece


@dataclass(eq=False)
class Fact:
    """A formula (the trait is then ""), or a trait of `names` with its parameters in `pieces`."""

    trait: str
    names: list[Name]
    pieces: list[Piece]
    at: int
    opener: str  # the word that governs it: let, if, for, …, or "then" in a conclusion
    joint: str = ""  # what stands directly before it: "and", "or" or ","
    words: str = ""
    is_conclusion: bool = False
    clause: int = 0  # how many governing words came before it
    looks_ahead: bool = False  # as the range does in "A and, for t < 1, B"
    is_supposed: bool = False  # "if" or "suppose" may restrict a letter that is not new
    after_then: bool = False
    partners: list[Name] = field(default_factory=list)  # the Y of "X is a copy of Y"
    is_introduced: bool = False  # a trait stands directly before it

    @property
    def states(self) -> bool:
        piece = self.pieces[0] if not self.trait else None
        return piece is not None and bool(piece.fault or signs(piece.row, sp.STATING))

    @property
    def values(self) -> list[Row]:
        """The parameters of a trait, without their ranges: the λ of "with mean λ > 0"."""
        sides = (split(piece.row, *sp.STATING)[:2] for piece in self.pieces)
        return [max(pair, key=lambda side: bool(stems(side))) for pair in sides]

    @property
    def names_constant(self) -> bool:
        """Whether its names are unspecified constants, and not ones that may have any value."""
        is_afterthought = self.trait == "constant" and self.opener in ("where", "such that")
        return self.trait == "absolute" or self.opener == "exists" or is_afterthought

    @property
    def mentions(self) -> set[str]:
        named = {name.stem for name in (*self.names, *self.partners)}
        return named.union(*(stems(piece.row) for piece in self.pieces))


@dataclass
class Gap:
    """Words that were not understood, and the letters that they may be about."""

    words: str
    at: int
    mentions: set[str] = field(default_factory=set)
    is_foreign: bool = False
    is_aside: bool = False  # a claim of its own, which restricts nothing else
    subjects: set[str] = field(default_factory=set)  # the letters that it may be introducing
    problem: str = ""


@dataclass
class Said:
    facts: list[Fact] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)
    veto: Gap | None = None  # a word that may turn the meaning round
    openers: list[str] = field(default_factory=list)

    @property
    def conclusions(self) -> list[Fact]:
        return [fact for fact in self.facts if fact.is_conclusion]

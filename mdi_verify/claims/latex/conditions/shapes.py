"""The named things of one statement: which are families, how long, and how each is written."""

from collections.abc import Sequence
from dataclasses import replace

from mdi_verify.claims.latex.conditions import kinds
from mdi_verify.claims.latex.formulas import spellings as sp
from mdi_verify.claims.latex.formulas.indices import listed_range
from mdi_verify.claims.latex.formulas.nodes import nodes_of
from mdi_verify.claims.latex.formulas.speller import Speller, bracketed
from mdi_verify.claims.latex.formulas.symbols import Symbols
from mdi_verify.claims.latex.formulas.tree import Node, Row, flat, signs, split, stems, walk
from mdi_verify.claims.latex.places import NotRead, unmarked
from mdi_verify.claims.latex.prose import forms, phrases
from mdi_verify.claims.latex.prose.facts import Fact
from mdi_verify.claims.latex.prose.forms import Name
from mdi_verify.claims.latex.prose.sentences import Piece


class Shapes:
    def __init__(
        self,
        facts: Sequence[Fact],
        conclusions: Sequence[Row],
        symbols: Symbols,
        defined: Sequence[Row],
    ) -> None:
        self.facts, self.symbols, self._rows = facts, symbols, [*conclusions, *defined]
        self.traits = kinds.traits_by_stem(facts)
        self.lengths: set[str] = set()
        self.implied: list[Fact] = []  # definitions that go without saying
        self.constants = {name.stem for fact in facts if fact.names_constant for name in fact.names}
        orders = ("≲", "≳", "O", r"\Omega", r"\Theta")
        self.has_constants = bool(self.constants or any(signs(row, orders) for row in conclusions))
        self.names: dict[str, Name] = {}
        vectors = {n.stem for f in facts if f.trait in kinds.VECTOR for n in f.names if not n.index}
        for name in (name for fact in facts for name in fact.names):
            known = self.names.setdefault(name.stem, name)
            if name.stem in vectors:  # its subscripts are of entries, and make no family
                self.names[name.stem] = Name(name.stem)
            elif (name.ends and not known.ends) or (name.is_sequence and not known.is_sequence):
                self.names[name.stem] = replace(name, is_vector=known.is_vector)
        for stem, name in self.names.items():
            if stem in self.constants and name.is_sequence:
                symbols.renamed[f"{stem}_{name.index}"] = stem
            else:
                self._learn_range(name)
        for node in (node for row in self._rows for node in walk(row)):
            if node.text == r"\bar" and node.stem and node.stem not in symbols.kinds:
                self._imply_mean(node)

    def term(self, row: Row) -> str:
        return Speller(self.symbols).term(row)

    def parameters(self, stem: str, trait: str) -> list[Row]:
        found = (f for f in self.facts if f.trait == trait and stem in {n.stem for n in f.names})
        return next((fact.values for fact in found), [])

    def parameter(self, stem: str, trait: str) -> Row:
        return next(iter(self.parameters(stem, trait)), [])

    def law(self, stem: str) -> str:
        """The typed name of its law, or ""."""
        written, _ = forms.law_in(self.parameter(stem, "law")) or ("", [])
        return written or min(self.traits[stem] & phrases.LAWS, default="")

    def is_family(self, stem: str) -> bool:
        """Whether its index counts whole things, and not the entries of one vector."""
        name, traits = self.names[stem], self.traits[stem]
        is_listed = name.is_sequence and not name.entries and "simplex" not in traits
        is_listed = is_listed and self.law(stem) != "Multinomial"
        return is_listed or bool(traits & {"martingale", "differences"})

    def top(self, stem: str) -> str:
        return bracketed(self.symbols.ranges[stem][1])

    def entry(self, name: Name) -> str:
        """What a trait speaks of: X, X_1, or the general entry X_i."""
        if self.symbols.kinds.get(name.stem) == "matrix":
            return f"{name.stem}_ij"
        if name.index and not name.entries and not name.ends:
            written = f"{name.stem}_{name.index}"
            return self.symbols.renamed.get(written, written) if name.index == "0" else written
        return f"{name.stem}_i" if name.stem in self.symbols.ranges else name.stem

    def whole(self, name: Name) -> str:
        stem = name.stem
        if stem in self.symbols.ranges and self.is_family(stem):
            low = "0" if "martingale" in self.traits[stem] else self.symbols.ranges[stem][0]
            return f"{stem}_{low}..{stem}_{self.top(stem)}"
        return f"{stem}_{name.index}" if name.index and not name.entries else stem

    def _learn_range(self, name: Name) -> None:
        stem, symbols = name.stem, self.symbols
        first, last = name.ends or ([], [])
        is_vector = symbols.kinds.get(stem) == "vector" and not self.is_family(stem)
        if not is_vector and (not self.is_family(stem) or len(name.index) > 1):
            return
        last = last or (self._dimension(stem) if is_vector else [])
        low, high = symbols.indices.get(name.index, ("1", ""))
        high = unmarked(self.term(last)) if last else high or self.usual_length(is_vector)
        self.lengths |= stems(last) or (set() if is_vector else {high})
        low = "1" if "martingale" in self.traits[stem] else flat(first) or low
        has_start = Name(stem, "0") in (other for fact in self.facts for other in fact.names)
        if low == "1" and first and has_start and "martingale" not in self.traits[stem]:
            symbols.renamed[f"{stem}_0"] = f"{stem}zero"  # it is no member of the family
        symbols.ranges[stem] = low, high
        symbols.finite |= {stem} if last else set()

    def _dimension(self, stem: str) -> Row:
        ends = listed_range(self.parameter(stem, "within"))
        if ends and "simplex" in self.traits[stem]:
            return ends[1]
        _, parameters = forms.law_in(self.parameter(stem, "law")) or ("", [])
        units = [node.sub for row in parameters for node in walk(row) if node.stem == "I"]
        return self.parameter(stem, "length") or (units[0] if units else [])

    def usual_length(self, is_dimension: bool) -> str:
        """The length that other things have, or else the end of the conclusion's sums."""
        sizes = [split(self.parameter(stem, "size"), r"\times")[-1] for stem in self.names]
        sizes += (list(self._dimension(stem)) for stem in self.names)
        ends = [name.ends[1] for name in self.names.values() if name.ends]
        sums = [n for row in self._rows for n in walk(row) if n.text in sp.OVER_AN_INDEX]
        indices = {n.stem for node in sums for n in split(node.sub, *sp.STATING)[0]}
        indices |= {n.stem for node in sums for side in split(node.sub, "<=")[1:-1] for n in side}
        ends += [node.sup or split(node.sub, "<=")[-1] for node in sums]
        for row in [*sizes, *ends] if is_dimension else [*ends, *sizes]:
            if len(row) == 1 and row[0].stem and row[0].stem not in indices:
                return row[0].stem
        return self.symbols.fresh("d", "N") if is_dimension and "n" in self.names else "n"

    def _imply_mean(self, bar: Node) -> None:
        letter = bar.inside[0]
        low, high = self.symbols.ranges.get(letter.stem, ("", ""))
        if low == "1" and len(high) == 1 and flat(bar.sub or letter.sub) in ("", high):
            self.symbols.renamed[f"{bar.stem}_{high}"] = bar.stem
            self.imply_sum(replace(bar, sup=[]), letter.stem, nodes_of(high), rf"\frac1{high}")

    def name_mean(self, head: Node, stem: str) -> None:
        """The m of "with sample mean m". A bar has its meaning already."""
        low, high = self.symbols.ranges.get(stem, ("", ""))
        if low != "1" or len(high) != 1 or (head.sub and head.text != r"\bar"):
            raise NotRead("it is not said of what this is the mean.", head.at)
        if not any(fact.names[0].stem == head.stem for fact in self.implied):
            self.imply_sum(head, stem, nodes_of(high), rf"\frac1{high}")

    def imply_sum(self, head: Node, stem: str, top: Row, factor: str = "") -> None:
        """Define `head` as `factor` times the sum of the family `stem` up to `top`."""
        index, letter = "j" if flat(top) == "i" else "i", stem if len(stem) == 1 else f"\\{stem}"
        *lead, total, entry = nodes_of(rf"={factor}\sum_{{{index}=1}}{letter}_{index}")
        piece = Piece("", head.at, head.at, [head, *lead, replace(total, sup=list(top)), entry])
        self.symbols.kinds[head.stem] = "number"
        self.implied.append(Fact("", [Name(head.stem)], [piece], head.at, "let"))

"""The shapes of formulas that introduce things: lists of names, families, laws and definitions."""

from dataclasses import dataclass, field, replace

from mdi_verify.claims.latex.formulas import spellings as sp
from mdi_verify.claims.latex.formulas.indices import Ends, listed_range
from mdi_verify.claims.latex.formulas.tree import Node, Row, flat, signs, split, stems, walk

_LAWS = {
    "Normal": r"N \N \mathcal{N} \Normal \Norm \Gaussian",
    "Bernoulli": r"\Ber \Bern \Bernoulli",
    "Binomial": r"\Bin \Binom \Binomial",
    "Poisson": r"\Poi \Pois \Poisson \Po",
    "Uniform": r"U \mathcal{U} \Unif \Uniform \unif",
    "Exponential": r"\Exp \Exponential \Expo",
    "Geometric": r"\Geom \Geo \Geometric",
    "Hypergeometric": r"\Hypergeometric \Hyp \HGeom \Hypergeom",
    "Laplace": r"\Lap \Laplace",
    "Gamma": r"\Gamma",
    "Beta": r"\Beta",
    "Multinomial": r"\Mult \Multinomial \Multi",
    "Rademacher": r"\Rad \Rademacher",
}
_LAW_NAMES = {spelling: law for law, row in _LAWS.items() for spelling in row.split()}


@dataclass(frozen=True)
class Name:
    """A letter as a hypothesis names it: x, X_1, X_i, or the family X_1, …, X_n."""

    stem: str
    index: str = ""  # "i", "ij", or a number
    ends: Ends | None = field(default=None, compare=False)
    entries: str = ""  # the a of A = (a_ij)
    is_vector: bool = False  # it was written x = (x_1, …, x_n)

    @property
    def is_sequence(self) -> bool:
        return bool(self.index) and not self.index.isdigit()


def names_in(row: Row) -> list[Name]:
    """The names that the row lists, if it is nothing but such a list."""
    if len(sides := split(row, "=")) == 2 and len(sides[1]) == 1 and sides[1][0].text in "([":
        whole, listed = names_in(sides[0]), names_in(sides[1])
        if len(whole) == len(listed) == 1 and listed[0].is_sequence and not whole[0].index:
            is_vector = len(listed[0].index) == 1
            return [
                replace(listed[0], stem=whole[0].stem, entries=listed[0].stem, is_vector=is_vector)
            ]
    if len(row) == 1 and row[0].text in ("(", "[", r"\{"):
        return _enclosed(row[0])
    items = split(_with_commas(row), ",")
    found: list[Name] = []
    at = 0
    while at < len(items):
        if flat(items[at]) == r"\dots":
            last = items[at + 1] if at + 1 < len(items) else []
            family = [name for name in found if name.stem == found[-1].stem]
            if not family or not family[0].index.isdigit():
                return []
            is_closed = len(last) == 1 and last[0].stem == family[0].stem
            ends = [Node(family[0].index, row[0].at)], last[0].sub if is_closed else []
            found = [*found[: -len(family)], Name(family[0].stem, "i", ends)]
            at += is_closed
        elif name := _name(items[at]):
            found.append(name)
        else:
            return []
        at += 1
    return found


def _with_commas(row: Row) -> list[Node]:
    r"""X_1 \dots X_n, as if it had its commas."""
    found: list[Node] = []
    for node in row:
        if (
            found
            and r"\dots" in (found[-1].text, node.text)
            and "," not in (found[-1].text, node.text)
        ):
            found.append(Node(",", node.at))
        found.append(node)
    return found


def _name(row: Row) -> Name | None:
    if len(row) != 1 or not row[0].stem or (row[0].sup and not row[0].is_starred):
        return None
    node, sub = row[0], [n for n in row[0].sub if n.text != ","]
    if flat(sub) in (r"\max", r"\min", "*"):
        return Name(node.stem + flat(sub).replace("*", "star").lstrip("\\"))
    if not all(n.is_number or (n.stem and not n.sub) for n in sub) or flat(row) in ("e", r"\pi"):
        return None
    return Name(node.stem, "".join(n.stem or n.text for n in sub))


def _enclosed(node: Node) -> list[Name]:
    names = names_in(node.inside)
    if not names or not all(name.is_sequence for name in names):
        return []
    sides, relations = split(node.sub, *sp.STATING), signs(node.sub, sp.STATING)
    ends: Ends | None = None
    if relations == ["="] and node.sup:
        ends = sides[1], [] if flat(node.sup) == r"\infty" else node.sup
    elif relations in (["="], [r"\in"]):
        ends = listed_range(sides[1])
    elif relations == [">="]:
        ends = sides[1], []
    elif relations in (["<="], ["<=", "<="]):
        ends = sides[0] if len(sides) == 3 else [Node("1", node.at)], sides[-1]
    return [replace(name, ends=ends or name.ends) for name in names]


def subjects(row: Row) -> list[Name]:
    """What a statement such as `a, b > 0`, `0 < p < 1` or `X ~ N(0, 1)` is about."""
    if names := names_in(row):
        return names
    sides = split(row, *sp.STATING)
    if signs(row, sp.STATING) == ["=", r"\in"]:  # x = (x_1, …, x_n) ∈ ℝ^n
        return names_in(split(row, r"\in")[0])
    if signs(row, "⪯⪰≺≻"):
        return compared(row)
    if len(sides) > 2:
        return [name for side in sides[1:-1] for name in names_in(side)] or names_in(sides[0])
    is_reversed = len(sides) == 2 and len(sides[0]) == 1 and sides[0][0].is_number
    return names_in(sides[is_reversed])


def compared(row: Row) -> list[Name]:
    """All the names that stand alone in a chain: both d and m in "integers 1 ≤ d ≤ m"."""
    return [
        name for side in split(row, *sp.RELATIONS) for name in names_in(side) if name.stem != "I"
    ]


def is_simple(row: Row) -> bool:
    """Whether it only says where some letters lie, as a hypothesis usually does."""
    sides = split(row, *sp.STATING)
    if not signs(row, sp.RELATIONS):
        return True
    if stems(sides[0]) & stems(sides[-1]) - {
        n.stem for node in walk(row) for n in node.sub
    } and not all(map(names_in, sides)):
        return False
    plain = [side[0].inside if len(side) == 1 and side[0].text == "|" else side for side in sides]
    return any(map(names_in, plain)) and all(
        len(flat(side)) <= 16 or names_in(side) for side in plain
    )


def law_in(row: Row) -> tuple[str, list[list[Node]]] | None:
    r"""The typed name and the parameters of `\mathrm{Bin}(n, p)` or `\chi^2_k`."""
    head, *rest = row or [Node("", 0)]
    if len(rest) > 1 or (rest and not rest[0].closer):
        return None
    inside = rest[0].inside if rest else head.sub
    if head.text == r"\chi" and flat(head.sup) == "2":
        return "ChiSquare", [inside]
    law = _LAW_NAMES.get(head.text)
    if law == "Uniform" and len(inside) == 1 and inside[0].closer:
        rest, inside = inside, inside[0].inside
    if law == "Rademacher" or (law == "Uniform" and rest and is_signs(rest)):
        return "Rademacher", []
    if law is None or not rest or head.sup or rest[0].text == r"\{":
        return None
    return law, split(inside, ",", ";")


def is_index_range(row: Row) -> bool:
    """As k ≤ n, 1 ≤ k ≤ n and k ∈ [n] are."""
    sides, relations = split(row, *sp.STATING), signs(row, sp.STATING)
    if relations in (["="], [r"\in"]):
        return bool(listed_range(sides[1]))
    letter = flat(sides[-2]) if relations in (["<="], ["<=", "<="]) else ""
    return letter in tuple("ijkst") and flat(sides[-1]) in tuple("mnKNT")


def is_signs(row: Row) -> bool:
    return flat(row) in (r"\{-1,1\}", r"\{-1,+1\}", r"\{\pm1\}", r"\{+1,-1\}", r"\{1,-1\}")


def defined_by(row: Row) -> tuple[Row, Row] | None:
    """The head and the body of what may be a definition: s = …, S_k = … or f(x) = …."""
    sides = split(row, "=", ":=")
    if len(sides) != 2 or len(signs(row, sp.STATING)) != 1 or not all(sides) or len(sides[0]) > 2:
        return None
    head, *bracket = sides[0]
    is_word = head.text[1:].isalpha() and head.text not in {
        **sp.FUNCTIONS,
        **sp.AVERAGES,
        r"\P": "",
    }
    if not (head.stem or (is_word and not head.parts)) or head.text in (
        r"\Cov",
        r"\Corr",
        *sp.OVER_AN_INDEX,
    ):
        return None
    if flat(head.sup) not in ("", "2") and not head.is_starred:
        return None
    if bracket:
        parameters = split(bracket[0].inside, ",", ";", r"\mid") if bracket[0].text == "(" else [[]]
        power = flat(head.sup) * bool(bracket[0].sup) + flat(bracket[0].sup)  # H(p, q)² = …
        is_head = all(map(names_in, parameters)) and power in ("", "2") and head.text not in "EP"
        return (sides[0], sides[1]) if is_head else None
    return None if flat(head.sub).isdigit() else (sides[0], sides[1])

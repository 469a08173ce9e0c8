"""Stored cases as text for people. Every layer shows them alike, and this imports nothing heavy."""

import itertools
import math
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

_SUBSCRIPT = str.maketrans("0123456789-", "₀₁₂₃₄₅₆₇₈₉₋")
_SHORT_RATIONAL = re.compile(r"-?\d{1,400}(\.\d{1,400})?(e-?\d{1,3}|/[1-9]\d{0,400})?", re.ASCII)
_LONGEST_PROBABILITY = 12
# Kinds that add nothing to what their one part shows.
_PLAIN_KINDS = ("vector", "matrix", "points", "function", "finite", "joint")


class _Clause(NamedTuple):
    line: str
    lines: Sequence[str] = ()  # where several lines show it better


def greek(name: str) -> str:
    """ "alpha" is α and "C_alpha" is C_α; other names stay as they are."""

    def letter(word: re.Match[str]) -> str:
        case = "SMALL" if word[0].islower() else "CAPITAL"
        try:
            return unicodedata.lookup(
                f"GREEK {case} LETTER {word[0].upper().replace('LAMBDA', 'LAMDA')}"
            )
        except KeyError:
            return word[0]

    return re.sub(r"(?<![A-Za-z])[A-Za-z][a-z]+(?![A-Za-z])", letter, name)


def case_text(case: Mapping[str, Any]) -> str:
    """On one line.

    >>> coin = {"kind": "table", "of": ["X"], "values": [["1"], ["0"]], "weights": ["1", "3"]}
    >>> case_text({"n": "1", "laws": [coin]})
    'n = 1; X = 1 with probability 1/4, else 0'
    """
    lines = [clause.line for clause in _clauses(case)]
    has_commas = any("," in re.sub(r"[(\[{].*[)\]}]", "", line) for line in lines)
    return ("; " if has_commas else ", ").join(lines)


def case_lines(case: Mapping[str, Any]) -> list[str]:
    """With each matrix and each joint law laid out in columns, for a font of fixed width.

    >>> print("\\n".join(case_lines({"n": "2", "t": "1", "A": [["1", "-1/2"], ["0", "3"]]})))
    n = 2, t = 1
    A = ⎡ 1  -1/2 ⎤
        ⎣ 0     3 ⎦
    """
    lines: list[str] = []
    for is_short, run in itertools.groupby(
        _clauses(case), lambda c: not c.lines and "," not in c.line
    ):
        clauses = list(run)
        if is_short:
            lines.append(", ".join(clause.line for clause in clauses))
        else:
            lines += [line for clause in clauses for line in clause.lines or [clause.line]]
    return lines


def value_text(data: Any) -> str:
    """
    >>> value_text({"kind": "sparse", "theta": "1/4", "scale": "2"}), value_text(["1", "0"])
    ('2·sparse(θ = 1/4)', '(1, 0)')
    """
    if isinstance(data, Mapping):
        return _record_text(data)
    if not isinstance(data, list):
        return str(data)
    if data and all(isinstance(item, Mapping) and "weight" in item for item in data):
        return _chances(list(map(_outcome, data)), [item["weight"] for item in data])
    if _is_matrix(data):
        return f"[{', '.join('[' + ', '.join(map(str, row)) + ']' for row in data)}]"
    items = list(map(value_text, data))
    return f"({('; ' if any(' with ' in item for item in items) else ', ').join(items)})"


def _record_text(record: Mapping[str, Any]) -> str:
    kind = str(record.get("kind", ""))
    parts = {name: part for name, part in record.items() if name not in ("kind", "scale", "shift")}
    if kind in _PLAIN_KINDS and len(parts) == 1:
        [part] = parts.values()
        is_set = kind == "points" and isinstance(part, list)
        text = "{" + ", ".join(map(value_text, part)) + "}" if is_set else value_text(part)
    else:
        text = f"{kind}({case_text(parts)})" if parts else kind
    return _moved(text, str(record.get("scale", "1")), str(record.get("shift", "0")))


def _moved(text: str, scale: str, shift: str) -> str:
    if (scale, shift) != ("1", "0") and " with " in text and not text.endswith(")"):
        text = f"({text})"
    if scale != "1":
        text = f"({scale})·{text}" if re.search(r"[/ ]", scale) else f"{scale}·{text}"
    is_negative = shift.startswith("-") and " " not in shift
    return text if shift == "0" else f"{text} - {shift[1:]}" if is_negative else f"{text} + {shift}"


def _outcome(record: Mapping[str, Any]) -> str:
    return _tuple(
        [value_text(part) for name, part in record.items() if name not in ("kind", "weight")]
    )


def _tuple(items: Sequence[str]) -> str:
    return items[0] if len(items) == 1 else f"({', '.join(items)})"


def _is_matrix(data: Any) -> bool:
    if not isinstance(data, list) or not all(isinstance(row, list) and row for row in data):
        return False
    return len(set(map(len, data))) == 1 and all(isinstance(x, str) for row in data for x in row)


def _clauses(case: Mapping[str, Any]) -> Iterator[_Clause]:
    for name, data in case.items():
        kind = data.get("kind") if isinstance(data, Mapping) else None
        if (
            name == "laws"
            and isinstance(data, list)
            and all(isinstance(b, Mapping) and "of" in b for b in data)
        ):
            yield from _joint_law(data, case)
        elif kind == "constant" and "value" in data:
            yield _Clause(f"{greek(name)} = {data['value']} in every entry")
        elif kind == "formula" and "term" in data:
            subscripts = "ij" if re.search(r"\bj\b", data["term"]) else "i"
            yield _Clause(f"{greek(name)}_{subscripts} = {data['term']}")
        elif isinstance(data, list) and data and all(map(_is_matrix, data)):
            yield from _clauses(
                {_entry(name, [str(i)]): item for i, item in enumerate(data, start=1)}
            )
        else:
            rows = data.get("rows") if kind == "matrix" and len(data) == 2 else data
            lines = _matrix(f"{greek(name)} = ", rows) if _is_matrix(rows) and rows[1:] else ()
            yield _Clause(f"{greek(name)} = {value_text(data)}", lines)


def _columns(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.rjust, row, widths)) for row in rows]


def _matrix(opening: str, rows: Sequence[Sequence[str]]) -> list[str]:
    brackets = ["⎡⎤", *["⎢⎥"] * (len(rows) - 2), "⎣⎦"]
    lines = (
        f"{edges[0]} {row} {edges[1]}" for edges, row in zip(brackets, _columns(rows), strict=True)
    )
    return [(" " * len(opening) if place else opening) + line for place, line in enumerate(lines)]


def _probabilities(weights: Sequence[str]) -> list[Fraction] | None:
    if not all(_SHORT_RATIONAL.fullmatch(str(weight)) for weight in weights):
        return None
    masses = list(map(Fraction, weights))
    return [mass / total for mass in masses] if (total := sum(masses)) else None


def _shares(weights: Sequence[str]) -> tuple[bool, list[str]]:
    """Whether these are probabilities, which may be too long to show, and their text."""
    chances = _probabilities(weights)
    if chances is not None and chances == list(map(Fraction, weights)):
        return True, list(map(str, weights))
    if chances is not None and all(
        chance.denominator < 10**_LONGEST_PROBABILITY for chance in chances
    ):
        return True, list(map(str, chances))
    return False, list(map(str, weights))


def _chances(outcomes: Sequence[str], weights: Sequence[str]) -> str:
    if len(set(outcomes)) == 1:
        return outcomes[0]
    are_probabilities, shares = _shares(weights)
    if len(set(shares)) == 1:
        is_sign = len(outcomes) == 2 and max(outcomes, key=len) == "-" + min(outcomes, key=len)
        listed = (
            "±" + min(outcomes, key=len)
            if is_sign
            else f"{', '.join(outcomes[:-1])} or {outcomes[-1]}"
        )
        return f"{listed} with equal probability"
    if len(outcomes) == 2 and are_probabilities:
        rare = int(Fraction(shares[1]) < Fraction(shares[0]))
        return f"{outcomes[rare]} with probability {shares[rare]}, else {outcomes[1 - rare]}"
    word = "probabilities" if are_probabilities else "weights"
    return f"{', '.join(outcomes)} with {word} {', '.join(shares)}"


def _entry(name: str, subscripts: Sequence[str]) -> str:
    if all(re.fullmatch(r"-?\d+", subscript) for subscript in subscripts):
        return greek(name) + ",".join(subscripts).translate(_SUBSCRIPT)
    text = ",".join(subscripts)
    return f"{greek(name)}_{text if text.isalnum() else f'({text})'}"


def _subject(text: str, case: Mapping[str, Any]) -> tuple[str, str | None]:
    """An entry and None or, for a family, any member and the whole of it."""
    name, _, inside = text.rstrip("]").partition("[")
    if not inside:
        return greek(name), None
    if ".." not in inside:
        return _entry(name, inside.replace(" ", "").split(",")), None
    if inside.count("..") > 1:
        return f"{greek(name)}_ij", f"the entries of {greek(name)}"
    first, last = inside.split("..")
    if str(case.get(last, last)) == first:
        return _entry(name, [first]), None
    return f"{greek(name)}_i", f"{_entry(name, [first])}, …, {_entry(name, [last])}"


def _joint_law(blocks: Sequence[Mapping[str, Any]], case: Mapping[str, Any]) -> Iterator[_Clause]:
    # A law that the claim itself states goes without saying, unless something else is said.
    if all(block["kind"] == "stated" and "coupling" not in block for block in blocks):
        names = [name for block in blocks for name in block["of"]]
        if len(names) < 2:
            return
    parts = [part for block in blocks for part in _factored(block)]
    yield from (_block(part, case) for part in parts)
    varying = [part for part in parts if len(set(map(tuple, part.get("values", "ab")))) > 1]
    if len(varying) > 1 and not any("to" in part for part in parts):
        yield _Clause("these are independent of one another")


def _factored(block: Mapping[str, Any]) -> Iterator[Mapping[str, Any]]:
    """A table, with each column that is independent of all the others set apart."""
    chances = _probabilities(block["weights"]) if block["kind"] in ("table", "copies") else None
    if chances is None or len(block["of"]) < 2:
        yield block
        return

    def law(columns: Sequence[int]) -> dict[tuple[str, ...], Fraction]:
        found: dict[tuple[str, ...], Fraction] = {}
        for row, chance in zip(block["values"], chances, strict=True):
            key = tuple(row[column] for column in columns)
            found[key] = found.get(key, Fraction(0)) + chance
        return found

    def is_apart(column: int) -> bool:
        others = [other for other in every if other != column]
        own, rest = law([column]), law(others)
        return all(p == own[row[:1]] * rest[row[1:]] for row, p in law([column, *others]).items())

    every = range(len(block["of"]))
    groups = [[column] for column in every if is_apart(column)]
    linked = [column for column in every if [column] not in groups]
    for group in sorted(groups + [linked] * bool(linked)):
        masses = law(group)
        unit = math.lcm(*(mass.denominator for mass in masses.values()))
        weights = [str(mass * unit) for mass in masses.values()]
        names = [block["of"][column] for column in group]
        yield {
            "kind": block["kind"],
            "of": names,
            "values": list(masses),
            "weights": weights,
            "linked": len(group) > 1,
        }


def _block(block: Mapping[str, Any], case: Mapping[str, Any]) -> _Clause:
    members, families = zip(*(_subject(text, case) for text in block["of"]), strict=True)
    subjects = " and ".join(
        family or member for member, family in zip(members, families, strict=True)
    )
    is_several = any(families) or len(members) > 1
    if "coupling" in block:
        way = "together" if block["coupling"] == "equal" else "in opposite directions"
        return _Clause(f"{subjects} dependent: they have the stated laws, and move {way}")
    if block["kind"] == "stated":
        how = "independent, with the stated laws" if is_several else "with the stated law"
        return _Clause(f"{subjects} {how}")
    if block["kind"] == "tied":
        leader = _moved(greek(block["to"]), block["scale"], block["shift"])
        return _Clause(f"{subjects} = {leader} (dependent)")
    if block["kind"] == "named":
        law = block["law"] + f"({', '.join(block['parameters'])})" * bool(block["parameters"])
        law = _moved(law, block.get("scale", "1"), block.get("shift", "0"))
        return _Clause(f"{subjects} {'independent, each ' * is_several}∼ {law}")
    law = _chances(list(map(_tuple, block["values"])), block["weights"])
    if block["kind"] == "walk":
        return _Clause(
            f"{subjects} a walk from {block['start']} with independent steps, each {law}"
        )
    if len(members) == 1:
        opening = (
            f"{subjects} independent, each" if is_several and " with " in law else f"{members[0]} ="
        )
        return _Clause(f"{opening} {law}")
    note = ", independently for each i" * any(families) + " (dependent)" * block.get(
        "linked", False
    )
    are_probabilities, shares = _shares(block["weights"])
    heading = [*members, "probability" if are_probabilities else "weight"]
    table = _columns(
        [heading, *([*row, share] for row, share in zip(block["values"], shares, strict=True))]
    )
    title = f"the joint law of {', '.join(members)}{note}:"
    return _Clause(f"{_tuple(members)} = {law}{note}", [title, *(f"  {line}" for line in table)])

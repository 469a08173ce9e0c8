"""A claim about a martingale, restricted to walks with independent steps of one law.

Such steps can be counted, so walks reach lengths that trees cannot.
"""

from dataclasses import dataclass
from typing import Any

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.language.arrays import Entry, RandomVariable, entry, offset_of
from mdi_verify.claims.language.assumptions import Assumption, assumption, members
from mdi_verify.claims.language.indices import Index, for_each, index, reduction
from mdi_verify.claims.language.operators import apply
from mdi_verify.claims.propositions import Comparison
from mdi_verify.claims.statement import Part
from mdi_verify.claims.variables import real
from mdi_verify.search.models.floats.scope import name_of

_DRIFTS = {"martingale": "==", "supermartingale": "<=", "submartingale": ">="}
_START = "start of the walk"


@dataclass(frozen=True)
class Walk:
    """In `part`, the letter `name` stands for the steps."""

    part: Part
    name: str

    def restored(self, data: dict[str, Any]) -> dict[str, Any]:
        """A case of `part`, as one of the claim itself."""
        start = data.pop(_START, 0)
        for block in data["laws"]:
            if block["of"] == [self.name]:
                block.update(kind="walk", start=start)
        return data


def as_walk(part: Part) -> Walk | None:
    """None unless the claim speaks only of the steps and the two ends of one martingale."""
    found = [h for h in part.given if isinstance(h, Assumption) and h.name in _DRIFTS]
    process = found[0].operands[0].operands[0] if len(found) == 1 else None
    if not isinstance(process, RandomVariable) or len(process.axes) > 1:
        return None
    [(first, last)] = process.axes
    if first is not ex.expression(0):
        return None
    steps, start, k = RandomVariable(process.name, [last]).interned(), real(_START), index("·")
    changes: dict[Any, Any] = {
        entry(process, first): start,
        entry(process, last): start + reduction("sum", entry(steps, k), k, 1, last),
    }
    for node in part.nodes:
        sides = node.operands if name_of(node) == "subtract" else ()
        if sides and all(isinstance(side, Entry) and side.base is process for side in sides):
            later, earlier = (offset_of(side.subscripts[0]) for side in sides)
            if (
                isinstance(later[0], Index)
                and later[0] is earlier[0]
                and (later[1], earlier[1]) == (0, -1)
            ):
                changes[node] = entry(steps, later[0])
    conclusion, *given = (
        ex.substitute(node, changes)
        for node in (part.conclusion, *part.given)
        if node is not found[0]
    )
    if any(letter is process for letter in ex.find(RandomVariable, conclusion, *given)):
        return None
    drift = Comparison(apply("E", entry(steps, k)), _DRIFTS[found[0].name], 0).interned()
    given += [
        assumption(name, members(steps)) for name in ("independent", "identically_distributed")
    ]
    return Walk(Part(conclusion, (*given, for_each(drift, k, 1, last))), process.name)

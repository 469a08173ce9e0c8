"""An exact build, as the data of a case."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from mdi_verify.claims.language.arrays import axes_of
from mdi_verify.claims.terms import oo
from mdi_verify.search.models.building.construction import Construction
from mdi_verify.search.models.building.draws import fractions, simple
from mdi_verify.search.models.floats.functions import Values
from mdi_verify.search.models.floats.scope import Scope, padded
from mdi_verify.search.models.floats.spaces import Group

_LONGEST_LIST = 4  # of equal numbers


def case_data(built: Construction) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for letter, values in built.world.values.items():
        distinct = set(fractions(values).flat)
        is_long = values.size > _LONGEST_LIST or any(
            n is built.plan.collapsed for n in letter.shape
        )
        if not letter.shape:
            data[letter.name] = simple(values.item())
        elif is_long and len(distinct) == 1 and not any(end is oo for end in letter.operands):
            data[letter.name] = {"kind": "constant", "value": distinct.pop()}
        else:
            data[letter.name] = built.builders[letter].written(letter, values)
    if groups := built.world.groups:
        ordered = sorted(groups, key=lambda letter: letter.name)
        data["laws"] = [
            block
            for group in dict.fromkeys(groups[letter] for letter in ordered)
            for block in _blocks(built, group)
        ]
    return built.problem.walk.restored(data) if built.problem.walk else data


def _blocks(built: Construction, group: Group) -> Iterator[dict[str, Any]]:
    letters = sorted(group.values or group.shapes, key=lambda letter: letter.name)
    for letter in (letter for letter in letters if letter in built.ties):
        leader, scale, shift = built.ties[letter]
        moves = {"scale": simple(scale.item()), "shift": simple(shift.item())}
        yield {"kind": "tied", "of": [letter.name], "to": leader.name, **moves}
    letters = [letter for letter in letters if letter not in built.ties]
    names = [letter.name for letter in letters]
    if not letters:
        return
    if group.coupling and not built.ties:
        block = next(block for block in built.plan.blocks if letters[0] in set(block))
        if block[0] is letters[0]:
            coupling = built.world.groups[block[-1]].coupling
            yield {"kind": "stated", "of": [v.name for v in block], "coupling": coupling}
    elif group in built.stated:
        yield {"kind": "stated", "of": names}
    elif group.law:
        yield {
            "kind": "named",
            "of": names,
            "law": group.law,
            "parameters": [simple(parameter.item()) for parameter in group.parameters],
            "scale": simple(group.scale.item()),
            "shift": simple(group.shift.item()),
        }
    else:
        yield from _tables(built, group, letters)


def _tables(built: Construction, group: Group, letters: list[Any]) -> Iterator[dict[str, Any]]:
    lead, scope, atoms = built.world.lead, Scope(built.world), len(group.weights)
    weights = padded(group.weights, lead + group.depth)
    weights = np.broadcast_to(
        weights.reshape(atoms, *weights.shape[lead:]), (atoms, *group.members)
    )
    tables = []
    for member in np.ndindex(group.members):
        names, columns = [], []
        for letter in letters:
            values = group.values[letter]
            values = values.reshape(len(values), *values.shape[lead:])[(slice(None), *member)]
            firsts = [scope.whole(first) for first, _ in axes_of(letter)]
            for rest in np.ndindex(values.shape[1:]):
                place = ",".join(str(a + b) for a, b in zip(firsts, member + rest, strict=True))
                names.append(f"{letter.name}[{place}]" if place else letter.name)
                columns.append(np.broadcast_to(values[(slice(None), *rest)], atoms))
        tables.append((names, _rows(columns, weights[(slice(None), *member)])))
    is_long = len(tables) > 1 or any(n is built.plan.collapsed for n in letters[0].shape)
    is_plain = group.depth and all(len(letter.shape) == group.depth for letter in letters)
    if is_plain and is_long and all(rows == tables[0][1] for _, rows in tables):
        yield {"kind": "copies", "of": [letter.name for letter in letters], **tables[0][1]}
    else:
        yield from ({"kind": "table", "of": names, **rows} for names, rows in tables)


def _rows(columns: list[Values], weights: Values) -> dict[str, Any]:
    merged: dict[tuple[Any, ...], Any] = defaultdict(Fraction)
    for row, weight in zip(zip(*map(fractions, columns), strict=True), weights, strict=True):
        if weight:
            merged[row] += simple(weight)
    rows = sorted(merged, reverse=True)
    return {"values": [list(row) for row in rows], "weights": [merged[row] for row in rows]}

"""What a formula is made of: its parts, its sources, and which of them are independent."""

from __future__ import annotations

import operator
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any

from mdi_verify.claims.semantics.formulas import (
    Formula,
    Free,
    Op,
    Source,
    Table,
    Value,
    defined,
    lifted,
)
from mdi_verify.claims.semantics.work import spend
from mdi_verify.errors import OutOfReach


def nodes(roots: Iterable[Value], enters: Callable[[Formula], bool] | None = None) -> list[Any]:
    """Each formula once, operands first. Sums are long chains, so this does not recurse."""
    found: list[Formula] = []
    seen: set[Formula] = set()
    stack = [(root, False) for root in reversed(list(roots))]
    while stack:
        node, finished = stack.pop()
        if finished:
            found.append(node)
        elif isinstance(node, Formula) and node not in seen:
            seen.add(node)
            stack.append((node, True))
            if enters is None or enters(node):
                stack += [(arg, False) for arg in reversed(node.args)]
    spend(len(found) // 3)
    return found


def sources(*values: Value) -> list[Source]:
    """In order of appearance."""
    if len(values) != 1:
        return list(dict.fromkeys(n.source for n in nodes(values) if type(n) is not Op))
    if not isinstance(value := values[0], Formula):
        return []
    if value.known_sources is None:
        value.known_sources = sources(value, None)
    return value.known_sources


def random_sources(*values: Value) -> list[Source]:
    """These are mutually independent; `OutOfReach` if two of them may share a copy."""
    found = [source for source in sources(*values) if type(source) is not Free]
    _require_separate(found)
    return found


def _require_separate(found: Collection[Source]) -> None:
    if not are_separate(found):
        raise OutOfReach("two functions of one family of variables have no known joint law")


def are_separate(found: Collection[Source]) -> bool:
    loose = [source for source in found if source.place is None or source.indices]
    used = [family for source in found for family in source.families] if loose else []
    return all(used.count(family) == 1 for source in loose for family in source.families)


def components(values: Sequence[Value]) -> list[list[int]]:
    """The positions of `values`, in groups that share no source and so are independent."""
    _require_separate({source for value in values for source in sources(value)})
    groups: dict[int, tuple[list[int], list[Source]]] = {}
    owner: dict[Source, int] = {}
    for position, value in enumerate(values):
        own = [source for source in sources(value) if type(source) is not Free]
        members, used = [position], list(own)
        for earlier in dict.fromkeys(owner[source] for source in own if source in owner):
            more_members, more_used = groups.pop(earlier)
            members, used = more_members + members, list(dict.fromkeys(more_used + used))
        groups[position] = members, used
        owner.update(dict.fromkeys(used, position))
    return [sorted(members) for members, _ in groups.values()]


def substituted(value: Value, given: Mapping[Any, Value]) -> Value:
    """`value` with formulas replaced, and sources: a finite one by the number of an outcome."""
    done: dict[Formula, Value] = {}
    spend(len(inside := nodes([value], lambda node: node not in given)))
    for node in inside:
        if node in given:
            done[node] = given[node]
        elif type(node) is Op:
            args = tuple(done[arg] if isinstance(arg, Formula) else arg for arg in node.args)
            same = all(map(operator.is_, args, node.args))
            done[node] = node if same else lifted(node.name, node.compute, args)
        elif node.source not in given:
            done[node] = node
        else:
            outcome = given[node.source]
            done[node] = node.values[outcome] if type(node) is Table else outcome
    return defined(done[value] if inside else value)

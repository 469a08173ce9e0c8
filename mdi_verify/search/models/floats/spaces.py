"""The smallest space of outcomes on which some random terms can be averaged."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mdi_verify.claims import expressions as ex
from mdi_verify.claims.language.arrays import Entry, RandomVariable, axes_of, entry
from mdi_verify.claims.language.indices import Binder, Reduction
from mdi_verify.search.models.floats import laws
from mdi_verify.search.models.floats.functions import Unsupported, Values, floats, is_close
from mdi_verify.search.models.floats.matrices import spectral
from mdi_verify.search.models.floats.scope import OUTCOME, Scope, padded

MOST_OUTCOMES = 4096
_SAMPLED_ENTRIES, _SAMPLES = 4000, (200, 2000)


@dataclass(eq=False)
class Group:
    """Random variables that are independent of all others.

    Their entries along the first `depth` axes are independent too. Each such member has a table of
    `values` and `weights` or, if `law` is named, that law with `parameters`.
    """

    depth: int
    members: tuple[int, ...]  # the lengths of those axes
    values: dict[Any, Values] = field(default_factory=dict)
    weights: Values = None
    law: str = ""
    parameters: tuple[Values, ...] = ()
    shapes: dict[Any, tuple[int, ...]] = field(default_factory=dict)
    coupling: str = ""  # "equal" or "opposite": one draw drives every entry
    scale: Values = None  # with `shift`, of a named law that stands in for an open one
    shift: Values = None

    def line(self, pick: Callable[[Values], Values] = lambda values: values) -> laws.Line:
        line = laws.LINES[self.law](*(floats(pick(p)) for p in self.parameters))
        if self.scale is None:
            return line
        return laws.affine(line, floats(pick(self.scale)), floats(pick(self.shift)))


@dataclass
class OnLine:
    """Terms that depend on the outcome through one number with a known law."""

    line: laws.Line
    at: Callable[[Values], Scope]

    def nodes(self, scope: Scope, stride: int = 1) -> tuple[Values, Values]:
        steps = np.arange(-laws.SIDE, laws.SIDE + 1.0, stride)
        if not self.line.is_discrete:
            steps = (steps + 0.01) * (1 - scope.world.shake() / 8)
        points, logs = self.line.nodes(scope.world.along(OUTCOME, steps))
        weights = np.exp(logs - logs.max(OUTCOME, keepdims=True))
        if self.line.is_discrete and scope.world.shake():  # a node for several integers is rough
            gaps = np.diff(points, axis=OUTCOME, prepend=points[:1])
            weights = weights * (
                1
                + (gaps > 1)
                * 0.02
                * scope.world.along(OUTCOME, np.sin(steps * scope.world.shake()))
            )
        scope.world.work += 40_000 + (40 if self.line.is_discrete else 8) * weights.size
        return points, weights / weights.sum(OUTCOME, keepdims=True)


def _uses(node: Any, bound: frozenset[Any]) -> Iterator[tuple[Any, Any, bool]]:
    """Each random letter, the term that names it, and whether that is one fixed entry."""
    if isinstance(node, RandomVariable):
        yield node, node, False
    elif isinstance(node, Entry) and isinstance(node.base, RandomVariable):
        yield node.base, node, not node.free_indices & bound
    elif node.is_random:
        inside = bound | {node.index} if isinstance(node, Binder) else bound
        for operand in node.operands:
            yield from _uses(operand, inside)


@functools.lru_cache(maxsize=1024)
def uses(*nodes: Any) -> tuple[tuple[Any, Any, bool], ...]:
    return tuple(
        {id(use[1]) + use[2]: use for n in nodes for use in _uses(n, frozenset())}.values()
    )


def _one_member(group: Group, used: list[tuple[Any, Any, bool]]) -> bool:
    if not group.depth:
        return True
    if not all(fixed and len(term.subscripts) >= group.depth for _, term, fixed in used):
        return False
    return len({tuple(map(id, term.subscripts[: group.depth])) for _, term, _ in used}) == 1


def space(scope: Scope, *nodes: Any) -> Scope | OnLine:
    by_group: dict[Group, list[tuple[Any, Any, bool]]] = {}
    for use in uses(*nodes):
        by_group.setdefault(scope.world.groups[use[0]], []).append(use)
    if len(by_group) == 1:
        [(group, used)] = by_group.items()
        if found := _line(scope, group, used, nodes):
            return found
    for group, used in by_group.items():
        size = scope.world.collapsed
        if not _one_member(group, used) and any(n is size for u in used for n in u[0].shape):
            raise Unsupported("copies with no known law")
    if any(group.law for group in by_group):
        return _sampled(scope, by_group)
    return _product(scope, by_group)


def weighted(scope: Scope, *nodes: Any) -> Scope:
    """The scope of `nodes` on finitely many outcomes, with their weights."""
    found = space(scope, *nodes)
    if isinstance(found, Scope):
        return found
    points, weights = found.nodes(scope)
    inner = found.at(points)
    inner.weights = weights
    return inner


def _product(scope: Scope, by_group: dict[Group, list[tuple[Any, Any, bool]]]) -> Scope:
    lead = scope.world.lead
    factors = {
        group: 1 if _one_member(group, used) else math.prod(group.members)
        for group, used in by_group.items()
    }
    sizes = [len(group.weights) for group, count in factors.items() for _ in range(count)]
    if math.prod(sizes) > MOST_OUTCOMES or len(sizes) > 32:
        raise Unsupported("too many outcomes")
    atoms = iter(np.indices(sizes).reshape(len(sizes), -1) if sizes else ())
    random, weights = {}, scope.world.number(1)
    for group, used in by_group.items():
        if _one_member(group, used):
            pick = next(atoms) if len(sizes) > 1 else slice(None)
            own = (
                scope.entry(group.weights, used[0][1], group.depth)
                if group.depth
                else group.weights
            )
            weights = weights * own[pick]
            for letter, term, _ in used:
                values = group.values[letter][pick]
                random[term if group.depth else letter] = (
                    scope.entry(values, term) if group.depth else values
                )
            continue
        picks = np.stack([next(atoms) for _ in range(factors[group])], -1)

        def spread(table: Values, group: Group = group, picks: Values = picks) -> Values:
            own = table.shape[lead + group.depth :]
            table = np.broadcast_to(table, table.shape[:lead] + group.members + own)
            flat = np.moveaxis(table.reshape(*table.shape[:lead], -1, *own), lead, 1)
            taken = np.moveaxis(flat[picks, np.arange(picks.shape[1])], 1, lead)
            scope.world.work += 10_000 + 2 * taken.size
            return taken.reshape(taken.shape[:lead] + group.members + own)

        weights = weights * spread(group.weights).prod(tuple(range(lead, lead + group.depth)))
        random |= {letter: spread(group.values[letter]) for letter in {use[0] for use in used}}
    return scope.on(random, weights)


def _sampled(scope: Scope, by_group: dict[Group, list[tuple[Any, Any, bool]]]) -> Scope:
    world = scope.world
    world.is_sampled = True
    generator = world.jitter or np.random.default_rng(0)
    entries = sum(math.prod(group.members) for group in by_group)
    count = int(np.clip(_SAMPLED_ENTRIES // entries, *_SAMPLES))
    front, random = (count,) + (1,) * (world.lead - 1), {}
    for group in dict.fromkeys(g for g in world.groups.values() if g in by_group):
        if not group.law:
            edges = np.cumsum(floats(group.weights), OUTCOME)[:-1]
            draws = generator.random(front + group.members)
            picks = sum((draws > edge for edge in edges), np.zeros(draws.shape, int))
            for letter, values in group.values.items():
                random[letter] = np.take_along_axis(values, padded(picks, values.ndim), OUTCOME)
            continue
        for letter, shape in group.shapes.items():
            if math.prod(shape) > 4096:
                raise Unsupported("too large a sample")
            random[letter] = _sample(group, generator, front, shape)
            world.work += 12 * random[letter].size
    return scope.on(random, world.along(OUTCOME, np.full(count, 1 / count)))


def _sample(group: Group, generator: Any, front: tuple[int, ...], shape: tuple[int, ...]) -> Values:
    first, last = (floats(group.parameters[end]) for end in (0, -1))
    if group.law == "Multinomial":
        trials = np.clip(np.nan_to_num(first), 0, 1e15).astype(int)
        chances = np.nan_to_num(abs(last) / abs(last).sum(-1, keepdims=True) * (1 - 1e-12))
        size = np.broadcast_shapes(front + shape[:-1], trials.shape, chances.shape[:-1])
        return 1.0 * generator.multinomial(trials, chances, size)
    if group.law == "Gaussian vector":
        draws = generator.standard_normal(front + shape)
        return padded(first, draws.ndim) + (spectral(last, np.sqrt) @ draws[..., None])[..., 0]
    line = group.line(lambda parameter: padded(parameter, len(front + shape)))
    if not group.coupling:
        return line.sample(generator, front + shape)
    draws = np.sort(line.sample(np.random.default_rng(0), front + (1,) * len(shape)), OUTCOME)
    draws = np.broadcast_to(draws, draws.shape[: len(front)] + shape)
    return draws[::-1] if group.coupling == "opposite" else draws


def _line(
    scope: Scope, group: Group, used: list[tuple[Any, Any, bool]], nodes: tuple[Any, ...]
) -> OnLine | None:
    letter, term, _ = used[0]
    if group.law in laws.LINES and len(used) == 1 and not term.shape and _one_member(group, used):
        if term is not letter and not used[0][2]:
            return None
        line = group.line(lambda p: scope.entry(p, term) if term is not letter else p)
        return OnLine(line, lambda points: scope.on({term: points}))
    if _one_member(group, used) or group.depth != 1:
        return None
    size = letter.shape[0]
    if size is scope.world.collapsed and not group.law:
        if len(group.weights) != 2 or any(fixed or t is v for v, t, fixed in used):
            return None
        count, chance = floats(scope[size]), floats(group.weights)[1:, ..., 0]
        atoms = [{v: values[k : k + 1] for v, values in group.values.items()} for k in (0, 1)]
        return OnLine(
            laws.binomial(count, chance),
            lambda k: scope.on({}, None, [(atoms[0], count - k), (atoms[1], k)]),
        )
    if group.law not in laws.LINES or len(letter.shape) > 1 or len(group.shapes) > 1:
        return None
    statistics = set(_statistics(*nodes))
    if len(statistics) > 1 or any(p.shape[-1] > 1 for p in group.parameters):
        return None
    return _of_statistic(scope, group, letter, statistics.pop())


def _statistics(*nodes: Any) -> Iterator[Any]:
    """The outermost random terms that are not functions of numbers."""
    for node in nodes:
        if node.is_random:
            if isinstance(node, Binder) or any(getattr(o, "shape", ()) for o in node.operands):
                yield node
            else:
                yield from _statistics(*node.operands)


def _of_statistic(scope: Scope, group: Group, letter: Any, node: Any) -> OnLine | None:
    """The law of a sum or an extreme of named copies, where that has a closed form."""
    if not isinstance(node, Reduction) or node.kind not in ("sum", "max", "min"):
        return None
    ends, member = axes_of(letter)[0], entry(letter, node.index)
    if node.low is not ends[0] or node.high is not ends[1] or node.body.shape:
        return None
    anonymous = ex.substitute(node.body, {member: ex.expression(1)})
    if anonymous.is_random or node.index in anonymous.free_indices:
        return None
    count, line = floats(scope[letter.shape[0]]), group.line(lambda p: p[..., 0])
    probes = scope.world.along(OUTCOME, np.array([0, 1, -1, 2.5, -40]))
    seen = floats(scope.on({}).at_index(node.index, None, {member: probes})[node.body])
    base, slope = seen[:1], seen[1:2] - seen[:1]

    def follows(shape: Values) -> bool:
        return bool((is_close(seen, base + slope * shape) | (seen == 0)).mean() > 0.95)

    if node.kind != "sum" and (slope > 0).mean() > 0.9:
        for of_sizes, order in (False, 1), (True, 1), (True, 2):
            if follows((abs(probes) if of_sizes else probes) ** order):
                law = laws.extreme(line, count, node.kind == "max", of_sizes)
                return OnLine(law, lambda x: scope.on({node: base + slope * x**order}))  # noqa: B023
    if node.kind != "sum" or group.scale is not None:
        return None
    parameters = [floats(p[..., 0]) for p in group.parameters]
    if group.law in laws.SUMS and follows(probes):
        law = laws.SUMS[group.law](count, *parameters)
    elif group.law == "Normal" and not parameters[0].any() and follows(probes**2):
        law = laws.LINES["Gamma"](count / 2, 2 * parameters[1])
    else:
        return None
    return OnLine(law, lambda x: scope.on({node: count * base + slope * x}))

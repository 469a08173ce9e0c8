"""The values of terms in a batch of models."""

from __future__ import annotations

import copy
import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from mdi_verify.claims import expressions as ex
from mdi_verify.claims import propositions as pr
from mdi_verify.claims.language.arrays import Entry, axes_of
from mdi_verify.claims.language.indices import Index, Reduction
from mdi_verify.claims.language.operators import Operator
from mdi_verify.claims.terms import oo
from mdi_verify.search.models.floats import functions, matrices
from mdi_verify.search.models.floats.functions import Unsupported, Values, floats

OUTCOME = 0  # the axis
_CALL = 2500  # the work of one step, beyond one unit for each number
_JITTER = 3e-15


@dataclass
class World:
    """A batch of models: the variables' values, and the laws of the random ones."""

    index_axes: Mapping[Any, int]
    rules: Mapping[Any, Callable[[Scope, Any], Values]]  # for sums and averages, by class or name
    exact: bool = False
    collapsed: Any = None  # a size along which all entries are alike, so that one is stored
    values: dict[Any, Values] = field(default_factory=dict)
    groups: dict[Any, Any] = field(default_factory=dict)
    # Shakes every rounding, grid and sample, to show how far a result can be trusted.
    jitter: np.random.Generator | None = None
    upper_median: bool = False
    by_exponents: bool = False
    is_sampled: bool = False
    has_grids: bool = False
    work: int = 0
    widest: int = 1

    @functools.cached_property
    def lead(self) -> int:
        return len(self.index_axes) + 2

    def number(self, value: Any) -> Values:
        return np.array(value, dtype=object if self.exact else float, ndmin=self.lead)

    def along(self, axis: int, values: Values) -> Values:
        return np.reshape(values, [-1 if place == axis else 1 for place in range(self.lead)])

    def shake(self) -> float:
        self.has_grids = True
        return 0.0 if self.jitter is None else float(self.jitter.uniform(0.2, 1))


class Scope:
    """Evaluates each term once for given indices, outcomes and constants."""

    def __init__(self, world: World) -> None:
        self.world = world
        self.indices: dict[Any, Values] = {}
        self.random: dict[Any, Values] = {}  # the terms that the outcome gives directly
        self.weights: Values = None
        self.counts: Any = None  # along the collapsed size: each atom's terms, and how many have it
        self.looseness: Values = world.number(1)
        self._fixed: dict[Any, Values] = {}
        self._of_outcome: dict[Any, Values] = {}
        self._local: dict[Any, Values] = {}

    def _child(self, **changes: Any) -> Scope:
        child = copy.copy(self)
        child.__dict__.update(changes, _local={})
        return child

    def at_index(self, index: Index, values: Values, random: Any = None) -> Scope:
        child = self._child(indices={**self.indices, index: values})
        if random:
            child.random, child._of_outcome = {**self.random, **random}, {}
        return child

    def on(self, random: dict[Any, Values], weights: Values = None, counts: Any = None) -> Scope:
        return self._child(random=random, weights=weights, counts=counts, _of_outcome={})

    def loosened(self, looseness: Values) -> Scope:
        return self._child(looseness=looseness)

    def __getitem__(self, node: Any) -> Values:
        if node.free_indices or node.has_constants:
            known = self._local
        else:
            known = self._of_outcome if node.is_random else self._fixed
        if (value := known.get(node)) is None:
            world = self.world
            value = self.random[node] if node in self.random else self._computed(node)
            if world.jitter is not None and value.dtype == float and not _is_whole(node):
                value = self._shaken(node, value, world.jitter)
            world.work += _CALL + value.size
            world.widest = max(world.widest, value.size)
            known[node] = value
        return value

    def _shaken(self, node: Any, value: Values, jitter: np.random.Generator) -> Values:
        if name_of(node) in ("exp", "power", "expm"):  # show what leaving the range has cost
            base = self[node.operands[0]]
            is_lost = (abs(value) < 1e-300) & (base != 0) & np.isfinite(base)
            value = np.where(is_lost, 1e-295, value)
            value = np.where((value == np.inf) & (base != 0) & np.isfinite(base), 1e295, value)
        elif isinstance(node, Reduction):
            value = np.minimum(value, 1e295)
        return value * (1 + _JITTER * jitter.uniform(-1, 1, value.shape))

    def whole(self, node: Any) -> int:
        """The value of a size, which is the same throughout the batch."""
        return round(float(self[node].flat[0]))

    def _computed(self, node: Any) -> Values:
        world = self.world
        if isinstance(node, ex.Call):
            rule = world.rules.get(node.quantity.name)
            return rule(self, node) if rule else self.called(node)
        if (value := world.values.get(node)) is not None:
            return value
        if isinstance(node, ex.Literal) and isinstance(node.value, Fraction | float):
            return world.number(node.value)
        if isinstance(node, Index) and self.indices.get(node) is not None:
            return self.indices[node]
        if isinstance(node, Entry):
            return self.entry(self[node.base], node)
        if isinstance(node, ex.Constant):
            return 1 / self.looseness if node.small else self.looseness
        if rule := world.rules.get(node.name if isinstance(node, Operator) else type(node)):
            return rule(self, node)
        if isinstance(node, Operator):
            return self._operator(node)
        if isinstance(node, pr.Comparison):
            truth = functions.compared(self[node.left], node.relation, self[node.right])
            own = tuple(range(world.lead, truth.ndim))
            return truth.any(own) if node.relation == "!=" else truth.all(own)
        if isinstance(node, pr.All | pr.AnyOf):
            combine = np.logical_and if isinstance(node, pr.All) else np.logical_or
            return functools.reduce(combine, (self[operand] for operand in node.operands))
        if isinstance(node, ex.Piecewise):
            value = self[node.operands[-1]]
            for place in range(len(node.operands) - 3, -1, -2):
                value = np.where(self[node.operands[place]], self[node.operands[place + 1]], value)
            return value
        raise Unsupported(type(node).__name__)

    def called(self, node: ex.Call) -> Values:
        name = node.quantity.name
        operands = [self[operand] for operand in node.operands]
        if node.shape:
            rank = max(operand.ndim for operand in operands)
            operands = [padded(operand, rank) for operand in operands]
        if name in functions.NUMBERS:
            return self.world.number(functions.NUMBERS[name])
        if name in ("add", "subtract") and not self.world.exact:
            # What cancels to a rounding error is zero, as it is in the degenerate cases.
            result = functions.EXACT[name](*operands)
            result[abs(result) < 4e-16 * abs(operands[0])] = 0
            return result
        if name in functions.EXACT:
            return functions.EXACT[name](*operands)
        if name not in functions.INEXACT:
            raise Unsupported(name)
        self.world.work += 4 * operands[0].size
        return functions.in_floats(functions.INEXACT[name], *operands)

    def _operator(self, node: Operator) -> Values:
        name, lead = node.name, self.world.lead
        if name == "identity":
            if node.operands[0] is self.world.collapsed:
                raise Unsupported("a matrix of a collapsed size")
            eye = np.eye(self.whole(node.operands[0]), dtype=int)
            return self.world.number(1)[..., None, None] * eye
        operands = [self[operand] for operand in node.operands]
        if name == "indicator":
            return operands[0] * self.world.number(1)
        if name == "inner":
            product = operands[0] * operands[1]
            return product.sum(tuple(range(lead, product.ndim)))
        if name in ("matmul", "transpose"):
            left, *right = (padded(operand, lead + 2) for operand in operands)
            result = left @ right[0] if right else matrices.transposed(left)
            self.world.work += 3 * result.size
            return result.reshape(result.shape[: lead + len(node.shape)])
        if name not in matrices.OPERATORS:
            raise Unsupported(name)
        is_spectral = len(node.operands[0].shape) == 2 and name not in ("tr", "fro")
        self.world.work += 20_000 + operands[0].size * (120 if is_spectral else 6)
        return matrices.OPERATORS[name](*operands)

    def entry(self, base: Values, node: Entry, depth: int | None = None) -> Values:
        """`base` at the first `depth` subscripts of `node`."""
        lead = self.world.lead
        for subscript, (first, last) in zip(
            node.subscripts[:depth], axes_of(node.base), strict=False
        ):
            length = base.shape[lead]
            if length == 1 and last is not oo:
                base = base.squeeze(lead)
                continue
            wanted = np.nan_to_num(floats(self[subscript] - self[first]))
            places = np.rint(np.minimum(np.maximum(wanted, 0), length - 1)).astype(int)
            varying = [axis for axis, size in enumerate(places.shape) if size > 1]
            if not varying:
                base = np.take(base, places.item(), lead)
            elif len(varying) == 1 and base.shape[varying[0]] == 1:
                base = np.take(base.swapaxes(varying[0], lead), places.ravel(), varying[0])
                base = base.squeeze(lead)
            else:
                base = np.take_along_axis(base, padded(places, base.ndim), lead).squeeze(lead)
            if last is oo:  # an endless sequence goes on with zeros
                base = np.where(padded(wanted, base.ndim) < length, base, 0)
        return base


def name_of(node: Any) -> str:
    """The name of the function or operator that `node` applies, if any."""
    if isinstance(node, ex.Call):
        return node.quantity.name
    return node.name if isinstance(node, Operator) else ""


def padded(values: Values, rank: int) -> Values:
    return values.reshape(values.shape + (1,) * (rank - values.ndim))


@functools.lru_cache(maxsize=4096)
def _is_whole(node: Any) -> bool:
    """Whether floats hold its value without rounding, as they do a subscript."""
    if isinstance(node, ex.Call):
        name = node.quantity.name
        is_ring = name in ("add", "subtract", "multiply", "negate", "min", "max")
        return name in ("floor", "ceiling") or (is_ring and all(map(_is_whole, node.operands)))
    return isinstance(node, ex.Literal | Index) or getattr(node, "is_integer", False)

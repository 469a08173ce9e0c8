"""Finite laws that meet their moments, and martingale trees."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from mdi_verify.search.models.building.arrays import Builder
from mdi_verify.search.models.building.bounds import Span
from mdi_verify.search.models.building.draws import fractions, shortened
from mdi_verify.search.models.floats.averages import centred, mean
from mdi_verify.search.models.floats.functions import Values, divide, floats, sqrt
from mdi_verify.search.models.floats.scope import OUTCOME, padded
from mdi_verify.search.models.floats.spaces import Group


def with_mean(values: Values, weights: Values, target: Values, span: Span) -> Values:
    """Shift to `target`; if that leaves the bounds, clip and draw in the heavier side."""
    values = values + (target - mean(values, weights))
    if span.low is None and span.high is None:
        return values
    gaps = span.clipped(values) - target
    above, below = mean(np.maximum(gaps, 0), weights), mean(np.maximum(-gaps, 0), weights)
    shrink: Values = np.where(gaps > 0, divide(below, above), divide(above, below))
    return target + gaps * np.where(shrink < 1, shrink, 1)


def _like(target: Values, values: Values) -> Values:
    """One target for members that are alike."""
    own = tuple(slice(size) for size in values.shape[1:])
    return target[(slice(None), *own)] if target.ndim == values.ndim else target


class Moments:
    """What the hypotheses ask of a letter's mean and variance.

    `agreed` holds the moments that an equation ties to a later letter. Members must then share
    them, and a variance must be the square of a fraction.
    """

    def __init__(self, builder: Builder, group: Group, span: Span, agreed: dict[str, bool]) -> None:
        self.group, self.span, self.agreed, self.world = group, span, agreed, builder.world
        self.spans = {
            way: builder.span(way) for way in ("mean", "variance", "square") if builder.having(way)
        }

    def _target(self, way: str, present: Values) -> Values | None:
        if way not in self.spans and way not in self.agreed:
            return None
        if self.agreed.get(way):
            present = present[(..., *[slice(1)] * (present.ndim - self.world.lead))]
        span = self.spans.get(way, Span())
        target = span.clipped(present)
        if span.open_low or span.open_high:  # on an open end nothing is gained
            return present if way in self.agreed else None
        return fractions(target) if self.world.exact else target

    def centred(self, values: Values) -> Values:
        target = self._target("mean", mean(values, self.group.weights))
        if target is None:
            return values
        return with_mean(values, self.group.weights, _like(target, values), self.span)

    def met(self, values: Values) -> Values:
        values = self.centred(values)
        for way in "variance", "square":
            weights = self.group.weights
            centre = mean(values, weights)
            has_mean = "mean" in self.spans or "mean" in self.agreed
            about = centre if way == "variance" or has_mean else 0 * centre
            gaps, rest = values - about, about * about if way == "square" else 0
            present = mean(gaps * gaps, weights)
            if (target := self._target(way, present + rest)) is None:
                continue
            if self.world.exact and way in self.agreed:
                target = shortened(sqrt(target)) ** 2
            target = _like(target, values) - rest
            factor = np.where(present == target, 1, sqrt(divide(target, present)))
            if self.world.exact and any(isinstance(f, float) for f in factor.flat):
                values = about + gaps * shortened(factor)
                values = self._respread(values, target - (mean(values, weights) - about) ** 2)
            else:
                values = about + gaps * factor
        return values

    def _respread(self, values: Values, variance: Values) -> Values:
        """Reach a variance exactly: move the largest atom, and trade weight with the least."""
        weights = self.group.weights
        if padded(weights, values.ndim).shape != values.shape or len(self.group.values) > 1:
            return values
        shape, weights = weights.shape, padded(weights, values.ndim).copy()
        lack, values = variance - mean(centred(values, weights) ** 2, weights), values.copy()
        for member in np.ndindex(values.shape[1:]):
            x, w = values[(slice(None), *member)], weights[(slice(None), *member)]
            low, high = np.argmin(x), np.argmax(x)
            if x[low] < x[high]:
                both = w[low] + w[high]
                reach = (x[high] - x[low]) * w[high] / both  # from the least atom to their mean
                spread = reach * (x[high] - x[low] - reach) + lack[(0, *member)] / both
                x[high] = x[low] + reach + spread / reach
                w[high] = both * reach / (x[high] - x[low])
                w[low] = both - w[high]
        self.group.weights = weights.reshape(shape)
        return values


def mirrored(values: Values, atoms: int) -> Values:
    """The atoms, their negatives and, if `atoms` is odd, zero."""
    return np.concatenate([values, -values, 0 * values[: atoms % 2]])


def mirrored_weights(builder: Builder, atoms: int, members: tuple[int, ...]) -> Values:
    weights = builder.draws.weights((atoms + 1) // 2, members)
    half = divide(weights[: atoms // 2], builder.world.number(2).item())
    return np.concatenate([half, half, weights[atoms // 2 :]])


def _drifting(moves: Values, chances: Values, kind: str, span: Span) -> Values:
    """With a mean that a process of this kind may have."""
    drift = mean(moves, chances)
    keep = {"supermartingale": np.minimum, "submartingale": np.maximum}.get(kind)
    return with_mean(moves, chances, keep(drift, 0) if keep else 0 * drift, span)


def tree(builder: Builder, kind: str) -> tuple[Values, Values]:
    """The paths of a process and their weights. Each node has steps of its own, unless alike."""
    draws, world, layout = builder.draws, builder.world, builder.layout
    [length], branches = builder.shape, max(layout.atoms, 1)
    levels, steps = builder.span("bound"), builder.span("step")
    of_differences = kind == "martingale_differences"

    def at(span: Span, place: int) -> Span:
        ends = Span(span.low, span.high, span.open_low, span.open_high)
        return ends.mapped(lambda end: end[..., min(place, end.shape[-1] - 1)])

    paths = [] if of_differences else [draws.numbers(at(levels, 0))]
    if builder.having("mean") and paths:
        paths = [at(builder.span("mean"), 0).clipped(paths[0])]
    weights, shared = world.number(1), None
    stakes = Span(world.number(-1)[..., None])  # no more than all can be lost
    capital = draws.numbers(Span()) if layout.compounds and of_differences else 0
    for place in range(len(paths), length):
        here = world.number(0) if of_differences else paths[-1]
        stopped = slice(len(weights) - 1 if layout.stops else 0)
        here, nodes = here[-1:] if layout.stops else here, 1 if layout.stops else len(weights)
        span = at(steps, place) & at(levels, place).mapped(lambda end, here=here: end - here)
        span = span.mapped(
            lambda end: end[..., None].swapaxes(OUTCOME, -1)
        )  # a node in each column
        if shared is None or not layout.alike:
            own = (1 if layout.alike else nodes,)
            within = stakes if layout.compounds else span
            shared = draws.weights(branches, own), draws.numbers(within, own, branches)
        chances, moves = shared
        if layout.compounds:
            level: Values = capital + sum(path[-1:] for path in paths) if of_differences else here
            moves = _drifting(moves, chances, kind, stakes) * level[..., None]
        moves = _drifting(moves, chances, kind, span)

        def flat(values: Values, nodes: int = nodes) -> Values:
            values = np.broadcast_to(values, (*values.shape[:-1], nodes))
            return np.moveaxis(values, -1, 0).reshape(nodes * branches, *values.shape[1:-1])

        counts = np.full(len(weights), branches)
        counts[stopped] = 1
        paths = [np.repeat(path, counts, OUTCOME) for path in paths]
        moves, chances = flat(moves), flat(chances)
        if stopped.stop:  # not by np.pad, whose integers are NumPy's and would get into fractions
            rest = np.zeros((stopped.stop, *moves.shape[1:]), moves.dtype)
            chances = np.broadcast_to(chances, moves.shape)
            moves, chances = np.concatenate([rest, moves]), np.concatenate([rest + 1, chances])
        paths.append(moves + (0 if of_differences else paths[-1]))
        weights = np.repeat(weights, counts, OUTCOME) * chances
        world.work += 100_000 + 20 * weights.size
    return np.stack(np.broadcast_arrays(*paths), -1), weights


def products_of_signs(groups: list[Group], lead: int, flipped: bool) -> Group:
    """One table in which fair two-point members are pairwise independent, on few outcomes.

    On one outcome all take their second value or, if `flipped`, their first.
    """
    total = sum(math.prod(group.members) for group in groups)
    outcomes, result, used = 2 ** total.bit_length(), Group(0, ()), 0
    for group in groups:
        count = math.prod(group.members)
        masks = np.arange(outcomes)[:, None] & np.arange(used + 1, used + count + 1)
        odd = (np.bitwise_count(masks) % 2 != flipped).reshape(
            (-1,) + (1,) * (lead - 1) + group.members
        )
        used += count
        for letter, values in group.values.items():
            result.values[letter] = np.where(padded(odd, values.ndim), values[:1], values[1:])
    is_exact = groups[0].weights.dtype == object
    share = Fraction(1, outcomes) if is_exact else 1 / outcomes
    result.weights = np.full((outcomes,) + (1,) * (lead - 1), share)
    for group in groups:
        unfair = (floats(group.weights) != 0.5).any((0, *range(lead, group.weights.ndim)))
        result.weights = np.where(unfair, math.nan, result.weights)
    return result


def arcs(builder: Builder, groups: list[Group]) -> Group:
    """One table in which each two-point member takes its upper value on an arc of a circle.

    So events can coincide, be disjoint, or overlap in any way between.
    """
    lead, zero = builder.world.lead, builder.world.number(0)[..., None]
    chances = [
        np.broadcast_to(g.weights[1:], (1, *g.weights.shape[1:lead], *g.members)) for g in groups
    ]
    batch = (1,) * (lead - 1) + (builder.draws.points.shape[1],)
    lengths = np.concatenate(
        [
            np.broadcast_to(
                c.reshape(*c.shape[:lead], -1), (*batch, c[0].size // c.shape[lead - 1])
            )
            for c in chances
        ],
        -1,
    )
    overlap = builder.draws.numbers(Span(zero, zero + 1), lengths.shape[-1:])
    starts = (np.cumsum(lengths * overlap, -1) - lengths * overlap) % 1
    cuts = np.sort(
        np.concatenate([starts, (starts + lengths) % 1, 0 * starts[..., :1] + 1], -1), -1
    )
    cuts = cuts.swapaxes(OUTCOME, -1)
    is_upper = (divide(cuts[1:] + cuts[:-1], 2) - starts) % 1 < lengths
    result, used = Group(0, (), weights=(cuts[1:] - cuts[:-1])[..., 0]), 0
    for group in groups:
        count = math.prod(group.members)
        own = is_upper[..., used : used + count].reshape(is_upper.shape[:-1] + group.members)
        used += count
        result.values |= {v: np.where(own, x[1:], x[:1]) for v, x in group.values.items()}
    return result

"""The values of one letter: drawn within its bounds, given its form, then mended."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from mdi_verify.claims.language.arrays import Entry, axes_of
from mdi_verify.claims.terms import oo
from mdi_verify.numbers.rationals import write_rational
from mdi_verify.search.models.building.bounds import Span, folded, inside, span_of
from mdi_verify.search.models.building.conditions import Rule
from mdi_verify.search.models.building.draws import Draws, fractions, shortened, simple
from mdi_verify.search.models.building.layout import Layout
from mdi_verify.search.models.floats import matrices
from mdi_verify.search.models.floats.averages import mean
from mdi_verify.search.models.floats.functions import Values, divide, floats, power
from mdi_verify.search.models.floats.matrices import transposed
from mdi_verify.search.models.floats.scope import OUTCOME, Scope, World, padded
from mdi_verify.search.models.floats.spaces import weighted


class Builder:
    """Draws one letter. `install` makes trial values its own, so that terms in it can be read."""

    def __init__(
        self,
        draws: Draws,
        layout: Layout,
        rules: list[Rule],
        shape: tuple[int, ...],
        install: Callable[[Values], None],
    ) -> None:
        self.draws, self.layout, self.rules, self.shape = draws, layout, rules, shape
        self.install = install
        self.world: World = draws.world
        self.formula: tuple[str, Values] | None = None  # and the values that it gives
        self.forms = {rule.condition.body.name for rule in self.having("form")}

    def having(self, *ways: str) -> list[Rule]:
        return [rule for rule in self.rules if rule.way in ways]

    def span(self, *ways: str, group: Any = None) -> Span:
        return span_of(self.world, self.having(*ways), self.shape, group)

    def drawn(self, span: Span, shape: tuple[int, ...], atoms: int = 1) -> Values:
        """`shape` has 1 along the axes on which the members are alike."""
        if self.having("orthonormal"):
            short, long = sorted(shape[-2:])
            mirrors = self._entries(Span(), (*shape[:-2], short, long + 1), atoms)
            self.world.work += short * (20_000 + 4 * mirrors.size)
            rows = matrices.orthonormal_rows(mirrors)
            return rows if shape[-2] == short else transposed(rows)
        if self.forms & {"psd", "positive_definite"} or self.having("above", "below"):
            return self._ordered(shape, atoms)
        if "probability_vector" in self.forms:
            zero = padded(self.world.number(0), self.world.lead + len(shape))
            values = self._entries(Span(zero, None, span.open_low), shape, atoms)
            values = np.where(values.sum(-1, keepdims=True) == 0, 1, values)
            values = divide(values, values.sum(-1, keepdims=True))
            if span.low is not None and (span.low > 0).any():
                room = 1 - np.broadcast_to(span.low, values.shape).sum(-1, keepdims=True)
                return span.low + room * values
            return values
        is_matrix = len(shape) > 1 and shape[-1] > 1 and self.layout.form
        if is_matrix and self.layout.form == "diagonal":
            eye = np.eye(shape[-2], shape[-1], dtype=int)
            values = self._entries(Span(), shape[:-1], atoms)[..., None] * eye
        elif is_matrix:
            column = self._entries(Span(), shape[:-1], atoms)[..., None]
            row = self._entries(Span(), (*shape[:-2], 1, 1 if self.forms else shape[-1]), atoms)
            values = column * row * (transposed(column) if self.forms else 1)
        else:
            values = self._entries(span, shape, atoms)
        if "symmetric" in self.forms:
            upper = np.triu(np.ones(shape[-2:], dtype=bool))
            values = np.where(upper, values, transposed(values))
        return span.clipped(values) if is_matrix else values

    def _entries(self, span: Span, shape: tuple[int, ...], atoms: int) -> Values:
        profile, world = self.layout.profile, self.world
        if not profile or math.prod(shape) <= 2 or atoms > 1:
            return self.draws.numbers(span, shape, atoms)
        ones = (1,) * len(shape)
        if profile == "constant":
            return self.draws.numbers(span, ones) + np.zeros(shape, int)
        zero = padded(world.number(0), world.lead + len(shape))
        places = functools.reduce(np.multiply.outer, [np.arange(1, n + 1) for n in shape])
        places = zero + (places.astype(object) if world.exact else places)
        size = self.draws.numbers(Span() if span.is_derived else span, ones)
        values: Values
        if profile == "spike":
            rest = self.draws.numbers(Span() if span.is_derived else span, ones)
            values, term = np.where(places == 1, size, rest), ""
        elif profile == "power":
            exponent = self.draws.numbers(Span(zero - 3, zero + 3, True, True), ones)
            values, term = size * power(places, exponent), "i^({})"
        else:
            exponent = self.draws.numbers(Span(zero - 1, zero + 2, False, True), ones)
            values, term = size * power(exponent + 0 * places, places), "({})^i"
        world.work += 20 * values.size
        if world.exact:
            values = np.where(values == 0, 0, shortened(values)) if term else values
            if term and len(shape) == 1:
                factor = "" if size.item() == 1 else f"{write_rational(simple(size.item()))}*"
                self.formula = factor + term.format(write_rational(exponent.item())), values
        return span.clipped(values)

    def _ordered(self, shape: tuple[int, ...], atoms: int) -> Values:
        """A lower bound plus a Gram matrix, which is shrunk to keep below an upper bound."""
        order = shape[-1]
        is_strict = "positive_definite" in self.forms or any(
            rule.condition.body.name in ("strict_loewner", "positive_definite")
            for rule in self.having("above", "below")
        )
        eye = np.eye(order, dtype=int)
        if self.layout.form == "diagonal":
            zero = padded(self.world.number(0), self.world.lead + len(shape) - 1)
            gram = self._entries(Span(zero, None, is_strict), shape[:-1], atoms)[..., None] * eye
        else:
            rank = 1 if self.layout.form else order
            factor = self._entries(Span(), (*shape[:-1], rank), atoms)
            factor = factor * np.tri(order, rank, dtype=int)
            gram = factor @ transposed(factor)
            if is_strict and rank < order:
                zero = padded(self.world.number(0), gram.ndim)
                gram = gram + eye * self.draws.numbers(Span(zero, None, True), (1,) * len(shape))
        lower, upper = (
            [self._matrix(rule, gram.ndim) for rule in self.having(way)]
            for way in ("above", "below")
        )
        if not lower and not self.forms & {"psd", "positive_definite"}:
            return upper[0] - gram
        floor = lower[0] if lower else 0 * gram
        for ceiling in upper:
            root = floats(matrices.spectral(ceiling - floor, lambda spectrum: spectrum**-0.5))
            excess = matrices.eigenvalues(root @ floats(gram) @ root)[..., -1:, None]
            shrink = np.where(excess > 1 + 1e-12, (1 - 1e-3 * is_strict) / excess, 1)
            self.world.work += 100_000 + 250 * gram.size
            gram = gram * (_below(shrink) if self.world.exact else shrink)
        return floor + gram

    def _matrix(self, rule: Rule, rank: int) -> Values:
        scope = inside(self.world, rule.condition)[0]
        value = scope[rule.target]
        for subscript in rule.place.subscripts if isinstance(rule.place, Entry) else ():
            axis = next((self.world.index_axes[i] for i in subscript.free_indices), None)
            value = np.expand_dims(value, -3)
            value = value if axis is None else value.swapaxes(axis, -3)
        return fractions(value) if self.world.exact else value

    def mended(self, values: Values, settle: Callable[[Values], Values] = lambda v: v) -> Values:
        """Meet the rules that read the letter's own values. `settle` redoes earlier repairs."""
        for rule in self.having("choice"):
            options = np.array([self.world.number(option.value).item() for option in rule.target])
            values = options[abs(floats(values)[..., None] - floats(options)).argmin(-1)]
            values = values.astype(object) if self.world.exact else values
        if self.having("whole"):
            values = np.rint(floats(values))
            values = fractions(values) if self.world.exact else values
        for rule in self.having("given"):
            self.install(values)
            inner = weighted(Scope(self.world), rule.target)
            excess = inner[rule.target]
            if len(excess) != len(values):  # the letter is independent of the condition
                excess = mean(excess, inner.weights)
            values = values - excess
        for rule in self.having("sort"):
            body = rule.condition.body
            values = np.sort(values, -1)
            values = (
                values
                if (body.left is rule.target) == (">" in body.relation)
                else values[..., ::-1]
            )
        for _ in range(self.shape[0] - 1 if self.having("recurrence") else 0):
            self.install(values)
            span = self.span("recurrence")
            values = span.clipped(values)
            values = fractions(values) if self.world.exact else values
        for rule in self.having("line"):
            values = self._on_line(rule, values, settle)
            settle = functools.partial(self._after, rule, settle)
        for rule in sorted(self.having("scale"), key=lambda rule: not rule.condition.is_equation):
            values = self._scaled(rule, values)
        self.install(values)
        return values

    def _after(self, rule: Rule, settle: Callable[[Values], Values], values: Values) -> Values:
        return self._on_line(rule, settle(values), settle)

    def _read(self, rule: Rule, values: Values, term: Any) -> Values:
        self.install(values)
        scope, _ = inside(self.world, rule.condition)
        found = (weighted(scope, term) if term.is_random else scope)[term]
        if len(found) != len(values) or not rule.condition.is_equation:
            found = found.max(OUTCOME, keepdims=True)
        found = folded(scope, rule.place, found, self.shape, np.maximum, math.nan)
        alike = [k for k in range(self.world.lead, found.ndim) if found.shape[k] > values.shape[k]]
        return found.max(tuple(alike), keepdims=True)

    def _on_line(self, rule: Rule, values: Values, settle: Callable[[Values], Values]) -> Values:
        """One secant step, which is exact if the equation is affine in the letter."""
        body, named = rule.condition.body, len(getattr(rule.place, "subscripts", ()))
        nudge = np.zeros(
            (len(values),)
            + (1,) * (self.world.lead - 1 + named)
            + values.shape[self.world.lead + named :],
            int,
        )
        nudge.flat[-1] = 1
        other = settle(values + nudge)
        here, there = (self._read(rule, v, body.left - body.right) for v in (values, other))
        step = divide(here, here - there)
        step = np.where((here == 0) | (step != step), 0, step)
        return values + (other - values) * (fractions(step) if self.world.exact else step)

    def _scaled(self, rule: Rule, values: Values) -> Values:
        """Rescale where a side is out of bounds, taking it for a power of the letter's scale."""
        size, doubled = (self._read(rule, values * k, rule.target) for k in (1, 2))
        degree = np.log2(floats(doubled) / floats(size))
        degree = np.where(abs(degree - np.rint(degree)) < 1e-9, np.rint(degree), degree)
        span = span_of(self.world, [rule], self.shape)
        wanted = span.clipped(size)
        if span.open_low or span.open_high:
            wanted = wanted - divide(size - wanted, 1 + 1000 * abs(divide(size, wanted)))
        exponent = 1 / degree
        factor = power(divide(wanted, size), fractions(exponent) if self.world.exact else exponent)
        factor = np.where((wanted == size) | ~np.isfinite(floats(factor)), 1, factor)
        alike = [
            k for k in range(self.world.lead, factor.ndim) if factor.shape[k] > values.shape[k]
        ]
        factor = factor.min(tuple(alike), keepdims=True)
        if not self.world.exact:
            return values * factor
        if rule.condition.is_equation and any(isinstance(f, float) for f in factor.flat):
            return _on_sphere(
                values * factor, len(getattr(rule.place, "subscripts", ())), self.world
            )
        return values * np.where(factor < 1, _below(factor), divide(1, _below(divide(1, factor))))

    def written(self, letter: Any, values: Values) -> Any:
        if self.formula and axes_of(letter)[0][0].label() == 1:
            term, given = self.formula
            # An endless sequence goes on with zeros, unless its terms die out geometrically.
            goes_on = axes_of(letter)[0][1] is not oo or self.layout.profile == "geometric"
            if goes_on and given.shape == values.shape and (given == values).all():
                return {"kind": "formula", "term": term}
        values = fractions(values).reshape(values.shape[self.world.lead :])
        return np.broadcast_to(values, self.shape).tolist()


def _short_below(value: Any) -> Any:
    if not isinstance(value, float) or value == 1 or not 0 < value < math.inf:
        return simple(value)
    unit = Fraction(10) ** (math.floor(math.log10(value)) - 3)
    return math.floor(Fraction(value * (1 - 1e-12)) / unit) * unit


_below = np.frompyfunc(_short_below, 1, 1)


def _on_sphere(values: Values, named: int, world: World) -> Values:
    """A rational point of the same length nearby, by stereographic projection."""
    flat = floats(values).reshape(*values.shape[: world.lead + named], -1)
    radius = np.sqrt((flat**2).sum(-1, keepdims=True))
    sign = np.where(flat[..., -1:] < 0, -1, 1)
    plane = shortened(flat[..., :-1] / (radius + abs(flat[..., -1:])))
    square = (plane * plane).sum(-1, keepdims=True)
    point = divide(np.concatenate([2 * plane, sign * (1 - square)], -1), 1 + square)
    return (point * fractions(radius)).reshape(values.shape)

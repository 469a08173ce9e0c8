"""One build: every letter in turn, so that the hypotheses hold."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

import numpy as np

from mdi_verify.claims.language.arrays import axes_of
from mdi_verify.claims.terms import oo
from mdi_verify.claims.variables import Scalar
from mdi_verify.search.models.building import conditions as cs
from mdi_verify.search.models.building import tables
from mdi_verify.search.models.building.arrays import Builder
from mdi_verify.search.models.building.bounds import Span, folded, inside, span_of
from mdi_verify.search.models.building.draws import Draws
from mdi_verify.search.models.building.layout import Layout
from mdi_verify.search.models.building.problem import Problem, as_number
from mdi_verify.search.models.floats.functions import Unsupported, Values
from mdi_verify.search.models.floats.scope import Scope, name_of, padded
from mdi_verify.search.models.floats.spaces import Group

TWO_POINT = ("Bernoulli", "Rademacher")
STAND_INS: dict[str, tuple[str, tuple[int, ...], int]] = {
    "Normal": ("Normal", (0, 1), 0),
    "Exponential": ("Exponential", (1,), 1),
    "Uniform": ("Uniform", (-1, 1), 0),
    "Laplace": ("Laplace", (1,), 0),
    "Student(3)": ("Student", (3,), 0),
    "Pareto(2)": ("Pareto", (2,), 2),
    "Pareto(1)": ("Pareto", (1,), 1),  # it has no mean, so no shift will centre it
}
"""The name, parameters and mean of each law that is tried for a variable whose law is open."""
TIED = "tied to a stated law"
"""In place of one of those: an affine function of a variable whose law the claim states."""


class Plan:
    """What a layout settles before any number is drawn."""

    def __init__(self, problem: Problem, layout: Layout) -> None:
        self.problem, self.layout = problem, layout
        sizes = dict(zip(problem.sizes, layout.sizes, strict=True))
        self.collapsed = next((size for size, value in sizes.items() if not value), None)
        self.sizes = {size: value for size, value in sizes.items() if value}
        self.shapes: dict[Any, tuple[int, ...]] = {}
        self.depths = {letter: self._depth(letter) for letter in problem.random}
        self.blocks: list[list[Any]] = []  # the letters that share a table
        for letter in problem.random:
            block = next((b for b in self.blocks if self._may_join(letter, b)), None)
            self.blocks += [[letter]] if block is None else []
            if block is not None:
                block.append(letter)
        self.agreed = {letter: self._agreed(letter) for letter in problem.random}
        self.own_rules = [
            cs.rule_for(condition, self.collapsed)
            for condition in problem.conditions
            if len(condition.letters) == 1 and condition.letters[0] is self.collapsed
        ]

    def _depth(self, letter: Any) -> int:
        """The number of axes along which this layout makes the letter's entries independent."""
        problem = self.problem
        if any(size is self.collapsed for size in letter.shape):
            return 1
        if letter in problem.laws and problem.laws[letter].body.operands[0].shape:
            return len(letter.shape)
        if self.layout.joint or letter in problem.processes:
            return problem.depths[letter]
        return (
            len(letter.shape)
            if letter in problem.laws
            else problem.depths[letter] or len(letter.shape[:1])
        )

    def _may_join(self, letter: Any, block: list[Any]) -> bool:
        problem, depth, first = self.problem, self.depths[letter], block[0]
        return (
            self.layout.joint
            and not {letter, first} & set(problem.processes)
            and (letter in problem.laws) == (first in problem.laws)
            and not (depth and letter in problem.laws)
            and not (depth and (letter in problem.alike) != (first in problem.alike))
            and depth == self.depths[first]
            and all(a is b for a, b in zip(letter.shape[:depth], first.shape, strict=False))
            and not any(frozenset([letter, other]) in problem.apart for other in block)
        )

    def _agreed(self, letter: Any) -> dict[str, bool]:
        """The moments that an equation ties to a later letter, and whether members share them."""
        own, found = {rule.condition for rule in self.problem.rules[letter]}, {}
        for condition in self.problem.conditions:
            if condition.is_equation and condition not in own and letter in set(condition.letters):
                rule = cs.rule_for(condition, letter)
                if rule.way in ("mean", "variance", "square"):
                    other = next(s for s in condition.body.operands if not cs.contains(s, letter))
                    if rule.way == "mean" or name_of(other) == "power" or condition.loops:
                        found[rule.way] = bool(condition.loops) and not other.free_indices
        return found

    def shape(self, scope: Scope, letter: Any) -> tuple[int, ...]:
        if letter not in self.shapes:
            self.shapes[letter] = tuple(
                self.layout.endless if last is oo
                else 1 if last is self.collapsed
                else scope.whole(last) - scope.whole(first) + 1
                for first, last in axes_of(letter)
            )  # fmt: skip
        if min(self.shapes[letter], default=1) < 1:
            raise Unsupported("an empty family")
        return self.shapes[letter]


class Construction:
    def __init__(self, plan: Plan, draws: Draws) -> None:
        self.plan, self.draws, self.world = plan, draws, draws.world
        self.problem, self.layout = plan.problem, plan.layout
        self.builders: dict[Any, Builder] = {}
        self.stated: set[Group] = set()  # those that have the law which the claim names
        self.ties: dict[Any, tuple[Any, Values, Values]] = {}  # the leader, scale and shift
        world = self.world
        fixed = plan.sizes | self.problem.pinned
        world.values |= {letter: world.number(value) for letter, value in fixed.items()}
        if plan.collapsed is not None:
            bounds = [rule for rule in plan.own_rules if rule.way == "bound"]
            span = span_of(world, bounds, ()) & Span(world.number(1))
            world.values[plan.collapsed] = draws.integer(span, self.layout.reach)
        for letter in self.problem.order:
            self._build(letter)
        for letter, leader in self.problem.leaders.items() if self.layout.stand_in == TIED else ():
            self._tie(letter, leader)
        if self.layout.pairwise:
            groups = self._groups(self.problem.pairwise)
            self._merge(tables.products_of_signs(groups, world.lead, bool(self.layout.variant)))

    def _groups(self, letters: list[Any]) -> list[Group]:
        groups = list(dict.fromkeys(self.world.groups[letter] for letter in letters))
        if any(group.weights is None or len(group.weights) != 2 for group in groups):
            raise Unsupported("a coupling of more than two atoms")
        return groups

    def _tie(self, letter: Any, leader: Any) -> None:
        own, led = self.world.groups[letter], self.world.groups[leader]
        own.scale = -own.scale if self.layout.variant else own.scale
        self.ties[letter] = leader, own.scale, own.shift
        if led.law:
            own.law, own.parameters = led.law, led.parameters
            led.coupling, own.coupling = "equal", "opposite" if self.layout.variant else "equal"
        else:
            led.values[letter] = led.values[leader] * own.scale + own.shift
            self.world.groups[letter] = led

    def _merge(self, group: Group) -> None:
        self.world.groups |= dict.fromkeys(group.values, group)

    def _build(self, letter: Any) -> None:
        world = self.world

        def install(values: Values) -> None:
            if letter.is_random:
                group = world.groups[letter]
                own = values.shape[: world.lead] + shape
                group.values[letter] = np.broadcast_to(values, own)
            else:
                world.values[letter] = np.broadcast_to(values, values.shape[: world.lead] + shape)

        shape = self.plan.shape(Scope(world), letter)
        builder = Builder(self.draws, self.layout, self.problem.rules[letter], shape, install)
        self.builders[letter] = builder
        if letter in self.problem.laws:
            self._named(letter, builder)
        elif letter in self.problem.processes and len(shape) == 1 and not self.plan.depths[letter]:
            values, weights = tables.tree(builder, self.problem.processes[letter])
            world.groups[letter] = Group(0, (), weights=weights)
            builder.mended(values)
        elif letter.is_random:
            (self._stand_in if self.layout.stand_in else self._table)(letter, builder)
        elif isinstance(letter, Scalar) and letter.is_integer:
            install(self.draws.integer(builder.span("bound"), self.layout.reach))
        elif isinstance(letter, Scalar) or shape:
            builder.mended(builder.drawn(builder.span("bound"), shape))
        else:
            raise Unsupported(f"the domain of {letter.name}")

    def _table(self, letter: Any, builder: Builder) -> None:
        problem, layout, world = self.problem, self.layout, self.world
        block = next(block for block in self.plan.blocks if letter in set(block))
        depth, atoms, shape = self.plan.depths[letter], layout.atoms, builder.shape
        alike = depth and (layout.alike or letter in problem.alike or letter in problem.twins)
        alike = alike or (depth and letter in set(problem.twins.values()))
        members = (1,) * depth if alike else shape[:depth]
        group = next((world.groups[other] for other in block if other in world.groups), None)
        twin = problem.twins.get(letter)
        if twin is not None and group is not world.groups[twin]:
            first = world.groups[twin]
            if first.law:
                raise Unsupported("a copy of a named law")
            world.groups[letter] = Group(first.depth, first.members, weights=first.weights)
            builder.install(first.values[twin])
            return
        # Entries of one table can share a law if its outcomes are equally likely.
        rotates = not depth and bool(shape) and letter in problem.alike
        if group is None:
            is_even = rotates or any(problem.twins.get(other) in set(block) for other in block)
            if is_even or (layout.pairwise and letter in set(problem.pairwise)):
                weights = np.repeat(world.number(Fraction(1, atoms)), atoms, 0)
                weights = padded(weights, world.lead + depth)
            elif problem.symmetric & set(block):
                weights = tables.mirrored_weights(builder, atoms, members)
            else:
                count = world.values[self.plan.collapsed] if layout.rare and depth else None
                weights = self.draws.weights(atoms, members, count)
            group = Group(depth, shape[:depth], weights=weights)
        span = builder.span("bound", group=group)
        world.groups[letter] = group
        if twin is not None:
            turned = np.roll(group.values[twin], layout.variant * (1 + len(group.values) // 2), 0)
            builder.install(turned if layout.variant else group.values[twin][::-1])
            return
        own = (1,) * len(shape) if rotates else members + shape[depth:]
        if letter in problem.symmetric:
            values = tables.mirrored(builder.drawn(span, own, max(atoms // 2, 1)), atoms)[-atoms:]
        elif layout.coarse and letter in set(problem.conditioners):
            rank = [v is letter for v in problem.conditioners].index(True)
            pattern = np.arange(atoms) % 2 if rank % 2 else np.arange(atoms) * 2 // atoms
            values = builder.drawn(span, own, 2)[pattern]
        else:
            values = builder.drawn(span, own, atoms)
        group.values[letter] = values
        moments = tables.Moments(builder, group, span, self.plan.agreed[letter])
        values = moments.met(values)
        if rotates:
            turns = [np.roll(values, layout.variant * k, 0) for k in range(math.prod(shape))]
            values = np.concatenate(turns, -1).reshape(values.shape[: world.lead] + shape)
        values = builder.mended(values, moments.centred)
        if moments.spans and not builder.forms and not layout.profile and not layout.form:
            self.draws.keep(values)

    def _stand_in(self, letter: Any, builder: Builder) -> None:
        law, parameters, centre = STAND_INS.get(self.layout.stand_in, STAND_INS["Normal"])
        world, ones = self.world, (1,) * len(builder.shape)
        zero = padded(world.number(0), world.lead + len(ones))
        if (twin := self.problem.twins.get(letter)) is not None:
            scale, shift = world.groups[twin].scale, world.groups[twin].shift
        else:
            scale = self.draws.numbers(Span(zero, None, True), ones)
            offset = scale * world.number(centre).item()
            if builder.having("mean"):
                shift = self.draws.numbers(builder.span("mean"), ones) - offset
            else:
                shift = self.draws.numbers(builder.span("bound"), ones) * (
                    letter not in self.problem.symmetric
                )
        world.groups[letter] = Group(
            len(ones),
            builder.shape,
            law=law,
            parameters=tuple(zero + parameter for parameter in parameters),
            shapes={letter: builder.shape},
            scale=scale,
            shift=shift,
        )

    def _named(self, letter: Any, builder: Builder) -> None:
        world, condition, shape = self.world, self.problem.laws[letter], builder.shape
        (subject, law), scope = condition.body.operands, inside(world, condition)[0]
        name, terms = law.name, law.operands
        if name == "Normal" and subject.shape and not terms[0].shape:
            terms = terms[0], as_number(terms[1])
        if any(term.shape for term in terms):
            name = "Gaussian vector" if name == "Normal" else name
            parameters = tuple(scope[term] for term in terms)
        else:
            parameters = tuple(
                folded(scope, subject, scope[term], shape, np.maximum, math.nan) for term in terms
            )
        group = Group(len(shape), shape, law=name, parameters=parameters, shapes={letter: shape})
        if name in TWO_POINT:
            one = padded(world.number(1), world.lead + len(shape))
            chance = parameters[0] if parameters else one * world.number(Fraction(1, 2)).item()
            atoms = np.concatenate([one - 1 if parameters else -one, one])
            values = {letter: np.broadcast_to(atoms, atoms.shape[: world.lead] + shape)}
            group = Group(len(shape), shape, values, np.concatenate([1 - chance, chance]))
        world.groups[letter] = group
        self.stated.add(group)
        block = next(block for block in self.plan.blocks if letter in set(block))
        is_dependent = len(block) > 1 or self.plan.depths[letter] < len(shape)
        if is_dependent and all(other in world.groups for other in block):
            groups = [world.groups[other] for other in block]
            if not any(group.law for group in groups):
                self._merge(tables.arcs(builder, groups))
            elif all(group.law and group.shapes for group in groups):
                for group in groups:
                    group.coupling, group.depth = "equal", 0
                if self.layout.variant and len(block) == 2 and not shape:
                    groups[1].coupling = "opposite"

"""Which layouts to try, simplest first."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mdi_verify.claims.language.indices import Reduction
from mdi_verify.search.models.building.construction import STAND_INS, TIED, TWO_POINT, Plan
from mdi_verify.search.models.building.layout import Layout
from mdi_verify.search.models.building.problem import Problem
from mdi_verify.search.models.floats.averages import VarianceProxy
from mdi_verify.search.models.floats.functions import Unsupported
from mdi_verify.search.models.floats.logarithms import RULES
from mdi_verify.search.models.floats.scope import Scope, World, name_of

_LARGEST_SIZE = 4096
_MOST_OUTCOMES = 1024


def allowed(problem: Problem, values: dict[object, np.ndarray]) -> np.ndarray:
    """Where some sizes meet the hypotheses that speak of them alone."""
    world, found = World(problem.index_axes, RULES), np.array(True)
    world.values = {size: world.along(world.lead - 1, 1.0 * v) for size, v in values.items()}
    for condition in problem.conditions:
        if condition.letters and all(letter in values for letter in condition.letters):
            try:
                with np.errstate(all="ignore"):
                    found = found & Scope(world)[condition.closed].ravel()
            except Unsupported:
                continue
    for size in set(values) & set(problem.pinned):
        found = found & (values[size] == float(problem.pinned[size]))
    return found


class Layouts:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        every = np.arange(1, _LARGEST_SIZE + 1)
        self.choices = [
            every[np.broadcast_to(allowed(problem, {size: every}), every.shape)]
            for size in problem.sizes
        ]
        letters = problem.random + problem.arrays
        self.open = [letter for letter in problem.random if letter not in problem.laws]
        self.has_matrices = any(len(letter.shape) > 1 for letter in problem.arrays + self.open)
        self.has_integers = any(getattr(v, "is_integer", False) for v in problem.order)
        self.has_chances = any(name_of(node) == "P" for node in problem.nodes)
        self.has_axes = any(letter.shape for letter in letters) or bool(problem.sizes)

    def sized(self, *wanted: int) -> Iterator[Layout]:
        """With each size at, or as near as the hypotheses allow to, one of `wanted`."""
        problem, count = self.problem, len(self.choices)
        if not all(map(len, self.choices)):
            return
        mixes = [m for m in itertools.product(wanted, repeat=count) if len(set(m)) > 1]
        for mix in mixes[:6] if len(wanted) > 1 else [wanted * count]:
            near = [
                int(own[min(max(np.searchsorted(own, n), min(n, 4) - 1), len(own) - 1)])
                for own, n in zip(self.choices, mix, strict=True)
            ]
            values = {s: np.array([n]) for s, n in zip(problem.sizes, near, strict=True)}
            if allowed(problem, values).all():
                yield Layout(tuple(near), wanted[-1] if problem.is_endless else 0)

    def _laws(self, base: Layout, atoms: int) -> Iterator[Layout]:
        """`base` with finite laws, as independent and as dependent as the hypotheses allow."""
        apart = replace(base, atoms=atoms if self.open else 2)
        joint = replace(apart, joint=True)
        plans = [Plan(self.problem, layout) for layout in (apart, joint)]
        can_join = len(plans[1].blocks) < len(plans[0].blocks) or plans[0].depths != plans[1].depths
        if atoms <= 2 or not can_join or not self.open:
            yield apart
        if can_join and atoms > 1:
            yield joint
            if self.problem.twins or self.problem.alike or self.problem.laws:
                yield replace(joint, variant=1)
        if self.problem.conditioners and atoms > 2:
            yield replace(joint, coarse=True)
        if atoms == 2 and any(name_of(node) == "median" for node in self.problem.nodes):
            yield replace(apart, variant=1)

    def _signs(self, base: Layout) -> Layout:
        """Products of signs, which are at their worst when nothing tells them apart."""
        profile = "constant" if self.problem.arrays and not self.has_matrices else ""
        return replace(base, pairwise=True, alike=True, profile=profile)

    def small(self) -> Iterator[Layout]:
        for size, most_atoms in (1, 3), (2, 3), (3, 3), (4, 2):
            for base in self.sized(size):
                for atoms in range(1 if size < 3 else 2, most_atoms + 1):
                    yield from self._laws(base, atoms)
                if size > 1 and self.problem.pairwise:
                    yield from (self._signs(base), replace(base, pairwise=True))
                if size > 2 and self.problem.pairwise and self.problem.laws:
                    yield replace(self._signs(base), variant=1)
                if size in (2, 3) and self.has_matrices:
                    yield from (replace(base, form=form) for form in ("diagonal", "rank one"))
            if size == 2:
                for base in self.sized(1, 2):
                    yield from self._laws(base, 2)
        is_single = not any(self.problem.depths[letter] for letter in self.open)
        for base in self.sized(2) if is_single and not self.problem.processes else ():
            for atoms in 4, 6:
                yield from self._laws(base, atoms)

    def large(self) -> Iterator[Layout]:
        for base in self.sized(2) if self.has_integers else ():
            yield from (replace(base, reach=reach) for reach in (150, 1e4, 1e8))
        for base in self.sized(1) if self.has_chances and self.problem.laws else ():
            yield replace(base, reach=1e4, far=True)
        yield from self.collapsed()
        yield from self._structured()

    def collapsed(self) -> Iterator[Layout]:
        """Copies and constant sequences, at any length."""
        problem = self.problem
        for place, size in enumerate(problem.sizes):
            if size not in problem.pinned and problem.can_collapse(size):
                bases = list(self.sized(1)) or [Layout((1,) * len(problem.sizes))]
                sizes = (*bases[0].sizes[:place], 0, *bases[0].sizes[place + 1 :])
                for reach in (60, 3000, 1e6) if problem.random else (1e6,):
                    layout = Layout(sizes, reach=reach, alike=True, joint=len(self.open) > 1)
                    yield layout
                if self.open:
                    yield replace(layout, reach=1e5, rare=True)
                if self.has_chances:
                    yield replace(layout, reach=3e4, far=True)

    def _structured(self) -> Iterator[Layout]:
        problem = self.problem
        for size in (7, 15, 31, 63) if problem.pairwise else ():
            for base, variant in itertools.product(self.sized(size), range(1 + bool(problem.laws))):
                yield replace(self._signs(base), variant=variant)
        if self.has_axes:
            yield from self._long()
        is_plain = not problem.processes and all(
            len(letter.shape) <= 1 and not any(r.way == "scale" for r in problem.rules[letter])
            for letter in self.open
        )
        is_light = any(isinstance(node, VarianceProxy) for node in problem.nodes)
        for label, (law, _, mean) in STAND_INS.items() if self.open and is_plain else ():
            fits = law in ("Normal", "Uniform") or not (is_light or (mean and problem.symmetric))
            if fits and (law != "Pareto" or problem.concludes_finiteness):
                yield from (replace(base, stand_in=label) for base in self.sized(1))
        for base in self.sized(1) if problem.leaders and is_plain else ():
            yield from (replace(base, stand_in=TIED, variant=variant) for variant in (0, 1))

    def _long(self) -> Iterator[Layout]:
        problem = self.problem
        is_finite = any(
            (problem.depths[v] or v in problem.processes)
            and (v not in problem.laws or problem.laws[v].body.operands[1].name in TWO_POINT)
            for v in problem.random
        )
        for size in (8, 20) if problem.processes else ():
            for base in self.sized(size):
                yield replace(base, stops=True)
                yield replace(base, stops=True, alike=True, compounds=True)
        if is_finite:
            for size in 6, 9:
                for base in itertools.chain(self.sized(size), self.sized(1, size)):
                    yield replace(
                        base, alike=True, profile="power" * bool(problem.arrays and size > 6)
                    )
            return
        if self.has_matrices or any(len(letter.shape) > 1 for letter in problem.random):
            yield from self._large_matrices()
        else:
            yield from self._long_sequences()
        yield from self.sized(2, 12)
        for size in (5, 24, 64) if problem.has_constants else ():
            yield from self.sized(1, size)

    def _large_matrices(self) -> Iterator[Layout]:
        is_random = bool(self.problem.random)
        for size in 8, 16, 40:
            for base in self.sized(size) if size < 40 or not is_random else ():
                if self.has_matrices:
                    yield replace(base, form="diagonal", profile="power")
                if self.has_matrices and size < 40:
                    yield from (replace(base, profile="power"), replace(base, form="diagonal"))
                if size == 8 or is_random:
                    yield base

    def _long_sequences(self) -> Iterator[Layout]:
        """Those with a formula come first, as they are the simpler witnesses."""
        problem = self.problem
        is_nested = any(  # partial sums are not: they share one running total
            isinstance(n, Reduction) and (n.body.free_indices | n.low.free_indices) - {n.index}
            for n in problem.nodes
        )
        is_stepwise = any(r.way == "recurrence" for v in problem.arrays for r in problem.rules[v])
        is_costly = bool(problem.random) or is_stepwise
        for size in (8, 64) if is_costly else (8, 32, 256, 1024 if is_nested else 4096):
            profiles = ("power", "spike", "geometric")[: 3 if size < 1000 else 2]
            for base in self.sized(size):
                for profile in profiles if problem.arrays else [""]:
                    yield replace(base, profile=profile)
        if problem.has_constants and problem.arrays and self.has_integers and problem.random:
            # A sample shows growth only over a long range, and with draws that outnumber the cells.
            for size in 16, 64, 256:
                for base in self.sized(size):
                    yield replace(base, profile="constant", reach=size**2)
        for size in (8, 16) if is_costly else (8, 16, 64):
            for base in self.sized(size):
                yield from self._laws(base, size if self.open else 2)
                if self.open and size == 8:
                    yield replace(base, alike=True)

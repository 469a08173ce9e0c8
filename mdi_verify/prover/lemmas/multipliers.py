"""Bounding a mean or a sum by an inequality that holds at each point, with multipliers.

If I[f] ≤ Φ(I[g], …) is sharp, the two sides touch, and the multiplier of g is the slope of Φ.
"""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.language.indices import Reduction
from mdi_verify.claims.propositions import Comparison
from mdi_verify.claims.variables import Scalar
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.scopes import Fact
from mdi_verify.core.lemmas.terms import ZERO, kind, require
from mdi_verify.prover.lemmas import expansion, forms
from mdi_verify.prover.lemmas.context import Context, attempt, guarded
from mdi_verify.prover.lemmas.forms import ONE, minus, plus, slope, times


@dataclass(frozen=True, eq=False)
class Moment:
    """`atom` adds up `integrand`, and is `value` or is bounded by it, as `fact` says."""

    atom: Expression
    integrand: Expression
    value: Expression
    fact: Fact | None = None


Multipliers = Sequence[tuple[Expression, Moment]]


class Problem:
    """To show that `atom` is at most `bound`, for side 1, or at least `bound`, for side −1."""

    def __init__(self, context: Context, atom: Any, side: int, bound: Expression) -> None:
        self.context, self.atom, self.bound = context, atom, bound
        self.relation = "<=" if side > 0 else ">="
        self.measure, self.inner = context.measure(atom)
        self.f = self.measure.integrand
        self.mass = (
            self.measure.linear(ONE)
            if kind(atom) in ("E", "P") or self.measure.is_finite_sum
            else None
        )
        self.moving = [self._moment(a, a) for a in tm.atoms(bound) if self.is_alike(a)]
        self.given = list(guarded(self._constraints()))

    def is_alike(self, other: Any) -> bool:
        if isinstance(self.atom, Reduction):
            ends = zip(self.atom.operands[1:3], other.operands[1:3], strict=True)
            return kind(other) == self.atom.kind and all(tm.same(*pair) for pair in ends)
        return kind(other) in ("E", "P")

    def _moment(self, atom: Any, value: Expression, fact: Fact | None = None) -> Moment:
        is_sum = isinstance(atom, Reduction)
        integrand = tm.opened(atom, self.inner.scope.letter) if is_sum else tm.integrand_of(atom)
        return Moment(atom, integrand, value, fact)

    def _constraints(self) -> Iterator[Moment]:
        context = self.context
        for h in context.comparisons(self.atom, self.bound):
            for atom, value in h.operands, h.operands[::-1]:
                if (
                    not tm.is_atom(atom)
                    or (value is ZERO and h.relation != "==")
                    or forms.contains(value, atom)
                ):
                    continue
                if kind(atom) == "Var" and self.is_alike(tm.mean(atom.operands[0])):
                    equation = attempt(expansion.definition, context, atom)
                    if equation and (
                        fact := context.glance(
                            tm.replaced(h, atom, equation.statement.right), equation
                        )
                    ):
                        yield self._moment(equation.statement.right, value, fact)
                elif self._is_constraint(atom, value) and (fact := context.glance(h)):
                    yield self._moment(atom, value, fact)

    def _is_constraint(self, atom: Expression, value: Expression) -> bool:
        is_another = bool(kind(atom)) and self.is_alike(atom) and not tm.same(atom, self.atom)
        return is_another and not any(map(self.is_alike, filter(kind, tm.atoms(value))))

    def plans(self) -> Iterator[tuple[Expression, Multipliers]]:
        """What the bound is to be when the moments have their values, and the multipliers."""
        bound = self.bound
        tangent = [(slope(bound, m.atom), m) for m in self.moving]
        indirect = [(c, m) for m in self.given if (c := self._through_letter(m)) is not None]
        yield from self._completed(bound, tangent)
        if indirect:
            yield from self._completed(bound, tangent + indirect)
        for moment in *self.moving, *self.given:
            if moment.value is not ZERO:
                yield bound, [(bound / moment.value, moment)]
        if len(shared := [m for m in self.given if m.value is not ZERO]) > 1:
            yield bound, [(bound / (len(shared) * m.value), m) for m in shared]
        for moment in self.given:
            if tm.number(moment.value) == 2:
                yield bound, [(bound, moment)]
        if len(self.moving) == 1:
            # A bound that is convex in the moment lies above its tangent at zero.
            [(gain, moment)] = tangent
            gain, start = (tm.replaced(term, moment.atom, ZERO) for term in (gain, bound))
            yield from self._completed(start + gain * moment.atom, [(gain, moment)])

    def _through_letter(self, moment: Moment) -> Expression | None:
        """The slope of the bound in a moment whose value is given by a letter."""
        letters = [p for p in tm.surface(moment.value) if isinstance(p, Scalar)]
        shared = [letter for letter in letters if forms.contains(self.bound, letter)]
        return (
            attempt(lambda: slope(self.bound, shared[0]) / slope(moment.value, shared[0]))
            if shared
            else None
        )

    def _completed(
        self, level: Expression, multipliers: Multipliers
    ) -> Iterator[tuple[Expression, Multipliers]]:
        yield level, multipliers
        used = [moment for _, moment in multipliers]
        letters = [
            a for a in tm.atoms(self.f, *(m.integrand for m in used)) if self.measure.varies(a)
        ]
        means = [
            m for m in (*self.given, *self.moving) if any(tm.same(m.integrand, x) for x in letters)
        ]
        for x in letters if kind(self.atom) in ("E", "P") else ():
            if not any(tm.same(m.integrand, x) for m in means) and self.context.can_be_real(
                tm.mean(x)
            ):
                means.append(self._moment(tm.mean(x), tm.mean(x)))
        if not means or self.mass is None:
            return
        rest = minus(self.f, plus(*(times(c, m.integrand) for c, m in multipliers)))

        def at_the_means(term: Expression) -> Expression:
            pairs = ((m.integrand, forms.over(m.value, self.mass)) for m in means)
            return functools.reduce(lambda t, pair: tm.replaced(t, *pair), pairs, term)

        gains = attempt(lambda: [(at_the_means(slope(rest, m.integrand)), m) for m in means])
        if gains and not any(self.measure.varies(c) for c, _ in gains):
            yield level, [*multipliers, *gains]
        # Weights that add up to 1 can carry the constant.
        constant = minus(level, plus(*(times(c, m.value) for c, m in multipliers)))
        for moment in means if isinstance(self.atom, Reduction) else ():
            if moment.value is ONE:
                yield level, [*multipliers, (constant, moment)]

    def solve(self, level: Expression, multipliers: Multipliers, depth: int) -> Fact:
        context, tidy = self.context, self.context.tidy
        multipliers = [(c, m) for c, m in ((tidy(c), m) for c, m in multipliers) if c is not ZERO]
        constant = tidy(minus(level, plus(*(times(c, m.value) for c, m in multipliers))))
        require(constant is ZERO or self.mass is not None, "a constant is not integrable")
        share = ZERO if constant is ZERO else forms.over(constant, self.mass)
        line = forms.combination([(share, ONE), *((c, m.integrand) for c, m in multipliers)])
        statement = tm.compared(self.f, self.relation, forms.unnamed(line))
        self.look_inside()
        is_deep = any(self.measure.varies(a) and not tm.is_letter(a) for a in tm.atoms(statement))
        each = (
            self.inner.prove(statement, depth - 1)
            if is_deep and depth
            else self._each(statement, multipliers)
        )
        fact = context.integrated(self.atom, self.relation, line, each)
        wanted = tm.compared(self.atom, self.relation, self.bound)
        sides = [fact.statement.right, self.bound][:: 1 if self.relation == "<=" else -1]
        rest = context.follows(sides[0] <= sides[1], *(m.fact for _, m in multipliers if m.fact))
        return context.concluded(wanted, fact, rest)

    def _each(self, statement: Comparison, multipliers: Multipliers) -> Fact:
        """The pointwise inequality, with the means inside the integrands worked out."""
        fixed = [
            atom
            for atom in tm.atoms(self.f, *(m.integrand for _, m in multipliers))
            if kind(atom) == "E" and not tm.is_letter(atom.operands[0])
        ]
        if equations := expansion.equations(self.inner, *fixed):
            return self.inner.rewritten(statement, equations, self.inner.follows)
        return self.inner.follows(statement)

    def look_inside(self) -> None:
        """Learn how one term of a sum stands to the sums and extremes that are spoken of."""
        if not self.measure.is_finite_sum:
            return
        inner, i = self.inner, self.inner.scope.letter
        for other in *tm.atoms(self.bound), *(m.atom for m in self.given):
            if isinstance(other, Reduction) and other.kind in ("sum", "max", "min"):
                with inner.shared.side_goals.briefly():
                    fact = inner.learn(
                        inner.once(
                            "term", other, functools.partial(inner.step, "one_term", other, i)
                        )
                    )
                for moment in self.given if fact else ():
                    if moment.atom is other and moment.fact:
                        inner.learn(
                            inner.glance(moment.integrand <= moment.value, fact, moment.fact)
                        )

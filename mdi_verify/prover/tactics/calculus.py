"""Choosing a variable to differentiate in, and a place to split where the term is least."""

import contextlib
import itertools
from collections.abc import Iterator

from flint import fmpq

from mdi_verify.core.proofs.analysis.calculus import derivative, solved
from mdi_verify.core.proofs.budget import Inapplicable, at_most
from mdi_verify.core.proofs.goals import Goal, Reduction
from mdi_verify.core.proofs.rules.analysis import Sweep, sweep
from mdi_verify.core.proofs.steps import Step
from mdi_verify.core.proofs.symbolic import algebra
from mdi_verify.core.proofs.symbolic import signs as sg
from mdi_verify.core.proofs.symbolic.polynomials import by_transcendental_part, factorise, primitive
from mdi_verify.core.proofs.symbolic.signs import NEGATIVE, NIL, NOT_NIL, POSITIVE
from mdi_verify.core.proofs.symbolic.terms import ONE, ZERO, Term, product, variable
from mdi_verify.prover import samples
from mdi_verify.prover.tactics.common import WEAK_HALVES, is_sum_of_logs

_MOST_DIVISORS, _MOST_PAIRS = 4, 4
_LARGEST_TERM = 60


def derivatives(goal: Goal, depth: int) -> Iterator[Step]:
    if depth < 1 or len(goal.term) > _LARGEST_TERM:
        return
    lines = []
    for name in sorted(goal.term.variables):
        with contextlib.suppress(Inapplicable):
            line = sweep(goal, name)
            lines.append((len(derivative(goal.term, name, line.inside).text), name, line))
    lines.sort(key=lambda entry: entry[:2])
    for tactic in _monotone, _at_the_least, _unimodal, _after_dividing:
        for _, _, line in lines:
            with contextlib.suppress(Inapplicable):
                yield from tactic(line)


def _slope(line: Sweep) -> Term:
    return derivative(line.goal.term, line.name, line.inside)


def _strictness(goal: Goal) -> tuple[bool, ...]:
    return (True, False) if goal.allowed == POSITIVE else (False,)


def _monotone(line: Sweep) -> Iterator[Step]:
    seen = samples.observed(_slope(line), line.inside) & NOT_NIL
    for side in {POSITIVE: (1,), NEGATIVE: (-1,), 0: (1, -1), NOT_NIL: ()}[seen]:
        for strictly in _strictness(line.goal):
            yield Step("monotone", {"name": line.name, "side": side, "strictly": strictly}, 1)


def _unimodal(line: Sweep) -> Iterator[Step]:
    slope = _slope(line)
    if samples.observed(slope, line.inside) & NOT_NIL != NOT_NIL:
        return
    for weight in ONE, *_divisors(slope, line):
        ratio = slope * algebra.inverse(weight, line.inside)
        if not samples.observed(derivative(ratio, line.name, line.inside), line.inside) & POSITIVE:
            for strictly in _strictness(line.goal):
                yield Step(
                    "unimodal", {"name": line.name, "weight": weight, "strictly": strictly}, 1
                )
            return


def _at_the_least(line: Sweep) -> Iterator[Step]:
    """Split where the derivative vanishes, and come in from that point on both sides."""
    goal, x, slope = line.goal, variable(line.name), _slope(line)
    if samples.observed(slope, line.inside) & NOT_NIL != NOT_NIL:
        return
    places = []
    forms = [slope, *(atom.term for atom in factorise(slope)[1])]
    for form in [form for form in forms if is_sum_of_logs(form)]:
        with contextlib.suppress(Inapplicable):
            forms.append(algebra.exp(primitive(form)[1]) - 1)
    for factor in forms:
        with contextlib.suppress(Inapplicable):
            places.append(solved(factor, line.name, line.inside))
    others = [variable(name) for name in sorted(goal.term.variables - {line.name})]
    guesses = [ZERO, ONE, *others, ONE * fmpq(1, 2), *(-other for other in others)]
    # g(u) − g(v) vanishes where u = v.
    calls = [atom for atom in slope.atoms if atom.arguments and line.name in atom.variables]
    pairs = (pair for pair in itertools.combinations(calls, 2) if pair[0].kind == pair[1].kind)
    for first, second in itertools.islice(pairs, _MOST_PAIRS):
        for gap in first.argument - second.argument, first.argument + second.argument:
            with contextlib.suppress(Inapplicable):
                guesses.append(solved(gap, line.name, line.inside, depth=1))
    for guess in dict.fromkeys(guesses):
        with contextlib.suppress(Inapplicable), at_most(20_000):
            if line.inside.signs(x - guess) & NOT_NIL == NOT_NIL and not algebra.substituted(
                slope, line.name, guess, line.others
            ):
                places.append(guess)
    for place in dict.fromkeys(places):
        signs = WEAK_HALVES if goal.allowed & NIL else list(sg.SINGLE)
        step = Step("cases", {"term": x - place, "signs": signs})
        halves = step.outcome(goal)
        if isinstance(halves, Reduction) and all(
            half.region != goal.region for half in halves.goals
        ):
            step.depth = 0 if all(_is_monotone(h, line.name) for h in halves.goals) else 1
            yield step


def _is_monotone(goal: Goal, name: str) -> bool:
    slope = derivative(goal.term, name, goal.region)
    return samples.observed(slope, goal.region) & NOT_NIL != NOT_NIL


def _divisors(term: Term, line: Sweep) -> list[Term]:
    """Positive terms, to divide by which leaves a summand simple or constant."""
    found = []
    for group in by_transcendental_part(term):
        moving = {a: e for a, e in factorise(group)[1].items() if line.name in a.variables}
        for kinds in ("variable", "group", "exp"), ("exp",):
            divisor = product(fmpq(1), {a: e for a, e in moving.items() if a.kind in kinds})
            signs = line.inside.signs(divisor)
            if divisor.variables and signs in (POSITIVE, NEGATIVE):
                found.append(divisor if signs == POSITIVE else -divisor)
    return list(dict.fromkeys(found))[:_MOST_DIVISORS]


def _after_dividing(line: Sweep) -> Iterator[Step]:
    for divisor in _divisors(line.goal.term, line):
        step = Step("divide", {"term": divisor}, depth=1)
        if isinstance(outcome := step.outcome(line.goal), Reduction):
            with contextlib.suppress(Inapplicable):
                for inner in _monotone(sweep(outcome.goals[0], line.name)):
                    yield Step("divide", {"term": divisor}, depth=1, then=[inner])

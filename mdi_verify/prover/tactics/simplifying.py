"""Steps that lose nothing: solving, splitting, factoring and taking logarithms."""

from collections.abc import Iterator

from flint import fmpq

from mdi_verify.core.proofs.analysis.calculus import extent
from mdi_verify.core.proofs.goals import Goal, Reduction
from mdi_verify.core.proofs.solvers.orthant import is_polynomial
from mdi_verify.core.proofs.solvers.smt import ALGEBRAIC
from mdi_verify.core.proofs.steps import Step
from mdi_verify.core.proofs.symbolic import regions
from mdi_verify.core.proofs.symbolic import signs as sg
from mdi_verify.core.proofs.symbolic.polynomials import by_transcendental_part, factorise
from mdi_verify.core.proofs.symbolic.signs import AT_LEAST_NIL, AT_MOST_NIL, NIL, NOT_NIL, POSITIVE
from mdi_verify.core.proofs.symbolic.terms import Term, product, variable
from mdi_verify.prover import samples
from mdi_verify.prover.tactics.common import (
    WEAK_HALVES,
    is_algebraic,
    is_sum_of_logs,
    roots_in,
    split_on,
)

_MOST_PEELED = 8


def spare_variables(goal: Goal) -> Iterator[Step]:
    for name in sorted(goal.region.variables - goal.term.variables):
        facts = [fact for fact in goal.region.facts if name in fact.variables]
        is_apart = all(len(fact.variables) == 1 for fact in facts)
        if all(goal.region.facts[fact] != NIL for fact in facts) or is_apart:
            has_points = bool(samples.points(goal.region, goal.variables))
            step = Step("forget", {"name": name}, final=is_apart and has_points)
            yield step
            outcome = step.outcome(goal)
            if isinstance(outcome, Reduction) and not samples.counterexample(outcome.goals[0]):
                return


def equations(goal: Goal) -> Iterator[Step]:
    found = [fact for fact, signs in goal.region.facts.items() if signs == NIL]
    for index, fact in sorted(enumerate(found), key=lambda pair: len(pair[1].text)):
        plain = {atom.name for atom, e in fact.powers if e == 1 and atom.kind == "variable"}
        for name in sorted(
            fact.variables, key=lambda n: (n in goal.region.integers, n not in plain, n)
        ):
            # To solve x² + y² = 1 for x brings in a root, which z3 is better off without.
            is_linear = all(e == 1 for a, e in fact.powers if name in a.variables)
            yield Step(
                "eliminate",
                {"equation": index, "name": name},
                depth=0 if is_linear or not is_algebraic(goal) else 1,
                final=is_linear and (len(fact.variables) == 1 or name not in goal.region.integers),
            )
        for atom, exponent in () if is_algebraic(goal) else fact.powers:
            if exponent == 2 and atom.name and goal.region.signs(atom.term) == sg.ANY:
                yield Step("cases", {"term": atom.term, "signs": WEAK_HALVES})
                break
        if len(fact) > 1 and len(factors := factorise(fact)[1]) > 1:
            for atom in factors:
                yield from split_on(atom.term, goal, final=True)


def branches(goal: Goal) -> Iterator[Step]:
    """Resolve absolute values, and powers whose base may be zero."""
    for atom in sorted(goal.atoms, key=len):
        if atom.kind == "abs":
            is_divisor = any(a == atom and e < 0 for a, e in goal.term.powers)
            if is_divisor or any(other.kind == "pow" for other in goal.atoms):
                yield from split_on(atom.argument, goal, final=True)
            yield Step("cases", {"term": atom.argument, "signs": WEAK_HALVES}, final=True)
        elif atom.kind == "pow" and atom.arguments[0].rational != -1:
            yield from split_on(atom.arguments[0] or atom.arguments[1], goal, final=True)


def reflections(goal: Goal) -> Iterator[Step]:
    for name in sorted(goal.term.variables):
        if goal.region.signs(variable(name)) in (sg.NEGATIVE, AT_MOST_NIL):
            yield Step("reflect", {"name": name}, final=True)


def unequal(goal: Goal) -> Iterator[Step]:
    if goal.allowed == NOT_NIL and (seen := samples.observed(goal.term, goal.region)) in sg.SINGLE:
        yield Step("stronger", {"signs": [seen]})
    for fact, signs in goal.region.facts.items():
        if signs == NOT_NIL and fact.variables & goal.term.variables:
            yield from split_on(fact, goal, final=True)


def factors(goal: Goal) -> Iterator[Step]:
    powers = factorise(goal.term)[1]
    if sum(powers.values()) == 1 == len(powers):
        return
    region, claimed, changing = goal.region, [], []
    for atom, exponent in powers.items():
        signs, seen = region.signs(atom.term), samples.observed(atom.term, region) & NOT_NIL
        if goal.allowed == NIL:
            signs = signs if seen else NIL
        elif sg.of_power(signs, exponent) & NOT_NIL == NOT_NIL:
            changing += [atom.term] if seen == NOT_NIL else []
            signs &= seen | NIL
        if not goal.allowed & NIL and exponent > 0:
            signs &= seen or NOT_NIL
        claimed.append(signs or sg.ANY)
    if changing:
        simplest = min(changing, key=lambda factor: len(factor.text))
        if len(changing) > 1:
            yield Step(
                "cases",
                {"term": simplest, "signs": WEAK_HALVES if goal.allowed & NIL else list(sg.SINGLE)},
            )
        return
    unclear = [a for a, s in zip(powers, claimed, strict=True) if not region.shows(a.term, s)]
    left = frozenset().union(*(atom.variables for atom in unclear))
    is_rational = all(a.kind in ALGEBRAIC or not a.variables for u in unclear for a in u.term.atoms)
    spare = {a: e for a, e in powers.items() if a.variables and not a.variables <= left}
    is_plain = all(
        region.signs(a.term) in (POSITIVE, sg.NEGATIVE) for a in powers if a not in unclear
    )
    # To clear a denominator helps algebra, but makes derivatives and intervals worse.
    if len(unclear) != 1 or is_rational or goal.allowed == NIL or not is_plain:
        yield Step("factors", {"signs": claimed}, final=bool(spare) and goal.allowed != NIL)
    elif spare:
        divisor = product(fmpq(1), spare)
        yield Step(
            "divide", {"term": divisor if region.shows(divisor, POSITIVE) else -divisor}, final=True
        )


def identities(goal: Goal) -> Iterator[Step]:
    waves = [atom for atom in goal.term.atoms if atom.kind in ("sin", "cos")]
    if waves and (goal.allowed == NIL or len({a.argument for a in waves}) > 1):
        yield Step("angles", depth=0 if goal.allowed == NIL else 1)
    slopes = [
        c for a in goal.term.atoms if a.kind == "lgamma" for m, c in a.argument.parts.items() if m
    ]
    if len(slopes) > 1 and goal.allowed == NIL:
        yield Step("reflection")
    for k in (2, 3) if goal.allowed == NIL else ():
        if any((c / k).q == 1 for c in slopes):
            yield Step("duplication", {"multiple": k})


def monotone_maps(goal: Goal) -> Iterator[Step]:
    """Logarithms for a product of powers, and exponentials for a sum of logarithms."""
    term = goal.term
    if is_sum_of_logs(term):
        yield Step("exponentials")
        return
    logs = [m for m in term.parts if any(a.kind == "log" and a.variables for a, _ in m)]
    if logs and is_sum_of_logs(Term({m: term.parts[m] for m in logs})):
        # The exponential of the rest may cancel one that a logarithm holds.
        inside = {a.argument for m in logs for a in m[0][0].argument.atoms if a.kind == "exp"}
        if inside.issuperset(Term({m: fmpq(1)}) for m in term.parts if m and m not in logs):
            yield Step("exponentials")
    groups = by_transcendental_part(term, ("exp",))
    has_exp = any(atom.kind == "exp" and atom.variables for m in term.parts for atom, _ in m)
    has_roots = any(e.denominator == 2 and a.variables for m in term.parts for a, e in m)
    high_roots = any(e.denominator > 2 and a.variables for m in term.parts for a, e in m)
    # The logarithm of a sum is seldom easier than the sum.
    is_product = all(
        len(by_transcendental_part(group)) == 1 and goal.region.signs(group) & NOT_NIL != NOT_NIL
        for group in groups
    )
    if (has_exp or high_roots) and len(groups) == 2 and is_product:
        if not any(goal.region.signs(group) & NIL for group in groups):
            yield Step("logarithms")
        for group in groups:
            for atom in factorise(group)[1]:
                if is_polynomial(atom.term) and goal.region.signs(atom.term) == AT_LEAST_NIL:
                    yield from split_on(atom.term, goal, depth=1)
                    return
    elif has_exp and len(groups) == 3 and len(term.variables) > 1:
        # The logarithm of a mean of exponentials has simple derivatives.
        rising = [group for group in groups if goal.region.shows(group, POSITIVE)]
        if len(rising) == 1 == len(rising[0]) and any(a.kind == "exp" for a in rising[0].atoms):
            yield Step("logarithms")
    elif has_roots and len(groups) <= 3:
        step = Step("squares", depth=int(len(groups) > 2))
        outcome = step.outcome(goal)
        if isinstance(outcome, Reduction) and roots_in(outcome.goals[0].term) < roots_in(term):
            yield step


def first_integers(goal: Goal) -> Iterator[Step]:
    """Treat the least value of an integer apart, if the goal fails between the integers."""
    integers = sorted(goal.region.integers & goal.term.variables)
    if len(goal.variables) < 2 or not integers:
        return
    relaxed = Goal(goal.term, goal.allowed, regions.region(goal.region.facts))
    point = samples.counterexample(relaxed)
    for name in integers if point else ():
        first = extent(name, goal.region)[0]
        if point and first and abs(point[name]) < _MOST_PEELED and not first.value.variables:
            yield from split_on(variable(name) - first.value, goal)

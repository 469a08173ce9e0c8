"""Rules that change the region: cases, lemmas and changes of variable."""

from fractions import Fraction
from typing import Any

from mdi_verify.core.proofs.analysis.calculus import is_defined, solved, without
from mdi_verify.core.proofs.budget import Inapplicable
from mdi_verify.core.proofs.goals import Goal, Reduction
from mdi_verify.core.proofs.goals import goal as new_goal
from mdi_verify.core.proofs.storage import checked, one_of, read_term
from mdi_verify.core.proofs.symbolic import signs as sg
from mdi_verify.core.proofs.symbolic.algebra import inverse, power, rebuilt, substituted
from mdi_verify.core.proofs.symbolic.intervals import exact
from mdi_verify.core.proofs.symbolic.regions import Region, region
from mdi_verify.core.proofs.symbolic.signs import AT_LEAST_NIL, AT_MOST_NIL, NIL
from mdi_verify.core.proofs.symbolic.terms import PI, Atom, Term, total, variable
from mdi_verify.core.proofs.wording import condition, written


def defined_term(goal: Goal, data: Any) -> Term:
    """A stored term that has a value wherever the goal speaks."""
    term = read_term(data, goal.region)
    if not (term.variables <= set(goal.variables) and is_defined(term, goal.region, [goal.term])):
        raise Inapplicable("a term is not evidently defined")
    return term


def cases(goal: Goal, term: Any, signs: Any) -> Reduction:
    subject = defined_term(goal, term)
    parts = [one_of(part, sg.RELATION) for part in checked(signs, list)]
    possible = goal.region.signs(subject)
    if any(sign & possible and not any(sign & part for part in parts) for sign in sg.SINGLE):
        raise Inapplicable("the cases are not exhaustive")
    return Reduction(
        lambda: f"take in turn {' and '.join(condition(subject, part) for part in parts)}",
        [goal.within(goal.region.assuming(subject, part)) for part in parts],
    )


def lemma(goal: Goal, term: Any, signs: Any) -> Reduction:
    subject, signs = defined_term(goal, term), one_of(signs, sg.RELATION)
    return Reduction(
        lambda: f"first show that {condition(subject, signs)}, then use it",
        [new_goal(subject, signs, goal.region), goal.within(goal.region.assuming(subject, signs))],
    )


def stronger(goal: Goal, signs: Any) -> Reduction:
    """Sign conditions that together imply the goal's, as ≥ and ≤ imply =."""
    parts, common = [one_of(part, sg.RELATION) for part in checked(signs, list)], sg.ANY
    for part in parts:
        common &= part
    if not sg.within(common, goal.allowed):
        raise Inapplicable("the conditions are too weak")
    return Reduction(
        lambda: "it is enough to show what follows",
        [new_goal(goal.term, part, goal.region) for part in parts],
    )


def contrapositive(goal: Goal, index: Any) -> Reduction:
    """Where the goal fails and the other conditions hold, one condition fails."""
    facts = dict(goal.region.facts)
    fact = list(facts)[one_of(index, range(len(facts)))]
    signs = facts.pop(fact)
    where = region(facts, goal.region.integers).assuming(goal.term, sg.ANY & ~goal.allowed)
    return Reduction(
        lambda: f"suppose not, and contradict {condition(fact, signs)}",
        [new_goal(fact, sg.ANY & ~signs, where)],
    )


def forget(goal: Goal, name: Any) -> Reduction:
    name = one_of(name, goal.variables)
    return Reduction(lambda: f"leave {name} aside", [goal.within(without(name, goal.region))])


def _replaced(goal: Goal, where: Region, name: str, value: Term) -> Goal:
    """The goal on `where`, throughout which a variable equals `value`."""
    facts = []
    for fact, signs in where.facts.items():
        try:
            facts.append((substituted(fact, name, value, where), signs))
        except Inapplicable:
            continue  # to drop a condition is always safe
    rest = region({}, where.integers - {name}).assuming_all(facts)
    term = goal.term if rest.is_empty else substituted(goal.term, name, value, where)
    return new_goal(term, goal.allowed, rest)


def eliminate(goal: Goal, equation: Any, name: Any) -> Reduction:
    equations = [fact for fact, signs in goal.region.facts.items() if signs == NIL]
    name = one_of(name, goal.variables)
    value = solved(equations[one_of(equation, range(len(equations)))], name, goal.region)
    return Reduction(
        lambda: f"put {name} = {written(value)}", [_replaced(goal, goal.region, name, value)]
    )


def combination(goal: Goal, multipliers: Any) -> Reduction:
    """Take from the term a multiple of each equation."""
    equations = [fact for fact, signs in goal.region.facts.items() if signs == NIL]
    factors = [defined_term(goal, data) for data in checked(multipliers, list)]
    if len(factors) != len(equations):
        raise Inapplicable("not a multiplier for each equation")
    multiples = total(q * equation for q, equation in zip(factors, equations, strict=True))
    return Reduction(
        lambda: f"subtract the equations, multiplied by {'; '.join(map(written, factors))}",
        [goal.about(goal.term - multiples)],
    )


def homogenise(goal: Goal, equation: Any) -> Reduction:
    """An equation G = H between forms of different degrees says that G/H, and its roots, are 1."""
    equations = [fact for fact, signs in goal.region.facts.items() if signs == NIL]
    fact, where = equations[one_of(equation, range(len(equations)))], goal.region
    degrees = {m: sum(e for atom, e in m if atom.kind == "variable") for m in fact.parts}
    low, high = min(degrees.values()), max(degrees.values())
    top = Term({m: c for m, c in fact.parts.items() if degrees[m] == high})
    if low == high or not any(where.shows(side, sg.NOT_NIL) for side in (top, top - fact)):
        raise Inapplicable("the sides of the equation may vanish")
    rest = region({t: s for t, s in where.facts.items() if t != fact}, where.integers)
    unit = power((top - fact) * inverse(top, rest), Fraction(1) / (high - low), rest)
    scaled = {Atom("variable", name=name): variable(name) * unit for name in fact.variables}
    facts = [(rebuilt(term, rest, scaled), signs) for term, signs in rest.facts.items()]
    return Reduction(
        lambda: f"multiply {', '.join(sorted(fact.variables))} by {written(unit)}, which is 1",
        [new_goal(rebuilt(goal.term, rest, scaled), goal.allowed, rest.assuming_all(facts))],
    )


def enclose(goal: Goal, name: Any, low: Any, high: Any) -> Reduction:
    """Trade the curved conditions on one variable for a range. Either end may be None."""
    name, where = one_of(name, goal.variables), goal.region
    ends = [(end, side) for end, side in ((low, 1), (high, -1)) if end is not None]
    gaps = [(variable(name) - defined_term(goal, end)) * side for end, side in ends]
    plain = Atom("variable", name=name), 1
    kept = {
        fact: signs
        for fact, signs in where.facts.items()
        if fact.variables != {name} or all(p == plain for p in fact.powers if p[0].variables)
    }
    wider = region(kept, where.integers).assuming_all((gap, AT_LEAST_NIL) for gap in gaps)
    return Reduction(
        lambda: f"the conditions give {' and '.join(condition(g, AT_LEAST_NIL) for g in gaps)}",
        [*(new_goal(gap, AT_LEAST_NIL, where) for gap in gaps), goal.within(wider)],
    )


def define(goal: Goal, name: Any, term: Any, old: Any) -> Reduction:
    """Name a term, and write the variable `old` by means of that name."""
    meaning, old = defined_term(goal, term), one_of(old, goal.variables)
    if not checked(name, str).strip() or name in goal.variables or name in goal.region.integers:
        raise Inapplicable("the name is taken")
    new, values = variable(name), goal.region.ranges.of(meaning)
    where = goal.region.assuming(new, goal.region.signs(meaning))
    for end, signs in (values.low, AT_LEAST_NIL), (values.high, AT_MOST_NIL):
        if (bound := exact(end)) is not None and bound.height_bits() < 64:
            where = where.assuming(new - bound, signs)
    value = solved(new - meaning, old, where)
    return Reduction(
        lambda: f"let {name} = {written(meaning)}, so that {old} = {written(value)}",
        [_replaced(goal, where, old, value)],
    )


def reflect(goal: Goal, name: Any) -> Reduction:
    name = one_of(name, goal.variables)

    def mirrored(term: Term) -> Term:
        return substituted(term, name, -variable(name), region({}))

    facts = [(mirrored(fact), signs) for fact, signs in goal.region.facts.items()]
    where = region({}, goal.region.integers).assuming_all(facts)
    return Reduction(
        lambda: f"write −{name} for {name}", [new_goal(mirrored(goal.term), goal.allowed, where)]
    )


def period(goal: Goal, name: Any) -> Reduction:
    """The variable occurs only in sines and cosines, with integer frequencies."""
    name = one_of(name, goal.variables)
    x = variable(name)

    def repeats(term: Term) -> bool:
        return all(
            name not in atom.variables
            or (atom.kind in ("sin", "cos") and advances_by_turns(atom.argument))
            or (atom.kind != "variable" and all(map(repeats, atom.arguments)))
            for monomial in term.parts
            for atom, _ in monomial
        )

    def advances_by_turns(angle: Term) -> bool:
        frequency = angle.parts.get(next(iter(x.parts)))
        return frequency is not None and frequency.q == 1 and repeats(angle - x * frequency)

    if not repeats(goal.term):
        raise Inapplicable("the term is not periodic")
    turn = without(name, goal.region).assuming_all([(x, AT_LEAST_NIL), (x - PI * 2, AT_MOST_NIL)])
    return Reduction(lambda: f"both sides have period 2π in {name}", [goal.within(turn)])

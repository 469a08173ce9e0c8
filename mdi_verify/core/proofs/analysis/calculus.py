"""Derivatives, where terms are defined or smooth, and the value or bounds of a variable."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from flint import fmpq

from mdi_verify.core.proofs.budget import Inapplicable, remembered
from mdi_verify.core.proofs.symbolic import algebra
from mdi_verify.core.proofs.symbolic import signs as sg
from mdi_verify.core.proofs.symbolic.algebra import HALF
from mdi_verify.core.proofs.symbolic.polynomials import collected, factorise
from mdi_verify.core.proofs.symbolic.regions import Region, region
from mdi_verify.core.proofs.symbolic.signs import (
    AT_LEAST_NIL,
    NEGATIVE,
    NIL,
    NOT_NIL,
    POSITIVE,
    Signs,
)
from mdi_verify.core.proofs.symbolic.terms import (
    ONE,
    PI,
    Atom,
    Exponent,
    Term,
    as_rational,
    product,
    total,
    variable,
)


def derivative(term: Term, name: str, where: Region) -> Term:
    """The derivative at the points of `where` at which `term` is smooth."""

    def compute() -> Term:
        return collected(
            total(
                product(c * as_rational(e), {**dict(m), atom: e - 1}) * _slope(atom, name, where)
                for m, c in term.parts.items()
                for atom, e in m
                if name in atom.variables
            )
        )

    return remembered(("derivative", term, name, where), compute)


def _slope(atom: Atom, name: str, where: Region) -> Term:
    if atom.kind == "variable":
        return ONE
    return remembered(
        ("slope", atom, name, where),
        lambda: _outer_slope(atom, where) * derivative(atom.argument, name, where),
    )


def _outer_slope(atom: Atom, where: Region) -> Term:
    inner = atom.argument
    match atom.kind:
        case "group":
            return ONE
        case "exp":
            return atom.term
        case "log":
            return algebra.inverse(inner, where)
        case "abs":
            return atom.term * algebra.inverse(inner, where)
        case "sin":
            return Atom("cos", inner).term
        case "cos":
            return -Atom("sin", inner).term
        case "atan":
            return algebra.inverse(1 + inner * inner, where)
        case "asin":
            return algebra.power(1 - inner * inner, -HALF, where)
        case "erfc":
            return algebra.exp(-inner * inner) * algebra.power(PI, -HALF, where) * -2
        case "lgamma":
            return Atom("digamma", inner).term
        case "digamma":
            return Atom("zeta", ONE * 2, inner).term
        case "zeta":
            return -atom.arguments[0] * Atom("zeta", atom.arguments[0] + 1, inner).term
    raise Inapplicable("a power whose base may be zero has no derivative")


def _conditions(atom: Atom, exponent: Exponent, smooth: bool) -> Iterator[tuple[Term, Signs]]:
    """What makes a power of an atom defined, or smooth, once its arguments are."""
    inside = POSITIVE if smooth else AT_LEAST_NIL
    if exponent < 0:
        yield atom.term, NOT_NIL
    if exponent.denominator != 1:
        yield atom.term, inside
    if atom.kind in ("log", "lgamma", "digamma", "zeta"):
        yield atom.argument, POSITIVE
    elif atom.kind == "asin":
        yield from ((1 + atom.argument * side, inside) for side in (1, -1))
    elif atom.kind == "abs" and smooth:
        yield atom.argument, NOT_NIL
    elif atom.kind == "pow":
        yield from [(ONE, NIL)] if smooth else ((a, AT_LEAST_NIL) for a in atom.arguments)


def smoothness(term: Term, name: str) -> list[tuple[Term, Signs]]:
    """Conditions, inner ones first, for `term` to be smooth in `name` if the rest is defined."""
    return [
        condition
        for atom, exponent in term.powers
        if name in atom.variables
        for condition in _conditions(atom, exponent, smooth=True)
    ]


def is_smooth(term: Term, name: str, where: Region) -> bool:
    return all(where.shows(*condition) for condition in smoothness(term, name))


def is_defined(term: Term, where: Region, given: Iterable[Term] = ()) -> bool:
    """Whether `term` is defined at each point of `where` at which those `given` are."""
    powers = [power for other in (*given, *where.facts) for power in other.powers]
    atoms = {atom for atom, _ in powers}
    known = {c for power in powers if power[0].kind != "pow" for c in _conditions(*power, False)}
    return all(
        condition in known or where.shows(*condition)
        for atom, exponent in term.powers
        if not (atom in atoms and type(exponent) is int and exponent > 0)
        for condition in _conditions(atom, exponent, smooth=False)
    )


def _separated(term: Term, name: str) -> tuple[Term, Term, Term] | None:
    """(A, g, B) if `term` is A·g + B, where g is a monomial and only g has the variable."""
    cores = {tuple(p for p in m if name in p[0].variables) for m in term.parts} - {()}
    if len(cores) != 1:
        return None
    core = cores.pop()
    weight = {
        tuple(p for p in m if p not in core): c for m, c in term.parts.items() if core[0] in m
    }
    rest = {m: c for m, c in term.parts.items() if core[0] not in m}
    return Term(weight), Term({core: fmpq(1)}), Term(rest)


def solved(term: Term, name: str, where: Region, depth: int = 5) -> Term:
    """The value of a variable at each point of `where` at which `term` is zero."""
    separated = _separated(term, name)
    if separated is None and depth:
        others = [a.term for a in factorise(term)[1] if not where.shows(a.term, NOT_NIL)]
        if len(others) == 1 and _separated(others[0], name):
            return solved(others[0], name, where, depth - 1)
    if separated is None or not depth or not where.shows(separated[0], NOT_NIL):
        raise Inapplicable(f"cannot solve for {name}")
    weight, core, rest = separated
    value = collected(-rest * algebra.inverse(weight, where))
    if core.atom and core.atom.kind == "variable":
        return value
    if core.atom and core.atom.kind == "log":
        return solved(core.atom.argument - algebra.exp(value), name, where, depth - 1)
    (monomial,) = core.parts
    if len(monomial) == 1 and monomial[0][0].kind != "exp" and monomial[0][1] != 1:
        atom, exponent = monomial[0]
        if exponent == -1 or where.shows(atom.term, AT_LEAST_NIL):
            root = algebra.power(value, 1 / (HALF * 2 * exponent), where)
            return solved(atom.term - root, name, where, depth - 1)
    if not all(where.shows(atom.term, POSITIVE) for atom, _ in monomial):
        raise Inapplicable(f"cannot solve for {name}")
    return solved(algebra.log(core, where) - algebra.log(value, where), name, where, depth - 1)


@dataclass(frozen=True)
class Bound:
    value: Term
    strict: bool


def bounds(name: str, where: Region) -> tuple[list[Bound], list[Bound]]:
    """The lower and the upper bounds of a variable, from the conditions that are linear in it."""

    def compute() -> tuple[list[Bound], list[Bound]]:
        lower, upper = [], []
        for fact, signs in where.facts.items():
            separated = _separated(fact, name)
            if separated is None or separated[1] != variable(name):
                continue
            weight, _, rest = separated
            if where.signs(weight) in (NEGATIVE, POSITIVE):
                signs = sg.of_product(signs, where.signs(weight))
                bound = Bound(-rest * algebra.inverse(weight, where), not signs & NIL)
                lower += [] if signs & NEGATIVE else [bound]
                upper += [] if signs & POSITIVE else [bound]
        return lower, upper

    return remembered(("bounds", name, where), compute)


def without(name: str, where: Region) -> Region:
    """A region that holds the projection of `where` along a variable."""

    def compute() -> Region:
        lower, upper = bounds(name, where)
        kept = {fact: signs for fact, signs in where.facts.items() if name not in fact.variables}
        return region(kept, where.integers - {name}).assuming_all(
            (high.value - low.value, POSITIVE if low.strict or high.strict else AT_LEAST_NIL)
            for low in lower
            for high in upper
        )

    return remembered(("without", name, where), compute)


def extent(name: str, where: Region) -> tuple[Bound | None, Bound | None]:
    """One lower and one upper bound: the sharpest, if that is evident."""
    rest = without(name, where)

    def best(candidates: list[Bound], side: int) -> Bound | None:
        return max(
            candidates,
            key=lambda bound: (
                sum(rest.shows((bound.value - c.value) * side, AT_LEAST_NIL) for c in candidates),
                len(bound.value.variables),
            ),
            default=None,
        )

    lower, upper = bounds(name, where)
    return best(lower, 1), best(upper, -1)

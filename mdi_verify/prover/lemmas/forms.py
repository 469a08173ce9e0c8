"""Algebra on terms, for finding steps. It ignores where terms are defined, and proves nothing."""

import functools
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any

from mdi_verify.claims import terms as fn
from mdi_verify.claims.expressions import Call, Definition, Expression, Node, Piecewise, expression
from mdi_verify.claims.propositions import Comparison
from mdi_verify.core.lemmas import scalar
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.scopes import Scope
from mdi_verify.core.lemmas.terms import ZERO, kind, number
from mdi_verify.core.proofs.budget import Inapplicable, remembered
from mdi_verify.core.proofs.symbolic import polynomials
from mdi_verify.core.proofs.symbolic.terms import ONE as UNIT
from mdi_verify.core.proofs.symbolic.terms import Atom, Term, total
from mdi_verify.core.proofs.translation import Reader

ONE = expression(1)
Varies = Callable[[Expression], bool]


def whole(term: Any) -> Expression:
    """Marks a term that a linear step is to leave in one piece."""
    return fn.let("·", term)


def order_named(name: str, order: Expression) -> Expression:
    """A number stays as it is, since a name would hide that its power is a polynomial."""
    return fn.let(name, order) if number(order) is None else order


def unnamed(node: Node) -> Any:
    def change(part: Node) -> Node | None:
        return unnamed(part.operands[0]) if isinstance(part, Definition) else None

    return remembered(("unnamed", node), lambda: tm.rewritten(node, change))


def plus(*terms: Any) -> Expression:
    first, *others = [t for t in map(expression, terms) if t is not ZERO] or [ZERO]
    for other in others:
        first = first - other.operands[0] if kind(other) == "negate" else first + other
    return first


def negative(term: Expression) -> Expression:
    if (value := number(term)) is not None:
        return expression(-value)
    return term.operands[0] if kind(term) == "negate" else -term


def minus(first: Any, second: Any) -> Expression:
    first, second = expression(first), expression(second)
    if (value := number(first)) is not None and (other := number(second)) is not None:
        return expression(value - other)
    return first if second is ZERO else negative(second) if first is ZERO else first - second


def times(*factors: Any) -> Expression:
    first, *others = [f for f in map(expression, factors) if f is not ONE] or [ONE]
    if any(factor is ZERO for factor in (first, *others)):
        return ZERO
    return functools.reduce(lambda u, v: negative(v) if number(u) == -1 else u * v, others, first)


def over(top: Any, bottom: Any) -> Expression:
    top, bottom = expression(top), expression(bottom)
    return top if top is ZERO or bottom is ONE else top / bottom


def contains(node: Node, part: Expression) -> bool:
    """Whether the letter or atom `part` is in `node`, but inside no other atom."""
    if tm.is_atom(part):
        return any(tm.same(atom, part) for atom in tm.atoms(node))
    return any(found is part for found in tm.surface(node))


def put(node: Node, part: Expression, value: Expression) -> Any:
    return (tm.replaced if tm.is_atom(part) else tm.plugged)(node, part, value)


def slope(term: Expression, by: Expression) -> Expression:
    """The derivative in a letter or an atom, with all other atoms held fixed."""
    if not contains(term, by) or kind(term) == "indicator":
        return ZERO
    if not isinstance(term, Call | Definition | Piecewise) or tm.is_atom(term):
        return ONE
    if not isinstance(term, Call):
        return slope(term.operands[-1], by)
    u, v = term.operands[0], term.operands[-1]
    du, dv = slope(u, by), slope(v, by)
    match kind(term):
        case "add":
            return plus(du, dv)
        case "subtract":
            return minus(du, dv)
        case "multiply":
            return plus(times(du, v), times(u, dv))
        case "divide":
            return minus(over(du, v), over(times(u, dv), v**2))
        case "power":
            lowered = u if number(v) == 2 else u ** minus(v, 1)
            return plus(times(v, lowered, du), times(term, fn.log(u), dv))
    outer = {"negate": -1, "exp": term, "log": 1 / u, "sqrt": 1 / (2 * term), "abs": u / term}
    outer |= {"sin": fn.cos(u), "cos": -fn.sin(u), "sinh": fn.cosh(u), "cosh": fn.sinh(u)}
    outer |= {"erfc": -2 * fn.exp(-(u**2)) / fn.sqrt(fn.pi), "atan": 1 / (1 + u**2)}
    tm.require(kind(term) in outer, "the term has no simple derivative")
    return times(outer[kind(term)], du)


def trend(term: Expression, atom: Expression) -> int:
    """1 if `term` seems to rise with `atom`, −1 if it seems to fall, and otherwise 0."""
    if tm.is_atom(term) or not isinstance(term, Call):
        return int(tm.is_atom(term) and tm.same(term, atom))
    signs = [trend(operand, atom) for operand in term.operands]
    u, v = (term.operands[0], term.operands[-1]) if signs else (ONE, ONE)
    match kind(term):
        case "subtract" | "negate":
            signs[-1] *= -1
        case "multiply":
            signs = [signs[0] * _look(v), signs[1] * _look(u)]
        case "divide":
            signs = [signs[0] * _look(v), -signs[1] * _look(u)]
        case "power":
            signs[0] *= _look(v)
    return (max(signs, default=0) > 0) - (min(signs, default=0) < 0)


def _look(term: Expression) -> int:
    """−1 if it is written with a minus sign."""
    if kind(term) in ("multiply", "divide"):
        return _look(term.operands[0]) * _look(term.operands[1])
    return -1 if kind(term) == "negate" or (number(term) or 0) < 0 else 1


def upward(comparison: Comparison) -> Comparison:
    """With the smaller side on the left."""
    if comparison.relation[0] != ">":
        return comparison
    return tm.compared(comparison.right, tm.FLIPPED[comparison.relation], comparison.left)


def isolated(goal: Comparison, atom: Expression) -> tuple[int, Expression]:
    """(1, b) if atom ≤ b looks enough for `goal`, and (−1, b) if atom ≥ b does."""
    small, large = upward(goal).operands
    side, term, bound = (1, small, large) if contains(small, atom) else (-1, large, small)
    while not (tm.is_atom(term) and tm.same(term, atom)):
        tm.require(isinstance(term, Call) and not contains(bound, atom), "the term recurs")
        u, v = term.operands[0], term.operands[-1]
        is_first = contains(u, atom)
        inner, other = (u, v) if is_first else (v, u)
        match kind(term), is_first:
            case "add", _:
                bound = minus(bound, other)
            case "subtract", _:
                side, bound = (side, plus(bound, v)) if is_first else (-side, minus(u, bound))
            case "negate", _:
                side, bound = -side, negative(bound)
            case "multiply", _:
                side, bound = side * _look(other), over(bound, other)
            case "divide", _:
                side, bound = (side * _look(v), times(bound, v)) if is_first else (-side, u / bound)
            case "power", True:
                inverse = v.operands[1] if kind(v) == "divide" and v.operands[0] is ONE else 1 / v
                side, bound = side * _look(v), fn.sqrt(bound) if number(v) == 2 else bound**inverse
            case "sqrt", _:
                bound = bound**2
            case "exp" | "log", _:
                bound = fn.log(bound) if kind(term) == "exp" else fn.exp(bound)
            case _:
                raise Inapplicable("the term cannot be isolated")
        term = inner
    tm.require(not contains(bound, atom), "the term recurs")
    return side, bound


class Writer:
    """Writes terms of the scalar prover's normal form as terms of claims."""

    def __init__(self, abstract: scalar.Abstraction) -> None:
        self._abstract = abstract

    def back(self, term: Term) -> Expression:
        parts = sorted(term.parts.items(), key=lambda part: part[1] < 0)
        return plus(*(self._monomial(powers, Fraction(int(c.p), int(c.q))) for powers, c in parts))

    def _monomial(self, powers: Iterable[tuple[Atom, Any]], coefficient: Fraction) -> Expression:
        top, bottom = (
            [expression(abs(coefficient.numerator))],
            [expression(coefficient.denominator)],
        )
        exponents: dict[Atom | None, Term] = {}
        for atom, exponent in powers:
            base, share = _as_power(atom)
            exponents[base] = exponents.get(base, UNIT * 0) + share * exponent
        for base, power in exponents.items():
            is_below = base is not None and power.rational is not None and power.rational < 0
            size = self.back(-power if is_below else power)
            value = fn.exp(size) if base is None else _raised(self._atom(base), size)
            (bottom if is_below else top).append(value)
        value = over(times(*top), times(*bottom))
        return negative(value) if coefficient < 0 else value

    def _atom(self, atom: Atom) -> Expression:
        if atom.kind == "variable":
            return unnamed(self._abstract.meanings[atom.name])
        arguments = list(map(self.back, atom.arguments))
        match atom.kind:
            case "pi" | "group":
                return arguments[0] if arguments else fn.pi
            case "abs":
                return abs(arguments[0])
            case "pow":
                return arguments[0] ** arguments[1]
            case "lgamma":
                return fn.log(fn.gamma(arguments[0]))
        tm.require(atom.kind in fn.ELEMENTARY, "the function has no name in claims")
        return fn.ELEMENTARY[atom.kind](*arguments)


class Normal(Writer):
    """Carries terms to the normal form and back, in the light of what is known of them."""

    def __init__(self, scope: Scope, *about: Node) -> None:
        super().__init__(scalar.Abstraction(hides=True))
        given = [self._abstract(_opaque(h)) for h in scope.bearing_on(*map(unnamed, about))]
        integers = [n for n, meaning in self._abstract.meanings.items() if tm.is_integer(meaning)]
        self.region = remembered(
            ("region", *given, *integers), lambda: scalar.region_of(given, integers)
        )

    def of(self, node: Expression) -> Term:
        plain = self._abstract(_opaque(node))
        return remembered(
            ("normal", self.region, plain),
            lambda: polynomials.collected(Reader(self.region).term(plain)),
        )

    def name_of(self, letter: Expression) -> str:
        return str(self._abstract(letter).name)

    def split(self, node: Expression, varies: Varies) -> list[tuple[Expression, Expression]]:
        """`node` as a sum of fixed coefficients times products that vary; one product may be 1."""
        groups: dict[Any, list[Term]] = {}
        for powers, c in self.of(node).parts.items():
            moving = tuple(p for p in powers if self.moves(p[0], varies))
            groups.setdefault(moving, []).append(
                Term({tuple(p for p in powers if p not in moving): c})
            )
        return [
            (self.back(polynomials.collected(total(fixed))), self._monomial(moving, Fraction(1)))
            for moving, fixed in groups.items()
        ]

    def moves(self, atom: Atom, varies: Varies) -> bool:
        return any(varies(unnamed(self._abstract.meanings[name])) for name in atom.variables)


def _raised(base: Expression, exponent: Expression) -> Expression:
    if (
        number(exponent) is None
        and kind(exponent) == "divide"
        and all(map(number, exponent.operands))
    ):
        exponent = expression(exponent.operands[0].value / exponent.operands[1].value)
    return base if exponent is ONE else fn.sqrt(base) if number(exponent) == 0.5 else base**exponent


def _as_power(atom: Atom) -> tuple[Atom | None, Term]:
    """A base and an exponent; None stands for e."""
    if atom.kind != "exp":
        return atom, UNIT
    for powers, c in atom.argument.parts.items() if len(atom.argument) == 1 else ():
        for power in powers:
            if power[0].kind == "log" and power[1] == 1:
                inner = power[0].argument
                rest = Term({tuple(p for p in powers if p != power): c})
                return inner.atom or Atom("group", inner), rest
    return None, atom.argument


def _opaque(node: Node) -> Any:
    def change(part: Node) -> Node | None:
        if isinstance(part, Piecewise) or kind(part) == "indicator":
            return fn.let("w", part)
        return part if tm.is_atom(part) else None

    return remembered(("opaque", node), lambda: tm.rewritten(unnamed(node), change))


def is_random(term: Expression) -> bool:
    return term.is_random


def combination(pairs: Sequence[tuple[Any, Expression]]) -> Expression:
    """Σ coefficient·term, with each term but 1 marked as whole."""
    return plus(*(times(c, g if g is ONE else whole(g)) for c, g in pairs))

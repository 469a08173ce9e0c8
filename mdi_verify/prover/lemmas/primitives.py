"""Integrals, series and sums of explicit terms: closed forms, and comparison with a primitive."""

import functools
import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

from mdi_verify.claims import terms as fn
from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.language.indices import Reduction
from mdi_verify.claims.variables import Scalar
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.rules.calculus import Line, substituted
from mdi_verify.core.lemmas.scopes import Fact
from mdi_verify.core.lemmas.terms import ZERO, kind, require
from mdi_verify.core.proofs.budget import Inapplicable
from mdi_verify.prover.lemmas import forms
from mdi_verify.prover.lemmas.context import Context, attempt, first, found, guarded
from mdi_verify.prover.lemmas.forms import ONE, plus, slope, whole

_ROUNDS = 6


def _is_explicit(f: Expression, letter: Scalar) -> bool:
    return not any(a.is_random or letter.name in tm.scalar_names(a) for a in tm.atoms(f))


def primitive_of(inner: Context, f: Expression, discrete: bool) -> Expression:
    """F with F′ = f, or F(k) − F(k − 1) = f(k). Each round cancels the leading part of the rest."""
    x = inner.scope.letter
    normal = inner.normal(f, x)

    def varies(term: Expression) -> bool:
        return x.name in tm.scalar_names(term)

    def rate(term: Expression) -> Expression:
        return term - tm.plugged(term, x, x - 1) if discrete else slope(term, x)

    def rest_of(term: Expression) -> list[tuple[Expression, Expression]]:
        return normal.split(term, varies)

    total, rest = ZERO, rest_of(f)
    for _ in range(_ROUNDS):
        if not rest:
            return normal.back(normal.of(total))
        coefficient, part = max(rest, key=lambda pair: _degree(pair[1], x))
        options: list[Any] = []
        for guess in _guesses(part, x, discrete):
            made = attempt(rest_of, rate(guess)) or []
            ratio = attempt(rest_of, rate(guess) / part) or []
            share = next((c for c, g in made if tm.same(g, part)), None)
            share = ratio[0][0] if len(ratio) == 1 and ratio[0][1] is ONE else share
            if share is not None:
                candidate = plus(total, coefficient / share * guess)
                left = rest_of(f - rate(candidate))
                growth = max((_degree(g, x) for _, g in left), default=-math.inf)
                options.append(((growth, len(left), len(options)), candidate, left))
        require(options, "no primitive was found")
        _, total, rest = min(options, key=lambda option: option[0])
    raise Inapplicable("no primitive was found")


def _degree(term: Any, x: Scalar) -> float:
    """Roughly, the power of x and of ln x in a product."""
    match kind(term), term.operands:
        case "multiply" | "divide" as sign, [u, v]:
            return _degree(u, x) + _degree(v, x) * (1 if sign == "multiply" else -1)
        case "power", [u, v]:
            return _degree(u, x) * float(tm.number(v) or 1)
        case "log", _:
            return 0.01
    return float(term is x)


def _guesses(part: Expression, x: Scalar, discrete: bool) -> Iterator[Expression]:
    yield from (part * x, part)
    inside = [p for p in tm.surface(part) if isinstance(p, Expression) and forms.contains(p, x)]
    sums = [p for p in inside if kind(p) in ("add", "subtract")]
    yield from (part * total for total in sums[:2])
    if discrete:
        return
    yield from (part / x, part * x * fn.log(x))
    for total in sums[:1]:
        yield from (fn.log(total), part * total / x, fn.atan(x))
    for term in inside:
        if kind(term) in ("sin", "cos"):
            other = (fn.cos if kind(term) == "sin" else fn.sin)(term.operands[0])
            yield tm.rewritten(part, lambda p, old=term, new=other: new if p is old else None)  # type: ignore[misc]
    if kind(part) == "exp":
        gradient = slope(part.operands[0], x)
        yield fn.erfc(-gradient / fn.sqrt(-2 * slope(gradient, x)))


def _at_end(context: Context, inner: Context, primitive: Expression, side: int) -> Expression:
    line = Line(context.ready(), inner.scope, primitive)
    term = line.limit(line.term(primitive, line.inside), side)
    return forms.Writer(line.abstract).back(term)


def _evaluated(context: Context, atom: Reduction, primitive: Expression) -> Fact:
    _, inner = context.measure(atom)
    if atom.kind == "integral":
        ends = (_at_end(context, inner, primitive, side) for side in (1, -1))
        return context.step("antiderivative", atom, primitive, context.tidy(forms.minus(*ends)))
    if tm.infinite_sign(atom.high):
        return context.step("telescoping", atom, primitive, _at_end(context, inner, primitive, 1))
    return context.step(
        "telescoping", atom, primitive, tm.plugged(primitive, inner.scope.letter, atom.high)
    )


def closed_form(context: Context, atom: Reduction) -> Fact | None:
    measure, inner = context.measure(atom)
    f, x = measure.integrand, inner.scope.letter
    inner.real(f)
    if not _is_explicit(f, x):
        return None
    if atom.kind == "integral" and (split := attempt(_at_zero, context, atom, f, x)):
        return split
    ways = [lambda: _evaluated(context, atom, primitive_of(inner, f, atom.kind == "sum"))]
    if atom.kind == "integral" and atom.low is ZERO and tm.infinite_sign(atom.high):
        ways.append(lambda: _as_gamma(context, atom))
    return first(ways)


def _as_gamma(context: Context, atom: Reduction) -> Fact:
    """The integral of c·x^(a − 1)·exp(−b·x^r) over the positive numbers."""
    measure, inner = context.measure(atom)
    x, f = inner.scope.letter, inner.tidy(measure.integrand)
    decay = found(next((p for p in tm.surface(f) if kind(p) == "exp"), None))
    rest, [g] = tm.rewritten(f, lambda p: ONE if p is decay else None), decay.operands
    r, degree = (inner.tidy(x * slope(term, x) / term) for term in (g, rest))
    require(x.name not in tm.scalar_names(r + degree), "the integrand is of another form")
    b, c = (context.tidy(tm.plugged(term, x, ONE)) for term in (-g, rest))
    if r is not ONE or b is not ONE:
        change = context.tidy(b ** (-1 / r)), context.tidy(1 / r)
        context.real(substituted(context.scope, atom, *change))
        return context.step("change_of_variable", atom, *change)
    euler = context.step("gamma_function", context.tidy(degree + 1))
    if tm.same(euler.statement.left, atom):
        return euler
    fact = context.integrated(atom, "==", c * whole(tm.opened(euler.statement.left, x)))
    return context.follows(atom == c * euler.statement.right, fact, euler)


def _at_zero(context: Context, atom: Reduction, f: Expression, x: Scalar) -> Fact | None:
    """Split the range where the integrand has a corner or may change its sign."""
    scope, inner = context.scope, context.measure(atom)[1]
    if any(inner.scope.is_evident(side) for side in (x >= 0, x <= 0)):
        return None
    has_corner = any(kind(p) == "abs" and forms.contains(p, x) for p in tm.surface(f))
    if not has_corner and (inner.glance(f >= 0) or inner.glance(f <= 0)):
        return None
    halves = [_over(atom, atom.low, ZERO), _over(atom, ZERO, atom.high)]
    context.at(scope).real(*halves)
    return context.step("adjacent", atom, ZERO)


def _over(atom: Reduction, low: Expression, high: Expression) -> Reduction:
    return atom.with_operands((atom.index, low, high, atom.body))


def bounds(
    context: Context, atom: Reduction, side: int, wanted: Expression | None
) -> Iterator[Callable[[], Fact]]:
    """Bounds from above, for side 1, or from below, by terms that have a primitive."""
    measure, inner = context.measure(atom)
    f, x = measure.integrand, inner.scope.letter
    if not _is_explicit(f, x):
        return
    compare = functools.partial(_compared, context, atom, side)
    is_sum = atom.kind == "sum"
    if wanted is not None:
        # The bound that is asked for, as a function of an end, is itself a primitive.
        for end, sign in (atom.low, -1), (atom.high, 1):
            for letter in [p for p in tm.surface(end) if isinstance(p, Scalar)][:1]:
                at = context.tidy(x + letter - end + (is_sum and sign < 0) * 1)
                if forms.contains(wanted, letter) and not forms.contains(at, letter):
                    yield functools.partial(
                        compare, forms.times(sign, tm.plugged(wanted, letter, at))
                    )
    if not is_sum:
        for simpler in guarded(_simpler(inner, f, x)):
            yield lambda g=simpler: compare(primitive_of(inner, g, False))  # type: ignore[misc]
        return
    primitive = primitive_of(inner, f, False)
    for shift in (0, 1, Fraction(1, 2)):
        moved = tm.plugged(primitive, x, plus(x, shift))
        yield functools.partial(compare, moved)
        for count in 1, 2:
            yield functools.partial(_after_first, context, atom, side, moved, count)


def _simpler(inner: Context, f: Expression, x: Scalar) -> Iterator[Expression]:
    """The integrand without one of its factors, which may be at most 1, or at least 1."""
    if kind(f) in ("multiply", "divide"):
        u, v = f.operands
        yield from (u, v if kind(f) == "multiply" else 1 / v)
    low = inner.scope.points[-1].low
    if not tm.infinite_sign(low):
        yield f * x / low


def _compared(context: Context, atom: Reduction, side: int, primitive: Expression) -> Fact:
    measure, inner = context.measure(atom)
    x = inner.scope.letter
    rate = (
        primitive - tm.plugged(primitive, x, x - 1) if atom.kind == "sum" else slope(primitive, x)
    )
    relation = "<=" if side > 0 else ">="
    pointwise = inner.follows(tm.compared(measure.integrand, relation, rate))
    value = _evaluated(context, measure.of(rate), primitive)  # type: ignore[arg-type]
    fact = context.integrated(atom, relation, whole(rate), pointwise)
    return context.follows(tm.compared(atom, relation, value.statement.right), fact, value)


def _after_first(
    context: Context, atom: Reduction, side: int, primitive: Expression, count: int
) -> Fact:
    """As `_compared`, with the first terms kept as they are."""
    middle = context.tidy(atom.low + (count - 1))
    head, rest = _over(atom, atom.low, middle), _over(atom, middle + 1, atom.high)
    bound = _compared(context, rest, side, primitive)
    context.real(head)
    split = context.step("adjacent", atom, middle)
    relation = bound.statement.relation
    return context.follows(tm.compared(atom, relation, head + bound.statement.right), split, bound)

"""Bounds on the mean of a function by its tangents and chords, and on a variance."""

import functools
from collections.abc import Callable, Iterator

from mdi_verify.claims.expressions import Expression
from mdi_verify.claims.terms import let, sqrt
from mdi_verify.core.lemmas import terms as tm
from mdi_verify.core.lemmas.scopes import Fact
from mdi_verify.core.lemmas.terms import ZERO, kind, mean
from mdi_verify.prover.lemmas import expansion, forms, generating, pointwise
from mdi_verify.prover.lemmas.context import Context
from mdi_verify.prover.lemmas.forms import whole


def bounds(context: Context, atom: Expression, side: int) -> Iterator[Callable[[], Fact]]:
    [f] = atom.operands
    relation = "<=" if side > 0 else ">="
    letters = [a for a in tm.atoms(f) if a.is_random]
    if side > 0 and _is_of_one_conditional(f):
        yield functools.partial(conditional_jensen, context, atom)
    if kind(f) == "power" and tm.number(f.operands[1]) == 2 and kind(f.operands[0]) == "subtract":
        z, centre = f.operands[0].operands
        if side > 0 and tm.same(centre, mean(z)):
            yield from _variance(context, atom, z, [a for a in letters if tm.is_letter(a)])
    if side > 0 and kind(f) == "abs":
        yield functools.partial(_root_mean_square, context, atom)
    if len(letters) == 1 and f is not letters[0]:
        yield functools.partial(_tangent, context, atom, letters[0], relation)
        yield functools.partial(_chord, context, atom, letters[0], relation)


def _root_mean_square(context: Context, atom: Expression) -> Fact:
    square = mean(atom.operands[0].operands[0] ** 2)
    context.real(square)
    return pointwise.prove(context, atom <= sqrt(square), atom, 1)


def _tangent(context: Context, atom: Expression, x: Expression, relation: str) -> Fact:
    [f], (centre, is_mean) = atom.operands, expansion.mean_of(context, x)
    level, gain = (tm.replaced(term, x, centre) for term in (f, forms.slope(f, x)))
    fact = context.integrated(atom, relation, level + gain * (whole(x) - centre))
    return context.follows(tm.compared(atom, relation, level), fact, is_mean)


def _chord(context: Context, atom: Expression, x: Expression, relation: str) -> Fact:
    [f], (low, high) = atom.operands, generating.extent(context, x)
    tm.require(low is not None and high is not None, "the variable is not bounded")
    tm.require(context.glance(low != high), "the chord may be a point")
    for end, beside in (low, ">="), (high, "<="):
        context.learn(context.integrated(mean(x), beside, end))
    at_low, at_high = (tm.replaced(f, x, end) for end in (low, high))
    gain = context.tidy((at_high - at_low) / (high - low))
    return context.integrated(atom, relation, at_low + gain * (whole(x) - low))


def _variance(
    context: Context, atom: Expression, z: Expression, letters: list[Expression]
) -> Iterator[Callable[[], Fact]]:
    """The mean square distance from the mean is at most that from any other point."""
    if tm.is_letter(z):
        low, high = generating.extent(context, z)
        points = [(low + high) / 2] if low is not None and high is not None else []
    else:
        points = [functools.reduce(lambda term, x: tm.replaced(term, x, mean(x)), letters, z)]
    for point in *points, ZERO:
        yield functools.partial(_about, context, atom, z, point)


def _about(context: Context, atom: Expression, z: Expression, point: Expression) -> Fact:
    x, m, c = let("x", z), let("m", mean(z)), let("c", point)
    each = context.lemma((x - m) ** 2 <= (x - c) ** 2 - 2 * (m - c) * (x - m))
    line = whole(forms.minus(z, point) ** 2) - 2 * (mean(z) - point) * (whole(z) - mean(z))
    return context.then(
        context.integrated(atom, "<=", line, each), mean(forms.minus(z, point) ** 2)
    )


def conditional_jensen(context: Context, atom: Expression) -> Fact:
    """E φ(E[X | Y]) ≤ E φ(X), by the tangent of φ at the conditional mean."""
    [f] = atom.operands
    tm.require(_is_of_one_conditional(f), "there is no conditional mean")
    [z] = [a for a in tm.atoms(f) if a.is_random]
    x = z.operands[0]
    given = z.with_operands((tm.replaced(f, z, x), *z.operands[1:]))
    context.real(z, given)
    if kind(f) == "abs" and f.operands[0] is z:
        each = context.step("absolutely", z)
    else:
        tangent = f + forms.slope(f, z) * (whole(x) - z)
        each = context.follows(f <= given, context.integrated(given, ">=", tangent))
    tower = context.step("tower", given)
    return context.chain(context.step("dominated", atom, ZERO, whole(given), using=[each]), tower)


def _is_of_one_conditional(f: Expression) -> bool:
    return [kind(a) for a in tm.atoms(f) if a.is_random] == ["E_given"] and not tm.is_atom(f)

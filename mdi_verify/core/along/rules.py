"""What each quantity makes of values that move with k.

Rules are found by the quantity itself, never by a name, which a user may reuse.
An operand that does not move comes as the library's own value, but a number always as `Bounds`.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from mdi_verify import probability
from mdi_verify.claims import expressions as ex
from mdi_verify.claims import terms
from mdi_verify.claims.propositions import chain
from mdi_verify.core.along.bounds import NOT_NEGATIVE, Bounds, largest, smallest
from mdi_verify.core.along.laws import (
    OPPOSITE,
    Affine,
    Copies,
    Exponentiated,
    MovingLaw,
    Power,
    affine,
    at_least,
)
from mdi_verify.core.along.named import Atoms, Fixed, Gamma
from mdi_verify.errors import OutOfReach
from mdi_verify.geometry.norms.rows import Row
from mdi_verify.geometry.vectors import Vector
from mdi_verify.numbers import compare, enclose
from mdi_verify.probability import Law
from mdi_verify.probability.law import MIRRORED
from mdi_verify.vocabulary import (
    embeddings,
    increments,
    large_deviations,
    laws,
    lipschitz,
    matrices,
    orlicz,
    quadratic_forms,
    vectors,
)

_HALF = Fraction(1, 2)


@dataclass(frozen=True, eq=False)
class Stretched:
    """scale·shape + shift, for a matrix or a function `shape` that does not move."""

    shape: Any
    scale: Bounds
    shift: Bounds


@dataclass(frozen=True, eq=False)
class _MovingRow:
    entry: MovingLaw


@dataclass(frozen=True, eq=False)
class _Matrix:
    """`count` independent copies of `row`; with `x`, their products with that vector."""

    row: Row
    count: Bounds
    x: Vector | None = None


@dataclass(frozen=True, eq=False)
class _OverRows(Copies):
    """The sum of `term` over the rows of a matrix. Two such sums of one matrix can be added."""

    term: Any


@dataclass(frozen=True, eq=False)
class _Ball:
    q: Bounds
    m: Bounds


def _of(kind: type[Any], value: Any) -> Any:
    if not isinstance(value, kind):
        raise OutOfReach("no rule follows this value along a family")
    return value


def _fixed(number: Any) -> Fraction:
    return _of(Fraction, _of(Bounds, number).fixed)


def _positive(number: Any) -> Bounds:
    if not _of(Bounds, number).is_above(0):
        raise OutOfReach("a parameter may not be positive")
    return number


def as_law(value: Any) -> MovingLaw:
    if isinstance(value, Bounds):
        return Atoms([(value, Bounds.of(1))])
    return Fixed(value) if isinstance(value, Law) else _of(MovingLaw, value)


def _add(a: Any, b: Any) -> Any:
    if isinstance(b, Bounds):
        return a + b if isinstance(a, Bounds) else affine(as_law(a), 1, b)
    if isinstance(a, Bounds):
        return _add(b, a)
    # Two laws may be dependent, and only sums over the same rows say how.
    left, right = affine(as_law(a), 1), affine(as_law(b), 1)
    first, second = _of(_OverRows, left.inner), _of(_OverRows, right.inner)
    if first.term.row is not second.term.row:
        raise OutOfReach("the sums are over different matrices")
    term = first.term * _fixed(left.scale) + second.term * _fixed(right.scale)
    return affine(
        _OverRows(Fixed(term.as_finite()), first.count, term), 1, left.shift + right.shift
    )


def _multiply(a: Any, b: Any) -> Any:
    if not isinstance(b, Bounds):
        a, b = b, _of(Bounds, a)
    return a * b if isinstance(a, Bounds) else affine(as_law(a), b)


def _negate(a: Any) -> Any:
    return _multiply(a, Bounds.of(-1))


def _power(base: Any, exponent: Any) -> Any:
    if isinstance(base, Bounds):
        return base ** _of(Bounds, exponent)
    is_size = isinstance(base, Law) and compare(base.support()[0], ">=", 0)
    if is_size or isinstance(base, Power) or _fixed(exponent) % 2 == 0:
        return Power(as_law(base), _positive(exponent))
    raise OutOfReach("the base of a power may be negative")


def _absolute(a: Any) -> Any:
    return abs(a) if isinstance(a, Bounds) else Power(as_law(a), Bounds.of(1))


def _of_numbers(rule: Callable[..., Bounds]) -> Callable[..., Bounds]:
    return lambda *numbers: rule(*(_of(Bounds, number) for number in numbers))


def chance(relation: str) -> Callable[[Any, Any], Bounds]:
    def rule(left: Any, right: Any) -> Bounds:
        if isinstance(right, Bounds):
            return as_law(left).chance(relation, right)
        return as_law(right).chance(MIRRORED[relation], _of(Bounds, left))

    return rule


def _sum_of(law: Any, n: Bounds) -> Affine:
    outer = affine(as_law(law), 1)
    if n.fixed is not None and isinstance(outer.inner, Fixed):
        return affine(Fixed(outer.inner.law.sum_of(n.fixed)), outer.scale, outer.shift * n)
    return affine(Copies(outer.inner, _positive(n)), outer.scale, outer.shift * n)


def _apply(operator: Any, x: Any) -> Any:
    if isinstance(operator, _Matrix) and operator.x is None:
        return _Matrix(operator.row, operator.count, _of(Vector, x))
    row, runs = _of(_MovingRow, operator), [run for run in _of(Vector, x).runs if run[0] != 0]
    if [count for _, count in runs] != [1]:
        raise OutOfReach("a sum of several moving entries has no closed form")
    return affine(row.entry, Bounds.of(runs[0][0]))


def _norm(image: Any, p: Bounds) -> Any:
    image, order = _of(_Matrix, image), _fixed(p)
    if _of(Vector, image.x).is_zero:
        return Bounds.of(0)
    coordinate = image.row @ image.x
    summed = _OverRows(Power(Fixed(coordinate), p), image.count, abs(coordinate) ** order)
    return summed if order == 1 else Power(summed, 1 / p)


def _power_difference(A: Any, x: Any, y: Any, p: Bounds) -> Any:
    if _fixed(p) != 1:
        raise OutOfReach("only a difference of ℓ1 norms is followed")
    return _add(_norm(_apply(A, x), p), _negate(_norm(_apply(A, y), p)))


def _norm_ratio(m: Bounds, top: Bounds | int, bottom: Bounds | int) -> Bounds:
    """The largest ‖x‖_top/‖x‖_bottom in m dimensions."""
    return m ** largest([Bounds.of(0), 1 / Bounds.of(top) - 1 / Bounds.of(bottom)])


def _of_matrix(quantity: ex.Quantity) -> Callable[[Any], Bounds]:
    """For a quantity of degree 1. A matrix has no shift."""
    return lambda A: _positive(_of(Stretched, A).scale) * Bounds.of(quantity.compute(A.shape))


def _quadratic_form(A: Any, x: Any) -> Affine:
    form = quadratic_forms.quadratic_form.compute(_of(Stretched, A).shape, _of(Law, x))
    return affine(Fixed(form), A.scale)


def _law_of(f: Any, X: Any) -> Affine:
    return affine(Fixed(lipschitz.law_of.compute(_of(Stretched, f).shape, X)), f.scale, f.shift)


def _scaled(law: Law, scale: Bounds, shift: Bounds | int = 0) -> Affine:
    return affine(Fixed(law), scale, shift)


def gaussian(mean: Bounds, deviation: Bounds) -> Affine:
    return _scaled(probability.gaussian(), _positive(deviation), mean)


def _chi_square(degrees: Bounds) -> Affine:
    return affine(Gamma(_positive(degrees) / 2), 2)


def bernoulli(theta: Bounds) -> Atoms:
    if not (theta.is_above(0) and theta.is_below(1)):
        raise OutOfReach("a probability may lie outside (0, 1)")
    return Atoms([(Bounds.of(0), 1 - theta), (Bounds.of(1), theta)])


def _quantity_of(call: Any) -> ex.Quantity:
    return call.quantity


QUANTITIES: dict[ex.Quantity, Callable[..., Any]] = {
    ex.ADD: _add,
    ex.SUBTRACT: lambda a, b: _add(a, _negate(b)),
    ex.MULTIPLY: _multiply,
    ex.DIVIDE: lambda a, b: _multiply(a, 1 / _of(Bounds, b)),
    ex.NEGATE: _negate,
    ex.POWER: _power,
    ex.ABS: _absolute,
    ex.APPLY: _apply,
    terms.exp: lambda a: a.exp() if isinstance(a, Bounds) else Exponentiated(as_law(a)),
    terms.log: _of_numbers(Bounds.log),
    terms.sqrt: lambda a: _power(a, Bounds.of(_HALF)),
    terms.maximum: _of_numbers(lambda *numbers: largest(numbers)),
    terms.minimum: _of_numbers(lambda *numbers: smallest(numbers)),
    terms.floor: _of_numbers(lambda x: Bounds((x - 1).low, x.high)),
    terms.ceiling: _of_numbers(lambda x: Bounds(x.low, (x + 1).high)),
    laws.E: lambda X: as_law(X).mean(),
    laws.Var: lambda X: as_law(X).variance(),
    laws.Lp: lambda X, p: as_law(X).lp_norm(_positive(p)),
    laws.psi: lambda X, alpha: as_law(X).psi(_positive(alpha)),
    laws.mgf: lambda X, s: as_law(X).mgf(s),
    laws.sum_of: _sum_of,
    **{_quantity_of(laws.P(chain(laws.Rademacher(), r, 0))): chance(r) for r in OPPOSITE},
    _quantity_of(laws.Gaussian()): gaussian,
    laws.Uniform: lambda low, high: _scaled(probability.uniform(0, 1), _positive(high - low), low),
    laws.Laplace: lambda scale: _scaled(probability.laplace(), _positive(scale)),
    laws.Exponential: lambda rate: _scaled(probability.exponential(), 1 / _positive(rate)),
    laws.Bernoulli: bernoulli,
    laws.ChiSquare: _chi_square,
    large_deviations.cgf: lambda X, s: as_law(X).mgf(s).log(),
    large_deviations.rate: lambda X, t: as_law(X).rate(t),
    large_deviations.log_chance: _of_numbers(Bounds.log),
    # The least K serves at q = α.
    orlicz.moment_constant: lambda X, alpha: NOT_NEGATIVE.meet(
        at_least(as_law(X).lp_norm(_positive(alpha)) / alpha ** (1 / alpha))
    ),
    increments.random_row: lambda law: _MovingRow(as_law(law)),
    increments.random_matrix: lambda law, m: _Matrix(Row(_of(Law, law)), _positive(m)),
    _quantity_of(vectors.norm(0)): _norm,
    increments.power_difference: _power_difference,
    vectors.ball: _Ball,
    vectors.rad: lambda ball: _norm_ratio(_of(_Ball, ball).m, 2, ball.q),
    vectors.Lip: lambda p, m: _norm_ratio(m, p, 2),
    embeddings.image_coordinate: lambda m, z: _scaled(
        embeddings.image_coordinate.compute(enclose(1), _of(Vector, z)), 1 / m.sqrt()
    ),
    embeddings.squared_image: lambda m, z: affine(
        _chi_square(m), Bounds.of(_of(Vector, z).dot(z)) / m
    ),
    **{
        quantity: _of_matrix(quantity)
        for quantity in (matrices.tr, matrices.frobenius, matrices.operator_norm)
    },
    quadratic_forms.quadratic_form: _quadratic_form,
    lipschitz.law_of: _law_of,
    lipschitz.lipschitz_norm: lambda f: abs(_of(Stretched, f).scale) * Bounds.of(f.shape.constant),
}

OPERATORS = {"E": laws.E, "Var": laws.Var, "Lp": laws.Lp, "psi": laws.psi}
"""Those of the general language that mean what a quantity of a law does."""

"""A rational point in every open cell that some polynomials cut out of space.

This is cylindrical decomposition without its lower-dimensional cells. Over a connected set on
which no leading coefficient, discriminant or resultant vanishes, the real roots in the next
variable move continuously and never meet. So one point of that set speaks for all of it.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from flint import fmpq, fmpq_poly, fmpz_poly

from mdi_verify.core.proofs.budget import pay_first, spend

Place = tuple[fmpq, ...]


def irreducible(polynomials: Iterable[Any]) -> list[Any]:
    """The distinct factors of some polynomials in several variables."""
    found: dict[str, Any] = {}
    for polynomial in polynomials:
        pay_first(30 + len(polynomial) * (8 + _bits(polynomial) / 20 + len(polynomial) / 40))
        found |= {str(factor): factor for factor, _ in polynomial.factor()[1]}
    return list(found.values())


def coefficients(polynomial: Any, index: int) -> dict[int, Any]:
    """The coefficient of each power of one variable."""
    spend(10 + 2 * len(polynomial))
    rows: dict[int, dict[tuple[int, ...], fmpq]] = {}
    for row, c in polynomial.terms():
        rows.setdefault(int(row[index]), {})[*row[:index], 0, *row[index + 1 :]] = c
    return {power: polynomial.context().from_dict(part) for power, part in rows.items()}


def _bits(polynomial: Any) -> int:
    return max((int(c.height_bits()) for c in polynomial.coeffs()), default=0)


def resultant(first: Any, second: Any, index: int) -> Any:
    """The resultant, up to a constant. It is paid for first, as FLINT cannot be interrupted."""
    m, n = int(first.degrees()[index]), int(second.degrees()[index])
    degrees = {
        k: int(n * i + m * j)
        for k, (i, j) in enumerate(zip(first.degrees(), second.degrees(), strict=True))
        if k != index and (i or j)
    }
    total = int(first.total_degree() * second.total_degree())
    terms = min(math.prod(d + 1 for d in degrees.values()), math.comb(total + len(degrees), total))
    words = 1 + (n * _bits(first) + m * _bits(second)) / 64
    if min(m, n) == 1:
        pay_first(50 + terms * (m + n) * words / 10)
    elif len(degrees) == 1 and min(m, n) > 5:
        pay_first(terms * (40 + (m + n) ** 2 * (words + terms / 16) / 25))
        return _interpolated_resultant(first, second, index, min(degrees), terms)
    else:
        pay_first(50 + min(terms, 10**9) ** 1.5 * m * n * words / 100)
    return first.resultant(second, index)


def _interpolated_resultant(first: Any, second: Any, index: int, other: int, count: int) -> Any:
    """Newton's interpolation, for a resultant in one variable whose degree is below `count`."""
    pair = []
    for p in first, second:
        whole = coefficients(p * math.lcm(*(int(c.q) for c in p.coeffs())), index)
        parts = (whole.get(k, 0 * p) for k in range(max(whole) + 1))
        pair.append([restricted(part, [other], ()) for part in parts])
    start = -count // 2
    # Where a degree drops, the resultant of the values is not the value of the resultant.
    while drops := [x for x in range(start, start + count) if any(p[-1](x) == 0 for p in pair)]:
        start = drops[-1] + 1
    lines = ([fmpz_poly([c(x) for c in p]) for p in pair] for x in range(start, start + count))
    values, steps = fmpz_poly([left.resultant(right) for left, right in lines]), []
    for k in range(count):
        steps.append(values[0] // math.factorial(k))
        values = (values.right_shift(1) - values).truncate(count - k - 1)
    answer = fmpz_poly()
    for k in reversed(range(count)):
        answer = answer * fmpz_poly([-start - k, 1]) + steps[k]
    unknown = first.context().gen(other).degrees()
    rows = {tuple(k * e for e in unknown): c for k, c in enumerate(answer.coeffs())}
    return first.context().from_dict(rows)


def projected(polynomials: Sequence[Any], index: int) -> list[Any]:
    """Factors without one variable, off whose zeros the roots in that variable stay apart."""
    moving = [p for p in polynomials if p.degrees()[index] > 0]
    found = [p for p in polynomials if p.degrees()[index] == 0]
    for p in moving:
        found.append(coefficients(p, index)[int(p.degrees()[index])])
        if p.degrees()[index] > 1:
            found.append(resultant(p, p.derivative(index), index))
    found += [resultant(p, q, index) for p, q in itertools.combinations(moving, 2)]
    return irreducible(found)


def restricted(polynomial: Any, order: Sequence[int], place: Place) -> fmpz_poly:
    """A positive multiple of the polynomial in the variable that follows those with a `place`."""
    spend(20 + len(polynomial) * (4 + sum(value.height_bits() for value in place) / 8))
    line = polynomial.subs(dict(zip(order, place, strict=False))) if place else polynomial
    rows = {int(row[order[len(place)]]): c for row, c in line.terms()}
    return fmpq_poly([rows.get(k, 0) for k in range(max(rows, default=0) + 1)]).numer()


def places(
    polynomials: Sequence[Any],
    order: Sequence[int],
    positive: Sequence[bool],
    is_wanted: Callable[[Place], bool],
    start: Place = (),
) -> Iterator[Place]:
    """Values for the variables in `order`, in each cell where those marked `positive` are so.

    The polynomials are irreducible and distinct. They lack the variables that `start` fixes.
    Nothing is built on first values that are not wanted.
    """
    levels = [polynomials]
    for index in reversed(order[len(start) + 1 :]):
        levels.insert(0, projected(levels[0], index))

    def above(place: Place) -> Iterator[Place]:
        level = len(place)
        if level == len(order):
            yield place
            return
        moving = (p for p in levels[level - len(start)] if p.degrees()[order[level]])
        lines = [restricted(p, order, place) for p in moving]
        values = between_roots(lines)
        if not positive[level]:
            values += [-v for v in between_roots([line(fmpz_poly([0, -1])) for line in lines])]
        for value in values:
            if is_wanted((*place, value)):
                yield from above((*place, value))

    return above(start)


def between_roots(lines: Sequence[fmpz_poly]) -> list[fmpq]:
    """A point in each gap that the roots leave in (0, ∞). No root may be multiple or shared.

    An interval is the image of t > 0 under (a·t + b)/(c·t + d). By Descartes' rule, a polynomial
    in t has no root there if its coefficients keep their sign, and one if they change it once.
    """
    start = [fmpz_poly(line.coeffs()[1:]) if line[0] == 0 else line for line in lines]
    waiting, found = [(start, 1, 0, 0, 1)], list[fmpq]()
    while waiting:
        polynomials, a, b, c, d = waiting.pop()
        changes = [_sign_changes(p) for p in polynomials]
        if sum(changes) == 1 and b and c:
            found += [fmpq(a, c)] if found else [fmpq(b, d), fmpq(a, c)]
        elif any(changes):
            live = list(itertools.compress(polynomials, changes))
            cut = next(k for k in itertools.count(1) if all(p(k) != 0 for p in live))
            if cut > 1:
                live, a, c = [p(fmpz_poly([0, cut])) for p in live], a * cut, c * cut
            lower = [_reversed(_beyond_one(_reversed(p))) for p in live]
            waiting.append(([_beyond_one(p) for p in live], 2 * a, a + b, 2 * c, c + d))
            waiting.append((lower, a + b, 2 * b, c + d, 2 * d))
    return found or [fmpq(1)]


def _sign_changes(line: fmpz_poly) -> int:
    spend(3 + len(line) / 2)
    signs = [c > 0 for c in line.coeffs() if c]
    return sum(left != right for left, right in itertools.pairwise(signs))


def _beyond_one(line: fmpz_poly) -> fmpz_poly:
    spend(10 + len(line) ** 2 * (1 + line.height_bits() / 500) / 100)
    return line(fmpz_poly([1, 2]))


def _reversed(line: fmpz_poly) -> fmpz_poly:
    return fmpz_poly(line.coeffs()[::-1])

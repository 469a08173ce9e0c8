"""Test points for the cells of a space, or of a surface in it, in one of two coordinates."""

import functools
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from flint import acb_poly, arb, ctx, fmpq

from mdi_verify.core.proofs.budget import Inapplicable, pay_first, spend
from mdi_verify.core.proofs.solvers import cylinders
from mdi_verify.core.proofs.solvers.cylinders import Place

_MOST_PERMUTED = 5


class Unclear(Exception):
    """More bits are needed."""


class Space:
    """The first `len(positive)` unknowns of some irreducible polynomials are the coordinates."""

    def __init__(
        self,
        polynomials: Sequence[Any],
        surface: Any,
        positive: Sequence[bool],
        is_wanted: Callable[[Place], bool] = lambda _: True,
    ) -> None:
        self._polynomials, self._surface = polynomials, surface
        self._positive, self._is_wanted = positive, is_wanted
        self._order = list(range(len(positive)))
        self._weights = [1] * len(positive)

    def places(self) -> Iterator[Place]:
        """Values of the coordinates in order; on a surface, of all but the last."""
        polynomials, order = self._polynomials, list(self._order)
        positive = [self._positive[index] for index in order]
        if self._surface is not None:
            polynomials = self._shadows(order.pop())
        elif len(order) > 1 and all(map(self._is_form, polynomials)):
            # The cells are cones, and each meets a plane on which the first coordinate is ±1.
            for unit in [fmpq(1)] if positive[0] else [fmpq(1), fmpq(-1)]:
                section = cylinders.irreducible(p.subs({0: unit}) for p in polynomials)
                yield from cylinders.places(section, order, positive, self._is_wanted, (unit,))
            return
        yield from cylinders.places(polynomials, order, positive, self._is_wanted)

    def _is_form(self, polynomial: Any) -> bool:
        rows = (zip(self._weights, row, strict=False) for row in polynomial.monoms())
        return len({sum(weight * power for weight, power in row) for row in rows}) == 1

    def _shadows(self, last: int) -> list[Any]:
        if len(self._order) < 2 or not self._surface.degrees()[last]:
            raise Inapplicable("the equation is not one for the last variable")
        shadows = [
            cylinders.resultant(self._surface, p, last) if p.degrees()[last] else p
            for p in self._polynomials
        ]
        if any(shadow.is_zero() for shadow in shadows):
            raise Inapplicable("a term vanishes on the whole surface")
        return cylinders.irreducible([*shadows, *cylinders.projected([self._surface], last)])

    def points(self, place: Place) -> Iterator[Sequence[arb]]:
        """Balls around the points that lie over a place."""
        known = [arb(value) for value in place]
        if self._surface is None:
            yield known
            return
        line, last = cylinders.restricted(self._surface, self._order, place), self._order[-1]
        spend(30 * len(line) ** 2)
        # FLINT gives a root an imaginary part of exactly 0 if, and only if, it is real.
        for root, _ in line.complex_roots():
            if root.imag.is_zero() and not (self._positive[last] and root.real < 0):
                yield [*known[:last], root.real, *known[last:]]


class SymmetricSpace(Space):
    """The coordinates are the elementary symmetric functions, in which degrees are far lower.

    Where the variables differ, a cell is the image of one piece of space for each order of them.
    Each polynomial is multiplied by its rearrangements, so none has to be symmetric itself.
    """

    def __init__(self, polynomials: Sequence[Any], surface: Any, positive: Sequence[bool]) -> None:
        count = len(positive)
        if not polynomials or not 2 <= count <= _MOST_PERMUTED or any(positive) != all(positive):
            raise Inapplicable("the variables are not alike")
        generators = polynomials[0].context().gens()
        self._variables, self._spare = generators[:count], generators[count:]
        self._elementary = [
            sum(map(math.prod, itertools.combinations(self._variables, k + 1)))
            for k in range(count)
        ]
        orbits = (self._orbit(p) for p in (*polynomials, generators[0] - generators[1]))
        distinct = {min(orbit): list(orbit.values()) for orbit in orbits}
        images = [self._rewritten(self._product(orbit)) for orbit in distinct.values()]
        images += self._variables if positive[0] else ()
        image = None if surface is None else self._rewritten(surface)
        super().__init__(cylinders.irreducible(images), image, positive)
        self._weights = [k + 1 for k in range(count)]
        if image is not None:
            degrees = image.degrees()
            last = min(self._order, key=lambda k: (int(degrees[k]) or math.inf, -k))
            self._order.sort(key=lambda k: k == last)

    def _orbit(self, polynomial: Any) -> dict[str, Any]:
        found = {}
        for order in itertools.permutations(self._variables):
            spend(10 + 3 * len(polynomial))
            image = polynomial.compose(*order, *self._spare)
            image /= image.leading_coefficient()
            found[str(image)] = image
        return found

    def _product(self, orbit: Sequence[Any]) -> Any:
        result = orbit[0]
        for factor in orbit[1:]:
            pay_first(len(result) * len(factor) / 20)
            result = result * factor
        first, second, *others = self._variables
        if result == result.compose(second, first, *others, *self._spare):
            return result
        pay_first(len(result) ** 2 / 20)
        return result * result

    def _rewritten(self, polynomial: Any) -> Any:
        """Take away the leading term until nothing is left, as in Gauss's proof."""
        rows, count = {}, len(self._variables)
        pay_first(len(polynomial) ** 2 / math.factorial(count) / 10)
        power = functools.cache(lambda k, exponent: self._elementary[k] ** exponent)
        while not polynomial.is_zero():
            row, c = polynomial.monomial(0), polynomial.leading_coefficient()
            exponents = [int(i - j) for i, j in itertools.pairwise([*row[:count], 0])]
            if min(exponents) < 0:
                raise Inapplicable("the equation is not symmetric")
            rows[*exponents, *row[count:]] = c
            piece = c
            for factor in itertools.starmap(power, enumerate(exponents)):
                piece = factor * piece
                spend(5 + len(piece) * len(factor) / 100)
            polynomial = polynomial - piece
        return polynomial.context().from_dict(rows)

    def points(self, place: Place) -> Iterator[Sequence[arb]]:
        for values in super().points(place):
            spend(60 * len(values) ** 2)
            signed = [value * (-1) ** (k + 1) for k, value in enumerate(values)]
            try:
                roots = acb_poly([*signed[::-1], 1]).roots(tol=arb(2) ** (-ctx.prec // 2))
            except ValueError:
                raise Unclear from None
            # If none is shown not to be real, each is real once no other could be its conjugate.
            if all(root.imag.contains(0) for root in roots):
                if any(a.real.overlaps(b.real) for a, b in itertools.combinations(roots, 2)):
                    raise Unclear
                yield from itertools.permutations(root.real for root in roots)
